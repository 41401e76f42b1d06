import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import bipers
from bipers import plot
from bipers.sklearn import PersistenceClustering

matplotlib.use("agg")

CIRCLE = Path(__file__).parents[2] / "examples" / "circle.csv"
RINGS = CIRCLE.with_name("rings.csv")
SMALL = bipers.Diagram(
    [[0, 20], [2, 0], [2, 20], [4, 10], [6, 50]],
    [[8, 80], [8, 80], [8, 80], [5, 10], [np.inf, np.inf]],
    [1, 1, -1, 3, 1],
    degree=1,
)


@pytest.fixture
def ax():
    figure = Figure(layout="constrained")
    yield figure.add_subplot()
    figure.draw_without_rendering()


@pytest.fixture(scope="module")
def rings():
    return bipers.summary(bipers.read(RINGS))


def texts(ax):
    return " ".join(text.get_text() for text in ax.texts).replace("\n", " ")


def test_segments_have_the_ends_sign_and_weight_of_their_intervals(ax):
    assert plot.diagram(SMALL, ax=ax) is ax
    (lines,) = ax.collections
    styles = zip(lines.get_segments(), lines.get_colors(), lines.get_linewidths(), strict=True)
    drawn = {tuple(ends.ravel().round(9)): (to_hex(c), width) for ends, c, width in styles}
    assert len(drawn) == 5
    assert drawn[0, 20, 8, 80][0] == "#0072b2"
    assert drawn[2, 20, 8, 80][0] == "#d55e00"
    assert drawn[4, 10, 5, 10][1] > 2 * drawn[0, 20, 8, 80][1]
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert legend == ["positive", "negative", "never dies", "multiplicity 3"]


def test_the_heat_map_is_the_hilbert_function(ax):
    (image,) = plot.hilbert(SMALL, ax=ax).images
    left, right, bottom, top = image.get_extent()
    height, width = image.get_array().shape
    xs = left + (np.arange(width) + 0.5) / width * (right - left)
    ys = bottom + (np.arange(height) + 0.5) / height * (top - bottom)
    assert np.array_equal(image.get_array()[::-1].T, SMALL.hilbert_function(xs, ys))
    assert not ax.collections
    assert [label.get_text() for label in image.colorbar.ax.get_yticklabels()] == list("01234")


def test_bars_are_those_of_the_slice(ax):
    plot.barcode(SMALL, line=(0, 90), ax=ax)
    bars = [(bar.get_x(), bar.get_x() + bar.get_width()) for bar in ax.patches]
    assert np.allclose(bars, [(6, ax.get_xlim()[1]), (0, 8), (4, 5)])
    assert texts(ax) == "×3"


def test_a_line_is_drawn_where_it_lies(ax):
    plot.diagram(SMALL, line=(80, -1), hilbert=False, ax=ax)
    (line,) = (line for line in ax.lines if line.get_color() == "#1f2328")
    angle = np.radians(80)
    assert np.allclose(line.get_xydata() @ [-np.sin(angle), np.cos(angle)], -1)
    assert any(line.get_color() == "#009e73" for line in ax.lines)
    assert not ax.images


