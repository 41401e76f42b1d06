//! The flags that every subcommand shares, and the way from any input to a complex or a diagram.
//!
//! A subcommand flattens [`DiagramFlags`] into its arguments, or [`ComplexFlags`] if it needs cells.

use std::path::{Path, PathBuf};

use bipers::build::{self, Filtration, Recipe};
use bipers::io::{self, Content, Format, ReadOptions};
use bipers::{
    Coarsening, Complex, Diagram, Error, ErrorKind, Field, Grid, Method, Options, Result,
};

use crate::grades::{self, Ticks};
use crate::session::Session;
use crate::usage;

/// How to get a diagram from any input.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct DiagramFlags {
    /// How to compute: sweep, vineyard or definition. All give the same diagram
    #[arg(long, default_value_t)]
    method: Method,
    /// Include the intervals whose birth is their death. They depend on the cells that are built:
    /// see --every-simplex
    #[arg(long)]
    diagonal: bool,
    #[command(flatten)]
    pub complex: ComplexFlags,
}

/// How to get a complex from raw data or a file of cells.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct ComplexFlags {
    /// A degree of homology; repeat it, or list several, for more
    #[arg(short, long = "degree", value_name = "D", value_delimiter = ',', alias = "homology")]
    pub degrees: Vec<u32>,
    /// Take coefficients modulo this prime [default: 2]
    #[arg(long, value_name = "P")]
    field: Option<u64>,
    /// Round grades up to so many bins on each axis, as RIVET does; 0 leaves an axis exact
    #[arg(long, num_args = 2, value_names = ["NX", "NY"], action = clap::ArgAction::Set)]
    bins: Option<Vec<usize>>,
    /// Round grades up to a grid, given on each axis as A,B,C or LOW:HIGH:COUNT; what lies beyond
    /// it never enters
    #[arg(long, num_args = 2, value_names = ["XS", "YS"], action = clap::ArgAction::Set)]
    #[arg(value_parser = grades::ticks, allow_hyphen_values = true, conflicts_with = "bins")]
    grid: Vec<Ticks>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    build: BuildFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
