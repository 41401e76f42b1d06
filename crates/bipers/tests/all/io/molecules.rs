//! XYZ, PDB and OFF, against their specifications.

use super::*;

const PAIR: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.5];

#[test]
fn extended_xyz_has_its_positions_where_it_says() {
    for text in [
        "2\nProperties=species:S:1:masses:R:1:pos:R:3\nC 12 1 2 3\nO 16 4 5 6.5\n",
        "2\nT=3 properties=\"pos:R:3:species:S:1\" a=b\n1 2 3 C\n4 5 6.5 O\n",
        "2\nProperties = id:I:1:tag:S:1:velo:R:3:pos:R:3\n300 \"a b\" 0 0 0 1 2 3\n301 c 9 9 9 4 5 6.5\n",
        "2\n# Properties=species:S:1:Z:I:1:pos:R:3\nC 6 1 2 3\nO 8 4 5 6.5\n",
    ] {
        assert_eq!(data(text, &plain()), points(3, &PAIR), "{text}");
    }
    let file = |remarks: &str| format!("2\n{remarks}\nC 1 2 3 12\nO 4 5 6.5 16\n");
    let masses = file("Properties=species:S:1:pos:R:3:masses:R:1");
    let oxygen = plain().rows_where("element", "O").columns(["masses"]);
    assert_eq!(data(masses, &oxygen), points(1, &[16.0]));
    refused(file("Properties=species:S:1:pos:R:3"), &plain(), &["line 3", "5 cells"]);
    refused(file("Properties=species:S:1:velo:R:4"), &plain(), &["line 2", "no pos"]);
    for (remarks, note) in [
        ("", "first three numbers"),
        ("Lattice=\"7 0 0 0 8.5 0 0 0 9\"", "`--wrap 7,8.5,9`"),
        ("pbc=\"T T F\" Lattice=[[7, 0, 0], [0, 8, 0], [0, 0, 9]]", "`--wrap 7,8,0`"),
        ("Lattice=\"7 0 0 1 8 0 0 0 9\"", "skew"),
    ] {
        let account = read(file(remarks), &plain()).account();
        assert!(account.contains(note), "{account}");
    }
}

/// A record, whose columns 13 to 26 are `atom`, at `x` on the first axis.
fn record(start: &str, atom: &str, x: f64) -> String {
    format!("{start:12}{atom:18}{x:8.3}   0.000   0.000  1.00 20.00\n")
}

#[test]
fn each_atom_of_the_first_model_counts_once() {
    let xs = |text: &str, options: ReadOptions| data(text, &options.columns(["x"]));
    let alternatives = [
        (" N  ASER A   1", 1.0),
        (" N  ASER A   2", 2.0),
        (" N  BSER A   1", 11.0),
        (" N  BSER A   2", 12.0),
        (" OG BSER A   2", 3.0),
        (" OG CSER A   2", 13.0),
        (" CG CTHR A   2", 14.0),
    ];
    let text = alternatives.map(|(atom, x)| record("ATOM", atom, x)).concat();
    assert_eq!(xs(&text, plain()), points(1, &[1.0, 2.0, 3.0]));

    let [one, two] = [1.0, 2.0].map(|x| record("ATOM", " CA  SER A   1", x));
    for (between, expected) in
        [("ENDROOT", &[1.0, 2.0][..]), ("ENDMDL", &[1.0]), ("MODEL 2", &[1.0])]
    {
        assert_eq!(xs(&format!("MODEL 1\n{one}{between}\n{two}"), plain()), points(1, expected));
    }
    let late = one.clone()
        + &record("ATOM 100000", " N   SER A   1", 2.0)
        + &record("ATOM1000000", " O   SER A   1", 3.0);
    assert_eq!(xs(&late, plain().rows_where("record", "ATOM")), points(1, &[1.0, 2.0, 3.0]));

    let ions =
        one + &record("HETATM", "CA    CA A   2", 5.0) + &record("HETATM", "ZN    ZN A   3", 6.0);
    for (name, x) in [("CA", 1.0), ("Ca", 5.0), ("ZN", 6.0)] {
        assert_eq!(xs(&ions, plain().rows_where("name", name)), points(1, &[x]));
    }
}

#[test]
fn off_may_have_homogeneous_vertices_and_faces_over_lines() {
    assert_eq!(data("4OFF\n2 0 0\n1 2 3 1\n8 10 13 2\n", &plain()), points(3, &PAIR));
    assert_eq!(data("4nOFF\n2\n1 0 0\n3 6 3\n", &plain()), points(2, &[1.0, 2.0]));
    refused("4OFF\n1 0 0\n1 2 3 0\n", &plain(), &["line 3", "homogeneous"]);

    let square = |faces: &str| format!("OFF\n4 2 0\n0 0 0\n1 0 1\n1 1 3\n0 1 2\n{faces}");
    let mesh = plain().mesh(true).columns(["x", "z"]);
    let expected = data(square("3 0 1 2\n3 0 2 3\n"), &mesh);
    assert_eq!(data(square("3 0\n1\n2 0.5 0.5 0.5\n3\n0 2 3\n"), &mesh), expected);
    refused(square("3 0 1\n3 0 2 3\n"), &mesh, &["line 8", "fewer vertices"]);
}
