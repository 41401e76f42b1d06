//! A graded matrix with its ties broken.

use rayon::prelude::*;

use super::Matrix;
use crate::Grade;
use crate::algebra::{Arithmetic, Ragged, sort_by, tabulate};

/// Two total orders on some grades: by `(x, y)`, and by `(y, x)`. An item's places in them are its
/// *X-line* and its *Y-line*.
#[derive(Default)]
pub(crate) struct Ranking {
    /// The item on each Y-line.
    pub items: Vec<u32>,
    /// The X-line of the item on each Y-line.
    pub x_of: Vec<u32>,
    /// The Y-line of the item on each X-line.
    pub y_of: Vec<u32>,
    /// The position in `xs` of each X-line.
    pub x_level: Vec<u32>,
    /// The position in `ys` of each Y-line.
    pub y_level: Vec<u32>,
    /// The distinct coordinates, ascending.
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
}

/// Sorts positions by value and then position. Returns them, their levels and the distinct values.
fn sort(values: &[f64]) -> (Vec<u32>, Vec<u32>, Vec<f64>) {
    // A key is the leading bits of a value, in their order, and then its position.
    let mask = values.len().next_power_of_two() as u64 - 1;
    let ordered = |bits: u64| bits ^ ((bits as i64 >> 63) as u64 | 1 << 63);
    let mut keys = tabulate(values.len(), &|at| ordered(values[at].to_bits()) & !mask | at as u64);
    sort_by(&mut keys, u64::cmp);
    let value = |key: &u64| values[(key & mask) as usize];
    let mut sorted = tabulate(keys.len(), &|at| value(&keys[at]));
    let mut next = 1;
    while let Some(fall) = (next..keys.len()).find(|&at| sorted[at] < sorted[at - 1]) {
        let alike = |key: &&u64| *key & !mask == keys[fall] & !mask;
        let start = fall - keys[..fall].iter().rev().take_while(alike).count();
        next = fall + keys[fall..].iter().take_while(alike).count();
        keys[start..next].sort_unstable_by_key(|key| (ordered(value(key).to_bits()), *key));
        (start..next).for_each(|at| sorted[at] = value(&keys[at]));
    }

    let (mut level, mut last) = (0, sorted.first().copied().unwrap_or_default());
    let levels = (0..sorted.len()).map(|at| {
        level += usize::from(sorted[at] != last);
        (last, sorted[level]) = (sorted[at], sorted[at]);
        level as u32
    });
    let levels = levels.collect();
    sorted.truncate(level + 1);
    sorted.shrink_to_fit();
    (tabulate(keys.len(), &|at| (keys[at] & mask) as u32), levels, sorted)
}

impl Ranking {
    pub fn new(grades: &[Grade]) -> Self {
        let (by_y, y_level, ys) = sort(&tabulate(grades.len(), &|item| grades[item].y));
        let (by_x, x_level, xs) = sort(&tabulate(grades.len(), &|at| grades[by_y[at] as usize].x));
        // Dealing the items out to their levels of y, by rising x, breaks the ties of y.
        let mut next = vec![0; ys.len()];
        for (line, &level) in y_level.iter().enumerate().rev() {
            next[level as usize] = line as u32;
        }
        let [mut items, mut x_of, mut y_of] = [(); 3].map(|()| vec![0; grades.len()]);
        for (x, &at) in by_x.iter().enumerate() {
            let y = &mut next[y_level[at as usize] as usize];
            (items[*y as usize], x_of[*y as usize], y_of[x]) = (by_y[at as usize], x as u32, *y);
            *y += 1;
        }
        Self { items, x_of, y_of, x_level, y_level, xs, ys }
    }

    pub fn len(&self) -> usize {
        self.x_of.len()
    }

    /// The lines alone, in the opposite orders, after `first` new ones.
    fn reversed(&self, first: u32) -> Self {
        let last = (self.len() as u32 + first).wrapping_sub(1);
        let [x_of, y_of] = [&self.x_of, &self.y_of]
            .map(|lines| (0..first).chain(lines.iter().rev().map(|line| last - line)).collect());
        Self { x_of, y_of, ..Self::default() }
    }

    /// The grade where two lines cross.
    pub fn grade(&self, x: u32, y: u32) -> Grade {
        self.grade_at(self.levels(x, y))
    }

    /// The grades of the items, by X-line.
    pub fn grades(&self) -> impl Iterator<Item = Grade> {
        (0..).zip(&self.y_of).map(|(x, &y)| self.grade(x, y))
    }

