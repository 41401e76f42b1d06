//! From rows to points that are independent draws, as a test of significance needs.
//!
//! A rounded value stands for any within its step, so on a lattice each row is moved there, and the
//! counts are the evidence. Elsewhere a copy of a row says nothing new, and is taken once.

use std::sync::Arc;

use rayon::prelude::*;

use crate::algebra::{dot, quantile, scattered, sort_by};
use crate::data::neighbours::{Index, Order, Reach};
use crate::data::{Data, PointMetric, Points, Space, check_count};
use crate::{Context, Error, Result, Setting};

/// Rows are copies if they differ by this share of the data's spread: about single precision.
pub(crate) const PRECISION: f64 = 1e-6;

/// The most points that counts are made into, unless there are more distinct rows.
const MOST: f64 = 100_000.0;

#[derive(Clone, Debug)]
pub(crate) struct Sites {
    pub data: Arc<Data>,
    /// For each point, the first of the rows that it stands for.
    pub rows: Vec<u32>,
    /// For each row, the first that it is a copy of.
    pub firsts: Vec<u32>,
    /// Whether values were spread over their steps.
    pub is_spread: bool,
}

impl Sites {
    /// Each row as often as its weight says.
    pub fn repeated(space: Space, weights: &[f64], context: &Context) -> Result<Self> {
        if let Some(weight) = weights.iter().find(|it| it.fract() != 0.0) {
            return Err(Error::argument(message!(
                "a row cannot be repeated {weight} times: give whole {}, or {}",
                Setting::Weights,
                Setting::Spread
            )));
        }
        if space.entries().is_some() {
            let fault =
                message!("the rows of a sparse matrix cannot be repeated: use {}", Setting::Spread);
            return Err(Error::argument(fault));
        }
        let total: f64 = weights.iter().sum();
        let each = if let Space::Points(points) = space { points.width() as f64 } else { total };
        context.afford(
            16.0 * total * each,
            "repeating the rows",
            message!("use {}", Setting::Spread),
        )?;
        check_count(total as usize, "repeated rows")?;
        let copies =
            (0..).zip(weights).flat_map(|(row, &it)| std::iter::repeat_n(row, it as usize));
        let (rows, firsts) = (Vec::from_iter(copies), (0..space.len() as u32).collect());
        Ok(Self { data: space.select(&rows).into(), rows, firsts, is_spread: false })
    }

    /// The sites of some rows, unless those will do as they are. Weights count as copies do.
    pub fn of(space: Space, weights: Option<&[f64]>, context: &Context) -> Result<Option<Self>> {
        let _phase = context.phase("copies and rounding");
        let weight = |row: usize| weights.map_or(1.0, |weights| weights[row]);
        let (firsts, mut counts) = (firsts(space), vec![0.0; space.len()]);
        firsts.iter().enumerate().for_each(|(row, &first)| counts[first as usize] += weight(row));
        let has_counts = counts.iter().any(|&count| count != 1.0);
        let steps = steps(space, &counts);
        if !has_counts && steps.iter().all(Option::is_none) {
            return Ok(None);
        }
        // From here on the rows are in an order of their own.
        let rows = Vec::from_iter((0..space.len() as u32).filter(|&it| counts[it as usize] > 0.0));
        let distinct = space.select(&rows);
        let order = Order::new(distinct.space(), context)?.sample(rows.len());
        let rows: Vec<u32> = order.into_iter().map(|at| rows[at as usize]).collect();
        let counts: Vec<f64> = rows.iter().map(|&row| counts[row as usize]).collect();
        let (distinct, total) = (space.select(&rows), counts.iter().sum::<f64>());

        let are_whole = counts.iter().all(|count| count.fract() == 0.0);
        let is_spread = are_whole && shows(&distinct, &steps, &counts, has_counts);
        if !has_counts && !is_spread {
            return Ok(None);
        }
        // A few places that are each met very often are classes, and their counts are evidence too.
        let are_classes =
            are_whole && (rows.len() as f64).powi(2) <= total && space.entries().is_none();
        let copies: Vec<f64> = if is_spread || are_classes {
            let most = if matches!(space, Space::Points(_)) { MOST } else { MOST.sqrt() };
            let share = (most.max(rows.len() as f64) / total).min(1.0);
            counts.iter().map(|count| count * share).collect()
        } else {
            // So is one place that has a tenth of all the rows, as the zeros of a table may.
            let is_class = |count: f64| {
                are_whole && space.entries().is_none() && count >= (total / 10.0).max(10.0)
            };
            let chances = chances(distinct.space(), &counts, context)?.into_iter().zip(&counts);
            chances
                .map(
                    |(chance, &count)| {
                        if is_class(count) { count.min(rows.len() as f64) } else { chance }
                    },
                )
                .collect()
        };
        let whole = copies.iter().zip(0..).map(|(copies, at)| (copies + scattered(!at)) as usize);
        let taken = rows.iter().zip(whole).flat_map(|(&row, it)| std::iter::repeat_n(row, it));
        let rows: Vec<u32> = taken.collect();
        let mut data = space.select(&rows);
        if let (Data::Points(points), true) = (&data, is_spread) {
            let values = points.coordinates().iter().zip(steps.iter().cycle()).zip(0..);
            let moved = values.map(|((&value, steps), at)| {
                steps.as_ref().map_or(value, |steps| steps.within(value, scattered(at)))
            });
            // Nothing can be moved past a pole.
            data = points.with_coordinates(moved.collect()).map_or(data, Data::from);
        }
        Ok(Some(Self { data: data.into(), rows, firsts, is_spread }))
    }
}

