//! Orders of the points: along a curve that fills space, and shuffled.

use std::array::from_fn;

use rayon::prelude::*;

use super::radius::Corners;
use crate::algebra::sort_keys;
use crate::build::Points;

/// Points along Morton's curve, where most of those that are near in space are near in memory.
/// A *site* is a place on the curve.
pub(super) struct Curve {
    /// With further coordinates of zero.
    pub points: Vec<[f64; 3]>,
    /// The row of each site in the input.
    pub rows: Vec<u32>,
    /// The place of each site in the order that was given. Equal points are adjacent, by turn.
    pub turns: Vec<u32>,
}

impl Curve {
    /// The curve through the rows in `order`.
    pub fn new(points: &Points, order: &[u32]) -> Self {
        let padded =
            |&row: &u32| from_fn(|at| points.point(row as usize).get(at).map_or(0.0, |&it| it));
        let given: Vec<[f64; 3]> = order.par_iter().map(padded).collect();
        let mut keys: Vec<u64> = (0..order.len() as u64).collect();
        arrange(&given, points.dimension().max(1), &mut keys);
        let turns: Vec<u32> = keys.into_iter().map(|key| key as u32).collect();
        Self {
            points: turns.par_iter().map(|&turn| given[turn as usize]).collect(),
            rows: turns.iter().map(|&turn| order[turn as usize]).collect(),
            turns,
        }
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// The first `K + 1` of some sites, in `D` dimensions.
    #[inline(always)]
    pub fn corners<const D: usize, const K: usize>(&self, sites: &[u32]) -> Corners<D, K> {
        let point = |site: u32| -> [f64; D] { from_fn(|axis| self.points[site as usize][axis]) };
        let mut ends = [[0.0; D]; K];
        ends.iter_mut().zip(&sites[1..]).for_each(|(end, &site)| *end = point(site));
        (point(sites[0]), ends)
    }

    /// The sites that repeat no earlier point, and then each of the others with its first copy.
    pub fn distinct(&self) -> (Vec<u32>, Vec<(u32, u32)>) {
        let (mut firsts, mut repeats) = (Vec::with_capacity(self.len()), Vec::new());
        for (point, site) in self.points.iter().zip(0..) {
            match firsts.last() {
                Some(&first) if self.points[first as usize] == *point => {
                    repeats.push((site, first))
                }
                _ => firsts.push(site),
            }
        }
        (firsts, repeats)
    }
}

/// Sorts keys, whose low halves index `points`, by their cells in a grid on the points' bounding
/// cube. Those that share a cell get a grid of their own, so that no outlier can spoil the order.
fn arrange(points: &[[f64; 3]], dimension: usize, keys: &mut [u64]) {
    let point = |key: u64| points[key as u32 as usize];
    let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
    for point in keys.iter().map(|&key| point(key)) {
        low = from_fn(|axis| low[axis].min(point[axis]));
        high = from_fn(|axis| high[axis].max(point[axis]));
    }
    let side = |scale: f64| (0..3).map(|at| high[at] * scale - low[at] * scale).fold(0.0, f64::max);
    let scale = if side(1.0).is_finite() { 1.0 } else { 0.5 };
    let (side, steps) = (side(scale), f64::from(u32::MAX >> (32 - 32 / dimension)));
    if side == 0.0 {
        return;
    }
    keys.par_iter_mut().with_min_len(1 << 12).for_each(|key| {
        let step = |axis: usize| (point(*key)[axis] * scale - low[axis] * scale) / side * steps;
        let bits = (0..dimension).map(|axis| spread(step(axis) as u32, dimension) << axis);
        *key = u64::from(bits.sum::<u32>()) << 32 | u64::from(*key as u32);
    });
    sort_keys(keys);
    let cells = keys.par_chunk_by_mut(|a, b| a >> 32 == b >> 32);
    cells.filter(|cell| cell.len() > 1).for_each(|cell| arrange(points, dimension, cell));
}

/// Moves bit `i` to bit `i * stride`.
fn spread(bits: u32, stride: usize) -> u32 {
    let steps: &[(u32, u32)] = match stride {
        2 => &[(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)],
        3 => &[(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)],
        _ => &[],
    };
    steps.iter().fold(bits, |bits, (shift, mask)| (bits | bits << shift) & mask)
}

/// A fixed stand-in for a random number.
pub(super) fn shuffled(index: u32) -> u32 {
    let mixed = u64::from(index).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as u32
}

/// The sites in Amenta, Choi and Rote's order: random rounds, each along the curve and eight times
/// as large as the one before. Inserted so, each is near the last and destroys few cells.
pub(super) fn in_rounds(sites: &[u32]) -> Vec<u32> {
    let key = |&site: &u32| u64::from(10 - shuffled(site).leading_zeros() / 3) << 32 | site as u64;
    let mut keys: Vec<u64> = sites.iter().map(key).collect();
    sort_keys(&mut keys);
    keys.into_iter().map(|key| key as u32).collect()
}
