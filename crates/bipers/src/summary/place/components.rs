//! The component behind a bar of degree 0.

use super::filtration::{Filtration, Forest, Turns};
use super::{Finder, Place, Visit, Wanted};
use crate::Result;

/// A graph that grows along a line.
struct Graph {
    vertices: Turns,
    /// When each edge enters, and its ends.
    edges: Vec<(f64, [u32; 2])>,
}

/// Gives each region a vertex as its seed, and then the component of that seed just before it dies
/// or meets another seed. So the class that never dies is one cluster among the others.
pub(super) fn find(finder: &Finder, visits: &[Visit], places: &mut [Place]) -> Result<()> {
    let (mut graphs, mut seeds) = (Vec::new(), vec![None; places.len()]);
    for (slant, wanted) in visits {
        finder.context.poll()?;
        let filtration = Filtration::new(finder.complex, *slant, f64::INFINITY);
        let (vertices, edges) = (filtration.turns(0), filtration.turns(1));
        let ends = filtration.ends(&vertices, &edges);
        let mut forest = Forest::new(vertices.cells.len());
        let joining = edges.times.into_iter().zip(ends).filter(|it| forest.join(it.1).is_some());
        let graph = Graph { edges: joining.collect(), vertices };
        graph.sow(wanted, &mut seeds);
        graphs.push(graph);
    }
    for (graph, (slant, wanted)) in graphs.iter().zip(visits) {
        let meetings = graph.meetings(&seeds);
        for bar in wanted {
            finder.context.poll()?;
            let Some(seed) = seeds[bar.slot] else { continue };
            let end = Some(meetings[bar.slot].min(bar.death)).filter(|end| end.is_finite());
            let birth = graph.vertices.times[graph.vertices.of_cell[seed as usize] as usize];
            let end = match end {
                // By the end, a part of an image has taken in much of the noise around it.
                Some(end) if !finder.has_scale => end - (end - birth).min(1.0) / 4.0,
                end => end.unwrap_or(slant.exit.max(birth).next_up()),
            };
            let component = graph.component(seed, end);
            let points = &mut places[bar.slot].points;
            points.extend(component.into_iter().map(|vertex| finder.name(vertex)));
            points.sort_unstable();
            points.dedup();
        }
    }
    Ok(())
}

impl Graph {
    /// For each vertex by its turn, which of the seeds it is.
    fn sown(&self, seeds: &[Option<u32>]) -> Vec<Option<usize>> {
        let mut sown = vec![None; self.vertices.cells.len()];
        for (slot, seed) in seeds.iter().enumerate() {
            let turn = seed.map(|seed| self.vertices.of_cell[seed as usize] as usize);
            turn.and_then(|turn| sown.get_mut(turn)).into_iter().for_each(|it| *it = Some(slot));
        }
        sown
    }

    /// Seeds each bar with the vertex that it is born with.
    ///
    /// Which of two components is the younger depends on the line. So if only the younger has a seed
    /// from another line, the elder is taken.
    fn sow(&self, wanted: &[Wanted], seeds: &mut [Option<u32>]) {
        let (mut forest, mut sown) = (Forest::new(self.vertices.cells.len()), self.sown(seeds));
        let mut bars: Vec<_> = self
            .vertices
            .times
            .iter()
            .zip(0..)
            .map(|(&at, turn)| (at, f64::INFINITY, turn))
            .collect();
        for &(time, ends) in &self.edges {
            let Some([elder, younger]) = forest.join(ends) else { continue };
            let (old, young) = (sown[elder as usize], sown[younger as usize]);
            let seed = if young.is_some() && old.is_none() { elder } else { younger };
            let bar = &mut bars[younger as usize];
            (bar.1, bar.2, sown[elder as usize]) = (time, seed, old.or(young));
        }
        bars.retain(|bar| bar.0 < bar.1);
        for bar in wanted {
            let found = bar.take(&mut bars, |bar| (bar.0, bar.1));
            seeds[bar.slot] = found.map(|found| self.vertices.cells[found.2 as usize]);
        }
    }

    /// When each seed is first joined to another.
    fn meetings(&self, seeds: &[Option<u32>]) -> Vec<f64> {
        let (mut forest, mut sown) = (Forest::new(self.vertices.cells.len()), self.sown(seeds));
        let mut meetings = vec![f64::INFINITY; seeds.len()];
        for &(time, ends) in &self.edges {
            let Some([elder, younger]) = forest.join(ends) else { continue };
            let (old, young) = (sown[elder as usize], sown[younger as usize]);
            if let (Some(old), Some(young)) = (old, young) {
                [old, young].into_iter().for_each(|slot| meetings[slot] = meetings[slot].min(time));
            }
            sown[elder as usize] = old.or(young);
        }
        meetings
    }

    /// The vertices that are joined to one before a time.
    fn component(&self, seed: u32, end: f64) -> Vec<u32> {
        let mut forest = Forest::new(self.vertices.cells.len());
        self.edges.iter().take_while(|edge| edge.0 < end).for_each(|edge| _ = forest.join(edge.1));
        let root = forest.root(self.vertices.of_cell[seed as usize]);
        let cells = self.vertices.cells.iter().zip(0..);
        cells.filter(|&(_, turn)| forest.root(turn) == root).map(|(&cell, _)| cell).collect()
    }
}
