//! A scale seen as a relief, in which objects are high: its objects, its holes and their p-values.

use std::f64::consts::{SQRT_2, TAU};

use super::CONTRAST;
use super::ground::Ground;
use super::scale::Scale;
use crate::algebra::sort_by;
use crate::answer::judge::NEAR;

pub(super) struct Relief<'a> {
    pub scale: &'a Scale,
    pub is_bright: bool,
    pub test: Test,
    /// The values, negated if objects are dark.
    pub values: Vec<f64>,
    pub ground: Ground,
    /// The unmasked pixels.
    pub pixels: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Test {
    pub significance: f64,
    /// How many reliefs are paid for.
    pub looks: usize,
}

impl Test {
    pub fn passes(self, p_value: f64) -> bool {
        p_value <= self.significance
    }
}

/// A bar of the relief, by the pixels at which it is born and dies.
#[derive(Clone, Debug)]
pub(super) struct Bar {
    pub birth: usize,
    pub death: Option<usize>,
    length: f64,
    /// That in deviations of the noise.
    pub score: f64,
    pub p_value: f64,
    /// The p-value if its death were as free to stray as its birth, as along a thin line.
    pub strict_p_value: f64,
    /// Whether it is more than mere shape.
    is_distinct: bool,
    /// For an object, its pixels.
    pub pixels: Vec<usize>,
}

impl<'a> Relief<'a> {
    pub fn new(scale: &'a Scale, is_bright: bool, test: Test) -> Self {
        let sign = if is_bright { 1.0 } else { -1.0 };
        let mut values = Vec::from_iter(scale.values.iter().map(|value| sign * value + 0.0));
        if scale.grain.is_none() {
            bridge(scale, &mut values);
        }
        let pixels =
            Vec::from_iter((0..values.len() as u32).filter(|&it| !values[it as usize].is_nan()));
        Self {
            scale,
            is_bright,
            test,
            ground: Ground::under(scale.raster, &values),
            values,
            pixels,
        }
    }

