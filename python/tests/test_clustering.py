"""`PersistenceClustering`, against known labels and scikit-learn's conventions."""

import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import cdist, pdist, squareform
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph, radius_neighbors_graph
from sklearn.utils.estimator_checks import check_estimator

import bipers
from bipers.sklearn import PersistenceClustering

CENTRES = [[9, 0, 0], [0, 9, 0], [0, 0, 9]]
POINTS, LABELS = make_blobs([150, 100, 50], centers=CENTRES, random_state=0)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
def test_it_passes_the_checks_of_scikit_learn(metric):
    names = [] if metric == "euclidean" else ["array", "matrix"]
    unsuited = {f"check_estimator_sparse_{it}": "it is no classifier" for it in names}
    check_estimator(PersistenceClustering(metric=metric), expected_failed_checks=unsuited)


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
    assert (first.n_clusters_, first.sample_size_, first.on_one_line_) == (3, 150, True)
    assert (first.labels_ == again.labels_).all()
    assert ((first.strengths_ > 0) == (first.labels_ >= 0)).all()


def test_noise_in_many_dimensions_is_seldom_split():
    clouds = np.random.default_rng(0).normal(size=(20, 300, 128))
    assert sum(PersistenceClustering().fit(cloud).n_clusters_ > 1 for cloud in clouds) <= 1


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


def blobs(rng, centres, size, spread=1.0):
    return np.concatenate([rng.normal(at, spread, (size, len(at))) for at in centres])


THREE = [(0, 0), (10, 0), (0, 10)]


def test_ordinary_awkward_data_has_its_count(rng):
    three = blobs(rng, THREE, 150)
    sites = 30 * np.indices((20, 15)).reshape(2, -1).T + rng.uniform(-5, 5, (300, 2))
    for points, count in [
        (np.r_[three, np.repeat(three[:5], 30, axis=0)], 3),
        (rng.normal(170, 8, (1000, 1)).round(), 1),
        (blobs(rng, [(20,), (60,)], 1000, 3).round(), 2),
        (blobs(rng, THREE, 4, 0.01), 3),
        (rng.standard_t(3, (500, 5)), 1),
        (blobs(rng, sites, 20), 300),
        (np.r_[three, np.full((200, 2), 10)], 4),
        (np.r_[np.c_[three, np.zeros((450, 3))], np.full((1, 5), 1e9)], 3),
        (np.eye(8)[rng.integers(8, size=300)], 8),
        (np.zeros((50, 6)), 1),
        (np.ones((1, 2)), 1),
        (blobs(rng, 7 * np.eye(4, 50), 100), 4),
    ]:
        model = PersistenceClustering().fit(points)
        assert model.n_clusters_ == count
        assert (model.predict(points) == model.labels_).all()


def test_noise_is_a_background_or_far_out_and_not_a_tail(rng):
    clean = blobs(rng, THREE[:2], 1000)
    assert (PersistenceClustering().fit_predict(clean) < 0).mean() < 0.01
    model = PersistenceClustering().fit(np.r_[clean, [[40, 40], [90, 0]]])
    assert model.labels_[-2:].tolist() == [-1, -1]
    assert model.outlier_scores_.argsort()[-2:].tolist() == [2000, 2001]
    littered = np.r_[clean, rng.uniform(-20, 30, (400, 2))]
    assert (PersistenceClustering().fit_predict(littered)[2000:] < 0).mean() > 0.8
    assert PersistenceClustering(every_row=True).fit_predict(littered).min() == 0


def test_each_cluster_stands_at_its_own_density(rng):
    angles = np.linspace(0, 2 * np.pi, 90, endpoint=False)
    ring = 12 * np.c_[np.cos(angles), np.sin(angles)] + rng.normal(0, 0.2, (90, 2))
    points = np.r_[blobs(rng, [(-1, 0), (1, 0)], 600, 0.3), ring]
    found = PersistenceClustering().fit_predict(points)
    assert adjusted_rand_score(np.repeat([0, 1, 2], [600, 600, 90]), found) > 0.97
    assert set(found[-90:]) == {2}


