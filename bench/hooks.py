"""Times the exact hooks of degree 1 from Python, in bipers and in multipers, in one run.

    PYTHON bench/hooks.py annulus-250.csv

PYTHON is an interpreter that has multipers. The file holds a plane point and its function value on
each line. The package is built from this checkout into target/bench-python, and its answers are
checked against multipers' before anything is printed.
"""

import argparse
import importlib
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import multipers
import multipers.filtrations
import multipers.ops
import numpy as np

ROOT = Path(__file__).resolve().parent.parent


def install() -> Any:
    site = ROOT / "target" / "bench-python"
    pip = [sys.executable, "-I", "-m", "pip", "install", "--quiet", "--no-deps", "--upgrade"]
    subprocess.run([*pip, "--target", site, ROOT], check=True, stdout=sys.stderr)
    sys.path.insert(0, str(site))
    return importlib.import_module("bipers")


def best_of_three(work: Callable[[], Any]) -> tuple[float, Any]:
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def merged(measure: tuple[Any, Any]) -> dict[tuple[float, ...], int]:
    masses: dict[tuple[float, ...], int] = {}
    for point, weight in zip(map(tuple, measure[0]), measure[1], strict=True):
        masses[point] = masses.get(point, 0) + int(weight)
    return {point: weight for point, weight in masses.items() if weight}


def check_conversions(bipers: Any, table: Any) -> None:
    """Every kind of multipers complex converts, and has multipers' own signed measures."""
    tree = multipers.filtrations.RipsLowerstar(points=table[:, :-1], function=table[:, -1])
    tree.expansion(2)
    slicer = multipers.Slicer(tree)
    for invariant in ("hook", "rectangle", "hilbert"):
        [theirs] = multipers.signed_measure(slicer, degree=0, invariant=invariant)
        for form in (tree, tree.grid_squeeze(), slicer, slicer.grid_squeeze()):
            [ours] = bipers.diagram(bipers.from_multipers(form), 0).to_multipers(invariant)
            if merged(ours) != merged(theirs):
                sys.exit(f"the {invariant} measures differ for {type(form).__name__}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("points", type=Path)
    path = parser.parse_args().points
    bipers, table = install(), np.loadtxt(path, delimiter=",")
    points, function = table[:, :-1], table[:, -1]
    check_conversions(bipers, table[:15])

    def build() -> Any:
        return multipers.Slicer(multipers.filtrations.DelaunayLowerstar(points, function))

    def their_hooks() -> Any:
        module = multipers.ops.minimal_presentation(build(), degree=1, full_resolution=False)
        return multipers.signed_measure(module, degree=1, invariant="hook")[0]

    def our_hooks() -> Any:
        return bipers.diagram(bipers.delaunay(points, function), degree=1).to_multipers()[0]

    (slow, theirs), (fast, ours) = best_of_three(their_hooks), best_of_three(our_hooks)
    [converted] = bipers.diagram(bipers.from_multipers(build()), degree=1).to_multipers()
    if merged(converted) != merged(theirs):
        sys.exit("the hooks of multipers' own complex differ")
    print("| Workload | Hooks, bipers | Hooks, multipers | bipers, s | multipers, s | Speed-up |")
    print("| --- | --- | --- | --- | --- | --- |")
    counts = f"{len(merged(ours)):,} | {len(merged(theirs)):,}"
    print(f"| {path.stem} | {counts} | {fast:.4f} | {slow:.2f} | {slow / fast:,.0f} |")


if __name__ == "__main__":
    main()
