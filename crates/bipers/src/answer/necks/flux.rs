//! The evidence that two groups of points meet in a neck.
//!
//! The *flux* through a slab is its points over its width. It is even along a curve, a strip or a sheet,
//! and has no dip across a convex lump. The evidence is the Poisson likelihood ratio of the emptiest slab
//! between two groups, against the middle of each.

use super::groups::Groups;
use crate::algebra::{Star, add_multiple, dot, jacobi, quantile};
use crate::answer::classes::likelihood_ratio;
use crate::answer::plan::DEEPEST;
use crate::build::Points;
use crate::build::view::PRECISION;

/// A side with fewer points has no middle to speak of.
const LEAST: usize = 8;

/// A side is a curve, whose gaps are left to balls, if its middle half is so many times as long as most of
/// its points lie aside.
const SLENDER: f64 = 6.0;

/// What a slab must have to be a neck.
pub(super) struct Demands {
    /// The least ratio of the fluxes.
    pub contrast: f64,
    /// It must be wider than these, of the points beside it.
    pub spacings: Vec<f64>,
}

/// The greatest evidence among ever more of the points that are nearest to where two groups meet.
pub(super) fn neck(points: &Points, demands: &Demands, groups: &Groups, pair: [u32; 2]) -> f64 {
    let [a, b] = pair.map(|it| groups.members(it).len());
    if a.min(b) < LEAST {
        return 0.0;
    }
    let most = a.max(b).min(4 * a.min(b));
    let evidence = |contact: Vec<_>| {
        let sides = groups.sides(&contact, most);
        let window = |halvings: u32| {
            let side = |own: &Star| {
                Side::new(points, &demands.spacings, &own[..own.len().min(most >> halvings)])
            };
            dip(sides.each_ref().map(side), demands.contrast)
        };
        (0..=(most / (2 * LEAST)).max(1).ilog2()).rev().map_while(window).fold(0.0, f64::max)
    };
    groups.contacts(pair).into_iter().map(evidence).fold(f64::INFINITY, f64::min)
}

/// The evidence of the emptiest slab between two sides, flat or a shell about either, unless both are curves.
fn dip(sides: [Side; 2], contrast: f64) -> Option<f64> {
    let (normal, lengths) = (normal(&sides), sides.each_ref().map(Side::length));
    let is_curve = |side: usize| lengths[side] > SLENDER * sides[side].width(&normal);
    if normal.len() > 1 && is_curve(0) && is_curve(1) {
        return None;
    }
    let least = sides[0].spacing.min(sides[1].spacing) * (1.0 + PRECISION);
    let evidence = |height: &dyn Fn(&[f64]) -> f64, growth: usize| {
        slabs(
            sides.each_ref().map(|side| side.heights(height)),
            lengths,
            [least, contrast],
            growth as i32,
        )
    };
    let from = |side: usize, point: &[f64]| distance(point, &sides[side].mean);
    let flat = evidence(&|point| dot(point, &normal), 0);
    // In more dimensions noise makes all distances from a point alike.
    Some(match normal.len() - 1 {
        growth @ (1 | 2) => flat
            .max(evidence(&|point| from(0, point), growth))
            .max(evidence(&|point| -from(1, point), growth)),
        _ => flat,
    })
}

/// The evidence of the emptiest slab of a `least` width and a `contrast` between the ascending heights of two sides, whose middles have at least
/// some `lengths`. A shell has a `growth`, the power of its radius that it has more room by.
fn slabs(
    heights: [Vec<f64>; 2],
    lengths: [f64; 2],
    [least, contrast]: [f64; 2],
    growth: i32,
) -> f64 {
    let middles = heights.each_ref().map(|it| middle(it));
    let medians = heights.each_ref().map(|it| it[(it.len() - 1) / 2].midpoint(it[it.len() / 2]));
    let is_between = |it: &f64| (medians[0]..=medians[1]).contains(it);
    let mut between = Vec::from_iter(heights.into_iter().flatten().filter(is_between));
    between.sort_by(f64::total_cmp);
    let slab = |count: usize| {
        let all = between[count..]
            .iter()
            .zip(&between)
            .map(|(&high, &low)| (high - low, low.midpoint(high)));
        let (width, height) =
            all.fold((0.0, 0.0), |best, it| if it.0 > best.0 { it } else { best });
        let [a, b] = [0, 1].map(|side| {
            let ((own, length), room) =
                (middles[side], (medians[side] / height).powi(growth).max(1.0));
            let (count, volume) = (count as f64, width / (room * length).max(lengths[side]));
            if own * volume >= contrast * count {
                likelihood_ratio(own, count, volume)
            } else {
                0.0
            }
        });
        if width > least { a.min(b) } else { 0.0 }
    };
    let counts = (0..=DEEPEST.ilog2()).map(|step| 1 << step);
    counts.take_while(|&it| it < between.len()).map(slab).fold(0.0, f64::max)
}

