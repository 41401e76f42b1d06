//! A minimum spanning forest from lists of neighbours, and one look at the pairs between its pieces.
//!
//! No edge of a point is lower than its floor. So if a neighbour is within that and has no higher
//! floor, the edge to it can be taken at once. Those edges make *pieces*, about one for each peak of
//! the density, and Prim's algorithm then adds a whole piece at a time.

use rayon::prelude::*;

use super::merges::Link;
use super::sieve::{BATCH, Seeker, Sieve};
use super::tree::Neighbour;
use crate::{Context, Result};

/// The forest of all points, in no order. Each one's list has only neighbours within its floor.
pub(super) fn forest(
    all: &Sieve,
    lists: &[Vec<Neighbour>],
    floors: &[f64],
    limit: f64,
    context: &Context,
) -> Result<Vec<Link>> {
    let key = |row: u32| (floors[row as usize].to_bits(), row);
    let mut rows = all.rows.to_vec();
    rows.retain(|&row| floors[row as usize] <= limit);
    let mut rising = rows.clone();
    rising.sort_unstable_by_key(|&row| key(row));
    // A piece is named by its lowest point.
    let (mut links, mut pieces) = (Vec::new(), Vec::from_iter(0..floors.len() as u32));
    let mut is_repeat = vec![false; floors.len()];
    for row in rising {
        let lower = lists[row as usize].iter().filter(|it| key(it.row) < key(row));
        // A point that repeats a lower one has no edge that the other has not, and would only tie.
        let twin = lower.clone().find(|it| it.distance == 0.0 && all.coincide(row, it.row));
        if let Some(lower) = twin.or(lower.min_by_key(|it| key(it.row))) {
            links.push(Link { height: floors[row as usize], ends: [lower.row, row] });
            pieces[row as usize] = pieces[lower.row as usize];
            is_repeat[row as usize] = twin.is_some();
        }
    }
    rows.retain(|&row| !is_repeat[row as usize]);
    // Each piece gets a range of places. Those that are near go together, and so are done together.
    let mut places = vec![0; floors.len()];
    (0..).zip(&rows).for_each(|(place, &row)| places[row as usize] = place);
    let piece = |row: u32| -> u32 { places[pieces[row as usize] as usize] };
    rows.sort_by_key(|&row| piece(row));
    let sieve = all.like(&rows);
    let mut batches = Vec::from_iter(
        rows.chunks(BATCH).map(|rows| Batch::new(all.like(rows), piece, floors, limit)),
    );

    let (phase, mut done) = (context.phase("spanning trees"), 0);
    let mut next = rows.first().map(|&row| piece(row));
    while let Some(added) = next {
        let end = |last: u32| rows.partition_point(|&row| piece(row) < last);
        let places = end(added)..end(added + 1);
        let mut lowest = None;
        // A large piece is shown in parts, between which the work can be stopped.
        for start in places.clone().step_by(1 << 10) {
            let part = start..places.end.min(start + (1 << 10));
            phase.progress(done, rows.len())?;
            done += part.len();
            let offers = batches.par_iter_mut().filter_map(|Batch { sieve: batch, offers }| {
                offers.close(added);
                sieve.seek(batch, part.clone(), offers);
                offers.lowest()
            });
            lowest = offers.min();
        }
        batches.retain(|batch| batch.offers.lowest().is_some());
        let link = |(bits, _, ends)| Link { height: f64::from_bits(bits), ends };
        links.extend(lowest.map(link).filter(|link| link.height <= limit));
        next = lowest.map(|(_, piece, _)| piece);
    }
    Ok(links)
}

struct Batch<'a> {
    sieve: Sieve<'a>,
    offers: Offers<'a>,
}

impl<'a> Batch<'a> {
    fn new(sieve: Sieve<'a>, piece: impl Fn(u32) -> u32, floors: &'a [f64], limit: f64) -> Self {
        let (rows, mut parts, mut open) = (sieve.rows, Vec::new(), Vec::new());
        for part in rows.chunk_by(|&a, &b| piece(a) == piece(b)) {
            parts.extend(part.iter().map(|_| open.len()));
            open.push(Some((piece(part[0]), Link { height: limit.next_up(), ends: [0; 2] })));
        }
        Self { sieve, offers: Offers { rows, floors, parts, open } }
    }
}

/// Seeks the lowest edge from the forest so far to each piece that a batch has points of.
struct Offers<'a> {
    rows: &'a [u32],
    floors: &'a [f64],
    /// For each point, the place of its piece in `open`.
    parts: Vec<usize>,
    /// The pieces that are still to be added, each with its edge, which is above the limit if none.
    open: Vec<Option<(u32, Link)>>,
}

impl Offers<'_> {
    fn close(&mut self, piece: u32) {
        self.open.iter_mut().for_each(|open| _ = open.take_if(|open| open.0 == piece));
    }

    /// The bits of the height, the piece and the ends of the lowest edge.
    fn lowest(&self) -> Option<(u64, u32, [u32; 2])> {
        self.open.iter().flatten().map(|(piece, it)| (it.height.to_bits(), *piece, it.ends)).min()
    }
}

impl Seeker for Offers<'_> {
    #[inline]
    fn radius(&self, own: usize) -> f64 {
        let height = self.open[self.parts[own]].map_or(0.0, |(_, link)| link.height);
        if self.floors[self.rows[own] as usize] < height { height } else { 0.0 }
    }

    #[inline]
    fn meet(&mut self, own: usize, near: Neighbour) {
        let ends = [near.row, self.rows[own]];
        let height =
            ends.iter().map(|&end| self.floors[end as usize]).fold(near.distance, f64::max);
        if let Some((_, link)) = &mut self.open[self.parts[own]]
            && height < link.height
        {
            *link = Link { height, ends };
        }
    }
}
