//! One graph that holds a minimum spanning forest for each of several lists of floors.
//!
//! Give each point a *reach* that is at least all its floors. The graph has the edges that are
//! shorter than the reach of an end, and a minimum spanning forest with the reaches for floors. Any
//! other edge is as high as it is long, under any of the floors, and that forest joins its ends no
//! higher. This is the Core-SG of Neto, Naldi, Campello and Sander.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::index::Index;
use super::labels::Labels;
use super::merges::Link;
use super::pieces;
use super::screen::Screen;
use super::sieve::{BATCH, Seeker, Sieve};
use super::tree::Neighbour;
use crate::algebra::sort_by;
use crate::{Context, Result, Setting};

/// So many neighbours gather the points into few pieces.
const FEW: usize = 16;

pub(super) struct Graph {
    /// For each point, the others nearer than its reach and perhaps some at it, by rising distance.
    lists: Vec<Vec<Neighbour>>,
    /// Every edge, with its length for a height, and by that.
    edges: Vec<Link>,
    limit: f64,
}

impl Graph {
    pub fn new(
        index: &Index,
        screen: Option<&Screen>,
        mut reaches: Vec<f64>,
        limit: f64,
        context: &Context,
    ) -> Result<Self> {
        if screen.is_some() && index.mean_counts(&[&reaches], FEW, limit)[0] < FEW as f64 / 2.0 {
            let few = index.radii(&[FEW.min(reaches.len() - 1)], context)?.remove(0);
            reaches.iter_mut().zip(few).for_each(|(reach, few)| *reach = reach.max(few.min(limit)));
        }
        let (sieve, listed) = (Sieve::new(index.space, screen, index.rows()), &AtomicUsize::new(0));
        let is_kept = |row: usize| {
            index
                .table
                .get(row)
                .and_then(|it| it.last())
                .is_some_and(|it| it.distance >= reaches[row])
        };
        let are_kept = (0..reaches.len()).all(is_kept);
        let lists = index.by_batches(BATCH, context, |first, rows, lists, ()| {
            let seeker = &mut Lists { rows, reaches: &reaches, lists };
            if are_kept {
                for (own, &row) in rows.iter().enumerate() {
                    seeker.lists[own].reserve(index.kept(row as usize).len());
                    for &near in index.kept(row as usize) {
                        (near.distance < seeker.radius(own)).then(|| seeker.meet(own, near));
                    }
                }
            } else {
                let batch = sieve.like(rows);
                sieve.round_from(first).into_iter().for_each(|it| sieve.seek(&batch, it, seeker));
            }
            for list in &mut *lists {
                list.sort_unstable_by_key(|it| it.distance.to_bits());
                list.shrink_to_fit();
            }
            let more = lists.iter().map(Vec::len).sum();
            afford(listed.fetch_add(more, Ordering::Relaxed) + more, context)
        })?;
        let mut edges = pieces::forest(&sieve, &lists, &reaches, limit, context)?;
        for Link { height, ends } in &mut edges {
            *height = index.space.distance(ends[0] as usize, ends[1] as usize);
        }
        edges.reserve(lists.iter().map(Vec::len).sum());
        for (row, list) in (0..).zip(&lists) {
            let is_new = |it: &&Neighbour| row < it.row || it.distance >= reaches[it.row as usize];
            let link = |it: &Neighbour| Link { height: it.distance, ends: [row, it.row] };
            edges.extend(list.iter().filter(is_new).map(link));
        }
        sort_by(&mut edges, |a, b| (a.height.to_bits(), a.ends).cmp(&(b.height.to_bits(), b.ends)));
        edges.truncate(edges.partition_point(|edge| edge.height <= limit));
        Ok(Self { lists, edges, limit })
    }

    /// A minimum spanning forest by rising height, for floors that are within the reaches.
    ///
    /// It is Kruskal's algorithm with no sort of the edges. One that is as high as it is long comes
    /// in its turn, and any other when its later end enters, on whose list it is.
    pub fn forest(&self, floors: &[f64]) -> Vec<Link> {
        let floor = |row: u32| floors[row as usize];
        let mut rows =
            Vec::from_iter((0..floors.len() as u32).map(|row| (floor(row).to_bits(), row)));
        rows.sort_unstable();
        rows.truncate(rows.partition_point(|it| floor(it.1) <= self.limit));
        let (mut labels, mut links) = (Labels::new(floors.len()), Vec::with_capacity(rows.len()));
        let mut offer = |Link { height, ends: [a, b] }| {
            if labels.of(a) != labels.of(b) && floor(a).max(floor(b)) <= height {
                labels.join([a, b]);
                links.push(Link { height, ends: [a, b] });
            }
        };
        let mut edges = &self.edges[..];
        for &(_, row) in &rows {
            let height = floor(row);
            while let Some((&edge, rest)) = edges.split_first().filter(|it| it.0.height < height) {
                offer(edge);
                edges = rest;
            }
            for near in self.lists[row as usize].iter().take_while(|it| it.distance < height) {
                offer(Link { height, ends: [near.row, row] });
            }
        }
        edges.iter().for_each(|&edge| offer(edge));
        links
    }
}

/// Fails unless so many neighbours fit, each with its edge.
pub(super) fn afford(listed: usize, context: &Context) -> Result<()> {
    let bytes = 32.0 * listed as f64;
    let advice = || message!("choose lower {} or take fewer points", Setting::VertexDegrees);
    context.afford(bytes, "the graph of neighbours", advice)
}

/// Seeks the points nearer than the reach. While a list is short it takes those at the reach too,
/// which is all that there are where points repeat.
struct Lists<'a> {
    rows: &'a [u32],
    reaches: &'a [f64],
    lists: &'a mut [Vec<Neighbour>],
}

impl Seeker for Lists<'_> {
    #[inline]
    fn radius(&self, own: usize) -> f64 {
        let reach = self.reaches[self.rows[own] as usize];
        if self.lists[own].len() < FEW { reach.next_up() } else { reach }
    }

    #[inline]
    fn meet(&mut self, own: usize, near: Neighbour) {
        if near.row != self.rows[own] {
            self.lists[own].push(near);
        }
    }
}
