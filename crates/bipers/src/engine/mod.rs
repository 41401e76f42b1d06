//! From a complex to its diagram.

mod definition;
mod sweep;
mod vineyard;

use std::borrow::Borrow;
use std::str::FromStr;

pub use sweep::{Feature, features};

use crate::diagram::consolidate;
use crate::names::choose;
use crate::{Complex, Context, Diagram, Error, Field, Interval, Result};

table! {
    /// A way to compute a diagram. All of them give the same one.
    #[derive(Default)]
    Method {
        /// Reduces the complex, then follows birth curves from one pairing switch to the next.
        @default Sweep "sweep",
        /// The algorithm of Morozov and Patel, on the complex as given. It visits every square of the
        /// grid, and refuses more than 100,000 grades.
        Vineyard "vineyard",
        /// Takes ranks on the whole grid and inverts them. It refuses all but small inputs.
        Definition "definition",
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        choose(Self::ALL, name, format_args!("method `{name}`"))
    }
}

/// Which diagram to compute, and how.
///
/// The default is every degree, over GF(2), by [`Method::Sweep`], without the diagonal.
#[derive(Clone, Debug, Default)]
pub struct Options {
    degrees: Vec<u32>,
    field: Field,
    method: Method,
    diagonal: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Computes only these degrees. An empty list stands for [`Complex::degrees`].
    #[must_use]
    pub fn degrees(mut self, degrees: impl IntoIterator<Item = u32>) -> Self {
        self.degrees = degrees.into_iter().collect();
        self.degrees.sort_unstable();
        self.degrees.dedup();
        self
    }

    /// Takes coefficients in `field`.
    #[must_use]
    pub fn field(mut self, field: Field) -> Self {
        self.field = field;
        self
    }

    /// Computes by `method`.
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Includes the intervals whose birth is their death. They depend on the complex, not only on
    /// its homology.
    #[must_use]
    pub fn diagonal(mut self, diagonal: bool) -> Self {
        self.diagonal = diagonal;
        self
    }
}

/// What a method is asked for. It answers with intervals in any order, which may repeat, and
/// may lie on the diagonal whether that is wanted or not.
struct Task<'a> {
    complex: &'a Complex,
    /// Each degree, with the position of the block whose homology it is. Blocks do not fall.
    degrees: Vec<(u32, usize)>,
    field: Field,
    context: &'a Context,
}

/// Computes the generalized persistence diagram of a complex.
///
/// # Errors
/// If the boundary of a boundary is not zero over the field, in whichever degree; if the complex
/// lacks the cells for a degree; if the job is too large for the method or the memory budget; or if
/// it is cancelled.
///
/// # Example
/// ```
/// use bipers::{ComplexBuilder, Context, Grade, Options};
///
/// let mut builder = ComplexBuilder::new();
/// let a = builder.push(0, &[Grade::new(0.0, 0.0)], &[])?;
/// let b = builder.push(0, &[Grade::new(1.0, 2.0)], &[])?;
/// builder.push(1, &[Grade::new(3.0, 5.0)], &[(a, -1), (b, 1)])?;
///
/// let diagram = bipers::diagram(&builder.build()?, &Options::new(), &Context::new())?;
/// let [elder, younger] = diagram.intervals() else { unreachable!() };
/// assert!(elder.is_infinite());
/// assert_eq!((younger.birth(), younger.death()), (Grade::new(1.0, 2.0), Grade::new(3.0, 5.0)));
/// # Ok::<(), bipers::Error>(())
/// ```
pub fn diagram(complex: &Complex, options: &Options, context: &Context) -> Result<Diagram> {
    diagram_of(complex, options, context)
}

/// As [`diagram`]. A complex that is given by value is dropped as soon as it has been reduced.
pub(crate) fn diagram_of(
    held: impl Borrow<Complex>,
    options: &Options,
    context: &Context,
) -> Result<Diagram> {
    let (complex, &Options { field, method, diagonal, .. }) = (held.borrow(), options);
    let degrees =
        if options.degrees.is_empty() { complex.degrees() } else { options.degrees.clone() };
    let mut task = Task { complex, degrees: Vec::new(), field, context };
    for &degree in &degrees {
        task.degrees.extend(complex.homology_block(degree)?.map(|block| (degree, block)));
    }
    complex.check_boundaries(field)?;
    let (axes, extents) = (complex.axes.clone(), Some(complex.extents()));
    let name = Complex { file: complex.file.clone(), ..Complex::default() };
    let tidy = |mut intervals: Vec<Interval>| {
        intervals.retain(|interval| diagonal || !interval.is_diagonal());
        consolidate(&mut intervals);
        intervals.into()
    };
    let intervals = match method {
        Method::Sweep if !diagonal => sweep::Matrices::new(&task).and_then(|matrices| {
            drop(held);
            matrices.intervals(context)
        }),
        Method::Sweep => sweep::with_diagonal(&task).map(tidy),
        Method::Vineyard => vineyard::intervals(&task).map(tidy),
        Method::Definition => definition::intervals(&task).map(tidy),
    }
    .map_err(|error| name.blame(error))?;
    Ok(Diagram { intervals, degrees, field: Some(field), diagonal, axes, extents })
}
