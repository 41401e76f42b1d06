//! Exact signs of orientations and of powers with respect to spheres.

use std::array::from_fn;
use std::cmp::Reverse;

use num_bigint::BigInt;
use rayon::prelude::*;
use robust::{Coord, Coord3D};

use super::curve::Curve;
use super::number::{Magnitude, Number, dot, exact_vectors, odd_part, scaled_vectors, vectors};
use crate::data::{exponent, power_of_two};

/// Shewchuk's predicates neither overflow nor underflow on coordinates whose exponents are this small.
const TAME: i32 = 120;

/// The points of a [`Curve`], as the vertices of a triangulation.
pub(super) struct Sites<'a> {
    given: &'a [[f64; 3]],
    turns: &'a [u32],
    /// Scaled by one power of two. A point that is not then tame is NaN here.
    scaled: Vec<[f64; 3]>,
    all_tame: bool,
    /// Whether no point has a third coordinate.
    is_level: bool,
    /// A power of two that divides all scaled coordinates. On a grid, a small determinant is zero.
    grain: f64,
    /// The axes, first those on which the flat that is being triangulated projects one to one.
    axes: [usize; 3],
}

impl<'a> Sites<'a> {
    pub fn new(curve: &'a Curve) -> Self {
        let given = &curve.points[..];
        let sample = given.iter().step_by(given.len() / 1000 + 1);
        let sizes = sample.map(|point| point.map(exponent).into_iter().fold(-1000, i32::max));
        let mut sizes: Vec<i32> = sizes.chain([0]).collect();
        sizes.sort_unstable();
        let unit = sizes[(sizes.len() - 1) / 2].min(1000);
        let is_tame =
            |value: f64| value == 0.0 || exponent(value * power_of_two(-unit)).abs() <= TAME;
        let scale = |point: &[f64; 3]| match point.iter().all(|&value| is_tame(value)) {
            true => point.map(|value| value * power_of_two(-unit)),
            false => [f64::NAN; 3],
        };
        let scaled: Vec<_> = given.par_iter().map(scale).collect();
        let grains = scaled.as_flattened().iter().filter_map(|&it| Some(odd_part(it)?.1));
        Self {
            given,
            turns: &curve.turns,
            all_tame: scaled.iter().all(|point| !point[0].is_nan()),
            is_level: given.iter().all(|point| point[2] == 0.0),
            grain: power_of_two(grains.min().unwrap_or(0).min(TAME)),
            scaled,
            axes: [0, 1, 2],
        }
    }

    pub fn len(&self) -> usize {
        self.given.len()
    }

    /// Some bits of a site, if it is one, for a caller that wants it in the cache.
    #[inline]
    pub fn touch(&self, site: u32) -> u32 {
        self.scaled.get(site as usize).map_or(0, |point| point[1].to_bits() as u32)
    }

    /// The place of the first of `points` that [`extends`](Self::extends) a simplex.
    pub fn first_off<const N: usize>(
        &mut self,
        simplex: [u32; N],
        points: &[u32],
    ) -> Option<usize> {
        let points = if N == 3 && self.is_level { &[] } else { points };
        points.iter().position(|&point| self.extends(simplex, point))
    }

    /// Whether `point` is off the flat of `simplex`. If so, the axes then suit their joint flat.
    pub fn extends<const N: usize>(&mut self, simplex: [u32; N], point: u32) -> bool {
        let joined = |at: usize| simplex.get(at).copied().unwrap_or(point);
        for other in N - 1..3 {
            self.axes.swap(N - 1, other);
            let sign = match N {
                1 => self.exact_orientation::<2>(from_fn(joined)),
                2 => self.exact_orientation::<3>(from_fn(joined)),
                _ => self.exact_orientation::<4>(from_fn(joined)),
            };
            if sign != 0 {
                return true;
            }
        }
        false
    }

    /// The sign of the determinant of the vectors from the last vertex to the others, within the flat.
    #[inline(always)]
    pub fn orientation<const N: usize>(&self, simplex: [u32; N]) -> i8 {
        if let [a, b, c] = simplex[..]
            && self.is_level
        {
            let [a, b, c] =
                [&self.scaled[a as usize], &self.scaled[b as usize], &self.scaled[c as usize]];
            let (left, right) = ((a[0] - c[0]) * (b[1] - c[1]), (a[1] - c[1]) * (b[0] - c[0]));
            if (left - right).abs() > power_of_two(-50) * (left.abs() + right.abs()) {
                return sign(if self.axes[0] == 1 { right - left } else { left - right });
            }
        }
        self.exact_orientation(simplex)
    }