/// For each row, the first that it is a copy of.
fn firsts(space: Space) -> Vec<u32> {
    let mut firsts = Vec::from_iter(0..space.len() as u32);
    if let Some(entries) = space.entries() {
        let near = PRECISION * quantile(entries.iter().map(|it| it.2), 0.5).unwrap_or(0.0);
        for &(row, other, _) in entries.iter().filter(|it| it.1 < it.0 && it.2 <= near) {
            firsts[row as usize] = firsts[row as usize].min(firsts[other as usize]);
        }
        return firsts;
    }
    // Copies are about as far along any direction, or from any one point.
    let (keys, is_angular): (Vec<f64>, _) = match space {
        Space::Points(points) => {
            let direction =
                Vec::from_iter((0..points.width() as u64).map(|at| 1.0 + scattered(at)));
            let length: f64 = direction.iter().sum();
            let key = |row| dot(points.position(row), &direction) / length;
            (
                (0..points.len()).map(key).collect(),
                matches!(points.metric(), PointMetric::Cosine | PointMetric::Correlation),
            )
        }
        Space::Distances(_) => (space.row(0).map(|far| far.min(f64::MAX)).collect(), false),
    };
    let middle = quantile(keys.iter().copied(), 0.5).unwrap_or(0.0);
    let spread = quantile(keys.iter().map(|key| (key - middle).abs()).filter(|&it| it > 0.0), 0.5);
    let near = PRECISION * spread.filter(|&it| it < f64::MAX / 2.0).unwrap_or(0.0);
    let apart = if is_angular { near * near } else { near };
    let mut rows = firsts.clone();
    sort_by(&mut rows, |a, b| keys[*a as usize].total_cmp(&keys[*b as usize]).then(a.cmp(b)));
    let (mut kept, mut least) = (Vec::<usize>::new(), firsts.clone());
    for row in rows.into_iter().map(|row| row as usize) {
        let close = kept.iter().rev().take_while(|&&other| keys[row] - keys[other] <= near);
        match close.copied().find(|&other| space.distance(row, other) <= apart) {
            Some(other) => {
                (firsts[row], least[other]) = (other as u32, least[other].min(row as u32))
            }
            None => kept.push(row),
        }
    }
    firsts.into_iter().map(|first| least[first as usize]).collect()
}

/// The distinct values of a rounded column, ascending, and how far each reaches down and up.
struct Steps(Vec<(f64, [f64; 2])>);

