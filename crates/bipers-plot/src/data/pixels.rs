//! An image as grey pixels, few enough to draw.

use bipers::build::Image;

use super::Place;
use crate::heat::Heat;
use crate::style::{Colour, STYLE};

/// The most pixels that are drawn along a side.
const SIDE: usize = 512;
/// A palette holds so many greys, and then so many tints of each feature's colour.
const GREYS: usize = 96;
const TINTS: usize = 16;

pub(crate) struct Pixels {
    /// The width and the height of the image, or of a slice of the volume.
    pub whole: [usize; 2],
    /// How far apart in the data the neighbours across and down are.
    steps: [usize; 2],
    /// Every so-manyth row and column is drawn.
    pub stride: usize,
    /// The width and the height that this leaves.
    pub size: [usize; 2],
    /// In rows from the top, from 0 for the least value to 255.
    pub greys: Vec<u8>,
}

impl Pixels {
    /// The `x` values of an image on two of its `axes`, as a mean along any others. Masked pixels are
    /// white.
    pub fn new(image: &Image, axes: [usize; 2]) -> Self {
        let whole = axes.map(|axis| image.shape()[axis]);
        let steps = axes.map(|axis| image.shape()[axis + 1..].iter().product());
        let stride = whole[0].max(whole[1]).div_ceil(SIDE);
        let size = whole.map(|side| side.div_ceil(stride));
        let frame = Self { whole, steps, stride, size, greys: Vec::new() };
        let mut sums = vec![(0.0, 0.0); size[0] * size[1]];
        let depth = (image.pixels().len() / (whole[0] * whole[1])) as f64;
        for (row, pixel) in image.pixels().iter().enumerate() {
            if let Some(site) = frame.site(row).filter(|_| pixel[0].is_finite()) {
                sums[site] = (sums[site].0 + pixel[0] / 2.0 / depth, sums[site].1 + 1.0);
            }
        }
        let mean = |(sum, count): (f64, f64)| (count > 0.0).then(|| sum * (depth / count));
        let means: Vec<Option<f64>> = sums.into_iter().map(mean).collect();
        let [low, high] =
            [f64::min, f64::max].map(|most| means.iter().flatten().copied().reduce(most));
        let grey =
            |mean: Option<f64>| Some(((mean? - low?) / (high? - low?) * 255.0).round() as u8);
        let greys = means.iter().map(|&mean| grey(mean).unwrap_or(255)).collect();
        Self { greys, ..frame }
    }

    /// The column and the row of a pixel, by its position in the data.
    fn position(&self, row: usize) -> [usize; 2] {
        [0, 1].map(|axis| row / self.steps[axis] % self.whole[axis])
    }

    /// Rows run downwards, so they are negated.
    pub fn place(&self, row: usize) -> Place {
        let [x, y] = self.position(row);
        [x as f64, -(y as f64), 0.0]
    }

    /// The place of a pixel, by its position among those that are drawn.
    pub fn centre(&self, site: usize) -> Place {
        let [x, y] = [site % self.size[0], site / self.size[0]].map(|at| (at * self.stride) as f64);
        [x, -y, 0.0]
    }

    /// Its position among the pixels that are drawn, if it is one or lies behind one.
    pub fn site(&self, row: usize) -> Option<usize> {
        let [x, y] = self.position(row);
        let drawn = x % self.stride == 0 && y % self.stride == 0;
        drawn.then(|| y / self.stride * self.size[0] + x / self.stride)
    }

    /// The sides of pixels that part some sorted sites from the others.
    pub fn rim(&self, sites: &[usize]) -> Vec<[Place; 2]> {
        let [width, height] = self.size;
        let corner = |x: usize, y: usize| {
            let [x, y] =
                [(x, 0), (y, 1)].map(|(at, axis)| (at * self.stride).min(self.whole[axis]));
            [x as f64 - 0.5, 0.5 - y as f64, 0.0]
        };
        let mut sides = Vec::new();
        for &site in sites {
            let (x, y) = (site % width, site / width);
            let lacks =
                |exists: bool, other: usize| !exists || sites.binary_search(&other).is_err();
            let around = [
                (lacks(x > 0, site.wrapping_sub(1)), [corner(x, y), corner(x, y + 1)]),
                (lacks(x + 1 < width, site + 1), [corner(x + 1, y), corner(x + 1, y + 1)]),
                (lacks(y > 0, site.wrapping_sub(width)), [corner(x, y), corner(x + 1, y)]),
                (lacks(y + 1 < height, site + width), [corner(x, y + 1), corner(x + 1, y + 1)]),
            ];
            sides.extend(around.into_iter().filter(|side| side.0).map(|side| side.1));
        }
        sides
    }

    /// The picture, with sites tinted in features' colours: later ones over earlier. Small images
    /// are enlarged, as viewers would blur them.
    pub fn picture<'a>(&self, tinted: impl Iterator<Item = (Colour, &'a [usize])>) -> Heat {
        let grey = |level: usize, levels: usize| {
            Colour::along(&STYLE.image, level as f64 / (levels - 1) as f64)
        };
        let mut colours: Vec<Colour> = (0..GREYS).map(|level| grey(level, GREYS)).collect();
        for colour in STYLE.features {
            colours
                .extend((0..TINTS).map(|level| Colour::along(&[grey(level, TINTS), colour], 0.55)));
        }
        let level = |site: usize, levels: usize| usize::from(self.greys[site]) * levels / 256;
        let mut classes: Vec<u8> =
            (0..self.greys.len()).map(|site| level(site, GREYS) as u8).collect();
        for (colour, sites) in tinted {
            let index = STYLE.features.iter().position(|&known| known == colour).unwrap_or(0);
            for &site in sites {
                classes[site] = (GREYS + index * TINTS + level(site, TINTS)) as u8;
            }
        }
        let factor = 2 * SIDE / self.size[0].max(self.size[1]);
        let size = self.size.map(|side| side * factor);
        let class =
            |at: usize| classes[at / size[0] / factor * self.size[0] + at % size[0] / factor];
        Heat {
            size,
            classes: (0..size[0] * size[1]).map(class).collect(),
            colours,
            labels: Vec::new(),
        }
    }
}
