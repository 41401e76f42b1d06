//! Rising paths through the plane of grades, and bars on them.

use std::sync::Arc;

use crate::{Grade, Window};

#[derive(Clone)]
pub(in crate::answer) enum Track {
    /// A staircase, on which the time is `y`. It reaches the `x` of each step at its `y`, and the last
    /// step never.
    Rising(Arc<[Grade]>),
    /// A line of a window's slope, on which crossing the whole window takes a time of 1.
    Slant { origin: Grade, sides: [f64; 2], exit: f64 },
}

/// A class's bar on a track.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::answer) struct Sighting {
    pub track: usize,
    pub birth: f64,
    pub death: f64,
    /// How well it shows there.
    pub merit: f64,
}

impl Track {
    pub fn rising(steps: impl IntoIterator<Item = Grade>) -> Self {
        Self::Rising(steps.into_iter().collect())
    }

    pub fn slant(origin: Grade, window: &Window) -> Self {
        let (sides, high) = (window.sides(), window.high());
        let exit = ((high.x - origin.x) / sides[0]).min((high.y - origin.y) / sides[1]);
        Self::Slant { origin, sides, exit }
    }

    /// The first time at which it is above a grade.
    #[inline]
    pub fn entry(&self, at: Grade) -> f64 {
        match self {
            Self::Rising(steps) => match steps[..] {
                [level, _] => {
                    if at.x <= level.x {
                        at.y.max(level.y)
                    } else {
                        f64::INFINITY
                    }
                }
                _ => steps
                    .get(steps.partition_point(|it| it.x < at.x))
                    .map_or(f64::INFINITY, |it| it.y.max(at.y)),
            },
            Self::Slant { origin, sides, .. } => {
                ((at.x - origin.x) / sides[0]).max((at.y - origin.y) / sides[1])
            }
        }
    }

    /// The first time at which it is above one of some grades.
    #[inline]
    pub fn first(&self, grades: &[Grade]) -> f64 {
        grades.iter().map(|&at| self.entry(at)).fold(f64::INFINITY, f64::min)
    }

    /// The grade at a time.
    pub fn at(&self, time: f64) -> Grade {
        match self {
            Self::Rising(steps) => Grade::new(
                steps[steps.partition_point(|it| it.y <= time).saturating_sub(1)].x,
                time,
            ),
            Self::Slant { origin, sides, .. } => {
                Grade::new(origin.x + time * sides[0], origin.y + time * sides[1])
            }
        }
    }

    /// The corner below which, on both axes, lies just what has entered before a time.
    pub fn before(&self, time: f64) -> Grade {
        match self {
            Self::Rising(steps) => {
                Grade::new(steps[steps.partition_point(|it| it.y < time)].x, time)
            }
            Self::Slant { .. } => self.at(time),
        }
    }

    /// When it leaves its window.
    pub fn exit(&self) -> f64 {
        if let Self::Slant { exit, .. } = self { *exit } else { f64::INFINITY }
    }

    /// By how much a time may be off.
    pub fn rounding(&self) -> f64 {
        if let Self::Slant { .. } = self { 1e-9 } else { 0.0 }
    }

    /// The time half way through a bar: in ratio on a staircase, and within the window on a slant.
    pub fn halfway(&self, &Sighting { birth, death, .. }: &Sighting) -> f64 {
        let end = death.min(self.exit());
        match self {
            Self::Rising(_) => birth * (end / birth).min(f64::MAX).sqrt().min(4.0),
            Self::Slant { .. } => birth.max(birth.max(end - 1.0).midpoint(end)),
        }
    }

    /// The scales half way through a bar, and at its end if it has one.
    pub fn scales(&self, bar: &Sighting) -> (f64, f64) {
        let middle = self.at(self.halfway(bar)).y;
        (middle, if bar.death.is_finite() { self.at(bar.death).y } else { middle })
    }
}
