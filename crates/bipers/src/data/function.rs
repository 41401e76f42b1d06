//! Functions on points: given values, densities and their kin.

use std::fmt;
use std::str::FromStr;

use super::check::check_values;
use super::density::{Density, Plan};
use super::kinds::Data;
use super::space::Space;
use crate::{Context, Error, Result};

/// A value for each point, given or computed from the distances.
///
/// Every computed function uses all pairs of points, whatever the greatest scale. Where that would
/// take more than 2³³ distances, as it can past some 93,000 points, the function is estimated from an
/// even sample: the context's observer is [warned](crate::Observer::warn) of that.
///
/// | Text | Function |
/// | --- | --- |
/// | `knn:10` | [`NearestNeighbour(10)`](Self::NearestNeighbour) |
/// | `dtm:10` | [`DistanceToMeasure(10.0)`](Self::DistanceToMeasure), and `dtm:0.05` for a share of the points |
/// | `gaussian:0.2`, `gaussian` | [`Gaussian`](Self::Gaussian) |
/// | `ball:0.2`, `ball` | [`BallDensity`](Self::BallDensity) |
/// | `eccentricity:2`, `eccentricity` | [`Eccentricity`](Self::Eccentricity), by default with exponent 1 |
///
/// RIVET's spellings, such as `balldensity[0.2]` and `gaussian[]`, are read too.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Function {
    /// One value for each point. A point whose value is `inf` (`-inf` if `x` descends) never enters.
    Values(Vec<f64>),
    /// The distance to the `k`-th nearest other point.
    NearestNeighbour(usize),
    /// The root mean square of the distances to the `k` nearest points, the point itself among
    /// them. A parameter below 1 is a mass: `k` is that share of the points, rounded up.
    DistanceToMeasure(f64),
    /// The sum of `exp(-d² / 2s²)` over all points, scaled so that the values add up to 1.
    ///
    /// The default bandwidth `s` is RIVET's: the distance a fifth of the way through all of them.
    Gaussian(Option<f64>),
    /// The number of points within a radius, scaled so that the values add up to 1.
    ///
    /// The default radius is the default bandwidth of [`Gaussian`](Self::Gaussian).
    BallDensity(Option<f64>),
    /// The `p`-th root of the mean `p`-th power of the distances to all points.
    Eccentricity(f64),
}

impl Function {
    /// Whether high values enter first unless a [`Recipe`](crate::build::Recipe) says otherwise: true of the
    /// two densities and, as in RIVET, of eccentricity.
    pub fn descends(&self) -> bool {
        matches!(self, Self::Gaussian(_) | Self::BallDensity(_) | Self::Eccentricity(_))
    }

    /// The value at each point, not negated.
    ///
    /// # Errors
    /// If given values are too few, too many or NaN; if a function of distances is asked of an image
    /// or a graph; if its parameter is out of range; or if the work is cancelled.
    ///
    /// # Example
    /// ```
    /// use bipers::build::{Function, Points};
    ///
    /// let points = Points::new(1, vec![0.0, 1.0, 4.0])?.into();
    /// let function: Function = "knn:1".parse()?;
    /// assert_eq!(function.evaluate(&points, &bipers::Context::new())?, [1.0, 1.0, 3.0]);
    /// # Ok::<(), bipers::Error>(())
    /// ```
    pub fn evaluate(&self, data: &Data, context: &Context) -> Result<Vec<f64>> {
        self.check()?;
        let points = data.len();
        match self {
            Self::Values(values) if values.len() != points => Err(Error::input(format!(
                "the function has {} values, but there are {points} points",
                values.len()
            ))),
            Self::Values(values) => check_values(values, 1, "point").map(|()| values.clone()),
            _ if points == 0 => Ok(Vec::new()),
            _ => {
                let plan = self.plan(data, context)?;
                plan.estimate()
                    .into_iter()
                    .for_each(|what| context.warn(&message!("the function {self} {what}")));
                plan.evaluate(context)
            }
        }
    }

    /// The function on some `rows` of the data.
    pub(crate) fn select(self, data: &Data, rows: &[u32], context: &Context) -> Result<Self> {
        let Self::Values(_) = self else { return Ok(self) };
        let values = self.evaluate(data, context)?;
        Ok(Self::Values(rows.iter().map(|&row| values[row as usize]).collect()))
    }

