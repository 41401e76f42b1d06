//! The simplices that the matching of a [`Level`] leaves unpaired, found without visiting the rest.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::Job;
use super::level::{Level, Simplex, Step};
use super::skeleton::Skeleton;
use crate::Result;
use crate::context::Phase;

/// The critical simplices, in no fixed order. Given a phase, all threads work and report to it.
pub(super) fn simplices(level: &Level, phase: Option<&Phase>, job: Job) -> Result<Vec<Simplex>> {
    let network = level.network;
    // A matrix of bits pays while its rows are no longer than a few lists of neighbours.
    let dense = network.len() as f64 * network.len() as f64 <= 512.0 * network.edges.len() as f64;
    let shares = phase.map_or(1, |_| rayon::current_num_threads());
    let total = AtomicUsize::new(0);
    let search = |share| {
        let (base, found) = (Simplex::new(), Vec::new());
        let mut search = Search { job, base, found, total: &total, visits: 0 };
        let share = Share { share, shares, phase };
        if dense { search.by_matrix(level, share) } else { search.by_lists(level, share) }?;
        Ok(search.found)
    };
    Ok((0..shares).into_par_iter().map(search).collect::<Result<Vec<_>>>()?.concat())
}

/// One thread's part of a loop that all of them run.
#[derive(Clone, Copy)]
struct Share<'a> {
    share: usize,
    shares: usize,
    phase: Option<&'a Phase<'a>>,
}

impl Share<'_> {
    /// Whether the block of steps that starts at `done` is this thread's.
    fn takes(self, done: usize, block: usize, total: usize) -> Result<bool> {
        if let Some(phase) = self.phase.filter(|_| self.share == 0) {
            phase.progress(done, total)?;
        }
        Ok(done / block % self.shares == self.share)
    }
}

/// A graph in whose vertices a link lies. Sets of them are words of bits.
trait Adjacency {
    /// The members of `set` that are next to `member`.
    fn near(&self, member: usize, set: &[u64]) -> impl Iterator<Item = u64>;

    /// The position of `member` in the network.
    fn vertex(&self, member: usize) -> u32;
}

/// The whole graph at one step.
struct Matrix {
    words: usize,
    bits: Vec<u64>,
}

impl Matrix {
    #[inline]
    fn row(&self, vertex: usize) -> &[u64] {
        &self.bits[vertex * self.words..][..self.words]
    }

    #[inline]
    fn join(&mut self, [a, b]: [u32; 2]) {
        insert(&mut self.bits[a as usize * self.words..], b as usize);
        insert(&mut self.bits[b as usize * self.words..], a as usize);
    }
}

impl Adjacency for Matrix {
    #[inline]
    fn near(&self, member: usize, set: &[u64]) -> impl Iterator<Item = u64> {
        self.row(member).iter().zip(set).map(|(row, set)| row & set)
    }

    #[inline]
    fn vertex(&self, member: usize) -> u32 {
        member as u32
    }
}

/// One link, whose edges are looked up as they are needed.
struct Listed<'a> {
    level: &'a Level<'a>,
    step: Step,
    vertices: &'a [u32],
}

impl Adjacency for Listed<'_> {
    fn near(&self, member: usize, set: &[u64]) -> impl Iterator<Item = u64> {
        let vertex = self.vertices[member];
        set.iter().zip(self.vertices.chunks(64)).map(move |(&word, others)| {
            let joins = |bit: usize| u64::from(self.level.joins(self.step, vertex, others[bit]));
            bits(word).fold(0, |near, bit| near | joins(bit) << bit)
        })
    }

    fn vertex(&self, member: usize) -> u32 {
        self.vertices[member]
    }
}

struct Search<'a> {
    job: Job<'a>,
    base: Simplex,
    found: Vec<Simplex>,
    /// The number found by all threads.
    total: &'a AtomicUsize,
    visits: u32,
}

