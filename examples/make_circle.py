"""Write circle.csv: 200 points near the unit circle, then 50 outliers in a square around it."""

import math
import random
from pathlib import Path


def main() -> None:
    """Draw the points from a fixed seed and save them beside this script."""
    rng = random.Random(1)
    points = []
    for _ in range(200):
        angle, radius = rng.uniform(0, math.tau), rng.gauss(1, 0.07)
        points.append((radius * math.cos(angle), radius * math.sin(angle)))
    points += [(rng.uniform(-1.4, 1.4), rng.uniform(-1.4, 1.4)) for _ in range(50)]
    rows = "".join(f"{x:.4f},{y:.4f}\n" for x, y in points)
    Path(__file__).with_name("circle.csv").write_text("x,y\n" + rows, encoding="ascii")


if __name__ == "__main__":
    main()
