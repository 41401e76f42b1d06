"""From data to vectors in one step."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from .. import _arguments as check
from .. import _core, _frames, _learning
from .._arguments import Degrees, Floats, Ints
from .._diagram import Diagram
from .._errors import ArgumentError, InputError
from .._graph import is_networkx
from . import _kinds
from ._base import Transformer, check_jobs, in_jobs, samples, witnesses
from ._diagrams import DiagramTransformer, blamed
from ._kinds import Kind
from ._reader import Done, Numbered, Reader

# Earlier pickles look for it here.
_Reader = Reader
_KINDS = "auto", *get_args(Kind)
_GOLDEN = (5**0.5 - 1) / 2


class PersistenceVectorizer(Transformer):
    """Turns a list of point clouds, distances, images, series, graphs or diagrams into a matrix.

    Each sample gives a diagram, and that a persistence image of its barcode along each of a few
    lines. `fit` chooses the lines and the ranges of the images, from up to 128 of its samples.

    Clouds of up to three coordinates take the core bifiltration; other clouds, and distance
    matrices, take degree-Rips. An image with two channels is filtered by both, and any other by its
    local contrast and its grey value. A `Complex` or a `Diagram` is taken as it is.

    A series has a row for each time, and perhaps a column for each channel. It has two parts for
    each channel, the channel and its negative, and each is filtered as a grey image of one
    dimension. A graph is networkx's, or a matrix of adjacency. It is filtered by the degrees and
    the heat kernel signatures of its vertices, and its weights and directions are ignored.

    Args:
        kind: "clouds", "distances", "images", "series", "graphs" or "diagrams". With "auto" the
            samples tell, but for series, and a warning says if they leave a doubt.
        degree: One degree of homology or several. By default, all below the dimension of an image
            or of a cloud in up to three; 0 for series; else 0 and 1; or all that diagrams cover.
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
        parts_: The part of a sample that each column is read from: 0, but for series, in which it
            is 2c for the troughs of channel c, and 2c + 1 for its peaks. Shape (columns,).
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
        self._fit(_samples(X, self.kind))
        return self

    def transform(self, X: Iterable[Any]) -> Floats:
        """One row for each sample."""
        check_is_fitted(self)
        return self._transform(_samples(X, self.kind_))

    def fit_transform(self, X: Iterable[Any], y: Any = None) -> Floats:
        """`fit` and then `transform`, with no diagram computed twice."""
        given = _samples(X, self.kind)
        known = self._fit(given)
        return self._transform([known.get(index, it) for index, it in enumerate(given)])

    def diagrams(self, X: Iterable[Any], part: int = 0) -> list[Diagram]:
        """The diagram of a `part` of each sample, in whose plane its `places_` lie."""
        check_is_fitted(self)
        part = check.whole(part, "part", most=len(self._scales) - 1)
        numbered = list(enumerate(_samples(X, self.kind_)))
        return [diagrams[part] for diagrams in self._reader.all(numbered, self.n_jobs)]

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """A name for each column, such as "h1_slice2_birth0_length7": its degree and its pixel.

        For series it opens with the part, as in "channel0_peaks_h0_slice2_birth0_length7".
        """
        check_is_fitted(self)
        names = []
        for (part, degree), slices in self._slices().items():
            start = f"channel{part // 2}_{('troughs', 'peaks')[part % 2]}_"
            start = (start if self.kind_ == "series" else "") + f"h{degree}"
            names += ["{}_slice{}_birth{}_length{}".format(start, *it) for it in slices.pixels()]
        return np.array(names, dtype=object)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if isinstance(state.get("_scales"), dict):
            # In earlier releases a sample had one part.
            parts = np.zeros_like(state["degrees_"])
            state = state | {"_scales": [state["_scales"]], "parts_": parts}
        super().__setstate__(state)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "places_")

    def _fit(self, given: list[Any]) -> dict[int, Done]:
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
        found = reader.all([(index, given[index]) for index in chosen], self.n_jobs)
        diagrams = [diagram for parts in found for diagram in parts]
        _learning.compare_axes(diagrams)
        covered = sorted({degree for diagram in diagrams for degree in diagram.degrees})
        degrees = check.degree_list(self.degree) or covered
        scales = [
            {it: _core.Slices.fit(handles, it, count, resolution) for it in degrees}
            for handles in (_learning.handles(list(part)) for part in zip(*found, strict=True))
        ]
        if not any(len(it) for part in scales for it in part.values()):
            raise InputError(
                "no sample has a bar in the degrees asked for, so there is nothing to learn from"
            )

        self._reader, self._witnesses = reader, witnesses(diagrams)
        self._scales, self._resolution = scales, resolution
        slices = self._slices()
        places = [each.places().reshape(-1, 2, 2) for each in slices.values()]
        keys = np.repeat(list(slices), [len(each) for each in places], axis=0)
        self.kind_: Kind = reader.kind
        self.parts_: Ints = keys[:, 0]
        self.degrees_: Ints = keys[:, 1]
        self.places_: Floats = np.concatenate(places)
        return dict(zip(chosen, map(Done, found), strict=True))

    def _choose(self, given: list[Any]) -> Reader:
        """How to get the diagrams of such samples."""
        raw = [(index, it) for index, it in enumerate(given) if not _kinds.is_built(it)]
        kind, metric = self.kind, check.instance(self.metric, "metric", str)
        if kind == "auto" and any(is_networkx(it) for _, it in raw):
            kind = "graphs"
        shapes = []
        for index, sample in raw:
            with blamed(index):
                is_graph = kind == "graphs" and is_networkx(sample)
                shapes.append((len(sample),) if is_graph else _kinds.shape_of(sample))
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
            is_set = not np.array_equal(getattr(self, name), default)
            if is_set and kind not in ("clouds", "distances"):
                raise ArgumentError(f"`{name}` applies to clouds and distances, not to {kind}")
        degrees = check.degree_list(self.degree)
        if kind == "diagrams" or not raw:
            return Reader("diagrams", DiagramTransformer(degree=degrees or None), set(), 0)
        if kind == "series":
            _kinds.check_series(shapes)
        layouts = {Reader.layout(kind, shape) for shape in shapes}
        dimension = max(layouts)[0]
        size = float(np.median([shape[0] if shape else 0 for shape in shapes]))
        if kind in ("images", "series"):
            size = float(np.median([np.prod(shape) for shape in shapes]))
            transformer = DiagramTransformer("cubical", degree=degrees or range(max(dimension, 1)))
        elif kind == "graphs":
            transformer = DiagramTransformer(degree=degrees or (0, 1))
        else:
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
        return Reader(kind, transformer.fit([]), layouts, size)

    def _slices(self) -> dict[tuple[int, int], _core.Slices]:
        """Those of each part and degree, in the order of the columns."""
        return {
            (part, degree): _core.Slices(degree, each, self._resolution)
            for part, scales in enumerate(self._scales)
            for degree, each in scales.items()
        }

    def _transform(self, given: list[Any]) -> Floats:
        batches = in_jobs(self._rows, list(enumerate(given)), self.n_jobs, each=8)
        _learning.compare_axes([*self._witnesses, *(it for _, seen in batches for it in seen)])
        return np.vstack([rows for rows, _ in batches])

    def _rows(self, numbered: Numbered) -> tuple[Floats, list[Diagram]]:
        """The rows of some samples, and witnesses to their axes. No diagram outlives its row."""
        slices = self._slices().items()

        def row(parts: list[Diagram]) -> tuple[Floats, Diagram]:
            images = [each.vectors([parts[part]._handle]) for (part, _), each in slices]
            return np.concatenate(images), _learning.emptied(parts[0])

        found = self._reader.map(row, numbered)
        rows = np.reshape([row for row, _ in found], (len(found), len(self.places_)))
        return rows, witnesses([empty for _, empty in found])


def _samples(X: Any, kind: Any) -> list[Any]:
    """The samples. Series may also be the rows of a table."""
    is_table = isinstance(kind, str) and kind == "series" and len(_frames.columns(X) or ()) > 1
    return _frames.rows(X) if is_table else samples(X)


def _spread(size: int, count: int) -> list[int]:
    """One position in each of `count` runs. A fixed stride could meet one class only."""
    if size <= count:
        return list(range(size))
    starts = [step * size // count for step in range(count + 1)]
    runs = enumerate(itertools.pairwise(starts))
    return [start + int(step * _GOLDEN % 1 * (end - start)) for step, (start, end) in runs]
