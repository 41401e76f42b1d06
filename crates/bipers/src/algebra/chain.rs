//! Sparse chains.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::Arithmetic;

/// A linear combination of indices, as its terms by rising index. Short ones need no allocation.
#[derive(Clone, Debug)]
pub(crate) struct Chain<F: Arithmetic>(SmallVec<[F::Term; 4]>);

impl<F: Arithmetic> Default for Chain<F> {
    fn default() -> Self {
        Self(SmallVec::new())
    }
}

impl<F: Arithmetic> Chain<F> {
    /// The sum of `(index, residue)` pairs, which may come in any order and repeat.
    pub fn sum(field: F, pairs: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut terms: SmallVec<[F::Term; 4]> = SmallVec::new();
        terms.extend(pairs.into_iter().filter(|pair| pair.1 != 0).map(|(i, c)| F::term(i, c)));
        let kept = sum_terms(field, &mut terms);
        terms.truncate(kept);
        Self(terms)
    }

    pub fn terms(&self) -> &[F::Term] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The coefficient of `index`, which is 0 if it is absent.
    pub fn coefficient(&self, index: u32) -> u32 {
        let found = self.0.binary_search_by_key(&index, |&term| F::index(term));
        found.map_or(0, |at| F::coefficient(self.0[at]))
    }

    /// This chain plus `factor` times `other`.
    #[must_use]
    pub fn plus(&self, field: F, factor: u32, other: &Self) -> Self {
        if factor == 0 {
            return self.clone();
        }
        let scaled = |term| field.multiply(factor, F::coefficient(term));
        let (mut left, mut right) = (self.terms(), other.terms());
        let mut sum = SmallVec::new();
        while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
            let order = F::index(a).cmp(&F::index(b));
            match order {
                Ordering::Less => sum.push(a),
                Ordering::Greater => sum.push(F::term(F::index(b), scaled(b))),
                Ordering::Equal => match field.add(F::coefficient(a), scaled(b)) {
                    0 => {}
                    coefficient => sum.push(F::term(F::index(a), coefficient)),
                },
            }
            left = &left[usize::from(order.is_le())..];
            right = &right[usize::from(order.is_ge())..];
        }
        sum.extend_from_slice(left);
        sum.extend(right.iter().map(|&b| F::term(F::index(b), scaled(b))));
        Self(sum)
    }
}

/// Sorts terms and adds up those of one index. The sum is left at the front; returns its length.
#[inline]
pub(crate) fn sum_terms<F: Arithmetic>(field: F, terms: &mut [F::Term]) -> usize {
    terms.sort_unstable();
    let mut kept = 0;
    for next in 0..terms.len() {
        let mut term = terms[next];
        if kept > 0 && F::index(terms[kept - 1]) == F::index(term) {
            kept -= 1;
            match field.add(F::coefficient(terms[kept]), F::coefficient(term)) {
                0 => continue,
                sum => term = F::term(F::index(term), sum),
            }
        }
        terms[kept] = term;
        kept += 1;
    }
    kept
}
