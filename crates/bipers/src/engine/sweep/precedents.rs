//! Remembers the curves that were costly to find.
//!
//! A prominent class is killed over and over, each time by a column a little lower, and each such
//! column would be reduced across the whole complex to much the same curve. So a long reduction
//! leaves landmarks. A later one that meets a landmark reduces only its difference from it, and if
//! that vanishes it starts from the old curve instead of from nothing. One that meets a shortcut
//! just adds it.
//!
//! No landmark serves below the highest column on the way from it to its curve, and none serves a
//! column that has begun to rise. So a very long reduction also leaves leaps, each of which needs only
//! the columns of its own stretch.
//!
//! This only ever supplies chains that are proved to lie in the right coset, and the curve is then
//! checked corner by corner, so it changes the time taken and nothing else.

use rustc_hash::FxHashMap;

use super::store::Stored;
use super::working::{Curve, Member, Working};
use crate::algebra::{Arithmetic, Corner};

/// How many terms of a chain are looked for in another, to tell whether the two are alike.
pub(super) const SAMPLES: usize = 16;

impl Member {
    /// Whether a landmark holds at `height`, and the working chain seems to have most of its terms.
    fn fits<F: Arithmetic>(self, working: &Working<F>, height: u32) -> bool {
        let (chain, column) = (&working.store[self.chain], &working.column);
        let sample = |at: usize| F::index(chain[at * chain.len() / SAMPLES]);
        let shared = || (0..SAMPLES).filter(|&at| column.contains(sample(at))).count();
        self.support <= height && 4 * shared() >= 3 * SAMPLES
    }
}

#[derive(Clone, Copy)]
pub(super) struct Landmark {
    /// Its chain is by rising X-line.
    pub member: Member,
    pub class: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Leap {
    /// Some terms of the chain where it starts, and the highest column on its way.
    pub sample: Member,
    pub difference: Stored,
}

pub(super) struct Precedents {
    /// One bit for each X-line with a landmark, a shortcut or a leap, since nearly every look finds none.
    marked: Vec<u64>,
    landmarks: FxHashMap<u32, Landmark>,
    /// Members of the zero class, by rising X-line.
    shortcuts: FxHashMap<u32, Member>,
    leaps: FxHashMap<u32, Leap>,
    /// The latest curve of each class.
    curves: Vec<Curve>,
}

impl Precedents {
    pub fn new(rows: usize) -> Self {
        Self {
            marked: vec![0; rows.div_ceil(64)],
            landmarks: FxHashMap::default(),
            shortcuts: FxHashMap::default(),
            leaps: FxHashMap::default(),
            curves: Vec::new(),
        }
    }

    /// Whether an X-line has a landmark, a shortcut or a leap.
    #[inline]
    pub fn is_marked(&self, x: u32) -> bool {
        self.marked[x as usize / 64] >> (x % 64) & 1 == 1
    }

    /// The landmark on the X-line of the working chain, if it fits.
    pub fn landmark<F: Arithmetic>(
        &self,
        x: u32,
        working: &Working<F>,
        height: u32,
    ) -> Option<Landmark> {
        self.landmarks.get(&x).copied().filter(|Landmark { member, class }| {
            member.fits(working, height) && self.corners(*class, height).next().is_some()
        })
    }

    /// The shortcut on the X-line of the working chain, if it fits.
    pub fn shortcut<F: Arithmetic>(
        &self,
        x: u32,
        working: &Working<F>,
        height: u32,
    ) -> Option<Member> {
        self.shortcuts.get(&x).copied().filter(|one| one.fits(working, height))
    }

    /// The leap from the X-line of the working chain, if it fits.
    pub fn leap<F: Arithmetic>(&self, x: u32, working: &Working<F>, height: u32) -> Option<Leap> {
        self.leaps.get(&x).copied().filter(|leap| leap.sample.fits(working, height))
    }

    pub fn record_leap(&mut self, x: u32, leap: Leap) {
        self.mark(x);
        self.leaps.insert(x, leap);
    }

    fn mark(&mut self, x: u32) {
        self.marked[x as usize / 64] |= 1 << (x % 64);
    }

    /// The corners of a class's latest curve whose chains are still members at `height`.
    pub fn corners(&self, class: usize, height: u32) -> impl Iterator<Item = &Corner<Member>> {
        self.curves[class].corners().iter().filter(move |corner| corner.value.support <= height)
    }

    /// Keeps the curve of a class, old or new, and the landmarks on the way to it, each with its X.
    pub fn record(&mut self, class: Option<usize>, curve: &Curve, trail: &mut Vec<(u32, Member)>) {
        let class = class.unwrap_or_else(|| {
            self.curves.push(Curve::default());
            self.curves.len() - 1
        });
        self.curves[class].clone_from(curve);
        for (x, member) in trail.drain(..) {
            self.mark(x);
            self.landmarks.insert(x, Landmark { member, class });
        }
    }

    /// Keeps the landmarks of a reduction that came to zero.
    pub fn record_zero(&mut self, trail: &mut Vec<(u32, Member)>) {
        for (x, member) in trail.drain(..) {
            self.mark(x);
            self.shortcuts.insert(x, member);
        }
    }

    /// Visits every chain that is kept.
    pub fn for_each_chain(&mut self, mut visit: impl FnMut(&mut Stored)) {
        let ends =
            self.leaps.values_mut().flat_map(|leap| [&mut leap.sample.chain, &mut leap.difference]);
        ends.for_each(&mut visit);
        let landmarks = self.landmarks.values_mut().map(|landmark| &mut landmark.member);
        let corners = self.curves.iter_mut().flat_map(Curve::corners_mut);
        let members = corners.map(|corner| &mut corner.value).chain(landmarks);
        members.chain(self.shortcuts.values_mut()).for_each(|member| visit(&mut member.chain));
    }
}
