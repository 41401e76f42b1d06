//! The largest square between two staircases.
//!
//! A region is the union of the rectangles from a lower corner to an upper one, and any square in it
//! lies in one of those.

use std::iter::once;

use smallvec::SmallVec;

use crate::{Grade, Window};

/// The side of the largest square in a region and a window, as a share of the window, and the ends of
/// its diagonal. There is none if they do not overlap.
pub(super) fn largest(
    births: &[Grade],
    deaths: &[Grade],
    window: &Window,
) -> Option<(f64, [Grade; 2])> {
    let xs = deaths.iter().map(|death| death.x).chain(once(f64::INFINITY));
    let ys = once(f64::INFINITY).chain(deaths.iter().map(|death| death.y));
    let uppers = clipped(xs.zip(ys).map(Grade::from), window, |a, b| b.is_below(a));
    let lowers = clipped(births.iter().copied(), window, Grade::is_below);
    let [width, height] = window.sides();
    let sides = |low: Grade, high: Grade| [(high.x - low.x) / width, (high.y - low.y) / height];

    // Along the upper corners a rectangle widens and flattens, so the best is next to where it is
    // square. That place moves right as the lower corner does.
    let (mut best, mut place) = (None, 0);
    let mut record = (0.0, f64::INFINITY);
    for &low in &lowers {
        let is_tall = |high: &Grade| matches!(sides(low, *high), [wide, tall] if wide < tall);
        place += uppers[place..].iter().take_while(|high| is_tall(high)).count();
        for &high in &uppers[place.saturating_sub(1)..uppers.len().min(place + 1)] {
            let [wide, tall] = sides(low, high);
            let size = (wide.min(tall), wide.max(tall));
            if size > record {
                (record, best) = (size, Some((low, high)));
            }
        }
    }
    let ((low, high), side) = (best?, record.0);
    let [wide, tall] = sides(low, high);
    let (dx, dy) = ((wide - side) * width / 2.0, (tall - side) * height / 2.0);
    // Rounding must not push the birth onto the far side of a thin rectangle.
    let x = (low.x + dx).min(high.x.next_down());
    let y = (low.y + dy).min(high.y.next_down());
    Some((side, [Grade::new(x, y), Grade::new((high.x - dx).max(x), (high.y - dy).max(y))]))
}

/// The corners of a staircase moved into a window, without those that another then `covers`.
fn clipped(
    corners: impl Iterator<Item = Grade>,
    window: &Window,
    covers: impl Fn(Grade, Grade) -> bool,
) -> SmallVec<[Grade; 8]> {
    let (low, high) = (window.low(), window.high());
    let mut kept = SmallVec::<[Grade; 8]>::new();
    for corner in corners {
        let corner = Grade::new(corner.x.clamp(low.x, high.x), corner.y.clamp(low.y, high.y));
        match kept.last_mut() {
            Some(last) if covers(*last, corner) => {}
            Some(last) if covers(corner, *last) => *last = corner,
            _ => kept.push(corner),
        }
    }
    kept
}
