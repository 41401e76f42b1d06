//! A cluster for each row, with no parameters.
//!
//! The clusters are classes of degree 0 that the judge of the [summary](crate::summary) finds, each at
//! its own number of neighbours, and are then cut where they narrow to a neck. The trees are exact, and their
//! p-values are those of the summary. The necks, how the rows between the clusters are shared out, and what
//! counts as noise, are rules of thumb.
//!
//! # Example
//! ```
//! use bipers::build::{Data, Points};
//! use bipers::cluster::{self, Settings};
//!
//! let clump = |at: f64| (0..20).map(move |step| at + f64::from(step).sqrt());
//! let points = Points::new(1, clump(0.0).chain(clump(50.0)).chain([500.0]).collect())?;
//! let input = Data::from(points).into();
//! let clusters = cluster::find(&input, &Settings::new(), &bipers::Context::new())?;
//! assert_eq!(clusters.choice().count(), 2);
//! assert_ne!(clusters.labels()[10], clusters.labels()[30]);
//! assert_eq!(clusters.labels()[40], -1);
//! # Ok::<(), bipers::Error>(())
//! ```

mod choose;
mod labels;
mod members;
mod slant;
mod tree;

use std::cmp::Reverse;

use self::choose::Chosen;
use self::labels::Standing;
pub use self::members::Members;
use self::slant::Slant;
use self::tree::Tree;
pub use self::tree::{Choice, Merge};
use super::hints;
use super::neighbours::Neighbours;
use super::plan::Plan;
use crate::build::{Filtration, Recipe};
use crate::data::Space;
use crate::{Context, Error, Line, Loaded, Message, Result, Setting};

/// What is not left to [`find`] to choose.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    count: Option<usize>,
    line: Option<Line>,
    every_row: bool,
    min_size: usize,
}

impl Settings {
    /// Nothing is set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether both the count and the line are left to choose.
    fn is_open(&self) -> bool {
        self.count.is_none() && self.line.is_none()
    }

    setters! {
        /// Finds so many clusters.
        count(count: usize) => count = Some(count);
        /// Takes the tree along this line of degree-Rips. It must not be horizontal.
        line(line: Line) => line = Some(line);
        /// Whether every row gets a cluster, so that none is noise.
        every_row(every_row: bool) => every_row = every_row;
        /// Leaves out the clusters that have fewer rows than this. Rows count by their weights.
        min_size(rows: usize) => min_size = rows;
    }
}

/// A label for each point, and how they were chosen.
#[derive(Clone, Debug)]
pub struct Clusters {
    members: Members,
    outlier_scores: Vec<f64>,
    sizes: Vec<usize>,
    medoids: Vec<usize>,
    p_values: Vec<Option<f64>>,
    merges: Vec<Merge>,
    /// The one that was taken, and then the runners-up.
    choices: Vec<Choice>,
    is_on_one_line: bool,
    sample: Option<usize>,
    view: Option<String>,
    notes: Vec<Message>,
}

impl Clusters {
    /// Each point's cluster, numbered from 0 by falling size, or -1 for noise.
    pub fn labels(&self) -> &[i64] {
        self.members.labels()
    }

    /// How firmly each point belongs: 1 in the denser half of its cluster, less in proportion as its
    /// neighbours are farther, and 0 for noise. It is no probability.
    pub fn strengths(&self) -> &[f64] {
        self.members.strengths()
    }

    /// How far out each point lies: from 0 at the densest place of the nearest cluster towards 1, as
    /// one minus the ratio of the distances to their neighbours.
    pub fn outlier_scores(&self) -> &[f64] {
        &self.outlier_scores
    }

    /// The number of points in each cluster.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// A typical point of each cluster: that whose distances to the others have the least sum. In a
    /// large cluster it is that of a sample, and in a sparse matrix the densest.
    pub fn medoids(&self) -> &[usize] {
        &self.medoids
    }

    /// For each cluster, the chance that one lump shows as clear a split as that which parts it from an
    /// elder cluster. The eldest has none, nor has any on a line that is given, or a piece of a sparse
    /// matrix that is a cluster only as no edge leads to it.
    pub fn p_values(&self) -> &[Option<f64>] {
        &self.p_values
    }

    /// The tree above the clusters, along the line of the [`choice`](Self::choice), by rising height.
    pub fn merges(&self) -> &[Merge] {
        &self.merges
    }

    /// What labels new points.
    pub fn members(&self) -> &Members {
        &self.members
    }

    /// The count, and the single line that shows most of the clusters.
    pub fn choice(&self) -> Choice {
        self.choices[0]
    }

