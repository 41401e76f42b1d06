"""From a complex to its diagram, and back to the cells behind it."""

from dataclasses import dataclass
from typing import Literal

from . import _arguments as check
from ._arguments import Degrees, Ints
from ._complex import Complex
from ._diagram import Diagram
from ._errors import ArgumentError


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
    degrees, prime = check.degree_list(degree), 2 if field is None else check.whole(field, "field")
    method_name, diagonal = check.instance(method, "method", str), check.flag(diagonal, "diagonal")
    if isinstance(saved := complex_, Diagram):
        if field is not None and saved.field not in (None, prime):
            raise ArgumentError(
                f"this diagram was computed over GF({saved.field}), not GF({prime})"
            )
        if diagonal and saved.field and not saved.has_diagonal:
            raise ArgumentError("this diagram was computed without `diagonal=True`")
        return Diagram._of(saved._handle.select(degrees)) if degrees else saved
    cells = check.instance(complex_, "complex_", Complex)
    degrees = degrees or cells._asked
    return Diagram._of(cells._built(degrees).diagram(degrees, prime, method_name, diagonal))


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
