"""The summary of a picture."""

import json
import pickle

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter

import bipers

Y, X = np.mgrid[:80, :120]
DISCS = [np.hypot(Y - y, X - x) < r for y, x, r in [(15, 20, 6), (60, 25, 9), (20, 100, 7)]]
RING = abs(np.hypot(Y - 48, X - 72) - 15) < 3
SCENE = 1.0 * (sum(DISCS) + RING)
VIGNETTE = np.exp(-((np.hypot(Y - 40, X - 60) / 50) ** 2))


def noisy(clean, deviation=0.05, seed=0):
    return clean + np.random.default_rng(seed).normal(0, deviation, clean.shape)


def assert_certified(summary):
    def inside(start, end):
        return end - 1e-9 * (end - start) if np.isfinite(end) else start

    for it in summary.features + summary.candidates:
        low, high = (it.x_range[0], it.y_range[0]), (inside(*it.x_range), inside(*it.y_range))
        assert it.diagram.rank(low, high, degree=it.degree) >= 1


@pytest.mark.parametrize(("sign", "objects"), [(1, "bright"), (-1, "dark")])
def test_objects_are_counted_and_outlined_on_an_uneven_ground(sign, objects):
    pixels = noisy(sign * SCENE + X / 60 + VIGNETTE)
    s = bipers.summary(image=pixels)
    assert s.counts == {0: 4, 1: 1}
    assert s.choices["objects"] == objects
    assert all(f"{objects} objects" in it.view for it in s.features)
    for shape in [*DISCS, RING]:
        outlines = (np.isin(Y * 120 + X, it.points) for it in s.features[:4])
        assert max((it & shape).sum() / (it | shape).sum() for it in outlines) > 0.8
    assert RING.flat[s.features[4].points].all()
    rows, columns = np.unravel_index(s.features[4].cells, Y.shape)
    assert (abs(np.diff(rows)) + abs(np.diff(columns)) == 1).all()
    assert len(rows) > 96
    assert s.features[4].p_value < 1e-6
    assert_certified(s)
    assert bipers.summary(image=pixels, **s.choices).to_json() == s.to_json()
    assert pickle.loads(pickle.dumps(s)).to_json() == s.to_json()
    other = {"bright": "dark", "dark": "bright"}[objects]
    assert bipers.summary(image=pixels, objects=other).counts == {0: 1, 1: 0}


def test_faint_objects_are_found_in_blocks_and_given_in_pixels():
    s = bipers.summary(image=noisy(np.kron(SCENE, np.ones((3, 3))), 1))
    assert s.counts == {0: 4, 1: 1}
    assert "in blocks of" in s.features[0].view
    for centre in [(46, 61), (181, 76), (61, 301), (145, 217)]:
        assert min(np.hypot(*np.subtract(it.centre, centre)) for it in s.features[:4]) < 5
    assert np.allclose(s.features[4].centre, (145, 217), atol=8)
    assert_certified(s)


NOISES = {
    "white": lambda r: r.normal(size=Y.shape),
    "smooth": lambda r: gaussian_filter(r.normal(size=Y.shape), 3),
    "flips": lambda r: r.random(Y.shape) < 0.5,
    "rare flips": lambda r: r.random(Y.shape) < 0.03,
    "heavy": lambda r: r.standard_cauchy(Y.shape),
    "skewed": lambda r: r.exponential(size=Y.shape),
    "photons": lambda r: r.poisson(0.2 + 20 * VIGNETTE),
    "vignette": lambda r: r.normal(100 * VIGNETTE + X),
    "framed": lambda r: np.where(X < 50, 0, r.normal(size=Y.shape)),
}


@pytest.mark.parametrize("kind", NOISES)
def test_noise_is_one_ground(kind):
    draws = (NOISES[kind](np.random.default_rng(seed)) for seed in range(5))
    summaries = [bipers.summary(image=it) for it in draws]
    assert all(it.counts == {0: 1, 1: 0} for it in summaries)
    assert sum(len(it.candidates) > 0 for it in summaries) <= 1
    assert_certified(summaries[0])


def test_hot_pixels_neither_count_nor_hide_anything():
    pixels = noisy(SCENE)
    pixels[3, 50] = pixels[15, 20] = pixels[48, 72] = 1e6
    assert bipers.summary(image=pixels).counts == {0: 4, 1: 1}


