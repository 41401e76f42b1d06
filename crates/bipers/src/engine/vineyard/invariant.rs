//! Parts 1 and 2 of the invariant of section 5, checked from scratch after every square of random filtrations.

#[allow(dead_code)]
#[path = "../../../tests/all/random.rs"]
mod random;

use fastrand::Rng;

use super::columns::Columns;
use super::{Task, Vineyard, run};
use crate::algebra::{Chain, Corner};
use crate::{Complex, ComplexBuilder, Context, Field, Grade};

type Point = (u32, u32);

/// Each cell in the order that it enters a path, with the point at which it does.
type Filtration = Vec<(u32, Point)>;

fn is_below(corner: &Corner<Columns>, (x, y): Point) -> bool {
    corner.x <= x && corner.y <= y
}

fn cells(chain: &Chain<Field>) -> impl Iterator<Item = u32> {
    chain.terms().iter().map(|term| term.0)
}

impl Vineyard<'_> {
    fn check(&self, rng: &mut Rng) {
        let (i, j) = self.square;
        let current = self.filtration(j - 1, || false);
        for (position, &(cell, _)) in current.iter().enumerate() {
            assert_eq!(self.positions[cell as usize] as usize, position);
        }
        self.columns_appear_at_their_corners(&current);
        self.columns_are_reduced(&current, (0, 0));
        let height = rng.u32(j - 1..=self.grid.n);
        self.columns_are_reduced(&self.filtration(height, || rng.bool()), (i, height));
    }

    /// Part 1. At each lower corner R = DV, V ends in its own cell, and R is a cycle that exists at
    /// the corner and not before. A corner that is still to slide down may exist lower.
    fn columns_appear_at_their_corners(&self, current: &Filtration) {
        let (i, j) = self.square;
        let exists = |chain, point| cells(chain).all(|cell| self.is_present(cell, point));
        for &(cell, entry) in current {
            for corner @ Corner { x, y, value } in self.curves[cell as usize].corners() {
                assert!(is_below(corner, entry));
                assert_eq!(self.boundary(&value.v).terms(), value.r.terms());
                assert!(self.boundary(&value.r).is_zero());
                let last = cells(&value.v).max_by_key(|&cell| self.positions[cell as usize]);
                assert_eq!(last, Some(cell));
                assert!(exists(&value.r, (*x, *y)) && !exists(&value.r, (x - 1, *y)));
                assert!(*x > i || (*x, *y) == (i, j - 1) || !exists(&value.r, (*x, y - 1)));
            }
        }
    }

    /// Part 2. Along any path, take each negative cell's columns from the corner below the point where
    /// the path enters its birth curve. Then R has the pivots that a fresh reduction finds. This is
    /// asked of the cells from `joined` on, where the path runs with the current one.
    fn columns_are_reduced(&self, filtration: &Filtration, joined: Point) {
        let mut positions = vec![0; filtration.len()];
        filtration.iter().enumerate().for_each(|(at, entry)| positions[entry.0 as usize] = at);
        let low = |chain: &Chain<Field>| cells(chain).max_by_key(|&cell| positions[cell as usize]);
        let mut reduced: Vec<Option<Columns>> = vec![None; filtration.len()];
        for &(cell, point) in filtration {
            let r = self.grid.boundaries[cell as usize].clone();
            let mut fresh = Columns { r, v: Chain::default() };
            while let Some(row) = low(&fresh.r)
                && let Some(earlier) = &reduced[row as usize]
            {
                fresh = fresh.clear_r(self.field, row, earlier);
            }
            let pivot = low(&fresh.r);
            if point.0 >= joined.0 && (point != joined || joined.1 < self.square.1) {
                let corners = self.curves[cell as usize].corners();
                let entered = filtration.iter().find_map(|&(birth, point)| {
                    Some((birth, corners.iter().find(|corner| is_below(corner, point))?))
                });
                assert_eq!(entered.map(|(birth, _)| birth), pivot);
                assert_eq!(entered.and_then(|(_, corner)| low(&corner.value.r)), pivot);
            }
            if let Some(pivot) = pivot {
                assert!(joined != (0, 0) || self.killers[pivot as usize] == Some(cell));
                reduced[pivot as usize] = Some(fresh);
            }
        }
    }

    /// The path that comes to (i - 1, height), going up early when `up` says so, then steps right and
    /// goes on along the column and the top. The implicit cells come after its end.
    fn filtration(&self, height: u32, mut up: impl FnMut() -> bool) -> Filtration {
        let (i, n) = (self.square.0, self.grid.n);
        let (mut filtration, (mut x, mut y)) = (Vec::new(), (0, 0));
        while (x, y) != (n, n) {
            let rises = if x < i { y < height && (x == i - 1 || up()) } else { y < n };
            (x, y) = if rises { (x, y + 1) } else { (x + 1, y) };
            let edge =
                if rises { self.grid.rows[y as usize] } else { self.grid.columns[x as usize] };
            if edge.spans(if rises { x } else { y }) {
                filtration.push((edge.cell, (x, y)));
            }
        }
        let implicit = self.killers.len() as u32..self.curves.len() as u32;
        filtration.extend(implicit.map(|cell| (cell, (n + 1, n + 1))));
        filtration
    }

    fn is_present(&self, cell: u32, (x, y): Point) -> bool {
        self.grid.columns[1..=x as usize].iter().any(|edge| edge.cell == cell && edge.lower <= y)
    }

    fn boundary(&self, chain: &Chain<Field>) -> Chain<Field> {
        chain.terms().iter().fold(Chain::default(), |sum, &(cell, coefficient)| {
            sum.plus(self.field, coefficient, &self.grid.boundaries[cell as usize])
        })
    }
}

