//! The flags that every subcommand shares, which fill in a [`Source`].
//!
//! A subcommand flattens [`DiagramFlags`] into its arguments, or [`ComplexFlags`] if it needs cells.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bipers::build::{Data, Filtration, PointMetric, Recipe};
use bipers::io::{Format, ReadOptions};
use bipers::{Coarsening, Diagram, Error, ErrorKind, Field, Grid, Loaded, Method, Result, Source};

use crate::grades::{self, Ticks};
use crate::output::Reads;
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
    #[arg(long, help = choices("What the input holds, if its content does not tell", Format::ALL, Format::about))]
    format: Option<Format>,
    /// Take only these columns of a table: names, numbers from 1, or ranges such as 2-4 and 2-
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    columns: Vec<String>,
    /// Take only the rows that have this value; repeat it for other values or columns
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = condition)]
    wanted: Vec<(String, String)>,
    /// Count each row as many times as this column says: a name, or a number from 1
    #[arg(long, value_name = "COLUMN")]
    weights: Option<String>,
    /// Leave out the rows that lack a value, and mask such pixels
    #[arg(long)]
    drop_missing: bool,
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
    #[arg(long, value_name = "NAME", help = choices(BUILDS, Filtration::ALL, Filtration::about))]
    filtration: Option<Filtration>,
    /// The function: a column (last, first, a name or a number from 1), or knn:K, dtm:K,
    /// gaussian[:BANDWIDTH], ball[:RADIUS] or eccentricity[:P]
    #[arg(long, value_name = "F")]
    function: Option<String>,
    /// Take the function from a file of values: one for each point, or rows of a vertex and its values
    #[arg(long, value_name = "FILE", conflicts_with = "function")]
    function_file: Option<PathBuf>,
    #[arg(long, value_name = "NAME", visible_alias = "metric")]
    #[arg(help = choices("The distance between points; haversine reads degrees [default: euclidean]", PointMetric::ALL, PointMetric::about))]
    point_metric: Option<PointMetric>,
    /// Let coordinates wrap round at P, as angles do: one period for all columns, or one each, with
    /// 0 for none
    #[arg(long, value_name = "P[,P…]", value_delimiter = ',', allow_negative_numbers = true)]
    wrap: Vec<f64>,
    /// Leave out the cells of a greater scale: a length for Rips, a radius for Delaunay
    #[arg(long, value_name = "R", allow_negative_numbers = true, alias = "maxdist")]
    max_scale: Option<f64>,
    /// Build degree-Rips or the core bifiltration at these numbers of neighbours only
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    vertex_degrees: Vec<u32>,
    /// Use at most so many points, spread evenly through the data
    #[arg(long, value_name = "N")]
    sample: Option<usize>,
    /// Build degree-Rips on at most so many points that cover the shape, with the densities of all
    #[arg(long, value_name = "N")]
    cover: Option<usize>,
    /// Divide each column by its standard deviation
    #[arg(long, alias = "standardize")]
    standardise: bool,
    /// Take the rows for successive times, of one column or several
    #[arg(long)]
    series: bool,
    /// Take a series in windows of so many rows, its period [default: from the spectrum]
    #[arg(long, value_name = "N[,N]", value_delimiter = ',')]
    delays: Vec<usize>,
    /// Spread rounded values over their steps, and take other copies of a row once, as `summary` and
    /// `clusters` do by themselves
    #[arg(long)]
    spread: bool,
    /// Build on the first N principal components
    #[arg(long, value_name = "N")]
    principal_components: Option<usize>,
    /// Build on N eigenvectors of the graph of neighbours
    #[arg(long, value_name = "N")]
    spectral: Option<usize>,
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
    /// Take y from the brightness of a grey or colour image, and x from its local mean
    #[arg(long, conflicts_with_all = ["channels", "y_image"])]
    grey: bool,
}

const BUILDS: &str =
    "What to build [default for points: rips with a function, degree-rips without]";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Axes {
    X,
    Y,
    #[value(alias = "x,y", alias = "both")]
    Xy,
}

