//! The samples of a picture, as stored, with no scaling or colour correction.

use crate::io::ReadOptions;
use crate::io::text::npy::Array;
use crate::{Context, Error, Message, Result, Setting};

/// An array, and which of its axes runs over channels if the file says.
pub(super) struct Picture {
    pub array: Array,
    pub channel_axis: Option<usize>,
    /// Whether the second of two channels is opacity.
    pub has_alpha: bool,
    /// What the channels are, if they are colours and do not add up to brightness.
    pub colours: Option<&'static str>,
    /// Whether the file marks some pixels as absent, which are then NaN.
    pub has_gaps: bool,
    pub notes: Vec<Message>,
}

/// A sample is held as a float twice over, beside its bytes.
pub(super) fn afford(samples: f64, context: &Context) -> Result<()> {
    context.afford(24.0 * samples, "the picture", "crop it or scale it down")?;
    context.poll()
}

impl Picture {
    pub fn new(shape: Vec<usize>, values: Vec<f64>, channel_axis: Option<usize>) -> Self {
        let (array, notes) = (Array { shape, values }, Vec::new());
        Self { array, channel_axis, has_alpha: false, colours: None, has_gaps: false, notes }
    }

    fn check_colours(&self) -> Result<()> {
        self.colours.map_or(Ok(()), |colours| {
            Err(Error::input(message!(
                "the picture is in {colours}, which gives no brightness: save it as grey or RGB, \
                 or take two of its channels as they are, as in {}",
                Setting::Channels.to("0,1")
            )))
        })
    }
}

/// The axis that runs over channels, and the two that are wanted.
pub(super) fn channels(picture: &Picture, options: &ReadOptions) -> Result<(usize, [usize; 2])> {
    let shape = &picture.array.shape;
    let is_declared = options.format.is_some() || options.channels.is_some();
    let axis = match (picture.channel_axis, &shape[..]) {
        (Some(axis), _) => axis,
        (None, [2..=4, _, .., 5..=usize::MAX]) if is_declared => 0,
        (None, [first @ 2..=4, _, .., 5..=usize::MAX]) => {
            return Err(Error::input(message!(
                "the shape is {shape:?}, and channels should come last; if there are {first} and \
                 they come first, choose two, as in {}",
                Setting::Channels.to("0,1")
            )));
        }
        (None, [_, 2] | [_, _, _, ..]) => shape.len() - 1,
        (None, _) => return Err(one_channel()),
    };
    let count = shape[axis];
    match options.channels {
        Some(channels) if channels.iter().all(|&channel| channel < count) => Ok((axis, channels)),
        None if count == 2 => Ok((axis, [0, 1])),
        _ if count < 2 => Err(one_channel()),
        Some(_) => Err(Error::argument(format!("the channels are numbered 0 to {}", count - 1))),
        None => Err(Error::input(message!(
            "the image has {count} channels: choose two, as in {}, or if it is grey, \
             give a second with {}; {} takes the mean of its colours",
            Setting::Channels.to("0,1"),
            Setting::YImage,
            Setting::Grey
        ))),
    }
}

fn one_channel() -> Error {
    Error::input(message!(
        "the image has one value a pixel, and needs two: give a second with {}, or let {} make one",
        Setting::YImage,
        Setting::Grey
    ))
}

/// The brightness of a picture that has not two values a pixel: its grey, or the mean of its red,
/// green and blue.
pub(super) fn brightness(picture: &Picture, notes: &mut Vec<Message>) -> Result<Option<Array>> {
    picture.check_colours()?;
    let (array, shape) = (&picture.array, &picture.array.shape[..]);
    let axis = match (picture.channel_axis, shape) {
        (Some(axis), _) => axis,
        (None, [_, 2] | [2..=4, _, .., 5..=usize::MAX]) => return Ok(None),
        (None, [_, _, .., 1..=4]) => shape.len() - 1,
        (None, _) => {
            return Ok(Some(Array { shape: shape.to_vec(), values: array.values.clone() }));
        }
    };
    let (count, grey) = (shape[axis], || channel(array, axis, 0));
    let colours = || {
        let [red, green, blue] = [0, 1, 2].map(|index| channel(array, axis, index));
        let mean = |at: usize| (red.values[at] + green.values[at] + blue.values[at]) / 3.0;
        Array { values: (0..red.values.len()).map(mean).collect(), shape: red.shape }
    };
    if count == 4 || (count == 2 && picture.has_alpha) {
        notes.push("its last channel is taken for opacity, and left out".into());
    }
    Ok(match count {
        1 => Some(grey()),
        2 => picture.has_alpha.then(grey),
        3 | 4 => Some(colours()),
        _ => None,
    })
}

/// The part of `array` that has `index` on `axis`.
pub(super) fn channel(array: &Array, axis: usize, index: usize) -> Array {
    let mut shape = array.shape.clone();
    let count = shape.remove(axis);
    if array.values.is_empty() {
        return Array { shape, values: Vec::new() };
    }
    let runs = array.values.chunks(shape[axis..].iter().product()).skip(index).step_by(count);
    Array { values: runs.flatten().copied().collect(), shape }
}

/// The one channel of a grey picture, which may have been saved with three and with an even alpha.
pub(super) fn grey(picture: Picture) -> Result<Array> {
    picture.check_colours()?;
    let Picture { array, channel_axis, .. } = picture;
    let is_single = array.shape.len() > 2 && array.shape.last() == Some(&1);
    let Some(axis) = channel_axis.or(is_single.then(|| array.shape.len() - 1)) else {
        return Ok(array);
    };
    let (first, count) = (channel(&array, axis, 0), array.shape[axis]);
    let adds_nothing = |index: usize| {
        let other = channel(&array, axis, index).values;
        let is_alpha = index + 1 == count && matches!(count, 2 | 4);
        other == first.values || (is_alpha && other.iter().all(|&value| value == other[0]))
    };
    if !(1..count).all(adds_nothing) {
        return Err(Error::input(message!(
            "{} pairs two grey images, and this has {count} channels that differ",
            Setting::YImage
        )));
    }
    Ok(first)
}
