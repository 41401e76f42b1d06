//! Prominences by rank.

use serde::Serialize;

use crate::badge::Badge;
use crate::subject::Reading;
use crate::text::Scale;
use crate::window::Span;

#[derive(Debug, Serialize)]
pub(crate) struct Ranks {
    /// The first regions, and then any feature that ranks lower.
    pub columns: Vec<Column>,
    pub scale: Scale,
    /// If the features are the first regions: how many they are, and the last one's lead as text.
    pub gap: Option<(usize, String)>,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Column {
    /// Counted from 1, as `bipers regions` does.
    pub rank: usize,
    pub prominence: f64,
    pub badge: Option<Badge>,
}

impl Ranks {
    pub fn new(reading: &Reading) -> Self {
        let first = (reading.marks.len() + 5).max(10).min(reading.regions.len());
        let marked = reading.marks.iter().map(|mark| mark.feature.region());
        let mut ranks: Vec<usize> =
            (0..first).chain(marked.filter(|&rank| rank >= first)).collect();
        ranks.sort_unstable();
        let column = |rank: usize| Column {
            rank: rank + 1,
            prominence: reading.regions[rank].prominence(),
            badge: reading.badge(rank).cloned(),
        };
        let columns: Vec<Column> = ranks.into_iter().map(column).collect();

        let clear = |column: &&Column| column.badge.as_ref().is_some_and(|badge| !badge.doubtful);
        let count = columns.iter().take_while(clear).count();
        let leads =
            (1..columns.len()).contains(&count) && columns.iter().filter(clear).count() == count;
        let gap = leads.then(|| {
            let ratio = columns[count - 1].prominence / columns[count].prominence;
            let text = match ratio {
                ..10.0 => format!("{ratio:.1}×"),
                ..1000.0 => format!("{ratio:.0}×"),
                _ => "over 999×".into(),
            };
            (count, text)
        });
        // Noise is not blown up to fill the frame.
        let top = columns.first().map_or(0.0, |column| column.prominence * 1.12).max(0.25);
        let scale =
            Scale { label: "prominence".into(), descending: false, span: Span::new(0.0, top) };
        let skips = columns.iter().filter(clear).count() > count;
        let note = skips.then(|| "Judged against noise, and not by rank alone.".into());
        Self { columns, scale, gap, notes: note.into_iter().collect() }
    }
}
