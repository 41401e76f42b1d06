//! Vectors, against their definitions.

mod slices;

use bipers::vector::{Measure, Vectorizer, Window};
use bipers::{Context, Diagram, ErrorKind, Grade, Interval, Options};
use fastrand::Rng;

use crate::random::{self, Shape};

pub fn random_diagram(rng: &mut Rng) -> Diagram {
    let shape = Shape::small(rng);
    let options = Options::new().degrees([0, 1]);
    bipers::diagram(&random::complex(rng, shape), &options, &Context::new()).unwrap()
}

/// A window that cuts off some intervals, and its units.
pub fn random_window(rng: &mut Rng) -> Window {
    let low = Grade::new(2.0 * rng.f64() - 1.0, 2.0 * rng.f64() - 1.0);
    let high = Grade::new(4.0 + 8.0 * rng.f64(), 4.0 + 8.0 * rng.f64());
    let window = Window::new(low, high).unwrap();
    if rng.bool() { window.normalized() } else { window }
}

/// The ends of an interval, clamped to the window and in its units.
pub fn clamped(interval: &Interval, window: &Window) -> [f64; 4] {
    let (low, high, [x, y]) = (window.low(), window.high(), window.units());
    let end = |at: Grade| [at.x.clamp(low.x, high.x) / x, at.y.clamp(low.y, high.y) / y];
    let ([a, b], [c, d]) = (end(interval.birth()), end(interval.death()));
    [a, b, c, d]
}

fn centre(window: &Window, resolution: [usize; 2], i: usize, j: usize) -> Grade {
    let (low, high) = (window.low(), window.high());
    let part = |pixel: usize, of: usize| (pixel as f64 + 0.5) / of as f64;
    let (s, t) = (part(i, resolution[0]), part(j, resolution[1]));
    Grade::new(low.x + s * (high.x - low.x), low.y + t * (high.y - low.y))
}

#[test]
fn landscapes_are_where_the_rank_falls() {
    let mut rng = Rng::with_seed(1);
    let mut deep = 0;
    for _ in 0..150 {
        let (diagram, window) = (random_diagram(&mut rng), random_window(&mut rng));
        let degree = rng.u32(0..2);
        let landscape = Vectorizer::landscape(3, [5, 4]).unwrap();
        let values = landscape.vector(diagram.intervals_in(degree), &window, &Context::new());
        for (at, value) in values.unwrap().into_iter().enumerate() {
            let (level, p) = (at as i64 / 20 + 1, centre(&window, [5, 4], at / 4 % 5, at % 4));
            let [x, y] = window.units();
            let shifted = |by: f64| Grade::new(p.x + by * x, p.y + by * y);
            let rank = |by: f64| diagram.rank(degree, shifted(-by), shifted(by)).unwrap();
            assert!(rank(value + 1e-9) < level);
            assert!(value == 0.0 || rank(value - 1e-9) >= level);
            deep += usize::from(level == 3 && value > 0.0);
        }
    }
    assert!(deep > 20, "{deep}");
}

