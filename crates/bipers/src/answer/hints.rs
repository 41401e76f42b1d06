//! What a user should know about a table before they trust an answer on it.

use crate::build::view::{columns, memory, variances};
use crate::{Loaded, Message, Setting};

/// A column that has this share of the variance makes all the others together a tenth as wide.
const DECIDES: f64 = 0.99;

pub(super) fn of(input: &Loaded) -> Vec<Message> {
    let recipe = input.recipe();
    let points = input.data().and_then(|data| columns(data, Setting::Columns).ok());
    let Some(points) = points.filter(|it| it.metric().is_norm() && !recipe.is_series()) else {
        return Vec::new();
    };
    let moments = variances(points);
    if let [[mean, _]] = moments[..] {
        let values = Vec::from_iter(points.coordinates().iter().map(|value| value - mean));
        // Sorted values follow each other closely too. Chance gives a correlation of about 1 / √n.
        let is_sorted = values.is_sorted() || values.iter().rev().is_sorted();
        let follows = !is_sorted && memory(&values) * (values.len() as f64).sqrt() > 5.0;
        let hint = || {
            message!(
                "each value is close to the one before: if the rows are successive times, give {}",
                Setting::Series
            )
        };
        return Vec::from_iter(follows.then(hint));
    }
    let total: f64 = moments.iter().map(|it| it[1]).sum();
    let varying = moments.iter().filter(|it| it[1] > 0.0).count();
    let widest = moments.iter().position(|it| varying > 1 && it[1] >= DECIDES * total);
    Vec::from_iter(widest.filter(|_| recipe.standardise != Some(true)).map(|column| {
        let name = input.column_names().get(column).filter(|name| !name.is_empty());
        let name = name.map_or(format!("{} (counted from 1)", column + 1), |name| format!("{name:?}"));
        message!("column {name} decides nearly all the distances: if the columns are in different units, give {}; if it is no coordinate, choose the {}", Setting::Standardise, Setting::Columns)
    }))
}
