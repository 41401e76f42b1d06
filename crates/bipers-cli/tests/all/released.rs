//! What has been released. A line may be added here or to `released-flags.txt`, and never removed.

use std::sync::Arc;
use std::time::Duration;

use bipers::build::{self, Data, Distances, Filtration, Function, Graph, Image, Points, Recipe};
use bipers::distance::{self, Metric};
use bipers::io::{self, Content, Format, Input, ReadOptions, SccOptions, Shortest};
use bipers::vector::{Measure, Vectorizer, Window};
use bipers::{
    Axis, Bar, Barcode, Cell, Coarsening, Complex, ComplexBuilder, Context, Diagram, Error,
    ErrorKind, Feature, Field, Grade, Grid, Interval, Line, Method, MonotonePath, Observer,
    Options, Origin, Presentation, Rectangle, Result, SimplicialBuilder,
};
use bipers_plot::{Figure, Layer};

use crate::desk::Desk;

/// Calls each function on arguments of the given types, and takes its result as the given type.
macro_rules! released {
    ($($($path:ident)::+($($argument:ty),*) -> $result:ty;)*) => {$(
        let _ = || { let _: $result = $($path)::+($(any::<$argument>()),*); };
    )*};
}

fn any<T>() -> T {
    unreachable!("the calls are compiled, and never made")
}

/// Each line is a subcommand and a flag, with a value if that is one of a fixed choice.
#[test]
fn every_released_flag_is_taken() {
    let desk = Desk::with(&[]);
    let refused = |line: &str| {
        let message = desk.command(line).output().unwrap().stderr;
        let causes = ["unexpected argument", "unrecognized subcommand", "invalid value"];
        causes.iter().any(|cause| String::from_utf8_lossy(&message).contains(cause))
    };
    assert!(["nope", "diagram --nope", "diagram --format nope"].into_iter().all(refused));
    for line in include_str!("released-flags.txt").lines() {
        let (commands, flags) = line.split_once(": ").unwrap();
        for (command, flag) in
            commands.split(' ').flat_map(|it| flags.split(' ').map(move |flag| (it, flag)))
        {
            assert!(!refused(&format!("{command} {flag}")), "{command} {flag}");
        }
    }
}