fn condition(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (column, value) =
        text.split_once('=').ok_or("give a column and a value, as in type=CD8")?;
    Ok((column.trim().into(), value.strip_prefix('=').unwrap_or(value).trim().into()))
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

/// The help of a flag that takes one of `all`.
fn choices<T: Copy + Display>(help: &str, all: &[T], about: fn(T) -> &'static str) -> String {
    all.iter().fold(help.into(), |help, &choice| format!("{help}\n  {choice:13}{}", about(choice)))
}

impl DiagramFlags {
    /// Loads `input`, and tells the user how it was understood.
    pub fn load(&self, input: &Path, session: &Session) -> Result<Loaded> {
        self.complex.load(input, session).map(|loaded| self.computed(loaded))
    }

    /// An input that is computed as these flags say.
    pub fn computed(&self, loaded: Loaded) -> Loaded {
        loaded.with_method(self.method).with_diagonal(self.diagonal)
    }

    /// The diagram of `input` in one degree, with that degree: see [`Loaded::degree`].
    pub fn diagram_in_one_degree(
        &self,
        input: &Path,
        session: &Session,
    ) -> Result<(Arc<Diagram>, u32)> {
        self.complex.check_one_degree()?;
        let loaded = self.load(input, session)?;
        let degree = loaded.degree();
        Ok((loaded.with_degrees([degree]).diagram(session.context())?, degree))
    }

    /// The same, with the notes that the asker of a query needs.
    pub fn queried(&self, input: &Path, session: &Session) -> Result<(Arc<Diagram>, u32)> {
        let (diagram, degree) = self.diagram_in_one_degree(input, session)?;
        if self.complex.degrees.is_empty() {
            session.note(format_args!("note: this is degree {degree} (see `--degree`)"));
        }
        for (name, _) in ["x", "y"].iter().zip(diagram.axes()).filter(|at| at.1.is_descending()) {
            session.note(format_args!(
                "note: {name} descends, so queries and results hold its negated values: -2 for the \
                 2 of a figure"
            ));
        }
        Ok((diagram, degree))
    }
}

impl ComplexFlags {
    /// Which rows are taken, in words, unless all are.
    pub fn conditions(&self) -> Option<String> {
        let all = self.read.wanted.iter().map(|(column, value)| format!("{column}={value}"));
        all.reduce(|a, b| format!("{a}, {b}")).map(|all| format!("rows with {all}"))
    }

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

    /// What `input` and the flags stand for.
    pub fn source(&self, input: &Path) -> Result<Source> {
        let bins = self.bins.as_ref().map(|bins| Coarsening::bins(bins[0], bins[1])).transpose()?;
        let source =
            if input == Path::new("-") { Source::standard_input() } else { Source::path(input) };
        let source = source.reading(self.build.options(self.read.options()?));
        let bins = bins.or(self.grid()?.map(Coarsening::grid));
        Ok(with(source.recipe(self.build.recipe()), bins, Source::bins))
    }

    /// All the files that a run on `inputs` reads.
    pub fn reads(&self, inputs: &[PathBuf]) -> Result<Reads> {
        let sources = inputs.iter().map(|input| self.source(input)).collect::<Result<Vec<_>>>()?;
        Ok(Reads::default().and(inputs).and(sources.iter().flat_map(Source::files)))
    }

    /// Loads `input` in silence. The user should be told its [`Loaded::account`].
    pub fn open(&self, input: &Path, session: &Session) -> Result<Loaded> {
        let field = self.field.map(|_| self.field()).transpose()?;
        let loaded = self.source(input)?.load(session.context())?;
        Ok(with(loaded.with_degrees(self.degrees.iter().copied()), field, Loaded::with_field))
    }

    /// Loads `input`, and tells the user how it was understood and what is built from it.
    pub fn load(&self, input: &Path, session: &Session) -> Result<Loaded> {
        let loaded = self.open(input, session)?;
        let built = loaded.filtration().map_or(String::new(), |it| format!("; filtration {it}"));
        session.note(format_args!("{}: {}{built}", name(input), loaded.account()));
        if self.build.grey && !matches!(loaded.data(), Some(Data::Image(_))) {
            session
                .note("note: `--grey` has no effect, as this is no image (see `--format image`)");
        }
        loaded.caveats().iter().for_each(|caveat| session.note(format_args!("note: {caveat}")));
        Ok(loaded)
    }

    /// Loads and builds `input` for one degree: see [`Loaded::degree`].
    pub fn built_in_one_degree(&self, input: &Path, session: &Session) -> Result<Loaded> {
        self.check_one_degree()?;
        let loaded = self.load(input, session)?;
        let degree = loaded.degree();
        loaded.with_degrees([degree]).built(session.context())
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
        options = self.wanted.iter().fold(options, |all, it| all.rows_where(&it.0, &it.1));
        options = with(options.drop_missing(self.drop_missing), self.format, ReadOptions::format);
        options = with(options, self.weights.as_ref(), ReadOptions::weights);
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
        options = with(options, self.point_metric, ReadOptions::metric);
        options = options.in_degrees(true).wrap(self.wrap.iter().copied());
        options = with(options, self.function_file.as_ref(), ReadOptions::function_file);
        options = with(options, self.channels, |options, [x, y]| options.channels(x, y));
        with(options.grey(self.grey), self.y_image.as_ref(), ReadOptions::y_image)
    }

    fn recipe(&self) -> Recipe {
        let mut recipe = Recipe::new().vertex_degrees(self.vertex_degrees.iter().copied());
        recipe = with(recipe, self.filtration, Recipe::filtration);
        recipe = with(recipe, self.sample, Recipe::sample);
        recipe = with(recipe, self.cover, Recipe::cover).delays(self.delays.iter().copied());
        recipe = with(recipe, self.standardise.then_some(true), Recipe::standardise);
        recipe = with(recipe, self.series.then_some(true), Recipe::series);
        recipe = with(recipe, self.spread.then_some(true), Recipe::spread);
        recipe = with(recipe, self.principal_components, Recipe::principal_components);
        recipe = with(recipe, self.spectral, Recipe::spectral);
        recipe = with(recipe, self.max_scale, Recipe::max_scale);
        recipe = with(recipe, self.every_simplex.then_some(true), Recipe::every_simplex);
        with(recipe, self.cliques.then_some(true), Recipe::cliques)
    }
}

/// What messages call an input.
pub fn name(input: &Path) -> String {
    if input == Path::new("-") { "standard input".into() } else { input.display().to_string() }
}
