"""Vectors, distances and kernels."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, TypeAlias

from numpy.typing import ArrayLike

from . import _arguments as check
from . import _core
from ._arguments import Floats, Point
from ._diagram import Diagram, one_degree
from ._errors import ArgumentError, warn

Diagrams: TypeAlias = Diagram | Iterable[Diagram]
Measure: TypeAlias = Literal["hilbert", "hooks"]
Metric: TypeAlias = Literal["sliced-wasserstein", "wasserstein", "matching"]


@dataclass(frozen=True)
class Window:
    """A box of grades: vectors sample it, and measures are clamped to it.

    Vectors and distances can be compared only if they were taken in one window.

    Attributes:
        low: The lower left corner.
        high: The upper right corner, at which a class that never dies is taken to die.
        normalize: Whether lengths are measured as if the box were the unit square, rather than in
            the units of the grades. That suits axes that measure different things.
    """

    low: Point
    high: Point
    _: KW_ONLY
    normalize: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "low", check.point(self.low, "low"))
        object.__setattr__(self, "high", check.point(self.high, "high"))
        self._handle()

    def _handle(self) -> _core.Window:
        return _core.Window(self.low, self.high, check.flag(self.normalize, "normalize"))

    @staticmethod
    def around(
        diagrams: Diagrams, *, degree: int | None = None, trim: float = 0.0, normalize: bool = False
    ) -> Window:
        """The least box around the finite coordinates of `diagrams`, widened by 5% on every side.

        `trim` first sets aside that fraction of the coordinates at each end of each axis.
        """
        diagrams = listed(diagrams)
        degree, trim = one_degree(diagrams, degree), check.real(trim, "trim")
        return Window(*_core.Window.around(handles(diagrams), degree, trim), normalize=normalize)

    def lines(self, angles: int = 10, offsets: int = 10) -> Floats:
        """Rows (angle, offset) of lines spread evenly across the window."""
        sizes = check.whole(angles, "angles"), check.whole(offsets, "offsets")
        return self._handle().lines(*sizes).reshape(-1, 2)


def landscape(
    diagrams: Diagrams,
    window: Window | None = None,
    *,
    degree: int | None = None,
    levels: int = 5,
    resolution: int | Sequence[int] = 32,
) -> Floats:
    """The multiparameter persistence landscapes (Vipond, 2020), of shape (levels, x, y).

    Level `k` at `p` is the greatest ε at which the rank from `p - ε` to `p + ε` is `k` or more.

    Args:
        diagrams: A diagram, or a list of them, which adds a first axis to the result.
        window: The box whose pixels' centres are sampled; by default `Window.around(diagrams)`.
        degree: The degree, if the diagrams cover several.
        levels: How many landscapes to take.
        resolution: The number of pixels on both axes, or a pair.

    >>> d = bipers.Diagram([[0, 0]], [[3, 2.5]])
    >>> bipers.landscape(d, bipers.Window((0, 0), (4, 4)), levels=1, resolution=2).tolist()
    [[[1.0, 1.0], [1.0, 0.0]]]
    """
    each, degree, frame = setting(diagrams, degree, window)
    vectors = _vectors(landscaper(levels, resolution), each, degree, frame)
    return vectors[0] if isinstance(diagrams, Diagram) else vectors


def image(
    diagrams: Diagrams,
    window: Window | None = None,
    *,
    degree: int | None = None,
    measure: Measure = "hilbert",
    bandwidth: float | None = None,
    power: float = 0.0,
    resolution: int | Sequence[int] | None = None,
) -> Floats:
    """The convolution of a diagram's signed measure with a Gaussian density.

    Args:
        diagrams: A diagram, or a list of them, which adds a first axis to the result.
        window: The box whose pixels' centres are sampled; by default `Window.around(diagrams)`.
            Both ends of each interval first move to its nearest point.
        degree: The degree, if the diagrams cover several.
        measure: "hilbert" has a mass at each birth and the opposite at its death, and gives the
            shape (x, y). "hooks" has one at (birth, death), and gives the shape (x, y, x, y).
        bandwidth: The Gaussian's deviation; by default a twentieth of the window's longer side.
        power: Each interval is weighted by its length to this power, from 0 to 4.
        resolution: The number of pixels on both axes, or a pair; by default 32, or 8 for hooks.
    """
    each, degree, frame = setting(diagrams, degree, window)
    vectors = _vectors(imager(frame, measure, bandwidth, power, resolution), each, degree, frame)
    return vectors[0] if isinstance(diagrams, Diagram) else vectors


def distance_matrix(
    rows: Diagrams,
    columns: Diagrams | None = None,
    window: Window | None = None,
    *,
    degree: int | None = None,
    metric: Metric = "sliced-wasserstein",
    measure: Measure = "hilbert",
    directions: int = 50,
    lines: ArrayLike | None = None,
) -> Floats:
    """The distance from each of `rows` to each of `columns`, or else to each other.

    Args:
        rows: A list of diagrams.
        columns: Another.
        window: The box that measures are clamped to; by default `Window.around` all the diagrams.
        degree: The degree, if the diagrams cover several.
        metric: "sliced-wasserstein"; "wasserstein", the exact signed 1-Wasserstein distance, for up
            to 20,000 points; or "matching", the greatest weighted bottleneck distance on `lines`.
        measure: For both Wasserstein distances, "hilbert" or "hooks", as in `image`.
        directions: How many the sliced distance takes the mean over.
        lines: For the matching distance, rows (angle, offset); by default `window.lines()`.
    """
    rows, columns = listed(rows), None if columns is None else listed(columns)
    _, degree, frame = setting(rows + (columns or []), degree, window)
    if check.instance(metric, "metric", str) != "matching" and lines is not None:
        raise ArgumentError(f"`lines` applies to the matching distance, not to {metric}")
    if metric == "sliced-wasserstein":
        chosen = _core.Metric.sliced_wasserstein(measure, check.whole(directions, "directions"))
    elif metric == "wasserstein":
        chosen = _core.Metric.wasserstein(measure)
    elif metric == "matching":
        lines = frame.lines() if lines is None else lines
        lines = check.floats(lines, "lines", (None, 2), fault=ArgumentError)
        chosen = _core.Metric.matching(lines.ravel())
    else:
        raise ArgumentError(
            f"there is no metric `{metric}`: choose from sliced-wasserstein, wasserstein, matching"
        )
    others = None if columns is None else handles(columns)
    matrix = chosen.matrix(handles(rows), others, degree, frame._handle())
    return matrix.reshape(len(rows), len(rows if columns is None else columns))


def distance(
    a: Diagram,
    b: Diagram,
    window: Window | None = None,
    *,
    degree: int | None = None,
    metric: Metric = "sliced-wasserstein",
    measure: Measure = "hilbert",
    directions: int = 50,
    lines: ArrayLike | None = None,
) -> float:
    """The distance between two diagrams. The arguments are those of `distance_matrix`.

    >>> a, b = bipers.Diagram([[0, 0]], [[10, 10]]), bipers.Diagram([[0, 0]], [[13, 14]])
    >>> round(bipers.distance(a, b, metric="wasserstein"), 9)
    5.0
    """
    matrix = distance_matrix(
        [a],
        [b],
        window,
        degree=degree,
        metric=metric,
        measure=measure,
        directions=directions,
        lines=lines,
    )
    return float(matrix[0, 0])


def kernel(distances: ArrayLike, bandwidth: float) -> Floats:
    """`exp(-distances / bandwidth)`: for sliced Wasserstein distances, it is positive definite."""
    distances, bandwidth = check.floats(distances, "distances"), check.real(bandwidth, "bandwidth")
    return _core.kernel(distances.ravel(), bandwidth).reshape(distances.shape)


def listed(diagrams: Diagrams) -> list[Diagram]:
    """One diagram or several, as a list."""
    each = diagrams if isinstance(diagrams, Iterable) else [diagrams]
    return [check.instance(diagram, "diagrams", Diagram) for diagram in each]


def setting(
    diagrams: Diagrams, degree: int | None, window: Window | None
) -> tuple[list[Diagram], int, Window]:
    """The diagrams, the degree and the window, with the defaults filled in."""
    diagrams = listed(diagrams)
    compare_axes(diagrams)
    degree = one_degree(diagrams, degree)
    window = Window.around(diagrams, degree=degree) if window is None else window
    return diagrams, degree, check.instance(window, "window", Window)


def compare_axes(diagrams: list[Diagram]) -> None:
    """Warns if an axis descends in some diagrams and ascends in others."""
    if warning := _core.opposed_axes(handles(diagrams)):
        warn(warning)


def emptied(diagram: Diagram) -> Diagram:
    """All that `compare_axes` needs of a diagram."""
    return Diagram._of(_core.emptied(diagram._handle))


def landscaper(levels: int, resolution: int | Sequence[int]) -> _core.Vectorizer:
    sizes = check.whole(levels, "levels"), check.counts(resolution, "resolution")
    return _core.Vectorizer.landscape(*sizes)


def imager(
    window: Window,
    measure: Measure,
    bandwidth: float | None,
    power: float,
    resolution: int | Sequence[int] | None,
) -> _core.Vectorizer:
    return _core.Vectorizer.image(
        measure,
        window._handle().bandwidth() if bandwidth is None else check.real(bandwidth, "bandwidth"),
        check.real(power, "power"),
        None if resolution is None else check.counts(resolution, "resolution"),
    )


def _vectors(
    vectorizer: _core.Vectorizer, diagrams: list[Diagram], degree: int, window: Window
) -> Floats:
    vectors = vectorizer.vectors(handles(diagrams), degree, window._handle())
    return vectors.reshape(len(diagrams), *vectorizer.shape())


def handles(diagrams: list[Diagram]) -> list[_core.Diagram]:
    return [diagram._handle for diagram in diagrams]
