//! The birth curves of the columns taken so far, filed by the lines that their corners lie on.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::algebra::{Arithmetic, Corner, Staircase};

/// A chain by rising Y-line. One chain may serve the curves of several columns.
pub(super) type Shared<F> = Rc<[<F as Arithmetic>::Term]>;

/// A birth curve on the lines of the rows, with a chain at each lower corner.
pub(super) type Curve<F> = Staircase<Shared<F>>;

/// A height above every column.
pub(super) const NEVER: u32 = u32::MAX;

/// A lower corner of the curve of the column at `height`, as one of its two lines sees it.
pub(super) struct Holder<F: Arithmetic> {
    pub height: u32,
    /// On a Y-line, the corner's X-line. On an X-line, the coefficient of that line's row.
    pub other: u32,
    pub chain: Shared<F>,
}

pub(super) struct Registers<F: Arithmetic> {
    /// By height. A column that depends on those below it has an empty curve.
    curves: Vec<Curve<F>>,
    /// The first corner of a curve opens a new X-line, and no other corner does. Those first
    /// corners alone are enough to reduce by X, so the others are not filed.
    x_lines: Vec<Option<Holder<F>>>,
    /// All the corners on each Y-line, by rising height and so by falling X.
    y_lines: Vec<SmallVec<[Holder<F>; 1]>>,
}

impl<F: Arithmetic> Registers<F> {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self {
            curves: vec![Curve::<F>::default(); columns],
            x_lines: (0..rows).map(|_| None).collect(),
            y_lines: (0..rows).map(|_| SmallVec::new()).collect(),
        }
    }

    /// The corner that opens an X-line, at whatever height.
    #[inline]
    pub fn opener(&self, x: u32) -> Option<&Holder<F>> {
        self.x_lines[x as usize].as_ref()
    }

    /// The highest corner on a Y-line up to `height`, and the height of the next one above it.
    #[inline]
    pub fn holder(&self, y: u32, height: u32) -> (Option<&Holder<F>>, u32) {
        let line = self.y_lines[y as usize].as_slice();
        let below = line.partition_point(|holder| holder.height <= height);
        (line[..below].last(), line.get(below).map_or(NEVER, |holder| holder.height))
    }

    /// Adds a corner, which must lie outside it, to the curve of the column at `height`.
    pub fn extend(&mut self, height: u32, corner: Corner<Shared<F>>, y_of: &[u32]) {
        let curve = &mut self.curves[height as usize];
        let (x, y, chain) = (corner.x, corner.y, corner.value.clone());
        let covered = curve.covered_by(x, y);
        for old in &curve.corners()[covered.clone()] {
            let line = &mut self.y_lines[old.y as usize];
            line.remove(line.partition_point(|holder| holder.height < height));
        }
        if covered.start == 0 {
            let row = y_of[x as usize];
            let at = || chain.partition_point(|&term| F::index(term) < row);
            let other = if F::BINARY { 1 } else { F::coefficient(chain[at()]) };
            self.x_lines[x as usize] = Some(Holder { height, other, chain: chain.clone() });
        }
        curve.replace(covered, corner);
        let line = &mut self.y_lines[y as usize];
        let below = line.partition_point(|holder| holder.height < height);
        line.insert(below, Holder { height, other: x, chain });
    }

    /// Takes away the curve of a column that has become dependent. A lower one has its X-line.
    pub fn retire(&mut self, height: u32) {
        for old in std::mem::take(&mut self.curves[height as usize]).corners() {
            let line = &mut self.y_lines[old.y as usize];
            line.remove(line.partition_point(|holder| holder.height < height));
        }
    }
}
