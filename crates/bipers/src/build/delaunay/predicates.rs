//! Exact signs of orientations and of powers with respect to spheres.

use std::array::from_fn;

use num_bigint::BigInt;
use robust::{Coord, Coord3D};

use super::number::{Magnitude, Number, dot, exact_vectors, scaled_vectors};
use crate::data::{exponent, power_of_two};

/// Shewchuk's predicates neither overflow nor underflow on coordinates whose exponents are this small.
const TAME: i32 = 120;

/// The points, with a third coordinate of zero if they have none.
pub(super) struct Sites<'a> {
    given: &'a [[f64; 3]],
    /// Scaled by one power of two. A point that is not then tame is NaN here.
    scaled: Vec<[f64; 3]>,
    all_tame: bool,
    /// The axes, first those on which the flat that is being triangulated projects one to one.
    pub axes: [usize; 3],
}

impl<'a> Sites<'a> {
    pub fn new(given: &'a [[f64; 3]]) -> Self {
        let sizes = given.iter().map(|point| point.map(exponent).into_iter().fold(-1000, i32::max));
        let mut sizes: Vec<i32> = sizes.chain([0]).collect();
        let unit = (*sizes.select_nth_unstable(given.len() / 2).1).min(1000);
        let is_tame =
            |value: f64| value == 0.0 || exponent(value * power_of_two(-unit)).abs() <= TAME;
        let scale = |point: &[f64; 3]| match point.iter().all(|&value| is_tame(value)) {
            true => point.map(|value| value * power_of_two(-unit)),
            false => [f64::NAN; 3],
        };
        let scaled: Vec<_> = given.iter().map(scale).collect();
        let all_tame = scaled.iter().all(|point| !point[0].is_nan());
        Self { given, scaled, all_tame, axes: [0, 1, 2] }
    }

    pub fn coincide(&self, a: u32, b: u32) -> bool {
        self.given[a as usize] == self.given[b as usize]
    }

    /// Whether `point` is off the flat of `simplex`. If so, the axes then suit their joint flat.
    pub fn extends<const N: usize>(&mut self, simplex: [u32; N], point: u32) -> bool {
        let joined = |at: usize| simplex.get(at).copied().unwrap_or(point);
        for other in N - 1..3 {
            self.axes.swap(N - 1, other);
            let sign = match N {
                1 => self.orientation::<2>(from_fn(joined)),
                2 => self.orientation::<3>(from_fn(joined)),
                _ => self.orientation::<4>(from_fn(joined)),
            };
            if sign != 0 {
                return true;
            }
        }
        false
    }

    /// The sign of the determinant of the vectors from the last vertex to the others, within the flat.
    #[inline]
    pub fn orientation<const N: usize>(&self, simplex: [u32; N]) -> i8 {
        let Some(points) = self.tame(simplex) else {
            return match simplex[..] {
                [a, b] => self.untamed([a], b, 1),
                [a, b, c] => self.untamed([a, b], c, 2),
                [a, b, c, d] => self.untamed([a, b, c], d, 3),
                _ => 1,
            };
        };
        sign(match points[..] {
            [a, b] => a[self.axes[0]] - b[self.axes[0]],
            [a, b, c] => robust::orient2d(self.planar(a), self.planar(b), self.planar(c)),
            [a, b, c, d] => robust::orient3d(spatial(a), spatial(b), spatial(c), spatial(d)),
            _ => 1.0,
        })
    }

