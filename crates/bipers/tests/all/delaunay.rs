//! Function-Delaunay against function-Čech, whose radii are found by brute force in integers.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use bipers::build::{self, Filtration, Function, Points, Recipe};
use bipers::{
    Complex, ComplexBuilder, Context, ErrorKind, Field, Grade, Interval, Observer, Options,
};
use fastrand::Rng;
use num_bigint::BigInt;

type Cloud = Vec<Vec<f64>>;

fn try_build(
    cloud: &Cloud,
    values: &[f64],
    recipe: Recipe,
    context: &Context,
) -> bipers::Result<Complex> {
    let points = Points::new(cloud.first().map_or(2, Vec::len), cloud.concat())?;
    let recipe = recipe.filtration(Filtration::Delaunay).function(Function::Values(values.into()));
    build::complex(&points.into(), &recipe, context)
}

fn delaunay(cloud: &Cloud, values: &[f64], recipe: Recipe) -> Complex {
    try_build(cloud, values, recipe, &Context::new()).unwrap()
}

fn intervals(complex: &Complex, degrees: &[u32], prime: u64) -> Vec<Interval> {
    let options = Options::new().degrees(degrees.to_vec()).field(Field::new(prime).unwrap());
    bipers::diagram(complex, &options, &Context::new()).unwrap().intervals().to_vec()
}

/// A float as an integer times a power of two.
fn split(value: f64) -> (BigInt, i64) {
    let (fraction, biased) = (value.to_bits() & ((1 << 52) - 1), value.abs().to_bits() >> 52);
    let integer = BigInt::from(fraction + (u64::from(biased > 0) << 52));
    (if value < 0.0 { -integer } else { integer }, biased.max(1) as i64 - 1075)
}

fn determinant(rows: &[Vec<BigInt>]) -> BigInt {
    let Some((first, rest)) = rows.split_first() else { return 1.into() };
    let term = |at: usize| {
        let minor: Vec<_> = rest.iter().map(|row| [&row[..at], &row[at + 1..]].concat()).collect();
        &first[at] * determinant(&minor) * if at.is_multiple_of(2) { 1 } else { -1 }
    };
    (0..rows.len()).map(term).sum()
}

/// The smallest sphere through each few points: its rounded radius and the points that it holds.
struct Spheres(Vec<(u32, f64, u32)>);

impl Spheres {
    fn new(cloud: &Cloud) -> Self {
        let nonzero = cloud.iter().flatten().filter(|&&value| value != 0.0);
        let unit = nonzero.map(|&value| split(value).1).min().unwrap_or(0);
        let integer = |&value: &f64| split(value).0 << (split(value).1 - unit).max(0);
        let cloud: Vec<Vec<_>> = cloud.iter().map(|at| at.iter().map(integer).collect()).collect();
        let dot = |a: &[BigInt], b: &[BigInt]| a.iter().zip(b).map(|(a, b)| a * b).sum::<BigInt>();
        let sphere = |set: u32| {
            let origin = &cloud[set.trailing_zeros() as usize];
            let from_origin =
                |point: &Vec<_>| point.iter().zip(origin).map(|(a, b)| a - b).collect();
            let all: Vec<Vec<BigInt>> = cloud.iter().map(from_origin).collect();
            let ends: Vec<_> = members(set).skip(1).map(|point| &all[point]).collect();
            // By Cramer's rule, the centre is `centre / scale`.
            let system = |replaced| -> Vec<Vec<_>> {
                let entry =
                    |a, at: usize| if at == replaced { dot(a, a) } else { 2 * dot(a, ends[at]) };
                ends.iter().map(|a| (0..ends.len()).map(|at| entry(a, at)).collect()).collect()
            };
            let scale = Some(determinant(&system(usize::MAX))).filter(|it| *it != BigInt::ZERO)?;
            let weights: Vec<_> = (0..ends.len()).map(|at| determinant(&system(at))).collect();
            let centre: Vec<BigInt> = (0..origin.len())
                .map(|axis| ends.iter().zip(&weights).map(|(end, it)| &end[axis] * it).sum())
                .collect();
            let holds =
                |&at: &usize| dot(&all[at], &all[at]) * &scale <= 2 * dot(&all[at], &centre);
            let held = (0..all.len()).filter(holds).map(|point| 1 << point).sum();
            Some((set, nearest_root(&dot(&centre, &centre), &(&scale * &scale), unit), held))
        };
        let few = (1..1u32 << cloud.len()).filter(|set| set.count_ones() <= 4);
        Self(few.filter_map(sphere).collect())
    }

