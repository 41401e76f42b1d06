//! The edges of a graph that end no cycle.

use super::{Matrix, Ranking};
use crate::algebra::Arithmetic;
use crate::values::Values;

/// The columns of a graph that are in its least spanning forest both by x and by y. None of them is
/// the last of a cycle in either order, so a cycle has the same grade without them.
pub(super) fn in_both_forests<F: Arithmetic>(graph: &Matrix<F>) -> Vec<u32> {
    let (values, [edges]) = Values::of([&graph.columns]);
    let Ranking { items, y_of, .. } = Ranking::new(&edges, values.top());
    let by_x = Vec::from_iter(y_of.iter().map(|&y| items[y as usize]));
    let (first, second) = rayon::join(|| forest(graph, &by_x), || forest(graph, &items));
    (0..)
        .zip(first.into_iter().zip(second))
        .filter(|it| it.1 == (true, true))
        .map(|it| it.0)
        .collect()
}

/// Marks the edges that Kruskal's algorithm takes.
fn forest<F: Arithmetic>(graph: &Matrix<F>, order: &[u32]) -> Vec<bool> {
    let mut parents = Vec::from_iter(0..graph.rows.len());
    let mut taken = vec![false; order.len()];
    for &edge in order {
        let [a, b] = [0, 1].map(|end| {
            let mut vertex = F::index(graph.entries[edge as usize][end]) as usize;
            while parents[vertex] != vertex {
                parents[vertex] = parents[parents[vertex]];
                vertex = parents[vertex];
            }
            vertex
        });
        (parents[a.max(b)], taken[edge as usize]) = (a.min(b), a != b);
    }
    taken
}
