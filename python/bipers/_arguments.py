"""Checks and conversions of arguments, so that the extension module gets only what it expects."""

import numbers
import operator
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _frames
from ._errors import ArgumentError, Error, InputError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Point: TypeAlias = tuple[float, float]
Degrees: TypeAlias = int | Iterable[int] | None
Rounding: TypeAlias = tuple[int, int] | tuple[Floats, Floats]
T = TypeVar("T")


def whole(value: Any, name: str, *, least: int = 0, most: int = 2**31 - 1) -> int:
    """`value` as an integer within bounds."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"`{name}` must be a whole number, not {value!r}") from None
    if not least <= number <= most:
        raise ArgumentError(f"`{name}` must be from {least} to {most}, not {number}")
    return number


def real(value: Any, name: str) -> float:
    """`value` as a float."""
    if isinstance(value, str | bytes) or not hasattr(value, "__float__"):
        raise TypeError(f"`{name}` must be a number, not {value!r}")
    return float(floats(value, name, (), fault=ArgumentError))


def flag(value: Any, name: str) -> bool:
    """`value` as a truth value."""
    if not isinstance(value, int | np.bool_ | np.integer):
        raise TypeError(f"`{name}` must be True or False, not {value!r}")
    return bool(value)


def instance(value: Any, name: str, kind: type[T]) -> T:
    """`value`, once it is known to be of a `kind`."""
    if not isinstance(value, kind):
        raise TypeError(f"`{name}` must be a {kind.__name__}, not a {type(value).__name__}")
    return value


def degree_list(degree: Degrees) -> list[int]:
    """The distinct degrees that one degree, or several, stand for; none if there is no choice."""
    if degree is None:
        return []
    given: Any = degree if many(degree) else [degree]
    chosen = sorted({whole(each, "degree") for each in given})
    if not chosen:
        raise ArgumentError("`degree` must name at least one degree")
    return chosen


def many(value: Any) -> bool:
    """Whether `value` is a collection rather than one number or word."""
    return np.iterable(value) and not isinstance(value, str)


def two(value: Any, name: str) -> tuple[Any, Any]:
    """The `x` and the `y` of a pair."""
    items = tuple(value) if many(value) else ()
    if len(items) != 2:
        raise ArgumentError(f"`{name}` must be a pair, for x and for y, not {value!r}")
    return items[0], items[1]


def counts(value: int | Sequence[int], name: str) -> tuple[int, int]:
    """A count for each axis, from one for both or a pair."""
    x, y = two(value, name) if many(value) else (value, value)
    return whole(x, name), whole(y, name)


def point(value: ArrayLike, name: str) -> Point:
    """A grade."""
    x, y = floats(value, name, (2,), fault=ArgumentError).tolist()
    return x, y


def rounding(
    bins: int | Sequence[int] | None, grid: tuple[ArrayLike, ArrayLike] | None
) -> Rounding:
    """The one of `bins` and `grid` that is given."""
    if grid is None and bins is not None:
        return counts(bins, "bins")
    if bins is None and grid is not None:
        xs, ys = (floats(axis, "grid", (None,), fault=ArgumentError) for axis in two(grid, "grid"))
        return xs, ys
    raise ArgumentError("give either `bins` or `grid`")


def floats(
    value: Any, name: str, *shapes: tuple[int | None, ...], fault: type[Error] = InputError
) -> Floats:
    """A copy of `value` in double precision and row-major order, of one of the `shapes` if any."""
    array = _array(value, name, shapes, fault)
    try:
        return np.array(array, dtype=np.float64, order="C")
    except OverflowError:
        raise fault(f"`{name}` holds a number too large for double precision") from None


def integers(
    value: Any, name: str, *shapes: tuple[int | None, ...], least: int = 0, most: int = 2**63 - 1
) -> Ints:
    """A copy of `value` as whole numbers within bounds, of one of the `shapes` if any."""
    array = _array(value, name, shapes, InputError)
    if array.dtype.kind == "O":
        array = floats(array, name)
    if array.dtype.kind == "f" and (array != np.floor(array)).any():
        raise InputError(f"`{name}` must hold whole numbers")
    for extreme in (array.min().item(), array.max().item()) if array.size else ():
        if not least <= extreme <= most:
            raise InputError(f"`{name}` must hold numbers from {least} to {most}, not {extreme}")
    return np.array(array, dtype=np.int64, order="C")


def _array(
    value: Any, name: str, shapes: Sequence[tuple[int | None, ...]], fault: type[Error]
) -> NDArray[Any]:
    if np.ma.isMaskedArray(value) and np.ma.is_masked(value):
        raise fault(f"`{name}` has masked entries: fill them, with inf for what never enters")
    try:
        array = np.asarray(value)
    except ValueError:
        raise fault(f"the rows of `{name}` are not all of one length") from None
    if array.dtype.kind not in "biuf":
        columns = list(getattr(value, "columns", []))
        for at, item in enumerate(array.flat if array.dtype.kind == "O" else array.flat[:1]):
            if array.dtype.kind != "O" or not isinstance(item, numbers.Real | np.bool_):
                where = f", which is in column {columns[at % len(columns)]!r}" if columns else ""
                raise TypeError(f"`{name}` must hold real numbers, not {item!r:.60}{where}")
        array = array.astype(object)
    for shape in shapes:
        if array.shape == (0,) and shape[:1] == (None,):
            return array.reshape([0, *(side or 1 for side in shape[1:])])
        sides = zip(shape, array.shape, strict=False)
        if len(shape) == array.ndim and all(side in (None, given) for side, given in sides):
            return array
    if shapes:
        wanted = " or ".join(str(shape).replace("None", "any") for shape in shapes)
        raise fault(f"`{name}` must have the shape {wanted}, not {array.shape}")
    return array


def padded(lengths: Ints, items: NDArray[Any], fill: float, least: int = 0) -> NDArray[Any]:
    """Rows of the given `lengths` as one array, filled out to the longest."""
    width = int(lengths.max(initial=least))
    rows = np.full((len(lengths), width, *items.shape[1:]), fill, dtype=items.dtype)
    rows[np.arange(width) < lengths[:, None]] = items
    return rows


def ragged(rows: Iterable[Any], name: str) -> tuple[Ints, Ints]:
    """The length of each row, and all their items."""
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        return np.full(len(rows), rows.shape[1], np.int64), integers(rows, name).ravel()
    rows = [list(row) for row in _frames.rows(rows)]
    items = integers([item for row in rows for item in row], name, (None,))
    return np.array([len(row) for row in rows], np.int64), items
