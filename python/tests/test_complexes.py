import itertools
import pickle

import gudhi
import numpy as np
import pytest
import scipy.sparse
from scipy.spatial.distance import pdist, squareform
from shapes import flag_complex, ring, rows

import bipers

INF = np.inf


def test_the_fixed_names():
    d = bipers.diagram(bipers.simplicial([[0], [1], [1, 0]], [[0, 0], [1, 2], [3, 5]]), 0, field=2)
    assert d.births.tolist() == [[0, 0], [1, 2]]
    assert d.deaths.tolist() == [[INF, INF], [3, 5]]
    assert d.multiplicities.tolist() == [1, 1]
    assert (d.degrees, d.field, d.has_diagonal, len(d)) == ((0,), 2, False, 2)
    assert repr(d) == "<Diagram over GF(2) with intervals: 2 in degree 0>"
    with pytest.raises(ValueError, match="read-only"):
        d.births[0, 0] = 1


@pytest.mark.parametrize("method", ["vineyard", "definition"])
@pytest.mark.parametrize("field", [2, 3])
def test_all_methods_agree(rng, method, field):
    complex_ = bipers.simplicial(*flag_complex(rng, 5))
    sweep = bipers.diagram(complex_, field=field, diagonal=True)
    assert sweep == bipers.diagram(complex_, field=field, diagonal=True, method=method)
    assert sweep.has_diagonal


def test_rips_is_the_same_from_points_matrices_and_gudhi(rng):
    points, function = rng.integers(0, 20, (12, 2)), rng.random(12)
    condensed = pdist(points)
    tree = gudhi.RipsComplex(distance_matrix=squareform(condensed)).create_simplex_tree(2)
    expected = bipers.diagram(bipers.from_gudhi(tree, function), [0, 1])
    assert len(expected) > 12
    for complex_ in (
        bipers.rips(points, function=function),
        bipers.rips(distances=condensed, function=function),
        bipers.rips(distances=squareform(condensed), function=function, every_simplex=True),
    ):
        assert bipers.diagram(complex_) == expected


def test_delaunay_with_a_constant_function_is_the_alpha_complex(rng):
    points = ring(rng)
    tree = gudhi.AlphaComplex(points).create_simplex_tree()
    tree.persistence(min_persistence=1e-12)
    expected = np.sqrt(sorted(tree.persistence_intervals_in_dimension(1).tolist()))
    d = bipers.diagram(bipers.delaunay(points, function=np.zeros(len(points))), 1)
    np.testing.assert_allclose(d.slice(90, 0).to_array(), expected)


def test_a_complex_is_built_for_the_degrees_that_are_asked_for():
    octahedron = np.r_[np.eye(3), -np.eye(3)]
    complex_ = bipers.rips(octahedron, np.zeros(6), every_simplex=True)
    assert repr(complex_) == "<Complex: rips on 6 points, built on demand>"
    assert rows(bipers.diagram(complex_, 2)) == [[2, 0, np.sqrt(2), 0, 2, 1]]
    assert complex_.build(0).sizes == (6, 15)
    assert complex_.sizes == (6, 15, 20)
    with pytest.raises(bipers.ArgumentError, match="degree 2 was asked for"):
        bipers.diagram(complex_.build(1), 2)


def test_a_complex_keeps_no_view_of_its_input(rng):
    points = ring(rng)
    complex_, expected = bipers.degree_rips(points), bipers.degree_rips(points.copy())
    points[:] = 0
    assert bipers.diagram(complex_, 0) == bipers.diagram(expected, 0)


def test_a_graph_and_its_cliques():
    edges, values = [[0, 1], [1, 2], [0, 2]], ([0, 1, 2], [3, 4, 5])
    assert rows(bipers.diagram(bipers.graph(edges, *values), 1)) == [[1, 2, 5, INF, INF, 1]]
    assert len(bipers.diagram(bipers.graph(edges, *values, cliques=True), 1)) == 0
    assert bipers.graph(edges, None, values[1], vertices=5).sizes == (5, 3)


def test_a_descending_axis_is_stored_negated(rng):
    array = rng.random((4, 5, 2))
    d = bipers.diagram(bipers.cubical(array, descending=(False, True), labels=("a", "b")))
    assert d == bipers.diagram(bipers.cubical(array * [1, -1]))
    assert d.axes == (bipers.Axis("a", False), bipers.Axis("b", True))


