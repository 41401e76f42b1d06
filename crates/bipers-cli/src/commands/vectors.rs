//! `bipers vectors`.

use std::io::{self, Write};
use std::path::PathBuf;

use bipers::io::Shortest;
use bipers::vector::{Measure, Slices, Vectorizer, Window};
use bipers::{Context, Diagram, Error, ErrorKind, Grade, Result};

use crate::collection::{Collection, WindowFlags, refuse};
use crate::input::DiagramFlags;
use crate::output::Output;
use crate::session::Session;
use crate::{batch, usage};

/// Write a vector of each input, as the rows of one CSV table
#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders of them
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Which vector
    #[arg(long, value_enum, default_value = "landscape")]
    kind: Kind,
    /// Learn the window or the slices from this file or folder, and not from the inputs; repeat it
    /// for more
    #[arg(long, value_name = "INPUT", conflicts_with = "window")]
    fit: Vec<PathBuf>,
    /// How many slices, or regions [default: 8]
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// For slices, write instead where each column lies: the birth and the death of its typical bar
    #[arg(long)]
    places: bool,
    /// The number of pixels on both axes, or on each [default: 32; 8 for hooks; 12 for slices]
    #[arg(long, value_name = "N|NX,NY", value_parser = resolution)]
    resolution: Option<[usize; 2]>,
    /// How many landscapes [default: 5]
    #[arg(long, value_name = "K")]
    levels: Option<usize>,
    /// The measure of an image: hilbert or hooks [default: hilbert]
    #[arg(long)]
    measure: Option<Measure>,
    /// The deviation of an image's Gaussian [default: a twentieth of the window's longer side]
    #[arg(long, value_name = "S")]
    bandwidth: Option<f64>,
    /// In an image, weight each interval by its length to this power [default: 0]
    #[arg(long, value_name = "P")]
    power: Option<f64>,
    #[command(flatten)]
    window: WindowFlags,
    #[command(flatten)]
    flags: DiagramFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    Landscape,
    Image,
    Slices,
    Regions,
}

fn resolution(text: &str) -> std::result::Result<[usize; 2], std::num::ParseIntError> {
    let (x, y) = text.split_once(',').unwrap_or((text, text));
    Ok([x.parse()?, y.parse()?])
}

impl Args {
    /// Refuses what does not suit the kind, before the long work.
    fn check(&self, context: &Context) -> Result<()> {
        use Kind::{Image, Landscape, Regions, Slices};
        let unused = |given: bool, takers: &[Kind]| given && !takers.contains(&self.kind);
        let for_images = [
            ("--measure", unused(self.measure.is_some(), &[Image])),
            ("--bandwidth", unused(self.bandwidth.is_some(), &[Image])),
            ("--power", unused(self.power.is_some(), &[Image])),
        ];
        let for_slices = [
            ("--count", unused(self.count.is_some(), &[Slices, Regions])),
            ("--places", unused(self.places, &[Slices])),
        ];
        let others = [
            ("--levels", unused(self.levels.is_some(), &[Landscape])),
            ("--resolution", unused(self.resolution.is_some(), &[Landscape, Image, Slices])),
        ];
        let what = ["a landscape", "an image", "slices", "regions"][self.kind as usize];
        refuse(&format!("{what}; use `--kind image`"), &for_images)?;
        refuse(&format!("{what}; use `--kind slices`"), &for_slices)?;
        refuse(what, &others)?;
        if self.kind == Slices {
            refuse("slices, which learn their own ranges; use `--fit`", &self.window.given())?;
            return self.slices(&[], 0, context).map(drop);
        }
        self.vectorizer(&Window::new(Grade::new(0.0, 0.0), Grade::new(1.0, 1.0))?).map(drop)
    }

    fn slices(&self, diagrams: &[&Diagram], degree: u32, context: &Context) -> Result<Slices> {
        let [resolution, other] = self.resolution.unwrap_or([Slices::RESOLUTION; 2]);
        if resolution != other {
            return Err(usage("the images of slices are square: give `--resolution` one number"));
        }
        Slices::fit(diagrams, degree, self.count.unwrap_or(Slices::COUNT), resolution, context)
    }

    /// For the kinds that take a window.
    fn vectorizer(&self, window: &Window) -> Result<Vectorizer> {
        let measure = self.measure.unwrap_or_default();
        let resolution = self.resolution.unwrap_or(measure.resolution());
        match self.kind {
            Kind::Landscape => Vectorizer::landscape(self.levels.unwrap_or(5), resolution),
            Kind::Image => {
                let bandwidth = self.bandwidth.unwrap_or(window.bandwidth());
                Vectorizer::image(measure, bandwidth, self.power.unwrap_or(0.0), resolution)
            }
            _ => Vectorizer::regions(self.count.unwrap_or(8)),
        }
    }

    fn columns(&self, shape: &[usize]) -> Vec<String> {
        if self.kind == Kind::Regions {
            let names = |at| ["prominence", "birth_x", "birth_y"].map(|it| format!("{it}_{at}"));
            return (0..shape[0]).flat_map(names).collect();
        }
        shape.iter().fold(vec!["v".to_owned()], |names, &side| {
            names.iter().flat_map(|name| (0..side).map(move |at| format!("{name}_{at}"))).collect()
        })
    }
}

fn write_places(columns: &[String], slices: &Slices, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "column,birth_x,birth_y,death_x,death_y")?;
    columns.iter().zip(slices.places()).try_for_each(|(column, [birth, death])| {
        let [a, b, c, d] = [birth.x, birth.y, death.x, death.y].map(Shortest);
        writeln!(out, "{column},{a},{b},{c},{d}")
    })
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    let context = session.context();
    args.check(context)?;
    let (files, others) = (batch::files(&args.inputs)?, batch::files(&args.fit)?);
    let reads = args.flags.complex.reads(&files)?.and(&others);
    let output = Output::new(args.output.as_deref(), &reads)?;
    output.check_text(false)?;
    let rows = Collection::load(&files, &args.flags, session)?;
    let fit = Collection::load_any(&others, &args.flags, session)?;
    let degree = rows.degree(fit.as_ref(), session)?;
    let (diagrams, training) = (rows.diagrams(), fit.as_ref().unwrap_or(&rows).diagrams());
    if args.kind == Kind::Slices {
        let slices = args.slices(&training, degree, context)?;
        let name = |[slice, birth, length]: [usize; 3]| format!("v_{slice}_{birth}_{length}");
        let columns: Vec<String> = slices.pixels().map(name).collect();
        if columns.is_empty() {
            let fault = format!("no input has a bar in degree {degree}, to learn slices from");
            return Err(Error::new(ErrorKind::Input, fault));
        }
        if args.places {
            output.write(session, |writer| write_places(&columns, &slices, writer))?;
        } else {
            let values = slices.matrix(&diagrams, context)?;
            output.write(session, |writer| rows.write(&columns, &values, writer))?;
        }
    } else {
        let window = args.window.window(&training, degree, session)?;
        let vectorizer = args.vectorizer(&window)?;
        let values = vectorizer.matrix(&diagrams, degree, &window, context)?;
        let columns = args.columns(&vectorizer.shape());
        output.write(session, |writer| rows.write(&columns, &values, writer))?;
    }
    fit.iter().chain([&rows]).try_for_each(Collection::finish)
}
