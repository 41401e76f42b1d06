//! `bipers slice`.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use bipers::io::{self, Shortest};
use bipers::{Barcode, Error, Grade, Line, MonotonePath, Result};

use crate::batch::Batch;
use crate::input::{self, DiagramFlags};
use crate::output::Reads;
use crate::session::Session;
use crate::{grades, usage};

/// Print the barcode along lines or a monotone path
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("along").required(true).args(["line", "lines", "path"]))]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// RIVET's line: degrees from the x axis, and the distance to the origin, positive if the line
    /// passes above or left of it. Repeat it for more lines
    #[arg(long, num_args = 2, value_names = ["ANGLE", "OFFSET"], allow_hyphen_values = true)]
    line: Vec<f64>,
    /// A file with an angle and an offset on each line, or - for standard input
    #[arg(long, value_name = "FILE")]
    lines: Option<PathBuf>,
    /// The path through these points, on which neither coordinate may fall
    #[arg(long, num_args = 1.., value_name = "X,Y", value_parser = grades::grade)]
    path: Vec<Grade>,
    /// Print the text of RIVET's --barcodes in place of CSV
    #[arg(long, conflicts_with = "path")]
    rivet: bool,
    #[command(flatten)]
    flags: DiagramFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    if args.path.is_empty() { along_lines(args, session) } else { along_path(args, session) }
}

fn along_lines(args: &Args, session: &Session) -> Result<()> {
    let lines = match &args.lines {
        Some(file) => read_lines(file, session)?,
        None => {
            args.line.chunks(2).map(|line| Line::new(line[0], line[1])).collect::<Result<_>>()?
        }
    };
    args.batch.run(
        if args.rivet { "barcodes" } else { "csv" },
        &args.flags.complex,
        session,
        |input, output| {
            output.check_text(false)?;
            if let Some(file) = &args.lines {
                if file == input && input == Path::new("-") {
                    return Err(usage("the input and `--lines` cannot both be standard input"));
                }
                Reads::default().and([file]).spare(output.path())?;
            }
            let (diagram, degree) = args.flags.queried(input, session)?;
            let barcodes = diagram.slices(degree, &lines, session.context());
            let barcodes = barcodes.map_err(|error| error.in_file(input::name(input)))?;
            output.write(session, |writer| {
                if !args.rivet {
                    writeln!(writer, "degree,angle,offset,birth,death,multiplicity")?;
                }
                lines.iter().zip(&barcodes).try_for_each(|(line, barcode)| {
                    let (angle, offset) = (Shortest(line.angle()), Shortest(line.offset()));
                    match args.rivet {
                        true => io::write_rivet_barcode(line, barcode, &mut *writer),
                        false => write_bars(&format!("{degree},{angle},{offset}"), barcode, writer),
                    }
                })
            })
        },
    )
}

fn along_path(args: &Args, session: &Session) -> Result<()> {
    let path = MonotonePath::new(args.path.iter().copied())?;
    args.batch.run("csv", &args.flags.complex, session, |input, output| {
        output.check_text(false)?;
        let (diagram, degree) = args.flags.queried(input, session)?;
        let barcode = diagram.slice_path(degree, &path);
        let barcode = barcode.map_err(|error| error.in_file(input::name(input)))?;
        output.write(session, |writer| {
            writeln!(writer, "degree,birth,death,multiplicity")?;
            write_bars(&degree.to_string(), &barcode, writer)
        })
    })
}

pub fn read_lines(file: &Path, session: &Session) -> Result<Vec<Line>> {
    let name = input::name(file);
    if file == Path::new("-") {
        return io::read_lines(std::io::stdin(), &name, session.context());
    }
    let file = File::open(file).map_err(|error| Error::from(error).in_file(&name))?;
    io::read_lines(file, &name, session.context())
}

fn write_bars(prefix: &str, barcode: &Barcode, writer: &mut dyn Write) -> std::io::Result<()> {
    barcode.bars().iter().try_for_each(|bar| {
        let (birth, death) = (Shortest(bar.birth()), Shortest(bar.death()));
        writeln!(writer, "{prefix},{birth},{death},{}", bar.multiplicity())
    })
}
