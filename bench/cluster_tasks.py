"""The seeded tasks on which the rules of `bipers clusters` were chosen: points and labels."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Task = tuple[Array, NDArray[np.int64]]
Rng = np.random.Generator


def labelled(parts: list[Array], rng: Rng, outliers: float = 0.0) -> Task:
    """The parts in a random order, and a share of uniform outliers with the label -1."""
    points = np.concatenate(parts)
    labels = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    low, high = points.min(0), points.max(0)
    count = int(outliers * len(points))
    noise = rng.uniform(1.1 * low - 0.1 * high, 1.1 * high - 0.1 * low, (count, len(low)))
    order = rng.permutation(len(points) + count)
    return np.r_[points, noise][order], np.r_[labels, np.full(count, -1)][order]


def apart(count: int, dimension: int, rng: Rng) -> Array:
    """Centres whose typical distance to the nearest other is 1, and none much nearer."""
    pool = rng.normal(size=(8 * count, dimension))
    chosen = pool[:1]
    while len(chosen) < count:
        gaps = np.linalg.norm(pool[:, None] - chosen, axis=2).min(1)
        chosen = np.r_[chosen, pool[[rng.choice(np.flatnonzero(gaps > 0.7 * gaps.max()))]]]
    between = np.sort(np.linalg.norm(chosen[:, None] - chosen, axis=2))
    return np.asarray(chosen / np.median(between[:, 1]))


def gaussians(count: int, dimension: int, size: int, gap: float, noise: float, rng: Rng) -> Task:
    """Tilted Gaussians of unequal sizes and widths, about `gap` deviations apart."""
    parts = []
    for centre in gap * apart(count, dimension, rng):
        turn = np.linalg.qr(rng.normal(size=(dimension, dimension)))[0]
        widths = rng.uniform(0.8, 1.2) * rng.uniform(0.6, 1.3, dimension)
        rows = int(size / count * rng.uniform(0.5, 1.5))
        parts.append(centre + rng.normal(size=(rows, dimension)) * widths @ turn)
    return labelled(parts, rng, noise)


def sheets(count: int, gap: float, rng: Rng) -> Task:
    """Curved sheets of five dimensions in forty, as embeddings are; one is tight and far out."""
    parts = []
    centres = np.pad(gap * apart(count, 6, rng), ((0, 0), (0, 34)))
    centres[0] *= 1.5
    for centre, width in zip(centres, np.r_[0.7, rng.uniform(0.8, 1.3, count - 1)], strict=True):
        inner = rng.normal(size=(1200 // count, 5)) * [1.5, 1.2, 1, 0.7, 0.5]
        bent = np.c_[inner, np.sin(inner @ rng.normal(size=(5, 5)) / 2)]
        sheet = bent @ rng.normal(size=(10, 40)) / 40**0.5
        parts.append(centre + width * (sheet + rng.normal(0, 0.15, sheet.shape)))
    return labelled(parts, rng)


def curves(kind: str, noise: float, rng: Rng) -> Task:
    """Three spirals, circles within each other, or waves side by side."""
    parts = []
    for arm in range(3):
        t = rng.uniform(size=400)
        radius, angle = {
            "spirals": (0.6 + 2 * t, 4 * t + 2.1 * arm),
            "circles": (0.6 + arm + 0 * t, 2 * np.pi * t),
        }.get(kind, (t, t))
        curve = np.c_[radius * np.cos(angle), radius * np.sin(angle)]
        curve = np.c_[5 * t, arm + 0.4 * np.sin(7 * t)] if kind == "waves" else curve
        parts.append(curve + rng.normal(0, 0.07, curve.shape))
    return labelled(parts, rng, noise)


def unequal(sizes: list[int], widths: list[float], rng: Rng) -> Task:
    """Round Gaussians in a row, whose rims at three deviations touch."""
    edges = 6 * np.cumsum(widths)
    parts = [
        rng.normal([edge - 3 * width, 0], width, (size, 2))
        for size, width, edge in zip(sizes, widths, edges, strict=True)
    ]
    return labelled(parts, rng)


def balls(count: int, dimension: int, size: int, rng: Rng) -> Task:
    """Evenly filled balls that about touch."""
    parts = []
    for centre in 2.1 * apart(count, dimension, rng):
        ways = rng.normal(size=(size, dimension))
        radii = rng.uniform(size=(size, 1)) ** (1 / dimension)
        parts.append(centre + radii * ways / np.linalg.norm(ways, axis=1, keepdims=True))
    return labelled(parts, rng)


def slabs(count: int, gap: float, rng: Rng) -> Task:
    """Long rectangles with thin gaps between them."""
    parts = [rng.uniform([0, 0], [3, 1], (150, 2)) for _ in range(count)]
    return labelled([part + np.array([0, at * (1 + gap)]) for at, part in enumerate(parts)], rng)


def lump(kind: str, size: int, dimension: int, rng: Rng) -> Task:
    """One cluster."""
    points = rng.normal(size=(size, dimension))
    if kind == "box":
        points = rng.uniform(size=points.shape)
    elif kind == "shell":
        points = points / np.linalg.norm(points, axis=1)[:, None] + rng.normal(
            0, 0.05, points.shape
        )
    elif kind == "tails":
        points /= np.sqrt(rng.chisquare(3, (size, 1)))
    return labelled([points], rng)


MIXTURES = [
    (2, 2, 100, 6, 0), (3, 2, 600, 5, 0), (5, 2, 1200, 7, 0.2), (20, 2, 1500, 7, 0),
    (8, 2, 1000, 5, 0.05), (3, 4, 160, 4.5, 0), (4, 5, 800, 6, 0.15), (3, 12, 200, 5, 0),
    (6, 8, 600, 5.5, 0), (4, 10, 1000, 9, 0.25), (8, 30, 1000, 8, 0), (2, 20, 400, 4.5, 0),
]  # fmt: skip
LUMPS = [
    ("box", 1000, 1), ("box", 100, 2), ("box", 1500, 2), ("box", 800, 5), ("normal", 60, 2),
    ("normal", 1000, 2), ("normal", 200, 10), ("normal", 800, 30), ("shell", 800, 2),
    ("shell", 800, 3), ("tails", 600, 3),
]  # fmt: skip

TASKS: dict[str, Callable[[Rng], Task]] = {
    **{f"{it[0]} Gaussians in {it[1]}": partial(gaussians, *it) for it in MIXTURES},
    **{f"{it[0]} sheets": partial(sheets, *it) for it in [(5, 3.0), (8, 2.4), (12, 3.0)]},
    **{it[0]: partial(curves, *it) for it in [("spirals", 0.1), ("circles", 0), ("waves", 0.2)]},
    **{f"{it[0]} balls in {it[1]}": partial(balls, *it) for it in [(5, 2, 60), (6, 3, 100)]},
    "4 slabs": partial(slabs, 4, 0.3),
    "unequal widths": partial(unequal, [300, 300, 300], [0.2, 0.6, 2.0]),
    "unequal sizes": partial(unequal, [1000, 60, 200], [1.0, 0.6, 1.0]),
    **{f"one {it[0]} of {it[1]} in {it[2]}": partial(lump, *it) for it in LUMPS},
}
