//! What is read off a diagram, against a 1-parameter reduction of the complex.

use std::collections::BTreeMap;

use bipers::{
    Barcode, Coarsening, Complex, ComplexBuilder, Context, Diagram, ErrorKind, Field, Grade, Grid,
    Interval, Line, MonotonePath, Options,
};
use fastrand::Rng;

use crate::random::{self, Shape};
use crate::sweep::regraded;

const INF: f64 = f64::INFINITY;

/// A persistence pair, whose ends may be equal.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Pair {
    pub birth: f64,
    pub death: f64,
}

/// The sorted pairs of the filtration in which a grade enters at a `time`, by the standard algorithm.
pub fn pairs(complex: &Complex, degree: u32, p: i64, time: impl Fn(Grade) -> f64) -> Vec<Pair> {
    let mut cells = Vec::new();
    for cell in complex.degrees().into_iter().flat_map(|degree| complex.cells(degree)) {
        cells.push((cell.grades().iter().map(|&grade| time(grade)).fold(INF, f64::min), cell));
    }
    cells.retain(|cell| cell.0 < INF);
    cells.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut places = BTreeMap::new();
    let mut reduced: BTreeMap<usize, Vec<i64>> = BTreeMap::new();
    let mut pairs = BTreeMap::new();
    for (place, &(time, cell)) in cells.iter().enumerate() {
        places.insert((cell.degree(), cell.index()), place);
        let mut column = vec![0; cells.len()];
        for (face, coefficient) in cell.boundary() {
            column[places[&(cell.degree() - 1, face)]] += i64::from(coefficient);
        }
        let low = |column: &[i64]| column.iter().rposition(|entry| entry % p != 0);
        while let Some((row, other)) = low(&column).and_then(|row| reduced.get_key_value(&row)) {
            let (ours, theirs) = (column[*row], other[*row]);
            column.iter_mut().zip(other).for_each(|(a, b)| *a = (*a * theirs - b * ours) % p);
        }
        if let Some(row) = low(&column) {
            pairs.entry(row).and_modify(|pair: &mut Pair| pair.death = time);
            reduced.insert(row, column);
        } else if cell.degree() == degree {
            pairs.insert(place, Pair { birth: time, death: INF });
        }
    }
    sorted(pairs.into_values())
}

fn sorted(pairs: impl Iterator<Item = Pair>) -> Vec<Pair> {
    let mut pairs: Vec<Pair> = pairs.collect();
    pairs.sort_by(|a, b| a.partial_cmp(b).unwrap());
    pairs
}

/// Compares two barcodes whose times were worked out in different ways, and so up to rounding.
fn assert_same_bars(barcode: &Barcode, expected: Vec<Pair>) -> usize {
    let rounded = |pairs: Vec<Pair>| {
        let round = |time: f64| (time * 1e6).round();
        let pairs = pairs.iter().map(|p| Pair { birth: round(p.birth), death: round(p.death) });
        sorted(pairs.filter(|pair| pair.birth < pair.death))
    };
    let found = barcode.bars().iter().flat_map(|bar| {
        vec![Pair { birth: bar.birth(), death: bar.death() }; bar.multiplicity() as usize]
    });
    assert_eq!(rounded(found.collect()), rounded(expected));
    barcode.bars().iter().filter(|bar| bar.death() < INF).count()
}

/// Runs `test` on random complexes, each with a prime and its whole diagram over that field.
fn for_diagrams(count: u64, mut test: impl FnMut(&mut Rng, &Complex, i64, &Diagram)) {
    for seed in 0..count {
        let (mut rng, p) = (Rng::with_seed(seed), [2, 3, 5][seed as usize % 3]);
        let shape = Shape::small(&mut rng);
        let complex = random::complex(&mut rng, shape);
        test(&mut rng, &complex, p, &compute(&complex, p, true));
    }
}

fn compute(complex: &Complex, p: i64, diagonal: bool) -> Diagram {
    let options = Options::new().field(Field::new(p as u64).unwrap()).diagonal(diagonal);
    bipers::diagram(complex, &options, &Context::new()).unwrap()
}

fn draw(rng: &mut Rng, below: u32) -> f64 {
    f64::from(rng.u32(..2 * below)) / 2.0
}

/// The first time from `low` to `high` at which a moving point is above a grade, by bisection.
fn first_time(mut low: f64, mut high: f64, at: impl Fn(f64) -> Grade, grade: Grade) -> f64 {
    if !grade.is_below(at(high)) {
        return INF;
    }
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        *if grade.is_below(at(middle)) { &mut high } else { &mut low } = middle;
    }
    high
}