/// It fails by not compiling.
const _: fn() = || {
    released! {
        Axis::new(&str, bool) -> Axis;
        Axis::label(&Axis) -> &str;
        Axis::is_descending(&Axis) -> bool;
        Bar::birth(&Bar) -> f64;
        Bar::death(&Bar) -> f64;
        Bar::multiplicity(&Bar) -> i64;
        Barcode::bars(&Barcode) -> &[Bar];
        Cell::degree(Cell) -> u32;
        Cell::index(Cell) -> usize;
        Cell::grades(Cell) -> &[Grade];
        Cell::boundary(Cell) -> _;
        Cell::vertices(Cell) -> Vec<u64>;
        Coarsening::bins(usize, usize) -> Result<Coarsening>;
        Coarsening::grid(Grid) -> Coarsening;
        Complex::len(&Complex) -> usize;
        Complex::is_empty(&Complex) -> bool;
        Complex::degrees(&Complex) -> Vec<u32>;
        Complex::dimension(&Complex) -> Option<u32>;
        Complex::axes(&Complex) -> &[Axis; 2];
        Complex::with_axes(Complex, [Axis; 2]) -> Complex;
        Complex::cells(&Complex, u32) -> _;
        Complex::cell(&Complex, u32, usize) -> Option<Cell>;
        Complex::coarsen(Complex, &Coarsening) -> Complex;
        Complex::origins(&Complex, &[Interval]) -> Result<Vec<[Option<Origin>; 4]>>;
        ComplexBuilder::new() -> ComplexBuilder;
        ComplexBuilder::push(&mut ComplexBuilder, u32, &[Grade], &[(usize, i32)]) -> Result<usize>;
        ComplexBuilder::build(ComplexBuilder) -> Result<Complex>;
        Context::new() -> Context;
        Context::with_memory_budget(Context, u64) -> Context;
        Context::with_observer(Context, Arc<dyn Observer>) -> Context;
        Context::memory_budget(&Context) -> u64;
        Data::len(&Data) -> usize;
        Data::is_empty(&Data) -> bool;
        Diagram::slice(&Diagram, u32, &Line) -> Result<Barcode>;
        Diagram::slices(&Diagram, u32, &[Line], &Context) -> Result<Vec<Barcode>>;
        Diagram::slice_path(&Diagram, u32, &MonotonePath) -> Result<Barcode>;
        Diagram::coarsen(&Diagram, &Coarsening) -> Diagram;
        Diagram::bounds(&Diagram) -> (Grade, Grade);
        Diagram::hilbert(&Diagram, u32) -> Result<Vec<(Grade, i64)>>;
        Diagram::hilbert_on(&Diagram, u32, &Grid) -> Result<Vec<i64>>;
        Diagram::longest(&Diagram, u32, usize) -> Result<Vec<Interval>>;
        Diagram::from_intervals(Vec<Interval>) -> Diagram;
        Diagram::intervals(&Diagram) -> &[Interval];
        Diagram::intervals_in(&Diagram, u32) -> &[Interval];
        Diagram::try_intervals_in(&Diagram, u32) -> Result<&[Interval]>;
        Diagram::into_degrees(Diagram, &[u32]) -> Result<Diagram>;
        Diagram::degrees(&Diagram) -> &[u32];
        Diagram::field(&Diagram) -> Option<Field>;
        Diagram::has_diagonal(&Diagram) -> bool;
        Diagram::axes(&Diagram) -> &[Axis; 2];
        Diagram::with_axes(Diagram, [Axis; 2]) -> Diagram;
        Diagram::rank(&Diagram, u32, Grade, Grade) -> Result<i64>;
        Diagram::birth_death(&Diagram, u32, Grade, Grade) -> Result<i64>;
        Diagram::rectangles(&Diagram, u32) -> Result<Vec<Rectangle>>;
        Distances::from_upper(usize, Vec<f64>) -> Result<Distances>;
        Distances::from_square(usize, &[f64]) -> Result<Distances>;
        Distances::len(&Distances) -> usize;
        Distances::is_empty(&Distances) -> bool;
        Distances::between(&Distances, usize, usize) -> f64;
        Error::new(ErrorKind, &str) -> Error;
        Error::in_file(Error, &str) -> Error;
        Error::kind(&Error) -> ErrorKind;
        Error::message(&Error) -> &str;
        Error::file(&Error) -> Option<&str>;
        Error::line(&Error) -> Option<u64>;
        Feature::interval(&Feature) -> Interval;
        Feature::curve(&Feature) -> &[Grade];
        Feature::cycle(&Feature) -> &[(usize, u32)];
        Field::new(u64) -> Result<Field>;
        Field::characteristic(Field) -> u32;
        Function::descends(&Function) -> bool;
        Function::evaluate(&Function, &Data, &Context) -> Result<Vec<f64>>;
        Grade::new(f64, f64) -> Grade;
        Grade::is_below(Grade, Grade) -> bool;
        Grade::join(Grade, Grade) -> Grade;
        Graph::new(usize, Vec<[usize; 2]>) -> Result<Graph>;
        Graph::with_vertex_values(Graph, usize, Vec<f64>) -> Result<Graph>;
        Graph::with_edge_values(Graph, usize, Vec<f64>) -> Result<Graph>;
        Graph::with_names(Graph, Vec<u64>) -> Result<Graph>;
        Graph::vertex_count(&Graph) -> usize;
        Graph::edge_count(&Graph) -> usize;
        Grid::new(Vec<f64>, Vec<f64>) -> Result<Grid>;
        Grid::regular(Grade, Grade, usize, usize) -> Result<Grid>;
        Grid::xs(&Grid) -> &[f64];
        Grid::ys(&Grid) -> &[f64];
        Image::new(&[usize], &[f64]) -> Result<Image>;
        Image::shape(&Image) -> &[usize];
        Image::pixels(&Image) -> &[[f64; 2]];
        Input::content(&Input) -> &Content;
        Input::into_content(Input) -> Content;
        Input::account(&Input) -> String;
        Input::degree(&Input) -> Option<u32>;
        Input::bins(&Input) -> Option<&Coarsening>;
        Interval::new(u32, Grade, Grade, i64) -> Result<Interval>;
        Interval::degree(&Interval) -> u32;
        Interval::birth(&Interval) -> Grade;
        Interval::death(&Interval) -> Grade;
        Interval::multiplicity(&Interval) -> i64;
        Interval::is_infinite(&Interval) -> bool;
        Interval::is_diagonal(&Interval) -> bool;
        Line::new(f64, f64) -> Result<Line>;
        Line::angle(&Line) -> f64;
        Line::offset(&Line) -> f64;
        Line::entry(&Line, Grade) -> f64;
        Line::at(&Line, f64) -> Grade;
        Measure::resolution(Measure) -> [usize; 2];
        Metric::sliced_wasserstein(Measure, usize) -> Result<Metric>;
        Metric::wasserstein(Measure) -> Metric;
        Metric::matching(Vec<Line>) -> Result<Metric>;
        Metric::matrix(&Metric, &[&Diagram], Option<&[&Diagram]>, u32, &Window, &Context) -> Result<Vec<f64>>;
        MonotonePath::new(Vec<Grade>) -> Result<MonotonePath>;
        MonotonePath::points(&MonotonePath) -> &[Grade];
        MonotonePath::entry(&MonotonePath, Grade) -> f64;
        MonotonePath::at(&MonotonePath, f64) -> Grade;
        Options::new() -> Options;
        Options::degrees(Options, Vec<u32>) -> Options;
        Options::field(Options, Field) -> Options;
        Options::method(Options, Method) -> Options;
        Options::diagonal(Options, bool) -> Options;
        Origin::cell(Origin) -> Cell;
        Origin::grade(Origin) -> usize;
        Points::new(usize, Vec<f64>) -> Result<Points>;
        Points::len(&Points) -> usize;
        Points::is_empty(&Points) -> bool;
        Points::dimension(&Points) -> usize;
        Points::coordinates(&Points) -> &[f64];
        Presentation::complex(&Presentation) -> &Complex;
        Presentation::into_complex(Presentation) -> Complex;
        Presentation::betti(&Presentation, u32) -> &[Grade];
        ReadOptions::new() -> ReadOptions;
        ReadOptions::format(ReadOptions, Format) -> ReadOptions;
        ReadOptions::encoding(ReadOptions, &str) -> Result<ReadOptions>;
        ReadOptions::header(ReadOptions, bool) -> ReadOptions;
        ReadOptions::columns(ReadOptions, Vec<&str>) -> ReadOptions;
        ReadOptions::function(ReadOptions, &str) -> ReadOptions;
        ReadOptions::function_file(ReadOptions, &str) -> ReadOptions;
        ReadOptions::channels(ReadOptions, usize, usize) -> ReadOptions;
        ReadOptions::y_image(ReadOptions, &str) -> ReadOptions;
        ReadOptions::x_descending(ReadOptions, bool) -> ReadOptions;
        ReadOptions::y_descending(ReadOptions, bool) -> ReadOptions;
        ReadOptions::x_label(ReadOptions, &str) -> ReadOptions;
        ReadOptions::y_label(ReadOptions, &str) -> ReadOptions;
        ReadOptions::fill_faces(ReadOptions, bool) -> ReadOptions;
        ReadOptions::degree_shift(ReadOptions, i32) -> ReadOptions;
        Recipe::new() -> Recipe;
        Recipe::filtration(Recipe, Filtration) -> Recipe;
        Recipe::function(Recipe, Function) -> Recipe;
        Recipe::max_scale(Recipe, f64) -> Recipe;
        Recipe::x_descending(Recipe, bool) -> Recipe;
        Recipe::y_descending(Recipe, bool) -> Recipe;
        Recipe::x_label(Recipe, &str) -> Recipe;
        Recipe::y_label(Recipe, &str) -> Recipe;
        Recipe::degrees(Recipe, Vec<u32>) -> Recipe;
        Recipe::vertex_degrees(Recipe, Vec<u32>) -> Recipe;
        Recipe::cliques(Recipe, bool) -> Recipe;
        Recipe::every_simplex(Recipe, bool) -> Recipe;
        Recipe::over(Recipe, Recipe) -> Recipe;
        Recipe::filtration_for(&Recipe, &Data) -> Filtration;
        Rectangle::birth(&Rectangle) -> Grade;
        Rectangle::death(&Rectangle) -> Grade;
        Rectangle::multiplicity(&Rectangle) -> i64;
        SccOptions::new() -> SccOptions;
        SccOptions::field(SccOptions, Field) -> SccOptions;
        SccOptions::padding(SccOptions, bool) -> SccOptions;
        SimplicialBuilder::new() -> SimplicialBuilder;
        SimplicialBuilder::fill_faces(SimplicialBuilder, bool) -> SimplicialBuilder;
        SimplicialBuilder::push(&mut SimplicialBuilder, &[u64], &[Grade]) -> Result<usize>;
        SimplicialBuilder::build(SimplicialBuilder, &Context) -> Result<Complex>;
        Vectorizer::landscape(usize, [usize; 2]) -> Result<Vectorizer>;
        Vectorizer::image(Measure, f64, f64, [usize; 2]) -> Result<Vectorizer>;
        Vectorizer::shape(&Vectorizer) -> Vec<usize>;
        Vectorizer::vector(&Vectorizer, &[Interval], &Window, &Context) -> Result<Vec<f64>>;
        Vectorizer::matrix(&Vectorizer, &[&Diagram], u32, &Window, &Context) -> Result<Vec<f64>>;
        Vectorizer::gradient(&Vectorizer, &[Interval], &Window, &[f64], &Context) -> Result<Vec<[f64; 4]>>;
        Window::new(Grade, Grade) -> Result<Window>;
        Window::around(Vec<&Interval>, f64) -> Result<Window>;
        Window::normalized(Window) -> Window;
        Window::low(&Window) -> Grade;
        Window::high(&Window) -> Grade;
        Window::units(&Window) -> [f64; 2];
        Window::bandwidth(&Window) -> f64;
        build::complex(&Data, &Recipe, &Context) -> Result<Complex>;
        distance::kernel(Vec<f64>, f64) -> Result<Vec<f64>>;
        distance::lines(&Window, usize, usize) -> Result<Vec<Line>>;
        bipers::diagram(&Complex, &Options, &Context) -> Result<Diagram>;
        bipers::features(&Complex, &[Interval], Field, &Context) -> Result<Vec<Feature>>;
        io::write_csv(&Diagram, Vec<u8>) -> std::io::Result<()>;
        io::write_betti(&Presentation, Vec<u8>) -> std::io::Result<()>;
        io::write_features(&Complex, &[Feature], Vec<u8>) -> std::io::Result<()>;
        io::write_json(&Diagram, Vec<u8>) -> std::io::Result<()>;
        io::read_lines(&[u8], &str, &Context) -> Result<Vec<Line>>;
        io::write_rivet_barcode(&Line, &Barcode, Vec<u8>) -> std::io::Result<()>;
        io::read_path(&str, &ReadOptions, &Context) -> Result<Input>;
        io::read(&[u8], &str, &ReadOptions, &Context) -> Result<Input>;
        io::write_scc(&Complex, &SccOptions, Vec<u8>) -> std::io::Result<()>;
        bipers::presentation(&Complex, u32, Field, &Context) -> Result<Presentation>;
        Figure::new() -> Figure;
        Figure::degrees(Figure, Vec<u32>) -> Figure;
        Figure::show(Figure, Vec<Layer>) -> Figure;
        Figure::line(Figure, Line) -> Figure;
        Figure::min_length(Figure, f64) -> Figure;
        Figure::max_intervals(Figure, usize) -> Figure;
        Figure::x_range(Figure, f64, f64) -> Figure;
        Figure::y_range(Figure, f64, f64) -> Figure;
        Figure::title(Figure, &str) -> Figure;
        Figure::size(Figure, u32, u32) -> Figure;
        Figure::check(&Figure) -> Result<()>;
        Figure::svg(&Figure, &Diagram) -> Result<String>;
        Figure::png(&Figure, &Diagram) -> Result<Vec<u8>>;
        Figure::html(&Figure, &Diagram) -> Result<String>;
        Figure::scene(&Figure, &Diagram, Option<u32>) -> Result<String>;
        Data::Points(Points) -> Data;
        Data::Distances(Distances) -> Data;
        Data::Image(Image) -> Data;
        Data::Graph(Graph) -> Data;
        Data::from(Points) -> Data;
        Data::from(Distances) -> Data;
        Data::from(Image) -> Data;
        Data::from(Graph) -> Data;
        Content::Data(Data, Recipe) -> Content;
        Content::Complex(Complex) -> Content;
        Content::Diagram(Diagram) -> Content;
        Function::Values(Vec<f64>) -> Function;
        Function::NearestNeighbour(usize) -> Function;
        Function::DistanceToMeasure(f64) -> Function;
        Function::Gaussian(Option<f64>) -> Function;
        Function::BallDensity(Option<f64>) -> Function;
        Function::Eccentricity(f64) -> Function;
        Shortest(f64) -> Shortest;
        Grade::from((f64, f64)) -> Grade;
        Error::from(std::io::Error) -> Error;
        Observer::begin(&dyn Observer, &str) -> ();
        Observer::progress(&dyn Observer, &str, u64, u64) -> ();
        Observer::end(&dyn Observer, &str, Duration) -> ();
        Observer::count(&dyn Observer, &str, u64) -> ();
        Observer::cancelled(&dyn Observer) -> bool;
    }
    let _ = [Method::Sweep, Method::Vineyard, Method::Definition];
    let _ = [
        ErrorKind::Input,
        ErrorKind::Argument,
        ErrorKind::Limit,
        ErrorKind::Io,
        ErrorKind::Cancelled,
    ];
    let _ = [Measure::Hilbert, Measure::Hooks];
    let _ = [
        Filtration::Rips,
        Filtration::DegreeRips,
        Filtration::Delaunay,
        Filtration::Cubical,
        Filtration::Graph,
    ];
    let _ = [
        Format::Points,
        Format::PointsFn,
        Format::Matrix,
        Format::MatrixFn,
        Format::Edges,
        Format::Image,
        Format::Scc,
        Format::Bifiltration,
        Format::Firep,
        Format::Diagram,
    ];
    let _ = [Layer::Intervals, Layer::Hilbert, Layer::Barcode];
    let Grade { x: _, y: _ } = Grade::TOP;

    fn named<T: std::str::FromStr<Err = Error> + std::fmt::Display + PartialEq>() {}
    let _ = [named::<Method>, named::<Measure>, named::<Filtration>, named::<Format>];
    let _ = [named::<Function>, named::<Layer>];
    fn plain<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    let _ =
        [plain::<Content>, plain::<Input>, plain::<ReadOptions>, plain::<Error>, plain::<Figure>];
    let _ = [plain::<Context>, plain::<Options>, plain::<Presentation>, plain::<Feature>];
    fn comparable<T: PartialEq>() {}
    let _ = [comparable::<Data>, comparable::<Recipe>, comparable::<Diagram>, comparable::<Window>];
};

