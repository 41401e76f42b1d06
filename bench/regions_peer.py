"""Run multipers' module_approximation: regions_peer.py FILE FILTRATION DEGREE X0,Y0,X1,Y1

Prints as JSON the seconds that it takes on a minimal presentation, and the twelve largest
prominences. Building and presenting the complex are not timed.
"""

import json
import sys
from time import perf_counter

import numpy as np
from multipers import module_approximation
from multipers.ops import minimal_presentation
from peer import bifiltration


def main(path: str, filtration: str, degree: str, window: str) -> None:
    data = np.load(path) if filtration == "cubical" else np.loadtxt(path, delimiter=",")
    module = minimal_presentation(bifiltration(data, filtration), degree=int(degree))
    # Its lines have slope 1, so the window becomes the unit square. It puts the scale first.
    corners = np.array(window.split(","), dtype=float).reshape(2, 2)
    low, high = corners if filtration == "cubical" else corners[:, ::-1]
    grades = (np.asarray(module.get_filtrations()) - low) / (high - low)
    scaled = type(module)(module.get_boundaries(), module.get_dimensions(), grades)
    scaled.minpres_degree = int(degree)
    box = np.array([[0.0, 0.0], [1.0, 1.0]])
    start = perf_counter()
    summands = module_approximation(scaled, box=box)
    seconds = perf_counter() - start
    sizes = summands.get_module_of_degree(int(degree)).get_interleavings(box)
    print(json.dumps({"seconds": seconds, "largest": sorted(map(float, sizes), reverse=True)[:12]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
