"""Write rings.csv: 1,000 points near three circles, and 200 outliers in a box around them."""

import math
import random
from pathlib import Path

# The centre and the radius of each circle, and its number of points.
RINGS = [(0.0, 0.0, 1.15, 400), (2.75, 0.75, 0.95, 330), (4.9, -0.25, 0.8, 270)]


def main() -> None:
    """Draw the points from a fixed seed and save them beside this script, in no order."""
    rng = random.Random(1)
    points = [(rng.uniform(-1.5, 6.1), rng.uniform(-1.7, 2.2)) for _ in range(200)]
    for x, y, size, count in RINGS:
        for _ in range(count):
            angle, radius = rng.uniform(0, math.tau), rng.gauss(size, 0.06)
            points.append((x + radius * math.cos(angle), y + radius * math.sin(angle)))
    rng.shuffle(points)
    rows = "".join(f"{x:.3f},{y:.3f}\n" for x, y in points)
    Path(__file__).with_name("rings.csv").write_text("x,y\n" + rows, encoding="ascii")


if __name__ == "__main__":
    main()
