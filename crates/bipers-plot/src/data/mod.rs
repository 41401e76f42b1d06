//! The data as it is drawn: a place for each row, and which rows there is room for.

mod pixels;
mod plate;
mod project;
mod sight;

use bipers::build::{Data, Image, PointMetric, Points};
use bipers::{Error, ErrorKind, Result};
pub(crate) use pixels::Pixels;
pub(crate) use plate::{Plate, Trace};
pub(crate) use sight::Sight;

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
    /// Whether the rows are successive times, which a line joins.
    pub joined: bool,
    /// The period of each axis, or 0 if it does not wrap round.
    wrap: [f64; 2],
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
                [.., _, _] => Self::of_image(image, &[]),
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

    /// Points as they lie in a view, each of whose coordinates is an `axis`.
    pub fn of_view(points: &Points, axis: &str, sample: Option<&[u64]>) -> Self {
        let dimension = points.dimension();
        let names = [1, 2].map(|it| format!("{axis} {it}"));
        let scatter = |places, labels, note| Self::scatter(places, labels, note, sample);
        if dimension <= 2 {
            return Self::of_points(points, &names[..dimension], scatter);
        }
        // The first coordinates of a view are those that show most.
        let places = points.coordinates().chunks(dimension).map(|it| [it[0], it[1], it[2]]);
        let note = format!("Shows the first 2 of the view's {dimension} coordinates.");
        scatter(places.collect(), names, Some(note))
    }

    /// The first column of a series against its rows.
    pub fn of_series(points: &Points, columns: &[String]) -> Self {
        let values = points.coordinates().iter().step_by(points.dimension()).enumerate();
        let name = columns.first().filter(|it| !it.is_empty()).map_or("value", |it| it);
        let note = (points.dimension() > 1).then(|| "Only the first column is drawn.".into());
        let places = values.map(|(row, &value)| [row as f64, value, 0.0]).collect();
        let sites = Self::scatter(places, ["row".into(), name.into()], note, None);
        Self { even: false, joined: true, ..sites }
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
                let wrap = points.wrap().try_into().unwrap_or_default();
                let wraps = wrap != [0.0; 2];
                let note = "What leaves by one side comes back by the other.";
                let sites = scatter(places.collect(), [0, 1].map(name), wraps.then(|| note.into()));
                Self { faithful: faithful && !wraps, wrap, ..sites }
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
        Self::plain(Form::Points(places, drawn), axes, notes, rows)
    }

    /// An image. A volume is seen along the axis on which the pixels of a `hole` are flattest.
    pub fn of_image(image: &Image, hole: &[u64]) -> Self {
        let (shape, rows) = (image.shape(), image.pixels().len());
        let extent = |&axis: &usize| {
            let step: usize = shape[axis + 1..].iter().product();
            let all = || hole.iter().map(|&pixel| pixel as usize / step % shape[axis]);
            all().max().unwrap_or(0) - all().min().unwrap_or(0)
        };
        let last = shape.len() - 1;
        let (across, names) = match (0..3).filter(|_| last == 2).min_by_key(extent) {
            Some(1) => ([2, 0], ["column", "slice", "row"]),
            Some(2) => ([1, 0], ["row", "slice", "column"]),
            _ => ([last, last - 1], ["column", "row", "slice"]),
        };
        let pixels = Pixels::new(image, across);
        let [width, height] = pixels.whole.map(|side| side as f64);
        let scale = |label: &str, descending, low, high| Scale {
            label: label.into(),
            descending,
            span: Span { whole: true, ..Span::new(low, high) },
        };
        let axes = [
            scale(names[0], false, -0.5, width - 0.5),
            scale(names[1], true, 0.5 - height, 0.5),
            scale("", false, 0.0, 0.0),
        ];
        let depth = rows / (pixels.whole[0] * pixels.whole[1]);
        let mean = format!("Grey shows the mean through {depth} {}s.", names[2]);
        let mut notes = Vec::from_iter((depth > 1).then_some(mean));
        if pixels.stride > 1 {
            notes.push(format!(
                "Thinned for drawing only, to one row and column in {}.",
                pixels.stride
            ));
        }
        Self::plain(Form::Image(pixels), axes, notes, rows)
    }

    fn plain(form: Form, axes: [Scale; 3], notes: Vec<String>, rows: usize) -> Self {
        Self { form, axes, even: true, faithful: false, joined: false, wrap: [0.0; 2], notes, rows }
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

    /// The segments that draw an edge. One that wraps round leaves by a side, and enters by the other.
    pub fn edge(&self, rows: [usize; 2]) -> Vec<[Place; 2]> {
        let [a, b] = rows.map(|row| self.place(row));
        let turns = [0, 1, 2].map(|axis| match self.wrap.get(axis) {
            Some(&period) if period > 0.0 => period * ((b[axis] - a[axis]) / period).round(),
            _ => 0.0,
        });
        if turns == [0.0; 3] {
            return vec![[a, b]];
        }
        let half = |from: Place, sign: f64| {
            [from, [0, 1, 2].map(|at| from[at] + sign * (b[at] - a[at] - turns[at]) / 2.0)]
        };
        vec![half(a, 1.0), half(b, -1.0)]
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

    /// The rows of the points that are drawn; an image has none.
    pub fn drawn(&self) -> &[usize] {
        match &self.form {
            Form::Points(_, drawn) => drawn,
            Form::Image(_) => &[],
        }
    }

    /// Their places.
    pub fn dots(&self) -> Vec<Place> {
        self.drawn().iter().map(|&row| self.place(row)).collect()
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
