//! `presentation` and `cycles`.

use serde_json::{Value, json};

use crate::desk::Desk;

/// A square whose sides are there by (1, 1), and a small triangle on one of them. Both get filled.
const LOOPS: &str = "0 1 ; 0 0\n1 2 ; 0 0\n2 3 ; 1 0\n0 3 ; 0 1\n0 1 2 ; 9 9\n0 2 3 ; 9 9\n\
                     0 4 ; 2 2\n1 4 ; 2 2\n0 1 4 ; 3 3\n";

/// The intervals of a CSV, without their degree.
fn intervals(csv: &str) -> Vec<&str> {
    csv.lines().skip(1).map(|row| row.split_once(',').unwrap().1).collect()
}

#[test]
fn a_presentation_reads_back_as_its_module() {
    let desk = Desk::with_example();
    desk.write("free.txt", "0 ; 0 1\n1 ; 1 0\n");
    for (input, degree, is_zero) in [
        ("examples/circle.csv --function knn:10", 1, false),
        ("examples/circle.csv --function knn:10 --filtration delaunay", 0, false),
        ("examples/circle.csv --vertex-degrees 0,4,9", 1, false),
        ("free.txt", 0, false),
        ("edge.scc", 1, true),
    ] {
        for (field, pad) in [(2, ""), (2, " --pad"), (3, "")] {
            let source = format!("{input} --degree {degree} --field {field}");
            let direct = desk.prints(&format!("diagram {source}"));
            assert_eq!(intervals(&direct).is_empty(), is_zero);
            desk.prints(&format!("presentation {source}{pad} -o module.scc"));
            let read = desk.prints(&format!("diagram module.scc --degree 0 --field {field}"));
            assert_eq!(intervals(&read), intervals(&direct), "{source}{pad}");
        }
    }
}

#[test]
fn betti_numbers_have_all_three_indices() {
    let desk = Desk::with(&[("twice.txt", "0 ; 0 0\n1 ; 0 0\n0 1 ; 1 2 2 1\n")]);
    let expected = "index,x,y,multiplicity\n0,0,0,2\n1,1,2,1\n1,2,1,1\n2,2,2,1\n";
    assert_eq!(desk.prints("presentation twice.txt --betti"), expected);
}

#[test]
fn cycles_come_longest_first_in_the_vertices_of_the_file() {
    let desk = Desk::with(&[("loops.txt", LOOPS)]);
    let cycles = |flags: &str| -> Vec<Value> {
        let printed = desk.prints(&format!("cycles loops.txt --fill-faces --degree 1 {flags}"));
        serde_json::from_str(&printed).unwrap()
    };
    let edges = |feature: &Value| {
        let terms = feature["cycle"].as_array().unwrap().iter();
        let mut edges: Vec<String> = terms.map(|term| term["vertices"].to_string()).collect();
        edges.sort();
        edges.join(" ")
    };
    let [square, triangle] = &cycles("--longest 5")[..] else { panic!("there are two loops") };
    assert_eq!((&square["curve"], &square["death"]), (&json!([[1, 1]]), &json!([9, 9])));
    assert_eq!(edges(square), "[0,1] [0,3] [1,2] [2,3]");
    assert_eq!(edges(triangle), "[0,1] [0,4] [1,4]");
    assert_eq!(cycles("--longest 1"), std::slice::from_ref(square));
    assert_eq!(cycles("--birth 2,2 --death 3,3"), std::slice::from_ref(triangle));

    desk.refuses(2, "cycles edge.scc --birth 1,2 --death 3,4", "no interval from (1, 2)");
    desk.prints("diagram edge.scc -o saved.json");
    desk.refuses(1, "cycles saved.json", "needs data or a complex");
}
