//! The birth curve and the cycle behind a finite interval.

use rustc_hash::FxHashMap;

use super::curves::Sweep;
use super::store::Store;
use super::sweeper::{Sweeper, Witness};
use super::working::Curve;
use crate::algebra::{Arithmetic, Chain, Gf2};
use crate::grade::keep_minimal;
use crate::reduce::{Cancelled, Homology, Ranked};
use crate::values::Levels;
use crate::{Complex, Context, Error, Field, Grade, Interval, Result};

/// Where in a complex one finite interval of its diagram is.
///
/// Every interval is made by a class that dies at or below its death, and by the *birth curve* of
/// that class: the lower edge of the grades at which some cycle stands for it. The interval's birth
/// is a corner of that curve. A negative interval undoes a double count, and has the class that was
/// counted twice: one that is born at two grades whose join is the interval's birth, or one that
/// dies at two grades whose join is its death.
#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    interval: Interval,
    curve: Vec<Grade>,
    cycle: Vec<(usize, u32)>,
}

impl Feature {
    /// The interval.
    pub fn interval(&self) -> Interval {
        self.interval
    }

    /// The lower corners of the birth curve, by rising `x`. The interval's birth is one of them or
    /// the join of two neighbours; if cells have several grades, it may also be straight above one.
    pub fn curve(&self) -> &[Grade] {
        &self.curve
    }

    /// A cycle of the class, as rising [positions](crate::Cell::index) of cells of the interval's
    /// degree, with their coefficients in `1..p`.
    ///
    /// It is present at the interval's birth, and a boundary at its death.
    pub fn cycle(&self) -> &[(usize, u32)] {
        &self.cycle
    }
}

/// Finds a [`Feature`] for each of some finite intervals of a complex's diagram over `field`.
///
/// This takes about as long as the diagram did, however many intervals are asked for.
///
/// # Errors
/// As for [`diagram`](crate::diagram()), and if an interval is infinite, on the diagonal, or not in
/// the diagram.
///
/// # Example
/// ```
/// use bipers::{ComplexBuilder, Context, Field, Grade, Options};
///
/// let mut builder = ComplexBuilder::new();
/// let a = builder.push(0, &[Grade::new(0.0, 0.0)], &[])?;
/// let b = builder.push(0, &[Grade::new(1.0, 2.0)], &[])?;
/// builder.push(1, &[Grade::new(3.0, 5.0)], &[(a, -1), (b, 1)])?;
/// let (complex, context) = (builder.build()?, Context::new());
///
/// let diagram = bipers::diagram(&complex, &Options::new(), &context)?;
/// let features = bipers::features(&complex, &diagram.intervals()[1..], Field::GF2, &context)?;
/// assert_eq!(features[0].curve(), [Grade::new(1.0, 2.0)]);
/// assert_eq!(features[0].cycle(), [(a, 1), (b, 1)]);
/// # Ok::<(), bipers::Error>(())
/// ```
pub fn features(
    complex: &Complex,
    intervals: &[Interval],
    field: Field,
    context: &Context,
) -> Result<Vec<Feature>> {
    if let Some(odd) = intervals.iter().find(|one| one.is_infinite() || one.is_diagonal()) {
        let cause = if odd.is_infinite() { "never dies" } else { "is on the diagonal" };
        return Err(unknown(odd, &format!("{cause}, so it has no birth curve")));
    }
    complex.check_boundaries(field)?;
    let blank = |&interval| Feature { interval, curve: Vec::new(), cycle: Vec::new() };
    let mut features: Vec<Feature> = intervals.iter().map(blank).collect();
    let mut searches: Vec<Search<'_>> =
        features.iter_mut().map(|feature| Search { feature, total: 0, merit: None }).collect();
    searches.sort_by_key(|search| search.feature.interval.degree);
    let alike =
        |a: &Search<'_>, b: &Search<'_>| a.feature.interval.degree == b.feature.interval.degree;
    for searches in searches.chunk_by_mut(alike) {
        match (complex.homology_block(searches[0].feature.interval.degree)?, field) {
            (None, _) => {}
            (Some(block), Field::GF2) => find(Gf2, complex, block, searches, context)?,
            (Some(block), _) => find(field, complex, block, searches, context)?,
        }
    }
    for Search { feature, total, .. } in searches {
        if total == 0 || total != feature.interval.multiplicity {
            let cause = format!("has multiplicity {total} in this complex's diagram over {field}");
            return Err(unknown(&feature.interval, &cause));
        }
    }
    Ok(features)
}

fn unknown(interval: &Interval, cause: &str) -> Error {
    let Interval { degree, birth, death, .. } = interval;
    Error::argument(format!("the interval from {birth} to {death} in degree {degree} {cause}"))
}

struct Search<'a> {
    feature: &'a mut Feature,
    /// The multiplicity that has been met so far.
    total: i64,
    /// Whether the cycle is not zero, and whether its grade is the birth itself.
    merit: Option<(bool, bool)>,
}

