//! What each cancelled row stands for.

use crate::algebra::{Arithmetic, Column, sum_terms};

/// The state of a row that has no substitute. Any other is `start << LENGTH_BITS | length`.
const KEPT: u64 = u64::MAX;
const LENGTH_BITS: u32 = 28;

/// The most terms that a substitute can ever have.
pub(super) const MAX_LENGTH: usize = (1 << LENGTH_BITS) - 1;

/// For each cancelled row, the chain of other rows that it equals.
///
/// A substitute may hold rows that were cancelled later. It is brought up to date when it is used,
/// which in degree 0 is the path compression of a union-find.
pub(super) struct Substitutes<F: Arithmetic> {
    field: F,
    longest: usize,
    states: Vec<u64>,
    terms: Vec<F::Term>,
    /// The rows whose substitutes grew too long, each with the column that it gets back.
    pub revived: Vec<(u32, Vec<F::Term>)>,
    /// The rows being refreshed, each with the number of its terms that are up to date.
    stack: Vec<(u32, usize)>,
    sum: Sum<F>,
}

/// Room to add up substitutes in.
pub(super) struct Sum<F: Arithmetic> {
    pub terms: Vec<F::Term>,
    column: Column<F>,
    /// How many terms have been added here.
    pub operations: usize,
}

impl<F: Arithmetic> Sum<F> {
    pub fn new(field: F, rows: usize) -> Self {
        Self { terms: Vec::new(), column: Column::new(field, rows), operations: 0 }
    }
}

impl<F: Arithmetic> Substitutes<F> {
    /// No row has a substitute yet, but for those marked `zero`.
    pub fn new(field: F, rows: usize, zero: &[bool], longest: usize) -> Self {
        let states = (0..rows).map(|row| if zero.get(row) == Some(&true) { 0 } else { KEPT });
        let (terms, revived, stack) = Default::default();
        let sum = Sum::new(field, rows);
        Self { field, longest, states: states.collect(), terms, revived, stack, sum }
    }

    #[inline]
    pub fn is_kept(&self, row: u32) -> bool {
        self.states[row as usize] == KEPT
    }

    pub fn operations(&self) -> usize {
        self.sum.operations
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.terms.as_slice())
    }

    /// Whether a row has a substitute that is out of date.
    #[inline]
    fn is_stale(&self, row: u32) -> bool {
        let terms = get(&self.states, &self.terms, row).unwrap_or_default();
        terms.iter().any(|&term| !self.is_kept(F::index(term)))
    }

    /// Makes the sum the substitute of a row, if it is short enough.
    fn store(&mut self, row: u32) {
        let (state, sum) = (self.states[row as usize], &self.sum.terms);
        let (mut start, room) = ((state >> LENGTH_BITS) as usize, state as usize & MAX_LENGTH);
        if sum.len() > self.longest {
            let own = F::term(row, self.field.negate(1));
            self.revived.push((row, sum.iter().copied().chain([own]).collect()));
            self.states[row as usize] = KEPT;
            return;
        }
        if state != KEPT && sum.len() <= room {
            self.terms[start..][..sum.len()].copy_from_slice(sum);
        } else {
            start = self.terms.len();
            self.terms.extend_from_slice(sum);
        }
        self.states[row as usize] = (start as u64) << LENGTH_BITS | sum.len() as u64;
    }

    /// Cancels the row at `pivot` in an up-to-date chain, by solving `chain = 0` for it.
    pub fn solve(&mut self, chain: &[F::Term], pivot: usize) {
        let (field, row) = (self.field, F::index(chain[pivot]));
        let factor = field.cancelling(1, F::coefficient(chain[pivot]));
        let others = chain.iter().filter(|&&term| F::index(term) != row);
        self.sum.terms.clear();
        self.sum.terms.extend(others.map(|&term| field.scale(factor, term)));
        self.store(row);
    }

    /// Rewrites a chain, whose terms may repeat, as a sorted one on the rows that are kept.
    pub fn apply(&mut self, chain: &mut Vec<F::Term>) {
        chain.iter().for_each(|&term| self.refresh(F::index(term)));
        expand(self.field, (&self.states, &self.terms), chain, &mut self.sum);
        std::mem::swap(chain, &mut self.sum.terms);
    }

    /// As [`apply`](Self::apply), for a chain whose rows have all been [refreshed](Self::refresh).
    #[inline]
    pub fn apply_fresh(&self, chain: &[F::Term], sum: &mut Sum<F>) {
        expand(self.field, (&self.states, &self.terms), chain, sum);
    }

    /// Brings the substitute of a row up to date, and all that it leans on, without recursion.
    #[inline]
    pub fn refresh(&mut self, row: u32) {
        if !self.is_stale(row) {
            return;
        }
        self.stack.push((row, 0));
        while let Some((row, done)) = self.stack.pop() {
            let terms = get(&self.states, &self.terms, row).unwrap_or_default();
            match (done..terms.len()).find(|&at| self.is_stale(F::index(terms[at]))) {
                Some(at) => self.stack.extend([(row, at + 1), (F::index(terms[at]), 0)]),
                None => {
                    expand(self.field, (&self.states, &self.terms), terms, &mut self.sum);
                    self.store(row);
                }
            }
        }
    }
}

#[inline]
fn get<'a, T>(states: &[u64], terms: &'a [T], row: u32) -> Option<&'a [T]> {
    let state = states[row as usize];
    let start = (state >> LENGTH_BITS) as usize;
    (state != KEPT).then(|| &terms[start..][..state as usize & MAX_LENGTH])
}

/// Substitutes once for each row of `chain`.
#[inline]
fn expand<F: Arithmetic>(
    field: F,
    (states, terms): (&[u64], &[F::Term]),
    chain: &[F::Term],
    sum: &mut Sum<F>,
) {
    /// Up to this many terms, sorting is the quicker way to add them.
    const FEW: usize = 12;
    sum.terms.clear();
    for &term in chain {
        match get(states, terms, F::index(term)) {
            None => sum.terms.push(term),
            Some(others) => {
                let scaled = |&other| field.scale(F::coefficient(term), other);
                sum.terms.extend(others.iter().map(scaled));
            }
        }
    }
    sum.operations += chain.len() + sum.terms.len();
    if sum.terms.len() <= FEW {
        let length = sum_terms(field, &mut sum.terms);
        sum.terms.truncate(length);
    } else {
        sum.column.add(1, &sum.terms, |row| row);
        sum.column.drain_into(&mut sum.terms);
    }
}
