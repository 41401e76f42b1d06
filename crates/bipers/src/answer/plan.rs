//! From an input to the views of it that are built: all that the user has left open.

mod function;
mod gaps;
mod planner;
mod series;

use std::sync::Arc;

use rayon::prelude::*;

use self::gaps::Gaps;
use self::planner::Planner;
use super::classes::Level;
use super::line::Track;
use crate::build::view::{self, Sites};
use crate::build::{Data, Recipe};
use crate::data::Space;
use crate::data::neighbours::{Index, Reach};
use crate::{AxisKind, Context, Diagram, Error, Grade, Loaded, Result, Setting};

/// The most neighbours that are counted. So many show any contrast that counts, at any size.
pub(super) const DEEPEST: usize = 128;

/// The share of the significance for clusters that is spent on necks, whose null is the less sure.
pub(super) const NECKS: f64 = 0.025;

/// What chance is taken to be.
#[derive(Clone, Copy)]
pub(super) enum Null {
    Unknown,
    Scatter,
    /// With the chance of the peak in its spectrum.
    Series(f64),
}

/// One way to look at the input.
#[derive(Clone)]
pub(super) struct View {
    /// Just what is built.
    pub input: Loaded,
    /// The settings that build the same from the user's input.
    pub flags: Recipe,
    /// Where it is, as in "in the first 2 principal components", unless it is the data as given.
    pub words: Option<String>,
    /// For a grey picture, whether its objects are "bright" or "dark".
    pub objects: Option<&'static str>,
    /// Every site as it lies in this view, and before it was projected.
    pub sites: Option<[Arc<Data>; 2]>,
    /// The site of each vertex, unless all are taken.
    pub taken: Option<Vec<u32>>,
    /// The degrees that are judged in it, unless all are.
    pub judged: Option<Vec<u32>>,
    /// Whether its flags give a diagram of every degree that is wanted.
    pub is_whole: bool,
    /// Whether it may bring together what is far apart.
    pub folds: bool,
    /// Whether it leaves out some of the signal. That can cut one loop into several.
    pub is_resort: bool,
    pub null: Null,
    /// Its levels, unless they are to be read off the diagram.
    pub levels: Option<Vec<Level>>,
    /// The scales at which its edges run out, for components and for holes, if that is known.
    pub horizons: Option<[f64; 2]>,
}

#[derive(Default)]
pub(super) struct Plan {
    pub views: Vec<View>,
    /// How rows became points, unless each is one.
    pub sites: Option<Sites>,
    /// A point for each row, measured as the sites are.
    pub rows: Option<Arc<Data>>,
    /// How many views are paid for in degree 0, and above.
    looks: [usize; 2],
}

/// The levels for so many points: 0, and then up by factors of √2, or of 2 if the points are many. Fewer
/// are many where a level is dear, as it is for the holes of a Rips complex.
pub(super) fn ladder(points: usize, is_dear: bool) -> Vec<u32> {
    let steps = (0..).step_by(if points > if is_dear { 600 } else { 5_000 } { 2 } else { 1 });
    let counts = steps.map(|step: i32| 2f64.powf(f64::from(step) / 2.0).round() as u32);
    let mut ladder = Vec::from_iter(
        [0].into_iter().chain(counts.take_while(|&k| k as usize <= DEEPEST.min(points / 3))),
    );
    ladder.dedup();
    ladder
}

/// The vertical lines at some numbers of neighbours, no closer than those of a [`ladder`].
pub(super) fn levels(counts: impl Iterator<Item = f64>) -> Vec<Level> {
    let distinct = rustc_hash::FxHashSet::from_iter(
        counts.filter(|it| (0.0..f64::INFINITY).contains(it)).map(f64::to_bits),
    );
    let mut counts = Vec::from_iter(distinct.into_iter().map(f64::from_bits));
    counts.sort_unstable_by(f64::total_cmp);
    let level = |at: usize| {
        let next = at.checked_sub(1).map_or(f64::INFINITY, |fewer| 0.0 - counts[fewer]);
        Level {
            count: counts[at],
            track: Track::rising([Grade::new(-counts[at], 0.0), Grade::new(next, f64::INFINITY)]),
        }
    };
    let mut kept = Vec::from_iter(0..counts.len());
    kept.dedup_by(|next, kept| counts[*next] < 1.3 * counts[*kept]);
    kept.into_iter().map(level).collect()
}

impl View {
    pub fn new(input: Loaded, null: Null) -> Self {
        let (flags, words, sites, taken, judged, levels, horizons) = Default::default();
        Self {
            input,
            flags,
            words,
            objects: None,
            sites,
            taken,
            judged,
            is_whole: true,
            folds: false,
            is_resort: false,
            null,
            levels,
            horizons,
        }
    }

    /// Its sites, if they are Euclidean points with so few coordinates that a direction can be fitted.
    pub fn flat(&self) -> Option<&Arc<Data>> {
        let [sites, _] = self.sites.as_ref()?;
        planner::dimension(sites).filter(|&it| it <= planner::COMPONENTS).map(|_| sites)
    }

    /// The site that a vertex is.
    pub fn site(&self, vertex: u64) -> u64 {
        self.taken.as_ref().map_or(vertex, |taken| taken[vertex as usize].into())
    }
}

