//! Grades as pairs of integers.

use crate::Grade;
use crate::algebra::{ordinal, positions, tabulate};

/// The places of a grade's coordinates among some [`Values`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Levels {
    pub x: u32,
    pub y: u32,
}

/// A grade of either kind.
pub(crate) trait Join: Copy + PartialEq + Send + Sync {
    fn join(self, other: Self) -> Self;
}

impl Join for Grade {
    #[inline]
    fn join(self, other: Self) -> Self {
        self.join(other)
    }
}

impl Join for Levels {
    #[inline(always)]
    fn join(self, other: Self) -> Self {
        Self { x: self.x.max(other.x), y: self.y.max(other.y) }
    }
}

impl Levels {
    #[inline(always)]
    pub fn is_below(self, other: Self) -> bool {
        (self.x <= other.x) & (self.y <= other.y)
    }

    /// Whether it is less than `other` on both axes.
    #[inline(always)]
    pub fn is_under(self, other: Self) -> bool {
        (self.x < other.x) & (self.y < other.y)
    }

    /// The same, counted down from the `top`.
    #[inline]
    pub fn mirrored(self, top: Self) -> Self {
        Self { x: top.x - self.x, y: top.y - self.y }
    }
}

/// The distinct coordinates on each axis, which rise from minus infinity to infinity.
#[derive(Debug)]
pub(crate) struct Values([Vec<f64>; 2]);

impl Values {
    /// Those of some lists of grades, and the levels of each grade.
    pub fn of<const N: usize>(lists: [&[Grade]; N]) -> (Self, [Vec<Levels>; N]) {
        let axis = |axis: usize| {
            let mut values = Vec::with_capacity(lists.iter().map(|list| list.len()).sum());
            lists.iter().for_each(|list| values.extend(list.iter().map(|it| [it.x, it.y][axis])));
            levelled(&values)
        };
        let (((xs, x_of), (ys, y_of)), mut end) = (rayon::join(|| axis(0), || axis(1)), 0);
        let levels = lists.map(|list| {
            let (x_of, y_of) = (&x_of[end..], &y_of[end..]);
            end += list.len();
            tabulate(list.len(), &|at| Levels { x: x_of[at], y: y_of[at] })
        });
        (Self([xs, ys]), levels)
    }

    #[inline]
    pub fn grade(&self, Levels { x, y }: Levels) -> Grade {
        Grade { x: self.0[0][x as usize], y: self.0[1][y as usize] }
    }

    /// The levels of a grade, if both its coordinates are here.
    pub fn levels(&self, Grade { x, y }: Grade) -> Option<Levels> {
        let level =
            |axis: usize, of: f64| self.0[axis].binary_search_by(|it| it.total_cmp(&of)).ok();
        Some(Levels { x: level(0, x)? as u32, y: level(1, y)? as u32 })
    }

    /// The levels of [`Grade::TOP`].
    #[inline]
    pub fn top(&self) -> Levels {
        Levels { x: self.0[0].len() as u32 - 1, y: self.0[1].len() as u32 - 1 }
    }

    /// The negatives, among which a negated grade has the [mirrored](Levels::mirrored) levels.
    pub fn negated(&self) -> Self {
        Self(self.0.each_ref().map(|values| values.iter().rev().map(|it| 0.0 - it).collect()))
    }
}

/// The distinct values, and the place of each value among them.
fn levelled(values: &[f64]) -> (Vec<f64>, Vec<u32>) {
    let (mut distinct, mut levels) =
        (vec![f64::NEG_INFINITY; values.len() + 2], vec![0; values.len()]);
    let (mut level, mut last) = (0, f64::NEG_INFINITY);
    for at in positions(values, |&it| ordinal(it), f64::total_cmp) {
        level += usize::from(values[at] != last);
        (last, distinct[level], levels[at]) = (values[at], values[at], level as u32);
    }
    distinct.truncate(level + usize::from(last < f64::INFINITY));
    distinct.push(f64::INFINITY);
    distinct.shrink_to_fit();
    (distinct, levels)
}
