"""Figures: on a matplotlib `Axes`, or saved as SVG, PNG or an interactive page.

`save` needs nothing but bipers. The other functions need matplotlib, and draw one degree. What they
draw is in the data's own values, so a descending axis is inverted rather than negated.
"""

from __future__ import annotations

import base64
import json
import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from . import _arguments as check
from . import _core, _files
from ._arguments import Degrees, Floats
from ._diagram import Diagram, one_degree
from ._errors import ArgumentError
from ._figure import _Pair, _settings
from ._files import PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["barcode", "diagram", "hilbert", "save"]

# What the library says that a panel holds. Its places are shares of the axes.
_Scene: TypeAlias = dict[str, Any]


def save(
    d: Diagram,
    path: PathLike,
    *,
    degree: Degrees = None,
    show: str | Iterable[str] = ("intervals", "hilbert"),
    line: _Pair = None,
    min_length: float = 0,
    max_intervals: int | None = None,
    x_range: _Pair = None,
    y_range: _Pair = None,
    size: Sequence[int] | None = None,
    title: str = "",
) -> None:
    """Writes what `bipers plot` writes. The arguments not named here are those of `diagram`.

    Args:
        path: A name that ends in .svg, .png or .html.
        degree: One degree or several; by default all that the diagram covers.
        show: Some of "intervals", "hilbert" and "barcode".
        size: The width and height of each frame, in pixels of 1/96 inch.
        title: A title above the figure.
    """
    name = os.fspath(path)
    kind = name.lower().rpartition(".")[2]
    if kind not in ("svg", "png", "html"):
        raise ArgumentError(f"`path` must end in .svg, .png or .html, not {name!r}")
    settings = _settings(show, line, min_length, max_intervals, x_range, y_range) | {
        "degrees": check.degree_list(degree),
        "size": None if size is None else check.counts(size, "size"),
        "title": check.instance(title, "title", str),
    }
    _files.save(_core.draw(check.instance(d, "d", Diagram)._handle, kind, settings), path)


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
    ax = _new_axes() if ax is None else ax
    cut, colour = scene["cut"], scene["style"]["bar"]
    if cut is None:
        return _blank(scene, ax)
    rows, scale = cut["rows"], cut["scales"][0]
    ax.set_title(f"{scene['heading']} barcode {cut['heading']}", loc="left", fontsize="medium")
    ax.set(xlim=_values(scale, [0, 1]), xlabel=scale["label"], yticks=[])
    ax.set_ylim(max(len(rows), 12) + 0.3, -0.8)
    ax.grid(axis="x", color=scene["style"]["rule"])
    ax.set_axisbelow(True)
    starts, ends = _values(scale, [row["shares"] for row in rows]).reshape(-1, 2).T
    ax.barh(range(len(rows)), ends - starts, 0.55, starts, color=colour, edgecolor=colour, lw=0.4)
    for level, (row, end) in enumerate(zip(rows, ends, strict=True)):
        if row["infinite"]:
            ax.plot(end, level, marker=9, color=colour, clip_on=False)
        if row["multiplicity"] > 1:
            beside: dict[str, Any] = {"textcoords": "offset points", "va": "center"}
            gap = 8 if row["infinite"] else 3
            ax.annotate(f"×{row['multiplicity']:,}", (end, level), (gap, 0), size=7, **beside)
    if not rows:
        _message(scene, ax, "No bars")
    _footnotes(scene, ax, cut["notes"])
    return ax


def _scene(d: Diagram, degree: int | None, settings: dict[str, Any]) -> _Scene:
    handle = check.instance(d, "d", Diagram)._handle
    degrees = [one_degree([d], degree)] if d.degrees or degree is not None else []
    scene: _Scene = json.loads(_core.draw(handle, "scene", settings | {"degrees": degrees}))
    return scene


def _new_axes() -> Axes:
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        advice = "install it with `pip install matplotlib`, or use `bipers.plot.save`"
        raise ImportError(f"drawing on axes needs matplotlib: {advice}") from error
    return plt.figure(figsize=(5.6, 4.8), layout="constrained").add_subplot()


def _values(scale: _Scene, shares: Any) -> Floats:
    """The data's own values at shares of an axis."""
    low, high = scale["span"]["low"], scale["span"]["high"]
    stored: Floats = low + np.asarray(shares, dtype=float) * (high - low)
    return -stored if scale["descending"] else stored


def _points(scene: _Scene, places: Any) -> Floats:
    places = np.asarray(places, dtype=float)
    return np.stack([_values(scale, places[..., i]) for i, scale in enumerate(scene["axes"])], -1)


