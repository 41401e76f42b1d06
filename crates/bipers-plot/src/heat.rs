//! The Hilbert function as a picture.

use base64::prelude::{BASE64_STANDARD, Engine};
use bipers::{Diagram, Error, ErrorKind, Grid, Result, Setting, message};
use serde::{Serialize, Serializer};

use crate::style::{Colour, STYLE};
use crate::text::count;
use crate::window::Window;

const MAX_CLASSES: usize = 11;

/// The dimension at the centre of each pixel, sorted into a few classes.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Heat {
    pub size: [usize; 2],
    /// The class of each pixel, in rows from the top.
    #[serde(serialize_with = "base64")]
    pub classes: Vec<u8>,
    pub colours: Vec<Colour>,
    pub labels: Vec<String>,
}

impl Heat {
    pub fn new(
        diagram: &Diagram,
        degree: u32,
        window: Window,
        size: [usize; 2],
        ramp: &[Colour],
    ) -> Result<Self> {
        let [xs, ys] = [0, 1].map(|axis| {
            let centre = |pixel| window.0[axis].at((pixel as f64 + 0.5) / size[axis] as f64);
            (0..size[axis]).map(centre).collect()
        });
        let values = diagram.hilbert_on(degree, &Grid::new(xs, ys)?)?;
        if values.iter().any(|&value| value < 0) {
            let message = message!(
                "the Hilbert function is negative in places, so this is not the whole diagram of a \
                 bifiltration: {} draws it as it is",
                Setting::Show.to("intervals")
            );
            return Err(Error::advising(ErrorKind::Input, message));
        }
        let greatest = values.iter().copied().max().unwrap_or(0);
        let floors = floors(greatest);
        let class = |value: i64| floors.partition_point(|&floor| floor <= value) as u8;
        let [width, height] = size;
        let rows = (0..height).rev().flat_map(|y| (0..width).map(move |x| x * height + y));
        let classes = rows.map(|pixel| class(values[pixel])).collect();

        let (mut colours, mut labels) = (vec![STYLE.paper], vec!["0".to_owned()]);
        for (index, &floor) in floors.iter().enumerate() {
            // The first steps are the largest, as telling 1 from 2 matters most.
            let share = index as f64 / (floors.len() - 1).max(3) as f64;
            colours.push(Colour::along(ramp, share.powf(0.75)));
            let last = floors.get(index + 1).map_or(greatest, |next| next - 1);
            labels.push(if last == floor { count(floor) } else { format!("{}+", count(floor)) });
        }
        Ok(Self { size, classes, colours, labels })
    }
}

/// The least dimension of each class but zero's. Noise can reach thousands while the features that
/// matter are one or two, so classes widen as they rise.
fn floors(greatest: i64) -> Vec<i64> {
    let ladder = |start: &[i64], digits: &[i64], stride: usize| -> Vec<i64> {
        let powers = (1..=18).step_by(stride).map(|power| 10i64.pow(power));
        let rungs = powers.flat_map(|power| digits.iter().map(move |digit| digit * power));
        start.iter().copied().chain(rungs).take_while(|&rung| rung <= greatest).collect()
    };
    let mut ladders = [
        ladder(&[1, 2, 3, 4, 5, 7], &[1, 2, 3, 5], 1),
        ladder(&[1, 2, 3, 5], &[1, 2, 5], 1),
        ladder(&[1, 2, 3], &[1, 3], 1),
        ladder(&[1, 2], &[1], 1),
        ladder(&[1, 2], &[1], 2),
    ]
    .into_iter();
    match greatest {
        ..=8 => (1..=greatest).collect(),
        _ => ladders.find(|ladder| ladder.len() <= MAX_CLASSES).unwrap_or_default(),
    }
}

fn base64<S: Serializer>(bytes: &[u8], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_str(&BASE64_STANDARD.encode(bytes))
}

#[test]
fn one_and_two_always_have_classes_of_their_own() {
    assert_eq!(floors(3), [1, 2, 3]);
    assert_eq!(floors(450), [1, 2, 3, 5, 10, 20, 50, 100, 200]);
    for greatest in [9, 100, 31_000, 1 << 40, i64::MAX] {
        assert!(floors(greatest).starts_with(&[1, 2]) && floors(greatest).len() <= MAX_CLASSES);
    }
}
