//! Vectors of slices and of regions, against their definitions.

use bipers::vector::{Slices, Vectorizer, opposed_axes, with_contrast};
use bipers::{Axis, Context, Diagram, ErrorKind, Grade, Interval, Line};
use fastrand::Rng;

use super::{random_diagram, random_window};

/// Intervals of degree 0, each as birth x, birth y, death x and death y.
fn hooks(ends: impl IntoIterator<Item = [f64; 4]>) -> Diagram {
    let hook = |[a, b, c, d]: [f64; 4]| Interval::new(0, (a, b).into(), (c, d).into(), 1).unwrap();
    Diagram::from_intervals(ends.into_iter().map(hook).collect())
}

fn fit(diagrams: &[&Diagram], count: usize) -> Slices {
    Slices::fit(diagrams, 0, count, 4, &Context::new()).unwrap()
}

#[test]
fn a_pixel_sums_gaussians_over_the_barcode() {
    let (mut rng, context, mut lit) = (Rng::with_seed(1), Context::new(), 0);
    for _ in 0..60 {
        let [a, b, other] = [(); 3].map(|()| random_diagram(&mut rng));
        let degree = rng.u32(0..2);
        let slices = Slices::fit(&[&a, &b], degree, 5, 3, &context).unwrap();
        let scales = slices.scales();
        assert_eq!(Slices::new(degree, &scales, 3).unwrap(), slices);
        let vector = slices.matrix(&[&other], &context).unwrap();
        assert_eq!(vector.len(), slices.pixels().count());
        for (value, [slice, i, j]) in vector.into_iter().zip(slices.pixels()) {
            let [angle, offset, earliest, median, latest, longest] = scales[slice];
            let share = |birth: f64| ((birth - earliest) / (latest - earliest)).clamp(0.0, 1.0);
            let power = (0.5f64.ln() / share(median).min(0.9).ln()).clamp(0.5, 1.0);
            let bell = |at: f64, pixel| (-(3.0 * at - pixel as f64 - 0.5).powi(2) / 2.0).exp();
            let mut sum = 0.0;
            for bar in other.slice(degree, &Line::new(angle, offset).unwrap()).unwrap().bars() {
                let length = (bar.death() - bar.birth()) / longest;
                let length = if length.is_finite() { length.min(3.0) } else { 1.0 };
                let across =
                    if earliest < latest { bell(share(bar.birth()).powf(power), i) } else { 1.0 };
                let up = if longest > 0.0 { bell(length.sqrt().min(1.0), j) } else { 1.0 };
                sum += bar.multiplicity() as f64 * length.powf(1.5) * across * up;
            }
            assert!((value - sum).abs() < 1e-9, "{value} {sum}");
            lit += usize::from(sum > 0.1);
        }
    }
    assert!(lit > 200, "{lit}");
}

#[test]
fn the_bar_at_a_place_lights_its_own_pixel_most() {
    let training = hooks([[2.0, 1.0, 2.0, 9.0], [2.0, 2.0, 2.0, 3.0], [2.0, 7.0, 2.0, 8.0]]);
    let slices = fit(&[&training], 8);
    assert_eq!(slices.scales(), [[90.0, -2.0, 1.0, 2.0, 7.0, 8.0]]);
    for (entry, [birth, death]) in slices.places().into_iter().enumerate() {
        let bar = hooks([[birth.x, birth.y, death.x, death.y]]);
        let vector = slices.matrix(&[&bar], &Context::new()).unwrap();
        let full = ((death.y - birth.y) / 8.0).powf(1.5);
        assert!((vector[entry] - full).abs() < 1e-12);
        assert_eq!(vector.iter().filter(|&&value| value > 0.7 * full).count(), 1);
    }
}

#[test]
fn levels_are_sliced_at_and_functions_both_ways() {
    let lines = |diagram: &Diagram, count| {
        Vec::from_iter(fit(&[diagram], count).scales().iter().map(|it| [it[0], it[1]]))
    };
    let levels = hooks([0.0, -1.0, -4.0].map(|x| [x, 0.0, x, 1.0]));
    assert_eq!(lines(&levels, 8), [[90.0, 0.0], [90.0, 1.0], [90.0, 4.0]]);
    assert_eq!(lines(&levels, 1), [[90.0, 0.0]]);
    let values = hooks((1..=100).map(f64::from).map(|x| [x, -x, x + 1.0, 0.0]));
    assert_eq!(lines(&values, 4), [[90.0, -100.0], [90.0, -50.0], [0.0, -1.0], [0.0, -51.0]]);
}

