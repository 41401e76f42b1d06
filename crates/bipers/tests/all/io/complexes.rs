//! scc2020, fireps and lists of simplices.

use std::fmt::Write;

use bipers::io::SccOptions;
use bipers::{ErrorKind, Field, Grade, Method};

use super::*;
use crate::random;

#[test]
fn cases_have_their_known_diagrams() {
    let mut checked = 0;
    for path in files("cases") {
        let name = path.file_name().unwrap().to_str().unwrap();
        let Some((case, field)) = name.strip_suffix(".csv").and_then(|n| n.split_once(".field"))
        else {
            continue;
        };
        let complex = complex(bytes(&format!("cases/{case}.txt")), &plain());
        let field = Field::new(field.parse().unwrap()).unwrap();
        for method in [Method::Sweep, Method::Vineyard, Method::Definition] {
            let options = Options::new().field(field).diagonal(true).method(method);
            let found = bipers::diagram(&complex, &options, &Context::new()).unwrap();
            assert_eq!(csv(&found), fs::read_to_string(&path).unwrap(), "{name} by {method}");
        }
        checked += 1;
    }
    assert_eq!(checked, 7);
}

#[test]
fn every_writer_of_one_edge_agrees() {
    for text in [
        "scc2020\n2\n1 2 0\n3 5 ; 0 1\n0 0 ;\n1 2 ;\n",
        "scc2020\n# multipers\n2\n1 2 \n# block\n 3.0 5.0 ; 0 1 \n\n0.0 0.0 ; \n1.0 2.0 ; ",
        "scc2020 # note\n2 # two\n0 1 2 0 0\n3 5;0:1 1:-1 # edge\n0 0;\n1\t2;\n",
        "scc2020\n2\n1 2 0\n3 5 0 1\n0 0\n1 2\n",
        "scc2020\n2\n2 1\n0 0 ;\n1 2 ;\n3 5 ; 0 1\n",
        "scc2020\n2\n2 3\n3 5 4 6 ; 0 1\ninf inf ; 0 2\n0 0 ;\n1 2 ;\n0.5 inf ;\n",
        "scc2020\n2\n1 2\n--reverse 2\n3 -5 ; 0 1\n0 0 ;\n1 -2 ;\n",
        "scc2020\n2\n1 2\n.3E+1 5d0 ; 0 1\n-0 0,0 ;\n+1 2. ;\n",
        "--datatype firep\n1 2 0\n3 5 ; 0 1\n0 0 ;\n1 2 ;\n",
        "firep\nfirst parameter\nsecond parameter\n1 2 0\n3 5 ; 0 1\n0 0 ;\n1 2 ;\n",
        "firep\n\n\n1 2 7\n3 5 ; 0 1\n0 0 ;\n1 2 ;\n",
        "--datatype bifiltration\n9 4 ; 3 5 4 6\n4 ; 0 0\n9 ; 1 2\n5 ; inf 0\n",
        "--datatype bifiltration\n--xreverse\n0 ; 0 0\n1 ; -1 2\n0 1 ; -3 5\n",
        "bifiltration\nx\n[-] y\n0 ; 0 0\n1 ; 1 -2\n0 1 ; 3 -5\n",
        "0 ; 0 0\n1 ; 1 2\n0 1 ; 3 5\n",
    ] {
        assert_eq!(rows(text, &plain()), ONE_EDGE, "{text}");
    }
    assert_eq!(rows("1 2 0\n3 5 ; 0 1\n0 0 ;\n1 2 ;\n", &declared(Format::Firep)), ONE_EDGE);
}

#[test]
fn one_parameter_lies_on_the_line_x_equals_y() {
    let text = "scc2020\n1\n1 2 0\n3 ; 0 1\n0 ;\n1 ;\n";
    assert_eq!(rows(text, &plain()), "0,0,0,inf,inf,1\n0,1,1,3,3,1\n");
}

