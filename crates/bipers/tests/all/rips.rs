//! Rips complexes and graphs, against flag complexes listed straight from their definitions.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bipers::build::{self, Data, Distances, Function, Graph, Points, Recipe};
use bipers::{
    Coarsening, Complex, ComplexBuilder, Context, ErrorKind, Field, Grade, Interval, Method,
    Observer, Options,
};
use fastrand::Rng;

const INF: f64 = f64::INFINITY;

/// Every simplex up to dimension `top` to which `grades` gives a finite grade.
fn listed(vertices: usize, top: u32, grades: impl Fn(&[usize]) -> Vec<Grade>) -> Complex {
    let mut builder = ComplexBuilder::new();
    let mut below = BTreeMap::from([(Vec::new(), 0)]);
    for degree in 0..=top {
        let mut cells = BTreeMap::new();
        for base in below.keys() {
            for vertex in base.last().map_or(0, |last| last + 1)..vertices {
                let simplex = [base.as_slice(), &[vertex]].concat();
                let grades = grades(&simplex);
                if grades.iter().all(|grade| grade.x == INF || grade.y == INF) {
                    continue;
                }
                let face = |i: usize| below[&[&simplex[..i], &simplex[i + 1..]].concat()];
                let faces = (0..simplex.len()).filter(|_| degree > 0).map(face);
                let boundary: Vec<_> = faces.zip([1, -1].into_iter().cycle()).collect();
                cells.insert(simplex, builder.push(degree, &grades, &boundary).unwrap());
            }
        }
        below = cells;
    }
    builder.build().unwrap()
}

fn pairs(simplex: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    (0..simplex.len()).flat_map(move |i| simplex[..i].iter().map(move |&a| [a, simplex[i]]))
}

fn intervals(complex: &Complex, options: &Options) -> Vec<Interval> {
    bipers::diagram(complex, options, &Context::new()).unwrap().intervals().to_vec()
}

fn built(data: &Data, recipe: &Recipe) -> Complex {
    build::complex(data, recipe, &Context::new()).unwrap()
}

/// Checks the reduced complex in each degree and in all at once, and the whole one with its diagonal.
fn check(data: &Data, recipe: &Recipe, expected: &Complex, highest: u32, seed: u64) {
    let field = Field::new([2, 3][seed as usize % 2]).unwrap();
    for degrees in (0..=highest).map(|degree| degree..=degree).chain([0..=highest]) {
        let options = Options::new().field(field).degrees(degrees.clone());
        let complex = built(data, &recipe.clone().degrees(degrees.clone()));
        let (found, wanted) = (intervals(&complex, &options), intervals(expected, &options));
        assert_eq!(found, wanted, "seed {seed}, degrees {degrees:?}");
        let whole = built(data, &recipe.clone().degrees(degrees).every_simplex(true));
        let binned = |complex: Complex| {
            intervals(&complex.coarsen(&Coarsening::bins(3, 4).unwrap()), &options)
        };
        assert_eq!(binned(complex), binned(whole), "bins, seed {seed}");
    }
    let options = Options::new().field(field).degrees(0..=highest).diagonal(true);
    let whole = built(data, &recipe.clone().degrees(0..=highest).every_simplex(true));
    assert_eq!(intervals(&whole, &options), intervals(expected, &options), "seed {seed}");
}

/// A metric space, or a matrix with no triangle inequality, and a cut-off.
struct Space {
    data: Data,
    matrix: Vec<Vec<f64>>,
    limit: f64,
}

