//! Summaries of shapes whose answer is known, and their cycles against dense linear algebra.

use std::collections::BTreeSet;
use std::f64::consts::TAU;
use std::sync::Arc;

use bipers::build::{Data, Distances, Filtration, Function, Graph, Image, Points, Recipe};
use bipers::summary::{Feature, Verdict};
use bipers::{Context, Field, Grade, Loaded, Summary, Window};
use fastrand::Rng;

use crate::dense::{Span, boundaries, cycles, vector};
use crate::random::{self, Shape};

type Cloud = Vec<Vec<f64>>;

fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos()
}

/// Points near a share of a circle whose centre is on the first axis.
fn arc(rng: &mut Rng, count: usize, centre: f64, radius: f64, share: f64) -> Cloud {
    let point = |_| {
        let (angle, radius) = (share * TAU * rng.f64(), radius * (1.0 + 0.05 * normal(rng)));
        vec![centre + radius * angle.cos(), radius * angle.sin()]
    };
    (0..count).map(point).collect()
}

fn scatter(rng: &mut Rng, count: usize, low: [f64; 2], high: [f64; 2]) -> Cloud {
    let point = |_| (0..2).map(|axis| low[axis] + (high[axis] - low[axis]) * rng.f64()).collect();
    (0..count).map(point).collect()
}

/// Rings of 250 points each, of very different sizes, and then 100 outliers.
fn rings(seed: u64) -> Cloud {
    let rng = &mut Rng::with_seed(seed);
    let rings =
        [(0.0, 1.0), (3.0, 0.7), (5.0, 0.15)].map(|(at, size)| arc(rng, 250, at, size, 1.0));
    [rings.concat(), scatter(rng, 100, [-1.3, -1.3], [5.5, 1.3])].concat()
}

fn loaded(cloud: &Cloud) -> Loaded {
    Data::from(Points::new(cloud.first().map_or(2, Vec::len), cloud.concat()).unwrap()).into()
}

fn summary(input: &Loaded) -> Summary {
    Summary::new(input, None, &Context::new()).unwrap()
}

fn counts(summary: &Summary) -> Vec<usize> {
    summary.findings().iter().map(|finding| finding.count()).collect()
}

/// The run of 250 rows that holds most of a feature's points, which must be four fifths of them.
fn home(feature: &Feature) -> u64 {
    let within = |run: &u64| feature.points().iter().filter(|&row| row / 250 == *run).count();
    let home = (0..4).max_by_key(within).unwrap();
    assert!(within(&home) * 5 >= feature.points().len() * 4 && within(&home) > 10, "{feature:?}");
    home
}

#[test]
fn each_ring_is_one_cluster_and_one_loop() {
    for seed in 0..3 {
        let summary = summary(&loaded(&rings(seed)));
        assert_eq!(counts(&summary), [3, 3], "{summary}");
        for finding in summary.findings() {
            assert_eq!(BTreeSet::from_iter(finding.features().iter().map(home)), [0, 1, 2].into());
        }
    }
}

#[test]
fn noise_and_open_arcs_are_one_lump_with_no_loop() {
    for seed in 0..4 {
        let rng = &mut Rng::with_seed(seed);
        let gaussian = (0..400).map(|_| vec![normal(rng), normal(rng)]).collect();
        let even = scatter(rng, 40 << seed, [0.0; 2], [1.0; 2]);
        for cloud in [gaussian, even, arc(rng, 400, 0.0, 1.0, 0.75)] {
            assert_eq!(counts(&summary(&loaded(&cloud))), [1, 0], "{seed}");
        }
    }
}

#[test]
fn a_large_gaussian_has_no_loop() {
    let rng = &mut Rng::with_seed(7);
    let gaussian = (0..6000).map(|_| vec![normal(rng), normal(rng)]).collect();
    assert_eq!(counts(&summary(&loaded(&gaussian))), [1, 0]);
}

