"""`PersistenceVectorizer()` beside one-parameter vectors: its time, or held-out accuracy.

    python bench/vectors.py                       # the time for the orbits, in about a minute
    python bench/vectors.py --accuracy [TASK...]  # some minutes

It needs bipers, scikit-learn, SciPy and GUDHI. Every set of features is fitted on the training
samples alone, and goes to the same untuned forest.
"""

import argparse
import sys
from collections.abc import Callable
from time import perf_counter
from typing import Any

import gudhi
import numpy as np
from harness import HERE, row, table
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation
from sklearn.datasets import load_digits
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import StratifiedKFold

import bipers
from bipers.sklearn import PersistenceVectorizer

sys.path.append(str(HERE.parent / "examples"))
from orbits import RATES, orbits

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Task = tuple[Array, NDArray[Any]]


def twists(outliers: float, rng: np.random.Generator, each: int = 200) -> Task:
    return orbits(each, outliers, rng), np.repeat(range(len(RATES)), each)


def lorenz(rng: np.random.Generator) -> Task:
    """300 noisy points of a Lorenz attractor at five values of rho, scaled alike and turned."""
    rho = np.repeat([26, 32, 40, 50, 65], 60)
    state, path = rng.normal(0, 5, (3, len(rho))), []
    for step in range(16_000):
        x, y, z = state
        state = state + 0.002 * np.array([10 * (y - x), x * (rho - z) - y, x * y - 8 / 3 * z])
        if step >= 4000 and step % 40 == 0:
            path.append(state)
    clouds = np.transpose(path, (2, 0, 1))
    clouds -= clouds.mean(axis=1, keepdims=True)
    clouds /= clouds.std(axis=(1, 2), keepdims=True)
    turns = Rotation.from_quat(rng.normal(size=(len(rho), 4))).as_matrix()
    return clouds @ turns + rng.normal(0, 0.03, clouds.shape), rho


def digits(_: np.random.Generator) -> Task:
    """The 8 x 8 handwritten digits that come with scikit-learn (Alpaydin and Kaynak, 1998)."""
    data = load_digits()
    return data.images, data.target


TASKS: dict[str, Callable[[np.random.Generator], Task]] = {
    "orbits": lambda rng: twists(0, rng),
    "orbits-outliers": lambda rng: twists(0.1, rng),
    "lorenz": lorenz,
    "digits": digits,
}


def barcodes(filtration: Any, dimension: int) -> list[Array]:
    filtration.compute_persistence()
    each = (
        filtration.persistence_intervals_in_dimension(it).reshape(-1, 2) for it in range(dimension)
    )
    return [bars[bars[:, 1] < np.inf] for bars in each]


def alpha(cloud: Array) -> list[Array]:
    squares = barcodes(gudhi.AlphaComplex(points=cloud).create_simplex_tree(), cloud.shape[1])
    return [bars**0.5 for bars in squares]


def sublevels(image: Array) -> list[Array]:
    return barcodes(gudhi.CubicalComplex(top_dimensional_cells=image), image.ndim)


def distance_to_measure(cloud: Array) -> list[Array]:
    """The sublevel sets of the distance to five neighbours, on a grid of 64² or 24³."""
    side = 64 if cloud.shape[1] == 2 else 24
    axes = (np.linspace(column.min(), column.max(), side) for column in cloud.T)
    distances, _ = KDTree(cloud).query(np.stack(np.meshgrid(*axes), axis=-1), 5)
    return sublevels(np.linalg.norm(distances, axis=-1))


def images(diagrams: list[list[Array]], train: Indices, power: int) -> Array:
    """Persistence images of 20 x 20 pixels, with a bar weighted by its length to a power."""
    centres, blocks = np.linspace(-0.05, 1.05, 20), []
    for degree in zip(*diagrams, strict=True):
        pairs = [bars - bars[:, :1] * [0, 1] for bars in degree]
        units = np.max([pairs[it].max(axis=0, initial=1e-300) for it in train], axis=0)
        block = []
        for births, lengths in ((it / units).T for it in pairs):
            across, up = (
                np.exp(-200 * np.subtract.outer(centres, it) ** 2) for it in (births, lengths)
            )
            block.append(((across * lengths**power) @ up.T).ravel())
        blocks.append(block)
    return np.hstack(blocks)


def plain(cloud: Array) -> Array:
    """No topology: the deciles of the distance to the tenth neighbour, and a histogram."""
    deciles = np.quantile(bipers.function_values("knn:10", cloud), np.arange(11) / 10)
    return np.append(deciles, np.histogramdd(cloud, 10 if cloud.shape[1] == 2 else 5)[0])


def accuracies(samples: Array, labels: NDArray[Any]) -> list[str]:
    """The mean over three folds. For an image the baselines are sublevel sets and pixels."""
    are_clouds = samples.shape[-1] <= 3
    first = [(alpha if are_clouds else sublevels)(it) for it in samples]
    second = [distance_to_measure(it) for it in samples] if are_clouds else []
    others = np.array([plain(it) if are_clouds else it.ravel() for it in samples])
    scores = []
    for train, test in StratifiedKFold(3, shuffle=True, random_state=0).split(labels, labels):
        ours = PersistenceVectorizer().fit(samples[train]).transform(samples)
        theirs = [images(first, train, 2 if are_clouds else 1)]
        theirs += [images(second, train, 1)] if second else []
        forest = ExtraTreesClassifier(300, random_state=0)
        fitted = ((forest.fit(it[train], labels[train]), it) for it in (ours, *theirs, others))
        scores.append([100 * model.score(it[test], labels[test]) for model, it in fitted])
    cells = [f"{score:.1f}" for score in np.mean(scores, axis=0)]
    return cells if are_clouds else [*cells[:2], "", cells[2]]


def times(clouds: Array) -> None:
    def seconds(work: Callable[[], object]) -> float:
        start = perf_counter()
        work()
        return perf_counter() - start

    def ours() -> Array:
        return PersistenceVectorizer().fit(clouds).transform(clouds)

    baseline = seconds(lambda: images([alpha(it) for it in clouds], np.arange(len(clouds)), 2))
    table(f"`fit` and `transform` of {len(clouds):,} orbits", "Seconds", "Ratio")
    row("GUDHI's alpha complex, and persistence images", f"{baseline:.1f}", 1)
    for name, threads in {"bipers": None, "bipers on one thread": 1}.items():
        with bipers.limits(threads=threads):
            taken = seconds(ours)
        row(name, f"{taken:.1f}", f"{taken / baseline:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--accuracy", nargs="*", choices=list(TASKS), metavar="TASK")
    parser.add_argument("--orbits", type=int, default=200, help="how many of each rate are timed")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if arguments.accuracy is None:
        times(orbits(arguments.orbits, 0, np.random.default_rng(arguments.seed)))
        return
    table("Task", "bipers", "Alpha complex, or sublevel sets", "Distance to measure", "No topology")
    for name in arguments.accuracy or TASKS:
        row(name, *accuracies(*TASKS[name](np.random.default_rng(arguments.seed))))


if __name__ == "__main__":
    main()
