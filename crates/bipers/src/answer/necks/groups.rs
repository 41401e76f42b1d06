//! Groups of the points of a graph of neighbours, and what lies next to where two of them meet.

use rustc_hash::FxHashMap;

use crate::algebra::{Star, nearest_along};
use crate::answer::line::Forest;

/// A step from one group to another counts so many times its length. The long steps across the inside of a
/// bend are then no short cut beside the way round it.
const CROSSING: f64 = 3.0;

/// Its ends and its length.
type Edge = ([u32; 2], f64);

/// Each group has the number of one of its points.
pub(super) struct Groups {
    /// The neighbours of each point. They have it as theirs, too.
    stars: Vec<Star>,
    /// The distance to the last of its own.
    reaches: Vec<f64>,
    members: Vec<Vec<u32>>,
    /// Each point's group, and its position among the members.
    places: Vec<[u32; 2]>,
}

impl Groups {
    /// Each point on its own.
    pub fn new(stars: Vec<Star>, reaches: Vec<f64>) -> Self {
        let (members, places) = (0..stars.len() as u32).map(|it| (vec![it], [it, 0])).unzip();
        Self { stars, reaches, members, places }
    }

    pub fn of(&self, point: u32) -> u32 {
        self.places[point as usize][0]
    }

    pub fn members(&self, group: u32) -> &[u32] {
        &self.members[group as usize]
    }

    fn by_size(&self, mut pair: [u32; 2]) -> [u32; 2] {
        pair.sort_by_key(|&it| self.members(it).len());
        pair
    }

    pub fn unite(&mut self, pair: [u32; 2]) {
        let [lesser, greater] = self.by_size(pair);
        for point in std::mem::take(&mut self.members[lesser as usize]) {
            self.places[point as usize] = [greater, self.members(greater).len() as u32];
            self.members[greater as usize].push(point);
        }
    }

    /// Of each of two groups, the `most` members that are nearest along the graph to a `contact`, with those
    /// depths, rising.
    pub fn sides(&self, contact: &[Edge], most: usize) -> [Star; 2] {
        [0, 1].map(|side| {
            let starts = Vec::from_iter(contact.iter().map(|it| (it.0[side], CROSSING * it.1)));
            let group = self.of(starts[0].0);
            let slot = |point: u32| {
                let [own, at] = self.places[point as usize];
                (own == group).then_some(at as usize)
            };
            nearest_along(&self.stars, &starts, (self.members(group).len(), slot), most)
        })
    }

    /// The edges by which two neighbouring groups meet. If they meet in several places, as the halves of a ring
    /// do, those of the place with most come first, and then all.
    pub fn contacts(&self, pair: [u32; 2]) -> Vec<Vec<Edge>> {
        let [lesser, greater] = self.by_size(pair);
        let (mut edges, mut numbers) = (Vec::new(), FxHashMap::default());
        for &from in self.members(lesser) {
            let across = self.stars[from as usize].iter().filter(|it| self.of(it.0) == greater);
            edges.extend(across.map(|&(to, length)| ([from, to], length)));
        }
        // An outlier has neighbours all along a dense shape, which is not in touch with it for that.
        let is_mutual =
            |(ends, length): &Edge| ends.iter().all(|&it| *length <= self.reaches[it as usize]);
        if edges.iter().any(is_mutual) {
            edges.retain(is_mutual);
        }
        for &end in edges.iter().flat_map(|it| &it.0) {
            let next = numbers.len() as u32;
            numbers.entry(end).or_insert(next);
        }
        let mut forest = Forest::new(numbers.len());
        for (&from, &own) in &numbers {
            let others = self.stars[from as usize].iter().filter(|it| it.0 < from);
            others.filter_map(|it| numbers.get(&it.0)).for_each(|&it| _ = forest.join([own, it]));
        }
        let mut place = |ends: [u32; 2]| forest.root(numbers[&ends[0]]) as usize;
        let mut sizes = vec![(0, 0.0); numbers.len()];
        for &(ends, length) in &edges {
            let size = &mut sizes[place(ends)];
            *size = (size.0 + 1, size.1 - length);
        }
        let widest =
            (0..sizes.len()).fold(0, |best, it| if sizes[it] > sizes[best] { it } else { best });
        let own = Vec::from_iter(edges.iter().copied().filter(|it| place(it.0) == widest));
        if own.len() < edges.len() { vec![own, edges] } else { vec![own] }
    }
}
