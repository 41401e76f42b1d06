//! The Delaunay triangulation of a flat, by the insertions of Bowyer and Watson.

use std::array::from_fn;
use std::hint::{black_box, select_unpredictable};

use super::predicates::Sites;
use super::table::Table;
use crate::{Error, Result};

/// The vertex at infinity, which is joined to every facet of the hull.
pub(super) const INFINITE: u32 = u32::MAX;

const NONE: u32 = u32::MAX;

/// So many sites in a row share a list of free cells, so that cells lie in memory as sites do.
const DISTRICT: usize = 64;

/// A cell, and the place in it of the vertex opposite.
#[derive(Clone, Copy)]
struct Facet(u32);

impl Facet {
    #[inline]
    fn new(cell: usize, without: usize) -> Self {
        Self((cell << 2 | without) as u32)
    }

    #[inline]
    fn cell(self) -> usize {
        self.0 as usize >> 2
    }

    #[inline]
    fn without(self) -> usize {
        self.0 as usize & 3
    }
}

/// A top simplex of the triangulation.
#[derive(Clone, Copy)]
struct Cell<const N: usize> {
    /// Positively oriented, with any point beyond its facet of the hull for the vertex at infinity.
    vertices: [u32; N],
    /// The facet opposite each vertex, as seen from the other side. In a free cell, the first holds
    /// the next free cell.
    neighbours: [Facet; N],
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Live,
    /// Live, and already put to the test of the point that is being inserted.
    Spared,
    Destroyed,
}

impl<const N: usize> Cell<N> {
    /// The place of the vertex at infinity.
    #[inline]
    fn infinity(&self) -> Option<usize> {
        self.vertices.iter().position(|&vertex| vertex == INFINITE)
    }

    /// Its vertices, with `point` for one of them.
    #[inline]
    fn with(&self, point: u32, place: usize) -> [u32; N] {
        from_fn(|at| if at == place { point } else { self.vertices[at] })
    }
}

/// A triangulation whose cells have `N` vertices. As [`Sites`] breaks all ties, it depends on the
/// set of points alone, and not on the order in which they came.
#[derive(Clone)]
pub(super) struct Triangulation<const N: usize> {
    cells: Vec<Cell<N>>,
    states: Vec<State>,
    /// For each district, its first free cell.
    free: Vec<u32>,
    /// For each vertex, a live cell on it. The last is for the vertex at infinity.
    stars: Vec<u32>,
    /// Vertices that span the flat.
    pub span: [u32; N],
    cavity: Vec<usize>,
    /// The cells that will fill the cavity: their vertices, the new one's place, and what is outside.
    rim: Vec<([u32; N], usize, Facet)>,
    /// For each ridge of the rim, the first new facet on it.
    ridges: Table,
}

impl Triangulation<2> {
    /// The triangulation of two points, once the second is known to [extend](Sites::extends) the first.
    pub fn new(first: u32, second: u32, sites: &Sites) -> Self {
        let is_positive = sites.orientation([first, second]) > 0;
        let [a, b] = if is_positive { [first, second] } else { [second, first] };
        Self::glued(vec![[a, b], [b, INFINITE], [INFINITE, a]], [a, b], sites)
    }
}

impl<const N: usize> Triangulation<N> {
    /// The triangulation that has these cells.
    fn glued(cells: Vec<[u32; N]>, span: [u32; N], sites: &Sites) -> Self {
        let unglued = |vertices| Cell { vertices, neighbours: [Facet(NONE); N] };
        let mut cells: Vec<_> = cells.into_iter().map(unglued).collect();
        let (mut facets, mut stars) = (Vec::new(), vec![NONE; sites.len() + 1]);
        for (place, cell) in cells.iter().enumerate() {
            for at in 0..N {
                let mut vertices = cell.with(0, at);
                vertices.sort_unstable();
                facets.push((vertices, Facet::new(place, at)));
                stars[sites.len().min(cell.vertices[at] as usize)] = place as u32;
            }
        }
        facets.sort_unstable_by_key(|&(vertices, _)| vertices);
        for (at, (_, facet)) in facets.iter().enumerate() {
            cells[facet.cell()].neighbours[facet.without()] = facets[at ^ 1].1;
        }
        let states = vec![State::Live; cells.len()];
        let free = vec![NONE; sites.len().div_ceil(DISTRICT)];
        let (cavity, rim, ridges) = Default::default();
        Self { cells, states, free, stars, span, cavity, rim, ridges }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }

    fn live(&self) -> impl Iterator<Item = &Cell<N>> {
        let cells = self.cells.iter().zip(&self.states);
        cells.filter(|(_, state)| **state != State::Destroyed).map(|(cell, _)| cell)
    }

    /// The vertices of each cell.
    pub fn cells(&self) -> impl Iterator<Item = [u32; N]> {
        self.live().map(|cell| cell.vertices)
    }

