//! The radius of the smallest ball around a simplex, correctly rounded.
//!
//! Equal radii thus get equal bits, wherever their simplices lie, and rounding never reorders two.
//! A simplex whose circumcentre is inside it has its circumradius, and any other has the greatest
//! radius of its faces. Floats settle most of the second kind, double-length floats nearly all the
//! rest, and integers what lies within their error bounds.

use std::array::from_fn;

use num_bigint::Sign;

use super::number::{
    DOUBLE_ERROR, Double, FLOAT_ERROR, Lanes, Magnitude, Number, dot, exact_vectors,
    scaled_vectors, vectors,
};
use crate::Grade;
use crate::algebra::widened;
use crate::data::power_of_two;

/// The most simplices that are measured in one go.
pub(super) const RUN: usize = 256;

/// The simplices that vector instructions measure at once.
const LANES: usize = 4;

/// The smallest sphere through the origin and the ends of `K` vectors, for `K` from 1 to 3.
#[derive(Clone, Copy)]
struct Circumsphere<T, const K: usize> {
    /// The barycentric coordinates of its centre, times twice `volume`: the origin's, and the ends'.
    origin: T,
    ends: [T; K],
    /// The squared diameter is `square / volume`.
    square: T,
    /// The Gram determinant.
    volume: T,
}

impl<T: Number, const K: usize> Circumsphere<T, K> {
    #[inline(always)]
    fn new<const D: usize>(vectors: &[[T; D]; K]) -> Self {
        let first = |all: &[T]| from_fn(|end| all[end].clone());
        let (ends, volume, square): ([T; K], T, T) = match &vectors[..] {
            [u, v] => {
                let (a, b, ab) = (dot(u, u), dot(v, v), dot(u, v));
                let ends = [b.times(&a.minus(&ab)), a.times(&b.minus(&ab))];
                (first(&ends), minor(&a, &b, &ab, &ab), dot(&ends, &[a, b]))
            }
            [u, v, w] => {
                let lengths @ [a, b, c] = &[dot(u, u), dot(v, v), dot(w, w)];
                let (ab, ac, bc) = (&dot(u, v), &dot(u, w), &dot(v, w));
                let mixed = [minor(ab, ac, a, bc), minor(ab, bc, b, ac), minor(ac, bc, c, ab)];
                let [p, q, r] = &[
                    [minor(b, c, bc, bc), mixed[2].clone(), mixed[1].clone()],
                    [mixed[2].clone(), minor(a, c, ac, ac), mixed[0].clone()],
                    [mixed[1].clone(), mixed[0].clone(), minor(a, b, ab, ab)],
                ];
                let ends = [dot(p, lengths), dot(q, lengths), dot(r, lengths)];
                (first(&ends), dot(p, &[a.clone(), ab.clone(), ac.clone()]), dot(&ends, lengths))
            }
            _ => {
                let length = [dot(&vectors[0], &vectors[0])];
                (first(&length), length[0].clone(), dot(&length, &length))
            }
        };
        let mut origin = volume.plus(&volume);
        for end in &ends {
            origin = origin.minus(end);
        }
        Self { origin, ends, square, volume }
    }

    #[inline(always)]
    fn weight(&self, vertex: usize) -> &T {
        if vertex == 0 { &self.origin } else { &self.ends[vertex - 1] }
    }

    #[inline(always)]
    fn weights(&self) -> impl Iterator<Item = &T> {
        (0..K + 1).map(|vertex| self.weight(vertex))
    }
}

#[inline(always)]
fn minor<T: Number>(a: &T, b: &T, c: &T, d: &T) -> T {
    a.times(b).minus(&c.times(d))
}

/// The first vertex of a simplex of dimension `K`, and the others.
pub(super) type Corners<const D: usize, const K: usize> = ([f64; D], [[f64; D]; K]);

