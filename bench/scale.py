"""Time bipers alone from raw data: by field, by threads, and on the largest inputs."""

import sys
from statistics import median

from harness import Bench, Word, row, table

PIPELINES = [
    ("annulus-100k", "1"),
    ("annulus-100k", "0,1"),
    ("torus-10k", "1"),
    ("torus-10k", "2"),
    ("torus-10k", "0,1,2"),
    ("image-512", "0"),
    ("image-512", "0,1"),
    ("rips-1000", "1"),
    ("rips-5000", "1"),
]
LARGEST = [
    ("annulus-1000k", 0),
    ("annulus-1000k", 1),
    ("torus-50k", 1),
    ("image-2048", 0),
    ("image-2048", 1),
    ("rips-5000", 1),
]


def options(bench: Bench) -> None:
    table("Workload", "Degrees", "1 thread s", "2 threads s", "Speed-up", "GF(3) s", "Over GF(2)")
    for name, degrees in PIPELINES:
        command = ["diagram", *bench.raw(name), "--degree", degrees]
        times: dict[tuple[int, int], list[float]] = {(1, 2): [], (2, 2): [], (2, 3): []}
        digests = set()
        # The settings take turns, so that a slow spell of the machine falls on all of them.
        for _ in range(3 * bench.options.repeats):
            for (threads, field), seconds in times.items():
                ours = bench.bipers(*command, "--threads", threads, "--field", field, repeats=1)
                seconds.append(ours.seconds)
                digests.add((field, bench.digest()))
        if len(digests) != 2:
            sys.exit(f"{name}: the output depends on the number of threads")
        one, two, odd = map(median, times.values())
        row(name, degrees, *(f"{value:.2f}" for value in (one, two, one / two, odd, odd / two)))


def largest(bench: Bench) -> None:
    table("Workload", "Degree", "Intervals", "Seconds", "MB")
    jobs = [(name, degree, bench.raw(name)) for name, degree in LARGEST]
    points = bench.folder / "degree-rips-1000.csv"
    with bench.data("rips-1000").open() as lines:
        points.write_text("".join(line.rpartition(",")[0] + "\n" for line in lines))
    arguments: list[Word] = [points, "--filtration", "degree-rips"]
    jobs += [(points.stem, degree, arguments) for degree in range(2)]
    for name, degree, source in jobs:
        ours = bench.bipers("diagram", *source, "--degree", degree, "--memory", "20G", repeats=1)
        row(name, degree, f"{bench.intervals():,}", f"{ours.seconds:.1f}", f"{ours.megabytes:,.0f}")


if __name__ == "__main__":
    parts = {"options": options, "largest": largest}
    chosen = Bench(__doc__, parts)
    for part in chosen.options.only:
        parts[part](chosen)
