//! Regions, against the barcodes of lines and against squares found by trial.

use bipers::{
    Context, Diagram, ErrorKind, Field, Grade, Grid, Interval, Line, Options, Region, Regions,
    Window,
};
use fastrand::Rng;

use crate::random::{self, Shape};

const INF: f64 = f64::INFINITY;

fn window([x0, y0, x1, y1]: [f64; 4]) -> Window {
    Window::new(Grade::new(x0, y0), Grade::new(x1, y1)).unwrap()
}

fn hooks(hooks: &[([f64; 4], i64)]) -> Diagram {
    let interval = |&([a, b, c, d], multiplicity): &([f64; 4], i64)| {
        Interval::new(0, Grade::new(a, b), Grade::new(c, d), multiplicity).unwrap()
    };
    Diagram::from_intervals(hooks.iter().map(interval).collect())
}

/// Diagrams with ties, cells of several grades and classes that never die. Some have their values
/// in tenths, whose offsets round, and some have their least values at minus infinity.
fn for_diagrams(count: u64, mut test: impl FnMut(&mut Rng, &Diagram, u32)) {
    for seed in 0..count {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape { vertices: rng.usize(3..10), dimension: 2, ..Shape::small(&mut rng) };
        let complex = match seed % 5 {
            0 => random::dense_presentation(&mut rng),
            _ => random::complex(&mut rng, shape),
        };
        let options = Options::new().field(Field::new(3).unwrap()).diagonal(rng.bool());
        let diagram = bipers::diagram(&complex, &options, &Context::new()).unwrap();
        let (factor, least) = ([1.0, 0.1, 0.7][rng.usize(..3)], [0.0, 0.0, -INF][rng.usize(..3)]);
        let value = |value: f64| if value == 0.0 { least } else { value * factor };
        let moved = diagram.intervals().iter().map(|one| {
            let [birth, death] =
                [one.birth(), one.death()].map(|g| (value(g.x), value(g.y)).into());
            Interval::new(one.degree(), birth, death, one.multiplicity()).unwrap()
        });
        let diagram = Diagram::from_intervals(moved.collect());
        (0..3).for_each(|degree| test(&mut rng, &diagram, degree));
    }
}

/// The parts of bars that are in the window, up to rounding.
fn inside(bars: impl Iterator<Item = (f64, f64)>, line: &Line, window: &Window) -> Vec<[i64; 2]> {
    let (low, high) = (window.low(), window.high());
    let last = line.entry(Grade::new(high.x, -INF)).min(line.entry(Grade::new(-INF, high.y)));
    let round = |time: f64| (time * 1e6 + 0.123).floor() as i64;
    let clip =
        |(birth, death): (f64, f64)| [birth.max(line.entry(low)), death.min(last)].map(round);
    let mut bars: Vec<_> = bars.map(clip).filter(|[birth, death]| birth < death).collect();
    bars.sort_unstable();
    bars
}

fn draw_window(rng: &mut Rng) -> Window {
    let mut side = || f64::from(rng.u32(1..8));
    let (width, height) = (side(), side());
    match rng.bool() {
        true => window([-width, -height, 30.0 * width, 30.0 * height]),
        false => window([0.5, 0.0, 0.5 + width, height]),
    }
}

#[test]
fn regions_cut_out_the_barcode_on_lines_of_their_slope() {
    let (mut bars, mut winding) = (0, 0);
    for_diagrams(600, |rng, diagram, degree| {
        let window = draw_window(rng);
        let regions = diagram.regions(degree, &window, &Context::new()).unwrap();
        winding += regions.as_slice().iter().filter(|one| one.deaths().len() > 2).count();
        let ends = diagram.intervals_in(degree).iter().flat_map(|one| [one.birth(), one.death()]);
        let mut grades: Vec<Grade> = ends.filter(|g| g.x.is_finite() && g.y.is_finite()).collect();
        grades.extend((0..10).map(|_| Grade::new(rng.f64() * 8.0, rng.f64() * 8.0)));
        for grade in grades {
            let line = regions.line_through(grade).unwrap();
            let barcode = diagram.slice(degree, &line).unwrap();
            let sliced = (barcode.bars().iter())
                .flat_map(|bar| vec![(bar.birth(), bar.death()); bar.multiplicity() as usize]);
            let cut = regions.as_slice().iter().filter_map(|region| region.bar(&line));
            let cut = inside(cut, &line, &window);
            assert_eq!(cut, inside(sliced, &line, &window), "{diagram:?} {line:?}");
            bars += cut.len();
        }
    });
    assert!(bars > 20_000 && winding > 50, "{bars} {winding}");
}

