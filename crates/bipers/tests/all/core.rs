//! The core bifiltration against the nerve of its Voronoi balls, found by brute force.

use std::collections::BTreeMap;

use bipers::build::{self, Filtration, Function, Points, Recipe};
use bipers::{
    Complex, ComplexBuilder, Context, Diagram, ErrorKind, Field, Grade, Interval, Options,
};
use fastrand::Rng;

type Cloud = [Vec<f64>];

fn core(cloud: &Cloud, recipe: Recipe, context: &Context) -> bipers::Result<Complex> {
    let points = Points::new(cloud.first().map_or(2, Vec::len), cloud.concat())?;
    build::complex(&points.into(), &recipe.filtration(Filtration::Core), context)
}

fn members(set: u32) -> impl Iterator<Item = usize> {
    (0..32).filter(move |point| set >> point & 1 == 1)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn plus(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + factor * b).collect()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    let step = plus(a, -1.0, b);
    dot(&step, &step).sqrt()
}

/// The radius of the smallest sphere through some independent points, and all the points on it, if
/// none is inside.
fn empty_sphere(cloud: &Cloud, set: u32) -> Option<(f64, u32)> {
    let origin = &cloud[set.trailing_zeros() as usize];
    let (mut centre, mut basis) = (origin.clone(), Vec::<Vec<f64>>::new());
    for point in members(set).skip(1).map(|point| &cloud[point]) {
        let upright =
            |way: Vec<f64>, old: &Vec<f64>| plus(&way, -dot(&way, old) / dot(old, old), old);
        let way = basis.iter().fold(plus(point, -1.0, origin), upright);
        let square = Some(dot(&way, &way)).filter(|&square| square > 1e-9)?;
        let excess = distance(&centre, point).powi(2) - distance(&centre, origin).powi(2);
        centre = plus(&centre, excess / square / 2.0, &way);
        basis.push(way);
    }
    let radius = distance(&centre, origin);
    let beyond = |point: usize| distance(&centre, &cloud[point]) - radius;
    let on = (0..cloud.len()).filter(|&point| beyond(point) < 1e-9).map(|point| 1 << point).sum();
    (0..cloud.len()).all(|point| beyond(point) > -1e-9).then_some((radius, on))
}

/// Where more points lie on an empty sphere than fix it, only the simplices of `ours` are taken.
fn nerve(cloud: &Cloud, levels: &[u32], limit: f64, ours: &Complex) -> Complex {
    let sets = || (1..1u32 << cloud.len()).filter(|set| set.count_ones() <= 4);
    let spheres: Vec<_> = sets().filter_map(|set| empty_sphere(cloud, set)).collect();
    let reach = |point: usize, k: u32| {
        let mut all: Vec<f64> = cloud.iter().map(|other| distance(other, &cloud[point])).collect();
        all.sort_by(f64::total_cmp);
        all.get(k as usize).copied().unwrap_or(f64::INFINITY)
    };
    let sites = |set: u32| {
        members(set).filter(move |&a| members(set).all(|b| b >= a || cloud[a] != cloud[b]))
    };
    let is_fixed = |on: u32| {
        sites(on).count() <= 4 && empty_sphere(cloud, sites(on).map(|it| 1 << it).sum()).is_some()
    };
    let is_generic = spheres.iter().all(|sphere| is_fixed(sphere.1));
    let is_ours = |set: u32| {
        let mut cells = ours.cells(set.count_ones() - 1);
        cells.any(|cell| cell.vertices().iter().map(|row| 1 << row).sum::<u32>() == set)
    };
    let (mut builder, mut places) = (ComplexBuilder::new(), BTreeMap::new());
    for set in sets().filter(|&set| is_generic || is_ours(set)) {
        let through = spheres.iter().filter(|sphere| set & !sphere.1 == 0);
        let alpha = through.map(|sphere| sphere.0).fold(f64::INFINITY, f64::min);
        let y = |k: u32| members(set).map(|point| reach(point, k)).fold(alpha, f64::max);
        let grades = levels.iter().map(|&k| Grade::new(-f64::from(k), y(k)));
        let grades: Vec<Grade> = grades.filter(|grade| grade.y <= limit).collect();
        let faces = members(set).filter_map(|point| places.get(&(set ^ 1 << point)));
        let faces: Vec<_> = faces.copied().zip([1, -1].into_iter().cycle()).collect();
        places.insert(set, builder.push(set.count_ones() - 1, &grades, &faces).unwrap());
    }
    builder.build().unwrap()
}

