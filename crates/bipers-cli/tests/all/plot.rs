//! `bipers plot`.

use std::fs;

use crate::desk::Desk;

#[test]
fn the_name_of_the_output_chooses_the_format() {
    let desk = Desk::with_example();
    let plot = |output| {
        let flags = "--function knn:10 --filtration delaunay --line 45 -1e-1 --size 200 200";
        desk.prints(&format!("plot examples/circle.csv {flags} -o {output}"))
    };
    let starts: [(&str, &[u8]); 3] =
        [("a.svg", b"<svg"), ("a.PNG", b"\x89PNG"), ("a.html", b"<!doctype html>")];
    for (name, start) in starts {
        plot(name);
        assert!(fs::read(desk.path(name)).unwrap().starts_with(start));
    }
    assert_eq!(plot("-"), desk.text("a.svg"));
}

#[test]
fn bad_usage_is_refused_before_the_input_is_read() {
    let desk = Desk::with(&[]);
    for (flags, cause) in [
        ("-o a.pdf", ".svg, .png or .html"),
        ("-o a.svg --line 100 0", "from 0 to 90"),
        ("-o a.svg --min-length -1", "`--min-length`"),
        ("-o a.svg --x-range 1 1", "`--x-range`"),
        ("-o a.svg --show bars", "no layer `bars`"),
    ] {
        desk.refuses(2, &format!("plot missing.csv {flags}"), cause);
    }
    assert_eq!(desk.names("."), ["edge.scc"]);
}