    /// The unmasked pixels, by falling `key`.
    pub fn descent(&self, key: impl Fn(usize) -> f64) -> Vec<u32> {
        let mut keyed = Vec::from_iter(self.pixels.iter().map(|&it| (key(it as usize), it)));
        sort_by(&mut keyed, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        keyed.iter().map(|it| it.1).collect()
    }

    /// How far a pixel is above the ground.
    pub fn height(&self, pixel: usize) -> f64 {
        self.values[pixel] - self.ground.levels[pixel]
    }

    /// Judges a bar, and gives it if it is at least a near miss.
    ///
    /// Only its part above the ground counts, and no more than its length in the values themselves,
    /// so that neither an uneven ground nor a flaw in its fit makes a feature.
    fn bar(&self, birth: usize, death: Option<usize>, is_hole: bool) -> Option<Bar> {
        let (top, foot) = (self.height(birth), death.map_or(0.0, |it| self.height(it).max(0.0)));
        let length = (top - foot).min(death.map_or(top, |it| self.values[birth] - self.values[it]));
        let noise = |pixel: usize| match &self.scale.grain {
            Some(it) => it.variances[pixel].max(self.ground.variance(pixel) * it.excesses[pixel]),
            None => self.ground.variance(pixel),
        };
        let variance = death.filter(|_| is_hole).map_or(0.0, noise).max(noise(birth));
        let bar = (length > variance.sqrt()).then(|| {
            let deviation = (variance + self.ground.doubt(birth)).sqrt();
            let tail =
                self.scale.grain.as_ref().map_or(0.0, |it| it.tails[usize::from(self.is_bright)]);
            let (score, is_distinct) = (length / deviation, top >= CONTRAST * foot);
            let [p_value, strict_p_value] =
                [score, score / SQRT_2].map(|it| self.chance(it, tail / deviation.powi(3)));
            Bar {
                birth,
                death,
                length,
                score,
                p_value,
                strict_p_value,
                is_distinct,
                pixels: Vec::new(),
            }
        });
        bar.filter(|it| self.test.passes(it.p_value / NEAR) && it.p_value < 1.0)
    }

    /// A bound on the chance that noise is so many deviations high at any pixel of any relief.
    fn chance(&self, score: f64, skewness: f64) -> f64 {
        // Wilson and Hilferty's cube root takes the skewness out, and Wallace's logarithm allows for
        // a deviation that is only an estimate. What is left is Gaussian.
        let root = (1.0 + skewness * score / 2.0).cbrt();
        let (even, freedom) = (3.0 * score / (1.0 + root + root * root), self.ground.freedom());
        let z = ((freedom - 0.5) * (even * even / freedom).ln_1p()).sqrt();
        ((self.test.looks * self.pixels.len()) as f64 * (-z * z / 2.0).exp() / (z * TAU.sqrt()))
            .min(1.0)
    }

    /// The peak of each component, and the pixel at which it meets an elder one.
    fn components(&self) -> Vec<(usize, Option<usize>)> {
        // Each pixel goes by its turn in the order, so that the elder of two roots is the less.
        let (mut turns, mut parents) = (vec![u32::MAX; self.values.len()], Vec::<u32>::new());
        let (order, mut bars) = (self.descent(|it| self.values[it]), Vec::new());
        for (&pixel, turn) in order.iter().zip(0..) {
            parents.push(turn);
            turns[pixel as usize] = turn;
            let mut own = turn;
            for mut other in
                self.scale.raster.joined(pixel as usize).map(|it| turns[it]).filter(|&it| it < turn)
            {
                while parents[other as usize] != other {
                    parents[other as usize] = parents[parents[other as usize] as usize];
                    other = parents[other as usize];
                }
                let younger = own.max(other);
                if own != other && younger != turn {
                    bars.push((order[younger as usize] as usize, Some(pixel as usize)));
                }
                own = own.min(other);
                parents[younger as usize] = own;
            }
        }
        let roots = (0..parents.len()).filter(|&turn| parents[turn] as usize == turn);
        roots.map(|turn| (order[turn] as usize, None)).chain(bars).collect()
    }

    /// The objects and the near misses, each outlined where its height has fallen by [`CONTRAST`].
    pub fn objects(&self) -> Vec<Bar> {
        let bars = self.components().into_iter().filter_map(|it| self.bar(it.0, it.1, false));
        let mut bars = Vec::from_iter(bars.filter(|bar| bar.is_distinct));
        let (is_sure, top) =
            (|it: &Bar| self.test.passes(it.p_value), |it: &Bar| self.height(it.birth));
        bars.sort_by(|a, b| is_sure(b).cmp(&is_sure(a)).then(top(b).total_cmp(&top(a))));
        let mut owners = vec![usize::MAX; self.values.len()];
        for (number, bar) in bars.iter_mut().enumerate() {
            let (edge, mut next) = (top(bar) / CONTRAST, vec![bar.birth]);
            while let Some(pixel) = next.pop() {
                if owners[pixel] == usize::MAX {
                    owners[pixel] = number;
                    bar.pixels.push(pixel);
                    next.extend(
                        self.scale.raster.joined(pixel).filter(|&it| self.height(it) > edge),
                    );
                }
                // On a slope, two ends of one object may each be a peak.
                bar.is_distinct &= owners[pixel] == number;
            }
        }
        bars.retain(|bar| bar.is_distinct);

        // What is small even beside the edge of a usual object is a blemish, such as JPEG leaves.
        let sure = || bars.iter().filter(|it| is_sure(it));
        let mass = |bar: &Bar| top(bar) * bar.pixels.len() as f64;
        let mut left = sure().map(mass).sum::<f64>() / 2.0;
        let usual = sure().find(|it| {
            left -= mass(it);
            left <= 0.0
        });
        let least = usual.map_or(0.0, top) / CONTRAST.powi(2);
        // Shading is deepest in the corners, where a fit may leave some of it.
        let is_shade = |bar: &Bar| match self.corners(bar) {
            0 => false,
            1 => true,
            _ => top(bar) < self.ground.range[1] - self.ground.range[0],
        };
        let is_bare = sure().all(is_shade);
        bars.retain(|bar| top(bar) >= least && !(is_bare && is_shade(bar)));
        bars
    }

    fn corners(&self, object: &Bar) -> usize {
        object.pixels.iter().filter(|&&pixel| self.scale.raster.is_corner(pixel)).count()
    }

    /// How much of the picture an object accounts for, as a mean square. It is negative for one in a
    /// corner, which is more likely the ground.
    pub fn ink(&self, object: &Bar) -> f64 {
        let share = object.length / self.height(object.birth);
        let sum: f64 = object.pixels.iter().map(|&it| (share * self.height(it)).powi(2)).sum();
        sum / self.pixels.len() as f64 * if self.corners(object) > 0 { -1.0 } else { 1.0 }
    }

    /// The holes in some objects, and the near misses, among the bars of the heights with these `ends`.
    pub fn holes(&self, ends: impl Iterator<Item = [usize; 2]>, objects: &[&Bar]) -> Vec<Bar> {
        let (mut owners, mut pits) =
            (vec![None; self.values.len()], vec![Vec::new(); objects.len()]);
        for (object, number) in objects.iter().zip(0_u32..) {
            object.pixels.iter().for_each(|&pixel| owners[pixel] = Some(number));
        }
        for [birth, death] in ends {
            let Some(owner) = owners[birth] else { continue };
            pits[owner as usize].extend(self.bar(birth, Some(death), true));
        }
        // Where an object has as many shallow pits as deep ones, all are its texture.
        pits.retain(|own| {
            let shallow = own.iter().filter(|it| !it.is_distinct && self.test.passes(it.p_value));
            shallow.count() < own.iter().filter(|it| it.is_distinct).count()
        });
        pits.into_iter().flatten().filter(|it| it.is_distinct).collect()
    }
}

/// Joins pixels that touch only at a corner, as those of a thin slanting line do.
fn bridge(scale: &Scale, values: &mut [f64]) {
    let (raster, drawn) = (scale.raster, values.to_vec());
    for pixel in 0..raster.len() {
        let place = raster.place(pixel);
        let strides = raster
            .axes()
            .filter(|&axis| place[axis] + 1 < raster.0[axis])
            .map(|axis| raster.stride(axis));
        for (down, right) in strides
            .clone()
            .flat_map(|a| strides.clone().filter(move |&b| b < a).map(move |b| (a, b)))
        {
            let diagonals = [[pixel, pixel + down + right], [pixel + right, pixel + down]];
            for [high, low] in [diagonals, [diagonals[1], diagonals[0]]] {
                if high.iter().all(|&a| low.iter().all(|&b| drawn[a] > drawn[b])) {
                    values[low[0]] = values[low[0]].max(drawn[high[0]].min(drawn[high[1]]));
                }
            }
        }
    }
}
