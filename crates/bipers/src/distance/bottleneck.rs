//! The bottleneck distance between two barcodes.

use crate::{Context, Result};

/// A birth and a death, either of which may be infinite.
pub(super) type Bar = [f64; 2];

/// The greater of `floor` and the bottleneck distance. Bars come longest first.
///
/// A matching that covers the long bars of both sides exists if each side has one of its own
/// (Mendelsohn and Dulmage), so the sides are taken in turn.
pub(super) fn at_least(floor: f64, a: &[Bar], b: &[Bar], context: &Context) -> Result<f64> {
    cover(cover(floor, a, b, context)?, b, a, context)
}

pub(super) fn half_length([birth, death]: Bar) -> f64 {
    (death - birth) / 2.0
}

fn apart(a: Bar, b: Bar) -> f64 {
    let gap = |end: usize| if a[end] == b[end] { 0.0 } else { (a[end] - b[end]).abs() };
    gap(0).max(gap(1))
}

/// The least ε, from `bound` up, at which the bars of `a` longer than 2ε have partners within ε.
fn cover(mut bound: f64, a: &[Bar], b: &[Bar], context: &Context) -> Result<f64> {
    let mut partner: Vec<Option<usize>> = vec![None; b.len()];
    for (root, &bar) in a.iter().enumerate() {
        let unmatched = half_length(bar);
        if unmatched <= bound {
            break;
        }
        // Grows a tree of alternating paths by its cheapest edge, until it meets a free bar.
        let mut open: Vec<(usize, f64, Option<usize>)> =
            (0..b.len()).map(|other| (other, f64::INFINITY, None)).collect();
        let mut parent = vec![None; b.len()];
        let (mut newest, mut through) = (root, None);
        let mut end = loop {
            context.poll()?;
            for entry in &mut open {
                let cost = apart(a[newest], b[entry.0]);
                if cost < entry.1 {
                    (entry.1, entry.2) = (cost, through);
                }
            }
            let key = |at: usize| (open[at].1.max(bound), partner[open[at].0].is_some());
            let cheapest = (0..open.len()).reduce(|i, j| if key(j) < key(i) { j } else { i });
            let Some(at) = cheapest.filter(|&at| open[at].1 < unmatched) else {
                return Ok(unmatched);
            };
            let (other, cost, from) = open.swap_remove(at);
            (bound, parent[other]) = (bound.max(cost), from);
            match partner[other] {
                Some(taken) => (newest, through) = (taken, Some(other)),
                None => break other,
            }
        };
        while let Some(previous) = parent[end] {
            (partner[end], end) = (partner[previous], previous);
        }
        partner[end] = Some(root);
    }
    Ok(bound)
}
