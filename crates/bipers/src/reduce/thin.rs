//! A graph with one grade to a cell, less what plainly changes none of its components.

use rustc_hash::FxHashMap;

use super::Matrix;
use crate::algebra::{Arithmetic, Ragged, tasks};
use crate::context::Phase;
use crate::data::neighbours::Merges;
use crate::{Complex, Grade, Result};

/// The edges that are searched for cycles together.
const STRETCH: usize = 1 << 15;

/// The boundary of the edges of a complex. One that has the grade of an end is contracted, and one
/// that closes a cycle of no higher grades is dropped. Such cycles are looked for only among edges
/// that are listed together, which finds most of them if those lie together.
pub(crate) fn thinned<F: Arithmetic>(
    field: F,
    complex: &Complex,
    phase: &Phase<'_>,
) -> Result<Matrix<F>> {
    let (vertices, edges) = (&complex.blocks[0].grades, &complex.blocks[1]);
    let (grades, ends) = (edges.grades.items(), edges.faces.items().as_chunks::<2>().0);
    let mut parents = Vec::from_iter(0..vertices.len() as u32);
    for (stretch, (grades, ends)) in grades.chunks(STRETCH).zip(ends.chunks(STRETCH)).enumerate() {
        phase.progress(stretch * STRETCH, 2 * edges.len())?;
        for (&grade, ends) in grades.iter().zip(ends) {
            let [a, b] = ends.map(|end| root(&mut parents, end));
            if vertices[a as usize] == [grade] {
                parents[a as usize] = b;
            } else if vertices[b as usize] == [grade] {
                parents[b as usize] = a;
            }
        }
    }
    let (mut rows, mut origins, mut places) = (Vec::new(), Vec::new(), vec![0; parents.len()]);
    for (vertex, own) in (0..).zip(vertices.iter()) {
        if let (true, &[grade]) = (parents[vertex as usize] == vertex, own) {
            places[vertex as usize] = rows.len() as u32;
            rows.push(grade);
            origins.push(vertex);
        }
    }
    (0..places.len()).for_each(|at| places[at] = places[root(&mut parents, at as u32) as usize]);

    let stretches = tasks(grades.len().div_ceil(STRETCH), &|stretch| {
        phase.progress(edges.len() + stretch * STRETCH, 2 * edges.len())?;
        let own = grades.iter().zip(ends).skip(stretch * STRETCH).take(STRETCH);
        let own = own.map(|(&grade, ends)| (grade, ends.map(|end| places[end as usize])));
        Ok(needed(own.filter(|(_, [a, b])| a != b).collect()))
    });
    let (mut columns, mut terms) = (Vec::new(), Vec::new());
    for (grade, [a, b]) in stretches.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten()
    {
        columns.push(grade);
        terms.extend([F::term(a, 1), F::term(b, field.negate(1))]);
    }
    Ok(Matrix { rows, origins, entries: Ragged::uniform(columns.len(), terms), columns })
}

#[inline]
fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
    while parents[vertex as usize] != vertex {
        parents[vertex as usize] = parents[parents[vertex as usize] as usize];
        vertex = parents[vertex as usize];
    }
    vertex
}

/// The edges whose ends those before them, by x, do not join at their own y.
fn needed(mut edges: Vec<(Grade, [u32; 2])>) -> Vec<(Grade, [u32; 2])> {
    edges.sort_unstable_by(|(a, _), (b, _)| a.x.total_cmp(&b.x).then_with(|| a.y.total_cmp(&b.y)));
    let (mut numbers, mut merges) = (FxHashMap::default(), Merges::new(2 * edges.len()));
    edges.retain(|(grade, ends)| {
        let [a, b] = ends.map(|end| {
            let next = numbers.len() as u32;
            *numbers.entry(end).or_insert(next)
        });
        merges.join(a, b, grade.y)
    });
    edges.shrink_to_fit();
    edges
}
