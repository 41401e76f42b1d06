//! The finished chains of a sweep, side by side in one array.

use std::ops::Index;

use crate::algebra::{Arithmetic, ones};

/// Where a chain is in its [`Store`].
#[derive(Clone, Copy, Default)]
pub(super) struct Stored(u32);

/// Chains, each after its length and with its pivot last. None is ever freed by itself: now and then
/// the sweep names those that it still needs.
pub(super) struct Store<F: Arithmetic> {
    terms: Vec<F::Term>,
    /// The size at which to [collect](Self::collect).
    limit: usize,
}

impl<F: Arithmetic> Store<F> {
    /// Chains start at multiples of this, which lets 32 bits reach further.
    const STEP: usize = 2;

    pub fn new(limit: usize) -> Self {
        Self { terms: Vec::new(), limit }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.terms.as_slice())
    }

    /// Whether it has reached half of what a [`Stored`] can point to.
    pub fn is_full(&self) -> bool {
        self.terms.len() / Self::STEP > u32::MAX as usize / 2
    }

    pub fn is_due(&self) -> bool {
        self.terms.len() > self.limit
    }

    /// Some bits of a chain, if it is one, for a caller that wants it in the cache.
    #[inline]
    pub fn touch(&self, Stored(at): Stored) -> u32 {
        self.terms.get(at as usize * Self::STEP).map_or(0, |&length| F::index(length))
    }

    #[inline]
    pub fn push(&mut self, chain: &[F::Term]) -> Stored {
        let start = self.terms.len();
        self.terms.push(F::term(chain.len() as u32, 1));
        self.terms.extend_from_slice(chain);
        self.terms.resize(self.terms.len().next_multiple_of(Self::STEP), F::Term::default());
        Stored((start / Self::STEP) as u32)
    }

    /// Drops all chains but those that `roots` visits, and tells these their new places.
    pub fn collect(&mut self, mut roots: impl FnMut(&mut dyn FnMut(&mut Stored))) {
        let mut marks = vec![0u64; (self.terms.len() / Self::STEP).div_ceil(64)];
        roots(&mut |&mut Stored(at)| marks[at as usize / 64] |= 1 << (at % 64));
        let (mut ranks, mut places, mut end) = (Vec::with_capacity(marks.len()), Vec::new(), 0);
        for (word, &bits) in marks.iter().enumerate() {
            ranks.push(places.len() as u32);
            for start in ones(word, bits).map(|at| at * Self::STEP) {
                let size = (F::index(self.terms[start]) as usize + 1).next_multiple_of(Self::STEP);
                self.terms.copy_within(start..start + size, end);
                places.push((end / Self::STEP) as u32);
                end += size;
            }
        }
        roots(&mut |Stored(at)| {
            let (word, before) = (*at as usize / 64, (1 << (*at % 64)) - 1);
            *at = places[(ranks[word] + (marks[word] & before).count_ones()) as usize];
        });
        self.terms.truncate(end);
        self.limit = self.limit.max(2 * end);
    }
}

impl<F: Arithmetic> Index<Stored> for Store<F> {
    type Output = [F::Term];

    #[inline]
    fn index(&self, Stored(at): Stored) -> &[F::Term] {
        let start = at as usize * Self::STEP;
        &self.terms[start + 1..][..F::index(self.terms[start]) as usize]
    }
}
