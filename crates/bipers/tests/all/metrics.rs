//! Metrics on points and sparse distances, against the whole matrices that they stand for.

use bipers::build::{self, Data, Distances, Filtration, Function, PointMetric, Points, Recipe};
use bipers::{Context, Interval, Options};
use fastrand::Rng;

const INF: f64 = f64::INFINITY;
const FUNCTIONS: [&str; 8] =
    ["knn:1", "knn:7", "dtm:5", "gaussian", "gaussian:0.1", "ball", "ball:0.3", "eccentricity:2"];

fn evaluate(function: &str, data: &Data) -> Vec<f64> {
    function.parse::<Function>().unwrap().evaluate(data, &Context::new()).unwrap()
}

fn intervals(data: &Data, recipe: &Recipe) -> Vec<Interval> {
    let complex = build::complex(data, recipe, &Context::new()).unwrap();
    bipers::diagram(&complex, &Options::new(), &Context::new()).unwrap().intervals().to_vec()
}

fn recipes() -> impl Iterator<Item = Recipe> {
    let knn = Recipe::new().function(Function::NearestNeighbour(2));
    let all = [knn, Recipe::new(), Recipe::new().vertex_degrees([0, 2, 5])];
    all.into_iter().flat_map(|recipe| [recipe.clone().degrees([0]), recipe])
}

fn by_formula(metric: PointMetric, wrap: &[f64], a: &[f64], b: &[f64]) -> f64 {
    let differences = a.iter().zip(b).enumerate().map(|(axis, (a, b))| {
        let period = wrap.get(axis).copied().unwrap_or(0.0);
        (-4..=4).map(|turns| (a - b + f64::from(turns) * period).abs()).fold(INF, f64::min)
    });
    let count = |is: fn(bool, bool) -> bool| {
        a.iter().zip(b).filter(|(a, b)| is(**a != 0.0, **b != 0.0)).count() as f64
    };
    let haversine = |angle: f64| (angle / 2.0).sin().powi(2);
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let centred =
        |a: &[f64]| Vec::from_iter(a.iter().map(|it| it - a.iter().sum::<f64>() / a.len() as f64));
    match metric {
        _ if a == b => 0.0,
        PointMetric::Manhattan => differences.sum(),
        PointMetric::Chebyshev => differences.fold(0.0, f64::max),
        PointMetric::Cosine => 1.0 - dot(a, b) / (dot(a, a) * dot(b, b)).sqrt(),
        PointMetric::Correlation => by_formula(PointMetric::Cosine, &[], &centred(a), &centred(b)),
        PointMetric::Jaccard => count(|a, b| a != b) / count(|a, b| a || b).max(1.0),
        PointMetric::Haversine => {
            let sum = haversine(a[0] - b[0]) + a[0].cos() * b[0].cos() * haversine(a[1] - b[1]);
            2.0 * sum.sqrt().asin()
        }
        _ => differences.map(|it| it * it).sum::<f64>().sqrt(),
    }
}

#[test]
fn points_with_a_metric_act_as_its_matrix() {
    let rng = &mut Rng::with_seed(1);
    let plain = PointMetric::ALL.iter().map(|&metric| (metric, false));
    for (metric, wraps) in plain.chain(PointMetric::ALL[..3].iter().map(|&metric| (metric, true))) {
        for (count, dimension) in [(30, 3), (30, 20), (400, 4)] {
            let dimension = if metric == PointMetric::Haversine { 2 } else { dimension };
            let draw = |place: usize| match metric {
                PointMetric::Haversine => (rng.f64() - 0.5) * [3.1, 9.0][place % 2],
                PointMetric::Jaccard => f64::from(rng.i32(-1..=1) * rng.i32(0..3)),
                _ => rng.f64() - 0.3,
            };
            let coordinates: Vec<f64> = (0..count * dimension).map(draw).collect();
            let periods = [0.7, 0.0, 1.1, 0.4].into_iter().cycle();
            let wrap = &Vec::from_iter(periods.take(if wraps { dimension } else { 0 }));
            let rows = || coordinates.chunks(dimension);
            let matrix = Vec::from_iter(
                rows().flat_map(|a| rows().map(move |b| by_formula(metric, wrap, a, b))),
            );
            let matrix = Distances::from_square(count, &matrix).unwrap().into();
            let points = Points::new(dimension, coordinates).unwrap().with_wrap(wrap).unwrap();
            let points = points.with_metric(metric).unwrap().into();
            let close = |a: f64, b: f64| a == b || (a - b).abs() < 1e-11;
            for function in FUNCTIONS {
                let mut both =
                    evaluate(function, &points).into_iter().zip(evaluate(function, &matrix));
                assert!(both.all(|(a, b)| close(a, b)), "{metric}, {function}");
            }
            for recipe in recipes().filter(|_| count < 100) {
                let (found, expected) = (intervals(&points, &recipe), intervals(&matrix, &recipe));
                let values =
                    |it: &Interval| [it.birth().x, it.birth().y, it.death().x, it.death().y];
                let mut both = found.iter().flat_map(values).zip(expected.iter().flat_map(values));
                assert!(
                    found.len() == expected.len() && both.all(|(a, b)| close(a, b)),
                    "{metric}"
                );
            }
        }
    }
}

