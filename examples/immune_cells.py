"""Tells three kinds of immune cell apart by how they lie in a tumour, and draws what tells them.

    python examples/immune_cells.py ExampleSmallSamples cells.png

The data is that of Vipond, Bull, Macklin, Tillmann, Pugh, Byrne and Harrington (PNAS, 2021). Unpack
ExampleSmallSamples.zip from github.com/MultiparameterTDAHistology/SpatialPatterningOfImmuneCells.
Each text file holds the cells of one kind in one patch. It needs scikit-learn and matplotlib.
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import StratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import bipers
from bipers.sklearn import PersistenceVectorizer

Array = NDArray[np.float64]
KINDS = ("CD8", "CD68", "FoxP3")
FEATURES = ("clusters", "holes")


def load(folder: Path) -> tuple[list[Array], list[str]]:
    """The positions of the cells in each file, and their kind."""
    files = [(file, kind) for kind in KINDS for file in sorted(folder.rglob(f"[!.]*{kind}*.txt"))]
    # These are RIVET's files: four lines of header, and a third column that is a density.
    clouds = [np.loadtxt(file, skiprows=4, usecols=(0, 1), ndmin=2) for file, _ in files]
    return clouds, [kind for _, kind in files]


def spacings(clouds: list[Array]) -> Array:
    """Features without topology: the number of cells, and the deciles of their spacing."""
    deciles = (
        np.quantile(bipers.function_values("knn:10", it), np.arange(11) / 10) for it in clouds
    )
    return np.column_stack([[len(cloud) for cloud in clouds], list(deciles)])


def draw_places(axes: Axes, vectorizer: PersistenceVectorizer, importances: Array) -> None:
    """The bars that the forty most important columns count, in the plane of parameters."""
    columns = np.argsort(-importances)[:40]
    for degree, name in enumerate(FEATURES):
        own = columns[vectorizer.degrees_[columns] == degree]
        births, deaths = vectorizer.places_[own].transpose(1, 2, 0)
        # The x axis is stored negated. Bars on one line are set a little apart.
        neighbours = -births[0] + np.linspace(0, 0.3, len(own)) - 0.3 * (1 - degree)
        widths = 3 * importances[own] / importances.max()
        axes.vlines(neighbours, births[1], deaths[1], f"C{degree}", linewidths=widths, label=name)
    axes.set(xlabel="neighbours", ylabel="radius", title="Where the forest looks")
    axes.legend()


def draw_cells(axes: Axes, cloud: Array, birth: Array, title: str) -> None:
    """The cells, with discs about those that are present at a grade."""
    neighbours, radius = min(round(-birth[0]), len(cloud) - 1), birth[1]
    core = (
        cloud[bipers.function_values(f"knn:{neighbours}", cloud) <= radius] if neighbours else cloud
    )
    discs = EllipseCollection(
        2 * radius,
        2 * radius,
        0,
        units="xy",
        offsets=core,
        offset_transform=axes.transData,
        color="0.8",
    )
    axes.add_collection(discs)
    axes.plot(*cloud.T, "k.", markersize=2)
    axes.set(aspect="equal", title=title)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where the files were unpacked")
    parser.add_argument("picture", type=Path, help="the file to draw in")
    parser.add_argument("--folds", type=int, default=5)
    arguments = parser.parse_args()
    clouds, kinds = load(arguments.folder)
    if len(set(kinds)) < 2:
        parser.error(f"{arguments.folder} must hold text files whose names have {', '.join(KINDS)}")

    vectorizer, forest = PersistenceVectorizer(), ExtraTreesClassifier(300, random_state=0)
    folds = StratifiedKFold(arguments.folds, shuffle=True, random_state=0)
    for name, features in {
        "bipers": vectorizer,
        "no topology": FunctionTransformer(spacings),
    }.items():
        model = make_pipeline(features, forest)
        scores = 100 * cross_val_score(model, clouds, kinds, cv=folds, error_score="raise")
        print(f"{name}: {scores.mean():.1f}% ± {scores.std():.1f} of {len(clouds)} patches")

    rows = vectorizer.fit_transform(clouds)
    importances = forest.fit(rows, kinds).feature_importances_
    best = importances.argmax()
    birth, death = vectorizer.places_[best]
    print(
        f"The most important column counts {FEATURES[vectorizer.degrees_[best]]} among cells with "
        f"{0 - birth[0]:g} neighbours, from a radius of {birth[1]:.2g} to one of {death[1]:.2g}."
    )
    figure = Figure((13, 4.3), layout="constrained")
    plane, *patches = figure.subplots(1, 3)
    draw_places(plane, vectorizer, importances)
    order = np.argsort(rows[:, best])
    for axes, word, patch in zip(
        patches, ("high", "low"), order[[-1, len(order) // 4]], strict=True
    ):
        draw_cells(axes, clouds[patch], birth, f"{kinds[patch]}, where the best column is {word}")
    figure.savefig(arguments.picture)


if __name__ == "__main__":
    main()
