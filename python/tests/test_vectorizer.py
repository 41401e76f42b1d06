"""`PersistenceVectorizer`, and its like on the command line."""

import io
import os
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import joblib
import networkx as nx
import numpy as np
import pandas
import pytest
from scipy.linalg import expm
from scipy.ndimage import gaussian_filter, uniform_filter
from scipy.spatial.distance import cdist
from shapes import random_diagram, ring
from sklearn.exceptions import NotFittedError
from sklearn.svm import SVC

import bipers
from bipers.sklearn import (
    DiagramDistance,
    DiagramTransformer,
    ImageVectorizer,
    LandscapeVectorizer,
    PersistenceVectorizer,
    SlicedWassersteinKernel,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def cloud(rng, hollow, least=40):
    points = ring(rng, rng.integers(least, least + 10), 0.05)
    return points if hollow else points * np.sqrt(rng.random((len(points), 1)))


def picture(rng, hollow):
    radii = np.hypot(*np.mgrid[-6:7, -7:8]) - 4
    return np.abs(radii if hollow else radii.clip(0)) + rng.normal(0, 0.1, radii.shape)


def lifted(points, dimension):
    return np.c_[points, np.zeros((len(points), dimension - 2))]


SAMPLES = {
    "plane": ("clouds", cloud),
    "lists": ("clouds", lambda *it: cloud(*it).tolist()),
    "frames": ("clouds", lambda *it: pandas.DataFrame(cloud(*it))),
    "line": ("clouds", lambda *it: np.linalg.norm(cloud(*it), axis=1)[:, None]),
    "space": ("clouds", lambda *it: lifted(cloud(*it), 3)),
    "seven coordinates": ("clouds", lambda *it: lifted(cloud(*it), 7)),
    "distances": ("distances", lambda *it: cdist(*[cloud(*it)] * 2)),
    "grey": ("images", picture),
    "bytes": ("images", lambda *it: (20 * picture(*it) + 50).astype(np.uint8)),
    "two channels": ("images", lambda *it: np.dstack([picture(*it), picture(*it)])),
    "colour": ("images", lambda *it: np.dstack([picture(*it)] * 3)),
    "volume": ("images", lambda *it: np.stack([picture(*it)] * 2)),
    "graphs": ("graphs", lambda *it: nx.Graph(cdist(*[cloud(*it)] * 2) < 0.7)),
    "complexes": ("diagrams", lambda *it: bipers.delaunay(cloud(*it), "dtm:3")),
    "diagrams": ("diagrams", lambda *it: bipers.diagram(bipers.core(cloud(*it)))),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_the_defaults_tell_hollow_from_solid(rng, name):
    (kind, make), labels = SAMPLES[name], np.arange(10) % 2
    train, test = ([make(rng, label) for label in labels] for _ in range(2))
    vectorizer = PersistenceVectorizer()
    model = SVC(C=100).fit(vectorizer.fit_transform(train), labels)
    assert vectorizer.kind_ == kind
    assert model.score(pickle.loads(pickle.dumps(vectorizer)).transform(test), labels) >= 0.9


def test_all_is_learned_in_fit_and_in_any_unit(rng):
    clouds = [cloud(rng, it % 2) for it in range(4)]
    with pytest.raises(NotFittedError):
        PersistenceVectorizer().transform(clouds)
    vectorizer = PersistenceVectorizer().fit(clouds)
    odd = [100 * clouds[0], np.zeros((0, 2)), np.zeros((1, 2)), np.zeros((30, 2))]
    rows = vectorizer.set_params(resolution=3).transform(clouds + odd)
    assert np.isfinite(rows).all()
    assert (rows[:4] == PersistenceVectorizer().fit_transform(clouds)).all()
    assert (rows[:4] == PersistenceVectorizer().fit_transform(vectorizer.diagrams(clouds))).all()
    assert vectorizer.transform([]).shape == (0, rows.shape[1])
    moved = [1000 * it[::-1, ::-1] + 5 for it in clouds]
    np.testing.assert_allclose(PersistenceVectorizer().fit_transform(moved), rows[:4], atol=1e-6)


def test_fit_meets_every_class_of_a_long_list():
    diagrams = [bipers.Diagram([[0, 0]], [[0, 1 + 9 * (it % 2)]]) for it in range(256)]
    vectorizer = PersistenceVectorizer(resolution=2).fit(diagrams)
    assert vectorizer.places_[-1].tolist() == [[0, 0], [0, 10 * 0.75**2]]


def test_the_column_that_tells_a_ring_lies_on_its_bar(rng):
    # Rings of fewer points may have a wide gap, and close late.
    clouds = [cloud(rng, it % 2, least=100) for it in range(10)]
    vectorizer = PersistenceVectorizer(degree=1)
    rows = vectorizer.fit_transform(clouds)
    best = (rows[1::2].min(axis=0) - rows[::2].max(axis=0)).argmax()
    middle = vectorizer.places_[best].mean(axis=0)
    assert [it.rank(middle, middle) for it in vectorizer.diagrams(clouds)] == [0, 1] * 5
    names = vectorizer.get_feature_names_out()
    assert len(set(names)) == len(vectorizer.degrees_) == rows.shape[1]
    assert names[best].startswith("h1_slice")


def test_a_grey_image_is_filtered_by_contrast_and_value(rng):
    image = picture(rng, True)
    means = uniform_filter(image, 5, mode="constant") / uniform_filter(image**0, 5, mode="constant")
    expected = bipers.diagram(bipers.cubical(np.dstack([image - means, image])))
    [found] = PersistenceVectorizer().fit([image]).diagrams([image])
    np.testing.assert_allclose(found.births, expected.births, atol=1e-12)


def test_metrics_and_masks_are_passed_on(rng):
    points = rng.integers(0, 50, (20, 2))
    rows = PersistenceVectorizer(metric="manhattan").fit_transform([points])
    matrix = cdist(points, points, "cityblock")
    assert (rows == PersistenceVectorizer(metric="precomputed").fit_transform([matrix])).all()
    masked = np.ma.masked_greater(picture(rng, True), 3)
    [left, right] = (
        PersistenceVectorizer().fit_transform([it]) for it in (masked, masked.filled(np.inf))
    )
    assert (left == right).all()


def test_a_doubtful_kind_is_said_and_can_be_settled(rng):
    strips = [gaussian_filter(rng.random((60, 6)), 2) for _ in range(2)]
    for samples, guess in [(strips, "clouds"), (rng.random((2, 9, 9)), "images")]:
        with pytest.warns(UserWarning, match=f"taken for {guess}.*`kind="):
            assert PersistenceVectorizer().fit(samples).kind_ == guess
        for kind in ("clouds", "images"):
            assert PersistenceVectorizer(kind).fit(samples).kind_ == kind
    assert set(PersistenceVectorizer("images").fit(rng.random((3, 20))).degrees_) == {0}


def waves(rng, count=12):
    """Series of 60 times with 2 or 5 periods, whose values are spread alike."""
    periods = np.resize([2, 5], (count, 1))
    phases = periods * np.linspace(0, 2 * np.pi, 60) + rng.uniform(0, 7, (count, 1))
    return np.sin(phases) + rng.normal(0, 0.02, phases.shape)


def test_series_are_told_by_their_order_in_any_form(rng):
    train, test, labels = waves(rng), waves(rng), np.arange(12) % 2
    vectorizer = PersistenceVectorizer("series")
    rows = vectorizer.fit_transform(train)
    copy = pickle.loads(pickle.dumps(vectorizer))
    assert SVC(C=100).fit(rows, labels).score(copy.transform(test), labels) == 1
    for form in train[..., None], train.tolist(), pandas.DataFrame(train):
        assert (PersistenceVectorizer("series").fit_transform(form) == rows).all()
        assert (vectorizer.transform(form) == rows).all()
    assert not np.allclose(vectorizer.transform(rng.permuted(train, axis=1)), rows)
    assert np.isfinite(vectorizer.transform([train[0, :9], train[0, :1], np.ones(5)])).all()


def test_each_channel_gives_its_troughs_and_its_peaks(rng):
    series = np.ma.masked_greater(np.dstack([waves(rng, 4), 50 * waves(rng, 4) ** 2]), 48)
    vectorizer = PersistenceVectorizer("series")
    rows, names = vectorizer.fit_transform(series), vectorizer.get_feature_names_out()
    assert len(set(names)) == len(vectorizer.places_) == rows.shape[1]
    for part, start in enumerate(["0_troughs", "0_peaks", "1_troughs", "1_peaks"]):
        signals, own = series[..., part // 2] * (-1) ** part, vectorizer.parts_ == part
        alone = PersistenceVectorizer("images")
        assert (alone.fit_transform(signals) == rows[:, own]).all()
        assert alone.diagrams(signals) == vectorizer.diagrams(series, part)
        assert all(name.startswith(f"channel{start}_h0") for name in names[own])


def test_series_are_not_taken_for_clouds_in_silence(rng):
    ragged = [it[: 50 + at, None] for at, it in enumerate(waves(rng, 4))]
    for samples in ragged, rng.random((4, 30, 1)):
        with pytest.warns(UserWarning, match='`kind="series"`'):
            PersistenceVectorizer().fit(samples)
        PersistenceVectorizer("clouds").fit(samples)
    with pytest.warns(UserWarning, match="transposed"):
        PersistenceVectorizer("series").fit(rng.random((2, 3, 5)))


def test_a_graph_is_filtered_by_degree_and_heat(rng):
    graph = nx.gnm_random_graph(21, 30, seed=1)
    graph.add_node(21)
    heat = expm(-10 * nx.normalized_laplacian_matrix(graph).toarray()).diagonal().round(9)
    expected = bipers.diagram(bipers.graph(graph, np.c_[[it for _, it in graph.degree], heat]))
    vectorizer = PersistenceVectorizer().fit([graph])
    [found] = vectorizer.diagrams([graph])
    assert len(found.births) > 10 and np.array_equal(found.multiplicities, expected.multiplicities)
    np.testing.assert_allclose(found.births, expected.births, atol=2e-9)
    np.testing.assert_allclose(found.deaths, expected.deaths, atol=2e-9)

    order, matrix = rng.permutation(22), nx.to_numpy_array(graph)
    tangled = nx.MultiDiGraph(nx.relabel_nodes(graph, lambda it: f"node {it}"))
    tangled.add_edge("node 0", "node 0", weight=7)
    forms = [tangled, matrix[order][:, order], nx.adjacency_matrix(graph)]
    assert (vectorizer.transform(forms) == vectorizer.transform([graph])).all()
    assert np.isfinite(vectorizer.transform([nx.Graph(), nx.empty_graph(3)])).all()


def test_a_vectorizer_of_the_first_release_gives_the_same_rows():
    fixture = Path(__file__).with_name("vectorizers-1.pickle").read_bytes()
    for vectorizer, samples, rows, names in pickle.loads(fixture):
        np.testing.assert_allclose(vectorizer.transform(samples), rows, atol=1e-12)
        assert list(vectorizer.get_feature_names_out()) == names
        assert vectorizer.parts_.tolist() == [0] * len(names)


def test_bad_input_names_its_cause(rng):
    series, path = PersistenceVectorizer("series"), nx.path_graph(3)
    points = cloud(rng, True)
    fitted = PersistenceVectorizer().fit([points])
    for call, samples, cause in [
        (PersistenceVectorizer().fit, points, r"give `\[X\]`"),
        (PersistenceVectorizer().fit, [], "no samples"),
        (PersistenceVectorizer(degree=1).fit, [points[:2]], "no sample has a bar"),
        (PersistenceVectorizer(max_scale=1).fit, [picture(rng, True)], "not to images"),
        (PersistenceVectorizer("diagrams").fit, [points], "sample 0: .* Diagram"),
        (PersistenceVectorizer().fit, [points, [[0, 1], [2]]], "sample 1: the rows"),
        (PersistenceVectorizer().fit, waves(rng), 'kind="series"'),
        (series.fit, waves(rng)[:, None], "only one row.*transposed"),
        (series.fit, [points, points[:, 0]], "differ in their columns"),
        (series.fit, [[1, 2, np.nan]], "sample 0: .*time 2"),
        (series.fit, [path], 'sample 0: .*kind="graphs"'),
        (PersistenceVectorizer().fit, path, r"one graph.*give `\[X\]`"),
        (PersistenceVectorizer().fit, [path, points], "sample 1: .*square"),
        (PersistenceVectorizer(max_scale=1).fit, [path], "not to graphs"),
        (DiagramTransformer().transform, [path], "`bipers.graph`"),
        (fitted.transform, [points, points * np.nan], "sample 1: point 0"),
        (fitted.transform, [lifted(points, 5)], "unlike those of the clouds"),
    ]:
        with pytest.raises((ValueError, TypeError), match=cause):
            call(samples)


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_jobs_change_nothing(rng, backend):
    clouds = [cloud(rng, it % 2) for it in range(5)]
    with joblib.parallel_config(backend):
        rows = PersistenceVectorizer(n_jobs=2).fit(clouds).transform(clouds)
    for threads in (1, 3):
        with bipers.limits(threads=threads):
            assert (rows == PersistenceVectorizer().fit_transform(clouds)).all()


@pytest.fixture
def opposed(rng):
    points, values = ring(rng, 12), rng.random(12)
    return [bipers.diagram(bipers.rips(points, values, descending=it), 0) for it in (False, True)]


def test_functions_warn_of_opposed_axes(opposed):
    for function in (bipers.landscape, bipers.image, bipers.distance_matrix):
        with pytest.warns(UserWarning, match="x descends in some") as caught:
            function(opposed)
        assert caught[0].filename == __file__
        function([opposed[1], bipers.Diagram([[0, 0]], [[1, 1]])])
    with pytest.warns(UserWarning, match="x descends in some"):
        bipers.distance(*opposed)


@pytest.mark.parametrize(
    "kind",
    [
        PersistenceVectorizer,
        LandscapeVectorizer,
        ImageVectorizer,
        DiagramDistance,
        SlicedWassersteinKernel,
    ],
)
def test_transformers_warn_of_opposed_axes_once(opposed, kind):
    fitted = pickle.loads(pickle.dumps(kind().fit(opposed[:1])))
    fitted.transform(opposed[:1])
    for call, diagrams in [(kind().fit, opposed), (fitted.transform, opposed[1:])]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default")
            call(diagrams)
        assert ["different directions" in str(it.message) for it in caught] == [True]


def test_commands_warn_of_opposed_axes(opposed, tmp_path):
    for name, diagram in zip("ab", opposed, strict=True):
        diagram.save(tmp_path / f"{name}.json")
    for line in (
        "vectors .",
        "vectors a.json --fit b.json",
        "distances a.json --to b.json",
        "vectors b.json",
    ):
        command = [Path(os.environ["BIPERS"]).resolve(), *line.split()]
        ended = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True)
        assert ("x descends in some" in ended.stderr) == (line != "vectors b.json")


def test_the_command_line_learns_the_same_slices(rng, tmp_path, cli):
    def table(*arguments):
        text = io.StringIO(cli("vectors", *arguments))
        return pandas.read_csv(text, index_col=0, dtype=str).map(float)

    train, new = [random_diagram(rng, n=9) for _ in range(3)], random_diagram(rng, n=9)
    (tmp_path / "train").mkdir()
    for index, diagram in enumerate(train):
        diagram.save(tmp_path / "train" / f"{index}.json")
    new.save(tmp_path / "new.json")
    inputs, vectorizer = (
        [tmp_path / "new.json", "--fit", tmp_path / "train"],
        PersistenceVectorizer(),
    )
    rows, places = (table(*inputs, "--kind=slices", *more) for more in ([], ["--places"]))
    assert (rows.to_numpy() == vectorizer.fit(train).transform([new])).all()
    assert (places.to_numpy() == vectorizer.places_.reshape(-1, 4)).all()
    assert list(places.index) == list(rows.columns)
    assert (
        table(*inputs).to_numpy() == bipers.landscape(new, bipers.Window.around(train)).ravel()
    ).all()

    bipers.Diagram([[1, 2]], [[3, 3]]).save(tmp_path / "hook.json")
    regions = table(tmp_path / "hook.json", "--kind=regions", "--count=2", "--window=0,0,4,4")
    assert list(regions.columns[:4]) == ["prominence_0", "birth_x_0", "birth_y_0", "prominence_1"]
    assert regions.to_numpy().tolist() == [[0.5, 0.25, 0.5, 0, 0, 0]]
    for flags in (
        "--places",
        "--count=2",
        "--kind=slices --trim=0.1",
        "--kind=regions --resolution=3",
    ):
        with pytest.raises(subprocess.CalledProcessError, match="status 2"):
            cli("vectors", tmp_path / "hook.json", *flags.split())


def test_the_example_on_cells_goes_from_files_to_a_score_and_a_picture(rng, tmp_path):
    for index in range(8):
        points = cloud(rng, index % 2)
        file = tmp_path / f"Tumour{('CD8', 'CD68')[index % 2]}Sample{index}.txt"
        np.savetxt(file, lifted(points, 3), header="points\n2\n1\ndensity", comments="")
    script = Path(__file__).parents[2] / "examples/immune_cells.py"
    command = [sys.executable, script, tmp_path, tmp_path / "cells.png", "--folds=2"]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    assert printed.startswith("bipers: 100.0%")
    assert (tmp_path / "cells.png").read_bytes().startswith(b"\x89PNG")