def _plane(scene: _Scene, ax: Axes | None) -> Axes:
    ax = _new_axes() if ax is None else ax

    from matplotlib.ticker import MaxNLocator

    for axis, scale in zip((ax.xaxis, ax.yaxis), scene["axes"], strict=True):
        axis.set_label_text(scale["label"], parse_math=False)
    if scene["empty"]:
        return _blank(scene, ax)
    ax.set_title(scene["heading"], loc="left", fontsize="medium")
    if scene["heat"]:
        _heat(scene, ax)
    if scene["strokes"]:
        _intervals(scene, ax)
    if scene["cut"] and scene["cut"]["ends"]:
        _line(scene, ax)
    ax.set(xlim=_values(scene["axes"][0], [0, 1]), ylim=_values(scene["axes"][1], [0, 1]))
    for axis, scale in zip((ax.xaxis, ax.yaxis), scene["axes"], strict=True):
        if scale["span"]["whole"]:
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    _footnotes(scene, ax, scene["notes"])
    return ax


def _heat(scene: _Scene, ax: Axes) -> None:
    from matplotlib.colors import ListedColormap

    heat = scene["heat"]
    count = len(heat["colours"])
    classes = np.frombuffer(base64.b64decode(heat["classes"]), np.uint8).reshape(heat["size"][::-1])
    (left, bottom), (right, top) = _points(scene, [[0, 0], [1, 1]])
    image = ax.imshow(
        classes,
        cmap=ListedColormap(heat["colours"]),
        vmin=-0.5,
        vmax=count - 0.5,
        extent=(left, right, bottom, top),
        origin="upper",
        aspect="auto",
        interpolation="nearest",
    )
    key = ax.inset_axes((1.03, 0, 0.035, min(count / 9, 1)))
    bar = ax.figure.colorbar(image, cax=key, label="dimension")
    bar.set_ticks(range(count), labels=heat["labels"])
    key.tick_params(length=0)


def _intervals(scene: _Scene, ax: Axes) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.colors import to_rgba
    from matplotlib.lines import Line2D

    def colour(stroke: _Scene) -> tuple[float, float, float, float]:
        sign = "negative" if stroke["negative"] else "positive"
        return to_rgba(scene["style"][sign], stroke["opacity"])

    strokes = scene["strokes"]
    ends = _points(scene, [stroke["ends"] for stroke in strokes])
    # A pixel of the other figures is three quarters of a point.
    widths = [0.75 * stroke["width"] for stroke in strokes]
    dashes = ["--" if stroke["infinite"] else "-" for stroke in strokes]
    colours = [colour(stroke) for stroke in strokes]
    lines = LineCollection(list(ends), colors=colours, linewidths=widths, linestyles=dashes)
    lines.set_capstyle("round")
    ax.add_collection(lines)
    for stroke, (birth, end), width, shade in zip(strokes, ends, widths, colours, strict=True):
        if stroke["dotted"]:
            ax.plot(*birth, "o", color=shade, markersize=width + 2.5, markeredgewidth=0)
        if stroke["infinite"]:
            head = {"arrowstyle": "-|>", "color": shade, "lw": 0, "shrinkA": 0, "shrinkB": 0}
            tail = end + (birth - end) * 0.01
            ax.annotate("", end, tail, arrowprops=head, annotation_clip=False).set_in_layout(False)
    samples = [
        Line2D([], [], c=colour(it), lw=0.75 * it["width"], ls="--" if it["infinite"] else "-")
        for _, it in scene["legend"]
    ]
    ax.legend(
        samples,
        [label for label, _ in scene["legend"]],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=2,
        frameon=False,
        fontsize="small",
        borderaxespad=0,
        columnspacing=1,
        labelspacing=0.2,
    )


def _line(scene: _Scene, ax: Axes) -> None:
    from matplotlib.patheffects import withStroke
    from matplotlib.transforms import offset_copy

    def draw(ends: Any, colour: str, width: float, **more: Any) -> None:
        halo = [withStroke(linewidth=width + 1.4, foreground="white")]
        ax.plot(*_points(scene, ends).T, color=colour, lw=width, path_effects=halo, **more)

    cut, style = scene["cut"], scene["style"]
    draw(cut["ends"], style["ink"], 1)
    dx, dy = np.diff(cut["ends"], axis=0)[0] * ax.bbox.size
    normal = cut["side"] * np.array([-dy, dx]) / (np.hypot(dx, dy) or 1)
    for lane, ends in (row["along"] for row in cut["rows"] if row["along"]):
        x, y = normal * (3.75 + 3 * lane)
        beside = offset_copy(ax.transData, ax.figure, x, y, units="points")  # type: ignore[arg-type]
        draw(ends, style["bar"], 1.8, transform=beside)


def _blank(scene: _Scene, ax: Axes) -> Axes:
    ax.set_title(scene["heading"], loc="left", fontsize="medium")
    ax.set(xticks=[], yticks=[])
    _message(scene, ax, scene["empty"])
    return ax


def _message(scene: _Scene, ax: Axes, text: str) -> None:
    colour = scene["style"]["muted"]
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", color=colour)


def _footnotes(scene: _Scene, ax: Axes, notes: list[str]) -> None:
    if notes:
        lines = " ".join(notes).replace(". ", ".\n").replace("; ", ";\n")
        below: dict[str, Any] = {"xycoords": (ax, ax.xaxis.label), "textcoords": "offset points"}
        colour = scene["style"]["muted"]
        ax.annotate(lines, (0, 0), (0, -4), va="top", size="x-small", color=colour, **below)
