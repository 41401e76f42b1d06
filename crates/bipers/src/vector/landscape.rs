//! Multiparameter persistence landscapes (Vipond, 2020), read off the hooks.
//!
//! A hook counts toward the rank from `p - ε` to `p + ε` for all ε below the height of its *tent* at
//! `p`. So level `k` at `p` is the greatest height at which the multiplicities of the tents that
//! reach it add up to `k`.

use rayon::prelude::*;

use super::Window;
use crate::{Context, Interval, Result};

/// One interval's tent over one pixel.
#[derive(Clone, Copy, Default)]
pub(super) struct Tent {
    pub height: f64,
    pub interval: usize,
    /// The coordinate, of birth x, birth y, death x and death y, that sets the height.
    pub coordinate: usize,
}

/// The tent that gives each value of the landscape, indexed by `x`, `y`, then level.
pub(super) fn tents(
    intervals: &[Interval],
    window: &Window,
    resolution: [usize; 2],
    levels: usize,
    context: &Context,
) -> Result<Vec<Tent>> {
    let [xs, ys] = window.centres(resolution);
    let hooks: Vec<_> = (intervals.iter())
        .map(|interval| {
            let (birth, death) = (window.place(interval.birth), window.place(interval.death));
            let rows =
                ys.partition_point(|&y| y <= birth[1])..ys.partition_point(|&y| y < death[1]);
            (birth, death, rows)
        })
        .collect();
    let mut chosen = vec![Tent::default(); xs.len() * ys.len() * levels];
    chosen.par_chunks_mut(ys.len() * levels).zip(&xs).try_for_each(|(column, &x)| {
        let mut starting = vec![Vec::new(); ys.len() + 1];
        for (index, (birth, _, rows)) in hooks.iter().enumerate() {
            if birth[0] < x {
                starting[rows.start].push(index);
            }
        }
        let (mut over, mut tents) = (Vec::<usize>::new(), Vec::new());
        for (row, (pixel, &y)) in column.chunks_mut(levels).zip(&ys).enumerate() {
            context.poll()?;
            over.extend(&starting[row]);
            over.retain(|&index| x < hooks[index].1[0] || row < hooks[index].2.end);
            tents.clear();
            tents.extend(over.iter().map(|&interval| {
                let (birth, death, _) = &hooks[interval];
                let reach = [x - birth[0], y - birth[1], death[0] - x, death[1] - y];
                let back = if reach[0] <= reach[1] { 0 } else { 1 };
                let ahead = if reach[2] >= reach[3] { 2 } else { 3 };
                let coordinate = if reach[back] <= reach[ahead] { back } else { ahead };
                Tent { height: reach[coordinate], interval, coordinate }
            }));
            choose(&mut tents, intervals, pixel);
        }
        Ok::<_, crate::Error>(())
    })?;
    Ok(chosen)
}

/// Fills `levels` from the highest tent down. Tents of one height cancel, so they count together.
fn choose(tents: &mut [Tent], intervals: &[Interval], levels: &mut [Tent]) {
    tents.sort_unstable_by_key(|tent| std::cmp::Reverse(tent.height.to_bits()));
    let (mut rank, mut filled) = (0i128, 0);
    for tied in tents.chunk_by(|a, b| a.height == b.height) {
        let multiplicity = |tent: &Tent| i128::from(intervals[tent.interval].multiplicity);
        rank += tied.iter().map(multiplicity).sum::<i128>();
        while filled < levels.len() && rank > filled as i128 {
            levels[filled] = tied[0];
            filled += 1;
        }
    }
}
