"""Seeded data whose numbers of components, loops and voids are known."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[np.float64]
TAU = 2 * np.pi


@dataclass(frozen=True)
class Cloud:
    """Points, and the right count in each degree: None where people would disagree."""

    points: Array
    counts: tuple[int | None, ...]


def arc(rng: Generator, n: int, blur: float = 0.05, turn: float = 1.0) -> Array:
    angles = rng.uniform(0, turn * TAU, n)
    return rng.normal(np.column_stack([np.cos(angles), np.sin(angles)]), blur)


def sphere(rng: Generator, n: int, blur: float = 0.04) -> Array:
    points = rng.normal(size=(n, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return points + rng.normal(0, blur, (n, 3))


def torus(rng: Generator, n: int, tube: float = 0.4, blur: float = 0.02) -> Array:
    around, across = rng.uniform(0, TAU, (2, n))
    reach = 1 + tube * np.cos(across)
    points = [reach * np.cos(around), reach * np.sin(around), tube * np.sin(across)]
    return rng.normal(np.column_stack(points), blur)


def littered(rng: Generator, parts: Sequence[Array], share: float = 0.15) -> Array:
    """The parts, with uniform outliers that make up a share of all points."""
    points = np.concatenate(parts)
    low, high = points.min(0), points.max(0)
    margin, count = 0.08 * (high - low).min(), round(len(points) * share / (1 - share))
    outliers = rng.uniform(low - margin, high + margin, (count, len(low)))
    return rng.permutation(np.concatenate([points, outliers]))


def embedded(rng: Generator, points: Array, dimension: int, blur: float) -> Array:
    frame = np.linalg.qr(rng.normal(size=(dimension, points.shape[1])))[0]
    return np.asarray(points @ frame.T + rng.normal(0, blur, (len(points), dimension)))


def rings(rng: Generator, count: int, each: int, share: float) -> Cloud:
    centres = np.column_stack([3.2 * np.arange(count), rng.uniform(-0.5, 0.5, count)])
    parts = [centre + rng.uniform(0.8, 1.1) * arc(rng, each) for centre in centres]
    return Cloud(littered(rng, parts, share), (count, count))


def blobs(rng: Generator, count: int, each: int, share: float, dimension: int = 2) -> Cloud:
    centres = np.zeros((count, dimension))
    centres[:, 0], centres[:, 1] = 3.0 * np.arange(count), rng.uniform(-0.6, 0.6, count)
    parts = [rng.normal(centre, rng.uniform(0.2, 0.4), (each, dimension)) for centre in centres]
    return Cloud(littered(rng, parts, share), (count, 0, 0)[: 3 if dimension == 3 else 2])


def unequal_rings(rng: Generator, radius: float, n: int) -> Cloud:
    small = radius * arc(rng, n) + [1.8 + radius, 0]
    return Cloud(littered(rng, [arc(rng, 800), small], 0.1), (2, 2))


def unequal_blobs(rng: Generator) -> Cloud:
    kinds = [((0, 0), 1.0, 1200), ((6, 0), 0.15, 100), ((10, 1), 0.5, 300)]
    parts = [rng.normal(centre, width, (n, 2)) for centre, width, n in kinds]
    return Cloud(littered(rng, parts, 0.1), (3, 0))


def chain(rng: Generator, count: int) -> Cloud:
    parts = [arc(rng, 400) + np.array([2.0 * place, 0]) for place in range(count)]
    return Cloud(littered(rng, parts, 0.1), (1, count))


def theta(rng: Generator) -> Cloud:
    bar = np.column_stack([np.zeros(300), rng.uniform(-1, 1, 300)]) + rng.normal(0, 0.03, (300, 2))
    return Cloud(littered(rng, [arc(rng, 900, 0.03), bar], 0.1), (1, 2))


def moons(rng: Generator, n: int) -> Cloud:
    parts = [arc(rng, n // 2, 0.06, 0.5), np.array([1, 0.5]) - arc(rng, n // 2, 0.06, 0.5)]
    return Cloud(littered(rng, parts, 0.05), (2, 0))


def washer(rng: Generator, n: int, inner: float) -> Cloud:
    return Cloud(arc(rng, n, 0) * np.sqrt(rng.uniform(inner**2, 1, (n, 1))), (1, 1))


def cheese(rng: Generator) -> Cloud:
    points = rng.uniform(0, 1, (3000, 2))
    for *centre, radius in [(0.25, 0.3, 0.15), (0.7, 0.25, 0.11), (0.6, 0.7, 0.18)]:
        points = points[np.linalg.norm(points - centre, axis=1) > radius]
    return Cloud(points, (1, 3))


def lopsided(rng: Generator) -> Cloud:
    angles = rng.vonmises(0, 1.0, 1000)
    points = np.column_stack([np.cos(angles), np.sin(angles)]) + rng.normal(0, 0.05, (1000, 2))
    return Cloud(littered(rng, [points], 0.1), (1, 1))


def linked(rng: Generator) -> Cloud:
    one, other = (np.pad(arc(rng, 600, 0), ((0, 0), (0, 1))) for _ in range(2))
    points = np.concatenate([one, other[:, [0, 2, 1]] + [1, 0, 0]])
    return Cloud(littered(rng, [points + rng.normal(0, 0.04, points.shape)]), (2, 2, 0))


def lattice(*sides: int) -> Array:
    return np.indices(sides).reshape(len(sides), -1).T.astype(float)


def punched_lattice(rng: Generator) -> Cloud:
    points = lattice(40, 40)
    hole = np.linalg.norm(points - rng.uniform(16, 24, 2), axis=1) < rng.uniform(6, 10)
    return Cloud(points[~hole], (1, 1))


def lump(points: Array) -> Cloud:
    return Cloud(points, (1, 0, 0)[: 3 if points.shape[1] == 3 else 2])


def picture(rng: Generator, rings: int, spots: int, noise: float, smooth: int = 1) -> Cloud:
    """Dark rings and spots in two channels, each with noise of its own."""
    pixels, dark = lattice(64, 32 * (rings + spots + 1)), []
    for place in range(rings + spots):
        reach = np.linalg.norm(pixels - [rng.uniform(20, 44), 32 * (place + 1)], axis=1)
        radius = rng.uniform(7, 11)
        dark.append(
            np.exp(-(((reach - radius * (place < rings)) / 3.5) ** 2)) * rng.uniform(0.7, 1)
        )
    clean = (1 - sum(dark, np.zeros(len(pixels)))).reshape(64, -1, 1)
    grain = rng.normal(size=(*clean.shape[:2], 2))
    for axis in range(2):
        grain = np.sum([np.roll(grain, step, axis) for step in range(smooth)], axis=0)
    return Cloud(clean + noise * grain / smooth, (max(rings + spots, 1), rings))


def size(rng: Generator, least: int, most: int) -> int:
    return round(float(least * (most / least) ** rng.random()))


def some(rng: Generator, most: int) -> int:
    return int(rng.integers(1, most + 1))


Draw = Callable[[Generator], Cloud]

SHAPES: dict[str, Draw] = {
    "1 to 5 rings, 15% outliers": lambda r: rings(r, some(r, 5), 250, 0.15),
    "1 to 5 rings, no outliers": lambda r: rings(r, some(r, 5), 200, 0),
    "1 to 3 rings, 50% outliers": lambda r: rings(r, some(r, 3), 400, 0.5),
    "a ring, 75% outliers": lambda r: rings(r, 1, 1000, 0.75),
    "12 rings": lambda r: rings(r, 12, 200, 0.15),
    "a ring of 50 points": lambda r: rings(r, 1, 50, 0),
    "a ring of 100 points, 15% outliers": lambda r: rings(r, 1, 85, 0.15),
    "3 rings of 60 points": lambda r: rings(r, 3, 60, 0.05),
    "a circle with no noise": lambda r: Cloud(arc(r, size(r, 100, 5000), 0), (1, 1)),
    "a blurred ring": lambda r: Cloud(littered(r, [arc(r, 1000, 0.25)], 0.1), (1, 1)),
    "a ring 7 times denser on one side": lopsided,
    "an ellipse, 3 to 1": lambda r: Cloud(littered(r, [arc(r, 800, 0.03) * [3, 1]]), (None, 1)),
    "rings of radius 1 and 0.4": lambda r: unequal_rings(r, 0.4, 320),
    "rings of radius 1 and 0.1": lambda r: unequal_rings(r, 0.1, 150),
    "rings of 800 and 130 points": lambda r: unequal_rings(r, 1.0, 130),
    "nested rings": lambda r: Cloud(littered(r, [arc(r, 400), 2.2 * arc(r, 900, 0.02)]), (2, 2)),
    "2 to 4 rings that touch": lambda r: chain(r, 1 + some(r, 3)),
    "a ring with a bar across": theta,
    "a washer": lambda r: washer(r, 1000, 0.4),
    "a square with 3 holes": cheese,
    "a lattice with a hole": punched_lattice,
    "half a ring": lambda r: Cloud(littered(r, [arc(r, 800, turn=0.5)]), (1, 0)),
    "three quarters of a ring": lambda r: Cloud(littered(r, [arc(r, 800, turn=0.75)]), (1, 0)),
    "two moons": lambda r: moons(r, 800),
    "1 to 5 blobs, 15% outliers": lambda r: blobs(r, some(r, 5), 250, 0.15),
    "1 to 5 blobs, 50% outliers": lambda r: blobs(r, some(r, 5), 250, 0.5),
    "15 blobs": lambda r: blobs(r, 15, 100, 0.1),
    "3 blobs of 20 points": lambda r: blobs(r, 3, 20, 0),
    "blobs of unequal size and density": unequal_blobs,
    "2 blobs, 5 deviations apart": lambda r: Cloud(
        r.normal(size=(1000, 2)) + np.repeat([[0, 0], [5, 0]], 500, axis=0), (2, 0)
    ),
    "4 blobs in a square": lambda r: Cloud(
        littered(r, [r.normal(3 * corner, 0.3, (300, 2)) for corner in lattice(2, 2)]), (4, 0)
    ),
    "rings, rounded to a lattice": lambda r: Cloud(
        np.round(6 * rings(r, 2, 1500, 0.1).points), (2, 2)
    ),
    "a sphere": lambda r: Cloud(littered(r, [sphere(r, 1200)]), (1, 0, 1)),
    "a sphere of 200 points": lambda r: Cloud(sphere(r, 200), (1, 0, 1)),
    "2 spheres": lambda r: Cloud(
        littered(r, [sphere(r, 900), 0.7 * sphere(r, 600) + [2.8, 0, 0]]), (2, 0, 2)
    ),
    "a torus": lambda r: Cloud(torus(r, 2000), (1, 2, 1)),
    "a torus, 15% outliers": lambda r: Cloud(littered(r, [torus(r, 3000)]), (1, 2, 1)),
    "2 linked rings": linked,
    "1 to 5 blobs in space": lambda r: blobs(r, some(r, 5), 250, 0.15, 3),
    "1 to 3 rings in 10 dimensions": lambda r: (
        lambda flat: Cloud(embedded(r, flat.points, 10, 0.04), flat.counts)
    )(rings(r, some(r, 3), 200, 0.1)),
    "a ring in 50 dimensions": lambda r: Cloud(embedded(r, arc(r, 500), 50, 0.07), (1, 1)),
    "1 to 5 blobs in 20 dimensions": lambda r: blobs(r, some(r, 5), 120, 0.1, 20),
}

NOISE: dict[str, Draw] = {
    "uniform square, 30 to 300 points": lambda r: lump(r.random((size(r, 30, 300), 2))),
    "uniform square, 300 to 5,000": lambda r: lump(r.random((size(r, 300, 5000), 2))),
    "Gaussian, 30 to 5,000": lambda r: lump(r.normal(size=(size(r, 30, 5000), 2))),
    "heavy tails": lambda r: lump(
        r.normal(size=(1500, 2)) / np.sqrt(r.chisquare(2, (1500, 1)) / 2)
    ),
    "log-normal": lambda r: lump(r.lognormal(size=(1500, 2))),
    "a thin strip": lambda r: lump(r.random((size(r, 100, 2000), 2)) * [30, 1]),
    "a line": lambda r: lump(r.random((size(r, 50, 2000), 1))),
    "a jittered lattice": lambda r: lump(lattice(30, 30) + r.normal(0, 0.1, (900, 2))),
    "a rounded Gaussian": lambda r: lump(np.round(r.normal(0, r.uniform(2, 8), (3000, 2)))),
    "uniform cube, 50 to 3,000": lambda r: lump(r.random((size(r, 50, 3000), 3))),
    "Gaussian in space, 50 to 3,000": lambda r: lump(r.normal(size=(size(r, 50, 3000), 3))),
    "Gaussian in 4 to 30 dimensions": lambda r: lump(r.normal(size=(400, size(r, 4, 30)))),
    "uniform in 4 to 30 dimensions": lambda r: lump(r.random((400, size(r, 4, 30)))),
}

FUNCTIONS: dict[str, Draw] = {
    name: (SHAPES | NOISE)[name]
    for name in [
        "1 to 5 rings, 15% outliers",
        "1 to 5 rings, no outliers",
        "a ring of 100 points, 15% outliers",
        "a blurred ring",
        "rings of radius 1 and 0.4",
        "1 to 5 blobs, 15% outliers",
        "a sphere",
        "uniform square, 30 to 300 points",
        "uniform square, 300 to 5,000",
        "Gaussian, 30 to 5,000",
    ]
}

IMAGES: dict[str, Draw] = {
    "1 to 4 rings, no noise": lambda r: picture(r, some(r, 4), 0, 0),
    "1 to 3 rings and 2 spots, noise 0.05": lambda r: picture(r, some(r, 3), 2, 0.05),
    "1 to 3 rings and 2 spots, noise 0.1": lambda r: picture(r, some(r, 3), 2, 0.1),
    "1 to 3 rings, noise 0.2": lambda r: picture(r, some(r, 3), 0, 0.2),
    "white noise": lambda r: picture(r, 0, 0, 1),
    "smoothed noise": lambda r: picture(r, 0, 0, 1, 6),
}
