//! Clusters with no parameters, from degree 0 of degree-Rips.
//!
//! Along each line through that bifiltration the points merge in a tree (Rolle and Scoccola, *Stable
//! and consistent density-based clustering via multiparameter persistence*). The trees are exact. The
//! choice of a line and of the number of clusters, and what counts as noise, are rules of thumb.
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

mod labels;
mod rule;
mod slice;
mod table;

pub use rule::Choice;

use self::labels::Membership;
use self::slice::{Slant, Slice};
use self::table::Table;
use crate::build::Filtration;
use crate::data::neighbours::{Index, Order};
use crate::data::{Data, Space};
use crate::{Context, Error, Line, Loaded, Result, Setting};

/// The most points that are clustered with no sample, unless that is set.
const SAMPLE: usize = 10_000;

/// What is not left to [`find`] to choose.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    count: Option<usize>,
    line: Option<Line>,
}

impl Settings {
    /// Nothing is set.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Finds so many clusters.
        count(count: usize) => count = Some(count);
        /// Takes the tree along this line of degree-Rips. It must not be horizontal.
        line(line: Line) => line = Some(line);
    }
}

/// A label for each point, and how they were chosen.
#[derive(Clone, Debug)]
pub struct Clusters {
    labels: Vec<i64>,
    strengths: Vec<f64>,
    sizes: Vec<usize>,
    /// The one that was taken, and then the runners-up.
    choices: Vec<Choice>,
    sample: Option<usize>,
}

impl Clusters {
    /// Each point's cluster, numbered from 0 by falling size, or -1 for noise.
    pub fn labels(&self) -> &[i64] {
        &self.labels
    }

    /// How firmly each point belongs: 1 in the denser half of its cluster, less in proportion as its
    /// neighbours are farther, and 0 for noise. It is no probability.
    pub fn strengths(&self) -> &[f64] {
        &self.strengths
    }

    /// The number of points in each cluster.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// The count and the line that were taken. As [`Settings`], they give the same labels.
    pub fn choice(&self) -> Choice {
        self.choices[0]
    }

    /// Up to three other counts that some lines support, the best first.
    pub fn runners_up(&self) -> &[Choice] {
        &self.choices[1..]
    }

    /// The size of the sample from which the result is estimated, if it is.
    pub fn sample(&self) -> Option<usize> {
        self.sample
    }
}

/// Clusters points, or the points of a distance matrix.
///
/// Past 10,000 points, or the [sample](crate::build::Recipe::sample) of the input's recipe, the trees are
/// built on an even sample of that size, unless the matrix is sparse. Nothing else in the recipe counts.
///
/// # Errors
/// If there are no points, if the data has no distances, if the count is zero or more than there can
/// be, if the line is horizontal or asks for more neighbours than there are, if the work is over the
/// memory budget, or if it is cancelled.
pub fn find(input: &Loaded, settings: &Settings, context: &Context) -> Result<Clusters> {
    let no_data =
        || Error::argument("clusters need points or distances, not a complex or a diagram");
    let (data, recipe) = (input.data().ok_or_else(|| input.blame(no_data()))?, input.recipe());
    let filtration =
        recipe.filtration.filter(|&it| it != Filtration::DegreeRips).map(|_| Setting::Filtration);
    for setting in recipe.given().filter(|&it| it != Setting::Sample).chain(filtration) {
        context.warn(&message!(
            "{} plays no part in clusters, which come from the distances alone",
            setting
        ));
    }
    of_data(data, recipe.sample.unwrap_or(SAMPLE), settings, context)
        .map_err(|error| input.blame(error))
}

fn of_data(data: &Data, sample: usize, settings: &Settings, context: &Context) -> Result<Clusters> {
    let space = Space::of(data).ok_or_else(|| {
        Error::argument(format!("clusters need points or distances, not {}", data.kind()))
    })?;
    if space.len() == 0 {
        return Err(Error::input("there are no points to cluster"));
    }
    if settings.count == Some(0) || sample == 0 {
        return Err(Error::argument(
            "the number of clusters, and of points in a sample, must be 1 or more",
        ));
    }
    let size = sample_size(space, sample, settings)?;
    // Points are put in an order of their own even if all are taken, so that ties fall alike.
    let is_reordered = size < space.len() || matches!(space, Space::Points(_));
    let rows = match is_reordered {
        true => Order::new(space, context)?.sample(size),
        false => (0..size as u32).collect(),
    };
    let sample = is_reordered.then(|| space.select(&rows));
    let index = Index::new(sample.as_ref().and_then(Space::of).unwrap_or(space));
    let share = size as f64 / space.len() as f64;

    let given = settings.line.map(|line| Slant::new(line, share));
    let table = Table::new(&index, given.map(Slant::reach), context)?;
    let slants = given.map_or_else(|| slice::spread(&table, share), |slant| vec![slant]);
    let mut slices = Slice::along(&slants, &index, &table, context)?;
    if given.is_none() && settings.count.is_some_and(|count| count > rule::most(&slices)) {
        let low = (0..table.depth().min(2) + 1).map(|level| Slant::vertical(level, share));
        slices.extend(Slice::along(&Vec::from_iter(low), &index, &table, context)?);
    }
    let (slice, choices) = rule::choose(&slices, settings.count)?;
    let membership = Membership::new(&table, slice.flatten(choices[0].count(), &table));
    let (labels, strengths, sizes) = membership.of_all(space, &rows, context)?;
    Ok(Clusters { labels, strengths, sizes, choices, sample: (size < space.len()).then_some(size) })
}

/// How many points the trees are built on. A line that is given must keep some neighbours among them.
fn sample_size(space: Space, mut size: usize, settings: &Settings) -> Result<usize> {
    let points = space.len();
    if let Some(line) = settings.line {
        if line.angle() == 0.0 {
            return Err(Error::argument(
                "clusters need a line along which the distance grows, and this is horizontal",
            ));
        }
        let slant = Slant::new(line, 1.0);
        if line.angle() == 90.0 && slant.reach() >= points {
            let (asked, others) = (slant.reach(), points - 1);
            return Err(Error::argument(format!(
                "the line asks for {asked} neighbours, but a point has only {others}"
            )));
        }
        size = size
            .max((slice::LEVELS[0] as f64 * points as f64 / slant.neighbours()).round() as usize);
    }
    Ok(if space.entries().is_some() { points } else { size.min(points) })
}
