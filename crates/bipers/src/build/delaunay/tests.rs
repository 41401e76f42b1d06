//! The graphs that stand for the degrees of a triangulation, against its chains.

use fastrand::Rng;

use crate::build::{self, Filtration, Points, Recipe};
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