#[test]
fn the_chance_gaps_of_a_clean_circle_part_no_clusters() {
    for seed in 0..4 {
        let rng = &mut Rng::with_seed(seed);
        let angles = (0..2000).map(|_| TAU * rng.f64());
        let circle = angles.map(|angle| vec![angle.cos(), angle.sin()]).collect();
        assert_eq!(counts(&summary(&loaded(&circle))), [1, 1], "{seed}");
    }
}

#[test]
fn a_sphere_has_a_closed_void() {
    let rng = &mut Rng::with_seed(0);
    let point = |_| {
        let (height, angle) = (2.0 * rng.f64() - 1.0, TAU * rng.f64());
        let (reach, radius) = ((1.0 - height * height).sqrt(), 1.0 + 0.03 * normal(rng));
        [reach * angle.cos(), reach * angle.sin(), height].map(|it| it * radius).to_vec()
    };
    let summary = summary(&loaded(&(0..300).map(point).collect()));
    assert_eq!(counts(&summary), [1, 0, 1]);
    let void = summary.features().last().unwrap();
    assert_eq!(void.cells().len(), 2 * void.points().len() - 4, "Euler's formula");
    assert!(void.centre().unwrap().iter().all(|it| it.abs() < 0.3));
}

#[test]
fn moving_turning_scaling_and_reordering_change_nothing() {
    let cloud = rings(7);
    let mut order = Vec::from_iter(0..cloud.len());
    Rng::with_seed(0).shuffle(&mut order);
    for (scale, sample) in [(1e-9, None), (3e7, Some(600))] {
        let moved = order.iter().map(|&row| {
            let [x, y] = cloud[row][..] else { unreachable!() };
            vec![scale * (0.6 * x - 0.8 * y + 40.0), scale * (0.8 * x + 0.6 * y - 7.0)]
        });
        let [old, new] = [&cloud, &moved.collect()].map(|cloud| {
            let recipe = sample.into_iter().fold(Recipe::new(), Recipe::sample);
            summary(&loaded(cloud).with_recipe(recipe).unwrap())
        });
        assert_eq!((counts(&old), counts(&new)), (vec![3, 3], vec![3, 3]));
        assert_eq!(new.sample().map(<[u64]>::len), sample);
        for (old, new) in old.features().zip(new.features()) {
            assert!((old.prominence() - new.prominence()).abs() < 1e-9);
            let rows = new.points().iter().map(|&row| order[row as usize] as u64);
            assert_eq!(BTreeSet::from_iter(rows), old.points().iter().copied().collect());
        }
    }
}

#[test]
fn every_form_of_the_rings_has_their_loops() {
    let cloud: Cloud = rings(1)[..500].into();
    let apart = |a: &[f64], b: &[f64]| (a[0] - b[0]).hypot(a[1] - b[1]);
    let matrix = cloud.iter().flat_map(|a| cloud.iter().map(|b| apart(a, b)));
    let distances = Distances::from_square(500, &Vec::from_iter(matrix)).unwrap();
    let high = cloud.iter().map(|at| vec![at[0], at[1], at[0], at[1], 0.0]).collect();
    let density = Recipe::new().function(Function::NearestNeighbour(10));
    for (input, chosen) in [
        (Data::from(distances).into(), "degree-rips"),
        (loaded(&high), "degree-rips"),
        (loaded(&cloud).with_recipe(density).unwrap(), "delaunay"),
        (loaded(&cloud).with_field(Field::new(3).unwrap()), "core"),
    ] {
        let summary = summary(&input);
        assert_eq!(summary.choices()[0].value(), Some(chosen));
        assert_eq!(
            BTreeSet::from_iter(summary.findings()[1].features().iter().map(home)),
            [0, 1].into()
        );
    }
    let whole = summary(&loaded(&cloud));
    let saved = summary(&whole.diagram().clone().into());
    assert_eq!(counts(&saved), [2, 2]);
    assert!(saved.features().all(|feature| feature.points().is_empty()));
}

