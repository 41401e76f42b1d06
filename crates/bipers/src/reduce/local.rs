//! Cancels rows against columns of the same grade (the chunk reduction of Fugacci and Kerber).

use super::Boundary;
use crate::algebra::{Arithmetic, Ragged, sum_terms};
use crate::context::Phase;
use crate::{Grade, Result};

/// The longest substitute that is worth having. A row with a longer one keeps its place and its
/// column, which bounds the fill-in by a constant factor.
const LONGEST: usize = 48;

/// A matrix with graded rows and columns, none of them zero.
pub(crate) struct Matrix<F: Arithmetic> {
    pub rows: Vec<Grade>,
    /// The row of the [`Boundary`] that each row was.
    pub origins: Vec<u32>,
    pub columns: Vec<Grade>,
    pub entries: Ragged<F::Term>,
}

/// What cancellation leaves of a boundary, and what it took away.
pub(crate) struct Cancelled<F: Arithmetic> {
    pub matrix: Matrix<F>,
    /// Marks the rows of the boundary that went, each with one column.
    pub rows: Vec<bool>,
    /// The columns of the boundary that became zero, if they were asked for.
    pub vanished: Vec<Grade>,
}

/// Reduces a boundary, without the rows marked in `no_rows` and the columns marked in `no_columns`.
/// The cokernel stays the same, and each new column is a sum of old ones.
pub(crate) fn cancel<F: Arithmetic>(
    boundary: &Boundary<'_, F>,
    (no_rows, no_columns): (&[bool], &[bool]),
    keep_vanished: bool,
    phase: &Phase<'_>,
) -> Result<Cancelled<F>> {
    let (field, rows) = (boundary.field, boundary.rows());
    let mut substitutes = Substitutes::new(field, rows.len(), no_rows);
    let (mut chain, mut global, mut vanished) = (Vec::new(), Vec::new(), Vec::new());
    let load = |column, chain: &mut Vec<F::Term>| {
        chain.clear();
        boundary.entries(column, |row, residue| {
            if residue != 0 {
                chain.push(F::term(row, residue));
            }
        });
    };

    for column in 0..boundary.columns() {
        if column % (1 << 16) == 0 {
            phase.progress(column, boundary.columns())?;
        }
        if no_columns.get(column) == Some(&true) {
            continue;
        }
        let grade = boundary.grade(column);
        let is_local = |term: &F::Term| rows[F::index(*term) as usize] == grade;
        load(column, &mut chain);
        if chain.iter().any(is_local) {
            substitutes.apply(&mut chain);
            if let Some(pivot) = chain.iter().rposition(is_local) {
                substitutes.solve(&chain, pivot);
                continue;
            }
        }
        match chain.is_empty() {
            true => vanished.extend(keep_vanished.then_some(grade)),
            false => global.push(column as u32),
        }
    }

    let (mut columns, mut entries) = (Vec::new(), Ragged::default());
    let mut global = global.into_iter().enumerate();
    loop {
        let grade = if let Some((done, column)) = global.next() {
            if done % (1 << 16) == 0 {
                phase.progress(done, done + global.len())?;
            }
            load(column as usize, &mut chain);
            boundary.grade(column as usize)
        } else if let Some((row, relation)) = substitutes.revived.pop() {
            chain = relation;
            rows[row as usize]
        } else {
            break;
        };
        substitutes.apply(&mut chain);
        if chain.is_empty() {
            vanished.extend(keep_vanished.then_some(grade));
        } else {
            columns.push(grade);
            entries.push(chain.iter().copied());
        }
    }

    let mut cancelled = vec![false; rows.len()];
    let (mut origins, mut places) = (Vec::new(), vec![0; rows.len()]);
    for (row, state) in substitutes.states.iter().enumerate() {
        if *state == KEPT {
            places[row] = origins.len() as u32;
            origins.push(row as u32);
        } else {
            cancelled[row] = no_rows.get(row) != Some(&true);
        }
    }
    for term in entries.items_mut() {
        *term = F::term(places[F::index(*term) as usize], F::coefficient(*term));
    }
    let rows = origins.iter().map(|&row| rows[row as usize]).collect();
    Ok(Cancelled { matrix: Matrix { rows, origins, columns, entries }, rows: cancelled, vanished })
}

/// The state of a row that has no substitute. Any other is `start << 8 | length`.
const KEPT: u64 = u64::MAX;

