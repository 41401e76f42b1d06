"""Summaries of the data that people bring: many columns, series, angles and counts; and phases."""

import io

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.spatial.distance import cdist
from shapes import circle

import bipers


def buried(rng, shape, noise, dimension=30):
    turn = np.linalg.qr(rng.normal(size=(dimension, shape.shape[1])))[0]
    return shape @ turn.T + rng.normal(0, noise, (len(shape), dimension))


def error(phases, angles):
    """The mean error in degrees, after the best turn and reflection."""
    turns = (np.exp(1j * (phases + sign * angles)) for sign in (1, -1))
    return min(np.degrees(abs(np.angle(it * it.mean().conj()))).mean() for it in turns)


def loops(summary):
    return [it for it in summary.features if it.degree == 1]


def test_a_buried_circle_is_found_in_a_view_that_the_choices_reproduce(rng):
    angles = rng.uniform(0, 2 * np.pi, 400)
    points = buried(rng, circle(angles), 0.2, 50)
    s = bipers.summary(points)
    (loop,) = loops(s)
    assert loop.view.startswith("in the first 2 principal components, 3")
    assert loop.view in str(s)
    assert error(loop.phase, angles) < 15
    again = bipers.summary(points, **s.choices)
    assert (loops(again)[0].p_value, again.diagram) == (loop.p_value, loop.diagram)
    assert bipers.summary(distances=cdist(points, points), degree=1).counts == {1: 1}


def test_principal_components_are_those_of_the_singular_vectors(rng):
    points = rng.normal(size=(60, 5)) * [5, 4, 3, 2, 1]
    centred = points - points.mean(0)
    scores = centred @ np.linalg.svd(centred)[2][:2].T
    expected = bipers.summary(scores).diagram.slice(90, 0, degree=0).deaths
    for given in {"points": points}, {"distances": cdist(points, points)}:
        found = bipers.summary(**given, principal_components=2).diagram
        assert found.slice(90, 0, degree=0).deaths == pytest.approx(expected)


def test_a_projection_invents_no_loop(rng):
    turns = rng.uniform(0, 3 * np.pi, 400)
    coil = np.c_[circle(turns), turns / 6]
    assert bipers.summary(coil[:, :2]).counts[1] == 1
    assert bipers.summary(buried(rng, coil, 0.04), degree=1).counts == {1: 0}


def test_a_spectral_view_unrolls_a_ring(rng):
    angles = rng.uniform(0, 2 * np.pi, 300)
    (loop,) = loops(bipers.summary(buried(rng, circle(angles), 0.1), spectral=2))
    assert "spectral" in loop.view
    assert error(loop.phase, angles) < 15


def test_a_buried_sphere_has_a_void_with_no_flag(rng):
    ball = rng.normal(size=(300, 3))
    sphere = ball / np.linalg.norm(ball, axis=1, keepdims=True)
    assert bipers.summary(buried(rng, sphere, 0.08)).counts == {0: 1, 1: 0, 2: 1}


def test_a_cover_keeps_a_ring_that_an_even_sample_loses(rng):
    ring = circle(rng.uniform(0, 2 * np.pi, 150))
    points = np.r_[ring, rng.normal([1, 0], 0.03, (1850, 2))]
    options = {"metric": "manhattan", "degree": 1}
    assert bipers.summary(points, cover=200, **options).counts == {1: 1}
    assert bipers.summary(points, sample=200, **options).counts == {1: 0}


def test_the_phases_of_a_torus_are_its_angles_in_some_basis(rng):
    angles = rng.uniform(0, 2 * np.pi, (900, 2))
    around, across = angles.T
    points = np.c_[(2 + np.cos(across))[:, None] * circle(around), np.sin(across)]
    found = loops(bipers.summary(points, degree=1))
    wholes = np.indices((5, 5)).reshape(2, -1).T - 2
    matrix = []
    for loop in found:
        fits = abs(np.exp(1j * (loop.phase[:, None] - angles @ wholes.T)).mean(0))
        assert fits.max() > 0.85
        matrix.append(wholes[fits.argmax()])
    assert abs(np.linalg.det(matrix)) == pytest.approx(1)


def test_a_phase_follows_a_bent_loop_and_leaves_other_rows_alone(rng):
    angles = rng.uniform(0, 2 * np.pi, 600)
    radii = 1 + 0.5 * np.cos(3 * angles)
    trefoil = radii[:, None] * circle(angles) + rng.normal(0, 0.02, (600, 2))
    ring, blob = circle(angles[:200]) + np.array([6, 0]), rng.normal([0, 7], 0.3, (100, 2))
    found = loops(bipers.summary(np.r_[trefoil, ring, blob], sample=700))
    first, second = sorted((it.phase for it in found), key=lambda phase: np.isnan(phase[0]))
    assert error(first[:600], angles) < 15
    assert error(second[600:800], angles[:200]) < 15
    assert np.isnan(first[600:]).all()
    assert np.isnan(second[np.r_[:600, 800:900]]).all()
    assert 0 <= np.nanmin(first) <= np.nanmax(first) < 2 * np.pi


