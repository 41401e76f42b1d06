"""Tells five rates of the linked twist map apart by their orbits (Adams et al., 2017).

    python examples/orbits.py [--orbits 100] [--splits 3]

It needs scikit-learn. The orbits are neither moved nor turned, so a histogram of the points, which
is scored too, sees more than any topology can.
"""

import argparse

import numpy as np
from numpy.typing import NDArray
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import StratifiedShuffleSplit, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from bipers.sklearn import PersistenceVectorizer

Array = NDArray[np.float64]
RATES = (2.5, 3.5, 4.0, 4.1, 4.3)
POINTS = 1000


def orbits(each: int, outliers: float, rng: np.random.Generator) -> Array:
    """`each` orbits of every rate in turn, with a share of their points replaced by outliers."""
    r = np.repeat(RATES, each)
    x, y = rng.random((2, len(r)))
    clouds = np.empty((len(r), POINTS, 2))
    for step in range(POINTS):
        x = (x + r * y * (1 - y)) % 1
        y = (y + r * x * (1 - x)) % 1
        clouds[:, step] = np.c_[x, y]
    for cloud in clouds:
        lost = rng.choice(POINTS, round(outliers * POINTS), replace=False)
        cloud[lost] = rng.random((len(lost), 2))
    return clouds


def histograms(clouds: Array) -> Array:
    return np.array([np.histogramdd(cloud, 10)[0].ravel() for cloud in clouds])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--orbits", type=int, default=100, help="how many of each rate")
    parser.add_argument("--splits", type=int, default=3, help="how many held-out sets")
    arguments = parser.parse_args()
    rng, labels = np.random.default_rng(0), np.repeat(range(len(RATES)), arguments.orbits)
    splits = StratifiedShuffleSplit(arguments.splits, test_size=0.3, random_state=0)
    print("| Outliers | bipers | A histogram |\n| --- | --- | --- |")
    for outliers in (0.0, 0.1):
        clouds, cells = orbits(arguments.orbits, outliers, rng), [f"{outliers:.0%}"]
        for vectorizer in (PersistenceVectorizer(), FunctionTransformer(histograms)):
            model = make_pipeline(vectorizer, ExtraTreesClassifier(300, random_state=0))
            found = 100 * cross_val_score(model, clouds, labels, cv=splits, error_score="raise")
            cells.append(f"{found.mean():.1f}% ± {found.std():.1f}")
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
