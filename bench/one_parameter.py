"""Time a whole 2-parameter diagram beside ONE barcode of the same data, by the best program for it.

All is in memory, and the best of three runs, in which the two take turns. bipers is given the
function's values. The peer sees only the last column of the bifiltration: all the points, or one
channel of the image. It needs the Python package, scipy, gudhi, giotto-ph and cripser.
"""

import argparse
from collections.abc import Callable
from time import perf_counter

import cripser
import gph
import gudhi
import numpy as np
from harness import row, table
from numpy.random import Generator
from scipy import ndimage, spatial
from workloads import Array

import bipers

# The peer's name, our run and the peer's.
Race = tuple[str, Callable[[], bipers.Diagram], Callable[[], object]]


def sphere(rng: Generator, size: int, dimension: int) -> tuple[Array, Array]:
    """A noisy unit sphere among a fifth of outliers, and each point's distance to measure."""
    shell = rng.normal(size=(size * 4 // 5, dimension))
    shell = shell / np.linalg.norm(shell, axis=1, keepdims=True) + rng.normal(0, 0.1, shell.shape)
    points = np.vstack([shell, rng.uniform(-1.5, 1.5, (size - len(shell), dimension))])
    return points, np.sqrt((spatial.KDTree(points).query(points, 21)[0] ** 2).mean(1))


def noise(rng: Generator, side: int, dimension: int, channels: int) -> Array:
    """Smoothed white noise, with the channels last."""
    shape = (side,) * dimension
    smooth = [ndimage.gaussian_filter(rng.normal(size=shape), 3) for _ in range(channels)]
    return np.stack(smooth, -1)


def bytewise(values: Array) -> Array:
    """The values, rounded to 256 levels."""
    return np.round(255 * (values - float(values.min())) / float(np.ptp(values)))


def grid(rng: Generator, side: int, dimension: int) -> tuple[Array, Array]:
    """The points of a square grid, with smoothed noise of 256 levels as their function."""
    points = np.indices((side,) * dimension).reshape(dimension, -1).T.astype(np.float64)
    return points, bytewise(noise(rng, side, dimension, 1)).ravel()


def delaunay(points: Array, values: Array) -> Race:
    return (
        "GUDHI",
        lambda: bipers.diagram(bipers.delaunay(points, values), range(points.shape[1])),
        lambda: gudhi.AlphaComplex(points=points).create_simplex_tree().compute_persistence(),
    )


def rips(points: Array, values: Array) -> Race:
    return (
        "giotto-ph",
        lambda: bipers.diagram(bipers.rips(points, values), (0, 1)),
        lambda: gph.ripser_parallel(points, maxdim=1, n_threads=-1),
    )


def cubical(image: Array) -> Race:
    channel, dimension = image[..., 1].copy(), image.ndim - 1
    return (
        "Cubical Ripser",
        lambda: bipers.diagram(bipers.cubical(image), range(dimension)),
        lambda: cripser.computePH(channel, maxdim=dimension - 1),
    )


WORKLOADS: dict[str, Callable[[Generator], Race]] = {
    "plane-100k": lambda rng: delaunay(*sphere(rng, 100_000, 2)),
    "space-30k": lambda rng: delaunay(*sphere(rng, 30_000, 3)),
    "grid-300": lambda rng: delaunay(*grid(rng, 300, 2)),
    "grid-25-in-3d": lambda rng: delaunay(*grid(rng, 25, 3)),
    "rips-2000": lambda rng: rips(*sphere(rng, 2_000, 2)),
    "rips-1500-in-8d": lambda rng: rips(*sphere(rng, 1_500, 8)),
    "image-512": lambda rng: cubical(noise(rng, 512, 2, 2)),
    "image8-512": lambda rng: cubical(bytewise(noise(rng, 512, 2, 2))),
    "volume-64": lambda rng: cubical(noise(rng, 64, 3, 2)),
    "volume8-64": lambda rng: cubical(bytewise(noise(rng, 64, 3, 2))),
}


def race(
    ours: Callable[[], bipers.Diagram], peer: Callable[[], object]
) -> tuple[int, float, float]:
    """The number of intervals, our best seconds and the peer's."""
    times = []
    for _ in range(3):
        start = perf_counter()
        intervals = len(ours().births)
        between = perf_counter()
        peer()
        times.append((between - start, perf_counter() - between))
    return intervals, min(time[0] for time in times), min(time[1] for time in times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(WORKLOADS), default=list(WORKLOADS))
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2])
    options = parser.parse_args()
    ratios = [f"Ratio, seed {seed}" for seed in options.seeds]
    table("Workload", "Intervals", "bipers s", "Peer", "Peer s", *ratios)
    for name in options.only:
        results = []
        for seed in options.seeds:
            peer, run, rival = WORKLOADS[name](np.random.default_rng(seed))
            results.append(race(run, rival))
        intervals, ours, theirs = results[0]
        ratios = [f"{own / other:.2f}" for _, own, other in results]
        row(name, f"{intervals:,}", f"{ours:.2f}", peer, f"{theirs:.2f}", *ratios)


if __name__ == "__main__":
    main()
