//! What is done to points or distances before a bifiltration is built on them.
//!
//! In this order, and each only if the recipe says so: a series becomes points in a plane, columns get
//! one scale, rows become [sites](Sites), those are projected, and some of them are taken.

mod cover;
mod principal;
mod series;
mod sites;
mod spectral;

use std::sync::Arc;

pub(crate) use self::cover::Cover;
pub(crate) use self::principal::{Principal, standardised, variances};
pub(crate) use self::series::{Series, memory};
pub(crate) use self::sites::{PRECISION, Sites};
pub(crate) use self::spectral::{JOINED, VERTICES, spectral};
use super::{Data, Recipe};
use crate::data::Space;
use crate::data::neighbours::Order;
use crate::{Cell, Complex, Context, Error, Result, Setting};

/// The complex that `build` makes of the recipe's view, with vertices named by the rows of `data`.
pub(super) fn complex(
    data: &Data,
    recipe: &Recipe,
    context: &Context,
    build: impl FnOnce(&Data, &Recipe) -> Result<Complex>,
) -> Result<Complex> {
    let (mut seen, mut rows) = (Seen { given: data, own: None }, None::<Vec<u32>>);
    let mut take = |some: Vec<u32>| {
        let named = |all: &Vec<u32>| some.iter().map(|&point| all[point as usize]).collect();
        rows = Some(rows.as_ref().map(named).unwrap_or(some));
    };
    if Space::of(data).is_some() && !data.is_empty() {
        seen.own = rescaled(data, recipe, context)?.map(Arc::new);
        let weights = recipe.weights.as_deref();
        let sites = match recipe.spread {
            Some(true) => Sites::of(seen.data().space(), weights, context)?,
            _ => weights.map(|it| Sites::repeated(seen.data().space(), it, context)).transpose()?,
        };
        if let Some(sites) = sites {
            seen.own = Some(sites.data);
            take(sites.rows);
        }
        if let Some(projected) = projected(seen.data().space(), recipe, context)? {
            seen.own = Some(projected.into());
        }
    }
    let mut own = recipe.clone();
    if let Some(Cover { rows, masses }) = taken(seen.data(), recipe, context)? {
        (seen.own, own.masses) = (Some(seen.data().space().select(&rows).into()), masses);
        take(rows);
    }
    let Some(rows) = rows else { return build(seen.data(), recipe) };
    own.function = own.function.map(|it| it.select(data, &rows, context)).transpose()?;
    let mut complex = build(seen.data(), &own)?;
    let row = |vertex: Cell| u64::from(rows[vertex.vertices()[0] as usize]);
    complex.vertex_names = complex.cells(0).map(row).collect();
    Ok(complex)
}

/// The data so far.
struct Seen<'a> {
    given: &'a Data,
    own: Option<Arc<Data>>,
}

impl Seen<'_> {
    fn data(&self) -> &Data {
        self.own.as_deref().unwrap_or(self.given)
    }
}

/// A point for each row, if the recipe asks for a series or for one scale.
pub(crate) fn rescaled(data: &Data, recipe: &Recipe, context: &Context) -> Result<Option<Data>> {
    let mut own = None;
    if recipe.standardise == Some(true) {
        own = Some(standardised(columns(data, Setting::Standardise)?)?.into());
    }
    if recipe.is_series() {
        let series = Series::new(columns(own.as_ref().unwrap_or(data), Setting::Series)?, context)?;
        let delays = match recipe.delays.as_slice() {
            [] => vec![series.periods()[0]],
            given => given.to_vec(),
        };
        own = Some(series.embedded(&delays)?.into());
    }
    Ok(own)
}

/// The principal components or the spectral coordinates, if the recipe asks for them.
pub(crate) fn projected(space: Space, recipe: &Recipe, context: &Context) -> Result<Option<Data>> {
    Ok(match (recipe.principal_components, recipe.spectral) {
        (Some(count), _) => Some(Principal::new(space, count, context)?.first(count)?.into()),
        (_, Some(count)) => Some(spectral(space, count, context)?.into()),
        _ => None,
    })
}

/// The recipe's sample or cover, if there are more points than that.
pub(crate) fn taken(data: &Data, recipe: &Recipe, context: &Context) -> Result<Option<Cover>> {
    let [sample, cover] = [recipe.sample, recipe.cover]
        .map(|it| it.filter(|&it| it < data.len() && Space::of(data).is_some()));
    Ok(match (sample, cover) {
        (Some(size), _) => Some(Cover {
            rows: Order::new(data.space(), context)?.sample(size),
            masses: Vec::new(),
        }),
        (_, Some(size)) => Some(Cover::new(data.space(), size, context)?),
        _ => None,
    })
}

/// The data, if it has plain columns, as a `setting` needs.
pub(crate) fn columns(data: &Data, setting: Setting) -> Result<&super::Points> {
    match data {
        Data::Points(points)
            if points.wrap().is_empty() && points.width() == points.dimension() =>
        {
            Ok(points)
        }
        _ => Err(Error::argument(message!(
            "{} applies to columns of plain numbers, not to distances, angles or places",
            setting
        ))),
    }
}
