//! The ways in which the data of one degree is shown.

use bipers::build::Data;
use bipers::{Result, Setting};

use super::{Sites, Trace};
use crate::subject::Reading;

pub(crate) struct Sight {
    pub caption: &'static str,
    pub sites: Sites,
    pub traces: Vec<Trace>,
}

impl Sight {
    /// The data as it lies in the view of a reading and, for a series, against time.
    pub fn all(reading: &Reading) -> Result<Vec<Self>> {
        let (input, seen) = (reading.summary.input(), &reading.seen);
        let (Some(data), columns) = (input.data(), input.column_names()) else { return Ok(vec![]) };
        let used = Vec::from_iter(seen.entries.iter().map(|it| it.0));
        let sample = Some(&used[..]).filter(|it| !it.is_empty());
        let hole = reading.marks.iter().map(|it| it.feature).find(|it| it.degree() > 0);
        let (caption, sites) = match (&seen.points, data) {
            (Some((points, axis)), _) => {
                ("In that view", Some(Sites::of_view(points, axis, sample)))
            }
            (_, Data::Image(image)) if image.shape().len() > 1 && !data.is_empty() => {
                let hole = hole.map_or(&[][..], |it| it.points());
                let mut sites = Sites::of_image(image, hole);
                let is_falling = reading.finding.diagram().axes()[0].is_descending();
                let shade = if is_falling { "Light" } else { "Dark" };
                let first = format!("Grey shows the first parameter. {shade} pixels enter first.");
                sites.notes.extend((!reading.is_levelled()).then_some(first));
                ("In the data", Some(sites))
            }
            _ => ("In the data", Sites::new(data, columns, sample)),
        };
        let mut all = Vec::new();
        if let Some(mut sites) = sites {
            sites.faithful &= seen.is_to_scale;
            sites.notes.extend(reading.is_sampled.then(|| "Only the sample is drawn.".into()));
            all.push(Self { caption, traces: Trace::all(&sites, &reading.marks)?, sites });
        }
        // The panels of the loops have the same times.
        let is_idle = reading.marks.is_empty()
            && reading
                .summary
                .findings()
                .iter()
                .any(|it| it.degree() == 1 && reading.finding.degree() != 1);
        if let (true, Data::Points(points)) = (seen.is_series && !is_idle, data) {
            let sites = Sites::of_series(points, columns);
            // The edges of a cycle join times that are far apart.
            let marks = if reading.finding.degree() == 0 { &reading.marks[..] } else { &[] };
            all.push(Self { caption: "Against time", traces: Trace::all(&sites, marks)?, sites });
        }
        Ok(all)
    }

    /// The data as it was given, if the view is too unlike it to tell where a feature is.
    pub fn as_given(reading: &Reading) -> Result<Option<Self>> {
        let input = reading.summary.input();
        let is_unlike =
            reading.finding.choices().iter().any(|it| it.setting() == Setting::Spectral);
        let data = input.data().filter(|_| is_unlike);
        let rows = Vec::from_iter(reading.seen.entries.iter().map(|it| it.0));
        let Some(mut sites) = data.and_then(|it| Sites::new(it, input.column_names(), Some(&rows)))
        else {
            return Ok(None);
        };
        sites.faithful = false;
        Ok(Some(Self {
            caption: "In the data",
            traces: Trace::all(&sites, &reading.marks)?,
            sites,
        }))
    }
}