@pytest.mark.parametrize("form", ["points", "sparse", "matrix", "graph"])
def test_new_rows_get_labels_and_memberships_that_agree(rng, form):
    points, new = blobs(rng, THREE, 100), np.r_[THREE, [(80, 80)], rng.uniform(-3, 13, (50, 2))]
    known, unknown = {
        "points": (points, new),
        "sparse": (sparse.csr_matrix(points), sparse.csr_matrix(new)),
        "matrix": (cdist(points, points), cdist(new, points)),
        "graph": (
            kneighbors_graph(points, 15, mode="distance"),
            sparse.csr_matrix(np.where(cdist(new, points) < 3, cdist(new, points), 0)),
        ),
    }[form]
    metric = "precomputed" if form in ("matrix", "graph") else "euclidean"
    model = pickle.loads(pickle.dumps(PersistenceClustering(metric=metric).fit(known)))
    labels = model.predict(unknown)
    memberships = model.predict_proba(new if form == "sparse" else unknown)
    assert labels[:4].tolist() == [*model.labels_[cdist(THREE, points).argmin(1)], -1]
    assert (np.where(memberships.any(1), memberships.argmax(1), -1) == labels).all()
    assert memberships.min() >= 0
    assert memberships.sum(1).max() <= 1
    assert form == "graph" or (model.predict(known) == model.labels_).all()


def test_the_tree_and_the_medoids(rng):
    points = blobs(rng, [(0, 0), (9, 0), (60, 0), (72, 0)], 80)
    model = PersistenceClustering().fit(points)
    a, b, c, d = model.labels_[::80]
    assert hierarchy.is_valid_linkage(model.linkage_)
    assert [set(it) for it in model.linkage_[:, :2]] == [{a, b}, {c, d}, {4, 5}]
    assert model.linkage_[2, 2] == pytest.approx(cdist(points[:160], points[160:]).min())
    assert np.isnan(model.p_values_).sum() == 1
    for label, medoid in enumerate(model.medoid_indices_):
        rows = np.flatnonzero(model.labels_ == label)
        assert medoid == rows[cdist(points[rows], points[rows]).sum(1).argmin()]


def test_a_least_size_counts_weights(rng):
    points = np.r_[blobs(rng, THREE[:2], 100), rng.normal((0, 20), 0.3, (15, 2))]
    assert PersistenceClustering().fit(points).n_clusters_ == 3
    model = PersistenceClustering(min_cluster_size=20)
    assert (model.fit(points).n_clusters_, set(model.labels_[200:])) == (2, {-1})
    assert model.fit(points, sample_weight=np.full(215, 2)).n_clusters_ == 3
    assert set(PersistenceClustering(min_cluster_size=999).fit_predict(points)) == {-1}


def test_counts_on_a_lattice_are_evidence():
    steps = np.arange(300)
    sold = 1 + sum(100 * np.exp(-(((steps - peak) / 10) ** 2) / 2) for peak in (50, 150, 250))
    model = PersistenceClustering().fit(steps[:, None] / 2, sample_weight=sold.round())
    assert len(set(model.labels_[[50, 150, 250]])) == model.n_clusters_ == 3


def test_rows_that_lack_a_value_are_noise(rng):
    points = blobs(rng, THREE, 60)
    points[7, 0], points[:5] = np.nan, -9999
    model = PersistenceClustering().fit(np.ma.masked_equal(points, -9999))
    assert (model.n_clusters_, set(model.labels_[[0, 4, 7]])) == (3, {-1})
    assert model.predict([[np.nan, 0], [0, 0]]).tolist() == [-1, model.labels_[10]]


def test_places_angles_words_and_sets(rng):
    places = blobs(rng, [(-17, 180), (-18, 177)], 200, 0.1)
    places[:, 1] = (places[:, 1] + 180) % 360 - 180
    assert PersistenceClustering(metric="haversine").fit(np.radians(places)).n_clusters_ == 2
    assert PersistenceClustering(wrap=360).fit(places).n_clusters_ == 2
    counts = sparse.csr_matrix(rng.poisson(np.kron(np.eye(3), np.full((50, 40), 0.5))))
    wide = sparse.hstack([counts, sparse.csr_matrix((150, 400_000))])
    for rows, metric in (counts, "cosine"), (counts, "jaccard"), (wide, "cosine"):
        model = PersistenceClustering(metric=metric).fit(rows)
        assert model.n_clusters_ == 3
        assert (model.predict(rows) == model.labels_).all()


