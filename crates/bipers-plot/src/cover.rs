//! Thinning a crowded panel.
//!
//! The longest intervals of a large diagram are near copies of each other, so keeping those alone
//! would draw one thick line. Instead each is drawn, longest first, if it adds to the picture.

use crate::window::Point;

/// The cells of the unit square that drawn segments pass through.
pub(crate) struct Cover {
    /// Coarse cells for each sign, which space out the segments of that sign.
    signs: [Cells; 2],
    /// Fine cells for both, which keep one colour from lying on the other.
    both: Cells,
}

impl Cover {
    /// Leaves about `1 / side` of the square between segments of one sign.
    pub fn new(side: usize) -> Self {
        Self { signs: [Cells::new(side), Cells::new(side)], both: Cells::new(3 * side) }
    }

    /// Takes a segment, unless it lies mostly under those taken before.
    pub fn admit(&mut self, ends: [Point; 2], negative: bool) -> bool {
        let own = &mut self.signs[usize::from(negative)];
        let fresh = own.covered(ends) < 0.75 && self.both.covered(ends) < 0.5;
        if fresh {
            own.cover(ends);
            self.both.cover(ends);
        }
        fresh
    }
}

struct Cells {
    side: usize,
    taken: Vec<bool>,
}

impl Cells {
    fn new(side: usize) -> Self {
        Self { side, taken: vec![false; side * side] }
    }

    fn covered(&self, ends: [Point; 2]) -> f64 {
        let cells = along(ends, self.side);
        cells.clone().filter(|&cell| self.taken[cell]).count() as f64 / cells.len() as f64
    }

    fn cover(&mut self, ends: [Point; 2]) {
        along(ends, self.side).for_each(|cell| self.taken[cell] = true);
    }
}

fn along([from, to]: [Point; 2], side: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
    let steps = ((to[0] - from[0]).max(to[1] - from[1]) * side as f64) as usize + 1;
    (0..steps + 1).map(move |step| {
        let share = step as f64 / steps as f64;
        let cell = |axis: usize| (from[axis] + share * (to[axis] - from[axis])) * side as f64;
        (cell(0) as usize).min(side - 1) * side + (cell(1) as usize).min(side - 1)
    })
}
