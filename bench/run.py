"""Time bipers beside multipers 2.6.1, and print that table of docs/benchmarks.md.

The engine ratio is the whole command from an scc file over mpfree's seconds in memory. The pipeline
ratio is the whole command from the data over the peer's seconds to build and then run mpfree.
"""

import json
import sys
from itertools import islice
from statistics import geometric_mean

from harness import Bench, filtration, row, table

# The workloads and their degrees.
SUITES = {
    "main": {
        "annulus-10k": [1],
        "torus-10k": [1, 2],
        "image-512": [0, 1],
        "rips-600": [1],
        "annulus-100k": [0, 1],
    },
    "varied": {
        "annulus-10k.2": [0, 1],
        "rips-400.2": [1],
        "square-10k": [1],
        "clusters-4k": [1],
        "image8-512": [0, 1],
    },
}


def presentation_size(bench: Bench) -> list[int]:
    """The generators and relations of the last result."""
    with bench.result.open() as lines:
        sizes = next(islice(lines, 2, None)).split()
    return [int(sizes[1]), int(sizes[0])]


def compare(bench: Bench, suite: dict[str, list[int]]) -> None:
    table(
        *("Workload", "Degree", "Cells", "Intervals", "mpfree s", "Engine s", "Engine ratio"),
        *("Pipeline ratio", "Presentation ratio", "Peer MB", "Engine MB"),
    )
    ratios = []
    for name, degrees in suite.items():
        scc = bench.folder / f"{name}.scc"
        source = (bench.data(name), filtration(name), scc)
        report = bench.python("peer.py", *source, bench.options.repeats, *degrees).output
        built = json.loads(report.splitlines()[-1])
        for degree, peer in zip(degrees, built["degrees"], strict=True):
            presented = bench.bipers("presentation", scc, "--degree", degree, repeats=1)
            if presentation_size(bench) != peer["size"]:
                sys.exit(f"{name}, degree {degree}: the presentation differs from mpfree's in size")
            pipeline = bench.bipers("diagram", *bench.raw(name), "--degree", degree)
            engine = bench.bipers("diagram", scc, "--degree", degree)
            mpfree = peer["mpfree"]
            whole = built["build"] + mpfree
            ratios.append(
                (engine.seconds / mpfree, pipeline.seconds / whole, presented.seconds / mpfree)
            )
            row(
                *(name, degree, f"{built['cells']:,}", f"{bench.intervals():,}"),
                *(f"{mpfree:.2f}", f"{engine.seconds:.2f}"),
                *(f"{ratio:.3f}" for ratio in ratios[-1]),
                *(f"{peer['megabytes']:,.0f}", f"{engine.megabytes:,.0f}"),
            )
    means = (f"**{geometric_mean(column):.3f}**" for column in zip(*ratios, strict=True))
    row("Geometric mean", *[""] * 5, *means, "", "")


if __name__ == "__main__":
    chosen = Bench(__doc__, SUITES)
    for part in chosen.options.only:
        compare(chosen, SUITES[part])
