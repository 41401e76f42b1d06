//! Sets of small numbers, as words of bits.

use crate::algebra::ones;

/// Sets of one size, in one allocation.
#[derive(Default)]
pub(super) struct Table {
    words: usize,
    bits: Vec<u64>,
}

impl Table {
    /// Makes this `rows` empty sets of numbers below `size`.
    pub fn reset(&mut self, rows: usize, size: usize) {
        self.words = size.div_ceil(64);
        self.bits.clear();
        self.bits.resize(rows * self.words, 0);
    }

    pub fn words(&self) -> usize {
        self.words
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[u64] {
        &self.bits[row as usize * self.words..][..self.words]
    }

    #[inline]
    pub fn insert(&mut self, row: u32, member: usize) {
        insert(&mut self.bits[row as usize * self.words..], member);
    }

    /// Makes each set the union of itself and all later ones.
    pub fn accumulate(&mut self) {
        for word in (self.words..self.bits.len()).rev() {
            self.bits[word - self.words] |= self.bits[word];
        }
    }
}

#[inline]
pub(super) fn fill(set: &mut [u64], words: impl Iterator<Item = u64>) {
    set.iter_mut().zip(words).for_each(|(slot, word)| *slot = word);
}

#[inline]
pub(super) fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

#[inline]
pub(super) fn remove(set: &mut [u64], member: usize) {
    set[member / 64] &= !(1 << (member % 64));
}

#[inline]
pub(super) fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

/// The least member, given that none is less than `start`.
#[inline]
pub(super) fn first(set: &[u64], start: usize) -> Option<usize> {
    // Most sets are either empty or have an early member, and a test for empty runs on vectors.
    let rest = &set[start / 64..];
    if *rest.first()? == 0 && rest.iter().fold(0, |any, word| any | word) == 0 {
        return None;
    }
    let place = start / 64 + rest.iter().position(|&word| word != 0)?;
    Some(64 * place + set[place].trailing_zeros() as usize)
}

#[inline]
pub(super) fn members(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(place, word)| ones(place, word))
}
