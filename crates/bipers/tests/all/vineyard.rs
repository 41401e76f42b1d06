//! The paper's algorithm against the other two methods, and the paper's own examples.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use bipers::{
    Complex, ComplexBuilder, Context, Diagram, ErrorKind, Field, Grade, Interval, Method, Observer,
    Options,
};
use fastrand::Rng;

use crate::growth::{Repeat, repeated_chain};
use crate::queries::{Pair, pairs};
use crate::random::{self, Shape};
use crate::sweep::{presentation, regraded, with_infinite_grades};

/// Adds up what is counted.
#[derive(Default)]
pub struct Counts(pub Mutex<BTreeMap<String, u64>>);

impl Observer for Counts {
    fn count(&self, name: &str, value: u64) {
        *self.0.lock().unwrap().entry(name.into()).or_default() += value;
    }
}

fn options(p: u64) -> Options {
    Options::new().field(Field::new(p).unwrap())
}

/// The diagram, once `others` are seen to give the same as the vineyard.
pub fn agreed(
    complex: &Complex,
    options: &Options,
    others: &[Method],
    context: &Context,
) -> Diagram {
    let by = |method, context| bipers::diagram(complex, &options.clone().method(method), context);
    let (diagram, quiet) = (by(Method::Vineyard, context).unwrap(), Context::new());
    for &method in others {
        assert!(diagram == by(method, &quiet).unwrap(), "{method}, {} cells", complex.len());
    }
    diagram
}

fn by_all(complex: &Complex, options: &Options) -> Diagram {
    agreed(complex, options, &[Method::Sweep, Method::Definition], &Context::new())
}

fn interval(degree: u32, birth: (f64, f64), death: (f64, f64), multiplicity: i64) -> Interval {
    Interval::new(degree, birth.into(), death.into(), multiplicity).unwrap()
}

#[test]
fn all_methods_agree_and_every_case_is_reached() {
    for p in [2, 3, 5, (1 << 31) - 1] {
        let counts = Arc::new(Counts::default());
        let context = Context::new().with_observer(counts.clone());
        for seed in 0..400 {
            let mut rng = Rng::with_seed(seed + 1_000 * p);
            let complex = if seed % 5 == 0 {
                random::dense_presentation(&mut rng)
            } else if seed % 3 == 0 {
                let (size, values, entries) = (rng.usize(1..20), rng.u32(1..14), rng.usize(1..5));
                presentation(&mut rng, size, values, entries)
            } else {
                let shape = Shape::small(&mut rng);
                random::complex(&mut rng, shape)
            };
            let degrees: Vec<u32> = (0..5).filter(|_| seed % 2 == 0 && rng.bool()).collect();
            let options = options(p).degrees(degrees).diagonal(rng.bool());
            agreed(&complex, &options, &[Method::Sweep, Method::Definition], &context);
        }
        let long = repeated_chain(40, Repeat::Same);
        agreed(&long, &options(p), &[Method::Sweep], &context);
        let counts = counts.0.lock().unwrap();
        assert!(counts.keys().filter(|name| name.contains("case")).count() == 7, "{counts:?}");
        let unreached: Vec<_> = counts.iter().filter(|c| *c.1 == 0).map(|c| c.0.as_str()).collect();
        // That case needs an invertible 2 x 2 matrix with no zero in it, and GF(2) has none.
        let impossible = ["vineyard: case D, both segments switch"];
        assert_eq!(unreached, impossible[..usize::from(p == 2)], "GF({p})");
    }
}

#[test]
fn all_methods_agree_with_infinite_grades() {
    for seed in 0..100 {
        let complex = with_infinite_grades(seed);
        by_all(&complex, &options(3).diagonal(true));
    }
    assert!(by_all(&Complex::default(), &Options::new()).intervals().is_empty());
}

#[test]
fn equals_the_sweep_on_thousands_of_cells() {
    let shapes = [
        (2, Shape { vertices: 80, dimension: 2, density: 0.35, values: 100_000, grades: 1 }),
        (3, Shape { vertices: 28, dimension: 3, density: 0.75, values: 12, grades: 1 }),
        (5, Shape { vertices: 100, dimension: 2, density: 0.26, values: 300, grades: 2 }),
    ];
    let mut rng = Rng::with_seed(0);
    let simplicial = shapes.map(|(p, shape)| (p, random::complex(&mut rng, shape)));
    let presented = (7, presentation(&mut rng, 2_000, 10_000, 2));
    for (p, complex) in simplicial.into_iter().chain([presented]) {
        let options = options(p).diagonal(true);
        let diagram = agreed(&complex, &options, &[Method::Sweep], &Context::new());
        assert!(complex.len() > 2_000 && diagram.intervals().len() > 3_000);
    }
}

