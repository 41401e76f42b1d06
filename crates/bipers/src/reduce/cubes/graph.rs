//! The two degrees of an image that are graphs, and so need no sums of chains.
//!
//! A matched pixel *drains* across its edge, and a matched top cube across its face. So each lies in the
//! basin of a critical one, or of the outside, and the critical edges or faces join the basins.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{Axis, CubeMatching};
use crate::algebra::{Arithmetic, batches, tabulate};
use crate::reduce::Matrix;
use crate::values::Levels;

/// Marks the number of a basin, as against that of the pixel which another drains to.
const BASIN: u32 = 1 << 31;

impl CubeMatching {
    /// Whether the boundary whose rows have this degree has a [`graph`](Self::graph).
    pub fn has_graph(&self, degree: usize) -> bool {
        degree == 0 || degree + 1 == self.axes.len()
    }

    /// The reduced boundary of the edges, or the [dual](Matrix::dual) of that of the top cubes.
    pub fn graph<F: Arithmetic>(&self, field: F, is_dual: bool) -> Matrix<F, Levels> {
        let (Self { free, axes, .. }, first) = (self, usize::from(is_dual));
        let kind = first * ((1 << axes.len()) - 1);
        // What does not exist is the outside. A step back from the start of a line comes to such a cube.
        let back = |pixel: usize, stride| pixel.checked_sub(stride).map_or(BASIN, |it| it as u32);
        let drain = |pixel: usize| {
            let mut next = BASIN;
            for (axis, Axis { stride, near, far }) in axes.iter().enumerate() {
                let (on, back, face) =
                    ((pixel + stride) as u32, back(pixel, *stride), kind & !(1 << axis));
                let ways = match is_dual {
                    true => [(near[pixel], back), (far[pixel], on)],
                    false => {
                        [(near[pixel], on), (far.get(back as usize).map_or(0, |&it| it), back)]
                    }
                };
                for (kinds, to) in ways {
                    next = std::hint::select_unpredictable(kinds >> face & 1 == 1, to, next);
                }
            }
            AtomicU32::new(next)
        };
        let drains = tabulate(free.len(), &drain);
        let critical = batches(free.len(), |pixels| self.critical(pixels, kind)).concat();
        let vertices = tabulate(first + critical.len(), &|basin| match basin.checked_sub(first) {
            Some(at) => {
                drains[critical[at] as usize].store(BASIN | basin as u32, Relaxed);
                self.grade((critical[at] as usize, kind))
            }
            None => self.values.top(),
        });
        // Threads may shorten one path at once, as all of them find the same basin.
        let basin = |start: u32| {
            let mut end = start;
            while end < BASIN {
                end = drains[end as usize].load(Relaxed);
            }
            let mut pixel = start;
            while pixel < BASIN {
                let next = drains[pixel as usize].load(Relaxed);
                drains[pixel as usize].store(end, Relaxed);
                pixel = next;
            }
            end ^ BASIN
        };
        let parts = batches(free.len(), |pixels| {
            let (mut grades, mut ends) = (Vec::new(), Vec::new());
            for (axis, &Axis { stride, .. }) in axes.iter().enumerate() {
                for pixel in self.critical(pixels.clone(), kind ^ 1 << axis) {
                    let other =
                        if is_dual { back(pixel as usize, stride) } else { pixel + stride as u32 };
                    let [a, b] = [pixel, other].map(basin);
                    if a != b {
                        grades.push(self.grade((pixel as usize, kind ^ 1 << axis)));
                        ends.push([a, b]);
                    }
                }
            }
            (grades, ends)
        });
        let (grades, ends): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        Matrix::of_graph(field, vertices, grades.concat(), &ends.concat())
    }

    /// Those of some pixels whose cube of one kind is not matched.
    fn critical(&self, pixels: std::ops::Range<usize>, kind: usize) -> Vec<u32> {
        let (mut found, mut count) = (vec![0; pixels.len() + 1], 0);
        for (free, pixel) in self.free[pixels.clone()].iter().zip(pixels) {
            found[count] = pixel as u32;
            count += usize::from(free >> kind & 1);
        }
        found.truncate(count);
        found
    }
}
