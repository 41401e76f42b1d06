"""Frames of pandas, polars and pyarrow, and networkx's views, mean what they mean there."""

import networkx as nx
import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest
import sklearn
from scipy import sparse
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.utils.validation import check_is_fitted

import bipers
from bipers.sklearn import (
    DiagramDistance,
    DiagramTransformer,
    ImageVectorizer,
    LandscapeVectorizer,
    PersistenceVectorizer,
    SlicedWassersteinKernel,
)

CLOUDS = list(np.random.default_rng(0).random((4, 20, 2)))
each_frame = pytest.mark.parametrize("frame", [pd.DataFrame, polars.DataFrame, pyarrow.table])


def edges_of(graph):
    return np.c_[graph.vertices(1), graph.grades(1)[:, 0, 1]].tolist()


@each_frame
def test_a_frame_of_edges_goes_by_its_rows_and_its_header(frame):
    ends, lengths = {"a": [0, 1, 2], "b": [1, 2, 3]}, [5, 7, 9]
    expected = [[0, 1, 5], [1, 2, 7], [2, 3, 9]]
    for columns in ends | {"w": lengths}, {"w": lengths, "To": ends["b"], "From": ends["a"]}:
        assert edges_of(bipers.graph(frame(columns))) == expected
    values = frame({"w": lengths})["w"]
    assert edges_of(bipers.graph(frame(ends), edge_values=values)) == expected


@each_frame
def test_frames_of_points_faces_and_samples(frame):
    table = frame({"x": [0.0, 1.0, 4.0], "y": [0.0, 2.0, 1.0]})
    expected = bipers.diagram(bipers.rips([[0, 0], [1, 2], [4, 1]], [0, 2, 1]))
    for values in table["y"], pd.Series([0, 2, 1]):
        assert bipers.diagram(bipers.rips(table, values)) == expected
    faces = frame({"a": [0, 1], "b": [1, 2], "c": [2, 3]})
    assert bipers.mesh(faces, np.zeros((4, 2))).sizes == (4, 5, 2)
    column = frame({"cloud": [cloud.tolist() for cloud in CLOUDS]})
    diagrams = DiagramTransformer("core").transform
    assert diagrams(column) == diagrams(column["cloud"]) == diagrams(CLOUDS)


def test_the_index_of_edge_values_tells_rows_or_edges():
    table = pd.DataFrame({"a": [0, 1, 2], "b": [1, 2, 3], "length": [9.0, 2.0, 3.0]})[1:]
    for values in table.length, table.set_index(["a", "b"]).length[::-1]:
        graph = bipers.graph(table[["a", "b"]], edge_values=values)
        assert edges_of(graph) == [[1, 2, 2], [2, 3, 3]]
    with pytest.raises(bipers.InputError, match="`edge_values` is in another order"):
        bipers.graph(table[["a", "b"]], edge_values=table.length[::-1])


def test_networkx_has_keys_and_any_nodes():
    graph = nx.MultiGraph()
    graph.add_edge(0, 1, key=7, weight=3)
    views = graph.edges, graph.edges(keys=True), graph.edges(keys=True, data="weight")
    assert [edges_of(bipers.graph(it))[0][2] for it in views] == [0, 0, 3]
    assert edges_of(bipers.graph(graph.edges(data="weight"))) == [[0, 1, 3]]
    for nodes in [-1, 0, 1], [0.5, 1, 2], [2**70, 0, 1]:
        assert bipers.graph(nx.path_graph(nodes)).sizes == (3, 2)


def test_sparse_entries_in_one_place_add_up():
    matrix = sparse.coo_array(([1.5, 1.5, 4.0], ([0, 0, 1], [1, 1, 2])), shape=(3, 3))
    assert bipers.function_values("knn:1", distances=matrix).tolist() == [3, 3, 4]
    assert matrix.nnz == 3


@pytest.mark.parametrize("last", [ImageVectorizer(resolution=3), PersistenceVectorizer()])
def test_features_stay_with_their_rows(last):
    table = pd.DataFrame({"cloud": pd.Series(CLOUDS), "age": np.arange(4.0)}).iloc[[2, 0, 3, 1]]
    shape = make_pipeline(DiagramTransformer("core"), last)
    model = ColumnTransformer([("shape", shape, ["cloud"]), ("age", "passthrough", ["age"])])
    expected = model.fit_transform(table)
    framed = clone(model).set_output(transform="pandas")
    with sklearn.config_context(transform_output="pandas"):
        results = [
            model.fit_transform(table),
            shape.fit_transform(table.cloud).assign(age=table.age),
        ]
    for result in *results, framed.fit_transform(table), framed.transform(table):
        assert list(result.index) == [2, 0, 3, 1]
        assert np.array_equal(result.to_numpy(float), expected)


@pytest.mark.parametrize(
    "model",
    [
        LandscapeVectorizer(levels=-1),
        ImageVectorizer(bandwidth=-1),
        DiagramDistance("none"),
        SlicedWassersteinKernel(directions=0),
        PersistenceVectorizer(resolution=0),
    ],
)
def test_a_failed_fit_leaves_the_model_unfitted(model):
    with pytest.raises(ValueError):
        model.fit(DiagramTransformer("core").transform(CLOUDS))
    with pytest.raises(NotFittedError):
        check_is_fitted(model)


def test_a_column_of_text_is_named():
    frame = pd.DataFrame({"x": [0.0, 1.0], "sample": ["a", "b"], "y": [1.0, 2.0]})
    with pytest.raises(TypeError, match="in column 'sample'"):
        bipers.summary(frame)
