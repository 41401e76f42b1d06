//! The views of points or distances, and what is built on each.

use std::sync::Arc;

use super::gaps::Gaps;
use super::{Null, View, ladder};
use crate::algebra::quantile;
use crate::answer::neighbours::LISTED;
use crate::build::view::{self, Cover, Principal};
use crate::build::{self, Data, Filtration, Recipe};
use crate::data::neighbours::{Index, Order};
use crate::data::{Kind, Space};
use crate::{AxisKind, Context, Loaded, Result};

/// The most principal components in a view. Noise in more blurs distances as all the columns do.
pub(super) const COMPONENTS: usize = 8;

/// Voids are cheap to find among points that fill no more dimensions than this.
const THIN: f64 = 4.0;

pub(super) struct Planner<'a> {
    pub input: &'a Loaded,
    pub given: &'a Recipe,
    /// The choices that all views have.
    pub shared: Recipe,
    /// The row of each site, unless each row is one.
    pub rows: Option<&'a [u32]>,
    /// Labels need degree 0 alone, and so can afford more points.
    pub is_for_labels: bool,
    pub views: Vec<View>,
    pub context: &'a Context,
}

/// The sites as they lie in some view.
pub(super) struct Sight<'a> {
    pub data: Arc<Data>,
    /// The same before they were projected.
    pub full: &'a Arc<Data>,
    pub flags: Recipe,
    pub words: Option<String>,
}

impl Planner<'_> {
    /// Plans the views of some sites, and says how many are paid for. That does not depend on the
    /// flags, so that those which are printed give the same p-values.
    pub(super) fn cloud(&mut self, full: &Arc<Data>) -> Result<[usize; 2]> {
        let (given, context, space) = (self.given, self.context, full.space());
        let is_flat = matches!(&**full, Data::Points(points) if points.dimension() <= 3);
        let (is_sparse, mut flags) = (Gaps::of(space).is_some(), Recipe::new());
        let looks = if given.function.is_some() {
            [4, 4]
        } else if is_sparse {
            [2, 2]
        } else if is_flat {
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
        let signal =
            principal.as_ref().map(|it| signal(it, space, context)).transpose()?.unwrap_or(0);

        let mut degrees = self.input.degrees().to_vec();
        if degrees.is_empty() {
            let is_solid = dimension(&own.data) == Some(3)
                && given.max_scale.is_none()
                && given.filtration.is_none_or(|it| it.row().scale == Some(AxisKind::Radius));
            let may_hold =
                principal.as_ref().is_some_and(|it| it.dimension >= 3 && !(1..3).contains(&signal));
            let has_voids =
                is_solid || (may_hold && (signal == 3 || filled(space, context)? <= THIN));
            degrees.extend(0..if has_voids { 3 } else { 2 });
        }
        degrees.sort_unstable();
        degrees.dedup();
        let wanted =
            |some: &[u32]| Vec::from_iter(degrees.iter().copied().filter(|it| some.contains(it)));
        // If the rest is noise, three components have the voids, and at a small part of the cost.
        let is_own = |&degree: &u32| degree != 2 || signal != 3;
        let judged = Vec::from_iter(degrees.iter().copied().filter(is_own));
        if !judged.is_empty() {
            self.add(&own, &degrees, &judged)?;
        }
        if is_sparse && !is_fixed && degrees.contains(&0) {
            self.pieces(full)?;
        }
        if is_sparse && !is_fixed && degrees.contains(&1) {
            self.paths(full)?;
        }
        let Some(principal) = principal else { return Ok(looks) };
        let most = signal.min(COMPONENTS);
        // A projection crowds a curved shape where it turns, and may close a surface that is open. So
        // clusters and voids are sought only where the rest is noise, or as near as may be.
        let judged = wanted(&[0, 1, 2][..most.min(if most == signal { 3 } else { 2 })]);
        if !judged.is_empty() && most < principal.dimension.max(4) {
            self.add(&own.principal(&principal, most)?, &degrees, &judged)?;
        }
        // Three components that hold all the signal show its loops as well as fewer would.
        let whole = self.views.len();
        if signal > 3 && degrees.contains(&1) {
            self.add(&own.spectral(3, context)?, &degrees, &[1])?;
            for count in [3, 2] {
                self.add(&own.principal(&principal, count)?, &degrees, &[1])?;
            }
        }
        self.views[whole..].iter_mut().for_each(|view| view.is_resort = true);
        Ok(looks)
    }

    /// Adds the views of a sight in which some of the `degrees` are `judged`.
    pub(super) fn add(&mut self, sight: &Sight, degrees: &[u32], judged: &[u32]) -> Result<()> {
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
        let is_few = matches!(&**data, Data::Points(it) if it.dimension() <= 3);
        // About as many points as take some seconds.
        let most = |degree: u32| -> Result<usize> {
            Ok(match (flat, degree) {
                _ if !is_limited => usize::MAX,
                _ if self.is_for_labels => {
                    if is_few && sight.words.is_none() {
                        1_000_000
                    } else {
                        50_000
                    }
                }
                (Some(3), _) if sight.words.is_none() => 100_000,
                (Some(3), _) => 6_000,
                (Some(_), _) if sight.words.is_none() => 500_000,
                (Some(_), _) => 20_000,
                (None, 0) if is_few => 100_000,
                (None, 0) => 10_000,
                (None, 1) => 1_000,
                (None, 2) if filled(data.space(), self.context)? <= THIN => 1_000,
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
                flags.vertex_degrees = ladder(
                    if flags.cover.is_some() { sight.data.len() } else { data.len() },
                    flags.filtration == Some(Filtration::DegreeRips) && degrees != [0],
                );
                flags
                    .vertex_degrees
                    .retain(|&k| gaps.as_ref().is_none_or(|gaps| k as usize <= gaps.neighbours));
            }
            // Spectral coordinates draw the neighbours in their graph into clumps, with holes between them.
            let top = flags.vertex_degrees.iter().copied().max().unwrap_or(0);
            let least = flags.spectral.map_or(0, |_| top.min(view::JOINED as u32));
            let counts = flags.vertex_degrees.iter().filter(|&&k| k >= least);
            levels = Some(super::levels(counts.map(|&k| f64::from(k))));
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
        recipe.for_labels = self.is_for_labels.then_some(LISTED);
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

/// The number of coordinates of Euclidean points.
pub(super) fn dimension(data: &Data) -> Option<usize> {
    match data {
        Data::Points(points) if data.kind() == Kind::Points => Some(points.dimension()),
        _ => None,
    }
}

/// About how many dimensions a sample fills: in so many, a ball with 16 times the points is as much wider.
fn filled(space: Space, context: &Context) -> Result<f64> {
    let sample = space.select(&Order::new(space, context)?.sample(1_000));
    let radii = Index::new(sample.space()).radii(&[4, 64], context)?;
    let growth = quantile(radii[0].iter().zip(&radii[1]).map(|(near, far)| far / near), 0.5);
    Ok(growth.filter(|it| it.is_finite()).map_or(f64::INFINITY, |it| 4.0 / it.log2()))
}

/// How many components stand above noise. A few directions may be alike by the symmetry of a shape, and
/// are noise only if the points fill them.
fn signal(principal: &Principal, space: Space, context: &Context) -> Result<usize> {
    let rest = principal.dimension - principal.signal;
    let is_shape =
        (1..=COMPONENTS).contains(&rest) && filled(space, context)? < THIN.min(rest as f64 + 0.5);
    Ok(if is_shape { principal.dimension } else { principal.signal })
}