    /// Whether that count and line, as [`Settings`], give the same labels. They may not if the clusters
    /// stand at different numbers of neighbours, or in another [view](Self::view).
    pub fn is_on_one_line(&self) -> bool {
        self.is_on_one_line
    }

    /// Up to three other counts that the line supports, the best first.
    pub fn runners_up(&self) -> &[Choice] {
        &self.choices[1..]
    }

    /// The size of the sample from which the result is estimated, if it is.
    pub fn sample(&self) -> Option<usize> {
        self.sample
    }

    /// Where the clusters were found, as in "in the first 4 principal components, 61% of the variance",
    /// unless that is the data as given.
    pub fn view(&self) -> Option<&str> {
        self.view.as_deref()
    }

    /// Why the summary has another count, if it has, and what looks amiss in the input.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }
}

/// Clusters points, or the points of a distance matrix.
///
/// The weights of the input count, and so do the sample and the view of its recipe. If there are very
/// many points, the trees are built on an even sample, unless the matrix is sparse.
///
/// # Errors
/// If there are no points, if the data has no distances, if the count is zero or more than there can
/// be, if the line is horizontal or asks for more neighbours than there are, if the work is over the
/// memory budget, or if it is cancelled.
pub fn find(input: &Loaded, settings: &Settings, context: &Context) -> Result<Clusters> {
    of(input, settings, context).map_err(|error| input.blame(error))
}

fn of(input: &Loaded, settings: &Settings, context: &Context) -> Result<Clusters> {
    let input = prepared(input, settings, context)?;
    let mut plan = Plan::new(&input, true, context)?;
    let context = &plan.context(&input, context);
    let mut chosen = Chosen::new(&mut plan, settings, context)?;
    let ([in_view, in_full], radii) = (std::mem::take(&mut chosen.nearest), chosen.radii.take());
    let view = &chosen.view;
    let [seen, full] = view.sites.as_ref().expect("a view of a cloud has sites");
    let taken = view.taken.clone().unwrap_or_else(|| (0..seen.len() as u32).collect());
    let share = taken.len() as f64 / seen.len() as f64;
    let slant =
        settings.line.map_or(Slant::vertical(chosen.level, share), |line| Slant::new(line, share));
    let radii = radii.filter(|_| settings.line.is_none());
    let reach = if radii.is_some() { 0 } else { slant.reach() };
    let near =
        Neighbours::new(view.input.data().expect("it has data").space(), reach, in_view, context)?;
    let (completed, (tree, standing)) = rayon::join(
        || settings.is_open().then(|| chosen.completed(&taken, &near, context)).transpose(),
        || {
            (
                Tree::along(slant, radii, &near, context),
                Standing::new([seen, full], &taken, &near, in_full, context),
            )
        },
    );
    let (completed, tree, standing) = (completed?, tree?, standing?);

    let count = settings.count.unwrap_or(chosen.cores.len());
    let is_judged = settings.line.is_none() && chosen.cores.len() == count;
    let mut cores = match completed {
        Some(cores) => cores,
        None if is_judged => chosen.cores.clone(),
        None => {
            tree.cores(if settings.count.is_some() { count } else { count.min(tree.most()) })?
        }
    };
    let mut notes = Vec::from_iter(chosen.note(cores.len()).filter(|_| settings.is_open()));
    notes.extend(hints::of(&input));
    let homes = plan.homes(context)?;
    let rows = homes.as_ref().map_or(seen.len(), Vec::len);
    let site = |row: usize| homes.as_ref().map_or(row, |homes| homes[row] as usize);
    let weight = |row: usize| input.weights().map_or(1.0, |weights| weights[row]);
    let mut links = tree.links().to_vec();
    let (followed, sites, masses, on_line) = loop {
        let on_line = || {
            let cores = tree.cores(cores.len()).ok().filter(|_| is_judged && chosen.is_first)?;
            Some(near.flooded(&cores, tree.links()))
        };
        let (followed, on_line) = rayon::join(|| near.flooded(&cores, &links), on_line);
        let sites = standing.of(&followed, cores.len(), settings.every_row);
        let mut masses = vec![0.0; cores.len()];
        (0..rows).for_each(|row| {
            sites[site(row)].label.into_iter().for_each(|it| masses[it as usize] += weight(row))
        });
        // The least go first, as the others may grow by their rows.
        let least = masses.iter().copied().fold(f64::INFINITY, f64::min);
        if least >= settings.min_size as f64 || cores.len() == usize::from(settings.every_row) {
            break (followed, sites, masses, on_line);
        }
        let most = (2.0 * least).min(settings.min_size as f64 - 0.5).max(least);
        let spared = (0..masses.len())
            .max_by(|&a, &b| masses[a].total_cmp(&masses[b]))
            .filter(|_| masses.len() > 1);
        let is_kept = |at: usize| masses[at] > most || Some(at) == spared;
        // What is left out may join a cluster that it touches, but none across a gap.
        let is_open = |&end: &u32| followed[end as usize].is_some_and(|it| is_kept(it as usize));
        links.retain(|link| settings.every_row || link.ends.iter().all(is_open));
        cores = cores.into_iter().enumerate().filter(|it| is_kept(it.0)).map(|it| it.1).collect();
    };

    // Clusters of one size go by their first point in the space's own order, and not by their rows.
    let medoids = standing.medoids(&sites, cores.len(), context)?;
    let mut order = Vec::from_iter(0..cores.len());
    order
        .sort_by_key(|&it| (Reverse(masses[it].to_bits()), standing.radius(medoids[it]).to_bits()));
    let mut numbers = vec![0; order.len()];
    (0..).zip(&order).for_each(|(number, &label)| numbers[label] = number);
    let labels = Vec::from_iter(
        (0..rows).map(|row| sites[site(row)].label.map_or(-1, |it| numbers[it as usize])),
    );
    let mut sizes = vec![0; order.len()];
    labels.iter().filter(|&&it| it >= 0).for_each(|&it| sizes[it as usize] += 1);
    let is_known = |row: usize| plan.row(site(row) as u64) == row as u64;
    let reaches =
        (0..rows).map(|row| if is_known(row) { sites[site(row)].reach } else { f64::NAN });
    let strengths = (0..rows).map(|row| sites[site(row)].strength).collect();
    let is_alike = |other: Vec<Option<u32>>| {
        let pairs = rustc_hash::FxHashSet::from_iter(other.into_iter().zip(&followed));
        pairs.len() == rustc_hash::FxHashSet::from_iter(&followed).len()
    };
    Ok(Clusters {
        members: Members::new(labels, strengths, reaches.collect())?,
        outlier_scores: (0..rows).map(|row| sites[site(row)].outlier_score).collect(),
        sizes,
        medoids: order.iter().map(|&it| plan.row(medoids[it] as u64) as usize).collect(),
        p_values: order.iter().map(|&it| cores[it].p_value).collect(),
        merges: tree.merges(&Vec::from_iter(order.iter().map(|&it| &cores[it].points[..]))),
        choices: tree.choices(cores.len(), chosen.doubt),
        is_on_one_line: !is_judged || on_line.is_some_and(is_alike),
        sample: view.taken.as_ref().map(Vec::len),
        view: view.words.clone(),
        notes,
    })
}

