//! A simplicial complex that grows by one vertex at a time, and by cones from that vertex.

/// The most vertices that a simplex can have: a tetrahedron's, and the point that destroys it.
pub(super) const LARGEST: usize = 5;

/// Simplices, each known by its *size*, which is its number of vertices, and its place among those.
///
/// A simplex lists its vertices from the newest to the oldest, and face `i` lacks vertex `i`. So the
/// faces of the cone on a simplex are that simplex and then the cones on its faces, and no simplex
/// is ever looked up by its vertices. The empty simplex has size 0, and a vertex is the cone on it.
pub(super) struct Cones {
    /// By size.
    faces: [Vec<u32>; LARGEST + 1],
    /// For each simplex that several cells can share, one more than the place of its latest cone.
    cones: [Vec<u32>; LARGEST + 1],
    /// The number of simplices of each size before the newest vertex.
    starts: [u32; LARGEST + 1],
    dimension: usize,
    /// Simplices above this size are made only if the triangulation needs them.
    wanted: usize,
}

impl Cones {
    pub fn new(dimension: usize, wanted: usize) -> Self {
        let (faces, mut cones, starts): (_, [Vec<u32>; LARGEST + 1], _) = Default::default();
        cones[0].push(0);
        Self { faces, cones, starts, dimension, wanted }
    }

    /// The number of simplices of a size of 1 or more.
    pub fn count(&self, size: usize) -> usize {
        self.faces[size].len() / size
    }

    /// The faces of the simplices of each size, simplex after simplex.
    pub fn into_faces(self) -> [Vec<u32>; LARGEST + 1] {
        self.faces
    }

    /// Adds a vertex, which is the apex of the cones that follow.
    pub fn add_vertex(&mut self) {
        for size in 1..=LARGEST {
            self.starts[size] = self.count(size) as u32;
        }
        self.cone(0, 0);
    }

    #[inline]
    pub fn face(&self, size: usize, simplex: u32, without: usize) -> u32 {
        self.faces[size][simplex as usize * size + without]
    }

    /// The place of a simplex among those of its size on the newest vertex.
    #[inline]
    pub fn rank(&self, size: usize, simplex: u32) -> usize {
        (simplex - self.starts[size]) as usize
    }

    /// Adds the cone on a simplex or, if that is larger than is wanted, those on its faces.
    #[inline]
    pub fn cover(&mut self, size: usize, simplex: u32) {
        if size < self.wanted {
            self.cone(size, simplex);
        } else {
            (0..size).for_each(|at| self.cover(size - 1, self.face(size, simplex, at)));
        }
    }

    /// The cone on a simplex, added with its faces if it is new. One on a simplex of the dimension
    /// of the space must be asked for once only.
    #[inline(always)]
    pub fn cone(&mut self, size: usize, simplex: u32) -> u32 {
        match self.cones[size].get(simplex as usize) {
            Some(&latest) if latest > self.starts[size + 1] => latest - 1,
            _ => match size {
                0 => self.add::<1>(simplex),
                1 => self.add::<2>(simplex),
                2 => self.add::<3>(simplex),
                3 => self.add::<4>(simplex),
                _ => self.add::<5>(simplex),
            },
        }
    }

    fn add<const SIZE: usize>(&mut self, base: u32) -> u32 {
        let mut faces = [base; SIZE];
        faces[1..].copy_from_slice(&self.faces[SIZE - 1][base as usize * (SIZE - 1)..][..SIZE - 1]);
        for face in &mut faces[1..] {
            *face = self.cone(SIZE.saturating_sub(2), *face);
        }
        let cone = self.count(SIZE) as u32;
        self.faces[SIZE].extend_from_slice(&faces);
        if SIZE <= self.dimension {
            self.cones[SIZE].push(0);
        }
        if let Some(latest) = self.cones[SIZE - 1].get_mut(base as usize) {
            *latest = cone + 1;
        }
        cone
    }
}
