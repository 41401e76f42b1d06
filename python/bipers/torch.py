"""Diagrams and vectors that PyTorch can differentiate.

Every coordinate of an interval is a coordinate of some cell's grade, and so one function value, one
pixel value or one length. The diagram is computed exactly, on the CPU, and gradients flow back to
those. Where values tie, the first of them takes the whole gradient.

>>> import torch, bipers.torch
>>> points = torch.tensor([[0.0, 0.0], [3.0, 4.0]], requires_grad=True)
>>> d = bipers.torch.diagram(bipers.torch.rips(points, torch.tensor([0.0, 1.0])), degree=0)
>>> d.deaths[1, 1].backward()
>>> points.grad
tensor([[-0.6000, -0.8000],
        [ 0.6000,  0.8000]])
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ._errors import need

need("torch", "torch")

import numpy as np
import torch
from numpy.typing import ArrayLike
from torch import Tensor

import bipers

from . import _arguments as check
from . import _core, _learning
from ._arguments import Degrees, Ints
from ._build import Descending
from ._learning import Measure, Window

__all__ = [
    "Complex",
    "Diagram",
    "chain_complex",
    "cubical",
    "delaunay",
    "diagram",
    "image",
    "landscape",
    "rips",
    "simplicial",
]

# The values on an axis of the cells with this dimension, positions and vertices, or none if they
# are constants. They need only have the right gradient: the values themselves come from Rust.
_Values = Callable[[int, int, Ints, Ints], Tensor | None]


class Complex:
    """A `bipers.Complex`, as `detach()` returns it, that knows the tensors it was made from."""

    def __init__(self, exact: bipers.Complex, values: _Values, *inputs: Tensor) -> None:
        self._exact, self._values, self._inputs = exact, values, inputs

    def __repr__(self) -> str:
        return f"<differentiable {repr(self._exact)[1:]}"

    def detach(self) -> bipers.Complex:
        """The complex without gradients."""
        return self._exact


class Diagram:
    """A `bipers.Diagram`, as `detach()` returns it, whose coordinates are tensors."""

    def __init__(self, exact: bipers.Diagram, ends: Tensor) -> None:
        self._exact, self._ends = exact, ends

    def __len__(self) -> int:
        return len(self._exact)

    def __repr__(self) -> str:
        return f"<differentiable {repr(self._exact)[1:]}"

    @property
    def births(self) -> Tensor:
        """The lower end of each interval. Shape (n, 2)."""
        return self._ends[:, :2]

    @property
    def deaths(self) -> Tensor:
        """The upper end of each interval: (inf, inf) for a class that never dies. Shape (n, 2)."""
        return self._ends[:, 2:]

    @property
    def multiplicities(self) -> Tensor:
        """The signed multiplicity of each interval. Shape (n,)."""
        return torch.tensor(self._exact.multiplicities, device=self._ends.device)

    def detach(self) -> bipers.Diagram:
        """The diagram without gradients, in double precision."""
        return self._exact


def rips(
    points: Tensor | None = None,
    function: Tensor | None = None,
    *,
    distances: Tensor | None = None,
    max_scale: float | None = None,
    descending: bool = False,
) -> Complex:
    """`bipers.rips`, differentiable in the function and in the points or the distances."""
    space, length = _lengths(points, distances)
    heights = _tensor(function, "function")
    exact = bipers.rips(
        _array(points),
        _array(heights),
        distances=_array(distances),
        max_scale=max_scale,
        descending=descending,
    )
    return Complex(exact, _function_and_scale(heights, descending, length), space, heights)


def delaunay(
    points: Tensor, function: Tensor, *, max_scale: float | None = None, descending: bool = False
) -> Complex:
    """`bipers.delaunay`, differentiable in the function and in the points."""
    points, function = _tensor(points, "points"), _tensor(function, "function")

    def radius(vertices: Ints) -> Tensor:
        # The lowest simplex that has a radius lies on its own smallest enclosing sphere.
        corners = points[vertices].flatten(1)
        found = _core.radius_derivatives(
            vertices.shape[1], points.shape[1], _array(corners).ravel()
        )
        slopes = corners.new_tensor(found).reshape(len(corners), -1, corners.shape[1])
        # Its Taylor polynomial, which has the right first and second derivatives.
        step = corners - corners.detach()
        return (step * (slopes[:, 0] + (slopes[:, 1:] * step[:, None]).sum(2) / 2)).sum(1)

    exact = bipers.delaunay(
        _array(points), _array(function), max_scale=max_scale, descending=descending
    )
    return Complex(exact, _function_and_scale(function, descending, radius), points, function)


def cubical(array: Tensor, *, descending: Descending = None) -> Complex:
    """`bipers.cubical`, differentiable in the pixels."""
    array = _tensor(array, "array")
    exact = bipers.cubical(_array(array), descending=descending)
    flipped = check.two(descending, "descending") if check.many(descending) else (descending, False)

    def values(axis: int, dimension: int, cells: Ints, vertices: Ints) -> Tensor:
        return array.reshape(-1, 2)[vertices[:, 0], axis] * (-1 if flipped[axis] else 1)

    return Complex(exact, values, array)


def simplicial(simplices: Iterable[Iterable[int]], grades: Tensor) -> Complex:
    """`bipers.simplicial`, differentiable in the `grades`, which have the shape (n, 2)."""
    listed, grades = [list(simplex) for simplex in simplices], _single(grades)
    exact = bipers.simplicial(listed, _array(grades))
    sizes = np.array([len(simplex) for simplex in listed])

    def values(axis: int, dimension: int, cells: Ints, vertices: Ints) -> Tensor:
        return grades[np.flatnonzero(sizes == dimension + 1)[cells], axis]

    return Complex(exact, values, grades)


def chain_complex(grades: Sequence[Tensor], boundaries: Sequence[Any]) -> Complex:
    """`bipers.chain_complex`, differentiable in the `grades`, each of shape (cells, 2)."""
    blocks = [_single(block) for block in grades]
    exact = bipers.chain_complex([_array(block) for block in blocks], boundaries)
    return Complex(exact, lambda axis, dimension, cells, _: blocks[dimension][cells, axis], *blocks)


def diagram(complex_: Complex, degree: Degrees = None, field: int = 2) -> Diagram:
    """`bipers.diagram`, with the dtype and the device of the complex's first tensor."""
    complex_ = check.instance(complex_, "complex_", Complex)
    exact = bipers.diagram(complex_._exact, degree, field)
    origins = bipers.origins(complex_._exact, exact)
    like = complex_._inputs[0] if complex_._inputs else torch.zeros(0)
    ends = like.new_tensor(np.c_[exact.births, exact.deaths].ravel())
    # An empty diagram too depends on its inputs, so that `backward` gives them zeros.
    ends = ends + sum(each.flatten()[:0].sum().to(like) for each in complex_._inputs)
    dimensions, cells = origins.dimensions.ravel(), origins.cells.ravel()
    vertices = origins.vertices.reshape(len(cells), origins.vertices.shape[2])
    for axis in (0, 1):
        for dimension in np.unique(dimensions[dimensions >= 0]).tolist():
            at = 2 * np.flatnonzero(dimensions[axis::2] == dimension) + axis
            values = complex_._values(axis, dimension, cells[at], vertices[at, : dimension + 1])
            if values is not None and len(at):
                index = torch.as_tensor(at, device=like.device)
                ends = ends.index_add(0, index, (values - values.detach()).to(like))
    return Diagram(exact, ends.reshape(-1, 4))