/// The input with all that plays no part left out, once the settings are known to suit it.
fn prepared(input: &Loaded, settings: &Settings, context: &Context) -> Result<Loaded> {
    let fault = |what: &dyn std::fmt::Display| {
        Error::argument(format!("clusters need points or distances, not {what}"))
    };
    let data = input.shared_data().ok_or_else(|| fault(&"a complex or a diagram"))?;
    let points = Space::of(&data).ok_or_else(|| fault(&data.kind()))?.len();
    let given = input.recipe();
    let is_idle =
        |it: &Setting| *it != Setting::Sample && given.view().all(|own| own.setting() != *it);
    let filtration =
        given.filtration.filter(|&it| it != Filtration::DegreeRips).map(|_| Setting::Filtration);
    for setting in given.given().filter(is_idle).chain(filtration) {
        context.warn(&message!(
            "{} plays no part in clusters, which come from the distances alone",
            setting
        ));
    }
    if points == 0 {
        return Err(Error::input("there are no points to cluster"));
    }
    if settings.count == Some(0) || given.sample == Some(0) {
        return Err(Error::argument(
            "the number of clusters, and of points in a sample, must be 1 or more",
        ));
    }
    let least =
        settings.line.map(|line| slant::least_sample(line, points)).transpose()?.unwrap_or(0);
    let Recipe { standardise, series, delays, spread, principal_components, spectral, .. } =
        given.clone();
    let sample = given.sample.filter(|_| data.space().entries().is_none()).map(|it| it.max(least));
    let recipe = Recipe {
        sample,
        standardise,
        series,
        delays,
        spread,
        principal_components,
        spectral,
        ..Recipe::new()
    };
    Ok(input.bare(recipe).with_degrees([0]))
}