/// How many steps the middle half of some ascending values has, and its width.
fn middle(values: &[f64]) -> (f64, f64) {
    let (low, high) = (values.len() / 4, values.len() - 1 - values.len() / 4);
    ((high - low) as f64, values[high] - values[low])
}

/// The unit vector along which two sides are best told apart: Fisher's discriminant, with the spread of
/// one more point in every direction.
fn normal([from, to]: &[Side; 2]) -> Vec<f64> {
    let (mut pooled, mut shift) = (from.scatter.clone(), to.mean.clone());
    pooled.iter_mut().zip(&to.scatter).for_each(|(row, other)| add_multiple(row, 1.0, other));
    add_multiple(&mut shift, -1.0, &from.mean);
    let (pairs, mut normal) = (jacobi(pooled), vec![0.0; shift.len()]);
    let total = pairs.iter().map(|it| it.0).sum::<f64>();
    for (value, vector) in &pairs {
        let share = value / total + ((from.depths.len() + to.depths.len()) as f64).recip();
        add_multiple(&mut normal, dot(vector, &shift) / share, vector);
    }
    let length = dot(&normal, &normal).sqrt();
    normal.into_iter().map(|it| it / length).collect()
}

/// The points on one side of a neck.
struct Side<'a> {
    points: Vec<&'a [f64]>,
    /// Ascending.
    depths: Vec<f64>,
    spacing: f64,
    mean: Vec<f64>,
    /// The sums of the products of their deviations.
    scatter: Vec<Vec<f64>>,
}

impl<'a> Side<'a> {
    fn new(all: &'a Points, spacings: &[f64], own: &[(u32, f64)]) -> Self {
        let (points, depths): (Vec<_>, _) =
            own.iter().map(|it| (all.point(it.0 as usize), it.1)).unzip();
        let mut mean = vec![0.0; all.dimension()];
        points.iter().for_each(|point| add_multiple(&mut mean, (own.len() as f64).recip(), point));
        let product = |a: usize, b: usize| {
            points.iter().map(|it| (it[a] - mean[a]) * (it[b] - mean[b])).sum()
        };
        let scatter =
            (0..mean.len()).map(|a| (0..mean.len()).map(|b| product(a, b)).collect()).collect();
        let spacing = quantile(own.iter().map(|it| spacings[it.0 as usize]), 0.5).unwrap_or(0.0);
        Self { points, depths, spacing, mean, scatter }
    }

    /// Ascending.
    fn heights(&self, height: &dyn Fn(&[f64]) -> f64) -> Vec<f64> {
        let mut heights = Vec::from_iter(self.points.iter().map(|point| height(point)));
        heights.sort_unstable_by(f64::total_cmp);
        heights
    }

    /// The least that its middle half is long. A shape that turns aside crowds its projection, and no more
    /// passes through it for that. So it is as long as it is deep, unless noise has made the steps of
    /// the graph longer than the shape.
    fn length(&self) -> f64 {
        let axis = jacobi(self.scatter.clone()).swap_remove(0).1;
        middle(&self.depths).1.min(middle(&self.heights(&|point| dot(point, &axis))).1)
    }

    /// How far most points lie from the line through the mean along a unit vector. Outliers do not widen it.
    fn width(&self, along: &[f64]) -> f64 {
        let middle = dot(&self.mean, along);
        let square = |point: &&[f64]| {
            distance(point, &self.mean).powi(2) - (dot(point, along) - middle).powi(2)
        };
        quantile(self.points.iter().map(square), 0.5).unwrap_or(0.0).max(0.0).sqrt()
    }
}

fn distance(from: &[f64], to: &[f64]) -> f64 {
    from.iter().zip(to).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}
