//! What is left of a matrix once its matched rows are solved for: the boundary of a Morse complex.
//!
//! All threads share one table of substitutes. A substitute depends on the matching alone, so two
//! threads that find the same one agree, and the result does not depend on who was first.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::Matrix;
use super::local::LONGEST;
use crate::Result;
use crate::algebra::{Arithmetic, Column, Ragged, append_parts, batches, tabulate};
use crate::context::Phase;
use crate::values::Join;

/// A matrix with graded rows and columns, which need not be stored.
pub(super) trait Graded<F>: Sync {
    type Grade: Join;

    fn field(&self) -> F;

    /// The numbers of rows and of columns.
    fn shape(&self) -> (usize, usize);

    fn row_grade(&self, row: usize) -> Self::Grade;

    fn column_grade(&self, column: usize) -> Self::Grade;

    /// Visits the `(row, residue)` entries of a column. A row may repeat, and a residue may be zero.
    fn entries(&self, column: usize, visit: impl FnMut(u32, u32));
}

pub(super) enum Fate {
    Kept,
    Dropped,
    /// It goes with this column, which has its grade.
    Solved(u32),
}

/// A matching with no cycle.
pub(super) trait Matched: Sync {
    fn fate(&self, row: usize) -> Fate;

    /// Whether a column is neither matched nor left out.
    fn is_critical(&self, column: usize) -> bool;
}

/// A matching, and marks on more rows to drop.
impl<M: Matched> Matched for (&M, &[bool]) {
    #[inline]
    fn fate(&self, row: usize) -> Fate {
        if self.1.get(row) == Some(&true) { Fate::Dropped } else { self.0.fate(row) }
    }

    #[inline]
    fn is_critical(&self, column: usize) -> bool {
        self.0.is_critical(column)
    }
}

/// The state of a row whose substitute is one term: `SINGLE | residue << 32 | row`.
const SINGLE: u64 = 1 << 63;
/// That of a row whose substitute is not yet known: `PENDING | column`. Any other state is
/// `length << START_BITS | start`.
const PENDING: u64 = 1 << 62;
const START_BITS: u32 = 48;

/// The words of substitutes that a thread reserves at a time.
const PAGE: usize = 1 << 13;

fn single(row: u32, residue: u32) -> u64 {
    SINGLE | u64::from(residue) << 32 | u64::from(row)
}

pub(super) struct Flowed<F: Arithmetic, G> {
    pub matrix: Matrix<F, G>,
    /// The old number of each column.
    pub sources: Vec<u32>,
    /// The grades of the matched rows that are kept after all, each with its column, because their
    /// substitutes grew too long.
    pub revived: Vec<G>,
}

/// Reduces a matrix. With `keep_zero`, its kernel stays the same too.
pub(super) fn flow<F: Arithmetic, M: Graded<F>>(
    matrix: &M,
    matching: &impl Matched,
    keep_zero: bool,
    phase: &Phase<'_>,
) -> Result<Flowed<F, M::Grade>> {
    let (rows, columns) = matrix.shape();
    let state = |row| match matching.fate(row) {
        Fate::Kept => single(row as u32, 1),
        Fate::Dropped => 0,
        Fate::Solved(column) => PENDING | u64::from(column),
    };
    // A page is more than half used, but for the last of each thread.
    let pages = (rows * 4 * LONGEST).div_ceil(PAGE) + rayon::current_num_threads();
    let table = Table {
        states: tabulate(rows, &|row| AtomicU64::new(state(row))),
        pages: tabulate(pages, &|_| OnceLock::new()),
        pages_used: AtomicUsize::new(0),
    };

    let (done, terms, solvers) = (AtomicUsize::new(0), AtomicUsize::new(0), Mutex::new(Vec::new()));
    let idle = || solvers.lock().unwrap_or_else(PoisonError::into_inner);
    let parts = batches(columns, |batch| {
        let bytes = terms.load(Relaxed) * size_of::<F::Term>();
        let bytes = bytes + 4 * PAGE * table.pages_used.load(Relaxed);
        phase.afford(bytes, "the reduced boundary matrix")?;
        phase.progress(done.fetch_add(batch.len(), Relaxed), columns)?;
        let solver = idle().pop();
        let (mut solver, mut part) =
            (solver.unwrap_or_else(|| Solver::new(matrix, &table)), Part::new());
        for column in batch.filter(|&column| matching.is_critical(column)) {
            solver.solve_rows_of(column as u32);
            solver.push(column as u32, keep_zero, &mut part);
        }
        idle().push(solver);
        terms.fetch_add(part.terms.len(), Relaxed);
        Ok(part)
    });
    let mut parts: Vec<Part<F>> = parts.into_iter().collect::<Result<_>>()?;

    let states = &table.states;
    let is_kept = |&row: &u32| states[row as usize].load(Relaxed) == single(row, 1);
    let kept = batches(rows, |rows| Vec::from_iter(rows.map(|row| row as u32).filter(is_kept)));
    let origins = kept.concat();
    let partner = |at: usize| match matching.fate(origins[at] as usize) {
        Fate::Solved(column) => Some(column),
        _ => None,
    };
    let revived = batches(origins.len(), |kept| Vec::from_iter(kept.filter_map(partner))).concat();
    let (mut solver, mut part) = (Solver::new(matrix, &table), Part::new());
    revived.iter().for_each(|&column| solver.push(column, true, &mut part));
    parts.push(part);

    // From here on, the state of a kept row is its new number.
    let rows = tabulate(origins.len(), &|at| {
        states[origins[at] as usize].store(at as u64, Relaxed);
        matrix.row_grade(origins[at] as usize)
    });
    let (sources, entries) = Part::join(&parts, states);
    let columns = tabulate(sources.len(), &|at| matrix.column_grade(sources[at] as usize));
    let revived = revived.iter().map(|&column| matrix.column_grade(column as usize)).collect();
    Ok(Flowed { matrix: Matrix { rows, origins, columns, entries }, sources, revived })
}

