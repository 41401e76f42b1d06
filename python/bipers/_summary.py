"""From data to an answer."""

from __future__ import annotations

import html
import itertools
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _build, _core
from ._arguments import Degrees, Floats, Ints, Point
from ._complex import Complex
from ._data import in_step, space
from ._diagram import Diagram
from ._errors import ArgumentError, warn
from ._figure import _settings
from ._learning import Window
from ._read import picture


@dataclass(frozen=True, eq=False)
class SummaryFeature:
    """A cluster, loop or void that stands out, or may.

    Attributes:
        degree: 0 for a cluster or component, 1 for a loop and 2 for a void.
        number: From 1 within its degree, the surest first.
        p_value: The chance that a lump with no such feature shows one as strong. It is None for
            the cluster that never dies, and where no null is known. Under 0.001 it is extrapolated.
        view: Where it was found, in words; None for the data as given.
        period: For a loop of a series, the mean number of rows in one turn.
        region: The number of the region that draws it, from 1 by falling prominence.
        prominence: The side of the largest square in its region and the window, from 0 to 1.
        evidence: If it has a p-value, the evidence for it as a multiple of what would just count.
        birth: The lower end of its region's longest bar in the window.
        death: The upper end.
        x_range: With `y_range`, a rectangle across which its `diagram` has a class.
        y_range: See `x_range`.
        centre: The mean position of its points, if they have at most three coordinates.
        points: The rows of its component or of a short cycle; for an image, pixels in row-major
            order. A loop's go round it. A diagram alone gives none.
        cells: The rows at the corners of each cell of its cycle, filled out with -1.
    """

    degree: int
    region: int
    prominence: float
    evidence: float | None
    birth: Point = field(repr=False)
    death: Point = field(repr=False)
    x_range: Point
    y_range: Point
    centre: tuple[float, ...] | None
    points: Ints = field(repr=False)
    cells: Ints = field(repr=False)
    number: int = 0
    p_value: float | None = None
    view: str | None = None
    period: float | None = None
    # Each feature has its own. It is no field, so that `dataclasses.asdict` leaves it out.
    _summary: ClassVar[Summary | None] = None

    @property
    def diagram(self) -> Diagram:
        """The diagram of the view in which it was found."""
        if self._summary is None:
            raise ArgumentError("this feature is of no summary, and so of no diagram")
        return self._summary._diagram(self.degree)

    @property
    def phase(self) -> Floats | None:
        """For a loop of points that stands out, the place of every row round it; else None.

        A phase is in radians, from 0 up to 2π, and NaN for a row that has nothing to do with it.
        """
        if self.degree != 1 or self._summary is None or self._summary._is_old:
            return None
        phases = self._summary._phases
        return phases[self.number - 1] if self.number <= len(phases) else None


def _feature(saved: dict[str, Any], summary: Summary) -> SummaryFeature:
    ends = {key: tuple(map(float, saved[key])) for key in ("birth", "death", "x_range", "y_range")}
    sizes = np.array([len(cell) for cell in saved["cells"]], np.int64)
    corners = np.array([row for cell in saved["cells"] for row in cell], np.int64)
    arrays = {
        "points": np.array(saved["points"], np.int64),
        "cells": check.padded(sizes, corners, -1),
    }
    centre = saved["centre"] and tuple(saved["centre"])
    fields: dict[str, Any] = saved | ends | arrays | {"centre": centre}
    feature = SummaryFeature(**fields)
    vars(feature)["_summary"] = summary
    return feature


def _choices(flags: list[str]) -> dict[str, Any]:
    def each(kind: type) -> Callable[[str], tuple[Any, ...]]:
        return lambda text: tuple(map(kind, text.split(",")))

    kinds: dict[str, Callable[[str], Any]] = {
        "filtration": str,
        "objects": str,
        "delays": each(int),
        "vertex_degrees": each(int),
        "window": each(float),
    }
    choices: dict[str, Any] = {}
    for word in flags:
        if word.startswith("--"):
            name = word.removeprefix("--").replace("-", "_")
            choices[name] = True
        else:
            choices[name] = kinds.get(name, int)(word)
    return choices


