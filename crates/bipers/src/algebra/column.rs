//! The one chain being reduced.

use super::Arithmetic;

/// A dense chain under a tree of bits, so that adding a sparse chain costs only that chain's length.
///
/// The summary bits are set eagerly and cleared lazily, which keeps additions free of branches.
pub(crate) struct Column<F: Arithmetic> {
    field: F,
    /// One bit for each index whose coefficient is not zero.
    bits: Vec<u64>,
    /// One bit for each word of `bits` that may not be zero.
    words: Vec<u64>,
    /// Likewise for `words`.
    pages: Vec<u64>,
    /// Unused over GF(2).
    coefficients: Vec<u32>,
}

#[inline]
fn highest(word: u64) -> usize {
    word.ilog2() as usize
}

impl<F: Arithmetic> Column<F> {
    /// The zero chain on the indices below `size`.
    pub fn new(field: F, size: usize) -> Self {
        Self {
            field,
            bits: vec![0; size.div_ceil(1 << 6)],
            words: vec![0; size.div_ceil(1 << 12)],
            pages: vec![0; size.div_ceil(1 << 18)],
            coefficients: vec![0; if F::BINARY { 0 } else { size }],
        }
    }

    /// Adds a residue that is not zero to the coefficient of `index`.
    #[inline]
    pub fn add_term(&mut self, index: u32, residue: u32) {
        let at = index as usize;
        let mut flip = true;
        if !F::BINARY {
            let old = self.coefficients[at];
            let new = self.field.add(old, residue);
            self.coefficients[at] = new;
            flip = (old == 0) | (new == 0);
        }
        self.bits[at >> 6] ^= u64::from(flip) << (at & 63);
        self.words[at >> 12] |= 1 << (at >> 6 & 63);
        self.pages[at >> 18] |= 1 << (at >> 12 & 63);
    }

    /// Adds `factor` times a chain, with each of its indices moved by `place`.
    #[inline]
    pub fn add(&mut self, factor: u32, terms: &[F::Term], place: impl Fn(u32) -> u32) {
        for &term in terms {
            self.add_term(place(F::index(term)), self.field.multiply(factor, F::coefficient(term)));
        }
    }

    /// The highest index, with its coefficient.
    #[inline]
    pub fn pivot(&mut self) -> Option<(u32, u32)> {
        for top in (0..self.pages.len()).rev() {
            while self.pages[top] != 0 {
                let page = top << 6 | highest(self.pages[top]);
                while self.words[page] != 0 {
                    let word = page << 6 | highest(self.words[page]);
                    if self.bits[word] != 0 {
                        let at = word << 6 | highest(self.bits[word]);
                        return Some((
                            at as u32,
                            if F::BINARY { 1 } else { self.coefficients[at] },
                        ));
                    }
                    self.words[page] ^= 1 << (word & 63);
                }
                self.pages[top] ^= 1 << (page & 63);
            }
        }
        None
    }

    #[inline]
    pub fn contains(&self, index: u32) -> bool {
        self.bits[index as usize >> 6] >> (index & 63) & 1 == 1
    }

    /// Replaces `terms` with those of the chain, by rising index.
    pub fn copy_into(&mut self, terms: &mut Vec<F::Term>) {
        terms.clear();
        for (top, &pages) in self.pages.iter().enumerate() {
            for page in ones(top, pages) {
                let mut empty = 0;
                for word in ones(page, self.words[page]) {
                    empty |= u64::from(self.bits[word] == 0) << (word & 63);
                    for at in ones(word, self.bits[word]) {
                        terms.push(F::term(
                            at as u32,
                            if F::BINARY { 1 } else { self.coefficients[at] },
                        ));
                    }
                }
                self.words[page] ^= empty;
            }
        }
    }

    /// Replaces `terms` with those of the chain, by rising index, and leaves the chain zero.
    pub fn drain_into(&mut self, terms: &mut Vec<F::Term>) {
        use std::mem::take;
        terms.clear();
        for top in 0..self.pages.len() {
            for page in ones(top, take(&mut self.pages[top])) {
                for word in ones(page, take(&mut self.words[page])) {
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
fn ones(position: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(position << 6 | bit)
    })
}
