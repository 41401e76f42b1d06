"""What a list of samples holds: clouds, distance matrices, images or diagrams."""

from __future__ import annotations

from typing import Any, Literal, TypeAlias

import numpy as np

from .. import _arguments as check
from .. import _core
from .._arguments import Floats
from .._complex import Complex
from .._diagram import Diagram
from .._errors import InputError, warn

Kind: TypeAlias = Literal["clouds", "distances", "images", "diagrams"]
Shape: TypeAlias = tuple[int, ...]
# An axis of up to this length holds the channels of an image.
_CHANNELS = 4


def is_built(sample: Any) -> bool:
    return isinstance(sample, Diagram | Complex)


def _filled(sample: Any) -> Floats:
    """An array with inf, which never enters, where it is masked."""
    if not np.ma.isMaskedArray(sample):
        return check.floats(sample, "X[i]")
    return np.where(np.ma.getmaskarray(sample), np.inf, check.floats(sample.data, "X[i]"))


def shape_of(sample: Any) -> Shape:
    return tuple(sample.shape if hasattr(sample, "shape") else check.floats(sample, "X[i]").shape)


def recognise(shapes: list[Shape], some: list[Any]) -> Kind:
    """The kind of arrays of the given `shapes`. Warns if `some` of them leave it in doubt."""
    if all(len(shape) > 2 for shape in shapes):
        return "images"
    if any(len(shape) != 2 for shape in shapes):
        odd = next(shape for shape in shapes if len(shape) != 2)
        raise InputError(
            f"a sample has the shape {odd}, but `X` must be a list of clouds or images: if it is "
            'one sample give `[X]`, and if its rows are signals give `kind="images"`'
        )
    if any(hasattr(sample, "tocoo") for sample in some):
        return "distances"
    tables = [_filled(sample) for sample in some]
    if all(rows == columns for rows, columns in shapes) and all(map(_is_matrix, tables)):
        return "distances"
    widths = {columns for _, columns in shapes}
    if max(widths) <= 3:
        return "clouds"
    if len(widths) > 1:
        return "images"
    # A cloud is mostly a long table whose columns are in no order, and an image is neither.
    long = np.median([rows for rows, _ in shapes]) > 4 * max(widths)
    smooth = np.median([_smoothness(table) for table in tables]) > 0.2
    square = all(rows == columns for rows, columns in shapes)
    kind, other = ("images", "clouds") if square or (smooth and not long) else ("clouds", "images")
    if long == smooth:
        warn(
            f"the samples are taken for {kind}, but may be {other}: "
            f'give `kind="{kind}"` or `kind="{other}"`'
        )
    return "images" if kind == "images" else "clouds"


def _is_matrix(table: Floats) -> bool:
    if len(table) < 3 or table.diagonal().any() or not (table >= 0).all():
        return False
    # An image with a dark rim may be symmetric too.
    filled = int(np.count_nonzero(table)) > 0.75 * (table.size - len(table))
    return filled and np.allclose(table, table.T)


def _smoothness(table: Floats) -> float:
    """How much more alike neighbouring rows are than all rows, or the same of columns if less."""
    table = np.where(np.isfinite(table), table, 0)
    if min(table.shape) < 2:
        return 0.0
    table /= abs(table).max() or 1.0
    steps = (np.mean(np.diff(table, axis=axis) ** 2) for axis in (0, 1))
    spreads = (2 * table.var(axis=axis).mean() for axis in (0, 1))
    return min(
        float(1 - step / spread) if spread else 1.0
        for step, spread in zip(steps, spreads, strict=True)
    )


def layout(shape: Shape) -> tuple[int, int]:
    """The number of an image's dimensions, and of its channels."""
    if len(shape) > 2 and shape[-1] <= _CHANNELS:
        return len(shape) - 1, shape[-1]
    return len(shape), 1


def two_valued(sample: Any) -> Floats:
    """An image with two values a pixel: its own, or else its contrast and its grey."""
    image = _filled(sample)
    dimensions, channels = layout(image.shape)
    if channels == 2:
        return image
    if image.ndim > dimensions:
        image = image[..., :3].mean(axis=-1)
    return _core.with_contrast(image.shape, image.ravel()).reshape(*image.shape, 2)