impl Plan {
    /// The plan for an input that is taken as it is, perhaps with its `diagram`.
    pub fn given(input: &Loaded, diagram: Option<&Diagram>, context: &Context) -> Result<Self> {
        let input =
            if input.saved().is_some() { input.clone() } else { input.clone().built(context)? };
        let diagram = diagram.or(input.saved().map(|it| &**it));
        let axes = diagram.map_or_else(
            || input.complex(context).map(|it| it.axes.clone()),
            |it| Ok(it.axes.clone()),
        )?;
        // Rows that repeat are no independent draws, and here nothing can be done about them.
        let is_triple = |birth: &Grade| birth.y == 0.0 && birth.x <= -2.0;
        let repeats = match input.saved() {
            Some(saved) => saved.intervals_in(0).iter().any(|it| is_triple(&it.birth)),
            None => input.vertices(context)?.cells(0).any(|it| it.grades().iter().any(is_triple)),
        };
        let is_scatter =
            axes[0].kind() == AxisKind::Count && axes[1].kind() != AxisKind::Function && !repeats;
        let mut view =
            View::new(input.clone(), if is_scatter { Null::Scatter } else { Null::Unknown });
        if let Some(space) = input.data().and_then(Space::of) {
            view.horizons = Gaps::of(space).map(|gaps| gaps.horizons);
            view.sites = input
                .shared_data()
                .filter(|_| input.recipe().view().count() == 0)
                .map(|it| [it.clone(), it]);
        }
        Ok(Self { rows: input.shared_data(), views: vec![view], sites: None, looks: [1; 2] })
    }

    /// The plan for any input. Points and distances get all that their recipe leaves open.
    pub fn new(input: &Loaded, is_for_labels: bool, context: &Context) -> Result<Self> {
        let is_cloud = |data: &Arc<Data>| input.filtration().is_some() && Space::of(data).is_some();
        let Some(data) = input.shared_data().filter(is_cloud) else {
            return Self::given(input, None, context);
        };
        if data.is_empty() {
            return Err(Error::input("there are no points to summarise"));
        }
        let given = input.recipe();
        given.check(given.filtration_for(&data))?;
        let mut planner = Planner {
            input,
            given,
            shared: Recipe::new(),
            rows: None,
            is_for_labels,
            views: Vec::new(),
            context,
        };
        if given.is_series() {
            planner.series(&data)?;
            return Ok(Self { views: planner.views, sites: None, rows: None, looks: [1, 2] });
        }
        let rows = view::rescaled(&data, given, context)?.map_or(data, Arc::new);
        let sites = match given.spread {
            Some(false) => {
                input.weights().map(|it| Sites::repeated(rows.space(), it, context)).transpose()?
            }
            _ => Sites::of(rows.space(), input.weights(), context)?,
        };
        planner.shared.spread = given.spread.or(sites.as_ref().map(|_| true));
        planner.rows = sites.as_ref().map(|sites| &sites.rows[..]);
        let looks = planner.cloud(sites.as_ref().map_or(&rows, |sites| &sites.data))?;
        Ok(Self { views: planner.views, sites, rows: Some(rows), looks })
    }

    /// The context in which to build the views of an `input`. Unless the user chose what is built, a sample
    /// is all that makes them smaller.
    pub fn context(&self, input: &Loaded, context: &Context) -> Context {
        let is_dense = |it: Space| it.entries().is_none();
        let is_open = input.filtration().is_some() && input.recipe().filtration.is_none();
        match is_open && self.rows.as_deref().and_then(Space::of).is_some_and(is_dense) {
            true => context.advising(message!("take fewer points with {}", Setting::Sample)),
            false => context.clone(),
        }
    }

    /// What the chance of a class in one view is multiplied by.
    pub fn looks(&self, degree: u32) -> f64 {
        if degree == 0 { self.looks[0] as f64 / (1.0 - NECKS) } else { self.looks[1] as f64 }
    }

    /// The row that a site is, or the first of those that it stands for.
    pub fn row(&self, site: u64) -> u64 {
        self.sites.as_ref().map_or(site, |sites| sites.rows[site as usize].into())
    }

    /// For each row a site that stands for it, or else the nearest; unless each row is a site.
    pub fn homes(&self, context: &Context) -> Result<Option<Vec<u32>>> {
        let (Some(sites), Some(rows)) = (&self.sites, &self.rows) else { return Ok(None) };
        let mut own = vec![None; rows.len()];
        (0..sites.rows.len() as u32)
            .rev()
            .for_each(|site| own[sites.rows[site as usize] as usize] = Some(site));
        let index = Index::among(
            rows.space(),
            (0..rows.len() as u32).filter(|&it| own[it as usize].is_some()).collect(),
        );
        let home = |near: &mut Vec<_>, &first: &u32| {
            context.poll()?;
            Ok(own[first as usize].unwrap_or_else(|| {
                index.near(first as usize, Reach::Nearest(1), near);
                own[near[0].row as usize].unwrap_or(0)
            }))
        };
        sites.firsts.par_iter().map_init(Vec::new, home).collect::<Result<_>>().map(Some)
    }
}
