//! Many inputs that make one table, with a row for each: what `vectors` and `distances` share.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bipers::io::Shortest;
use bipers::vector::{Window, opposed_axes};
use bipers::{Diagram, Result};

use crate::input::DiagramFlags;
use crate::session::Session;
use crate::{batch, grades, usage};

/// The box in which diagrams are compared.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct WindowFlags {
    /// The box that is sampled, and that measures are clamped to [default: around all diagrams]
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = grades::window)]
    window: Option<Window>,
    /// Let the default window ignore this fraction of the coordinates at each end of each axis
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0, conflicts_with = "window")]
    trim: f64,
    /// Measure lengths as if the window were the unit square
    #[arg(long)]
    normalize: bool,
}

impl WindowFlags {
    /// Each flag, and whether it was given.
    pub fn given(&self) -> [(&'static str, bool); 3] {
        [
            ("--window", self.window.is_some()),
            ("--trim", self.trim != 0.0),
            ("--normalize", self.normalize),
        ]
    }

    /// The given window, or else one around `diagrams`, which the user is told so as to use it again.
    pub fn window(&self, diagrams: &[&Diagram], degree: u32, session: &Session) -> Result<Window> {
        let window = match self.window {
            Some(window) => window,
            None => {
                let intervals = diagrams.iter().flat_map(|diagram| diagram.intervals_in(degree));
                let window = Window::around(intervals, self.trim)?;
                let (low, high) = (window.low(), window.high());
                let [a, b, c, d] = [low.x, low.y, high.x, high.y].map(Shortest);
                session.note(format_args!("in degree {degree}, with --window {a},{b},{c},{d}"));
                window
            }
        };
        Ok(if self.normalize { window.normalized() } else { window })
    }
}

/// The diagrams of some files, in one degree. A file that failed has been reported, and has none.
pub struct Collection<'a> {
    files: &'a [PathBuf],
    outcomes: Vec<Option<(Arc<Diagram>, u32)>>,
}

impl<'a> Collection<'a> {
    /// Fails only if every file does.
    pub fn load(files: &'a [PathBuf], flags: &DiagramFlags, session: &Session) -> Result<Self> {
        flags.complex.check_one_degree()?;
        let load = |_, file: &Path| flags.diagram_in_one_degree(file, session);
        let outcomes = batch::map(files, session, load);
        if outcomes.iter().all(Option::is_none) {
            batch::failures(&outcomes)?;
        }
        Ok(Self { files, outcomes })
    }

    /// As [`load`](Self::load), or nothing if there are no files.
    pub fn load_any(
        files: &'a [PathBuf],
        flags: &DiagramFlags,
        session: &Session,
    ) -> Result<Option<Self>> {
        (!files.is_empty()).then(|| Self::load(files, flags, session)).transpose()
    }

    /// The one degree that these diagrams and any `others` are in. Warns if their axes disagree.
    pub fn degree(&self, others: Option<&Self>, session: &Session) -> Result<u32> {
        let outcomes =
            || [self].into_iter().chain(others).flat_map(|it| it.outcomes.iter().flatten());
        let diagrams: Vec<&Diagram> = outcomes().map(|(diagram, _)| &**diagram).collect();
        if let Some(warning) = opposed_axes(&diagrams) {
            session.note(format_args!("warning: {warning}"));
        }
        let mut degrees = outcomes().map(|&(_, degree)| degree);
        let first = degrees.next().unwrap_or(0);
        match degrees.find(|&degree| degree != first) {
            None => Ok(first),
            Some(other) => Err(usage(format!(
                "some inputs are of degree {first} and some of degree {other}: give `--degree`"
            ))),
        }
    }

    pub fn diagrams(&self) -> Vec<&Diagram> {
        self.outcomes.iter().flatten().map(|(diagram, _)| &**diagram).collect()
    }

    /// The file of each of the [`diagrams`](Self::diagrams), as a cell of a CSV file.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let read = self.files.iter().zip(&self.outcomes).filter(|(_, outcome)| outcome.is_some());
        read.map(|(file, _)| cell(file))
    }

    /// Writes a header of `columns`, then each diagram's name and its share of `values`.
    pub fn write(&self, columns: &[String], values: &[f64], out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "input,{}", columns.join(","))?;
        for (name, row) in self.names().zip(values.chunks(columns.len())) {
            out.write_all(name.as_bytes())?;
            row.iter().try_for_each(|&value| write!(out, ",{}", Shortest(value)))?;
            writeln!(out)?;
        }
        Ok(())
    }

    /// Fails if any file did.
    pub fn finish(&self) -> Result<()> {
        batch::failures(&self.outcomes)
    }
}

/// A path as a CSV cell. One that a spreadsheet would take for a formula begins with `./` instead.
fn cell(path: &Path) -> String {
    let name = path.display().to_string();
    let is_formula = name != "-" && name.starts_with(['=', '+', '-', '@', '\t', '\r']);
    quoted(if is_formula { format!("./{name}") } else { name })
}

/// Text as a CSV cell.
pub fn quoted(name: String) -> String {
    match name.contains([',', ';', '"', '\t', '\r', '\n']) {
        true => format!("\"{}\"", name.replace('"', "\"\"")),
        false => name,
    }
}

/// Refuses the first of `flags` that was given, as it has no effect on `what`.
pub fn refuse(what: &str, flags: &[(&str, bool)]) -> Result<()> {
    let given = flags.iter().find(|(_, given)| *given);
    given.map_or(Ok(()), |(flag, _)| Err(usage(format!("`{flag}` does not apply to {what}"))))
}

/// A table with a line for each point: its row, its name if there are names, and then its `cells`. Those
/// and the `header` begin with a comma.
pub fn write_rows(
    loaded: &bipers::Loaded,
    header: &str,
    cells: impl Iterator<Item = String>,
    writer: &mut dyn std::io::Write,
) -> std::io::Result<()> {
    let names = loaded.row_names();
    writeln!(writer, "row{}{header}", if names.is_some() { ",name" } else { "" })?;
    cells.enumerate().try_for_each(|(point, cells)| {
        let name = names.map_or(String::new(), |names| format!(",{}", text(&names[point])));
        writeln!(writer, "{}{name}{cells}", loaded.row(point))
    })
}

/// A name as a CSV cell. One that a spreadsheet would take for a formula begins with an apostrophe.
fn text(name: &str) -> String {
    let is_formula =
        name.starts_with(['=', '+', '-', '@', '\t', '\r']) && name.parse::<f64>().is_err();
    quoted(if is_formula { format!("'{name}") } else { name.into() })
}