    fn radius(&self, set: u32) -> f64 {
        let enclosing = self.0.iter().filter(|&&(on, _, held)| on & !set == 0 && set & !held == 0);
        enclosing.map(|sphere| sphere.1).fold(f64::INFINITY, f64::min)
    }
}

/// The float nearest to `sqrt(above / below) * 2^unit`, and the even one of two, by bisection.
fn nearest_root(above: &BigInt, below: &BigInt, unit: i64) -> f64 {
    let (mut low, mut high) = (0, f64::INFINITY.to_bits());
    while low < high {
        let bits = low + (high - low) / 2;
        let (integer, power) = split(f64::from_bits(bits));
        let (midpoint, shift): (BigInt, _) = (2 * integer + 1, 2 * (power - 1 - unit));
        let square = (&midpoint * &midpoint * below) << shift.max(0);
        match (above << (-shift).max(0)).cmp(&square) {
            order if order.is_lt() || (order.is_eq() && bits % 2 == 0) => high = bits,
            _ => low = bits + 1,
        }
    }
    f64::from_bits(low)
}

fn members(set: u32) -> impl Iterator<Item = usize> {
    (0..32).filter(move |point| set >> point & 1 == 1)
}

fn cech(spheres: &Spheres, values: &[f64], limit: f64) -> Complex {
    let (mut builder, mut places) = (ComplexBuilder::new(), BTreeMap::new());
    for size in 1..=5 {
        for set in (1..1u32 << values.len()).filter(|set| set.count_ones() == size) {
            let x = members(set).map(|point| values[point]).fold(f64::NEG_INFINITY, f64::max);
            let grade = Grade::new(x, spheres.radius(set));
            if grade.y <= limit && x < f64::INFINITY {
                let faces = members(set).filter_map(|point| places.get(&(set ^ 1 << point)));
                let faces: Vec<_> = faces.copied().zip([1, -1].into_iter().cycle()).collect();
                places.insert(set, builder.push(size - 1, &[grade], &faces).unwrap());
            }
        }
    }
    builder.build().unwrap()
}

/// Compares with Čech on seeded clouds of each dimension, whose points come from `draw`.
fn equals_cech(cases: u64, draw: impl Fn(&mut Rng, usize, u64) -> Vec<f64>) {
    let mut seen = [0; 3];
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let (dimension, count) = ([1, 2, 2, 3, 3, 3][seed as usize % 6], rng.usize(1..=9));
        let cloud: Cloud = (0..count).map(|_| draw(rng, dimension, seed / 6)).collect();
        let levels = [1, 3, 1000][rng.usize(..3)];
        let mut value = || match rng.u32(..40) {
            0 => f64::INFINITY,
            1 => f64::NEG_INFINITY,
            _ => rng.u32(..levels).into(),
        };
        let values: Vec<f64> = (0..count).map(|_| value()).collect();
        let spheres = Spheres::new(&cloud);
        let case = format!("seed {seed}: {cloud:?} with {values:?}");

        let all = [0, 1, 2, 3];
        let complex = delaunay(&cloud, &values, Recipe::new().degrees(all));
        for cell in (0..=4).flat_map(|degree| complex.cells(degree)) {
            let set = cell.vertices().iter().map(|vertex| 1 << vertex).sum();
            assert!(cell.grades().iter().all(|grade| grade.y == spheres.radius(set)), "{case}");
        }
        let expected = cech(&spheres, &values, f64::INFINITY);
        for prime in [2, 3] {
            let found = intervals(&complex, &all, prime);
            assert_eq!(found, intervals(&expected, &all, prime), "{case}");
            found.iter().for_each(|interval| seen[interval.degree() as usize] += 1);
        }

        let (degree, limit) = (rng.u32(..3), spheres.radius(rng.u32(1..1 << count)));
        let part = delaunay(&cloud, &values, Recipe::new().degrees([degree]).max_scale(limit));
        let expected = cech(&spheres, &values, limit);
        assert_eq!(intervals(&part, &[], 3), intervals(&expected, &[degree], 3), "{case}");
    }
    assert!(seen[0] > 0 && seen[1] > 0, "the clouds have too little homology: {seen:?}");
}

