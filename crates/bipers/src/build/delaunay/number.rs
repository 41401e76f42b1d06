//! The arithmetics that one polynomial is evaluated in, from the quickest to the exact.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;

use crate::data::{exponent, power_of_two};

/// The relative error of 32 roundings, and some to spare, in floats and in double length.
pub(super) const FLOAT_ERROR: f64 = power_of_two(-47);
pub(super) const DOUBLE_ERROR: f64 = power_of_two(-96);

/// Covers what underflow loses, once vectors are scaled to a length of about 1.
const UNDERFLOW: f64 = 1e-300;

pub(super) trait Number: Clone {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
}

#[inline(always)]
pub(super) fn dot<T: Number, const D: usize>(a: &[T; D], b: &[T; D]) -> T {
    let mut sum = a[0].times(&b[0]);
    for axis in 1..D {
        sum = sum.plus(&a[axis].times(&b[axis]));
    }
    sum
}

macro_rules! number_by_operators {
    ($($kind:ty),*) => {$(
        impl Number for $kind {
            #[inline]
            fn plus(&self, other: &Self) -> Self {
                self + other
            }

            #[inline]
            fn minus(&self, other: &Self) -> Self {
                self - other
            }

            #[inline]
            fn times(&self, other: &Self) -> Self {
                self * other
            }
        }
    )*};
}

number_by_operators!(f64, BigInt);

/// One float for each of `W` simplices, so that vector instructions can work on all at once.
#[derive(Clone, Copy)]
pub(super) struct Lanes<const W: usize>(pub [f64; W]);

macro_rules! lane_by_lane {
    ($($operator:ident $name:ident $assign:tt),*) => {$(
        impl<const W: usize> $operator for Lanes<W> {
            type Output = Self;

            #[inline(always)]
            fn $name(mut self, other: Self) -> Self {
                for lane in 0..W {
                    self.0[lane] $assign other.0[lane];
                }
                self
            }
        }
    )*};
}

lane_by_lane!(Add add +=, Sub sub -=, Mul mul *=);

/// The sum of the absolute values of a polynomial's terms, which its rounding error scales with.
///
/// The bounds hold for [`scaled_vectors`], and for at most 32 roundings to a term.
#[derive(Clone, Copy)]
pub(super) struct Magnitude(f64);

impl Magnitude {
    #[inline]
    pub fn of<const D: usize, const K: usize>(vectors: &[[f64; D]; K]) -> [[Self; D]; K] {
        from_fn(|end| from_fn(|axis| Self(vectors[end][axis].abs())))
    }

    #[inline]
    pub fn float_error(self) -> f64 {
        self.0 * FLOAT_ERROR + UNDERFLOW
    }

    #[inline]
    pub fn double_error(self) -> f64 {
        self.0 * DOUBLE_ERROR + UNDERFLOW
    }
}

impl Number for Magnitude {
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self(self.0 * other.0)
    }
}

/// Dekker's double-length numbers: each is the sum of two floats, with about 106 bits.
#[derive(Clone, Copy)]
pub(super) struct Double<const W: usize> {
    pub high: Lanes<W>,
    pub low: Lanes<W>,
}

impl<const W: usize> Double<W> {
    /// The exact sum.
    #[inline(always)]
    fn sum(a: Lanes<W>, b: Lanes<W>) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// The exact difference.
    #[inline(always)]
    pub fn difference(a: Lanes<W>, b: Lanes<W>) -> Self {
        let high = a - b;
        let from_b = a - high;
        Self { high, low: (a - (high + from_b)) + (from_b - b) }
    }

    /// The exact product.
    #[inline(always)]
    pub fn product(a: Lanes<W>, b: Lanes<W>) -> Self {
        let (high, (a, a_low), (b, b_low)) = (a * b, Self::halves(a), Self::halves(b));
        Self { high, low: (a * b - high) + a * b_low + a_low * b + a_low * b_low }
    }

    #[inline(always)]
    fn halves(value: Lanes<W>) -> (Lanes<W>, Lanes<W>) {
        let spread = value * Lanes([f64::from((1 << 27) + 1); W]);
        let high = spread - (spread - value);
        (high, value - high)
    }
}

impl<const W: usize> Number for Double<W> {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let sum = Self::sum(self.high, other.high);
        Self::sum(sum.high, sum.low + (self.low + other.low))
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        let sum = Self::difference(self.high, other.high);
        Self::sum(sum.high, sum.low + (self.low - other.low))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let product = Self::product(self.high, other.high);
        let low = product.low + (self.high * other.low + self.low * other.high);
        let high = product.high + low;
        Self { high, low: low - (high - product.high) }
    }
}

/// The rounded vectors from `origin` to some points, in a unit of two to the returned power that
/// makes their greatest entry from 1 to 2. There are none at the ends of the range of floats.
#[inline(always)]
pub(super) fn scaled_vectors<const D: usize, const K: usize>(
    origin: &[f64; D],
    points: &[[f64; D]; K],
) -> Option<([[f64; D]; K], i32)> {
    let mut vectors = vectors(origin, points);
    let longest = vectors.as_flattened().iter().map(|entry| entry.abs().to_bits()).max()?;
    let unit = Some(exponent(f64::from_bits(longest))).filter(|unit| unit.abs() < 1000)?;
    vectors.as_flattened_mut().iter_mut().for_each(|entry| *entry *= power_of_two(-unit));
    Some((vectors, unit))
}

/// The rounded vectors from `origin` to some points.
#[inline(always)]
pub(super) fn vectors<const D: usize, const K: usize>(
    origin: &[f64; D],
    points: &[[f64; D]; K],
) -> [[f64; D]; K] {
    let mut vectors = *points;
    for vector in &mut vectors {
        vector.iter_mut().zip(origin).for_each(|(entry, start)| *entry -= start);
    }
    vectors
}

/// The exact vectors from `origin` to some points, in a unit of two to the returned power.
pub(super) fn exact_vectors<const D: usize, const K: usize>(
    origin: &[f64; D],
    points: &[[f64; D]; K],
) -> ([[BigInt; D]; K], i32) {
    let all = points.iter().chain([origin]).flatten();
    let unit = all.filter_map(|&value| Some(odd_part(value)?.1)).min().unwrap_or(0);
    let integer = |value| {
        odd_part(value).map_or(BigInt::ZERO, |(odd, power)| BigInt::from(odd) << (power - unit))
    };
    let origin = origin.map(integer);
    (points.map(|point| from_fn(|axis| integer(point[axis]) - &origin[axis])), unit)
}

/// A float other than zero, as an odd integer and a power of two.
pub(super) fn odd_part(value: f64) -> Option<(i64, i32)> {
    let fraction = value.to_bits() as i64 & ((1 << 52) - 1);
    let integer = fraction | i64::from(value.is_normal()) << 52;
    let zeros = (integer != 0).then_some(integer.trailing_zeros())?;
    let odd = if value < 0.0 { -(integer >> zeros) } else { integer >> zeros };
    Some((odd, exponent(value).max(-1022) - 52 + zeros as i32))
}
