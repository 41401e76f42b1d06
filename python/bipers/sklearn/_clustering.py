"""Clusters with no parameters."""

from __future__ import annotations

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import validate_data

from .. import _arguments as check
from .. import _core, _data


class PersistenceClustering(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Clusters by density, along a line through degree 0 of degree-Rips (Rolle and Scoccola).

    The line and the number of clusters are chosen by a rule of thumb, and one cluster is a
    possible answer. `bipers.summary` counts all that clearly beats noise, and may differ.

    Args:
        n_clusters: How many clusters to find.
        line: The angle and the offset of the line, as in `Diagram.slice`. `(90, k)` asks for `k`
            neighbours throughout, and gives HDBSCAN's tree.
        metric: "euclidean", "manhattan", "chebyshev", "cosine" or "correlation"; or "precomputed"
            if `X` is a square matrix of distances. If that is sparse, an absent entry is no edge.
        sample: Past so many points, 10,000 by default, the clusters are estimated from an even
            sample of that size. A sparse matrix is never sampled.

    Attributes:
        labels_: Each point's cluster, numbered from 0 by falling size, or -1 for noise.
        strengths_: How firmly each point belongs, from 0 for noise to 1.
        n_clusters_: The number of clusters.
        line_: The line that was taken. With `n_clusters_`, it gives the same labels.
        support_: How well the lines that were tried support that number, from 0 to 1.
        runners_up_: Up to three other choices, each a number of clusters, a line and its support.
        sample_size_: The size of the sample, or None if all points were used.

    >>> from sklearn.datasets import make_moons
    >>> from bipers.sklearn import PersistenceClustering
    >>> points, _ = make_moons(300, noise=0.05, random_state=0)
    >>> PersistenceClustering().fit(points).n_clusters_
    2
    """

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        line: tuple[float, float] | None = None,
        metric: str = "euclidean",
        sample: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.line = line
        self.metric = metric
        self.sample = sample

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.sparse = self.metric == "precomputed"
        return tags

    def fit(self, X: Any, y: Any = None) -> PersistenceClustering:
        """Clusters the rows of `X`."""
        count, sample = (
            None if value is None else check.whole(value, name, least=1)
            for name, value in [("n_clusters", self.n_clusters), ("sample", self.sample)]
        )
        line = None if self.line is None else check.point(self.line, "line")
        is_matrix = self.metric == "precomputed"
        X = validate_data(
            self,
            X,
            dtype=np.float64,
            accept_sparse=["csr", "csc", "coo"] if is_matrix else False,
            ensure_all_finite=not is_matrix,
        )
        kind, arguments = _data.space(None, X) if is_matrix else _data.space(X, None, self.metric)
        source = getattr(_core.Source, kind)(*arguments)
        found = _core.clusters(source, count, line, sample)
        self.labels_, self.strengths_, choices, self.sample_size_ = found
        (self.n_clusters_, self.line_, self.support_), *self.runners_up_ = choices
        return self
