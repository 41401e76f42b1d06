"""Diagrams, and all that is read off one."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _core, _files
from ._arguments import Floats, Ints, Point
from ._errors import ArgumentError, InputError, need
from ._figure import _corners, _picture
from ._regions import Regions

if TYPE_CHECKING:
    import pandas

_Array = TypeVar("_Array", Floats, Ints)


@dataclass(frozen=True)
class Axis:
    """What one parameter stands for.

    Attributes:
        label: Its name, which may be empty.
        descending: Whether high values enter first. Such an axis is stored negated, in results
            and in queries alike.
        kind: What it measures, whatever it is called: "count" for a number of neighbours,
            "radius", "distance", or else "function". It plays no part in comparing axes.
    """

    label: str
    descending: bool
    kind: str = dataclasses.field(default="function", compare=False)


@dataclass(frozen=True, eq=False)
class Barcode:
    """The distinct bars along a line or a path, sorted by birth and then by death.

    Attributes:
        births: The time, or arc length, at which each bar begins. Shape (n,).
        deaths: The time at which it ends, or inf. Shape (n,).
        multiplicities: How many times it occurs. Shape (n,).
        segments: The grades at its birth and at its death. Shape (n, 2, 2).
    """

    births: Floats
    deaths: Floats
    multiplicities: Ints
    segments: Floats

    def __len__(self) -> int:
        return len(self.births)

    def to_array(self) -> Floats:
        """A row (birth, death) for each copy of each bar, as GUDHI and Ripser give them."""
        return np.repeat(np.c_[self.births, self.deaths], self.multiplicities, axis=0)


class SignedMeasure(NamedTuple):
    """Point masses: `points` of shape (n, 2) or (n, 4), and whole `weights` of shape (n,)."""

    points: Floats
    weights: Ints


class Rectangles(NamedTuple):
    """Signed half-open rectangles: lower corners, upper corners and multiplicities."""

    births: Floats
    deaths: Floats
    multiplicities: Ints


def _frozen(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


class Diagram:
    """A generalized persistence diagram: signed intervals, sorted by degree, birth and death.

    A diagram never changes. `bipers.diagram` computes one and `bipers.read` loads one. In a query,
    `degree` may be left out if the diagram covers just one.

    Args:
        births: The lower ends of the intervals. Shape (n, 2).
        deaths: Their upper ends, (inf, inf) for a class that never dies. Shape (n, 2).
        multiplicities: Whole numbers, by default ones. Equal intervals are added up. Shape (n,).
        degree: The degree of all intervals, or of each.

    >>> d = bipers.Diagram([[1, 2]], [[3, 5]])
    >>> d.rank((1, 2), (9, 4)), d.rank((1, 2), (3, 5))
    (1, 0)
    """

    _handle: _core.Diagram

    def __init__(
        self,
        births: ArrayLike,
        deaths: ArrayLike,
        multiplicities: ArrayLike | None = None,
        *,
        degree: ArrayLike = 0,
    ) -> None:
        births = check.floats(births, "births", (None, 2))
        size = len(births)
        deaths = check.floats(deaths, "deaths", (None, 2) if size == 0 else (size, 2))
        multiplicities = np.ones(size) if multiplicities is None else multiplicities
        weights = check.integers(multiplicities, "multiplicities", (size,), least=1 - 2**63)
        degrees = check.integers(degree, "degree", (), (size,), most=2**31 - 1)
        intervals = births.ravel(), deaths.ravel(), weights
        self._handle = _core.Diagram(np.resize(degrees, size), intervals)

    @staticmethod
    def _of(handle: _core.Diagram) -> Diagram:
        diagram = object.__new__(Diagram)
        diagram._handle = handle
        return diagram

    @cached_property
    def _births(self) -> Floats:
        return _frozen(self._handle.births().reshape(-1, 2))

    @cached_property
    def _deaths(self) -> Floats:
        return _frozen(self._handle.deaths().reshape(-1, 2))

    @cached_property
    def _multiplicities(self) -> Ints:
        return _frozen(self._handle.multiplicities())

    @cached_property
    def _interval_degrees(self) -> Ints:
        return _frozen(self._handle.interval_degrees())

    @property
    def births(self) -> Floats:
        """The lower end of each interval. Shape (n, 2)."""
        return self._births

    @property
    def deaths(self) -> Floats:
        """The upper end of each interval: (inf, inf) for a class that never dies. Shape (n, 2)."""
        return self._deaths

    @property
    def multiplicities(self) -> Ints:
        """The signed multiplicity of each interval, which is never zero. Shape (n,)."""
        return self._multiplicities

    @property
    def interval_degrees(self) -> Ints:
        """The degree of each interval. Shape (n,)."""
        return self._interval_degrees

    @property
    def degrees(self) -> tuple[int, ...]:
        """The degrees that the diagram covers, ascending. Some may have no intervals."""
        return tuple(self._handle.degrees())

    @property
    def field(self) -> int | None:
        """The prime that it was computed over, if that is known. A CSV file does not say."""
        return self._handle.field()

    @property
    def has_diagonal(self) -> bool:
        """Whether the intervals whose birth is their death are included."""
        return self._handle.has_diagonal()

    @property
    def axes(self) -> tuple[Axis, Axis]:
        """The `x` axis and the `y` axis."""
        x, y = self._handle.axes()
        return Axis(*x), Axis(*y)

    @property
    def bounds(self) -> tuple[Point, Point]:
        """The least and greatest finite values of the complex, or else of the diagram itself."""
        return self._handle.bounds()

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, "json": self._handle.json()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != 1:
            raise InputError("this diagram was pickled by a later release of bipers")
        self._handle = _core.Diagram.from_json(state["json"])

    def __len__(self) -> int:
        return len(self._handle)

    def __eq__(self, other: object) -> bool:
        """Whether the intervals are the same, whatever the labels and the field."""
        if not isinstance(other, Diagram):
            return NotImplemented
        return self._handle == other._handle

    def __hash__(self) -> int:
        return hash(len(self))

    def __repr__(self) -> str:
        degrees = self._handle.interval_degrees()
        sizes = [f"{np.sum(degrees == each):,} in degree {each}" for each in self.degrees]
        field = f" over GF({self.field})" if self.field else ""
        return f"<Diagram{field} with intervals: {', '.join(sizes) or 'none'}>"

    def longest(self, count: int = 10, *, degree: int | None = None) -> Ints:
        """The positions of the `count` longest finite intervals of a degree, longest first.

        A length is the greater share of an axis that an interval spans.
        """
        return self._handle.longest(one_degree([self], degree), check.whole(count, "count"))

    def _repr_svg_(self) -> str:
        return _picture(self._handle)

    def slice(self, angle: float, offset: float, *, degree: int | None = None) -> Barcode:
        """The barcode along a line, given as in RIVET.

        Args:
            angle: From the `x` axis, 0 to 90 degrees.
            offset: The distance to the origin, positive if the line passes above or left of it.
        """
        line = check.real(angle, "angle"), check.real(offset, "offset")
        return self.slices([line], degree=degree)[0]

    def slices(self, lines: ArrayLike, *, degree: int | None = None) -> list[Barcode]:
        """The barcodes along `lines`, which are rows (angle, offset), computed on all threads."""
        lines = check.floats(lines, "lines", (None, 2), fault=ArgumentError)
        barcodes = self._handle.slices(one_degree([self], degree), lines.ravel())
        return [Barcode(*times, ends.reshape(-1, 2, 2)) for times, ends in barcodes]

    def slice_path(self, points: ArrayLike, *, degree: int | None = None) -> Barcode:
        """The barcode along the monotone path through `points`, timed from the first of them."""
        points = check.floats(points, "points", (None, 2), fault=ArgumentError)
        times, ends = self._handle.slice_path(one_degree([self], degree), points.ravel())
        return Barcode(*times, ends.reshape(-1, 2, 2))

    def rank(self, a: ArrayLike, b: ArrayLike, *, degree: int | None = None) -> int:
        """The rank of the map on homology from the grade `a` to the grade `b` above it.

        On a descending axis, give the negated values, here as in every query.
        """
        ends = check.point(a, "a"), check.point(b, "b")
        return self._handle.rank(one_degree([self], degree), *ends)

    def birth_death(self, a: ArrayLike, b: ArrayLike, *, degree: int | None = None) -> int:
        """The dimension of the cycles at `a` that are boundaries at `b`. It needs the diagonal."""
        ends = check.point(a, "a"), check.point(b, "b")
        return self._handle.birth_death(one_degree([self], degree), *ends)

    def hilbert_measure(self, *, degree: int | None = None) -> SignedMeasure:
        """The measure whose total weight at or below a grade is the dimension of homology there."""
        points, weights = self._handle.hilbert(one_degree([self], degree))
        return SignedMeasure(points.reshape(-1, 2), weights)

    def hilbert_function(self, xs: ArrayLike, ys: ArrayLike, *, degree: int | None = None) -> Ints:
        """The dimension of homology on a grid: entry `[i, j]` is that at `(xs[i], ys[j])`."""
        xs = check.floats(xs, "xs", (None,), fault=ArgumentError)
        ys = check.floats(ys, "ys", (None,), fault=ArgumentError)
        return self._handle.hilbert_on(one_degree([self], degree), xs, ys).reshape(len(xs), -1)

    def rectangles(self, *, degree: int | None = None) -> Rectangles:
        """The Möbius inversion of the rank function."""
        births, deaths, multiplicities = self._handle.rectangles(one_degree([self], degree))
        return Rectangles(births.reshape(-1, 2), deaths.reshape(-1, 2), multiplicities)

    def regions(self, *, degree: int | None = None, window: Any = None) -> Regions:
        """The regions that the bars of parallel lines sweep out, by falling prominence.

        On every line parallel to the window's diagonal, they cut out exactly the barcode.

        Args:
            degree: It may be left out if the diagram covers just one.
            window: A `Window`, or the corners (x0, y0, x1, y1). The default is a rule of thumb, and
                the result says what it came to.

        >>> d = bipers.Diagram([[0, 1], [2, 2]], [[0, 3], [2, 2.5]])
        >>> d.regions(window=(0, 0, 4, 4)).prominences.tolist()
        [0.5, 0.125]
        """
        degree = one_degree([self], degree)
        box, prominences, ends, (lengths, corners) = self._handle.regions(degree, _corners(window))
        x0, y0, x1, y1 = box
        births, deaths = ends.reshape(-1, 2, 2).transpose(1, 0, 2)
        staircases = np.r_[0, np.cumsum(lengths // 2)], corners.reshape(-1, 2)
        return Regions(degree, (x0, y0, x1, y1), prominences, births, deaths, *staircases)

    def coarsen(
        self,
        bins: int | Sequence[int] | None = None,
        *,
        grid: tuple[ArrayLike, ArrayLike] | None = None,
    ) -> Diagram:
        """The diagram of the filtration whose grades are rounded up.

        Args:
            bins: RIVET's numbers of bins: one for both axes, or a pair. 0 leaves an axis exact.
            grid: Instead, the ascending `x` values and `y` values to round up to.
        """
        return Diagram._of(self._handle.coarsen(check.rounding(bins, grid)))

    def save(self, path: _files.PathLike) -> None:
        """Writes JSON if the name ends in `.json`, and else CSV; `.gz` after that packs it.

        JSON also keeps the field and the axes. The file appears whole or not at all.
        """
        _core.check_ending(os.fspath(path), ["json"])
        as_json = os.fspath(path).lower().removesuffix(".gz").endswith(".json")
        _files.save(self._handle.json() if as_json else self._handle.csv(), path)

    def to_dataframe(self) -> pandas.DataFrame:
        """A pandas data frame with the columns of the CSV format."""
        need("pandas", "pandas")
        import pandas

        names = "degree", "birth_x", "birth_y", "death_x", "death_y", "multiplicity"
        columns = self.interval_degrees, *self.births.T, *self.deaths.T, self.multiplicities
        return pandas.DataFrame(dict(zip(names, columns, strict=True)), copy=True)

    def to_multipers(
        self, invariant: Literal["hook", "rectangle", "hilbert"] = "hook"
    ) -> list[SignedMeasure]:
        """What `multipers.signed_measure` returns: (points, weights) for each of the `degrees`."""

        def measure(degree: int) -> SignedMeasure:
            if invariant == "hilbert":
                return self.hilbert_measure(degree=degree)
            if invariant == "rectangle":
                births, deaths, weights = self.rectangles(degree=degree)
                return SignedMeasure(np.c_[births, deaths], weights)
            kept = (self.interval_degrees == degree) & (self.births != self.deaths).any(axis=1)
            return SignedMeasure(np.c_[self.births, self.deaths][kept], self.multiplicities[kept])

        if invariant not in ("hook", "rectangle", "hilbert"):
            raise ArgumentError(
                f"`invariant` must be hook, rectangle or hilbert, not {invariant!r}"
            )
        return [measure(degree) for degree in self.degrees]


def one_degree(diagrams: Sequence[Diagram], degree: Any) -> int:
    """The degree that is asked for, or else the only one that `diagrams` cover."""
    if degree is not None:
        return check.whole(degree, "degree")
    covered = sorted({each for diagram in diagrams for each in diagram.degrees})
    if len(covered) > 1:
        raise ArgumentError(f"there is a choice of degrees, {covered}: give `degree`")
    return covered[0] if covered else 0
