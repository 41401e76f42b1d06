//! The one way in: from a file or from memory to data, a complex and a diagram.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::build::{self, Data, Filtration, Function, Recipe};
use crate::data::check_weights;
use crate::engine::diagram_of;
use crate::io::{self, Content, Input, ReadOptions};
use crate::{
    Coarsening, Complex, Context, Diagram, Error, Field, Message, Method, Options, Result, Setting,
};

/// Where an input comes from, and all that the user has said about it.
///
/// ```
/// use bipers::io::ReadOptions;
/// use bipers::{Context, Source};
///
/// let reading = ReadOptions::new().function("last").file("a.csv", *b"0,0,7\n3,4,9\n");
/// let (source, context) = (Source::path("a.csv").reading(reading), Context::new());
/// let loaded = source.load(&context)?.with_degrees([0]);
/// assert_eq!(loaded.account().as_str(), "2 points in 2 dimensions; function from column 3");
/// assert_eq!(loaded.diagram(&context)?.intervals()[1].death(), bipers::Grade::new(9.0, 5.0));
/// assert_eq!(loaded.data().unwrap().len(), 2);
/// # Ok::<(), bipers::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Source {
    path: Option<PathBuf>,
    reading: ReadOptions,
    recipe: Recipe,
    bins: Option<Coarsening>,
}

impl Source {
    /// The file at `path`.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), ..Self::default() }
    }

    /// The standard input of the process.
    pub fn standard_input() -> Self {
        Self::default()
    }

    setters! {
        /// Reads it in this way.
        reading(options: ReadOptions) => reading = options;
        /// Builds raw data in this way, and otherwise as the file says.
        recipe(recipe: Recipe) => recipe = recipe;
        /// Rounds grades up in this way, in place of any bins that the file asks for.
        bins(bins: Coarsening) => bins = Some(bins);
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        self.path.as_ref().map_or("standard input".into(), |path| path.display().to_string())
    }

    /// Every file that [`load`](Self::load) reads, so that no output need overwrite one.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.path.as_deref().into_iter().chain(self.reading.files())
    }

    /// Reads it. Nothing is built yet.
    ///
    /// # Errors
    /// As for [`io::read_path`], or if there is a recipe and the input is not raw data.
    pub fn load(&self, context: &Context) -> Result<Loaded> {
        let is_mesh = self.reading.faces || self.recipe.filtration == Some(Filtration::Mesh);
        let mut reading = self.reading.clone().mesh(is_mesh);
        reading.is_series = self.recipe.is_series();
        let input = match &self.path {
            Some(path) => io::read_path(path, &reading, context)?,
            None => io::read(std::io::stdin(), &self.name(), &reading, context)?,
        };
        let Input { content, mut account, degree, bins, rows, names, columns, weights } = input;
        account
            .extend(bins.as_ref().and(self.bins.as_ref()).map(|_| "its bins are overruled".into()));
        let (rows, names) = (rows.map(Arc::from), names.map(Arc::from));
        let (name, account) = (Some(self.name()), Message::join(account, "; "));
        let (columns, weights) = (columns.into(), weights.map(Arc::from));
        let loaded = Loaded { name, account, rows, names, columns, weights, ..content.into() }
            .with_degrees(degree);
        let loaded = loaded.with_recipe(self.recipe.clone())?;
        Ok(self.bins.clone().or(bins).into_iter().fold(loaded, Loaded::coarsen))
    }
}

/// An input in memory, with what is wanted of it. It is cheap to clone.
///
/// It comes from [`Source::load`], or from [`Data`], a [`Complex`] or a [`Diagram`] by `into`. Raw
/// data stays in it, whatever is built and computed. Its errors name its file.
#[derive(Clone, Debug, Default)]
pub struct Loaded {
    name: Option<String>,
    account: Message,
    data: Option<Arc<Data>>,
    columns: Arc<[String]>,
    rows: Option<Arc<[u64]>>,
    names: Option<Arc<[String]>>,
    weights: Option<Arc<[f64]>>,
    recipe: Recipe,
    /// Cells that were read, or that were built once and for all.
    complex: Option<Arc<Complex>>,
    saved: Option<Arc<Diagram>>,
    /// Done already to `complex` and `saved`, and still to be done to what is built.
    coarsenings: Vec<Coarsening>,
    degrees: Vec<u32>,
    field: Option<Field>,
    method: Method,
    diagonal: bool,
}

