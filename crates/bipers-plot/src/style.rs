//! The colours and weights that figures, the page and matplotlib share.

use std::fmt;

use serde::{Serialize, Serializer};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Colour(pub [u8; 3]);

impl Colour {
    const fn hex(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Self([red, green, blue])
    }

    /// Whether dark text reads better on it than white does.
    pub fn is_light(self) -> bool {
        let [red, green, blue] = self.0.map(u32::from);
        3 * red + 6 * green + blue > 1350
    }

    /// The colour a `share` of the way along a ramp.
    pub fn along(ramp: &[Self], share: f64) -> Self {
        let place = share * (ramp.len() - 1) as f64;
        let index = (place as usize).min(ramp.len() - 2);
        Self([0, 1, 2].map(|channel| {
            let [from, to] = [index, index + 1].map(|stop| f64::from(ramp[stop].0[channel]));
            (from + (place - index as f64) * (to - from)).round() as u8
        }))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

impl Serialize for Colour {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct Style {
    pub positive: Colour,
    pub negative: Colour,
    pub bar: Colour,
    pub ink: Colour,
    pub muted: Colour,
    pub rule: Colour,
    pub paper: Colour,
    /// The fill of a region that does not stand out.
    pub faint: Colour,
    /// Its rim, and a point or a bar that is no feature's.
    pub dot: Colour,
    /// The balls about the points that are present at a grade, and the pixels that are not.
    pub ball: Colour,
    pub absent: Colour,
    /// An image, from its least value to its greatest. Colours must show on either end.
    pub image: [Colour; 2],
    /// The features of a degree, in turn.
    pub features: [Colour; 10],
    /// A phase, once round.
    pub wheel: [Colour; 7],
    /// The heat map under segments, where it must not compete with them.
    pub quiet: [Colour; 3],
    /// The heat map alone.
    pub vivid: [Colour; 5],
}

/// Blue, vermilion and green are Okabe and Ito's, which every kind of colour vision tells apart. So
/// are the first six colours of features. The other four are from Paul Tol's muted scheme.
pub(crate) const STYLE: Style = Style {
    positive: Colour::hex(0x0072b2),
    negative: Colour::hex(0xd55e00),
    bar: Colour::hex(0x009e73),
    ink: Colour::hex(0x1f2328),
    muted: Colour::hex(0x59636e),
    rule: Colour::hex(0xe3e6e9),
    paper: Colour::hex(0xffffff),
    faint: Colour::hex(0xeceef0),
    dot: Colour::hex(0xb1b8c0),
    ball: Colour::hex(0xf6ecc9),
    absent: Colour::hex(0xdbe7f3),
    image: [Colour::hex(0x3a3a3a), Colour::hex(0xf7f7f7)],
    features: [
        Colour::hex(0x0072b2),
        Colour::hex(0xd55e00),
        Colour::hex(0x009e73),
        Colour::hex(0xcc79a7),
        Colour::hex(0xe69f00),
        Colour::hex(0x56b4e9),
        Colour::hex(0x882255),
        Colour::hex(0x332288),
        Colour::hex(0x999933),
        Colour::hex(0x117733),
    ],
    wheel: [
        Colour::hex(0xe3b505),
        Colour::hex(0xe0603a),
        Colour::hex(0xb0308a),
        Colour::hex(0x4b3fa8),
        Colour::hex(0x2f8fc4),
        Colour::hex(0x5cbf8a),
        Colour::hex(0xe3b505),
    ],
    quiet: [Colour::hex(0xf0ece1), Colour::hex(0xc6c1b3), Colour::hex(0x8f8b81)],
    vivid: [
        Colour::hex(0xfaeeb0),
        Colour::hex(0xf3b679),
        Colour::hex(0xd9737a),
        Colour::hex(0x8f4a8f),
        Colour::hex(0x352a63),
    ],
};

/// How many times wider than usual an interval of this multiplicity is drawn.
pub(crate) fn weight(multiplicity: u64) -> f64 {
    (1.0 + 0.8 * (multiplicity as f64).log2()).min(5.0)
}
