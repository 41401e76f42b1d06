//! Samples that are spread evenly through the data, and depend on its shape alone.
//!
//! The points are halved again and again, each time between two far apart. Only distances decide,
//! so it does not matter how the data is ordered, moved, turned or scaled. Distances that tie, as on
//! a grid, are parted by the coordinates, which turning does change, or in a matrix by the rows.

use std::cmp::Ordering;
use std::f64::consts::TAU;

use crate::data::points::Points;
use crate::data::space::Space;
use crate::{Context, Result};

/// All rows, in an order in which each run of them lies together.
pub(crate) struct Order(Vec<u32>);

#[derive(Clone, Copy)]
struct Item {
    row: u32,
    /// The distance to the first end of the last cut.
    far: f64,
    /// How much nearer that end is than the other.
    side: f64,
}

impl Order {
    pub fn new(space: Space, context: &Context) -> Result<Self> {
        let (outlying, magnitude) = outlying(space);
        let mut items: Vec<_> =
            (0..).zip(outlying).map(|(row, far)| Item { row, far, side: 0.0 }).collect();
        let _phase = context.phase("sample");
        let mut cuts =
            Cuts { space, rounding: 64.0 * f64::EPSILON * magnitude, origin: 0, context };
        if !items.is_empty() {
            cuts.origin = cuts.farthest(&items) as usize;
        }
        cuts.halve(&mut items)?;
        Ok(Self(items.iter().map(|item| item.row).collect()))
    }

    /// One point from each of `size` equal runs, or all points if they are fewer.
    pub fn sample(&self, size: usize) -> Vec<u32> {
        let (points, size) = (self.0.len() as u64, size.min(self.0.len()) as u64);
        let pick = |run: u64| {
            let (start, end) = (run * points / size, (run + 1) * points / size);
            // Outliers gather at the ends of a run, so the place in it steps by the golden ratio.
            let share = u64::from((run as u32 + 1).wrapping_mul(0x9e37_79b9));
            self.0[(start + (((end - start) * share) >> 32)) as usize]
        };
        (0..size).map(pick).collect()
    }
}

/// How far each point is from the middle, and the size of the numbers whose rounding is in that.
fn outlying(space: Space) -> (Vec<f64>, f64) {
    let (rows, count) = (0..space.len(), space.len() as f64);
    let Space::Points(points) = space else {
        let mean = |row| space.row(row).filter(|far| far.is_finite()).map(|far| far / count).sum();
        let means: Vec<f64> =
            rows.map(|row| space.entries().map_or_else(|| mean(row), |_| 0.0)).collect();
        let greatest = means.iter().copied().fold(0.0, f64::max);
        return (means, greatest);
    };
    if !points.wrap().is_empty() {
        let (outlying, magnitude) = outlying(Space::Points(&on_circles(points)));
        let given = points.coordinates().iter().chain(points.wrap());
        return (outlying, given.map(|value| value.abs()).fold(magnitude, f64::max));
    }
    // The second pass takes out what the first has lost to rounding.
    let (mut centre, mut magnitude) = (vec![0.0; points.width()], 0.0_f64);
    for _ in 0..2 {
        let mut shift = vec![0.0; centre.len()];
        for row in rows.clone() {
            for ((shift, centre), value) in shift.iter_mut().zip(&centre).zip(points.position(row))
            {
                *shift += value / count - centre / count;
                magnitude = magnitude.max(value.abs());
            }
        }
        centre.iter_mut().zip(shift).for_each(|(centre, shift)| *centre += shift);
    }
    (rows.map(|row| points.ruler.between(points.position(row), &centre)).collect(), magnitude)
}

/// The points with each coordinate that wraps laid on a circle in a plane, where they have a middle.
fn on_circles(points: &Points) -> Points {
    let values = (0..points.len()).flat_map(|row| points.position(row).iter().zip(points.wrap()));
    let laid = values.flat_map(|(&value, &period)| match period > 0.0 {
        true => <[f64; 2]>::from((value / period * TAU).sin_cos()).map(|it| it * (period / TAU)),
        false => [value, 0.0],
    });
    Points::new(2 * points.dimension(), laid.collect()).expect("they are as many, and finite")
}

struct Cuts<'a> {
    space: Space<'a>,
    /// Distances that differ by no more than this tie.
    rounding: f64,
    /// The point from which coordinates that wrap are counted, so that a shift changes no tie.
    origin: usize,
    context: &'a Context,
}

impl Cuts<'_> {
    fn halve(&self, items: &mut [Item]) -> Result<()> {
        if items.len() <= 1 {
            return Ok(());
        }
        let to = |end: u32, item: &Item| {
            self.space.distance(end as usize, item.row as usize).min(f64::MAX)
        };
        let first = self.farthest(items);
        items.iter_mut().for_each(|item| item.far = to(first, item));
        let second = self.farthest(items);
        items.iter_mut().for_each(|item| item.side = item.far - to(second, item));
        let middle = items.len() / 2;
        let median = items.select_nth_unstable_by(middle, |a, b| a.side.total_cmp(&b.side)).1.side;
        let tied = items.iter_mut().filter(|item| (item.side - median).abs() <= self.rounding);
        if tied.map(|item| item.side = median).count() > 1 {
            items.select_nth_unstable_by(middle, |a, b| {
                a.side.total_cmp(&b.side).then_with(|| self.tie(a, b))
            });
        }
        let (low, high) = items.split_at_mut(middle);
        if middle < 1 << 10 {
            return self.halve(low).and(self.halve(high));
        }
        self.context.poll()?;
        let (low, high) = rayon::join(|| self.halve(low), || self.halve(high));
        low.and(high)
    }

    fn farthest(&self, items: &[Item]) -> u32 {
        let greatest = items.iter().map(|item| item.far).fold(0.0, f64::max);
        let tied = items.iter().filter(|item| item.far >= greatest - self.rounding);
        tied.min_by(|a, b| self.tie(a, b)).unwrap_or(&items[0]).row
    }

    fn tie(&self, a: &Item, b: &Item) -> Ordering {
        let Space::Points(points) = self.space else { return a.row.cmp(&b.row) };
        let origin = points.position(self.origin);
        let [first, second] = [a, b].map(|item| {
            points.position(item.row as usize).iter().enumerate().map(|(axis, &value)| {
                let period = points.wrap().get(axis).filter(|&&period| period > 0.0);
                period.map_or(value, |&period| (value - origin[axis]).rem_euclid(period))
            })
        });
        first.partial_cmp(second).unwrap_or(Ordering::Equal).then(a.row.cmp(&b.row))
    }
}
