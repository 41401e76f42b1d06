//! The arithmetics that one polynomial is evaluated in, from the quickest to the exact.

use num_bigint::BigInt;

use crate::build::metric::exponent;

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
#[derive(Clone, Copy)]
pub(super) struct Magnitude(pub f64);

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

/// The exact vectors from `origin` to some points, in a unit of two to the returned power.
pub(super) fn exact_vectors<const D: usize>(
    origin: &[f64; D],
    points: &[[f64; D]],
) -> (Vec<[BigInt; D]>, i32) {
    let all = points.iter().chain([origin]).flatten();
    let unit = all.filter_map(|&value| Some(odd_part(value)?.1)).min().unwrap_or(0);
    let integer = |value| {
        odd_part(value).map_or(BigInt::ZERO, |(odd, power)| BigInt::from(odd) << (power - unit))
    };
    let origin = origin.map(integer);
    let vector = |point: &[f64; D]| std::array::from_fn(|at| integer(point[at]) - &origin[at]);
    (points.iter().map(vector).collect(), unit)
}

/// A float other than zero, as an odd integer and a power of two.
fn odd_part(value: f64) -> Option<(i64, i32)> {
    let fraction = value.to_bits() as i64 & ((1 << 52) - 1);
    let integer = fraction | i64::from(value.is_normal()) << 52;
    let zeros = (integer != 0).then_some(integer.trailing_zeros())?;
    let odd = if value < 0.0 { -(integer >> zeros) } else { integer >> zeros };
    Some((odd, exponent(value).max(-1022) - 52 + zeros as i32))
}
