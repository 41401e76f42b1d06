//! The views of a series.

use std::sync::Arc;

use super::Null;
use super::planner::{Planner, Sight};
use crate::build::view::{self, Series};
use crate::build::{Data, Recipe};
use crate::{Error, Result, Setting};

/// The rows in a period of a series that are taken. More would repeat each other.
const HOURS: usize = 12;

impl Planner<'_> {
    pub(super) fn series(&mut self, data: &Data) -> Result<()> {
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
}
