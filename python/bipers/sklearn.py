"""scikit-learn transformers: from data to diagrams, and from diagrams to vectors or kernels.

Each learns its ranges in `fit` alone. `n_jobs` goes through joblib, so it follows
`joblib.parallel_config`, and every job of several runs on one thread. Without `n_jobs` the work
runs on bipers' own threads, as `bipers.limits` allows.

>>> from sklearn.pipeline import make_pipeline
>>> from sklearn.svm import SVC
>>> from bipers.sklearn import DiagramTransformer, ImageVectorizer
>>> model = make_pipeline(DiagramTransformer("delaunay", "dtm:10"), ImageVectorizer(), SVC())
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Literal, TypeVar

from ._errors import need

need("sklearn", "sklearn")

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import gen_even_slices
from sklearn.utils.parallel import Parallel, delayed
from sklearn.utils.validation import check_is_fitted

from . import _arguments as check
from . import _build, _compute, _core, _learning, _limits
from ._arguments import Degrees, Floats
from ._complex import Complex
from ._diagram import Diagram
from ._errors import ArgumentError, Error, InputError
from ._learning import Measure, Metric, Window

__all__ = [
    "DiagramDistance",
    "DiagramTransformer",
    "ImageVectorizer",
    "LandscapeVectorizer",
    "SlicedWassersteinKernel",
]

_T = TypeVar("_T")
_Fitted = TypeVar("_Fitted", bound="_Windowed")


def _in_jobs(
    work: Callable[[list[Any]], _T], items: list[Any], jobs: int | None, each: int
) -> list[_T]:
    """The results of `work` on consecutive batches of `items`, `each` batches to a job."""
    workers = min(effective_n_jobs(jobs), len(items))
    if workers <= 1:
        return [work(items)]
    _, memory = _limits.current()
    batches = gen_even_slices(len(items), min(workers * each, len(items)))
    return list(Parallel(jobs)(delayed(_alone)(work, items[it], memory) for it in batches))


def _alone(work: Callable[[list[Any]], _T], items: list[Any], memory: int) -> _T:
    with _limits.limits(threads=1, memory=memory):
        return work(items)


class _Transformer(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        return tags


class DiagramTransformer(_Transformer):
    """Turns a list of point clouds, distance matrices, images or complexes into one of diagrams.

    It learns nothing, so it can also be applied once, ahead of cross-validation.

    Args:
        filtration: "rips", "degree-rips", "delaunay" or "cubical". A sample that is a `Complex`
            is taken as it is.
        function: For Rips and Delaunay: a name such as "dtm:10"; "last" for each sample's last
            column; or a callable from a sample to its values.
        degree: One degree of homology or several.
        field: The prime that coefficients are taken modulo.
        max_scale: Leaves out the cells whose scale is greater.
        descending: Whether high values enter first, as in `bipers.rips` and `bipers.cubical`.
        precomputed: Whether the samples are distance matrices.
        n_jobs: The number of joblib jobs.
    """

    def __init__(
        self,
        filtration: Literal["rips", "degree-rips", "delaunay", "cubical"] = "rips",
        function: str | Callable[[Any], ArrayLike] | None = None,
        *,
        degree: Degrees = (0, 1),
        field: int = 2,
        max_scale: float | None = None,
        descending: _build.Descending = None,
        precomputed: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.filtration = filtration
        self.function = function
        self.degree = degree
        self.field = field
        self.max_scale = max_scale
        self.descending = descending
        self.precomputed = precomputed
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags

    def fit(self, X: Iterable[Any], y: Any = None) -> DiagramTransformer:
        """Does nothing."""
        return self

    def transform(self, X: Iterable[Any]) -> list[Diagram]:
        """The diagram of each sample."""
        batches = _in_jobs(self._diagrams, list(enumerate(X)), self.n_jobs, each=8)
        return [diagram for batch in batches for diagram in batch]

    def _diagrams(self, samples: list[tuple[int, Any]]) -> list[Diagram]:
        diagrams = []
        for index, sample in samples:
            try:
                diagrams.append(_compute.diagram(self._complex(sample), self.degree, self.field))
            except Error as error:
                error.args = (f"sample {index}: {error}",)
                raise
        return diagrams

    def _complex(self, sample: Any) -> Complex:
        if isinstance(sample, Complex):
            return sample
        function = self.function(sample) if callable(self.function) else self.function
        if isinstance(function, str) and function == "last":
            table = check.floats(sample, "X[i]", (None, None))
            sample, function = table[:, :-1], table[:, -1:]
        if function is not None and self.filtration == "degree-rips":
            raise ArgumentError("`function` does not apply to degree-rips")
        if self.filtration == "cubical":
            data = _build.pixels(sample)
        else:
            data = _build.metric(None, sample) if self.precomputed else _build.metric(sample, None)
        recipe = _build.settings(self.filtration, function, self.max_scale, self.descending, None)
        return _build.of_data(data, recipe)


class _Windowed(_Transformer):
    """What is common to the transformers of diagrams: a window for each degree."""

    degree: Degrees
    window: Window | None
    trim: float
    normalize: bool
    n_jobs: int | None

    def fit(self: _Fitted, X: Iterable[Diagram], y: Any = None) -> _Fitted:
        """Learns a window for each degree from the diagrams, and keeps them in `windows_`."""
        diagrams = _learning.listed(X)
        if not diagrams:
            raise InputError("there are no diagrams to fit to")
        covered = sorted({degree for diagram in diagrams for degree in diagram.degrees})
        around = partial(Window.around, diagrams, trim=self.trim, normalize=self.normalize)
        degrees = check.degree_list(self.degree) or covered or [0]
        self.windows_ = {degree: self.window or around(degree=degree) for degree in degrees}
        self._learn(diagrams)
        return self

    def transform(self, X: Iterable[Diagram]) -> Floats:
        """One row for each diagram."""
        check_is_fitted(self)
        return np.vstack(_in_jobs(self._rows, _learning.listed(X), self.n_jobs, each=1))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """A name for each column of the result."""
        width, name = self.transform([]).shape[1], type(self).__name__.lower()
        return np.array([f"{name}{column}" for column in range(width)], dtype=object)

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
        self.diagrams_ = diagrams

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
            self.bandwidth_ = self.bandwidth
        self.diagrams_ = diagrams

    def _rows(self, diagrams: list[Diagram]) -> Floats:
        return _learning.kernel(super()._rows(diagrams), self.bandwidth_)