#[test]
fn the_regions_over_a_grade_number_the_dimension() {
    let values: Vec<f64> = (-1..24).map(|step| f64::from(step) / 2.0).collect();
    let grid = Grid::new(values.clone(), values.clone()).unwrap();
    for_diagrams(200, |rng, diagram, degree| {
        let window = window([-1.0, -1.0, 13.0 + 20.0 * rng.f64(), 23.0]);
        let regions = diagram.regions(degree, &window, &Context::new()).unwrap();
        let grades = values.iter().flat_map(|&x| values.iter().map(move |&y| Grade::new(x, y)));
        let over =
            |grade| regions.as_slice().iter().filter(|one| one.contains(grade)).count() as i64;
        assert_eq!(
            grades.map(over).collect::<Vec<_>>(),
            diagram.hilbert_on(degree, &grid).unwrap()
        );
    });
}

/// The side of the largest square that starts at a birth, by bisection.
fn largest_square(region: &Region, regions: &Regions) -> f64 {
    let (low, high) = (regions.window().low(), regions.window().high());
    let from = |birth: &Grade| {
        let (start, mut side) = (birth.join(low), 0.0);
        for step in (1..40).map(|power| 0.5f64.powi(power)) {
            let (dx, dy) = ((side + step) * (high.x - low.x), (side + step) * (high.y - low.y));
            let end = Grade::new(start.x + dx, start.y + dy);
            side += if end.is_below(high) && region.contains(end) { step } else { 0.0 };
        }
        side
    };
    region.births().iter().map(from).fold(0.0, f64::max)
}

#[test]
fn a_prominence_is_the_largest_square_and_the_longest_bar() {
    for_diagrams(400, |rng, diagram, degree| {
        let window = draw_window(rng);
        let (low, high) = (window.low(), window.high());
        let regions = diagram.regions(degree, &window, &Context::new()).unwrap();
        assert!(regions.as_slice().is_sorted_by(|a, b| a.prominence() >= b.prominence()));
        for region in regions.as_slice() {
            let (birth, death, side) = (region.birth(), region.death(), region.prominence());
            assert!(side > 0.0 && (side - largest_square(region, &regions)).abs() < 1e-9);
            assert!(region.contains(birth) && low.is_below(birth) && death.is_below(high));
            assert!(((death.x - birth.x) / (high.x - low.x) - side).abs() < 1e-12);
            assert!(((death.y - birth.y) / (high.y - low.y) - side).abs() < 1e-12);
            let line = regions.line_through(birth).unwrap();
            let longest = [(line.entry(birth), line.entry(death))].into_iter();
            let bar = region.bar(&line).into_iter();
            assert_eq!(inside(bar, &line, &window), inside(longest, &line, &window));
        }
    });
}

#[test]
fn a_square_that_can_slide_is_taken_half_way() {
    let diagram = hooks(&[([0.0, 1.0, 0.0, 3.0], 2), ([20.0, 0.0, INF, INF], 1)]);
    let regions = diagram.regions(0, &window([0.0, 0.0, 16.0, 8.0]), &Context::new()).unwrap();
    let [one, other] = regions.as_slice() else { panic!("{regions:?}") };
    assert_eq!(one, other);
    assert_eq!(
        (one.prominence(), one.birth(), one.death()),
        (0.25, (6., 1.).into(), (10., 3.).into())
    );
}

#[test]
fn what_is_no_whole_diagram_or_is_too_large_is_refused() {
    let kind = |diagram: Diagram| {
        diagram.regions(0, &window([0.0, 0.0, 4.0, 4.0]), &Context::new()).unwrap_err().kind()
    };
    for hook in
        [[0.0, 0.0, 1.0, 1.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0], [0.0, 0.0, INF, INF]]
    {
        assert_eq!(kind(hooks(&[(hook, -1)])), ErrorKind::Input);
        assert_eq!(kind(hooks(&[(hook, i64::MAX)])), ErrorKind::Limit);
    }
}

#[test]
fn a_diagram_has_a_window_that_late_outliers_do_not_stretch() {
    let mut all: Vec<_> =
        (0..200).map(f64::from).map(|x| ([x, 0.0, x, 1.0 + x % 2.0], 1)).collect();
    all.push(([1e6, 0.0, 1e6, 1e3], 1));
    assert_eq!(hooks(&all).window().unwrap(), window([0.0, 0.0, 150.0, 2.0]));
    for few in [&all[..0], &all[..1], &all[199..]] {
        let diagram = hooks(few);
        let regions = diagram.regions(0, &diagram.window().unwrap(), &Context::new()).unwrap();
        assert_eq!(regions.as_slice().len(), few.len());
    }
}
