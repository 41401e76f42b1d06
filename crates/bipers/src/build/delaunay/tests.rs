//! The graphs that stand for the degrees of a triangulation, against its chains.

use fastrand::Rng;

use crate::build::{self, Filtration, Function, Points, Recipe};
use crate::grade::Extent;
use crate::{Coarsening, Complex, Context, Field, Options};

/// Up to 250 points in up to three dimensions, which often repeat or lie on a flat or a circle.
pub(super) fn cloud(seed: u64) -> Points {
    let rng = &mut Rng::with_seed(seed);
    let (dimension, count) =
        (1 + seed as usize % 3, rng.usize(..[8, 60, 250][seed as usize % 7 / 3]));
    let mut point = || {
        let [a, b, c] = [(); 3].map(|()| f64::from(rng.i32(-3..=3)));
        let angle = f64::from(rng.u32(..24)) * std::f64::consts::TAU / 24.0;
        match seed / 3 % 8 {
            0 => [a, b, c],
            1 => [a, b, c].map(|it| it * 0.1),
            2 => [a, 2.0 * a, -a],
            3 => [a + b, a - b, a + 2.0 * b],
            4 => [angle.cos(), angle.sin(), c],
            5 => [(); 3].map(|()| rng.f64() * 1e-200),
            _ => [(); 3].map(|()| rng.f64()),
        }
    };
    Points::new(dimension, (0..count).flat_map(|_| point()[..dimension].to_vec()).collect())
        .unwrap()
}

#[test]
fn the_graphs_of_a_core_give_the_diagram_of_its_chains() {
    let (context, mut holes) = (&Context::new(), 0);
    for seed in 0..400 {
        let (points, rng) = (cloud(seed), &mut Rng::with_seed(seed));
        let levels = (0..rng.usize(1..6)).map(|_| rng.u32(..12));
        let recipe = Recipe::new().filtration(Filtration::Core).vertex_degrees(levels);
        let recipe = if seed % 5 == 0 { recipe.max_scale(2.0 * rng.f64()) } else { recipe };
        let mut complex = build::complex(&points.into(), &recipe, context).unwrap();
        if seed % 11 == 0 {
            complex = complex.coarsen(&Coarsening::bins(3, 6).unwrap());
        }
        let options = Options::new().field(Field::new([2, 3][seed as usize % 2]).unwrap());
        let options = options.diagonal(seed % 13 == 0);
        let [found, expected] = [complex.clone(), Complex { triangulation: None, ..complex }]
            .map(|complex| crate::diagram(&complex, &options, context).unwrap());
        assert_eq!(found, expected, "seed {seed}");
        holes += found.intervals().iter().filter(|it| it.degree() > 0).count();
    }
    assert!(holes > 2000, "{holes}");
}

#[test]
fn the_voronoi_graph_gives_the_diagram_of_the_cones() {
    let (context, mut holes) = (&Context::new(), 0);
    for seed in (0..900).filter(|seed| seed % 3 > 0) {
        let (points, rng) = (cloud(seed), &mut Rng::with_seed(seed));
        let (top, kind) = (points.dimension() as u32 - 1, rng.u32(..5));
        let height = |point: &[f64]| match kind {
            0 => f64::from(rng.u32(..4)),
            // The first points are often on a flat.
            1 => point[top as usize],
            2 if rng.u32(..5) == 0 => f64::INFINITY,
            _ => rng.f64(),
        };
        let heights = points.coordinates().chunks(points.dimension()).map(height).collect();
        let recipe =
            Recipe::new().filtration(Filtration::Delaunay).function(Function::Values(heights));
        let degrees = Vec::from_iter((0..=top).filter(|&degree| degree == top || rng.bool()));
        let degrees = if seed % 7 == 0 { vec![0] } else { degrees };
        let has_top = degrees.contains(&top);
        let (data, recipe) = (points.into(), recipe.degrees(degrees.clone()));
        let options = Options::new().degrees(degrees).field(Field::new(2 + seed % 2).unwrap());
        let [found, expected] = [Some(Extent::default()), None].map(|radii| {
            let axes = recipe.axes(Filtration::Delaunay);
            let complex = super::build(&data, &recipe, &axes, &|_, _| radii, context).unwrap();
            assert_eq!(complex.holes.is_some(), radii.is_some() && has_top);
            crate::diagram(&complex, &options, context).unwrap()
        });
        assert_eq!(found.intervals(), expected.intervals(), "seed {seed}");
        holes += found.intervals().iter().filter(|it| it.degree() == top).count();
    }
    assert!(holes > 4000, "{holes}");
}

#[test]
fn a_stand_in_has_the_extents_of_the_complex() {
    let (context, rng) = (&Context::new(), &mut Rng::with_seed(0));
    for (dimension, count) in [(2, 2500), (3, 1000)] {
        let points = Points::new(dimension, (0..dimension * count).map(|_| rng.f64()).collect());
        let heights = Function::Values((0..count).map(|_| rng.f64()).collect());
        let recipe = Recipe::new().filtration(Filtration::Delaunay).function(heights);
        let (data, recipe) = (points.unwrap().into(), recipe.degrees([dimension as u32 - 1]));
        let radii = |curve: &_, links: &_| super::extent::of_radii(curve, links, dimension);
        let axes = recipe.axes(Filtration::Delaunay);
        let stand_in =
            super::build(&data, &recipe, &axes, &radii, context).unwrap().with_axes(axes);
        assert!(stand_in.holes.is_some());
        let [found, expected] = [stand_in, build::complex(&data, &recipe, context).unwrap()]
            .map(|complex| crate::diagram(&complex, &Options::new(), context).unwrap());
        assert!(found == expected, "{dimension}");
    }
}