def test_the_command_prints_the_same_phases(rng, cli, tmp_path):
    points = np.r_[circle(rng.uniform(0, 2 * np.pi, 100)), [[9, 9]]]
    lines = (f"cell{row},{x!r},{y!r}" for row, (x, y) in enumerate(points.tolist()))
    (tmp_path / "a.csv").write_text("\n".join(["name,x,y", *lines]))
    text = cli("phases", tmp_path / "a.csv")
    assert text.startswith("row,name,phase_1\n0,cell0,0\n")
    assert text.endswith("100,cell100,\n")
    printed = np.genfromtxt(io.StringIO(text), delimiter=",", skip_header=1)[:, 2]
    np.testing.assert_array_equal(printed, loops(bipers.summary(points))[0].phase)


@pytest.mark.parametrize(
    ("period", "wave"),
    [(7, np.sin), (23.4, np.sin), (40, lambda angle: np.exp(8 * np.cos(angle) - 7))],
)
def test_a_cycle_on_a_trend_has_its_period_and_its_phases(rng, period, wave):
    angles = 2 * np.pi * np.arange(700) / period
    values = wave(angles) + (np.arange(700) / 150) ** 2 + rng.normal(0, 0.2, 700)
    s = bipers.summary(values, series=True)
    (loop,) = loops(s)
    assert (s.counts[0], s.choices["delays"]) == (1, (pytest.approx(period, abs=1.5),))
    assert loop.period == pytest.approx(period, rel=0.02)
    assert error(loop.phase, angles) < 25
    assert "series=True" in str(bipers.summary(values[:, None]))


def test_two_cycles_make_two_loops(rng):
    times = np.arange(2000)
    values = np.sin(2 * np.pi * times / 10.3) + np.sin(2 * np.pi * times / 47)
    s = bipers.summary(values + rng.normal(0, 0.2, 2000), series=True)
    assert s.counts[1] == 2


def test_memory_alone_is_no_cycle(rng):
    for kept in 0, 0.9, 1:
        values = lfilter([1], [1, -kept], rng.normal(size=1000))
        assert bipers.summary(values, series=True).counts == {0: 1, 1: 0}


def test_shifting_angles_changes_no_answer(rng):
    band = np.c_[rng.uniform(0, 360, 200), rng.normal(0, 8, 200)]
    degrees = np.r_[band, rng.normal([0, 180], 8, (100, 2))]
    one, other = (bipers.summary((degrees + it) % 360, wrap=360) for it in ([0, 0], [77, 191]))
    assert one.counts == other.counts == {0: 2, 1: 1}
    for a, b in zip(one.features, other.features, strict=True):
        assert a.p_value == pytest.approx(b.p_value)


def test_a_table_of_counts_gives_what_its_rows_would(rng):
    rows = (8 * circle(rng.uniform(0, 2 * np.pi, 900)) + rng.normal(0, 1, (900, 2))).round()
    for points in rows, rng.random((80, 2))[rng.integers(80, size=200)]:
        table, counts = np.unique(points, axis=0, return_counts=True)
        weighed, repeated = bipers.summary(table, weights=counts), bipers.summary(points)
        assert weighed.diagram == repeated.diagram
        assert weighed.counts == repeated.counts == {0: 1, 1: int(points is rows)}


def test_weights_shape_the_density(rng):
    points = rng.uniform(-2, 2, (3000, 2))
    weights = 0.01 + np.exp(-(((np.hypot(*points.T) - 1.3) / 0.25) ** 2))
    assert bipers.summary(points, weights=weights).counts == {0: 1, 1: 1}


def test_a_column_in_other_units_gets_a_hint_that_works(rng):
    points = circle(rng.uniform(0, 2 * np.pi, 200)) * [1, 1000]
    assert "column 2 (counted from 1) decides" in str(bipers.summary(points))
    mended = bipers.summary(points, standardise=True)
    assert (mended.counts[1], "Hint" in str(mended)) == (1, False)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"significance": 0}, "between 0 and 1"),
        ({"principal_components": 9}, "from 1 to 2"),
        ({"principal_components": 1, "spectral": 2}, "not both"),
        ({"spectral": 0}, "from 1 to 32"),
        ({"delays": 99}, "from 3 to 20"),
        ({"series": True, "wrap": 1}, "plain numbers"),
        ({"series": True, "weights": np.ones(40)}, "not both"),
        ({"weights": -np.ones(40)}, "negative"),
        ({"cover": 0}, "1 or more"),
    ],
)
def test_bad_views_are_named(rng, settings, cause):
    with pytest.raises(bipers.Error, match=cause):
        bipers.summary(rng.random((40, 2)), **settings)


def test_a_projection_does_not_cut_a_loop_into_several(rng):
    angles = np.linspace(0, 2 * np.pi, 300, endpoint=False)
    cos, sin, zero = np.cos(angles), np.sin(angles), np.zeros(300)
    linked = np.r_[np.c_[cos, sin, zero], np.c_[sin + 1, zero, cos]]
    turn = np.linalg.qr(rng.normal(size=(30, 3)))[0]
    assert bipers.summary(rng.normal(linked @ turn.T, 0.05), degree=1).counts == {1: 2}


def test_spectral_coordinates_make_no_small_loops(rng):
    boxes = (rng.random((1500, 6)) * [8, 6, 4, 3, 2, 1] for _ in range(12))
    counts = [bipers.summary(it, degree=1, spectral=3, significance=0.1).counts[1] for it in boxes]
    assert counts == [0] * 12
