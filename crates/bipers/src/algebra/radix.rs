//! Sorting by leading bits, which takes a few passes where comparisons take a logarithm.

use std::cmp::Ordering;
use std::vec::IntoIter;

use rayon::prelude::*;

/// So few keys are sorted by comparing them.
const FEW: usize = 48;

/// A bin with no more keys is left to the insertions.
const SPARSE: u32 = 4;

/// The keys from which on threads share the bins.
const MANY: usize = 1 << 15;

/// An integer that is in the order of [`f64::total_cmp`].
#[inline]
pub(crate) fn ordinal(value: f64) -> u64 {
    let bits = value.to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

/// The positions of some items, by their `order` and then by position. The `leading` bits of an item
/// must not fall as that order rises. It is asked only of items whose leading bits are nearly the same.
pub(crate) fn positions<T>(
    items: &[T],
    leading: impl Fn(&T) -> u64,
    order: impl Fn(&T, &T) -> Ordering,
) -> IntoIter<usize> {
    let mask = items.len().next_power_of_two() as u64 - 1;
    let keys = items.iter().enumerate().map(|(at, item)| leading(item) & !mask | at as u64);
    let mut keys = Vec::from_iter(keys);
    sort_keys(&mut keys);
    let item = |key: &u64| &items[(key & mask) as usize];
    let mut next = 1;
    while let Some(end) = (next..keys.len()).find(|&at| {
        keys[at - 1] ^ keys[at] <= mask && order(item(&keys[at - 1]), item(&keys[at])).is_gt()
    }) {
        let is_alike = |key: &&u64| *key ^ keys[end] <= mask;
        let start = end - keys[..end].iter().rev().take_while(is_alike).count();
        next = end + keys[end..].iter().take_while(is_alike).count();
        keys[start..next].sort_by(|a, b| order(item(a), item(b)));
    }
    Vec::from_iter(keys.into_iter().map(|key| (key & mask) as usize)).into_iter()
}

/// Sorts integers.
pub(crate) fn sort_keys(keys: &mut [u64]) {
    sort(keys, &mut vec![0; if keys.len() > FEW { keys.len() } else { 0 }]);
}

/// Deals keys into about as many equal bins between their extremes, and so on in each crowded bin.
fn sort(keys: &mut [u64], spare: &mut [u64]) {
    if keys.len() <= FEW {
        return keys.sort_unstable();
    } else if keys.is_sorted() {
        return;
    }
    let (low, high) =
        keys.iter().fold((u64::MAX, 0), |(low, high), &it| (it.min(low), it.max(high)));
    let shift = (high - low).ilog2().saturating_sub(keys.len().ilog2().min(15));
    let bin = |key: u64| ((key - low) >> shift) as usize;
    let mut starts = vec![0_u32; bin(high) + 1];
    keys.iter().for_each(|&key| starts[bin(key)] += 1);
    let (mut crowded, mut sum) = (Vec::new(), 0);
    for start in &mut starts {
        if *start > SPARSE {
            crowded.push(sum as usize..(sum + *start) as usize);
        }
        (*start, sum) = (sum, sum + *start);
    }
    for &key in &*keys {
        let next = &mut starts[bin(key)];
        (spare[*next as usize], *next) = (key, *next + 1);
    }

    let (is_shared, mut rests, mut done) = (keys.len() >= MANY, [&mut *spare, &mut *keys], 0);
    let bins = crowded.into_iter().map(|bin| {
        let skipped = bin.start - std::mem::replace(&mut done, bin.end);
        let mut cut =
            |at: usize| rests[at].split_off_mut(..skipped + bin.len()).unwrap_or_default();
        (&mut cut(0)[skipped..], &mut cut(1)[skipped..])
    });
    match is_shared {
        true => Vec::from_iter(bins).into_par_iter().for_each(|(keys, spare)| sort(keys, spare)),
        false => bins.for_each(|(keys, spare)| sort(keys, spare)),
    }

    // The greatest so far is carried along, so that a swap of two neighbours needs no branch.
    let mut greatest = spare[0];
    for (last, &next) in spare[1..].iter().enumerate() {
        let (key, mut at) = (next.min(greatest), last);
        greatest = next.max(greatest);
        while at > 0 && keys[at - 1] > key {
            (keys[at], at) = (keys[at - 1], at - 1);
        }
        keys[at] = key;
    }
    keys[spare.len() - 1] = greatest;
}

#[test]
fn positions_are_those_of_a_stable_sort() {
    for seed in 0..120 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let count = rng.usize(..[FEW, 3000, 3 * MANY][seed as usize % 11 / 5]);
        let value = |_| match seed % 5 {
            0 => rng.f64() - 0.5,
            1 => f64::from(rng.i32(-3..4)),
            // These differ only in the bits that make way for a position.
            2 => 1.0 + f64::from(rng.u8(..)) * f64::EPSILON,
            3 => [f64::NEG_INFINITY, f64::INFINITY, rng.f64(), 1e9 + rng.f64()][rng.usize(..4)],
            _ => (700.0 * rng.f64()).exp(),
        };
        let (values, mut expected) =
            (Vec::from_iter((0..count).map(value)), Vec::from_iter(0..count));
        expected.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        assert!(positions(&values, |&it| ordinal(it), f64::total_cmp).eq(expected), "seed {seed}");
    }
}
