//! `slice`, `rank`, `--invariant`, `--bins` and `--grid`, and the three methods side by side.

use crate::desk::{Desk, in_repository};

/// Rows of two coordinates and a value that follow no pattern.
fn points(count: u32) -> String {
    let value = |i: u32, step: u32| f64::from(i * i * step % 101) / 10.0;
    (1..=count).map(|i| format!("{},{},{}\n", value(i, 37), value(i, 59), value(i, 13))).collect()
}

#[test]
fn the_manual_shows_what_is_printed() {
    let desk = Desk::with(&[]);
    desk.prints("diagram edge.scc --diagonal -o edge.json");
    let manual = in_repository("docs/queries.md");
    let examples: Vec<_> = manual.split("$ bipers ").skip(1).collect();
    assert!(examples.len() >= 9);
    for example in examples {
        let (line, shown) = example.split("```").next().unwrap().split_once('\n').unwrap();
        assert_eq!(desk.prints(line), shown, "{line}");
        assert_eq!(desk.prints(&line.replace("edge.json", "edge.scc")), shown, "{line}");
    }
}

#[test]
fn the_methods_print_the_same_bytes() {
    let desk = Desk::with(&[]);
    desk.write("points.csv", points(7));
    for flags in ["--function last --field 3 --diagonal", "--field 5", "--invariant rectangles"] {
        let by = |method| desk.prints(&format!("diagram points.csv {flags} --method {method}"));
        assert!(by("sweep").lines().count() > 10);
        assert_eq!(by("vineyard"), by("sweep"));
        assert_eq!(by("definition"), by("sweep"));
    }
}

#[test]
fn line_files_are_read_however_they_were_saved() {
    let desk = Desk::with(&[]);
    let expected = "45 0: 0 inf x1, 2.82843 7.07107 x1\n0 -0.5: \n90 -1.5: 0 inf x1, 2 inf x1\n";
    assert_eq!(
        desk.prints("slice edge.scc --line 45 0 --line 0 -.5 --line 90 -15e-1 --rivet"),
        expected
    );
    let plain = "# angle offset\n45 0 and a remark\n\n0 -0.5\n90\t-1.5";
    let wide: Vec<u8> =
        "\u{feff}45;0\r\n0;-0,5\r\n90;-1,5\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in [plain.as_bytes(), b"45,0\n0, -0.5\n90,-1.5 # remark\n", &wide] {
        desk.write("lines.txt", content);
        assert_eq!(desk.prints("slice edge.scc --lines lines.txt --rivet"), expected);
        assert_eq!(desk.prints("slice edge.scc --lines - --rivet < lines.txt"), expected);
    }
}

#[test]
fn many_lines_keep_their_order_on_any_number_of_threads() {
    let desk = Desk::with(&[]);
    desk.write("points.csv", points(30));
    desk.write("lines.txt", (0..=900).map(|i| format!("{i}e-1 2\n")).collect::<String>());
    let on = |threads| {
        let flags = "--function last --lines lines.txt --rivet";
        desk.prints(&format!("slice points.csv {flags} --threads {threads}"))
    };
    let serial = on(1);
    let angles = serial.lines().map(|line| line.split(' ').next().unwrap().parse::<f64>().unwrap());
    assert!(angles.eq((0..=900).map(|i| f64::from(i) / 10.0)));
    assert!(serial == on(4));
}

#[test]
fn grades_may_be_negative_or_infinite() {
    let desk = Desk::with(&[]);
    let bars = "degree,birth,death,multiplicity\n0,11,inf,1\n0,12,14,1\n";
    assert_eq!(desk.prints("slice edge.scc --path -2,-1 -2,8 9,8 --degree 0"), bars);
    assert_eq!(desk.prints("rank edge.scc --from -1,-inf --to 0,0"), "0\n");
    assert_eq!(desk.prints("rank edge.scc --from 1,2 --to inf,4"), "2\n");
    assert_eq!(desk.prints("rank edge.scc --from 1,2 --to inf,inf"), "1\n");
    assert_eq!(desk.prints("rank edge.scc --from 1,2 --to inf,inf --birth-death"), "2\n");
    assert_eq!(desk.prints("rank edge.scc --from 3,5 --to 3,5 --degree 1"), "0\n");
}

