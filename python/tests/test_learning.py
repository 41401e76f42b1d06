"""Vectors and distances, against their definitions and against POT and GUDHI."""

import gudhi
import numpy as np
import ot
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import multivariate_normal, wasserstein_distance
from shapes import random_diagram

import bipers

LOW, HIGH = np.array([0.2, 0.1]), np.array([2.4, 2.9])
WINDOW = bipers.Window(LOW, HIGH)


def centres(nx, ny):
    xs, ys = (np.arange(nx) + 0.5) / nx, (np.arange(ny) + 0.5) / ny
    return LOW + np.stack(np.meshgrid(xs, ys, indexing="ij"), -1) * (HIGH - LOW)


def measure_of(d, measure, power=0):
    births, deaths = d.births.clip(LOW, HIGH), d.deaths.clip(LOW, HIGH)
    lengths = np.linalg.norm(deaths - births, axis=1)
    weights = d.multiplicities * lengths**power * (lengths > 0)
    if measure == "hooks":
        return np.c_[births, deaths], weights
    return np.r_[births, deaths], np.r_[weights, -weights]


def difference(a, b, measure):
    (p, v), (q, w) = measure_of(a, measure), measure_of(b, measure)
    points, weights = np.r_[p, q], np.r_[v, -w]
    return points[weights > 0], weights[weights > 0], points[weights < 0], -weights[weights < 0]


@pytest.mark.parametrize("degree", [0, 1])
def test_a_landscape_is_the_reach_of_each_rank(rng, degree):
    d = random_diagram(rng, degree)
    landscape, grid = bipers.landscape(d, WINDOW, levels=3, resolution=(5, 4)), centres(5, 4)
    assert landscape[2].any()
    for (level, i, j), height in np.ndenumerate(landscape):
        assert d.rank(grid[i, j] - height - 1e-9, grid[i, j] + height + 1e-9) <= level
        if height > 0:
            assert d.rank(grid[i, j] - height + 1e-9, grid[i, j] + height - 1e-9) > level


@pytest.mark.parametrize("measure", ["hilbert", "hooks"])
@pytest.mark.parametrize("power", [0, 1.5])
def test_an_image_is_a_sum_of_gaussians(rng, measure, power):
    d, grid = random_diagram(rng, 0), centres(3, 4)
    if measure == "hooks":
        grid = np.concatenate(np.broadcast_arrays(grid[:, :, None, None], grid), axis=-1)
    atoms = zip(*measure_of(d, measure, power), strict=True)
    expected = sum(weight * multivariate_normal(at, 0.4**2).pdf(grid) for at, weight in atoms)
    image = bipers.image(d, WINDOW, measure=measure, bandwidth=0.4, power=power, resolution=(3, 4))
    np.testing.assert_allclose(image, expected, atol=1e-12)


@pytest.mark.parametrize("degree", [0, 1])
@pytest.mark.parametrize("measure", ["hilbert", "hooks"])
def test_the_exact_distance_is_pots(rng, measure, degree):
    a, b = random_diagram(rng, degree, 7), random_diagram(rng, degree)
    sources, supply, sinks, demand = difference(a, b, measure)
    costs = cdist(sources, sinks)
    if measure == "hooks":
        out, back = (np.hypot(*(p[:, 2:] - p[:, :2]).T) / np.sqrt(2) for p in (sources, sinks))
        costs = np.block([[costs, out[:, None]], [back, 0]])
        supply, demand = np.r_[supply, demand.sum()], np.r_[demand, supply.sum()]
    distance = bipers.distance(a, b, WINDOW, metric="wasserstein", measure=measure)
    assert distance == pytest.approx(ot.emd2(supply, demand, costs))


def test_the_sliced_distance_is_the_mean_of_scipys(rng):
    a, b = random_diagram(rng), random_diagram(rng)
    sources, supply, sinks, demand = difference(a, b, "hilbert")
    angles = (np.arange(7) + 0.5) * np.pi / 7
    each = [
        wasserstein_distance(sources @ direction, sinks @ direction, supply, demand) * supply.sum()
        for direction in np.c_[np.cos(angles), np.sin(angles)]
    ]
    assert bipers.distance(a, b, WINDOW, directions=7) == pytest.approx(np.mean(each))


@pytest.mark.parametrize("degree", [0, 1])
def test_the_matching_distance_is_gudhis_worst_bottleneck(rng, degree):
    a, b, lines = random_diagram(rng, degree), random_diagram(rng, degree), WINDOW.lines(3, 4)
    weights = np.sin(np.radians(np.minimum(lines[:, 0], 90 - lines[:, 0])))
    pairs = zip(a.slices(lines), b.slices(lines), strict=True)
    each = [gudhi.bottleneck_distance(p.to_array(), q.to_array(), 0) for p, q in pairs]
    distance = bipers.distance(a, b, metric="matching", lines=lines)
    assert distance == pytest.approx(max(weights * each))


@pytest.mark.parametrize("measure", ["hilbert", "hooks"])
def test_the_sliced_kernel_is_positive_definite(rng, measure):
    diagrams = [random_diagram(rng) for _ in range(12)]
    distances = bipers.distance_matrix(diagrams, measure=measure)
    window = bipers.Window.around(diagrams)
    across = bipers.distance_matrix(diagrams[:2], diagrams, window, measure=measure)
    np.testing.assert_allclose(across, distances[:2], atol=1e-12)
    np.testing.assert_allclose(bipers.kernel(distances, 3), np.exp(-distances / 3))
    assert np.linalg.eigvalsh(bipers.kernel(distances, 3)).min() > 0


def test_a_normalized_window_forgets_the_units(rng):
    d = random_diagram(rng)
    scaled = bipers.Diagram(d.births * [1, 1000], d.deaths * [1, 1000], d.multiplicities, degree=1)
    for vectors in (bipers.image, bipers.landscape):
        one, other = (vectors(it, bipers.Window.around(it, normalize=True)) for it in (d, scaled))
        assert one.any()
        np.testing.assert_allclose(one, other, atol=1e-9)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (
            "vectors --levels 2 --resolution 3,4",
            lambda d: bipers.landscape(d, levels=2, resolution=(3, 4)),
        ),
        (
            "vectors --kind image --measure hooks --power 1",
            lambda d: bipers.image(d, measure="hooks", power=1),
        ),
        ("vectors --kind image --window 0.2,0.1,2.4,2.9", lambda d: bipers.image(d, WINDOW)),
        ("distances", bipers.distance_matrix),
        ("distances --kernel 2", lambda d: bipers.kernel(bipers.distance_matrix(d), 2)),
        ("distances --metric matching", lambda d: bipers.distance_matrix(d, metric="matching")),
        (
            "distances --metric wasserstein --normalize --trim 0.1",
            lambda d: bipers.distance_matrix(
                d, None, bipers.Window.around(d, trim=0.1, normalize=True), metric="wasserstein"
            ),
        ),
    ],
)
def test_the_command_line_writes_the_same_for_a_folder(rng, tmp_path, cli, flags, expected):
    diagrams = [random_diagram(rng) for _ in range(3)]
    for index, d in enumerate(diagrams):
        d.save(tmp_path / f"{index}.json")
    lines = [line.split(",") for line in cli(*flags.split(), tmp_path).splitlines()[1:]]
    assert [line[0] for line in lines] == [str(tmp_path / f"{index}.json") for index in range(3)]
    values = np.array([line[1:] for line in lines], float)
    assert (values == expected(diagrams).reshape(3, -1)).all()
