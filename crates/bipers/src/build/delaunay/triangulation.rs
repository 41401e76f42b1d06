//! The Delaunay triangulation of a flat, by the insertions of Bowyer and Watson.

use std::array::from_fn;

use super::cones::Cones;
use super::predicates::Sites;

/// The vertex at infinity, which is joined to every facet of the hull. It counts as the oldest.
const INFINITE: u32 = u32::MAX;

const NONE: u32 = u32::MAX;

/// A top simplex of the triangulation.
#[derive(Clone, Copy)]
struct Cell<const N: usize> {
    /// From the newest to the oldest.
    vertices: [u32; N],
    /// The cell opposite each vertex.
    neighbours: [u32; N],
    /// Its finite vertices, as a simplex of the [`Cones`].
    simplex: u32,
    /// Its orientation, with any point beyond its facet of the hull for the vertex at infinity.
    sign: i8,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Live,
    /// Live, and known not to be in conflict with the point that is being inserted.
    Spared,
    Destroyed,
}

impl<const N: usize> Cell<N> {
    #[inline]
    fn is_finite(&self) -> bool {
        self.vertices[N - 1] != INFINITE
    }

    /// The number of its finite vertices.
    #[inline]
    fn size(&self) -> usize {
        N - usize::from(!self.is_finite())
    }

    /// The size and the place of the finite part of the facet opposite a vertex.
    #[inline]
    fn facet(&self, without: usize, cones: &Cones) -> (usize, u32) {
        match self.size() {
            size if without == size => (size, self.simplex),
            size => (size - 1, cones.face(size, self.simplex, without)),
        }
    }

    /// Positive if `point` is on the same side of a facet as the vertex opposite, and zero if on it.
    #[inline]
    fn side(&self, without: usize, point: u32, sites: &Sites) -> i8 {
        let mut vertices = self.vertices;
        vertices[without] = point;
        self.sign * sites.orientation(vertices)
    }
}

/// A triangulation whose cells have `N` vertices. Every cell that it makes, and the cone from each
/// point on the cells that the point destroys, is added to the [`Cones`].
///
/// A point destroys a cell only from strictly inside its sphere. Ties are thus broken as if each
/// point had an infinitesimal negative weight, far greater than those of the points before it.
pub(super) struct Triangulation<const N: usize> {
    cells: Vec<Cell<N>>,
    /// The destroyed cells, whose places can be taken.
    free: Vec<u32>,
    /// For each point, a live cell on it; none if it repeats an earlier point.
    stars: Vec<u32>,
    /// Vertices that span the flat.
    span: [u32; N],
    cavity: Vec<u32>,
    /// The facets around the cavity, each as a cell of it and the vertex opposite.
    rim: Vec<(u32, usize)>,
    /// For each new facet, the new cell that waits there for its neighbour, and the vertex opposite.
    waiting: Vec<(u32, u32)>,
}

impl Triangulation<1> {
    /// The triangulation of the first point.
    pub fn new(cones: &mut Cones) -> Self {
        cones.add_vertex();
        let cell = |vertex, neighbour, sign| {
            let (vertices, neighbours) = ([vertex], [neighbour]);
            Cell { vertices, neighbours, simplex: 0, sign, state: State::Live }
        };
        Self::of(vec![cell(0, 1, 1), cell(INFINITE, 0, -1)], vec![0], [0])
    }
}

impl<const N: usize> Triangulation<N> {
    fn of(cells: Vec<Cell<N>>, stars: Vec<u32>, span: [u32; N]) -> Self {
        let dead = cells.iter().zip(0..).filter(|(cell, _)| cell.state == State::Destroyed);
        let free = dead.map(|(_, place)| place).collect();
        let (cavity, rim, waiting) = Default::default();
        Self { cells, free, stars, span, cavity, rim, waiting }
    }

    /// The number of points so far, and so the index of the next.
    pub fn points(&self) -> usize {
        self.stars.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }

    /// Whether the next point is off the flat. If so, [`lift`](Self::lift) must follow.
    pub fn is_outgrown(&self, sites: &mut Sites) -> bool {
        sites.extends(self.span, self.points() as u32)
    }

    /// Takes the next point as the apex of a pyramid on the flat, whose cells have `M = N + 1` vertices.
    pub fn lift<const M: usize>(mut self, sites: &Sites, cones: &mut Cones) -> Triangulation<M> {
        let point = self.points() as u32;
        let under =
            |vertices: [u32; N]| from_fn(|at| if at == 0 { point } else { vertices[at - 1] });
        let live = |cell: &Cell<N>| cell.state != State::Destroyed;
        let base = &self.cells[self.finite_near(0) as usize];
        let sign = base.sign * sites.orientation::<M>(under(base.vertices));
        cones.add_vertex();

        // Each cell gives one joined to the point and, if it is finite, one joined to infinity.
        let upper = |cell: u32| 2 * cell;
        let lower = |cell: u32| 2 * cell + u32::from(self.cells[cell as usize].is_finite());
        let mut cells = Vec::with_capacity(2 * self.cells.len());
        for (cell, place) in self.cells.iter().zip(0..) {
            let base = if cell.is_finite() { place } else { cell.neighbours[N - 1] };
            cells.push(Cell {
                vertices: under(cell.vertices),
                neighbours: from_fn(|at| match at {
                    0 => lower(base),
                    _ => upper(cell.neighbours[at - 1]),
                }),
                simplex: if live(cell) { cones.cone(cell.size(), cell.simplex) } else { NONE },
                sign: sign * cell.sign,
                state: cell.state,
            });
            cells.push(Cell {
                vertices: from_fn(|at| cell.vertices.get(at).copied().unwrap_or(INFINITE)),
                neighbours: from_fn(|at| {
                    cell.neighbours.get(at).map_or(upper(place), |&it| lower(it))
                }),
                simplex: cell.simplex,
                sign: -alternating(N) * sign * cell.sign,
                state: if cell.is_finite() { cell.state } else { State::Destroyed },
            });
        }
        self.stars.push(self.stars[0]);
        self.stars.iter_mut().filter(|star| **star != NONE).for_each(|star| *star = upper(*star));
        Triangulation::of(cells, self.stars, under(self.span))
    }

