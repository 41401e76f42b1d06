"""How often are the objects in a grey picture miscounted? python bench/pictures.py [--seeds N]

It needs the Python package, and prints Markdown tables. The rules were chosen on seeds below 1,000.
With --real it counts in the photographs that scikit-image ships.
"""

import argparse
import time
from dataclasses import dataclass

import numpy as np
from clouds import Array
from harness import row, table
from numpy.random import Generator
from scipy.ndimage import gaussian_filter

import bipers

SIDE = 160
REAL = "coins", "cell", "horse", "microaneurysms", "brick", "gravel", "page", "retina"


def smooth(rng: Generator, side: int, width: float) -> Array:
    """Gaussian noise of deviation 1, blurred over so many pixels."""
    noise: Array = gaussian_filter(rng.normal(size=(side, side)), width, mode="wrap")
    return noise / float(noise.std())


def spot(side: int) -> Array:
    """A vignette, which is 1 in the middle."""
    return np.asarray(np.exp(-6 * ((np.mgrid[:side, :side] / side - 0.5) ** 2).sum(0)))


@dataclass(frozen=True)
class Scene:
    """Discs or rings, from 0.6 to 1 high, which may be bright or dark."""

    count: int = 20
    radii: tuple[float, float] = (5, 9)
    gap: float = 4
    rim: float | None = None
    blur: float = 1
    texture: float = 0
    noise: float = 0.05
    correlation: float = 0
    ramp: float = 0
    vignette: float = 0
    hot: float = 0

    def draw(self, rng: Generator) -> tuple[Array, dict[int, int]]:
        y, x = np.mgrid[:SIDE, :SIDE]
        picture, discs = np.zeros((SIDE, SIDE)), list[Array]()
        for radius in rng.uniform(*self.radii, 3000):
            centre = rng.uniform(radius, SIDE - radius, 2)
            gaps = (np.hypot(*(centre - it[:2])) - radius - it[2] for it in discs)
            if len(discs) < self.count and all(gap > self.gap for gap in gaps):
                discs.append(np.append(centre, radius))
                depth = radius - np.hypot(y - centre[0], x - centre[1])
                picture += rng.uniform(0.6, 1) * ((depth > 0) & (depth < (self.rim or SIDE)))
        picture *= rng.choice([-1, 1]) * np.exp(self.texture * smooth(rng, SIDE, 1.5))
        picture = gaussian_filter(picture, self.blur) + self.ramp * x / SIDE
        picture += self.vignette * spot(SIDE) + self.noise * smooth(rng, SIDE, self.correlation)
        picture += 50 * (rng.random(picture.shape) < self.hot)
        return picture, {0: len(discs), 1: len(discs) if self.rim else 0}


SCENES = {
    "discs, noise 0.05": Scene(),
    "discs, noise 0.25": Scene(noise=0.25),
    "discs, noise 0.5": Scene(noise=0.5),
    "smooth noise": Scene(correlation=2),
    "a ramp three times as high": Scene(ramp=3),
    "a vignette twice as high": Scene(vignette=2),
    "1% of hot pixels": Scene(hot=0.01),
    "textured discs": Scene(texture=0.3),
    "discs of radius 2": Scene(60, (1.5, 2.5), blur=0.7, noise=0.03),
    "discs of radius 2 to 25": Scene(15, (2, 25)),
    "crowded discs, 3 pixels apart": Scene(200, gap=3),
    "crowded discs, 1 pixel apart": Scene(200, gap=1),
    "rings, noise 0.1": Scene(8, (10, 16), rim=4, noise=0.1),
    "a drawing of thin rings": Scene(8, (10, 16), rim=1, blur=0, noise=0),
}


def scenes(seeds: range) -> None:
    table(f"Scene, of {len(seeds)} each", "All right", "Objects", "Missed", "Too many", "Loops off")
    for name, scene in SCENES.items():
        drawn = [scene.draw(np.random.default_rng([seed, *name.encode()])) for seed in seeds]
        true = np.array([list(counts.values()) for _, counts in drawn])
        found = np.array([list(bipers.summary(image=it).counts.values()) for it, _ in drawn])
        objects, loops = (found - true).T
        wrong = -objects[objects < 0].sum(), objects[objects > 0].sum(), abs(loops).sum()
        row(name, (found == true).all(1).sum(), true[:, 0].sum(), *wrong)


def real() -> None:
    from skimage import data

    table("Picture", "Shape", "Counts", "View", "Seconds of CPU")
    for name in REAL:
        pixels, start = getattr(data, name)(), time.process_time()
        summary = bipers.summary(image=pixels)
        seconds = f"{time.process_time() - start:.1f}"
        row(name, pixels.shape, summary.counts, summary.features[0].view, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20, help="pictures of each kind")
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--real", action="store_true", help="count in real pictures instead")
    options = parser.parse_args()
    if options.real:
        real()
    else:
        scenes(range(options.first, options.first + options.seeds))


if __name__ == "__main__":
    main()