impl Search<'_> {
    /// Takes the steps in order, with the graph so far as a matrix.
    fn by_matrix(&mut self, level: &Level, share: Share) -> Result<()> {
        const BLOCK: usize = 1 << 10;
        let edges = &level.network.edges;
        let words = level.network.len().div_ceil(64);
        let mut matrix = Matrix { words, bits: vec![0; words * level.network.len()] };
        let mut present = vec![0; words];
        let mut sets = vec![0; self.scratch(words)];
        let mut entries: Vec<Step> = level.entries().collect();
        entries.sort_unstable_by(|a, b| b.cmp(a));
        let mut mine = false;
        for rank in 0..=edges.len() {
            if rank.is_multiple_of(BLOCK) {
                mine = share.takes(rank, BLOCK, edges.len())?;
            }
            while let Some(step) = entries.pop_if(|step| step.edges as usize == rank) {
                self.base = level.base(step);
                let vertex = self.base[0] as usize;
                if mine {
                    fill(&mut sets, matrix.near(vertex, &present));
                    self.visit(level, &matrix, &mut sets, words)?;
                }
                insert(&mut present, vertex);
            }
            let Some(edge) = edges.get(rank) else { break };
            let [a, b] = edge.ends.map(|end| end as usize);
            if mine && contains(&present, a) && contains(&present, b) {
                let link = matrix.near(a, &present).zip(matrix.row(b)).map(|(a, b)| a & b);
                fill(&mut sets, link);
                self.base = Simplex::from_slice(&edge.ends);
                self.visit(level, &matrix, &mut sets, words)?;
            }
            matrix.join(edge.ends);
        }
        Ok(())
    }

    /// Takes the steps vertex by vertex, listing each link.
    fn by_lists(&mut self, level: &Level, share: Share) -> Result<()> {
        const BLOCK: usize = 1 << 6;
        let network = level.network;
        let (mut vertices, mut sets) = (Vec::new(), Vec::new());
        let mut mine = false;
        for vertex in 0..network.len() as u32 {
            if (vertex as usize).is_multiple_of(BLOCK) {
                mine = share.takes(vertex as usize, BLOCK, network.len())?;
            }
            let entry = level.entry(vertex);
            if !mine || entry.edges == u32::MAX {
                continue;
            }
            let edges = (network.neighbours(vertex).iter())
                .take_while(|other| other.vertex < vertex)
                .map(|other| (Step::of_edge(other.rank), level.entry(other.vertex)))
                .filter_map(|(step, other)| (step > entry.max(other)).then_some(step));
            for step in edges.chain([entry]) {
                vertices.clear();
                vertices.extend(level.link(step, u32::MAX));
                let words = vertices.len().div_ceil(64);
                sets.clear();
                sets.resize(self.scratch(words), 0);
                (0..vertices.len()).for_each(|member| insert(&mut sets, member));
                self.base = level.base(step);
                self.visit(level, &Listed { level, step, vertices: &vertices }, &mut sets, words)?;
            }
        }
        Ok(())
    }

    /// The words that [`visit`](Self::visit) needs for sets of a given size.
    fn scratch(&self, words: usize) -> usize {
        3 * words * (self.job.top + 1)
    }

    /// Finds the critical simplices over the base, whose link is the first `words` of `sets`.
    fn visit(
        &mut self,
        level: &Level,
        graph: &impl Adjacency,
        sets: &mut [u64],
        words: usize,
    ) -> Result<()> {
        self.visits = self.visits.wrapping_add(1);
        if self.visits.is_multiple_of(1 << 12) {
            self.job.context.poll()?;
        }
        let (link, sets) = sets.split_at_mut(words);
        let reach = level.reach(&self.base);
        let apex = first(link.iter().copied()).filter(|&apex| graph.vertex(apex) < reach);
        if apex.is_none() {
            self.record(None)?;
        }
        if self.base.len() > self.job.top {
            return Ok(());
        }
        let (star, sets) = sets.split_at_mut(words);
        let (outside, sets) = sets.split_at_mut(words);
        match apex {
            Some(apex) => fill(star, graph.near(apex, link)),
            None => star.fill(0),
        }
        fill(outside, link.iter().zip(&*star).map(|(link, star)| link & !star));
        apex.into_iter().for_each(|apex| remove(outside, apex));
        if self.base.len() < self.job.top {
            for member in members(outside) {
                fill(sets, graph.near(member, star));
                self.base.push(graph.vertex(member));
                self.visit(level, graph, sets, words)?;
                self.base.pop();
                insert(star, member);
            }
            return Ok(());
        }
        // In the top dimension it only matters whether there is an apex, and each vertex outside the
        // star is one for all its later neighbours.
        while let Some(member) = first(outside.iter().copied()) {
            let vertex = graph.vertex(member);
            let reach = reach.max(level.reach(&[vertex]));
            if first(graph.near(member, link)).is_none_or(|other| other > member)
                && first(graph.near(member, star)).is_none_or(|other| graph.vertex(other) >= reach)
            {
                self.record(Some(vertex))?;
            }
            remove(outside, member);
            fill(sets, graph.near(member, outside));
            outside.iter_mut().zip(&*sets).for_each(|(outside, near)| *outside ^= near);
        }
        Ok(())
    }

    fn record(&mut self, last: Option<u32>) -> Result<()> {
        let mut simplex: Simplex = self.base.iter().copied().chain(last).collect();
        simplex.sort_unstable();
        self.found.push(simplex);
        Skeleton::afford(self.total.fetch_add(1, Ordering::Relaxed), self.job)
    }
}

#[inline]
fn fill(set: &mut [u64], words: impl Iterator<Item = u64>) {
    set.iter_mut().zip(words).for_each(|(slot, word)| *slot = word);
}

#[inline]
fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

#[inline]
fn remove(set: &mut [u64], member: usize) {
    set[member / 64] &= !(1 << (member % 64));
}

#[inline]
fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

#[inline]
fn first(words: impl Iterator<Item = u64>) -> Option<usize> {
    let (place, word) = words.enumerate().find(|&(_, word)| word != 0)?;
    Some(64 * place + word.trailing_zeros() as usize)
}

fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(place, &word)| bits(word).map(move |bit| 64 * place + bit))
}

#[inline]
fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}