#[test]
fn images_are_sums_of_gaussians() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..60 {
        let (diagram, window) = (random_diagram(&mut rng), random_window(&mut rng));
        let (bandwidth, power) = (0.2 + rng.f64(), f64::from(rng.u8(0..3)));
        let bump = |pixel: usize, at: &[f64]| {
            let (p, [x, y]) = (centre(&window, [3, 2], pixel / 2, pixel % 2), window.units());
            let square = (p.x / x - at[0]).powi(2) + (p.y / y - at[1]).powi(2);
            let variance = bandwidth * bandwidth;
            (-square / 2.0 / variance).exp() / (std::f64::consts::TAU * variance)
        };
        for measure in [Measure::Hilbert, Measure::Hooks] {
            let image = Vectorizer::image(measure, bandwidth, power, [3, 2]).unwrap();
            let values = image.vector(diagram.intervals(), &window, &Context::new()).unwrap();
            assert_eq!(values.len(), if measure == Measure::Hooks { 36 } else { 6 });
            for (pixel, value) in values.into_iter().enumerate() {
                let terms = diagram.intervals().iter().map(|interval| {
                    let at = clamped(interval, &window);
                    let length = (at[2] - at[0]).hypot(at[3] - at[1]);
                    let term = match measure {
                        _ if length == 0.0 => 0.0,
                        Measure::Hooks => bump(pixel / 6, &at) * bump(pixel % 6, &at[2..]),
                        _ => bump(pixel, &at) - bump(pixel, &at[2..]),
                    };
                    interval.multiplicity() as f64 * length.powf(power) * term
                });
                assert!((terms.sum::<f64>() - value).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn gradients_match_finite_differences() {
    let mut rng = Rng::with_seed(3);
    let context = Context::new();
    for _ in 0..30 {
        let (diagram, window) = (random_diagram(&mut rng), random_window(&mut rng));
        // Each distinct value of each axis moves at its own speed, so the signs still cancel.
        let speeds: Vec<f64> = (0..128).map(|_| rng.f64() - 0.5).collect();
        let speed = |axis: usize, value: f64| speeds[2 * (value as usize).min(63) + axis];
        let moved = |time: f64| -> Vec<Interval> {
            let end =
                |at: Grade| Grade::new(at.x + time * speed(0, at.x), at.y + time * speed(1, at.y));
            let moved = |it: &Interval| {
                Interval::new(0, end(it.birth()), end(it.death()), it.multiplicity())
            };
            diagram.intervals().iter().map(|it| moved(it).unwrap()).collect()
        };
        for vectorizer in [
            Vectorizer::landscape(2, [4, 5]),
            Vectorizer::image(Measure::Hilbert, 0.7, 0.0, [4, 5]),
            Vectorizer::image(Measure::Hilbert, 0.7, 2.0, [4, 5]),
            Vectorizer::image(Measure::Hooks, 0.7, 1.0, [3, 2]),
        ] {
            let vectorizer = vectorizer.unwrap();
            let entries = vectorizer.shape().iter().product();
            let weights: Vec<f64> = (0..entries).map(|_| rng.f64() - 0.5).collect();
            let loss = |time: f64| -> f64 {
                let vector = vectorizer.vector(&moved(time), &window, &context).unwrap();
                vector.iter().zip(&weights).map(|(value, weight)| value * weight).sum()
            };
            let slopes = vectorizer.gradient(diagram.intervals(), &window, &weights, &context);
            let terms = diagram.intervals().iter().zip(slopes.unwrap()).map(|(it, slopes)| {
                let at = [it.birth().x, it.birth().y, it.death().x, it.death().y];
                (0..4).map(|i| slopes[i] * speed(i % 2, at[i])).sum::<f64>()
            });
            let (exact, estimate) = (terms.sum::<f64>(), (loss(1e-6) - loss(-1e-6)) / 2e-6);
            assert!((exact - estimate).abs() < 1e-6, "{vectorizer:?}: {exact} and {estimate}");
        }
    }
}

#[test]
fn infinite_coordinates_give_numbers() {
    let start = Grade::new(f64::NEG_INFINITY, 1.0);
    let intervals = [Grade::TOP, Grade::new(f64::NEG_INFINITY, 3.0)]
        .map(|death| Interval::new(0, start, death, 1).unwrap());
    let (window, context) = (Window::around(&intervals, 0.0).unwrap(), Context::new());
    assert_eq!((window.low(), window.high()), (Grade::new(-1.0, 0.9), Grade::new(1.0, 3.1)));
    for vectorizer in
        [Vectorizer::landscape(1, [2, 2]), Vectorizer::image(Measure::Hooks, 1.0, 1.0, [2, 2])]
    {
        let vector = vectorizer.as_ref().unwrap().vector(&intervals, &window, &context).unwrap();
        assert!(vector.iter().all(|value| value.is_finite() && *value > 0.0));
        let slopes = vectorizer.unwrap().gradient(&intervals, &window, &vector, &context).unwrap();
        assert!(slopes.as_flattened().iter().all(|slope| slope.is_finite()));
    }
}

#[test]
fn bad_settings_are_refused() {
    let corner = Grade::new(0.0, 0.0);
    for high in [(0.0, 1.0), (1.0, -1.0), (f64::NAN, 1.0), (1.0, f64::INFINITY)] {
        assert!(Window::new(corner, high.into()).is_err());
    }
    assert!(Window::around([], 0.5).is_err());
    assert!(Vectorizer::landscape(0, [2, 2]).is_err());
    assert!(Vectorizer::image(Measure::Hilbert, 0.0, 0.0, [2, 2]).is_err());
    assert!(Vectorizer::image(Measure::Hilbert, 1.0, f64::NAN, [2, 2]).is_err());
    let huge = Vectorizer::image(Measure::Hooks, 1.0, 0.0, [usize::MAX, 200]);
    assert_eq!(huge.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn origins_are_the_lowest_cells_with_each_coordinate() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..50 {
        let shape = Shape::small(&mut rng);
        let complex = random::complex(&mut rng, shape);
        let diagram = bipers::diagram(&complex, &Options::new(), &Context::new()).unwrap();
        let origins = complex.origins(diagram.intervals()).unwrap();
        for (it, origins) in diagram.intervals().iter().zip(origins) {
            let values = [it.birth().x, it.birth().y, it.death().x, it.death().y];
            for (at, origin) in origins.into_iter().enumerate() {
                let has = |grade: &Grade| [grade.x, grade.y][at % 2] == values[at];
                let mut cells = (0..5).flat_map(|degree| complex.cells(degree));
                let first = cells.find(|cell| cell.grades().iter().any(has));
                let name = |cell: bipers::Cell| (cell.degree(), cell.index());
                assert_eq!(origin.map(|origin| name(origin.cell())), first.map(name));
                assert!(origin.is_none_or(|origin| has(&origin.cell().grades()[origin.grade()])));
            }
        }
        let foreign = Interval::new(0, Grade::new(0.5, 0.0), Grade::TOP, 1).unwrap();
        assert!(complex.origins(&[foreign]).is_err());
    }
}
