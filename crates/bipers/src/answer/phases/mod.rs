//! Each point's place round a loop.
//!
//! A cocycle counts the turns along each edge, and the phase is the function that changes least while
//! it makes those turns (de Silva, Morozov and Vejdemo-Johansson). The cocycle comes from the view that
//! showed the loop, and is smoothed on the graph of neighbours of the data itself. If that graph does
//! not go round, the loop was made by the view.

mod cocycle;

use std::f64::consts::TAU;

use self::cocycle::Net;
use super::judge::Judged;
use crate::algebra::{add_multiple, dot, quantile};
use crate::build::view::{JOINED, VERTICES};
use crate::data::neighbours::{Index, Order, Reach};
use crate::{Context, Result};

/// The widest step, in turns, of a loop that the graph of neighbours closes.
const WIDEST: f64 = 0.45;

/// Where a phase changes by less than this share of its change on the loop, it stands still.
const IDLE: f64 = 0.05;

/// The power of its width that a stretch with a given number of points keeps: 1 would leave the phase
/// as the shape makes it, and 0 make it a rank, as if the points had been taken at even times.
const EVEN: f64 = 0.4;

/// The sites that have to do with a loop, each with its phase in turns.
pub(super) struct Phases {
    pub sites: Vec<(u32, f64)>,
    /// Whether the data's own neighbours go round it.
    closes: bool,
}

/// For each claim, whether the data has its loop before it is projected.
pub(super) fn closing(judged: &Judged, context: &Context) -> Result<Vec<bool>> {
    Ok(of(judged, judged.claims.len(), context)?
        .iter()
        .map(|it| it.as_ref().is_some_and(|it| it.closes))
        .collect())
}

/// The phases of the first `count` claims of degree 1. A loop of something else than points has none.
pub(super) fn of(judged: &Judged, count: usize, context: &Context) -> Result<Vec<Option<Phases>>> {
    let (view, claims) = (&judged.built.view, &judged.claims[..count]);
    let Some([seen, full]) = view.sites.as_ref().filter(|_| count > 0) else {
        return Ok(claims.iter().map(|_| None).collect());
    };
    let (vertices, progress) = (judged.built.vertices(context)?, context.phase("phases"));
    let cycles = Vec::from_iter(
        claims
            .iter()
            .map(|it| Vec::from_iter(it.place.points.iter().map(|&it| view.site(it) as u32))),
    );
    let (everywhere, mut all) = (Index::new(seen.space()), Vec::new());
    for (at, (claim, cycle)) in claims.iter().zip(&cycles).enumerate() {
        progress.progress(at, count)?;
        let Some(bar) = claim.place.bar.filter(|_| cycle.len() > 2) else {
            all.push(None);
            continue;
        };
        // The vertices are those of the loop's prime, and the edges those near its end, by when the
        // small holes beside it have closed. An edge spans √3 times the radius that fills its triangle.
        let track = &judged.tracks[bar.track];
        let (prime, end) = track.scales(&bar);
        let is_present = |it: &(u64, &[crate::Grade])| track.first(it.1) <= track.halfway(&bar);
        let present = vertices.iter().filter(is_present).map(|it| view.site(it.0) as u32);
        let index = Index::among(seen.space(), present.collect());
        let others = Vec::from_iter(
            cycles
                .iter()
                .enumerate()
                .filter(|it| it.0 != at && it.0 < judged.sure)
                .map(|it| &it.1[..]),
        );
        let scales =
            if judged.built.is_rips() { [0.9 * end, prime] } else { [1.5 * end, 2.0 * prime] };
        let longest = cycle
            .iter()
            .zip(cycle.iter().cycle().skip(1))
            .map(|(&a, &b)| seen.space().distance(a as usize, b as usize));
        let longest = longest.fold(0.0, f64::max);
        let net = scales
            .into_iter()
            .map(|it| it.max(longest))
            .find_map(|it| Some((Net::new(&index, it, cycle, &others)?, it)));
        let smoothed =
            |(net, scale)| smoothed(&net, scale, cycle, &everywhere, full.space(), context);
        all.push(net.map(smoothed).transpose()?);
    }
    Ok(all)
}

