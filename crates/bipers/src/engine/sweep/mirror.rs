//! From the diagram of a dual module to the module's own.
//!
//! The two have the same ranks, with both axes reversed. Seen in the mirror, a hook of the dual has
//! an upper corner `a` and a lower one `b`, and has rank one from `c` to `d` if `d < a` and not
//! `c < b`. By inclusion and exclusion, that is the rank of the hook from `b` to `a`, less those of
//! the flat ones from `b` to `(a.x, b.y)` and to `(b.x, a.y)`. It has other terms, but they are born
//! at minus infinity, where the module is zero, and so cancel.

use crate::{Grade, Interval};

/// Appends the sorted intervals that stand for `mirrored` hooks, which all have the same `b` for
/// their birth, and each its `a` for its death.
pub(super) fn reflect(mirrored: impl Iterator<Item = Interval>, intervals: &mut Vec<Interval>) {
    let start = intervals.len();
    for hook @ Interval { birth: b, death: a, multiplicity, .. } in mirrored {
        // Those of a flat hook cancel.
        if b.x < a.x && b.y < a.y {
            let deaths = [(a, 1), (Grade { x: a.x, y: b.y }, -1), (Grade { x: b.x, y: a.y }, -1)];
            intervals.extend(deaths.map(|(death, sign)| Interval {
                death: if death.is_reached() { death } else { Grade::TOP },
                multiplicity: sign * multiplicity,
                ..hook
            }));
        }
    }
    intervals[start..].sort_unstable_by(|a, b| {
        a.death.x.total_cmp(&b.death.x).then(a.death.y.total_cmp(&b.death.y))
    });
    let mut kept = start;
    for next in start..intervals.len() {
        let interval = intervals[next];
        match intervals[start..kept].last_mut() {
            Some(last) if last.death == interval.death => {
                last.multiplicity += interval.multiplicity;
                kept -= usize::from(last.multiplicity == 0);
            }
            _ => (intervals[kept], kept) = (interval, kept + 1),
        }
    }
    intervals.truncate(kept);
}
