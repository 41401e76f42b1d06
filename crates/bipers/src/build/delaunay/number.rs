//! The arithmetics that one polynomial is evaluated in, from the quickest to the exact.

use std::array::from_fn;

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
    (1..D).fold(a[0].times(&b[0]), |sum, axis| sum.plus(&a[axis].times(&b[axis])))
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

/// Dekker's double-length number: the sum of two floats, with about 106 bits.
#[derive(Clone, Copy)]
pub(super) struct Double {
    pub high: f64,
    pub low: f64,
}

impl Double {
    /// The exact sum.
    #[inline]
    pub fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// The exact product.
    #[inline]
    pub fn product(a: f64, b: f64) -> Self {
        let halves = |value: f64| {
            let spread = value * f64::from((1 << 27) + 1);
            let high = spread - (spread - value);
            (high, value - high)
        };
        let (high, (a, a_low), (b, b_low)) = (a * b, halves(a), halves(b));
        Self { high, low: (a * b - high) + a * b_low + a_low * b + a_low * b_low }
    }
}

impl Number for Double {
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let sum = Self::sum(self.high, other.high);
        Self::sum(sum.high, sum.low + (self.low + other.low))
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { high: -other.high, low: -other.low })
    }

    #[inline]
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
    let vectors: [[f64; D]; K] = from_fn(|end| from_fn(|axis| points[end][axis] - origin[axis]));
    let longest = vectors.as_flattened().iter().map(|entry| entry.abs().to_bits()).max()?;
    let unit = Some(exponent(f64::from_bits(longest))).filter(|unit| unit.abs() < 1000)?;
    Some((from_fn(|end| from_fn(|axis| vectors[end][axis] * power_of_two(-unit))), unit))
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
