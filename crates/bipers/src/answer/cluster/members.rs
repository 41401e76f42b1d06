//! Labels for new points.

use rayon::prelude::*;

use crate::answer::neighbours::GAUGE;
use crate::build::{Data, Points};
use crate::data::neighbours::{Index, Reach};
use crate::{Context, Error, Result};

/// All that is kept of some [`Clusters`](super::Clusters) to label new points.
///
/// A new point follows the nearest that was clustered, unless it is so far from that one as to be noise.
/// So a point that was clustered gets its own label again.
#[derive(Clone, Debug)]
pub struct Members {
    labels: Vec<i64>,
    strengths: Vec<f64>,
    reaches: Vec<f64>,
}

impl Members {
    /// From what [`labels`](Self::labels), [`strengths`](Self::strengths) and [`reaches`](Self::reaches) gave.
    ///
    /// # Errors
    /// If they differ in length, or every reach is NaN.
    pub fn new(labels: Vec<i64>, strengths: Vec<f64>, reaches: Vec<f64>) -> Result<Self> {
        match labels.len() == strengths.len()
            && labels.len() == reaches.len()
            && reaches.iter().any(|it| !it.is_nan())
        {
            true => Ok(Self { labels, strengths, reaches }),
            false => {
                Err(Error::argument("there must be a label, a strength and a reach for each point"))
            }
        }
    }

    /// As [`Clusters::labels`](super::Clusters::labels).
    pub fn labels(&self) -> &[i64] {
        &self.labels
    }

    /// As [`Clusters::strengths`](super::Clusters::strengths).
    pub fn strengths(&self) -> &[f64] {
        &self.strengths
    }

    /// For each point, how far a new one may be from it. It is NaN if another point stands for it.
    pub fn reaches(&self) -> &[f64] {
        &self.reaches
    }

    /// The [`memberships`](Self::memberships) of each of some `new` points, given the `known` ones that
    /// were clustered, by whose metric they are measured.
    ///
    /// # Errors
    /// If those are not as many as the labels, or the new ones have other columns or do not suit the
    /// metric; or if the work is cancelled.
    pub fn predict(
        &self,
        known: &Points,
        new: &Points,
        context: &Context,
    ) -> Result<Vec<Vec<(usize, f64)>>> {
        if (known.len(), known.dimension()) != (self.labels.len(), new.dimension()) {
            return Err(Error::argument(
                "give the points that were clustered, and new ones with the same columns",
            ));
        }
        let all =
            Data::from(known.with_coordinates([new.coordinates(), known.coordinates()].concat())?);
        let members = (0..known.len())
            .filter(|&it| !self.reaches[it].is_nan())
            .map(|it| (new.len() + it) as u32);
        let index = Index::among(all.space(), members.collect());
        let each = |near: &mut Vec<_>, point: usize| {
            context.poll()?;
            index.near(point, Reach::Nearest(GAUGE), near);
            Ok(self.memberships(near.iter().map(|it| (it.row as usize - new.len(), it.distance))))
        };
        (0..new.len()).into_par_iter().map_init(Vec::new, each).collect()
    }

    /// The clusters that a new point belongs to, and how much, from its distances to some points that
    /// were clustered. The first is its label and has the most, and they add up to at most 1. Noise has
    /// none. They are no probabilities: the strength of the nearest point, less as that is farther, is
    /// shared among the clusters near by, by the inverse squares of their least distances.
    pub fn memberships(
        &self,
        distances: impl IntoIterator<Item = (usize, f64)>,
    ) -> Vec<(usize, f64)> {
        let is_known = |it: &(usize, f64)| {
            it.1.is_finite() && self.reaches.get(it.0).is_some_and(|it| !it.is_nan())
        };
        let mut near = Vec::from_iter(distances.into_iter().filter(is_known));
        near.sort_by(|a, b| a.1.total_cmp(&b.1).then(self.labels[b.0].cmp(&self.labels[a.0])));
        let is_within = |it: &&(usize, f64)| self.labels[it.0] >= 0 && it.1 <= self.reaches[it.0];
        let Some(&(nearest, gap)) = near.first().filter(is_within) else { return Vec::new() };
        let mut shares = Vec::<(usize, f64)>::new();
        for &(point, far) in near.iter().take(GAUGE).filter(is_within) {
            let label = self.labels[point] as usize;
            if shares.iter().all(|it| it.0 != label) {
                shares.push((
                    label,
                    if shares.is_empty() { 1.0 } else { (gap / far).powi(2).min(0.999) },
                ));
            }
        }
        let fading = if gap > 0.0 { 1.0 - gap / self.reaches[nearest] / 2.0 } else { 1.0 };
        let unit =
            self.strengths[nearest] * fading / shares.iter().map(|it| it.1).sum::<f64>().next_up();
        shares.into_iter().map(|(label, share)| (label, share * unit)).collect()
    }
}
