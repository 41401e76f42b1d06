"""The peers of bench/summary.py: summary_peer.py (core | alpha) POINTS.npy [LEVELS [DIAGRAM.csv]]

Prints the seconds that GUDHI takes to the alpha persistence of the points, or that multipers takes
to a presentation of their core bifiltration in degree 1. With DIAGRAM.csv, it prints the sizes of
that and of multipers' hooks instead, and in how many intervals they differ.
"""

import sys
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray


def presentation(points: NDArray[np.float64], levels: str, degree: int, precision: str) -> Any:
    import multipers
    import multipers.ops
    from multipers.filtrations import CoreDelaunay

    # multipers counts a point among its own neighbours.
    ks = [int(level) + 1 for level in levels.split(",")]
    complex_ = multipers.Slicer(CoreDelaunay(points, ks=ks, precision=precision))
    free = multipers.ops.one_criticalify(complex_)
    return multipers.ops.minimal_presentation(free, degree=degree, full_resolution=False)


def hooks(points: NDArray[np.float64], levels: str, degree: int) -> NDArray[np.float64]:
    import multipers

    module = presentation(points, levels, degree, "exact")
    [(ends, weights)] = multipers.signed_measure(module, degree=degree, invariant="hook")
    return np.column_stack([np.reshape(ends, (-1, 4))[:, [1, 0, 3, 2]] + [1, 0, 1, 0], weights])


def main(task: str, path: str, levels: str = "", diagram: str = "") -> None:
    points = np.load(path)
    if diagram:
        from agree import differences

        rows, degrees = np.loadtxt(diagram, delimiter=",", skiprows=1), range(points.shape[1])
        ours = [rows[rows[:, 0] == degree, 1:] for degree in degrees]
        theirs = [hooks(points, levels, degree) for degree in degrees]
        for each in ours, theirs:
            print(*map(len, each), sep=", ")
        print(sum(map(differences, ours, theirs)))
    elif task == "core":
        presentation(points[:100], "0,1", 1, "safe")
        start = perf_counter()
        presentation(points, levels, 1, "safe")
        print(perf_counter() - start)
    else:
        import gudhi

        start = perf_counter()
        gudhi.AlphaComplex(points=points).create_simplex_tree().compute_persistence()
        print(perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
