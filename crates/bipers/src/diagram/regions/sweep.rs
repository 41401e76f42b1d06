//! Following every bar as a line rises across the plane.
//!
//! A grade above the line enters it along the grade's horizontal, and one below along its vertical.
//! So a bar has a *name*, the two rails that its ends slide on, which changes only as the line passes
//! a grade. The intervals that end there, summed by the rail of their other end, say how.
//!
//! Rounding cannot break this. The grades passed so far always hold all that lies below and right of
//! any of them, so they are those under some monotone path, which has a true barcode.

use std::cmp::Ordering;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::algebra::{Ragged, ordinal, positions};
use crate::context::Phase;
use crate::{Context, Error, Grade, Interval, Result, Setting};

const BIRTH: usize = 0;
const DEATH: usize = 1;

/// A line that an end of a bar slides on, by the bits of its coordinate. A bar that never dies has
/// the horizontal at infinity.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Rail {
    Horizontal(u64),
    Vertical(u64),
}

impl Rail {
    fn of(grade: Grade, passed: bool) -> Self {
        if passed { Self::Vertical(grade.x.to_bits()) } else { Self::Horizontal(grade.y.to_bits()) }
    }
}

/// One end of an interval, as the line passes it.
#[derive(Clone, Copy)]
struct Event {
    grade: Grade,
    /// The rail of the other end at that moment.
    other: Rail,
    multiplicity: i32,
    end: u8,
}

/// The height at `x = 0` of the line of a slope through a grade, which may have infinite coordinates.
#[inline]
fn offset(slope: f64, grade: Grade) -> f64 {
    let finite = |value: f64| value.clamp(f64::MIN / 2.0, f64::MAX / 2.0);
    finite(grade.y) - finite(slope * grade.x) + 0.0
}

/// The order in which lines of a slope pass grades.
#[inline]
fn passing(slope: f64, a: Grade, b: Grade) -> Ordering {
    let ties = || b.x.total_cmp(&a.x).then_with(|| a.y.total_cmp(&b.y));
    offset(slope, a).total_cmp(&offset(slope, b)).then_with(ties)
}

/// The ends of all intervals in the order of their passing, with those that act alike summed.
fn events(intervals: &[Interval], slope: f64) -> Vec<Event> {
    let mut events = Vec::with_capacity(2 * intervals.len());
    for interval in intervals.iter().filter(|interval| !interval.is_diagonal()) {
        let Interval { birth, death, multiplicity, .. } = *interval;
        let multiplicity = multiplicity as i32;
        let death_first = !interval.is_infinite() && passing(slope, death, birth).is_lt();
        let other = Rail::of(death, death_first);
        events.push(Event { grade: birth, other, multiplicity, end: BIRTH as u8 });
        if !interval.is_infinite() {
            let other = Rail::of(birth, !death_first);
            events.push(Event { grade: death, other, multiplicity, end: DEATH as u8 });
        }
    }
    let order = positions(
        &events,
        |it| ordinal(offset(slope, it.grade)),
        |a, b| {
            passing(slope, a.grade, b.grade).then_with(|| (a.end, a.other).cmp(&(b.end, b.other)))
        },
    );
    let mut events = Vec::from_iter(order.map(|at| events[at]));
    events.dedup_by(|next, kept| {
        let alike = (next.grade, next.end, next.other) == (kept.grade, kept.end, kept.other);
        if alike {
            kept.multiplicity += next.multiplicity;
        }
        alike
    });
    events
}

/// The regions so far, and the names of those whose bars are on the line.
#[derive(Default)]
struct Bars {
    /// The lower corners of the staircases, from right to left. Each region has two in a row.
    corners: Vec<(u32, Grade)>,
    /// The bars of one name are a stack: this has its top, and `under` the rest.
    named: FxHashMap<[Rail; 2], u32>,
    under: Vec<Option<u32>>,
}