#[test]
fn degrees_shift() {
    let text = "scc2020\n2\n1 2 0\n3 5 ; 0 1\n0 0 ;\n1 2 ;\n";
    assert_eq!(rows(text, &plain().degree_shift(2)), "2,0,0,inf,inf,1\n2,1,2,3,5,1\n");
    let lowered = rows(bytes("scc/triangle.scc"), &plain().degree_shift(-1));
    assert_eq!(lowered, "0,2.5,3,4,4,1\n");
}

#[test]
fn a_last_block_without_lines_has_no_homology_of_its_own() {
    let text = "scc2020\n2\n1 3 3\n4 4 ; 0 1 2\n1 2 ; 0 1\n2 1 ; 0 2\n2 3 ; 1 2\n";
    assert_eq!(rows(text, &plain()), "1,2,3,4,4,1\n");
    let options = Options::new().degrees([0]);
    assert!(bipers::diagram(&complex(text, &plain()), &options, &Context::new()).is_err());
}

#[test]
fn a_firep_answers_to_any_degree() {
    let firep = complex(bytes("rivet/firep.txt"), &plain());
    let found = bipers::diagram(&firep, &Options::new().degrees([1]), &Context::new()).unwrap();
    assert!(csv(&found).ends_with("multiplicity\n1,2.5,3,4,4.5,1\n"));
}

#[test]
fn the_smallest_complexes_are_valid() {
    for empty in ["scc2020\n2\n0 0 0\n", "--datatype bifiltration\n", "firep\na\nb\n0 0 4\n"] {
        assert_eq!(rows(empty, &plain()), "");
    }
    assert_eq!(rows("scc2020\n2\n1\n1 2 ;", &plain()), "0,1,2,inf,inf,1\n");
    assert_eq!(rows("scc2020\n2\n1\n-inf -inf ;", &plain()), "0,-inf,-inf,inf,inf,1\n");
}

#[test]
fn faces_are_filled_at_the_least_grades() {
    let text = "--datatype bifiltration\n0 ; 0 0\n0 1 ; 1 2\n1 2 ; 2 1\n";
    refused(text, &plain(), &["line 3", "face [1]", "[0 1]", "`--fill-faces`"]);
    let filled = complex(text, &plain().fill_faces(true));
    let vertex = filled.cells(0).find(|cell| cell.vertices() == [1]).unwrap();
    assert_eq!(vertex.grades(), [Grade::new(1.0, 2.0), Grade::new(2.0, 1.0)]);
    assert_eq!(filled.len(), 5);
}

#[test]
fn bad_lists_of_simplices_are_refused_by_line_and_cause() {
    for (body, parts) in [
        ("0 ; 1 2\n1 ; 2 1\n0 1 ; 2 1\n", &["line 4", "edge [0 1]", "vertex [0]", "(1, 2)"][..]),
        ("0 ; 1 2\n1 ; 0 0\n0 1 ; 1 3 2 1\n", &["line 4", "enters at (2, 1)", "vertex [0]"]),
        ("0 ; 0 0\n1 ; 0 0\n0 1 ; 1 1\n1 0 ; 2 2\n", &["line 5", "repeated", "line 4"]),
        ("0 ; 0 0\n0 0 ; 1 1\n", &["line 3", "vertex 0 twice"]),
        ("0 ; nan 0\n", &["line 2", "NaN"]),
        ("4 7 ; [0. 2.] [2. 0.]\n", &["line 2", "\"[0.\"", "brackets"]),
        ("0 ; 0 0\n1 ; 0 0 1", &["line 3", "no partner"]),
        ("0 ; 0 0\n1", &["line 3", "truncated"]),
        ("-1 ; 0 0\n", &["line 2", "vertex \"-1\""]),
        ("0 ; 1e999 0\n", &["line 2", "64-bit"]),
    ] {
        refused(format!("--datatype bifiltration\n{body}"), &plain(), parts);
    }
}