fn inspect(complex: &Complex, p: u64, inspect: impl FnMut(&mut Vineyard<'_>)) {
    let degrees = complex.degrees().into_iter().map(|degree| (degree, degree as usize)).collect();
    let (field, context) = (Field::new(p).unwrap(), &Context::new());
    run(&Task { complex, degrees, field, context }, inspect).unwrap();
}

#[test]
fn holds_after_every_square() {
    let mut total = super::Tally::default();
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let complex = if seed % 2 == 0 {
            let (vertices, values, grades) = (rng.usize(3..=5), rng.u32(2..30), rng.usize(1..=3));
            let shape = random::Shape { vertices, dimension: 3, density: 0.9, values, grades };
            random::complex(&mut rng, shape)
        } else {
            random::dense_presentation(&mut rng)
        };
        let mut tally = super::Tally::default();
        inspect(&complex, [2, 3, 5][seed as usize % 3], |vineyard| {
            vineyard.check(&mut rng);
            // No input this small uses up its credit.
            vineyard.upkeep.credit *= usize::from(seed % 4 < 2);
            tally = vineyard.tally.clone();
        });
        total.absorb(&tally);
    }
    assert_eq!(total.unreached(), [""; 0]);
}

/// The example in `docs/vineyard.md`: the only V\[β\] that part 1 allows holds α, although a path that
/// enters birth(β) high up has met birth(α) already.
#[test]
fn part_3_cannot_hold_on_paths_that_miss_the_corner() {
    let mut builder = ComplexBuilder::new();
    let mut push = |degree, x, y, faces: &[usize]| {
        let boundary: Vec<_> = faces.iter().map(|&face| (face, 1)).collect();
        builder.push(degree, &[Grade::new(x, y)], &boundary).unwrap()
    };
    let (p, q, r) = (push(0, 3.0, 1.0, &[]), push(0, 1.0, 2.0, &[]), push(0, 2.0, 3.0, &[]));
    push(1, 4.0, 4.0, &[r]);
    push(1, 5.0, 5.0, &[p, q, r]);
    let mut seen = false;
    inspect(&builder.build().unwrap(), 2, |vineyard| {
        vineyard.check(&mut Rng::with_seed(0));
        if vineyard.square == (5, 1) {
            let ([of_alpha], [of_beta]) =
                (vineyard.curves[3].corners(), vineyard.curves[4].corners())
            else {
                panic!("each curve has one corner");
            };
            assert_eq!([(of_alpha.x, of_alpha.y), (of_beta.x, of_beta.y)], [(2, 3), (3, 2)]);
            assert_eq!(of_beta.value.v.coefficient(3), 1);
            seen = true;
        }
    });
    assert!(seen);
}
