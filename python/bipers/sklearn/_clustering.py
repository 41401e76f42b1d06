"""Clusters with no parameters."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.exceptions import NotFittedError
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import StandardScaler
from sklearn.utils.validation import check_is_fitted, validate_data

from .. import _arguments as check
from .. import _build, _core, _data
from .._arguments import Floats, Ints
from .._errors import ArgumentError, InputError
from ._base import Restoring

# Sparse rows with more entries than this, once they are dense, are known by their neighbours alone.
_DENSE = 50_000_000
_NEIGHBOURS = 64


class PersistenceClustering(ClusterMixin, Restoring, BaseEstimator):  # type: ignore[misc]
    """Clusters by density, each at its own number of neighbours, with nothing to set.

    The splits are judged as in `bipers.summary`, and one cluster is a possible answer. Rows with
    NaN or a mask are noise.

    Args:
        n_clusters: How many clusters to find.
        line: The angle and the offset of one line through degree-Rips to take them on, as in
            `Diagram.slice`. `(90, k)` gives the tree of HDBSCAN with `min_samples=k + 1`.
        metric: "euclidean", "manhattan", "chebyshev", "cosine", "correlation", "jaccard" or
            "haversine"; or "precomputed" if `X` is a square matrix of distances. If that is
            sparse, an absent entry is no edge.
        sample: The most points to build the trees on. A sparse matrix is never sampled.
        every_row: Whether every row gets a cluster, but for those with NaN or a mask.
        min_cluster_size: Leaves out the clusters with fewer rows, counted by their weights.
        wrap: The period at which coordinates wrap round: one for all, or one each, 0 for none.
        standardise: Whether each column is first divided by its standard deviation.

    Attributes:
        labels_: Each row's cluster, numbered from 0 by falling size, or -1 for noise.
        strengths_: How firmly each row belongs, from 0 for noise to 1; also `probabilities_`.
        outlier_scores_: How far out each row lies, from 0 to 1.
        n_clusters_: The number of clusters.
        medoid_indices_: A typical row of each cluster.
        p_values_: For each cluster, that of the split which parts it from an elder one; or NaN.
        linkage_: The tree above the clusters, as `scipy.cluster.hierarchy` takes it.
        view_: Where the clusters were found, in words; None for the data as given.
        notes_: Why `bipers.summary` has another count, if it has, and what looks amiss in `X`.
        line_: The single line that shows most of the clusters.
        on_one_line_: Whether `line_` and `n_clusters_` give the same labels.
        support_: How well that line supports that number, from 0 to 1.
        runners_up_: Up to three other choices, each a number of clusters, a line and its support.
        sample_size_: The size of the sample, or None if all rows were used.

    >>> from sklearn.datasets import make_moons
    >>> from bipers.sklearn import PersistenceClustering
    >>> points, _ = make_moons(300, noise=0.05, random_state=0)
    >>> model = PersistenceClustering().fit(points)
    >>> model.n_clusters_, model.predict([[9, 9]]).tolist()
    (2, [-1])
    """

    # Old pickles lack these.
    every_row: bool = False
    min_cluster_size: int | None = None
    wrap: Any = None
    standardise: bool = False

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        line: tuple[float, float] | None = None,
        metric: str = "euclidean",
        sample: int | None = None,
        every_row: bool = False,
        min_cluster_size: int | None = None,
        wrap: Any = None,
        standardise: bool = False,
    ) -> None:
        self.n_clusters, self.line, self.metric, self.sample = n_clusters, line, metric, sample
        self.every_row, self.min_cluster_size = every_row, min_cluster_size
        self.wrap, self.standardise = wrap, standardise

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        is_matrix = self.metric == "precomputed"
        tags.input_tags.pairwise = tags.input_tags.positive_only = is_matrix
        tags.input_tags.sparse, tags.input_tags.allow_nan = True, not is_matrix
        return tags

    @property
    def probabilities_(self) -> Floats:
        """HDBSCAN's name for `strengths_`."""
        return self.strengths_

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> PersistenceClustering:
        """Clusters the rows of `X`. A row counts as often as its `sample_weight` says."""
        with self._fitting():
            self._fit(X, sample_weight)
        return self

    def predict(self, X: Any) -> Ints:
        """The cluster of each new row, or -1: that of the nearest row in `fit`, if that is near.

        With `metric="precomputed"`, a row has its distances to the rows in `fit`.
        """
        count, (rows, clusters, _) = self._memberships(X)
        labels = np.full(count, -1)
        own, first = np.unique(rows, return_index=True)
        labels[own] = clusters[first]
        return labels

    def predict_proba(self, X: Any) -> Floats:
        """How much each new row belongs to each cluster. Shape (rows, n_clusters_).

        A row adds up to at most 1, and has most in its label. Noise has none. These are rules of
        thumb, and no probabilities.

        With the Euclidean metric the rows must be dense: scikit-learn's checks take an estimator
        that has this method for sparse rows to be a classifier.
        """
        if sparse.issparse(X) and self.metric == "euclidean":
            raise TypeError("`predict_proba` takes no sparse rows here: give `X.toarray()`")
        count, (rows, clusters, sizes) = self._memberships(X)
        memberships = np.zeros((count, self.n_clusters_))
        memberships[rows, clusters] = sizes
        return memberships

    def _fit(self, X: Any, weights: Any) -> None:
        count, sample, least = (
            None if (value := getattr(self, name)) is None else check.whole(value, name, least=1)
            for name in ("n_clusters", "sample", "min_cluster_size")
        )
        line = None if self.line is None else check.point(self.line, "line")
        recipe = _build.settings(None, None, None, None, None, sample=sample)
        _data.in_step(X, weights, "sample_weight")
        X, is_whole = self._checked(X, reset=True)
        if not is_whole.any():
            raise InputError("every row has a value that is missing")
        if weights is not None:
            weights = check.floats(weights, "sample_weight", (len(is_whole),))
            if not weights.any():
                raise InputError("every weight is zero: some must be positive")
            recipe["weights"] = weights[is_whole]
        self._scaler = None
        if check.flag(self.standardise, "standardise"):
            if self.metric in ("precomputed", "haversine") or self.wrap is not None:
                raise ArgumentError("`standardise` applies to columns of plain numbers")
            scaler = StandardScaler(with_mean=not sparse.issparse(X))
            self._scaler = scaler.fit(X, sample_weight=recipe.get("weights"))
            X = self._scaler.transform(X)
        self._rows = None if self.metric == "precomputed" else self._kept(X)
        source = _build.data(*self._data(X if self._rows is None else self._rows), recipe)
        every_row = check.flag(self.every_row, "every_row")
        found = _core.clusters(source, count, line, every_row, least or 0)

        def spread(values: Any, absent: float) -> Any:
            whole = np.full(len(is_whole), absent, values.dtype)
            whole[is_whole] = values
            return whole

        self._known = found["known"]
        self.labels_: Ints = spread(self._known[0], -1)
        self.strengths_: Floats = spread(self._known[1], 0)
        self.outlier_scores_: Floats = spread(found["outlier_scores"], 1)
        self.medoid_indices_: Ints = np.flatnonzero(is_whole)[np.array(found["medoids"], int)]
        self.p_values_: Floats = np.array(found["p_values"], float)
        self.linkage_: Floats = np.array(found["linkage"], float).reshape(-1, 4)
        (self.n_clusters_, self.line_, self.support_), *self.runners_up_ = found["choices"]
        self.on_one_line_, self.sample_size_ = found["is_on_one_line"], found["sample"]
        self.view_, self.notes_ = found["view"], found["notes"]

    def _checked(self, X: Any, reset: bool) -> tuple[Any, NDArray[np.bool_]]:
        """The rows that lack no value, and which those are."""
        if np.ma.isMaskedArray(X):
            X = np.ma.filled(X.astype(float), np.nan)
        is_matrix = self.metric == "precomputed"
        finite = False if is_matrix else "allow-nan"
        X = validate_data(
            self, X, dtype=np.float64, accept_sparse="csr", ensure_all_finite=finite, reset=reset
        )
        is_whole = np.ones(X.shape[0], bool)
        if is_matrix:
            values = X.data if sparse.issparse(X) else X
            # Rounding may leave a distance just below zero.
            if (values < -1e-6 * abs(values[np.isfinite(values)]).max(initial=0)).any():
                raise InputError("Negative values in data: a matrix of distances has none")
            if not reset and np.isnan(values).any():
                raise InputError("a distance is not a number (NaN): no edge is inf")
        else:
            is_whole = ~np.isnan(np.asarray(X.sum(axis=1)).ravel())
        return X if is_whole.all() else X[is_whole], is_whole

    def _kept(self, X: Any) -> Any:
        """What new rows are compared with: the rows, or if they are too wide a search of them."""
        if not sparse.issparse(X):
            return X.copy()
        if X.shape[0] * X.shape[1] <= _DENSE:
            return X.toarray()
        if self.metric not in ("euclidean", "manhattan", "cosine") or self.wrap is not None:
            raise ArgumentError(
                f"sparse rows of shape {X.shape} take the euclidean, manhattan or cosine "
                "metric: for another, give the distances to their neighbours as `precomputed`"
            )
        count = min(_NEIGHBOURS, X.shape[0] - 1)
        return NearestNeighbors(n_neighbors=count, metric=self.metric).fit(X)

    def _data(self, rows: Any) -> _data.Data:
        if isinstance(rows, NearestNeighbors):
            return _data.space(None, rows.kneighbors_graph(mode="distance"))
        if self.metric == "precomputed":
            return _data.space(None, rows, wrap=self.wrap)
        return _data.space(rows, None, self.metric, 'give `metric="precomputed"`', wrap=self.wrap)

    def _memberships(self, X: Any) -> tuple[int, tuple[Ints, Ints, Floats]]:
        """The number of rows, and for each membership its row, its cluster and its size."""
        check_is_fitted(self, "labels_")
        if not hasattr(self, "_known"):
            raise NotFittedError(
                "this model was saved by an earlier release, which kept no rows to compare new "
                "ones with: call `fit` again"
            )
        X, is_whole = self._checked(X, reset=False)
        if not is_whole.any():
            return len(is_whole), (np.zeros(0, int), np.zeros(0, int), np.zeros(0))
        X = X if self._scaler is None else self._scaler.transform(X)
        if isinstance(self._rows, np.ndarray):
            X = X.toarray() if sparse.issparse(X) else X
            new = _core.Source.points(X.shape[1], X.ravel())
            old = _core.Source.points(
                X.shape[1], self._rows.ravel(), self.metric, _data.periods(self.wrap)
            )
            rows, clusters, sizes = _core.predict(self._known, old, new)
        else:
            X = X if self._rows is None else self._rows.kneighbors_graph(X, mode="distance")
            if sparse.issparse(X):
                counts, points, distances = np.diff(X.indptr), X.indices, X.data
            else:
                counts, points = np.full(len(X), X.shape[1]), np.tile(np.arange(X.shape[1]), len(X))
                distances = X.ravel()
            near = counts.astype(np.int64), points.astype(np.int64)
            rows, clusters, sizes = _core.predict_from_distances(self._known, near, distances)
        return len(is_whole), (np.flatnonzero(is_whole)[rows], clusters, sizes)