impl Bars {
    fn start(&mut self) -> u32 {
        self.under.push(None);
        self.under.len() as u32 - 1
    }

    fn put(&mut self, name: [Rail; 2], region: u32) {
        self.under[region as usize] = self.named.insert(name, region);
    }

    /// Takes the bar that has had a name for the shortest time.
    fn take(&mut self, name: [Rail; 2]) -> Option<u32> {
        let Entry::Occupied(mut top) = self.named.entry(name) else { return None };
        Some(match self.under[*top.get() as usize] {
            Some(next) => top.insert(next),
            None => top.remove(),
        })
    }

    /// Turns one bar's end round a corner: a lower one from its horizontal to its vertical, or an
    /// upper one back. A bar with both ends on one rail has no length, and is no region's.
    fn turn(&mut self, event: &Event) -> Option<()> {
        let (end, lower) = (usize::from(event.end), event.multiplicity > 0);
        let [old, new] = [!lower, lower].map(|passed| {
            let mut name = [event.other; 2];
            name[end] = Rail::of(event.grade, passed);
            name
        });
        let region = if lower && old[BIRTH] == old[DEATH] { self.start() } else { self.take(old)? };
        if lower {
            self.corners.push((2 * region + end as u32, event.grade));
        }
        if new[BIRTH] != new[DEATH] {
            self.put(new, region);
        }
        Some(())
    }
}

fn not_whole(place: &str) -> Error {
    Error::input(format!(
        "a bar has a negative multiplicity on a line {place}, so this is not the whole diagram of a \
         bifiltration: were intervals removed or rounded?"
    ))
}

/// The births and then the deaths of one region after another, each by rising `x`.
pub(super) fn staircases(
    intervals: &[Interval],
    slope: f64,
    context: &Context,
    phase: &Phase<'_>,
) -> Result<Ragged<Grade>> {
    let total: f64 = intervals.iter().map(|interval| (interval.multiplicity as f64).abs()).sum();
    let advice = || message!("use a smaller input or {}", Setting::Bins);
    // Two events, twice over while they are sorted, and two corners for each interval, and a region for about every other one.
    context.afford(total * 256.0, "finding regions", advice)?;
    if total > f64::from(i32::MAX) {
        return Err(Error::limit(message!(
            "regions are found for at most 2147483647 intervals, not {total}; {}",
            advice
        )));
    }

    // At first every grade is above the line.
    let name = |one: &Interval| [one.birth, one.death].map(|end| Rail::of(end, false));
    let first = intervals.iter().filter(|one| one.birth.y != one.death.y);
    let first = Vec::from_iter(first.map(|one| (name(one), one.multiplicity)));
    let leading = |(name, _): &([Rail; 2], _)| match name[BIRTH] {
        Rail::Horizontal(bits) | Rail::Vertical(bits) => bits,
    };
    let first =
        Vec::from_iter(positions(&first, leading, |a, b| a.0.cmp(&b.0)).map(|at| first[at]));
    let mut bars = Bars::default();
    for alike in first.chunk_by(|a, b| a.0 == b.0) {
        let count: i64 = alike.iter().map(|bar| bar.1).sum();
        for _ in 0..u64::try_from(count).map_err(|_| not_whole("far to the right"))? {
            let region = bars.start();
            bars.put(alike[0].0, region);
        }
    }
    drop(first);
    context.poll()?;

    let events = events(intervals, slope);
    for (done, event) in events.iter().enumerate() {
        if done % 4096 == 0 {
            phase.progress(done, events.len())?;
        }
        for _ in 0..event.multiplicity.unsigned_abs() {
            bars.turn(event).ok_or_else(|| not_whole(&format!("just above {}", event.grade)))?;
        }
    }
    let corners = || bars.corners.iter().rev();
    Ok(Ragged::grouped(2 * bars.under.len(), |visit| corners().for_each(|it| visit(it.0, it.1))))
}
