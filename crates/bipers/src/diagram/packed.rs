//! The intervals of a diagram, which stay packed until they are asked for as a slice.

use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

use super::Interval;
use crate::values::{Levels, Values};

/// An interval of some degree among some [`Values`], in 20 bytes where an [`Interval`] takes 48.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pair {
    pub birth: Levels,
    pub death: Levels,
    pub multiplicity: i32,
}

#[derive(Clone, Default)]
pub(crate) struct Intervals {
    listed: OnceLock<Vec<Interval>>,
    /// Empty if they were given as a list.
    parts: Vec<Part>,
}

#[derive(Clone)]
struct Part {
    /// The position of its first interval among all.
    start: usize,
    degree: u32,
    values: Arc<Values>,
    pairs: Vec<Pair>,
}

impl Intervals {
    /// Adds pairs, which follow all so far in the order of a diagram.
    pub fn push(&mut self, degree: u32, values: &Arc<Values>, pairs: Vec<Pair>) {
        debug_assert!(self.listed.get().is_none());
        self.parts.push(Part { start: self.len(), degree, values: values.clone(), pairs });
    }

    pub fn len(&self) -> usize {
        let packed = self.parts.last().map(|last| last.start + last.pairs.len());
        packed.or(self.listed.get().map(Vec::len)).unwrap_or(0)
    }

    /// Those at some positions, which lists nothing.
    pub fn at(&self, Range { start, end }: Range<usize>) -> impl Iterator<Item = Interval> {
        let listed = self.listed.get().filter(|_| self.parts.is_empty()).map_or(&[][..], |it| it);
        let first = self.parts.partition_point(|part| part.start + part.pairs.len() <= start);
        let parts = self.parts[first..].iter().take_while(move |part| part.start < end);
        let packed = parts.flat_map(move |Part { start: own, degree, values, pairs }| {
            pairs.iter().take(end - own).skip(start.saturating_sub(*own)).map(|pair| Interval {
                degree: *degree,
                birth: values.grade(pair.birth),
                death: values.grade(pair.death),
                multiplicity: pair.multiplicity.into(),
            })
        });
        listed.iter().take(end).skip(start).copied().chain(packed)
    }

    /// The same as a list. In a loop of their own, the cache misses of the values overlap.
    pub fn listed(&self, positions: Range<usize>) -> Vec<Interval> {
        let mut listed = Vec::with_capacity(positions.len());
        self.at(positions).for_each(|interval| listed.push(interval));
        listed
    }

    pub fn into_vec(self) -> Vec<Interval> {
        _ = self.deref();
        self.listed.into_inner().unwrap_or_default()
    }
}

impl From<Vec<Interval>> for Intervals {
    fn from(intervals: Vec<Interval>) -> Self {
        Self { listed: intervals.into(), parts: Vec::new() }
    }
}

impl Deref for Intervals {
    type Target = [Interval];

    /// This takes one thread, as others may be waiting for it.
    fn deref(&self) -> &[Interval] {
        self.listed.get_or_init(|| self.listed(0..self.len()))
    }
}

impl PartialEq for Intervals {
    fn eq(&self, other: &Self) -> bool {
        self.at(0..usize::MAX).eq(other.at(0..usize::MAX))
    }
}

impl std::fmt::Debug for Intervals {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.at(0..usize::MAX)).finish()
    }
}

#[test]
fn any_range_reads_as_the_list_does() {
    let grades = Vec::from_iter((0..9).map(|at| crate::Grade::new(at.into(), -f64::from(at))));
    let ((values, [levels]), mut packed) = (Values::of([&grades]), Intervals::default());
    let (death, values) = (values.top(), values.into());
    for (degree, part) in [(0, 0..0), (0, 0..4), (0, 4..4), (0, 4..5), (2, 5..9), (3, 9..9)] {
        let pairs = levels[part].iter().map(|&birth| Pair { birth, death, multiplicity: -2 });
        packed.push(degree, &values, pairs.collect());
    }
    let interval =
        |(at, &birth)| Interval::new(if at < 5 { 0 } else { 2 }, birth, crate::Grade::TOP, -2);
    let expected = Vec::from_iter(grades.iter().enumerate().map(interval).map(Result::unwrap));
    for intervals in [Intervals::from(expected.clone()), packed] {
        for (start, end) in (0..12).flat_map(|start| (0..12).map(move |end| (start, end))) {
            assert!(intervals.at(start..end).eq(expected.iter().copied().take(end).skip(start)));
        }
        assert_eq!((intervals.len(), &*intervals), (9, &expected[..]));
    }
}