#[test]
fn an_image_has_its_ring_and_its_spot_in_pixels() {
    let rng = &mut Rng::with_seed(0);
    let from =
        |pixel: u64, column: f64| ((pixel / 60) as f64 - 20.0).hypot((pixel % 60) as f64 - column);
    let is_ring = |pixel| (from(pixel, 20.0) - 12.0).abs() < 2.5;
    let values = (0..2400).flat_map(|pixel| {
        let value = if is_ring(pixel) || from(pixel, 50.0) < 5.0 { 0.0 } else { 1.0 };
        [value + 0.05 * normal(rng), value + 0.05 * normal(rng)]
    });
    let summary =
        summary(&Data::from(Image::new(&[40, 60], &Vec::from_iter(values)).unwrap()).into());
    assert_eq!(counts(&summary), [2, 1]);
    let mut columns: Vec<f64> = summary.features().map(|it| it.centre().unwrap()[1]).collect();
    columns[..2].sort_by(f64::total_cmp);
    assert!(columns.iter().zip([20.0, 50.0, 20.0]).all(|(a, b)| (a - b).abs() < 4.0), "{summary}");
    assert!(summary.features().last().unwrap().points().iter().all(|&pixel| is_ring(pixel)));
}

#[test]
fn a_loop_that_never_dies_is_found_by_its_names() {
    let graph = Graph::new(5, [[0, 1], [1, 2], [2, 3], [3, 0], [3, 4]]).unwrap();
    let graph = graph.with_edge_values(1, vec![1.0, 2.0, 3.0, 4.0, 1.0]).unwrap();
    let summary = summary(&Data::from(graph.with_names(vec![10, 13, 12, 11, 14]).unwrap()).into());
    assert_eq!(summary.findings()[1].features()[0].points(), [10, 11, 12, 13]);
}

#[test]
fn few_equal_or_gridded_points_get_a_true_answer() {
    let grid: Cloud = (0..400).map(|at| vec![f64::from(at % 20), f64::from(at / 20)]).collect();
    let turned = grid.iter().map(|at| vec![0.6 * at[0] - 0.8 * at[1], 0.8 * at[0] + 0.6 * at[1]]);
    let (line, twice) = ((0..50).map(|at| vec![f64::from(at)]).collect(), grid[..2].into());
    let repeated = std::iter::repeat_n(grid.clone(), 20).flatten().collect();
    for cloud in
        [vec![vec![1.0, 2.0]], vec![vec![1.0, 2.0]; 99], turned.collect(), line, twice, repeated]
    {
        let summary = summary(&loaded(&cloud));
        assert_eq!(counts(&summary), [1, 0], "{summary}");
        assert_eq!(summary.findings()[1].verdict(), Verdict::None);
    }
    let places = (0..300).map(|at| vec![f64::from(at % 3), 0.0]).collect();
    assert_eq!(counts(&summary(&loaded(&places))), [3, 0]);

    let error = Summary::new(&loaded(&Vec::new()), None, &Context::new()).unwrap_err();
    assert_eq!(error.message(), "there are no points to summarise");
    let away = Window::new(Grade::new(-9.0, -2.0), Grade::new(0.0, -1.0)).ok();
    assert_eq!(counts(&Summary::new(&loaded(&grid), away, &Context::new()).unwrap()), [0, 0]);
}

/// Each point of a cover counts for all that are nearest to it, so that the diagram is that of degree-Rips
/// with each point moved to the nearest of the cover.
#[test]
fn a_cover_has_the_densities_of_all_the_points() {
    for seed in 0..20 {
        let cloud = scatter(&mut Rng::with_seed(seed), 60, [0.0; 2], [1.0; 2]);
        let levels = || {
            Recipe::new().filtration(Filtration::DegreeRips).vertex_degrees([0, 2, 3, 7, 20, 41])
        };
        let covered = summary(&loaded(&cloud).with_recipe(levels().cover(17)).unwrap());
        let apart = |a: &[f64], b: &[f64]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let nearest = |at: &Vec<f64>| {
            let cover = covered.sample().unwrap().iter().map(|&row| &cloud[row as usize]);
            cover.min_by(|a, b| apart(a, at).total_cmp(&apart(b, at))).unwrap().clone()
        };
        let moved =
            loaded(&cloud.iter().map(nearest).collect()).with_recipe(levels().every_simplex(true));
        let expected = moved.unwrap().diagram(&Context::new()).unwrap();
        assert_eq!(covered.diagram().intervals(), expected.intervals(), "{seed}");
        assert_eq!(
            covered.input().diagram(&Context::new()).unwrap().intervals(),
            expected.intervals()
        );
    }
}

