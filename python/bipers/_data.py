"""Arrays as raw data, with a warning for what looks like something else."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _frames
from ._arguments import Floats
from ._errors import ArgumentError, InputError, warn

# A constructor of `_core.Source` and its arguments.
Data: TypeAlias = tuple[str, tuple[Any, ...]]


def pixels(array: ArrayLike, descending: Any = None) -> Data:
    """An image, whose masked pixels never enter."""
    values = np.ma.getdata(array) if np.ma.isMaskedArray(array) else array
    values = check.floats(values, "array", (None, 2), (None, None, 2), (None, None, None, 2))
    if np.ma.isMaskedArray(array):
        pair = (
            check.two(descending, "descending") if check.many(descending) else (descending, False)
        )
        values[np.ma.getmaskarray(array).any(-1)] = np.where(np.array(pair, bool), -np.inf, np.inf)
    if len(missing := np.argwhere(np.isnan(values))):
        raise InputError(
            f"the pixel at {tuple(missing[0, :-1].tolist())} is not a number (NaN); "
            "`numpy.ma.masked_invalid(array)` masks such pixels, so that they never enter"
        )
    return "image", (values.shape[:-1], values.ravel())


def space(
    points: ArrayLike | None,
    distances: Any,
    metric: str = "euclidean",
    remedy: str = "give it as `distances`",
    *,
    wrap: ArrayLike | None = None,
) -> Data:
    """Points with their metric, or distances: square, condensed or sparse."""
    if (points is None) == (distances is None):
        raise ArgumentError("give either `points` or `distances`")
    if hasattr(points, "tocoo"):
        raise TypeError(f"`points` is a sparse matrix: {remedy}, or give `points.toarray()`")
    if points is not None:
        points = check.floats(points, "points", (None, None))
        is_square = points.shape[0] == points.shape[1] > 2
        if is_square and not points.diagonal().any() and np.allclose(points, points.T):
            warn(f"`points` looks like a distance matrix: if it is one, {remedy}")
        check.instance(metric, "metric", str)
        return "points", (points.shape[1], points.ravel(), metric, periods(wrap))
    if wrap is not None:
        raise ArgumentError("`wrap` applies to `points`, not to `distances`")
    if metric not in ("euclidean", "precomputed"):
        raise ArgumentError("`metric` applies to `points`, not to `distances`")
    if hasattr(distances, "tocoo"):
        return _sparse(distances.tocoo(copy=True))
    distances = check.floats(distances, "distances", (None, None), (None,))
    if distances.ndim == 1:
        return "condensed", ((1 + math.isqrt(1 + 8 * len(distances))) // 2, distances)
    if distances.shape[0] == distances.shape[1] > 2:
        _doubt_square(distances)
    return "square", (len(distances), distances.ravel())


def periods(wrap: Any) -> list[float] | None:
    """The periods at which coordinates wrap round: one for all, or one each."""
    if wrap is None:
        return None
    return [check.real(period, "wrap") for period in (wrap if check.many(wrap) else [wrap])]


def in_step(rows: Any, values: Any, name: str = "function") -> None:
    """Values go to the rows in turn, so a pandas index must not put them in another order."""
    index, own = _frames.index(values), _frames.index(rows)
    if index is None:
        return
    order = list(range(len(index)) if own is None else own)
    if order == list(index) or set(order) != set(index):
        return
    if own is not None:
        raise InputError(
            f"the index of `{name}` is in another order than that of the rows: "
            f"reindex it by theirs, or give `{name}.to_numpy()` to go by position"
        )
    warn(f"`{name}` is taken by position, though its index is in another order")


def _sparse(matrix: Any) -> Data:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"`distances` must be square, not of shape {matrix.shape}")
    # In SciPy, entries in one place stand for their sum.
    matrix.sum_duplicates()
    values = check.floats(matrix.data, "distances")
    if len(values) > 2 and (values == 1).all():
        warn('every distance is 1: `kneighbors_graph` gives distances with `mode="distance"`')
    ends = check.integers(np.c_[matrix.row, matrix.col], "distances")
    return "sparse", (matrix.shape[0], ends.ravel(), values)


def _doubt_square(matrix: Floats) -> None:
    if np.allclose(matrix.diagonal(), 1) and abs(matrix).max() < 1 + 1e-6:
        raise InputError(
            "`distances` has ones on its diagonal and no greater entry, so it looks like "
            "similarities, such as correlations: first make them distances, as 1 - s is"
        )
    # Points at distance zero are as far from each other point, and are seldom many.
    rows, columns = np.nonzero(np.triu(matrix[:200] == 0, 1))
    differ = not np.allclose(matrix[rows[:20]], matrix[columns[:20]], atol=1e-6)
    if matrix.any() and (differ or 8 * len(rows) > matrix[:200].size - len(matrix[:200])):
        warn("a zero in `distances` is a distance of zero: no edge is inf, or absent if sparse")
