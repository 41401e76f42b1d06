//! Remembers the curves that were costly to find.
//!
//! A prominent class is killed over and over, each time by a column a little lower, and each such
//! column would be reduced across the whole complex to much the same curve. So a long reduction
//! leaves *landmarks*: chains that it passed through. A later one that meets a landmark reduces only
//! its difference from it, and if that vanishes it starts from the old curve instead of from nothing.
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

/// A birth curve on the lines of the rows, with a chain at each lower corner.
pub(super) type Curve<F> = Staircase<Member<F>>;

pub(super) struct Landmark<F: Arithmetic> {
    /// Unlike other chains, by rising X-line.
    pub member: Member<F>,
    pub class: usize,
}

pub(super) struct Precedents<F: Arithmetic> {
    /// One bit for each X-line with a landmark, since nearly every look finds none.
    marked: Vec<u64>,
    landmarks: FxHashMap<u32, Landmark<F>>,
    /// The latest curve of each class.
    curves: Vec<Curve<F>>,
}

impl<F: Arithmetic> Precedents<F> {
    pub fn new(rows: usize) -> Self {
        Self {
            marked: vec![0; rows.div_ceil(64)],
            landmarks: FxHashMap::default(),
            curves: Vec::new(),
        }
    }

    /// The landmark on the X-line of `column`, if it holds at `height` and looks like `column`.
    #[inline]
    pub fn landmark(&self, x: u32, column: &Column<F>, height: u32) -> Option<&Landmark<F>> {
        const SAMPLES: usize = 16;
        if self.marked[x as usize / 64] >> (x % 64) & 1 == 0 {
            return None;
        }
        self.landmarks.get(&x).filter(|Landmark { member, class }| {
            let sample = |at: usize| F::index(member.chain[at * member.chain.len() / SAMPLES]);
            let shared = (0..SAMPLES).filter(|&at| column.contains(sample(at))).count();
            member.support <= height
                && 4 * shared >= 3 * SAMPLES
                && self.corners(*class, height).next().is_some()
        })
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
            let x = F::index(member.chain[member.chain.len() - 1]);
            self.marked[x as usize / 64] |= 1 << (x % 64);
            self.landmarks.insert(x, Landmark { member, class });
        }
    }
}
