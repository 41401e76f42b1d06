//! `bipers clusters`.

use crate::desk::Desk;

/// Thirty named points near 0, twenty near 50, and one far from all.
fn desk() -> Desk {
    let clump = |at: f64, count| (0..count).map(move |step| at + f64::from(step).sqrt());
    let rows = clump(0.0, 30)
        .chain(clump(50.0, 20))
        .enumerate()
        .map(|(row, x)| format!("p{row},{x},0.5\n"));
    Desk::with(&[(
        "a.csv",
        &format!("name,x,y\n{}\"=far, away\",900,0.5\n", String::from_iter(rows)),
    )])
}

#[test]
fn rows_keep_their_names_and_the_printed_flags_reproduce_the_labels() {
    let desk = desk();
    let [labels, notes] = desk.ends(0, "clusters a.csv");
    let lines: Vec<&str> = labels.lines().collect();
    assert_eq!(lines[0], "row,name,cluster,strength");
    assert!(lines[21].starts_with("20,p20,0,") && lines[46].starts_with("45,p45,1,"), "{labels}");
    assert_eq!(lines[51], "50,\"'=far, away\",-1,0.0000");
    let flags = notes.split_once("taken:").unwrap().1.split(" (").next().unwrap().trim();
    assert!(flags.starts_with("--count 2 --line "), "{notes}");
    assert_eq!(desk.prints(&format!("clusters a.csv {flags}")), labels);
    assert!(desk.ends(0, "clusters a.csv --sample 40")[1].contains("a sample of 40 of the 51"));
}

#[test]
fn a_picture_has_the_clusters_on_the_named_columns() {
    let desk = desk();
    desk.prints("clusters a.csv -o a.svg");
    let svg = desk.text("a.svg");
    let noise = desk.prints("clusters a.csv").matches(",-1,").count();
    for words in
        [">2 clusters<", ">x<", ">How they merge<", &format!("as noise: {noise} of 51 points")]
    {
        assert!(svg.contains(words), "{words}");
    }
    desk.refuses(2, "clusters a.csv -o a.pdf", ".svg, .png or .html");
}

#[test]
fn what_clusters_cannot_use_is_refused_or_named() {
    let desk = desk();
    desk.refuses(2, "clusters edge.scc", "points or distances");
    desk.refuses(2, "clusters a.csv --count 60", "no more than 51");
    desk.refuses(2, "clusters a.csv --line 0 1", "horizontal");
    desk.refuses(2, "clusters a.csv --degree 1", "degree 0");
    assert!(
        desk.ends(0, "clusters a.csv --max-scale 3")[1].contains("`--max-scale` plays no part")
    );
}
