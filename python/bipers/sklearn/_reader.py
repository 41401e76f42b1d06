"""The way from a sample to its diagrams, as `PersistenceVectorizer.fit` has settled it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from .._diagram import Diagram
from .._errors import InputError
from . import _kinds
from ._base import T, in_jobs, in_threads
from ._diagrams import DiagramTransformer, blamed
from ._kinds import Kind, Shape

# Samples of up to this many points or pixels go side by side.
_SMALL = 20_000
Numbered = list[tuple[int, Any]]


class Done(NamedTuple):
    """Stands for a sample whose diagrams are known."""

    diagrams: list[Diagram]


@dataclass
class Reader:
    """Gives a diagram for each part of a sample. Only a series has more than one part."""

    kind: Kind
    transformer: DiagramTransformer
    layouts: set[Shape]
    # The median number of points or pixels.
    size: float

    @staticmethod
    def layout(kind: Kind, shape: Shape) -> Shape:
        """What must be the same in `transform` as in `fit`, with the dimension first."""
        if kind == "images":
            dimension, channels = _kinds.layout(shape)
            return dimension, channels == 2
        if kind == "series":
            return 1, *(shape[1:] or [1])
        return shape[1:] if kind == "clouds" and len(shape) > 1 else (0,)

    def all(self, numbered: Numbered, jobs: int | None) -> list[list[Diagram]]:
        batches = in_jobs(partial(self.map, lambda it: it), numbered, jobs, each=8)
        return [diagrams for batch in batches for diagrams in batch]

    def map(self, use: Callable[[list[Diagram]], T], numbered: Numbered) -> list[T]:
        """What `use` makes of each sample's diagrams."""

        def work(item: tuple[int, Any]) -> T:
            with blamed(item[0]):
                return use(self._diagrams(item[1]))

        return in_threads(work, numbered) if self.size <= _SMALL else list(map(work, numbered))

    def _diagrams(self, sample: Any) -> list[Diagram]:
        if isinstance(sample, Done):
            return sample.diagrams
        parts = self._parts(sample)
        return [it if isinstance(it, Diagram) else self.transformer._diagram(it) for it in parts]

    def _parts(self, sample: Any) -> list[Any]:
        name = type(sample).__name__
        if _kinds.is_built(sample):
            if self.kind == "series":
                raise TypeError(f"a series has several diagrams, so a {name} cannot stand for one")
            return [sample]
        if self.kind == "diagrams":
            raise TypeError(f"this must be a Diagram or a Complex, not a {name}")
        if self.kind == "graphs":
            return [_kinds.with_heat(sample)]
        shape = _kinds.shape_of(sample)
        if self.layout(self.kind, shape) not in self.layouts:
            raise InputError(f"the shape {shape} is unlike those of the {self.kind} in `fit`")
        if self.kind == "series":
            return [_kinds.two_valued(signal) for signal in _kinds.signals(sample)]
        return [_kinds.two_valued(sample) if self.kind == "images" else sample]
