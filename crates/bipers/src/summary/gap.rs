//! What stands out where nothing is known of the noise: all that lies above a wide gap.

use super::{Pick, Picks};
use crate::{Grade, Region, Regions};

/// The ratio between one prominence and the next that makes a clear gap, and a doubtful one.
const CLEAR: f64 = 2.2;
const DOUBTFUL: f64 = 1.6;

/// A narrower gap is clear too if it is so many times the fall over the next ten ranks. The largest of
/// many chance values lie about as far apart as those ten, however high they all are.
const NARROW: f64 = 1.4;
const STEEP: f64 = 3.0;

/// Nothing less prominent stands out.
const LEAST: f64 = 0.1;

/// Lower prominences count as this, or there would be no wider gap than that after the last.
const FLOOR: f64 = 0.03;

pub(super) fn picks(regions: &Regions) -> Picks {
    let all = regions.as_slice();
    let prominence = |at: usize| all.get(at).map_or(0.0, Region::prominence).max(FLOOR);
    let gap = |count: usize| prominence(count - 1) / prominence(count);
    // Whatever there is has one component, so the gap after the first says nothing.
    let given = usize::from(regions.degree() == 0).min(all.len());
    let counts = (given + 1..).take_while(|&count| prominence(count - 1) >= LEAST);
    let widest = counts.max_by(|&a, &b| gap(a).total_cmp(&gap(b)));
    let is_steep = |count: usize| {
        let [last, next, tenth] = [count - 1, count, count + 10].map(prominence);
        gap(count) >= NARROW && tenth > FLOOR && last - next >= STEEP * (next - tenth)
    };
    let above = |ratio: f64| {
        widest.filter(|&count| gap(count) >= ratio || is_steep(count)).unwrap_or(given)
    };
    let pick = |region: usize| Pick { region, lasting: rectangle(&all[region]), evidence: None };
    let (sure, named) = (above(CLEAR), above(DOUBTFUL));
    Picks { sure: (0..sure).map(pick).collect(), doubtful: (sure..named).map(pick).collect() }
}

/// The corners of a greatest rectangle in a region that holds its largest square.
pub(super) fn rectangle(region: &Region) -> [Grade; 2] {
    let (birth, death) = (region.birth(), region.death());
    let low = region.births().iter().rfind(|corner| corner.x <= birth.x).unwrap_or(&birth);
    let (left, right) = region.deaths().split_at(region.deaths().partition_point(|corner| {
        // The square's own corner is rounded.
        corner.x < death.x && corner.y > birth.y.midpoint(death.y)
    }));
    let x = right.first().map_or(f64::INFINITY, |corner| corner.x);
    [*low, Grade::new(x, left.last().map_or(f64::INFINITY, |corner| corner.y))]
}
