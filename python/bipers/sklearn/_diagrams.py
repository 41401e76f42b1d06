"""From data to diagrams."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn import get_config

from .. import _arguments as check
from .. import _build, _compute, _data, _frames
from .._arguments import Degrees
from .._complex import Complex
from .._diagram import Diagram
from .._errors import ArgumentError, Error
from .._graph import is_networkx
from ._base import Transformer, check_jobs, in_jobs, samples


class DiagramTransformer(Transformer, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Turns a list of point clouds, distance matrices, images or complexes into one of diagrams.

    It learns nothing, so it can also be applied once, ahead of cross-validation.

    Args:
        filtration: "rips", "degree-rips", "delaunay", "core" or "cubical". A sample that is a
            `Complex` is taken as it is.
        function: For Rips and Delaunay: a name such as "dtm:10"; "last" for each sample's last
            column; or a callable from a sample to its values.
        degree: One degree of homology or several.
        field: The prime that coefficients are taken modulo.
        max_scale: Leaves out the cells whose scale is greater.
        vertex_degrees: For core and degree-Rips, the numbers of neighbours to build.
        metric: The distance between points, as in `bipers.rips`, or "precomputed".
        descending: Whether high values enter first, as in `bipers.rips` and `bipers.cubical`.
        precomputed: Whether the samples are distance matrices.
        n_jobs: The number of joblib jobs.
    """

    # Pickles of earlier releases lack these.
    vertex_degrees: Iterable[int] | None = None
    metric: str = "euclidean"

    def __init__(
        self,
        filtration: Literal["rips", "degree-rips", "delaunay", "core", "cubical"] = "rips",
        function: str | Callable[[Any], ArrayLike] | None = None,
        *,
        degree: Degrees = (0, 1),
        field: int = 2,
        max_scale: float | None = None,
        vertex_degrees: Iterable[int] | None = None,
        metric: str = "euclidean",
        descending: _build.Descending = None,
        precomputed: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.filtration = filtration
        self.function = function
        self.degree = degree
        self.field = field
        self.max_scale = max_scale
        self.vertex_degrees = vertex_degrees
        self.metric = metric
        self.descending = descending
        self.precomputed = precomputed
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        tags.transformer_tags.preserves_dtype = []
        return tags

    def fit(self, X: Iterable[Any], y: Any = None) -> DiagramTransformer:
        """Checks the parameters, and learns nothing."""
        check_jobs(self.n_jobs)
        check.instance(self.filtration, "filtration", str)
        function: Any = self.function
        if callable(function) or (isinstance(function, str) and function == "last"):
            function = []
        elif function is None and self.filtration in ("rips", "delaunay"):
            function = []  # Samples that are complexes need none.
        elif check.many(function):
            function = []
        # The library checks the rest, on data with no points.
        shape = (
            (0, 0, 2) if self.filtration == "cubical" else (0, 0 if self._takes_distances() else 2)
        )
        with blamed():
            _compute.diagram(self._build(np.zeros(shape), function), self.degree, self.field)
        return self

    def transform(self, X: Iterable[Any]) -> Any:
        """The diagram of each sample, in a list; but see `set_output`."""
        batches = in_jobs(self._diagrams, list(enumerate(samples(X))), self.n_jobs, each=8)
        diagrams = [diagram for batch in batches for diagram in batch]
        index, output = _frames.index(X), getattr(self, "_sklearn_output_config", {})
        if index is None or output.get("transform", get_config()["transform_output"]) != "pandas":
            return diagrams
        import pandas

        column = np.fromiter(diagrams, object, len(diagrams))
        return pandas.DataFrame({self.get_feature_names_out()[0]: column}, index=index)

    def fit_transform(self, X: Iterable[Any], y: Any = None) -> Any:
        """`fit` and then `transform`."""
        return self.fit(X).transform(X)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The name of the one thing that each sample becomes."""
        return np.array(["diagram"], dtype=object)

    def set_output(self, *, transform: str | None = None) -> DiagramTransformer:
        """With "pandas", samples that have an index give a frame of diagrams with that index.

        Later steps pass it on, and scikit-learn joins tables by it. Other samples give a list.
        """
        if transform is not None:
            self._sklearn_output_config = {"transform": transform}
        return self

    def _diagrams(self, numbered: list[tuple[int, Any]]) -> list[Diagram]:
        diagrams = []
        for index, sample in numbered:
            with blamed(index):
                diagrams.append(self._diagram(sample))
        return diagrams

    def _diagram(self, sample: Any) -> Diagram:
        if is_networkx(sample):
            raise TypeError(
                "this is a graph: give it values by `bipers.graph`, or let "
                "`PersistenceVectorizer` choose them"
            )
        if not isinstance(sample, Complex):
            function = self.function(sample) if callable(self.function) else self.function
            if isinstance(function, str) and function == "last":
                table = check.floats(sample, "X[i]", (None, None))
                sample, function = table[:, :-1], table[:, -1:]
            _data.in_step(sample, function)
            sample = self._build(sample, function)
        return _compute.diagram(sample, self.degree, self.field)

    def _takes_distances(self) -> bool:
        metric = check.instance(self.metric, "metric", str)
        return check.flag(self.precomputed, "precomputed") or metric == "precomputed"

    def _build(self, sample: Any, function: ArrayLike | str | None) -> Complex:
        if function is not None and self.filtration == "degree-rips":
            raise ArgumentError("`function` does not apply to degree-rips")
        if self.filtration == "cubical":
            if self.metric != "euclidean":
                raise ArgumentError("`metric` does not apply to cubical")
            data = _data.pixels(sample, self.descending)
        elif self._takes_distances():
            data = _data.space(None, sample, self.metric)
        else:
            data = _data.space(sample, None, self.metric, 'set `metric="precomputed"`')
        recipe = _build.settings(
            self.filtration, function, self.max_scale, self.descending, None, self.vertex_degrees
        )
        return _build.of_data(data, recipe)


@contextmanager
def blamed(index: int | None = None) -> Iterator[None]:
    """Names the sample in any error, and spells its advice as a transformer takes it."""

    def keyword(builder: re.Match[str]) -> str:
        return f'`filtration="{builder[1].replace("_", "-")}"`'

    try:
        yield
    except (Error, TypeError) as error:
        text = re.sub(r"`bipers\.(rips|degree_rips|delaunay|core)`", keyword, str(error))
        # These are keywords of the builders, and here only words.
        text = re.sub(r"`(array|columns|distances|points)`", r"\1", text)
        text = text.replace(" or `coarsen(bins=...)`", "")
        error.args = (text if index is None else f"sample {index}: {text}",)
        raise
