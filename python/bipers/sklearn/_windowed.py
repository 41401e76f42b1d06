"""From diagrams to vectors, distances and kernels, in a window for each degree."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils.validation import check_is_fitted

from .. import _arguments as check
from .. import _core, _learning
from .._arguments import Degrees, Floats
from .._diagram import Diagram
from .._errors import InputError
from .._learning import Measure, Metric, Window
from ._base import Transformer, check_jobs, in_jobs, samples, witnesses

_Fitted = TypeVar("_Fitted", bound="_Windowed")


class _Windowed(Transformer):
    """What is common to the transformers of diagrams: a window for each degree."""

    degree: Degrees
    window: Window | None
    trim: float
    normalize: bool
    n_jobs: int | None
    # Pickles of earlier releases lack this.
    _witnesses: Sequence[Diagram] = ()

    def fit(self: _Fitted, X: Iterable[Diagram], y: Any = None) -> _Fitted:
        """Learns a window for each degree from the diagrams, and keeps them in `windows_`."""
        check_jobs(self.n_jobs)
        if self.window is not None:
            check.instance(self.window, "window", Window)
        diagrams = _learning.listed(samples(X))
        if not diagrams:
            raise InputError("there are no diagrams to fit to")
        _learning.compare_axes(diagrams)
        covered = sorted({degree for diagram in diagrams for degree in diagram.degrees})
        around = partial(Window.around, diagrams, trim=self.trim, normalize=self.normalize)
        degrees = check.degree_list(self.degree) or covered or [0]
        with self._fitting():
            self.windows_ = {degree: self.window or around(degree=degree) for degree in degrees}
            self._witnesses = witnesses(diagrams)
            self._learn(diagrams)
        return self

    def transform(self, X: Iterable[Diagram]) -> Floats:
        """One row for each diagram."""
        check_is_fitted(self)
        diagrams = _learning.listed(samples(X))
        _learning.compare_axes([*self._witnesses, *diagrams])
        return np.vstack(in_jobs(self._rows, diagrams, self.n_jobs, each=1))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """A name for each column of the result."""
        check_is_fitted(self)
        name = type(self).__name__.lower()
        return np.array([f"{name}{column}" for column in range(self._width())], dtype=object)

    def _width(self) -> int:
        return int(self._rows([]).shape[1])

    def _learn(self, diagrams: list[Diagram]) -> None:
        self._rows([])

    def _rows(self, diagrams: list[Diagram]) -> Floats:
        blocks = (self._block(diagrams, *pair) for pair in self.windows_.items())
        return np.hstack([it.reshape(len(it), np.prod(it.shape[1:])) for it in blocks])

    def _block(self, diagrams: list[Diagram], degree: int, window: Window) -> Floats:
        raise NotImplementedError


class LandscapeVectorizer(_Windowed):
    """Turns diagrams into their flattened `bipers.landscape`, degree after degree.

    Args:
        levels: How many landscapes to take.
        resolution: The number of pixels on both axes, or a pair.
        degree: One degree or several; by default all that the diagrams cover.
        window: A fixed `Window`. By default one is learned for each degree.
        trim: The fraction of coordinates at each end of each axis that a learned window ignores.
        normalize: Whether a learned window counts as the unit square.
        n_jobs: The number of joblib jobs.
    """

    def __init__(
        self,
        *,
        levels: int = 5,
        resolution: int | Sequence[int] = 32,
        degree: Degrees = None,
        window: Window | None = None,
        trim: float = 0.0,
        normalize: bool = True,
        n_jobs: int | None = None,
    ) -> None:
        self.levels, self.resolution = levels, resolution
        self.degree, self.window, self.trim, self.normalize = degree, window, trim, normalize
        self.n_jobs = n_jobs

    def _block(self, diagrams: list[Diagram], degree: int, window: Window) -> Floats:
        return _learning.landscape(
            diagrams, window, degree=degree, levels=self.levels, resolution=self.resolution
        )


class ImageVectorizer(_Windowed):
    """Turns diagrams into their flattened `bipers.image`, degree after degree.

    `measure`, `bandwidth`, `power` and `resolution` are those of `bipers.image`, and the other
    arguments those of `LandscapeVectorizer`.
    """

    def __init__(
        self,
        *,
        measure: Measure = "hilbert",
        bandwidth: float | None = None,
        power: float = 0.0,
        resolution: int | Sequence[int] | None = None,
        degree: Degrees = None,
        window: Window | None = None,
        trim: float = 0.0,
        normalize: bool = True,
        n_jobs: int | None = None,
    ) -> None:
        self.measure, self.bandwidth, self.power = measure, bandwidth, power
        self.resolution, self.n_jobs = resolution, n_jobs
        self.degree, self.window, self.trim, self.normalize = degree, window, trim, normalize

    def _block(self, diagrams: list[Diagram], degree: int, window: Window) -> Floats:
        return _learning.image(
            diagrams,
            window,
            degree=degree,
            measure=self.measure,
            bandwidth=self.bandwidth,
            power=self.power,
            resolution=self.resolution,
        )


class _Comparing(_Windowed):
    """What is common to the transformers that compare diagrams with those seen in `fit`."""

    def _learn(self, diagrams: list[Diagram]) -> None:
        for degree, window in self.windows_.items():
            _learning.distance_matrix([], None, window, degree=degree, **self._options())
        self.diagrams_ = diagrams

    def _width(self) -> int:
        return len(self.diagrams_)

    def _options(self) -> dict[str, Any]:
        raise NotImplementedError

    def _rows(self, diagrams: list[Diagram]) -> Floats:
        # Diagrams that are compared with each other take half the time.
        columns = None if diagrams == self.diagrams_ else self.diagrams_
        between = partial(_learning.distance_matrix, diagrams, columns, **self._options())
        total = np.zeros((len(diagrams), len(self.diagrams_)))
        for degree, window in self.windows_.items():
            total += between(window=window, degree=degree)
        return total


class DiagramDistance(_Comparing):
    """Turns diagrams into their distances to those seen in `fit`, summed over the degrees.

    It goes before an estimator with `metric="precomputed"`. `metric`, `measure`, `directions` and
    `lines` are those of `bipers.distance_matrix`, and the rest those of `LandscapeVectorizer`.
    """

    def __init__(
        self,
        metric: Metric = "sliced-wasserstein",
        *,
        measure: Measure = "hilbert",
        directions: int = 50,
        lines: ArrayLike | None = None,
        degree: Degrees = None,
        window: Window | None = None,
        trim: float = 0.0,
        normalize: bool = True,
        n_jobs: int | None = None,
    ) -> None:
        self.metric, self.measure, self.directions, self.lines = metric, measure, directions, lines
        self.degree, self.window, self.trim, self.normalize = degree, window, trim, normalize
        self.n_jobs = n_jobs

    def _options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("metric", "measure", "directions", "lines")}


class SlicedWassersteinKernel(_Comparing):
    """Turns diagrams into `exp(-d / bandwidth)`, for their distances `d` to those seen in `fit`.

    It goes before an estimator with `kernel="precomputed"`. The default `bandwidth` is the median
    distance between up to 32 of the diagrams seen in `fit`, and is kept in `bandwidth_`. The other
    arguments are those of `DiagramDistance`.
    """

    def __init__(
        self,
        *,
        bandwidth: float | None = None,
        measure: Measure = "hilbert",
        directions: int = 50,
        degree: Degrees = None,
        window: Window | None = None,
        trim: float = 0.0,
        normalize: bool = True,
        n_jobs: int | None = None,
    ) -> None:
        self.bandwidth, self.measure, self.directions = bandwidth, measure, directions
        self.degree, self.window, self.trim, self.normalize = degree, window, trim, normalize
        self.n_jobs = n_jobs

    def _options(self) -> dict[str, Any]:
        return {"measure": self.measure, "directions": self.directions}

    def _learn(self, diagrams: list[Diagram]) -> None:
        if self.bandwidth is None:
            self.diagrams_ = diagrams[:: -(-len(diagrams) // 32)]
            distances = super()._rows(self.diagrams_)
            self.bandwidth_ = _core.median_bandwidth(distances.ravel())
        else:
            _learning.kernel([], self.bandwidth)
            self.bandwidth_ = self.bandwidth
        super()._learn(diagrams)

    def _rows(self, diagrams: list[Diagram]) -> Floats:
        return _learning.kernel(super()._rows(diagrams), self.bandwidth_)