impl Loaded {
    setters! {
        /// Takes coefficients in `field`, which a saved diagram must have been computed over.
        with_field(field: Field) => field = Some(field);
        /// Computes by `method`.
        with_method(method: Method) => method = method;
        /// Includes the diagonal, which a saved diagram must then have.
        with_diagonal(diagonal: bool) => diagonal = diagonal;
    }

    /// Wants these degrees, in place of any that the file asks for. An empty list changes nothing.
    #[must_use]
    pub fn with_degrees(mut self, degrees: impl IntoIterator<Item = u32>) -> Self {
        let degrees = Vec::from_iter(degrees);
        self.degrees = if degrees.is_empty() { self.degrees } else { degrees };
        self
    }

    /// Builds by `recipe`, laid [over](Recipe::over) the one so far.
    ///
    /// # Errors
    /// If it sets anything and this is not raw data, or if its values do not fit the data.
    pub fn with_recipe(mut self, recipe: Recipe) -> Result<Self> {
        if self.data.is_none() || self.complex.is_some() {
            let filtration = recipe.filtration.map(|_| Setting::Filtration);
            let every_simplex = recipe.keeps_every_simplex().then_some(Setting::EverySimplex);
            if let Some(given) = filtration.or(recipe.given().next()).or(every_simplex) {
                let fault = message!("{} applies to raw data, and this is not", given);
                return Err(self.blame(Error::argument(fault)));
            }
        } else if let (Some(data), Some(given @ Function::Values(_))) =
            (&self.data, &recipe.function)
        {
            // Building would find this too, but far from the call that is at fault.
            given.evaluate(data, &Context::new())?;
        }
        if let (Some(_), Some(own), Some(scale)) =
            (&self.name, self.recipe.max_scale, recipe.max_scale)
            && own != scale
        {
            self.account.push(message!("; {} overrules its cut-off", Setting::MaxScale.to(scale)));
        }
        self.recipe = recipe.over(self.recipe);
        Ok(self)
    }

    /// Counts each point as many times as its weight says, in place of any weights so far.
    ///
    /// # Errors
    /// Unless this is points or distances that are not yet built, and there is a weight for each
    /// point, all are finite, none is negative and some are positive.
    pub fn with_weights(mut self, weights: Vec<f64>) -> Result<Self> {
        let checked = match self.data().filter(|_| self.complex.is_none()) {
            Some(data @ (Data::Points(_) | Data::Distances(_))) => {
                let at = |point, fault| Error::input(format!("at point {point}, {fault}"));
                check_weights(&weights, data.len(), at)
            }
            _ => Err(Error::argument(message!(
                "{} applies to points and distances, and this is neither",
                Setting::Weights
            ))),
        };
        checked.map_err(|error| self.blame(error))?;
        self.weights = Some(weights.into());
        Ok(self)
    }

    /// Rounds every grade up, after any rounding so far.
    #[must_use]
    pub fn coarsen(mut self, rounding: Coarsening) -> Self {
        self.complex = self.complex.map(|it| Arc::unwrap_or_clone(it).coarsen(&rounding).into());
        self.saved = self.saved.map(|saved| saved.coarsen(&rounding).into());
        self.coarsenings.push(rounding);
        self
    }

    /// How its file was understood: see [`Input::account`].
    pub fn account(&self) -> &Message {
        &self.account
    }

    /// What the user should know about the result, in view of what is wanted.
    pub fn caveats(&self) -> Vec<String> {
        let Some(csv) = self.saved.as_ref().filter(|it| it.field().is_none()) else {
            return vec![];
        };
        let bins = "CSV does not record the range of the complex, as JSON does, so the bins are laid \
                    over the range of the intervals";
        let absent = self.degrees.iter().filter(|it| !csv.degrees().contains(it)).map(|degree| {
            format!(
                "the file has no interval of degree {degree}, and CSV does not record whether that \
                 degree was computed, as JSON does"
            )
        });
        let is_binned = self.coarsenings.iter().any(Coarsening::is_bins);
        is_binned.then(|| bins.into()).into_iter().chain(absent).collect()
    }

