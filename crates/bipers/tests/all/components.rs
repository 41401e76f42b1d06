//! Degree 0 from spanning forests, against lists of all pairs; and the clusters that are read off it.

use std::sync::{Arc, Mutex};

use bipers::build::{self, Data, Distances, Function, PointMetric, Points, Recipe};
use bipers::cluster::{self, Clusters, Settings};
use bipers::{Coarsening, Context, Diagram, Line, Message, Observer, Options};
use fastrand::Rng;

const INF: f64 = f64::INFINITY;

/// Whole coordinates below `steps`, in two clumps, so that a few steps make ties and repeated points.
fn clumps(rng: &mut Rng, count: usize, dimension: usize, steps: u32) -> Points {
    let mut draw = |at: usize| {
        f64::from(1 + rng.u32(..steps) + 2 * steps * u32::from(at.is_multiple_of(3 * dimension)))
    };
    Points::new(dimension, (0..count * dimension).map(&mut draw).collect()).unwrap()
}

fn diagram(data: &Data, recipe: &Recipe, bins: bool) -> Diagram {
    let mut complex = build::complex(data, &recipe.clone().degrees([0]), &Context::new()).unwrap();
    if bins {
        complex = complex.coarsen(&Coarsening::bins(7, 50).unwrap());
    }
    bipers::diagram(&complex, &Options::new(), &Context::new()).unwrap()
}

#[test]
fn a_slice_at_one_level_is_the_tree_of_mutual_reachability() {
    for seed in 0..18 {
        let rng = &mut Rng::with_seed(seed as u64);
        let points = clumps(rng, 400, [1, 2, 12][seed % 3], [3, 15, 100_000][seed / 3 % 3]);
        let rows = || points.coordinates().chunks(points.dimension());
        let between = |a: &[f64], b: &[f64]| {
            a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
        };
        let matrix: Vec<Vec<f64>> =
            rows().map(|a| rows().map(|b| between(a, b)).collect()).collect();
        let levels = [0, 1, 6, 90];
        let found = diagram(&points.into(), &Recipe::new().vertex_degrees(levels), false);
        for k in levels {
            let core =
                |row: &Vec<f64>| *row.clone().select_nth_unstable_by(k as usize, f64::total_cmp).1;
            let cores: Vec<f64> = matrix.iter().map(core).collect();
            // Prim's method.
            let (mut left, mut heights) =
                (Vec::from_iter((0..400).map(|point| (INF, point))), Vec::new());
            while let Some((height, last)) = left.pop() {
                heights.push(height);
                left.iter_mut().for_each(|(far, at)| {
                    *far = far.min(matrix[last][*at].max(cores[last]).max(cores[*at]))
                });
                left.sort_by(|a, b| b.0.total_cmp(&a.0));
            }
            // A point that merges as it enters has no bar, so births and deaths are compared crosswise.
            let (mut ours, mut theirs) = (cores, heights);
            for bar in found.slice(0, &Line::new(90.0, k.into()).unwrap()).unwrap().bars() {
                ours.extend(vec![bar.death(); bar.multiplicity() as usize]);
                theirs.extend(vec![bar.birth(); bar.multiplicity() as usize]);
            }
            [&mut ours, &mut theirs].into_iter().for_each(|all| all.sort_by(f64::total_cmp));
            assert_eq!(ours, theirs, "seed {seed}, level {k}");
        }
    }
}

#[test]
fn forests_give_the_diagram_and_the_bins_of_all_pairs() {
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed as u64);
        let (dimension, steps) = ([2, 3, 2, 12][seed % 4], [6, 1000, 100_000][seed % 3]);
        let points =
            clumps(rng, 330, dimension, steps).with_metric(PointMetric::ALL[seed / 5]).unwrap();
        let value = |at: &[f64]| {
            [at[0], rng.f64(), 0.0, if rng.u32(..9) == 0 { INF } else { at[1] }][seed / 2 % 4]
        };
        let values = Function::Values(points.coordinates().chunks(dimension).map(value).collect());
        let limit = if seed % 5 < 3 { INF } else { f64::from(steps) / 2.0 };
        let data = points.into();
        for recipe in
            [Recipe::new().function(values), Recipe::new().vertex_degrees([1, 4, 70, 329, 999])]
        {
            let recipe = recipe.max_scale(limit);
            let whole = recipe.clone().every_simplex(true);
            let bins = seed % 7 < 3;
            assert_eq!(
                diagram(&data, &recipe, bins).intervals(),
                diagram(&data, &whole, bins).intervals(),
                "{seed}"
            );
        }
    }
}

