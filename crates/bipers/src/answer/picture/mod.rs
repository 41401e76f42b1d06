//! The objects in a picture, and their holes. `docs/images.md` says how, for users.
//!
//! A channel is taken at several [`scale`]s, and with its objects bright or dark each is a [`relief`]
//! above a [`ground`]. Chance is the noise of that ground. The relief that shows most in a degree
//! becomes its [`view`].

mod ground;
mod raster;
mod relief;
mod scale;
mod view;

use std::sync::Arc;

use self::raster::Raster;
use self::relief::{Bar, Relief, Test};
use self::view::Views;
use super::CONTRAST;
use super::judge::{Built, Judged};
use crate::algebra::{quantile, sort_by, tasks};
use crate::build::{Data, Image, Recipe};
use crate::data::grey;
use crate::{Context, Error, Loaded, Result, Setting};

/// An input that is a picture, and the ways in which it may be read.
pub(super) struct Picture<'a> {
    input: &'a Loaded,
    image: &'a Image,
    /// Whether its first channel is only the local mean of its second.
    is_grey: bool,
    /// Whether the objects are bright in each channel, if that is given.
    bright: [Option<bool>; 2],
}

/// A relief of one channel, and its objects.
struct Look<'a> {
    channel: usize,
    relief: Relief<'a>,
    objects: Vec<Bar>,
}

impl<'a> Picture<'a> {
    /// The picture that an input is, unless it is none, or its grades are binned, or it has two channels
    /// of exact values.
    pub fn of(input: &'a Loaded, bright: Option<bool>) -> Result<Option<Self>> {
        let picture = match input.data() {
            Some(Data::Image(image)) if !input.is_coarsened() => {
                let (is_grey, [x, y]) = (grey::is_grey(image), input.recipe().descending);
                let given = [x, y].map(|it| Some(it == Some(true)));
                let bright = if is_grey { [bright.or(y).or(x); 2] } else { given };
                (is_grey || !(is_formula(image, 0) && is_formula(image, 1))).then_some(Self {
                    input,
                    image,
                    is_grey,
                    bright,
                })
            }
            _ => None,
        };
        if bright.is_some() && !picture.as_ref().is_some_and(|it| it.is_grey) {
            return Err(Error::argument(message!(
                "{} applies to a grey or colour picture, with no {}",
                Setting::Objects,
                Setting::Bins
            )));
        }
        Ok(picture)
    }

    /// What is claimed in each degree, and the view of the highest features.
    pub fn judge(&self, significance: f64, context: &Context) -> Result<(Vec<Judged>, Arc<Built>)> {
        let (raster, pixels) = (Raster::new(self.image.shape()), self.image.pixels());
        let is_open = |pixel: &[f64; 2]| pixel.iter().all(|value| value.is_finite());
        if !pixels.iter().any(is_open) {
            return Err(Error::input("the picture has no pixel that is not masked"));
        }
        context.afford(64.0 * pixels.len() as f64, "the picture", "crop it or scale it down")?;
        let phase = context.phase("finding the objects");
        let channels = Vec::from_iter((usize::from(self.is_grey)..2).map(|channel| {
            let values = pixels.iter().map(|it| if is_open(it) { it[channel] } else { f64::NAN });
            (channel, scale::scales(raster, values.collect()))
        }));
        let scales = channels.iter().flat_map(|(channel, all)| all.iter().map(|it| (*channel, it)));
        // Both kinds of object are paid for even if one is given, so that p-values stay the same.
        let test = Test { significance, looks: scales.clone().count() << u8::from(self.is_grey) };
        let ways = scales.flat_map(|(channel, scale)| [true, false].map(|it| (channel, scale, it)));
        let ways =
            Vec::from_iter(ways.filter(|it| self.bright[it.0].is_none_or(|own| own == it.2)));
        let look = |at: usize| {
            let (channel, scale, is_bright) = ways[at];
            context.poll()?;
            let relief = Relief::new(scale, is_bright, test);
            Ok(Look { channel, objects: relief.objects(), relief })
        };
        let mut looks: Vec<Look> = tasks(ways.len(), &look).into_iter().collect::<Result<_>>()?;
        drop(phase);
        if self.is_grey {
            // The right way to read it finds objects, and leaves least of the picture to the ground.
            let merit = |is_bright: bool| {
                let own = looks.iter().filter(|it| it.relief.is_bright == is_bright);
                let inks = own.clone().flat_map(|it| it.sure().map(|bar| it.relief.ink(bar)));
                let burden: f64 = own.map(|it| it.relief.ground.burden()).sum();
                inks.reduce(|a, b| a + b).map(|ink| ink - burden)
            };
            let is_bright = self.bright[1].unwrap_or(merit(true) >= merit(false));
            looks.retain(|it| it.relief.is_bright == is_bright);
        }

        let mut degrees = self.input.degrees().to_vec();
        degrees.extend(
            (0..self.image.shape().len() as u32).filter(|_| self.input.degrees().is_empty()),
        );
        degrees.sort_unstable();
        degrees.dedup();
        let plainest = best(&Vec::from_iter(looks.iter().map(|it| it.objects.clone())), test);
        let holes = |at: usize| looks[at].holes(&degrees, self.input, context);
        let mut holes: Vec<_> = tasks(looks.len(), &holes).into_iter().collect::<Result<_>>()?;
        let (mut views, mut all) = (Views::new(self, &degrees, test, context), Vec::new());
        for (place, &degree) in degrees.iter().enumerate() {
            let bars = looks.iter().zip(&mut holes).map(|(look, holes)| match degree {
                0 => look.objects.clone(),
                _ => std::mem::take(&mut holes[place]),
            });
            let bars = Vec::from_iter(bars);
            let at = if bars.iter().all(Vec::is_empty) { plainest } else { best(&bars, test) };
            all.push(views.judged(degree, &looks[at], &bars[at])?);
        }
        let lead = all.iter().rfind(|it| it.sure > 0).unwrap_or(&all[0]).built.clone();
        Ok((all, lead))
    }
}

