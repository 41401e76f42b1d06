//! The choice of a count and a line: a rule of thumb, whose measured errors are in `docs/clusters.md`.

use super::slice::Slice;
use crate::{Error, Line, Result};

/// The least support with which the data is split at all.
const SUPPORT: f64 = 0.12;

/// The contrast that chance reaches however many dimensions there are. A count must have its support
/// above this too, or the data is not split.
const FAINT: f64 = 1.25;

const RUNNERS_UP: usize = 3;

/// A number of clusters, and the line that shows them best.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choice {
    count: usize,
    line: Line,
    support: f64,
}

impl Choice {
    /// The number of clusters.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The line of degree-Rips, whose `x` is minus a number of neighbours among all the points.
    pub fn line(&self) -> Line {
        self.line
    }

    /// From 0 to 1: the mean, over the lines that were tried, of the share of thresholds on the
    /// contrast of a branch that leave this count, above chance and below the weakest that is kept.
    pub fn support(&self) -> f64 {
        self.support
    }
}

/// The most clusters that any of the slices has.
pub(super) fn most(slices: &[Slice]) -> usize {
    slices.iter().map(|slice| slice.splits.len() + 1).max().unwrap_or(1)
}

/// The relative gap between the last split that `count` clusters need and the next, or `floor`.
fn gap(slice: &Slice, count: usize, floor: f64) -> f64 {
    let contrast = |split: usize| slice.splits.get(split).map_or(0.0, |it| it.contrast);
    let last = count.checked_sub(2).map_or(floor, contrast);
    let next = if count == 1 { contrast(0) } else { contrast(count - 1).max(floor) };
    (1.0 - next / last).max(0.0)
}

/// The slice to flatten, with the choice that is made and then its runners-up.
pub(super) fn choose(slices: &[Slice], count: Option<usize>) -> Result<(&Slice, Vec<Choice>)> {
    let most = most(slices);
    if let Some(count) = count.filter(|&count| count > most) {
        return Err(Error::argument(format!(
            "{count} clusters were asked for, but no more than {most} can be told apart"
        )));
    }
    let best = |count: usize| {
        // Where no line clears chance, the widest gap in contrast still orders them.
        let merit = |it: &Slice| {
            let last = count.checked_sub(2).map_or(0.0, |last| it.splits[last].contrast);
            (gap(it, count, it.chance), last * gap(it, count, 0.0))
        };
        let able = slices.iter().filter(|it| it.splits.len() + 1 >= count);
        let slice =
            able.reduce(|a, b| if merit(b) > merit(a) { b } else { a }).unwrap_or(&slices[0]);
        let support =
            slices.iter().map(|it| gap(it, count, it.chance)).sum::<f64>() / slices.len() as f64;
        (slice, Choice { count, line: slice.line, support })
    };
    // Any hierarchy has a wide gap near its top, which tells little. So a count weighs as much as the
    // information in a label.
    let worth = |choice: &Choice| choice.support * (choice.count as f64).ln();
    let mut choices: Vec<Choice> =
        (2..=most).map(|count| best(count).1).filter(|it| it.support > 0.0).collect();
    choices.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    let clear = choices.iter().any(|choice| {
        let gaps = slices.iter().map(|it| gap(it, choice.count, it.chance.max(FAINT)));
        gaps.sum::<f64>() >= SUPPORT * slices.len() as f64
    });
    let (slice, choice) = best(count.unwrap_or(if clear { choices[0].count } else { 1 }));
    let others = choices.into_iter().filter(|it| it.count != choice.count).take(RUNNERS_UP);
    Ok((slice, [choice].into_iter().chain(others).collect()))
}
