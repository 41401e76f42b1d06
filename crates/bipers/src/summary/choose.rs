//! What to build from points or distances, where the user has not said.

use crate::build::{self, Data, Filtration, Recipe};
use crate::data::{Kind, Space};
use crate::{Advice, Error, Loaded, Result, Setting};

/// Whether the input is points or distances.
pub(super) fn is_cloud(input: &Loaded) -> bool {
    matches!(input.data(), Some(Data::Points(_) | Data::Distances(_)))
}

/// The input with all that is open settled, and those settings.
pub(super) fn recipe(input: Loaded) -> Result<(Loaded, Vec<Advice>)> {
    let Some(data) = input.data().filter(|_| input.filtration().is_some() && is_cloud(&input))
    else {
        return Ok((input, Vec::new()));
    };
    if data.is_empty() {
        return Err(input.blame(Error::input("there are no points to summarise")));
    }
    let given = input.recipe();
    let dimension = match data {
        Data::Points(points) if data.kind() == Kind::Points => Some(points.dimension()),
        _ => None,
    };
    let is_low = dimension.is_some_and(|dimension| dimension <= 3);
    let filtration = given.filtration.unwrap_or(match given.function {
        // A greatest scale is a length, unless a filtration of radii is named with it.
        _ if !is_low || given.max_scale.is_some() => given.filtration_for(data),
        Some(_) => Filtration::Delaunay,
        None => Filtration::Core,
    });
    let mut recipe = Recipe::new().filtration(filtration);
    let mut choices = vec![Setting::Filtration.to(filtration)];

    let is_sparse = Space::of(data).is_some_and(|space| space.entries().is_some());
    let most = given.sample.unwrap_or_else(|| match given.filtration.is_some() || is_sparse {
        true => usize::MAX,
        false => most_points(filtration, dimension, input.degrees()),
    });
    if most < data.len() {
        recipe = recipe.sample(most);
        choices.push(Setting::Sample.to(most));
    }
    if matches!(filtration, Filtration::Core | Filtration::DegreeRips) {
        let mut levels = given.vertex_degrees.clone();
        if levels.is_empty() {
            levels = build::levels(most.min(data.len()));
        }
        let listed: Vec<String> = levels.iter().map(u32::to_string).collect();
        choices.push(Setting::VertexDegrees.to(listed.join(",")));
        recipe = recipe.vertex_degrees(levels);
    }
    // Points on a line have no loops, but that is an answer too.
    let on_a_line = dimension == Some(1) && input.degrees().is_empty();
    let input = input.with_degrees(if on_a_line { 0..2 } else { 0..0 });
    Ok((input.with_recipe(recipe)?, choices))
}

/// About as many points as a filtration takes in a few seconds.
fn most_points(filtration: Filtration, dimension: Option<usize>, degrees: &[u32]) -> usize {
    match (filtration, degrees.iter().max()) {
        (Filtration::Core, _) if dimension == Some(3) => 6_000,
        (Filtration::Core, _) => 20_000,
        (Filtration::Delaunay, _) if dimension == Some(3) => 20_000,
        (Filtration::Delaunay, _) => 100_000,
        (_, Some(2..)) => 400,
        _ => 2_000,
    }
}
