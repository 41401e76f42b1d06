//! Lists that may be too long for the memory budget.

use rayon::prelude::*;

use super::Job;
use crate::Result;

/// What `row` appends for each of `0..rows`, in order. Each item will cost `bytes_each`.
///
/// A list that samples show to be far over the budget is refused before it is begun.
pub(super) fn rows<T: Send>(
    rows: usize,
    what: &str,
    bytes_each: usize,
    job: Job,
    row: impl Fn(usize, &mut Vec<T>) + Sync,
) -> Result<Vec<T>> {
    const SAMPLES: usize = 4;
    const SAMPLE: usize = 32;
    let list = |rows: &mut dyn Iterator<Item = usize>| {
        let mut items = Vec::new();
        rows.for_each(|index| row(index, &mut items));
        items
    };
    let phase = job.context.phase(what);
    let stride = rows / SAMPLE;
    if stride >= 4 * SAMPLES {
        let sample = |sample| list(&mut (sample * stride / SAMPLES..rows).step_by(stride)).len();
        // One long row can inflate one sample, but not the least of several.
        let least = (0..SAMPLES).into_par_iter().map(sample).min().unwrap_or(0);
        job.afford(least * stride / 8 * 7, bytes_each, what)?;
    }
    let chunk = (rows / 4096).clamp(8, 1024);
    let batch = chunk * 8 * rayon::current_num_threads();
    let mut items = Vec::new();
    for start in (0..rows).step_by(batch) {
        phase.progress(start, rows)?;
        let starts = (start..rows.min(start + batch)).into_par_iter().step_by(chunk);
        let parts: Vec<_> = starts.map(|at| list(&mut (at..rows.min(at + chunk)))).collect();
        job.afford(items.len() + parts.iter().map(Vec::len).sum::<usize>(), bytes_each, what)?;
        parts.into_iter().for_each(|mut part| items.append(&mut part));
    }
    Ok(items)
}