#[test]
fn a_density_of_very_many_points_is_estimated_and_says_so() {
    #[derive(Default)]
    struct Listener(Mutex<String>);
    impl Observer for Listener {
        fn warn(&self, warning: &Message) {
            *self.0.lock().unwrap() += warning.as_str();
        }
    }
    let listener = Arc::new(Listener::default());
    let line = Points::new(1, (0..100_000).map(f64::from).collect()).unwrap().into();
    let context = Context::new().with_observer(listener.clone());
    let values = Function::BallDensity(None).evaluate(&line, &context).unwrap();
    assert!(listener.0.lock().unwrap().contains("estimated from a sample"));
    // A fifth of the pairs of an even line lie within this share of its length.
    let radius = 1.0 - 0.8_f64.sqrt();
    for (place, length) in [(0, radius), (5000, 0.05 + radius), (50_000, 2.0 * radius)] {
        assert!((values[place] * 0.2e5 / length - 1.0).abs() < 0.01, "{place}");
    }
}

/// Gaussians of 150, 100 and 50 points, and then ten outliers.
fn blobs(rng: &mut Rng) -> Vec<[f64; 2]> {
    let mut normal = || (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0;
    let centres =
        [(0.0, 150), (9.0, 100), (20.0, 50)].into_iter().flat_map(|(x, count)| vec![x; count]);
    let outliers = (0..10).map(|step| [f64::from(4 * step), 12.0 - f64::from(step % 2 * 24)]);
    centres.map(|x| [x + normal(), normal()]).chain(outliers).collect()
}

fn find(data: impl Into<Data>, settings: &Settings) -> Clusters {
    cluster::find(&data.into().into(), settings, &Context::new()).unwrap()
}

fn plane(points: &[[f64; 2]]) -> Points {
    Points::new(2, points.concat()).unwrap()
}

#[test]
fn clusters_are_found_however_the_points_are_placed_and_ordered() {
    for seed in 0..4 {
        let points = blobs(&mut Rng::with_seed(seed));
        let found = find(plane(&points), &Settings::new());
        let truth = [(0, 150), (1, 100), (2, 50), (-1, 10)]
            .into_iter()
            .flat_map(|(label, count)| vec![label; count]);
        let wrong = Vec::from_iter(found.labels().iter().zip(truth).filter(|(a, b)| *a != b));
        assert!(wrong.len() <= 12 && wrong.iter().all(|it| *it.0 == -1), "{wrong:?}");
        for scale in [1e-200, 0.3, 1e200] {
            let moved = points
                .iter()
                .rev()
                .map(|[x, y]| [0.6 * x - 0.8 * y + 5.0, 0.8 * x + 0.6 * y].map(|it| it * scale));
            let again = find(plane(&Vec::from_iter(moved)), &Settings::new());
            assert!(again.labels().iter().rev().eq(found.labels()), "seed {seed}, scale {scale}");
        }
        assert_eq!(find(plane(&points[..150]), &Settings::new()).sizes().len(), 1);
        for count in [1, 2, 7, 310] {
            assert_eq!(find(plane(&points), &Settings::new().count(count)).sizes().len(), count);
        }
    }
}

#[test]
fn degenerate_data_gets_a_true_answer() {
    let sizes = |data: Data| find(data, &Settings::new()).sizes().to_vec();
    for count in [1, 2, 3, 500] {
        assert_eq!(sizes(plane(&vec![[1.0, 2.0]; count]).into()), [count]);
    }
    assert_eq!(sizes(plane(&[[0.0, 0.0], [5.0, 1.0], [9.0, 0.0]].repeat(40)).into()), [40; 3]);
    let grid = Vec::from_iter((0..400).map(|at| [f64::from(at / 20), f64::from(at % 20)]));
    assert_eq!(sizes(plane(&grid).into()).len(), 1);
    let rounded = (0..8).flat_map(|seed| blobs(&mut Rng::with_seed(seed)).into_iter().take(300));
    assert_eq!(sizes(plane(&Vec::from_iter(rounded.map(|at| at.map(f64::round)))).into()).len(), 3);
    // Two paths, and a point with no edge.
    let paths = (0..39).filter(|&at| at != 24).map(|at| (at, at + 1, 1.0));
    let found = find(Distances::from_entries(41, paths).unwrap(), &Settings::new());
    assert_eq!([3, 30, 40].map(|point| found.labels()[point]), [0, 1, -1]);
    assert!(
        cluster::find(&Data::from(plane(&[])).into(), &Settings::new(), &Context::new()).is_err()
    );
}

#[test]
fn past_the_budget_the_advice_is_a_sample_and_it_works() {
    let (rng, context) = (&mut Rng::with_seed(0), &Context::new().with_memory_budget(3 << 20));
    for dimension in [2, 12] {
        let points = Points::new(dimension, (0..8_000 * dimension).map(|_| rng.f64()).collect());
        let input = bipers::Loaded::from(Data::from(points.unwrap())).with_degrees([0]);
        let sampled = input.clone().with_recipe(Recipe::new().sample(100)).unwrap();
        let answers = |input| {
            let clusters = cluster::find(input, &Settings::new(), context).map(drop);
            [clusters, bipers::Summary::new(input, None, context).map(drop)]
        };
        for (refused, sampled) in answers(&input).into_iter().zip(answers(&sampled)) {
            let error = refused.unwrap_err();
            assert!(error.message().contains("with `--sample`, or raise"), "{error}");
            sampled.unwrap();
        }
    }
}
