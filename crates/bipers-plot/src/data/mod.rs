//! The data as it is drawn: a place for each row, and which rows there is room for.

mod pixels;
mod plate;
mod project;

use bipers::build::{Data, PointMetric, Points};
use bipers::{Error, ErrorKind, Result};
pub(crate) use pixels::Pixels;
pub(crate) use plate::{Plate, Trace};

use crate::text::{Scale, count, counted, percent};
use crate::window::Span;

/// A place in the data's own units. Only the page, where it can be turned, shows the third coordinate.
pub(crate) type Place = [f64; 3];

/// The most points that are drawn.
const MOST: usize = 10_000;

pub(crate) struct Sites {
    pub form: Form,
    /// The box that is in view. An axis whose values mean nothing has no label.
    pub axes: [Scale; 3],
    /// Whether the axes share a unit.
    pub even: bool,
    /// Whether distances in the picture are the data's own.
    pub faithful: bool,
    pub notes: Vec<String>,
    rows: usize,
}

pub(crate) enum Form {
    /// The place of every row, and the rows that are drawn, ascending.
    Points(Vec<Place>, Vec<usize>),
    Image(Pixels),
}

impl Sites {
    /// There are none for data that has no places, as a graph. Of a `sample`, only its rows are drawn.
    pub fn new(data: &Data, columns: &[String], sample: Option<&[u64]>) -> Option<Self> {
        let scatter =
            |places, labels, note: Option<String>| Self::scatter(places, labels, note, sample);
        Some(match data {
            _ if data.is_empty() => return None,
            Data::Points(points) => Self::of_points(points, columns, scatter),
            Data::Distances(distances) => {
                let note = "Placed by multidimensional scaling, so distances are approximate.";
                scatter(project::scaled(distances)?, Default::default(), Some(note.into()))
            }
            Data::Image(image) => match *image.shape() {
                [.., height, width] => {
                    Self::of_image(Pixels::new(image, [width, height]), data.len())
                }
                _ => {
                    let values = image.pixels().iter().enumerate();
                    let places = values.map(|(at, pixel)| [at as f64, pixel[0], 0.0]).collect();
                    let labels = ["position", "first value"].map(String::from);
                    Self { even: false, ..scatter(places, labels, None) }
                }
            },
            _ => return None,
        })
    }

    fn of_points(
        points: &Points,
        columns: &[String],
        scatter: impl Fn(Vec<Place>, [String; 2], Option<String>) -> Self,
    ) -> Self {
        let name = |axis: usize| match columns.get(axis).filter(|name| !name.is_empty()) {
            Some(name) if columns.len() == points.dimension() => name.clone(),
            _ => format!("coordinate {}", axis + 1),
        };
        let values = points.coordinates();
        match points.dimension() {
            1 => {
                let places = values.iter().enumerate().map(|(row, &x)| [x, row as f64, 0.0]);
                Self { even: false, ..scatter(places.collect(), [name(0), "row".into()], None) }
            }
            2 => {
                let places = values.chunks(2).map(|point| [point[0], point[1], 0.0]);
                let faithful = points.metric() == PointMetric::Euclidean;
                Self { faithful, ..scatter(places.collect(), [0, 1].map(name), None) }
            }
            dimension => {
                let (places, share) = project::principal(points);
                let note = format!(
                    "Projected from {dimension} dimensions on the principal plane, which holds {} of the variance.",
                    percent(share)
                );
                scatter(places, [1, 2].map(|axis| format!("principal axis {axis}")), Some(note))
            }
        }
    }

    fn scatter(
        places: Vec<Place>,
        labels: [String; 2],
        note: Option<String>,
        sample: Option<&[u64]>,
    ) -> Self {
        let (rows, mut notes) = (places.len(), Vec::from_iter(note));
        let mut drawn: Vec<usize> = match sample {
            Some(sample) => {
                sample.iter().map(|&row| row as usize).filter(|&row| row < rows).collect()
            }
            None => (0..rows).collect(),
        };
        drawn.sort_unstable();
        let used = drawn.len();
        if used < rows {
            notes.push(format!(
                "Computed on a sample of {} of {}.",
                count(used),
                counted(rows, "point")
            ));
        }
        drawn = thinned(&drawn, MOST);
        if drawn.len() < used {
            let (drawn, used) = (count(drawn.len()), counted(used, "point"));
            notes.push(format!("Thinned for drawing only, to {drawn} of {used}."));
        }
        let [x, y] = labels;
        let mut axis = 0;
        let axes = [x, y, String::new()].map(|label| {
            axis += 1;
            let span = span(drawn.iter().map(|&row| places[row][axis - 1]).collect());
            Scale { label, descending: false, span }
        });
        let outside = drawn.iter().filter(|&&row| !is_in(&axes, places[row])).count();
        if outside > 0 {
            notes.push(format!("Left out: {} far from the rest.", counted(outside, "point")));
        }
        Self { form: Form::Points(places, drawn), axes, even: true, faithful: false, notes, rows }
    }