impl<const K: usize> Circumsphere<f64, K> {
    /// The sphere in floats, and a bound on the error of its weights, which may be infinite.
    #[inline(always)]
    fn rough<const D: usize>((origin, ends): &Corners<D, K>) -> (Self, f64) {
        let vectors = vectors(origin, ends);
        let sum: f64 = vectors.iter().map(|vector| dot(vector, vector)).sum();
        // No weight has over 32 terms in the entries of the Gram matrix, and `sum` bounds those.
        let error = (0..K).fold(32.0 * FLOAT_ERROR, |error, _| error * sum);
        (Self::new(&vectors), if 1e-60 < sum && sum < 1e60 { error } else { f64::INFINITY })
    }
}

/// Raises the `y` of at most [`RUN`] simplices from the greatest radius of their faces to their own.
pub(super) fn enclose<const D: usize, const K: usize>(
    simplices: &[Corners<D, K>],
    grades: &mut [Grade],
) {
    let (mut open, mut count) = ([0; RUN + LANES], 0);
    for (place, corners) in simplices.iter().enumerate() {
        let (rough, error) = Circumsphere::rough(corners);
        open[count] = place;
        let is_outside = rough.weights().fold(false, |is, &weight| is | (weight < -error));
        count += usize::from(K == 1 || !is_outside);
    }
    for places in &open.as_chunks::<LANES>().0[..count.div_ceil(LANES)] {
        let of_faces = places.map(|place| grades[place].y);
        let radii = filtered(places.map(|place| &simplices[place]), Some(of_faces));
        for (lane, &place) in places.iter().enumerate().take(count) {
            grades[place].y =
                radii[lane].unwrap_or_else(|| exact(&simplices[place], Some(of_faces[lane])));
        }
        count = count.saturating_sub(LANES);
    }
}

/// The radius of the smallest sphere through the vertices of a simplex that is not flat.
pub(super) fn circumscribed<const D: usize, const K: usize>(corners: &Corners<D, K>) -> f64 {
    filtered([corners], None)[0].unwrap_or_else(|| exact(corners, None))
}

/// As [`circumscribed`], for many simplices.
pub(super) fn of_all<const D: usize, const K: usize>(simplices: &[Corners<D, K>]) -> Vec<f64> {
    let mut radii = Vec::with_capacity(simplices.len());
    for some in simplices.chunks(LANES) {
        let found: [_; LANES] = filtered(from_fn(|lane| &some[lane.min(some.len() - 1)]), None);
        radii
            .extend(some.iter().zip(found).map(|(own, it)| it.unwrap_or_else(|| exact(own, None))));
    }
    radii
}

/// For each vertex, whether it is strictly inside the smallest sphere through the others, which is
/// when the centre's weight on it is negative. Where that sphere has the given `radius`, as it has
/// across a right angle, either answer may be given.
pub(super) fn attachments<const D: usize, const K: usize>(
    corners @ (origin, ends): &Corners<D, K>,
    radius: f64,
) -> [bool; 4] {
    let (rough, error) = Circumsphere::rough(corners);
    let mut inside = [false; 4];
    for (at, &weight) in rough.weights().enumerate() {
        let other = |place: usize| match place + usize::from(place >= at) {
            0 => *origin,
            place => ends[place - 1],
        };
        let of_others = || match K {
            2 => circumscribed(&(other(0), [other(1)])),
            _ => circumscribed(&(other(0), [other(1), other(2)])),
        };
        inside[at] = if weight.abs() > error || of_others() == radius {
            weight < 0.0
        } else {
            let sphere = Circumsphere::new(&exact_vectors(origin, ends).0);
            sphere.weights().nth(at).is_some_and(|weight| weight.sign() == Sign::Minus)
        };
    }
    inside
}

/// The radii that floating point can vouch for: the enclosing ones if those of the faces are given,
/// and otherwise the circumradii.
#[inline(never)]
fn filtered<const D: usize, const K: usize, const W: usize>(
    simplices: [&Corners<D, K>; W],
    of_faces: Option<[f64; W]>,
) -> [Option<f64>; W] {
    match W {
        1 => refined(simplices, of_faces),
        _ => widened(
            #[inline(always)]
            || refined(simplices, of_faces),
        ),
    }
}

