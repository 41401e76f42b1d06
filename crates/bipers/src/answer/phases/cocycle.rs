//! A cocycle with whole values that counts the turns round one loop, on landmarks near it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::scattered;
use crate::data::Space;
use crate::data::neighbours::{Index, Reach};

/// The most landmarks of one loop. What lies past them has nothing to do with it.
const MOST: usize = 1_500;

/// The Rips complex of some landmarks.
pub(super) struct Net {
    /// Points of the space, each after one that it is joined to.
    pub landmarks: Vec<u32>,
    /// For each pair, the turns on the way from the first to the second, if an edge joins them.
    turns: Vec<Option<i32>>,
}

impl Net {
    /// The net at `scale` on the points that `cycle` is joined to, unless the cycle bounds there. The
    /// cocycle is 1 on it, and as far as may be 0 on the `others`.
    pub fn new(index: &Index, scale: f64, cycle: &[u32], others: &[&[u32]]) -> Option<Self> {
        let space = index.space;
        let (landmarks, own, owners) = landmarks(index, scale, cycle);
        let (size, mut forms) = (landmarks.len(), Forms::default());
        let apart =
            |a: usize, b: usize| space.distance(landmarks[a] as usize, landmarks[b] as usize);
        let mut values = vec![None::<u64>; size * size];
        for new in 0..size {
            let mut link = Vec::from_iter((0..new).filter(|&old| apart(old, new) <= scale));
            // The edges to each part of the link follow from one of them. A second part closes a loop.
            let mut reached = 0;
            for at in 0..link.len() {
                if at == reached {
                    values[link[at] * size + new] = Some(if at == 0 { 0 } else { forms.unknown() });
                    reached += 1;
                }
                let (from, onward) = (link[at], values[link[at] * size + new]?);
                for other in at + 1..link.len() {
                    let to = link[other];
                    let Some(back) = values[to * size + from] else { continue };
                    let sum = forms.sum(back, onward);
                    match values[to * size + new] {
                        Some(known) => forms.equate(sum, known),
                        None => {
                            values[to * size + new] = Some(sum);
                            link.swap(reached, other);
                            reached += 1;
                        }
                    }
                }
                values[new * size + from] = Some(forms.negated(onward));
            }
            values[new * size + new] = Some(0);
        }
        let mut round = |walk: &[usize]| {
            let mut steps = walk.iter().zip(walk.iter().cycle().skip(1));
            let sum =
                steps.try_fold(0, |sum, (a, b)| Some(forms.sum(sum, values[a * size + b]?)))?;
            Some(forms.vector(sum))
        };
        let mut wanted = vec![(round(&Vec::from_iter(0..own))?, 1.0)];
        let walks = others.iter().filter_map(|other| {
            other.iter().map(|it| owners.get(it).copied()).collect::<Option<Vec<_>>>()
        });
        wanted.extend(walks.filter_map(|walk| Some((round(&walk)?, 0.0))));
        let solution = forms.solve(wanted)?;
        let value = |form: u64| {
            (0..).zip(forms.vector(form)).map(|(at, it)| f64::from(it) * solution[at]).sum::<f64>()
        };
        let mut known = FxHashMap::default();
        let turns = values.iter().map(|form| {
            form.map(|form| *known.entry(form).or_insert_with(|| value(form).round() as i32))
        });
        Some(Self { turns: turns.collect(), landmarks })
    }

    pub fn turns(&self, from: usize, to: usize) -> Option<i32> {
        self.turns[from * self.landmarks.len() + to]
    }
}

