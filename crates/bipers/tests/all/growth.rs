//! How the work grows, in counts of operations, on families that invite far more of it.

use std::collections::BTreeMap;
use std::sync::Arc;

use bipers::{Complex, ComplexBuilder, Context, Field, Grade, Method, Options};
use fastrand::Rng;

use crate::vineyard::{Counts, agreed};

/// A grade, and a boundary.
type Column = ((usize, usize), Vec<(usize, i32)>);

fn matrix(rows: impl IntoIterator<Item = (usize, usize)>, columns: Vec<Column>) -> Complex {
    let mut builder = ComplexBuilder::new();
    let rows = rows.into_iter().map(|grade| (0, (grade, Vec::new())));
    for (degree, ((x, y), boundary)) in rows.chain(columns.into_iter().map(|it| (1, it))) {
        builder.push(degree, &[Grade::new(x as f64, y as f64)], &boundary).unwrap();
    }
    builder.build().unwrap()
}

fn dense(rng: &mut Rng, rows: impl Iterator<Item = usize>) -> Vec<(usize, i32)> {
    rows.filter(|_| rng.bool()).map(|row| (row, 1)).collect()
}

fn counted(work: impl FnOnce(&Context)) -> BTreeMap<String, u64> {
    let counts = Arc::new(Counts::default());
    work(&Context::new().with_observer(counts.clone()));
    counts.0.lock().unwrap().clone()
}

/// What the second chain of relations is.
#[derive(Clone, Copy, Debug)]
pub enum Repeat {
    Same,
    /// Each relation is added to the one before it.
    Mixed,
    /// One relation differs from its first copy by another, which lies between the chains.
    Shifted,
}

/// Incomparable generators, and a chain of dense relations that is repeated lower and to the right.
pub fn repeated_chain(n: usize, repeat: Repeat) -> Complex {
    let rng = &mut Rng::with_seed(n as u64);
    let chain: Vec<_> = (0..n).map(|_| dense(rng, 0..n)).collect();
    let mut columns: Vec<_> = (0..n).map(|j| ((n + j, 4 * n + j), chain[j].clone())).collect();
    let shift = dense(rng, 0..n);
    if matches!(repeat, Repeat::Shifted) {
        columns.push(((n, 3 * n), shift.clone()));
    }
    for j in 0..n {
        let more = match repeat {
            Repeat::Mixed if j > 0 => &chain[j - 1][..],
            Repeat::Shifted if j == n / 2 => &shift,
            _ => &[],
        };
        columns.push(((2 * n + j, n + j), [&chain[j], more].concat()));
    }
    matrix((0..n).map(|i| (i, n - 1 - i)), columns)
}

/// The family of `docs/vineyard.md`, on which part 3 of the paper's invariant forces n⁴ changes.
fn forced_changes(n: usize) -> Complex {
    let rng = &mut Rng::with_seed(n as u64);
    let (q, b, p) = (0, n, 2 * n);
    let rows = (0..3 * n).map(|i| (i, if (b..p).contains(&i) { b + p - 1 - i } else { i }));
    let taus = (0..n).map(|j| ((3 * n + j, 4 * n + j), vec![(p + j, 1)]));
    let betas = (0..n).map(|j| ((4 * n + j, 5 * n + j), dense(rng, b..3 * n)));
    let sigmas = (0..n).map(|j| {
        let boundary = [(q + j, 1), (p + j, 1), (p + j - 1, -1)];
        ((5 * n + j, 3 * n + j), boundary[..2 + usize::from(j > 0)].to_vec())
    });
    matrix(rows, taus.chain(betas).chain(sigmas).collect())
}

/// Two chains of dense relations, of which the higher is born later. Each of its relations also has
/// a random part of the lower chain in it, so that all its corners hold all of that chain in V.
fn hidden_sum(n: usize) -> Complex {
    let rng = &mut Rng::with_seed(n as u64);
    let rows = (0..n).map(|i| (i, i)).chain((0..n).map(|i| (n + i, 2 * n - 1 - i)));
    let mut columns: Vec<_> = (0..n).map(|j| ((2 * n + j, 3 * n + j), dense(rng, 0..n))).collect();
    columns.extend((0..n).map(|j| ((3 * n + j, 2 * n + j), dense(rng, 0..2 * n))));
    matrix(rows, columns)
}