def test_a_named_function_equals_its_values(rng):
    points = ring(rng)
    third = np.sort(squareform(pdist(points)), axis=1)[:, 3]
    values = bipers.function_values("knn:3", points)
    np.testing.assert_allclose(values, third)
    assert bipers.diagram(bipers.rips(points, "knn:3")) == bipers.diagram(
        bipers.rips(points, values)
    )


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array, scipy.sparse.coo_matrix])
def test_a_complex_is_made_again_from_its_arrays(rng, form):
    complex_ = bipers.degree_rips(ring(rng, 7), every_simplex=True).build(1)
    grades = [complex_.grades(dimension) for dimension in range(3)]
    assert grades[0].shape == (7, 7, 2)
    matrices = [scipy.sparse.coo_array(complex_.boundary(k)).toarray() for k in (1, 2)]
    again = bipers.chain_complex(grades, [form(matrix) for matrix in matrices])
    assert bipers.diagram(again, 1, 3) == bipers.diagram(complex_, 1, 3)
    simplices = itertools.chain(*map(complex_.vertices, range(3)))
    listed = bipers.simplicial(simplices, list(itertools.chain(*grades)))
    assert bipers.diagram(listed, 1, 3) == bipers.diagram(complex_, 1, 3)


def test_coefficients_count():
    plane = bipers.chain_complex([[[0, 0]], [[1, 1]], [[2, 2]]], [[[0]], [[2]]])
    assert rows(bipers.diagram(plane, 1, field=2)) == [[1, 1, 1, INF, INF, 1]]
    assert rows(bipers.diagram(plane, 1, field=3)) == [[1, 1, 1, 2, 2, 1]]


def test_missing_faces_are_refused_or_filled():
    with pytest.raises(bipers.InputError, match="fill_faces=True"):
        bipers.simplicial([[0, 1, 2]], [[1, 1]])
    assert bipers.simplicial([[0, 1, 2]], [[[1, 2], [2, 1]]], fill_faces=True).sizes == (3, 3, 1)


@pytest.mark.parametrize("dtype", ["u1", ">i2", "i8", "f2", ">f4", "f8", "g", "O"])
def test_any_real_dtype_and_layout(rng, dtype):
    array = rng.integers(0, 100, (5, 6, 2))
    expected, typed = bipers.diagram(bipers.cubical(array.tolist())), array.astype(dtype)
    strided = np.repeat(typed, 2, axis=1)[:, ::2]
    for layout in (typed, np.asfortranarray(typed), strided, typed[::-1].copy()[::-1]):
        assert bipers.diagram(bipers.cubical(layout)) == expected


def test_booleans_and_unaligned_arrays(rng):
    array = rng.integers(0, 2, (5, 6, 2)).astype(float)
    unaligned = np.frombuffer(b"\0" + array.tobytes(), offset=1).reshape(array.shape)
    for given in (array.astype(bool), unaligned):
        assert bipers.diagram(bipers.cubical(given)) == bipers.diagram(bipers.cubical(array))


def test_empty_inputs_have_empty_diagrams():
    for complex_ in (
        bipers.rips([], []),
        bipers.degree_rips(np.zeros((0, 3))),
        bipers.delaunay(np.zeros((0, 2)), "knn:3"),
        bipers.cubical(np.zeros((0, 4, 2))),
        bipers.simplicial([], []),
        bipers.chain_complex([], []),
    ):
        d = bipers.diagram(complex_)
        assert d.births.shape == d.deaths.shape == (0, 2)
        assert bipers.origins(complex_, d).cells.shape == (0, 4)


def test_origins_name_the_points_behind_each_coordinate(rng):
    points, function = ring(rng), rng.random(30)
    complex_ = bipers.rips(points, function)
    d = bipers.diagram(complex_, 1)
    origins, ends = bipers.origins(complex_, d), np.c_[d.births, d.deaths]
    assert len(d) > 0
    assert (function[origins.vertices[:, ::2, 0]] == ends[:, ::2]).all()
    edges = points[origins.vertices[:, 1::2]]
    lengths = np.linalg.norm(edges[:, :, 0] - edges[:, :, 1], axis=-1)
    np.testing.assert_allclose(lengths, ends[:, 1::2])
    assert (complex_.build(1).grades(1)[origins.cells[:, 1], 0, 1] == d.births[:, 1]).all()
    with pytest.raises(bipers.ArgumentError, match="not the diagram of this complex"):
        bipers.origins(bipers.rips(points, function + 1), d)


