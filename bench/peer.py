"""Run multipers on one input: peer.py FILE FILTRATION OUTPUT.scc REPEATS DEGREE...

Writes the complex, unless that file exists. Prints as JSON the seconds to build it, the peak memory
by each degree, the seconds that mpfree takes to present that degree minimally, and the
presentation's size. mpfree's time is the best of REPEATS, but for runs of over five seconds.
"""

import json
import resource
import sys
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
from multipers import Slicer, filtrations
from multipers.ops import minimal_presentation
from numpy.typing import NDArray


def bifiltration(data: NDArray[np.float64], filtration: str) -> Any:
    if filtration == "cubical":
        return filtrations.Cubical(data)
    points, function = data[:, :-1], data[:, -1]
    if filtration == "delaunay":
        return Slicer(filtrations.DelaunayLowerstar(points, function))
    graph = filtrations.RipsLowerstar(points=points, function=function)
    graph.collapse_edges(-1, ignore_warning=True)
    graph.expansion(2)
    return Slicer(graph)


def scc(complex_: Any, scale_first: bool) -> str:
    """The complex as scc2020 text, with the function as x."""
    blocks: dict[int, list[str]] = {}
    positions: list[int] = []
    grades = np.asarray(complex_.get_filtrations()).tolist()
    for degree, grade, faces in zip(
        complex_.get_dimensions(), grades, complex_.get_boundaries(), strict=True
    ):
        block = blocks.setdefault(int(degree), [])
        positions.append(len(block))
        x, y = reversed(grade) if scale_first else grade
        words = [x, y, ";", *sorted(positions[face] for face in faces)]
        block.append(" ".join(map(str, words)) + "\n")
    falling = [blocks[degree] for degree in sorted(blocks, reverse=True)]
    sizes = " ".join(str(len(block)) for block in falling)
    return f"scc2020\n2\n{sizes} 0\n" + "".join(map("".join, falling))


def present(complex_: Any, degree: int, repeats: int) -> dict[str, object]:
    times: list[float] = []
    while len(times) < repeats and min(times, default=0) < 5:
        start = perf_counter()
        module = minimal_presentation(complex_, degree=degree, full_resolution=False)
        times.append(perf_counter() - start)
    degrees = np.asarray(module.get_dimensions())
    size = [int(np.sum(degrees == degree + index)) for index in range(2)]
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return {"mpfree": min(times), "size": size, "megabytes": megabytes}


def main(path: str, filtration: str, output: str, repeats: str, *degrees: str) -> None:
    data = np.load(path) if filtration == "cubical" else np.loadtxt(path, delimiter=",")
    start = perf_counter()
    complex_ = bifiltration(data, filtration)
    build = perf_counter() - start
    presented = [present(complex_, int(degree), int(repeats)) for degree in degrees]
    if not Path(output).exists():
        Path(output).write_text(scc(complex_, scale_first=filtration != "cubical"))
    print(json.dumps({"build": build, "cells": len(complex_), "degrees": presented}))


if __name__ == "__main__":
    main(*sys.argv[1:])
