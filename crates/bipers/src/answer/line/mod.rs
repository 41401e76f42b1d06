//! The components and the cycles on one line, where a class is a bar of an ordinary filtration.

mod components;
mod cycles;
mod filtration;
mod loops;
mod track;

use self::filtration::Filtration;
pub(super) use self::filtration::Forest;
pub(super) use self::track::{Sighting, Track};
use crate::algebra::Gf2;
use crate::{Complex, Context, Field, Result};

/// A component or a cycle, by the complex's own names for its vertices.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Place {
    pub points: Vec<u64>,
    pub cells: Vec<Vec<u64>>,
    /// Whether its points go round a loop, whose edges are then not listed.
    pub is_walk: bool,
    /// The bar that it is of.
    pub bar: Option<Sighting>,
}

/// Finds classes of a complex's diagram in the complex.
pub(super) struct Finder<'a> {
    pub complex: &'a Complex,
    /// Whether `y` is a scale, so that it gives the lengths of edges.
    pub has_scale: bool,
    pub field: Field,
    pub context: &'a Context,
}

/// A class's position among those that are sought, and its bar.
#[derive(Clone, Copy)]
struct Wanted {
    slot: usize,
    bar: Sighting,
}

/// A line, and the classes that are sought on it.
type Visit<'a> = (&'a Track, Vec<Wanted>);

/// A few lines that between them show every class. Classes that share a line are sure to get different
/// places, so the first line takes as many as it can.
fn visits<'a>(tracks: &'a [Track], sought: &[&[Sighting]]) -> Vec<Visit<'a>> {
    let (mut left, mut visits) = (Vec::from_iter(0..sought.len()), Vec::new());
    while !left.is_empty() {
        let mut worths = vec![(0, 0.0); tracks.len()];
        for bar in left.iter().flat_map(|&slot| sought[slot]) {
            worths[bar.track] = (worths[bar.track].0 + 1, worths[bar.track].1 + bar.merit);
        }
        let best =
            (0..tracks.len()).fold(0, |best, it| if worths[it] > worths[best] { it } else { best });
        let bar = |slot: usize| {
            Some(Wanted { slot, bar: *sought[slot].iter().find(|it| it.track == best)? })
        };
        visits.push((&tracks[best], left.iter().filter_map(|&slot| bar(slot)).collect()));
        left.retain(|&slot| bar(slot).is_none() && !sought[slot].is_empty());
    }
    visits
}

impl Finder<'_> {
    /// The place of each class, which comes with its bars on some of the `tracks`.
    pub fn places(
        &self,
        degree: u32,
        tracks: &[Track],
        sought: &[&[Sighting]],
    ) -> Result<Vec<Place>> {
        let mut places = vec![Place::default(); sought.len()];
        let Some(block) = self.complex.homology_block(degree)? else { return Ok(places) };
        let _phase = self.context.phase(format!("finding the features, degree {degree}"));
        let visits = visits(tracks, sought);
        if block == 0 && self.is_graph() {
            components::find(self, &visits, &mut places)?;
        } else {
            for (track, wanted) in &visits {
                let last = wanted.iter().map(|it| it.bar.death).fold(0.0, f64::max);
                let filtration = Filtration::new(self.complex, track, last + track.rounding());
                match self.field {
                    Field::GF2 => cycles::find(Gf2, self, &filtration, block, wanted, &mut places)?,
                    field => cycles::find(field, self, &filtration, block, wanted, &mut places)?,
                }
            }
        }
        visits.iter().flat_map(|it| &it.1).for_each(|it| places[it.slot].bar = Some(it.bar));
        Ok(places)
    }

    /// Whether the two lowest blocks are the vertices and edges of a graph.
    fn is_graph(&self) -> bool {
        let p = i64::from(self.field.characteristic());
        self.complex.geometric
            || self.complex.blocks.get(1).is_none_or(|edges| {
                (0..edges.len()).all(|edge| {
                    let signs = || edges.boundary(edge).map(|(_, sign)| i64::from(sign));
                    signs().map(i64::abs).eq([1, 1]) && signs().sum::<i64>() % p == 0
                })
            })
    }

    fn name(&self, vertex: u32) -> u64 {
        self.complex.vertex_names.get(vertex as usize).copied().unwrap_or(vertex.into())
    }
}

impl Wanted {
    /// Takes out of `bars` the one whose birth and death are nearest to these. Only rounding parts
    /// them.
    fn take<T>(&self, bars: &mut Vec<T>, ends: impl Fn(&T) -> (f64, f64)) -> Option<T> {
        let apart = |a: f64, b: f64| if a == b { 0.0 } else { (a - b).abs() };
        let error =
            |bar: &T| apart(ends(bar).0, self.bar.birth) + apart(ends(bar).1, self.bar.death);
        let nearest = (0..bars.len()).min_by(|&a, &b| error(&bars[a]).total_cmp(&error(&bars[b])));
        nearest.map(|nearest| bars.remove(nearest))
    }
}
