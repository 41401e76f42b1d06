"""Figures: on a matplotlib `Axes`, or saved as SVG, PNG or an interactive page.

`save` needs nothing but bipers. The other functions need matplotlib. What they draw is
in the data's own values, so a descending axis is inverted rather than negated.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _build, _core, _data, _files
from ._arguments import Degrees
from ._axes import _bare, _bars, _chart, _new_figure, _plane, _plate, _ranks, _Scene
from ._diagram import Diagram, one_degree
from ._errors import ArgumentError
from ._figure import _Pair, _settings
from ._files import PathLike
from ._summary import Summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .sklearn import PersistenceClustering

__all__ = [
    "barcode",
    "chance",
    "clusters",
    "data",
    "diagram",
    "hilbert",
    "prominences",
    "regions",
    "save",
    "summary",
]


def save(
    d: Diagram | Summary,
    path: PathLike,
    *,
    degree: Degrees = None,
    show: str | Iterable[str] = (),
    line: _Pair = None,
    min_length: float = 0,
    max_intervals: int | None = None,
    x_range: _Pair = None,
    y_range: _Pair = None,
    size: Sequence[int] | None = None,
    title: str = "",
    window: Any = None,
    data: bool = True,
) -> None:
    """Writes what `bipers plot` writes of a diagram, or `bipers summary` of a summary.

    The arguments not named here are those of `diagram` and `regions`.

    Args:
        path: A name that ends in .svg, .png or .html.
        degree: One degree or several; by default all that the diagram covers.
        show: Some of "regions", "data", "chance", "prominences", "intervals", "hilbert" and
            "barcode". The default is the first for a diagram, and the first three for a summary.
        size: The width and height of each frame, in pixels of 1/96 inch.
        title: A title above the figure.
        data: Whether a summary's data is shown. If so, a page holds its points or pixels.
    """
    kind = _kind(path)
    settings = _settings(show, line, min_length, max_intervals, x_range, y_range, window) | {
        "data": check.flag(data, "data"),
        "degrees": check.degree_list(degree),
        "size": None if size is None else check.counts(size, "size"),
        "title": check.instance(title, "title", str),
    }
    _files.save(_core.draw(_handle(d, settings), kind, settings), path)


def summary(s: Summary, *, degree: Degrees = None) -> Figure:
    """Draws a new figure with a row for each degree: the data, the regions, and chance.

    A series is drawn against time too.

    Args:
        s: The summary.
        degree: One degree or several; by default all.
    """
    degrees = check.degree_list(degree) or check.instance(s, "s", Summary).diagram.degrees
    settings = _settings(["data", "regions", "chance"])
    scenes = [_scene(s, each, settings) for each in degrees] or [_scene(s, None, settings)]
    count = max(len(scene["plates"]) for scene in scenes)
    widths = [1.4] * count + [1.0, 0.7]
    figure = _new_figure(3.3 * sum(widths) + 0.9 * len(widths) + 1.4, 4.6 * len(scenes))
    rows = figure.subplots(len(scenes), len(widths), width_ratios=widths, squeeze=False)
    for scene, row in zip(scenes, rows, strict=True):
        for which in range(len(scene["plates"])):
            _plate(_bare(scene) if which else scene, row[which], which)
        for unused in row[len(scene["plates"]) : count]:
            unused.set_axis_off()
        _plane(_bare(scene) if scene["plates"] else scene, row[-2])
        _chart(_bare(scene), row[-1])
    return figure


def clusters(
    model: PersistenceClustering, X: ArrayLike, path: PathLike | None = None
) -> Figure | None:
    """Draws a model's clusters on its data, beside their tree, as `bipers clusters` does.

    Args:
        model: A fitted `PersistenceClustering`.
        X: The rows that it was fitted on.
        path: A name that ends in .svg, .png or .html. Without one, it returns a new figure.
    """
    if not hasattr(model, "linkage_"):
        raise ArgumentError("`model` must be a PersistenceClustering that this release has fitted")
    known = vars(model)
    if model.metric == "precomputed":
        space = _data.space(None, X)
    else:
        space = _data.space(X, None, model.metric)
    fitted = {
        "source": _build.data(*space, _build.settings(None, None, None, None, None)),
        "labels": known["labels_"].tolist(),
        "strengths": known["strengths_"].tolist(),
        "p_values": [None if np.isnan(p) else p for p in known["p_values_"].tolist()],
        "merges": [((int(a), int(b)), height) for a, b, height, _ in known["linkage_"].tolist()],
        "view": known["view_"],
        "sample": known["sample_size_"],
    }
    if path is not None:
        _files.save(_core.draw(fitted, _kind(path), _settings()), path)
        return None
    scene = json.loads(_core.draw(fitted, "scene", _settings())) | {"source": []}
    figure = _new_figure(10 if scene["chart"] else 6, 5.4)
    if scene["chart"] is None:
        _plate(scene, figure.add_subplot())
    else:
        left, right = figure.subplots(1, 2, width_ratios=[2, 1])
        _plate(scene, left)
        _chart(_bare(scene), right)
    return figure


def regions(
    d: Diagram | Summary,
    *,
    degree: int | None = None,
    ax: Axes | None = None,
    window: Any = None,
    line: _Pair = None,
    x_range: _Pair = None,
    y_range: _Pair = None,
) -> Axes:
    """Draws each region that stands out in a colour and with its number, and the rest in grey.

    The arguments not named here are those of `diagram`.

    Args:
        d: A diagram or a summary.
        window: For a diagram, the window as `Diagram.regions` takes it. A summary has its own.
    """
    settings = _settings("regions", line, 0, None, x_range, y_range, window)
    return _plane(_scene(d, degree, settings), ax)


def data(s: Summary, *, degree: int | None = None, ax: Axes | None = None) -> Axes:
    """Draws the data of a summary, in the view of a degree, with each feature in its colour."""
    return _plate(_scene(check.instance(s, "s", Summary), degree, _settings("data")), ax)


def chance(d: Diagram | Summary, *, degree: int | None = None, ax: Axes | None = None) -> Axes:
    """Draws each feature's evidence against what chance reaches, with its p-value."""
    return _chart(_scene(d, degree, _settings("chance")), ax)


