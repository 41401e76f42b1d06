//! The tree in which points merge along one line of degree-Rips. Its heights are distances.

use super::table::Table;
use crate::data::neighbours::{Index, Link};
use crate::{Context, Line, Result};

/// The numbers of neighbours at which a typical point enters the lines that are tried.
pub(super) const LEVELS: [usize; 10] = [4, 6, 9, 13, 19, 28, 42, 63, 94, 128];

/// A branch that is denser than this, as a ratio of radii, is not held to be any clearer.
const CLEAREST: f64 = 1000.0;

/// A line that is not horizontal, as a sample of the points sees it.
#[derive(Clone, Copy)]
pub(super) struct Slant {
    pub line: Line,
    /// The neighbours that it asks for at the distance 0.
    neighbours: f64,
    /// The distance at which it asks for none, which is infinite if it is vertical.
    distance: f64,
}

impl Slant {
    /// The sample holds a `share` of the points.
    pub fn new(line: Line, share: f64) -> Self {
        let offset = line.offset().max(0.0);
        let (sin, cos) =
            (line.angle().to_radians().sin(), (90.0 - line.angle()).to_radians().sin());
        Self { line, neighbours: share * offset / sin, distance: offset / cos }
    }

    /// The line on which a point needs `k` neighbours in the sample.
    pub fn vertical(k: usize, share: f64) -> Self {
        Self::new(Line::new(90.0, k as f64 / share).expect("the offset is finite"), share)
    }

    /// The line from `k` neighbours in the sample at the distance 0 to none at `distance`.
    fn through(k: usize, distance: f64, share: f64) -> Option<Self> {
        let run = k as f64 / share;
        let angle = distance.atan2(run);
        let line = Line::new(angle.to_degrees(), run * angle.sin())
            .ok()
            .filter(|_| distance.is_finite())?;
        // It is read back, so that to give it changes nothing, unless its angle cannot hold its slope.
        let read = Self::new(line, share);
        let is_faithful = (read.distance / distance - 1.0).abs() < 1e-6;
        Some(if is_faithful { read } else { Self { line, neighbours: k as f64, distance } })
    }

    pub fn neighbours(self) -> f64 {
        self.neighbours
    }

    /// The most neighbours that a point ever needs.
    pub fn reach(self) -> usize {
        (self.neighbours * (1.0 - 1e-9)).ceil() as usize
    }

    /// The distance from which `k` neighbours are enough.
    fn allows(self, k: usize) -> f64 {
        if k >= self.reach() { 0.0 } else { self.distance * (1.0 - k as f64 / self.neighbours) }
    }

    /// The least level whose `radius` is no less than the distance from which it is enough.
    fn level(self, most: usize, radius: impl Fn(usize) -> f64) -> usize {
        let (mut low, mut high) = (0, self.reach().min(most));
        while low < high {
            let k = low.midpoint(high);
            (low, high) = if radius(k) >= self.allows(k) { (low, k) } else { (k + 1, high) };
        }
        low
    }

    /// The distance at which a point enters.
    fn entry(self, point: usize, table: &Table) -> f64 {
        let k = self.level(table.rows.len(), |k| table.radius(point, k));
        table
            .radius(point, k)
            .min(k.checked_sub(1).map_or(f64::INFINITY, |fewer| self.allows(fewer)))
    }
}

/// The lines to try: at each level a vertical one, and one that asks for twice as many neighbours at
/// first, and for none at twice the typical radius. The second is kinder to sparse clusters.
pub(super) fn spread(table: &Table, share: f64) -> Vec<Slant> {
    let top = Table::deepest(table.rows.len()).min(table.depth());
    let levels = LEVELS.into_iter().filter(|&k| k <= top).chain((top < LEVELS[0]).then_some(top));
    let both = levels.flat_map(|k| {
        let distance = 2.0 * table.typical(k);
        let slanted =
            (2 * k <= top && distance > 0.0).then(|| Slant::through(2 * k, distance, share));
        [Some(Slant::vertical(k, share)), slanted.flatten()]
    });
    both.flatten().collect()
}

pub(super) struct Slice {
    pub line: Line,
    /// The merges of two branches, by falling contrast. The first few always make a tree.
    pub splits: Vec<Split>,
    /// The contrast that chance alone tends to reach.
    pub chance: f64,
    entries: Vec<f64>,
    /// By rising height. Parts that never meet are joined at infinity.
    links: Vec<Link>,
}

#[derive(Clone, Copy)]
pub(super) struct Split {
    /// How much denser the lesser branch is at its peak than where they merge, in standard errors.
    pub contrast: f64,
    link: usize,
}

impl Slice {
    pub fn along(
        slants: &[Slant],
        index: &Index,
        table: &Table,
        context: &Context,
    ) -> Result<Vec<Self>> {
        let points = 0..table.rows.len();
        let entries =
            |slant: &Slant| points.clone().map(|point| slant.entry(point, table)).collect();
        let entries: Vec<Vec<f64>> = slants.iter().map(entries).collect();
        let forests = index.forests(&entries, f64::INFINITY, context)?;
        let all = slants.iter().zip(entries).zip(forests);
        Ok(all.map(|((&slant, entries), links)| Self::new(slant, entries, links, table)).collect())
    }