/// For each cancelled row, the chain of other rows that it equals.
///
/// A substitute may hold rows that were cancelled later. It is brought up to date when it is used,
/// which in degree 0 is the path compression of a union-find.
struct Substitutes<F: Arithmetic> {
    field: F,
    states: Vec<u64>,
    terms: Vec<F::Term>,
    /// The rows whose substitutes grew too long, each with the column that it gets back.
    revived: Vec<(u32, Vec<F::Term>)>,
    stack: Vec<u32>,
    scratch: Vec<F::Term>,
}

impl<F: Arithmetic> Substitutes<F> {
    fn new(field: F, rows: usize, zero: &[bool]) -> Self {
        let states = (0..rows).map(|row| if zero.get(row) == Some(&true) { 0 } else { KEPT });
        let (terms, revived, stack, scratch) = Default::default();
        Self { field, states: states.collect(), terms, revived, stack, scratch }
    }

    #[inline]
    fn get(&self, row: u32) -> Option<&[F::Term]> {
        let state = self.states[row as usize];
        (state != KEPT).then(|| &self.terms[(state >> 8) as usize..][..state as usize & 0xff])
    }

    /// Whether a row has a substitute that is out of date.
    #[inline]
    fn is_stale(&self, row: u32) -> bool {
        let cancelled = |term: &F::Term| self.states[F::index(*term) as usize] != KEPT;
        self.get(row).is_some_and(|terms| terms.iter().any(cancelled))
    }

    /// Makes `scratch` the substitute of a row, if it is short enough.
    fn store(&mut self, row: u32) {
        let (state, length) = (self.states[row as usize], self.scratch.len());
        self.states[row as usize] = if length > LONGEST {
            let own = F::term(row, self.field.negate(1));
            self.revived.push((row, self.scratch.iter().copied().chain([own]).collect()));
            KEPT
        } else if state != KEPT && length <= state as usize & 0xff {
            self.terms[(state >> 8) as usize..][..length].copy_from_slice(&self.scratch);
            state & !0xff | length as u64
        } else {
            self.terms.extend_from_slice(&self.scratch);
            ((self.terms.len() - length) as u64) << 8 | length as u64
        };
    }

    /// Cancels the row at `pivot` in an up-to-date chain, by solving `chain = 0` for it.
    fn solve(&mut self, chain: &[F::Term], pivot: usize) {
        let (field, row) = (self.field, F::index(chain[pivot]));
        let factor = field.cancelling(1, F::coefficient(chain[pivot]));
        let others = chain.iter().filter(|&&term| F::index(term) != row);
        self.scratch.clear();
        self.scratch.extend(others.map(|&term| field.scale(factor, term)));
        self.store(row);
    }

    /// Rewrites a chain, whose terms may repeat, as a sorted one on the rows that are kept.
    fn apply(&mut self, chain: &mut Vec<F::Term>) {
        for &term in chain.iter() {
            if self.is_stale(F::index(term)) {
                self.refresh(F::index(term));
            }
        }
        let mut sum = std::mem::take(&mut self.scratch);
        self.expand(chain, &mut sum);
        self.scratch = std::mem::replace(chain, sum);
    }

    /// Brings a substitute up to date, and all that it leans on, without recursion.
    fn refresh(&mut self, row: u32) {
        self.stack.push(row);
        while let Some(&row) = self.stack.last() {
            let mut sum = std::mem::take(&mut self.scratch);
            let terms = self.get(row).unwrap_or_default();
            let stale = terms.iter().map(|&term| F::index(term)).find(|&row| self.is_stale(row));
            if stale.is_none() {
                self.expand(terms, &mut sum);
            }
            self.scratch = sum;
            match stale {
                Some(first) => self.stack.push(first),
                None => {
                    self.store(row);
                    self.stack.pop();
                }
            }
        }
    }

    /// Substitutes once for each row of `terms`.
    #[inline]
    fn expand(&self, terms: &[F::Term], sum: &mut Vec<F::Term>) {
        sum.clear();
        for &term in terms {
            match self.get(F::index(term)) {
                None => sum.push(term),
                Some(others) => {
                    let scaled = |&other| self.field.scale(F::coefficient(term), other);
                    sum.extend(others.iter().map(scaled));
                }
            }
        }
        let length = sum_terms(self.field, sum);
        sum.truncate(length);
    }
}
