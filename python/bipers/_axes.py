"""Draws the library's scenes on matplotlib's axes."""

from __future__ import annotations

import base64
import textwrap
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ._arguments import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# What the library says that a panel holds. Its places are shares of the axes.
_Scene: TypeAlias = dict[str, Any]

# A pixel of the other figures, in points.
_PIXEL = 0.75


def _new_axes() -> Axes:
    return _new_figure(5.6, 4.8).add_subplot()


def _new_figure(width: float, height: float) -> Figure:
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        advice = "install it with `pip install matplotlib`, or use `bipers.plot.save`"
        raise ImportError(f"drawing on axes needs matplotlib: {advice}") from error
    return plt.figure(figsize=(width, height), layout="constrained")


def _values(scale: _Scene, shares: Any) -> Floats:
    """The data's own values at shares of an axis."""
    ends, knee = np.array([scale["span"]["low"], scale["span"]["high"]]), scale["span"]["knee"]
    low, high = np.arcsinh(ends / knee) if knee else ends
    stored: Floats = low + np.asarray(shares, dtype=float) * (high - low)
    stored = knee * np.sinh(stored) if knee else stored
    return -stored if scale["descending"] else stored


def _bend(ax: Axes, name: str, scale: _Scene) -> None:
    """Makes the axis "x" or "y" logarithmic, if its scale is."""
    if knee := scale["span"]["knee"]:
        getattr(ax, f"set_{name}scale")("asinh", linear_width=knee, subs=())
        axis = getattr(ax, f"{name}axis")
        powers = 10.0 ** (np.floor(np.log10(knee)) + np.arange(9))
        rungs, top = np.outer(powers, [1, 3]).ravel(), _values(scale, [0, 1]).max()
        axis.set_ticks([0, *rungs[(rungs >= knee / 2) & (rungs <= top)]])
        axis.set_ticks([], minor=True)
        axis.set_major_formatter("{x:g}")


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
    if scene["patches"]:
        _regions(scene, ax)
    if scene["strokes"]:
        _intervals(scene, ax)
    if scene["cut"] and scene["cut"]["ends"]:
        _line(scene, ax)
    for name, axis, scale in zip("xy", (ax.xaxis, ax.yaxis), scene["axes"], strict=True):
        if scale["span"]["whole"]:
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
        _bend(ax, name, scale)
    ax.set(xlim=_values(scene["axes"][0], [0, 1]), ylim=_values(scene["axes"][1], [0, 1]))
    _footnotes(scene, ax, scene["notes"])
    return ax


def _image(ax: Axes, heat: _Scene, corners: Floats) -> Any:
    from matplotlib.colors import ListedColormap

    count = len(heat["colours"])
    classes = np.frombuffer(base64.b64decode(heat["classes"]), np.uint8).reshape(heat["size"][::-1])
    (left, bottom), (right, top) = corners
    return ax.imshow(
        classes,
        cmap=ListedColormap(heat["colours"]),
        vmin=-0.5,
        vmax=count - 0.5,
        extent=(left, right, bottom, top),
        origin="upper",
        aspect="auto",
        interpolation="nearest",
    )


def _heat(scene: _Scene, ax: Axes) -> None:
    heat = scene["heat"]
    count, image = len(heat["colours"]), _image(ax, heat, _points(scene, [[0, 0], [1, 1]]))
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
    widths = [_PIXEL * stroke["width"] for stroke in strokes]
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
        Line2D([], [], c=colour(it), lw=_PIXEL * it["width"], ls="--" if it["infinite"] else "-")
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
    for (lane, ends), colour in ((it["along"], it["colour"]) for it in cut["rows"] if it["along"]):
        x, y = normal * (3.75 + 3 * lane)
        beside = offset_copy(ax.transData, ax.figure, x, y, units="points")  # type: ignore[arg-type]
        draw(ends, colour, 1.8, transform=beside)


def _blank(scene: _Scene, ax: Axes) -> Axes:
    ax.set_title(scene["heading"], loc="left", fontsize="medium")
    ax.set(xticks=[], yticks=[])
    _message(scene, ax, scene["empty"])
    return ax


