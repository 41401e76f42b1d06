//! From a series to points that go round once in each of its cycles.
//!
//! A window of successive values is a point (Takens). If the window is one period long, the points lie
//! about the plane of the sine and the cosine of that period (Perea and Harer), so they are projected there.

use std::f64::consts::TAU;

use rustfft::FftPlannerScalar;
use rustfft::num_complex::Complex64;

use crate::algebra::{dot, quantile, scattered};
use crate::data::Points;
use crate::{Context, Error, Result, Setting};

/// The fewest rows in a cycle, and the fewest cycles in a series.
const FEWEST: usize = 3;

pub(crate) struct Series {
    /// Each without its straight trend.
    columns: Vec<Vec<f64>>,
    /// For each number of cycles in the whole series, the logarithm of the chance that noise gives it
    /// as much power, beside that of its neighbours, in some column.
    chances: Vec<f64>,
}

impl Series {
    pub fn new(points: &Points, context: &Context) -> Result<Self> {
        let rows = points.len();
        if rows < 4 * FEWEST {
            let fault =
                message!("{} needs at least 12 rows, and there are {rows}", Setting::Series);
            return Err(Error::input(fault));
        }
        let _phase = context.phase("spectrum");
        let times = Vec::from_iter((0..rows).map(|row| row as f64 - (rows - 1) as f64 / 2.0));
        let (fft, mut chances) =
            (FftPlannerScalar::new().plan_fft_forward(rows), vec![0.0; rows / FEWEST + 1]);
        let mut columns = Vec::new();
        for axis in 0..points.dimension() {
            context.poll()?;
            let mut values = Vec::from_iter((0..rows).map(|row| points.point(row)[axis]));
            let mean: f64 = values.iter().map(|value| value / rows as f64).sum();
            let slope = dot(&values, &times) / dot(&times, &times);
            let size = values.iter().fold(f64::MIN_POSITIVE, |most, it| it.abs().max(most));
            values.iter_mut().zip(&times).for_each(|(value, time)| *value -= mean + slope * time);
            if values.iter().all(|value| value.abs() <= 1e-12 * size) {
                continue;
            }
            // Without its memory, a wandering series leaks no power from slow cycles into fast ones.
            let scaled = Vec::from_iter(values.iter().map(|value| value / size));
            let kept = memory(&scaled);
            let fresh = scaled.windows(2).map(|pair| Complex64::from(pair[1] - kept * pair[0]));
            let mut spectrum = Vec::from_iter([Complex64::ZERO].into_iter().chain(fresh));
            fft.process(&mut spectrum);
            let powers = Vec::from_iter(spectrum[..=rows / 2].iter().map(Complex64::norm_sqr));
            for (cycles, chance) in chances.iter_mut().enumerate().skip(FEWEST) {
                *chance = peak(&powers, cycles).min(*chance);
            }
            columns.push(values);
        }
        if columns.is_empty() {
            columns.push(vec![0.0; rows]);
        }
        Ok(Self { columns, chances })
    }

    fn rows(&self) -> usize {
        self.columns[0].len()
    }

    /// The chance that a series with the same short memory has as sharp a peak, at any period and in any
    /// column, as this has at those periods that come nearest to `delays`.
    pub fn chance(&self, delays: usize) -> f64 {
        let [least, most] = [0.5, -0.5].map(|half| self.rows() as f64 / (delays as f64 + half));
        let near = self.chances.iter().take(most.ceil() as usize + 1).skip(least as usize);
        let looks = (self.chances.len() * self.columns.len()) as f64;
        (near.copied().fold(0.0, f64::min).exp() * looks).min(1.0)
    }

    /// In whole rows, the period of the sharpest peak, and then of the sharpest that is no harmonic of
    /// it, if noise would not give that.
    pub fn periods(&self) -> Vec<usize> {
        let all = || FEWEST..self.chances.len();
        let sharper = |a: &usize, b: &usize| self.chances[*a].total_cmp(&self.chances[*b]);
        let is_clear = |&it: &usize| {
            self.chances[it].exp() * (self.chances.len() * self.columns.len()) as f64 <= 0.01
        };
        let is_peak = |&it: &usize| {
            all().skip(it.saturating_sub(FEWEST + 1)).take(3).min_by(sharper) == Some(it)
        };
        // A frequency is known to half a cycle, and its multiples less well.
        let is_harmonic = |high: usize, low: usize| {
            let times = (high as f64 / low as f64).round().max(1.0);
            (high as f64 - times * low as f64).abs() <= (times + 1.0) / 2.0
        };
        let sharpest = all().min_by(sharper).unwrap_or(FEWEST);
        // A spike has more power in its harmonics than in the cycle itself.
        let mut peaks = all().filter(is_clear).filter(is_peak);
        let first = peaks
            .clone()
            .find(|&low| low < sharpest && is_harmonic(sharpest, low))
            .unwrap_or(sharpest);
        let second = peaks.by_ref().filter(|&it| !is_harmonic(it, first)).min_by(sharper);
        let cycle = |cycles: usize| (self.rows() as f64 / cycles as f64).round() as usize;
        [first].into_iter().chain(second).map(cycle).collect()
    }

