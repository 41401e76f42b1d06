//! The library's advice, in Python's words.

use bipers::{Advice, Message, Setting};

/// A message with its advice spelt as keywords. They are those of `bipers.read` if it is `of_file`.
pub fn spelt(message: &Message, of_file: bool) -> String {
    message.spelt(|advice| keyword(advice, of_file))
}

pub fn keyword(advice: &Advice, of_file: bool) -> String {
    let (setting, name) = (advice.setting(), advice.setting().name().replace('-', "_"));
    match (setting, advice.value()) {
        (Setting::Memory, _) => "bipers.limits(memory=...)".into(),
        (Setting::Bins, _) if !of_file => "coarsen(bins=...)".into(),
        (Setting::Descending, Some("xy")) => "descending=(True, True)".into(),
        (Setting::NoHeader, _) => "header=False".into(),
        (Setting::PointMetric, Some(metric)) => format!("metric={metric:?}"),
        (Setting::PointMetric, None) => "metric".into(),
        (
            Setting::Diagonal
            | Setting::DropMissing
            | Setting::FillFaces
            | Setting::Grey
            | Setting::Header
            | Setting::Series
            | Setting::Spread
            | Setting::Standardise,
            _,
        ) => {
            format!("{name}=True")
        }
        (Setting::Filtration, Some(it)) if !of_file => format!("bipers.{}", it.replace('-', "_")),
        (Setting::Columns, Some(list)) => format!("{name}={:?}", Vec::from_iter(list.split(','))),
        (
            Setting::Channels
            | Setting::Delays
            | Setting::VertexDegrees
            | Setting::Window
            | Setting::Wrap,
            Some(list),
        ) => {
            format!("{name}=[{}]", list.replace(',', ", "))
        }
        (_, Some(number)) if number.parse().is_ok_and(f64::is_finite) => format!("{name}={number}"),
        (_, Some(text)) => format!("{name}={text:?}"),
        (_, None) => name,
    }
}

/// The keyword of every setting, so that a test can tell whether some function takes it.
#[pyo3::pyfunction]
pub fn keywords() -> Vec<String> {
    Setting::ALL.iter().map(|&setting| spelt(&setting.into(), true)).collect()
}
