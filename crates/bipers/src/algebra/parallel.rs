//! Loops that threads share.
//!
//! They take their bodies by reference to a trait object. Each parallel iterator is slow to compile,
//! and so there is one for each type of result, not for each loop, field and kind of matrix.

use std::cmp::Ordering;
use std::ops::Range;

use rayon::prelude::*;

/// The items below which a thread gains nothing by sharing its work.
const GRAIN: usize = 1 << 12;

type Body<'a, T> = &'a (dyn Fn(usize) -> T + Sync);

fn collect<T: Send>(count: usize, [least, most]: [usize; 2], item: Body<'_, T>) -> Vec<T> {
    (0..count).into_par_iter().with_min_len(least).with_max_len(most).map(item).collect()
}

/// The values of a quick function at the numbers below `count`.
pub(crate) fn tabulate<T: Send>(count: usize, item: Body<'_, T>) -> Vec<T> {
    collect(count, [GRAIN, usize::MAX], item)
}

/// The results of so many long tasks, each of which any thread may take.
pub(crate) fn tasks<T: Send>(count: usize, task: Body<'_, T>) -> Vec<T> {
    collect(count, [1, 1], task)
}

/// The results of a task on each batch of the numbers below `count`, whatever the number of threads.
pub(crate) fn batches<T: Send>(count: usize, task: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    tasks(count.div_ceil(GRAIN), &|batch| task(batch * GRAIN..count.min((batch + 1) * GRAIN)))
}

/// Appends the items of all `parts` to `list`, in order. `change` is also told which part an item
/// is from.
pub(crate) fn append_parts<T: Sync, U: Send>(
    list: &mut Vec<U>,
    parts: &[&[T]],
    change: &(dyn Fn(usize, &T) -> U + Sync),
) {
    let mut starts = vec![0];
    parts.iter().for_each(|part| starts.push(starts[starts.len() - 1] + part.len()));
    let places = (0..starts[parts.len()]).into_par_iter().with_min_len(GRAIN / 2);
    list.par_extend(places.map_with((0, 0, &[][..]), |(part, start, items), place| {
        if place.wrapping_sub(*start) >= items.len() {
            *part = starts.partition_point(|&start| start <= place) - 1;
            (*start, *items) = (starts[*part], parts[*part]);
        }
        change(*part, &items[place - *start])
    }));
}

/// Sorts items, of which equal ones must be interchangeable. Medians cut them into a part for each
/// thread, since the standard sort is quicker than rayon's.
pub(crate) fn sort_by<T: Send>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering + Sync) {
    fn cut<T: Send>(items: &mut [T], parts: usize, order: &(impl Fn(&T, &T) -> Ordering + Sync)) {
        if parts < 2 || items.len() < 8 * GRAIN {
            return items.sort_unstable_by(order);
        }
        let (low, _, high) = items.select_nth_unstable_by(items.len() / parts * (parts / 2), order);
        both(&mut || cut(low, parts / 2, order), &mut || cut(high, parts - parts / 2, order));
    }
    let parts = if items.len() < 8 * GRAIN { 1 } else { rayon::current_num_threads() };
    cut(items, parts, &order);
}

fn both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}

#[test]
fn a_sort_is_the_same_on_any_number_of_threads() {
    let mut rng = fastrand::Rng::with_seed(0);
    let items = Vec::from_iter((0..40 * GRAIN).map(|_| rng.u32(..1000)));
    let mut sorted = items.clone();
    sorted.sort();
    for threads in 1..6 {
        let (pool, mut items) =
            (rayon::ThreadPoolBuilder::new().num_threads(threads), items.clone());
        pool.build().unwrap().install(|| sort_by(&mut items, u32::cmp));
        assert!(items == sorted, "{threads}");
    }
}
