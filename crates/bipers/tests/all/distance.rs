//! Distances, against brute force.

use std::f64::consts::{PI, SQRT_2};

use bipers::distance::{self, Metric};
use bipers::vector::{Measure, Window};
use bipers::{Context, Diagram, ErrorKind, Grade, Interval, Line};
use fastrand::Rng;

use crate::vector::{clamped, random_diagram, random_window};

fn between(metric: &Metric, a: &Diagram, b: &Diagram, window: &Window) -> f64 {
    metric.matrix(&[a], Some(&[b]), 0, window, &Context::new()).unwrap()[0]
}

/// A few hooks of degree 0, not those of any module unless they are all `positive`.
fn hooks(rng: &mut Rng, most: usize, positive: bool) -> Diagram {
    let intervals = (0..rng.usize(..=most)).map(|_| {
        let mut value = || f64::from(rng.u8(..12)) / 2.0;
        let birth = Grade::new(value(), value());
        let death = Grade::new(birth.x + value(), birth.y + value() + 0.5);
        let death = if rng.u8(..10) == 0 { Grade::TOP } else { death };
        let multiplicity = if positive { [1, 1, 1, 2] } else { [1, 1, -1, 2] }[rng.usize(..4)];
        Interval::new(0, birth, death, multiplicity).unwrap()
    });
    Diagram::from_intervals(intervals.collect())
}

/// The unit masses of the positive part, and of the negative part, of `a - b`.
fn unit_masses(a: &Diagram, b: &Diagram, measure: Measure, window: &Window) -> [Vec<Vec<f64>>; 2] {
    let mut parts = [Vec::new(), Vec::new()];
    for (diagram, sign) in [(a, 1), (b, -1)] {
        for interval in diagram.intervals() {
            let (at, side) =
                (clamped(interval, window), usize::from(sign * interval.multiplicity() < 0));
            for _ in 0..interval.multiplicity().abs() {
                if measure == Measure::Hooks {
                    parts[side].push(at.to_vec());
                } else {
                    parts[side].push(at[..2].to_vec());
                    parts[1 - side].push(at[2..].to_vec());
                }
            }
        }
    }
    parts
}

/// The best way to pair items of `a` with items of `b` or leave them alone, over all subsets of `b`.
fn best_matching<T>(
    (a, b): (&[T], &[T]),
    paired: impl Fn(&T, &T) -> f64,
    alone: impl Fn(&T) -> f64,
    combine: fn(f64, f64) -> f64,
) -> f64 {
    let members = |set: usize| (0..b.len()).filter(move |at| set >> at & 1 == 1);
    let left = |set| members(set).map(|at| alone(&b[at])).fold(0.0, combine);
    let mut best: Vec<f64> = (0..1 << b.len()).map(left).collect();
    for item in a {
        let step = |set: usize| {
            let with = members(set).map(|at| combine(best[set ^ 1 << at], paired(item, &b[at])));
            with.fold(combine(best[set], alone(item)), f64::min)
        };
        best = (0..best.len()).map(step).collect();
    }
    best[best.len() - 1]
}

#[test]
fn wasserstein_is_the_cheapest_matching() {
    let mut rng = Rng::with_seed(1);
    let apart =
        |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    for _ in 0..300 {
        let (a, b) = (hooks(&mut rng, 4, false), hooks(&mut rng, 4, false));
        let window = random_window(&mut rng);
        for measure in [Measure::Hilbert, Measure::Hooks] {
            let [plus, minus] = unit_masses(&a, &b, measure, &window);
            let alone = |at: &Vec<f64>| match measure {
                Measure::Hooks => apart(&at[..2], &at[2..]) / SQRT_2,
                _ => f64::INFINITY,
            };
            let expected = best_matching((&plus, &minus), |a, b| apart(a, b), alone, |a, b| a + b);
            let found = between(&Metric::wasserstein(measure), &a, &b, &window);
            assert!((found - expected).abs() < 1e-9, "{measure}: {found} and {expected}");
        }
    }
}

#[test]
fn sliced_wasserstein_matches_sorted_projections() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let (a, b) = (hooks(&mut rng, 9, false), hooks(&mut rng, 9, false));
        let window = random_window(&mut rng);
        let parts = unit_masses(&a, &b, Measure::Hilbert, &window);
        let along = |step: u8| {
            let (sin, cos) = (PI * (f64::from(step) + 0.5) / 7.0).sin_cos();
            let [plus, minus] = parts.each_ref().map(|part| {
                let mut places: Vec<f64> =
                    part.iter().map(|at| at[0] * cos + at[1] * sin).collect();
                places.sort_by(f64::total_cmp);
                places
            });
            plus.iter().zip(minus).map(|(a, b)| (a - b).abs()).sum::<f64>() / 7.0
        };
        let metric = Metric::sliced_wasserstein(Measure::Hilbert, 7).unwrap();
        let expected: f64 = (0..7).map(along).sum();
        assert!((between(&metric, &a, &b, &window) - expected).abs() < 1e-9);
    }
}

