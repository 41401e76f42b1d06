//! The insertion of points by turn, which gives the link of each among those before it.

use std::array::from_fn;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::cones::{LARGEST, Simplex, fetched};
use super::curve::{Curve, in_rounds};
use super::predicates::Sites;
use super::triangulation::{INFINITE, Triangulation};
use crate::Result;
use crate::context::Phase;

/// The fewest points that are worth a slab of their own.
const SLAB: usize = 1 << 10;

/// About how long the quick order takes, as a share of the time by turn. Slabs are cut by it so that
/// they end together.
const QUICK: f64 = 0.45;

/// The points that a thread inserts between two reports of progress.
const STRIDE: usize = 1 << 6;

/// The bytes of a triangulation past which it is unlikely to stay in the cache. In the plane, where
/// an insertion has few misses of its own to overlap, it then pays to [warm](Triangulation::warm) it.
const CACHE: usize = 8 << 20;

/// For each site, simplices that make up its link among the earlier sites, with their faces.
pub(super) struct Links {
    slabs: Vec<Vec<Simplex>>,
    /// For each site, its slab, and its start and end there.
    spans: Vec<[u32; 3]>,
    /// The site that first lifts the points off a line, and the one that lifts them off a plane.
    apexes: Vec<u32>,
    /// The cells of the last triangulation, the infinite ones too.
    survivors: Vec<Simplex>,
}

impl Links {
    /// Inserts all points. `afford` gets the number of simplices so far, and the bytes of one
    /// triangulation.
    pub fn new(
        curve: &Curve,
        phase: &Phase,
        afford: &(dyn Fn(usize, usize) -> Result<()> + Sync),
    ) -> Result<Self> {
        let (distinct, repeats) = curve.distinct();
        let by_turn = || {
            let mut order = vec![INFINITE; curve.len()];
            distinct.iter().for_each(|&site| order[curve.turns[site as usize] as usize] = site);
            order.retain(|&site| site != INFINITE);
            (order, Sites::new(curve))
        };
        let (hints, (order, sites)) = rayon::join(|| hints(curve, &distinct), by_turn);
        drop(distinct);

        let (inserted, simplices, apexes, survivors) = Default::default();
        let mut growth =
            Growth { sites, hints, phase, afford, inserted, simplices, apexes, survivors };
        let mut slabs = vec![Slab::default()];
        repeats.into_iter().for_each(|(site, first)| slabs[0].push(site, [[first]]));
        growth.run(&order, &mut slabs)?;

        let mut spans = vec![[0; 3]; curve.len()];
        for (slab, place) in slabs.iter().zip(0..) {
            let mut start = 0;
            for &(site, end) in &slab.ends {
                spans[site as usize] = [place, start, end];
                start = end;
            }
        }
        let (Growth { apexes, survivors, .. }, slabs) = (growth, slabs.into_iter());
        Ok(Self { slabs: slabs.map(|slab| slab.simplices).collect(), spans, apexes, survivors })
    }

    /// The site with which the points first span two or three dimensions.
    pub fn apex(&self, dimension: usize) -> Option<u32> {
        self.apexes.get(dimension - 2).copied()
    }

    pub fn survivors(&self) -> &[Simplex] {
        &self.survivors
    }

    /// The number of simplices in all links.
    pub fn len(&self) -> usize {
        self.slabs.iter().map(Vec::len).sum()
    }

    /// The links of some sites, brought into the cache.
    pub fn fetch(&self, sites: Range<usize>) -> Vec<&[Simplex]> {
        fetched(sites.map(|site| self.of(site)))
    }

    #[inline]
    pub fn of(&self, site: usize) -> &[Simplex] {
        let [slab, start, end] = self.spans[site].map(|it| it as usize);
        &self.slabs[slab][start..end]
    }
}

/// For each of the `distinct` sites but the earliest, an earlier one that is likely to be near: the
/// nearer of those that are next to it, on either side, along the curve.
fn hints(curve: &Curve, distinct: &[u32]) -> Vec<u32> {
    let turn = |site: u32| curve.turns[site as usize];
    let distance = |a: u32, b: u32| {
        let [a, b] = [a, b].map(|site| &curve.points[site as usize]);
        (0..3).map(|axis| (a[axis] - b[axis]).abs()).sum::<f64>()
    };
    let (mut hints, mut rising) = (vec![0; curve.len()], Vec::new());
    for &site in distinct {
        while let Some(later) = rising.pop_if(|top| turn(*top) > turn(site)) {
            if rising.last().is_none_or(|&left| distance(later, site) < distance(later, left)) {
                hints[later as usize] = site;
            }
        }
        hints[site as usize] = rising.last().copied().unwrap_or(site);
        rising.push(site);
    }
    hints
}

/// The links of some sites.
#[derive(Default)]
struct Slab {
    simplices: Vec<Simplex>,
    /// Each site, and where its simplices end.
    ends: Vec<(u32, u32)>,
}

impl Slab {
    fn push<const N: usize>(&mut self, site: u32, link: impl IntoIterator<Item = [u32; N]>) {
        self.simplices.extend(link.into_iter().map(padded));
        self.ends.push((site, self.simplices.len() as u32));
    }
}