    /// The [`orientation`](Self::orientation) of a simplex if `point`, of the same flat, is inside
    /// its circumsphere; the opposite if it is outside, and zero if it is on it.
    #[inline]
    pub fn in_sphere<const N: usize>(&self, simplex: [u32; N], point: u32) -> i8 {
        let (Some(points), Some([p])) = (self.tame(simplex), self.tame([point])) else {
            return self.untamed(simplex, point, N - 1);
        };
        let [along, _, across] = self.axes;
        match points[..] {
            [a, b] => {
                let [a, b, p] = [a, b, p].map(|point| point[along]);
                sign(a - p) * sign(b - p) * sign(b - a)
            }
            [a, b, c] if a[across] == b[across] && a[across] == c[across] => {
                let [a, b, c, p] = [a, b, c, p].map(|point| self.planar(point));
                sign(robust::incircle(a, b, c, p))
            }
            [a, b, c] => {
                // Any sphere through the circle meets the tilted plane in just that circle.
                let mut off = *a;
                off[across] = if a[across] == 0.0 { 1.0 } else { 0.0 };
                let [a, b, c, off, p] = [a, b, c, &off, p].map(spatial);
                let side = sign(robust::orient3d(a, b, c, off));
                sign(robust::insphere(a, b, c, off, p)) * side * self.orientation(simplex)
            }
            [a, b, c, d] => {
                sign(robust::insphere(spatial(a), spatial(b), spatial(c), spatial(d), spatial(p)))
            }
            _ => 0,
        }
    }

    #[inline]
    fn tame<const N: usize>(&self, simplex: [u32; N]) -> Option<[&[f64; 3]; N]> {
        let points: [_; N] = from_fn(|at| &self.scaled[simplex[at] as usize]);
        (self.all_tame || points.iter().all(|point| !point[0].is_nan())).then_some(points)
    }

    #[inline]
    fn planar(&self, point: &[f64; 3]) -> Coord<f64> {
        Coord { x: point[self.axes[0]], y: point[self.axes[1]] }
    }

    /// The sign of the [`determinant`] of the vectors to `ends`, in a flat of this dimension.
    #[cold]
    fn untamed<const N: usize>(&self, ends: [u32; N], origin: u32, dimension: usize) -> i8 {
        let (origin, ends) =
            (&self.given[origin as usize], ends.map(|end| self.given[end as usize]));
        let axes = if dimension == 3 { &[0, 1, 2] } else { &self.axes[..dimension] };
        if let Some((vectors, _)) = scaled_vectors(origin, &ends) {
            let value = determinant(&vectors, axes);
            if value.abs() > determinant(&Magnitude::of(&vectors), axes).float_error() {
                return sign(value);
            }
        }
        determinant(&exact_vectors(origin, &ends).0, axes).cmp(&BigInt::ZERO) as i8
    }
}

/// The determinant with a row for each vector: its entries on `axes`, and then its squared length.
fn determinant<T: Number, const N: usize>(vectors: &[[T; 3]; N], axes: &[usize]) -> T {
    let entry = |vector: &[T; 3], column: usize| match axes.get(column) {
        Some(&axis) => vector[axis].clone(),
        None => dot(vector, vector),
    };
    let rows: [[T; N]; N] = from_fn(|row| from_fn(|column| entry(&vectors[row], column)));
    let minor = |a: usize, b: usize, at: usize| {
        rows[a][at].times(&rows[b][at + 1]).minus(&rows[b][at].times(&rows[a][at + 1]))
    };
    match N {
        1 => rows[0][0].clone(),
        2 => minor(0, 1, 0),
        3 => dot(
            &[minor(1, 2, 0), minor(2, 0, 0), minor(0, 1, 0)],
            &from_fn(|at| rows[at][2].clone()),
        ),
        _ => {
            let pairs = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
            let others = [(2, 3), (3, 1), (1, 2), (0, 3), (2, 0), (0, 1)];
            dot(&pairs.map(|(a, b)| minor(a, b, 0)), &others.map(|(a, b)| minor(a, b, 2)))
        }
    }
}

#[inline]
fn spatial(&[x, y, z]: &[f64; 3]) -> Coord3D<f64> {
    Coord3D { x, y, z }
}

#[inline]
fn sign(value: f64) -> i8 {
    i8::from(value > 0.0) - i8::from(value < 0.0)
}
