"""Time whole answers beside the program that a user would run instead. Both see every row.

All is in memory and on all cores. A time is the best of three runs, in which the two take turns,
so that no compilation is counted; or of fewer, once they have taken a minute. It needs the Python
package, scikit-learn, gudhi, giotto-ph, fast_hdbscan and pynndescent.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter

import clouds
import fast_hdbscan
import gph
import gudhi
import numpy as np
from harness import row, table
from numpy.random import Generator
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import NearestNeighbors
from workloads import Array

import bipers
from bipers.sklearn import PersistenceClustering


@dataclass(frozen=True)
class Race:
    """Our run, which says whether its answer is right, and the peer's."""

    ours: Callable[[], bool]
    peer: str
    theirs: Callable[[], object]


def summary(points: Array, degree: int, count: int) -> Race:
    return Race(
        lambda: bipers.summary(points).counts[degree] == count,
        "GUDHI",
        lambda: gudhi.AlphaComplex(points=points).create_simplex_tree().compute_persistence(),
    )


def small_rings(rng: Generator) -> Race:
    """A hundred rings of 200 points each, among 200,000 scattered ones."""
    rings = [centre + 0.04 * clouds.arc(rng, 200, 0.0125) for centre in clouds.lattice(10, 10)]
    return summary(np.concatenate([*rings, rng.uniform(-0.5, 9.5, (200_000, 2))]), 1, 100)


def flat_torus(rng: Generator) -> Race:
    angles = rng.uniform(0, clouds.TAU, (1000, 2)) @ [[1, 0, 1], [0, 1, 1]]
    points = rng.normal(np.hstack([np.cos(angles), np.sin(angles)]), 0.05)
    return Race(
        lambda: bipers.summary(points, degree=range(3)).counts == {0: 1, 1: 2, 2: 1},
        "giotto-ph",
        lambda: gph.ripser_parallel(points, maxdim=2, n_threads=-1),
    )


def neighbours(points: Array) -> Race:
    search = NearestNeighbors(n_neighbors=16, algorithm="brute").fit(points)
    first = search.kneighbors(points[:100])[0][:, -1]
    return Race(
        lambda: np.allclose(bipers.function_values("knn:15", points)[:100], first),
        "scikit-learn",
        lambda: search.kneighbors(points),
    )


def clusters(rng: Generator, centres: Array, size: int) -> Race:
    labels = rng.integers(len(centres), size=size)
    points = rng.normal(centres[labels])
    peer = fast_hdbscan.HDBSCAN(min_cluster_size=size // 1000, min_samples=10)
    return Race(
        lambda: adjusted_rand_score(labels, PersistenceClustering().fit_predict(points)) > 0.95,
        "fast_hdbscan",
        lambda: peer.fit(points),
    )


WORKLOADS: dict[str, Callable[[Generator], Race]] = {
    "rings": lambda rng: summary(clouds.rings(rng, 3, 30_000, 0.1).points, 1, 3),
    "small-rings": small_rings,
    "sphere": lambda rng: summary(clouds.littered(rng, [clouds.sphere(rng, 25_500)]), 2, 1),
    "torus": flat_torus,
    "neighbours-50": lambda rng: neighbours(rng.normal(size=(20_000, 50))),
    "neighbours-384": lambda rng: neighbours(rng.normal(size=(20_000, 384))),
    "blobs-2": lambda rng: clusters(rng, 8 * clouds.lattice(5, 4), 100_000),
    "blobs-50": lambda rng: clusters(rng, rng.uniform(-10, 10, (20, 50)), 10_000),
}


def seconds(race: Race) -> tuple[float, float, bool]:
    """Our best time and the peer's, and whether we were always right."""
    ours: list[float] = []
    theirs: list[float] = []
    is_right = True
    # The first run of fast_hdbscan can take a minute by itself.
    while len(ours) < 3 and (sum(theirs) < 60 or race.peer == "fast_hdbscan"):
        start = perf_counter()
        is_right &= race.ours()
        between = perf_counter()
        race.theirs()
        ours.append(between - start)
        theirs.append(perf_counter() - between)
    return min(ours), min(theirs), is_right


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(WORKLOADS), default=list(WORKLOADS))
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2])
    options = parser.parse_args()
    headings = [f"Ratio, seed {seed}" for seed in options.seeds]
    table("Workload", "bipers s", "Peer", "Peer s", *headings, "Right")
    for name in options.only:
        races = [WORKLOADS[name](np.random.default_rng(seed)) for seed in options.seeds]
        results = [seconds(race) for race in races]
        (ours, theirs, _), right = results[0], sum(result[2] for result in results)
        ratios = [f"{own / other:.2f}" for own, other, _ in results]
        row(
            name, f"{ours:.2f}", races[0].peer, f"{theirs:.2f}", *ratios, f"{right} of {len(races)}"
        )


if __name__ == "__main__":
    main()