#[test]
fn paths_give_the_barcodes_of_their_filtrations() {
    let mut finite = 0;
    for_diagrams(300, |rng, complex, p, diagram| {
        let mut points = vec![Grade::new(draw(rng, 3) - 1.0, draw(rng, 3) - 1.0)];
        for step in 0..rng.usize(..9) {
            let mut rise = || if rng.u32(..3) == 0 { 0.0 } else { draw(rng, 5) };
            points.push(Grade::new(points[step].x + rise(), points[step].y + rise()));
        }
        let length = |step: &[Grade]| (step[1].x - step[0].x).hypot(step[1].y - step[0].y);
        let at = |mut time: f64| {
            for step in points.windows(2) {
                if time < length(step) {
                    let value = |from: f64, to: f64| from + time / length(step) * (to - from);
                    return Grade::new(value(step[0].x, step[1].x), value(step[0].y, step[1].y));
                }
                time -= length(step);
            }
            points[points.len() - 1]
        };
        let path = MonotonePath::new(points.clone()).unwrap();
        for degree in complex.degrees() {
            let expected = pairs(complex, degree, p, |grade| first_time(0.0, 99.0, at, grade));
            finite += assert_same_bars(&diagram.slice_path(degree, &path).unwrap(), expected);
        }
    });
    assert!(finite > 200, "{finite}");
}

#[test]
fn lines_give_the_barcodes_of_their_filtrations() {
    let mut finite = 0;
    for_diagrams(150, |rng, complex, p, diagram| {
        let angles = [0.0, 90.0, 45.0, 5.0 + 80.0 * rng.f64()];
        let lines = angles.map(|angle| Line::new(angle, draw(rng, 16) - 8.0).unwrap());
        for degree in complex.degrees() {
            let barcodes = diagram.slices(degree, &lines, &Context::new()).unwrap();
            for (line, barcode) in lines.iter().zip(&barcodes) {
                let (angle, offset) = (line.angle(), line.offset());
                let (sin, cos) = angle.to_radians().sin_cos();
                let at = |t: f64| match angle {
                    0.0 => Grade::new(t, offset),
                    90.0 => Grade::new(-offset, t),
                    _ if offset >= 0.0 => Grade::new(t * cos, offset / cos + t * sin),
                    _ => Grade::new(t * cos - offset / sin, t * sin),
                };
                let expected = pairs(complex, degree, p, |grade| first_time(-1e3, 1e3, at, grade));
                finite += assert_same_bars(barcode, expected);
                assert_eq!(*barcode, diagram.slice(degree, line).unwrap());
            }
        }
    });
    assert!(finite > 200, "{finite}");
}

#[test]
fn ranks_and_rectangles_count_the_pairs_of_a_two_step_filtration() {
    let mut positive = 0;
    for_diagrams(150, |rng, complex, p, diagram| {
        for degree in complex.degrees() {
            let rectangles = diagram.rectangles(degree).unwrap();
            for _ in 0..12 {
                let from = Grade::new(draw(rng, 9), draw(rng, 9));
                let to = Grade::new(from.x + draw(rng, 4), from.y + draw(rng, 4));
                let steps = [(from, 0.0), (to, 1.0)];
                let time = |grade: Grade| steps.iter().find(|step| grade.is_below(step.0));
                let mut born = pairs(complex, degree, p, |g| time(g).map_or(INF, |step| step.1));
                born.retain(|pair| pair.birth == 0.0);
                let rank = born.iter().filter(|pair| pair.death == INF).count() as i64;
                let cycles = born.len() as i64;
                assert_eq!(diagram.rank(degree, from, to).unwrap(), rank);
                assert_eq!(diagram.birth_death(degree, from, to).unwrap(), cycles - rank);
                assert_eq!(diagram.birth_death(degree, from, Grade::TOP).unwrap(), cycles);
                let holding = rectangles.iter().filter(|rectangle| {
                    let death = rectangle.death();
                    rectangle.birth().is_below(from) && to.x < death.x && to.y < death.y
                });
                assert_eq!(holding.map(|rectangle| rectangle.multiplicity()).sum::<i64>(), rank);
                positive += usize::from(rank > 0 && cycles > rank);
            }
        }
    });
    assert!(positive > 200, "{positive}");
}

#[test]
fn the_hilbert_function_counts_the_classes_at_each_grade() {
    let grid = Grid::new(vec![-1.0, 0.0, 1.5, 3.0, 6.0], vec![0.0, 2.0, 2.0, 4.5, 20.0]).unwrap();
    for_diagrams(80, |_, complex, p, diagram| {
        for degree in complex.degrees() {
            let measure = diagram.hilbert(degree).unwrap();
            let values = diagram.hilbert_on(degree, &grid).unwrap();
            let points = grid.xs().iter().flat_map(|&x| grid.ys().iter().map(move |&y| (x, y)));
            assert_eq!(values.len(), 25);
            for (point, value) in points.map(Grade::from).zip(values) {
                let all = pairs(complex, degree, p, |g| if g.is_below(point) { 0.0 } else { INF });
                assert_eq!(value, all.iter().filter(|pair| pair.death == INF).count() as i64);
                let below = measure.iter().filter(|atom| atom.0.is_below(point));
                assert_eq!(value, below.map(|atom| atom.1).sum::<i64>());
            }
        }
    });
}

