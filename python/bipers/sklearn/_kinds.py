"""What a list of samples holds: clouds, distance matrices, images, series, graphs or diagrams."""

from __future__ import annotations

from typing import Any, Literal, TypeAlias

import numpy as np

from .. import _arguments as check
from .. import _build, _core, _graph
from .._arguments import Floats
from .._complex import Complex
from .._diagram import Diagram
from .._errors import InputError, warn

Kind: TypeAlias = Literal["clouds", "distances", "images", "series", "graphs", "diagrams"]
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
    if _graph.is_networkx(sample):
        raise TypeError('this is a graph, and needs `kind="graphs"`')
    return tuple(sample.shape if hasattr(sample, "shape") else check.floats(sample, "X[i]").shape)


def recognise(shapes: list[Shape], some: list[Any]) -> Kind:
    """The kind of arrays of the given `shapes`. Warns if `some` of them leave it in doubt."""
    if all(len(shape) > 2 for shape in shapes):
        return "images"
    if any(len(shape) != 2 for shape in shapes):
        odd = next(shape for shape in shapes if len(shape) != 2)
        raise InputError(
            f"a sample has the shape {odd}, but `X` must be a list of clouds or images: if it is "
            'one sample give `[X]`, and if each row is a series give `kind="series"`'
        )
    if any(hasattr(sample, "tocoo") for sample in some):
        return "distances"
    tables = [_filled(sample) for sample in some]
    if all(rows == columns for rows, columns in shapes) and all(map(_is_matrix, tables)):
        return "distances"
    widths = {columns for _, columns in shapes}
    if widths == {1} and (len(set(shapes)) == 1 or np.median([*map(_memory, tables)]) > 0.3):
        warn(
            "the samples are taken for clouds on a line, whose order does not count, but may be "
            'series: give `kind="clouds"` or `kind="series"`'
        )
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
            f'give `kind="{kind}"` or `kind="{other}"`; or `kind="series"`, if rows are times'
        )
    return "images" if kind == "images" else "clouds"


def _is_matrix(table: Floats) -> bool:
    if len(table) < 3 or table.diagonal().any() or not (table >= 0).all():
        return False
    # An image with a dark rim may be symmetric too.
    filled = int(np.count_nonzero(table)) > 0.75 * (table.size - len(table))
    return filled and np.allclose(table, table.T)


def _memory(column: Floats) -> float:
    """The size of the correlation between each value and the next."""
    values = column[np.isfinite(column)]
    values = values / (abs(values).max(initial=0) or 1.0)
    values = values - values.sum() / max(len(values), 1)
    return abs(float(values[1:] @ values[:-1])) / (float(values @ values) or 1.0)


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


def check_series(shapes: list[Shape]) -> None:
    """Refuses shapes that series cannot have, and warns if they seem to lie on their sides."""
    advice = "a series has a row for each time and a column for each channel"
    if odd := [shape for shape in shapes if len(shape) not in (1, 2) or 0 in shape[1:]]:
        raise InputError(f"{advice}, and a sample has the shape {odd[0]}")
    widths, longest = {(*shape, 1)[1] for shape in shapes}, max(shape[0] for shape in shapes)
    if len(widths) > 1 or longest < 2:
        cause = "differ in their columns" if len(widths) > 1 else "have only one row"
        raise InputError(f"{advice}, and the samples {cause}: should they be transposed?")
    if longest < max(widths):
        warn(f"{advice}, and the samples have more columns than rows: should they be transposed?")


def signals(series: Any) -> list[Floats]:
    """Each channel and its negative. Low values enter first, so they show troughs and peaks."""
    table = _filled(series)
    if np.isnan(table).any():
        raise InputError(
            f"the value at time {np.argwhere(np.isnan(table))[0, 0]} is not a number (NaN): "
            "series may differ in length, and `numpy.ma.masked_invalid` leaves gaps"
        )
    channels = table.T if table.ndim > 1 else [table]
    return [np.where(it == np.inf, it, sign * it) for it in channels for sign in (1, -1)]


def with_heat(sample: Any) -> Complex:
    """A graph, with no weights or directions, filtered by degree and heat kernel signature."""
    if _graph.is_networkx(sample):
        places = {node: place for place, node in enumerate(sample.nodes)}
        size, ends = len(places), [(places[a], places[b]) for a, b in sample.edges()]
    else:
        matrix = sample if hasattr(sample, "tocoo") else check.floats(sample, "X[i]")
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError(
                "a graph is networkx's or a square matrix of adjacency, and this has the shape "
                f"{matrix.shape}"
            )
        if not np.isfinite(matrix.tocoo().data if hasattr(matrix, "tocoo") else matrix).all():
            raise InputError("a matrix of adjacency is finite, with 0 where there is no edge")
        size, ends = matrix.shape[0], np.transpose(matrix.nonzero()).tolist()
    edges = np.array([(a, b) for a, b in ends if a != b], np.int64).reshape(-1, 2)
    edges = np.unique(np.sort(edges), axis=0)
    values = _core.degree_and_heat(size, edges.ravel()).reshape(-1, 2)
    return _build.graph(edges, values, labels=("degree", "heat kernel signature"))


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
