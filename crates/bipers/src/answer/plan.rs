//! From an input to the views of it that are built: all that the user has left open.

use std::sync::Arc;

use rayon::prelude::*;

use super::classes::Level;
use super::line::Track;
use crate::algebra::quantile;
use crate::build::view::{self, Cover, Principal, Series, Sites};
use crate::build::{self, Data, Filtration, Recipe};
use crate::data::neighbours::{Index, Order, Reach};
use crate::data::{Kind, Space};
use crate::{AxisKind, Context, Diagram, Error, Grade, Loaded, Result, Setting};

/// The most neighbours that are counted. So many show any contrast that counts, at any size.
const DEEPEST: usize = 128;

/// The most principal components in a view. Noise in more blurs distances as all the columns do.
const COMPONENTS: usize = 8;

/// The rows in a period of a series that are taken. More would repeat each other.
const HOURS: usize = 12;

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
    pub null: Null,
    /// Its levels, unless they are to be read off the diagram.
    pub levels: Option<Vec<Level>>,
    /// The scales at which its edges run out, for components and for holes, if that is known.
    pub horizons: Option<[f64; 2]>,
}

pub(super) struct Plan {
    pub views: Vec<View>,
    /// How rows became points, unless each is one.
    pub sites: Option<Sites>,
    /// A point for each row, measured as the sites are.
    pub rows: Option<Arc<Data>>,
    /// How many views are paid for in degree 0, and above.
    looks: [usize; 2],
}

