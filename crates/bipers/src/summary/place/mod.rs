//! Where regions are in a complex.
//!
//! On a line of the window's slope a region is a bar of an ordinary filtration, which has a cycle.

mod components;
mod cycles;
mod filtration;
mod loops;

use self::filtration::{Filtration, Slant};
use crate::algebra::Gf2;
use crate::{Complex, Context, Field, Grade, Region, Result, Window};

/// A component or a cycle, by the input's own names for its vertices.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Place {
    pub points: Vec<u64>,
    pub cells: Vec<Vec<u64>>,
}

/// Finds regions of a complex's diagram in the complex.
pub(super) struct Finder<'a> {
    pub complex: &'a Complex,
    /// Whether `y` is a scale, so that it gives the lengths of edges.
    pub has_scale: bool,
    pub field: Field,
    pub window: &'a Window,
    pub context: &'a Context,
}

/// A region's bar on one line.
#[derive(Clone, Copy)]
struct Wanted {
    /// Its position among the regions that are sought.
    slot: usize,
    birth: f64,
    death: f64,
}

/// A line, and the regions that are sought on it.
type Visit = (Slant, Vec<Wanted>);

impl Finder<'_> {
    /// The place of each region, which comes with a grade deep inside it.
    pub fn places(&self, degree: u32, sought: &[(&Region, Grade)]) -> Result<Vec<Place>> {
        let mut places = vec![Place::default(); sought.len()];
        let Some(block) = self.complex.homology_block(degree)? else { return Ok(places) };
        let _phase = self.context.phase(format!("finding the features, degree {degree}"));
        let visits = self.visits(sought);
        if block == 0 && self.is_graph() {
            components::find(self, &visits, &mut places)?;
            return Ok(places);
        }
        for (slant, wanted) in &visits {
            let last = wanted.iter().map(|bar| bar.death).fold(0.0, f64::max);
            let filtration = Filtration::new(self.complex, *slant, last + 1e-9);
            match self.field {
                Field::GF2 => cycles::find(Gf2, self, &filtration, block, wanted, &mut places)?,
                field => cycles::find(field, self, &filtration, block, wanted, &mut places)?,
            }
        }
        Ok(places)
    }

    /// A few lines that between them cut every region well. Regions that share a line are sure to
    /// get different places, so the first line takes as many as it can.
    fn visits(&self, sought: &[(&Region, Grade)]) -> Vec<Visit> {
        let slants: Vec<Slant> = sought.iter().map(|one| Slant::new(one.1, self.window)).collect();
        let bar = |slot: usize, slant: &Slant| {
            let region = sought[slot].0;
            Wanted {
                slot,
                birth: slant.entry(region.births()),
                death: slant.entry(region.deaths()),
            }
        };
        let cuts_well = |slot: usize, slant: &Slant| {
            let (here, own) = (bar(slot, slant), bar(slot, &slants[slot]));
            here.death - here.birth >= (own.death - own.birth) / 2.0
        };
        let (mut left, mut visits) = (Vec::from_iter(0..sought.len()), Vec::new());
        while let Some(&best) = (left.iter().rev()).max_by_key(|&&own| {
            let cut = left.iter().filter(|&&slot| cuts_well(slot, &slants[own])).count();
            // A class that never dies is as long on any line, so its own is no better than another.
            (cut, bar(own, &slants[own]).death.is_finite())
        }) {
            let slant = slants[best];
            let taken = left.extract_if(.., |slot| *slot == best || cuts_well(*slot, &slant));
            visits.push((slant, taken.map(|slot| bar(slot, &slant)).collect()));
        }
        visits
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
        let error = |bar: &T| apart(ends(bar).0, self.birth) + apart(ends(bar).1, self.death);
        let nearest = (0..bars.len()).min_by(|&a, &b| error(&bars[a]).total_cmp(&error(&bars[b])));
        nearest.map(|nearest| bars.remove(nearest))
    }
}
