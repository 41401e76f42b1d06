//! The birth curves of the columns taken so far, filed by the lines that their corners lie on.

use std::mem::replace;
use std::ops::Deref;
use std::rc::Rc;

use smallvec::SmallVec;

use crate::algebra::{Arithmetic, Corner, Staircase};

/// A height above every column.
pub(super) const NEVER: u32 = u32::MAX;

const SHORT: usize = 5;

/// A finished chain, by rising Y-line. Most are short and lie in place; a long one is shared by all
/// the curves that it serves.
#[derive(Clone)]
pub(super) enum Shared<F: Arithmetic> {
    Short(u8, [F::Term; SHORT]),
    Long(Rc<[F::Term]>),
}

impl<F: Arithmetic> Shared<F> {
    #[inline]
    pub fn new(terms: &[F::Term]) -> Self {
        Self::collect(terms.iter().copied())
    }

    #[inline]
    fn collect(mut terms: impl ExactSizeIterator<Item = F::Term>) -> Self {
        match terms.len() {
            length @ ..=SHORT => {
                Self::Short(length as u8, std::array::from_fn(|_| terms.next().unwrap_or_default()))
            }
            _ => Self::Long(terms.collect()),
        }
    }
}

impl<F: Arithmetic> Deref for Shared<F> {
    type Target = [F::Term];

    #[inline]
    fn deref(&self) -> &[F::Term] {
        match self {
            Self::Short(length, terms) => &terms[..usize::from(*length)],
            Self::Long(terms) => terms,
        }
    }
}

/// A lower corner of the curve of the column at `height`, as one of its two lines sees it.
#[derive(Clone)]
pub(super) struct Holder<F: Arithmetic> {
    pub height: u32,
    /// On a Y-line, the corner's X-line. On an X-line, the coefficient of that line's row.
    pub other: u32,
    pub chain: Shared<F>,
}

impl<F: Arithmetic> Holder<F> {
    /// What a line holds while no corner lies on it.
    pub fn vacant() -> Self {
        Self { height: NEVER, other: 0, chain: Shared::new(&[]) }
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.chain)
    }
}

pub(super) struct Registers<F: Arithmetic> {
    /// By height. A column that depends on those below it has an empty curve.
    curves: Vec<Staircase<()>>,
    /// The first corner of a curve opens a new X-line, and no other corner does. Those first
    /// corners alone are enough to reduce by X, so the others are not filed. Their chains are on
    /// X-lines, in no order.
    x_lines: Vec<Holder<F>>,
    /// All the corners on each Y-line, by rising height and so by falling X.
    y_lines: Vec<SmallVec<[Holder<F>; 1]>>,
    /// What the corners take up, if none shares its chain.
    pub bytes: usize,
}

impl<F: Arithmetic> Registers<F> {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self {
            curves: vec![Staircase::default(); columns],
            x_lines: vec![Holder::vacant(); rows],
            y_lines: (0..rows).map(|_| SmallVec::new()).collect(),
            bytes: 0,
        }
    }

    /// The corner that opens an X-line, at whatever height.
    #[inline]
    pub fn opener(&self, x: u32) -> &Holder<F> {
        &self.x_lines[x as usize]
    }

    /// The highest corner on a Y-line up to `height`, and the height of the next one above it.
    #[inline]
    pub fn holder(&self, y: u32, height: u32) -> (Option<&Holder<F>>, u32) {
        let line = self.y_lines[y as usize].as_slice();
        let below = line.partition_point(|holder| holder.height <= height);
        (line[..below].last(), line.get(below).map_or(NEVER, |holder| holder.height))
    }

    /// Adds a corner, which must lie outside it, to the curve of the column at `height`.
    pub fn extend(&mut self, height: u32, corner: Corner<Shared<F>>, x_of: &[u32]) {
        let curve = &mut self.curves[height as usize];
        let Corner { x, y, value: chain } = corner;
        let covered = curve.covered_by(x, y);
        for old in &curve.corners()[covered.clone()] {
            let line = &mut self.y_lines[old.y as usize];
            self.bytes -=
                line.remove(line.partition_point(|holder| holder.height < height)).bytes();
        }
        if covered.start == 0 {
            let by_x = |&term| F::term(x_of[F::index(term) as usize], F::coefficient(term));
            let chain = Shared::collect(chain.iter().map(by_x));
            let pivot = chain.iter().find(|&&term| !F::BINARY && F::index(term) == x);
            let other = pivot.map_or(1, |&term| F::coefficient(term));
            let opener = Holder { height, other, chain };
            self.bytes += size_of_val(&*opener.chain);
            self.bytes -= size_of_val(&*replace(&mut self.x_lines[x as usize], opener).chain);
        }
        curve.replace(covered, Corner { x, y, value: () });
        let line = &mut self.y_lines[y as usize];
        let below = line.partition_point(|holder| holder.height < height);
        let holder = Holder { height, other: x, chain };
        self.bytes += holder.bytes();
        line.insert(below, holder);
    }

    /// Takes away the curve of a column that has become dependent. A lower one gets its X-line.
    pub fn retire(&mut self, height: u32) {
        for old in std::mem::take(&mut self.curves[height as usize]).corners() {
            let line = &mut self.y_lines[old.y as usize];
            self.bytes -=
                line.remove(line.partition_point(|holder| holder.height < height)).bytes();
        }
    }
}