/// The levels for so many points: 0, and then up by factors of √2, or of 2 if the points are many.
pub(super) fn ladder(points: usize) -> Vec<u32> {
    let steps = (0..).step_by(if points > 5_000 { 2 } else { 1 });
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
    fn new(input: Loaded, null: Null) -> Self {
        let (flags, words, sites, taken, judged, levels, horizons) = Default::default();
        Self {
            input,
            flags,
            words,
            sites,
            taken,
            judged,
            is_whole: true,
            folds: false,
            null,
            levels,
            horizons,
        }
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
    pub fn new(input: &Loaded, context: &Context) -> Result<Self> {
        let is_cloud = |data: &Arc<Data>| input.filtration().is_some() && Space::of(data).is_some();
        let Some(data) = input.shared_data().filter(is_cloud) else {
            return Self::given(input, None, context);
        };
        if data.is_empty() {
            return Err(Error::input("there are no points to summarise"));
        }
        let given = input.recipe();
        given.check(given.filtration_for(&data))?;
        let mut planner =
            Planner { input, given, shared: Recipe::new(), rows: None, views: Vec::new(), context };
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

    pub fn looks(&self, degree: u32) -> usize {
        self.looks[usize::from(degree > 0)]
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

struct Planner<'a> {
    input: &'a Loaded,
    given: &'a Recipe,
    /// The choices that all views have.
    shared: Recipe,
    /// The row of each site, unless each row is one.
    rows: Option<&'a [u32]>,
    views: Vec<View>,
    context: &'a Context,
}

/// The sites as they lie in some view.
struct Sight<'a> {
    data: Arc<Data>,
    /// The same before they were projected.
    full: &'a Arc<Data>,
    flags: Recipe,
    words: Option<String>,
}

impl Planner<'_> {
    /// Plans the views of some sites, and says how many are paid for. That does not depend on the
    /// flags, so that those which are printed give the same p-values.
    fn cloud(&mut self, full: &Arc<Data>) -> Result<[usize; 2]> {
        let (given, context, space) = (self.given, self.context, full.space());
        let is_flat = matches!(&**full, Data::Points(points) if points.dimension() <= 3);
        let (is_sparse, mut flags) = (Gaps::of(space).is_some(), Recipe::new());
        let looks = if given.function.is_some() {
            [4, 4]
        } else if is_flat || is_sparse {
            [1, 1]
        } else {
            [2, 5]
        };
        (flags.principal_components, flags.spectral) = (given.principal_components, given.spectral);
        let own = Sight { data: full.clone(), full, flags, words: None };
        let own = match (given.principal_components, given.spectral) {
            (Some(count), _) => own.principal(&Principal::new(space, count, context)?, count)?,
            (_, Some(count)) => own.spectral(count, context)?,
            _ => own,
        };
        let is_fixed =
            given.filtration.is_some() || given.function.is_some() || given.max_scale.is_some();
        let is_open =
            !(is_fixed || is_flat || is_sparse || own.words.is_some()) && full.len() > COMPONENTS;
        let principal = is_open.then(|| Principal::new(space, COMPONENTS, context)).transpose()?;
        let signal = principal.as_ref().map_or(0, |it| it.signal);

        let mut degrees = self.input.degrees().to_vec();
        if degrees.is_empty() {
            let is_solid = dimension(&own.data) == Some(3)
                && given.max_scale.is_none()
                && given.filtration.is_none_or(|it| it.row().scale == Some(AxisKind::Radius));
            let may_hold =
                principal.as_ref().is_some_and(|it| it.dimension >= 3 && !(1..3).contains(&signal));
            let has_voids = is_solid || (may_hold && (signal == 3 || is_thin(space, context)?));
            degrees.extend(0..if has_voids { 3 } else { 2 });
        }
        degrees.sort_unstable();
        degrees.dedup();
        let wanted =
            |some: &[u32]| Vec::from_iter(degrees.iter().copied().filter(|it| some.contains(it)));
        self.add(&own, &degrees, &degrees)?;
        let Some(principal) = principal else { return Ok(looks) };
        let most = signal.min(COMPONENTS);
        for count in (1..=most).filter(|&it| it == most || (2..=3).contains(&it)) {
            // A projection crowds a curved shape where it turns, and may close a surface that is open. So
            // clusters and voids are sought only where the rest is noise, or as near as may be.
            let judged = match count == most {
                true => wanted(&[0, 1, 2][..count.min(if count == signal { 3 } else { 2 })]),
                false => wanted(&[1]),
            };
            if !judged.is_empty() && count < principal.dimension.max(4) {
                self.add(&own.principal(&principal, count)?, &degrees, &judged)?;
            }
        }
        if principal.dimension > 3 && signal > 3 && degrees.contains(&1) {
            self.add(&own.spectral(3, context)?, &degrees, &[1])?;
        }
        Ok(looks)
    }

    fn series(&mut self, data: &Data) -> Result<()> {
        let (given, context) = (self.given, self.context);
        if self.input.weights().is_some() {
            return Err(Error::argument(message!(
                "give {} or {}, not both",
                Setting::Series,
                Setting::Weights
            )));
        }
        let scaled = view::rescaled(
            data,
            &Recipe { standardise: given.standardise, ..Recipe::new() },
            context,
        )?;
        let series =
            Series::new(view::columns(scaled.as_ref().unwrap_or(data), Setting::Series)?, context)?;
        let periods = if given.delays.is_empty() { series.periods() } else { given.delays.clone() };
        let degrees = if self.input.degrees().is_empty() {
            vec![0, 1]
        } else {
            self.input.degrees().to_vec()
        };
        for count in if given.delays.is_empty() { 1 } else { periods.len() }..=periods.len() {
            let (delays, first) = (&periods[..count], self.views.len());
            let full = Arc::new(series.embedded(delays)?.into());
            let data = view::projected(Data::space(&full), given, context)?
                .map_or(Arc::clone(&full), Arc::new);
            let words = format!(
                "in windows of {} successive rows, with the trend set aside",
                crate::names::listed(delays)
            );
            let cycles = data.len() / delays.iter().min().unwrap_or(&1);
            let sight = |each: usize| {
                let most = (each * cycles).min(if count > 1 { 1_000 } else { 20_000 });
                let sample = Some(most).filter(|_| given.sample.is_none() && given.cover.is_none());
                let flags =
                    Recipe { sample, ..Recipe::new() }.series(true).delays(delays.iter().copied());
                Sight { data: data.clone(), full: &full, flags, words: Some(words.clone()) }
            };
            self.add(
                &sight(HOURS),
                &degrees,
                &Vec::from_iter(degrees.iter().copied().filter(|&it| it > 0)),
            )?;
            // A series lingers, so that only rows half a period apart are fresh evidence of clusters.
            if degrees.contains(&0) && first == 0 {
                self.add(&sight(2), &[0], &[0])?;
                self.views.last_mut().into_iter().for_each(|view| view.is_whole = false);
            }
            let chance = delays.iter().map(|&it| series.chance(it)).fold(0.0, f64::max);
            self.views[first..]
                .iter_mut()
                .for_each(|view| (view.null, view.folds) = (Null::Series(chance), false));
        }
        Ok(())
    }

    /// Adds the views of a sight in which some of the `degrees` are `judged`.
    fn add(&mut self, sight: &Sight, degrees: &[u32], judged: &[u32]) -> Result<()> {
        let (given, data) = (self.given, &sight.data);
        // A greatest scale is a length, unless a filtration of radii is named with it.
        let is_flat = dimension(data)
            .filter(|&it| it <= 3 && given.max_scale.is_none() && given.cover.is_none());
        let flat = is_flat
            .filter(|_| given.filtration.is_some() || !build::is_crowded(data, self.context));
        let filtration = given.filtration.unwrap_or(match (flat, &given.function) {
            (None, _) => given.filtration_for(data),
            (_, Some(_)) => Filtration::Delaunay,
            (_, None) => Filtration::Core,
        });
        let is_rips = filtration.row().scale == Some(AxisKind::Distance);
        let is_limited = given.filtration.is_none()
            && given.sample.is_none()
            && given.cover.is_none()
            && sight.flags.sample.is_none()
            && data.space().entries().is_none();
        // About as many points as take some seconds.
        let most = |degree: u32| -> Result<usize> {
            Ok(match (flat, degree) {
                _ if !is_limited => usize::MAX,
                (Some(3), _) => {
                    if sight.words.is_none() {
                        100_000
                    } else {
                        6_000
                    }
                }
                (Some(_), _) => {
                    if sight.words.is_none() {
                        500_000
                    } else {
                        20_000
                    }
                }
                (None, 0) => 10_000,
                (None, 1) => 1_000,
                (None, 2) if is_thin(data.space(), self.context)? => 1_000,
                (None, _) => 400,
            })
        };
        // Components need no pairs, and so a complex of their own, which has every point.
        let key = |degree: u32| Ok((most(degree)?.min(data.len()), is_rips && degree == 0));
        let keys: Vec<(usize, bool)> = judged.iter().map(|&it| key(it)).collect::<Result<_>>()?;
        let pairs = Vec::from_iter(judged.iter().copied().zip(keys));
        let mut groups = Vec::from_iter(
            pairs
                .chunk_by(|a, b| a.1 == b.1)
                .map(|it| (it[0].1.0, Vec::from_iter(it.iter().map(|it| it.0)))),
        );
        groups.extend(groups.is_empty().then(|| (data.len(), Vec::new())));
        for (most, judged) in groups {
            let mut flags = sight.flags.clone().over(self.shared.clone()).filtration(filtration);
            (flags.sample, flags.cover) = (given.sample.or(flags.sample), given.cover);
            if most < data.len() {
                let covers = filtration == Filtration::DegreeRips && judged != [0];
                *(if covers { &mut flags.cover } else { &mut flags.sample }) = Some(most);
            }
            flags.sample.take_if(|&mut it| it >= data.len());
            let top = judged.last().filter(|_| is_rips).copied().unwrap_or(u32::MAX);
            let built = Vec::from_iter(degrees.iter().copied().filter(|&it| it <= top));
            let is_whole = built == degrees;
            let view = View { judged: Some(judged), is_whole, ..self.view(sight, flags, built)? };
            match filtration.row().levels {
                true => self.views.push(view),
                false => self.function(sight, view)?,
            }
        }
        Ok(())
    }

    fn view(&self, sight: &Sight, mut flags: Recipe, degrees: Vec<u32>) -> Result<View> {
        let (given, context) = (self.given, self.context);
        let (taken, masses) = view::taken(&sight.data, &flags, context)?
            .map(|Cover { rows, masses }| (rows, masses))
            .unzip();
        let data = taken
            .as_ref()
            .map_or(sight.data.clone(), |rows| sight.data.space().select(rows).into());
        let (gaps, mut levels) = (Gaps::of(data.space()), None);
        if flags.filtration.is_some_and(|it| it.row().levels) {
            flags.vertex_degrees.clone_from(&given.vertex_degrees);
            if flags.vertex_degrees.is_empty() {
                flags.vertex_degrees =
                    ladder(if flags.cover.is_some() { sight.data.len() } else { data.len() });
                flags
                    .vertex_degrees
                    .retain(|&k| gaps.as_ref().is_none_or(|gaps| k as usize <= gaps.neighbours));
            }
            levels = Some(self::levels(flags.vertex_degrees.iter().map(|&k| f64::from(k))));
        }
        let Recipe { max_scale, descending, labels, cliques, every_simplex, .. } = given.clone();
        let (filtration, vertex_degrees) = (flags.filtration, flags.vertex_degrees.clone());
        let mut recipe = Recipe {
            filtration,
            vertex_degrees,
            max_scale,
            descending,
            labels,
            cliques,
            every_simplex,
            ..Recipe::new()
        };
        recipe.masses = masses.unwrap_or_default();
        if let (Some(function), Some(all)) = (given.function.clone(), self.input.data()) {
            let site = |vertex: usize| taken.as_ref().map_or(vertex as u32, |it| it[vertex]);
            let rows = (0..data.len())
                .map(|vertex| self.rows.map_or(site(vertex), |it| it[site(vertex) as usize]));
            recipe.function = Some(function.select(all, &Vec::from_iter(rows), context)?);
        }
        let cut = max_scale.filter(|it| it.is_finite()).map(|it| [it; 2]);
        Ok(View {
            words: sight.words.clone(),
            sites: Some([sight.data.clone(), sight.full.clone()]),
            folds: sight.words.is_some(),
            horizons: gaps.map(|it| it.horizons.map(|it| it.min(given.scale_limit()))).or(cut),
            levels: levels.filter(|_| !self.input.is_coarsened()),
            flags,
            taken,
            ..View::new(self.input.showing(data, recipe, degrees), Null::Scatter)
        })
    }

    /// Adds a view whose `x` is a function, and those that it must be judged in.
    ///
    /// A density stands for neighbours: on the path for a level, points enter in the function's order, at
    /// the radii at which as many have so many neighbours. Any other function only says which rows there
    /// are, so the rows up to each of its quartiles are judged as a cloud of their own.
    fn function(&mut self, sight: &Sight, mut view: View) -> Result<()> {
        let (recipe, context) = (view.input.recipe().clone(), self.context);
        let data = view.input.shared_data().expect("a view of a cloud has data");
        let axes = recipe.axes(recipe.filtration_for(&data));
        let xs = build::heights(&data, &recipe, &axes[0], context)?;
        let counts = Vec::from_iter(ladder(data.len()).into_iter().map(|k| k as usize));
        let mut radii = Index::new(data.space()).radii(&counts, context)?;
        let is_density = xs.iter().all(|x| x.is_finite())
            && radii[1..].iter().any(|it| agreement(&xs, it) >= 0.5);
        let mut sorted = xs.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        if is_density && !self.input.is_coarsened() {
            let level = |(&count, radii): (&usize, &mut Vec<f64>)| {
                radii.sort_unstable_by(f64::total_cmp);
                // Points whose values tie enter with the last of them.
                let mut steps = Vec::from_iter(
                    sorted.iter().zip(&*radii).rev().map(|(&x, &y)| Grade::new(x, y)),
                );
                steps.dedup_by_key(|step| step.x);
                Level {
                    count: count as f64,
                    track: Track::rising(steps.into_iter().rev().chain([Grade::TOP])),
                }
            };
            view.levels = Some(counts.iter().zip(&mut radii).map(level).collect());
            self.views.push(view);
            return Ok(());
        }
        let judged = view.judged.replace(Vec::new()).unwrap_or_default();
        sorted.retain(|&x| x < f64::INFINITY);
        let mut tops = Vec::from_iter(
            (1..=4).rev().filter_map(|it| quantile(sorted.iter().copied(), f64::from(it) / 4.0)),
        );
        tops.dedup();
        let plain =
            Recipe { max_scale: recipe.max_scale, sample: self.given.sample, ..Recipe::new() };
        let mut inner =
            Planner { given: &plain, shared: Recipe::new(), views: Vec::new(), ..*self };
        for top in tops {
            let sites =
                (0..xs.len()).filter(|&it| xs[it] <= top).map(|it| view.site(it as u64) as u32);
            let (sites, first) = (Vec::from_iter(sites), inner.views.len());
            let (bound, value) =
                if axes[0].is_descending() { ("least", 0.0 - top) } else { ("most", top) };
            let words = Some(format!(
                "among the rows whose function is at {bound} {}",
                crate::io::Shortest(value)
            ));
            let data = Arc::new(sight.data.space().select(&sites));
            inner.add(
                &Sight { data: data.clone(), full: &data, flags: Recipe::new(), words },
                &judged,
                &judged,
            )?;
            for own in &mut inner.views[first..] {
                own.taken =
                    Some(own.taken.as_ref().map_or(sites.clone(), |it| {
                        it.iter().map(|&it| sites[it as usize]).collect()
                    }));
                (own.sites, own.is_whole, own.folds) = (view.sites.clone(), false, view.folds);
            }
        }
        self.views.push(view);
        self.views.append(&mut inner.views);
        Ok(())
    }
}

impl<'a> Sight<'a> {
    fn principal(&self, principal: &Principal, count: usize) -> Result<Sight<'a>> {
        let share = (100.0 * principal.share(count)).round();
        let what = if count == 1 {
            "principal component".into()
        } else {
            format!("{count} principal components")
        };
        let words = Some(format!("in the first {what}, {share}% of the variance"));
        Ok(Sight {
            data: Arc::new(principal.first(count)?.into()),
            full: self.full,
            flags: Recipe::new().principal_components(count),
            words,
        })
    }

    fn spectral(&self, count: usize, context: &Context) -> Result<Sight<'a>> {
        let words = Some(format!("in {count} spectral coordinates of the graph of neighbours"));
        let data = Arc::new(view::spectral(self.full.space(), count, context)?.into());
        Ok(Sight { data, full: self.full, flags: Recipe::new().spectral(count), words })
    }
}