def test_a_descending_axis_is_inverted_and_its_label_is_text(ax):
    label = r"$\oops{$ </b>"
    pixels = [[[9, 0], [3, 5], [7, 2]]]
    image = bipers.cubical(pixels, descending=(True, False), labels=(label, "grey"))
    plot.diagram(bipers.diagram(image, degree=0), ax=ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == (label, "grey")
    assert ax.xaxis_inverted() and not ax.yaxis_inverted()
    assert np.allclose(ax.collections[0].get_segments()[0], [[7, 2], [3, 5]])


def test_what_is_left_out_is_noted(ax):
    plot.diagram(SMALL, min_length=0.2, ax=ax)
    assert "Shows 4 of 5 intervals. Left out: 1 under 20% of the axes." in texts(ax)


@pytest.mark.parametrize(
    "draw", [plot.diagram, plot.hilbert, plot.barcode, plot.regions, plot.prominences]
)
def test_an_empty_diagram_says_so(draw):
    ax = draw(bipers.Diagram([], []))
    assert texts(ax) == "The diagram is empty"
    matplotlib.pyplot.close(ax.figure)


@pytest.mark.parametrize("kind", ["svg", "png", "html"])
def test_saved_files_are_those_of_the_command_line(kind, cli, tmp_path):
    ours, theirs = tmp_path / f"ours.{kind}", tmp_path / f"theirs.{kind}"
    d = bipers.diagram(bipers.read(CIRCLE, function="knn:10"))
    d.save(tmp_path / "d.json")
    for show in ("regions", "intervals,hilbert"):
        flags = "--show", show, "--line", 60, -0.1, "--title", "A", "--window", "0,0,1,2"
        cli("plot", tmp_path / "d.json", *flags, "-o", theirs)
        plot.save(d, ours, show=show, line=(60, -0.1), title="A", window=(0, 0, 1, 2))
        assert ours.read_bytes() == theirs.read_bytes()

    cli("summary", CIRCLE, "-o", theirs)
    plot.save(bipers.summary(bipers.read(CIRCLE)), ours, title="circle.csv" * (kind == "html"))
    assert ours.read_bytes() == theirs.read_bytes()


def test_a_notebook_gets_a_picture(rings):
    words = " ".join(ElementTree.fromstring(SMALL._repr_svg_()).itertext())
    assert "stand out (degree 1)" in words
    partial = bipers.Diagram([[0, 0]], [[1, 1]], [-1])
    assert "negative" in partial._repr_svg_()
    assert "3 loops stand out" in rings._repr_html_() and "<svg" in rings._repr_html_()


def test_regions_are_those_of_the_command_line(cli, tmp_path):
    d = bipers.diagram(bipers.read(CIRCLE, function="knn:10"), degree=1)
    d.save(tmp_path / "d.json")
    cli("regions", tmp_path / "d.json", "-o", tmp_path / "regions.json")
    theirs, ours = json.loads((tmp_path / "regions.json").read_text()), d.regions()
    assert list(ours.window) == theirs["window"] and len(ours) == len(theirs["regions"]) > 10
    for at, region in enumerate(theirs["regions"]):
        assert ours.prominences[at] == region["prominence"]
        assert [*ours.births[at], *ours.deaths[at]] == region["birth"] + region["death"]
        assert [it.tolist() for it in ours.staircases(at)] == [region["births"], region["deaths"]]
    window = bipers.Window(ours.window[:2], ours.window[2:])
    assert np.array_equal(d.regions(window=window).prominences, ours.prominences)
    assert d.regions(window=(-2, -2, -1, -1)).births.shape == (0, 2)
    for bad in (0, 0, 1), (0, 0, 1, 0):
        with pytest.raises(bipers.ArgumentError, match="window"):
            d.regions(window=bad)


def test_a_summary_has_its_features_in_every_panel(rings):
    figure = plot.summary(rings, degree=1)
    figure.draw_without_rendering()
    data, plane, chance = figure.axes
    points = np.loadtxt(RINGS, delimiter=",", skiprows=1)
    assert np.allclose(data.collections[0].get_offsets(), points)
    for feature in (it for it in rings.features if it.degree == 1):
        number = str(feature.number)
        assert np.allclose(chance.lines[feature.number - 1].get_xdata(), [0, feature.evidence])
        dots, shape = (
            next(it for it in ax.collections if it.get_label() == number) for ax in (data, plane)
        )
        assert np.allclose(dots.get_offsets(), points[feature.points])
        middle = np.add(feature.birth, feature.death) / 2 * [-1, 1]
        assert shape.get_paths()[0].contains_point(middle)
        assert to_hex(dots.get_facecolor()[0]) == to_hex(shape.get_facecolor()[0])
        assert all(number in texts(ax).split() for ax in figure.axes)
    assert "3 loops stand out" in data.get_title("left")
    assert (plane.get_xscale(), plane.get_xlabel()) == ("asinh", "neighbours")
    assert chance.get_yticklabels()[0].get_text().startswith("p < 0.0001")
    matplotlib.pyplot.close(figure)


def test_a_series_is_drawn_against_time_in_the_colours_of_its_phase():
    values = np.sin(np.arange(400) / 4) + np.random.default_rng(0).normal(0, 0.2, 400)
    s = bipers.summary(values, series=True, degree=1)
    figure = plot.summary(s)
    figure.draw_without_rendering()
    view, time, _, _ = figure.axes
    assert "Seen in windows of" in texts(view)
    assert np.allclose(time.lines[0].get_ydata(), values)
    for hue, dots in enumerate(time.collections[1:]):
        phases = s.features[0].phase[dots.get_offsets()[:, 0].round().astype(int)]
        assert np.all(phases * 24 // (2 * np.pi) == hue)
    assert sum(len(dots.get_offsets()) for dots in time.collections[1:]) > 350
    matplotlib.pyplot.close(figure)


def test_clusters_are_drawn_beside_their_tree(tmp_path):
    points = np.loadtxt(RINGS, delimiter=",", skiprows=1)
    model = PersistenceClustering().fit(points)
    figure = plot.clusters(model, points)
    figure.draw_without_rendering()
    data, tree = figure.axes
    for label in range(3):
        dots = next(it for it in data.collections if it.get_label() == str(label))
        assert np.allclose(dots.get_offsets(), points[model.labels_ == label])
    upright = [line.get_xdata()[0] for line in tree.lines if np.ptp(line.get_xdata()) == 0]
    assert np.allclose(upright, model.linkage_[:, 2])
    matplotlib.pyplot.close(figure)
    plot.clusters(model, points, tmp_path / "a.svg")
    assert "How they merge" in (tmp_path / "a.svg").read_text()
    with pytest.raises(bipers.ArgumentError, match="labels for 5 rows"):
        plot.clusters(model, points[:5])
    with pytest.raises(bipers.ArgumentError, match="fitted"):
        plot.clusters(PersistenceClustering(), points)


def test_an_image_is_drawn_with_its_rows_downwards(ax):
    far = np.hypot(*(np.mgrid[:12, :20] - 5.5))
    s = bipers.summary(bipers.cubical(np.dstack([abs(far - 4)] * 2)))
    (image,) = plot.data(s, degree=1, ax=ax).images
    assert np.allclose(image.get_extent(), (-0.5, 19.5, 11.5, -0.5)) and ax.yaxis_inverted()
    ends = np.concatenate(ax.collections[1].get_segments())
    assert np.all(np.hypot(*(ends - 5.5).T) < 6) and len(ends) > 8


def test_saving_needs_no_matplotlib(tmp_path):
    script = (
        "import sys; sys.modules['matplotlib'] = None\n"
        "import bipers.plot\n"
        "d = bipers.Diagram([[0, 0]], [[1, 1]])\n"
        "bipers.plot.save(d, 'd.png'); d._repr_svg_(); bipers.plot.diagram(d)"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert (tmp_path / "d.png").read_bytes().startswith(b"\x89PNG")
    assert b"pip install matplotlib" in run.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"line": (120, 0)}, "from 0 to 90"),
        ({"min_length": 2}, "`min_length`"),
        ({"x_range": (1, 1)}, "`x_range`"),
        ({"show": "bars"}, "no layer"),
        ({"size": (5, 5)}, "`size`"),
        ({"path": "d.pdf"}, "must end in"),
    ],
)
def test_bad_arguments_are_named(arguments, cause, tmp_path):
    with pytest.raises(bipers.ArgumentError, match=cause):
        plot.save(SMALL, **{"path": tmp_path / "d.svg", **arguments})
    assert not list(tmp_path.iterdir())