#[test]
fn a_metric_is_refused_where_it_has_no_meaning() {
    let points = Points::new(2, vec![1.0, 2.0, 3.0, 3.0, 0.0, 0.0]).unwrap();
    let refusal =
        |name: &str| points.clone().with_metric(name.parse().unwrap()).unwrap_err().to_string();
    assert!(refusal("cosine").contains("point 2") && refusal("correlation").contains("point 1"));
    assert!(refusal("haversine").contains("point 1") && refusal("haversine").contains("radians"));
    let line = Points::new(1, vec![0.0]).unwrap().with_metric(PointMetric::Haversine);
    assert!(line.unwrap_err().message().contains("two columns"));
    for periods in [&[-1.0][..], &[f64::NAN], &[INF, 1.0], &[1.0, 1.0, 1.0]] {
        assert!(points.clone().with_wrap(periods).unwrap_err().message().contains("--wrap"));
    }
    assert_eq!(points.clone().with_wrap(&[0.0]).unwrap(), points);
    let wrapped = points.clone().with_wrap(&[5.0]).unwrap();
    assert_eq!(wrapped.wrap(), [5.0, 5.0]);
    assert!(wrapped.clone().with_metric(PointMetric::Jaccard).is_err());
    let recipe =
        Recipe::new().filtration(Filtration::Delaunay).function(Function::NearestNeighbour(1));
    for points in [points.with_metric("cityblock".parse().unwrap()).unwrap(), wrapped] {
        let error = build::complex(&points.into(), &recipe, &Context::new()).unwrap_err();
        assert!(error.message().contains("not Euclidean"), "{error}");
    }
}

#[test]
fn a_sparse_matrix_acts_as_one_with_infinite_entries() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let (count, share) = (rng.usize(8..25), [0.1, 0.4, 1.0][seed as usize % 3]);
        let (mut upper, mut entries) = (Vec::new(), vec![(0, 0, 0.0)]);
        for (a, b) in (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))) {
            let far = if rng.f64() < share { f64::from(rng.u32(..9)) / 8.0 } else { INF };
            let both = [(a, b, far), (b, a, far)];
            entries.extend(
                [&both[..1], &both[1..], &both[..]][rng.usize(..3)].iter().filter(|_| far < INF),
            );
            upper.push(far);
        }
        rng.shuffle(&mut entries);
        let sparse = Distances::from_entries(count, entries).unwrap().into();
        let dense = Distances::from_upper(count, upper).unwrap().into();
        for function in FUNCTIONS {
            assert_eq!(
                evaluate(function, &sparse),
                evaluate(function, &dense),
                "{function}, {seed}"
            );
        }
        for recipe in recipes() {
            assert_eq!(intervals(&sparse, &recipe), intervals(&dense, &recipe), "seed {seed}");
        }
    }
}

#[test]
fn bad_entries_are_refused() {
    let refusal =
        |entries: &[_]| Distances::from_entries(3, entries.to_vec()).unwrap_err().to_string();
    assert!(refusal(&[(0, 3, 1.0)]).contains("only 3 points"));
    assert!(refusal(&[(0, 1, -1.0)]).contains("negative"));
    assert!(refusal(&[(0, 1, f64::NAN)]).contains("not a number"));
    assert!(refusal(&[(0, 1, 1.0), (1, 0, 2.0)]).contains("not symmetric"));
    assert!(refusal(&[(0, 1, 1.0), (0, 1, 2.0)]).contains("twice"));
    for diagonal in [1.0, -1.0, f64::NAN] {
        assert!(refusal(&[(1, 1, diagonal), (0, 1, 1.0)]).contains("to itself"));
    }
    let rounded = Distances::from_entries(3, [(0, 1, 1.000_001), (1, 0, 1.0)]).unwrap();
    assert_eq!(rounded.between(0, 1), 1.0);
}
