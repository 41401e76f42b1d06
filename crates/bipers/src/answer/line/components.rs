//! The component behind a bar of degree 0.

use super::filtration::{Filtration, Forest, Turns};
use super::{Finder, Place, Track, Visit, Wanted};
use crate::Result;

/// A spanning forest that grows along a line.
struct Tree {
    vertices: Turns,
    /// When each edge enters, and its ends.
    edges: Vec<(f64, [u32; 2])>,
}

/// Gives each class a vertex as its seed, and then the component of that seed just before it meets
/// another. So the class that never dies is one cluster among the others.
pub(super) fn find(finder: &Finder, visits: &[Visit], places: &mut [Place]) -> Result<()> {
    let (mut trees, mut seeds) = (Vec::new(), vec![None; places.len()]);
    for (track, wanted) in visits {
        finder.context.poll()?;
        let filtration = Filtration::new(finder.complex, track, f64::INFINITY);
        let (vertices, edges) = (filtration.turns(0), filtration.turns(1));
        let ends = filtration.ends(&vertices, &edges);
        let mut forest = Forest::new(vertices.cells.len());
        let joining = edges.times.into_iter().zip(ends).filter(|it| forest.join(it.1).is_some());
        let tree = Tree { edges: joining.collect(), vertices };
        tree.sow(track, wanted, &mut seeds);
        trees.push(tree);
    }
    for (tree, (track, wanted)) in trees.iter().zip(visits) {
        let meetings = tree.meetings(&seeds);
        let ends = wanted.iter().filter_map(|&Wanted { slot, bar }| {
            let seed = tree.vertices.of_cell[seeds[slot]? as usize];
            let (birth, end) = (tree.vertices.times[seed as usize], meetings[slot]);
            let end = match end.is_finite() {
                // By the end, a part of an image has taken in much of the noise around it.
                true if !finder.has_scale => end - (end - birth).min(1.0) / 4.0,
                true => end,
                false => track.exit().max(bar.birth).next_up(),
            };
            Some((end, seed, slot))
        });
        for (slot, component) in tree.components(ends.collect()) {
            let points = &mut places[slot].points;
            points.extend(component.into_iter().map(|vertex| finder.name(vertex)));
            points.sort_unstable();
            points.dedup();
        }
    }
    Ok(())
}

impl Tree {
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
    /// Which of two components is the younger depends on the line. So one that has a seed from another
    /// line is taken for the elder, and a bar that is lost that way gets the longest that is left.
    fn sow(&self, track: &Track, wanted: &[Wanted], seeds: &mut [Option<u32>]) {
        let (mut forest, mut sown) = (Forest::new(self.vertices.cells.len()), self.sown(seeds));
        let mut deaths = vec![f64::INFINITY; sown.len()];
        for &(time, ends) in &self.edges {
            let Some([elder, younger]) = forest.join(ends).map(|it| it.map(|it| it as usize))
            else {
                continue;
            };
            let dying =
                if sown[elder].is_none() && sown[younger].is_some() { elder } else { younger };
            if sown[dying].is_none() {
                deaths[dying] = time;
            }
            sown[elder] = sown[elder].or(sown[younger]);
        }
        let is_bar = |&turn: &usize| deaths[turn].is_finite() || sown[turn].is_none();
        let bars = (0..deaths.len())
            .filter(is_bar)
            .map(|turn| (deaths[turn], self.vertices.times[turn], turn));
        let mut bars = Vec::from_iter(bars.filter(|bar| bar.1 < bar.0));
        bars.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut is_taken, mut lost) = (vec![false; bars.len()], Vec::new());
        for &Wanted { slot, bar } in wanted {
            let first = bars.partition_point(|it| it.0 < bar.death - track.rounding());
            let tied =
                (first..bars.len()).take_while(|&at| bars[at].0 <= bar.death + track.rounding());
            let error = |at: &usize| (bars[*at].1 - bar.birth).abs();
            match tied.filter(|&at| !is_taken[at]).min_by(|a, b| error(a).total_cmp(&error(b))) {
                Some(at) => {
                    (is_taken[at], seeds[slot]) = (true, Some(self.vertices.cells[bars[at].2]))
                }
                None => lost.push(slot),
            }
        }
        let length = |bar: &(f64, f64, usize)| {
            if let Track::Rising(_) = track { bar.0 / bar.1 } else { bar.0 - bar.1 }
        };
        let mut left = Vec::from_iter(
            bars.iter().zip(is_taken).filter(|it| !it.1 && !lost.is_empty()).map(|it| it.0),
        );
        left.sort_by(|a, b| length(b).total_cmp(&length(a)));
        lost.into_iter()
            .zip(left)
            .for_each(|(slot, bar)| seeds[slot] = Some(self.vertices.cells[bar.2]));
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

    /// For each time, turn and slot, the vertices that are joined to that turn's before the time.
    fn components(&self, mut wanted: Vec<(f64, u32, usize)>) -> Vec<(usize, Vec<u32>)> {
        wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
        // The vertices of a component make a ring, and to swap two successors joins two rings.
        let (mut next, mut edges) =
            (Vec::from_iter(0..self.vertices.cells.len()), self.edges.iter().peekable());
        let component = |(end, seed, slot): (f64, u32, usize)| {
            while let Some((_, [a, b])) = edges.next_if(|edge| edge.0 < end) {
                next.swap(*a as usize, *b as usize);
            }
            let ring = std::iter::successors(Some(seed as usize), |&at| {
                Some(next[at]).filter(|&it| it != seed as usize)
            });
            (slot, ring.map(|turn| self.vertices.cells[turn]).collect())
        };
        wanted.into_iter().map(component).collect()
    }
}
