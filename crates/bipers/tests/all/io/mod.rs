//! Reading and writing every format.

mod arrays;
mod columns;
mod complexes;
mod damage;
mod foreign;
mod molecules;
mod rivet;
mod saved;
mod tables;

use std::fs;
use std::path::{Path, PathBuf};

use bipers::build::{self, Data, Points};
use bipers::io::{self, Content, Format, Input, ReadOptions};
use bipers::{Complex, Context, Diagram, Loaded, Options, Result, Source};

/// The diagram of two vertices at (0, 0) and (1, 2), joined at (3, 5).
const ONE_EDGE: &str = "0,0,0,inf,inf,1\n0,1,2,3,5,1\n";

fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files").join(name)
}

fn files(folder: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(file(folder)).unwrap().map(|e| e.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

fn bytes(name: &str) -> Vec<u8> {
    fs::read(file(name)).unwrap()
}

fn plain() -> ReadOptions {
    ReadOptions::new()
}

fn declared(format: Format) -> ReadOptions {
    ReadOptions::new().format(format)
}

fn try_read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Input> {
    io::read(bytes.as_ref(), "input", options, &Context::new())
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Input {
    let bytes = bytes.as_ref();
    match try_read(bytes, options) {
        Ok(input) => input,
        Err(error) => panic!("{error}\n{:.500}", String::from_utf8_lossy(bytes)),
    }
}

#[track_caller]
fn loaded(text: &str, options: &ReadOptions) -> Loaded {
    let source = Source::path("input").reading(options.clone().file("input", text.as_bytes()));
    source.load(&Context::new()).unwrap_or_else(|error| panic!("{error}\n{text:.500}"))
}

#[track_caller]
fn data(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Data {
    let Content::Data(data, _) = read(bytes, options).into_content() else { panic!("not data") };
    data
}

#[track_caller]
fn complex(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Complex {
    match read(bytes, options).into_content() {
        Content::Data(data, recipe) => build::complex(&data, &recipe, &Context::new()).unwrap(),
        Content::Complex(complex) => complex,
        _ => panic!("a diagram has no complex"),
    }
}

#[track_caller]
fn diagram(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Diagram {
    match read(&bytes, options).into_content() {
        Content::Diagram(diagram) => diagram,
        _ => bipers::diagram(&complex(bytes, options), &Options::new(), &Context::new()).unwrap(),
    }
}

fn points(dimension: usize, coordinates: &[f64]) -> Data {
    Points::new(dimension, coordinates.to_vec()).unwrap().into()
}

fn csv(diagram: &Diagram) -> String {
    let mut text = Vec::new();
    io::write_csv(diagram, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// The rows of the diagram's CSV, without the header.
#[track_caller]
fn rows(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    csv(&diagram(bytes, options)).split_once('\n').unwrap().1.into()
}

/// Asserts that the input is refused, with the file's name and all of `parts` in the message.
#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, options: &ReadOptions, parts: &[&str]) {
    let shown = format!("{:.500}", String::from_utf8_lossy(bytes.as_ref()));
    let message = match try_read(bytes, options) {
        Ok(input) => panic!("read as {}:\n{shown}", input.account()),
        Err(error) => error.to_string(),
    };
    assert!(message.starts_with("input"), "{message}");
    for part in parts {
        assert!(message.contains(part), "no {part:?} in: {message}\n{shown}");
    }
}

/// A file that lasts as long as the tests' build folder.
fn scratch(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, text).unwrap();
    path
}
