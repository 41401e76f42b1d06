"""`PersistenceClustering`, against known labels and scikit-learn's conventions."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph
from sklearn.utils.estimator_checks import check_estimator

import bipers
from bipers.sklearn import PersistenceClustering

CENTRES = [[9, 0, 0], [0, 9, 0], [0, 0, 9]]
POINTS, LABELS = make_blobs([150, 100, 50], centers=CENTRES, random_state=0)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
def test_it_passes_the_checks_of_scikit_learn():
    check_estimator(PersistenceClustering())


@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "chebyshev", "cosine", "correlation"])
def test_a_metric_acts_as_its_matrix(metric):
    found = PersistenceClustering(metric=metric).fit_predict(POINTS)
    matrix = squareform(pdist(POINTS, metric))
    assert adjusted_rand_score(found, LABELS) > 0.9
    assert (found == PersistenceClustering(metric="precomputed").fit_predict(matrix)).all()


def test_a_graph_of_neighbours_is_enough():
    graph = kneighbors_graph(POINTS, 15, mode="distance")
    found = PersistenceClustering(metric="precomputed").fit_predict(graph)
    assert adjusted_rand_score(found, LABELS) > 0.95


def test_what_was_chosen_gives_the_same_labels():
    first = PersistenceClustering(sample=150).fit(POINTS)
    again = PersistenceClustering(first.n_clusters_, line=first.line_, sample=150).fit(POINTS)
    assert (first.n_clusters_, first.sample_size_) == (3, 150)
    assert (first.labels_ == again.labels_).all()
    assert ((first.strengths_ > 0) == (first.labels_ >= 0)).all()


def test_noise_in_many_dimensions_is_seldom_split():
    clouds = np.random.default_rng(0).normal(size=(20, 300, 128))
    assert sum(PersistenceClustering().fit(cloud).n_clusters_ > 1 for cloud in clouds) <= 3


def test_the_summary_agrees_where_the_answer_is_plain():
    for points in POINTS, POINTS[LABELS == 0]:
        assert PersistenceClustering().fit(points).n_clusters_ == bipers.summary(points).counts[0]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"n_clusters": 0}, "n_clusters"),
        ({"n_clusters": 301}, "no more than 300"),
        ({"line": (0, 1)}, "horizontal"),
        ({"line": (90, 300)}, "only 299"),
        ({"metric": "hamming"}, "choose from"),
        ({"metric": "precomputed"}, "matrix"),
    ],
)
def test_bad_settings_are_refused(settings, cause):
    with pytest.raises(bipers.Error, match=cause):
        PersistenceClustering(**settings).fit(np.array(POINTS))
