//! Numbers as a reader wants them, and the ticks of an axis.

use serde::Serialize;

use crate::window::Span;

/// A count with its thousands apart.
pub(crate) fn count(value: impl ToString) -> String {
    let mut text = value.to_string();
    for place in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(place, ',');
    }
    text
}

/// A count and its noun.
pub(crate) fn counted(value: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(value), if value == 1 { "" } else { "s" })
}

/// A share as a percentage of about two digits.
pub(crate) fn percent(share: f64) -> String {
    format!("{}%", rounded(share * 100.0, if share < 1.0 { 2 } else { 3 }))
}

/// A value to so many significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    exact(format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}

/// A p-value, as the summary's sentences give it.
pub(crate) fn chance(p: f64) -> String {
    if p < 1e-4 { "p < 0.0001".into() } else { format!("p = {}", rounded(p, 2)) }
}

/// The shortest text that reads back as `value`.
pub(crate) fn exact(value: f64) -> String {
    let plain = value == 0.0 || (1e-4..1e7).contains(&value.abs());
    if plain { value.to_string() } else { format!("{value:e}") }
}

/// An axis as it is drawn. Stored values rise along it, so those of a descending one fall.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Scale {
    pub label: String,
    pub descending: bool,
    pub span: Span,
}

impl Scale {
    /// At most about `most` round values, each with its share of the axis.
    pub fn ticks(&self, most: f64) -> Vec<(f64, String)> {
        let ladder = self.ladder(most);
        if ladder.len() >= 3 { ladder } else { self.steps(most) }
    }

    /// On a logarithmic axis: 0, the powers of ten, and what multiples of those there is room for.
    fn ladder(&self, most: f64) -> Vec<(f64, String)> {
        let Some(knee) = self.span.knee else { return Vec::new() };
        let first = knee.log10().floor() as i32;
        let rungs = [1, 3, 2, 5].into_iter().flat_map(|digit| {
            (first..first + 9)
                .rev()
                .filter_map(move |power| format!("{digit}e{power}").parse().ok())
        });
        let mut ticks = Vec::<(f64, String)>::new();
        for own in [0.0].into_iter().chain(rungs.filter(|&rung: &f64| rung >= knee / 2.0)) {
            let share = self.span.share(if self.descending { -own } else { own });
            let is_clear = ticks.iter().all(|tick| (tick.0 - share).abs() * most >= 0.65);
            if is_clear && (0.0..=1.0).contains(&share) {
                let plain = if (1e-6..1.0).contains(&own) { own.to_string() } else { exact(own) };
                ticks.push((share, plain.replace('-', "\u{2212}")));
            }
        }
        ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
        ticks
    }

    fn steps(&self, most: f64) -> Vec<(f64, String)> {
        let Span { low, high, whole, .. } = self.span;
        let floor = if whole && high - low >= 2.0 { 1.0 } else { 0.0 };
        let rough = ((high - low) / most).max(floor);
        let power = rough.log10().floor() as i32;
        let value = |digits: i64, power: i32| format!("{digits}e{power}").parse().unwrap_or(0.0);
        let steps = [(1, power), (2, power), (5, power)];
        let found = steps.into_iter().find(|&(digit, power)| value(digit, power) >= rough);
        let (digit, power) = found.unwrap_or((1, power + 1));
        let step: f64 = value(digit, power);
        let plain = power >= -5 && low.abs().max(high.abs()) < 1e7;
        let tick = |index: i64| {
            let stored: f64 = value(index * digit, power);
            let own = if self.descending { 0.0 - stored } else { stored };
            let text = match (plain, index) {
                (true, _) => format!("{own:.*}", (-power).max(0) as usize),
                (false, 0) => "0".into(),
                (false, _) if (1.0..1e7).contains(&own.abs()) => own.to_string(),
                (false, _) => format!("{own:e}"),
            };
            (self.span.share(stored), text.replace('-', "\u{2212}"))
        };
        ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
            .map(tick)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(low: f64, high: f64, descending: bool) -> String {
        let scale = Scale { label: String::new(), descending, span: Span::new(low, high) };
        scale.ticks(5.0).into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_at_every_magnitude() {
        assert_eq!(ticks(-0.05, 0.31, false), "0.0 0.1 0.2 0.3");
        assert_eq!(ticks(-21.0, 3.0, true), "20 15 10 5 0");
        assert_eq!(ticks(-1.0, 1.0, false), "−1.0 −0.5 0.0 0.5 1.0");
        assert_eq!(ticks(0.0, 3e-9, false), "0 1e−9 2e−9 3e−9");
        assert_eq!(ticks(1e20, 2e20, false), "1e20 1.2e20 1.4e20 1.6e20 1.8e20 2e20");
        assert_eq!(ticks(7.0000001, 7.00000035, false).split(' ').nth(1), Some("7.00000015"));
    }

    #[test]
    fn counts_and_shares_read_well() {
        assert_eq!(
            [0, 999, 1000, 720371, 1234567].map(count).join(" "),
            "0 999 1,000 720,371 1,234,567"
        );
        assert_eq!([0.0, 0.00123, 0.07, 0.456, 1.0].map(percent).join(" "), "0% 0.12% 7% 46% 100%");
    }
}
