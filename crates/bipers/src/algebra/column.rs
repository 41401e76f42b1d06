//! The one chain being reduced.

use std::mem::take;
use std::ops::Range;

use super::Arithmetic;

/// A dense chain under a tree of bits, so that adding a sparse chain costs only that chain's length.
///
/// The summary bits are set eagerly and cleared lazily, which keeps additions free of branches.
pub(crate) struct Column<F: Arithmetic> {
    field: F,
    /// One bit for each index whose coefficient is not zero.
    bits: Vec<u64>,
    /// One bit for each word of `bits` that may not be zero.
    pages: Vec<u64>,
    /// One bit for each run of `1 << run` pages that may not be zero. As one word, it can stay in a
    /// register through an addition.
    root: u64,
    run: u32,
    /// Unused over GF(2).
    coefficients: Vec<u32>,
    /// The indices that have been added to since it was zero, if they are no more than fit.
    touched: [u32; TOUCHED],
    additions: usize,
}

const TOUCHED: usize = 128;

#[inline]
fn highest(word: u64) -> usize {
    word.ilog2() as usize
}

impl<F: Arithmetic> Column<F> {
    /// The zero chain on the indices below `size`.
    pub fn new(field: F, size: usize) -> Self {
        let run = size.div_ceil(1 << 18).next_power_of_two().ilog2();
        Self {
            field,
            bits: vec![0; size.div_ceil(1 << 6)],
            pages: vec![0; 64 << run],
            root: 0,
            run,
            coefficients: vec![0; if F::BINARY { 0 } else { size }],
            touched: [0; TOUCHED],
            additions: 0,
        }
    }

    /// Adds a residue that is not zero to the coefficient of `index`.
    #[inline]
    pub fn add_term(&mut self, index: u32, residue: u32) {
        self.add(1, &[F::term(index, residue)], |index| index);
    }

    /// Adds `factor` times a chain, with each of its indices moved by `place`.
    #[inline]
    pub fn add(&mut self, factor: u32, terms: &[F::Term], place: impl Fn(u32) -> u32) {
        let (field, mut root, shift) = (self.field, self.root, 12 + self.run);
        let (bits, pages, all) =
            (&mut self.bits[..], &mut self.pages[..], &mut self.coefficients[..]);
        let first = self.additions;
        self.additions += terms.len();
        for (addition, &term) in (first..).zip(terms) {
            let at = place(F::index(term)) as usize;
            self.touched[addition % TOUCHED] = at as u32;
            let mut flip = true;
            if !F::BINARY {
                let old = all[at];
                all[at] = field.add(old, field.multiply(factor, F::coefficient(term)));
                flip = (old == 0) | (all[at] == 0);
            }
            bits[at >> 6] ^= u64::from(flip) << (at & 63);
            pages[at >> 12] |= 1 << (at >> 6 & 63);
            root |= 1 << (at >> shift & 63);
        }
        self.root = root;
    }

    /// Cancels the pivot, which has this `coefficient`, by a chain that ends on its index.
    #[inline]
    pub fn cancel(&mut self, coefficient: u32, chain: &[F::Term]) {
        let pivot = F::coefficient(chain[chain.len() - 1]);
        self.add(self.field.cancelling(coefficient, pivot), chain, |index| index);
    }

    /// Adds `factor` times `residue` to a coefficient, unknown to the tree: the caller keeps the
    /// index, and must [remove](Self::remove) it.
    #[inline]
    pub fn add_quietly(&mut self, index: u32, factor: u32, residue: u32) {
        let (at, field) = (index as usize, self.field);
        let mut flip = true;
        if !F::BINARY {
            let sum = field.add(self.coefficients[at], field.multiply(factor, residue));
            flip = (std::mem::replace(&mut self.coefficients[at], sum) == 0) | (sum == 0);
        }
        self.bits[at >> 6] ^= u64::from(flip) << (at & 63);
    }

    /// Makes a coefficient zero.
    #[inline]
    pub fn remove(&mut self, index: u32) {
        self.bits[index as usize >> 6] &= !(1 << (index & 63));
        if !F::BINARY {
            self.coefficients[index as usize] = 0;
        }
    }

    #[inline]
    fn pages_under(&self, top: usize) -> Range<usize> {
        top << self.run..(top + 1) << self.run
    }

