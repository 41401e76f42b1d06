"""Time the exact diagrams of RIVET's data files in degrees 0 and 1, with their bins turned off."""

import argparse
from pathlib import Path

from harness import HERE, row, run, table

# The files under this many bytes are toy examples, and share a row.
SMALL = 1000


def measure(bipers: Path, path: Path, degree: int) -> tuple[int, float]:
    """The number of intervals, and the best time of three."""
    runs = [run(bipers, "diagram", path, "--degree", degree, "--bins", 0, 0) for _ in range(3)]
    return runs[0].output.count("\n") - 1, min(one.seconds for one in runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="RIVET's input files")
    parser.add_argument("--bipers", type=Path, default=HERE.parent / "target/release/bipers")
    options = parser.parse_args()
    table("File", "Intervals, degree 0", "Seconds", "Intervals, degree 1", "Seconds")
    small = []
    for path in sorted(options.data.iterdir()):
        if path.stem.endswith("_citations"):
            continue
        results = [measure(options.bipers, path, degree) for degree in range(2)]
        if path.stat().st_size < SMALL:
            small.append(max(seconds for _, seconds in results))
        else:
            row(path.stem, *(f"{count:,} | {seconds:.3f}" for count, seconds in results))
    if small:
        print(f"\nThe {len(small)} small files take at most {max(small):.3f} s each.")


if __name__ == "__main__":
    main()
