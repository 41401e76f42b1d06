"""Times `bipers regions` beside multipers' module_approximation, and compares their prominences.

bipers is timed as a whole command, from the raw data, so its time includes the diagram. multipers
is timed from a minimal presentation, with its default lines, in the window that bipers chose.
"""

import json
import sys

from harness import Bench, filtration, row, table

DEGREES = {"annulus-2k": 1, "annulus-10k": 1, "square-1k": 1, "clusters-1k": 0, "image-64": 1}

# Prominences are at most 1, and the peer's are as coarse as its lines are apart.
TOLERANCE = 5e-4


def main() -> None:
    bench = Bench(__doc__, DEGREES)
    table("Workload", "Degree", "Regions", "bipers, s", "multipers, s", "Ratio", "Worst of 12")
    for name in bench.options.only:
        command = ["regions", *bench.raw(name), "--degree", DEGREES[name]]
        bench.bipers(*command, "--json", repeats=1)
        found = json.loads(bench.result.read_text())
        ours, window = bench.bipers(*command), ",".join(map(str, found["window"]))
        task = bench.data(name), filtration(name), DEGREES[name], window
        theirs = json.loads(bench.python("regions_peer.py", *task).output)
        pairs = zip(found["regions"][:12], theirs["largest"], strict=True)
        worst = max(abs(region["prominence"] - other) for region, other in pairs)
        times = ours.seconds, theirs["seconds"], ours.seconds / theirs["seconds"]
        count = f"{len(found['regions']):,}"
        row(name, DEGREES[name], count, *(f"{it:.3f}" for it in times), f"{worst:.0e}")
        if worst > TOLERANCE:
            sys.exit(f"the largest prominences of {name} differ by {worst}")


if __name__ == "__main__":
    main()
