//! Functions on points, against their formulas.

use bipers::Context;
use bipers::build::{self, Data, Distances, Filtration, Function, Points, Recipe};
use fastrand::Rng;

fn evaluate(function: &str, data: &Data) -> Vec<f64> {
    function.parse::<Function>().unwrap().evaluate(data, &Context::new()).unwrap()
}

fn line(coordinates: &[f64]) -> Data {
    Points::new(1, coordinates.to_vec()).unwrap().into()
}

/// Points, on a grid for odd seeds, and their distances.
fn cloud(seed: u64, count: usize) -> (Points, Vec<Vec<f64>>) {
    let rng = &mut Rng::with_seed(seed);
    let dimension = [1, 2, 3, 7][seed as usize / 2 % 4];
    let draw = |_| if seed % 2 == 1 { rng.u32(..6).into() } else { 6.0 * rng.f64().powi(3) };
    let points = Points::new(dimension, (0..count * dimension).map(draw).collect()).unwrap();
    let rows = || points.coordinates().chunks(dimension);
    let between =
        |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt();
    let matrix = rows().map(|a| rows().map(|b| between(a, b)).collect()).collect();
    (points, matrix)
}

fn fifth(matrix: &[Vec<f64>]) -> f64 {
    let pairs = matrix.iter().enumerate().flat_map(|(point, row)| &row[..point]);
    let mut all: Vec<f64> = pairs.copied().chain([0.0]).collect();
    all.sort_by(f64::total_cmp);
    all[all.len() / 5]
}

fn assert_close(found: &[f64], expected: &[f64], case: &str) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!((found - expected).abs() <= 1e-12 * expected, "{case}: {found} for {expected}");
    }
}

#[test]
fn functions_equal_their_formulas_on_points_and_on_matrices() {
    for seed in 0..24 {
        let count = [2, 37, 150][seed as usize % 3];
        let (points, mut matrix) = cloud(seed, count);
        let distances = Distances::from_square(count, &matrix.concat()).unwrap().into();
        let (points, default) = (points.into(), fifth(&matrix));
        matrix.iter_mut().for_each(|row| row.sort_by(f64::total_cmp));
        let check = |name: &str, normalized: bool, formula: &dyn Fn(&[f64]) -> f64| {
            let values: Vec<f64> = matrix.iter().map(|row| formula(row)).collect();
            let total = if normalized { values.iter().sum() } else { 1.0 };
            let expected: Vec<f64> = values.iter().map(|value| value / total).collect();
            let (found, case) = (evaluate(name, &points), format!("{name}, seed {seed}"));
            assert_close(&found, &expected, &case);
            assert_eq!(found, evaluate(name, &distances), "{case}");
        };
        let mean = |row: &[f64], power: f64| {
            (row.iter().map(|it| it.powf(power)).sum::<f64>() / row.len() as f64).powf(1.0 / power)
        };
        for k in [1, 5, 30, count - 1].into_iter().filter(|&k| k < count) {
            check(&format!("knn:{k}"), false, &|row| row[k]);
            check(&format!("dtm:{}", k + 1), false, &|row| mean(&row[..=k], 2.0));
        }
        check("dtm:0.1", false, &|row| mean(&row[..count.div_ceil(10)], 2.0));
        for power in [0.5, 1.0, 2.0, 3.0, 90.0] {
            check(&format!("eccentricity:{power}"), false, &|row| mean(row, power));
        }
        for (text, radius) in [("", default), ("0.05", 0.05), ("2", 2.0), ("100", 100.0)] {
            let within = |row: &[f64]| row.iter().filter(|&&it| it <= radius).count() as f64;
            check(&format!("balldensity[{text}]"), true, &within);
            let kernel = |&it: &f64| match it {
                0.0 => 1.0,
                _ => (-it * it / (2.0 * radius * radius)).exp(),
            };
            check(&format!("gaussian[{text}]"), true, &|row| row.iter().map(kernel).sum());
        }
    }
}