def landscape(
    diagram: Diagram,
    window: Window,
    *,
    degree: int | None = None,
    levels: int = 5,
    resolution: int | Sequence[int] = 32,
) -> Tensor:
    """`bipers.landscape` of one diagram in a fixed window."""
    return _vector(diagram, degree, window, _learning.landscaper(levels, resolution))


def image(
    diagram: Diagram,
    window: Window,
    *,
    degree: int | None = None,
    measure: Measure = "hilbert",
    bandwidth: float | None = None,
    power: float = 0.0,
    resolution: int | Sequence[int] | None = None,
) -> Tensor:
    """`bipers.image` of one diagram in a fixed window."""
    window = check.instance(window, "window", Window)
    vectorizer = _learning.imager(window, measure, bandwidth, power, resolution)
    return _vector(diagram, degree, window, vectorizer)


def _vector(
    diagram: Diagram, degree: int | None, window: Window, vectorizer: _core.Vectorizer
) -> Tensor:
    exact = check.instance(diagram, "diagram", Diagram)._exact
    _, degree, window = _learning.setting(exact, degree, check.instance(window, "window", Window))
    apply: Any = _Vector.apply  # only some releases of PyTorch give it a type
    vector: Tensor = apply(diagram._ends, vectorizer, exact._handle, degree, window._handle())
    return vector


class _Vector(torch.autograd.Function):
    @staticmethod
    def forward(
        ctx: Any,
        ends: Tensor,
        vectorizer: _core.Vectorizer,
        exact: _core.Diagram,
        degree: int,
        window: _core.Window,
    ) -> Tensor:
        ctx.gradient = lambda weights: vectorizer.gradient(exact, degree, window, weights)
        vector = vectorizer.vectors([exact], degree, window)
        return ends.new_tensor(vector.reshape(vectorizer.shape()))

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(ctx: Any, weights: Tensor) -> tuple[Tensor, None, None, None, None]:
        slopes = ctx.gradient(check.floats(_array(weights), "weights").ravel())
        return weights.new_tensor(slopes.reshape(-1, 4)), None, None, None, None


def _function_and_scale(
    function: Tensor, descending: bool, scale: Callable[[Ints], Tensor]
) -> _Values:
    def values(axis: int, dimension: int, cells: Ints, vertices: Ints) -> Tensor | None:
        if axis == 0:
            return function.flatten()[vertices[:, 0]] * (-1 if descending else 1)
        return scale(vertices) if dimension else None

    return values


def _lengths(
    points: Tensor | None, distances: Tensor | None
) -> tuple[Tensor, Callable[[Ints], Tensor]]:
    """The tensor that gives the lengths of edges, and how."""
    if distances is None:
        cloud = _tensor(points, "points")
        return cloud, lambda ends: (cloud[ends[:, 0]] - cloud[ends[:, 1]]).norm(dim=1)
    matrix = _tensor(distances, "distances")
    if matrix.ndim != 2:
        raise bipers.InputError(f"`distances` must be a square matrix, not of shape {matrix.shape}")
    return matrix, lambda ends: matrix[ends[:, 0], ends[:, 1]]


def _single(grades: Tensor) -> Tensor:
    grades = _tensor(grades, "grades")
    if grades.ndim != 2:
        raise bipers.InputError(f"`grades` must have the shape (n, 2), not {tuple(grades.shape)}")
    return grades


def _tensor(value: Tensor | ArrayLike | None, name: str) -> Tensor:
    """A tensor of floats. It is a copy, so later changes in place cannot put it out of step."""
    if value is None or isinstance(value, str):
        raise TypeError(f"`{name}` must be a tensor, not {value!r}")
    if isinstance(value, Tensor) and value.is_floating_point():
        return value.clone()
    return torch.from_numpy(check.floats(value.cpu() if isinstance(value, Tensor) else value, name))


def _array(value: Tensor | ArrayLike | None) -> Any:
    return value.detach().cpu().double().numpy() if isinstance(value, Tensor) else value
