//! The chain that a sweep is reducing.

use crate::algebra::{Arithmetic, Column};

/// Up to this many terms, a pass over all of them is quicker than a walk down a tree of bits.
const FEW: usize = 48;

/// Room for them, as a power of two that spares a check of bounds.
const ROOM: usize = 64;

/// A chain that is a plain list of its indices while it is short, and a [`Column`] once it is long.
pub(super) struct Working<F: Arithmetic> {
    column: Column<F>,
    /// While the chain is short, `column` has its coefficients but no tree, and this its indices.
    indices: [u32; ROOM],
    /// [`LONG`] for a long chain.
    len: usize,
    pivot: u32,
}

const LONG: usize = usize::MAX / 2;

impl<F: Arithmetic> Working<F> {
    pub fn new(field: F, size: usize) -> Self {
        Self { column: Column::new(field, size), indices: [0; ROOM], len: 0, pivot: 0 }
    }

    /// Adds `factor` times a chain whose indices are distinct, with each moved by `place`.
    #[inline]
    pub fn add(&mut self, factor: u32, terms: &[F::Term], place: impl Fn(u32) -> u32) {
        let mut len = self.len;
        if len + terms.len() > FEW {
            if len != LONG {
                self.indices[..len].iter().for_each(|&index| self.column.announce(index));
                self.len = LONG;
            }
            return self.column.add(factor, terms, place);
        }
        for &term in terms {
            let index = place(F::index(term));
            self.indices[len % ROOM] = index;
            len += usize::from(self.column.add_quietly(index, factor, F::coefficient(term)));
        }
        let (mut kept, mut pivot) = (0, 0);
        for at in 0..len {
            let index = self.indices[at % ROOM];
            let stays = self.column.contains(index);
            self.indices[kept % ROOM] = index;
            kept += usize::from(stays);
            pivot = pivot.max(index * u32::from(stays));
        }
        (self.len, self.pivot) = (kept, pivot);
    }

    /// Cancels the pivot, which has this `coefficient`, by a chain that ends on its index.
    #[inline]
    pub fn cancel(&mut self, coefficient: u32, chain: &[F::Term]) {
        let pivot = F::coefficient(chain[chain.len() - 1]);
        self.add(self.column.field().cancelling(coefficient, pivot), chain, |index| index);
    }

    /// The highest index, with its coefficient.
    #[inline]
    pub fn pivot(&mut self) -> Option<(u32, u32)> {
        match self.len {
            0 => None,
            LONG => self.column.pivot().or_else(|| {
                self.len = 0;
                None
            }),
            _ => Some((self.pivot, self.column.coefficient(self.pivot as usize))),
        }
    }

    #[inline]
    pub fn contains(&self, index: u32) -> bool {
        self.column.contains(index)
    }

    /// Replaces `terms` with those of the chain, in no order but that the pivot is last.
    #[inline]
    pub fn copy_into(&mut self, terms: &mut Vec<F::Term>) {
        if self.len == LONG {
            return self.column.copy_into(terms);
        }
        let term = |&index: &u32| F::term(index, self.column.coefficient(index as usize));
        terms.clear();
        terms.extend(self.indices[..self.len].iter().map(term));
        end_on::<F>(self.pivot, terms);
    }

    /// As [`copy_into`](Self::copy_into), and leaves the chain zero.
    #[inline]
    pub fn drain_into(&mut self, terms: &mut Vec<F::Term>) {
        if self.len == LONG {
            self.column.drain_into(terms);
        } else {
            self.copy_into(terms);
            self.indices[..self.len].iter().for_each(|&index| self.column.remove(index));
        }
        self.len = 0;
    }
}

/// Moves the term of `index` to the end. Over GF(2) no one looks for its coefficient there.
#[inline]
pub(super) fn end_on<F: Arithmetic>(index: u32, terms: &mut [F::Term]) {
    if !F::BINARY
        && let Some(at) = terms.iter().position(|&term| F::index(term) == index)
    {
        terms.swap(at, terms.len() - 1);
    }
}
