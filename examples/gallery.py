"""The gallery of the manual: python examples/gallery.py [FOLDER]

It takes a series, a photograph and a table of many columns, prints the answers and draws them.
"""

import sys
from pathlib import Path

from skimage import data
from sklearn.datasets import load_digits

import bipers
import bipers.plot
from bipers.sklearn import PersistenceClustering


def main() -> None:
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "docs/images")
    sea = bipers.read(Path(__file__).with_name("sea.csv"))
    summaries = {
        "series": bipers.summary(sea, series=True, degree=1),
        "photograph": bipers.summary(image=data.coins(), degree=0),
    }
    for name, summary in summaries.items():
        print(f"{name}:\n{summary}\n")
        bipers.plot.save(summary, folder / f"{name}.png")
    pixels = load_digits().data
    model = PersistenceClustering().fit(pixels)
    print(f"table:\n{model.n_clusters_} clusters", *model.notes_, sep="\n")
    bipers.plot.clusters(model, pixels, folder / "table.png")


if __name__ == "__main__":
    main()