    /// The vertices of each finite cell.
    pub fn simplices(&self) -> impl Iterator<Item = [u32; N]> {
        self.live().filter(|cell| cell.infinity().is_none()).map(|cell| cell.vertices)
    }

    /// The pyramid on the flat, whose cells have `M = N + 1` vertices, once its apex is known to
    /// [extend](Sites::extends) the span.
    pub fn lift<const M: usize>(self, apex: u32, sites: &Sites) -> Triangulation<M> {
        let joined = |base: [u32; N], to: u32| from_fn(|at| base.get(at).copied().unwrap_or(to));
        let base = self.cells[self.finite_near(self.span[0])].vertices;
        let is_above = sites.orientation::<M>(joined(base, apex)) > 0;
        let oriented = |mut vertices: [u32; M], is_positive: bool| {
            vertices.swap(0, usize::from(!is_positive));
            vertices
        };
        let upper = self.live().map(|cell| oriented(joined(cell.vertices, apex), is_above));
        let lower = self.simplices().map(|base| oriented(joined(base, INFINITE), !is_above));
        Triangulation::glued(upper.chain(lower).collect(), joined(self.span, apex), sites)
    }

    /// Inserts a point of the flat that repeats no vertex, starting the search for it at the vertex
    /// `near`. The vertices of each cell that it destroys are passed to `destroyed`.
    #[inline]
    pub fn insert(
        &mut self,
        point: u32,
        near: u32,
        sites: &Sites,
        mut destroyed: impl FnMut([u32; N]),
    ) -> Result<()> {
        self.dig(self.locate(point, near, sites), point, sites);
        if self.cells.len() + self.rim.len() + DISTRICT >= 1 << 30 {
            return Err(Error::limit("the Delaunay triangulation has over a billion cells"));
        }
        self.cavity.iter().for_each(|&cell| destroyed(self.cells[cell].vertices));
        self.fill(point as usize / DISTRICT);
        Ok(())
    }

    /// Reads into the cache most of what inserting some points will need, each with its `near` vertex.
    ///
    /// An insertion waits for one cache miss after another. This rehearses the walk and the digging
    /// of all the points in step, so that their misses overlap.
    pub fn warm(&self, points: &[u32], nears: &[u32], sites: &Sites) {
        let starts =
            points.iter().zip(nears).map(|(&point, &near)| (point, self.stars[near as usize]));
        let starts = starts.filter(|&(_, star)| star != NONE);
        let mut front: Vec<_> =
            starts.map(|(point, star)| (point, star as usize, N, false)).collect();
        let mut next = Vec::new();
        let mut sum = points.iter().fold(0, |sum, &point| {
            let free = self.cells.get(self.free[point as usize / DISTRICT] as usize);
            sum ^ sites.touch(point) ^ free.map_or(0, |cell| cell.neighbours[0].0)
        });
        for _ in 0..8 {
            for &(_, cell, ..) in &front {
                let Cell { vertices, neighbours } = &self.cells[cell];
                sum ^= vertices[0] ^ neighbours[N - 1].0 ^ self.states[cell] as u32;
            }
            for &(_, cell, ..) in &front {
                self.cells[cell].vertices.iter().for_each(|&vertex| sum ^= sites.touch(vertex));
            }
            for (point, place, entry, is_digging) in front.drain(..) {
                let cell = &self.cells[place];
                if cell.infinity().is_some() {
                    continue;
                }
                let conflicts = sites.is_inside(cell.vertices, point);
                let exit = if conflicts | is_digging {
                    N
                } else {
                    self.exit(cell, point, entry, sites).unwrap_or(N)
                };
                for (at, facet) in cell.neighbours.iter().enumerate() {
                    let is_next = (conflicts & (at != entry)) | (at == exit);
                    push_if(&mut next, (point, facet.cell(), facet.without(), conflicts), is_next);
                }
            }
            std::mem::swap(&mut front, &mut next);
        }
        black_box(sum);
    }

    /// A facet of a finite cell that `point` is beyond, other than the one by which a walk came in.
    #[inline(always)]
    fn exit(&self, cell: &Cell<N>, point: u32, entry: usize, sites: &Sites) -> Option<usize> {
        (0..N).find(|&at| at != entry && sites.orientation(cell.with(point, at)) < 0)
    }

    #[inline]
    fn finite_near(&self, vertex: u32) -> usize {
        let star = self.stars[vertex as usize] as usize;
        let cell = &self.cells[star];
        cell.infinity().map_or(star, |at| cell.neighbours[at].cell())
    }

