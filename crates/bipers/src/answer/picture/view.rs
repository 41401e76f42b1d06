//! A relief as a view with a diagram, and its bars as claims.
//!
//! The view is the cubical complex of the relief. `x` is the smoothed value, and `y` is what that would
//! be on an even ground. Objects are bars of `x` alone, and holes are bars of `y` alone.

use std::sync::Arc;

use super::raster::Raster;
use super::relief::{Bar, Relief, Test};
use super::{Look, Picture};
use crate::answer::classes::Class;
use crate::answer::judge::{Built, Claim, Judged, NAMED};
use crate::answer::line::{Place, Sighting, Track};
use crate::answer::plan::{Null, View};
use crate::build::{self, Image, Recipe};
use crate::{Context, Grade, Result};

/// The views of a picture that have been built so far.
pub(super) struct Views<'a> {
    picture: &'a Picture<'a>,
    degrees: &'a [u32],
    test: Test,
    context: &'a Context,
    /// By channel and bin.
    built: Vec<([usize; 2], Arc<Built>)>,
}

impl Relief<'_> {
    fn grade(&self, pixel: usize) -> Grade {
        let [low, high] = self.ground.range;
        let levelled = self.values[pixel] + (low.midpoint(high) - self.ground.levels[pixel]);
        let [x, y] = [self.values[pixel], levelled].map(|it| 0.0 - it * self.scale.unit);
        if x.is_nan() { Grade::TOP } else { Grade::new(x, y) }
    }
}

impl<'a> Views<'a> {
    pub fn new(picture: &'a Picture, degrees: &'a [u32], test: Test, context: &'a Context) -> Self {
        Self { picture, degrees, test, context, built: Vec::new() }
    }

    fn of(&mut self, look: &Look) -> Result<Arc<Built>> {
        let (Look { channel, relief, .. }, Picture { input, image, is_grey, .. }) =
            (look, self.picture);
        let (raster, bin, is_bright) = (relief.scale.raster, relief.scale.bin, relief.is_bright);
        if let Some((_, built)) = self.built.iter().find(|it| it.0 == [*channel, bin]) {
            return Ok(built.clone());
        }
        let sign = if is_bright { -1.0 } else { 1.0 };
        let grades = (0..raster.len()).map(|pixel| relief.grade(pixel));
        let values = Vec::from_iter(grades.flat_map(|it| [sign * it.x, sign * it.y]));
        let own = Image::new(&raster.0[3 - image.shape().len()..], &values)?;
        let name = input.recipe().labels[*channel].as_deref();
        let name = name.unwrap_or(if *is_grey { "brightness" } else { "value" });
        let recipe = Recipe::new().x_label(name).y_label(format!("levelled {name}"));
        let recipe = recipe.x_descending(is_bright).y_descending(is_bright);
        let recipe = recipe.degrees(self.degrees.iter().copied()).over(input.recipe().clone());
        let mut complex = build::complex(&own.into(), &recipe, self.context)?;
        if bin > 1 {
            // A block goes by the name of the pixel in its middle.
            let whole = Raster::new(image.shape());
            complex.vertex_names =
                (0..raster.len()).map(|it| whole.middle(bin, it) as u64).collect();
        }
        let input = (*input)
            .clone()
            .with_degrees(self.degrees.iter().copied())
            .with_complex(complex.into());
        let objects = if is_bright { "bright" } else { "dark" };
        let (words, objects) = (Some(self.words(look, objects)), is_grey.then_some(objects));
        let view = View { words, objects, ..View::new(input, Null::Unknown) };
        let built = Arc::new(Built::new(view, None, self.context)?);
        self.built.push(([*channel, bin], built.clone()));
        Ok(built)
    }

    fn words(&self, look: &Look, objects: &str) -> String {
        let mut words = match look.sure().next() {
            Some(_) => format!("as {objects} objects"),
            None => "as a ground with no objects on it".into(),
        };
        if !self.picture.is_grey {
            words += [" in the channel of x", " in the channel of y"][look.channel];
        }
        match (look.relief.scale.bin, &look.relief.scale.grain) {
            (1, Some(_)) => words,
            (1, None) => words + ", in a drawing with no noise",
            (bin, _) => format!("{words}, in blocks of {bin} pixels a side"),
        }
    }

