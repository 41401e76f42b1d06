"""Are the p-values honest? python bench/calibration.py [--runs N] [--most ROWS] [KIND...]

It needs the Python package, and prints a Markdown table. Every input is one lump with no hole, so
in each degree the share of them with p at most α should be at most α. The table of the null is
simulated on the first two kinds, and on no other.
"""

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np
from clouds import Array, arc, embedded, size
from harness import row, table
from numpy.random import Generator
from pictures import smooth, spot
from scipy.signal import lfilter
from scipy.spatial.distance import cdist
from sklearn.neighbors import kneighbors_graph, radius_neighbors_graph

import bipers

LEVELS = 0.1, 0.05, 0.01
Arguments = dict[str, Any]


def points(cloud: Array, **more: Any) -> Arguments:
    return {"points": cloud} | more


def matrix(cloud: Array) -> Arguments:
    return {"distances": cdist(cloud, cloud)}


def comet(rng: Generator, n: int) -> Array:
    """A round head and a thin tail."""
    tail = np.column_stack([rng.exponential(5, n // 2), rng.normal(0, 0.02, n // 2)])
    return np.concatenate([rng.normal(size=(n - n // 2, 2)), tail])


def wall(rng: Generator, n: int) -> Array:
    """A dense line, with a fifth of the points scattered to one side of it."""
    cloud = rng.random((n, 2)) * [n / 45, 1]
    cloud[n // 5 :, 1] = rng.normal(0, 0.03, n - n // 5)
    return cloud


def sheet(rng: Generator, n: int) -> Array:
    """Half of a cylinder."""
    return np.column_stack([arc(rng, n, 0.02, 0.5), rng.uniform(0, 2, n)])


def coil(rng: Generator, n: int) -> Array:
    """One and a half turns of a helix, which looks like a ring from above."""
    turns = rng.uniform(0, 3 * np.pi, n)
    return np.column_stack([np.cos(turns), np.sin(turns), turns / 6])


def image(
    draw: Callable[[Generator, int], Any],
) -> tuple[int, Callable[[Generator, int], Arguments]]:
    """A kind of square picture, whose pixels stand for rows. It is drawn from its side."""
    return 60_000, lambda r, n: {"image": draw(r, int(n**0.5) + 10)}


# The greatest number of rows, and the arguments of `bipers.summary` for so many.
KINDS: dict[str, tuple[int, Callable[[Generator, int], Arguments]]] = {
    "a line": (100_000, lambda r, n: points(r.random((n, 1)))),
    "a square": (100_000, lambda r, n: points(r.random((n, 2)))),
    "a cube": (20_000, lambda r, n: points(r.random((n, 3)))),
    "a Gaussian": (100_000, lambda r, n: points(r.normal(size=(n, 2)))),
    "Cauchy tails": (30_000, lambda r, n: points(r.standard_cauchy((n, 2)))),
    "log-normal in space": (10_000, lambda r, n: points(r.lognormal(size=(n, 3)))),
    "a blurred half ring": (30_000, lambda r, n: points(arc(r, n, 0.02, 0.5))),
    "a comet": (30_000, lambda r, n: points(comet(r, n))),
    "scatter beside a dense line": (10_000, lambda r, n: points(wall(r, n))),
    "a bent sheet": (10_000, lambda r, n: points(sheet(r, n))),
    "Poisson counts": (
        30_000,
        lambda r, n: points(r.poisson(r.uniform(3, 40), (n, 2)).astype(np.float64)),
    ),
    "one rounded column": (
        30_000,
        lambda r, n: points(np.column_stack([r.normal(0, 3, n).round(), r.normal(0, 3, n)])),
    ),
    "a bootstrap sample": (30_000, lambda r, n: points(r.random((n, 2))[r.integers(n, size=n)])),
    "random weights": (30_000, lambda r, n: points(r.random((n, 2)), weights=r.lognormal(size=n))),
    "the Chebyshev metric": (5_000, lambda r, n: points(r.random((n, 2)), metric="chebyshev")),
    "places on the globe": (
        5_000,
        lambda r, n: points(r.normal(0, 0.2, (n, 2)), metric="haversine"),
    ),
    "a matrix": (1_500, lambda r, n: matrix(r.random((n, 2)))),
    "a graph of 10 neighbours": (
        10_000,
        lambda r, n: {"distances": kneighbors_graph(r.normal(size=(n, 2)), 10, mode="distance")},
    ),
    "a graph within a radius": (
        10_000,
        lambda r, n: {
            "distances": radius_neighbors_graph(r.random((n, 2)), 2.5 / n**0.5, mode="distance")
        },
    ),
    "a cut-off": (
        5_000,
        lambda r, n: points(bipers.degree_rips(r.random((n, 2)), max_scale=2 / n**0.5)),  # type: ignore[arg-type]
    ),
    "a density as the function": (10_000, lambda r, n: points(r.random((n, 2)), function="dtm:10")),
    "random values as the function": (
        10_000,
        lambda r, n: points(r.normal(size=(n, 2)), function=r.random(n)),
    ),
    "a box in 6 dimensions": (5_000, lambda r, n: points(r.random((n, 6)) * [8, 6, 4, 3, 2, 1])),
    "a Gaussian in 100 dimensions": (5_000, lambda r, n: points(r.normal(size=(n, 100)))),
    "a coil in 30 dimensions": (5_000, lambda r, n: points(embedded(r, coil(r, n), 30, 0.05))),
    "a random walk": (30_000, lambda r, n: points(r.normal(size=n).cumsum(), series=True)),
    "smoothed noise in two columns": (
        30_000,
        lambda r, n: points(lfilter([1], [1, -1.4, 0.49], r.normal(size=(n, 2)), 0), series=True),
    ),
    "image of white noise": image(lambda r, n: r.normal(size=(n, n))),
    "image of smooth noise": image(lambda r, n: smooth(r, n, r.uniform(0.5, 6))),
    "image of both": image(lambda r, n: smooth(r, n, 4) + r.normal(size=(n, n))),
    "image of coin flips": image(lambda r, n: r.random((n, n)) < r.uniform(0.01, 0.5)),
    "image of Cauchy noise": image(lambda r, n: r.standard_cauchy((n, n))),
    "image of log-normal noise": image(lambda r, n: r.lognormal(size=(n, n))),
    "image of photon counts": image(lambda r, n: r.poisson(0.2 + r.uniform(1, 50) * spot(n))),
    "image of a ramp": image(lambda r, n: r.normal(np.arange(n) * r.random(), 1, (n, n))),
    "image of a vignette": image(lambda r, n: r.normal(r.uniform(1, 100) * spot(n))),
}


def least_p_values(arguments: Arguments) -> dict[int, float]:
    """For each degree that is judged, the least p-value, or 1 if none is at most 0.1."""
    summary = bipers.summary(**arguments, significance=max(LEVELS))
    least = dict.fromkeys(summary.counts, 1.0)
    for feature in summary.features:
        if feature.p_value is not None:
            least[feature.degree] = min(least[feature.degree], feature.p_value)
    return least


def shares(runs: list[dict[int, float]]) -> list[str]:
    cells = []
    for degree in range(3):
        values = np.array([run[degree] for run in runs if degree in run])
        figures = " / ".join(f"{100 * np.mean(values <= it):.1f}" for it in LEVELS if len(values))
        cells.append(figures)
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=list(KINDS))
    parser.add_argument("--runs", type=int, default=40, help="inputs of each kind")
    parser.add_argument("--most", type=int, default=100_000, help="the most rows")
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    options = parser.parse_args()
    print("Percent of the inputs with p at most 0.1 / 0.05 / 0.01.")
    table("Kind", "Rows", "Clusters", "Loops", "Voids")
    every = []
    for name in options.kinds:
        most, make = min(KINDS[name][0], options.most), KINDS[name][1]
        runs: list[Any] = []
        for seed in range(options.first, options.first + options.runs):
            rng = np.random.default_rng([seed, *name.encode()])
            # Sizes are even in their logarithm, and the first is the greatest.
            runs.append(least_p_values(make(rng, size(rng, 30, most) if runs else most)))
        row(name, f"30 to {most:,}", *shares(runs))
        every += runs
    row(f"all {len(every):,}", "", *shares(every))


if __name__ == "__main__":
    main()
