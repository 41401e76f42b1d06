"""Every claim is true, noise gives none, and a verdict depends on the data alone."""

import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from shapes import ring
from sklearn.neighbors import kneighbors_graph

import bipers


def two_rings(rng, n=200):
    return np.r_[
        ring(rng, n, 0.05), ring(rng, n, 0.05) + np.array([4, 0]), rng.uniform(-2, 6, (n // 5, 2))
    ]


NOISE = {
    "a line": lambda r, n: {"points": r.random((n, 1))},
    "a square": lambda r, n: {"points": r.random((n, 2))},
    "heavy tails": lambda r, n: {"points": r.standard_t(2, (n, 2))},
    "whole numbers": lambda r, n: {"points": r.normal(0, 3, (n, 2)).round()},
    "a strip": lambda r, n: {"points": r.random((n, 2)) * [30, 1], "metric": "chebyshev"},
    "a graph": lambda r, n: {"distances": kneighbors_graph(r.random((n, 2)), 10, mode="distance")},
}


def test_p_values_are_no_smaller_than_chance_makes_them():
    least = {0: [], 1: []}
    for seed in range(40):
        for make in NOISE.values():
            s = bipers.summary(**make(np.random.default_rng(seed), 30 + 4 * seed), significance=0.5)
            for degree, values in least.items():
                own = (it.p_value for it in s.features if it.degree == degree and it.p_value)
                values.append(min(own, default=1))
    for values in map(np.array, least.values()):
        for level in 0.1, 0.05, 0.01:
            assert (values <= level).mean() <= level + 2.5 * (level / len(values)) ** 0.5
        # Nor are they all 1.
        assert (values <= 0.5).mean() > 0.01


@pytest.mark.parametrize(
    "form",
    [
        lambda points: {"points": points},
        lambda points: {"points": (8 * np.repeat(points, 3, 0) + [0.1, 0.3]).round(1)},
        lambda points: {"points": points, "metric": "manhattan"},
        lambda points: {"points": points, "function": "knn:10"},
        lambda points: {"points": points, "function": np.sin(np.arange(len(points)))},
        lambda points: {"distances": cdist(points, points)},
        lambda points: {"points": bipers.degree_rips(points, max_scale=1.4)},
        lambda points: {"points": bipers.diagram(bipers.core(points, labels=("a", "b")))},
    ],
)
def test_each_feature_is_a_class_across_its_rectangle(rng, form):
    s = bipers.summary(**form(two_rings(rng)))
    assert s.counts == {0: 2, 1: 2}
    assert [it.number for it in s.features] == [1, 2, 1, 2]
    assert s.features[0].p_value is None
    assert s.features[2].p_value <= s.features[3].p_value <= 0.01
    for feature in s.features + s.candidates:
        low, high = np.array([feature.x_range, feature.y_range]).T
        inside = np.where(np.isfinite(high), np.nextafter(high, low), low)
        assert feature.diagram.rank(low, inside, degree=feature.degree) >= 1


def test_the_printed_numbers_are_true_too(rng):
    s = bipers.summary(two_rings(rng))
    found = re.findall(r"(\d+) to (\d+) neighbours, radius ([\d.]+) to ([\d.]+)", str(s))
    for feature, numbers in zip(s.features[1:], found, strict=False):
        least, most, first, last = map(float, numbers)
        assert s.diagram.rank((-most, first), (-least, last), degree=feature.degree) >= 1
    assert len(found) >= 3


def test_order_degrees_and_labels_change_no_verdict(rng):
    def verdicts(summary):
        return [(it.degree, it.p_value and pytest.approx(it.p_value)) for it in summary.features]

    flat = two_rings(rng, 120)
    wide = np.c_[flat, rng.normal(0, 0.05, (len(flat), 3))]
    for points in flat, wide, (5 * flat).round():
        s = bipers.summary(points, degree=(0, 1))
        own = [(it.degree, it.p_value) for it in s.features]
        assert own == verdicts(bipers.summary(rng.permutation(points), degree=(0, 1)))
        assert own == [it for d in (0, 1) for it in verdicts(bipers.summary(points, degree=d))]
    named = bipers.diagram(bipers.core(flat, labels=("height", "distance")))
    saved = pickle.loads(pickle.dumps(named))
    assert [axis.kind for axis in saved.axes] == ["count", "radius"]
    assert str(bipers.summary(saved)).count("p < 0.0001") >= 2
    assert verdicts(bipers.summary(saved)) == [
        (it.degree, it.p_value) for it in bipers.summary(bipers.diagram(bipers.core(flat))).features
    ]


def test_a_near_miss_is_named_and_vetoes_nothing(rng):
    points = np.r_[ring(rng, 300, 0.05), ring(rng, 60, 0.03) + np.array([4, 0])]
    weaker = bipers.summary(points, degree=1).features[1].p_value
    s = bipers.summary(points, degree=1, significance=weaker / 2)
    assert (s.counts, [it.number for it in s.candidates]) == ({1: 1}, [2])
    assert "perhaps #2" in str(s)


def test_what_is_mere_shape_or_rounding_is_one_lump(rng):
    angles = rng.uniform(0, 1.5 * np.pi, 3000)
    copies = np.repeat(rng.random((60, 2)), 5, 0) * rng.normal(1, 1e-15, (300, 2))
    for points in (
        np.c_[np.cos(angles), np.sin(angles)] + rng.normal(0, 0.05, (3000, 2)),
        rng.normal(170, 8, (3000, 1)).round(),
        np.log1p(rng.poisson(4, (2000, 2))),
        copies,
        rng.normal(size=(3, 2)),
    ):
        s = bipers.summary(points)
        assert s.counts == {0: 1, 1: 0}
        assert "One lump: no separate clusters" in str(s)


def test_a_graph_has_its_pieces_and_no_loop_for_want_of_edges(rng):
    blobs = np.concatenate([rng.normal(at, 1, (100, 2)) for at in (0, 10, 20)])
    graph = kneighbors_graph(blobs, 10, mode="distance")
    assert bipers.summary(distances=graph).counts == {0: 3, 1: 0}
    graph = kneighbors_graph(ring(rng, 600, 0.05), 15, mode="distance")
    assert bipers.summary(distances=graph).counts == {0: 1, 1: 1}


def test_a_bare_complex_is_only_ranked():
    s = bipers.summary(bipers.simplicial([(0,), (1,), (0, 1)], [[0, 0], [0, 0], [1, 1]]))
    assert "only ranks" in str(s)
    assert json.loads(s.to_json())["degrees"][0]["null"] is None
    assert all(it.p_value is None for it in s.features)


def test_old_pickles_keep_their_answers():
    saved = Path(__file__).with_name("answers-1.pickle").read_bytes()
    points, s, model, text, diagram = pickle.loads(saved)
    assert (str(s), s.counts) == (text, {0: 2, 1: 2})
    assert [(it.number, it.p_value, it.phase) for it in s.features[2:]] == [
        (1, None, None),
        (2, None, None),
    ]
    old = object.__new__(bipers.Diagram)
    old.__setstate__({"version": 1, "json": diagram})
    assert s.diagram == s.features[0].diagram == old
    assert [axis.kind for axis in old.axes] == ["count", "radius"]
    with pytest.warns(UserWarning, match="judged afresh"):
        assert json.loads(s.to_json())["counts"] == {"0": 2, "1": 2}

    assert (model.n_clusters_, len(model.labels_), model.get_params()["wrap"]) == (2, 160, None)
    with pytest.raises(ValueError, match="call `fit` again"):
        model.predict(points)
    assert (model.fit(points).predict(points) == model.labels_).all()