def _message(scene: _Scene, ax: Axes, text: str) -> None:
    colour = scene["style"]["muted"]
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", color=colour)


def _footnotes(scene: _Scene, ax: Axes, notes: list[str]) -> None:
    if notes := scene["remarks"] + scene["source"] + notes:
        lines = "\n".join(textwrap.fill(note, 52) for note in notes)
        below: dict[str, Any] = {"xycoords": (ax, ax.xaxis.label), "textcoords": "offset points"}
        colour = scene["style"]["muted"]
        ax.annotate(
            lines,
            (0, 0),
            (0, -4),
            va="top",
            size="x-small",
            color=colour,
            parse_math=False,
            **below,
        )


def _bars(scene: _Scene, ax: Axes | None) -> Axes:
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
        if row["label"]:
            beside: dict[str, Any] = {"textcoords": "offset points", "va": "center"}
            gap = 8 if row["infinite"] else 3
            ax.annotate(row["label"], (end, level), (gap, 0), size=7, **beside)
    if not rows:
        _message(scene, ax, "No bars")
    _footnotes(scene, ax, cut["notes"])
    return ax


def _regions(scene: _Scene, ax: Axes) -> None:
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import to_rgba

    def add(polygons: list[Any], **paint: Any) -> None:
        ax.add_collection(PolyCollection([_points(scene, it) for it in polygons], **paint))

    patches, style = scene["patches"], scene["style"]
    add(patches["rest"], fc=style["faint"], ec=style["dot"], lw=0.3)
    for patch in reversed(patches["features"]):
        badge, polygons = patch["badge"], patch["polygons"]
        opacity = patches["opacity"] / (2 if badge["doubtful"] else 1)
        add(polygons, fc=to_rgba(badge["colour"], opacity), lw=0, label=badge["label"])
        dashes = "--" if badge["doubtful"] else "-"
        add(polygons, fc="none", ec=badge["colour"], lw=1.3, ls=dashes, zorder=1.5)
        _badge(scene, ax, patch)


def _badge(panel: _Scene, ax: Axes, feature: _Scene) -> None:
    if feature["place"]:
        _disc(ax, feature["badge"], *_points(panel, feature["place"]))


def _disc(ax: Axes, badge: _Scene, x: float, y: float, **where: Any) -> None:
    fill = "white" if badge["doubtful"] else badge["colour"]
    disc = {"boxstyle": "circle,pad=0.2", "fc": fill, "ec": badge["colour"]}
    look: dict[str, Any] = {"ha": "center", "va": "center", "size": 8.5, "color": badge["ink"]}
    ax.text(x, y, badge["label"], bbox=disc, zorder=5, **look, **where)


def _plate(scene: _Scene, ax: Axes | None, which: int = 0) -> Axes:
    ax = _new_axes() if ax is None else ax

    from matplotlib.collections import LineCollection

    def dots(places: list[Any], diameter: float, **look: Any) -> None:
        x, y = _points(plate, np.reshape(places, (-1, 2))).T
        ax.scatter(x, y, (_PIXEL * diameter) ** 2, linewidths=0, **look)

    plate = scene["plates"][which]
    if plate["image"]:
        _image(ax, plate["image"][0], _points(plate, plate["image"][1]))
    dots(plate["dots"], plate["diameter"], color=scene["style"]["dot"])
    if plate["joined"]:
        ax.plot(*_points(plate, plate["dots"]).T, color=scene["style"]["dot"], lw=0.5, zorder=0)
    for colour, places in plate["hues"]:
        dots(places, plate["diameter"] + 0.4, color=colour)
    for feature in plate["features"]:
        badge = feature["badge"]
        edges = list(_points(plate, np.reshape(feature["edges"], (-1, 2, 2))))
        pen: dict[str, Any] = {
            "lw": _PIXEL * feature["width"],
            "ls": "--" if badge["doubtful"] else "-",
        }
        ax.add_collection(LineCollection(edges, color=badge["paint"], capstyle="round", **pen))
        dots(feature["dots"], feature["diameter"], color=badge["paint"], label=badge["label"])
        if feature["target"]:
            leader = _points(plate, [feature["place"], feature["target"]])
            ax.plot(*leader.T, color=badge["colour"], lw=0.6)
        _badge(plate, ax, feature)
    ax.set(xlim=_values(plate["axes"][0], [0, 1]), ylim=_values(plate["axes"][1], [0, 1]))
    ax.set_box_aspect(plate["frame"][1] / plate["frame"][0])
    for axis, scale in zip((ax.xaxis, ax.yaxis), plate["axes"], strict=True):
        axis.set_label_text(scale["label"], parse_math=False)
        if not scale["label"]:
            axis.set_ticks([])
    ax.set_title(scene["heading"], loc="left", fontsize="medium")
    _footnotes(scene, ax, plate["notes"])
    return ax


