//! The algorithm of Morozov and Patel, *Output-sensitive Computation of Generalized Persistence
//! Diagrams for 2-filtrations*, with their names. Sections and appendices cited here are theirs.
//!
//! A path moves across the grid one square at a time, while R = DV follows it by the transpositions
//! of Cohen-Steiner, Edelsbrunner and Morozov. `invariant.rs` states what holds between squares,
//! and `docs/vineyard.md` says where and why this departs from the paper.

mod columns;
#[cfg(test)]
mod invariant;
mod refinement;
mod segments;
mod squares;
mod tally;
mod upkeep;

use std::ops::Range;

use self::columns::Columns;
use self::refinement::Refinement;
use self::tally::{Count, Tally};
use self::upkeep::Upkeep;
use super::Task;
use crate::algebra::{Corner, Staircase};
use crate::diagram::consolidate;
use crate::{Error, Field, Grade, Interval, Result, Setting};

/// The most minimal grades, n, that are taken on: the grid then has 10¹⁰ squares.
const MAX_GRADES: usize = 100_000;

/// A birth curve, with columns at each of its lower corners.
type Curve = Staircase<Columns>;

pub(super) fn intervals(task: &Task<'_>) -> Result<Vec<Interval>> {
    run(task, |_| {})
}

/// Appendix B. `inspect` sees the state after every square.
fn run(task: &Task<'_>, mut inspect: impl FnMut(&mut Vineyard<'_>)) -> Result<Vec<Interval>> {
    let mut vineyard = Vineyard::new(task)?;
    vineyard.decompose(&task.context.phase("vineyard, first path"))?;
    let phase = task.context.phase("vineyard, squares");
    let n = vineyard.grid.n;
    for i in 1..=n {
        phase.progress(i as usize - 1, n as usize)?;
        vineyard.upkeep = Upkeep::new(n as usize);
        for j in (1..=n).rev() {
            vineyard.square(i, j)?;
            inspect(&mut vineyard);
        }
        vineyard.finish_column(i);
        vineyard.keep_within_budget()?;
    }
    vineyard.infinite_intervals();
    vineyard.tally.report(task.context);
    Ok(vineyard.intervals)
}

/// The state along the current path. Lists by cell hold the implicit cells after the real ones.
struct Vineyard<'a> {
    task: &'a Task<'a>,
    field: Field,
    grid: Refinement,
    /// The top right grade of the square that the path last crossed.
    square: (u32, u32),
    /// The place of each cell along the path.
    positions: Vec<u32>,
    /// For each real cell, the cell that it is paired with if it is positive.
    killers: Vec<Option<u32>>,
    /// The birth curve of each negative cell. That of a positive cell is empty.
    curves: Vec<Curve>,
    intervals: Vec<Interval>,
    /// How many intervals there were when equal ones were last merged.
    merged: usize,
    upkeep: Upkeep,
    tally: Tally,
}

impl<'a> Vineyard<'a> {
    fn new(task: &'a Task<'a>) -> Result<Self> {
        let blocks = needed_blocks(task);
        let grades = task.complex.blocks[blocks.clone()].iter().map(|block| block.grades.items());
        let n: usize = grades.map(<[Grade]>::len).sum();
        if n > MAX_GRADES {
            return Err(Error::limit(message!(
                "the cells have {n} grades, and the method `vineyard`, whose time is quadratic in \
                 them, takes at most {MAX_GRADES}; use {}",
                Setting::Method.to("sweep")
            )));
        }
        let grid = Refinement::new(task.complex, blocks, task.field);
        let m = grid.blocks.len();
        let mut tally = Tally::default();
        tally.add(Count::Cells, m);
        tally.add(Count::Grades, n);
        Ok(Self {
            task,
            field: task.field,
            grid,
            square: (0, 0),
            positions: (0..m as u32).collect(),
            killers: vec![None; m],
            curves: vec![Curve::default(); m],
            intervals: Vec::new(),
            merged: 0,
            upkeep: Upkeep::default(),
            tally,
        })
    }

    /// The corners of the birth curves of the implicit cells.
    fn infinite_intervals(&mut self) {
        for implicit in self.killers.len()..self.curves.len() {
            self.output_curve(implicit as u32, 1);
        }
    }

    /// Outputs `sign` at the lower corners of a cell's birth curve, and `-sign` at the upper ones.
    fn output_curve(&mut self, cell: u32, sign: i32) {
        let curve = std::mem::take(&mut self.curves[cell as usize]);
        curve.inversion().for_each(|(x, y, value)| self.output(cell, (x, y), sign * value));
        self.curves[cell as usize] = curve;
    }

    /// Outputs an interval that a negative cell ends: at this square, or never if it is implicit.
    fn output(&mut self, cell: u32, (x, y): (u32, u32), multiplicity: i32) {
        self.tally.note(Count::Intervals);
        self.upkeep.credit += 1;
        let birth = self.grid.grade(x, y);
        let death = match (cell as usize) < self.killers.len() {
            true => self.grid.grade(self.square.0, self.square.1),
            false => Grade::TOP,
        };
        for &(degree, block) in &self.task.degrees {
            if block + 1 == self.grid.blocks[cell as usize] {
                let multiplicity = multiplicity.into();
                self.intervals.push(Interval { degree, birth, death, multiplicity });
            }
        }
    }

    /// Merges the intervals that ties have made equal, now and then, and weighs what is held.
    fn keep_within_budget(&mut self) -> Result<()> {
        if self.intervals.len() > 2 * self.merged {
            consolidate(&mut self.intervals);
            self.merged = self.intervals.len();
        }
        let corners = self.curves.iter().flat_map(Curve::corners);
        self.afford(corners.map(|corner| corner.value.terms()).sum())
    }

    fn afford(&self, terms: usize) -> Result<()> {
        let bytes = terms * size_of::<(u32, u32)>()
            + self.curves.len() * size_of::<Corner<Columns>>()
            + self.intervals.len() * size_of::<Interval>();
        let advice = || message!("use {}", Setting::Method.to("sweep"));
        self.task.context.afford(bytes as f64, "the method `vineyard`", advice)
    }
}

/// The blocks of the degrees asked for, with those of their faces and cofaces.
fn needed_blocks(task: &Task<'_>) -> Range<usize> {
    match (task.degrees.first(), task.degrees.last()) {
        (Some(&(_, first)), Some(&(_, last))) => {
            first.saturating_sub(1)..task.complex.blocks.len().min(last + 2)
        }
        _ => 0..0,
    }
}