    /// Inserts the next point, which is in the flat, starting the search for it at a vertex.
    ///
    /// If it repeats a vertex, it is only joined to that one by an edge, and that one is returned.
    pub fn insert(&mut self, near: u32, sites: &Sites, cones: &mut Cones) -> Option<u32> {
        let point = self.points() as u32;
        self.stars.push(NONE);
        cones.add_vertex();
        let found = self.locate(point, near, sites);
        let cell = &self.cells[found as usize];
        let twin = cell.vertices[..cell.size()].iter().find(|&&other| sites.coincide(other, point));
        if let Some(&twin) = twin {
            cones.cone(1, twin);
            return Some(twin);
        }
        self.dig(found, point, sites);
        for cell in self.cavity.iter().map(|&cell| &self.cells[cell as usize]) {
            cones.cover(cell.size(), cell.simplex);
        }
        self.fill(point, cones);
        None
    }

    fn finite_near(&self, vertex: u32) -> u32 {
        let star = self.stars[vertex as usize];
        let cell = &self.cells[star as usize];
        if cell.is_finite() { star } else { cell.neighbours[N - 1] }
    }

    /// Walks to a finite cell that holds `point`, or to an infinite one whose facet it is beyond.
    fn locate(&self, point: u32, near: u32, sites: &Sites) -> u32 {
        let (mut place, mut previous) = (self.finite_near(near), NONE);
        loop {
            let cell = &self.cells[place as usize];
            let beyond =
                |&at: &usize| cell.neighbours[at] != previous && cell.side(at, point, sites) < 0;
            match cell.is_finite().then(|| (0..N).find(beyond)).flatten() {
                Some(at) => (place, previous) = (cell.neighbours[at], place),
                None => return place,
            }
        }
    }

    #[inline]
    fn conflicts(&self, place: u32, point: u32, sites: &Sites) -> bool {
        let mut cell = &self.cells[place as usize];
        if !cell.is_finite() {
            match cell.side(N - 1, point, sites) {
                0 => cell = &self.cells[cell.neighbours[N - 1] as usize],
                side => return side > 0,
            }
        }
        cell.sign * sites.in_sphere(cell.vertices, point) > 0
    }

    /// Finds the cavity and its rim, from one cell that is in conflict with `point`.
    fn dig(&mut self, first: u32, point: u32, sites: &Sites) {
        self.cells[first as usize].state = State::Destroyed;
        self.cavity.push(first);
        let mut done = 0;
        while let Some(&place) = self.cavity.get(done) {
            done += 1;
            for (at, next) in self.cells[place as usize].neighbours.into_iter().enumerate() {
                match self.cells[next as usize].state {
                    State::Destroyed => {}
                    State::Live if self.conflicts(next, point, sites) => {
                        self.cells[next as usize].state = State::Destroyed;
                        self.cavity.push(next);
                    }
                    State::Live | State::Spared => {
                        self.cells[next as usize].state = State::Spared;
                        self.rim.push((place, at));
                    }
                }
            }
        }
    }

    /// Replaces the cavity by the cone from `point` on its rim.
    fn fill(&mut self, point: u32, cones: &mut Cones) {
        self.waiting.clear();
        for (inner, without) in self.rim.drain(..) {
            let old = self.cells[inner as usize];
            let (outer, (size, facet)) = (old.neighbours[without], old.facet(without, cones));
            let mut cell = Cell {
                vertices: from_fn(|at| match at {
                    0 => point,
                    _ => old.vertices[at - usize::from(at <= without)],
                }),
                neighbours: [outer; N],
                simplex: cones.cone(size, facet),
                sign: alternating(without) * old.sign,
                state: State::Live,
            };
            let place = self.free.pop().unwrap_or_else(|| {
                self.cells.push(cell);
                self.cells.len() as u32 - 1
            });
            let outer = &mut self.cells[outer as usize];
            outer.state = State::Live;
            outer.neighbours =
                outer.neighbours.map(|next| if next == inner { place } else { next });
            for at in 1..N {
                let (size, facet) = cell.facet(at, cones);
                let slot = 2 * cones.rank(size, facet) + size % 2;
                if slot >= self.waiting.len() {
                    self.waiting.resize(slot + 32, (NONE, 0));
                }
                match self.waiting[slot] {
                    (NONE, _) => self.waiting[slot] = (place, at as u32),
                    (other, back) => {
                        cell.neighbours[at] = other;
                        self.cells[other as usize].neighbours[back as usize] = place;
                    }
                }
            }
            for &vertex in &cell.vertices[..cell.size()] {
                self.stars[vertex as usize] = place;
            }
            self.cells[place as usize] = cell;
        }
        self.free.append(&mut self.cavity);
    }
}

/// The sign of so many transpositions.
#[inline]
fn alternating(transpositions: usize) -> i8 {
    1 - 2 * (transpositions % 2) as i8
}