#[test]
fn a_point_of_degree_rips_enters_when_it_has_enough_neighbours() {
    let cloud = scatter(&mut Rng::with_seed(0), 90, [0.0; 2], [1.0; 2]);
    let summary = summary(
        &loaded(&cloud).with_recipe(Recipe::new().filtration(Filtration::DegreeRips)).unwrap(),
    );
    for (k, radius) in [(0, 0.0), (4, 0.12), (23, 0.3), (23, 1.3)] {
        let is_near = |a: &[f64], b: &[f64]| (a[0] - b[0]).hypot(a[1] - b[1]) <= radius;
        let expected = cloud.iter().filter(|a| cloud.iter().filter(|b| is_near(a, b)).count() > k);
        let is_in =
            |grades: &[Grade]| grades.iter().any(|it| it.is_below(Grade::new(-(k as f64), radius)));
        assert_eq!(summary.entries().filter(|it| is_in(it.1)).count(), expected.count());
    }
}

#[test]
fn a_smooth_knot_is_not_triangulated() {
    let point = |step: u32| {
        let t = f64::from(step) * TAU / 900.0;
        vec![t.sin() + 2.0 * (2.0 * t).sin(), t.cos() - 2.0 * (2.0 * t).cos(), -(3.0 * t).sin()]
    };
    let summary = summary(&loaded(&(0..900).map(point).collect()).with_degrees([1]));
    assert_eq!((summary.choices()[0].value(), counts(&summary)), (Some("degree-rips"), vec![1]));
}

#[test]
fn a_sample_keeps_its_rows_and_their_values() {
    let values = Function::Values((0..850).map(f64::from).collect());
    for filtration in [Filtration::Rips, Filtration::Delaunay] {
        let recipe = Recipe::new().filtration(filtration).function(values.clone()).sample(50);
        let summary = summary(&loaded(&rings(0)).with_recipe(recipe).unwrap());
        assert_eq!(summary.entries().len(), 50);
        assert!(summary.entries().all(|(row, grades)| grades == [Grade::new(row as f64, 0.0)]));
        assert!(summary.to_string().contains("a sample of 50 of the 850 points"));
    }
}

/// On random complexes, each cycle is one that bounds nothing at some grade of its region.
#[test]
fn cycles_are_not_boundaries() {
    let mut seen = [0; 4];
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let shape = Shape { values: 8, ..Shape::small(rng) };
        let complex = Arc::new(random::complex(rng, shape));
        let summary = summary(&complex.clone().into());
        for finding in summary.findings() {
            let features = || finding.features().iter().chain(finding.candidates());
            assert!(features().all(|it| !it.points().is_empty()), "{seed}");
            for feature in features().filter(|it| it.degree() > 0) {
                let degree = feature.degree();
                let term = |vertices: &Vec<u64>| {
                    let vertices = BTreeSet::from_iter(vertices);
                    let mut cells = complex.cells(degree);
                    (
                        cells
                            .position(|it| it.vertices().iter().eq(vertices.iter().copied()))
                            .unwrap(),
                        1,
                    )
                };
                let chain = vector(complex.cells(degree).len(), feature.cells().iter().map(term));
                let region = &finding.regions().as_slice()[feature.region()];
                let grid = (0..1600).map(|at| Grade::new(f64::from(at % 40), f64::from(at / 40)));
                let is_alive = grid.filter(|&at| region.contains(at)).any(|at| {
                    Span::of(Field::GF2, cycles(&complex, degree, Field::GF2, at)).contains(&chain)
                        && !Span::of(Field::GF2, boundaries(&complex, degree, at)).contains(&chain)
                });
                assert!(is_alive, "{seed}: {feature:?}");
                seen[degree.min(3) as usize] += 1;
            }
        }
    }
    assert!(seen[1] > 50 && seen[2] > 20, "{seen:?}");
}
