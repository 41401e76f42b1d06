"""Compare the diagrams of small inputs with multipers' hooks: python bench/agree.py [BIPERS]

It needs a Python with multipers 2.6.1, prints a Markdown table, and fails if any diagram differs.
Each program builds its own complex from the same seeded data. The two round lengths differently, so
coordinates within a relative 1e-9 are taken for one, and intervals that then cancel are dropped.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import multipers
import multipers.ops
import numpy as np
from multipers import filtrations
from numpy.typing import NDArray

Array = NDArray[np.float64]
TOLERANCE = 1e-9


def sphere(count: int, dimension: int) -> Callable[[np.random.Generator], Array]:
    """Noisy points round a sphere, with a random function in the last column."""

    def draw(rng: np.random.Generator) -> Array:
        points = rng.normal(size=(count, dimension))
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        return np.column_stack([points + rng.normal(0, 0.1, points.shape), rng.random(count)])

    return draw


def grid(count: int, side: int, dimension: int) -> Callable[[np.random.Generator], Array]:
    """Distinct points of an integer grid, with a function that has four values."""

    def draw(rng: np.random.Generator) -> Array:
        cells = rng.choice(side**dimension, count, replace=False)
        points = np.column_stack(np.unravel_index(cells, (side,) * dimension))
        return np.column_stack([points, rng.integers(4, size=count)]).astype(float)

    return draw


def image(*shape: int, levels: int) -> Callable[[np.random.Generator], Array]:
    return lambda rng: rng.integers(levels, size=(*shape, 2)).astype(float)


@dataclass
class Case:
    filtration: str
    name: str
    draw: Callable[[np.random.Generator], Array]
    degrees: int


CASES = [
    Case("rips", "30 points near a circle", sphere(30, 2), 2),
    Case("rips", "20 points near a sphere", sphere(20, 3), 3),
    Case("rips", "25 grid points, tied values", grid(25, 6, 2), 3),
    Case("degree-rips", "18 points near a circle", sphere(18, 2), 2),
    Case("degree-rips", "14 points near a sphere", sphere(14, 3), 3),
    Case("degree-rips", "18 grid points", grid(18, 5, 2), 2),
    Case("delaunay", "60 points near a circle", sphere(60, 2), 2),
    Case("delaunay", "35 points near a sphere", sphere(35, 3), 3),
    Case("delaunay", "40 grid points in the plane, tied values", grid(40, 8, 2), 2),
    Case("delaunay", "35 grid points in space, tied values", grid(35, 4, 3), 3),
    Case("cubical", "9 x 7 pixels, 256 levels", image(9, 7, levels=256), 2),
    Case("cubical", "16 x 16 pixels, 8 levels", image(16, 16, levels=8), 2),
    Case("cubical", "9 x 10 x 11 voxels, 5 levels", image(9, 10, 11, levels=5), 3),
]


def peer_complex(case: Case, data: Array) -> Any:
    if case.filtration == "cubical":
        # multipers 2.6.1 reads row-major values as if the first axis ran fastest.
        return filtrations.Cubical(data.reshape(*data.shape[-2::-1], 2))
    points, function = data[:, :-1], data[:, -1]
    if case.filtration == "delaunay":
        return multipers.Slicer(filtrations.DelaunayLowerstar(points, function))
    if case.filtration == "rips":
        tree = filtrations.RipsLowerstar(points=points, function=function, threshold_radius=np.inf)
        tree.expansion(case.degrees)
        return multipers.Slicer(tree)
    ks = np.arange(len(points))
    tree = filtrations.DegreeRips(points=points, ks=ks, threshold_radius=np.inf)
    tree.expansion(case.degrees)
    return multipers.ops.one_criticalify(multipers.Slicer(tree))


def peer_hooks(case: Case, complex_: Any, degree: int) -> Array:
    """Rows of a birth, a death and a multiplicity, with the function first, as bipers has it."""
    module = multipers.ops.minimal_presentation(complex_, degree=degree, full_resolution=False)
    if len(module) == 0:
        return np.empty((0, 5))
    [(ends, weights)] = multipers.signed_measure(module, degree=degree, invariant="hook")
    order = [0, 1, 2, 3] if case.filtration == "cubical" else [1, 0, 3, 2]
    return np.column_stack([np.reshape(ends, (-1, 4))[:, order], weights])


def our_hooks(case: Case, data: Array, degree: int, bipers: Path) -> Array:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.npy")
        flags = ["--filtration", case.filtration, "--degree", str(degree)]
        if case.filtration in ("rips", "delaunay"):
            flags += ["--function", "last"]
        np.save(path, data[:, :-1] if case.filtration == "degree-rips" else data)
        run = subprocess.run([bipers, "diagram", path, *flags], capture_output=True, text=True)
    if run.returncode != 0:
        sys.exit(run.stderr)
    rows = [line.split(",")[1:] for line in run.stdout.splitlines()[1:]]
    return np.array(rows, dtype=float).reshape(-1, 5)


def differences(ours: Array, theirs: Array) -> int:
    """The number of intervals whose multiplicities differ, once near coordinates are merged."""
    both = np.r_[ours, theirs * [1, 1, 1, 1, -1]]
    values = np.unique(both[:, :4])
    apart = ~np.isclose(values[1:], values[:-1], rtol=TOLERANCE, atol=0)
    levels = np.r_[0, np.cumsum(apart)][np.searchsorted(values, both[:, :4])]
    net: Counter[tuple[int, ...]] = Counter()
    for ends, multiplicity in zip(levels.tolist(), both[:, 4], strict=True):
        if ends[:2] != ends[2:]:
            net[tuple(ends)] += int(multiplicity)
    return sum(multiplicity != 0 for multiplicity in net.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    built = Path(__file__).resolve().parents[1] / "target/release/bipers"
    parser.add_argument("bipers", nargs="?", type=Path, default=built, help="the command to test")
    parser.add_argument("--seeds", type=int, default=3, help="inputs of each kind")
    arguments = parser.parse_args()

    print("| Filtration | Input | Intervals, by degree | Hooks of multipers | Differences |")
    print("| --- | --- | --- | --- | --- |")
    failed = False
    for case in CASES:
        counts, different = np.zeros((2, case.degrees), int), 0
        for seed in range(arguments.seeds):
            data = case.draw(np.random.default_rng(seed))
            complex_ = peer_complex(case, data)
            for degree in range(case.degrees):
                ours = our_hooks(case, data, degree, arguments.bipers)
                theirs = peer_hooks(case, complex_, degree)
                counts[:, degree] += len(ours), len(theirs)
                different += differences(ours, theirs)
        sizes = " | ".join(", ".join(map(str, row)) for row in counts)
        print(f"| {case.filtration} | {case.name} | {sizes} | {different} |", flush=True)
        failed |= different > 0
    sys.exit(failed)


if __name__ == "__main__":
    main()