/// An edge with its weight, and the turns from its first end to its second.
type Edge = ([usize; 2], f64, f64);

fn smoothed(
    net: &Net,
    scale: f64,
    cycle: &[u32],
    seen: &Index,
    full: crate::data::Space,
    context: &Context,
) -> Result<Phases> {
    let size = net.landmarks.len();
    let apart = |a: usize, b: usize| {
        seen.space.distance(net.landmarks[a] as usize, net.landmarks[b] as usize)
    };
    let pairs = (0..size).flat_map(|a| (0..a).map(move |b| [a, b]));
    let edges = pairs.filter_map(|[a, b]| {
        Some(([a, b], (1.001 - apart(a, b) / scale).powi(2), f64::from(net.turns(a, b)?)))
    });
    let coarse = least_squares(&Vec::from_iter(edges), vec![0.0; size]);

    // Each site near a landmark: the nearest, and a first phase between those of all that are near.
    let (mut near, mut sites) =
        (Vec::new(), rustc_hash::FxHashMap::<u32, Vec<(usize, f64)>>::default());
    let reach = if full.entries().is_some() { scale } else { 0.6 * scale };
    for (landmark, &site) in net.landmarks.iter().enumerate() {
        seen.near(site as usize, Reach::Within(reach), &mut near);
        near.iter().for_each(|it| {
            sites.entry(it.row).or_default().push((landmark, 1.001 - it.distance / reach))
        });
    }
    let mut members = Vec::from_iter(sites.into_iter().map(|(site, landmarks)| {
        let owner = landmarks.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |it| it.0);
        let lifted = landmarks.iter().filter_map(|&(it, weight)| {
            Some((coarse[it] + f64::from(net.turns(owner, it)?), weight))
        });
        let (sum, total) = lifted
            .fold((0.0, 0.0), |sum, (phase, weight)| (sum.0 + phase * weight, sum.1 + weight));
        (site, owner, sum / total)
    }));
    members.sort_unstable_by_key(|member| member.0);

    let data = full.select(&Vec::from_iter(members.iter().map(|member| member.0)));
    let mut pool = Order::new(data.space(), context)?.sample(if full.entries().is_some() {
        usize::MAX
    } else {
        VERTICES
    });
    pool.sort_unstable();
    let joined = JOINED.min(pool.len() / 8).max(2);
    let stars: Vec<Vec<Edge>> = Index::among(data.space(), pool.clone()).each(
        Reach::Nearest(joined + 1),
        context,
        |from, near| {
            let ends =
                near.iter().filter(|it| it.distance.is_finite()).map(|it| [from, it.row as usize]);
            let edge = |ends: [usize; 2]| {
                Some((ends, 1.0, f64::from(net.turns(members[ends[0]].1, members[ends[1]].1)?)))
            };
            ends.filter_map(edge).collect()
        },
    )?;
    let first = Vec::from_iter(members.iter().map(|member| member.2));
    let fine = least_squares(
        &Vec::from_iter(pool.iter().flat_map(|&it| &stars[it as usize]).copied()),
        first.clone(),
    );
    // A site takes the mean of its neighbours, and notes how much they differ.
    let each = Vec::from_iter(stars.iter().zip(&first).map(|(star, &first)| {
        let lifted = || star.iter().map(|&([_, to], _, turns)| fine[to] + turns);
        let mean = if star.is_empty() { first } else { lifted().sum::<f64>() / star.len() as f64 };
        (mean, lifted().map(|it| (it - mean).abs()).sum::<f64>() / star.len().max(1) as f64)
    }));
    let on_cycle =
        || cycle.iter().filter_map(|site| members.binary_search_by_key(site, |it| it.0).ok());
    let mut round = Vec::from_iter(on_cycle().map(|at| each[at].0.rem_euclid(1.0)));
    round.sort_unstable_by(f64::total_cmp);
    round.push(round.first().map_or(0.0, |first| first + 1.0));
    // Where the graph is cut, the whole turn is made in one step, or in two of half a turn. Where it is
    // only narrow, the step is shorter, but still spoils the smoothing.
    let step = round.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::max).unwrap_or(1.0);
    let closes = step < WIDEST;

    // On what only hangs from the loop, such as a tail or another loop, the phase stands still.
    let idle = IDLE * quantile(on_cycle().map(|at| each[at].1), 0.5).unwrap_or(0.0);
    let phase = |at: usize| match step < WIDEST / 2.0 {
        true => (each[at].1 >= idle || idle < 1e-6 || stars[at].len() < 2).then_some(each[at].0),
        false => Some(first[at]),
    };
    let sites = (0..members.len()).filter_map(|at| Some((members[at].0, phase(at)?)));
    Ok(Phases { sites: evened(sites.collect()), closes })
}

