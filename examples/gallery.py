"""The gallery of the manual: python examples/gallery.py [FOLDER]

It summarises a series, a photograph and a table of many columns, prints the answers and draws
them. The data is what statsmodels, scikit-image and scikit-learn ship.
"""

import sys
from pathlib import Path

import numpy as np
from skimage import data
from sklearn.datasets import load_digits
from statsmodels.datasets import elnino

import bipers
import bipers.plot


def main() -> None:
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "docs/images")
    temperatures = elnino.load().data.drop(columns="YEAR").to_numpy().ravel()
    pixels, digits = load_digits(return_X_y=True)
    summaries = {
        "series": bipers.summary(temperatures, series=True, degree=1),
        "photograph": bipers.summary(image=data.coins(), degree=0),
        "table": bipers.summary(pixels[np.isin(digits, (0, 4, 7))], degree=0),
    }
    for name, summary in summaries.items():
        print(f"{name}:\n{summary}\n")
        bipers.plot.save(summary, folder / f"{name}.png")


if __name__ == "__main__":
    main()