class Summary:
    """What stands out in some data. `bipers.summary` makes one, and `print` gives its sentences.

    Attributes:
        counts: For each degree, how many features stand out: 0 if none does, or if it is unclear.
        verdicts: For each degree, "clear", "none" or "unclear".
        next_prominences: For each degree, the greatest prominence of the rest, if there is any.
        features: Those that stand out, by degree and then the surest first.
        candidates: The near misses, in the same order.
        choices: The keyword arguments that, with those that were given, reproduce it.
        window: The corners (x0, y0, x1, y1) of the box in which prominence is measured.
        sample: The rows that were used, if they are only a sample.
    """

    counts: dict[int, int]
    verdicts: dict[int, Literal["clear", "none", "unclear"]]
    next_prominences: dict[int, float | None]
    features: list[SummaryFeature]
    candidates: list[SummaryFeature]
    choices: dict[str, Any]
    window: tuple[float, float, float, float]
    sample: Ints | None
    _input: Complex | Diagram
    _request: tuple[Any, ...]
    _view: dict[str, Any]
    _text: str

    def __init__(self) -> None:
        raise TypeError("a Summary is made by bipers.summary")

    @staticmethod
    def _of(given: Complex | Diagram, request: tuple[Any, ...], view: dict[str, Any]) -> Summary:
        made = object.__new__(Summary)
        made._input, made._request, made._view = given, request, view
        saved, made._text = json.loads(made._handle.json()), made._handle.text()
        made.counts, made.verdicts, made.next_prominences = (
            {each["degree"]: each[key] for each in saved["degrees"]}
            for key in ("count", "verdict", "next_prominence")
        )
        made.features = [_feature(each, made) for each in saved["features"]]
        made.candidates = [_feature(each, made) for each in saved["candidates"]]
        made.choices = _choices(saved["flags"])
        made.window = made.choices["window"]
        made.sample = None if saved["sample"] is None else np.array(saved["sample"], np.int64)
        return made

    @property
    def _is_old(self) -> bool:
        """Whether it was pickled before there were p-values, and a significance to ask for."""
        return len(self._request) == 3

    @property
    def _source(self) -> _core.Source:
        given = self._input
        own = _core.Source.intervals(given._handle) if isinstance(given, Diagram) else given._source
        return own.using(_build.settings(None, None, None, None, None) | self._view)

    @cached_property
    def _handle(self) -> _core.Summary:
        """A pickle leaves this out, and it is computed again if it is needed."""
        if self._is_old:
            warn(
                "this summary was saved by an earlier release, and its figure and JSON are judged "
                "afresh, so they may differ from its counts; call `bipers.summary` again"
            )
        return _core.Summary(self._source, *self._request)

    @cached_property
    def _phases(self) -> list[Floats | None]:
        return self._handle.phases()

    def _diagram(self, degree: int | None) -> Diagram:
        if not self._is_old:
            return Diagram._of(self._handle.diagram(degree))
        source, chosen = self._source, self.choices
        if "filtration" in chosen:
            levels, sample = chosen.get("vertex_degrees"), chosen.get("sample")
            recipe = _build.settings(chosen["filtration"], None, None, None, None, levels)
            source = source.using(recipe | {"sample": sample})
        return Diagram._of(source.diagram(list(self.counts), self._request[1], "sweep", False))

    def __getstate__(self) -> dict[str, Any]:
        return {key: it for key, it in vars(self).items() if key not in ("_handle", "_phases")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_view": {}} | state)
        if self._is_old:
            numbers = {degree: itertools.count(1) for degree in self.counts}
            for feature in self.features + self.candidates:
                # One that is pickled alone is still being opened.
                if hasattr(feature, "degree"):
                    vars(feature).update(number=next(numbers[feature.degree]), _summary=self)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        settings = _settings() | {"degrees": list(self.counts)[:4]}
        picture = _core.draw(self._handle, "svg", settings).decode()
        fitted = picture.replace("<svg ", '<svg style="max-width: 100%; height: auto" ', 1)
        return f'<pre style="white-space: pre-wrap">{html.escape(self._text)}</pre>{fitted}'

    @property
    def diagram(self) -> Diagram:
        """The diagram that its `choices` give. A feature may have one of another view."""
        return self._diagram(None)

    def to_json(self) -> str:
        """All of it, as `bipers summary --json` writes it."""
        return self._handle.json().decode()


def summary(
    points: ArrayLike | Complex | Diagram | None = None,
    function: ArrayLike | str | None = None,
    *,
    distances: ArrayLike | None = None,
    metric: str = "euclidean",
    degree: Degrees = None,
    field: int | None = None,
    filtration: str | None = None,
    vertex_degrees: Iterable[int] | None = None,
    sample: int | None = None,
    window: Sequence[float] | Window | None = None,
    significance: float = 0.01,
    series: bool = False,
    wrap: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    principal_components: int | None = None,
    spectral: int | None = None,
    delays: int | Iterable[int] | None = None,
    cover: int | None = None,
    standardise: bool = False,
    spread: bool | None = None,
    image: ArrayLike | None = None,
    objects: Literal["bright", "dark"] | None = None,
) -> Summary:
    """How many clusters, loops and voids stand out, how sure that is, and where.

    It chooses whatever is not given. Each feature is a class of an exact diagram, with a p-value.

    Args:
        points: One point a row, in any dimension; or a complex, such as `bipers.cubical(image)` or
            `bipers.read(path)`; or a diagram.
        function: Values or a name, as for `rips`, to take in place of the number of neighbours.
        distances: Instead of points, a matrix, as for `rips`.
        metric: That of the points, as for `rips`.
        degree: The degrees; by default 0 and 1, and 2 as well where voids are cheap to find.
        field: The prime that coefficients are taken modulo; by default 2.
        filtration: What to build; by default "core", or above three dimensions "degree-rips".
        vertex_degrees: The numbers of neighbours to build those at.
        sample: The most points to use.
        window: The box (x0, y0, x1, y1) in which prominence is measured.
        significance: The greatest p-value of a feature that counts.
        series: Whether the rows are successive times. They may then be a flat array.
        wrap: The period at which coordinates wrap round: one for all, or one each, 0 for none.
        weights: How many times each row counts.
        principal_components: Looks only at so many principal components.
        spectral: Looks only at so many eigenvectors of the graph of neighbours.
        delays: The rows in a window of a series, which should be its period; or two such lengths.
        cover: Uses at most so many points that cover the shape, with the densities of all rows.
        standardise: Whether each column is first divided by its standard deviation.
        spread: Whether rounded values are spread over their steps, and other copies of a row taken
            once. That is the default; without it, their p-values do not hold.
        image: Instead of points, a grey picture or volume, or one with colours in its last axis.
            Pixels that are masked or NaN are left out.
        objects: Whether those of a picture are "bright" or "dark"; by default it finds out.

    >>> angles = [step / 16 for step in range(100)]
    >>> import numpy as np
    >>> s = bipers.summary(np.c_[np.cos(angles), np.sin(angles)])
    >>> s.counts, s.features[1].degree, len(s.features[1].points)
    ({0: 1, 1: 1}, 1, 100)
    """
    recipe = _build.settings(filtration, function, None, None, None, vertex_degrees, sample=sample)
    counts = {"principal_components": principal_components, "spectral": spectral, "cover": cover}
    view: dict[str, Any] = {
        name: check.whole(count, name) for name, count in counts.items() if count is not None
    }
    flags = {"series": series, "standardise": standardise}
    view |= {name: True for name, flag in flags.items() if check.flag(flag, name)}
    if spread is not None:
        view["spread"] = check.flag(spread, "spread")
    if delays is not None:
        lengths: Any = delays if check.many(delays) else [delays]
        view["delays"] = [check.whole(each, "delays") for each in lengths]
    if weights is not None:
        in_step(distances if points is None else points, weights, "weights")
        view["weights"] = check.floats(weights, "weights", (None,))
    if objects not in (None, "bright", "dark"):
        raise ArgumentError(f'`objects` must be "bright" or "dark", not {objects!r}')
    if image is not None:
        if points is not None or distances is not None:
            raise ArgumentError("give only one of `points`, `distances` and `image`")
        points = picture(image)
    given: Complex | Diagram
    if isinstance(points, Complex | Diagram):
        others = function, distances, filtration, vertex_degrees, sample, wrap
        if metric != "euclidean" or any(it is not None for it in others):
            raise ArgumentError(
                "an image, a complex or a diagram takes only `degree`, `field`, `window` and "
                "`significance`, or if it is of raw data, the arguments that choose a view"
            )
        given = points
    else:
        if (series or delays is not None) and points is not None and np.ndim(points) == 1:
            points = check.floats(points, "points")[:, None]
        in_step(distances if points is None else points, function)
        given = _build.of_data(space(points, distances, metric, wrap=wrap), recipe)
    degrees = check.degree_list(degree)
    if isinstance(given, Complex):
        degrees, field = degrees or list(given._notes.degrees), given._field(field)
    if isinstance(window, Window):
        window = *window.low, *window.high
    corners = None if window is None else check.floats(window, "window", (4,)).tolist()
    prime = None if field is None else check.whole(field, "field")
    bright = None if objects is None else objects == "bright"
    request = degrees, prime, corners, check.real(significance, "significance"), bright
    return Summary._of(given, request, view)
