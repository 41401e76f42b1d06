//! The sweep of a matrix whose rows are the edges of a graph, as in the top degree of an image.
//!
//! The columns are then vertices, and one more stands for the outside. A sum of columns lies in C(a)
//! if it is constant along the edges that are not below a. So dim(C(a) ∩ B(b)) counts the components
//! of those edges, but for the outside's, whose *join* of grades is below b. The diagram is the change
//! in these joins, as a falls. The sweep runs on the [dual](crate::reduce::Matrix::dual), mirrored:
//! there a join is the least X and the least Y of a component, each of which has its own forest.

use std::cmp::{max, min};
use std::ops::Range;

use super::registers::NEVER;
use super::sweeper::{Curves, Risen, Sweeper, Witness, Work};
use crate::Result;
use crate::algebra::{Arithmetic, Corner, Elders};
use crate::reduce::Ranked;

/// Every edge is there from its own height up. Once it is taken, it is there at all heights.
pub(super) struct Dual<'a, F: Arithmetic> {
    graph: &'a Ranked<F>,
    /// On X-lines, and on Y-lines. Line 0 is the outside. A weight is a number of heights.
    forests: [Elders; 2],
    /// The weight of the edges that are there throughout the band.
    floor: u32,
    /// Those of the last edge, at the top of the band.
    sides: Sides,
    work: Work,
}

/// The least X and the least Y of each of two components.
type Sides = [[u32; 2]; 2];

/// The forests of a graph before any edge is taken.
pub(super) fn forests<F: Arithmetic>(graph: &Ranked<F>) -> [Elders; 2] {
    let forest = |axis: usize| {
        let mut forest = Elders::new(graph.rows.len());
        for height in 0..graph.columns.len() as u32 {
            forest.join(ends(graph, graph.column(height))[axis], height + 1);
        }
        forest
    };
    rayon::join(|| forest(0), || forest(1)).into()
}

#[inline]
fn ends<F: Arithmetic>(graph: &Ranked<F>, terms: &[F::Term]) -> Sides {
    let xs = [F::index(terms[0]), F::index(terms[1])];
    [xs, xs.map(|x| graph.rows.y_of[x as usize])]
}

impl<'a, F: Arithmetic> Dual<'a, F> {
    pub fn new(graph: &'a Ranked<F>, forests: &[Elders; 2], heights: Range<u32>) -> Self {
        let forests = forests.each_ref().map(|forest| forest.within(heights.clone()));
        Self {
            graph,
            forests,
            floor: heights.start,
            sides: Sides::default(),
            work: Work::default(),
        }
    }

    /// Follows the sides of an edge up through the band, and then joins them on its floor.
    #[inline]
    fn rise(&mut self, ends: Sides, witness: &mut impl Witness<F>) {
        let ends = self.eldest(ends, self.floor);
        let (mut sides, mut old) = (ends, excess(ends));
        // The edge joins its sides at its own height, if nothing does sooner.
        while sides[0][0] != sides[0][1] {
            let next = |axis: usize| sides[axis].map(|end| self.forests[axis].joined(end));
            let heights = next(0).into_iter().chain(next(1)).fold(NEVER, min);
            if heights == NEVER {
                break;
            }
            sides = self.eldest(sides, heights);
            let new = excess(sides);
            for (at, sign) in [1, 1, -1].into_iter().enumerate().filter(|it| old[it.0] != new[it.0])
            {
                for ((x, y), sign) in [(old[at], sign), (new[at], -sign)] {
                    if x > 0 {
                        witness.corner(x, y, heights - 1, sign);
                    }
                }
            }
            (old, self.work.switches) = (new, self.work.switches + 1);
        }
        self.sides = sides;
        (0..2).for_each(|axis| _ = self.forests[axis].join(ends[axis], self.floor));
    }

    #[inline(always)]
    fn eldest(&mut self, [[a, b], [c, d]]: Sides, heights: u32) -> Sides {
        let [xs, ys] = &mut self.forests;
        [
            [xs.eldest(a, heights), xs.eldest(b, heights)],
            [ys.eldest(c, heights), ys.eldest(d, heights)],
        ]
    }
}

/// The joins of two components less that of their union: the younger if one is elder in both orders,
/// and otherwise both and, negative, the union's. A join at the outside stands for none.
#[inline]
fn excess([[x, other_x], [y, other_y]]: Sides) -> [(u32, u32); 3] {
    const NONE: (u32, u32) = (0, 0);
    if x == other_x {
        [NONE; 3]
    } else if (x < other_x) == (y < other_y) {
        let younger = (max(x, other_x), max(y, other_y));
        if x > other_x { [younger, NONE, NONE] } else { [NONE, younger, NONE] }
    } else {
        [(x, y), (other_x, other_y), (min(x, other_x), min(y, other_y))]
    }
}

impl<F: Arithmetic> Sweeper<F> for Dual<'_, F> {
    const MOST_BANDS: usize = 4;
    const RISES_FROM_BOTTOM: bool = true;

    fn share_below(work: f64) -> f64 {
        work * work
    }

    fn take(&mut self, _: u32, terms: &[F::Term], witness: &mut impl Witness<F>) {
        self.rise(ends(self.graph, terms), witness);
    }

    fn receive(&mut self, (sides, _): Risen<'_, F>, witness: &mut impl Witness<F>) {
        self.rise([[sides[0].x, sides[1].x], [sides[0].y, sides[1].y]], witness);
    }

    fn send(&self, curves: &mut Curves<F>) -> bool {
        let [xs, ys] = self.sides;
        if xs[0] != xs[1] {
            curves.corners.extend([0, 1].map(|at| Corner { x: xs[at], y: ys[at], value: 0 }));
        }
        curves.close()
    }

    fn bytes(&self) -> Result<usize> {
        Ok(2 * self.forests[0].bytes())
    }

    fn work(&self) -> Work {
        self.work
    }
}
