//! A list of lists in one allocation.

use std::ops::{Index, Range};

/// A list of rows in one flat array. While all rows have one length, no bounds are stored.
#[derive(Clone, Debug)]
pub(crate) struct Ragged<T> {
    items: Vec<T>,
    rows: usize,
    width: usize,
    /// Where each row starts, and where the last ends; empty while every row is `width` long.
    bounds: Vec<usize>,
}

impl<T> Default for Ragged<T> {
    fn default() -> Self {
        Self { items: Vec::new(), rows: 0, width: 0, bounds: Vec::new() }
    }
}

impl<T> Ragged<T> {
    /// `rows` rows of one length, which share `items` equally.
    pub fn uniform(rows: usize, items: Vec<T>) -> Self {
        let width = items.len().checked_div(rows).unwrap_or(0);
        debug_assert_eq!(rows * width, items.len());
        Self { items, rows, width, bounds: Vec::new() }
    }

    /// The rows of `items` between each two `bounds`, which rise from 0 to their number.
    pub fn bounded(bounds: Vec<usize>, items: Vec<T>) -> Self {
        Self { items, rows: bounds.len() - 1, width: 0, bounds }
    }

    /// So many rows of the items that `each` shows, with their rows, in the same order both times.
    #[inline]
    pub fn grouped(rows: usize, each: impl Fn(&mut dyn FnMut(u32, T))) -> Self
    where
        T: Copy + Default,
    {
        let mut bounds = vec![0; rows + 2];
        each(&mut |row, _| bounds[row as usize + 2] += 1);
        (2..bounds.len()).for_each(|row| bounds[row] += bounds[row - 1]);
        let mut items = vec![T::default(); bounds[rows + 1]];
        each(&mut |row, item| {
            items[bounds[row as usize + 1]] = item;
            bounds[row as usize + 1] += 1;
        });
        bounds.pop();
        Self::bounded(bounds, items)
    }

    pub fn len(&self) -> usize {
        self.rows
    }

    /// The length of every row, if they all have the same.
    pub fn width(&self) -> Option<usize> {
        self.bounds.is_empty().then_some(self.width)
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// Where a row lies in [`items`](Self::items).
    #[inline]
    pub fn span(&self, row: usize) -> Range<usize> {
        if self.bounds.is_empty() {
            row * self.width..(row + 1) * self.width
        } else {
            self.bounds[row]..self.bounds[row + 1]
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> {
        (0..self.rows).map(|row| &self[row])
    }

    #[inline]
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        let start = self.items.len();
        self.items.extend(row);
        self.close(start..self.items.len());
    }

    /// Adds `rows` rows of one length, which share `items` equally.
    pub fn push_uniform(&mut self, rows: usize, items: &[T])
    where
        T: Copy,
    {
        let (start, width) = (self.items.len(), items.len().checked_div(rows).unwrap_or(0));
        self.items.extend_from_slice(items);
        if self.rows > 0 && self.width() == Some(width) {
            self.rows += rows;
        } else {
            (0..rows).for_each(|row| self.close(start + row * width..start + (row + 1) * width));
        }
    }

    pub fn append(&mut self, mut other: Self) {
        if self.rows == 0 {
            *self = other;
            return;
        }
        let offset = self.items.len();
        if self.width().is_some() && self.width() == other.width() {
            self.rows += other.rows;
        } else {
            for span in (0..other.rows).map(|row| other.span(row)) {
                self.close(offset + span.start..offset + span.end);
            }
        }
        self.items.append(&mut other.items);
    }

    /// The same rows, with each item changed.
    pub fn map<U>(self, change: impl FnMut(T) -> U) -> Ragged<U> {
        let Self { items, rows, width, bounds } = self;
        Ragged { items: items.into_iter().map(change).collect(), rows, width, bounds }
    }

    #[inline]
    fn close(&mut self, span: Range<usize>) {
        if self.rows == 0 {
            self.width = span.len();
        } else if !self.bounds.is_empty() {
            self.bounds.push(span.end);
        } else if span.len() != self.width {
            self.bounds = (0..=self.rows).map(|row| row * self.width).chain([span.end]).collect();
        }
        self.rows += 1;
    }
}

impl<T> Index<usize> for Ragged<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        &self.items[self.span(row)]
    }
}
