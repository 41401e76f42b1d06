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

#[test]
fn radii_are_those_of_sorted_rows() {
    let levels = [0, 1, 2, 9, 64, 65, 66, 150, 298, 299, 300, 10_000];
    for seed in 0..48 {
        let rng = &mut Rng::with_seed(seed as u64);
        let points = cloud(rng, 300, [1, 2, 3, 12][seed % 4], [2.0, 9.0, 1e9][seed % 3]);
        let points = points.with_metric(PointMetric::ALL[seed / 12]).unwrap();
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
fn a_tree_grows_the_forests_that_a_matrix_does() {
    for seed in 0..24 {
        let (rng, context) = (&mut Rng::with_seed(seed as u64), &Context::new());
        let steps = [5.0, 30.0, 1e9][seed % 3];
        let points = cloud(rng, 500, 1 + seed / 3 % 2, steps);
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
