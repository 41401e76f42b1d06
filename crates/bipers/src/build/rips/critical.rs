//! The simplices that the [matching](super::level) leaves unpaired, found without visiting the rest.
//!
//! One pass over the edges serves all levels of degree-Rips. A link only loses vertices from one
//! level to the next, so it keeps its apex over a whole range of them.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::Job;
use super::bits::{fill, first, insert, members, remove};
use super::level::Simplex;
use super::link::{Dense, Links, Sparse};
use super::network::Network;
use super::skeleton::Skeleton;
use crate::Result;
use crate::context::Phase;

/// A simplex, and some of the levels in which it is unpaired.
pub(super) struct Critical {
    pub simplex: Simplex,
    pub levels: Range<u32>,
}

/// The critical simplices, in no fixed order. Level `i` has the vertices that have `degrees[i]`
/// neighbours, and `degrees` is ascending.
pub(super) fn simplices(network: &Network, degrees: &[usize], job: Job) -> Result<Vec<Critical>> {
    let phase = job.context.phase("critical simplices");
    let workers = rayon::current_num_threads().min(network.edges.len() / BLOCK + 1);
    // A matrix of bits pays while its rows are no longer than some lists of neighbours.
    let matrix = Dense::bytes(network.len(), degrees.len());
    let dense = matrix <= 64.0 * network.edges.len() as f64
        && matrix * workers as f64 <= job.context.memory_budget() as f64 / 4.0;
    let shared = Shared { network, degrees, job, phase, blocks: 0.into(), found: 0.into() };
    let search = |_| match dense {
        true => Search::new(&shared, Dense::new(network.len(), degrees.len())).run(),
        false => Search::new(&shared, Sparse::new(network)).run(),
    };
    let found: Vec<_> = (0..workers).into_par_iter().map(search).collect::<Result<_>>()?;
    job.context.count("critical simplices", shared.found.into_inner() as u64);
    Ok(found.into_iter().flatten().collect())
}

/// The number of edges that a worker claims at a time.
const BLOCK: usize = 1 << 10;

struct Shared<'a> {
    network: &'a Network,
    degrees: &'a [usize],
    job: Job<'a>,
    phase: Phase<'a>,
    /// The number of blocks that are claimed.
    blocks: AtomicUsize,
    /// The number of simplices that are found.
    found: AtomicUsize,
}

/// One worker. It follows the whole growth of the graph, and searches the blocks that it claims.
struct Search<'a, L> {
    shared: &'a Shared<'a>,
    links: L,
    /// For each vertex, the number of levels that it is in.
    standing: Vec<u32>,
    base: Simplex,
    found: Vec<Critical>,
    visits: u32,
}

impl<'a, L: Links> Search<'a, L> {
    fn new(shared: &'a Shared<'a>, links: L) -> Self {
        let standing = vec![0; shared.network.len()];
        Self { shared, links, standing, base: Simplex::new(), found: Vec::new(), visits: 0 }
    }

    fn run(mut self) -> Result<Vec<Critical>> {
        let Shared { network, phase, blocks, .. } = self.shared;
        let mut claimed = blocks.fetch_add(1, Ordering::Relaxed);
        let own = |vertex| network.mass(vertex) - 1;
        let (mut neighbours, mut sets) =
            (Vec::from_iter((0..network.len() as u32).map(own)), Vec::new());
        for vertex in 0..network.len() as u32 {
            if let Some(levels) = self.admit(vertex, own(vertex)).filter(|_| claimed == 0) {
                self.base = Simplex::from_slice(&[vertex]);
                self.record(levels)?;
            }
        }
        for (block, edges) in network.edges.chunks(BLOCK).enumerate() {
            let searched = block == claimed;
            for ends in edges.iter().map(|edge| edge.ends) {
                if searched {
                    let [a, b] = ends.map(|end| self.standing[end as usize]);
                    self.step(&ends, 0..a.min(b), &mut sets)?;
                }
                self.links.join(ends);
                for [end, other] in [ends, [ends[1], ends[0]]] {
                    neighbours[end as usize] += network.mass(other);
                    if let Some(levels) =
                        self.admit(end, neighbours[end as usize]).filter(|_| searched)
                    {
                        self.step(&[end], levels, &mut sets)?;
                    }
                }
            }
            if searched {
                claimed = blocks.fetch_add(1, Ordering::Relaxed);
                phase.progress(block * BLOCK, network.edges.len())?;
            }
        }
        Ok(self.found)
    }

    /// Adds a vertex to the further levels that it has enough neighbours for, and returns them.
    #[inline]
    fn admit(&mut self, vertex: u32, neighbours: usize) -> Option<Range<u32>> {
        let level = &mut self.standing[vertex as usize];
        let first = *level;
        while self.shared.degrees.get(*level as usize).is_some_and(|&needed| needed <= neighbours) {
            self.links.admit(vertex, *level);
            *level += 1;
        }
        (first < *level).then_some(first..*level)
    }