/// The answers, and what came with them.
const _: fn() = || {
    use bipers::build::{Mesh, PointMetric};
    use bipers::cluster::{self, Choice, Clusters, Settings};
    use bipers::summary::{self, Feature, Finding, Verdict};
    use bipers::{Advice, Loaded, Message, Region, Regions, Setting, Source, Summary};

    released! {
        Advice::setting(&Advice) -> Setting;
        Advice::value(&Advice) -> Option<&str>;
        Choice::count(&Choice) -> usize;
        Choice::line(&Choice) -> Line;
        Choice::support(&Choice) -> f64;
        cluster::find(&Loaded, &Settings, &Context) -> Result<Clusters>;
        Clusters::labels(&Clusters) -> &[i64];
        Clusters::strengths(&Clusters) -> &[f64];
        Clusters::sizes(&Clusters) -> &[usize];
        Clusters::choice(&Clusters) -> Choice;
        Clusters::runners_up(&Clusters) -> &[Choice];
        Clusters::sample(&Clusters) -> Option<usize>;
        Diagram::regions(&Diagram, u32, &Window, &Context) -> Result<Regions>;
        Diagram::window(&Diagram) -> Result<Window>;
        Feature::degree(&Feature) -> u32;
        Feature::region(&Feature) -> usize;
        Feature::prominence(&Feature) -> f64;
        Feature::birth(&Feature) -> Grade;
        Feature::death(&Feature) -> Grade;
        Feature::x_range(&Feature) -> [f64; 2];
        Feature::y_range(&Feature) -> [f64; 2];
        Feature::evidence(&Feature) -> Option<f64>;
        Feature::points(&Feature) -> &[u64];
        Feature::cells(&Feature) -> &[Vec<u64>];
        Feature::centre(&Feature) -> Option<&[f64]>;
        Figure::clusters(&Figure, &Loaded, &[i64], bipers_plot::Format) -> Result<Vec<u8>>;
        Figure::plot(&Figure, &Loaded, bipers_plot::Format, &Context) -> Result<Vec<u8>>;
        Figure::summary(&Figure, &Summary, bipers_plot::Format) -> Result<Vec<u8>>;
        Finding::degree(&Finding) -> u32;
        Finding::verdict(&Finding) -> Verdict;
        Finding::count(&Finding) -> usize;
        Finding::features(&Finding) -> &[Feature];
        Finding::candidates(&Finding) -> &[Feature];
        Finding::regions(&Finding) -> &Regions;
        Finding::next(&Finding) -> Option<f64>;
        Finding::headline(&Finding) -> String;
        Loaded::built(Loaded, &Context) -> Result<Loaded>;
        Loaded::complex(&Loaded, &Context) -> Result<Arc<Complex>>;
        Loaded::data(&Loaded) -> Option<&Data>;
        Loaded::diagram(&Loaded, &Context) -> Result<Arc<Diagram>>;
        Loaded::row(&Loaded, usize) -> u64;
        Loaded::with_recipe(Loaded, Recipe) -> Result<Loaded>;
        Mesh::values(&Mesh) -> &[[f64; 2]];
        Points::with_metric(Points, PointMetric) -> Result<Points>;
        Recipe::sample(Recipe, usize) -> Recipe;
        Region::prominence(&Region) -> f64;
        Region::births(&Region) -> &[Grade];
        Region::deaths(&Region) -> &[Grade];
        Region::contains(&Region, Grade) -> bool;
        Regions::as_slice(&Regions) -> &[Region];
        Settings::count(Settings, usize) -> Settings;
        Settings::line(Settings, Line) -> Settings;
        Source::load(&Source, &Context) -> Result<Loaded>;
        Summary::new(&Loaded, Option<Window>, &Context) -> Result<Summary>;
        Summary::of_diagram(&Loaded, Arc<Diagram>, Option<Window>, &Context) -> Result<Summary>;
        Summary::input(&Summary) -> &Loaded;
        Summary::diagram(&Summary) -> &Arc<Diagram>;
        Summary::window(&Summary) -> Window;
        Summary::choices(&Summary) -> &[Advice];
        Summary::findings(&Summary) -> &[Finding];
        Summary::sample(&Summary) -> Option<&[u64]>;
        Summary::text(&Summary) -> Message;
        Summary::write_json(&Summary, Vec<u8>) -> std::io::Result<()>;
        summary::window(&Diagram, Option<&Complex>) -> Result<Window>;
    }
    fn plain<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    let _ = [plain::<Summary>, plain::<Finding>, plain::<Feature>, plain::<Clusters>];
};
