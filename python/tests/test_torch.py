"""Gradients, against central differences."""

import doctest

import numpy as np
import pytest
import torch
from shapes import flag_complex, ring

import bipers
import bipers.torch as bt

WINDOW = bipers.Window((0.05, 0.02), (1.3, 1.7), normalize=True)


def finite_ends(d):
    ends = torch.cat([d.births, d.deaths], 1)
    return ends[ends.isfinite()]


READINGS = {
    "ends": finite_ends,
    "landscape": lambda d: bt.landscape(d, WINDOW, levels=2, resolution=(5, 6)),
    "hilbert": lambda d: bt.image(d, WINDOW, bandwidth=0.2, power=1, resolution=3),
    "hooks": lambda d: bt.image(d, WINDOW, measure="hooks", bandwidth=0.3, resolution=2),
}


def cases(rng):
    simplices, grades = flag_complex(rng, 4)
    points, values = ring(rng, 10), rng.random(10)
    upper = np.triu(rng.uniform(0.1, 1.6, (10, 10)), 1)
    matrices = [[[1, 0], [-1, 1], [0, -1]]]
    return {
        "rips": (bt.rips, points, values),
        "descending": (lambda p, f: bt.rips(p, f, descending=True), points, -values),
        "matrix": (
            lambda m, f: bt.rips(distances=m.triu(1) + m.triu(1).T, function=f),
            upper,
            values,
        ),
        "plane": (bt.delaunay, points, values),
        "space": (bt.delaunay, rng.uniform(-1, 1, (10, 3)), values),
        "cubical": (
            lambda a: bt.cubical(a, descending=(False, True)),
            rng.random((5, 5, 2)) * [1, -1],
        ),
        "simplicial": (lambda g: bt.simplicial(simplices[::-1], g), grades[::-1] * 0.6),
        "chain": (
            lambda a, b: bt.chain_complex([a, b], matrices),
            rng.random((3, 2)) / 2,
            0.6 + rng.random((2, 2)),
        ),
    }


@pytest.mark.parametrize("degree", [0, 1])
@pytest.mark.parametrize("reading", READINGS)
@pytest.mark.parametrize("case", cases(np.random.default_rng(0)))
def test_gradients_match_finite_differences(case, reading, degree):
    build, *arrays = cases(np.random.default_rng(3))[case]
    inputs = [torch.tensor(array.copy(), requires_grad=True) for array in arrays]

    def read(*tensors):
        return READINGS[reading](bt.diagram(build(*tensors), degree))

    assert torch.autograd.gradcheck(read, inputs, eps=1e-7, atol=1e-5)
    if degree == 0 or (reading == "ends" and case != "chain"):
        gradients = torch.autograd.grad(read(*inputs).square().sum(), inputs)
        assert all(gradient.any() for gradient in gradients)


def test_one_degree_of_several(rng):
    points = torch.tensor(ring(rng, 10), requires_grad=True)

    def read(points):
        density = torch.exp(-torch.cdist(points, points).square()).mean(1)
        d = bt.diagram(bt.rips(points, density), [0, 1, 2])
        return bt.image(d, WINDOW, degree=1, bandwidth=0.3, resolution=2)

    assert read(points).any()
    assert torch.autograd.gradcheck(read, [points], eps=1e-7, atol=1e-5)


@pytest.mark.parametrize("dtype", [torch.float64, torch.float32, torch.bfloat16])
def test_values_are_the_exact_ones_in_the_inputs_dtype(rng, dtype):
    array = torch.tensor(rng.random((6, 6, 2)), dtype=dtype, requires_grad=True)
    d, exact = bt.diagram(bt.cubical(array), 0), bipers.diagram(bipers.cubical(array.tolist()), 0)
    assert d.detach() == exact
    assert d.deaths.tolist() == exact.deaths.tolist()
    assert d.multiplicities.tolist() == exact.multiplicities.tolist()
    image = bt.image(d, WINDOW)
    assert torch.equal(image, torch.tensor(bipers.image(exact, WINDOW), dtype=dtype))
    image.sum().backward()
    assert array.grad.any()


def test_empty_diagrams_repeated_points_and_masks_give_finite_gradients():
    points = torch.tensor([[0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [5.0, 5.0]], requires_grad=True)
    for degree in (0, 1):
        for build in (bt.rips, bt.delaunay):
            d = bt.diagram(build(points, [0.1, 0.2, 0.3, np.inf]), degree)
            assert torch.autograd.grad(bt.landscape(d, WINDOW).sum(), points)[0].isfinite().all()


def test_the_example_in_the_docstring_holds():
    assert doctest.testmod(bt) == (0, 5)


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_radii_have_second_derivatives(rng, dimension):
    points = torch.tensor(rng.uniform(-1, 1, (8, dimension)), requires_grad=True)
    values = torch.tensor(rng.random(8))
    ends = lambda points: finite_ends(bt.diagram(bt.delaunay(points, values)))  # noqa: E731
    # A step moves no interval past another, so the finite differences follow the same radii.
    slope = lambda p: torch.autograd.grad(ends(p).sum(), p, create_graph=True)[0]  # noqa: E731
    assert torch.autograd.gradcheck(slope, points, atol=1e-4)
