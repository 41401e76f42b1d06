//! Damaged and endless input ends in an error, and never in a panic.

use std::io::{Read, Write};

use bipers::ErrorKind;
use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;

/// The same bytes over and over.
struct Endless(Vec<u8>, usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let read = (&self.0[self.1..]).read(buffer)?;
        self.1 = (self.1 + read) % self.0.len();
        Ok(read)
    }
}

fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn gzip_is_unpacked_and_must_be_whole() {
    let whole = bytes("scc/triangle.scc.gz");
    assert_eq!(rows(&whole, &plain()), rows(bytes("scc/triangle.scc"), &plain()));
    assert_eq!(data(packed(&bytes("npy/image.npy")), &plain()).len(), 6);
    refused(&whole[..whole.len() - 3], &plain(), &["gzip", "truncated"]);
}

#[test]
fn endless_input_meets_the_budget() {
    let context = Context::new().with_memory_budget(8 << 20);
    for unit in ["1,2\n", "\n", "# note\n", "1", "0 ; 0 0\n", "--xreverse\n", "{\n"] {
        let text = unit.repeat(1 << 14).into_bytes();
        for bytes in [packed(&text), text] {
            let error = io::read(Endless(bytes, 0), "input", &plain(), &context).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Limit, "{unit:?}: {error}");
        }
    }
}

#[test]
fn filling_the_faces_of_a_huge_simplex_is_refused() {
    let vertices: String = (0..60).map(|vertex| format!("{vertex} ")).collect();
    refused(vertices + "; 0 0\n", &plain().fill_faces(true), &["budget"]);
}

#[test]
fn what_the_fuzzer_found_is_refused() {
    for path in files("fuzzed") {
        refused(fs::read(path).unwrap(), &plain(), &[]);
    }
}

#[test]
fn mutated_files_are_read_or_refused_in_one_line() {
    const PIECES: [&str; 12] = [
        "\n",
        ",",
        ";",
        " ",
        "\"",
        "-",
        "0",
        "inf",
        "é",
        "#",
        "99999999999",
        "18446744073709551615",
    ];
    let rng = &mut fastrand::Rng::with_seed(4);
    let context = Context::new().with_memory_budget(64 << 20);
    let options =
        [plain(), declared(Format::Matrix), declared(Format::Edges), plain().function("last")];
    let folders =
        "scc rivet table edges phylip mtx off obj ply xyz pdb perseus diagram npy png tiff";
    for path in folders.split(' ').flat_map(files) {
        let original = fs::read(path).unwrap();
        for _ in 0..150 {
            let mut bytes = original.clone();
            for _ in 0..rng.usize(1..4) {
                let start = rng.usize(..=bytes.len());
                let end = bytes.len().min(start + rng.usize(..4));
                let piece = PIECES[rng.usize(..PIECES.len())].bytes();
                let piece =
                    if rng.bool() { piece.collect() } else { vec![rng.u8(..); end - start] };
                bytes.splice(start..end, piece);
            }
            let options = &options[rng.usize(..8).saturating_sub(4)];
            let told = match io::read(&bytes[..], "input", options, &context) {
                Ok(input) => input.account(),
                Err(error) => error.to_string(),
            };
            assert_eq!(told.lines().count(), 1, "{told}");
        }
    }
}
