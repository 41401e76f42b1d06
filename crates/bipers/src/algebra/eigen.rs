//! The leading eigenvectors of a real symmetric operator.

use rayon::prelude::*;

use super::scattered;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums side by side, which the compiler may not choose for itself.
    let ((these, rest), (those, others)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in these.iter().zip(those) {
        sums = [0, 1, 2, 3].map(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.into_iter().chain(rest.iter().zip(others).map(|(a, b)| a * b)).sum()
}

pub(crate) fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, value)| *sum += factor * value);
}

/// Up to `count` eigenvalues of an operator on vectors of a `size`, falling, with their unit vectors.
///
/// They are sought in a Krylov space of so many `blocks` of `count` vectors, and are exact if that
/// is the whole space.
pub(crate) fn leading(
    size: usize,
    count: usize,
    blocks: usize,
    apply: impl Fn(&[f64]) -> Vec<f64> + Sync,
) -> Vec<(f64, Vec<f64>)> {
    let start =
        |at: usize| (0..size).map(|entry| scattered((at * size + entry) as u64) - 0.5).collect();
    let mut block: Vec<Vec<f64>> = (0..count.min(size)).map(start).collect();
    let (mut basis, mut images) = (Vec::<Vec<f64>>::new(), Vec::new());
    for _ in 0..blocks {
        let known = basis.len();
        for mut vector in block {
            let before = dot(&vector, &vector);
            // Once more takes out what rounding has left.
            for other in basis.iter().chain(&basis) {
                let overlap = dot(&vector, other);
                add_multiple(&mut vector, -overlap, other);
            }
            let square = dot(&vector, &vector);
            if square > 1e-20 * before && basis.len() < size {
                basis.push(vector.iter().map(|value| value / square.sqrt()).collect());
            }
        }
        block = basis[known..].par_iter().map(|vector| apply(vector)).collect();
        images.extend(block.iter().cloned());
    }
    let row = |vector: &Vec<f64>| images.iter().map(|image| dot(vector, image)).collect();
    let mut pairs = jacobi(basis.par_iter().map(row).collect());
    pairs.truncate(count);
    for (_, weights) in &mut pairs {
        let mut vector = vec![0.0; size];
        weights.iter().zip(&basis).for_each(|(&weight, it)| add_multiple(&mut vector, weight, it));
        *weights = vector;
    }
    pairs
}

/// All eigenvalues of a small symmetric matrix, falling, with their vectors.
pub(crate) fn jacobi(mut matrix: Vec<Vec<f64>>) -> Vec<(f64, Vec<f64>)> {
    let size = matrix.len();
    let unit = |row| (0..size).map(|column| f64::from(row == column)).collect();
    let mut vectors: Vec<Vec<f64>> = (0..size).map(unit).collect();
    let small = 1e-14 * matrix.iter().flatten().fold(0.0, |most, it| it.abs().max(most));
    for _ in 0..30 {
        let mut is_done = true;
        for (p, q) in (0..size).flat_map(|q| (0..q).map(move |p| (p, q))) {
            if matrix[p][q].abs() <= small {
                continue;
            }
            is_done = false;
            let half = (matrix[q][q] - matrix[p][p]) / (2.0 * matrix[p][q]);
            let tan = half.signum() / (half.abs() + (half * half + 1.0).sqrt());
            let cos = (tan * tan + 1.0).sqrt().recip();
            let turn = |a: f64, b: f64| (cos * (a - tan * b), cos * (b + tan * a));
            for rows in [&mut matrix, &mut vectors] {
                let (low, high) = rows.split_at_mut(q);
                low[p].iter_mut().zip(&mut high[0]).for_each(|(a, b)| (*a, *b) = turn(*a, *b));
            }
            matrix.iter_mut().for_each(|row| (row[p], row[q]) = turn(row[p], row[q]));
        }
        if is_done {
            break;
        }
    }
    let mut pairs: Vec<_> = (0..size).map(|at| matrix[at][at]).zip(vectors).collect();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    pairs
}

#[test]
fn a_cycle_has_cosines_in_pairs() {
    let apply = |it: &[f64]| (0..40).map(|at| it[(at + 1) % 40] + it[(at + 39) % 40]).collect();
    for (at, (value, vector)) in leading(40, 5, 40, apply).into_iter().enumerate() {
        let expected = 2.0 * (at.div_ceil(2) as f64 * std::f64::consts::TAU / 40.0).cos();
        let image: Vec<f64> = apply(&vector);
        assert!((value - expected).abs() < 1e-9, "{at}: {value}");
        assert!(image.iter().zip(&vector).all(|(a, b)| (a - value * b).abs() < 1e-7));
    }
}
