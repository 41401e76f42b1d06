"""From data to vectors in one step."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from .. import _arguments as check
from .. import _core, _learning
from .._arguments import Degrees, Floats, Ints
from .._diagram import Diagram
from .._errors import ArgumentError, InputError
from . import _kinds
from ._base import T, Transformer, check_jobs, in_jobs, in_threads, samples, witnesses
from ._diagrams import DiagramTransformer, blamed
from ._kinds import Kind, Shape

_KINDS = "auto", "clouds", "distances", "images", "diagrams"
# Samples of up to this many points or pixels go side by side.
_SMALL = 20_000
_GOLDEN = (5**0.5 - 1) / 2
Numbered = list[tuple[int, Any]]


class PersistenceVectorizer(Transformer):
    """Turns a list of point clouds, distance matrices, images or diagrams into a matrix.

    Each sample gives a diagram, and that a persistence image of its barcode along each of a few
    lines. `fit` chooses the lines and the ranges of the images, from up to 128 of its samples.

    Clouds of up to three coordinates take the core bifiltration; other clouds, and distance
    matrices, take degree-Rips. An image with two channels is filtered by both, and any other by its
    local contrast and its grey value. A `Complex` or a `Diagram` is taken as it is.

    Args:
        kind: "clouds", "distances", "images" or "diagrams". With "auto" the samples tell, and a
            warning says if they leave a doubt.
        degree: One degree of homology or several. By default, all below the dimension of an image
            or of a cloud in up to three; else 0 and 1; or all that the diagrams cover.
        slices: The most lines that are taken in each degree.
        resolution: The number of pixels on each side of a line's image.
        vertex_degrees: For clouds and distances, the numbers of neighbours that are sliced at. By
            default 0, and three geometric steps from 2 to a 32nd of the points, kept within 16
            and 128. More of them take longer.
        max_scale: For clouds and distances, leaves out the cells whose scale is greater.
        metric: The distance between the points of a cloud, as in `bipers.rips`. Any other than
            "euclidean" takes degree-Rips, and "precomputed" stands for `kind="distances"`.
        n_jobs: The number of joblib jobs.

    Attributes:
        kind_: What the samples were taken for.
        degrees_: The degree of each column. Shape (columns,).
        places_: Where each column lies in the plane of parameters: the birth and the death of the
            bar at the centre of its pixel. Shape (columns, 2, 2).

    >>> import numpy as np
    >>> from bipers.sklearn import PersistenceVectorizer
    >>> clouds = list(np.random.default_rng(0).random((3, 50, 2)))
    >>> vectorizer = PersistenceVectorizer()
    >>> vectorizer.fit_transform(clouds).shape == (3, len(vectorizer.places_))
    True
    """

    def __init__(
        self,
        kind: Literal["auto"] | Kind = "auto",
        *,
        degree: Degrees = None,
        slices: int = 8,
        resolution: int = 12,
        vertex_degrees: Iterable[int] | None = None,
        max_scale: float | None = None,
        metric: str = "euclidean",
        n_jobs: int | None = None,
    ) -> None:
        self.kind, self.degree, self.slices, self.resolution = kind, degree, slices, resolution
        self.vertex_degrees, self.max_scale, self.metric = vertex_degrees, max_scale, metric
        self.n_jobs = n_jobs

    def fit(self, X: Iterable[Any], y: Any = None) -> PersistenceVectorizer:
        """Chooses the bifiltration, the lines and the ranges."""
        self._fit(samples(X))
        return self

    def transform(self, X: Iterable[Any]) -> Floats:
        """One row for each sample."""
        check_is_fitted(self)
        return self._transform(samples(X))

    def fit_transform(self, X: Iterable[Any], y: Any = None) -> Floats:
        """`fit` and then `transform`, with no diagram computed twice."""
        given = samples(X)
        known = self._fit(given)
        return self._transform([known.get(index, it) for index, it in enumerate(given)])

    def diagrams(self, X: Iterable[Any]) -> list[Diagram]:
        """The diagram that each sample's row is read from, in whose plane `places_` lie."""
        check_is_fitted(self)
        return self._reader.all(list(enumerate(samples(X))), self.n_jobs)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """A name for each column, such as "h1_slice2_birth0_length7": its degree and its pixel."""
        check_is_fitted(self)
        names = [
            f"h{degree}_slice{line}_birth{birth}_length{length}"
            for degree, slices in self._slices().items()
            for line, birth, length in slices.pixels()
        ]
        return np.array(names, dtype=object)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "places_")

    def _fit(self, given: list[Any]) -> dict[int, Diagram]:
        """Fits, and returns the diagrams that it took."""
        if not isinstance(self.kind, str) or self.kind not in _KINDS:
            raise ArgumentError(f"`kind` must be one of {', '.join(_KINDS)}, not {self.kind!r}")
        count = check.whole(self.slices, "slices", least=1, most=1000)
        resolution = check.whole(self.resolution, "resolution", least=1)
        check_jobs(self.n_jobs)
        if not given:
            raise InputError("there are no samples to fit to")
        reader = self._choose(given)
        # Large samples are few enough to be held together.
        chosen = _spread(len(given), int(np.clip(1e6 / max(reader.size, 1), 8, 128)))
        diagrams = reader.all([(index, given[index]) for index in chosen], self.n_jobs)
        _learning.compare_axes(diagrams)
        handles = _learning.handles(diagrams)
        covered = sorted({degree for diagram in diagrams for degree in diagram.degrees})
        degrees = check.degree_list(self.degree) or covered
        scales = {it: _core.Slices.fit(handles, it, count, resolution) for it in degrees}
        if not any(map(len, scales.values())):
            raise InputError(
                "no sample has a bar in the degrees asked for, so there is nothing to learn from"
            )

        self._reader, self._witnesses = reader, witnesses(diagrams)
        self._scales, self._resolution = scales, resolution
        places = [slices.places().reshape(-1, 2, 2) for slices in self._slices().values()]
        self.kind_: Kind = reader.kind
        self.degrees_: Ints = np.repeat(degrees, [len(each) for each in places])
        self.places_: Floats = np.concatenate(places)
        return dict(zip(chosen, diagrams, strict=True))

    def _choose(self, given: list[Any]) -> _Reader:
        """How to get the diagrams of such samples."""
        raw = [(index, it) for index, it in enumerate(given) if not _kinds.is_built(it)]
        shapes = []
        for index, sample in raw:
            with blamed(index):
                shapes.append(_kinds.shape_of(sample))
        kind, metric = self.kind, check.instance(self.metric, "metric", str)
        if raw and kind == "auto" and metric != "euclidean":
            kind = "distances" if metric == "precomputed" else "clouds"
        elif kind == "auto":
            some = [raw[index][1] for index in _spread(len(raw), 16)]
            kind = _kinds.recognise(shapes, some) if raw else "diagrams"
        defaults: dict[str, Any] = {
            "vertex_degrees": None,
            "max_scale": None,
            "metric": "euclidean",
        }
        for name, default in defaults.items():
            if kind in ("images", "diagrams") and not np.array_equal(getattr(self, name), default):
                raise ArgumentError(f"`{name}` applies to clouds and distances, not to {kind}")
        degrees = check.degree_list(self.degree)
        if kind == "diagrams" or not raw:
            return _Reader("diagrams", DiagramTransformer(degree=degrees or None), set(), 0)
        layouts = {_Reader.layout(kind, shape) for shape in shapes}
        dimension = max(layouts)[0]
        if kind == "images":
            size = float(np.median([np.prod(shape) for shape in shapes]))
            transformer = DiagramTransformer("cubical", degree=degrees or range(max(dimension, 1)))
        else:
            size = float(np.median([shape[0] if shape else 0 for shape in shapes]))
            steps = np.geomspace(2, np.clip(size // 32, 16, 128), 3)
            levels = self.vertex_degrees
            core = kind == "clouds" and metric == "euclidean" and 1 <= dimension <= 3
            transformer = DiagramTransformer(
                "core" if core else "degree-rips",
                degree=degrees or range(dimension if core else 2),
                max_scale=self.max_scale,
                vertex_degrees=sorted({0, *map(round, steps)}) if levels is None else list(levels),
                metric=metric,
                precomputed=kind == "distances",
            )
        return _Reader(kind, transformer.fit([]), layouts, size)

    def _slices(self) -> dict[int, _core.Slices]:
        scales = self._scales.items()
        return {degree: _core.Slices(degree, each, self._resolution) for degree, each in scales}

    def _transform(self, given: list[Any]) -> Floats:
        batches = in_jobs(self._rows, list(enumerate(given)), self.n_jobs, each=8)
        _learning.compare_axes([*self._witnesses, *(it for _, seen in batches for it in seen)])
        return np.vstack([rows for rows, _ in batches])

    def _rows(self, numbered: Numbered) -> tuple[Floats, list[Diagram]]:
        """The rows of some samples, and witnesses to their axes. No diagram outlives its row."""
        slices = self._slices().values()

        def row(diagram: Diagram) -> tuple[Floats, Diagram]:
            images = [each.vectors([diagram._handle]) for each in slices]
            return np.concatenate(images), _learning.emptied(diagram)

        found = self._reader.map(row, numbered)
        rows = np.reshape([row for row, _ in found], (len(found), len(self.places_)))
        return rows, witnesses([empty for _, empty in found])


@dataclass
class _Reader:
    """The way from a sample to its diagram, as `fit` has settled it."""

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
        return shape[1:] if kind == "clouds" and len(shape) > 1 else (0,)

    def all(self, numbered: Numbered, jobs: int | None) -> list[Diagram]:
        batches = in_jobs(partial(self.map, lambda it: it), numbered, jobs, each=8)
        return [diagram for batch in batches for diagram in batch]

    def map(self, use: Callable[[Diagram], T], numbered: Numbered) -> list[T]:
        """What `use` makes of each sample's diagram."""

        def work(item: tuple[int, Any]) -> T:
            with blamed(item[0]):
                return use(self.one(item[1]))

        return in_threads(work, numbered) if self.size <= _SMALL else list(map(work, numbered))

    def one(self, sample: Any) -> Diagram:
        if isinstance(sample, Diagram):
            return sample
        if not _kinds.is_built(sample):
            if self.kind == "diagrams":
                raise TypeError(
                    f"this must be a Diagram or a Complex, not a {type(sample).__name__}"
                )
            shape = _kinds.shape_of(sample)
            if self.layout(self.kind, shape) not in self.layouts:
                raise InputError(f"the shape {shape} is unlike those of the {self.kind} in `fit`")
            sample = _kinds.two_valued(sample) if self.kind == "images" else sample
        return self.transformer._diagram(sample)


def _spread(size: int, count: int) -> list[int]:
    """One position in each of `count` runs. A fixed stride could meet one class only."""
    if size <= count:
        return list(range(size))
    starts = [step * size // count for step in range(count + 1)]
    runs = enumerate(itertools.pairwise(starts))
    return [start + int(step * _GOLDEN % 1 * (end - start)) for step, (start, end) in runs]