#[test]
fn bad_chain_complexes_are_refused_by_line_and_cause() {
    for (body, parts) in [
        ("3\n1 0\n1 1 1 ;\n", &["line 2", "3 parameters"][..]),
        ("2\n1 2 0\n3 5 ; 0 2\n0 0 ;\n1 2 ;\n", &["line 4", "index 2", "out of range"]),
        ("2\n1 2 0\n3 1 ; 0 1\n0 0 ;\n1 2 ;\n", &["line 4", "before its face", "line 6"]),
        ("2\n1 2 0\n3 5 ; 0 1\n0 0 ;\n", &["line 5", "truncated"]),
        ("2\n1 2 0\n3 5 ; 0 1\n0 0 ;\n1 2", &["line 6", "truncated"]),
        ("2\n1 0\n0 0 ;\n1 2 ;\n", &["line 5", "one too many"]),
        ("2\n1 1\n3 5 ; 0 ; 1\n0 0 ;\n", &["line 4", "second \";\""]),
        ("2\n1 1\n3 5 ; 0:x\n0 0 ;\n", &["line 4", "coefficient"]),
        ("2\n1 0\nNaN 0 ;\n", &["line 4", "NaN"]),
        ("2\n", &["line 2", "truncated"]),
        ("2\n5000000000 1 0\n", &["line 3", "claims"]),
        ("2\n2000000000 2000000000 0\n", &["line 3", "claims", "budget"]),
    ] {
        refused(format!("scc2020\n{body}"), &plain(), parts);
    }
    refused("firep\na\nb\n0 1 2\n0 0 ; 2\n", &plain(), &["line 5", "out of range"]);
    refused("firep\na\nb\n9000000000 1 2\n", &plain(), &["line 4", "claims"]);
}

#[test]
fn an_unsigned_file_is_refused_over_an_odd_field_in_every_degree() {
    let triangle = complex(bytes("scc/triangle.scc"), &plain());
    let options = Options::new().field(Field::new(3).unwrap()).degrees([0]);
    let error = bipers::diagram(&triangle, &options, &Context::new()).unwrap_err();
    assert_eq!(
        (error.kind(), error.file(), error.line()),
        (ErrorKind::Input, Some("input"), Some(4))
    );
    assert!(error.message().contains("unsigned"), "{error}");
}

#[test]
fn written_complexes_read_back() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for round in 0..200 {
        let shape = random::Shape::small(rng);
        let original = random::complex(rng, shape);
        let field = Field::new([2, 3, 5][round % 3]).unwrap();
        let mut text = Vec::new();
        let layout = SccOptions::new().field(field).padding(round % 2 == 0);
        io::write_scc(&original, &layout, &mut text).unwrap();
        let options = Options::new().field(field).diagonal(true);
        let of = |complex| csv(&bipers::diagram(complex, &options, &Context::new()).unwrap());
        assert_eq!(of(&complex(&text, &plain())), of(&original));
    }
}

/// Long files are parsed in pieces, by a fast path and a general one.
#[test]
fn a_file_of_megabytes_keeps_its_cells_and_line_numbers() {
    let (rng, count) = (&mut fastrand::Rng::with_seed(2), 60_000);
    let mut text = format!("scc2020\r\n2\n{count} {count} 0\n");
    let mut edges = Vec::new();
    for _ in 0..count {
        let (grade, faces) = (Grade::new(rng.f64(), rng.f64()), [0, 1].map(|_| rng.usize(..count)));
        let (sign, ending) =
            [(1, "\n"), (-1, "\n"), (1, " # note\r\n\n")][rng.usize(..50).saturating_sub(47)];
        let signed = if sign == 1 { "" } else { ":-1" };
        write!(text, "{} {} ; {} {}{signed}{ending}", grade.x, grade.y, faces[0], faces[1])
            .unwrap();
        edges.push((vec![grade], vec![(faces[0], 1), (faces[1], sign)]));
    }
    text += &"0 0 ;\n".repeat(count - 1);
    let whole = complex(format!("{text}0 0 ;\n"), &plain());
    let found: Vec<_> =
        whole.cells(1).map(|c| (c.grades().to_vec(), c.boundary().collect())).collect();
    assert!(found == edges);
    refused(format!("{text}0 x ;\n"), &plain(), &[&format!("line {}:", text.lines().count() + 1)]);
}
