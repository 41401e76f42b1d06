//! The sweep against the definition.

use bipers::{
    Complex, ComplexBuilder, Context, Diagram, Field, Grade, Interval, Method, Options,
    SimplicialBuilder,
};
use fastrand::Rng;

use crate::random::{self, Shape};

pub fn compute(complex: &Complex, options: &Options) -> Diagram {
    bipers::diagram(complex, options, &Context::new()).unwrap()
}

fn assert_matches_definition(complex: &Complex, options: Options, seed: u64) {
    let swept = compute(complex, &options);
    assert_eq!(swept, compute(complex, &options.method(Method::Definition)), "seed {seed}");
}

pub fn field(seed: u64) -> Field {
    Field::new([2, 3, 5, (1 << 31) - 1][seed as usize % 4]).unwrap()
}

/// The same cells, with each grade moved by `map`.
pub fn regraded(complex: &Complex, map: impl Fn(Grade) -> Grade) -> Complex {
    let mut builder = ComplexBuilder::new();
    for cell in complex.degrees().into_iter().flat_map(|degree| complex.cells(degree)) {
        let grades: Vec<_> = cell.grades().iter().map(|&grade| map(grade)).collect();
        builder.push(cell.degree(), &grades, &cell.boundary().collect::<Vec<_>>()).unwrap();
    }
    builder.build().unwrap()
}

/// A small complex whose lowest coordinates are `-inf`, and whose highest are `+inf`.
pub fn with_infinite_grades(seed: u64) -> Complex {
    let stretch = |value: f64| match value {
        ..1.0 => f64::NEG_INFINITY,
        6.0.. => f64::INFINITY,
        _ => value,
    };
    let mut rng = Rng::with_seed(seed);
    let shape = Shape { values: 5, ..Shape::small(&mut rng) };
    let complex = random::complex(&mut rng, shape);
    regraded(&complex, |grade| Grade::new(stretch(grade.x), stretch(grade.y)))
}