fn find<F: Arithmetic>(
    field: F,
    complex: &Complex,
    block: usize,
    searches: &mut [Search<'_>],
    context: &Context,
) -> Result<()> {
    let phase = context.phase("birth curves");
    let homology = Homology::new(field, complex, block);
    let Cancelled { matrix, sources, .. } = homology.whole_boundaries(&phase)?;
    let matrix = Ranked::new(field, matrix);
    let (values, columns) = (&matrix.values, &matrix.columns);

    let mut wanted = FxHashMap::<Levels, Vec<(Levels, usize)>>::default();
    let mut watched = vec![false; values.top().x as usize + 1];
    for (at, Search { feature, .. }) in searches.iter().enumerate() {
        let Interval { birth, death, .. } = feature.interval;
        if let (Some(birth), Some(death)) = (values.levels(birth), values.levels(death)) {
            wanted.entry(death).or_default().push((birth, at));
            watched[death.x as usize] = true;
        }
    }
    // A relation between two copies of a cell is zero as a chain of cells. Taken first among the
    // columns of its x, it never becomes dependent, and no other column's chain comes to zero.
    let is_relation = |x: usize| {
        let source = sources[columns.items[columns.y_of[x] as usize] as usize];
        source.is_some_and(|source| source as usize >= homology.incoming.copies().len())
    };
    let last = watched.iter().rposition(|&watched| watched);
    let end = columns.x_level.partition_point(|&level| Some(level as usize) <= last);
    let mut order: Vec<usize> = (0..end).collect();
    order.sort_by_key(|&x| (columns.x_level[x], !is_relation(x)));

    let owners = complex.blocks[block].owners();
    let (x, relation, death, old, new, bytes) = Default::default();
    let mut scout =
        Scout { matrix: &matrix, owners, wanted, searches, x, relation, death, old, new, bytes };
    let mut sweep = Sweep::new(&matrix, 0).without_leaps();
    for (done, x) in order.into_iter().enumerate() {
        if done % 256 == 0 {
            phase.progress(done, end)?;
            phase.afford(sweep.bytes()? + scout.bytes, "keeping these cycles")?;
        }
        let height = columns.y_of[x];
        if watched[columns.x_level[x] as usize] {
            (scout.x, scout.relation) = (x as u32, is_relation(x));
            sweep.take(height, matrix.column(height), &mut scout);
            scout.settle(sweep.store());
            scout.old.clear();
        } else {
            sweep.take(height, matrix.column(height), &mut ());
        }
    }
    Ok(())
}

/// Compares a column's curves on either side of each grade at which a wanted interval dies.
struct Scout<'a, 'b, F: Arithmetic> {
    matrix: &'a Ranked<F>,
    /// The cell of each copy.
    owners: Vec<u32>,
    /// By the levels of a death: those of each birth, with its place in `searches`.
    wanted: FxHashMap<Levels, Vec<(Levels, usize)>>,
    searches: &'a mut [Search<'b>],
    /// The X-line of the column being taken.
    x: u32,
    /// Whether it is a relation, whose old curve may have no chain but itself.
    relation: bool,
    /// The levels at which `old` has become `new`.
    death: Option<Levels>,
    old: Curve,
    new: Curve,
    bytes: usize,
}

impl<F: Arithmetic> Witness<F> for Scout<'_, '_, F> {
    fn curve(&mut self, height: u32, curve: &Curve, store: &Store<F>) {
        let death = Some(self.matrix.columns.levels(self.x, height));
        if death != self.death {
            self.settle(store);
        }
        self.death = death;
        self.new.clone_from(curve);
    }
}

impl<F: Arithmetic> Scout<'_, '_, F> {
    fn settle(&mut self, store: &Store<F>) {
        let Some(death) = self.death.take() else { return };
        let rows = &self.matrix.rows;
        for (birth, at) in self.wanted.get(&death).cloned().unwrap_or_default() {
            let inversion = |curve: &Curve| -> i64 {
                let corners = curve.inversion().filter(|&(x, y, _)| rows.levels(x, y) == birth);
                corners.map(|(.., sign)| i64::from(sign)).sum()
            };
            let (old, new) = (inversion(&self.old), inversion(&self.new));
            self.searches[at].total += new - old;
            if (new - old).signum() == self.searches[at].feature.interval.multiplicity.signum() {
                (new != 0 || self.relation).then(|| self.offer(true, at, store));
                (old != 0 && !self.relation).then(|| self.offer(false, at, store));
            }
        }
        std::mem::swap(&mut self.old, &mut self.new);
    }

    /// Takes the new curve or the old for a search, if it has a better cycle than the search does.
    fn offer(&mut self, new: bool, at: usize, store: &Store<F>) {
        let (curve, search) = (if new { &self.new } else { &self.old }, &mut self.searches[at]);
        let (rows, birth) = (&self.matrix.rows, search.feature.interval.birth);
        for corner in curve.corners() {
            let grade = self.matrix.row_grade(corner.x, corner.y);
            if !grade.is_below(birth) || search.merit >= Some((true, grade == birth)) {
                continue;
            }
            let cell = |term| self.owners[rows.items[F::index(term) as usize] as usize];
            let terms =
                store[corner.value.chain].iter().map(|&term| (cell(term), F::coefficient(term)));
            let cycle = Chain::sum(self.matrix.field, terms);
            let merit = Some((!cycle.is_zero(), grade == birth));
            if merit > search.merit {
                let term = |&term| (F::index(term) as usize, F::coefficient(term));
                let Feature { curve: corners, cycle: cells, .. } = search.feature;
                *cells = cycle.terms().iter().map(term).collect();
                *corners =
                    curve.corners().iter().map(|one| self.matrix.row_grade(one.x, one.y)).collect();
                keep_minimal(corners);
                self.bytes += size_of_val(cells.as_slice()) + size_of_val(corners.as_slice());
                search.merit = merit;
            }
        }
    }
}
