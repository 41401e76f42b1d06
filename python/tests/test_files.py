import copy
import io
import pickle
from pathlib import Path

import numpy as np
import pytest
from shapes import flag_complex, random_diagram, ring, rows

import bipers

EDGE = "scc2020\n2\n1 2 0\n3 5 ; 0 1\n0 0 ;\n1 2 ;\n"


def table(text):
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, ndmin=2).tolist()


@pytest.mark.parametrize(
    ("flags", "build"),
    [
        ("--function last", lambda t: bipers.rips(t[:, :2], function=t[:, 2])),
        ("--function knn:4 --max-scale 1.5", lambda t: bipers.rips(t, "knn:4", max_scale=1.5)),
        ("--function last --filtration delaunay", lambda t: bipers.delaunay(t[:, :2], t[:, 2])),
        ("--function gaussian --bins 9 9", lambda t: bipers.rips(t, "gaussian").coarsen(9)),
        ("--filtration degree-rips", bipers.degree_rips),
    ],
)
def test_python_and_the_command_line_agree_on_points(rng, tmp_path, cli, flags, build):
    data, path = np.c_[ring(rng, 25), rng.random(25)], tmp_path / "points.csv"
    np.savetxt(path, data, delimiter=",")
    expected = table(cli("diagram", path, "--field", 3, *flags.split()))
    assert rows(bipers.diagram(build(data), field=3)) == expected


def test_python_and_the_command_line_write_the_same_bytes(rng, tmp_path, cli):
    array = rng.random((9, 8, 2))
    np.save(tmp_path / "image.npy", array)
    d = bipers.diagram(bipers.cubical(array), diagonal=True)
    assert d == bipers.diagram(bipers.read(tmp_path / "image.npy"), diagonal=True)
    for name, flags in {"d.csv": [], "d.json": ["--json"]}.items():
        d.save(tmp_path / name)
        expected = cli("diagram", tmp_path / "image.npy", "--diagonal", *flags)
        assert (tmp_path / name).read_text() == expected


def test_reading_with_keywords(rng, tmp_path):
    points, values, path = ring(rng, 12), rng.random(12), tmp_path / "table.csv"
    np.savetxt(path, np.c_[values, points], delimiter=";", header="f;a;b", comments="")
    np.savetxt(tmp_path / "values.txt", values)
    expected = bipers.diagram(bipers.delaunay(points, values, descending=True))
    for keywords in (
        {"function": "f"},
        {"function": 1},
        {"function": values, "columns": ["a", 3]},
        {"function_file": tmp_path / "values.txt", "columns": ["2-"]},
    ):
        complex_ = bipers.read(path, filtration="delaunay", descending=True, **keywords)
        assert "12 points" in complex_.account
        assert bipers.diagram(complex_) == expected


def test_a_rivet_files_own_degree_and_bins_hold_unless_overridden():
    text = "--datatype points_fn\n--homology 1\n--xbins 1\n--ybins 1\n0 1 2 3\n0 0\n0 1\n1 1\n1 0\n"
    binned = bipers.diagram(bipers.read(io.StringIO(text)))
    assert (binned.degrees, len(binned)) == ((1,), 0)
    exact = bipers.read(io.StringIO(text), bins=0)
    assert rows(bipers.diagram(exact)) == [[1, 3, 1, 3, np.sqrt(2), 1]]
    assert bipers.diagram(exact, 0).degrees == (0,)


def test_errors_name_the_file_and_the_line(tmp_path):
    path = tmp_path / "bad.scc"
    path.write_text(EDGE.replace("1 2 ;", "1 x ;"))
    with pytest.raises(bipers.InputError, match=r"bad\.scc, line 6") as caught:
        bipers.read(path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, str(error)) == (str(path), 6, str(caught.value))
    with pytest.raises(FileNotFoundError):
        bipers.read(tmp_path / "missing")
    with pytest.raises(bipers.ArgumentError, match="`max_scale` applies to raw data"):
        bipers.read(io.StringIO(EDGE), max_scale=0)
    with bipers.limits(memory=10), pytest.raises(bipers.LimitError, match="memory budget"):
        bipers.read(path)


@pytest.mark.parametrize("name", ["d.csv", "d.JSON", "d.json.gz"])
def test_a_saved_diagram_reads_back(rng, tmp_path, name):
    d = random_diagram(rng, [0, 1])
    d.save(tmp_path / name)
    again = bipers.read(tmp_path / name)
    assert again == d
    assert again.field == (None if name == "d.csv" else 2)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_saved_complex_reads_back(rng, tmp_path):
    complex_ = bipers.simplicial(*flag_complex(rng))
    complex_.save(tmp_path / "c.scc.gz", field=3)
    again = bipers.read(tmp_path / "c.scc.gz")
    assert bipers.diagram(again, field=3) == bipers.diagram(complex_, field=3)
    with pytest.raises(FileNotFoundError, match=r"nowhere.+c\.scc"):
        complex_.save(tmp_path / "nowhere" / "c.scc")


def test_pickles_keep_everything(rng, tmp_path):
    points = ring(rng, 12)
    np.savetxt(tmp_path / "points.txt", points)
    np.savetxt(tmp_path / "values.txt", rng.random(12))
    complexes = [
        bipers.rips(points, "gaussian", labels=("ρ", "r")).coarsen(20).build(1),
        bipers.graph([[0, 1]], [0, 1], [2]),
        bipers.simplicial([[7], [9], [7, 9]], [[0, 0], [1, 2], [3, 5]]),
        bipers.read(tmp_path / "points.txt", function_file=tmp_path / "values.txt"),
        bipers.read(io.StringIO(EDGE), degree_shift=1),
    ]
    pickled = pickle.dumps(complexes)
    for path in tmp_path.iterdir():
        path.unlink()
    for complex_, again in zip(complexes, pickle.loads(pickled), strict=True):
        assert repr(again) == repr(complex_)
        assert (again.vertices(1) == complex_.vertices(1)).all()
        d, same = bipers.diagram(complex_), copy.deepcopy(bipers.diagram(again))
        assert (same, same.axes, same.bounds, repr(same)) == (d, d.axes, d.bounds, repr(d))


def test_pickles_of_the_first_release_open():
    # Never write this file again: it stands for those that users have kept.
    d, window, complex_ = pickle.loads((Path(__file__).parent / "version-1.pickle").read_bytes())
    assert rows(d) == [[0, 0, 0, np.inf, np.inf, 1], [0, 1, 2, 3, 5, 1]]
    assert (d.field, d.degrees, d.axes[0].label) == (3, (0, 1), "ρ")
    assert window == bipers.Window((0, 0), (4, 6), normalize=True)
    assert bipers.diagram(complex_) == d


def test_a_pickle_of_a_later_release_is_refused():
    with pytest.raises(bipers.InputError, match="later release"):
        bipers.Diagram([], []).__setstate__({"version": 2})


def test_no_file_gets_a_format_that_its_name_denies(tmp_path):
    complex_ = bipers.cubical([[[0, 0]]])
    for thing, name in (bipers.diagram(complex_), "d.png"), (complex_, "c.json.gz"):
        with pytest.raises(bipers.ArgumentError, match="cannot be written as"):
            thing.save(tmp_path / name)
    assert not list(tmp_path.iterdir())
