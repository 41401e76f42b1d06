//! Joining what several threads have made.

use rayon::prelude::*;

/// Appends the items of all `parts` to `list`, in order and in parallel. `change` is also told which
/// part an item is from.
pub(crate) fn append_parts<T: Sync, U: Send>(
    list: &mut Vec<U>,
    parts: &[&[T]],
    change: impl Fn(usize, &T) -> U + Sync,
) {
    let mut starts = vec![0];
    parts.iter().for_each(|part| starts.push(starts[starts.len() - 1] + part.len()));
    let places = (0..starts[parts.len()]).into_par_iter().with_min_len(1 << 11);
    list.par_extend(places.map_with((0, 0, &[][..]), |(part, start, items), place| {
        if place.wrapping_sub(*start) >= items.len() {
            *part = starts.partition_point(|&start| start <= place) - 1;
            (*start, *items) = (starts[*part], parts[*part]);
        }
        change(*part, &items[place - *start])
    }));
}
