//! From the diagram of a dual module to the module's own.
//!
//! The two have the same ranks, with both axes reversed. Seen in the mirror, a hook of the dual has
//! an upper corner `a` and a lower one `b`, and has rank one from `c` to `d` if `d < a` and not
//! `c < b`. By inclusion and exclusion, that is the rank of the hook from `b` to `a`, less those of
//! the flat ones from `b` to `(a.x, b.y)` and to `(b.x, a.y)`. It has other terms, but they are born
//! at minus infinity, where the module is zero, and so cancel. So do all those of a flat hook.

use crate::diagram::Pair;
use crate::values::Levels;

/// The sorted pairs that stand for sorted `hooks`, each with its `b` for its birth and its `a` for its
/// death. None of them is flat.
pub(super) fn reflected(hooks: &[Pair], top: Levels) -> Vec<Pair> {
    let (mut pairs, mut upright) = (Vec::with_capacity(3 * hooks.len()), Vec::new());
    for born in hooks.chunk_by(|a, b| a.birth == b.birth) {
        let mut push = |x, y, multiplicity| {
            if multiplicity != 0 {
                pairs.push(Pair { death: Levels { x, y }, multiplicity, ..born[0] });
            }
        };
        // A death with an infinite coordinate is at the top, where all cancel but for an `a` that has two.
        let (b, reached) = (born[0].birth, born.iter().filter(|hook| hook.death.y < top.y));
        upright.clear();
        upright.extend(reached.map(|hook| (hook.death.y, hook.multiplicity)));
        upright.sort_unstable_by_key(|it| it.0);
        for equal in upright.chunk_by(|a, b| a.0 == b.0) {
            push(b.x, equal[0].0, -equal.iter().map(|it| it.1).sum::<i32>());
        }
        for equal in born.chunk_by(|a, b| a.death.x == b.death.x) {
            if equal[0].death.x < top.x {
                push(equal[0].death.x, b.y, -equal.iter().map(|it| it.multiplicity).sum::<i32>());
            }
            for &Pair { death: a, multiplicity, .. } in equal {
                if a.is_under(top) || a == top {
                    push(a.x, a.y, if a == top { -multiplicity } else { multiplicity });
                }
            }
        }
    }
    pairs
}
