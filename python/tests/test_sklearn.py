import os
import pickle

import joblib
import numpy as np
import pytest
from distributed import Client, LocalCluster
from scipy.spatial.distance import cdist
from shapes import random_diagram, ring
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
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

KINDS = [LandscapeVectorizer, ImageVectorizer, DiagramDistance, SlicedWassersteinKernel]


def rings_and_squares(rng, n):
    shapes = [ring(rng, 40 + i, 0.05) if i % 2 else rng.uniform(-1, 1, (40, 2)) for i in range(n)]
    return shapes, np.arange(n) % 2


@pytest.mark.parametrize(
    ("steps", "grid"),
    [
        ([LandscapeVectorizer(resolution=8), SVC()], {"landscapevectorizer__levels": [1, 2]}),
        ([ImageVectorizer(power=1), SVC()], {"imagevectorizer__bandwidth": [0.1, 0.2]}),
        ([SlicedWassersteinKernel(), SVC(kernel="precomputed")], {"svc__C": [1, 10]}),
        (
            [DiagramDistance("matching"), KNeighborsClassifier(1, metric="precomputed")],
            {"diagramtransformer__function": ["knn:3", "dtm:5"]},
        ),
    ],
)
def test_pipelines_are_tuned_and_tell_rings_from_squares(rng, steps, grid):
    pipeline = make_pipeline(DiagramTransformer("delaunay", "dtm:5", degree=1), *steps)
    search = GridSearchCV(pipeline, grid, cv=2, error_score="raise")
    model = pickle.loads(pickle.dumps(search.fit(*rings_and_squares(rng, 16))))
    assert model.score(*rings_and_squares(rng, 10)) >= 0.9


@pytest.mark.parametrize("kind", KINDS)
def test_ranges_are_learned_in_fit_alone(rng, kind):
    train = [random_diagram(rng, [0, 1]) for _ in range(4)]
    far = bipers.Diagram([[50, 50]], [[90, 90]])
    with pytest.raises(NotFittedError):
        kind().transform(train)
    fitted = kind(trim=0.01).fit(train)
    assert fitted.windows_[1] == bipers.Window.around(train, degree=1, trim=0.01, normalize=True)
    alone = fitted.transform(train)
    np.testing.assert_allclose(fitted.transform([*train, far])[:4], alone, atol=1e-12)
    assert (clone(fitted).fit_transform(train) == alone).all()
    assert len(fitted.get_feature_names_out()) == alone.shape[1]


def test_vectors_are_those_of_the_functions_degree_after_degree(rng):
    diagrams, window = [random_diagram(rng, [0, 1])], bipers.Window((0, 0), (3, 3))
    expected = [bipers.image(diagrams[0], window, degree=degree) for degree in (0, 1)]
    assert (ImageVectorizer(window=window).fit_transform(diagrams)[0] == np.ravel(expected)).all()


def test_every_kind_of_sample(rng):
    points, values, pixels = rng.integers(0, 9, (9, 2)), rng.random(9), rng.random((4, 4, 2))
    rips = bipers.rips(points, values)
    for transformer, sample, complex_ in [
        (DiagramTransformer("rips", "last"), np.c_[points, values], rips),
        (
            DiagramTransformer("rips", lambda _: values, precomputed=True),
            cdist(points, points),
            rips,
        ),
        (DiagramTransformer(), rips, rips),
        (DiagramTransformer("degree-rips"), points, bipers.degree_rips(points)),
        (DiagramTransformer("core", vertex_degrees=[0, 2]), points, bipers.core(points, [0, 2])),
        (
            DiagramTransformer("degree-rips", metric="manhattan"),
            points,
            bipers.degree_rips(distances=cdist(points, points, "cityblock")),
        ),
        (DiagramTransformer("cubical"), pixels, bipers.cubical(pixels)),
    ]:
        assert transformer.transform([sample]) == [bipers.diagram(complex_)]


def test_a_bad_sample_is_named(rng):
    with pytest.raises(bipers.InputError, match="sample 1: point 0"):
        DiagramTransformer("rips", "knn:1", n_jobs=2).transform([ring(rng), [[np.nan, 0]]])


def spy(folder):
    """A function on points that records the process and the threads that it runs with."""

    def function(points):
        (folder / f"{os.getpid()} {bipers._limits.current()[0]}").touch()
        return bipers.function_values("dtm:5", points)

    return function


def seen(folder):
    return {tuple(map(int, path.name.split())) for path in folder.iterdir()}


@pytest.mark.parametrize("backend", ["loky", "threading"])
@pytest.mark.parametrize("kind", [ImageVectorizer, SlicedWassersteinKernel])
def test_jobs_take_one_thread_each_and_change_nothing(rng, tmp_path, backend, kind):
    clouds, _ = rings_and_squares(rng, 6)
    expected = make_pipeline(DiagramTransformer("delaunay", "dtm:5"), kind()).fit_transform(clouds)
    pipeline = make_pipeline(DiagramTransformer("delaunay", spy(tmp_path)), kind())
    with joblib.parallel_config(backend, n_jobs=2), bipers.limits(threads=3):
        np.testing.assert_allclose(pipeline.fit_transform(clouds), expected, atol=1e-12)
    assert {threads for _, threads in seen(tmp_path)} == {1}


def test_a_pipeline_runs_on_a_dask_cluster(rng, tmp_path):
    clouds, labels = rings_and_squares(rng, 24)
    local = make_pipeline(DiagramTransformer("delaunay", "dtm:5"), ImageVectorizer(power=1), SVC())
    spread = clone(local).set_params(
        diagramtransformer__function=spy(tmp_path),
        diagramtransformer__n_jobs=-1,
        imagevectorizer__n_jobs=-1,
    )
    grid = {"imagevectorizer__bandwidth": [0.05, 0.2]}
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
        joblib.parallel_config("dask"),
    ):
        workers = set(client.run(os.getpid).values())
        decisions = spread.fit(clouds, labels).decision_function(clouds)
        assert seen(tmp_path) == {(pid, 1) for pid in workers}
        search = GridSearchCV(local, grid, cv=2, n_jobs=-1, error_score="raise").fit(clouds, labels)
        rows = PersistenceVectorizer(n_jobs=-1).fit(clouds[:6]).transform(clouds[:6])
    assert (rows == PersistenceVectorizer().fit_transform(clouds[:6])).all()
    assert len(workers - {os.getpid()}) == 2
    assert (decisions == local.fit(clouds, labels).decision_function(clouds)).all()
    expected = GridSearchCV(local, grid, cv=2).fit(clouds, labels)
    assert (search.cv_results_["mean_test_score"] == expected.cv_results_["mean_test_score"]).all()
