"""Time bipers alone from raw data: by field, by threads, and on the largest inputs."""

import sys

from harness import Bench, Word, row, table

PIPELINES = [
    ("annulus-100k", 1),
    ("torus-10k", 1),
    ("torus-10k", 2),
    ("image-512", 0),
    ("rips-1000", 1),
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
    table("Workload", "Degree", "1 thread s", "2 threads s", "Speed-up", "GF(3) s", "Over GF(2)")
    for name, degree in PIPELINES:
        command = ["diagram", *bench.raw(name), "--degree", degree]
        one = bench.bipers(*command, "--threads", 1).seconds
        digest = bench.digest()
        two = bench.bipers(*command, "--threads", 2).seconds
        if bench.digest() != digest:
            sys.exit(f"{name}: the output depends on the number of threads")
        odd = bench.bipers(*command, "--threads", 2, "--field", 3).seconds
        row(name, degree, *(f"{value:.2f}" for value in (one, two, one / two, odd, odd / two)))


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
