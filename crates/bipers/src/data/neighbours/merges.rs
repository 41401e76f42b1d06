//! The heights at which points become connected, while edges arrive in any order.
//!
//! This is Smirnov and Morozov's triplet merge tree. Each point has a scattered priority, and names
//! the height at which it first meets a point of a higher one. Paths are then short, on average.

/// An edge of a forest, between two rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Link {
    pub height: f64,
    pub ends: [u32; 2],
}

pub(crate) struct Merges(Vec<(f64, u32)>);

impl Merges {
    pub fn new(points: usize) -> Self {
        Self((0..points as u32).map(|point| (f64::INFINITY, point)).collect())
    }

    /// The next point up from one that has any, past those that are left no later.
    #[inline]
    fn up(&mut self, point: u32) -> u32 {
        let (height, mut next) = self.0[point as usize];
        while self.0[next as usize].0 <= height {
            next = self.0[next as usize].1;
            self.0[point as usize].1 = next;
        }
        next
    }

    /// The point of the highest priority that is connected to `point` at a finite `height`.
    #[inline]
    pub fn leader(&mut self, mut point: u32, height: f64) -> u32 {
        while self.0[point as usize].0 <= height {
            point = self.up(point);
        }
        point
    }

    /// The least height at which two points are connected.
    #[inline]
    pub fn height(&mut self, mut a: u32, mut b: u32) -> f64 {
        let mut height = 0.0;
        while a != b {
            if self.0[b as usize].0 < self.0[a as usize].0 {
                (a, b) = (b, a);
            }
            height = self.0[a as usize].0;
            if height == f64::INFINITY {
                break;
            }
            a = self.up(a);
        }
        height
    }

    /// Adds an edge of a finite height, and says whether its ends were apart there.
    pub fn join(&mut self, mut a: u32, mut b: u32, mut height: f64) -> bool {
        let priority = |point: u32| {
            let mixed = point.wrapping_mul(0x9e37_79b9);
            (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b)
        };
        let mut apart = false;
        while height < f64::INFINITY {
            (a, b) = (self.leader(a, height), self.leader(b, height));
            if a == b {
                break;
            }
            if priority(a) < priority(b) {
                (a, b) = (b, a);
            }
            (height, b) = std::mem::replace(&mut self.0[b as usize], (height, a));
            apart = true;
        }
        apart
    }
}

/// A minimum spanning forest of `links`, by rising height.
pub(super) fn lightest(points: usize, mut links: Vec<Link>) -> Vec<Link> {
    links.sort_by(|a, b| a.height.total_cmp(&b.height));
    let mut merges = Merges::new(points);
    // All at one height, they are a union-find.
    links.retain(|link| merges.join(link.ends[0], link.ends[1], 0.0));
    links.shrink_to_fit();
    links
}