    /// The raw data, if it is or came from any.
    pub fn data(&self) -> Option<&Data> {
        self.data.as_deref()
    }

    /// The row of the file that a point is from, counting its rows of data from 0. It differs from
    /// the point's position if rows were left out.
    pub fn row(&self, point: usize) -> u64 {
        self.rows.as_ref().and_then(|rows| rows.get(point).copied()).unwrap_or(point as u64)
    }

    /// What the file calls each point or vertex, if it has names for them.
    pub fn row_names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// How many times each point counts, if they do not all count once.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// What the file calls each coordinate of its points, if it is a table. A name may be empty.
    pub fn column_names(&self) -> &[String] {
        &self.columns
    }

    /// How the data is built.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// What is still to be built from the data, if anything is.
    pub fn filtration(&self) -> Option<Filtration> {
        self.data().filter(|_| self.complex.is_none()).map(|it| self.recipe.filtration_for(it))
    }

    /// The diagram, if it is a saved one.
    pub fn saved(&self) -> Option<&Arc<Diagram>> {
        self.saved.as_ref()
    }

    /// The degrees that the user or else the file has asked for; none stands for all.
    pub fn degrees(&self) -> &[u32] {
        &self.degrees
    }

    /// For a job in one degree: the one that is asked for, or else the lowest that the input has.
    pub fn degree(&self) -> u32 {
        let of_cells = self.complex.as_ref().and_then(|it| it.degrees().first().copied());
        let of_saved = self.saved.as_ref().and_then(|it| it.degrees().first().copied());
        self.degrees.first().copied().or(of_cells).or(of_saved).unwrap_or(0)
    }

    /// The complex, which is built from raw data for just the wanted degrees.
    ///
    /// # Errors
    /// As for [`build::complex`], or if this is a saved diagram.
    pub fn complex(&self, context: &Context) -> Result<Arc<Complex>> {
        let complex = match (&self.complex, &self.data) {
            (Some(complex), _) => Ok(complex.clone()),
            (_, Some(data)) => build::complex(data, &self.whole_recipe(), context)
                .map(|built| self.coarsenings.iter().fold(built, Complex::coarsen).into()),
            _ => Err(Error::input(
                "this is a saved diagram, and the command needs data or a complex",
            )),
        };
        complex.map_err(|error| self.blame(error))
    }

    /// The recipe, with the degrees and the weights.
    fn whole_recipe(&self) -> Recipe {
        let own = Recipe { weights: self.weights.clone(), ..Recipe::new() };
        own.degrees(self.degrees.iter().copied()).over(self.recipe.clone())
    }

    /// A complex that has every vertex with all its grades, as one of degree-Rips does not.
    pub(crate) fn vertices(&self, context: &Context) -> Result<Arc<Complex>> {
        match self.data().filter(|it| self.recipe.filtration_for(it) == Filtration::DegreeRips) {
            Some(data) => build::vertices(data, &self.whole_recipe(), context)
                .map(|built| self.coarsenings.iter().fold(built, Complex::coarsen).into()),
            None => self.complex(context),
        }
    }

    /// The same input, of which `complex` is what [`complex`](Self::complex) gave.
    pub(crate) fn with_complex(self, complex: Arc<Complex>) -> Self {
        Self { complex: Some(complex), ..self }
    }

    pub(crate) fn is_coarsened(&self) -> bool {
        !self.coarsenings.is_empty()
    }

    /// The data, to be shared.
    pub(crate) fn shared_data(&self) -> Option<Arc<Data>> {
        self.data.clone()
    }

    /// The same rows with another recipe, and nothing built or rounded.
    pub(crate) fn bare(&self, recipe: Recipe) -> Self {
        Self { recipe, complex: None, coarsenings: Vec::new(), ..self.clone() }
    }

    /// Other data with its own recipe and degrees, to be computed as this is.
    pub(crate) fn showing(&self, data: Arc<Data>, recipe: Recipe, degrees: Vec<u32>) -> Self {
        let Self { field, method, diagonal, .. } = *self;
        let (name, coarsenings) = (self.name.clone(), self.coarsenings.clone());
        Self {
            name,
            data: Some(data),
            recipe,
            coarsenings,
            degrees,
            field,
            method,
            diagonal,
            ..Self::default()
        }
    }

