//! The radius of the smallest ball around a simplex, correctly rounded.
//!
//! Equal radii thus get equal bits, wherever their simplices lie, and rounding never reorders two.
//! A simplex whose circumcentre is inside it has its circumradius, and any other has the greatest
//! radius of its faces. Floats settle most of the second kind, double-length floats nearly all the
//! rest, and integers what lies within their error bounds.

use std::array::from_fn;

use num_bigint::Sign;

use super::number::{
    DOUBLE_ERROR, Double, FLOAT_ERROR, Magnitude, Number, dot, exact_vectors, scaled_vectors,
};
use crate::data::power_of_two;

/// The smallest sphere through the origin and the ends of `K` vectors, for `K` from 1 to 3.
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
        let gram = |i: usize, j: usize| dot(&vectors[i], &vectors[j]);
        let minor = |a: &T, b: &T, c: &T, d: &T| a.times(b).minus(&c.times(d));
        let lengths: [T; K] = from_fn(|i| gram(i, i));
        let (ends, volume): ([T; K], T) = match &lengths[..] {
            [a, b] => {
                let ab = gram(0, 1);
                (from_fn(|i| lengths[1 - i].times(&lengths[i].minus(&ab))), minor(a, b, &ab, &ab))
            }
            [a, b, c] => {
                let (ab, ac, bc) = (&gram(0, 1), &gram(0, 2), &gram(1, 2));
                let mixed = [minor(ab, ac, a, bc), minor(ab, bc, b, ac), minor(ac, bc, c, ab)];
                let adjugate = [
                    [minor(b, c, bc, bc), mixed[2].clone(), mixed[1].clone()],
                    [mixed[2].clone(), minor(a, c, ac, ac), mixed[0].clone()],
                    [mixed[1].clone(), mixed[0].clone(), minor(a, b, ab, ab)],
                ];
                let lengths = [a.clone(), b.clone(), c.clone()];
                let volume = dot(&adjugate[0], &[a.clone(), ab.clone(), ac.clone()]);
                (from_fn(|i| dot(&adjugate[i], &lengths)), volume)
            }
            _ => (lengths.clone(), lengths[0].clone()),
        };
        let origin = ends.iter().fold(volume.plus(&volume), |rest, end| rest.minus(end));
        Self { origin, square: dot(&ends, &lengths), ends, volume }
    }

    #[inline(always)]
    fn weights(&self) -> impl Iterator<Item = &T> {
        [&self.origin].into_iter().chain(&self.ends)
    }
}

impl<const K: usize> Circumsphere<f64, K> {
    /// The sphere in floats, and a bound on the error of its weights, which may be infinite.
    #[inline(always)]
    fn rough<const D: usize>(origin: &[f64; D], ends: &[[f64; D]; K]) -> (Self, f64) {
        let vectors: [[f64; D]; K] = from_fn(|end| from_fn(|axis| ends[end][axis] - origin[axis]));
        let sum: f64 = vectors.iter().map(|vector| dot(vector, vector)).sum();
        // No weight has over 32 terms in the entries of the Gram matrix, and `sum` bounds those.
        let error = (0..K).fold(32.0 * FLOAT_ERROR, |error, _| error * sum);
        (Self::new(&vectors), if 1e-60 < sum && sum < 1e60 { error } else { f64::INFINITY })
    }
}

/// The radius of the simplex on `origin` and `ends`, given the greatest radius of its faces.
#[inline(always)]
pub(super) fn enclosing<const D: usize, const K: usize>(
    origin: &[f64; D],
    ends: &[[f64; D]; K],
    of_faces: f64,
) -> f64 {
    if K > 1 {
        let (rough, error) = Circumsphere::rough(origin, ends);
        if rough.weights().fold(false, |is_outside, &weight| is_outside | (weight < -error)) {
            return of_faces;
        }
    }
    filtered(origin, ends, Some(of_faces)).unwrap_or_else(|| exact(origin, ends, Some(of_faces)))
}

/// The radius of the smallest sphere through the vertices of a simplex that is not flat.
pub(super) fn circumscribed<const D: usize, const K: usize>(
    origin: &[f64; D],
    ends: &[[f64; D]; K],
) -> f64 {
    filtered(origin, ends, None).unwrap_or_else(|| exact(origin, ends, None))
}

/// For `origin` and then each of `ends`, whether it is strictly inside the smallest sphere through
/// the other vertices, which is when the centre's weight on it is negative. Where that sphere has
/// the given `radius`, as it has across a right angle, either answer may be given.
pub(super) fn attachments<const D: usize, const K: usize>(
    origin: &[f64; D],
    ends: &[[f64; D]; K],
    radius: f64,
) -> [bool; 4] {
    let (rough, error) = Circumsphere::rough(origin, ends);
    let mut inside = [false; 4];
    for (at, &weight) in rough.weights().enumerate() {
        let other = |place: usize| match place + usize::from(place >= at) {
            0 => *origin,
            place => ends[place - 1],
        };
        let of_others = || match K {
            2 => circumscribed(&other(0), &[other(1)]),
            _ => circumscribed(&other(0), &[other(1), other(2)]),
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

/// The radius, if floating point can vouch for it: the enclosing one if that of the faces is given,
/// and otherwise the circumradius.
#[inline(never)]
fn filtered<const D: usize, const K: usize>(
    origin: &[f64; D],
    ends: &[[f64; D]; K],
    of_faces: Option<f64>,
) -> Option<f64> {
    let (vectors, unit) = scaled_vectors(origin, ends)?;
    let sizes = Circumsphere::new(&Magnitude::of(&vectors));
    let scale = power_of_two(-unit);
    let entry = |end: usize, axis: usize| {
        let Double { high, low } = Double::sum(ends[end][axis], -origin[axis]);
        Double { high: high * scale, low: low * scale }
    };
    let vectors: [[_; D]; K] = from_fn(|end| from_fn(|axis| entry(end, axis)));
    let fine = Circumsphere::new(&vectors);
    let mut inside = true;
    for (weight, size) in
        fine.weights().zip(sizes.weights()).filter(|_| K > 1 && of_faces.is_some())
    {
        if weight.high < -size.double_error() {
            return of_faces;
        }
        inside &= weight.high > size.double_error();
    }

    // One step of Newton's method, from the diameter in floats. An edge needs no quotient.
    let (square, volume) = (fine.square, fine.volume);
    let (diameter, step, doubt);
    if K == 1 {
        diameter = volume.high.sqrt();
        step = volume.minus(&Double::product(diameter, diameter)).high / (2.0 * diameter);
        doubt = DOUBLE_ERROR;
    } else {
        diameter = (square.high / volume.high).sqrt();
        let residue = square.minus(&Double::product(diameter, diameter).times(&volume));
        step = residue.high / (2.0 * diameter * volume.high);
        doubt = sizes.square.double_error() / square.high.abs()
            + sizes.volume.double_error() / volume.high.abs();
    }
    let [least, most] = [-doubt, doubt].map(|doubt| diameter + (step + diameter * doubt));
    let radius = least * power_of_two(unit - 1);
    // The answer lies between the faces' radius and the circumradius, so a tie needs no verdict.
    (least == most && doubt < 1.0 && (inside || Some(radius) == of_faces)).then_some(radius)
}

#[cold]
fn exact<const D: usize, const K: usize>(
    origin: &[f64; D],
    ends: &[[f64; D]; K],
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