struct ReadFlags {
    /// What the input holds, if its content does not tell: points, matrix, edges, image, points_fn,
    /// metric_fn, scc, bifiltration, firep or diagram
    #[arg(long)]
    format: Option<Format>,
    /// Take only these columns of a table: names, numbers from 1, or ranges such as 2-4 and 2-
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    columns: Vec<String>,
    /// The table has a header, even if it looks like data
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row of the table is data, even if it looks like a header
    #[arg(long)]
    no_header: bool,
    /// The encoding of text that is neither Unicode nor Windows-1252, such as shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Add the faces that a list of simplices lacks, each as late as its cofaces allow
    #[arg(long)]
    fill_faces: bool,
    /// Add N to the degrees of an scc file, whose lowest cells are otherwise of degree 0
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    degree_shift: Option<i32>,
    /// Let high values enter first on these axes, which are then negated in all results
    #[arg(long, value_name = "AXES")]
    descending: Option<Axes>,
    /// Let low values enter first on these axes, whatever the file or the function says
    #[arg(long, value_name = "AXES")]
    ascending: Option<Axes>,
    /// Name the x axis
    #[arg(long, value_name = "TEXT", alias = "xlabel")]
    x_label: Option<String>,
    /// Name the y axis
    #[arg(long, value_name = "TEXT", alias = "ylabel")]
    y_label: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Raw data")]
struct BuildFlags {
    /// What to build from points: rips (the default with a function), degree-rips (the default
    /// without) or delaunay
    #[arg(long, value_name = "NAME")]
    filtration: Option<Filtration>,
    /// The function: a column (last, first, a name or a number from 1), or knn:K, dtm:K,
    /// gaussian[:BANDWIDTH], ball[:RADIUS] or eccentricity[:P]
    #[arg(long, value_name = "F")]
    function: Option<String>,
    /// Take the function from a file of values: one for each point, or rows of a vertex and its values
    #[arg(long, value_name = "FILE", conflicts_with = "function")]
    function_file: Option<PathBuf>,
    /// Leave out the cells of a greater scale: a length for Rips, a radius for Delaunay
    #[arg(long, value_name = "R", allow_negative_numbers = true, alias = "maxdist")]
    max_scale: Option<f64>,
    /// Build degree-Rips at these numbers of neighbours only
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    vertex_degrees: Vec<u32>,
    /// Fill in the cliques of a graph
    #[arg(long)]
    cliques: bool,
    /// Keep all the simplices of a Rips or clique complex. Only the diagonal of the diagram changes
    #[arg(long)]
    every_simplex: bool,
    /// Take x and y from these channels of an image: numbers from 0, or r, g, b and a
    #[arg(long, value_name = "X,Y", value_parser = channels)]
    channels: Option<[usize; 2]>,
    /// Take x from the input, a grey image, and y from this one
    #[arg(long, value_name = "FILE", conflicts_with = "channels")]
    y_image: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Axes {
    X,
    Y,
    #[value(alias = "x,y", alias = "both")]
    Xy,
}

fn channels(text: &str) -> std::result::Result<[usize; 2], &'static str> {
    let channel = |name: &str| {
        let colours = ["red", "green", "blue", "alpha"];
        let colour = colours.iter().position(|&colour| name == colour || name == &colour[..1]);
        colour.or_else(|| name.parse().ok())
    };
    let pair = text.split_once(',').and_then(|(x, y)| Some([channel(x)?, channel(y)?]));
    pair.ok_or("give two channels, as in 0,1 or r,g")
}

/// An input with cells or intervals, and the degrees that are wanted of it. None stands for all.
enum Loaded {
    Complex(Complex, Vec<u32>),
    Diagram(Diagram, Vec<u32>),
}

impl DiagramFlags {
    /// The diagram of `input`: in the degrees of `--degree`, or of the file, or else in all.
    pub fn diagram(&self, input: &Path, session: &Session) -> Result<Diagram> {
        self.diagram_or(&[], input, session).map(|(diagram, _)| diagram)
    }

    /// The diagram of `input` in one degree, with that degree: the one of `--degree`, or of the
    /// file, or else the lowest that the input has.
    pub fn diagram_in_one_degree(&self, input: &Path, session: &Session) -> Result<(Diagram, u32)> {
        self.complex.check_one_degree()?;
        let (diagram, degrees) = self.diagram_or(&[0], input, session)?;
        if self.complex.degrees.is_empty() {
            session.note(format_args!("note: this is degree {} (see `--degree`)", degrees[0]));
        }
        for (name, _) in ["x", "y"].iter().zip(diagram.axes()).filter(|at| at.1.is_descending()) {
            session.note(format_args!(
                "note: {name} descends, so queries and results hold its negated values: -2 for the \
                 2 of a figure"
            ));
        }
        Ok((diagram, degrees[0]))
    }

    /// The options of the engine, for `degrees`.
    pub fn options(&self, degrees: &[u32]) -> Result<Options> {
        let options = Options::new().degrees(degrees.iter().copied()).field(self.complex.field()?);
        Ok(options.method(self.method).diagonal(self.diagonal))
    }

    fn diagram_or(
        &self,
        default: &[u32],
        input: &Path,
        session: &Session,
    ) -> Result<(Diagram, Vec<u32>)> {
        let field = self.complex.field()?;
        let result = match self.complex.load(default, input, session)? {
            Loaded::Complex(complex, degrees) => {
                let diagram =
                    bipers::diagram(&complex, &self.options(&degrees)?, session.context());
                diagram.map(|diagram| (diagram, degrees))
            }
            Loaded::Diagram(saved, degrees) => match saved.field() {
                Some(own) if self.complex.field.is_some() && own != field => {
                    Err(usage(format!("this diagram was computed over {own}, not {field}")))
                }
                Some(_) if self.diagonal && !saved.has_diagonal() => {
                    Err(usage("this diagram was saved without `--diagonal`"))
                }
                _ if degrees.is_empty() => Ok((saved, degrees)),
                _ => saved.into_degrees(&degrees).map(|diagram| (diagram, degrees)),
            },
        };
        result.map_err(|error| error.in_file(name(input)))
    }
}

impl ComplexFlags {
    /// The field. One that is not prime counts as bad input.
    pub fn field(&self) -> Result<Field> {
        let field = self.field.map_or(Ok(Field::default()), Field::new);
        field.map_err(|error| Error::new(ErrorKind::Input, error.message()))
    }

