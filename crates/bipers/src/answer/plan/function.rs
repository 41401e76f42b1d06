//! The views of points that have a function.

use std::sync::Arc;

use super::planner::{Planner, Sight};
use super::{View, ladder};
use crate::algebra::quantile;
use crate::answer::classes::Level;
use crate::answer::line::Track;
use crate::build::{self, Recipe};
use crate::data::neighbours::Index;
use crate::{Grade, Result};

impl Planner<'_> {
    /// Adds a view whose `x` is a function, and those that it must be judged in.
    ///
    /// A density stands for neighbours: on the path for a level, points enter in the function's order, at
    /// the radii at which as many have so many neighbours. Any other function only says which rows there
    /// are, so the rows up to each of its quartiles are judged as a cloud of their own.
    pub(super) fn function(&mut self, sight: &Sight, mut view: View) -> Result<()> {
        let (recipe, context) = (view.input.recipe().clone(), self.context);
        let data = view.input.shared_data().expect("a view of a cloud has data");
        let axes = recipe.axes(recipe.filtration_for(&data));
        let xs = build::heights(&data, &recipe, &axes[0], context)?;
        let counts = Vec::from_iter(ladder(data.len(), false).into_iter().map(|k| k as usize));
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