def test_strays_of_a_radius_graph_are_noise(rng):
    points = np.r_[2 * blobs(rng, THREE, 100, 0.5), rng.uniform(40, 140, (15, 2))]
    graph = radius_neighbors_graph(points, 7, mode="distance")
    model = PersistenceClustering(metric="precomputed").fit(graph)
    assert (model.n_clusters_, set(model.labels_[300:])) == (3, {-1})


def test_a_count_that_differs_from_the_summary_is_explained(rng):
    points = blobs(rng, [(0, 0), (3.4, 0)], 1500)
    model = PersistenceClustering().fit(points)
    assert (model.n_clusters_, bipers.summary(points, degree=0).counts) == (2, {0: 1})
    assert model.notes_[0].startswith("the summary counts 1 and not 2")


def test_on_a_line_no_noise_lies_inside_a_cluster():
    values = np.sort(np.random.default_rng(1).normal(size=1000))
    members = np.flatnonzero(PersistenceClustering().fit_predict(values[:, None]) == 0)
    assert len(members) == members[-1] - members[0] + 1


def balls(rng, centres, size):
    directions = rng.normal(size=(len(centres) * size, len(centres[0])))
    radii = rng.random((len(directions), 1)) ** (1 / len(centres[0]))
    inside = radii * directions / np.linalg.norm(directions, axis=1, keepdims=True)
    return np.repeat(centres, size, axis=0) + inside


def test_balls_that_touch_are_cut_at_their_necks(rng):
    points = balls(rng, 2**0.5 * np.eye(3), 120)
    model = PersistenceClustering().fit(points)
    assert model.n_clusters_ == 3
    assert adjusted_rand_score(np.repeat(range(3), 120), model.labels_) > 0.8
    assert np.sum(model.p_values_ <= 0.05) == 2
    order = rng.permutation(len(points))
    assert adjusted_rand_score(model.labels_[order], model.fit_predict(points[order])) == 1


def test_a_note_has_the_count_of_the_summary_where_a_neck_confirms_it(rng):
    for gap in np.linspace(2.0, 2.4, 12):
        points = balls(rng, [[0, 0], [gap, 0]], 200)
        model, count = (
            PersistenceClustering().fit(points),
            bipers.summary(points, degree=0).counts[0],
        )
        notes = [note for note in model.notes_ if note.startswith("the summary counts")]
        expected = [f"the summary counts {count}"] * (count != model.n_clusters_)
        assert [note.partition(" and")[0] for note in notes] == expected


def test_no_label_crosses_from_one_arm_of_a_spiral_to_the_other(rng):
    radii, arms = rng.uniform(0.5, 3, 1000), np.repeat([0, 1], 500)
    angles = 3 * radii + np.pi * arms
    points = rng.normal(radii[:, None] * np.c_[np.cos(angles), np.sin(angles)], 0.07)
    assert adjusted_rand_score(arms, PersistenceClustering().fit_predict(points)) > 0.99


def arc_among_outliers(rng):
    angles = rng.uniform(0, np.pi, 800)
    arc = rng.normal(np.c_[np.cos(angles), np.sin(angles)], 0.05)
    return np.r_[arc, rng.uniform([-1.2, -0.2], 1.2, (140, 2))]


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.random((300, 2)) * [8, 1],
        lambda rng: rng.normal(size=(300, 6)),
        lambda rng: rng.normal(np.indices((20, 20)).reshape(2, -1).T, 0.05),
        lambda rng: np.r_[rng.normal(size=(500, 2)), rng.uniform(-20, 30, (400, 2))],
        arc_among_outliers,
    ],
    ids=["a strip", "a Gaussian", "a lattice", "a blob on a background", "an arc among outliers"],
)
def test_one_lump_seldom_has_a_neck(draw, rng):
    assert sum(PersistenceClustering().fit(draw(rng)).n_clusters_ > 1 for _ in range(20)) <= 3


def test_a_wide_cluster_takes_in_no_background(rng):
    narrow, wide = blobs(rng, [(0, 0), (0, 12)], 3000, 0.5), blobs(rng, [(14, 6)], 3000, 2.0)
    litter = rng.uniform([-6, -6], [24, 18], (3000, 2))
    labels = PersistenceClustering().fit_predict(np.r_[narrow, wide, litter])
    far = cdist(litter, [(0, 0), (0, 12), (14, 6)]).min(axis=1) > 7
    assert (labels[9000:][far] < 0).mean() > 0.6