    /// Refuses several degrees.
    pub fn check_one_degree(&self) -> Result<()> {
        if self.degrees.len() > 1 {
            return Err(usage("this command takes one `--degree`"));
        }
        Ok(())
    }

    /// The grid of `--grid`.
    pub fn grid(&self) -> Result<Option<Grid>> {
        let [xs, ys] = &self.grid[..] else { return Ok(None) };
        Grid::new(xs.0.clone(), ys.0.clone()).map(Some)
    }

    /// The complex of `input`, with the degrees of `--degree` or of the file; none if neither says.
    pub fn complex(&self, input: &Path, session: &Session) -> Result<(Complex, Vec<u32>)> {
        self.complex_or(&[], input, session)
    }

    /// The complex of `input`, with one degree, chosen as for a diagram in one degree.
    pub fn complex_in_one_degree(&self, input: &Path, session: &Session) -> Result<(Complex, u32)> {
        self.check_one_degree()?;
        self.complex_or(&[0], input, session).map(|(complex, degrees)| (complex, degrees[0]))
    }

    fn complex_or(
        &self,
        default: &[u32],
        input: &Path,
        session: &Session,
    ) -> Result<(Complex, Vec<u32>)> {
        match self.load(default, input, session)? {
            Loaded::Complex(complex, degrees) => Ok((complex, degrees)),
            Loaded::Diagram(..) => {
                let message = "this is a saved diagram, and the command needs data or a complex";
                Err(Error::new(ErrorKind::Input, message).in_file(name(input)))
            }
        }
    }

