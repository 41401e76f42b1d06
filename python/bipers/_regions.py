"""Regions: what the bars of parallel lines sweep out."""

from __future__ import annotations

from dataclasses import dataclass, field

from . import _arguments as check
from ._arguments import Floats, Ints


@dataclass(frozen=True, eq=False)
class Regions:
    """The regions of one degree that meet a window, by falling prominence.

    They are no decomposition of the module, and only the largest prominence is provably stable.
    Figures and `bipers regions` count them from 1, so region 1 is at position 0 here.

    Attributes:
        degree: The degree of homology.
        window: Its corners (x0, y0, x1, y1).
        prominences: The side of the largest square in each region and the window, which counts as
            the unit square. Shape (n,).
        births: The lower end of each region's longest bar in the window. Shape (n, 2).
        deaths: Its upper end. Shape (n, 2).
    """

    degree: int
    window: tuple[float, float, float, float]
    prominences: Floats
    births: Floats = field(repr=False)
    deaths: Floats = field(repr=False)
    _starts: Ints = field(repr=False)
    _corners: Floats = field(repr=False)

    def __len__(self) -> int:
        return len(self.prominences)

    def staircases(self, position: int) -> tuple[Floats, Floats]:
        """The lower and the upper staircase of a region, as corners by rising `x`, of shape (k, 2).

        The region is the grades above some lower corner and above no upper one. The corners may
        lie outside the window, and a class that never dies has no upper ones.
        """
        at = 2 * check.whole(position, "position", most=len(self) - 1)
        first, middle, last = self._starts[at : at + 3]
        return self._corners[first:middle], self._corners[middle:last]
