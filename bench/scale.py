"""Time bipers alone from raw data: by threads, fields and stages, and on hard inputs."""

import re
import sys
from collections import defaultdict
from statistics import median

from harness import Bench, Word, row, table

PIPELINES = [
    ("annulus-100k", 0),
    ("annulus-100k", 1),
    ("torus-10k", 1),
    ("torus-10k", 2),
    ("image-512", 0),
    ("image-512", 1),
    ("volume-64", 1),
    ("rips-2000", 1),
]
LARGEST = [("annulus-100k", 1), ("annulus-1000k", 1), ("image-2048", 0), ("rips-5000", 1)]
AWKWARD = [
    ["negative-512", "diagram"],
    ["helix-6k", "summary"],
    ["bits-2k", "summary"],
    ["factors-20k", "clusters"],
    ["normal-100k", "diagram", "--function", "gaussian", "--degree", "0"],
]

# The threads whose operations are compared with those of one.
MANY = 16


def stages(statistics: str) -> dict[str, float]:
    """The seconds of each stage in what `--stats` prints, with the rest of the time as one more."""
    seconds: dict[str, float] = defaultdict(float)
    for name, figure in re.findall(r"^(.+?)(?:, degree \d+)? +([\d.]+) s$", statistics, re.M):
        seconds[name] += float(figure)
    # The cycles are found beside the sweep.
    seconds.pop("cycles", None)
    total = seconds.pop("total")
    return {**seconds, "other": max(total - sum(seconds.values()), 0)}


def operations(statistics: str) -> int:
    """The terms that the sweep has added, and its switches, from what `--stats` prints."""
    return sum(map(int, re.findall(r": (?:operations|switches) +(\d+)$", statistics, re.M)))


def threads(bench: Bench) -> None:
    table(
        *("Workload", "Degree", "1 thread s", "2 threads s", "Speed-up"),
        *(f"Operations, {MANY} over 1", "GF(3) over GF(2)"),
    )
    shares: dict[str, dict[str, str]] = defaultdict(dict)
    for name, degree in PIPELINES:
        command = ["diagram", *bench.raw(name), "--degree", degree, "--stats"]
        runs: dict[tuple[int, int], list[dict[str, float]]] = {(1, 2): [], (2, 2): [], (2, 3): []}
        digests = set()
        # The settings take turns, so that a slow spell of the machine falls on all of them.
        for _ in range(bench.options.repeats + 2):
            for (count, field), times in runs.items():
                ours = bench.bipers(*command, "--threads", count, "--field", field, repeats=1)
                times.append(stages(ours.errors))
                digests.add((field, bench.digest()))
        work = []
        for count in (1, MANY):
            work.append(operations(bench.bipers(*command, "--threads", count, repeats=1).errors))
            digests.add((2, bench.digest()))
        if len(digests) != 2:
            sys.exit(f"{name}: the output depends on the number of threads")
        one, two, odd = (median(sum(run.values()) for run in times) for times in runs.values())
        for stage in runs[1, 2][0]:
            first, second = (median(run[stage] for run in runs[count, 2]) for count in (1, 2))
            if first >= 0.03 * one:
                # The serial share of Karp and Flatt.
                share = min(max(2 * second / first - 1, 0), 1)
                shares[stage][f"{name}, {degree}"] = f"{share:.2f} of {first / one:.0%}"
        figures = (f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}", f"{work[1] / work[0]:.2f}")
        row(name, degree, *figures, f"{odd / two:.2f}")

    pipelines = [f"{name}, {degree}" for name, degree in PIPELINES]
    table("Stage", *pipelines)
    for stage, cells in shares.items():
        row(stage, *(cells.get(pipeline, "") for pipeline in pipelines))


def largest(bench: Bench) -> None:
    table("Workload", "Degree", "Intervals", "Seconds", "MB")
    jobs = [(name, degree, bench.raw(name)) for name, degree in LARGEST]
    points = bench.folder / "degree-rips-1000.csv"
    with bench.data("rips-1000").open() as lines:
        points.write_text("".join(line.rpartition(",")[0] + "\n" for line in lines))
    arguments: list[Word] = [points, "--filtration", "degree-rips"]
    seconds = {}
    for name, degree, source in [*jobs, (points.stem, 1, arguments)]:
        ours = bench.bipers("diagram", *source, "--degree", degree, "--memory", "20G")
        seconds[name] = ours.seconds
        row(name, degree, f"{bench.intervals():,}", f"{ours.seconds:.2f}", f"{ours.megabytes:,.0f}")
    growth = seconds["annulus-1000k"] / seconds["annulus-100k"]
    print(f"\nFrom 100,000 plane points to a million, the time rises {growth:.1f} times.")


def huge(bench: Bench) -> None:
    table("Workload", "Degree", "Intervals", "Seconds", "MB")
    for name in ["plane-1000k", "plane-10000k"]:
        ours = bench.bipers("diagram", *bench.raw(name), "--degree", 1, "--memory", "20G")
        row(name, 1, f"{bench.intervals():,}", f"{ours.seconds:.2f}", f"{ours.megabytes:,.0f}")


def awkward(bench: Bench) -> None:
    table("Workload", "Command", "Seconds", "MB")
    for name, command, *flags in AWKWARD:
        ours = bench.bipers(command, bench.data(name), *flags)
        row(name, " ".join([command, *flags]), f"{ours.seconds:.1f}", f"{ours.megabytes:,.0f}")


if __name__ == "__main__":
    parts = {"threads": threads, "largest": largest, "huge": huge, "awkward": awkward}
    chosen = Bench(__doc__, parts)
    for part in chosen.options.only:
        parts[part](chosen)