    /// Reads, builds and bins. Unless `default` is empty, one degree is always chosen.
    fn load(&self, default: &[u32], path: &Path, session: &Session) -> Result<Loaded> {
        let (name, context) = (name(path), session.context());
        let bins = self.bins.as_ref().map(|bins| Coarsening::bins(bins[0], bins[1])).transpose()?;
        let bins = bins.or(self.grid()?.map(Coarsening::grid));
        let options = self.build.options(self.read.options()?);
        let input = match path == Path::new("-") {
            true => io::read(std::io::stdin(), &name, &options, context)?,
            false => io::read_path(path, &options, context)?,
        };
        let bins = bins.or_else(|| input.bins().cloned());
        let mut account = input.account();
        let mut degrees = self.degrees.clone();
        degrees.extend(input.degree().filter(|_| self.degrees.is_empty()));
        let mut or_lowest = |known: &[u32]| {
            if degrees.is_empty() && !default.is_empty() {
                degrees.push(known.first().copied().unwrap_or(default[0]));
            }
            std::mem::take(&mut degrees)
        };
        let content = input.into_content();
        match &content {
            Content::Data(data, recipe) => {
                let filtration = self.build.recipe().over(recipe.clone()).filtration_for(data);
                account += &format!("; filtration {filtration}");
            }
            _ => self.build.refuse().map_err(|error| error.in_file(&name))?,
        }
        session.note(format_args!("{name}: {account}"));
        let (complex, degrees) = match content {
            Content::Data(data, recipe) => {
                let degrees = or_lowest(&[]);
                let recipe = self.build.recipe().degrees(degrees.iter().copied()).over(recipe);
                let complex = build::complex(&data, &recipe, context);
                (complex.map_err(|error| error.in_file(&name))?, degrees)
            }
            Content::Complex(complex) => {
                let degrees = or_lowest(&complex.degrees());
                (complex, degrees)
            }
            Content::Diagram(diagram) => {
                let degrees = or_lowest(diagram.degrees());
                if self.bins.is_some() && diagram.field().is_none() {
                    session.note(
                        "note: CSV does not record the range of the complex, as JSON does, so the \
                         bins are laid over the range of the intervals",
                    );
                }
                let is_doubtful = |degree: &&u32| {
                    diagram.field().is_none() && !diagram.degrees().contains(degree)
                };
                for degree in degrees.iter().filter(is_doubtful) {
                    session.note(format_args!(
                        "note: the file has no interval of degree {degree}, and CSV does not \
                         record whether that degree was computed, as JSON does"
                    ));
                }
                let binned = bins.map(|bins| diagram.coarsen(&bins));
                return Ok(Loaded::Diagram(binned.unwrap_or(diagram), degrees));
            }
            _ => return Err(Error::new(ErrorKind::Input, "this kind of input is unknown")),
        };
        Ok(Loaded::Complex(bins.iter().fold(complex, Complex::coarsen), degrees))
    }
}

/// Applies `set` if there is a value.
fn with<T, V>(target: T, value: Option<V>, set: impl FnOnce(T, V) -> T) -> T {
    match value {
        Some(value) => set(target, value),
        None => target,
    }
}

impl ReadFlags {
    fn options(&self) -> Result<ReadOptions> {
        let direction = |axis: Axes| {
            let has = |axes: Option<Axes>| axes == Some(axis) || axes == Some(Axes::Xy);
            match (has(self.descending), has(self.ascending)) {
                (true, true) => Err(usage("an axis cannot be `--descending` and `--ascending`")),
                (descending, ascending) => Ok((descending || ascending).then_some(descending)),
            }
        };
        let header = (self.header || self.no_header).then_some(self.header);
        let mut options = ReadOptions::new().columns(&self.columns).fill_faces(self.fill_faces);
        options = with(options, self.format, ReadOptions::format);
        options = with(options, header, ReadOptions::header);
        options = with(options, self.degree_shift, ReadOptions::degree_shift);
        options = with(options, direction(Axes::X)?, ReadOptions::x_descending);
        options = with(options, direction(Axes::Y)?, ReadOptions::y_descending);
        options = with(options, self.x_label.as_ref(), ReadOptions::x_label);
        options = with(options, self.y_label.as_ref(), ReadOptions::y_label);
        self.encoding.iter().try_fold(options, |options, name| options.encoding(name))
    }
}

impl BuildFlags {
    fn options(&self, mut options: ReadOptions) -> ReadOptions {
        options = with(options, self.function.as_ref(), ReadOptions::function);
        options = with(options, self.function_file.as_ref(), ReadOptions::function_file);
        options = with(options, self.channels, |options, [x, y]| options.channels(x, y));
        with(options, self.y_image.as_ref(), ReadOptions::y_image)
    }

    fn recipe(&self) -> Recipe {
        let mut recipe = Recipe::new().vertex_degrees(self.vertex_degrees.iter().copied());
        recipe = with(recipe, self.filtration, Recipe::filtration);
        recipe = with(recipe, self.max_scale, Recipe::max_scale);
        recipe = with(recipe, self.every_simplex.then_some(true), Recipe::every_simplex);
        with(recipe, self.cliques.then_some(true), Recipe::cliques)
    }

    /// Refuses flags that would have no effect, the input being built already.
    fn refuse(&self) -> Result<()> {
        let flags = [
            ("--filtration", self.filtration.is_some()),
            ("--max-scale", self.max_scale.is_some()),
            ("--vertex-degrees", !self.vertex_degrees.is_empty()),
            ("--cliques", self.cliques),
            ("--every-simplex", self.every_simplex),
        ];
        match flags.into_iter().find(|flag| flag.1) {
            Some((flag, _)) => Err(usage(format!("`{flag}` applies to raw data, and this is not"))),
            None => Ok(()),
        }
    }
}

/// What messages call an input.
pub fn name(input: &Path) -> String {
    if input == Path::new("-") { "standard input".into() } else { input.display().to_string() }
}