/// Points that are a quarter of `scale` apart; how many of the first go round the cycle; and the
/// landmark that each point is that near to.
fn landmarks(index: &Index, scale: f64, cycle: &[u32]) -> (Vec<u32>, usize, FxHashMap<u32, usize>) {
    let apart = |a: u32, b: u32| Space::distance(index.space, a as usize, b as usize);
    let mut landmarks = vec![cycle[0]];
    for (&point, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)).skip(1) {
        landmarks
            .extend((apart(landmarks[landmarks.len() - 1], next) > scale / 4.0).then_some(point));
    }
    let (own, mut owners, mut near) = (landmarks.len(), FxHashMap::default(), Vec::new());
    let mut claim = |at: usize, landmarks: &[u32], owners: &mut FxHashMap<u32, usize>| {
        index.near(landmarks[at] as usize, Reach::Within(scale / 4.0), &mut near);
        near.iter().for_each(|it| _ = owners.entry(it.row).or_insert(at));
    };
    (0..own).for_each(|at| claim(at, &landmarks, &mut owners));
    let (mut at, mut far) = (0, Vec::new());
    while at < landmarks.len() {
        index.near(landmarks[at] as usize, Reach::Within(scale), &mut far);
        far.retain(|it| !owners.contains_key(&it.row));
        far.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        for point in far.iter().map(|it| it.row) {
            if landmarks.len() < MOST && !owners.contains_key(&point) {
                landmarks.push(point);
                claim(landmarks.len() - 1, &landmarks, &mut owners);
            }
        }
        at += 1;
    }
    (landmarks, own, owners)
}

/// Linear forms in the unknown values of the edges that close loops. A form is known by its value when
/// those are random words, so that forms add as words do.
#[derive(Default)]
struct Forms {
    vectors: FxHashMap<u64, Vec<i32>>,
    unknowns: usize,
    /// The forms that triangles set to zero.
    relations: Vec<u64>,
    seen: FxHashSet<u64>,
}

impl Forms {
    fn vector(&self, form: u64) -> Vec<i32> {
        let mut vector = self.vectors.get(&form).cloned().unwrap_or_default();
        vector.resize(self.unknowns, 0);
        vector
    }

    fn unknown(&mut self) -> u64 {
        self.unknowns += 1;
        let form = (scattered(self.unknowns as u64) * u64::MAX as f64) as u64 | 1;
        self.vectors
            .insert(form, (1..=self.unknowns).map(|at| i32::from(at == self.unknowns)).collect());
        form
    }

    fn sum(&mut self, a: u64, b: u64) -> u64 {
        let sum = a.wrapping_add(b);
        if a != 0 && b != 0 && !self.vectors.contains_key(&sum) {
            let vector =
                self.vector(a).into_iter().zip(self.vector(b)).map(|(a, b)| a.wrapping_add(b));
            self.vectors.insert(sum, vector.collect());
        }
        sum
    }

    fn negated(&mut self, form: u64) -> u64 {
        if form != 0 && !self.vectors.contains_key(&form.wrapping_neg()) {
            self.vectors.insert(
                form.wrapping_neg(),
                self.vector(form).iter().map(|it| it.wrapping_neg()).collect(),
            );
        }
        form.wrapping_neg()
    }

    fn equate(&mut self, a: u64, b: u64) {
        if a != b && self.seen.insert(a.wrapping_sub(b)) {
            let negated = self.negated(b);
            let difference = self.sum(a, negated);
            self.relations.push(difference);
        }
    }

    /// Whole values of the unknowns that meet the relations, the first that is `wanted`, and each later
    /// one that those before it allow.
    fn solve(&self, wanted: Vec<(Vec<i32>, f64)>) -> Option<Vec<f64>> {
        let relations = self.relations.iter().map(|&form| (self.vector(form), 0.0));
        let mut pivots = Vec::<(usize, Vec<f64>)>::new();
        for (at, (vector, value)) in relations.chain(wanted).enumerate() {
            let mut row = Vec::from_iter(vector.into_iter().map(f64::from).chain([value]));
            for (column, pivot) in &pivots {
                let factor = -row[*column];
                if factor != 0.0 {
                    crate::algebra::add_multiple(&mut row, factor, pivot);
                }
            }
            // The least coefficient is mostly 1, which keeps all whole.
            let columns = (0..self.unknowns).filter(|&it| row[it].abs() > 1e-6);
            match columns.min_by(|&a, &b| row[a].abs().total_cmp(&row[b].abs())) {
                Some(column) => {
                    pivots.push((column, row.iter().map(|it| it / row[column]).collect()))
                }
                None if at == self.relations.len() => return None,
                None => {}
            }
        }
        let mut solution = vec![0.0; self.unknowns];
        for (column, row) in pivots.iter().rev() {
            solution[*column] =
                row[self.unknowns] - crate::algebra::dot(&row[..self.unknowns], &solution);
        }
        solution.iter().all(|it| (it - it.round()).abs() < 1e-6).then_some(solution)
    }
}