/// Some reduced columns, on the rows' old numbers.
struct Part<F: Arithmetic> {
    sources: Vec<u32>,
    ends: Vec<usize>,
    terms: Vec<F::Term>,
}

impl<F: Arithmetic> Part<F> {
    fn new() -> Self {
        Self { sources: Vec::new(), ends: Vec::new(), terms: Vec::new() }
    }

    fn join(parts: &[Self], places: &[AtomicU64]) -> (Vec<u32>, Ragged<F::Term>) {
        let place = |row: u32| places[row as usize].load(Relaxed) as u32;
        let sources = Vec::from_iter(parts.iter().map(|part| part.sources.as_slice())).concat();
        let (mut terms, mut bounds) = (Vec::new(), vec![0]);
        let chains = Vec::from_iter(parts.iter().map(|part| part.terms.as_slice()));
        let placed = |term| F::term(place(F::index(term)), F::coefficient(term));
        append_parts(&mut terms, &chains, &|_, &term| placed(term));
        let ends = Vec::from_iter(parts.iter().map(|part| part.ends.as_slice()));
        if ends.iter().all(|ends| ends.iter().zip(1..).all(|(&end, count)| end == 2 * count)) {
            let edges = Ragged::uniform(sources.len(), terms);
            return (sources, edges);
        }
        let mut starts = vec![0];
        chains.iter().for_each(|chains| starts.push(starts[starts.len() - 1] + chains.len()));
        append_parts(&mut bounds, &ends, &|part, end| starts[part] + end);
        (sources, Ragged::bounded(bounds, terms))
    }
}

struct Table {
    states: Vec<AtomicU64>,
    /// The substitutes of several terms: a row, and over an odd prime a residue, for each.
    pages: Vec<OnceLock<Box<[AtomicU32; PAGE]>>>,
    pages_used: AtomicUsize,
}

/// One thread's means to add up substitutes.
struct Solver<'a, F: Arithmetic, G> {
    matrix: &'a G,
    table: &'a Table,
    /// The sum so far, and the rows that have been in it.
    sum: Column<F>,
    touched: Vec<u32>,
    terms: Vec<F::Term>,
    stack: Vec<u32>,
    /// The unused words of its page.
    room: std::ops::Range<usize>,
}

impl<'a, F: Arithmetic, G: Graded<F>> Solver<'a, F, G> {
    /// The words of one term.
    const WORDS: usize = if F::BINARY { 1 } else { 2 };

    fn new(matrix: &'a G, table: &'a Table) -> Self {
        let (touched, terms, stack, room) = Default::default();
        let sum = Column::new(matrix.field(), table.states.len());
        Self { matrix, table, sum, touched, terms, stack, room }
    }

