"""Measure how often a summary miscounts: python bench/errors.py [--seeds N] [--first SEED]

It needs the Python package, and prints Markdown tables. The rules were chosen on seeds below 1,000.
"""

import argparse
from collections import Counter
from collections.abc import Mapping

import numpy as np
from clouds import FUNCTIONS, IMAGES, NOISE, SHAPES, Draw
from harness import row, table

import bipers

TITLES = {"Shapes": SHAPES, "Noise": NOISE, "With a function": FUNCTIONS, "Images": IMAGES}


def measure(title: str, kinds: Mapping[str, Draw], seeds: range) -> None:
    """One row for each kind that is ever miscounted: how often too many and too few are counted."""
    table(f"{title}, of {len(seeds)} each", "All right", "Clusters", "Loops", "Voids")
    totals: Counter[tuple[int, int]] = Counter()
    flawless, right = 0, 0
    for name, draw in kinds.items():
        errors: Counter[tuple[int, int]] = Counter()
        good = 0
        for seed in seeds:
            cloud = draw(np.random.default_rng([seed, *name.encode()]))
            data = bipers.cubical(cloud.points) if kinds is IMAGES else cloud.points
            counts = bipers.summary(data, "knn:10" if kinds is FUNCTIONS else None).counts
            wrong = [
                (degree, 1 if counts[degree] > count else -1)
                for degree, count in enumerate(cloud.counts)
                if count is not None and counts[degree] != count
            ]
            errors.update(wrong)
            good += not wrong
        totals, right, flawless = totals + errors, right + good, flawless + (not errors)
        if errors:
            row(name, good, *cells(errors))
    row(f"the other {flawless} kinds", len(seeds), "", "", "")
    row("all", f"{right} of {len(kinds) * len(seeds)}", *cells(totals))


def cells(errors: Counter[tuple[int, int]]) -> list[str]:
    signs = {1: "over", -1: "under"}
    return [
        ", ".join(
            f"{errors[degree, sign]} {word}" for sign, word in signs.items() if errors[degree, sign]
        )
        for degree in range(3)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20, help="inputs of each kind")
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--only", nargs="+", choices=list(TITLES), default=list(TITLES))
    options = parser.parse_args()
    for title in options.only:
        measure(title, TITLES[title], range(options.first, options.first + options.seeds))


if __name__ == "__main__":
    main()
