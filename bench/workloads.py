"""Write seeded benchmark inputs: workloads.py FOLDER NAME...

A name is a shape and a size, such as annulus-10k or image-512, with an optional seed after a dot.
Points go to NAME.csv, with any function value last, and images to NAME.npy.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import ndimage, spatial

Array = NDArray[np.float64]


def measured(points: Array, neighbours: int) -> Array:
    """The points, each followed by its root mean square distance to its nearest neighbours."""
    tree, values = spatial.KDTree(points), []
    for part in np.array_split(points, 1 + len(points) // 50_000):
        nearest = tree.query(part, k=neighbours + 1, workers=-1)[0][:, 1:]
        values.append(np.sqrt(np.mean(nearest**2, axis=1)))
    return np.column_stack([points, np.concatenate(values)])


def annulus(rng: Generator, size: int, most: int = 316) -> Array:
    """A noisy unit circle, with a fifth of the points scattered round it."""
    angles = rng.uniform(0, 2 * np.pi, size * 4 // 5)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    circle += rng.normal(0, 0.1, circle.shape)
    outliers = rng.uniform(-1.5, 1.5, (size - len(circle), 2))
    return measured(np.vstack([circle, outliers]), min(max(5, int(size**0.5)), most))


def torus(rng: Generator, size: int) -> Array:
    """A noisy torus, with a tenth of the points scattered round it."""
    around, across = rng.uniform(0, 2 * np.pi, (2, size * 9 // 10))
    reach = 2 + np.cos(across)
    surface = np.column_stack([reach * np.cos(around), reach * np.sin(around), np.sin(across)])
    surface += rng.normal(0, 0.05, surface.shape)
    return measured(np.vstack([surface, rng.uniform(-3, 3, (size - len(surface), 3))]), 20)


def square(rng: Generator, size: int) -> Array:
    """Uniform points in the plane, with a function that has nothing to do with them."""
    return rng.uniform(0, 1, (size, 3))


def clusters(rng: Generator, size: int) -> Array:
    """Twenty Gaussian clusters in space."""
    centres = rng.uniform(-4, 4, (20, 3))
    return measured(centres[rng.integers(20, size=size)] + rng.normal(0, 0.5, (size, 3)), 20)


def image(rng: Generator, size: int) -> Array:
    """Two channels of smoothed white noise."""
    return np.dstack([ndimage.gaussian_filter(rng.normal(size=(size, size)), 3) for _ in "xy"])


def volume(rng: Generator, size: int) -> Array:
    """The same in three dimensions."""
    return np.stack([ndimage.gaussian_filter(rng.normal(size=(size,) * 3), 3) for _ in "xy"], -1)


def image8(rng: Generator, size: int) -> Array:
    """An image, rounded to 256 levels."""
    values = image(rng, size)
    return np.round(255 * (values - float(values.min())) / float(np.ptp(values)))


def negative(rng: Generator, size: int) -> Array:
    """A very smooth picture against its negative, so that no pixel enters before another."""
    picture = ndimage.gaussian_filter(rng.normal(size=(size, size)), 12)
    return np.dstack([picture, -picture])


def helix(_: Generator, size: int) -> Array:
    """A smooth curve, whose Delaunay triangulation is quadratic."""
    angles = np.linspace(0, 20, size)
    return np.column_stack([np.cos(angles), np.sin(angles), angles / 5])


def factors(rng: Generator, size: int) -> Array:
    """Five factors of ten levels, with a column of zeros and ones for each level."""
    return np.eye(10)[rng.integers(10, size=(size, 5))].reshape(size, -1)


SHAPES: dict[str, Callable[[Generator, int], Array]] = {
    "annulus": annulus,
    "plane": lambda rng, size: annulus(rng, size, 20),
    "rips": annulus,
    "torus": torus,
    "square": square,
    "clusters": clusters,
    "image": image,
    "image8": image8,
    "volume": volume,
    "negative": negative,
    "helix": helix,
    "bits": lambda rng, size: np.round(rng.random((size, 20))),
    "factors": factors,
    "normal": lambda rng, size: rng.normal(size=(size, 10)),
}


def write(folder: Path, name: str) -> None:
    shape, _, rest = name.partition("-")
    size, _, seed = rest.replace("k", "000").partition(".")
    data = SHAPES[shape](np.random.default_rng(int(seed or 1)), int(size))
    if data.ndim > 2:
        np.save(folder / f"{name}.npy", data)
    else:
        np.savetxt(folder / f"{name}.csv", data, fmt="%.17g", delimiter=",")


if __name__ == "__main__":
    for workload in sys.argv[2:]:
        write(Path(sys.argv[1]), workload)
