//! `bipers plot` and `bipers regions`, and the figure of `bipers summary`.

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
        ("-o a.svg --window 0,0,1,0", "must rise"),
        ("-o a.svg --show bars", "no layer `bars`"),
    ] {
        desk.refuses(2, &format!("plot missing.csv {flags}"), cause);
    }
    assert_eq!(desk.names("."), ["edge.scc"]);
}

#[test]
fn a_figure_has_the_data_unless_it_is_left_out() {
    let desk = Desk::with_example();
    for command in ["summary", "plot --function knn:10 --filtration delaunay"] {
        let file = |flags: &str, name: &str| {
            desk.prints(&format!("{command} examples/circle.csv{flags} -o {name}"));
            desk.text(name)
        };
        let (with, without) = (file("", "a.svg"), file(" --no-data", "a.svg"));
        assert!(with.contains("In the data") && !without.contains("In the data"));
        assert!(with.contains("1 loop stands out") && without.contains("1 loop stands out"));
        assert!(!file("", "a.html").contains("\"data\":null"));
        assert!(file(" --no-data", "a.html").contains("\"data\":null"));
    }
    desk.prints("plot examples/circle.csv --function knn:10 --show intervals,hilbert -o a.html");
    assert!(desk.text("a.html").contains("\"data\":null"));
}

#[test]
fn a_figure_says_which_rows_it_is_of() {
    let desk = Desk::with(&[]);
    desk.write("a.csv", "x,y,kind\n0,0,<a>\n1,0,<a>\n0,2,<a>\n3,3,b\n");
    desk.prints("summary a.csv --columns x,y --where kind=<a> --no-data -o a.svg");
    assert!(desk.text("a.svg").contains("rows with kind=&lt;a&gt;"));
}

#[test]
fn regions_say_their_window_and_are_the_same_from_a_saved_diagram() {
    let desk = Desk::with_example();
    let input = "examples/circle.csv --function knn:10 --filtration delaunay";
    let [rows, notes] = desk.ends(0, &format!("regions {input}"));
    let window = notes.split_once("with --window ").unwrap().1.lines().next().unwrap();
    desk.prints(&format!("diagram {input} -o saved.json"));
    assert_eq!(desk.prints(&format!("regions saved.json --window {window} --threads 1")), rows);
    assert!(rows.lines().count() > 100 && rows.contains("\n1,1,0."));
    desk.prints(&format!("regions saved.json --window {window} -o regions.json"));
    assert_eq!(desk.text("regions.json").matches("\"births\"").count(), rows.lines().count() - 1);

    let [rows, notes] = desk.ends(0, "regions edge.scc --window -9,-9,-8,-8");
    assert!(rows.lines().count() == 1 && notes.contains("no region meets the window"));
    desk.write("part.csv", "degree,birth_x,birth_y,death_x,death_y,multiplicity\n0,0,0,1,1,-1\n");
    desk.refuses(1, "regions part.csv", "part.csv: a bar has a negative multiplicity");
    desk.refuses(2, "regions edge.scc --window 0,0,0,1", "must rise");
    desk.refuses(2, "regions edge.scc -o a.svg", "`bipers plot`");
}
