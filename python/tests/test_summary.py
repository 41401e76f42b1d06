import json
import pickle

import numpy as np
import pytest

import bipers


@pytest.fixture(scope="module")
def rings():
    """Two rings of 200 points each, and 50 outliers."""
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi, 400)
    points = np.column_stack([np.cos(angles) + np.repeat([0, 3.5], 200), np.sin(angles)])
    outliers = rng.uniform([-1.3, -1.3], [4.8, 1.3], (50, 2))
    return np.concatenate([points + rng.normal(0, 0.05, points.shape), outliers])


def test_each_feature_is_on_its_own_ring(rings):
    s = bipers.summary(rings)
    assert (s.counts, s.verdicts, s.sample) == ({0: 2, 1: 2}, {0: "clear", 1: "clear"}, None)
    homes = [(each.degree, int(np.median(each.points // 200))) for each in s.features]
    assert sorted(homes) == [(0, 0), (0, 1), (1, 0), (1, 1)]
    loop = s.features[-1]
    assert loop.cells.tolist() == np.column_stack([loop.points, np.roll(loop.points, -1)]).tolist()
    assert loop.centre == pytest.approx(rings[loop.points].mean(0))
    assert loop.prominence > 3 * s.next_prominences[1]
    assert "2 loops stand out" in str(s)
    assert json.loads(s.to_json())["features"][-1]["points"] == loop.points.tolist()


def test_the_choices_reproduce_it_as_printed(rings):
    s = bipers.summary(rings, sample=300)
    printed = eval(f"dict({str(s).rpartition(': ')[2]})")
    assert list(printed) == list(s.choices) == ["filtration", "sample", "vertex_degrees", "window"]
    assert (
        str(bipers.summary(rings, **printed)) == str(bipers.summary(rings, **s.choices)) == str(s)
    )
    alone = bipers.diagram(bipers.core(rings[s.sample], s.choices["vertex_degrees"]))
    assert alone == s.diagram


def test_complexes_diagrams_and_distances_are_summarised(rings):
    complex_ = bipers.core(rings)
    assert str(bipers.summary(complex_)) == str(bipers.summary(rings))
    saved = bipers.summary(bipers.diagram(complex_))
    assert saved.counts == {0: 2, 1: 2}
    assert saved.features[0].points.size == 0
    assert bipers.summary(distances=np.linalg.norm(rings[:, None] - rings, axis=2)).counts[1] == 2
    assert bipers.summary(rings, metric="manhattan").choices["filtration"] == "degree-rips"
    assert bipers.summary(rings, "dtm:10", degree=1).counts == {1: 2}
    assert bipers.summary(np.pad(rings, ((0, 0), (0, 1)))).counts == {0: 2, 1: 2, 2: 0}
    assert bipers.summary(rings[:200, :1] * 0).counts == {0: 1, 1: 0}


def test_a_pickle_keeps_everything(rings):
    s = bipers.summary(rings)
    again = pickle.loads(pickle.dumps(s))
    assert (str(again), again.counts, again.to_json()) == (str(s), s.counts, s.to_json())


def test_bad_arguments_are_named(rings):
    with pytest.raises(bipers.InputError, match="no points"):
        bipers.summary(np.empty((0, 2)))
    with pytest.raises(bipers.ArgumentError, match="must rise"):
        bipers.summary(rings, window=(0, 0, 0, 1))
    with pytest.raises(bipers.ArgumentError, match="takes only"):
        bipers.summary(bipers.core(rings), sample=9)
    with pytest.raises(bipers.ArgumentError, match=r"bipers\.degree_rips"):
        bipers.diagram(bipers.core(np.eye(5)[:, :4]))
