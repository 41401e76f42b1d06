//! The corners on each Y-line.
//!
//! On one line they are the steps of a falling function: from a height to the least X of a sum of
//! the columns up to there whose Y is that line. A new column only lowers it. So a corner never has to
//! be looked for when its curve loses it, as it goes when the corner that covers it is filed.

use std::hint::select_unpredictable;

use super::registers::NEVER;

/// So many corners of a line lie in place. A sweep waits for memory far more than it computes.
const NEAR: usize = 2;

/// A corner on a Y-line. Its chain, of type `C`, is on Y-lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Holder<C> {
    pub height: u32,
    pub x: u32,
    pub chain: C,
}

pub(super) struct Holders<C> {
    lines: Vec<Line<C>>,
    pool: Vec<Holder<C>>,
    /// The starts of the unused blocks of each power of two.
    unused: [Vec<usize>; 33],
}

/// Corners by rising height, and so by falling X.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Line<C> {
    /// The places that are not used have the height [`NEVER`].
    near: [Holder<C>; NEAR],
    len: u32,
    /// Half the start of the block that has all of them, if they are more. It is the least power of
    /// two that holds them.
    block: u32,
}

impl<C: Copy + Default> Holders<C> {
    const fn none(chain: C) -> Holder<C> {
        Holder { height: NEVER, x: 0, chain }
    }

    pub fn new(lines: usize) -> Self {
        let line = Line { near: [Self::none(C::default()); NEAR], len: 0, block: 0 };
        Self {
            lines: vec![line; lines],
            pool: Vec::new(),
            unused: std::array::from_fn(|_| Vec::new()),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.lines.as_slice()) + size_of_val(self.pool.as_slice())
    }

    pub fn for_each_chain(&mut self, mut visit: impl FnMut(&mut C)) {
        for Line { near, len, block } in &mut self.lines {
            let own =
                if *len as usize > NEAR { &mut self.pool[2 * *block as usize..] } else { near };
            own[..*len as usize].iter_mut().for_each(|holder| visit(&mut holder.chain));
        }
    }

    /// Some bits of a line, for a caller that wants it in the cache.
    #[inline]
    pub fn touch(&self, y: u32) -> u32 {
        self.lines[y as usize].len
    }

    /// The highest corner on a line up to `height`, and the height of the next one above it.
    #[inline(always)]
    pub fn at(&self, y: u32, height: u32) -> (Option<Holder<C>>, u32) {
        let Line { near, len, block } = &self.lines[y as usize];
        if *len as usize > NEAR {
            let own = &self.pool[2 * *block as usize..][..*len as usize];
            let below = own.partition_point(|holder| holder.height <= height);
            return (own[..below].last().copied(), own.get(below).map_or(NEVER, |it| it.height));
        }
        let (mut below, mut until) = (0, NEVER);
        for holder in near.iter().rev() {
            below += usize::from(holder.height <= height);
            until = select_unpredictable(holder.height > height, holder.height, until);
        }
        (near.get(below.wrapping_sub(1)).copied(), until)
    }

    /// Files a corner that no other on its line covers, in the place of those that it does.
    #[inline]
    pub fn file(&mut self, y: u32, new: Holder<C>) {
        let Line { near, len, .. } = &mut self.lines[y as usize];
        if *len as usize <= NEAR {
            let start = near.iter().filter(|it| it.height < new.height).count();
            let end = near.iter().filter(|it| (it.height != NEVER) & (it.x >= new.x)).count();
            let count = *len as usize + start + 1 - end;
            if count <= NEAR {
                // Each place is filled from the old ones, from blanks or by the new one, with no branch.
                let mut all = [Self::none(new.chain); 2 * NEAR + 1];
                all[..NEAR].copy_from_slice(near);
                all[2 * NEAR] = new;
                for (at, holder) in near.iter_mut().enumerate() {
                    let later = (at + end).wrapping_sub(start + 1).min(2 * NEAR);
                    let from = select_unpredictable(at == start, 2 * NEAR, later);
                    *holder = all[select_unpredictable(at < start, at, from)];
                }
                *len = count as u32;
                return;
            }
        }
        self.file_among_many(y, new);
    }

    #[inline(never)]
    fn file_among_many(&mut self, y: u32, new: Holder<C>) {
        let Line { near, len, block } = self.lines[y as usize];
        let (had, mut old) = (len as usize, 2 * block as usize);
        if had <= NEAR {
            old = self.block(had + 1, new);
            self.pool[old..old + NEAR].copy_from_slice(&near);
        }
        let own = &self.pool[old..old + had];
        let start = own.partition_point(|it| it.height < new.height);
        let end = start + own[start..].iter().take_while(|it| it.x >= new.x).count();
        let len = had + start + 1 - end;
        let moves = had > NEAR && len > NEAR && power(len) != power(had);
        let to = if moves { self.block(len, new) } else { old };
        if moves {
            self.pool.copy_within(old..old + start, to);
        }
        if end < had && (moves || len != had) {
            self.pool.copy_within(old + end..old + had, to + start + 1);
        }
        self.pool[to + start] = new;
        let line = &mut self.lines[y as usize];
        (line.len, line.block) = (len as u32, (to / 2) as u32);
        if len <= NEAR {
            line.near = std::array::from_fn(|at| {
                if at < len { self.pool[to + at] } else { Self::none(new.chain) }
            });
        }
        if moves || len <= NEAR {
            self.unused[power(had)].push(old);
        }
    }

    /// The start of an unused block for `len` corners.
    fn block(&mut self, len: usize, any: Holder<C>) -> usize {
        self.unused[power(len)].pop().unwrap_or_else(|| {
            self.pool.resize(self.pool.len() + (1 << power(len)), any);
            self.pool.len() - (1 << power(len))
        })
    }
}

fn power(len: usize) -> usize {
    (len - 1).ilog2() as usize + 1
}

#[test]
fn a_line_has_the_least_x_up_to_each_height() {
    for seed in 0..200 {
        let (rng, mut holders) = (&mut fastrand::Rng::with_seed(seed), Holders::new(3));
        let mut filed = [(); 3].map(|()| Vec::<Holder<u32>>::new());
        let least = |all: &[Holder<u32>], height: u32| {
            all.iter().filter(|it| it.height <= height).min_by_key(|it| (it.x, it.height)).copied()
        };
        for chain in 0..150 {
            let (y, height) = (rng.u32(..3), rng.u32(..40));
            let new =
                Holder { height, x: 200 - chain - height + rng.u32(..1 + seed as u32 % 30), chain };
            let all = &mut filed[y as usize];
            if least(all, height).is_none_or(|it| it.x > new.x) {
                holders.file(y, new);
                all.push(new);
            }
            for height in 0..40 {
                let until = (height..40).find(|&it| least(all, it) != least(all, height));
                assert_eq!(holders.at(y, height), (least(all, height), until.unwrap_or(NEVER)));
            }
        }
    }
}