impl Space {
    fn random(rng: &mut Rng, size: usize) -> Self {
        let values = [2, 4, 10, 10_000][rng.usize(..4)];
        let mut matrix = vec![vec![0.0; size]; size];
        let (dimension, absent) = (rng.usize(1..=3), [0.0, 0.1, 0.5][rng.usize(..3)]);
        let coordinates: Vec<f64> =
            (0..size * dimension).map(|_| rng.u32(..values).into()).collect();
        let euclidean = rng.bool();
        for [a, b] in pairs(&Vec::from_iter(0..size)) {
            let difference = |i| coordinates[a * dimension + i] - coordinates[b * dimension + i];
            matrix[a][b] = match euclidean {
                true => (0..dimension).map(|i| difference(i).powi(2)).sum::<f64>().sqrt(),
                false if rng.f64() < absent => INF,
                false => rng.u32(..values).into(),
            };
            matrix[b][a] = matrix[a][b];
        }
        let data = match euclidean {
            true => Points::new(dimension, coordinates).unwrap().into(),
            false => Distances::from_square(size, &matrix.concat()).unwrap().into(),
        };
        let limit = if rng.bool() { INF } else { rng.u32(..values).into() };
        Self { data, matrix, limit }
    }

    /// The diameter, or `inf` past the cut-off.
    fn diameter(&self, simplex: &[usize]) -> f64 {
        self.cut(pairs(simplex).map(|[a, b]| self.matrix[a][b]).fold(0.0, f64::max))
    }

    fn cut(&self, scale: f64) -> f64 {
        if scale <= self.limit { scale } else { INF }
    }

    fn function_rips(&self, values: &[f64], top: u32) -> Complex {
        listed(values.len(), top, |simplex| {
            let x = simplex.iter().map(|&vertex| values[vertex]).fold(-INF, f64::max);
            vec![Grade::new(x, self.diameter(simplex))]
        })
    }

    fn degree_rips(&self, degrees: &[u32], top: u32) -> Complex {
        let mut sorted = self.matrix.clone();
        sorted.iter_mut().for_each(|row| row.sort_by(f64::total_cmp));
        listed(sorted.len(), top, |simplex| {
            let grade = |&k: &u32| {
                let radius = |&v: &usize| sorted[v].get(k as usize).copied().unwrap_or(INF);
                let radius = simplex.iter().map(radius).fold(self.diameter(simplex), f64::max);
                Grade::new(-f64::from(k), self.cut(radius))
            };
            degrees.iter().map(grade).collect()
        })
    }
}

fn value(rng: &mut Rng, values: u32) -> f64 {
    match rng.u32(..40) {
        0 => INF,
        1 => -INF,
        _ => f64::from(rng.u32(..values)) - 1.0,
    }
}

/// The number of points, and the highest degree.
fn size(rng: &mut Rng, seed: u64) -> (usize, u32) {
    match seed % 25 {
        0 | 1 => (rng.usize(20..=30), 1),
        2 | 3 => (rng.usize(8..=11), 3),
        _ => (rng.usize(0..=12), 2),
    }
}

#[test]
fn function_rips_has_the_diagram_of_its_definition() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let (size, highest) = size(rng, seed);
        let (space, levels) = (Space::random(rng, size), [1, 3, 1000][rng.usize(..3)]);
        let values: Vec<f64> = (0..size).map(|_| value(rng, levels)).collect();
        let expected = space.function_rips(&values, highest + 1);
        let recipe = Recipe::new().function(Function::Values(values)).max_scale(space.limit);
        check(&space.data, &recipe, &expected, highest, seed);
    }
}

#[test]
fn degree_rips_has_the_diagram_of_its_definition() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (size, highest) = size(rng, seed);
        let space = Space::random(rng, size);
        let mut recipe = Recipe::new().max_scale(space.limit);
        let mut degrees = Vec::from_iter(0..=size as u32);
        if seed % 3 == 0 {
            degrees = (0..3).map(|_| rng.u32(..=size as u32)).collect();
            recipe = recipe.vertex_degrees(degrees.clone());
        }
        check(&space.data, &recipe, &space.degree_rips(&degrees, highest + 1), highest, seed);
    }
}

#[test]
fn degree_rips_agrees_with_ranks_on_the_grid() {
    for seed in 0..40 {
        let space = Space::random(&mut Rng::with_seed(seed), 7);
        let options = Options::new().degrees(0..=1);
        let expected = space.degree_rips(&[0, 1, 2, 3, 4, 5, 6], 2);
        let found = built(&space.data, &Recipe::new().max_scale(space.limit));
        let by_definition = options.clone().method(Method::Definition);
        assert_eq!(intervals(&found, &options), intervals(&expected, &by_definition), "{seed}");
    }
}