    /// Finds the substitutes of a column's rows, and all that they lean on, without recursion.
    #[inline]
    fn solve_rows_of(&mut self, column: u32) {
        self.stack_pending(column, u32::MAX);
        while let Some(&row) = self.stack.last() {
            let (state, depth) = (self.table.states[row as usize].load(Acquire), self.stack.len());
            if state >> 62 == 1 {
                self.stack_pending(state as u32, row);
                if self.stack.len() > depth {
                    continue;
                }
                self.solve(row, state);
            }
            self.stack.pop();
        }
    }

    #[inline]
    fn stack_pending(&mut self, column: u32, own: u32) {
        self.matrix.entries(column as usize, |row, _| {
            if self.table.states[row as usize].load(Acquire) >> 62 == 1 && row != own {
                self.stack.push(row);
            }
        });
    }

    /// Solves the column of a pending row for it.
    #[inline]
    fn solve(&mut self, row: u32, pending: u64) {
        let (field, mut terms) = (self.matrix.field(), std::mem::take(&mut self.terms));
        terms.clear();
        let factor = field.cancelling(1, self.add_up(pending as u32, row, &mut terms));
        let state = match terms[..] {
            [] => 0,
            [term] => single(F::index(term), field.multiply(factor, F::coefficient(term))),
            _ if terms.len() > LONGEST => single(row, 1),
            _ => {
                let words = self.reserve(terms.len() * Self::WORDS);
                for (words, &term) in words.chunks_exact(Self::WORDS).zip(&terms) {
                    words[0].store(F::index(term), Relaxed);
                    if !F::BINARY {
                        words[1].store(field.multiply(factor, F::coefficient(term)), Relaxed);
                    }
                }
                (terms.len() as u64) << START_BITS | self.room.start as u64
            }
        };
        let slot = &self.table.states[row as usize];
        if state >> 63 == 1 || state == 0 {
            slot.store(state, Release);
        } else if slot.compare_exchange(pending, state, Release, Relaxed).is_ok() {
            self.room.start += terms.len() * Self::WORDS;
        }
        self.terms = terms;
    }

    /// The next words of the thread's page, or of a new one.
    #[inline]
    fn reserve(&mut self, words: usize) -> &'a [AtomicU32] {
        if self.room.len() < words {
            let page = self.table.pages_used.fetch_add(1, Relaxed);
            self.room = page * PAGE..(page + 1) * PAGE;
        }
        let blank = || Box::new([const { AtomicU32::new(0) }; PAGE]);
        let page = self.table.pages[self.room.start / PAGE].get_or_init(blank);
        &page[self.room.start % PAGE..][..words]
    }

    /// Adds a column, whose rows are solved, to a part.
    #[inline]
    fn push(&mut self, column: u32, keep_zero: bool, part: &mut Part<F>) {
        let start = part.terms.len();
        self.add_up(column, u32::MAX, &mut part.terms);
        if keep_zero || part.terms.len() > start {
            part.sources.push(column);
            part.ends.push(part.terms.len());
        }
    }

    /// Appends the sum of the substitutes of a column's rows, but for one, whose entry it returns.
    #[inline]
    fn add_up(&mut self, column: u32, own: u32, terms: &mut Vec<F::Term>) -> u32 {
        let Self { matrix, table, sum, touched, .. } = self;
        let (field, mut entry) = (matrix.field(), 0);
        matrix.entries(column as usize, |row, factor| {
            if row == own || factor == 0 {
                return entry = field.add(entry, factor);
            }
            let mut add = |row, residue| {
                sum.add_quietly(row, factor, residue);
                touched.push(row);
            };
            let state = table.states[row as usize].load(Acquire);
            if state >= SINGLE {
                add(state as u32, ((state ^ SINGLE) >> 32) as u32);
            } else if state != 0 {
                let (start, length) = (state & ((1 << START_BITS) - 1), state >> START_BITS);
                let page = table.pages[start as usize / PAGE].get().map_or(&[][..], |page| &**page);
                let words = &page[start as usize % PAGE..][..length as usize * Self::WORDS];
                for words in words.chunks_exact(Self::WORDS) {
                    add(words[0].load(Relaxed), if F::BINARY { 1 } else { words[1].load(Relaxed) });
                }
            }
        });
        let mut length = terms.len();
        terms.resize(length + touched.len(), F::Term::default());
        for row in touched.drain(..) {
            terms[length] = F::term(row, sum.coefficient(row as usize));
            length += usize::from(sum.contains(row));
            sum.remove(row);
        }
        terms.truncate(length);
        entry
    }
}
