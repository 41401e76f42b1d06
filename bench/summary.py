"""Time the core bifiltration and the summary beside their peers, and compare the core's hooks.

--python must have GUDHI and multipers 2.7.0b7 or later, whose CoreDelaunay is used.
"""

import json
from pathlib import Path

import clouds
import numpy as np
from harness import Bench, row, table


def cloud(bench: Bench, points: int, dimension: int = 2) -> Path:
    """Three rings, or a sphere, with outliers."""
    rng, path = np.random.default_rng(points), bench.folder / f"summary-{points}-{dimension}.npy"
    if dimension == 2:
        np.save(path, clouds.rings(rng, 3, points * 9 // 30, 0.1).points)
    else:
        np.save(path, clouds.littered(rng, [clouds.sphere(rng, points * 9 // 10)], 0.1))
    return path


def agree(bench: Bench) -> None:
    table(
        "Points",
        "Dimensions",
        "Levels",
        "Intervals, by degree",
        "Hooks of multipers",
        "Differences",
    )
    for points, dimension, levels in [
        (60, 2, "0,1,2,3,4,5"),
        (100, 2, "1,4,9"),
        (40, 3, "0,1,2,4"),
    ]:
        path = cloud(bench, points, dimension)
        bench.bipers("diagram", path, "--filtration", "core", "--vertex-degrees", levels, repeats=1)
        compared = bench.python("summary_peer.py", "core", path, levels, bench.result)
        row(points, dimension, levels, *compared.output.splitlines()[-3:])


def core(bench: Bench) -> None:
    table("Core, degree 1", "Intervals", "multipers, to a presentation, s", "bipers s", "Ratio")
    for points, top in [(2_000, 100), (10_000, 50)]:
        path, levels = cloud(bench, points), ",".join(map(str, range(top + 1)))
        peer = float(bench.python("summary_peer.py", "core", path, levels).output)
        flags = "--filtration", "core", "--vertex-degrees", levels, "--degree", "1"
        own = bench.bipers("diagram", path, *flags).seconds
        name = f"{points:,} points, every k to {top}"
        row(name, f"{bench.intervals():,}", f"{peer:.2f}", f"{own:.2f}", f"{own / peer:.3f}")


def summary(bench: Bench) -> None:
    table(
        "Summary",
        "Points used",
        "Counts",
        "GUDHI's alpha persistence, s",
        "bipers s",
        "Ratio",
        "MB",
    )
    for points, dimension in [(10_000, 2), (100_000, 2), (1_000_000, 2), (100_000, 3)]:
        path, is_timed = cloud(bench, points, dimension), dimension == 2 and points <= 100_000
        own = bench.bipers("summary", path, "--json", repeats=None if is_timed else 1)
        answer, peer, ratio = json.loads(bench.result.read_text()), "", ""
        if is_timed:
            runs = (bench.python("summary_peer.py", "alpha", path) for _ in range(3))
            seconds = min(float(run.output) for run in runs)
            peer, ratio = f"{seconds:.2f}", f"{own.seconds / seconds:.1f}"
        used = len(answer["sample"] or range(points))
        counts = ", ".join(map(str, answer["counts"].values()))
        name = f"{points:,} points in {dimension} dimensions"
        row(name, f"{used:,}", counts, peer, f"{own.seconds:.2f}", ratio, f"{own.megabytes:,.0f}")


def main() -> None:
    parts = {"agree": agree, "core": core, "summary": summary}
    bench = Bench(__doc__, parts)
    for name in bench.options.only:
        parts[name](bench)


if __name__ == "__main__":
    main()