#[test]
fn graphs_have_the_diagram_of_their_definition() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (size, levels) = (rng.usize(2..=9), [2, 5, 1000][rng.usize(..3)]);
        let ends = (0..rng.usize(..size * size)).map(|_| [rng.usize(..size), rng.usize(..size)]);
        let ends: Vec<_> = ends.filter(|[a, b]| a != b).collect();
        let (width, cliques) = (rng.usize(1..=2), seed % 5 != 0);
        let mut grade = || Grade::new(value(rng, levels), value(rng, levels));
        let vertices: Vec<_> = (0..size).map(|_| grade()).collect();
        let edges: Vec<_> = ends.iter().map(|_| grade()).collect();
        let flat = |grades: &[Grade], width: usize| {
            grades.iter().flat_map(|grade| [grade.x, grade.y].into_iter().skip(2 - width)).collect()
        };
        let graph = (Graph::new(size, ends.clone()).unwrap())
            .with_vertex_values(2, flat(&vertices, 2))
            .and_then(|graph| graph.with_edge_values(width, flat(&edges, width)));
        let expected = listed(size, if cliques { 3 } else { 1 }, |simplex| {
            let mut grades =
                Vec::from_iter(simplex.iter().map(|&v| vertices[v]).reduce(Grade::join));
            for [a, b] in pairs(simplex) {
                let own = ends.iter().zip(&edges).filter(|(e, _)| **e == [a, b] || **e == [b, a]);
                let own = own.map(|(_, at)| Grade::new(if width == 2 { at.x } else { -INF }, at.y));
                grades = own.flat_map(|at| grades.iter().map(move |old| old.join(at))).collect();
                grades.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
                grades.dedup();
            }
            grades
        });
        check(&graph.unwrap().into(), &Recipe::new().cliques(cliques), &expected, 2, seed);
    }
}

/// Points of the unit square, with a random value each.
fn cloud(size: usize, seed: u64) -> (Data, Recipe) {
    let mut rng = Rng::with_seed(seed);
    let mut draw = |count| (0..count).map(|_| rng.f64()).collect();
    let points = Points::new(2, draw(2 * size)).unwrap();
    (points.into(), Recipe::new().function(Function::Values(draw(size))))
}

#[test]
fn large_sparse_complexes_keep_their_diagram() {
    for (size, scale, highest) in [(150, 0.2, 2), (70, INF, 1), (3000, 0.02, 2)] {
        let (data, function) = cloud(size, 1);
        for recipe in [function, Recipe::new().vertex_degrees([0, 1, 2, 3, 4, 5, 8, 20, 21, 40])] {
            let recipe = recipe.max_scale(scale).degrees(0..=highest);
            let (reduced, whole) =
                (built(&data, &recipe), built(&data, &recipe.every_simplex(true)));
            let options = Options::new().field(Field::new(3).unwrap());
            assert_eq!(intervals(&reduced, &options), intervals(&whole, &options), "{size} points");
        }
    }
}

#[test]
fn points_and_their_matrix_give_one_diagram() {
    let mut rng = Rng::with_seed(6);
    let coordinates: Vec<f64> = (0..2400).map(|_| rng.u32(..60).into()).collect();
    let at = |point: usize, axis: usize| coordinates[2 * point + axis];
    let distance = |a, b| ((at(a, 0) - at(b, 0)).powi(2) + (at(a, 1) - at(b, 1)).powi(2)).sqrt();
    let upper = (0..1200).flat_map(|a| (a + 1..1200).map(move |b| distance(a, b))).collect();
    let matrix: Data = Distances::from_upper(1200, upper).unwrap().into();
    let points: Data = Points::new(2, coordinates).unwrap().into();
    let values = Function::Values((0..1200).map(|_| value(&mut rng, 50)).collect());
    for recipe in [Recipe::new().function(values), Recipe::new()] {
        for degree in 0..=1 {
            let recipe = recipe.clone().max_scale(5.0).degrees([degree]);
            let diagram = |data| intervals(&built(data, &recipe), &Options::new());
            assert_eq!(diagram(&points), diagram(&matrix));
        }
    }
}