def test_a_drawing_has_its_true_counts():
    diamond = abs(Y - 40) + abs(X - 30) == 20
    bars = (abs(Y - 40) < 10) & (abs(X - 90) < 15) & (X != 90)
    bars[40, 80:82] = False
    s = bipers.summary(image=~(diamond | bars))
    assert (s.counts, s.choices["objects"]) == ({0: 3, 1: 2}, "dark")
    assert_certified(s)


def test_colours_masks_and_units_change_no_count():
    pixels, mask = noisy(SCENE), (X > 112) | DISCS[0]
    for same in [np.dstack([pixels, 0 * pixels, pixels]), 1e40 * pixels, 1e6 + pixels]:
        assert bipers.summary(image=same).counts == {0: 4, 1: 1}
    s = bipers.summary(image=np.ma.array(pixels + 9 * mask, mask=mask))
    assert s.counts == {0: 3, 1: 1}
    assert not any(mask.flat[it.points].any() for it in s.features)
    assert_certified(s)


def test_a_volume_has_its_loop_and_its_void():
    z, y, x = np.mgrid[-14:15, -18:19, -18:50]
    shell = abs(np.sqrt(z**2 + y**2 + x**2) - 8) < 2
    torus = np.hypot(np.hypot(y, x - 30) - 10, z) < 3.5
    s = bipers.summary(image=noisy(1.0 * (shell | torus), 0.1))
    assert s.counts == {0: 2, 1: 1, 2: 1}
    assert torus.flat[s.features[2].points].mean() > 0.9
    assert_certified(s)


def test_two_channels_keep_their_directions():
    pair = np.dstack([noisy(0 * SCENE, seed=1), noisy(SCENE)])
    assert bipers.summary(bipers.cubical(pair)).counts == {0: 1, 1: 0}
    s = bipers.summary(bipers.cubical(pair, descending=(False, True)))
    assert s.counts == {0: 4, 1: 1}
    assert s.features[4].p_value < 1e-6
    assert "objects" not in s.choices
    assert_certified(s)


def test_two_channels_from_a_formula_are_only_ranked():
    crater = abs(np.hypot(Y - 40, X - 60) - 25)
    s = bipers.summary(bipers.cubical(np.dstack([crater, crater**2])))
    assert (s.counts, s.features[1].p_value) == ({0: 1, 1: 1}, None)


def test_a_ring_that_fills_the_picture_is_not_taken_for_the_ground():
    ring = np.exp(-(((np.hypot(Y - 40, X - 40) - 20) / 7) ** 2))[:, :80]
    s = bipers.summary(image=noisy(ring, 0.02))
    assert (s.counts, s.choices["objects"]) == ({0: 1, 1: 1}, "bright")


def test_a_verdict_does_not_depend_on_the_other_degrees():
    both, alone = (bipers.summary(image=noisy(SCENE, 0.3), degree=it) for it in ([0, 1], 1))
    assert [it.p_value for it in alone.features] == [both.features[-1].p_value]


def test_the_command_line_agrees(tmp_path, cli):
    pixels = noisy(150 - 100 * SCENE, 5).astype("u1")
    Image.fromarray(pixels).save(tmp_path / "a.png")
    for flags in [], ["--objects", "dark"]:
        cli("summary", tmp_path / "a.png", "-o", tmp_path / "a.json", *flags)
        saved = json.loads((tmp_path / "a.json").read_text())
        assert saved == json.loads(bipers.summary(image=pixels).to_json())
        assert saved["flags"][:2] == ["--objects", "dark"]


@pytest.mark.parametrize("pixels", [[[3]], np.zeros((9, 9)), [[0, 1, 5]], np.eye(3), [1.0, 2, 3]])
def test_the_least_pictures_are_one_component(pixels):
    s = bipers.summary(image=pixels)
    assert (s.counts[0], len(s.features)) == (1, 1)
    assert_certified(s)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"image": np.ma.masked_all((5, 5))}, "not masked"),
        ({"image": np.zeros((0, 5))}, "no pixel"),
        ({"image": np.zeros((5,) * 5)}, "dimensions"),
        ({"image": np.zeros((3, 9, 9))}, "colours must come last"),
        ({"image": SCENE, "points": SCENE}, "only one of"),
        ({"image": SCENE, "objects": "light"}, "bright"),
        ({"image": SCENE, "series": True}, "series"),
        ({"points": SCENE[:, :2], "objects": "dark"}, "grey or colour picture"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(bipers.Error, match=words):
        bipers.summary(**arguments)
