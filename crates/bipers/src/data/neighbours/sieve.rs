//! Neighbours from a look at every point, for a batch of points at a time.

use std::ops::Range;

use super::screen::{LANES, Lanes, Screen};
use super::tree::Neighbour;
use crate::data::space::{BLOCK, Space};

/// The most points that ask at a time. Their panels stay in the cache while all others pass by.
pub(super) const BATCH: usize = 4 * LANES;

/// What a batch of points looks for. They are numbered from 0.
pub(super) trait Seeker {
    /// Only a point that is nearer than this interests one of the batch. It may only fall.
    fn radius(&self, own: usize) -> f64;

    /// Is shown a point within the radius.
    fn meet(&mut self, own: usize, near: Neighbour);
}

/// Some points in an order. With a screen, few of their distances need be measured.
pub(super) struct Sieve<'a> {
    space: Space<'a>,
    screen: Option<&'a Screen<'a>>,
    pub rows: &'a [u32],
    panels: Vec<Lanes>,
}

impl<'a> Sieve<'a> {
    pub fn new(space: Space<'a>, screen: Option<&'a Screen<'a>>, rows: &'a [u32]) -> Self {
        Self { space, screen, rows, panels: screen.map_or(Vec::new(), |it| it.panels(rows)) }
    }

    /// A sieve of other points of the same space.
    pub fn like(&self, rows: &'a [u32]) -> Self {
        Self::new(self.space, self.screen, rows)
    }

    /// Whether two rows are points with one position.
    pub fn coincide(&self, a: u32, b: u32) -> bool {
        matches!(self.space, Space::Points(it) if it.position(a as usize) == it.position(b as usize))
    }

    /// Lets `batch`, of at most [`BATCH`] points, seek among the points at `places`, in their order.
    pub fn seek(&self, batch: &Sieve, places: Range<usize>, seeker: &mut impl Seeker) {
        let Some(screen) = self.screen else { return self.seek_by_blocks(batch, places, seeker) };
        let bars = &mut batch.bars(|own| screen.bar(seeker.radius(own)));
        screen.sift((&batch.panels, bars), (&self.panels, places), |own, place, bound, bar| {
            let radius = seeker.radius(own);
            *bar = screen.bar(radius);
            if bound < *bar {
                let near = self.neighbour(batch.rows[own], place);
                if near.distance < radius {
                    seeker.meet(own, near);
                }
            }
        });
    }

    fn seek_by_blocks(&self, batch: &Sieve, places: Range<usize>, seeker: &mut impl Seeker) {
        for (first, rows) in (0..).step_by(BLOCK).zip(batch.rows.chunks(BLOCK)) {
            let mut radii = [0.0; BLOCK];
            (0..rows.len()).for_each(|lane| radii[lane] = seeker.radius(first + lane));
            if radii == [0.0; BLOCK] {
                continue;
            }
            self.space.block(rows, &self.rows[places.clone()], |row, distances| {
                for (lane, distance) in distances.into_iter().enumerate() {
                    if distance < radii[lane] {
                        radii[lane] = seeker.radius(first + lane);
                        if distance < radii[lane] {
                            seeker.meet(first + lane, Neighbour { distance, row });
                        }
                    }
                }
            });
        }
    }

    fn bars(&self, bar: impl Fn(usize) -> f32) -> [[f32; LANES]; BATCH / LANES] {
        let mut bars = [[f32::NEG_INFINITY; LANES]; BATCH / LANES];
        (0..self.rows.len()).for_each(|own| bars.as_flattened_mut()[own] = bar(own));
        bars
    }

    #[inline]
    fn neighbour(&self, of: u32, place: usize) -> Neighbour {
        let row = self.rows[place];
        Neighbour { distance: self.space.distance(of as usize, row as usize), row }
    }

    /// All places, going round from the `first`. Points lie near those of near places, so the sooner
    /// a search is there, the fewer it picks up on its way.
    pub fn round_from(&self, first: usize) -> [Range<usize>; 2] {
        [first..self.rows.len(), 0..first]
    }