    /// The [`complex`](Self::complex), whose vertices are the [`row`](Self::row)s of the file and not
    /// positions in the data.
    ///
    /// # Errors
    /// As for [`complex`](Self::complex).
    pub fn complex_on_rows(&self, context: &Context) -> Result<Arc<Complex>> {
        let mut complex = self.complex(context)?;
        if let Some(rows) = &self.rows {
            let names = &mut Arc::make_mut(&mut complex).vertex_names;
            *names = match names.is_empty() {
                true => rows.to_vec(),
                false => names.iter().map(|&point| self.row(point as usize)).collect(),
            };
        }
        Ok(complex)
    }

    /// The same input with its [`complex`](Self::complex) built once and for all.
    ///
    /// # Errors
    /// As for [`complex`](Self::complex).
    pub fn built(self, context: &Context) -> Result<Self> {
        self.complex(context).map(|complex| self.with_complex(complex))
    }

    /// The diagram, in the wanted degrees.
    ///
    /// # Errors
    /// As for [`complex`](Self::complex) and [`diagram`](crate::diagram()), or if a saved diagram
    /// is not what is wanted.
    pub fn diagram(&self, context: &Context) -> Result<Arc<Diagram>> {
        let diagram = match self.saved.as_ref().map(|it| (it, it.field(), self.field)) {
            None => {
                let options = Options::new().degrees(self.degrees.iter().copied());
                let options = options.field(self.field.unwrap_or_default()).method(self.method);
                diagram_of(
                    self.complex_for_diagram(context)?,
                    &options.diagonal(self.diagonal),
                    context,
                )
            }
            Some((_, Some(own), Some(field))) if own != field => {
                Err(Error::argument(format!("this diagram was computed over {own}, not {field}")))
            }
            Some((saved, Some(_), _)) if self.diagonal && !saved.has_diagonal() => Err(
                Error::argument(message!("this diagram was saved without {}", Setting::Diagonal)),
            ),
            Some((saved, ..)) if self.degrees.is_empty() => return Ok(saved.clone()),
            Some((saved, ..)) => Diagram::clone(saved).into_degrees(&self.degrees),
        };
        diagram.map(Arc::new).map_err(|error| self.blame(error))
    }

    /// Whether its [`diagram`](Self::diagram) is found without the whole complex, so that to have that
    /// [`built`](Self::built) first would only slow it down.
    pub fn skips_complex(&self) -> bool {
        let is_unbuilt = self.complex.is_none() && self.coarsenings.is_empty();
        let is_swept = self.method == Method::Sweep && !self.diagonal;
        is_unbuilt && is_swept && self.data().is_some_and(|it| self.whole_recipe().has_stand_in(it))
    }

    /// The complex, or a smaller one that the sweep finds the same diagram of.
    fn complex_for_diagram(&self, context: &Context) -> Result<Arc<Complex>> {
        let Some(data) = self.data().filter(|_| self.skips_complex()) else {
            return self.complex(context);
        };
        self.whole_recipe().stand_in(data, context).map(Arc::new).map_err(|error| self.blame(error))
    }

    /// Names its file in `error`, if it has one.
    pub fn blame(&self, error: Error) -> Error {
        self.name.iter().fold(error, Error::in_file)
    }
}

impl From<Content> for Loaded {
    fn from(content: Content) -> Self {
        match content {
            Content::Data(data, recipe) => Self { recipe, ..data.into() },
            Content::Complex(complex) => Arc::new(complex).into(),
            Content::Diagram(diagram) => Arc::new(diagram).into(),
        }
    }
}

impl From<Data> for Loaded {
    fn from(data: Data) -> Self {
        Self { data: Some(data.into()), ..Self::default() }
    }
}

impl From<Arc<Complex>> for Loaded {
    fn from(complex: Arc<Complex>) -> Self {
        Self { complex: Some(complex), ..Self::default() }
    }
}

impl From<Arc<Diagram>> for Loaded {
    fn from(diagram: Arc<Diagram>) -> Self {
        Self { saved: Some(diagram), ..Self::default() }
    }
}