    fn of_image(pixels: Pixels, rows: usize) -> Self {
        let [width, height] = pixels.whole.map(|side| side as f64);
        let scale = |label: &str, descending, low, high| Scale {
            label: label.into(),
            descending,
            span: Span { whole: true, ..Span::new(low, high) },
        };
        let axes = [
            scale("column", false, -0.5, width - 0.5),
            scale("row", true, 0.5 - height, 0.5),
            scale("", false, 0.0, 0.0),
        ];
        let mut notes = vec![match rows / (pixels.whole[0] * pixels.whole[1]) {
            1 => "Grey shows the first parameter's values, from dark to light.".into(),
            slices => format!(
                "Grey shows the first parameter's mean through {slices} slices, from dark to light."
            ),
        }];
        if pixels.stride > 1 {
            notes.push(format!(
                "Thinned for drawing only, to one row and column in {}.",
                pixels.stride
            ));
        }
        Self { form: Form::Image(pixels), axes, even: true, faithful: false, notes, rows }
    }

    /// Fails unless these are rows of the data.
    pub fn check(&self, mut rows: impl Iterator<Item = u64>) -> Result<()> {
        let Some(row) = rows.find(|&row| row >= self.rows as u64) else { return Ok(()) };
        let message =
            format!("a feature lies on row {row}, but the data has {}", counted(self.rows, "row"));
        Err(Error::new(ErrorKind::Argument, message))
    }

    pub fn place(&self, row: usize) -> Place {
        match &self.form {
            Form::Points(places, _) => places[row],
            Form::Image(pixels) => pixels.place(row),
        }
    }

    /// The position of a row among those that are drawn.
    pub fn site(&self, row: usize) -> Option<usize> {
        match &self.form {
            Form::Points(_, drawn) => drawn.binary_search(&row).ok(),
            Form::Image(pixels) => pixels.site(row),
        }
    }

    /// How many points or pixels are drawn.
    pub fn count(&self) -> usize {
        match &self.form {
            Form::Points(_, drawn) => drawn.len(),
            Form::Image(pixels) => pixels.greys.len(),
        }
    }

    /// The places of the points that are drawn; an image has none.
    pub fn dots(&self) -> Vec<Place> {
        match &self.form {
            Form::Points(places, drawn) => drawn.iter().map(|&row| places[row]).collect(),
            Form::Image(_) => Vec::new(),
        }
    }
}

fn is_in(axes: &[Scale], place: Place) -> bool {
    (0..2).all(|axis| (axes[axis].span.low..=axes[axis].span.high).contains(&place[axis]))
}

/// The range of some values with a margin, without any few that would squash the rest out of sight.
fn span(mut values: Vec<f64>) -> Span {
    // No span reaches further.
    values.retain(|value| value.abs() < 1e299);
    values.sort_unstable_by(f64::total_cmp);
    let Some(last) = values.len().checked_sub(1) else { return Span::new(0.0, 1.0) };
    let bulk = Span::new(values[last / 100], values[last - last / 100]);
    if values[last / 100] < values[last - last / 100] {
        values.retain(|&value| (-3.0..=4.0).contains(&bulk.share(value)));
    }
    let all = Span::new(values[0], values[values.len() - 1]);
    Span::new(all.at(-0.04), all.at(1.04))
}

/// About `most` of some items, spread evenly and with no period that their order could share.
fn thinned<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    let share = most as f64 / items.len() as f64;
    items.iter().enumerate().filter(|item| is_kept(item.0, share)).map(|item| *item.1).collect()
}

fn is_kept(index: usize, share: f64) -> bool {
    scatter(index) < share
}

/// A number from 0 to 1 that looks random, and is the same on every run.
fn scatter(index: usize) -> f64 {
    let mix = |bits: u64| (bits ^ (bits >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mix(mix(mix(index as u64))) >> 11) as f64 / (1u64 << 53) as f64
}
