//! The lattice of a picture's pixels.

use rustc_hash::FxHashSet;

/// Depth, height and width, of which a picture of fewer dimensions has the first ones 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Raster(pub [usize; 3]);

impl Raster {
    pub fn new(shape: &[usize]) -> Self {
        let mut sides = [1; 3];
        sides[3 - shape.len()..].copy_from_slice(shape);
        Self(sides)
    }

    pub fn len(self) -> usize {
        self.0.iter().product()
    }

    /// The axes along which there is more than one pixel.
    pub fn axes(self) -> impl Iterator<Item = usize> + Clone {
        (0..3).filter(move |&axis| self.0[axis] > 1)
    }

    pub fn stride(self, axis: usize) -> usize {
        self.0[axis + 1..].iter().product()
    }

    pub fn place(self, pixel: usize) -> [usize; 3] {
        let [_, height, width] = self.0;
        [pixel / width / height, pixel / width % height, pixel % width]
    }

    pub fn pixel(self, [slice, row, column]: [usize; 3]) -> usize {
        (slice * self.0[1] + row) * self.0[2] + column
    }

    pub fn is_corner(self, pixel: usize) -> bool {
        self.place(pixel).iter().zip(self.0).all(|(&at, side)| at == 0 || at + 1 == side)
    }

    /// The next pixel back or on along an axis.
    fn step(self, pixel: usize, axis: usize, is_on: bool) -> Option<usize> {
        let (stride, at) = (self.stride(axis), self.place(pixel)[axis]);
        match is_on {
            true => (at + 1 < self.0[axis]).then(|| pixel + stride),
            false => (at > 0).then(|| pixel - stride),
        }
    }

    /// The pixels that an edge of the cubical complex joins to one.
    pub fn joined(self, pixel: usize) -> impl Iterator<Item = usize> {
        self.axes()
            .flat_map(move |axis| [false, true].map(|it| self.step(pixel, axis, it)))
            .flatten()
    }

    /// In a plane, the pixels that are in and go round the hole that holds `floor`. This is much
    /// quicker than a search for cycles in the complex.
    pub fn rim(self, floor: usize, is_in: impl Fn(usize) -> bool) -> Vec<usize> {
        let [down, right] = Vec::from_iter(self.axes())[..] else { return Vec::new() };
        let ways = [(right, true), (down, true), (right, false), (down, false)];
        let go = |pixel, way: usize| self.step(pixel, ways[way % 4].0, ways[way % 4].1);
        let (mut hole, mut next) = (FxHashSet::from_iter([floor]), vec![floor]);
        while let Some(pixel) = next.pop() {
            let sides = (0..4)
                .flat_map(|way| [go(pixel, way), go(pixel, way).and_then(|it| go(it, way + 1))]);
            next.extend(sides.flatten().filter(|&it| !is_in(it) && hole.insert(it)));
        }
        // From above its first pixel, keep the hole on the right hand, and rub out all detours.
        let (mut rim, mut way) = (Vec::from_iter(hole.iter().min().and_then(|&it| go(it, 3))), 0);
        while let Some(&last) = rim.last() {
            let mut turns = [1, 0, 3, 2].into_iter().map(|turn| (way + turn) % 4);
            let onward = turns.find_map(|it| Some((it, go(last, it).filter(|&it| is_in(it))?)));
            let Some((turned, pixel)) = onward.filter(|it| it.1 != rim[0]) else { break };
            way = turned;
            rim.truncate(rim.iter().rposition(|&it| it == pixel).unwrap_or(rim.len()));
            rim.push(pixel);
        }
        rim
    }

    /// Sets `found` to the values of the pixels that touch one, but for those that are masked.
    pub fn around(self, pixel: usize, values: &[f64], found: &mut Vec<f64>) {
        let place = self.place(pixel);
        let near = |axis: usize| place[axis].saturating_sub(1)..self.0[axis].min(place[axis] + 2);
        found.clear();
        for slice in near(0) {
            for row in near(1) {
                let others = near(2).map(|column| self.pixel([slice, row, column]));
                found.extend(others.filter(|&it| it != pixel).map(|it| values[it]));
            }
        }
        found.retain(|value| !value.is_nan());
    }

    /// The sums over a centred `kernel`, along each axis in turn. Outside the picture all is 0.
    pub fn convolve(self, values: impl IntoIterator<Item = f64>, kernel: &[f64]) -> Vec<f64> {
        self.axes().fold(Vec::from_iter(values), |values, axis| {
            let (stride, mut sums) = (self.stride(axis), vec![0.0; values.len()]);
            let (length, reach) = (stride * self.0[axis], stride * (kernel.len() / 2));
            for (sums, values) in sums.chunks_mut(length).zip(values.chunks(length)) {
                for (weight, shift) in kernel.iter().zip((0..).step_by(stride)) {
                    let from = values.iter().skip(usize::saturating_sub(shift, reach));
                    let to = sums.iter_mut().skip(reach.saturating_sub(shift));
                    to.zip(from).for_each(|(sum, value)| *sum += weight * value);
                }
            }
            sums
        })
    }

    /// The lattice of its blocks of a `side`, of which the last along each axis may be cut short.
    pub fn binned(self, side: usize) -> Self {
        Self(self.0.map(|length| length.div_ceil(side)))
    }

    /// The pixel in the middle of one of those blocks.
    pub fn middle(self, side: usize, block: usize) -> usize {
        let place = self.binned(side).place(block);
        self.pixel([0, 1, 2].map(|axis| (place[axis] * side + side / 2).min(self.0[axis] - 1)))
    }

    /// The pixels in one of those blocks.
    pub fn block(self, side: usize, block: usize) -> impl Iterator<Item = usize> {
        let place = self.binned(side).place(block);
        let span =
            move |axis: usize| place[axis] * side..self.0[axis].min((place[axis] + 1) * side);
        let rows = span(0).flat_map(move |slice| span(1).map(move |row| [slice, row]));
        rows.flat_map(move |[slice, row]| span(2).map(move |at| self.pixel([slice, row, at])))
    }
}