    /// Leaves in `found` the `k` nearest to each of `batch`, by rising distance. Of those that tie,
    /// it takes the earliest on the way round from the `first` place. There must be a screen.
    ///
    /// The points with the least bounds are measured. That settles it if all other bounds are past
    /// the `k`-th distance, as they are unless distances nearly tie. If not, it takes a second look.
    pub fn nearest(&self, batch: &Sieve, k: usize, first: usize, found: &mut [Vec<Neighbour>]) {
        let (screen, count) = (self.screen.expect("the index has chosen by it"), self.rows.len());
        let most = if screen.is_exact { k } else { k + k / 16 + 4 };
        // A key is a bound, and then how far round the point is.
        let keep = |keys: &mut Vec<u64>| {
            keys.select_nth_unstable(most - 1);
            keys.truncate(most);
            f32::from_bits((keys[most - 1] >> 32) as u32)
        };
        let mut keys = Vec::from_iter(batch.rows.iter().map(|_| Vec::with_capacity(2 * most)));
        let bars = &mut batch.bars(|_| f32::INFINITY);
        for (places, shift) in self.round_from(first).into_iter().zip([0, count]) {
            screen.sift((&batch.panels, bars), (&self.panels, places), |own, place, bound, bar| {
                let (keys, bound) = (&mut keys[own], if bound > 0.0 { bound } else { 0.0 });
                keys.push(u64::from(bound.to_bits()) << 32 | (place + shift - first) as u64);
                if keys.len() == 2 * most {
                    let last = keep(keys);
                    *bar = if last > 0.0 { last } else { f32::NEG_INFINITY };
                }
            });
        }
        let (mut radii, mut rows, mut measured) =
            (vec![0.0; batch.rows.len()], Vec::new(), Vec::new());
        for (own, (keys, found)) in keys.iter_mut().zip(&mut *found).enumerate() {
            let others = if keys.len() < most { f32::INFINITY } else { keep(keys) };
            measured.clear();
            // In the order of their bounds they are all but sorted.
            keys.sort_unstable();
            rows.clear();
            rows.extend(keys.iter().map(|&key| self.rows[(key as u32 as usize + first) % count]));
            self.space.measure(batch.rows[own] as usize, &rows, |distance| {
                measured.push((
                    distance.to_bits(),
                    keys[measured.len()] as u32,
                    rows[measured.len()],
                ));
            });
            measured.sort();
            found.clear();
            found.extend(
                (measured.iter().take(k))
                    .map(|&(bits, _, row)| Neighbour { distance: f64::from_bits(bits), row }),
            );
            let radius = found[found.len() - 1].distance.next_up();
            if !screen.is_exact && screen.bar(radius) > others {
                radii[own] = radius;
                found.clear();
            }
        }
        if radii.iter().any(|&radius| radius > 0.0) {
            let seeker = &mut Nearest { k, radii, found };
            self.round_from(first).into_iter().for_each(|places| self.seek(batch, places, seeker));
            (0..batch.rows.len()).for_each(|own| seeker.keep(own));
        }
    }
}

/// Seeks the `k` nearest, and of those that tie the first that it meets.
struct Nearest<'a> {
    k: usize,
    radii: Vec<f64>,
    found: &'a mut [Vec<Neighbour>],
}

impl Nearest<'_> {
    fn keep(&mut self, own: usize) {
        let found = &mut self.found[own];
        found.sort_by_key(|it| it.distance.to_bits());
        found.truncate(self.k);
        self.radii[own] = found[found.len() - 1].distance;
    }
}

impl Seeker for Nearest<'_> {
    fn radius(&self, own: usize) -> f64 {
        self.radii[own]
    }

    fn meet(&mut self, own: usize, near: Neighbour) {
        self.found[own].push(near);
        if self.found[own].len() == 2 * self.k {
            self.keep(own);
        }
    }
}
