"""Run multipers on one input: peer.py FILE FILTRATION (DEGREE | OUTPUT.scc)

With a degree, prints as JSON the seconds to build the complex, the seconds that mpfree takes to
present that degree minimally, and the presentation's size. Otherwise writes the complex.
"""

import json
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


def main(path: str, filtration: str, task: str) -> None:
    data = np.load(path) if filtration == "cubical" else np.loadtxt(path, delimiter=",")
    start = perf_counter()
    complex_ = bifiltration(data, filtration)
    built = perf_counter()
    if not task.isdigit():
        Path(task).write_text(scc(complex_, scale_first=filtration != "cubical"))
        return
    module = minimal_presentation(complex_, degree=int(task), full_resolution=False)
    end = perf_counter()
    degrees = np.asarray(module.get_dimensions())
    size = [int(np.sum(degrees == int(task) + index)) for index in range(2)]
    figures = {"build": built - start, "mpfree": end - built, "cells": len(complex_), "size": size}
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
