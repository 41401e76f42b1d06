"""From a complex to its diagram, and back to the cells behind it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _core
from ._arguments import Degrees, Floats, Ints
from ._complex import Complex, Notes, maker
from ._diagram import Diagram
from ._errors import ArgumentError
from ._limits import one_job


@one_job()
def diagram(
    complex_: Complex | Diagram,
    degree: Degrees = None,
    field: int | None = None,
    *,
    method: Literal["sweep", "vineyard", "definition"] = "sweep",
    diagonal: bool = False,
) -> Diagram:
    """The exact generalized persistence diagram of a complex.

    Args:
        complex_: The bifiltration; or a diagram, of which the degrees are then selected.
        degree: One degree of homology or several; by default `complex_.degrees`.
        field: The prime that coefficients are taken modulo, below 2**31; by default 2.
        method: "sweep", the fast one; "vineyard", the paper's algorithm; or "definition", for small
            inputs. All give the same diagram.
        diagonal: Whether to include the intervals whose birth is their death. They depend on the
            complex, not only on its homology.

    Raises:
        InputError: The boundary of a boundary is not zero over the field.
        LimitError: The job is too large for the method or the memory budget.
    """
    degrees = check.degree_list(degree)
    method_name, diagonal = check.instance(method, "method", str), check.flag(diagonal, "diagonal")
    if isinstance(complex_, Diagram):
        source = _core.Source.intervals(complex_._handle)
        field = None if field is None else check.whole(field, "field")
    else:
        cells = check.instance(complex_, "complex_", Complex)
        degrees, field = degrees or list(cells._notes.degrees), cells._field(field)
        # Cells that are built are kept, as `features` and `origins` will want them.
        is_direct = cells._latest is None and cells._source.skips_complex(degrees)
        source = cells._source if is_direct else cells._fixed(degrees)[0]
    return Diagram._of(source.diagram(degrees, field, method_name, diagonal))


@dataclass(frozen=True, eq=False)
class Presentation:
    """The fewest generators and relations that describe one homology module.

    Attributes:
        complex: The generators as cells of dimension 0, and the relations as cells of dimension 1.
            It has the module's diagram, and `save` writes it as scc2020.
        betti: The bigraded Betti numbers: the grades of the generators, of the relations, and of
            the relations among those. Each has the shape (n, 2), and repeats a grade by its value.
    """

    complex: Complex
    betti: tuple[Floats, Floats, Floats]

    def __repr__(self) -> str:
        sizes = (len(grades) for grades in self.betti)
        return "<Presentation with generators: {:,}, relations: {:,}, syzygies: {:,}>".format(
            *sizes
        )


@one_job()
def presentation(complex_: Complex, degree: int, field: int | None = None) -> Presentation:
    """A minimal presentation of a complex's homology in one degree, by default over GF(2)."""
    complex_, degree = check.instance(complex_, "complex_", Complex), check.whole(degree, "degree")
    field = complex_._field(field)
    module, betti = complex_._built([degree]).presentation(degree, field)
    generators, relations, syzygies = (grades.reshape(-1, 2) for grades in betti)
    plan = presented.__name__, (complex_, degree, field)
    cells = Complex._of(plan, _core.Source.cells(module), Notes(degrees=[degree], field=field))
    return Presentation(cells, (generators, relations, syzygies))


@maker
def presented(complex_: Complex, degree: int, field: int) -> _core.Source:
    return _core.Source.cells(complex_._built([degree]).presentation(degree, field)[0])


@dataclass(frozen=True, eq=False)
class Feature:
    """Where in a complex one finite interval is.

    Attributes:
        curve: The lower corners, by rising `x`, of the birth curve of the class behind the
            interval: the edge of the grades at which some cycle stands for it. Shape (m, 2).
        cells: A cycle that is present at the interval's birth and is a boundary at its death, as
            positions among the cells of its degree. Shape (k,).
        coefficients: That of each cell, from 1 to the prime less 1. Shape (k,).
        vertices: The points or pixels under each cell, filled out with -1. Shape (k, any).
    """

    curve: Floats
    cells: Ints
    coefficients: Ints
    vertices: Ints


@one_job()
def features(complex_: Complex, diagram: Diagram, intervals: ArrayLike) -> list[Feature]:
    """The birth curves and cycles of some finite intervals of a complex's diagram.

    It takes about as long as the diagram did, however many are asked for. A negative interval
    undoes a double count, and has the class that was counted twice. In a complex of raw data,
    positions of cells are those in `complex_.build(diagram.degrees)`.

    Args:
        complex_: The bifiltration.
        diagram: Its diagram.
        intervals: Positions in the diagram, such as `diagram.longest(3)`, or a mask.

    Raises:
        ArgumentError: An interval is infinite, on the diagonal, or not in the complex's diagram.
    """
    complex_ = check.instance(complex_, "complex_", Complex)
    diagram = check.instance(diagram, "diagram", Diagram)
    positions = check.integers(intervals, "intervals", (None,), least=-len(diagram))
    try:
        is_mask = np.asarray(intervals).dtype == bool
        positions = np.arange(len(diagram))[positions.astype(bool) if is_mask else positions]
    except IndexError as error:
        raise ArgumentError(f"`intervals` does not fit the diagram: {error}") from None
    field, built = complex_._field(diagram.field), complex_._built(diagram.degrees)
    found = built.features(diagram._handle, positions.tolist(), field)
    return [
        Feature(curve.reshape(-1, 2), terms[::2], terms[1::2], check.padded(*vertices, -1))
        for curve, terms, vertices in found
    ]


@dataclass(frozen=True, eq=False)
class Origins:
    """The cell behind the birth x, birth y, death x and death y of each interval.

    An infinite coordinate has -1 throughout.

    Attributes:
        dimensions: The cell's dimension. Shape (n, 4).
        cells: Its position among the cells of that dimension. Shape (n, 4).
        grades: The position among its grades of the one with this coordinate. Shape (n, 4).
        vertices: The points or pixels under it, filled out with -1. Shape (n, 4, k).
    """

    dimensions: Ints
    cells: Ints
    grades: Ints
    vertices: Ints


def origins(complex_: Complex, diagram: Diagram) -> Origins:
    """The cells whose grades give the coordinates of a complex's diagram.

    Of all the cells that have a value, its origin is the first of the lowest dimension: the point
    or pixel that has a function value, or the edge that has a length. In a complex of raw data,
    positions are those in `complex_.build(diagram.degrees)`.

    Raises:
        ArgumentError: No cell has some coordinate, so this is not the complex's diagram.
    """
    diagram = check.instance(diagram, "diagram", Diagram)
    built = check.instance(complex_, "complex_", Complex)._built(diagram.degrees)
    places, (lengths, names) = built.origins(diagram._handle)
    vertices = check.padded(lengths, names, -1, least=1)
    dimensions, cells, grades = places.reshape(-1, 4, 3).transpose(2, 0, 1)
    return Origins(dimensions, cells, grades, vertices.reshape(-1, 4, vertices.shape[1]))
