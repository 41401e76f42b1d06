//! A diagram as a signed sum of point masses in a window.

use std::str::FromStr;

use super::Window;
use crate::names::choose;
use crate::{Error, Interval, Result};

table! {
    /// A way to read a diagram as a signed measure.
    ///
    /// Both ends of each interval first move to the nearest point of the [`Window`]. So a class that
    /// never dies is taken to die at the upper right corner, and an interval whose ends meet is dropped.
    #[derive(Default)]
    Measure {
        /// In the plane: an interval's multiplicity at its birth, and the opposite at its death. The
        /// total mass is zero.
        @default Hilbert "hilbert",
        /// In four dimensions: an interval's multiplicity at (birth x, birth y, death x, death y).
        Hooks "hooks",
    }
}

impl FromStr for Measure {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choose(Self::ALL, name, format_args!("measure `{name}`"))
    }
}

/// A point mass. Those of the Hilbert measure have zero for their last two coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Atom {
    pub at: [f64; 4],
    pub mass: f64,
}

impl Atom {
    /// The clamped hook of an interval, unless it is empty.
    pub fn hook(interval: &Interval, window: &Window) -> Option<Self> {
        let at = window.clamp(interval);
        (at[..2] != at[2..]).then_some(Self { at, mass: interval.multiplicity as f64 })
    }

    /// The Euclidean distance from a hook's birth to its death.
    pub fn length(&self) -> f64 {
        (self.at[2] - self.at[0]).hypot(self.at[3] - self.at[1])
    }
}

impl Measure {
    /// A resolution that gives its image a few thousand entries at most.
    pub fn resolution(self) -> [usize; 2] {
        match self {
            Self::Hilbert => [32; 2],
            Self::Hooks => [8; 2],
        }
    }

    pub(crate) fn dimension(self) -> usize {
        match self {
            Self::Hilbert => 2,
            Self::Hooks => 4,
        }
    }

    /// The atoms of `intervals`, merged. Each interval is weighted by its length to a `power`.
    pub(crate) fn atoms(self, intervals: &[Interval], window: &Window, power: f64) -> Vec<Atom> {
        let mut atoms = Vec::new();
        for hook in intervals.iter().filter_map(|interval| Atom::hook(interval, window)) {
            let ([a, b, c, d], mass) = (hook.at, hook.mass * hook.length().powf(power));
            match self {
                Self::Hooks => atoms.push(Atom { mass, ..hook }),
                Self::Hilbert => atoms.extend([
                    Atom { at: [a, b, 0.0, 0.0], mass },
                    Atom { at: [c, d, 0.0, 0.0], mass: -mass },
                ]),
            }
        }
        merge(&mut atoms);
        atoms
    }
}

/// Sorts atoms by place, adds up those at one place, and drops those that come to zero.
pub(crate) fn merge(atoms: &mut Vec<Atom>) {
    // Clamped places are not negative, so their bits are ordered as they are.
    atoms.sort_by_key(|atom| atom.at.map(|value| (value + 0.0).to_bits()));
    atoms.dedup_by(|next, kept| {
        let equal = next.at == kept.at;
        if equal {
            kept.mass += next.mass;
        }
        equal
    });
    atoms.retain(|atom| atom.mass != 0.0);
}
