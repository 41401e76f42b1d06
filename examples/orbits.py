"""Classifies orbits of the linked twist map, with two parameters and with one.

    python examples/orbits.py [--orbits 100] [--splits 5]

Both methods turn degrees 0 and 1 into images, and get the same tuning: six settings of the image
and four of a support vector machine, chosen by cross-validation within each training set. It needs
scikit-learn and GUDHI.
"""

import argparse
import itertools
from collections.abc import Callable, Iterator

import gudhi
import numpy as np
from gudhi.representations import PersistenceImage
from numpy.typing import NDArray
from sklearn.metrics.pairwise import euclidean_distances
from sklearn.model_selection import GridSearchCV, StratifiedShuffleSplit
from sklearn.svm import SVC

from bipers.sklearn import DiagramTransformer, ImageVectorizer

Array = NDArray[np.float64]
# From orbits, and others that fix the ranges: for each setting, the images in each degree.
Method = Callable[[Array, Array], Iterator[list[Array]]]

RATES = (2.5, 3.5, 4.0, 4.1, 4.3)
POINTS = 1000
DEGREES = (0, 1)
RESOLUTION = 20
# The bandwidth, as a share of the range, and the power of its length that weights an interval.
SETTINGS = list(itertools.product((0.03, 0.08), (0, 1, 2)))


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


def two_parameters(clouds: Array, pilot: Array) -> Iterator[list[Array]]:
    """Function-Delaunay with the distance to measure, and images of the Hilbert measure."""
    transformer = DiagramTransformer("delaunay", "dtm:10", degree=DEGREES)
    diagrams, samples = transformer.transform(clouds), transformer.transform(pilot)
    for bandwidth, power in SETTINGS:
        images = ImageVectorizer(bandwidth=bandwidth, power=power, resolution=RESOLUTION)
        yield np.split(images.fit(samples).transform(diagrams), len(DEGREES), axis=1)


def one_parameter(clouds: Array, pilot: Array) -> Iterator[list[Array]]:
    """GUDHI's alpha complex, by radius, and its persistence images."""

    def barcodes(cloud: Array) -> list[Array]:
        tree = gudhi.AlphaComplex(cloud).create_simplex_tree()
        tree.compute_persistence()
        bars = (np.sqrt(tree.persistence_intervals_in_dimension(degree)) for degree in DEGREES)
        return [each[np.isfinite(each[:, 1])] for each in bars]

    diagrams, samples = [barcodes(cloud) for cloud in clouds], [barcodes(cloud) for cloud in pilot]

    def scaled(degree: int) -> list[Array]:
        """The bars, with the births and the lengths of the pilot's running up to 1."""
        births, deaths = np.concatenate([sample[degree] for sample in samples]).T
        latest, longest = births.max() or 1.0, (deaths - births).max()
        ends = (diagram[degree].T for diagram in diagrams)
        return [np.c_[b / latest, b / latest + (d - b) / longest] for b, d in ends]

    bars = [scaled(degree) for degree in DEGREES]
    for bandwidth, power in SETTINGS:
        images = PersistenceImage(
            bandwidth=bandwidth,
            weight=lambda point, power=power: point[1] ** power,
            resolution=[RESOLUTION, RESOLUTION],
            im_range=[-0.05, 1.05, -0.05, 1.05],
        )
        yield [images.fit_transform(each) for each in bars]


def accuracies(method: Method, clouds: Array, pilot: Array, splits: int) -> list[float]:
    """The held-out accuracy on each of some random splits into 70% and 30%."""
    labels = np.repeat(range(len(RATES)), len(clouds) // len(RATES))
    candidates = [
        [euclidean_distances(images, squared=True) for images in by_degree]
        for by_degree in method(clouds, pilot)
    ]
    found = []
    splitter = StratifiedShuffleSplit(splits, test_size=0.3, random_state=0)
    for train, test in splitter.split(labels, labels):
        tuned = []
        for squares in candidates:
            # A Gaussian kernel, in which both degrees count alike on the training set.
            kernel = np.exp(-sum(each / each[np.ix_(train, train)].mean() for each in squares) / 2)
            search = GridSearchCV(SVC(kernel="precomputed"), {"C": [1, 10, 100, 1000]}, cv=3)
            tuned.append((search.fit(kernel[np.ix_(train, train)], labels[train]), kernel))
        search, kernel = max(tuned, key=lambda pair: pair[0].best_score_)
        found.append(search.score(kernel[np.ix_(test, train)], labels[test]))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--orbits", type=int, default=100, help="how many of each rate")
    parser.add_argument("--splits", type=int, default=5, help="how many held-out sets")
    arguments = parser.parse_args()
    rng = np.random.default_rng(0)
    print("| Outliers | bipers, two parameters | GUDHI, one parameter |\n| --- | --- | --- |")
    for outliers in (0.0, 0.1):
        clouds, pilot = orbits(arguments.orbits, outliers, rng), orbits(4, outliers, rng)
        cells = [f"{outliers:.0%}"]
        for method in (two_parameters, one_parameter):
            found = 100 * np.array(accuracies(method, clouds, pilot, arguments.splits))
            cells.append(f"{found.mean():.1f}% ± {found.std():.1f}")
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
