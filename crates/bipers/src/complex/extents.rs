//! The range of a complex's grades.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Complex;
use crate::Grade;
use crate::grade::Extent;

impl Complex {
    pub(crate) fn extents(&self) -> [Extent; 2] {
        self.extents.unwrap_or_else(|| {
            // A cube has the values of its corners.
            let lists = match self.blocks.cubes() {
                Some(cubes) => vec![cubes.pixels.as_slice()],
                None => self.blocks.iter().map(|block| block.grades.items()).collect(),
            };
            let parts = Vec::from_iter(lists.iter().flat_map(|grades| grades.chunks(1 << 14)));
            let many: [AtomicBool; 2] = Default::default();
            let add = |[mut x, mut y]: [Values; 2], grades: &&[Grade]| {
                let reached = || grades.iter().filter(|grade| grade.is_reached());
                x.add(reached().map(|grade| grade.x), &many[0]);
                y.add(reached().map(|grade| grade.y), &many[1]);
                [x, y]
            };
            let each: Vec<_> = parts.par_iter().fold(Default::default, add).collect();
            [0, 1].map(|axis| Values::extent(each.iter().map(|it| &it[axis]), &many[axis]))
        })
    }
}

/// The finite values that one thread has met on an axis.
#[derive(Default)]
struct Values {
    ends: Vec<f64>,
    /// The [folded](Extent::folded) bits of all of them, until some thread has met [`Extent::MANY`].
    distinct: FxHashSet<u64>,
}

impl Values {
    fn add(&mut self, values: impl Iterator<Item = f64> + Clone, many: &AtomicBool) {
        let finite = values.filter(|&value| value > f64::NEG_INFINITY);
        let widen = |[low, high]: [f64; 2], value| {
            [if value < low { value } else { low }, if value > high { value } else { high }]
        };
        self.ends.extend(finite.clone().fold([f64::INFINITY, f64::NEG_INFINITY], widen));
        if !many.load(Relaxed) {
            let mut is_last = |value: f64| {
                self.distinct.insert(Extent::folded(value.to_bits()))
                    && self.distinct.len() >= Extent::MANY as usize
            };
            many.fetch_or({ finite }.any(&mut is_last), Relaxed);
        }
    }

    fn extent<'a>(all: impl Iterator<Item = &'a Self> + Clone, many: &AtomicBool) -> Extent {
        if many.load(Relaxed) {
            let ends = all.flat_map(|values| &values.ends).copied();
            return Extent { distinct: Extent::MANY, ..Extent::of(ends) };
        }
        Extent::of(
            all.flat_map(|values| &values.distinct)
                .map(|&bits| f64::from_bits(Extent::folded(bits))),
        )
    }
}
