//! `bipers plot`, and the tutorial that leads up to it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// An empty folder but for the bundled example.
fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    let example = "examples/circle.csv";
    fs::create_dir(folder.path().join("examples")).unwrap();
    fs::copy(repository().join(example), folder.path().join(example)).unwrap();
    folder
}

fn run(folder: &TempDir, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bipers"));
    command.args(arguments.split(' ')).current_dir(folder).output().unwrap()
}

/// Runs each command of a `console` block, and compares what it prints with the lines below it.
#[test]
fn the_tutorial_holds() {
    let (folder, text) = (folder(), fs::read_to_string(repository().join("docs/tutorial.md")));
    let text = text.unwrap();
    let blocks = text.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let steps: Vec<&str> = blocks.flat_map(|block| block.split("$ bipers ").skip(1)).collect();
    assert!(steps.len() > 4 && steps.len() == text.matches("\n$ ").count());
    for step in steps {
        let (arguments, expected) = step.split_once('\n').unwrap();
        let Output { status, stdout, stderr } = run(&folder, arguments);
        assert!(status.success(), "{arguments}: {}", String::from_utf8_lossy(&stderr));
        assert_eq!(String::from_utf8(stdout).unwrap(), expected, "{arguments}");
    }

    // Its pictures are those that its commands make, at least in all that they say.
    let words = |path: PathBuf| {
        let svg = fs::read_to_string(path).unwrap();
        let texts = svg.lines().filter_map(|line| line.strip_suffix("</text>")?.split_once('>'));
        texts.map(|(_, text)| text.to_owned()).collect::<Vec<_>>()
    };
    for name in text.split("](images/").skip(1).map(|rest| rest.split(')').next().unwrap()) {
        let shown = repository().join("docs/images").join(name);
        assert_eq!(words(shown), words(folder.path().join(name)), "{name}");
    }
}

#[test]
fn the_name_of_the_output_chooses_the_format() {
    let folder = folder();
    let plot = |output| {
        let flags = "--function knn:10 --filtration delaunay --line 45 -1e-1 --size 200 200";
        run(&folder, &format!("plot examples/circle.csv {flags} -o {output}"))
    };
    let starts: [(&str, &[u8]); 3] =
        [("a.svg", b"<svg"), ("a.PNG", b"\x89PNG"), ("a.html", b"<!doctype html>")];
    for (name, start) in starts {
        assert!(plot(name).status.success());
        assert!(fs::read(folder.path().join(name)).unwrap().starts_with(start));
    }
    assert_eq!(plot("-").stdout, fs::read(folder.path().join("a.svg")).unwrap());
}

#[test]
fn bad_usage_is_refused_before_the_input_is_read() {
    let folder = folder();
    for (flags, cause) in [
        ("-o a.pdf", ".svg, .png or .html"),
        ("-o a.svg --line 100 0", "from 0 to 90"),
        ("-o a.svg --min-length -1", "`--min-length`"),
        ("-o a.svg --x-range 1 1", "`--x-range`"),
        ("-o a.svg --show bars", "no layer `bars`"),
    ] {
        let output = run(&folder, &format!("plot missing.csv {flags}"));
        assert_eq!(output.status.code(), Some(2), "{flags}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{flags}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
