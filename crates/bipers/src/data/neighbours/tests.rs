//! Radii, samples and forests, against all the distances.

use fastrand::Rng;

use super::merges::lightest;
use super::{Index, Link, Order};
use crate::Context;
use crate::data::{Distances, PointMetric, Points, Space, pairs};

/// Points that crowd towards one corner, on a grid with many repeats if `steps` is small.
fn cloud(rng: &mut Rng, count: usize, dimension: usize, steps: f64) -> Points {
    let draw = |_| 1.0 + (rng.f64().powi(2) * steps).floor();
    Points::new(dimension, (0..count * dimension).map(draw).collect()).unwrap()
}

/// The cloud in one of the ways that points can be measured: with a metric, or wrapped round.
fn measured(points: Points, steps: f64, way: usize) -> Points {
    let (metrics, dimension) = (PointMetric::ALL, points.dimension());
    let values = points.coordinates().iter();
    let points = match metrics.get(way) {
        Some(PointMetric::Haversine) => {
            let angle = |(it, scale): (&f64, &f64)| ((it - 1.0) / steps - 0.5) * scale;
            let place = |row| [0, dimension - 1].map(|axis| &points.point(row)[axis]);
            let both = (0..points.len()).flat_map(place).zip([3.0, 7.0].iter().cycle());
            Points::new(2, both.map(angle).collect())
        }
        Some(PointMetric::Jaccard) => Points::new(dimension, values.map(|it| it % 2.0).collect()),
        Some(PointMetric::Correlation) => {
            let rows = (0..points.len()).flat_map(|row| [points.point(row), &[0.0]].concat());
            Points::new(dimension + 1, rows.collect())
        }
        Some(_) => Ok(points),
        None => {
            let periods = [0.9 * steps, steps, 0.0].into_iter().cycle().take(dimension);
            points.with_wrap(&Vec::from_iter(periods))
        }
    };
    points.unwrap().with_metric(metrics[way % metrics.len()]).unwrap()
}

/// The number of ways that [`measured`] knows.
const WAYS: usize = PointMetric::ALL.len() + 3;

#[test]
fn radii_are_those_of_sorted_rows() {
    let levels = [0, 1, 2, 9, 64, 65, 66, 150, 298, 299, 300, 10_000];
    for seed in 0..12 * WAYS {
        let rng = &mut Rng::with_seed(seed as u64);
        let steps = [2.0, 9.0, 1e9][seed % 3];
        let points = measured(cloud(rng, 300, [1, 2, 3, 12][seed % 4], steps), steps, seed / 12);
        let space = Space::Points(&points);
        let radii = Index::new(space).radii(&levels, &Context::new()).unwrap();
        for point in 0..300 {
            let mut row: Vec<f64> = space.row(point).collect();
            row.sort_by(f64::total_cmp);
            let expected = levels.map(|k| row.get(k).copied().unwrap_or(f64::INFINITY));
            assert_eq!(Vec::from_iter(radii.iter().map(|it| it[point])), expected, "seed {seed}");
        }
    }
}

#[test]
fn a_sample_does_not_depend_on_order_position_or_scale() {
    let rng = &mut Rng::with_seed(2);
    // A grid has ties, which only its coordinates can part, so it is not turned.
    for (steps, angle) in [(1e9, 0.7_f64), (40.0, 0.0)] {
        let points = cloud(rng, 3000, 2, steps);
        let mut rows: Vec<usize> = (0..3000).collect();
        rng.shuffle(&mut rows);
        let (sin, cos) = angle.sin_cos();
        let moved = rows.iter().map(|&row| points.point(row)).flat_map(|at| {
            [cos * at[0] - sin * at[1], sin * at[0] + cos * at[1]]
                .map(|it| 0.37 * it / steps + 11.1)
        });
        let moved = Points::new(2, moved.collect()).unwrap();
        let sample =
            |points| Order::new(Space::Points(points), &Context::new()).unwrap().sample(700);
        for (first, second) in sample(&points).into_iter().zip(sample(&moved)) {
            assert_eq!(points.point(first as usize), points.point(rows[second as usize]));
        }
    }
}

#[test]
fn a_sample_does_not_change_when_angles_are_shifted() {
    let rng = &mut Rng::with_seed(3);
    for (metric, steps) in PointMetric::ALL[..3].iter().flat_map(|&it| [(it, 1e9), (it, 40.0)]) {
        let points = cloud(rng, 2000, 3, steps);
        let sample = |shift: [f64; 3]| {
            let moved = points.coordinates().iter().zip(shift.iter().cycle());
            let moved = Points::new(3, moved.map(|(it, by)| it + by * steps).collect()).unwrap();
            let moved = moved.with_metric(metric).unwrap().with_wrap(&[steps, 0.0, steps]).unwrap();
            let rows = Order::new(Space::Points(&moved), &Context::new()).unwrap().sample(500);
            Vec::from_iter(rows.iter().map(|&row| points.point(row as usize)))
        };
        assert!(sample([0.0; 3]) == sample([0.613, 0.2, -2.377]), "{metric}, {steps}");
    }
}

#[test]
fn a_tree_grows_the_forests_that_a_matrix_does() {
    for seed in 0..36 {
        let (rng, context) = (&mut Rng::with_seed(seed as u64), &Context::new());
        let steps = [5.0, 30.0, 1e9][seed % 3];
        let points = cloud(rng, 500, 1 + seed / 3 % 2, steps);
        let points = if seed < 24 { points } else { measured(points, steps, 5 + seed % 5) };
        let (space, limit) = (Space::Points(&points), [f64::INFINITY, steps / 9.0][seed / 6 % 2]);
        let upper = pairs(500).map(|(a, b)| space.distance(a, b)).collect();
        let matrix = Distances::from_upper(500, upper).unwrap();
        let both = [Index::new(space), Index::new(Space::Distances(&matrix))];
        assert!(both[0].grows_by_search(limit) && !both[1].grows_by_search(limit));
        let mut order: Vec<u32> = (0..500).collect();
        if seed >= 12 {
            order.sort_by_key(|&row| points.point(row as usize)[0].to_bits());
        }
        let floors = both[0].radii(&[0, 3, 40], context).unwrap();
        let [found, expected] = both.map(|index| {
            let grown = index.growing_forest(&order, limit, context).unwrap();
            let by = |count: usize| {
                let early = grown.iter().filter(|link| order[..count].contains(&link.ends[1]));
                lightest(500, early.copied().collect())
            };
            let forests = index.forests(&floors, limit, context).unwrap().into_iter();
            let heights = |links: Vec<Link>| Vec::from_iter(links.iter().map(|link| link.height));
            Vec::from_iter(forests.chain([7, 100, 333, 500].map(by)).map(heights))
        });
        assert_eq!(found, expected, "seed {seed}");
    }
}