#[test]
fn extreme_grades_give_finite_vectors_and_bad_sizes_are_refused() {
    let (far, top, context) = (f64::MAX, f64::INFINITY, Context::new());
    let all = [
        hooks([]),
        hooks([[0.0, -far, 0.0, far], [0.0, far, top, top]]),
        hooks([[-top, -top, 1.0, 1.0], [0.0, 5e-324, 0.0, 1e-323], [0.0, 0.0, top, top]]),
    ];
    let all = Vec::from_iter(&all);
    for training in &all {
        let matrix = fit(&[training], 8).matrix(&all, &context).unwrap();
        assert!(matrix.iter().all(|value| value.is_finite()));
        assert_eq!(matrix.is_empty(), training.intervals().is_empty());
    }
    let kind = |count, side| Slices::fit(&all, 0, count, side, &context).unwrap_err().kind();
    assert_eq!([kind(0, 1), kind(1001, 1), kind(1, 0)], [ErrorKind::Argument; 3]);
    assert_eq!(kind(1, usize::MAX), ErrorKind::Limit);
    assert!(Slices::new(0, &[[90.0, 0.0, 2.0, 1.0, 3.0, 1.0]], 2).is_err());
    assert!(Vectorizer::regions(0).is_err());
}

#[test]
fn the_first_region_is_the_longest_stretch_of_positive_rank() {
    let (mut rng, context, mut found) = (Rng::with_seed(2), Context::new(), 0);
    for _ in 0..100 {
        let (diagram, window) = (random_diagram(&mut rng), random_window(&mut rng));
        let (degree, regions) = (rng.u32(0..2), Vectorizer::regions(40).unwrap());
        let vector = regions.matrix(&[&diagram], degree, &window, &context).unwrap();
        let rows = vector.as_chunks::<3>().0;
        assert!(rows.is_sorted_by(|a, b| a[0] >= b[0]));
        let (low, high) = (window.low(), window.high());
        let at =
            |x: f64, y: f64| Grade::new(low.x + x * (high.x - low.x), low.y + y * (high.y - low.y));
        let lasts =
            |x, y, side: f64| diagram.rank(degree, at(x, y), at(x + side, y + side)).unwrap() > 0;
        for &[side, x, y] in rows.iter().filter(|row| row[0] > 1e-6) {
            assert!(lasts(x + 1e-9, y + 1e-9, side - 2e-9));
            found += 1;
        }
        let longer = rows[0][0] + 1e-6;
        for _ in 0..50 {
            let [x, y] = [(); 2].map(|()| rng.f64() * (1.0 - longer));
            assert!(longer > 1.0 || !lasts(x, y, longer));
        }
    }
    assert!(found > 100, "{found}");
}

#[test]
fn contrast_is_the_excess_over_a_box() {
    let (mut rng, shape) = (Rng::with_seed(3), [3, 7, 6]);
    let value = |_| if rng.u8(..9) == 0 { f64::INFINITY } else { rng.f64() };
    let values: Vec<f64> = (0..126).map(value).collect();
    let place = |pixel: usize| [pixel / 42, pixel / 6 % 7, pixel % 6];
    for (pixel, &[x, y]) in with_contrast(&shape, &values).unwrap().pixels().iter().enumerate() {
        let is_near = |other| (0..3).all(|it| place(pixel)[it].abs_diff(place(other)[it]) <= 2);
        let near = (0..126).filter(|&other| is_near(other)).map(|other| values[other]);
        let near: Vec<f64> = near.filter(|value| value.is_finite()).collect();
        let expected = values[pixel] - near.iter().sum::<f64>() / near.len() as f64;
        assert!(y == values[pixel] && (x == expected || (x - expected).abs() < 1e-12));
    }
    assert!(with_contrast(&[2, 2], &[0.0; 3]).is_err());
    assert!(with_contrast(&[0, 2], &[]).unwrap().pixels().is_empty());
}

#[test]
fn axes_that_are_known_to_differ_draw_a_warning() {
    let with = |x, y| hooks([]).with_axes([Axis::new("density", x), Axis::new("", y)]);
    let (up, down, unknown) = (with(false, false), with(true, false), hooks([]));
    assert!(
        opposed_axes(&[&up, &down]).unwrap().starts_with("x descends in some diagrams (density)")
    );
    assert!(opposed_axes(&[&up, &with(false, true)]).unwrap().starts_with("y descends"));
    assert_eq!(opposed_axes(&[&down, &down, &unknown]), None);
}