fn uniform(rng: &mut Rng, dimension: usize) -> Vec<f64> {
    (0..dimension).map(|_| 2.0 * rng.f64() - 1.0).collect()
}

#[test]
fn generic_points_equal_cech() {
    equals_cech(120, |rng, dimension, _| uniform(rng, dimension));
}

#[test]
fn grids_with_repeats_equal_cech() {
    equals_cech(360, |rng, dimension, kind| {
        let (side, step) = (2 + kind as i32 % 3, [1.0, 0.1][kind as usize / 3 % 2]);
        (0..dimension).map(|_| f64::from(rng.i32(1..=side)) * step).collect()
    });
}

#[test]
fn cospherical_points_equal_cech() {
    equals_cech(180, |rng, dimension, kind| {
        if kind % 3 == 0 {
            // Cospherical but for rounding.
            let (u, v) =
                (f64::from(rng.u32(..12)) * TAU / 12.0, f64::from(rng.u32(..6)) * TAU / 6.0);
            let tilt = if dimension == 3 { v.cos() } else { 1.0 };
            return [u.cos() * tilt, u.sin() * tilt, v.sin()][..dimension].to_vec();
        }
        loop {
            let point: Vec<f64> = (0..dimension).map(|_| rng.i32(-5..=5).into()).collect();
            let square: f64 = point.iter().map(|value| value * value).sum();
            if square == 25.0 || square == 0.0 {
                return point
                    .iter()
                    .map(|value| value * [1.0, 1_000_003.0][kind as usize % 2])
                    .collect();
            }
        }
    });
}

/// Mostly on a tilted line or plane, and now and then off it.
fn flat(rng: &mut Rng, dimension: usize, kind: u64) -> Vec<f64> {
    let shape = &mut Rng::with_seed(kind);
    let mut point = vec![0.0; dimension];
    for direction in 0..3 {
        let along = direction <= kind % 2 || rng.u32(..12) == 0;
        let steps = if along { rng.i32(-2..=2) } else { 0 };
        point.iter_mut().for_each(|value| *value += f64::from(steps * shape.i32(-2..=2)));
    }
    point
}

#[test]
fn collinear_and_coplanar_points_equal_cech() {
    equals_cech(360, flat);
}

#[test]
fn huge_and_tiny_coordinates_equal_cech() {
    equals_cech(60, |rng, dimension, kind| {
        let scale = [1e-300, 1e-160, 1e160, 1e305, 1e308][kind as usize % 5];
        uniform(rng, dimension).iter().map(|value| value * scale).collect()
    });
}

#[test]
fn coordinates_of_mixed_sizes_equal_cech() {
    equals_cech(90, |rng, dimension, kind| {
        if kind % 2 == 0 {
            let scale = [1e-45, 1.0, 1e60][rng.usize(..3)];
            return uniform(rng, dimension).iter().map(|value| value * scale).collect();
        }
        let scale = [0.5f64.powi(130), 1.0][rng.usize(..2)];
        flat(rng, dimension, kind / 2).iter().map(|value| value * scale).collect()
    });
}

#[test]
fn subnormal_coordinates_have_their_radii() {
    let cloud = [[0.0, 0.0], [6e-323, 0.0], [0.0, 8e-323]].map(Vec::from).to_vec();
    let complex = delaunay(&cloud, &[0.0; 3], Recipe::new());
    assert_eq!(complex.cell(2, 0).unwrap().grades(), [Grade::new(0.0, 5e-323)]);
}

