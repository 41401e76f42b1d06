//! Lowers the X of the working chain as far as the columns below some height can.
//!
//! The plain way is to cancel X by its opener while it has one. All else here is to make a long
//! descent shorter by its [`Precedents`], and changes nothing but the time.

use super::precedents::{Landmark, Leap, Precedents, SAMPLES};
use super::registers::Opener;
use super::store::Stored;
use super::working::{Curve, Member, Working};
use crate::algebra::Arithmetic;

/// Where the first descent of a column stopped.
pub(super) enum Stop {
    Vanished,
    /// On an X-line that has no opener.
    Free(u32),
    /// At a chain that differs from a landmark of this class by a sum of columns.
    Known(usize),
}

/// What descents leave for later ones.
pub(super) struct Descents<F: Arithmetic> {
    field: F,
    pub precedents: Precedents,
    /// The working chain, as it was where the leap that is being left began.
    start: Vec<F::Term>,
    /// The landmarks of the column being taken, each with its X.
    trail: Vec<(u32, Member)>,
    /// The additions after which a descent leaves its first landmark. The gaps then double.
    pub stride: u32,
    /// The additions after which a descent looks for leaps, and leaves them.
    pub far: u32,
}

/// The openers of the X-lines, and the height up to which they count.
type Below<'a> = (&'a [Opener<Stored>], u32);

/// How far one descent has come.
#[derive(Default)]
struct Progress {
    additions: u32,
    /// The highest column of the leap that it is leaving, if any.
    support: Option<u32>,
    /// The count of operations at which that leap is to end, or the next to begin.
    due: u64,
}

impl<F: Arithmetic> Descents<F> {
    pub fn new(field: F, rows: usize) -> Self {
        let (start, trail) = Default::default();
        Self { field, precedents: Precedents::new(rows), start, trail, stride: 128, far: 256 }
    }

    /// The least X that the chain can have, unless the count of operations passes `deadline` first.
    /// None if it vanishes.
    pub fn descend(&mut self, chain: &mut Working<F>, below: Below, deadline: u64) -> Option<u32> {
        let progress = &mut Progress::default();
        loop {
            let pivot = chain.column.pivot()?;
            if chain.operations > deadline || !self.step(chain, pivot, below, progress) {
                return Some(pivot.0);
            }
        }
    }

    /// The first descent of a column, which leaves landmarks, and stops at one that fits. It must be
    /// followed by [`record`](Self::record).
    pub fn first(&mut self, chain: &mut Working<F>, below: Below) -> Stop {
        /// To refute a landmark can take a whole descent, so all the tests together get no more than
        /// this many times the work of the descent itself.
        const PATIENCE: u64 = 4;
        let (progress, mut due, mut refuted) = (&mut Progress::default(), self.stride, None);
        let (start, mut wasted) = (chain.operations, 0);
        chain.support = 0;
        let stop = loop {
            let Some(pivot) = chain.column.pivot() else { return Stop::Vanished };
            if self.precedents.is_marked(pivot.0)
                && let Some(Landmark { member, class }) =
                    self.precedents.landmark(pivot.0, chain, below.1)
                && refuted != Some(class)
            {
                let before = chain.operations;
                let deadline = start + (PATIENCE + 1) * (before - start - wasted);
                if self.is_alike(chain, (pivot.1, member), below, deadline) {
                    break Stop::Known(class);
                }
                wasted += chain.operations - before;
                // The proof may have left leaps of its own, and so another `start`.
                (refuted, progress.support) = (Some(class), None);
            }
            if progress.additions == due {
                self.raise_trail(chain);
                self.trail.push((pivot.0, chain.keep()));
                due = due.saturating_mul(2);
            }
            if !self.step(chain, pivot, below, progress) {
                break Stop::Free(pivot.0);
            }
        };
        self.raise_trail(chain);
        stop
    }