    fn new(slant: Slant, entries: Vec<f64>, mut links: Vec<Link>, table: &Table) -> Self {
        let level = slant.level(table.depth(), |k| table.typical(k) * (1.0 + 1e-6)).max(1);
        let (k, growth, points) = (level as f64, table.growth(level), entries.len());
        let (mut parts, mut births, mut splits) = (Parts::new(points), entries.clone(), Vec::new());
        let mut merge = |link: usize, Link { height, ends }, parts: &mut Parts| {
            let [a, b] = ends.map(|end| parts.root(end));
            // A density that is read from `k` neighbours is off by about one part in the root of `k`.
            let contrast = |part: usize| {
                let counted = k.min(parts.sizes[part] as f64);
                (height / births[part]).min(CLEAREST).ln() / growth * counted.sqrt()
            };
            if height > births[a].max(births[b]) {
                splits.push(Split { contrast: contrast(a).min(contrast(b)), link });
            }
            births[parts.join(a, b)] = births[a].min(births[b]);
        };
        links.iter().enumerate().for_each(|(at, &link)| merge(at, link, &mut parts));
        let is_left = |&point: &u32| {
            parts.parents[point as usize] == point && entries[point as usize].is_finite()
        };
        let mut left: Vec<u32> = (0..points as u32).filter(is_left).collect();
        left.sort_by_key(|&root| std::cmp::Reverse(parts.sizes[root as usize]));
        for &root in left.iter().skip(1) {
            let link = Link { height: f64::INFINITY, ends: [left[0], root] };
            merge(links.len(), link, &mut parts);
            links.push(link);
        }
        splits.sort_by(|a, b| b.contrast.total_cmp(&a.contrast).then(b.link.cmp(&a.link)));
        // Chance has more tries among more points, and cuts a curve more easily than a solid.
        let chance = 2.0 * (0.1 + growth.min(1.0)) * (points as f64 / k).ln().max(1.0).sqrt();
        Self { line: slant.line, splits, chance, entries, links }
    }

    /// Each point's cluster, if the clearest splits make `count` of them.
    ///
    /// A cluster's *core* is its branch just before that meets another. Every other point, in the order
    /// of entry, follows its nearest neighbour that has a cluster, or failing that the tree.
    pub fn flatten(&self, count: usize, table: &Table) -> Vec<Option<u32>> {
        let points = self.entries.len();
        if count == 1 {
            return vec![Some(0); points];
        }
        let mut is_split = vec![false; self.links.len()];
        self.splits[..count - 1].iter().for_each(|split| is_split[split.link] = true);
        // For each part that has stopped growing, its cluster and whether it is the core.
        let (mut parts, mut closed) =
            (Parts::new(points), vec![None::<(Option<u32>, bool)>; points]);
        let mut fresh = 0..;
        for (link, is_split) in self.links.iter().zip(is_split) {
            let [a, b] = link.ends.map(|end| parts.root(end));
            let joined =
                closed[a].or(closed[b]).map(|(label, _)| label.filter(|_| link.height.is_finite()));
            if !is_split && joined.is_none() {
                parts.join(a, b);
                continue;
            }
            for part in [a, b] {
                closed[part].get_or_insert_with(|| {
                    if is_split { (fresh.next(), true) } else { (joined.flatten(), false) }
                });
            }
        }
        let by_tree =
            (0..points as u32).map(|point| closed[parts.root(point)].unwrap_or((None, false)));
        let (mut labels, mut settled): (Vec<_>, Vec<_>) = by_tree.unzip();
        let mut rest: Vec<usize> = (0..points).filter(|&point| !settled[point]).collect();
        rest.sort_by(|&a, &b| self.entries[a].total_cmp(&self.entries[b]));
        for point in rest {
            let near = table.rows[point].iter().take(Table::deepest(points) + 1);
            if let Some(leader) = near.map(|it| it.row as usize).find(|&other| settled[other]) {
                labels[point] = labels[leader];
            }
            settled[point] = labels[point].is_some();
        }
        labels
    }
}

/// A union-find that knows the size of each part.
struct Parts {
    parents: Vec<u32>,
    sizes: Vec<u32>,
}

impl Parts {
    fn new(points: usize) -> Self {
        Self { parents: (0..points as u32).collect(), sizes: vec![1; points] }
    }

    /// Paths are short, since the lesser part always goes under the greater.
    fn root(&self, mut point: u32) -> usize {
        while self.parents[point as usize] != point {
            point = self.parents[point as usize];
        }
        point as usize
    }

    /// Joins two roots, and returns the one that stays.
    fn join(&mut self, a: usize, b: usize) -> usize {
        let (greater, lesser) = if self.sizes[a] >= self.sizes[b] { (a, b) } else { (b, a) };
        self.parents[lesser] = greater as u32;
        self.sizes[greater] += self.sizes[lesser];
        greater
    }
}