/// The same order round the loop, but less crowded. A smooth phase hardly changes across a broad, dense
/// stretch, which is just where a cycle spends its time.
fn evened(mut sites: Vec<(u32, f64)>) -> Vec<(u32, f64)> {
    sites.iter_mut().for_each(|site| site.1 = site.1.rem_euclid(1.0));
    sites.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
    let (count, reach) = (sites.len(), sites.len().div_ceil(64));
    let lifted = |at: usize| sites[at % count].1 + (at / count) as f64;
    // Each step is scaled by the width of the stretch about it.
    let step = |at: usize| {
        let width = lifted(at + 1 + reach) - lifted(at - reach);
        (lifted(at + 1) - lifted(at)) * width.max(f64::EPSILON).powf(EVEN - 1.0)
    };
    let steps = Vec::from_iter((count..2 * count).map(step));
    let (total, mut passed) = (steps.iter().sum::<f64>(), 0.0);
    for (site, step) in sites.iter_mut().zip(steps) {
        (site.1, passed) = (passed / total, passed + step);
    }
    sites
}

/// The values that make the weighted squares of their changes least, by conjugate gradients. Each part
/// of the graph keeps the mean that it has at the `start`.
fn least_squares(edges: &[Edge], start: Vec<f64>) -> Vec<f64> {
    let pull = |values: &[f64], share: f64| {
        let mut pull = vec![0.0; values.len()];
        for &([from, to], weight, turns) in edges {
            let change = weight * (values[to] + share * turns - values[from]);
            (pull[from], pull[to]) =
                (pull[from] + change, pull[to] - if from == to { 0.0 } else { change });
        }
        pull
    };
    let (mut rest, mut values) = (pull(&start, 1.0), start);
    let (mut direction, mut square) = (rest.clone(), dot(&rest, &rest));
    let enough = 1e-12 * square + 1e-24;
    for _ in 0..values.len().min(2_000) {
        let image = pull(&direction, 0.0);
        let step = -square / dot(&direction, &image);
        if square <= enough || !step.is_finite() {
            break;
        }
        add_multiple(&mut values, step, &direction);
        add_multiple(&mut rest, step, &image);
        let last = std::mem::replace(&mut square, dot(&rest, &rest));
        direction.iter_mut().zip(&rest).for_each(|(it, rest)| *it = rest + square / last * *it);
    }
    values
}

/// The phases in radians from 0 up to 2π, and NaN where there is none. The first row that has one is at
/// 0, and on the whole they rise from row to row, as they do in a series.
pub(super) fn oriented(turns: Vec<f64>) -> Vec<f64> {
    let first = turns.iter().copied().find(|it| it.is_finite()).unwrap_or(0.0);
    let sign = drift(&turns).signum();
    let angle = |turns: f64| (TAU * sign * (turns - first)).rem_euclid(TAU);
    turns.into_iter().map(|it| if angle(it) >= TAU { 0.0 } else { angle(it) + 0.0 }).collect()
}

/// The mean step in turns from a row to the next. Rows that have no phase are stepped over.
pub(super) fn drift(turns: &[f64]) -> f64 {
    let known = Vec::from_iter(turns.iter().enumerate().filter(|it| it.1.is_finite()));
    let steps = known.windows(2).map(|pair| pair[1].1 - pair[0].1);
    let rows = known.last().zip(known.first()).map_or(0, |(last, first)| last.0 - first.0);
    steps.map(|step| step - step.round()).sum::<f64>() / rows.max(1) as f64
}