@pytest.mark.parametrize("field", [2, 5])
def test_a_presentation_has_the_same_diagram_and_hilbert_function(rng, tmp_path, field):
    complex_ = bipers.delaunay(ring(rng, 60), "dtm:5")
    d, module = bipers.diagram(complex_, 1, field), bipers.presentation(complex_, 1, field)
    assert bipers.diagram(pickle.loads(pickle.dumps(module)).complex) == d
    assert module.complex.sizes == (len(module.betti[0]), len(module.betti[1]))
    assert len(module.betti[2]) > 0
    for at in d.births:
        below = [(grades <= at).all(axis=1).sum() for grades in module.betti]
        assert below[0] - below[1] + below[2] == d.rank(at, at)
    module.complex.save(tmp_path / "module.scc")
    assert bipers.diagram(bipers.read(tmp_path / "module.scc", degree_shift=1), 1, field) == d
    with pytest.raises(bipers.ArgumentError, match=rf"over GF\({field}\)"):
        bipers.diagram(module.complex, field=3)


def test_the_longest_feature_of_a_ring_goes_round_it(rng):
    points = ring(rng, 60, 0.05)
    complex_ = bipers.rips(points, np.zeros(60))
    d = bipers.diagram(complex_, field=3)
    [index] = d.longest(1, degree=1)
    [feature] = bipers.features(complex_, d, [index])
    assert feature.curve.tolist() == [d.births[index].tolist()]
    boundary = scipy.sparse.coo_array(complex_.boundary(1)).toarray()
    assert not (boundary[:, feature.cells] @ feature.coefficients % 3).any()
    tails, heads = (points @ [1, 1j])[feature.vertices.T]
    turns = np.angle(heads / tails) @ np.where(feature.coefficients == 1, 1, -1) / (2 * np.pi)
    assert abs(turns) == pytest.approx(1)
    finite = np.isfinite(d.deaths[:, 0])
    assert len(bipers.features(complex_, d, finite)) == finite.sum()
    with pytest.raises(bipers.ArgumentError, match="never dies"):
        bipers.features(complex_, d, ~finite)


class Slicer:
    """What `from_multipers` reads of a multipers Slicer; bench/hooks.py checks real ones."""

    num_parameters, is_squeezed = 2, False

    def get_dimensions(self):
        return np.array([0, 0, 1], np.int32)

    def get_boundaries(self):
        return [np.array(faces, np.uint32) for faces in ([], [], [0, 1])]

    def get_filtrations(self):
        return [np.array(grades) for grades in ([[0, 0]], [[1, 2]], [[3, 5], [5, 3]])]


def test_a_slicer_with_several_grades_to_a_cell():
    assert rows(bipers.diagram(bipers.from_multipers(Slicer()), 0)) == [
        [0, 0, 0, INF, INF, 1],
        [0, 1, 2, 3, 5, 1],
        [0, 1, 2, 5, 3, 1],
        [0, 1, 2, 5, 5, -1],
    ]


def test_a_squeezed_slicer_has_the_values_of_its_grid():
    slicer = Slicer()
    slicer.is_squeezed, slicer.filtration_grid = True, (np.arange(6) / 2, np.arange(6) - 5.0)
    assert rows(bipers.diagram(bipers.from_multipers(slicer), 0))[1] == [0, 0.5, -3, 1.5, 0, 1]


@pytest.mark.parametrize(("count", "dimension"), [(6000, 2), (10_000, 3)])
def test_many_points_have_the_diagram_of_their_cells_without_them(rng, count, dimension):
    complex_ = bipers.delaunay(rng.random((count, dimension)), rng.integers(500, size=count))
    direct = bipers.diagram(complex_)
    assert complex_._latest is None
    built = bipers.diagram(complex_.build())
    assert pickle.dumps(direct) == pickle.dumps(built)
    listed = pickle.loads(pickle.dumps(built))
    assert len(listed) > count
    for name in "births", "deaths", "multiplicities":
        assert np.array_equal(getattr(direct, name), getattr(listed, name))