    /// The grade where two lines cross, as one integer, whose order is the order by `(x, y)`.
    #[inline]
    pub fn levels(&self, x: u32, y: u32) -> u64 {
        u64::from(self.x_level[x as usize]) << 32 | u64::from(self.y_level[y as usize])
    }

    /// The greatest level of each axis, as [`levels`](Self::levels) gives them.
    pub fn top(&self) -> u64 {
        (self.xs.len().max(1) as u64 - 1) << 32 | (self.ys.len().max(1) as u64 - 1)
    }

    /// The levels of a grade, if each of its coordinates is that of an item.
    pub fn levels_of(&self, grade: Grade) -> Option<u64> {
        let level = |values: &[f64], of: f64| values.binary_search_by(|v| v.total_cmp(&of)).ok();
        Some((level(&self.xs, grade.x)? as u64) << 32 | level(&self.ys, grade.y)? as u64)
    }

    #[inline]
    pub fn grade_at(&self, levels: u64) -> Grade {
        Grade { x: self.xs[(levels >> 32) as usize], y: self.ys[levels as u32 as usize] }
    }
}

/// A [`Matrix`] whose rows and columns are known by their lines. A column's Y-line is its *height*.
pub(crate) struct Ranked<F: Arithmetic> {
    pub field: F,
    pub rows: Ranking,
    pub columns: Ranking,
    entries: Ragged<F::Term>,
}

impl<F: Arithmetic> Ranked<F> {
    pub fn new(field: F, matrix: Matrix<F>) -> Self {
        let (mut rows, columns) =
            rayon::join(|| Ranking::new(&matrix.rows), || Ranking::new(&matrix.columns));
        let mut lines = vec![0; rows.len()];
        for (item, &x) in rows.items.iter_mut().zip(&rows.x_of) {
            lines[*item as usize] = x;
            *item = matrix.origins[*item as usize];
        }
        let mut entries = matrix.entries;
        entries.items_mut().par_iter_mut().with_min_len(1 << 14).for_each(|term| {
            *term = F::term(lines[F::index(*term) as usize], F::coefficient(*term));
        });
        Self { field, rows, columns, entries }
    }

    /// The terms of the column at a height, on the X-lines of the rows and in no order.
    #[inline]
    pub fn column(&self, height: u32) -> &[F::Term] {
        &self.entries[self.columns.items[height as usize] as usize]
    }

    /// If each row is in one column, or in two with opposite entries: the graph whose edges the rows
    /// are, with all orders reversed. Its line 0 is a vertex for the outside. It has no grades.
    pub fn dual(&self) -> Option<Self> {
        let (rows, columns, field) = (&self.rows, &self.columns, self.field);
        if self.entries.items().len() > 2 * rows.len() {
            return None;
        }
        let outside = F::term(0, 1);
        let mut ends = vec![[outside; 2]; rows.len()];
        for (height, &x) in columns.x_of.iter().enumerate() {
            for &term in self.column(height as u32) {
                let residue = F::coefficient(term);
                let end = F::term(columns.len() as u32 - x, residue);
                match &mut ends[F::index(term) as usize] {
                    [first, _] if *first == outside => *first = end,
                    [first, second] if *second == outside => {
                        *second =
                            (field.add(F::coefficient(*first), residue) == 0).then_some(end)?;
                    }
                    _ => return None,
                }
            }
        }
        let items = rows.x_of.iter().rev().copied().collect();
        let entries = Ragged::uniform(rows.len(), ends.into_flattened());
        Some(Self {
            field,
            rows: columns.reversed(1),
            columns: Ranking { items, ..rows.reversed(0) },
            entries,
        })
    }

    /// Whether every column is a multiple of the difference of two rows.
    pub fn is_graph(&self) -> bool {
        is_graph(self.field, &self.entries)
    }

    /// The same, but columns may be zero.
    pub fn is_graph_with_loops(&self) -> bool {
        self.entries.iter().all(|terms| match terms {
            &[a, b] => is_edge(self.field, &[a, b]),
            _ => terms.is_empty(),
        })
    }
}

pub(super) fn is_graph<F: Arithmetic>(field: F, entries: &Ragged<F::Term>) -> bool {
    let pairs = entries.items().as_chunks().0;
    entries.width() == Some(2) && pairs.iter().all(|ends| is_edge(field, ends))
}

fn is_edge<F: Arithmetic>(field: F, &[a, b]: &[F::Term; 2]) -> bool {
    F::coefficient(a) == field.negate(F::coefficient(b))
}