#[test]
fn most_edges_of_a_geometric_graph_are_removed() {
    let mut rng = Rng::with_seed(7);
    let points: Vec<[f64; 3]> = (0..50).map(|_| [(); 3].map(|()| rng.f64())).collect();
    let ends = Vec::from_iter(pairs(&Vec::from_iter(0..50)));
    let grades = ends.iter().flat_map(|ends| {
        let [a, b] = ends.map(|end| points[end]);
        [a[2].max(b[2]), (a[0] - b[0]).hypot(a[1] - b[1])]
    });
    let grades = grades.collect();
    let graph = Graph::new(50, ends).unwrap().with_edge_values(2, grades).unwrap().into();
    let recipe = Recipe::new().cliques(true);
    let (thinned, whole) = (built(&graph, &recipe), built(&graph, &recipe.every_simplex(true)));
    assert!(2 * thinned.cells(1).len() < whole.cells(1).len());
    assert_eq!(intervals(&thinned, &Options::new()), intervals(&whole, &Options::new()));
}

#[test]
fn cells_are_simplices_of_the_points_and_origins_lead_to_them() {
    let rng = &mut Rng::with_seed(5);
    for _ in 0..40 {
        let space = Space::random(rng, 25);
        let values: Vec<f64> = (0..25).map(|_| rng.f64()).collect();
        let recipe = Recipe::new().function(Function::Values(values.clone()));
        let complex = built(&space.data, &recipe.max_scale(space.limit));
        let points =
            |cell: bipers::Cell| Vec::from_iter(cell.vertices().iter().map(|&v| v as usize));
        for cell in (0..=2).flat_map(|degree| complex.cells(degree)) {
            let simplex = points(cell);
            let x = simplex.iter().map(|&vertex| values[vertex]).fold(0.0, f64::max);
            assert_eq!(simplex.len(), cell.degree() as usize + 1);
            assert_eq!(cell.grades(), [Grade::new(x, space.diameter(&simplex))]);
        }
        for origins in complex.origins(&intervals(&complex, &Options::new())).unwrap() {
            for (axis, origin) in origins.into_iter().enumerate() {
                assert!(origin.is_none_or(|origin| origin.cell().degree() as usize <= axis % 2));
            }
        }
    }
}

#[test]
fn the_complex_does_not_depend_on_the_threads() {
    let (data, function) = cloud(120, 2);
    for recipe in [function, Recipe::new()] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let complex = pool.install(|| built(&data, &recipe));
            let cells = (0..=2).flat_map(|degree| complex.cells(degree));
            Vec::from_iter(
                cells.map(|cell| (cell.grades().to_vec(), Vec::from_iter(cell.boundary()))),
            )
        });
        assert!(one == three);
    }
}

#[test]
fn a_job_that_cannot_fit_is_refused_with_advice() {
    let (data, function) = cloud(100_000, 3);
    for recipe in [function, Recipe::new()] {
        let error = build::complex(&data, &recipe, &Context::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.message().contains("`--max-scale`"), "{error}");
    }
}

#[test]
fn an_observer_can_stop_the_work_at_any_poll() {
    struct Patience(AtomicUsize, usize);
    impl Observer for Patience {
        fn cancelled(&self) -> bool {
            self.0.fetch_add(1, Ordering::Relaxed) >= self.1
        }
    }
    let (data, function) = cloud(60, 4);
    for recipe in [function.clone().degrees([0]), function, Recipe::new()] {
        for polls in 0..8 {
            let context = Context::new().with_observer(Arc::new(Patience(0.into(), polls)));
            let error = build::complex(&data, &recipe, &context).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Cancelled);
        }
    }
}