    /// Walks to a finite cell that holds `point`, or to an infinite one whose facet it is beyond.
    fn locate(&self, point: u32, near: u32, sites: &Sites) -> usize {
        let (mut place, mut entry) = (self.finite_near(near), N);
        loop {
            let cell = &self.cells[place];
            match cell.infinity().is_none().then(|| self.exit(cell, point, entry, sites)).flatten()
            {
                Some(at) => {
                    (place, entry) = (cell.neighbours[at].cell(), cell.neighbours[at].without())
                }
                None => return place,
            }
        }
    }

    #[inline(always)]
    fn conflicts(&self, place: usize, point: u32, sites: &Sites) -> bool {
        let mut cell = &self.cells[place];
        if let Some(at) = cell.infinity() {
            match sites.orientation(cell.with(point, at)) {
                0 => cell = &self.cells[cell.neighbours[at].cell()],
                side => return side > 0,
            }
        }
        sites.is_inside(cell.vertices, point)
    }

    /// Finds the cavity and its rim, from one cell that is in conflict with `point`.
    ///
    /// It spreads in waves, and branches on no test, so that the tests of a wave and their cache
    /// misses overlap.
    fn dig(&mut self, first: usize, point: u32, sites: &Sites) {
        self.states[first] = State::Destroyed;
        self.cavity.push(first);
        let mut done = 0;
        while done < self.cavity.len() {
            let known = self.cavity.len();
            for at in done..known {
                for facet in self.cells[self.cavity[at]].neighbours {
                    let state = &mut self.states[facet.cell()];
                    push_if(&mut self.cavity, facet.cell(), *state == State::Live);
                    *state = State::Spared.max(*state);
                }
            }
            let mut kept = known;
            for at in known..self.cavity.len() {
                let cell = self.cavity[at];
                let conflicts = self.conflicts(cell, point, sites);
                self.states[cell] =
                    select_unpredictable(conflicts, State::Destroyed, State::Spared);
                self.cavity[kept] = cell;
                kept += usize::from(conflicts);
            }
            self.cavity.truncate(kept);
            done = known;
        }
        for cell in self.cavity.iter().map(|&place| &self.cells[place]) {
            for (at, &facet) in cell.neighbours.iter().enumerate() {
                let is_rim = self.states[facet.cell()] != State::Destroyed;
                push_if(&mut self.rim, (cell.with(point, at), at, facet), is_rim);
            }
        }
    }

    /// Replaces the cavity by the cone on its rim.
    fn fill(&mut self, district: usize) {
        while self.cavity.len() < self.rim.len() {
            let cell = self.allocate(district);
            self.cavity.push(cell);
        }
        for cell in self.cavity.drain(self.rim.len()..) {
            self.cells[cell].neighbours[0].0 = self.free[district];
            self.free[district] = cell as u32;
        }
        self.ridges.reset(8 * self.rim.len());
        let infinite = self.stars.len() - 1;
        for (&(vertices, apex, outer), &place) in self.rim.iter().zip(&self.cavity) {
            self.cells[place] = Cell { vertices, neighbours: [outer; N] };
            self.cells[outer.cell()].neighbours[outer.without()] = Facet::new(place, apex);
            (self.states[place], self.states[outer.cell()]) = (State::Live, State::Live);
            // The vertices of the rim's facet, round and round.
            let around = |step: usize| (apex + 1 + step % (N - 1)) % N;
            for step in 0..N - 1 {
                let [a, b] = [step + 1, step + N - 2].map(|step| vertices[around(step)]);
                let ridge =
                    if N == 2 { 0 } else { u64::from(a.min(b)) << 32 | u64::from(a.max(b)) };
                // The first facet on a ridge is glued to itself, until the second comes.
                let facet = Facet::new(place, around(step));
                let other = Facet(self.ridges.get_or_insert(ridge, facet.0));
                self.cells[place].neighbours[facet.without()] = other;
                self.cells[other.cell()].neighbours[other.without()] = facet;
            }
            vertices.iter().for_each(|&it| self.stars[infinite.min(it as usize)] = place as u32);
        }
        self.rim.clear();
        self.cavity.clear();
    }

    #[inline]
    fn allocate(&mut self, district: usize) -> usize {
        if self.free[district] == NONE {
            for _ in 0..DISTRICT / 2 {
                let next = std::mem::replace(&mut self.free[district], self.cells.len() as u32);
                self.cells.push(Cell { vertices: [NONE; N], neighbours: [Facet(next); N] });
            }
            self.states.resize(self.cells.len(), State::Destroyed);
        }
        let cell = self.free[district] as usize;
        self.free[district] = self.cells[cell].neighbours[0].0;
        cell
    }
}

/// Pushes an item if it is wanted, without a branch on that.
#[inline(always)]
fn push_if<T: Copy>(items: &mut Vec<T>, item: T, is_wanted: bool) {
    let length = items.len();
    items.push(item);
    items.truncate(length + usize::from(is_wanted));
}
