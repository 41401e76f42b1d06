//! Remembers the curves that were costly to find.
//!
//! A prominent class is killed over and over, each time by a column a little lower, and each such
//! column would be reduced across the whole complex to much the same curve. So a long reduction
//! leaves landmarks. A later one that meets a landmark reduces only its difference from it, and if
//! that vanishes it starts from the old curve instead of from nothing. One that meets a shortcut
//! just adds it.
//!
//! This only ever supplies chains that are proved to lie in the right coset, and the curve is then
//! checked corner by corner, so it changes the time taken and nothing else.

use rustc_hash::FxHashMap;

use super::registers::Shared;
use crate::algebra::{Arithmetic, Column, Corner, Staircase};

/// A chain of some class.
#[derive(Clone)]
pub(super) struct Member<F: Arithmetic> {
    pub chain: Shared<F>,
    /// The columns up to this height are enough to turn it into a multiple of the class's first
    /// member. So two members are alike at the greater of their supports.
    pub support: u32,
}

impl<F: Arithmetic> Member<F> {
    /// Whether a landmark holds at `height`, and `column` seems to have most of its terms.
    fn fits(&self, column: &Column<F>, height: u32) -> bool {
        const SAMPLES: usize = 16;
        let sample = |at: usize| F::index(self.chain[at * self.chain.len() / SAMPLES]);
        let shared = || (0..SAMPLES).filter(|&at| column.contains(sample(at))).count();
        self.support <= height && 4 * shared() >= 3 * SAMPLES
    }
}

/// A birth curve on the lines of the rows, with a chain at each lower corner.
pub(super) type Curve<F> = Staircase<Member<F>>;

pub(super) struct Landmark<F: Arithmetic> {
    /// Unlike other chains, by rising X-line.
    pub member: Member<F>,
    pub class: usize,
}

pub(super) struct Precedents<F: Arithmetic> {
    /// One bit for each X-line with a landmark or a shortcut, since nearly every look finds none.
    marked: Vec<u64>,
    landmarks: FxHashMap<u32, Landmark<F>>,
    /// Members of the zero class, by rising X-line.
    shortcuts: FxHashMap<u32, Member<F>>,
    /// The latest curve of each class.
    curves: Vec<Curve<F>>,
}

impl<F: Arithmetic> Precedents<F> {
    pub fn new(rows: usize) -> Self {
        Self {
            marked: vec![0; rows.div_ceil(64)],
            landmarks: FxHashMap::default(),
            shortcuts: FxHashMap::default(),
            curves: Vec::new(),
        }
    }

    #[inline]
    fn is_marked(&self, x: u32) -> bool {
        self.marked[x as usize / 64] >> (x % 64) & 1 == 1
    }

    /// Marks the X-line of a landmark, and returns it.
    fn mark(&mut self, member: &Member<F>) -> u32 {
        let x = F::index(member.chain[member.chain.len() - 1]);
        self.marked[x as usize / 64] |= 1 << (x % 64);
        x
    }

    /// The landmark on the X-line of `column`, if it fits.
    #[inline]
    pub fn landmark(&self, x: u32, column: &Column<F>, height: u32) -> Option<&Landmark<F>> {
        self.is_marked(x).then(|| self.landmarks.get(&x))?.filter(|Landmark { member, class }| {
            member.fits(column, height) && self.corners(*class, height).next().is_some()
        })
    }

    /// The shortcut on the X-line of `column`, if it fits.
    #[inline]
    pub fn shortcut(&self, x: u32, column: &Column<F>, height: u32) -> Option<&Member<F>> {
        self.is_marked(x).then(|| self.shortcuts.get(&x))?.filter(|one| one.fits(column, height))
    }

    /// The corners of a class's latest curve whose chains are still members at `height`.
    pub fn corners(&self, class: usize, height: u32) -> impl Iterator<Item = &Corner<Member<F>>> {
        self.curves[class].corners().iter().filter(move |corner| corner.value.support <= height)
    }

    /// Keeps the curve of a class, old or new, and the landmarks on the way to it.
    pub fn record(&mut self, class: Option<usize>, curve: &Curve<F>, trail: &mut Vec<Member<F>>) {
        let class = class.unwrap_or_else(|| {
            self.curves.push(Curve::default());
            self.curves.len() - 1
        });
        self.curves[class].clone_from(curve);
        for member in trail.drain(..) {
            let x = self.mark(&member);
            self.landmarks.insert(x, Landmark { member, class });
        }
    }

    /// Keeps the landmarks of a reduction that came to zero.
    pub fn record_zero(&mut self, trail: &mut Vec<Member<F>>) {
        for member in trail.drain(..) {
            let x = self.mark(&member);
            self.shortcuts.insert(x, member);
        }
    }
}