#[test]
fn directions_for_hooks_cover_the_sphere() {
    // Over the unit sphere of four dimensions, the mean of |v · θ| is 4|v| / 3π.
    let window = Window::new(Grade::new(0.0, 0.0), Grade::new(9.0, 9.0)).unwrap();
    let metric = Metric::sliced_wasserstein(Measure::Hooks, 2_000).unwrap();
    for (x, y) in [(3.0, 4.0), (5.0, 0.0), (0.0, 5.0)] {
        let hook = Interval::new(0, Grade::new(0.0, 0.0), Grade::new(x, y), 1).unwrap();
        let found =
            between(&metric, &Diagram::from_intervals(vec![hook]), &Diagram::default(), &window);
        assert!((found / (5.0 / SQRT_2) - 4.0 / (3.0 * PI)).abs() < 2e-3, "{found}");
    }
}

#[test]
fn matching_is_the_worst_bottleneck() {
    let mut rng = Rng::with_seed(3);
    let (mut finite, mut infinite) = (0, 0);
    for _ in 0..400 {
        let (a, b) = (hooks(&mut rng, 6, true), hooks(&mut rng, 6, true));
        let window = random_window(&mut rng);
        let lines = distance::lines(&window, rng.usize(1..3), rng.usize(1..3)).unwrap();
        let along = |line: &Line| {
            let bars = |diagram: &Diagram| -> Vec<_> {
                let barcode = diagram.slice(0, line).unwrap();
                barcode
                    .bars()
                    .iter()
                    .flat_map(|&bar| vec![bar; bar.multiplicity() as usize])
                    .collect()
            };
            // Two infinite deaths differ by NaN, which `max` ignores.
            let paired = |a: &bipers::Bar, b: &bipers::Bar| {
                (a.birth() - b.birth()).abs().max((a.death() - b.death()).abs())
            };
            let alone = |bar: &bipers::Bar| (bar.death() - bar.birth()) / 2.0;
            let (from, to, [x, y]) = (line.at(0.0), line.at(1.0), window.units());
            let weight = ((to.x - from.x) / x).min((to.y - from.y) / y);
            weight * best_matching((&bars(&a), &bars(&b)), paired, alone, f64::max)
        };
        let expected = lines.iter().map(along).fold(0.0, f64::max);
        let found = between(&Metric::matching(lines).unwrap(), &a, &b, &window);
        assert!(found == expected || (found - expected).abs() < 1e-9, "{found} and {expected}");
        *(if found.is_finite() { &mut finite } else { &mut infinite }) += 1;
    }
    assert!(finite > 100 && infinite > 10);
}

#[test]
fn a_matrix_holds_the_distance_of_each_pair() {
    let mut rng = Rng::with_seed(4);
    let diagrams: Vec<Diagram> = (0..6).map(|_| random_diagram(&mut rng)).collect();
    let (all, window) = (diagrams.iter().collect::<Vec<_>>(), random_window(&mut rng));
    for metric in [
        Metric::sliced_wasserstein(Measure::Hooks, 5).unwrap(),
        Metric::wasserstein(Measure::Hooks),
        Metric::matching(distance::lines(&window, 3, 3).unwrap()).unwrap(),
    ] {
        let square = metric.matrix(&all, None, 0, &window, &Context::new()).unwrap();
        let rows = metric.matrix(&all[4..], Some(&all), 0, &window, &Context::new()).unwrap();
        let close = |a: f64, b: f64| a == b || (a - b).abs() < 1e-12;
        for (at, &found) in square.iter().enumerate() {
            assert!(close(found, between(&metric, all[at / 6], all[at % 6], &window)));
            assert!(at < 24 || close(found, rows[at - 24]));
        }
        assert!(metric.matrix(&all, None, 2, &window, &Context::new()).is_err());
        assert!(metric.matrix(&all, Some(&[]), 0, &window, &Context::new()).unwrap().is_empty());
    }
}

#[test]
fn a_transport_problem_past_the_limit_is_refused() {
    let hook = |x| Interval::new(0, Grade::new(f64::from(x), 0.0), Grade::TOP, 1).unwrap();
    let large = Diagram::from_intervals((0..20_001).map(hook).collect());
    let window = Window::around(large.intervals(), 0.0).unwrap();
    let pair = [&large, &Diagram::default()];
    let result =
        Metric::wasserstein(Measure::Hooks).matrix(&pair, None, 0, &window, &Context::new());
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Limit);
}