    #[inline]
    pub fn coefficient(&self, at: usize) -> u32 {
        if F::BINARY { 1 } else { self.coefficients[at] }
    }

    /// The highest index, with its coefficient.
    #[inline]
    pub fn pivot(&mut self) -> Option<(u32, u32)> {
        while self.root != 0 {
            let top = highest(self.root);
            for page in self.pages_under(top).rev() {
                while self.pages[page] != 0 {
                    let word = page << 6 | highest(self.pages[page]);
                    if self.bits[word] != 0 {
                        let at = word << 6 | highest(self.bits[word]);
                        return Some((at as u32, self.coefficient(at)));
                    }
                    self.pages[page] ^= 1 << (word & 63);
                }
            }
            self.root ^= 1 << top;
        }
        self.additions = 0;
        None
    }

    #[inline]
    pub fn contains(&self, index: u32) -> bool {
        self.bits[index as usize >> 6] >> (index & 63) & 1 == 1
    }

    /// Replaces `terms` with those of the chain, by rising index.
    pub fn copy_into(&mut self, terms: &mut Vec<F::Term>) {
        terms.clear();
        for top in ones(0, self.root) {
            for page in self.pages_under(top) {
                let mut empty = 0;
                for word in ones(page, self.pages[page]) {
                    empty |= u64::from(self.bits[word] == 0) << (word & 63);
                    for at in ones(word, self.bits[word]) {
                        terms.push(F::term(at as u32, self.coefficient(at)));
                    }
                }
                self.pages[page] ^= empty;
            }
        }
    }

    /// As [`drain_into`](Self::drain_into), but in any order. Most chains have had few additions, and to go
    /// through those takes no branch, where to walk the tree takes several for each term.
    #[inline]
    pub fn spill_into(&mut self, terms: &mut Vec<F::Term>) {
        if self.additions > TOUCHED {
            return self.drain_into(terms);
        }
        let mut count = 0;
        terms.resize(self.additions, F::Term::default());
        for place in 0..take(&mut self.additions) {
            let at = self.touched[place];
            terms[count] = F::term(at, self.coefficient(at as usize));
            count += usize::from(self.contains(at));
            self.remove(at);
            self.pages[at as usize >> 12] = 0;
        }
        terms.truncate(count);
        self.root = 0;
    }

    /// Replaces `terms` with those of the chain, by rising index, and leaves the chain zero.
    pub fn drain_into(&mut self, terms: &mut Vec<F::Term>) {
        terms.clear();
        self.additions = 0;
        for top in ones(0, take(&mut self.root)) {
            for page in self.pages_under(top) {
                for word in ones(page, take(&mut self.pages[page])) {
                    for at in ones(word, take(&mut self.bits[word])) {
                        let coefficient =
                            if F::BINARY { 1 } else { take(&mut self.coefficients[at]) };
                        terms.push(F::term(at as u32, coefficient));
                    }
                }
            }
        }
    }
}

/// The positions of the set bits of the word at `position`, one level down.
#[inline]
pub(crate) fn ones(position: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(position << 6 | bit)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Field;
    use crate::algebra::Chain;

    #[test]
    fn sums_match_sparse_chains_at_every_depth_of_tree() {
        let (field, mut rng) = (Field::new(3).unwrap(), fastrand::Rng::with_seed(0));
        for size in [1, 64, 4_097, 1 << 18, (1 << 18) + 1, 3_000_000] {
            let (mut column, mut terms) = (Column::new(field, size as usize), Vec::new());
            let pool: Vec<u32> = (0..40).map(|_| rng.u32(..size)).chain([0, size - 1]).collect();
            for length in (0..150).step_by(3) {
                let mut term = || (pool[rng.usize(..pool.len())], rng.u32(1..3));
                let added: Vec<_> = (0..length).map(|_| term()).collect();
                column.add(1, &added, |index| index);
                let sum = Chain::sum(field, added.clone());
                assert_eq!(column.pivot(), sum.terms().last().copied());
                column.copy_into(&mut terms);
                assert_eq!(terms, sum.terms());
                column.drain_into(&mut terms);
                assert_eq!((&terms[..], column.pivot()), (sum.terms(), None));
                column.add(1, &added, |index| index);
                column.spill_into(&mut terms);
                terms.sort_unstable();
                assert_eq!((&terms[..], column.pivot()), (sum.terms(), None));
            }
        }
    }
}
