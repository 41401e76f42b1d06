//! Radii, samples and forests, against all the distances.

use fastrand::Rng;
use pulp::Arch;

use super::merges::lightest;
use super::screen::Screen;
use super::sieve::Sieve;
use super::{Index, Link, Neighbour, Order};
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
    // Near levels are listed, in a way that depends on the last, and far ones have shells.
    let lists: [&[usize]; 4] = [&[0, 1, 3], &[2, 9, 40, 380, 399, 400], &[20, 350], &[0, 150, 399]];
    for seed in 0..12 * WAYS {
        let rng = &mut Rng::with_seed(seed as u64);
        let steps = [2.0, 9.0, 1e9][seed % 3];
        let points = measured(cloud(rng, 400, [1, 2, 3, 12][seed % 4], steps), steps, seed / 12);
        let space = Space::Points(&points);
        let radii = lists.map(|levels| Index::new(space).radii(levels, &Context::new()).unwrap());
        let (levels, radii) = (lists.concat(), radii.concat());
        for point in 0..400 {
            let mut row: Vec<f64> = space.row(point).collect();
            row.sort_by(f64::total_cmp);
            let expected =
                Vec::from_iter(levels.iter().map(|&k| *row.get(k).unwrap_or(&f64::INFINITY)));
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

/// Clumps in many dimensions, of the kinds that a screen finds hard: with ties that are exact or are
/// rounded, with repeats, and with clumps too tight for single precision.
fn clumps(rng: &mut Rng, count: usize, kind: usize) -> Points {
    let dimension = rng.usize(9..20);
    let centres = Vec::from_iter((0..5 * dimension).map(|_| rng.f64()));
    let mut point = |row: usize| {
        let (centre, hot) = (&centres[row % 5 * dimension..], rng.usize(..dimension));
        Vec::from_iter((0..dimension).map(|axis| match kind {
            0 => f64::from(axis == hot),
            1 => 0.1 * f64::from(axis == hot),
            2 => f64::from(rng.u32(1..4)),
            3 => 0.3 * f64::from(rng.u32(1..3)),
            4 => centre[axis] + 1e-6 * rng.f64(),
            5 => 1e9 + rng.f64() * if row == 7 { 1e30 } else { 1.0 },
            _ => centre[axis] + 0.5 * rng.f64(),
        }))
    };
    Points::new(dimension, (0..count).flat_map(&mut point).collect()).unwrap()
}

#[test]
fn a_screen_finds_the_same_neighbours_on_any_processor() {
    for seed in 0..28 {
        let rng = &mut Rng::with_seed(seed as u64);
        let metric = [PointMetric::Euclidean, PointMetric::Cosine][seed / 7 % 2];
        let points = clumps(rng, 300, seed % 7).with_metric(metric).unwrap();
        let (space, k, first) = (Space::Points(&points), rng.usize(1..40), rng.usize(..200));
        let (members, batch) = (Vec::from_iter(100..300), Vec::from_iter(30..30 + 111));
        let expected = batch.iter().map(|&row| {
            let round = members[first..].iter().chain(&members[..first]);
            let far = |&other: &u32| (space.distance(row as usize, other as usize), other);
            let mut all = Vec::from_iter(round.map(far));
            all.sort_by(|a, b| a.0.total_cmp(&b.0));
            all[..k].to_vec()
        });
        let expected = Vec::from_iter(expected);
        let mut arches = vec![Arch::Scalar, Arch::new()];
        #[cfg(target_arch = "x86_64")]
        arches.extend(pulp::x86::V3::try_new().map(Arch::V3));
        for arch in arches.drain(..) {
            let screen = Screen::new(&points).unwrap().on(arch);
            let (sieve, mut found) =
                (Sieve::new(space, Some(&screen), &members), vec![vec![]; 111]);
            sieve.nearest(&sieve.like(&batch), k, first, &mut found);
            let plain =
                |near: Vec<Neighbour>| near.iter().map(|it| (it.distance, it.row)).collect();
            let found: Vec<Vec<_>> = found.into_iter().map(plain).collect();
            assert!(found == expected, "seed {seed}, {arch:?}");
        }
    }
}

#[test]
fn forests_are_those_of_all_pairs() {
    for seed in 0..35 + 2 * WAYS {
        let (rng, context) = (&mut Rng::with_seed(seed as u64), &Context::new());
        let count = if seed == 6 { 700 } else { rng.usize(1..300) };
        let points = match seed / 7 {
            0..3 => clumps(rng, count, seed % 7),
            3 => clumps(rng, count, seed % 7).with_metric(PointMetric::Cosine).unwrap(),
            4 => clumps(rng, count, seed % 7).with_metric(PointMetric::Manhattan).unwrap(),
            _ => {
                let steps = [9.0, 1e9][seed % 2];
                measured(cloud(rng, 400, 1 + seed % 3, steps), steps, (seed - 35) / 2)
            }
        };
        let (space, count) = (Space::Points(&points), points.len());
        let mut index = Index::new(space);
        let levels: &[usize] = if seed / 7 == 2 { &[0, 1] } else { &[0, 1, 3, 9, 30, 600] };
        // Neighbours that are kept may be enough for the floors, or too few.
        if seed % 2 == 0 {
            index.keep([31, 31, 5][seed / 2 % 3].min(count), context).unwrap();
        }
        let mut floors = index.radii(levels, context).unwrap();
        // Floors need not be nested, and a point may never enter.
        let mixed = |row| floors[rng.usize(..floors.len().min(5))][row];
        let mut mixed = Vec::from_iter((0..count).map(mixed));
        mixed[0] = f64::INFINITY;
        floors.push(mixed);
        let limit = if seed % 3 == 1 { space.distance(0, count / 2) } else { f64::MAX };
        for (floors, found) in floors.iter().zip(index.forests(&floors, limit, context).unwrap()) {
            let link = |(a, b): (usize, usize)| Link {
                height: space.distance(a, b).max(floors[a]).max(floors[b]),
                ends: [a as u32, b as u32],
            };
            let all = pairs(count).map(link).filter(|link| link.height <= limit).collect();
            let heights = |links: &[Link]| Vec::from_iter(links.iter().map(|link| link.height));
            assert_eq!(heights(&found), heights(&lightest(count, all)), "seed {seed}");
            assert!(found.iter().all(|it| link((it.ends[0] as usize, it.ends[1] as usize)) == *it));
            assert_eq!(lightest(count, found.clone()), found, "seed {seed}");
        }
    }
}

#[test]
fn the_extent_is_that_of_all_pairs() {
    for seed in 0..28 + WAYS {
        let rng = &mut Rng::with_seed(seed as u64);
        let points = match seed.checked_sub(28) {
            None => clumps(rng, [1, 9, 100, 700][seed / 7], seed % 7),
            Some(way) => measured(cloud(rng, 700, 3, 9.0), 9.0, way),
        };
        let (space, count) = (Space::Points(&points), points.len());
        let limit = if seed % 3 == 1 { space.distance(0, count / 2) } else { f64::INFINITY };
        let all = pairs(count).map(|(a, b)| space.distance(a, b)).chain([0.0]);
        let expected = crate::grade::Extent::of(all.filter(|&it| it <= limit));
        assert_eq!(
            Index::new(space).extent(limit, &Context::new()).unwrap(),
            expected,
            "seed {seed}"
        );
    }
}