impl Steps {
    /// A column is rounded if most of its values lie between two gaps that are alike. They need not
    /// be equal, so that the logarithms of counts are rounded too.
    fn of(mut values: Vec<(f64, f64)>) -> Option<Self> {
        values.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let size = values.last()?.0 - values.first()?.0;
        values.dedup_by(|next, kept| {
            let is_same = next.0 - kept.0 <= size * f64::EPSILON.sqrt();
            kept.1 += if is_same { next.1 } else { 0.0 };
            is_same
        });
        let gaps: Vec<f64> = values.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
        let are_alike = |a: f64, b: f64| a.max(b) < 1.8 * a.min(b);
        let inner = || gaps.windows(2).zip(&values[1..]);
        let even: f64 = inner().filter(|it| are_alike(it.0[0], it.0[1])).map(|it| it.1.1).sum();
        if gaps.len() < 3 || 3.0 * even <= 2.0 * inner().map(|it| it.1.1).sum::<f64>() {
            return None;
        }
        // A gap that is wider than those beside it holds values that did not occur.
        let step = |at: usize| {
            let least = gaps[at.saturating_sub(1)..gaps.len().min(at + 2)]
                .iter()
                .copied()
                .fold(size, f64::min);
            if are_alike(gaps[at], least) { gaps[at] / 2.0 } else { least / 2.0 }
        };
        let reach = |at: usize| [step(at.saturating_sub(1)), step(at.min(gaps.len() - 1))];
        Some(Self(values.iter().enumerate().map(|(at, it)| (it.0, reach(at))).collect()))
    }

    fn reach(&self, value: f64) -> [f64; 2] {
        self.0[self.0.partition_point(|it| it.0 <= value).saturating_sub(1)].1
    }

    /// The value that is a `share` of the way through the step of `value`.
    fn within(&self, value: f64, share: f64) -> f64 {
        let [down, up] = self.reach(value);
        value - down + share * (down + up)
    }
}

/// The steps of each column, if the metric is one that rounding moves by little.
fn steps(space: Space, counts: &[f64]) -> Vec<Option<Steps>> {
    let Space::Points(points) = space else { return Vec::new() };
    let column = |axis: usize| {
        let rows = counts.iter().enumerate().filter(|it| *it.1 > 0.0);
        Steps::of(rows.map(|(row, &count)| (points.point(row)[axis], count)).collect())
    };
    let suits = points.metric().is_norm() || points.metric() == PointMetric::Haversine;
    (0..if suits { points.dimension() } else { 0 }).into_par_iter().map(column).collect()
}

/// Whether the rounding shows: a tenth of the rows have another place within a step, and some crowd
/// closer than that.
fn shows(distinct: &Data, steps: &[Option<Steps>], counts: &[f64], has_counts: bool) -> bool {
    const PROBES: usize = 200;
    let Data::Points(points) = distinct else { return false };
    let plain = Points::new(points.dimension(), points.coordinates().to_vec());
    let Some(plain) = plain.ok().filter(|_| steps.iter().any(Option::is_some)) else {
        return false;
    };
    let (index, mut near) = (Index::new(Space::Points(&plain)), Vec::new());
    let totals = Vec::from_iter(counts.iter().scan(0.0, |sum, count| {
        *sum += count;
        Some(*sum)
    }));
    let gaps = Vec::from_iter((0..PROBES).map(|probe| {
        let before = totals[totals.len() - 1] * (probe as f64 + 0.5) / PROBES as f64;
        let point = totals.partition_point(|&total| total < before);
        let own = steps.iter().zip(plain.point(point));
        let reaches = own.filter_map(|(steps, &value)| Some(steps.as_ref()?.reach(value)));
        index.near(point, Reach::Nearest(2), &mut near);
        near[near.len() - 1].distance / (2.0 * reaches.flatten().fold(0.0, f64::max))
    }));
    10 * gaps.iter().filter(|&&gap| gap < 1.01).count() >= PROBES
        && (has_counts || gaps.iter().any(|&gap| gap < 0.99))
}

/// The chance with which to keep each point, so that the density follows the counts and no point is
/// taken twice. A count that its neighbours do not share is only some copies, and sets no scale.
fn chances(space: Space, counts: &[f64], context: &Context) -> Result<Vec<f64>> {
    let least = counts.iter().copied().fold(f64::INFINITY, f64::min);
    if quantile(counts.iter().copied(), 0.95) == Some(least) {
        return Ok(vec![1.0; counts.len()]);
    }
    let shared = Index::new(space).each(Reach::Nearest(9), context, |_, near| {
        quantile(near.iter().map(|it| counts[it.row as usize]), 0.5).unwrap_or(least)
    })?;
    let full = quantile(shared, 0.95).unwrap_or(least);
    Ok(counts.iter().map(|count| (count / full).min(1.0)).collect())
}