#[inline(always)]
fn refined<const D: usize, const K: usize, const W: usize>(
    simplices: [&Corners<D, K>; W],
    of_faces: Option<[f64; W]>,
) -> [Option<f64>; W] {
    let zero = Lanes([0.0; W]);
    let (mut starts, mut stops, mut scales) = ([zero; D], [[zero; D]; K], zero);
    let mut rough = [None; W];
    for (lane, (origin, ends)) in simplices.into_iter().enumerate() {
        let Some((vectors, unit)) = scaled_vectors(origin, ends) else { continue };
        rough[lane] = Some((Circumsphere::new(&Magnitude::of(&vectors)), unit));
        scales.0[lane] = power_of_two(-unit);
        for axis in 0..D {
            starts[axis].0[lane] = origin[axis];
            (0..K).for_each(|end| stops[end][axis].0[lane] = ends[end][axis]);
        }
    }
    let mut vectors = [[Double { high: zero, low: zero }; D]; K];
    for (end, axis) in (0..K * D).map(|entry| (entry / D, entry % D)) {
        let Double { high, low } = Double::difference(stops[end][axis], starts[axis]);
        vectors[end][axis] = Double { high: high * scales, low: low * scales };
    }
    let fine = Circumsphere::new(&vectors);

    // One step of Newton's method, from the diameter in floats. An edge needs no quotient.
    let one = Double { high: Lanes([1.0; W]), low: zero };
    let (square, volume) = if K == 1 { (fine.volume, one) } else { (fine.square, fine.volume) };
    let diameters = Lanes(from_fn(|lane| (square.high.0[lane] / volume.high.0[lane]).sqrt()));
    let guess = Double::product(diameters, diameters);
    let residues = square.minus(&if K == 1 { guess } else { guess.times(&volume) }).high;
    let slopes = (diameters + diameters) * volume.high;
    let steps: [f64; W] = from_fn(|lane| residues.0[lane] / slopes.0[lane]);

    let mut radii = [None; W];
    'lanes: for (lane, rough) in rough.iter().enumerate() {
        let Some((sizes, unit)) = rough else { continue };
        let (of_faces, mut inside) = (of_faces.map(|radii| radii[lane]), true);
        if K > 1 && of_faces.is_some() {
            for at in 0..=K {
                let (weight, error) =
                    (fine.weight(at).high.0[lane], sizes.weight(at).double_error());
                if weight < -error {
                    radii[lane] = of_faces;
                    continue 'lanes;
                }
                inside &= weight > error;
            }
        }
        let doubt = match K {
            1 => DOUBLE_ERROR,
            _ => {
                sizes.square.double_error() / square.high.0[lane].abs()
                    + sizes.volume.double_error() / volume.high.0[lane].abs()
            }
        };
        let (diameter, step) = (diameters.0[lane], steps[lane]);
        let [least, most] = [-doubt, doubt].map(|doubt| diameter + (step + diameter * doubt));
        let radius = Some(least * power_of_two(unit - 1));
        // The answer lies between the faces' radius and the circumradius, so a tie needs no verdict.
        radii[lane] =
            radius.filter(|_| least == most && doubt < 1.0 && (inside || radius == of_faces));
    }
    radii
}

#[cold]
fn exact<const D: usize, const K: usize>(
    (origin, ends): &Corners<D, K>,
    of_faces: Option<f64>,
) -> f64 {
    let (vectors, unit) = exact_vectors(origin, ends);
    let sphere = Circumsphere::new(&vectors);
    if sphere.weights().any(|weight| weight.sign() != Sign::Plus)
        && let Some(of_faces) = of_faces
    {
        return of_faces;
    } else if sphere.volume.sign() == Sign::NoSign {
        return 0.0;
    }
    // A root of 60 bits or more, whose last is set if it is inexact, rounds as the true one does.
    let shift = 62 - (sphere.square.bits() as i32 - sphere.volume.bits() as i32) / 2;
    let square = sphere.square << (2 * shift.max(0));
    let volume = sphere.volume << (2 * (-shift).max(0));
    let root = (&square / &volume).sqrt();
    let inexact = &root * &root * volume != square;
    let diameter = (root.iter_u64_digits().next().unwrap_or(0) | u64::from(inexact)) as f64;
    // Only the last factor can overflow or round.
    let power = (unit - shift - 1).min(2000);
    diameter * power_of_two(power / 2) * power_of_two(power - power / 2)
}