/// What is known of a matrix that lacks some distances, such as a graph of neighbours.
struct Gaps {
    /// So many neighbours are listed for most points. Higher levels would show only which are.
    neighbours: usize,
    /// Pieces that never meet are as far apart as long edges reach. But a hole may be open only for
    /// want of edges, from where the list of any well-joined point ends.
    horizons: [f64; 2],
}

impl Gaps {
    fn of(space: Space) -> Option<Self> {
        let Space::Distances(_) = space else { return None };
        let mut lists = vec![(0.0, 0.0_f64); space.len()];
        let mut note =
            |row: usize, far: f64| lists[row] = (lists[row].0 + 1.0, lists[row].1.max(far));
        match space.entries() {
            Some(entries) => entries.iter().for_each(|it| note(it.0 as usize, it.2)),
            None => crate::data::pairs(space.len()).for_each(|(a, b)| {
                let far = Some(space.distance(a, b)).filter(|far| far.is_finite());
                far.into_iter().for_each(|far| [a, b].into_iter().for_each(|row| note(row, far)));
            }),
        }
        lists.iter().any(|list| list.0 < (space.len() - 1) as f64).then_some(())?;
        let [few, typical] =
            [0.25, 0.5].map(|share| quantile(lists.iter().map(|it| it.0), share).unwrap_or(0.0));
        let reach = |least: f64, share| {
            quantile(lists.iter().filter(|it| it.0 >= least).map(|it| it.1), share)
        };
        Some(Self {
            neighbours: (few as usize).max(1),
            horizons: [reach(0.0, 0.9)?, reach(typical, 0.0)?],
        })
    }
}

