//! The chain that a sweep is reducing, and the store of those that it has finished.

use super::store::{Store, Stored};
use crate::algebra::{Arithmetic, Column, Staircase};

/// A chain of some class.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub chain: Stored,
    /// The columns up to this height are enough to turn it into a multiple of the class's first
    /// member. So two members are alike at the greater of their supports.
    pub support: u32,
}

/// A birth curve on the lines of the rows, with a chain at each lower corner.
pub(super) type Curve = Staircase<Member>;

pub(super) struct Working<F: Arithmetic> {
    pub column: Column<F>,
    /// The support of `column`, as a [`Member`].
    pub support: u32,
    pub store: Store<F>,
    /// Room for the terms of one chain.
    pub terms: Vec<F::Term>,
    /// The terms that have been added so far.
    pub operations: u64,
}

impl<F: Arithmetic> Working<F> {
    pub fn new(field: F, rows: usize) -> Self {
        let (column, store) = (Column::new(field, rows), Store::new(32 * rows));
        Self { column, support: 0, store, terms: Vec::new(), operations: 0 }
    }

    /// Starts, from zero, on a stored chain with each of its lines moved by `place`.
    #[inline]
    pub fn load(&mut self, member: Member, place: impl Fn(u32) -> u32) {
        let chain = &self.store[member.chain];
        self.column.add(1, chain, place);
        self.support = member.support;
        self.operations += chain.len() as u64;
    }

    /// Cancels the pivot, which has this `coefficient`, by a stored chain that ends on its line.
    #[inline(always)]
    pub fn cancel(&mut self, coefficient: u32, member: Member) {
        let chain = &self.store[member.chain];
        self.column.cancel(coefficient, chain);
        self.support = self.support.max(member.support);
        self.operations += chain.len() as u64;
    }

    /// Stores the chain by rising line, and goes on with it.
    pub fn keep(&mut self) -> Member {
        self.column.copy_into(&mut self.terms);
        Member { chain: self.store.push(&self.terms), support: self.support }
    }

    /// Stores the chain, whose `pivot` is known, and goes on with it unless it `is_done`.
    #[inline]
    pub fn keep_corner(&mut self, pivot: u32, is_done: bool) -> Member {
        self.column.spill_into(&mut self.terms);
        if !is_done {
            self.column.add(1, &self.terms, |line| line);
        }
        Member { chain: self.store_terms(pivot), support: self.support }
    }

    /// Stores the `terms`, with their `pivot` last. Over GF(2), no one looks for it.
    #[inline]
    pub fn store_terms(&mut self, pivot: u32) -> Stored {
        if let Some(at) = self.terms.iter().position(|&term| !F::BINARY && F::index(term) == pivot)
        {
            let last = self.terms.len() - 1;
            self.terms.swap(at, last);
        }
        self.store.push(&self.terms)
    }

    /// Makes the chain zero.
    pub fn clear(&mut self) {
        self.column.spill_into(&mut self.terms);
    }

    /// Moves each line of the chain by `place`.
    #[inline]
    pub fn reorder(&mut self, place: impl Fn(u32) -> u32) {
        self.column.spill_into(&mut self.terms);
        self.column.add(1, &self.terms, place);
    }
}