def prominences(
    d: Diagram | Summary, *, degree: int | None = None, ax: Axes | None = None, window: Any = None
) -> Axes:
    """Draws the greatest prominences by rank. The arguments are those of `regions`."""
    return _ranks(_scene(d, degree, _settings("prominences", window=window)), ax)


def diagram(
    d: Diagram,
    *,
    degree: int | None = None,
    ax: Axes | None = None,
    hilbert: bool = True,
    line: _Pair = None,
    min_length: float = 0,
    max_intervals: int | None = None,
    x_range: _Pair = None,
    y_range: _Pair = None,
) -> Axes:
    """Draws a segment from each birth to its death, and returns the axes.

    Args:
        d: The diagram.
        degree: It may be left out if the diagram covers just one.
        ax: Where to draw; by default in a new figure.
        hilbert: Whether the Hilbert function lies under the segments.
        line: An angle and an offset, as in `Diagram.slice`, to draw with its bars along it.
        min_length: Leave out what spans less than this share of both axes, from 0 to 1.
        max_intervals: Draw so many of the longest; by default, as many as stay readable.
        x_range: The two values of `x` to show between, as the ticks give them.
        y_range: The same for `y`.
    """
    show = ["intervals", "hilbert"] if check.flag(hilbert, "hilbert") else ["intervals"]
    settings = _settings(show, line, min_length, max_intervals, x_range, y_range)
    return _plane(_scene(d, degree, settings), ax)


def hilbert(
    d: Diagram,
    *,
    degree: int | None = None,
    ax: Axes | None = None,
    line: _Pair = None,
    x_range: _Pair = None,
    y_range: _Pair = None,
) -> Axes:
    """Draws the Hilbert function with a colour bar. The arguments are those of `diagram`."""
    return _plane(_scene(d, degree, _settings("hilbert", line, 0, None, x_range, y_range)), ax)


def barcode(
    d: Diagram,
    *,
    degree: int | None = None,
    ax: Axes | None = None,
    line: _Pair = None,
    min_length: float = 0,
) -> Axes:
    """Draws the barcode along `line`, by default the diagonal of the view that `diagram` draws."""
    scene = _scene(d, degree, _settings("barcode", line, min_length, None, None, None))
    return _bars(scene, ax)


def _kind(path: PathLike) -> str:
    name = os.fspath(path)
    kind = name.lower().rpartition(".")[2]
    if kind not in ("svg", "png", "html"):
        raise ArgumentError(f"`path` must end in .svg, .png or .html, not {name!r}")
    return kind


def _handle(d: Diagram | Summary, settings: dict[str, Any]) -> _core.Diagram | _core.Summary:
    if not isinstance(d, Summary):
        return check.instance(d, "d", Diagram)._handle
    if settings["window"]:
        raise ArgumentError("a summary has its own `window`: give it to `bipers.summary`")
    return d._handle


def _scene(d: Diagram | Summary, degree: int | None, settings: dict[str, Any]) -> _Scene:
    handle, whole = _handle(d, settings), d.diagram if isinstance(d, Summary) else d
    degrees = [one_degree([whole], degree)] if whole.degrees or degree is not None else []
    scene: _Scene = json.loads(_core.draw(handle, "scene", settings | {"degrees": degrees}))
    return scene
