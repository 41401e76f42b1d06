//! Removes the strongly filtration-dominated edges of a graph (Alonso, Kerber and Pritam).

use super::cliques::Meet;
use crate::algebra::Ragged;
use crate::{Context, Grade, Result};

/// The edges that are left, with their grades, in the order in which they are given.
///
/// An edge goes if, wherever it is present, one and the same vertex is next to its ends and to all
/// their common neighbours. The `ends` are ascending, and no edge enters before its ends.
pub(super) fn remove(
    vertices: usize,
    ends: &[[u32; 2]],
    grades: &Ragged<Grade>,
    context: &Context,
) -> Result<(Vec<[u32; 2]>, Ragged<Grade>)> {
    let phase = context.phase("dominated edges");
    // Each vertex's neighbours, ascending, with the edges that lead to them.
    let mut rows = vec![Vec::new(); vertices];
    for (edge, &[a, b]) in (0..).zip(ends) {
        rows[a as usize].push((b, edge));
        rows[b as usize].push((a, edge));
    }
    let of = |edge: u32| &grades[edge as usize];
    let mut order = Vec::from_iter(0..ends.len() as u32);
    order.sort_by(|&a, &b| of(b)[0].lexicographic(&of(a)[0]));
    let mut kept = vec![true; ends.len()];
    let (mut meet, mut link) = (Meet::default(), Vec::new());
    for (done, edge) in order.into_iter().enumerate() {
        if done.is_multiple_of(1 << 8) {
            phase.progress(done, ends.len())?;
        }
        let between = |a: u32, b: u32| {
            let row: &[(u32, u32)] = &rows[a as usize];
            let edge = row[row.binary_search_by_key(&b, |entry| entry.0).ok()?].1;
            kept[edge as usize].then(|| of(edge))
        };
        let mut own = ends[edge as usize];
        own.sort_unstable_by_key(|&end| rows[end as usize].len());
        let sides = rows[own[0] as usize].iter().filter(|entry| kept[entry.1 as usize]);
        link.clear();
        link.extend(
            sides.filter_map(|&(other, side)| Some((other, of(side), between(own[1], other)?))),
        );
        let mut apexes = link.iter().filter(|(_, a, b)| covers(a, of(edge)) && covers(b, of(edge)));
        // The vertex that stopped one apex is tried first against the next.
        let mut obstacle = 0;
        let dominated = apexes.any(|&(apex, ..)| {
            let stops = |&place: &usize| {
                let (other, a, b) = link[place];
                other != apex
                    && between(other, apex)
                        .is_none_or(|spoke| !covers(spoke, meet.of([of(edge), a, b])))
            };
            let found = std::iter::once(obstacle).chain(0..link.len()).find(stops);
            found.inspect(|&place| obstacle = place).is_none()
        });
        kept[edge as usize] = !dominated;
    }
    let (mut left, mut entries) = (Vec::new(), Ragged::default());
    for edge in (0..ends.len()).filter(|&edge| kept[edge]) {
        left.push(ends[edge]);
        entries.push(grades[edge].iter().copied());
    }
    context.count("edges not dominated", left.len() as u64);
    Ok((left, entries))
}

/// Whether the upset of `wide` holds that of `narrow`. Both are minimal grades by rising `x`.
#[inline]
fn covers(wide: &[Grade], narrow: &[Grade]) -> bool {
    narrow.iter().all(|grade| {
        let left = wide.partition_point(|corner| corner.x <= grade.x);
        wide[..left].last().is_some_and(|corner| corner.y <= grade.y)
    })
}