#[test]
fn coarsening_a_diagram_gives_that_of_the_coarsened_filtration() {
    let mut changed = 0;
    for_diagrams(300, |rng, complex, p, _| {
        let mut axis = || {
            let mut values: Vec<f64> = (0..rng.usize(1..7)).map(|_| draw(rng, 12)).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let (xs, ys, diagonal) = (axis(), axis(), rng.bool());
        let up = |values: &[f64], value| *values.iter().find(|&&v| v >= value).unwrap_or(&INF);
        let rounded = regraded(complex, |grade| Grade::new(up(&xs, grade.x), up(&ys, grade.y)));
        let diagram = compute(complex, p, diagonal);
        let grid = Coarsening::grid(Grid::new(xs, ys).unwrap());
        assert_eq!(diagram.coarsen(&grid).intervals(), compute(&rounded, p, diagonal).intervals());

        let bins = Coarsening::bins(rng.usize(..6), rng.usize(..6)).unwrap();
        changed += usize::from(diagram.coarsen(&bins).intervals() != diagram.intervals());
        for coarsening in [grid, bins] {
            let before = compute(&complex.clone().coarsen(&coarsening), p, diagonal);
            assert_eq!(diagram.coarsen(&coarsening), before);
        }
    });
    assert!(changed > 100, "{changed}");
}

#[test]
fn bins_follow_the_rule_of_rivet() {
    let binned = |values: &[f64], bins| {
        let mut builder = ComplexBuilder::new();
        for &value in values {
            builder.push(0, &[Grade::new(value, value)], &[]).unwrap();
        }
        let complex = builder.build().unwrap().coarsen(&Coarsening::bins(bins, 0).unwrap());
        assert!(complex.cells(0).zip(values).all(|(cell, &y)| cell.grades()[0].y == y));
        complex.cells(0).map(|cell| cell.grades()[0].x).collect::<Vec<_>>()
    };
    // The least value moves up too, and one that lies on a cut as a decimal stays there.
    assert_eq!(binned(&[0.0, 0.1, 0.15, 0.2, 0.3], 3), [0.1, 0.1, 0.2, 0.2, 0.3]);
    assert_eq!(binned(&[-0.7, -0.5, -0.4, 0.2], 3), [-0.4, -0.4, -0.4, 0.2]);
    assert_eq!(binned(&[0.0, 1.0, 1.0, 10.0], 3), [0.0, 1.0, 1.0, 10.0]);
    assert_eq!(binned(&[-f64::MAX, -1.0, 1e-300, f64::MAX], 2), [0.0, 0.0, f64::MAX, f64::MAX]);
}

#[test]
fn bad_queries_are_refused() {
    let kind = |error: Option<bipers::Error>| error.map(|error| error.kind());
    let (low, high) = (Grade::new(0.0, 0.0), Grade::new(1.0, 1.0));
    let mut builder = ComplexBuilder::new();
    builder.push(0, &[low], &[]).unwrap();
    let diagram = compute(&builder.build().unwrap(), 2, false);
    let refused = [
        Line::new(91.0, 0.0).err(),
        Line::new(f64::NAN, 0.0).err(),
        Line::new(30.0, f64::NAN).err(),
        Line::new(0.0, INF).err(),
        MonotonePath::new([high, low]).err(),
        MonotonePath::new([low, Grade::TOP]).err(),
        MonotonePath::new([low; 0]).err(),
        Grid::new(vec![1.0, 0.0], vec![0.0]).err(),
        Grid::new(vec![0.0], vec![]).err(),
        Grid::regular(low, high, 0, 1).err(),
        Coarsening::bins(10_001, 0).err(),
        diagram.rank(0, high, low).err(),
        diagram.rank(0, low, Grade::new(f64::NAN, 1.0)).err(),
        diagram.rank(1, low, high).err(),
        diagram.birth_death(0, low, high).err(),
    ];
    assert_eq!(refused.map(kind), [Some(ErrorKind::Argument); 15]);

    let huge = Grid::regular(low, high, 20_000, 20_000).unwrap();
    assert_eq!(kind(diagram.hilbert_on(0, &huge).err()), Some(ErrorKind::Limit));
    let partial = Diagram::from_intervals(vec![Interval::new(0, low, high, -1).unwrap()]);
    let line = Line::new(45.0, 0.0).unwrap();
    assert_eq!(kind(partial.slice(0, &line).err()), Some(ErrorKind::Input));
}
