//! A graded matrix with its ties broken.

use std::sync::Arc;

use rayon::prelude::*;

use super::Matrix;
use crate::Grade;
use crate::algebra::{Arithmetic, Ragged};
use crate::values::{Levels, Values};

/// Two total orders on some grades: by `(x, y)`, and by `(y, x)`. An item's places in them are its
/// *X-line* and its *Y-line*.
pub(crate) struct Ranking {
    /// The item on each Y-line.
    pub items: Vec<u32>,
    /// The X-line of the item on each Y-line.
    pub x_of: Vec<u32>,
    /// The Y-line of the item on each X-line.
    pub y_of: Vec<u32>,
    /// The level of each X-line.
    pub x_level: Vec<u32>,
    /// The level of each Y-line.
    pub y_level: Vec<u32>,
}

impl Ranking {
    /// Deals the items out to their levels of y, then of x, and then of y again. Each deal keeps the
    /// order of the last among ties. No level is past the `top`.
    pub fn new(grades: &[Levels], top: Levels) -> Self {
        let [mut xs, mut ys] = [top.x, top.y].map(|top| vec![0_u32; top as usize + 1]);
        for grade in grades {
            xs[grade.x as usize] += 1;
            ys[grade.y as usize] += 1;
        }
        for ends in [&mut xs, &mut ys] {
            let mut sum = 0;
            ends.iter_mut().for_each(|end| (*end, sum) = (sum + *end, sum + *end));
        }
        let back = |ends: &mut [u32], level: u32| {
            ends[level as usize] -= 1;
            ends[level as usize] as usize
        };
        let [mut by_y, mut by_x] = [(); 2].map(|()| vec![[0; 3]; grades.len()]);
        for (item, &Levels { x, y }) in grades.iter().enumerate().rev() {
            by_y[back(&mut ys, y)] = [x, y, item as u32];
        }
        by_y.iter().rev().for_each(|it| by_x[back(&mut xs, it[0])] = *it);
        let y_level = Vec::from_iter(by_y.iter().map(|it| it[1]));
        drop((by_y, xs));
        let [mut items, mut x_of] = [(); 2].map(|()| vec![0; grades.len()]);
        let y_of = Vec::from_iter(by_x.iter().enumerate().map(|(x, &[_, level, item])| {
            let y = ys[level as usize];
            (items[y as usize], x_of[y as usize], ys[level as usize]) = (item, x as u32, y + 1);
            y
        }));
        Self { items, x_of, y_of, x_level: by_x.iter().map(|it| it[0]).collect(), y_level }
    }

    pub fn len(&self) -> usize {
        self.x_of.len()
    }

    /// The grade where two lines cross.
    #[inline]
    pub fn levels(&self, x: u32, y: u32) -> Levels {
        Levels { x: self.x_level[x as usize], y: self.y_level[y as usize] }
    }
}

/// A [`Matrix`] whose rows and columns are known by their lines. A column's Y-line is its *height*.
pub(crate) struct Ranked<F: Arithmetic> {
    pub field: F,
    pub rows: Ranking,
    pub columns: Ranking,
    pub values: Arc<Values>,
    entries: Ragged<F::Term>,
}

impl<F: Arithmetic> Ranked<F> {
    /// The item of a row is its origin.
    pub fn new(field: F, mut matrix: Matrix<F>) -> Self {
        let (origins, (matrix, values)) = (std::mem::take(&mut matrix.origins), matrix.levelled());
        let mut ranked = Self::of_levels(field, matrix, values);
        ranked.rows.items.iter_mut().for_each(|item| *item = origins[*item as usize]);
        ranked
    }

    pub fn of_levels(field: F, matrix: Matrix<F, Levels>, values: Arc<Values>) -> Self {
        let (Matrix { rows, columns, mut entries, .. }, top) = (matrix, values.top());
        let rows = || {
            let rows = Ranking::new(&{ rows }, top);
            let mut lines = vec![0; rows.len()];
            rows.items.iter().zip(&rows.x_of).for_each(|(&item, &x)| lines[item as usize] = x);
            let place = |term: &mut F::Term| {
                *term = F::term(lines[F::index(*term) as usize], F::coefficient(*term));
            };
            entries
                .items_mut()
                .par_chunks_mut(1 << 14)
                .for_each(|it| it.iter_mut().for_each(place));
            rows
        };
        let (rows, columns) = rayon::join(rows, || Ranking::new(&{ columns }, top));
        Self { field, rows, columns, values, entries }
    }

    /// The terms of the column at a height, on the X-lines of the rows and in no order.
    #[inline]
    pub fn column(&self, height: u32) -> &[F::Term] {
        &self.entries[self.columns.items[height as usize] as usize]
    }

    /// The grade where two lines of the rows cross.
    pub fn row_grade(&self, x: u32, y: u32) -> Grade {
        self.values.grade(self.rows.levels(x, y))
    }

    /// The same for the columns.
    pub fn column_grade(&self, x: u32, height: u32) -> Grade {
        self.values.grade(self.columns.levels(x, height))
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
