"""Complexes from their cells: arrays, and the objects of GUDHI and multipers."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _core
from ._arguments import Floats, Ints
from ._build import Labels, label_pair
from ._complex import Complex, make, maker
from ._errors import InputError

Grades: TypeAlias = ArrayLike | Sequence[ArrayLike]


def simplicial(
    simplices: Iterable[Iterable[int]],
    grades: Grades,
    *,
    fill_faces: bool = False,
    labels: Labels = None,
) -> Complex:
    """A simplicial complex from its simplices, in any order.

    Args:
        simplices: The vertices of each simplex, which are whole numbers from 0.
        grades: Where each enters: shape (n, 2), or for each an array of shape (k, 2) if it has
            several grades. A grade with a coordinate of inf never enters.
        fill_faces: Whether to add missing faces, each as late as the simplices on it allow.
        labels: The names of the two axes.

    >>> bipers.simplicial([[0], [1], [0, 1]], [[0, 0], [1, 2], [3, 5]])
    <Complex with cells by dimension: [2, 1]>
    """
    vertices, cells = check.ragged(simplices, "simplices"), _ragged_grades(grades)
    if len(vertices[0]) != len(cells[0]):
        raise InputError(f"there are {len(vertices[0])} simplices, but grades for {len(cells[0])}")
    return make(simplex_list, vertices, cells, check.flag(fill_faces, "fill_faces"), _axes(labels))


def chain_complex(
    grades: Sequence[Grades], boundaries: Sequence[Any], *, labels: Labels = None
) -> Complex:
    """A general chain complex, or a presentation with its generators in dimension 0.

    Args:
        grades: For each dimension from 0, the grades of its cells: shape (cells, 2), or for each
            cell an array of shape (k, 2) if it has several.
        boundaries: For each dimension from 1, a matrix of whole numbers, dense or SciPy's sparse,
            with a column for each cell and a row for each cell one dimension lower.
        labels: The names of the two axes.

    >>> bipers.chain_complex([[[0, 0], [1, 2]], [[3, 5]]], [[[-1], [1]]])
    <Complex with cells by dimension: [2, 1]>
    """
    ragged = [_ragged_grades(each) for each in grades]
    if len(boundaries) != max(len(ragged) - 1, 0):
        raise InputError(
            f"{len(ragged)} dimensions need one boundary matrix fewer, not {len(boundaries)}"
        )
    sizes, blocks = [0] + [len(lengths) for lengths, _ in ragged], []
    for dimension, cells in enumerate(ragged):
        shape = sizes[dimension], sizes[dimension + 1]
        matrix = boundaries[dimension - 1] if dimension else np.zeros(shape)
        blocks.append((cells, *_columns(matrix, f"boundaries[{dimension - 1}]", shape)))
    return make(chain, blocks, _axes(labels))


def from_gudhi(
    simplex_tree: Any, function: ArrayLike, *, fill_faces: bool = False, labels: Labels = None
) -> Complex:
    """The bifiltration of a GUDHI `SimplexTree` and a function on its vertices.

    A simplex's `x` is the largest `function[vertex]` on it, and its `y` is its value in the tree.
    The other arguments are those of `simplicial`.

    The values of GUDHI's alpha complex are squared radii, it drops repeated points, and its
    triangulation is that of all the points whatever `x` is. For points, see `delaunay` instead.
    """
    if not hasattr(simplex_tree, "get_simplices"):
        raise TypeError(f"this is a {type(simplex_tree).__name__}, not a GUDHI SimplexTree")
    cells = list(simplex_tree.get_simplices())
    lengths, vertices = check.ragged((simplex for simplex, _ in cells), "simplex_tree")
    values = check.floats(function, "function", (None,))
    if vertices.max(initial=-1) >= len(values):
        raise InputError(f"the function has {len(values)} values, and none for {vertices.max()}")
    x = check.padded(lengths, values[vertices], -np.inf, least=1).max(axis=1)
    y = check.floats([value for _, value in cells], "simplex_tree", (None,))
    return make(
        simplex_list,
        (lengths, vertices),
        _ragged_grades(np.c_[x, y]),
        check.flag(fill_faces, "fill_faces"),
        _axes(labels),
    )


def from_multipers(complex_: Any, *, fill_faces: bool = False, labels: Labels = None) -> Complex:
    """The complex of a multipers `SimplexTreeMulti` or `Slicer` with two parameters.

    The axes keep their order. A `Slicer` has no signs, so it is a chain complex over GF(2) only.
    """
    if not hasattr(complex_, "num_parameters"):
        raise TypeError(f"this is a {type(complex_).__name__}, not a SimplexTreeMulti or a Slicer")
    if complex_.num_parameters != 2:
        raise InputError(f"the complex has {complex_.num_parameters} parameters, not 2")
    grid = complex_.filtration_grid if complex_.is_squeezed else None
    if hasattr(complex_, "get_simplices"):
        cells = [(simplex, _on_grid(grades, grid)) for simplex, grades in complex_.get_simplices()]
        return simplicial(
            [it for it, _ in cells], [it for _, it in cells], fill_faces=fill_faces, labels=labels
        )
    dimensions = check.integers(complex_.get_dimensions(), "dimensions", (None,), most=1000)
    boundaries, grades = complex_.get_boundaries(), complex_.get_filtrations()
    positions, blocks = np.zeros(len(dimensions), np.int64), []
    for dimension in range(dimensions.max(initial=-1) + 1):
        members = np.flatnonzero(dimensions == dimension)
        positions[members] = np.arange(len(members))
        lengths, faces = check.ragged((boundaries[cell] for cell in members), "boundaries")
        if (faces >= len(dimensions)).any() or (dimensions[faces] != dimension - 1).any():
            raise InputError(
                f"a face of a cell of dimension {dimension} is not one dimension lower"
            )
        own = _ragged_grades([_on_grid(grades[cell], grid) for cell in members])
        blocks.append((own, (lengths, positions[faces]), np.ones_like(faces)))
    return make(chain, blocks, _axes(labels))


def _on_grid(grades: Any, grid: Any) -> Floats:
    """The values at places in multipers' grid, which its own `unsqueeze` gets wrong for some."""
    found = np.array(grades, dtype=float)
    for axis, values in enumerate(() if grid is None else grid):
        ticks, places = np.r_[-np.inf, np.asarray(values, float), np.inf], found[..., axis]
        found[..., axis] = ticks[np.clip(places + 1, 0, len(ticks) - 1).astype(np.int64)]
    return found


