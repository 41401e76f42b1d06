#!/usr/bin/env python3
"""Compares `bipers slice --rivet` with barcodes that RIVET printed, and prints a Markdown table.

ANSWERS holds lines.txt and, for a file NAME.* of DATA, RIVET's `--barcodes` text along those lines
as NAME.Hdegree.barcodes. The exit status is 1 if any barcode differs.
"""

import argparse
import math
import subprocess
import sys
from pathlib import Path

Bar = tuple[float, float]

# RIVET prints six digits, and cuts the distances between points to seven before it starts.
DIGITS = 1e-5
CUT = 1e-6


def parse(text: str) -> list[tuple[str, list[Bar]]]:
    """Each line's name with its bars, repeated by multiplicity."""
    barcodes = []
    for row in text.splitlines():
        name, _, listed = row.partition(":")
        triples = [bar.split() for bar in listed.split(",") if bar.strip()]
        bars = [(float(b), float(d)) for b, d, times in triples for _ in range(int(times[1:]))]
        barcodes.append((name, sorted(bars)))
    return barcodes


def unmatched(name: str, ours: list[Bar], theirs: list[Bar]) -> tuple[list[Bar], list[Bar]]:
    """The bars of each that the other lacks, save those as short as a rounding error."""
    angle, offset = (float(value) for value in name.split())
    # A time is (y - y₀) / sin, so the error of a cut y can be large beside a time near zero.
    slanted = 0 < angle < 90 and offset > 0
    origin = 2 * offset / math.sin(math.radians(2 * angle)) if slanted else 0

    def close(a: float, b: float) -> bool:
        return math.isclose(a, b, rel_tol=DIGITS, abs_tol=CUT * origin + 1e-12)

    only_ours, only_theirs = [], list(theirs)
    for birth, death in ours:
        match = next((t for t in only_theirs if close(birth, t[0]) and close(death, t[1])), None)
        if match is None:
            only_ours.append((birth, death))
        else:
            only_theirs.remove(match)
    return [b for b in only_ours if not close(*b)], [b for b in only_theirs if not close(*b)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="RIVET's input files")
    parser.add_argument("answers", type=Path, help="its barcodes")
    parser.add_argument("--bipers", default=Path(__file__).parents[1] / "target/release/bipers")
    parser.add_argument("--method", default="sweep")
    args = parser.parse_args()
    inputs = {path.stem: path for path in args.data.iterdir()}
    answers = sorted(args.answers.glob("*.barcodes"))
    if not answers:
        parser.error(f"{args.answers} has no .barcodes files")

    print("| File | Degree | RIVET's bars | Result |\n| --- | --- | --- | --- |")
    failures = 0
    for answer in answers:
        stem, degree = answer.stem.rsplit(".H", 1)
        command = [args.bipers, "slice", inputs[stem], "--degree", degree, "--method", args.method]
        command += ["--lines", args.answers / "lines.txt", "--rivet", "--quiet"]
        run = subprocess.run(command, capture_output=True, text=True)
        ours, theirs = parse(run.stdout), parse(answer.read_text())
        if run.returncode != 0 or [name for name, _ in ours] != [name for name, _ in theirs]:
            faults = [run.stderr.strip() or "the lines differ"]
        else:
            left = [(n, *unmatched(n, a, b)) for (n, a), (_, b) in zip(ours, theirs, strict=True)]
            faults = [
                f"on {n}: only ours {a[:3]}, only RIVET's {b[:3]}" for n, a, b in left if a or b
            ]
        agreement = "same bytes" if run.stdout == answer.read_text() else "same up to rounding"
        bars = sum(len(bars) for _, bars in theirs)
        print(f"| {stem} | {degree} | {bars} | {'; '.join(faults) or agreement} |")
        failures += bool(faults)
    print(f"\n{len(answers) - failures} of {len(answers)} agree.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
