//! Three coordinates for each of some points of many dimensions, or of a distance matrix.

use bipers::build::{Distances, Points};

use super::Place;

/// The most numbers that the principal axes are found from.
const SAMPLE: usize = 600_000;
const PIVOTS: usize = 100;

/// The points on their first three principal axes, and the share of the variance on the first two.
pub(super) fn principal(points: &Points) -> (Vec<Place>, f64) {
    let (places, variances, total) = project(points.coordinates(), points.dimension());
    (places, if total > 0.0 { ((variances[0] + variances[1]) / total).min(1.0) } else { 1.0 })
}

/// Places whose distances resemble the matrix's, by the pivot MDS of Brandes and Pich (2006). There
/// are none if most distances are missing.
pub(super) fn scaled(distances: &Distances) -> Option<Vec<Place>> {
    let count = distances.len();
    let width = count.min(PIVOTS);
    let to_pivots =
        |row| (0..width).map(move |pivot| distances.between(row, pivot * count / width));
    let among_pivots = (0..width).flat_map(|pivot| to_pivots(pivot * count / width));
    if 2 * among_pivots.filter(|far| far.is_infinite()).count() > width * width {
        return None;
    }
    let mut table: Vec<f64> = (0..count).flat_map(to_pivots).collect();
    let farthest =
        table.iter().copied().filter(|far| far.is_finite()).fold(f64::MIN_POSITIVE, f64::max);
    for row in table.chunks_mut(width) {
        row.iter_mut().for_each(|far| *far = (*far / farthest).min(1.5).powi(2));
        let mean = row.iter().sum::<f64>() / width as f64;
        row.iter_mut().for_each(|square| *square -= mean);
    }
    // The table's variances are the squares of the points' own.
    let (places, variances, _) = project(&table, width);
    let factors = variances.map(|it| if it > 1e-12 * variances[0] { it.powf(-0.25) } else { 0.0 });
    Some(
        places.into_iter().map(|place| [0, 1, 2].map(|axis| place[axis] * factors[axis])).collect(),
    )
}

/// The rows of a table on its first three principal axes, with their variances and the whole one.
/// Those are in units of their own.
fn project(table: &[f64], width: usize) -> (Vec<Place>, [f64; 3], f64) {
    let rows = table.len() / width;
    let share = (SAMPLE / width).max(PIVOTS) as f64 / rows as f64;
    let sample = table.chunks(width).enumerate().filter(|row| super::is_kept(row.0, share));
    let sample: Vec<&[f64]> = sample.map(|row| row.1).collect();
    let count = sample.len() as f64;
    let mean: Vec<f64> =
        (0..width).map(|at| sample.iter().map(|row| row[at] / count).sum()).collect();
    // Halves cannot overflow, and nor can squares in this unit.
    let halves =
        |row: &[f64]| row.iter().zip(&mean).map(|(a, b)| a / 2.0 - b / 2.0).collect::<Vec<_>>();
    let mut sample: Vec<f64> = sample.into_iter().flat_map(halves).collect();
    let unit = sample.iter().fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs()));
    sample.iter_mut().for_each(|value| *value /= unit);

    let (mut axes, mut variances) = (Vec::<Vec<f64>>::new(), [0.0; 3]);
    let total = dot(&sample, &sample);
    for (index, variance) in variances.iter_mut().enumerate() {
        let mut axis: Vec<f64> =
            (0..width).map(|at| super::scatter(3 * at + index + 1) - 0.4).collect();
        for _ in 0..60 {
            let mut image = vec![0.0; width];
            sample.chunks(width).for_each(|row| add(&mut image, dot(row, &axis), row));
            for earlier in &axes {
                let along = dot(&image, earlier);
                add(&mut image, -along, earlier);
            }
            *variance = dot(&image, &image).sqrt();
            // What is left of flat data is rounding, and has no direction.
            let factor = if *variance > 1e-12 * total { variance.recip() } else { 0.0 };
            axis = image.into_iter().map(|value| value * factor).collect();
        }
        axes.push(axis);
    }
    // A mirror image would have the other hand.
    if let [a, b, c] = &mut axes[..]
        && width == 3
    {
        let normal = [1, 2, 3].map(|i| a[i % 3] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i % 3]);
        let sign = dot(&normal, c).signum();
        c.iter_mut().for_each(|value| *value *= sign);
    }
    let place = |row| {
        let half = halves(row);
        [0, 1, 2].map(|axis| 2.0 * dot(&half, &axes[axis]))
    };
    (table.chunks(width).map(place).collect(), variances, total)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

#[test]
fn a_helix_keeps_its_hand() {
    for (pitch, hand) in [(0.02, 1.0), (0.3, 1.0), (-0.02, -1.0), (-0.3, -1.0)] {
        let turns = (0..90).map(|step| f64::from(step) / 4.0);
        let helix = turns.flat_map(|t| [t.cos(), 1.5 * t.sin(), pitch * t]);
        let (places, _) = principal(&Points::new(3, helix.collect()).unwrap());
        let [a, b, c] = [1, 2, 3].map(|at| [0, 1, 2].map(|i| places[at][i] - places[0][i]));
        let normal = [1, 2, 3].map(|i| a[i % 3] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i % 3]);
        assert_eq!(dot(&normal, &c).signum(), hand);
    }
}

#[test]
fn a_tilted_plane_keeps_its_distances() {
    let flat: Vec<[f64; 2]> = (0..60).map(|i| [f64::from(i % 12), f64::from(i / 12)]).collect();
    let tilted = flat.iter().flat_map(|&[u, v]| [0.6 * u + 7.0, 0.8 * v, 0.8 * u, -0.6 * v, 3.0]);
    let (places, share) = principal(&Points::new(5, tilted.collect()).unwrap());
    let apart = |a: &[f64], b: &[f64]| (a[0] - b[0]).hypot(a[1] - b[1]);
    let pairs = || (0..60).flat_map(|a| (a + 1..60).map(move |b| (a, b)));
    let upper = pairs().map(|(a, b)| apart(&flat[a], &flat[b])).collect();
    let scaled = scaled(&Distances::from_upper(60, upper).unwrap()).unwrap();
    let unit = apart(&scaled[0], &scaled[1]);
    for (a, b) in pairs() {
        assert!((apart(&places[a], &places[b]) - apart(&flat[a], &flat[b])).abs() < 1e-9);
        assert!((apart(&scaled[a], &scaled[b]) / unit - apart(&flat[a], &flat[b])).abs() < 1e-6);
    }
    assert!((share - 1.0).abs() < 1e-9);
}
