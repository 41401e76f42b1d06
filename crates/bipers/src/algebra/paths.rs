//! Shortest paths in a graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Vertices, each with how far it is from something.
pub(crate) type Star = Vec<(u32, f64)>;

/// The `most` vertices that are nearest to some `starts` along the `stars`, with those depths, rising. It is
/// Dijkstra's search, and keeps to the vertices that have one of so many `slots`.
pub(crate) fn nearest_along(
    stars: &[Star],
    starts: &[(u32, f64)],
    (slots, slot): (usize, impl Fn(u32) -> Option<usize>),
    most: usize,
) -> Star {
    let (mut depths, mut queue, mut found) =
        (vec![f64::INFINITY; slots], BinaryHeap::new(), Vec::new());
    let (mut star, mut depth) = (starts, 0.0);
    while found.len() < most {
        for &(to, length) in star {
            if let Some(at) = slot(to).filter(|&at| depth + length < depths[at]) {
                depths[at] = depth + length;
                // Depths are not negative, so their bits are in their order.
                queue.push(Reverse((depths[at].to_bits(), to, at)));
            }
        }
        let mut waiting = std::iter::from_fn(|| queue.pop()).map(|it| it.0);
        let Some((_, next, at)) = waiting.find(|it| it.0 == depths[it.2].to_bits()) else { break };
        (star, depth) = (&stars[next as usize], depths[at]);
        found.push((next, depth));
    }
    found
}
