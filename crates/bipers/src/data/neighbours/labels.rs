//! The components of a growing graph, for callers that ask far more often than they join.

/// Each point's component. When two join, the points of the smaller are labelled anew.
pub(super) struct Labels {
    labels: Vec<u32>,
    /// The next point on a ring through each component.
    rings: Vec<u32>,
    sizes: Vec<u32>,
}

impl Labels {
    pub fn new(points: usize) -> Self {
        let own = Vec::from_iter(0..points as u32);
        Self { labels: own.clone(), rings: own, sizes: vec![1; points] }
    }

    /// A point of the component, which stands for all of them.
    #[inline]
    pub fn of(&self, point: u32) -> u32 {
        self.labels[point as usize]
    }

    pub fn size(&self, label: u32) -> u32 {
        self.sizes[label as usize]
    }

    /// Adds an edge, and says whether its ends were apart.
    pub fn join(&mut self, ends: [u32; 2]) -> bool {
        let [a, b] = ends.map(|end| self.of(end));
        let [small, large] = if self.size(a) < self.size(b) { [a, b] } else { [b, a] };
        if a != b {
            let mut point = small;
            while std::mem::replace(&mut self.labels[point as usize], large) == small {
                point = self.rings[point as usize];
            }
            self.rings.swap(a as usize, b as usize);
            self.sizes[large as usize] += self.size(small);
        }
        a != b
    }
}