def _chart(scene: _Scene, ax: Axes | None) -> Axes:
    ax = _new_axes() if ax is None else ax
    chart, style = scene["chart"], scene["style"]
    if chart is None:
        return _blank(scene, ax)
    scale, rows = chart["scale"], chart["rows"]
    if chart["chance"] is not None:
        ax.axvspan(*_values(scale, [0, chart["chance"]]), color=style["rule"], lw=0)
        ax.text(0.01, 0.01, "chance", transform=ax.transAxes, size="x-small", color=style["muted"])
    for stroke in chart["strokes"]:
        shares, levels = np.transpose(stroke["ends"])
        pen: dict[str, Any] = {"color": stroke["colour"], "lw": _PIXEL * stroke["width"]}
        ax.plot(_values(scale, shares), levels, solid_capstyle="butt", **pen)
    _bend(ax, "x", scale)
    ax.set(xlim=_values(scale, [0, 1]), xlabel=scale["label"], ylim=(max(len(rows), 6), 0))
    # More would overprint.
    named = rows if len(rows) <= 20 else []
    ax.set_yticks(np.arange(len(named)) + 0.5, [words for _, words in named], size="small")
    ax.tick_params(axis="y", length=0, pad=22)
    for level, (badge, _) in enumerate(named):
        if badge:
            _disc(ax, badge, -0.06, level + 0.5, transform=ax.get_yaxis_transform())
    ax.set_title(scene["heading"], loc="left", fontsize="medium")
    _footnotes(scene, ax, chart["notes"])
    return ax


def _bare(scene: _Scene) -> _Scene:
    """The same without the words that the first panel of a row has."""
    return scene | {"heading": "", "remarks": [], "source": []}


def _ranks(scene: _Scene, ax: Axes | None) -> Axes:
    ax = _new_axes() if ax is None else ax
    ranks, style = scene["ranks"], scene["style"]
    if ranks is None:
        return _blank(scene, ax)
    columns = ranks["columns"]
    for place, column in enumerate(columns):
        badge = column["badge"] or {"colour": style["dot"], "doubtful": False, "label": ""}
        fill = "none" if badge["doubtful"] else badge["colour"]
        bar = ax.bar(place, column["prominence"], 0.72, fc=fill, ec=badge["colour"])
        ax.bar_label(bar, [badge["label"]], padding=2, size="small")
    # A feature may rank far below the first regions.
    ticks = [
        at for at, it in enumerate(columns) if at == 0 or it["rank"] % 5 == 0 or it["rank"] > at + 1
    ]
    ax.set_xticks(ticks, [str(columns[at]["rank"]) for at in ticks])
    ax.set(xlim=(-0.7, max(len(columns), 10) - 0.3), ylim=_values(ranks["scale"], [0, 1]))
    ax.set(xlabel="regions by rank", ylabel=ranks["scale"]["label"])
    if ranks["gap"]:
        count, text = ranks["gap"]
        middle = (columns[count - 1]["prominence"] + columns[count]["prominence"]) / 2
        ax.text(count - 0.3, middle, f"{text} gap", color=style["muted"], size="small")
    ax.set_title(scene["heading"], loc="left", fontsize="medium")
    _footnotes(scene, ax, ranks["notes"])
    return ax
