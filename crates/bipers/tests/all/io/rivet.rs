//! RIVET's points and metrics, in both styles.

use bipers::{Axis, Coarsening};

use super::*;

/// The 3-4-5 triangle, with the values 7, 9 and 8 entering from the highest down.
const TRIANGLE: &str = "\
0,-9,0,inf,inf,1\n0,-8,0,-8,5,1\n0,-8,0,-7,4,1\n0,-8,0,-7,5,-1\n0,-7,0,-7,3,1\n";

#[test]
fn all_spellings_of_one_triangle_agree() {
    for text in [
        "--datatype points_fn\n--xreverse\n7,9,8\n0,0\n3,0\n0,4\n",
        "# note\n--xreverse\n--yreverse\n-V 3\n--betti\n--datatype points_fn\n7,9,8\n.0 0\n3 0\n0,4",
        "--datatype metric_fn\n--xreverse\n--maxdist inf\n7 9 8\n3 4\n5\n",
        "--datatype metric_fn\n--xreverse\n7 9 8\n0 3 4\n3 0 5\n4 5 0\n",
        "--datatype metric_fn\n--xreverse\n--function user\n7 9 8\n3\n4 5\n",
        "points\n2\n6\n[-] mass\n0 0 7\n3 0 9\n0 4 8\n",
        "metric\n[-] mass\n7 9 8\nlength\n6\n3 4\n5\n",
        "metric\n[-] mass\n7 9 8\nlength\n6\n3\n4\n5\n",
    ] {
        assert_eq!(rows(text, &plain()), TRIANGLE, "{text}");
    }
    let options = declared(Format::PointsFn).x_descending(true);
    assert_eq!(rows("7,9,8\n0,0\n3,0\n0,4\n", &options), TRIANGLE);
}

#[test]
fn without_a_function_it_is_degree_rips() {
    let expected = rows("0,0\n3,0\n0,4\n", &plain());
    assert!(expected.starts_with("0,-2,4,"), "{expected}");
    for text in [
        "--datatype metric\n3 4\n5\n",
        "--maxdist 9\n0 0\n3 0\n0 4\n",
        "--datatype points_fn\n--bifil degree\n7,9,8\n0,0\n3,0\n0,4\n",
        "points\n2\n6\nno function\n0 0\n3 0\n0 4\n",
        "metric\nno function\n3\nlength\n6\n3 4 5\n",
    ] {
        assert_eq!(rows(text, &plain()), expected, "{text}");
    }
}

#[test]
fn a_function_in_the_file_implies_function_rips() {
    let points = "0,0\n3,0\n0,4\n9,9\n";
    for (flags, function) in
        [("--function gaussian[2]", "gaussian:2"), ("--bifil function", "ball")]
    {
        let found = diagram(format!("{flags}\n{points}"), &plain());
        assert_eq!(found, diagram(points, &plain().function(function)));
        assert!(found.axes()[0].is_descending());
    }
}

#[test]
fn options_win_over_the_file() {
    let text = "--datatype metric_fn\n--xreverse\n--xlabel a b\n--ylabel c\n-7 -9 -8\n3 4\n5\n";
    let found = diagram(text, &plain().x_descending(false).y_label("d"));
    assert!(csv(&found).ends_with(TRIANGLE));
    assert_eq!(found.axes(), &[Axis::new("a b", false), Axis::new("d", false)]);
    let nearest = plain().function("knn:1");
    assert_eq!(rows(text, &nearest), rows("0,0\n3,0\n0,4\n", &nearest));
    let retyped = "--datatype points\n--xreverse\n7 9 8\n3 4\n5\n";
    assert_eq!(rows(retyped, &declared(Format::MatrixFn)), TRIANGLE);
}

#[test]
fn the_degree_the_bins_and_the_cut_off_are_kept() {
    let input = read("-H 1\n--xbins 3\n-y 4\n0 0\n", &plain());
    assert_eq!((input.degree(), input.bins()), (Some(1), Some(&Coarsening::bins(3, 4).unwrap())));
    let cut = rows("--datatype metric_fn\n--maxdist 2\n0 0\n3\n", &plain());
    assert_eq!(cut, "0,0,0,inf,inf,2\n");
}

#[test]
fn bad_files_are_refused() {
    for (text, parts) in [
        ("--datatype points\n--colour red\n0 0\n", &["line 2", "not a flag"][..]),
        ("--datatype cloud\n0 0\n", &["line 1", "no format \"cloud\""]),
        ("--maxdist -1\n0 0\n", &["line 1", "negative"]),
        ("--function user\n0 0\n", &["no values"]),
        ("--datatype points\n0 0\n1 x\n", &["line 3", "\"x\" is not a number"]),
        ("--datatype points_fn\n1 2 3\n0 0\n1 1\n", &["3 values", "2 points"]),
        ("--datatype metric_fn\n1 2 3 4\n3 4\n5\n", &["3 points", "should be of 4"]),
        ("points\n2\n6\nmass\n0 0 7\n3 0\n", &["line 6", "2 numbers"]),
        ("metric\nno function\n3\n", &["truncated"]),
    ] {
        refused(text, &plain(), parts);
    }
}