/// The intervals off the diagonal, with squared radii rounded far above the brute force's error.
fn intervals(complex: &Complex, prime: u64) -> Vec<Interval> {
    let options = Options::new().degrees(0..3).field(Field::new(prime).unwrap());
    let diagram = bipers::diagram(complex, &options, &Context::new()).unwrap();
    let round = |grade: Grade| Grade::new(grade.x, (grade.y * grade.y * 9_973.31).round());
    let rounded = diagram.intervals().iter().map(|one| {
        Interval::new(one.degree(), round(one.birth()), round(one.death()), one.multiplicity())
    });
    let rounded = rounded.map(Result::unwrap).filter(|one| !one.is_diagonal());
    Diagram::from_intervals(rounded.collect()).intervals().to_vec()
}

#[test]
fn it_is_the_nerve_on_scattered_gridded_flat_and_repeated_points() {
    let mut seen = [0; 3];
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (dimension, side) = ([1, 2, 2, 3, 3][seed as usize % 5], [2, 3, 5, 30][rng.usize(..4)]);
        let point = |_| (0..dimension).map(|_| f64::from(rng.u32(..side))).collect();
        let cloud: Vec<Vec<f64>> = (0..1 + seed / 5 % 9).map(point).collect();
        let levels: Vec<u32> =
            (0..rng.usize(1..6)).map(|_| rng.u32(..7).saturating_sub(1)).collect();
        let limit = if seed % 7 == 0 { f64::from(side) * 0.413 } else { f64::INFINITY };
        let recipe = Recipe::new().vertex_degrees(levels.clone()).max_scale(limit).degrees(0..3);
        let (ours, prime) = (core(&cloud, recipe.clone(), &Context::new()).unwrap(), 2 + seed % 2);
        let expected = intervals(&nerve(&cloud, &levels, limit, &ours), prime);
        assert_eq!(intervals(&ours, prime), expected, "{cloud:?} at {levels:?}");
        let reversed = core(&Vec::from_iter(cloud.into_iter().rev()), recipe, &Context::new());
        assert_eq!(intervals(&reversed.unwrap(), prime), expected);
        expected.iter().for_each(|one| seen[one.degree() as usize] += 1);
    }
    assert!(seen.iter().all(|&count| count > 10), "{seen:?}");
}

#[test]
fn levels_are_chosen_from_the_number_of_points() {
    let levels = |count: u32| {
        let cloud: Vec<_> = (0..count).map(|at| vec![f64::from(at * at)]).collect();
        let complex = core(&cloud, Recipe::new(), &Context::new()).unwrap();
        let first = complex.cell(0, 0).map_or(&[][..], |cell| cell.grades());
        first.iter().map(|grade| -grade.x as u32).collect::<Vec<_>>()
    };
    assert_eq!(levels(0), [0; 0]);
    assert_eq!(levels(2), [0]);
    assert_eq!(levels(30), [10, 7, 5, 4, 3, 2, 1, 0]);
    assert_eq!(levels(1500), [100, 71, 50, 35, 25, 18, 13, 9, 6, 4, 3, 2, 1, 0]);
}

#[test]
fn what_it_cannot_build_is_refused() {
    let (context, square) = (Context::new(), vec![vec![0.0, 1.0]; 100]);
    let error = core(&[vec![0.0; 4]], Recipe::new(), &context).unwrap_err();
    assert!(error.message().contains("these have 4: use `--filtration degree-rips`"), "{error}");
    let function = Recipe::new().function(Function::NearestNeighbour(1));
    assert_eq!(core(&square, function, &context).unwrap_err().kind(), ErrorKind::Argument);
    let error = core(&square, Recipe::new(), &context.with_memory_budget(1000)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
