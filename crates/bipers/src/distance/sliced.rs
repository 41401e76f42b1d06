//! The sliced Wasserstein distance: transport along a line has a closed form.

use std::f64::consts::{PI, SQRT_2, TAU};

use crate::vector::{Atom, Measure};

/// The `index`-th of `count` unit vectors spread evenly over the directions of a measure's space.
///
/// Those for hooks are Alexa's super-Fibonacci spiral (2022) on the 3-sphere.
pub(super) fn direction(measure: Measure, index: usize, count: usize) -> [f64; 4] {
    /// The root above 1 of ψ⁴ = ψ + 4.
    const PSI: f64 = 1.533_751_168_755_204_3;
    let step = index as f64 + 0.5;
    let part = step / count as f64;
    match measure {
        Measure::Hilbert => [(PI * part).cos(), (PI * part).sin(), 0.0, 0.0],
        Measure::Hooks => {
            let (r, s) = (part.sqrt(), (1.0 - part).sqrt());
            let (alpha, beta) = (TAU * step / SQRT_2, TAU * step / PSI);
            [r * alpha.sin(), r * alpha.cos(), s * beta.sin(), s * beta.cos()]
        }
    }
}

/// Gives each hook an opposite mass at the nearest point of the diagonal, so that the total is zero.
pub(super) fn balance(hooks: &mut Vec<Atom>) {
    for index in 0..hooks.len() {
        let Atom { at: [a, b, c, d], mass } = hooks[index];
        let (x, y) = (a.midpoint(c), b.midpoint(d));
        hooks.push(Atom { at: [x, y, x, y], mass: -mass });
    }
}

/// The places along `direction`, ascending, with their masses.
pub(super) fn project(atoms: &[Atom], direction: [f64; 4]) -> Vec<(f64, f64)> {
    let place = |atom: &Atom| atom.at.iter().zip(direction).map(|(a, b)| a * b).sum();
    let mut masses: Vec<(f64, f64)> = atoms.iter().map(|atom| (place(atom), atom.mass)).collect();
    masses.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    masses
}

/// The area between the distribution functions of two projections of total mass zero.
pub(super) fn area_between(a: &[(f64, f64)], b: &[(f64, f64)]) -> f64 {
    let (mut i, mut j) = (0, 0);
    let (mut area, mut surplus, mut last) = (0.0, 0.0f64, 0.0);
    let mut pass = |place: f64, mass: f64| {
        area += surplus.abs() * (place - last);
        (surplus, last) = (surplus + mass, place);
    };
    while i < a.len() && j < b.len() {
        // The comparison is a coin toss, so it selects rather than branches.
        let first = a[i].0 <= b[j].0;
        let (place, mass) = std::hint::select_unpredictable(first, a[i], (b[j].0, -b[j].1));
        pass(place, mass);
        i += usize::from(first);
        j += usize::from(!first);
    }
    a[i..].iter().for_each(|&(place, mass)| pass(place, mass));
    b[j..].iter().for_each(|&(place, mass)| pass(place, -mass));
    area
}
