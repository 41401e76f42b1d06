"""From data to an answer."""

from __future__ import annotations

import html
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _build, _core
from ._arguments import Degrees, Ints, Point
from ._complex import Complex
from ._data import space
from ._diagram import Diagram
from ._errors import ArgumentError
from ._figure import _settings
from ._learning import Window


@dataclass(frozen=True, eq=False)
class SummaryFeature:
    """A cluster, loop or void that stands out, or may.

    Attributes:
        degree: 0 for a cluster or component, 1 for a loop and 2 for a void.
        region: The number of its region among those of its degree, from 1 by falling prominence.
        prominence: The side of the largest square in its region and the window, from 0 to 1.
        evidence: Where `x` counts neighbours, the evidence for it as a multiple of what noise
            reaches. The cluster that never dies needs none.
        birth: The lower end of its region's longest bar in the window.
        death: The upper end.
        x_range: With `y_range`, a rectangle of grades over which it lasts.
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


def _feature(saved: dict[str, Any]) -> SummaryFeature:
    ends = {key: tuple(map(float, saved[key])) for key in ("birth", "death", "x_range", "y_range")}
    sizes = np.array([len(cell) for cell in saved["cells"]], np.int64)
    corners = np.array([row for cell in saved["cells"] for row in cell], np.int64)
    arrays = {
        "points": np.array(saved["points"], np.int64),
        "cells": check.padded(sizes, corners, -1),
    }
    centre = saved["centre"] and tuple(saved["centre"])
    fields: dict[str, Any] = saved | ends | arrays | {"centre": centre}
    return SummaryFeature(**fields)


def _choices(flags: list[str]) -> dict[str, Any]:
    def each(kind: type) -> Callable[[str], tuple[Any, ...]]:
        return lambda text: tuple(map(kind, text.split(",")))

    kinds: dict[str, Callable[[str], Any]] = {
        "sample": int,
        "vertex_degrees": each(int),
        "window": each(float),
    }
    names = (flag.removeprefix("--").replace("-", "_") for flag in flags[::2])
    return {name: kinds.get(name, str)(text) for name, text in zip(names, flags[1::2], strict=True)}


class Summary:
    """What stands out in some data. `bipers.summary` makes one, and `print` gives its sentences.

    Attributes:
        counts: For each degree, how many features stand out: 0 if none does, or if it is unclear.
        verdicts: For each degree, "clear", "none" or "unclear".
        next_prominences: For each degree, the greatest prominence of the rest, if there is any.
        features: Those that stand out, by degree and then by falling prominence.
        candidates: The doubtful ones, in the same order.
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
    _request: tuple[list[int], int | None, list[float] | None]
    _text: str

    def __init__(self) -> None:
        raise TypeError("a Summary is made by bipers.summary")

    @staticmethod
    def _of(
        given: Complex | Diagram, request: tuple[list[int], int | None, list[float] | None]
    ) -> Summary:
        made = object.__new__(Summary)
        made._input, made._request = given, request
        saved, made._text = json.loads(made._handle.json()), made._handle.text()
        made.counts, made.verdicts, made.next_prominences = (
            {each["degree"]: each[key] for each in saved["degrees"]}
            for key in ("count", "verdict", "next_prominence")
        )
        made.features = [_feature(each) for each in saved["features"]]
        made.candidates = [_feature(each) for each in saved["candidates"]]
        made.choices = _choices(saved["flags"])
        made.window = made.choices["window"]
        made.sample = None if saved["sample"] is None else np.array(saved["sample"], np.int64)
        return made

    @cached_property
    def _handle(self) -> _core.Summary:
        """A pickle leaves this out, and it is computed again if it is needed."""
        if isinstance(self._input, Diagram):
            return _core.Summary(_core.Source.intervals(self._input._handle), *self._request)
        return _core.Summary(self._input._source, *self._request)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_handle"}

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        settings = _settings() | {"degrees": list(self.counts)[:4]}
        picture = _core.draw(self._handle, "svg", settings).decode()
        fitted = picture.replace("<svg ", '<svg style="max-width: 100%; height: auto" ', 1)
        return f'<pre style="white-space: pre-wrap">{html.escape(self._text)}</pre>{fitted}'

    @property
    def diagram(self) -> Diagram:
        """The diagram that was summarised."""
        return Diagram._of(self._handle.diagram())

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
) -> Summary:
    """How many clusters, loops and voids stand out, how prominent they are, and where.

    It chooses whatever is not given. The regions are exact, and what stands out is a rule of thumb.

    Args:
        points: One point a row, in any dimension; or a complex, such as `bipers.cubical(image)` or
            `bipers.read(path)`; or a diagram.
        function: Values or a name, as for `rips`, to take in place of the number of neighbours.
        distances: Instead of points, a matrix, as for `rips`.
        metric: That of the points, as for `rips`.
        degree: The degrees; by default 0 and 1, and 2 as well for points in space.
        field: The prime that coefficients are taken modulo; by default 2.
        filtration: What to build; by default "core", or above three dimensions "degree-rips".
        vertex_degrees: The numbers of neighbours to build those at.
        sample: The most points to use.
        window: The box (x0, y0, x1, y1) in which prominence is measured.

    >>> angles = [step / 16 for step in range(100)]
    >>> import numpy as np
    >>> s = bipers.summary(np.c_[np.cos(angles), np.sin(angles)])
    >>> s.counts, s.features[1].degree, len(s.features[1].points)
    ({0: 1, 1: 1}, 1, 100)
    """
    recipe = _build.settings(filtration, function, None, None, None, vertex_degrees, sample=sample)
    given: Complex | Diagram
    if isinstance(points, Complex | Diagram):
        others = function, distances, filtration, vertex_degrees, sample
        if metric != "euclidean" or any(it is not None for it in others):
            raise ArgumentError("a complex or a diagram takes only `degree`, `field` and `window`")
        given = points
    else:
        given = _build.of_data(space(points, distances, metric), recipe)
    degrees = check.degree_list(degree)
    if isinstance(given, Complex):
        degrees, field = degrees or list(given._notes.degrees), given._field(field)
    if isinstance(window, Window):
        window = *window.low, *window.high
    corners = None if window is None else check.floats(window, "window", (4,)).tolist()
    return Summary._of(
        given, (degrees, None if field is None else check.whole(field, "field"), corners)
    )