/// Whether a channel was computed from a symmetric formula, and so has neither noise nor need of a
/// ground. Its values are then many and not rounded, and yet most recur exactly.
fn is_formula(image: &Image, channel: usize) -> bool {
    let mut values = Vec::from_iter(image.pixels().iter().map(|pixel| pixel[channel]));
    sort_by(&mut values, f64::total_cmp);
    let runs = Vec::from_iter(values.chunk_by(|a, b| a == b));
    let gaps = |share| quantile(runs.windows(2).map(|it| it[1][0] - it[0][0]), share);
    // A square has 8 symmetries, and a few more values agree by coincidence.
    16 * runs.len() >= values.len()
        && 2 * runs.iter().filter(|run| run.len() > 1).count() > runs.len()
        && gaps(0.5) > gaps(0.0).map(|least| 2.0 * least)
}

/// Which of some lists of bars has most that are sure by the strict test, and then by the usual one.
/// Noise may cut a faint line in pieces that pass the usual test alone. The finest wins a tie.
fn best(lists: &[Vec<Bar>], test: Test) -> usize {
    let worth = |&at: &usize| {
        let count = |p: fn(&Bar) -> f64| lists[at].iter().filter(|it| test.passes(p(it))).count();
        let sure = count(|it| it.p_value);
        (count(|it| it.strict_p_value), sure, sure == 0 && !lists[at].is_empty())
    };
    (0..lists.len()).rev().max_by_key(worth).unwrap_or(0)
}

impl Look<'_> {
    fn sure(&self) -> impl Iterator<Item = &Bar> {
        self.objects.iter().filter(|it| self.relief.test.passes(it.p_value))
    }

    /// The holes in its objects, in each of the `degrees`.
    fn holes(&self, degrees: &[u32], input: &Loaded, context: &Context) -> Result<Vec<Vec<Bar>>> {
        let (relief, objects) = (&self.relief, Vec::from_iter(self.sure()));
        let raster = relief.scale.raster;
        let wanted =
            degrees.iter().copied().filter(|&it| (1..raster.axes().count() as u32).contains(&it));
        if objects.is_empty() || wanted.clone().count() == 0 {
            return Ok(vec![Vec::new(); degrees.len()]);
        }
        // With its turn as the grade of each pixel, the ends of a bar name pixels.
        let (order, mut turns) =
            (relief.descent(|it| relief.height(it)), vec![[f64::INFINITY; 2]; raster.len()]);
        order
            .iter()
            .zip(0..)
            .for_each(|(&pixel, turn)| turns[pixel as usize] = [0.0, f64::from(turn)]);
        let image = Image::new(
            &Vec::from_iter(raster.axes().map(|it| raster.0[it])),
            turns.as_flattened(),
        )?;
        let diagram = input
            .showing(Arc::new(image.into()), Recipe::new(), wanted.collect())
            .diagram(context)?;
        let holes = |&degree: &u32| {
            let finite = diagram.intervals_in(degree).iter().filter(|it| !it.is_infinite());
            let ends =
                finite.map(|it| [it.birth.y, it.death.y].map(|turn| order[turn as usize] as usize));
            relief.holes(ends, &objects)
        };
        Ok(degrees.iter().map(holes).collect())
    }
}
