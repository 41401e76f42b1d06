//! The edges of a growing spanning forest, from lists of nearest neighbours.
//!
//! In many dimensions a search for each new point looks at much of the tree, while the neighbours of all
//! points are found quickly. Call a point *loose* if its list reaches less far than the height at which
//! it is joined to a root. Two points that are not loose, and not on each other's lists, are joined
//! through the root by their distance. So only the loose points need any other distances.

use super::Job;
use super::network::Edge;
use crate::Result;
use crate::algebra::sort_by;
use crate::data::Space;
use crate::data::neighbours::{Index, Merges, Reach};

const NEIGHBOURS: usize = 24;

/// The edges that ever enter the forest as all the rows are added in `order`, by their later end. None
/// if a search is as quick, as it is in few dimensions, or proves to be, as among far clusters.
pub(super) fn edges(index: &Index, order: &[u32], job: Job) -> Result<Option<Vec<Edge>>> {
    /// The distances in one search, from which on the lists pay.
    const SLOW: f64 = 1000.0;
    if !matches!(index.space, Space::Points(_)) || (order.len() as f64) < SLOW {
        return Ok(None);
    }
    let near = &mut Vec::new();
    index.near(order[order.len() / 2] as usize, Reach::Nearest(NEIGHBOURS), near);
    let search = index.work_to_count(near.iter().map(|it| it.distance).fold(0.0, f64::max));
    if search < SLOW || job.afford(order.len(), 64 * NEIGHBOURS, "the neighbours").is_err() {
        return Ok(None);
    }
    grow(index, order, NEIGHBOURS, search * order.len() as f64 / 4.0, job)
}

/// Gives up once the loose points have taken more distances than are `allowed`.
fn grow(
    index: &Index,
    order: &[u32],
    neighbours: usize,
    mut allowed: f64,
    job: Job,
) -> Result<Option<Vec<Edge>>> {
    let mut turns = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&row, turn)| turns[row as usize] = turn);
    let lists = index.each(Reach::Nearest(neighbours), job.context, |_, near| near.to_vec())?;
    let (mut reaches, mut listed) = (vec![0.0_f64; order.len()], Vec::new());
    for (list, &turn) in lists.into_iter().zip(&turns) {
        for (other, length) in list.iter().map(|it| (turns[it.row as usize], it.distance)) {
            reaches[turn as usize] = reaches[turn as usize].max(length);
            listed.push(Edge { length, ends: [turn.min(other), turn.max(other)] });
        }
    }
    let key = |edge: &Edge| (edge.ends[1], edge.length.to_bits(), edge.ends[0]);
    sort_by(&mut listed, |a, b| key(a).cmp(&key(b)));

    let phase = job.context.phase("spanning trees");
    let (mut merges, mut edges, mut own) = (Merges::new(order.len()), Vec::new(), Vec::new());
    // Heights only fall, so each is a bound until the root changes.
    let (mut root, mut heights, mut loose) = (0, Vec::new(), Vec::new());
    let mut listed = listed.into_iter().peekable();
    for new in 0..order.len() as u32 {
        if new.is_power_of_two() {
            let reach = |turn: &u32| reaches[*turn as usize].to_bits();
            (root, loose) = ((0..new).min_by_key(reach).unwrap_or(0), Vec::from_iter(0..new));
        }
        if new.is_power_of_two() || new % 64 == 0 {
            phase.progress(new as usize, order.len())?;
            loose.iter().for_each(|&it| heights[it as usize] = merges.height(it, root));
            loose.retain(|&it| heights[it as usize] > reaches[it as usize]);
        }
        while let Some(edge) = listed.next_if(|edge| edge.ends[1] == new) {
            own.extend(merges.join(edge.ends[0], new, edge.length).then_some(edge));
        }
        let mut height = merges.height(new, root);
        let is_loose = height > reaches[new as usize];
        let (all, few) = if is_loose { (0..new, &[][..]) } else { (0..0, &loose[..]) };
        allowed -= (all.len() + few.len()) as f64;
        if allowed < 0.0 {
            return Ok(None);
        }
        for other in all.chain(few.iter().copied()) {
            let [a, b] = [other, new].map(|turn| order[turn as usize] as usize);
            let length = index.space.distance(a, b);
            if length < height.max(heights[other as usize]) && merges.join(other, new, length) {
                own.push(Edge { length, ends: [other, new] });
                height = merges.height(new, root);
            }
        }
        heights.push(height);
        loose.extend(is_loose.then_some(new));
        // An edge that was found later may have taken the place of another.
        edges.extend(own.drain(..).filter(|it| merges.height(it.ends[0], new) == it.length));
    }
    Ok(Some(edges))
}

#[test]
fn the_edges_join_each_new_point_as_all_pairs_do() {
    let (context, advice) = (&crate::Context::new(), &"".into());
    for seed in 0..120 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (dimension, count, values) = (rng.usize(1..12), rng.u32(1..200), [2, 4, 1 << 20]);
        // Ties, repeats, and two clusters far apart.
        let value = |at: usize| {
            let shift = if seed % 2 == 0 && at.is_multiple_of(3 * dimension) { 1e7 } else { 0.0 };
            shift + f64::from(rng.u32(..values[seed as usize % 3]))
        };
        let coordinates = (0..dimension * count as usize).map(value).collect();
        let points = crate::build::Points::new(dimension, coordinates).unwrap();
        let (space, mut order) = (Space::Points(&points), Vec::from_iter(0..count));
        rng.shuffle(&mut order);
        let (index, job) = (Index::new(space), Job { top: 1, advice, context });
        let edges = grow(&index, &order, rng.usize(1..12), f64::INFINITY, job).unwrap().unwrap();
        let [mut found, mut expected] = [(); 2].map(|()| Merges::new(count as usize));
        for new in 0..count {
            for other in 0..new {
                let [a, b] = [other, new].map(|turn| order[turn as usize] as usize);
                expected.join(other, new, space.distance(a, b));
            }
            for edge in edges.iter().filter(|edge| edge.ends[1] == new) {
                found.join(edge.ends[0], new, edge.length);
            }
            let agrees = |other| found.height(other, new) == expected.height(other, new);
            assert!((0..new).all(agrees), "seed {seed}");
        }
    }
}
