import gudhi
import numpy as np
import pytest
from shapes import flag_complex, random_diagram, ring

import bipers


def test_a_slice_is_gudhis_barcode_along_the_line(rng):
    simplices, grades = flag_complex(rng)
    tree = gudhi.SimplexTree()
    for simplex, (x, y) in zip(simplices, grades, strict=True):
        tree.insert(simplex, max(x, y) * np.sqrt(2))
    tree.persistence()
    d = bipers.diagram(bipers.simplicial(simplices, grades))
    for degree in (0, 1):
        expected = sorted(tree.persistence_intervals_in_dimension(degree).tolist())
        line, path = d.slice(45, 0, degree=degree), d.slice_path([[0, 0], [9, 9]], degree=degree)
        np.testing.assert_allclose(line.to_array(), expected)
        np.testing.assert_allclose(path.to_array(), expected)
        np.testing.assert_allclose(line.segments[:, :, 0] * np.sqrt(2), expected)
        assert len(d.slices([[10, 0], [45, 0]], degree=degree)[1]) == len(expected)


def test_ranks_rectangles_and_the_hilbert_function_agree(rng):
    d, xs, ys = random_diagram(rng), np.linspace(0, 3, 7), np.linspace(0, 3, 5)
    rectangles, (points, weights) = d.rectangles(), d.hilbert_measure()
    hilbert = d.hilbert_function(xs, ys)
    assert hilbert.max() > 1
    for (i, j), dimension in np.ndenumerate(hilbert):
        a, b = (xs[i], ys[j]), (xs[i] + 0.3, ys[j] + 0.1)
        assert dimension == d.rank(a, a) == weights[(points <= a).all(axis=1)].sum()
        inside = (rectangles.births <= a).all(axis=1) & (rectangles.deaths > b).all(axis=1)
        assert d.rank(a, b) == rectangles.multiplicities[inside].sum()


def test_the_birth_death_function_needs_the_diagonal():
    edge = bipers.simplicial([[0], [1], [0, 1]], [[0, 0], [1, 1], [1, 1]])
    assert bipers.diagram(edge, 0, diagonal=True).birth_death((1, 1), (2, 2)) == 1
    with pytest.raises(bipers.ArgumentError, match="`diagonal=True`"):
        bipers.diagram(edge, 0).birth_death((1, 1), (2, 2))


@pytest.mark.parametrize("rule", [{"bins": 6}, {"bins": (0, 4)}, {"grid": ([0.5, 1], [0.4, 1, 3])}])
def test_coarsening_before_or_after(rng, rule):
    complex_ = bipers.rips(ring(rng), rng.random(30))
    exact = bipers.diagram(complex_)
    assert bipers.diagram(complex_.coarsen(**rule)) == exact.coarsen(**rule) != exact
    assert bipers.diagram(complex_.build().coarsen(**rule)) == exact.coarsen(**rule)


def test_a_degree_must_be_chosen_from_several(rng):
    d = random_diagram(rng, [0, 1])
    with pytest.raises(bipers.ArgumentError, match="give `degree`"):
        d.slice(45, 0)
    with pytest.raises(bipers.ArgumentError, match="degree 2 was asked for"):
        d.slice(45, 0, degree=2)
    assert len(bipers.diagram(d, 1)) == np.sum(d.interval_degrees == 1) > 0


def test_multipers_form_and_data_frame():
    d = bipers.Diagram([[1, 2], [0, 0], [4, 4]], [[3, 5], [np.inf] * 2, [4, 4]], [2, 1, 1])
    [(points, weights)] = d.to_multipers()
    assert (points.tolist(), weights.tolist()) == ([[0, 0, np.inf, np.inf], [1, 2, 3, 5]], [1, 2])
    assert d.to_multipers("hilbert")[0].weights.tolist() == [1, 2, -2]
    assert d.to_multipers("rectangle")[0].points.shape == (4, 4)
    frame = d.to_dataframe()
    assert ",".join(frame) == "degree,birth_x,birth_y,death_x,death_y,multiplicity"
    assert frame.iloc[1].tolist() == [0, 1, 2, 3, 5, 2]
