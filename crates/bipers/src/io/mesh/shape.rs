//! Vertices and faces, taken as a point cloud or as a mesh.

use rustc_hash::FxHashSet;

use crate::algebra::Ragged;
use crate::build::{Filtration, Mesh, Recipe};
use crate::io::table::{Expect, Sample, Table, listed_columns, points};
use crate::io::text::counted;
use crate::io::{Input, ReadOptions};
use crate::{Context, Error, Result, Setting};

/// What every reader of this folder makes.
pub(super) struct Shape {
    /// The name of the format.
    pub format: &'static str,
    pub vertices: Table,
    /// The columns of the coordinates, as the user would list them.
    pub coordinates: Vec<String>,
    pub faces: Ragged<usize>,
}

impl Shape {
    /// Vertices whose first `dimension` columns are coordinates.
    pub fn new(
        format: &'static str,
        vertices: Table,
        dimension: usize,
        faces: Ragged<usize>,
    ) -> Self {
        Self { format, vertices, coordinates: vec![format!("1-{dimension}")], faces }
    }

    pub fn read(self, options: &ReadOptions, context: &Context) -> Result<Input> {
        if self.vertices.len() == 0 {
            return Err(Error::input(format!("the {} file has no vertices", self.format)));
        }
        let mut input =
            if options.faces { self.mesh(options, context) } else { self.cloud(options, context) }?;
        input.account[0] = message!("{} file, {}", self.format, &input.account[0]);
        Ok(input)
    }

    fn cloud(&self, options: &ReadOptions, context: &Context) -> Result<Input> {
        let mut options = options.clone();
        if options.columns.is_empty() {
            options.columns.clone_from(&self.coordinates);
        }
        let mut sample = Sample::read(&self.vertices, &options, points::plain)?;
        if self.faces.len() > 0 {
            let (faces, mesh) =
                (counted(self.faces.len(), "face"), Setting::Filtration.to(Filtration::Mesh));
            sample.account.push(message!("a mesh with {faces}, which only {} uses", mesh));
        }
        sample.finish(Recipe::new(), &options, context)
    }

    /// The two values come first from the function, then from the listed columns.
    fn mesh(&self, options: &ReadOptions, context: &Context) -> Result<Input> {
        let (table, mut notes) = (&self.vertices, self.vertices.notes.clone());
        if self.faces.len() == 0 {
            return Err(Error::input(format!(
                "the {} file has no faces to make a mesh of",
                self.format
            )));
        }
        let mut axes: Vec<(Vec<f64>, Option<String>)> = Vec::new();
        let take =
            |table: &Table, at: usize| Ok((table.reals(at)?, table.name(at).map(String::from)));
        if let Some(path) = &options.function_file {
            options.open(path, context, |stream| {
                let values = Table::beside(stream, options, Expect::OneColumn)?;
                if values.len() != table.len() {
                    let (rows, vertices) =
                        (counted(values.len(), "row"), counted(table.len(), "vertex"));
                    return Err(Error::input(format!(
                        "there are {rows} of values, for {vertices}"
                    )));
                }
                let mut columns = (0..values.width()).filter(|&at| !values.is_label(at));
                columns.try_for_each(|at| take(&values, at).map(|axis| axes.push(axis)))
            })?;
            notes.push(message!(
                "{} from {}",
                counted(axes.len(), "value"),
                path.display().to_string()
            ));
        }
        let named = options.clone().columns(options.function.iter().chain(&options.columns));
        for column in listed_columns(table, None, &named)? {
            axes.push(take(table, column)?);
            notes.push(message!(
                "{} from {}",
                if axes.len() == 1 { "x" } else { "y" },
                table.title(column)
            ));
        }
        let count = axes.len();
        let Ok([(xs, x), (ys, y)]) = <[_; 2]>::try_from(axes) else {
            return Err(Error::argument(message!(
                "a mesh needs two values on each vertex, and has {count}: choose them as in {}, or give a {}",
                Setting::Columns.to("1,2"),
                Setting::FunctionFile
            )));
        };
        let columns = listed_columns(table, None, &ReadOptions::new().columns(&self.coordinates))?;
        let place =
            |row| Vec::from_iter(columns.iter().map(|&at| (table.cell(row, at) + 0.0).to_bits()));
        let twins = table.len() - (0..table.len()).map(place).collect::<FxHashSet<_>>().len();
        if twins > 0 {
            notes.push(message!(
                "{} where another is, with no join between their faces",
                counted(twins, "vertex")
            ));
        }
        let values: Vec<f64> = xs.iter().zip(&ys).flat_map(|(&x, &y)| [x, y]).collect();
        let mesh = Mesh::new(&values, self.faces.iter())?;
        let (vertices, faces) = (counted(table.len(), "vertex"), counted(self.faces.len(), "face"));
        notes.insert(0, message!("a mesh of {vertices} and {faces}"));
        Sample::new(mesh, notes).finish(
            Recipe { labels: [x, y], ..Recipe::new() },
            options,
            context,
        )
    }
}

/// The words of a line, less a comment and what a spreadsheet adds at its end.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split('#').next().unwrap_or_default().trim_end_matches([',', ';']).split_whitespace()
}

/// The vertex with an `index` from 0, of so many.
pub(super) fn vertex(index: f64, count: u64) -> Result<usize> {
    if index >= 0.0 && index < count as f64 && index.fract() == 0.0 {
        return Ok(index as usize);
    }
    Err(Error::input(format!(
        "a face has the vertex {index}, but there are {count}, counted from 0"
    )))
}