/// The third case of section 4.2, with no two grades sharing a coordinate.
#[test]
fn a_multiplicity_of_minus_two_is_generic() {
    let mut builder = ComplexBuilder::new();
    let a = builder.push(0, &[Grade::new(1.0, 2.0)], &[]).unwrap();
    let b = builder.push(0, &[Grade::new(2.0, 1.0)], &[]).unwrap();
    builder.push(1, &[Grade::new(3.0, 4.0)], &[(a, 1), (b, 1)]).unwrap();
    builder.push(1, &[Grade::new(4.0, 3.0)], &[(a, 1), (b, -1)]).unwrap();
    let expected = [
        interval(0, (1.0, 2.0), (4.0, 4.0), 1),
        interval(0, (2.0, 1.0), (4.0, 4.0), 1),
        interval(0, (2.0, 2.0), (3.0, 4.0), 1),
        interval(0, (2.0, 2.0), (4.0, 3.0), 1),
        interval(0, (2.0, 2.0), (4.0, 4.0), -2),
    ];
    assert_eq!(by_all(&builder.build().unwrap(), &options(3)).intervals(), expected);
}

/// The footnote of section 2.8 puts the i-th simplex of a 1-filtration at (i, i). Each pair is then
/// one interval of the diagram, and three of the inversion of the rank function.
#[test]
fn both_examples_of_the_footnote_hold() {
    let mut finite = 0;
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape { grades: 1, vertices: 5, ..Shape::small(&mut rng) };
        let drawn = random::complex(&mut rng, shape);
        let mut builder = ComplexBuilder::new();
        for degree in drawn.degrees() {
            for cell in drawn.cells(degree) {
                let i = (cell.grades()[0].x * 8.0 + f64::from(degree)) * 64.0 + cell.index() as f64;
                let boundary: Vec<_> = cell.boundary().collect();
                builder.push(degree, &[Grade::new(i, i)], &boundary).unwrap();
            }
        }
        let complex = builder.build().unwrap();
        let diagram = by_all(&complex, &options(3).diagonal(true));
        for degree in complex.degrees() {
            let (mut hooks, mut rectangles) = (Vec::new(), Vec::new());
            for Pair { birth: i, death: j } in pairs(&complex, degree, 3, |grade| grade.x) {
                hooks.push(interval(degree, (i, i), (j, j), 1));
                let n = f64::INFINITY;
                let terms = [((j, j), -1), ((j, n), 1), ((n, j), 1)];
                let terms = if j < n { &terms[..] } else { &terms[2..] };
                rectangles.extend(terms.iter().map(|&(to, sign)| ((i, i).into(), to.into(), sign)));
                finite += usize::from(j < n);
            }
            assert_eq!(diagram.intervals_in(degree), hooks);
            let found = diagram.rectangles(degree).unwrap().into_iter();
            let found: Vec<_> = found.map(|r| (r.birth(), r.death(), r.multiplicity())).collect();
            assert_eq!(found, rectangles);
        }
    }
    assert!(finite > 200);
}

/// Appendix B outputs nothing at (4, 5), where only the edge enters, and never a flat interval.
#[test]
fn flat_intervals_end_away_from_corners_and_switches() {
    let mut builder = ComplexBuilder::new();
    let a = builder.push(0, &[Grade::new(0.0, 0.0)], &[]).unwrap();
    let b = builder.push(0, &[Grade::new(1.0, 5.0), Grade::new(2.0, 1.0)], &[]).unwrap();
    builder.push(1, &[Grade::new(4.0, 3.0)], &[(a, -1), (b, 1)]).unwrap();
    let complex = builder.build().unwrap();
    let expected = [
        interval(0, (0.0, 0.0), (f64::INFINITY, f64::INFINITY), 1),
        interval(0, (1.0, 5.0), (4.0, 5.0), 1),
        interval(0, (2.0, 1.0), (4.0, 3.0), 1),
        interval(0, (2.0, 5.0), (4.0, 5.0), -1),
    ];
    assert_eq!(by_all(&complex, &Options::new()).intervals(), expected);
    let mirrored = regraded(&complex, |grade| Grade::new(grade.y, grade.x));
    assert_eq!(by_all(&mirrored, &Options::new()).intervals().len(), 4);
}

#[test]
fn refuses_what_is_too_large_and_stops_when_asked() {
    struct StopsAfter(AtomicU32);
    impl Observer for StopsAfter {
        fn cancelled(&self) -> bool {
            self.0.fetch_sub(1, Ordering::Relaxed) == 0
        }
    }
    let options = Options::new().method(Method::Vineyard);
    let fails = |complex, context| bipers::diagram(complex, &options, &context).unwrap_err();

    let large = presentation(&mut Rng::with_seed(0), 120_000, 1_000, 2);
    let error = fails(&large, Context::new());
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("`--method sweep`"));

    let small = presentation(&mut Rng::with_seed(0), 200, 1_000, 2);
    let error = fails(&small, Context::new().with_memory_budget(20_000));
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("`--memory`"));
    for polls in [0, small.len() as u32 + 50] {
        let context = Context::new().with_observer(Arc::new(StopsAfter(polls.into())));
        assert_eq!(fails(&small, context).kind(), ErrorKind::Cancelled);
    }
}