    /// The claims for some bars of a look. A picture with no object is one component.
    pub fn judged(&mut self, degree: u32, look: &Look, bars: &[Bar]) -> Result<Judged> {
        let (built, relief, test) = (self.of(look)?, &look.relief, self.test);
        let mut bars = Vec::from_iter(bars);
        bars.sort_by(|a, b| a.p_value.total_cmp(&b.p_value).then(b.score.total_cmp(&a.score)));
        let mut sure = bars.partition_point(|it| test.passes(it.p_value));
        if sure == 0 {
            bars.retain(|it| it.death.is_some());
        }
        bars.truncate(sure + NAMED);
        let grades = || relief.pixels.iter().map(|&it| relief.grade(it as usize));
        // The line on which all pixels are in as far as `x` goes, and the time is `y`. As it exits
        // at once, cycles are taken at their births, when they keep to the crest.
        let first = grades().min_by(|a, b| a.y.total_cmp(&b.y)).expect("some pixel is not masked");
        let last = grades().fold(first, Grade::join);
        let sides = [1.0, (last.y - first.y).max(f64::MIN_POSITIVE)];
        let track = Track::Slant { origin: Grade::new(last.x, first.y), sides, exit: 0.0 };
        let claim = |bar: &&Bar| {
            let mut low = relief.grade(bar.birth);
            let mut high = bar.death.map_or(Grade::TOP, |it| relief.grade(it));
            let [birth, death] = [low, high].map(|it| track.entry(it));
            if degree > 0 {
                (low, high.x) =
                    (grades().filter(|it| it.y <= low.y).fold(low, Grade::join), f64::INFINITY);
            }
            // An object's highest pixel is a corner of its own region, as its peak need not be.
            let top = bar.pixels.iter().map(|&it| relief.grade(it).y).reduce(f64::min);
            let marks = top.map_or(vec![low.y, high.y], |top| vec![top]);
            let sightings = vec![Sighting { track: 0, birth, death, merit: death - birth }];
            let p_value = bar.p_value.max(f64::MIN_POSITIVE);
            Claim {
                class: Class { corners: [low, high], evidence: None, sightings, marks },
                p_value: Some(p_value),
                margin: Some(p_value.ln() / test.significance.ln()),
                place: self.place(relief, bar.pixels.iter().copied()),
            }
        };
        let (mut claims, tracks) = (Vec::from_iter(bars.iter().map(claim)), vec![track]);
        if degree > 0 && relief.scale.raster.axes().count() == 2 {
            let (whole, bin) = (Raster::new(self.picture.image.shape()), relief.scale.bin);
            for (claim, bar) in claims.iter_mut().zip(&bars) {
                let is_in = |pixel| relief.grade(pixel).y <= claim.class.corners[0].y;
                let rim =
                    bar.death.into_iter().flat_map(|floor| relief.scale.raster.rim(floor, is_in));
                let points = rim.map(|it| whole.middle(bin, it) as u64).collect();
                claim.place = Place { points, is_walk: true, ..Place::default() };
            }
        } else if degree > 0 && !claims.is_empty() {
            let classes = Vec::from_iter(claims.iter().map(|it| &it.class));
            let places = built.places(degree, &tracks, &classes, self.context)?;
            claims.iter_mut().zip(places).for_each(|(claim, place)| claim.place = place);
        } else if degree == 0 && sure == 0 {
            let (corners, marks) = ([first, Grade::TOP], vec![first.y]);
            let class = Class { corners, evidence: None, sightings: Vec::new(), marks };
            let place = self.place(relief, relief.pixels.iter().map(|&it| it as usize));
            claims.insert(0, Claim { class, p_value: None, margin: None, place });
            sure = 1;
        } else if let Some(eldest) = bars[..sure].iter().position(|it| it.death.is_none()) {
            claims[..=eldest].rotate_right(1);
            (claims[0].p_value, claims[0].margin) = (None, None);
        }
        let null = Some("a ground with the same noise and no objects");
        Ok(Judged { degree, built, tracks, claims, sure, null })
    }

    /// The unmasked pixels of the picture in some blocks.
    fn place(&self, relief: &Relief, blocks: impl Iterator<Item = usize>) -> Place {
        let (image, bin) = (self.picture.image, relief.scale.bin);
        let pixels = blocks.flat_map(|block| Raster::new(image.shape()).block(bin, block));
        let open = pixels.filter(|&it| image.pixels()[it].iter().all(|value| value.is_finite()));
        Place { points: open.map(|it| it as u64).collect(), ..Place::default() }
    }
}