    /// Notes the `curve` that a first descent has led to, which is empty if the column came to zero.
    pub fn record(&mut self, chain: &mut Working<F>, stop: Stop, curve: &Curve) {
        if curve.corners().is_empty() {
            self.raise_trail(chain);
            self.precedents.record_zero(&mut self.trail);
        } else if let Stop::Known(class) = stop {
            self.precedents.record(Some(class), curve, &mut self.trail);
        } else if !self.trail.is_empty() {
            self.precedents.record(None, curve, &mut self.trail);
        }
    }

    /// Cancels the X of the chain, unless the columns below cannot.
    #[inline(always)]
    fn step(
        &mut self,
        chain: &mut Working<F>,
        (x, coefficient): (u32, u32),
        (openers, height): Below,
        progress: &mut Progress,
    ) -> bool {
        progress.additions += 1;
        if progress.additions > self.far && self.leap(chain, (x, coefficient), height, progress) {
            return true;
        }
        let opener = openers[x as usize];
        let mut member = Member { chain: opener.chain, support: opener.height };
        if self.precedents.is_marked(x) {
            member = self.precedents.shortcut(x, chain, height).unwrap_or(member);
        }
        if member.support <= height {
            chain.cancel(coefficient, member);
            progress.support = progress.support.map(|support| support.max(member.support));
        }
        member.support <= height
    }

    /// Takes a leap, if one fits. Ends the one that is being left, if it is due.
    #[inline(never)]
    fn leap(
        &mut self,
        chain: &mut Working<F>,
        (x, coefficient): (u32, u32),
        height: u32,
        progress: &mut Progress,
    ) -> bool {
        let known = self.precedents.is_marked(x);
        let leap = known.then(|| self.precedents.leap(x, chain, height));
        let (leap, is_due) = (leap.flatten(), chain.operations >= progress.due);
        if (leap.is_some() || is_due)
            && let Some(support) = progress.support.take()
        {
            self.record_leap(chain, support);
        }
        let far = u64::from(self.far);
        if let Some(Leap { sample, difference }) = leap {
            chain.cancel(coefficient, Member { chain: difference, ..sample });
            // What follows may well be another leap, so none is begun for a while.
            progress.due = chain.operations + far;
        } else if is_due {
            chain.column.copy_into(&mut self.start);
            progress.support = Some(0);
            progress.due = chain.operations + 2 * (self.start.len() as u64 + far);
        }
        leap.is_some()
    }

    /// Keeps the leap from `start` to the working chain.
    fn record_leap(&mut self, chain: &mut Working<F>, support: u32) {
        let (start, x) = (&self.start, F::index(self.start[self.start.len() - 1]));
        chain.column.add(self.field.negate(1), start, |x| x);
        let difference = chain.keep().chain;
        chain.column.add(1, start, |x| x);
        let sample: [_; SAMPLES] = std::array::from_fn(|at| start[at * start.len() / SAMPLES]);
        let sample = Member { chain: chain.store.push(&sample), support };
        self.precedents.record_leap(x, Leap { sample, difference });
    }

    /// Charges the columns used since the last landmark to every landmark so far.
    fn raise_trail(&mut self, chain: &mut Working<F>) {
        let support = std::mem::take(&mut chain.support);
        self.trail.iter_mut().for_each(|(_, member)| member.support = member.support.max(support));
    }

    /// Whether the chain proves, by the `deadline`, to be a multiple of a landmark with the same X,
    /// modulo the columns below. If so, it is left zero; if not, as it was.
    #[cold]
    fn is_alike(
        &mut self,
        chain: &mut Working<F>,
        (coefficient, landmark): (u32, Member),
        below: Below,
        deadline: u64,
    ) -> bool {
        let (support, mut saved) = (chain.support, Vec::new());
        chain.column.copy_into(&mut saved);
        // A long chain may hold a small class as one of its parts.
        if saved.len() > 2 * chain.store[landmark.chain].len() {
            return false;
        }
        chain.cancel(coefficient, landmark);
        if self.descend(chain, below, deadline).is_none() {
            return true;
        }
        chain.clear();
        chain.column.add(1, &saved, |x| x);
        chain.support = support;
        false
    }
}