/// On clouds too large for Čech, two orders of the ties give two complexes with one diagram.
#[test]
fn the_order_and_the_pose_of_the_points_do_not_matter() {
    for seed in 0..18 {
        let rng = &mut Rng::with_seed(seed);
        let dimension = 2 + seed as usize % 2;
        let mut draw = || match seed / 2 % 3 {
            0 => uniform(rng, dimension),
            1 => {
                (0..dimension).map(|_| f64::from(rng.u32(..[14, 6][dimension - 2])) * 0.1).collect()
            }
            _ => flat(rng, dimension, seed),
        };
        let cloud: Cloud = (0..200).map(|_| draw()).collect();
        let mut rows: Vec<_> = cloud.into_iter().map(|at| (at, f64::from(rng.u32(..4)))).collect();
        let (cloud, values): (Cloud, Vec<f64>) = rows.iter().cloned().unzip();
        let first = delaunay(&cloud, &values, Recipe::new().degrees([0, 1, 2, 3]));

        rng.shuffle(&mut rows);
        for (point, _) in &mut rows {
            point.resize(3, 7.0);
            *point = vec![point[2], -point[0], point[1]];
        }
        let (cloud, values): (Cloud, Vec<f64>) = rows.into_iter().unzip();
        let second = delaunay(&cloud, &values, Recipe::new());
        assert_eq!(intervals(&first, &[], 3), intervals(&second, &[], 3), "seed {seed}");
    }
}

fn random_cloud(count: usize, dimension: usize) -> (Cloud, Vec<f64>) {
    let rng = &mut Rng::with_seed(1);
    (0..count).map(|_| (uniform(rng, dimension), rng.f64())).unzip()
}

#[test]
fn the_number_of_threads_does_not_matter() {
    for (count, dimension, side) in [(7000, 2, 1e9), (9000, 2, 90.0), (3000, 3, 18.0)] {
        let (mut cloud, values) = random_cloud(count, dimension);
        cloud.iter_mut().flatten().for_each(|value| *value = (*value * side / 2.0).round());
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            format!("{:?}", pool.install(|| delaunay(&cloud, &values, Recipe::new())))
        });
        assert!(one == three, "{count} points");
    }
}

#[test]
fn vertices_are_the_rows_of_the_input() {
    let cloud = [[0.0], [9.0], [4.0]].map(Vec::from).to_vec();
    let complex =
        delaunay(&cloud, &[1.0, f64::NEG_INFINITY, 2.0], Recipe::new().x_descending(true));
    let grades: Vec<_> = complex.cells(0).map(|cell| cell.grades()).collect();
    assert_eq!(grades, [&[Grade::new(-1.0, 0.0)][..], &[], &[Grade::new(-2.0, 0.0)]]);
    let edges: Vec<_> = complex.cells(1).map(|cell| (cell.vertices(), cell.grades()[0])).collect();
    assert_eq!(edges, [(vec![0, 2], Grade::new(-1.0, 2.0))]);
    assert!(delaunay(&Vec::new(), &[], Recipe::new()).is_empty());
}

#[test]
fn what_cannot_be_built_is_refused() {
    struct Stop;
    impl Observer for Stop {
        fn cancelled(&self) -> bool {
            true
        }
    }
    let refusal = |(cloud, values): (Cloud, Vec<f64>), context| {
        try_build(&cloud, &values, Recipe::new(), &context).map(|_| ()).unwrap_err()
    };
    assert!(refusal(random_cloud(9, 4), Context::new()).message().contains("`--filtration rips`"));
    let small = Context::new().with_memory_budget(100_000);
    assert_eq!(refusal(random_cloud(1000, 3), small).kind(), ErrorKind::Limit);
    let stopped = Context::new().with_observer(Arc::new(Stop));
    assert_eq!(refusal(random_cloud(1000, 3), stopped).kind(), ErrorKind::Cancelled);
    let far = (vec![vec![f64::MAX; 2], vec![f64::MIN; 2]], vec![0.0; 2]);
    assert!(refusal(far, Context::new()).message().contains("overflows"));
}
