//! Which classes are clusters.
//!
//! The summary lets no false finding pass. Labels must also not merge what is distinct, so once the data
//! is known to have clusters, they allow a small share of false splits (Benjamini and Hochberg), and ask
//! for no contrast.

use super::Settings;
use crate::answer::classes::Classes;
use crate::answer::judge::Built;
use crate::answer::null::p_value;
use crate::answer::plan::{Plan, View};
use crate::answer::{CONTRAST, SIGNIFICANCE};
use crate::{Context, Message, Result};

/// The share of the splits that chance may be expected to have made. The first, which says that there
/// are clusters at all, must have a p-value of half of this.
const FALSE: f64 = 0.1;

#[derive(Clone)]
pub(super) struct Chosen {
    pub view: View,
    /// Whether that is the first of the plan, which a line that is given goes through.
    pub is_first: bool,
    /// For each cluster, its vertices just before it meets another, and the p-value of that split.
    pub cores: Vec<Vec<u32>>,
    pub p_values: Vec<Option<f64>>,
    /// The number of neighbours at which most of them are taken.
    pub level: usize,
    /// The p-value of the clearest split.
    pub doubt: f64,
}

/// A view: its merit, its place in the plan, its classes, and how many as strong chance has of each.
type Best = ((usize, f64), usize, Built, Classes, Vec<f64>);

/// The clusters of the view that has most, and a note if the summary has another count.
pub(super) fn clusters(
    plan: &mut Plan,
    settings: &Settings,
    context: &Context,
) -> Result<(Chosen, Vec<Message>)> {
    let (mut best, mut strict) = (None::<Best>, 1);
    let mut views = std::mem::take(&mut plan.views);
    views.truncate(if settings.line.is_some() { 1 } else { views.len() });
    for (at, view) in views.into_iter().enumerate() {
        let built = Built::new(view, None, context)?;
        let expected = |found: &Classes| {
            Vec::from_iter(
                built.expected(0, found, plan.looks(0)).into_iter().flatten().map(|it| it.0),
            )
        };
        let (sharp, found) = rayon::join(|| built.classes(0, CONTRAST), || built.classes(0, 1.0));
        strict =
            strict.max(1 + expected(&sharp).partition_point(|&it| p_value(it) <= SIGNIFICANCE));
        let expected = expected(&found);
        let is_clustered = expected.first().is_some_and(|&it| p_value(it) <= FALSE / 2.0);
        let splits =
            (1..=expected.len()).rfind(|&it| is_clustered && expected[it - 1] <= FALSE * it as f64);
        // A count that is given is best sought where its last split is clearest.
        let merit = match settings.count {
            Some(count) => (
                0,
                count
                    .checked_sub(2)
                    .map_or(0.0, |last| expected.get(last).map_or(f64::MIN, |it| -it)),
            ),
            None => (splits.unwrap_or(0), 0.0),
        };
        if best.as_ref().is_none_or(|best| merit > best.0) {
            best = Some((merit, at, built, found, expected));
        }
    }
    let ((splits, _), at, built, found, expected) = best.expect("a plan has a view");
    let count = settings.count.unwrap_or(splits + 1).min(found.classes.len());
    let places =
        built.places(0, &found.tracks, &Vec::from_iter(&found.classes[..count]), context)?;
    let p_values = [None].into_iter().chain(expected.iter().map(|&it| Some(p_value(it))));
    let cores = places.iter().map(|place| Vec::from_iter(place.points.iter().map(|&it| it as u32)));
    let (cores, p_values): (Vec<_>, Vec<_>) =
        cores.zip(p_values).filter(|it| !it.0.is_empty()).unzip();
    // With too few classes for the count, all points are taken, so that there can be as many as those.
    let is_short = settings.count.is_some_and(|it| it > cores.len());
    let track = places
        .first()
        .and_then(|it| it.bar)
        .filter(|_| !is_short)
        .map(|bar| &found.tracks[bar.track]);
    let level = if count == 1 && !is_short {
        super::labels::GAUGE.min(built.view.input.data().map_or(0, |it| it.len() / 3))
    } else {
        track.map_or(0, |it| -it.at(f64::MAX).x as usize)
    };
    let note = (settings.count.is_none() && settings.line.is_none() && strict != cores.len()).then(|| {
        let (count, share) = (cores.len(), 100.0 * FALSE);
        format!(
            "the summary counts {strict} and not {count}: it takes a split only if that is sure by itself, and is a \
             deep dip in density, while labels take any splits of which at most {share}% \
             are expected to be chance"
        )
    });
    let doubt = expected.first().map_or(1.0, |&it| p_value(it));
    Ok((
        Chosen { view: built.view, is_first: at == 0, cores, p_values, level, doubt },
        Vec::from_iter(note.map(Message::from)),
    ))
}