    /// A point for each row, with two coordinates for each length of window.
    pub fn embedded(&self, delays: &[usize]) -> Result<Points> {
        let (rows, most) = (self.rows(), self.rows() / 2);
        if let Some(bad) = delays.iter().find(|it| !(FEWEST..=most).contains(it)) {
            let fault = message!(
                "{} must be from 3 to {most}, half of the rows, not {bad}",
                Setting::Delays
            );
            return Err(Error::argument(fault));
        }
        let planes: Vec<_> = delays.iter().map(|&delays| self.plane(delays)).collect();
        let point =
            |row: usize| planes.iter().flat_map(move |plane| [plane[row].re, plane[row].im]);
        Points::new(2 * delays.len(), (0..rows).flat_map(point).collect())
    }

    /// The windows about each row in the plane of their period, with a typical distance of 1 from 0.
    fn plane(&self, delays: usize) -> Vec<Complex64> {
        let turn = |rows: f64| Complex64::cis(TAU * rows / delays as f64);
        // The mean over the window about each row, or over the nearest that is whole.
        let smooth = |values: Vec<Complex64>| {
            let sums = values.iter().scan(Complex64::ZERO, |sum, value| {
                *sum += value;
                Some(*sum)
            });
            let sums = Vec::from_iter([Complex64::ZERO].into_iter().chain(sums));
            let start = |row: usize| row.saturating_sub(delays / 2).min(values.len() - delays);
            Vec::from_iter(
                (0..values.len())
                    .map(|row| (sums[start(row) + delays] - sums[start(row)]) / delays as f64),
            )
        };
        let amplitudes = Vec::from_iter(self.columns.iter().map(|values| {
            let trend = smooth(values.iter().map(Complex64::from).collect());
            let rest = values.iter().zip(trend).zip(0..);
            smooth(
                rest.map(|((value, trend), row)| (value - trend) * turn(-f64::from(row))).collect(),
            )
        }));
        // Columns lead or lag each other, so they are added in step, along their principal direction.
        let power = |it: &Vec<Complex64>| it.iter().map(Complex64::norm_sqr).sum::<f64>();
        let strongest = amplitudes.iter().max_by(|a, b| power(a).total_cmp(&power(b)));
        let mut sum = strongest.cloned().unwrap_or_default();
        for _ in 0..4 {
            let (old, size) = (sum.clone(), power(&sum).max(f64::MIN_POSITIVE));
            sum.fill(Complex64::ZERO);
            for column in &amplitudes {
                let weight =
                    old.iter().zip(column).map(|(a, b)| a * b.conj()).sum::<Complex64>() / size;
                sum.iter_mut().zip(column).for_each(|(sum, value)| *sum += weight * value);
            }
        }
        let size =
            quantile(sum.iter().map(|it| it.norm()), 0.5).filter(|&it| it > 0.0).unwrap_or(1.0);
        // Time is rounded to whole rows, so it is spread over its step, or a week would be seven clumps.
        let time = |row: u32| f64::from(row) + scattered(u64::from(row) * delays as u64) - 0.5;
        sum.into_iter().zip(0..).map(|(value, row)| value / size * turn(time(row))).collect()
    }
}

/// The logarithm of the chance that noise with a smooth spectrum passes the median of the powers on
/// both sides by as much. Those are exponential, so that it is a product over their order statistics.
fn peak(powers: &[f64], at: usize) -> f64 {
    let reach = (at - 1).min(powers.len() - 1 - at).min(32);
    let others = powers[at - reach..at].iter().chain(&powers[at + 1..=at + reach]);
    let floor = quantile(others.copied(), 0.5).unwrap_or(f64::INFINITY);
    // Of a series with no noise, rounding is all that is left between the peaks.
    let ratio = powers[at] / floor.max(1e-20 * powers.len() as f64);
    (reach + 1..=2 * reach).map(|left| -(ratio / left as f64).ln_1p()).sum()
}

/// The correlation of each value with the next, for values whose mean is 0.
pub(crate) fn memory(values: &[f64]) -> f64 {
    dot(&values[1..], &values[..values.len() - 1]) / dot(values, values).max(f64::MIN_POSITIVE)
}
