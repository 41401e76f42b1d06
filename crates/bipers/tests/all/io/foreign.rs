//! Files that cannot be read are refused by name.

use super::*;

#[test]
fn a_refusal_names_the_format_and_how_to_convert_it() {
    let after = |zeros: usize, rest: &[u8]| [&vec![0; zeros], rest].concat();
    let cif = "data_1ABC\n#\nloop_\n_atom_site.group_PDB\n_atom_site.Cartn_x\nATOM 1.5\n";
    for (bytes, name, advice) in [
        (cif.as_bytes(), "CIF", "PDB"),
        (b"data_x\n;\na\nb\nc\nd\n;\n_cell_length_a 5\n", "CIF", "PDB"),
        (b"solid a\nfacet normal 0 0 1\n", "STL", "PLY"),
        (&[b"solid a", &after(200, b"")[..]].concat(), "binary STL", "PLY"),
        (&after(512, b"\x89HDF\r\n\x1a\n"), "HDF5", "h5py"),
        (b"MATLAB 7.3 MAT-file", "MATLAB", "writematrix"),
        (b"\0\0\0\0\x01\0\0\0\x01\0\0\0\0\0\0\0\x02\0\0\0x\0", "MATLAB", "writematrix"),
        (b"X\n\0\0\0\x03\0\x04", "R's own", "write.csv"),
        (b"RDX3\nX\n", "R's own", "write.csv"),
        (b"A\n3\n263169\n197888\n5\nUTF-8\n", "R's own", "write.csv"),
        (b"PK\x03\x04 [Content_Types].xml", "Excel", "CSV"),
        (b"\xd0\xcf\x11\xe0", "Excel", "CSV"),
        (b"PK\x03\x04 arr_0.npy", ".npz", "numpy.save"),
    ] {
        refused(bytes, &plain(), &[name, advice]);
    }
    let stl = plain().file("a", after(80, &[&[1, 0, 0, 0][..], &[0; 50]].concat()));
    let error = io::read_path("a", &stl, &Context::new()).unwrap_err();
    assert!(error.message().contains("binary STL"));
    for table in ["A\n3\n4\n", "MATLAB score,x\n1.5,2\n3,4\n", "solid,liquid\n1.5,2\n3,4\n"] {
        assert_eq!(data(table, &plain()).len(), 2, "{table}");
    }
}