#[test]
fn coarsening_before_and_after_computing_agree() {
    let desk = Desk::with(&[]);
    desk.write("points.csv", points(30));
    for recipe in ["--function last", "--function last --filtration delaunay", "--columns 1,2"] {
        let exact = format!("diagram points.csv {recipe}");
        desk.prints(&format!("{exact} -o saved.json"));
        for coarsening in ["--bins 5 7", "--bins 0 6 --degree 1", "--grid -9:9:7 0,1,2.5,4"] {
            let before = desk.prints(&format!("{exact} {coarsening}"));
            assert!(before.lines().count() > 1 && before != desk.prints(&exact));
            assert_eq!(desk.prints(&format!("diagram saved.json {coarsening}")), before);
        }
    }
    desk.prints("diagram edge.scc -o saved.csv");
    assert!(desk.ends(0, "diagram saved.csv --bins 2 2")[1].contains("range of the intervals"));
}

#[test]
fn a_query_says_what_it_takes_for_granted() {
    let desk = Desk::with(&[("points.csv", &points(9))]);
    let notes = |flags: &str| desk.ends(0, &format!("rank {flags} --from 2,1 --to 2,1"))[1].clone();
    assert!(notes("points.csv --homology 1 --maxdist 9").contains("x descends"));
    assert!(notes("edge.scc").contains("this is degree 0"));
    assert!(!notes("edge.scc -d 0").contains("note"));
    desk.prints("diagram edge.scc -d 0 -o edge.csv");
    assert!(notes("edge.csv -d 1").contains("no interval of degree 1"));
    desk.refuses(2, "rank points.csv --from 3,1 --to 2,1", "negated values");
}

#[test]
fn bad_queries_name_their_cause() {
    let desk = Desk::with(&[]);
    desk.write("steep.txt", "45 0\n100 0\n");
    desk.write("short.txt", "45\n");
    desk.write("empty.txt", "# nothing\n");
    desk.write("lines.txt", "45 0\n");
    desk.prints("diagram edge.scc --degree 0 -o edge.json");
    desk.prints("diagram edge.scc --invariant rectangles -o rectangles.csv");
    for (line, status, cause) in [
        ("slice edge.scc", 2, "--line"),
        ("slice edge.scc --line 91 0", 2, "from 0 to 90"),
        ("slice edge.scc --line 45 0 --degree 0,1", 2, "one `--degree`"),
        ("slice edge.scc --lines steep.txt", 1, "steep.txt, line 2: the angle"),
        ("slice edge.scc --lines short.txt", 1, "line 1: a line needs an angle and an offset"),
        ("slice edge.scc --lines empty.txt", 1, "there are no lines"),
        ("slice edge.scc --lines absent.txt", 1, "absent.txt"),
        ("slice edge.scc --lines lines.txt -o lines.txt", 2, "overwrite an input"),
        ("slice - --lines - < lines.txt", 2, "both be standard input"),
        ("slice edge.scc --path 0,1 1,0", 2, "must not fall"),
        ("slice edge.scc --path 0,0 1,1 --rivet", 2, "--rivet"),
        ("slice edge.json --line 45 0 --degree 1", 2, "covers degree 0 only"),
        ("slice rectangles.csv --line 45 0", 1, "only hooks"),
        ("rank edge.scc --from 1,1 --to 0,2", 2, "no map from (1, 1) to (0, 2)"),
        ("rank edge.scc --from 1 --to 2,2", 2, "X,Y"),
        ("rank edge.scc --from nan,1 --to 2,2", 2, "not a number"),
        ("rank edge.json --from 1,1 --to 2,2 --birth-death", 2, "`--diagonal`"),
        ("diagram edge.scc --invariant hilbert -o out.json", 2, "only hooks"),
        ("diagram edge.scc --invariant hilbert --dimensions", 2, "--grid"),
        ("diagram edge.scc --dimensions --grid 0 0", 2, "`--invariant hilbert`"),
        ("diagram edge.scc -o out.png", 2, "`bipers plot`"),
        ("plot . -o out.png", 2, "one input"),
        ("diagram edge.scc --grid 1,0 0", 2, "must rise"),
        ("diagram edge.scc --grid 0:1:0 0", 2, "count from 1"),
        ("diagram edge.scc --bins 20000 1", 2, "at most 10000 bins"),
    ] {
        desk.refuses(status, line, cause);
    }
}