def _columns(matrix: Any, name: str, shape: tuple[int, int]) -> tuple[tuple[Ints, Ints], Ints]:
    """The lengths and rows of a matrix's columns, and their coefficients."""
    if hasattr(matrix, "tocsc"):
        matrix = matrix.tocsc(copy=True)
        matrix.sum_duplicates()
        lengths, faces, terms = np.diff(matrix.indptr), matrix.indices, matrix.data
    else:
        matrix = check.floats(matrix, name, (None, None))
        matrix = matrix.reshape(shape) if matrix.size == 0 and 0 in shape else matrix
        cells, faces = np.nonzero(matrix.T)
        lengths, terms = np.bincount(cells, minlength=shape[1]), matrix[faces, cells]
    if matrix.shape != shape:
        raise InputError(f"`{name}` must have the shape {shape}, not {matrix.shape}")
    terms = check.integers(terms, name, least=1 - 2**31, most=2**31 - 1)
    return (lengths.astype(np.int64), faces.astype(np.int64)), terms


def _ragged_grades(grades: Any) -> tuple[Ints, Floats]:
    """How many grades each cell has, and all their coordinates."""
    try:
        array = check.floats(grades, "grades", (None, 2), (None, None, 2))
        return np.full(len(array), math.prod(array.shape[1:-1]), np.int64), array.ravel()
    except (InputError, TypeError):
        if not check.many(grades) or (isinstance(grades, np.ndarray) and grades.dtype != object):
            raise
    each = [check.floats(cell, "grades", (2,), (None, 2)).ravel() for cell in grades]
    lengths = np.array([len(cell) // 2 for cell in each], np.int64)
    return lengths, np.concatenate([np.zeros(0), *each])


def _axes(labels: Labels) -> list[tuple[str, bool]]:
    """Ascending axes with these labels."""
    return [(label or "", False) for label in label_pair(labels)]


@maker
def simplex_list(
    vertices: tuple[Ints, Ints],
    grades: tuple[Ints, Floats],
    fill: bool,
    axes: list[tuple[str, bool]],
) -> _core.Source:
    return _core.Source.cells(_core.Complex.simplicial(vertices, grades, fill, axes))


@maker
def chain(blocks: list[Any], axes: list[tuple[str, bool]]) -> _core.Source:
    return _core.Source.cells(_core.Complex.chain(blocks, axes))