    fn exact_orientation<const N: usize>(&self, simplex: [u32; N]) -> i8 {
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

    /// Whether `point` is inside the circumsphere of a positive simplex of the same flat.
    ///
    /// Ties are broken as if each point had an infinitesimal negative weight, far greater than those
    /// of the points whose turns come before. So the latest point on a sphere is outside it.
    #[inline(always)]
    pub fn is_inside<const N: usize>(&self, simplex: [u32; N], point: u32) -> bool {
        let (power, error) = self.rough_power(simplex, point);
        if power.abs() > error {
            return power > 0.0;
        }
        self.is_barely_inside(simplex, point, error)
    }

    /// A float with the sign of [`in_sphere`](Self::in_sphere), and a bound on its error, which is
    /// NaN if there is none. That is Shewchuk's bound, doubled, for vectors as long as the longest.
    #[inline(always)]
    fn rough_power<const N: usize>(&self, simplex: [u32; N], point: u32) -> (f64, f64) {
        let mut ends = [[0.0; 3]; N];
        ends.iter_mut().zip(simplex).for_each(|(end, site)| *end = self.scaled[site as usize]);
        let vectors = vectors(&self.scaled[point as usize], &ends);
        let minor = |a: &[f64; 3], b: &[f64; 3]| a[0] * b[1] - b[0] * a[1];
        match &vectors[..] {
            [a, b, c] if self.is_level => {
                let [p, q, r] = [a, b, c].map(|it| it[0] * it[0] + it[1] * it[1]);
                let (power, sum) = (p * minor(b, c) + q * minor(c, a) + r * minor(a, b), p + q + r);
                let is_turned = self.axes[0] == 1;
                (if is_turned { -power } else { power }, power_of_two(-47) * sum * sum)
            }
            [a, b, c, d] => {
                let [p, q, r, s] = [dot(a, a), dot(b, b), dot(c, c), dot(d, d)];
                let (ab, bc, cd, da) = (minor(a, b), minor(b, c), minor(c, d), minor(d, a));
                let (ac, bd) = (minor(a, c), minor(b, d));
                let abc = a[2] * bc - b[2] * ac + c[2] * ab;
                let bcd = b[2] * cd - c[2] * bd + d[2] * bc;
                let cda = c[2] * da + d[2] * ac + a[2] * cd;
                let dab = d[2] * ab + a[2] * bd + b[2] * da;
                let (power, sum) = ((s * abc - r * dab) + (q * cda - p * bcd), (p + q) + (r + s));
                (power, power_of_two(-45) * sum * sum * sum.sqrt())
            }
            _ => (0.0, f64::NAN),
        }
    }

    /// The same, where the rough power is within `error` of zero.
    #[inline(never)]
    fn is_barely_inside<const N: usize>(&self, simplex: [u32; N], point: u32, error: f64) -> bool {
        let is_zero = 2.0 * error < self.grain.powi(N as i32 + 1);
        let side = if is_zero { 0 } else { self.in_sphere(simplex, point) };
        if side != 0 {
            return side > 0;
        }
        // A vertex's weight moves the sphere towards the point if that is on its side of the others.
        let turn = |site: u32| self.turns[site as usize];
        let mut places: [usize; N] = from_fn(|at| at);
        places.sort_unstable_by_key(|&at| Reverse(turn(simplex[at])));
        let later = places.into_iter().take_while(|&at| turn(simplex[at]) > turn(point));
        let with = |place| from_fn(|at| if at == place { point } else { simplex[at] });
        later.map(|at| self.orientation::<N>(with(at))).find(|&side| side != 0) == Some(1)
    }

    /// The [`orientation`](Self::orientation) of a simplex if `point`, of the same flat, is inside
    /// its circumsphere; the opposite if it is outside, and zero if it is on it.
    fn in_sphere<const N: usize>(&self, simplex: [u32; N], point: u32) -> i8 {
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