#[test]
fn the_vineyard_grows_as_the_papers_bound() {
    type Family = fn(usize) -> Complex;
    let families: [(&str, Family); 5] = [
        ("same", |n| repeated_chain(n, Repeat::Same)),
        ("mixed", |n| repeated_chain(n, Repeat::Mixed)),
        ("shifted", |n| repeated_chain(n, Repeat::Shifted)),
        ("forced", forced_changes),
        ("hidden", hidden_sum),
    ];
    for ((name, family), p) in families.into_iter().zip([2, 3, 2, 3, 5]) {
        let options = Options::new().degrees([0]).field(Field::new(p).unwrap());
        let [small, large] = [48, 96].map(|size| {
            let counts = counted(|it| drop(agreed(&family(size), &options, &[Method::Sweep], it)));
            let names =
                ["cells (m)", "grades (n)", "intervals before ties are merged (C)", "operations"];
            let [m, n, c, operations] = names.map(|it| counts[&format!("vineyard: {it}")] as f64);
            operations / (n * n * m + c * m)
        });
        assert!(large < 1.0 && (large / small).log2() < 0.2, "{name}: {small}, {large}");
    }
}

/// The boundaries `b[k] + b[k - 1] + a[k]`, so that `b[k]` stands for `k + 1` terms.
fn running_sums(n: usize) -> Vec<Vec<usize>> {
    (0..n).map(|k| if k > 0 { vec![k, n + k - 1, n + k] } else { vec![0, n] }).collect()
}

/// The same, with no row in just one column, and one cycle through all the columns over GF(2).
fn closed_sums(n: usize) -> Vec<Vec<usize>> {
    [running_sums(n), vec![(0..n).chain([2 * n - 1]).collect()]].concat()
}

/// One long substitute, each of whose terms is out of date when it is next used.
fn stale_terms(n: usize) -> Vec<Vec<usize>> {
    let pairs = (0..2 * n).rev().map(|k| vec![k, n + k]);
    [(2 * n..=3 * n).collect()].into_iter().chain(pairs).chain([vec![3 * n]]).collect()
}

#[test]
fn presentations_grow_as_their_input() {
    let families = [
        ("running", running_sums as fn(_) -> _, 0),
        ("closed", closed_sums, 1),
        ("stale", stale_terms, 0),
    ];
    for (name, family, cycles) in families {
        for (variant, degree) in (0..6).flat_map(|variant| [(variant, 0), (variant, 1)]) {
            let [small, large] = [3_000, 12_000].map(|n| {
                let boundaries = family(n);
                let mut rows = Vec::from_iter(0..=*boundaries.iter().flatten().max().unwrap());
                match variant % 3 {
                    1 => rows.reverse(),
                    2 => Rng::with_seed(0).shuffle(&mut rows),
                    _ => {}
                }
                let is_local = variant < 3;
                let grade = if is_local { (0, 0) } else { (1, 1) };
                let column =
                    |faces: &Vec<usize>| (grade, faces.iter().map(|&it| (rows[it], 1)).collect());
                let complex =
                    matrix(vec![(0, 0); rows.len()], boundaries.iter().map(column).collect());
                let rank = boundaries.len() - cycles;
                let expected = match degree {
                    0 if is_local => [rows.len() - rank, 0, 0],
                    0 => [rows.len(), rank, 0],
                    _ => [cycles, 0, 0],
                };
                counted(|context| {
                    let module =
                        bipers::presentation(&complex, degree, Field::GF2, context).unwrap();
                    assert_eq!([0, 1, 2].map(|index| module.betti(index).len()), expected);
                })["presentation: operations"] as f64
            });
            assert!(large <= small * 4f64.powf(1.2), "{name} {variant}, degree {degree}");
        }
    }
}