    fn plan<'a>(&self, data: &'a Data, context: &Context) -> Result<Plan<'a>> {
        let points = data.len();
        let too_few = |needed: f64| {
            Err(Error::argument(format!(
                "the function {self} needs at least {needed} points, but there are {points}"
            )))
        };
        let density = match *self {
            Self::Values(_) => return Err(Error::argument("given values are not computed")),
            Self::NearestNeighbour(k) if k >= points => return too_few(k as f64 + 1.0),
            Self::NearestNeighbour(k) => Density::Neighbour(k),
            Self::DistanceToMeasure(k) if k > points as f64 => return too_few(k),
            // The factor keeps 0.07 of 100 points from rounding up to 8.
            Self::DistanceToMeasure(k) if k < 1.0 => {
                Density::Measure((k * points as f64 * (1.0 - 1e-12)).ceil() as usize)
            }
            Self::DistanceToMeasure(k) => Density::Measure(k as usize),
            Self::Gaussian(bandwidth) => Density::Gaussian(bandwidth),
            Self::BallDensity(radius) => Density::Ball(radius),
            Self::Eccentricity(exponent) => Density::Eccentricity(exponent),
        };
        let space = Space::of(data).ok_or_else(|| {
            Error::argument(format!(
                "the function {self} needs points or distances, not {}",
                data.kind()
            ))
        })?;
        Plan::new(density, space, context)
    }

    pub(crate) fn label(&self) -> &'static str {
        match self {
            Self::Values(_) => "function",
            Self::NearestNeighbour(_) => "nearest-neighbour distance",
            Self::DistanceToMeasure(_) => "distance to measure",
            Self::Gaussian(_) => "Gaussian density",
            Self::BallDensity(_) => "ball density",
            Self::Eccentricity(_) => "eccentricity",
        }
    }

    fn check(&self) -> Result<()> {
        let positive = |value: f64| value > 0.0 && value.is_finite();
        let needs = match *self {
            Self::NearestNeighbour(0) => "a number of neighbours of 1 or more",
            Self::DistanceToMeasure(k) if !positive(k) || (k > 1.0 && k.fract() != 0.0) => {
                "a whole number of neighbours, or a share of the points between 0 and 1"
            }
            Self::Gaussian(Some(bandwidth)) if !positive(bandwidth) => "a positive bandwidth",
            Self::BallDensity(Some(radius)) if !positive(radius) => "a positive radius",
            Self::Eccentricity(exponent) if !positive(exponent) => "a positive exponent",
            _ => return Ok(()),
        };
        Err(Error::argument(format!("the function {self} needs {needs}")))
    }
}

impl FromStr for Function {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bracketed = text.strip_suffix(']').and_then(|text| text.split_once('['));
        let (name, parameter) = bracketed.or_else(|| text.split_once(':')).unwrap_or((text, ""));
        let (name, parameter) = (name.trim().to_lowercase(), parameter.trim());
        let fault = |needs| Error::argument(format!("the function `{text}` needs {needs}"));
        let number = || {
            let given = Some(parameter).filter(|parameter| !parameter.is_empty());
            let number = given.map(str::parse::<f64>).transpose();
            number.map_err(|_| fault(format!("a number, not `{parameter}`")))
        };
        let no_count = || fault(format!("a number of neighbours, as in `{name}:10`"));
        let function = match name.as_str() {
            "knn" => Self::NearestNeighbour(parameter.parse().map_err(|_| no_count())?),
            "dtm" => Self::DistanceToMeasure(number()?.ok_or_else(no_count)?),
            "gaussian" => Self::Gaussian(number()?),
            "ball" | "balldensity" => Self::BallDensity(number()?),
            "eccentricity" => Self::Eccentricity(number()?.unwrap_or(1.0)),
            _ => {
                return Err(Error::argument(format!(
                    "there is no function `{text}`: choose from knn:K, dtm:K, gaussian:BANDWIDTH, \
                     ball:RADIUS and eccentricity:P"
                )));
            }
        };
        function.check().map(|()| function)
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Values(_) => f.write_str("given values"),
            Self::NearestNeighbour(k) => write!(f, "knn:{k}"),
            Self::DistanceToMeasure(k) => write!(f, "dtm:{k}"),
            Self::Gaussian(None) => f.write_str("gaussian"),
            Self::Gaussian(Some(bandwidth)) => write!(f, "gaussian:{bandwidth}"),
            Self::BallDensity(None) => f.write_str("ball"),
            Self::BallDensity(Some(radius)) => write!(f, "ball:{radius}"),
            Self::Eccentricity(exponent) => write!(f, "eccentricity:{exponent}"),
        }
    }
}
