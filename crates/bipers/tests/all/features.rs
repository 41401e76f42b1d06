//! Birth curves and cycles against dense linear algebra.

use bipers::{Complex, Context, ErrorKind, Feature, Field, Grade, Interval, Options};
use fastrand::Rng;

use crate::dense::{self, Span};
use crate::random::{self, Shape};
use crate::sweep::{compute, field, presentation};

fn all_features(complex: &Complex, field: Field) -> Vec<Feature> {
    let mut intervals = compute(complex, &Options::new().field(field)).intervals().to_vec();
    intervals.retain(|interval| !interval.is_infinite());
    intervals.reverse();
    let features = bipers::features(complex, &intervals, field, &Context::new()).unwrap();
    assert!(features.iter().map(Feature::interval).eq(intervals));
    features
}

#[test]
fn a_cycle_exists_at_its_birth_and_bounds_at_its_death() {
    let mut negative = 0;
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape::small(&mut rng);
        let (complex, field) = (random::complex(&mut rng, shape), field(seed));
        for feature in all_features(&complex, field) {
            let interval = feature.interval();
            let (degree, birth, death) = (interval.degree(), interval.birth(), interval.death());
            negative += usize::from(interval.multiplicity() < 0);
            assert!(!feature.cycle().is_empty(), "seed {seed}: {feature:?}");
            let cycle = dense::vector(complex.cells(degree).len(), feature.cycle().to_vec());
            let bounds =
                |at| Span::of(field, dense::boundaries(&complex, degree, at)).contains(&cycle);
            let cycles = Span::of(field, dense::cycles(&complex, degree, field, birth));
            assert!(cycles.contains(&cycle) && bounds(death), "seed {seed}: {feature:?}");
            let before = Grade::new(death.x - 0.5, death.y - 0.5);
            assert!(!birth.is_below(before) || !bounds(before), "seed {seed}: {feature:?}");

            let curve = feature.curve();
            assert!(curve.is_sorted_by(|a, b| a.x < b.x && a.y > b.y));
            let upper = curve.windows(2).any(|pair| pair[0].join(pair[1]) == birth);
            let above = curve.iter().any(|corner| corner.x == birth.x && corner.y < birth.y);
            let on_curve = upper || curve.contains(&birth) || above && shape.grades > 1;
            assert!(on_curve, "seed {seed}: {feature:?}");
        }
    }
    assert!(negative > 1_000, "{negative}");
}

/// With no ties, one relation has the death's x, and the curve is that of its class modulo the
/// relations to its left: just below the death, or at it.
#[test]
fn a_curve_is_where_the_dying_class_has_a_cycle() {
    let mut corners = 0;
    for seed in 0..60 {
        let (complex, field) =
            (presentation(&mut Rng::with_seed(seed), 14, 1 << 30, 3), field(seed));
        for feature in all_features(&complex, field) {
            let death = feature.interval().death();
            if complex.cells(1).filter(|cell| cell.grades()[0].x == death.x).count() > 1 {
                continue;
            }
            let has_cycle = |at, y| {
                let meet = |x| {
                    let boundaries = dense::boundaries(&complex, 0, Grade::new(x, y));
                    let cycles = dense::cycles(&complex, 0, field, at);
                    let apart = Span::of(field, boundaries.clone()).rank() + cycles.len();
                    apart - Span::of(field, [boundaries, cycles].concat()).rank()
                };
                meet(death.x) > meet(death.x - 0.5)
            };
            let grades = || complex.cells(0).map(|cell| cell.grades()[0]);
            let is_curve_at = |y| {
                grades().flat_map(|a| grades().map(move |b| a.join(b))).all(|at| {
                    has_cycle(at, y) == feature.curve().iter().any(|corner| corner.is_below(at))
                })
            };
            assert!(is_curve_at(death.y) || is_curve_at(death.y - 0.5), "seed {seed}: {feature:?}");
            corners += feature.curve().len() - 1;
        }
    }
    assert!(corners > 50, "{corners}");
}

#[test]
fn only_finite_intervals_of_the_diagram_have_features() {
    let complex = presentation(&mut Rng::with_seed(3), 20, 10, 2);
    let real = all_features(&complex, Field::GF2)[0].interval();
    let (birth, death) = (real.birth(), real.death());
    for (degree, birth, death, multiplicity, cause) in [
        (0, birth, Grade::TOP, 1, "never dies"),
        (0, birth, birth, 1, "diagonal"),
        (0, birth, Grade::new(99.0, 99.0), 1, "multiplicity 0"),
        (7, birth, death, 1, "multiplicity 0"),
        (0, birth, death, -real.multiplicity(), "has multiplicity"),
    ] {
        let interval = Interval::new(degree, birth, death, multiplicity).unwrap();
        let error =
            bipers::features(&complex, &[interval], Field::GF2, &Context::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Argument);
        assert!(error.message().contains(cause), "{error}");
    }
}
