//! Prime fields.

use std::fmt;

use crate::{Error, Result};

/// The prime field GF(p) of coefficients. The default is GF(2).
///
/// ```
/// use bipers::Field;
///
/// assert_eq!(Field::new(3)?.characteristic(), 3);
/// assert!(Field::new(4).is_err());
/// # Ok::<(), bipers::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    p: u32,
    /// ⌊2⁶⁴ / p⌋, for Barrett reduction.
    reciprocal: u64,
}

impl Field {
    /// The field with two elements.
    pub const GF2: Self = Self { p: 2, reciprocal: 1 << 63 };

    /// The field with `p` elements.
    ///
    /// # Errors
    /// If `p` is not a prime below 2³¹.
    pub fn new(p: u64) -> Result<Self> {
        if p >= 1 << 31 {
            return Err(Error::argument(format!(
                "the field must have a prime number of elements below 2^31, and {p} is too large"
            )));
        }
        if p < 2 || (2..=p.isqrt()).any(|divisor| p.is_multiple_of(divisor)) {
            return Err(Error::argument(format!(
                "the field must have a prime number of elements, and {p} is not prime"
            )));
        }
        Ok(Self { p: p as u32, reciprocal: ((1 << 64) / u128::from(p)) as u64 })
    }

    /// The prime `p`.
    pub fn characteristic(self) -> u32 {
        self.p
    }

    #[inline]
    fn fold(self, a: u32) -> u32 {
        a.min(a.wrapping_sub(self.p))
    }
}

impl Default for Field {
    fn default() -> Self {
        Self::GF2
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.p)
    }
}

/// Arithmetic on residues in `0..p`, and the way a chain stores one of its terms.
pub(crate) trait Arithmetic: Copy + Send + Sync + 'static {
    /// An index with a coefficient that is not zero. Terms are ordered by index.
    type Term: Copy + Ord + Default + fmt::Debug + Send + Sync;

    /// Whether every coefficient is 1, so that none needs storing.
    const BINARY: bool;

    fn term(index: u32, coefficient: u32) -> Self::Term;
    fn index(term: Self::Term) -> u32;
    fn coefficient(term: Self::Term) -> u32;

    fn residue(self, integer: i32) -> u32;
    fn add(self, a: u32, b: u32) -> u32;
    fn negate(self, a: u32) -> u32;
    fn multiply(self, a: u32, b: u32) -> u32;
    fn invert(self, a: u32) -> u32;

    /// A term times a residue that is not zero.
    #[inline]
    fn scale(self, factor: u32, term: Self::Term) -> Self::Term {
        Self::term(Self::index(term), self.multiply(factor, Self::coefficient(term)))
    }

    /// The representative of `a` that is nearest to zero.
    fn signed(self, a: u32) -> i32 {
        if a > self.negate(a) { -(self.negate(a) as i32) } else { a as i32 }
    }

    /// The factor λ with `a + λ b = 0`.
    #[inline]
    fn cancelling(self, a: u32, b: u32) -> u32 {
        self.negate(self.multiply(a, self.invert(b)))
    }
}

impl Arithmetic for Field {
    type Term = (u32, u32);
    const BINARY: bool = false;

    #[inline]
    fn term(index: u32, coefficient: u32) -> Self::Term {
        (index, coefficient)
    }

    #[inline]
    fn index(term: Self::Term) -> u32 {
        term.0
    }

    #[inline]
    fn coefficient(term: Self::Term) -> u32 {
        term.1
    }

    #[inline]
    fn residue(self, integer: i32) -> u32 {
        match integer {
            1 => 1,
            -1 => self.p - 1,
            _ => integer.rem_euclid(self.p as i32) as u32,
        }
    }

    #[inline]
    fn add(self, a: u32, b: u32) -> u32 {
        self.fold(a + b)
    }

    #[inline]
    fn negate(self, a: u32) -> u32 {
        self.fold(self.p - a)
    }

    #[inline]
    fn multiply(self, a: u32, b: u32) -> u32 {
        let product = u64::from(a) * u64::from(b);
        let quotient = ((u128::from(product) * u128::from(self.reciprocal)) >> 64) as u64;
        self.fold((product - quotient * u64::from(self.p)) as u32)
    }

    #[inline]
    fn invert(self, a: u32) -> u32 {
        if a == 1 || a == self.p - 1 {
            return a;
        }
        let (mut r, mut next_r) = (i64::from(self.p), i64::from(a));
        let (mut t, mut next_t) = (0, 1);
        while next_r != 0 {
            let q = r / next_r;
            (r, next_r) = (next_r, r - q * next_r);
            (t, next_t) = (next_t, t - q * next_t);
        }
        t.rem_euclid(i64::from(self.p)) as u32
    }
}

/// GF(2), where a term is a bare index.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gf2;

impl Arithmetic for Gf2 {
    type Term = u32;
    const BINARY: bool = true;

    #[inline]
    fn term(index: u32, _: u32) -> u32 {
        index
    }

    #[inline]
    fn index(term: u32) -> u32 {
        term
    }

    #[inline]
    fn coefficient(_: u32) -> u32 {
        1
    }

    #[inline]
    fn residue(self, integer: i32) -> u32 {
        integer as u32 & 1
    }

    #[inline]
    fn add(self, a: u32, b: u32) -> u32 {
        a ^ b
    }

    #[inline]
    fn negate(self, a: u32) -> u32 {
        a
    }

    #[inline]
    fn multiply(self, a: u32, b: u32) -> u32 {
        a & b
    }

    #[inline]
    fn invert(self, a: u32) -> u32 {
        a
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_matches_integers() {
        let mut rng = fastrand::Rng::with_seed(1);
        for p in [2, 3, 5, 65_537, (1 << 31) - 1] {
            let field = Field::new(p).unwrap();
            for _ in 0..2_000 {
                let (a, b) = (rng.u64(..p), rng.u64(1..p));
                assert_eq!(u64::from(field.add(a as u32, b as u32)), (a + b) % p);
                assert_eq!(u64::from(field.multiply(a as u32, b as u32)), a * b % p);
                assert_eq!((a + u64::from(field.cancelling(a as u32, b as u32)) * b) % p, 0);
            }
        }
    }

    #[test]
    fn only_small_primes_make_fields() {
        for p in [0, 1, 4, 9, 46_337 * 46_337, 1 << 31, 2_147_483_659, u64::MAX] {
            assert!(Field::new(p).is_err(), "{p}");
        }
        assert_eq!(Field::new(2).unwrap(), Field::GF2);
    }
}
