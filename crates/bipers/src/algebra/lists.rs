//! Many short lists that change, in two allocations.

use std::ops::{Index, Range};

/// A fixed number of lists. One item lies in place, and more lie in a block of a shared pool.
pub(crate) struct Lists<T> {
    heads: Vec<Head<T>>,
    pool: Vec<T>,
    /// The starts of the unused blocks of each power of two.
    unused: [Vec<u32>; 32],
}

#[derive(Clone, Copy)]
enum Head<T> {
    Empty,
    One(T),
    /// Its block starts at twice `start`, and has the least power of two that holds `len` items.
    Many {
        start: u32,
        len: u32,
    },
}

#[inline]
fn power(len: usize) -> usize {
    (len - 1).ilog2() as usize + 1
}

impl<T: Copy> Lists<T> {
    /// So many empty lists.
    pub fn new(lists: usize) -> Self {
        Self { heads: vec![Head::Empty; lists], pool: Vec::new(), unused: Default::default() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.heads.as_slice()) + size_of_val(self.pool.as_slice())
    }

    /// Visits every item of every list.
    pub fn for_each_mut(&mut self, mut visit: impl FnMut(&mut T)) {
        for head in &mut self.heads {
            match head {
                Head::Empty => {}
                Head::One(item) => visit(item),
                Head::Many { start, len } => {
                    self.pool[2 * *start as usize..][..*len as usize]
                        .iter_mut()
                        .for_each(&mut visit);
                }
            }
        }
    }

    /// Gives its items to a list that is empty, without a look at it.
    #[inline]
    pub fn fill(&mut self, list: usize, mut items: impl ExactSizeIterator<Item = T>) {
        let len = items.len();
        self.heads[list] = match items.next() {
            None => Head::Empty,
            Some(first) if len == 1 => Head::One(first),
            Some(first) => {
                let start = self.block(len, first);
                self.pool[start + 1..].iter_mut().zip(items).for_each(|(slot, item)| *slot = item);
                Head::Many { start: (start / 2) as u32, len: len as u32 }
            }
        };
    }

    /// Replaces a part of a list by one item or none.
    #[inline]
    pub fn splice(&mut self, list: usize, part: Range<usize>, item: Option<T>) {
        match (self.heads[list], item) {
            (Head::Many { start, len }, _) => {
                self.heads[list] = self.splice_many(2 * start as usize, len as usize, part, item);
            }
            (Head::One(old), Some(new)) if part.is_empty() => {
                self.fill(list, if part.start == 0 { [new, old] } else { [old, new] }.into_iter());
            }
            (_, Some(new)) => self.heads[list] = Head::One(new),
            (_, None) if part.is_empty() => {}
            (_, None) => self.heads[list] = Head::Empty,
        }
    }

    fn splice_many(
        &mut self,
        old: usize,
        had: usize,
        part: Range<usize>,
        item: Option<T>,
    ) -> Head<T> {
        let added = usize::from(item.is_some());
        let len = had - part.len() + added;
        let moves = len < 2 || power(len) != power(had);
        if moves {
            self.unused[power(had)].push((old / 2) as u32);
        }
        if len < 2 {
            let left = || self.pool[old + if part.start == 0 { part.end } else { 0 }];
            return if len == 0 { Head::Empty } else { Head::One(item.unwrap_or_else(left)) };
        }
        let new = if moves { self.block(len, self.pool[old]) } else { old };
        if moves {
            self.pool.copy_within(old..old + part.start, new);
        }
        if part.end < had && (moves || len != had) {
            self.pool.copy_within(old + part.end..old + had, new + part.start + added);
        }
        if let Some(item) = item {
            self.pool[new + part.start] = item;
        }
        Head::Many { start: (new / 2) as u32, len: len as u32 }
    }

    /// The start of an unused block for `len` items, which opens with `first`.
    #[inline]
    fn block(&mut self, len: usize, first: T) -> usize {
        if let Some(start) = self.unused[power(len)].pop() {
            self.pool[2 * start as usize] = first;
            return 2 * start as usize;
        }
        let start = self.pool.len();
        self.pool.resize(start + (1 << power(len)), first);
        start
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        match &self.heads[list] {
            Head::Empty => &[],
            Head::One(item) => std::slice::from_ref(item),
            Head::Many { start, len } => &self.pool[2 * *start as usize..][..*len as usize],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_change_as_vectors_do() {
        let mut rng = fastrand::Rng::with_seed(0);
        let (mut lists, mut vectors) = (Lists::new(7), vec![Vec::new(); 7]);
        for step in 0..20_000 {
            let list = rng.usize(..7);
            let vector = &mut vectors[list];
            if vector.is_empty() && rng.bool() {
                vector.extend(step..step + rng.u32(..20));
                lists.fill(list, vector.iter().copied());
            }
            let start = rng.usize(..=vector.len());
            let end = if rng.u8(..4) == 0 { rng.usize(start..=vector.len()) } else { start };
            let item = (rng.u8(..4) > 0).then_some(step);
            lists.splice(list, start..end, item);
            vector.splice(start..end, item);
            assert!((0..7).all(|list| lists[list] == vectors[list]), "step {step}");
        }
    }
}
