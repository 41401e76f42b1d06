"""Bifiltered complexes."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _core, _files
from ._arguments import Degrees, Floats, Ints, Rounding
from ._diagram import Axis
from ._errors import ArgumentError, InputError

Plan = tuple[str, tuple[Any, ...]]
Maker = TypeVar("Maker", bound=Callable[..., Any])
_MAKERS: dict[str, Callable[..., _core.Source]] = {}

if np.lib.NumpyVersion(np.__version__) < "1.26.1":
    # A pickle that NumPy 2 has had a part in names its modules as they are called there.
    for _name in "multiarray", "numeric":
        sys.modules.setdefault(f"numpy._core.{_name}", sys.modules[f"numpy.core.{_name}"])


def maker(function: Maker) -> Maker:
    """Registers a way to make a complex. A pickle holds its name and its arguments."""
    _MAKERS[function.__name__] = function
    return function


def make(function: Callable[..., _core.Source], *arguments: Any) -> Complex:
    """The complex that a registered `function` makes of `arguments`, which must not change."""
    return Complex._of((function.__name__, arguments), function(*arguments), Notes())


class Notes(NamedTuple):
    """What is known of a complex besides its cells."""

    account: str = ""
    # The default degrees, if a file, `build` or `presentation` has chosen them.
    degrees: Sequence[int] = ()
    # The only field that it is meant for, if it is a presentation.
    field: int | None = None


class Complex:
    """A bifiltered chain complex. It never changes.

    Make one with `read`, `rips`, `degree_rips`, `delaunay`, `cubical`, `graph`, `simplicial`,
    `chain_complex`, `from_gudhi` or `from_multipers`.

    A complex of raw data is built when it is first needed, with just the cells that the wanted
    degrees need. Looking at its cells builds it for the default degrees; `build` chooses others.
    """

    _plan: Plan
    _source: _core.Source
    _notes: Notes
    _latest: tuple[list[int], _core.Source, _core.Complex] | None = None

    def __init__(self) -> None:
        raise TypeError("a Complex is made by bipers.read, bipers.rips and the like")

    @staticmethod
    def _of(plan: Plan, source: _core.Source, notes: Notes) -> Complex:
        made = object.__new__(Complex)
        made._plan, made._source, made._notes = plan, source, notes
        return made

    def _field(self, field: int | None) -> int:
        own = self._notes.field
        chosen = own or 2 if field is None else check.whole(field, "field")
        if own not in (None, chosen):
            raise ArgumentError(f"this presentation is over GF({own}), not GF({chosen})")
        return chosen

    def _fixed(self, degrees: Sequence[int]) -> tuple[_core.Source, _core.Complex]:
        latest, degrees = self._latest, list(degrees or self._notes.degrees)
        if latest is None or degrees not in (latest[0], latest[2].degrees()):
            latest = self._latest = degrees, *self._source.built(degrees)
        return latest[1:]

    def _built(self, degrees: Sequence[int] = ()) -> _core.Complex:
        return self._fixed(degrees)[1]

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, "plan": self._plan, "notes": self._notes._asdict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != 1 or state["plan"][0] not in _MAKERS:
            raise InputError("this complex was pickled by a later release of bipers")
        self._plan = name, arguments = state["plan"]
        self._source = _MAKERS[name](*arguments)
        self._notes = Notes(**state["notes"])

    def __repr__(self) -> str:
        account = f", read as {self.account}" if self.account else ""
        if unbuilt := self._source.describe():
            return f"<Complex: {unbuilt}, built on demand{account}>"
        return f"<Complex with cells by dimension: {list(self.sizes)}{account}>"

    @property
    def account(self) -> str:
        """How its file was understood, naming any row or column that was set aside; or empty."""
        return self._notes.account

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of cells of each dimension."""
        return tuple(self._built().sizes())

    @property
    def degrees(self) -> tuple[int, ...]:
        """The degrees that its diagram covers unless others are asked for."""
        return tuple(self._notes.degrees or self._built().degrees())

    @property
    def axes(self) -> tuple[Axis, Axis]:
        """The `x` axis and the `y` axis."""
        x, y = self._built().axes()
        return Axis(*x), Axis(*y)

    def build(self, degree: Degrees = None) -> Complex:
        """This complex with its cells fixed: those that homology in these degrees needs."""
        degrees = check.degree_list(degree) or list(self._notes.degrees)
        return self._derived(built, degrees, self._notes._replace(degrees=degrees))

    def grades(self, dimension: int) -> Floats:
        """The minimal grades of the cells of a dimension, by rising `x`. Shape (cells, k, 2).

        `k` is 1 unless the complex is multi-critical. Cells with fewer are filled out with inf.
        """
        lengths, grades = self._built().grades(check.whole(dimension, "dimension"))
        return check.padded(lengths, grades.reshape(-1, 2), np.inf, least=1)

    def vertices(self, dimension: int) -> Ints:
        """The vertices under each cell of a dimension, ascending and filled out with -1.

        They are rows of the points or the matrix, pixels in row-major order, or the input's names.
        """
        return check.padded(*self._built().vertices(check.whole(dimension, "dimension")), -1)

    def boundary(self, dimension: int) -> tuple[Ints, tuple[Ints, Ints]]:
        """The boundary matrix of a dimension, as `(coefficients, (faces, cells))`.

        That is the form that `scipy.sparse.coo_array` takes.
        """
        lengths, terms = self._built().boundary(check.whole(dimension, "dimension"))
        return terms[1::2], (terms[::2], np.repeat(np.arange(len(lengths)), lengths // 2))

    def coarsen(
        self,
        bins: int | Sequence[int] | None = None,
        *,
        grid: tuple[ArrayLike, ArrayLike] | None = None,
    ) -> Complex:
        """The same cells with every grade rounded up, as `Diagram.coarsen` rounds them."""
        return self._derived(coarsened, check.rounding(bins, grid), self._notes)

    def save(self, path: _files.PathLike, *, field: int | None = None, pad: bool = False) -> None:
        """Writes the complex as scc2020, packed if the name ends in `.gz`.

        Args:
            path: The file, which appears whole or not at all.
            field: The prime that the file is for. For 2, the default, no coefficients are written.
            pad: Whether the sizes end in an empty block, which mpfree and AIDA need. multipers
                then counts every degree one higher.
        """
        _core.check_ending(os.fspath(path), [])
        _files.save(self._built().scc(self._field(field), check.flag(pad, "pad")), path)

    def _derived(self, step: Callable[..., Any], argument: Any, notes: Notes) -> Complex:
        plan = step.__name__, (self, argument)
        return Complex._of(plan, step(self, argument), notes)


@maker
def built(complex_: Complex, degrees: list[int]) -> _core.Source:
    return complex_._fixed(degrees)[0]


@maker
def coarsened(complex_: Complex, rounding: Rounding) -> _core.Source:
    return complex_._source.coarsen(rounding)