#[inline]
pub(super) fn padded<const N: usize>(vertices: [u32; N]) -> Simplex {
    from_fn::<_, { LARGEST - 1 }, _>(|at| vertices.get(at).copied().unwrap_or(INFINITE))
}

struct Growth<'a> {
    sites: Sites<'a>,
    hints: Vec<u32>,
    phase: &'a Phase<'a>,
    afford: &'a (dyn Fn(usize, usize) -> Result<()> + Sync),
    inserted: AtomicUsize,
    simplices: AtomicUsize,
    apexes: Vec<u32>,
    survivors: Vec<Simplex>,
}

impl Growth<'_> {
    /// Inserts the points through flats of rising dimension.
    fn run(&mut self, order: &[u32], slabs: &mut Vec<Slab>) -> Result<()> {
        if let &[first, second, ref rest @ ..] = order
            && self.sites.extends([first], second)
        {
            slabs[0].push(second, [[first]]);
            let line = Triangulation::new(first, second, &self.sites);
            if let Some((plane, rest)) = self.fill_flat::<2, 3>(line, rest, slabs)?
                && let Some((space, rest)) = self.fill_flat::<3, 4>(plane, rest, slabs)?
            {
                let space = self.fill(space, rest, rayon::current_num_threads(), slabs)?;
                self.survivors = space.cells().collect();
            }
        }
        Ok(())
    }

    /// Inserts points until one is off the flat. Returns the triangulation with that one too, and
    /// the points that are left.
    fn fill_flat<'a, const N: usize, const M: usize>(
        &mut self,
        flat: Triangulation<N>,
        order: &'a [u32],
        slabs: &mut Vec<Slab>,
    ) -> Result<Option<(Triangulation<M>, &'a [u32])>> {
        let off = self.sites.first_off(flat.span, order);
        let within = &order[..off.unwrap_or(order.len())];
        let flat = self.fill(flat, within, rayon::current_num_threads(), slabs)?;
        self.survivors = flat.cells().map(padded).collect();
        Ok(off.map(|off| {
            self.apexes.push(order[off]);
            slabs[0].push(order[off], flat.simplices());
            (flat.lift(order[off], &self.sites), &order[off + 1..])
        }))
    }

    /// Inserts points of the flat. While one thread takes the first slab of them by turn, another
    /// takes it in a far quicker order, to the same triangulation, and so can go on with the rest.
    fn fill<const N: usize>(
        &self,
        mut flat: Triangulation<N>,
        order: &[u32],
        threads: usize,
        slabs: &mut Vec<Slab>,
    ) -> Result<Triangulation<N>> {
        if threads == 1 || order.len() < 2 * SLAB {
            slabs.push(self.by_turn(&mut flat, order)?);
            return Ok(flat);
        }
        let share = QUICK / (1.0 - (1.0 - QUICK).powi(threads.min(64) as i32));
        let (first, rest) = order.split_at((share * order.len() as f64) as usize);
        let mut ahead = flat.clone();
        let (slab, ahead) = rayon::join(
            move || self.by_turn(&mut flat, first),
            || {
                let afford = |bytes| (self.afford)(self.simplices.load(Relaxed), bytes);
                let progress =
                    || self.phase.progress(self.inserted.load(Relaxed), self.hints.len());
                insert_all(&mut ahead, first, &self.sites, |_, bytes| {
                    afford(bytes).and(progress())
                })?;
                self.fill(ahead, rest, threads - 1, slabs)
            },
        );
        slabs.push(slab?);
        ahead
    }

    fn by_turn<const N: usize>(&self, flat: &mut Triangulation<N>, order: &[u32]) -> Result<Slab> {
        let mut slab = Slab::default();
        for batch in order.chunks(STRIDE) {
            let before = slab.simplices.len();
            let hints: [u32; STRIDE] =
                from_fn(|at| batch.get(at).map_or(0, |&site| self.hints[site as usize]));
            if N == 3 && flat.bytes() > CACHE {
                flat.warm(batch, &hints, &self.sites);
            }
            for (&site, near) in batch.iter().zip(hints) {
                flat.insert(site, near, &self.sites, |cell| slab.simplices.push(padded(cell)))?;
                slab.ends.push((site, slab.simplices.len() as u32));
            }
            let added = slab.simplices.len() - before;
            (self.afford)(self.simplices.fetch_add(added, Relaxed) + added, flat.bytes())?;
            self.phase.progress(self.inserted.fetch_add(batch.len(), Relaxed), self.hints.len())?;
        }
        Ok(slab)
    }
}

/// Inserts points of the flat in the quickest order. `check` gets the number done, and the bytes of
/// the triangulation.
pub(super) fn insert_all<const N: usize>(
    flat: &mut Triangulation<N>,
    points: &[u32],
    sites: &Sites,
    check: impl Fn(usize, usize) -> Result<()>,
) -> Result<()> {
    let mut near = flat.span[0];
    for (done, point) in in_rounds(points).into_iter().enumerate() {
        flat.insert(point, near, sites, |_| {})?;
        near = point;
        if done % STRIDE == 0 {
            check(done, flat.bytes())?;
        }
    }
    Ok(())
}