    /// Finds the critical simplices that enter with a vertex or an edge.
    fn step(&mut self, base: &[u32], levels: Range<u32>, sets: &mut Vec<u64>) -> Result<()> {
        if levels.is_empty() {
            return Ok(());
        }
        let words = self.links.open(base, levels.end, &self.standing);
        sets.resize(3 * words * (self.shared.job.top + 1), 0);
        self.links.link(base, levels.start, &mut sets[..words]);
        self.base.clear();
        base.iter().for_each(|&vertex| self.base.push(vertex));
        self.visit(levels, sets, words)
    }

    /// Finds the critical simplices over the base, whose link in the first of the `levels` is the
    /// first `words` of `sets`.
    fn visit(&mut self, mut levels: Range<u32>, sets: &mut [u64], words: usize) -> Result<()> {
        self.visits = self.visits.wrapping_add(1);
        if self.visits.is_multiple_of(1 << 12) {
            self.shared.job.context.poll()?;
        }
        let (link, sets) = sets.split_at_mut(words);
        let (outside, sets) = sets.split_at_mut(words);
        let reach = self.shared.network.reach(&self.base);
        loop {
            let apex = first(link, 0).filter(|&apex| self.links.vertex(apex) < reach);
            let end = apex.map_or(levels.end, |apex| levels.end.min(self.standing_of(apex)));
            if let Some(apex) = apex {
                fill(
                    outside,
                    self.links.near(apex, link).zip(&*link).map(|(star, link)| link ^ star),
                );
                remove(outside, apex);
            } else {
                outside.copy_from_slice(link);
                self.record(levels.clone())?;
            }
            if self.base.len() < self.shared.job.top {
                self.descend(levels.start..end, link, outside, sets)?;
            } else if self.base.len() == self.shared.job.top {
                self.finish(levels.start..end, (apex, reach), link, outside)?;
            }
            levels.start = end;
            if levels.is_empty() {
                return Ok(());
            }
            link.iter_mut()
                .zip(self.links.present(end))
                .for_each(|(link, present)| *link &= present);
        }
    }

    /// Joins to the base each vertex outside the apex's star. Its link is among the earlier ones
    /// and the star.
    fn descend(
        &mut self,
        levels: Range<u32>,
        link: &[u64],
        outside: &[u64],
        sets: &mut [u64],
    ) -> Result<()> {
        let (earlier, sets) = sets.split_at_mut(link.len());
        fill(earlier, link.iter().zip(outside).map(|(link, outside)| link & !outside));
        for member in members(outside.iter().copied()) {
            fill(sets, self.links.near(member, earlier));
            self.base.push(self.links.vertex(member));
            self.visit(levels.start..levels.end.min(self.standing_of(member)), sets, link.len())?;
            self.base.pop();
            insert(earlier, member);
        }
        Ok(())
    }

    /// The same in the top dimension, where it only matters whether there is an apex.
    #[inline]
    fn finish(
        &mut self,
        levels: Range<u32>,
        (apex, reach): (Option<usize>, u32),
        link: &[u64],
        outside: &mut [u64],
    ) -> Result<()> {
        let mut member = 0;
        while let Some(next) = first(outside, member) {
            member = next;
            let (links, vertex) = (&self.links, self.links.vertex(member));
            let reach = reach.max(self.shared.network.reach(&[vertex]));
            let mut unpaired = levels.start..levels.end.min(self.standing_of(member));
            for other in links.neighbours(member, link) {
                if links.vertex(other) >= reach {
                    break;
                }
                if other < member || apex.is_some_and(|apex| links.joins(apex, other)) {
                    unpaired.start = unpaired.start.max(self.standing_of(other));
                    if unpaired.is_empty() {
                        break;
                    }
                }
            }
            // It is itself an apex for each later neighbour that does not outlast it.
            remove(outside, member);
            let outlasting = (unpaired.end < levels.end).then(|| links.present(unpaired.end));
            links.strip(member, outside, outlasting);
            if !unpaired.is_empty() {
                self.base.push(vertex);
                self.record(unpaired)?;
                self.base.pop();
            }
        }
        Ok(())
    }

    #[inline]
    fn standing_of(&self, member: usize) -> u32 {
        self.standing[self.links.vertex(member) as usize]
    }

    fn record(&mut self, levels: Range<u32>) -> Result<()> {
        let mut simplex = self.base.clone();
        simplex.sort_unstable();
        self.found.push(Critical { simplex, levels });
        Skeleton::afford(self.shared.found.fetch_add(1, Ordering::Relaxed), self.shared.job)
    }
}