/// The number of coordinates of Euclidean points.
fn dimension(data: &Data) -> Option<usize> {
    match data {
        Data::Points(points) if data.kind() == Kind::Points => Some(points.dimension()),
        _ => None,
    }
}

/// Whether a sample fills no more than about four dimensions, so that its voids are cheap to find: a
/// ball with 16 times the points is at least twice as wide.
fn is_thin(space: Space, context: &Context) -> Result<bool> {
    let sample = space.select(&Order::new(space, context)?.sample(1_000));
    let radii = Index::new(sample.space()).radii(&[4, 64], context)?;
    Ok(quantile(radii[0].iter().zip(&radii[1]).map(|(near, far)| far / near), 0.5)
        .is_some_and(|it| it >= 2.0 && it.is_finite()))
}

/// Spearman's correlation, with ties at their middle rank.
fn agreement(a: &[f64], b: &[f64]) -> f64 {
    let [a, b] = [a, b].map(|values| {
        let mut sorted = values.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let rank = |value: &f64| {
            sorted.partition_point(|it| it < value) + sorted.partition_point(|it| it <= value)
        };
        Vec::from_iter(values.iter().map(|value| rank(value) as f64 - values.len() as f64))
    });
    crate::algebra::dot(&a, &b) / (crate::algebra::dot(&a, &a) * crate::algebra::dot(&b, &b)).sqrt()
}
