//! Cubical complexes, against their definition on the doubled grid.

use std::collections::BTreeMap;

use bipers::build::{self, Image, Recipe};
use bipers::{
    Coarsening, Complex, ComplexBuilder, Context, ErrorKind, Field, Grade, Grid, Options,
};
use fastrand::Rng;

use crate::sweep::{compute, field};

fn cubical(shape: &[usize], values: &[f64], recipe: &Recipe) -> Complex {
    build::complex(&Image::new(shape, values).unwrap().into(), recipe, &Context::new()).unwrap()
}

/// A cube is a point of the doubled grid, which spans the axes on which it is odd.
fn definition(shape: &[usize], pixels: &[Grade]) -> Complex {
    let mut cubes = vec![(Vec::new(), vec![0])];
    for &side in shape {
        let extend = |(cube, corners): &(Vec<usize>, Vec<usize>), at: usize| {
            let ends = |corner: &usize| [at / 2, at.div_ceil(2)].map(|end| corner * side + end);
            ([cube, &[at][..]].concat(), corners.iter().flat_map(ends).collect())
        };
        let all = cubes.iter().flat_map(|cube| (0..2 * side - 1).map(move |at| extend(cube, at)));
        cubes = all.collect();
    }
    let spanned = |cube: &[usize]| Vec::from_iter((0..cube.len()).filter(|&at| cube[at] % 2 == 1));
    cubes.sort_by_key(|(cube, _)| spanned(cube).len());
    let (mut builder, mut places) = (ComplexBuilder::new(), BTreeMap::new());
    for (cube, corners) in cubes {
        let grade = corners.iter().map(|&pixel| pixels[pixel]).reduce(Grade::join).unwrap();
        let mut boundary = Vec::new();
        for (axis, sign) in spanned(&cube).into_iter().zip([1, -1, 1]) {
            for (end, sign) in [(cube[axis] + 1, sign), (cube[axis] - 1, -sign)] {
                let mut face = cube.clone();
                face[axis] = end;
                boundary.push((places[&face], sign));
            }
        }
        let degree = boundary.len() as u32 / 2;
        places.insert(cube, builder.push(degree, &[grade], &boundary).unwrap());
    }
    builder.build().unwrap()
}

#[test]
fn images_equal_the_definition() {
    let mut seen = [0; 3];
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let shape: Vec<usize> =
            (0..=seed % 3).map(|_| rng.usize(1..=[4, 8][seed as usize / 75])).collect();
        let (levels, signs) = (rng.u32(2..20), [(); 2].map(|()| [1.0, -1.0][rng.usize(..2)]));
        let masked = |rng: &mut Rng| seed % 2 == 1 && rng.u32(..20) == 0;
        let mut value = || if masked(rng) { f64::INFINITY } else { rng.u32(..levels).into() };
        let pixels: Vec<_> =
            (0..shape.iter().product()).map(|_| Grade::new(value(), value())).collect();
        let values: Vec<_> =
            pixels.iter().flat_map(|at| [at.x * signs[0], at.y * signs[1]]).collect();
        let recipe = Recipe::new().x_descending(signs[0] < 0.0).y_descending(signs[1] < 0.0);
        let (found, expected) = (cubical(&shape, &values, &recipe), definition(&shape, &pixels));

        for degree in 0..=3 {
            let [found, expected] = [&found, &expected].map(|complex| {
                BTreeMap::from_iter(complex.cells(degree).map(|it| (it.vertices(), it.grades())))
            });
            assert_eq!(found, expected, "seed {seed}");
        }
        for degree in 0..shape.len() as u32 {
            let alone = cubical(&shape, &values, &recipe.clone().degrees([degree]));
            let options = Options::new().degrees([degree]).field(Field::new(3).unwrap());
            let [found, alone, expected] = [&found, &alone, &expected]
                .map(|complex| bipers::diagram(complex, &options, &Context::new()).unwrap());
            assert_eq!(found.intervals(), expected.intervals(), "seed {seed}");
            assert_eq!(alone.intervals(), expected.intervals(), "seed {seed}");
            seen[degree as usize] += found.intervals().len();
        }
    }
    assert!(seen.iter().all(|&count| count > 0), "the images have too little homology: {seen:?}");
}

/// Images too large for the definition, whose cubes are matched unlisted, against the listed cubes.
#[test]
fn unlisted_cubes_give_the_diagram_of_the_listed_ones() {
    for seed in 0..48 {
        let rng = &mut Rng::with_seed(seed);
        let shapes =
            [&[40, 30][..], &[11, 9, 10], &[14, 1, 25], &[1, 300], &[20, 16, 1], &[2, 2, 60]];
        let (shape, levels) = (shapes[seed as usize % 6], [2, 5, 30, 1 << 20][rng.usize(..4)]);
        let mut value = || match seed / 6 % 2 == 1 && rng.u32(..30) == 0 {
            true => f64::INFINITY,
            false if seed % 5 == 0 && rng.u32(..9) == 0 => f64::NEG_INFINITY,
            false => rng.u32(..levels).into(),
        };
        let values = Vec::from_iter((0..2 * shape.iter().product::<usize>()).map(|_| value()));
        let pixels = Vec::from_iter(values.chunks(2).map(|it| Grade::new(it[0], it[1])));
        let (unlisted, listed) =
            (cubical(shape, &values, &Recipe::new()), definition(shape, &pixels));
        assert_eq!(unlisted.len(), listed.len());
        let options = Options::new().degrees(unlisted.degrees()).field(field(seed / 12));
        let options = options.diagonal(rng.bool());
        let [found, expected] = [&unlisted, &listed].map(|complex| compute(complex, &options));
        assert_eq!(found.intervals(), expected.intervals(), "seed {seed}");
        let bins = Coarsening::bins(7, 40).unwrap();
        assert_eq!(found.coarsen(&bins).intervals(), expected.coarsen(&bins).intervals());
    }
}

#[test]
fn a_hole_whose_filling_is_beyond_the_grid_never_dies() {
    let mut values = [0.0; 18];
    values[8] = 5.0;
    let grid = Coarsening::grid(Grid::new(vec![0.0, 1.0], vec![0.0]).unwrap());
    let ring = cubical(&[3, 3], &values, &Recipe::new()).coarsen(&grid);
    let diagram = bipers::diagram(&ring, &Options::new().degrees([1]), &Context::new()).unwrap();
    assert!(matches!(diagram.intervals(), [hole] if hole.is_infinite()));
}

#[test]
fn an_image_without_pixels_has_no_cells() {
    assert!(cubical(&[0, 3], &[], &Recipe::new()).is_empty());
    assert!(cubical(&[0, usize::MAX, usize::MAX], &[], &Recipe::new()).is_empty());
}

#[test]
fn bad_images_are_refused() {
    assert!(Image::new(&[2, 2], &[0.0; 4]).is_err());
    assert!(Image::new(&[1; 4], &[0.0; 2]).is_err());
    assert!(
        Image::new(&[2], &[0.0, 0.0, 0.0, f64::NAN]).unwrap_err().message().contains("column 1")
    );
    let image = Image::new(&[50, 50], &[0.0; 5000]).unwrap().into();
    let refusal = |recipe, context| build::complex(&image, &recipe, &context).unwrap_err().kind();
    assert_eq!(refusal(Recipe::new(), Context::new().with_memory_budget(99_000)), ErrorKind::Limit);
    assert_eq!(refusal(Recipe::new().max_scale(1.0), Context::new()), ErrorKind::Argument);
}
