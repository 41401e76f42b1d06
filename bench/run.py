"""Time bipers beside multipers 2.6.1, and print the tables of docs/benchmarks.md.

The engine ratio is the whole command from an scc file over mpfree's seconds in memory. The pipeline
ratio is the whole command from the data over the peer's seconds to build and then run mpfree.
"""

import json
from itertools import islice
from statistics import geometric_mean

from harness import Bench, filtration, row, table

# Each workload and degree, with the headline means that it counts towards.
SUITES = {
    "small": [("annulus-10k", 0, ""), ("annulus-10k", 1, "ep"), ("torus-2k", 1, "")],
    "medium": [
        ("torus-10k", 1, "ep"),
        ("torus-10k", 2, "e"),
        ("image-512", 0, "ep"),
        ("image-512", 1, "e"),
        ("rips-600", 1, "ep"),
    ],
    "large": [("rips-1000", 1, "p"), ("annulus-100k", 0, "e"), ("annulus-100k", 1, "e")],
    "varied": [
        ("annulus-10k.2", 1, ""),
        ("rips-400.2", 1, ""),
        ("square-10k", 1, ""),
        ("clusters-4k", 1, ""),
        ("image8-512", 0, ""),
        ("image8-512", 1, ""),
    ],
}


def main() -> None:
    bench = Bench(__doc__, SUITES)
    means: dict[str, list[float]] = {"e": [], "p": []}
    presentations = []
    table(
        *("Workload", "Degree", "Cells", "Intervals", "mpfree s", "Engine s", "Ratio"),
        *("Build + mpfree s", "Pipeline s", "Ratio", "Peer MB", "Engine MB", "Pipeline MB"),
    )
    for name, degree, counts in (job for part in bench.options.only for job in SUITES[part]):
        source = (bench.data(name), filtration(name))
        scc = bench.folder / f"{name}.scc"
        if not scc.exists():
            bench.python("peer.py", *source, scc)
        runs = [bench.python("peer.py", *source, degree) for _ in range(bench.options.repeats)]
        peers = [json.loads(one.output.splitlines()[-1]) for one in runs]
        mpfree = min(peer["mpfree"] for peer in peers)
        whole = min(peer["build"] + peer["mpfree"] for peer in peers)

        pipeline = bench.bipers("diagram", *bench.raw(name), "--degree", degree)
        engine = bench.bipers("diagram", scc, "--degree", degree)
        ratios = {"e": engine.seconds / mpfree, "p": pipeline.seconds / whole}
        for mean in counts:
            means[mean].append(ratios[mean])
        shown = {
            key: f"**{value:.3f}**" if key in counts else f"{value:.3f}"
            for key, value in ratios.items()
        }
        row(
            *(name, degree, f"{peers[0]['cells']:,}", f"{bench.intervals():,}"),
            *(f"{mpfree:.2f}", f"{engine.seconds:.2f}", shown["e"]),
            *(f"{whole:.2f}", f"{pipeline.seconds:.2f}", shown["p"]),
            f"{min(one.megabytes for one in runs):,.0f}",
            *(f"{ours.megabytes:,.0f}" for ours in (engine, pipeline)),
        )

        ours = bench.bipers("presentation", scc, "--degree", degree, repeats=1)
        with bench.result.open() as lines:
            sizes = next(islice(lines, 2, None)).split()
        size = [int(sizes[1]), int(sizes[0])]
        verdict = "equal" if size == peers[0]["size"] else f"DIFFERS: {peers[0]['size']}"
        presentations.append(
            (name, degree, *(f"{n:,}" for n in size), verdict, f"{ours.seconds / mpfree:.2f}")
        )

    print()
    for label, ratios_ in zip(["Engine", "Pipeline"], means.values(), strict=True):
        if ratios_:
            print(
                f"{label}: geometric mean {geometric_mean(ratios_):.3f}, worst {max(ratios_):.3f}"
            )
    table("Workload", "Degree", "Generators", "Relations", "mpfree's size", "Time over mpfree's")
    for cells in presentations:
        row(*cells)


if __name__ == "__main__":
    main()
