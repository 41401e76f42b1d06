"""The pictures of real data in the manual: python examples/gallery.py [FOLDER]

It summarises a series and a photograph that scikit-image ships, prints the answers and draws them.
"""

import sys
from pathlib import Path

from skimage import data

import bipers
import bipers.plot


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


if __name__ == "__main__":
    main()
