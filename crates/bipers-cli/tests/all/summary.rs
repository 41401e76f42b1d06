//! `bipers summary`.

use crate::desk::Desk;

const CIRCLE: &str = "summary examples/circle.csv";

#[test]
fn the_printed_flags_reproduce_the_answer() {
    let desk = Desk::with_example();
    for more in ["", " --function knn:10", " --sample 200"] {
        let text = desk.prints(&format!("{CIRCLE}{more}"));
        assert!(text.contains("Degree 1: 1 loop stands out."), "{text}");
        assert_eq!(text.contains("a sample of 200 of the 250 points"), more.contains("sample"));
        let (_, flags) = text.trim_end().rsplit_once(": ").unwrap();
        let given = more.replace(" --sample 200", "");
        assert_eq!(desk.prints(&format!("{CIRCLE}{given} {flags}")), text);
        assert_eq!(desk.prints(&format!("{CIRCLE}{more} --threads 1")), text);
    }
}

#[test]
fn saved_diagrams_and_complexes_are_taken_as_they_are() {
    let desk = Desk::with_example();
    desk.prints("diagram examples/circle.csv --filtration core -o saved.json");
    let text = desk.prints("summary saved.json");
    assert!(text.contains("1 loop stands out.") && !text.contains("rows"), "{text}");
    assert!(desk.prints("summary edge.scc").contains("Degree 1: No loop stands out."));
    desk.prints(&format!("{CIRCLE} -o answer.json"));
    assert_eq!(desk.text("answer.json"), desk.prints(&format!("{CIRCLE} --json")));
    assert!(desk.text("answer.json").contains(r#""counts": {"0":1,"1":1}"#));
}

#[test]
fn points_are_rows_of_the_file_even_if_some_are_left_out() {
    let row = |at: u32| {
        let angle = f64::from(at) / 16.0;
        format!("{},{},{}\n", angle.cos(), angle.sin(), ["skip", "keep"][at as usize % 2])
    };
    let desk =
        Desk::with(&[("a.csv", &format!("x,y,kind\n{}", String::from_iter((0..100).map(row))))]);
    let line = "summary a.csv --columns x,y --where kind=keep";
    assert!(desk.prints(line).contains("rows 1, 3, 5, 7, ..."));
    let json: serde_json::Value =
        serde_json::from_str(&desk.prints(&format!("{line} --json"))).unwrap();
    let odd = serde_json::Value::from_iter((1..100).step_by(2));
    assert_eq!((&json["features"][0]["points"], &json["features"][1]["points"]), (&odd, &odd));
}

#[test]
fn bad_requests_are_refused() {
    let desk = Desk::with_example();
    desk.refuses(2, &format!("{CIRCLE} --window 0,0,0,1"), "a window must rise on both axes");
    desk.refuses(2, &format!("{CIRCLE} --sample 0"), "`--sample` must be 1 or more");
    desk.refuses(2, "summary edge.scc --sample 9", "`--sample` applies to raw data");
    desk.refuses(2, &format!("{CIRCLE} -o examples/circle.csv"), "would overwrite an input");
}

#[test]
fn a_grey_image_needs_no_second() {
    let value = |x: i32, y: i32| if (25..100).contains(&(x * x + y * y)) { "0 " } else { "9 " };
    let row = |y| String::from_iter((-14..15).map(|x| value(x, y))) + "\n";
    let desk = Desk::with(&[("ring.txt", &String::from_iter((-14..15).map(row)))]);
    assert!(desk.prints("summary ring.txt --format image").contains("1 loop stands out"));
    desk.refuses(1, "diagram ring.txt --format image", "`--grey`");
    let hole = desk.prints("diagram ring.txt --format image --grey -d 1");
    assert!(hole.ends_with(",0,9,9,1\n"), "{hole}");
}

#[test]
fn named_vertices_go_by_their_names() {
    let desk = Desk::with(&[("a.txt", "ann bo 1\nbo cy 1\ncy ann 2\n")]);
    assert!(
        desk.prints("summary a.txt --format edges -d 1").contains("3 vertices: names \"ann\", ")
    );
}
