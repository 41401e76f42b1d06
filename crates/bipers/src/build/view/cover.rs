//! A sample that covers the shape, in which each point stands for those that are nearest to it.

use rayon::prelude::*;

use crate::data::Space;
use crate::data::neighbours::{Index, Order, Reach};
use crate::{Context, Result};

/// The points are picked from an even sample of so many times their number.
const POOL: usize = 10;

pub(crate) struct Cover {
    pub rows: Vec<u32>,
    /// How many points each stands for. It is empty if each stands for itself.
    pub masses: Vec<u32>,
}

impl Cover {
    /// Takes again and again the point that is farthest from those so far.
    ///
    /// Outliers are all far, and would leave none for the shape. So a point is passed over once it is
    /// as near to one that is taken as to its own share of neighbours.
    pub fn new(space: Space, size: usize, context: &Context) -> Result<Self> {
        let pool = Order::new(space, context)?.sample(size.saturating_mul(POOL));
        let data = space.select(&pool);
        let share = (pool.len() - 1) / size / 2;
        let radii = Index::new(data.space()).radii(&[share], context)?.remove(0);
        let phase = context.phase("covering the shape");
        let mut left = Vec::from_iter((0..pool.len()).map(|point| (point, f64::INFINITY)));
        let (mut rows, mut next) = (Vec::new(), Some(0));
        while let Some(taken) = next.filter(|_| rows.len() < size) {
            phase.progress(rows.len(), size)?;
            rows.push(pool[taken]);
            let approach = |(point, gap): &mut (usize, f64)| {
                *gap = gap.min(data.space().distance(*point, taken))
            };
            left.par_iter_mut().with_min_len(1 << 10).for_each(approach);
            left.retain(|&(point, gap)| gap > radii[point].min(f64::MAX));
            next = left.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0);
        }
        let mut places = vec![0; space.len()];
        rows.iter().enumerate().for_each(|(place, &row)| places[row as usize] = place);
        let nearest =
            Index::among(space, rows.clone()).each(Reach::Nearest(1), context, |_, near| {
                near.first().filter(|it| it.distance.is_finite()).map(|it| places[it.row as usize])
            })?;
        let mut masses = vec![0; rows.len()];
        nearest.into_iter().flatten().for_each(|place| masses[place] += 1);
        Ok(Self { rows, masses })
    }
}