#[test]
fn the_default_radius_is_found_among_many_distances() {
    let (spread, tied) = (cloud(2, 800), cloud(3, 800));
    // Most of these distances are one and the same.
    let mut same = vec![vec![1.25; 800]; 800];
    (0..800).for_each(|at| (same[at][at], same[at][at / 2], same[at / 2][at]) = (0.0, 0.0, 0.0));
    for matrix in [spread.1, tied.1, same] {
        let data = Distances::from_square(800, &matrix.concat()).unwrap().into();
        let given = format!("gaussian:{}", fifth(&matrix));
        assert_eq!(evaluate("gaussian", &data), evaluate(&given, &data));
    }
}

#[test]
fn points_that_are_placed_alike_tie_exactly() {
    let data = line(&(0..101).map(f64::from).collect::<Vec<_>>());
    for name in ["dtm:20", "gaussian:7", "eccentricity:1.5"] {
        let values = evaluate(name, &data);
        assert!(values.iter().eq(values.iter().rev()), "{name}");
    }
}

#[test]
fn huge_and_tiny_coordinates_scale_the_values() {
    let (points, _) = cloud(4, 100);
    for scale in [1e-300, 1e300] {
        let scaled = points.coordinates().iter().map(|value| value * scale).collect();
        let scaled = Points::new(points.dimension(), scaled).unwrap().into();
        for (name, factor) in
            [("knn:3", scale), ("dtm:9", scale), ("eccentricity:2", scale), ("gaussian", 1.0)]
        {
            let values = evaluate(name, &points.clone().into());
            let expected: Vec<f64> = values.iter().map(|value| value * factor).collect();
            assert_close(&evaluate(name, &scaled), &expected, name);
        }
    }
}

#[test]
fn infinite_distances_count_in_no_density() {
    let far = f64::INFINITY;
    let data = Distances::from_upper(4, vec![0.0, far, far, far, far, far]).unwrap().into();
    assert_eq!(evaluate("knn:1", &data), [0.0, 0.0, far, far]);
    assert_eq!(evaluate("eccentricity", &data), [far; 4]);
    assert_eq!(evaluate("ball", &data), [2.0, 2.0, 1.0, 1.0].map(|count| count / 6.0));
    assert_eq!(evaluate("gaussian", &data), evaluate("ball", &data));
    let apart = Distances::from_upper(6, vec![far; 15]).unwrap().into();
    assert_eq!(evaluate("gaussian", &apart), [1.0 / 6.0; 6]);
}

#[test]
fn a_density_descends_unless_told_otherwise() {
    let data = line(&[0.0, 1.0, 5.0]);
    let recipe = Recipe::new().filtration(Filtration::Delaunay).function("ball:1".parse().unwrap());
    let heights = |recipe: Recipe| -> Vec<f64> {
        let complex = build::complex(&data, &recipe, &Context::new()).unwrap();
        complex.cells(0).map(|cell| cell.grades()[0].x).collect()
    };
    assert_eq!(heights(recipe.clone()), [-0.4, -0.4, -0.2]);
    assert_eq!(heights(recipe.x_descending(false)), [0.4, 0.4, 0.2]);
}

#[test]
fn bad_functions_are_refused() {
    for text in ["knn", "knn:0", "knn:1.5", "dtm:2.5", "dtm:-1", "ball:x", "gaussian:nan", "cos"] {
        assert!(text.parse::<Function>().is_err(), "{text}");
    }
    let refusal = |function: Function| {
        function.evaluate(&line(&[0.0, 1.0]), &Context::new()).unwrap_err().to_string()
    };
    assert!(refusal(Function::NearestNeighbour(2)).contains("at least 3 points"));
    assert!(refusal(Function::DistanceToMeasure(3.0)).contains("at least 3 points"));
    assert!(refusal(Function::Values(vec![1.0])).contains("has 1 values"));
    assert!(refusal(Function::Values(vec![1.0, f64::NAN])).contains("point 1"));
}
