"""Tests the bound O(n²m + Cm) of Morozov and Patel: prints a Markdown table, and draws it.

Each input is a presentation with n/2 generators and n/2 relations, whose matrix is random over
GF(2). Only its grades differ between the first three families. In the fourth, each relation comes
twice. bench/paper runs this script.
"""

import argparse
import hashlib
import math
import os
import random
import re
import statistics
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.figure import Figure

ROOT = Path(__file__).parents[1]
METHODS = {"definition": "#D55E00", "vineyard": "#0072B2", "sweep": "#009E73"}

# Whether the generators, and whether the relations, are incomparable and not nested.
FAMILIES = {"linear": (False, False), "quadratic": (True, False), "cubic": (True, True)}
SIZES = {
    "linear": [16, 32, 64, 128, 256, 512, 1024, 2048],
    "quadratic": [16, 32, 64, 128, 256, 512, 1024],
    "cubic": [16, 32, 64, 128, 256, 512],
    "repeated": [24, 48, 96, 192, 384, 768],
}


@dataclass
class Row:
    """One input. Every cell has one grade and no two share a coordinate, so m = n."""

    n: int
    intervals: int = 0
    operations: int = 0
    upkeep: int = 0
    seconds: dict[str, float] = field(default_factory=dict)

    @property
    def bound(self) -> int:
        return self.n**3 + self.intervals * self.n


def repeated(n: int) -> str:
    """Incomparable generators, and a chain of relations that comes again lower and to the right."""
    rng, k = random.Random(n), n // 3
    faces = ["".join(f" {i}" for i in range(k) if rng.random() < 0.5) for _ in range(k)]
    starts = ((k, 2 * k), (2 * k, k))
    columns = [f"{x + j} {y + j} ;{faces[j]}" for x, y in starts for j in range(k)]
    generators = [f"{i} {k - 1 - i} ;" for i in range(k)]
    return "\n".join(["scc2020", "2", f"{2 * k} {k} 0", *columns, *generators, ""])


def presentation(n: int, family: str) -> str:
    if family == "repeated":
        return repeated(n)
    rng, k = random.Random(n), n // 2
    generators, relations = (
        [f"{low + i} {low + (k - 1 - i if incomparable else i)} ;" for i in range(k)]
        for low, incomparable in zip((0, k), FAMILIES[family], strict=True)
    )
    columns = [
        grade + "".join(f" {i}" for i in range(k) if rng.random() < 0.5) for grade in relations
    ]
    return "\n".join(["scc2020", "2", f"{k} {k} 0", *columns, *generators, ""])


def run(bipers: Path, path: Path, method: str) -> tuple[float, bytes, str] | None:
    """The CPU seconds, a hash of the output and the statistics; None if the input is refused."""
    flags = ["--degree", "0", "--method", method, "--threads", "1", "--stats"]
    command = [str(bipers), "diagram", str(path), *flags]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile("w+") as errors:
        with subprocess.Popen(command, stdout=output, stderr=errors) as process:
            _, status, usage = os.wait4(process.pid, 0)
        output.seek(0)
        errors.seek(0)
        digest, stats = hashlib.file_digest(output, "sha256").digest(), errors.read()
    if status != 0 and "too many for the method" in stats:
        return None
    if status != 0:
        raise SystemExit(stats)
    return usage.ru_utime + usage.ru_stime, digest, stats


def count(stats: str, name: str) -> int:
    return int(re.findall(rf"^vineyard: {name} +(\d+)$", stats, re.MULTILINE)[0])


def measure(bipers: Path, n: int, family: str, folder: Path) -> Row:
    path = folder / "input.scc"
    path.write_text(presentation(n, family))
    row, digests = Row(n), set()
    for method in METHODS:
        times: list[float] = []
        while len(times) < 5 and sum(times) < 1 and (result := run(bipers, path, method)):
            seconds, digest, stats = result
            times.append(seconds)
            digests.add(digest)
            row.seconds[method] = min(times)
            if method == "vineyard":
                row.intervals = count(stats, r"intervals .*\(C\)")
                row.operations = count(stats, "operations")
                row.upkeep = count(stats, "operations to keep .*entries")
    if len(digests) != 1:
        raise SystemExit(f"the methods differ on the {family} family at n = {n}")
    return row


def slope(rows: list[Row], name: str) -> float:
    """The exponent of n in a count, fitted to the three largest inputs."""
    logs = [(math.log(row.n), math.log(getattr(row, name))) for row in rows[-3:]]
    return statistics.linear_regression([x for x, _ in logs], [y for _, y in logs]).slope


def print_table(results: dict[str, list[Row]]) -> None:
    header = ["Family", "n", "C", "n²m + Cm", "Operations", "Share of bound", "Share on upkeep"]
    header += [f"`{method}` (s)" for method in METHODS]
    print("| " + " | ".join(header) + " |\n| --- |" + " ---: |" * (len(header) - 1))
    for family, rows in results.items():
        for row in rows:
            cells = [family, *(f"{c:,}" for c in (row.n, row.intervals, row.bound, row.operations))]
            cells += [f"{row.operations / row.bound:.2f}", f"{row.upkeep / row.operations:.2f}"]
            cells += [f"{row.seconds[m]:.3f}" if m in row.seconds else "refused" for m in METHODS]
            print("| " + " | ".join(cells) + " |")
    print("\n| Exponent of n | C | n²m + Cm | Operations |\n| --- | ---: | ---: | ---: |")
    for family, rows in results.items():
        slopes = (f"{slope(rows, name):.2f}" for name in ("intervals", "bound", "operations"))
        print("| " + " | ".join([family, *slopes]) + " |")


def draw(results: dict[str, list[Row]], path: Path) -> None:
    figure = Figure(figsize=(13, 6), layout="constrained")
    counts, times = figure.subplots(2, len(results), sharex="col", sharey="row")
    for (family, rows), above, below in zip(results.items(), counts, times, strict=True):
        ns = [row.n for row in rows]
        operations = [row.operations for row in rows]
        above.loglog(ns, [row.bound for row in rows], "--", color="black", label="n²m + Cm")
        above.loglog(ns, operations, "s-", color=METHODS["vineyard"], label="vineyard's operations")
        above.loglog(ns, [row.intervals for row in rows], ".-", color="grey", label="intervals, C")
        above.set_title(family.capitalize())
        for (method, colour), marker in zip(METHODS.items(), "^so", strict=True):
            timed = [(row.n, row.seconds[method]) for row in rows if method in row.seconds]
            below.loglog(*zip(*timed, strict=True), marker=marker, color=colour, label=method)
        below.set_xticks(ns, [str(n) for n in ns], fontsize=8)
        below.set_xticks([], minor=True)
        below.set_xlabel("cells, n = m")
    for axes, label in ((counts, "count"), (times, "CPU seconds, whole command")):
        axes[0].set_ylabel(label)
        axes[-1].legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    for axes in figure.axes:
        axes.grid(alpha=0.25)
    figure.savefig(path, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bipers", type=Path, default=ROOT / "target/release/bipers")
    parser.add_argument("--plot", type=Path, default=ROOT / "docs/images/paper.png")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        results = {
            family: [measure(args.bipers, n, family, Path(folder)) for n in sizes]
            for family, sizes in SIZES.items()
        }
    print_table(results)
    draw(results, args.plot)


if __name__ == "__main__":
    main()