/// A presentation with arbitrary coefficients, repeated entries, and coordinates below `values`.
pub fn presentation(rng: &mut Rng, size: usize, values: u32, entries: usize) -> Complex {
    let mut builder = ComplexBuilder::new();
    let draw = |rng: &mut Rng| Grade::new(rng.u32(..values).into(), rng.u32(..values).into());
    let generators: Vec<Grade> =
        (0..rng.usize(size / 2..=size).max(1)).map(|_| draw(rng)).collect();
    for &grade in &generators {
        builder.push(0, &[grade], &[]).unwrap();
    }
    for _ in 0..rng.usize(size / 2..=size * 3 / 2) {
        let near = rng.usize(..generators.len());
        let mut term = || ((near + rng.usize(..4 * entries)) % generators.len(), rng.i32(-7..=7));
        let boundary: Vec<_> = (0..entries).map(|_| term()).collect();
        let grade = boundary.iter().map(|term| generators[term.0]).fold(draw(rng), Grade::join);
        builder.push(1, &[grade], &boundary).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn equals_the_definition_on_simplicial_complexes() {
    let mut seen = [0; 4];
    for seed in 0..1_200 {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape::small(&mut rng);
        let complex = random::complex(&mut rng, shape);
        let options = Options::new().field(field(seed)).diagonal(rng.bool());
        for degree in 0..4 {
            let options = options.clone().degrees([degree]);
            let diagram = compute(&complex, &options);
            seen[degree as usize] +=
                diagram.intervals().iter().filter(|i| i.multiplicity() < 0).count();
            assert_matches_definition(&complex, options, seed);
        }
    }
    assert!(seen.iter().all(|&negative| negative > 20), "{seen:?}");
}

#[test]
fn equals_the_definition_on_presentations() {
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let (size, values, entries) = (rng.usize(1..24), rng.u32(1..14), rng.usize(1..5));
        let complex = presentation(&mut rng, size, values, entries);
        assert_matches_definition(&complex, Options::new().field(field(seed)).diagonal(true), seed);
    }
}

/// A graph with loops and repeated edges, whose columns are scaled by anything but zero.
fn graph(rng: &mut Rng, vertices: usize, values: u32) -> Complex {
    let mut builder = ComplexBuilder::new();
    let draw = |rng: &mut Rng| Grade::new(rng.u32(..values).into(), rng.u32(..values).into());
    let grades = Vec::from_iter((0..vertices).map(|_| draw(rng)));
    grades.iter().for_each(|&grade| _ = builder.push(0, &[grade], &[]).unwrap());
    for _ in 0..rng.usize(vertices..3 * vertices) {
        let (from, factor) = (rng.usize(..vertices), [1, -1, 7][rng.usize(..3)]);
        let to = (from + rng.usize(..9)) % vertices;
        let least = grades[from].join(grades[to]);
        let grade = if rng.bool() { least } else { least.join(draw(rng)) };
        builder.push(1, &[grade], &[(from, factor), (to, -factor)]).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn the_forest_of_a_graph_equals_the_definition_and_the_vineyard() {
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let (vertices, values, method) = match seed < 360 {
            true => (rng.usize(1..20), rng.u32(1..12), Method::Definition),
            false => (80, [6, 1_000][rng.usize(..2)], Method::Vineyard),
        };
        let (complex, options) =
            (graph(&mut rng, vertices, values), Options::new().field(field(seed)));
        let expected = compute(&complex, &options.clone().method(method));
        assert_eq!(compute(&complex, &options), expected, "seed {seed}");
    }
}

/// Each generator is in two relations at most, with opposite entries, as in the top degree of an image.
fn dual_graph(rng: &mut Rng, relations: usize, values: u32) -> Complex {
    let mut builder = ComplexBuilder::new();
    let draw = |rng: &mut Rng| Grade::new(rng.u32(..values).into(), rng.u32(..values).into());
    let mut columns = Vec::from_iter((0..relations).map(|_| (draw(rng), Vec::new())));
    for _ in 0..rng.usize(relations..3 * relations) {
        let (grade, near, factor) = (draw(rng), rng.usize(..relations), rng.i32(1..8));
        let row = builder.push(0, &[grade], &[]).unwrap();
        for sign in [1, -1].into_iter().take([0, 1, 2, 2, 2, 2, 2, 2][rng.usize(..8)]) {
            let column = &mut columns[(near + rng.usize(..6)) % relations];
            column.0 = column.0.join(grade);
            column.1.push((row, sign * factor));
        }
    }
    columns.iter().for_each(|(grade, terms)| _ = builder.push(1, &[*grade], terms).unwrap());
    builder.build().unwrap()
}

#[test]
fn the_dual_of_a_graph_equals_the_definition_and_the_vineyard() {
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let (relations, values, method) = match seed < 360 {
            true => (rng.usize(1..14), rng.u32(1..12), Method::Definition),
            false => (80, [6, 1_000][rng.usize(..2)], Method::Vineyard),
        };
        let complex = dual_graph(&mut rng, relations, values);
        let options = Options::new().field(field(seed));
        let expected = compute(&complex, &options.clone().method(method));
        assert_eq!(compute(&complex, &options), expected, "seed {seed}");
    }
}

/// So many triangles to an edge that those edges are sought which end no cycle.
#[test]
fn equals_the_vineyard_on_wide_matrices() {
    for seed in 0..8 {
        let values = [8, 1_000][seed as usize / 4];
        let shape = Shape { vertices: 17, dimension: 2, density: 1.0, values, grades: 1 };
        let complex = random::complex(&mut Rng::with_seed(seed), shape);
        let options = Options::new().field(field(seed)).degrees([1]);
        let expected = compute(&complex, &options.clone().method(Method::Vineyard));
        assert_eq!(compute(&complex, &options), expected, "seed {seed}");
    }
}

/// Relations between copies are cells themselves, unless a cell has very many.
#[test]
fn equals_the_vineyard_with_long_staircases() {
    for seed in 0..16 {
        let (mut rng, steps) = (Rng::with_seed(seed), [12, 60][seed as usize / 8]);
        let mut builder = SimplicialBuilder::new().fill_faces(true);
        for corners in (0..64u32).filter(|corners| corners.count_ones() == 3).step_by(2) {
            let vertices = Vec::from_iter((0..6).filter(|vertex| corners >> vertex & 1 == 1));
            let mut jitter = |step: u32| f64::from(2 * step + rng.u32(..3));
            let grades = (0..steps).map(|step| Grade::new(jitter(step), jitter(steps - step)));
            builder.push(&vertices, &Vec::from_iter(grades)).unwrap();
        }
        let (complex, options) =
            (builder.build(&Context::new()).unwrap(), Options::new().field(field(seed)));
        let expected = compute(&complex, &options.clone().method(Method::Vineyard));
        assert!(!expected.intervals_in(1).is_empty());
        assert_eq!(compute(&complex, &options), expected, "seed {seed}");
    }
}

/// Ranking sorts by the leading bits of a value first.
#[test]
fn grades_that_differ_in_their_last_bits_keep_their_order() {
    let near = |value: f64| f64::from_bits(1f64.to_bits() + value as u64);
    let spread = |value: f64| if value < 20.0 { -near(20.0 - value) } else { near(value) };
    let squeeze = |grade: Grade| Grade::new(spread(grade.x), near(grade.y));
    let complex = presentation(&mut Rng::with_seed(0), 300, 40, 3);
    let squeezed = |one: &Interval| {
        let death = if one.is_infinite() { Grade::TOP } else { squeeze(one.death()) };
        Interval::new(one.degree(), squeeze(one.birth()), death, one.multiplicity()).unwrap()
    };
    let expected =
        Vec::from_iter(compute(&complex, &Options::new()).intervals().iter().map(squeezed));
    assert_eq!(compute(&regraded(&complex, squeeze), &Options::new()).intervals(), expected);
}

/// Each late generator equals a chain too long to stand in for it, and later relations lean on that.
#[test]
fn equals_the_definition_when_cancelling_would_fill_in() {
    const EARLY: usize = 600;
    for seed in 0..8 {
        let (mut rng, mut builder) = (Rng::with_seed(seed), ComplexBuilder::new());
        let near = |rng: &mut Rng, low: u8| {
            Grade::new(rng.u8(low..low + 2).into(), rng.u8(low..low + 2).into())
        };
        for _ in 0..EARLY {
            builder.push(0, &[near(&mut rng, 0)], &[]).unwrap();
        }
        for _ in 0..4 {
            let late = builder.push(0, &[Grade::new(2.0, 2.0)], &[]).unwrap();
            let others = (0..late).map(|face| (face, rng.i32(-2..=1)));
            let mut boundary: Vec<_> = others.chain([(late, 1)]).collect();
            builder.push(1, &[Grade::new(2.0, 2.0)], &boundary).unwrap();
            for _ in 0..3 {
                builder.push(1, &[near(&mut rng, 3)], &boundary).unwrap();
                boundary.push((rng.usize(..EARLY), 1));
            }
        }
        assert_matches_definition(
            &builder.build().unwrap(),
            Options::new().field(field(seed)),
            seed,
        );
    }
}

#[test]
fn equals_the_definition_with_infinite_grades() {
    for seed in 0..200 {
        let complex = with_infinite_grades(seed);
        assert_matches_definition(&complex, Options::new().field(field(seed)).diagonal(true), seed);
    }
}

#[test]
fn swapping_the_axes_mirrors_the_diagram() {
    let swap = |grade: Grade| Grade::new(grade.y, grade.x);
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let values = [4, 30, 10_000][seed as usize % 3];
        let shape =
            Shape { vertices: 16, dimension: 4, density: 0.8, values, grades: rng.usize(1..4) };
        let complex = random::complex(&mut rng, shape);
        let options = Options::new().field(field(seed)).diagonal(true);
        let mirror = |one: &Interval| {
            Interval::new(one.degree(), swap(one.birth()), swap(one.death()), one.multiplicity())
        };
        let diagram = compute(&complex, &options);
        let mirrored = diagram.intervals().iter().map(mirror).collect::<Result<_, _>>().unwrap();
        let swapped = compute(&regraded(&complex, swap), &options);
        assert_eq!(
            Diagram::from_intervals(mirrored).intervals(),
            swapped.intervals(),
            "seed {seed}"
        );
    }
}

#[test]
fn threads_change_nothing() {
    for seed in 0..8 {
        let (rng, values) = (&mut Rng::with_seed(seed), [50, 1 << 20][seed as usize / 2 % 2]);
        let complex = match seed {
            ..4 => presentation(rng, 20_000, values, 2),
            4 | 6 => graph(rng, 20_000, values),
            _ => dual_graph(rng, 20_000, values),
        };
        let options = Options::new().field(field(seed));
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| compute(&complex, &options))
        };
        let serial = on(1);
        assert!(serial.intervals().len() > 10_000);
        assert!(serial == on(2) && serial == on(5), "seed {seed}");
    }
}

#[test]
fn the_definition_refuses_large_inputs() {
    let complex = presentation(&mut Rng::with_seed(0), 500, 1_000, 2);
    let options = Options::new().method(Method::Definition);
    let error = bipers::diagram(&complex, &options, &Context::new()).unwrap_err();
    assert_eq!(error.kind(), bipers::ErrorKind::Limit);
}
