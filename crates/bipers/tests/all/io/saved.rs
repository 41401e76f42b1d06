//! Saved diagrams. The files of each version must open in every later release: never edit them.

use bipers::io::Shortest;
use bipers::{Axis, Field, Grade, Interval};

use super::*;
use crate::random;

fn json(diagram: &Diagram) -> Vec<u8> {
    let mut text = Vec::new();
    io::write_json(diagram, &mut text).unwrap();
    text
}

#[test]
fn version_1_opens() {
    let saved = diagram(bytes("diagram/version1.json"), &plain());
    assert!(csv(&saved).ends_with("\n0,-inf,0,inf,inf,1\n0,-1.5,2,3,5,-2\n1,0.1,2,0.1,2,1\n"));
    assert_eq!((saved.field(), saved.degrees()), (Field::new(3).ok(), &[0, 1, 2][..]));
    assert!(saved.has_diagonal());
    assert_eq!(saved.axes(), &[Axis::new("densité", true), Axis::new("distance", false)]);
    // The kinds of the axes are all that is added.
    let again = String::from_utf8(json(&saved)).unwrap();
    let again = again.replace(r#""kind":"function","#, "").replace(r#""kind":"distance","#, "");
    assert_eq!(again.as_bytes(), bytes("diagram/version1.json"));

    let table = bytes("diagram/version1.csv");
    assert_eq!(csv(&diagram(&table, &plain())).as_bytes(), table);
}

#[test]
fn diagrams_read_back_exactly() {
    let rng = &mut fastrand::Rng::with_seed(3);
    for _ in 0..50 {
        let shape = random::Shape::small(rng);
        let axes = [Axis::new("\"</b>\n#\u{2028}😀\\", true), Axis::new("", false)];
        let complex = random::complex(rng, shape).with_axes(axes);
        let options = Options::new().diagonal(rng.bool());
        let original = bipers::diagram(&complex, &options, &Context::new()).unwrap();
        assert_eq!(diagram(json(&original), &plain()), original);
        assert_eq!(diagram(csv(&original), &plain()).intervals(), original.intervals());
    }
    let floats = std::iter::repeat_with(|| f64::from_bits(rng.u64(..))).filter(|x| x.is_finite());
    let ray = |x| Interval::new(0, Grade::new(x, -x), Grade::TOP, 1).unwrap();
    let original = Diagram::from_intervals(floats.take(20_000).map(ray).collect());
    assert!(diagram(csv(&original), &plain()) == original);
    assert!(diagram(json(&original), &plain()) == original);
}

#[test]
fn floats_are_written_in_their_shortest_form() {
    let written =
        [-0.0, 100.0, 0.1, 1e-7, 1e21, f64::NEG_INFINITY].map(|x| Shortest(x).to_string());
    assert_eq!(written, ["0", "100", "0.1", "1e-7", "1e+21", "-inf"]);
}

#[test]
fn a_diagram_survives_a_data_frame_and_a_spreadsheet() {
    let text = ";multiplicity;Degree;Birth X;birth_y;death_x;death_y\r\n\
                0;1;0;1,0;2,0;3,0;5,0\r\n1;1;0;0;0;Inf;Inf\r\n";
    assert_eq!(rows(text, &plain()), ONE_EDGE);
}

#[test]
fn bad_diagrams_are_refused() {
    let header = "degree,birth_x,birth_y,death_x,death_y,multiplicity\n";
    for (row, part) in [
        ("0,1,2,0,5,1", "not above its birth"),
        ("0,1,2,inf,5,1", "one coordinate"),
        ("-1,1,2,3,5,1", "degree"),
        ("0,1,2,3,5,0.5", "multiplicity"),
        ("0,1,2,3,5", "empty"),
    ] {
        refused(format!("{header}{row}\n"), &plain(), &["line 2", part]);
    }
    refused("degree,x,y,multiplicity\n0,1,2,1\n", &plain(), &["\"birth_x\""]);
    let text = String::from_utf8(bytes("diagram/version1.json")).unwrap();
    refused(text.replace("\"version\": 1", "\"version\": 2"), &plain(), &["version 2", "upgrade"]);
    refused(text.replace("-1.5,2,3", "4,2,3"), &plain(), &["line 1", "not above its birth"]);
    refused(text.replace("[0,1,2]", "[0]"), &plain(), &["degree 1"]);
    refused(&text[..text.len() - 9], &plain(), &["truncated"]);
    refused("{\"a\": 1}", &plain(), &["not a saved diagram"]);
    assert_eq!(diagram(text.replace("{\n", "{\"later\": [],"), &plain()), diagram(&text, &plain()));
}
