//! The commands that the README and the docs show.

use crate::desk::{Desk, in_repository};

/// Runs each `$ bipers` command of a page, and compares what it prints with the lines below it.
/// A last line of `...` stands for the rest.
fn follow(desk: &Desk, page: &str) -> usize {
    let text = in_repository(page);
    let blocks = text.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let steps: Vec<&str> = blocks.flat_map(|block| block.split("$ bipers ").skip(1)).collect();
    assert_eq!(steps.len(), text.matches("\n$ ").count(), "{page}");
    for step in &steps {
        let (line, shown) = step.split_once('\n').unwrap();
        let printed = desk.prints(line);
        match shown.strip_suffix("...\n") {
            Some(start) => assert!(printed.starts_with(start), "{line}"),
            None => assert_eq!(printed, shown, "{line}"),
        }
    }
    steps.len()
}

#[test]
fn the_pages_show_what_is_printed_and_drawn() {
    // The pictures are those that the commands make, at least in all that they say.
    let words = |svg: String| {
        let texts = svg.lines().filter_map(|line| line.strip_suffix("</text>")?.split_once('>'));
        texts.map(|(_, text)| text.to_owned()).collect::<Vec<_>>()
    };
    for (page, pictures) in [
        ("README.md", &[][..]),
        ("docs/loops.md", &["rings.svg"]),
        ("docs/diagrams.md", &["hilbert.svg", "intervals.svg"]),
        ("docs/figures.md", &[]),
    ] {
        let desk = Desk::with_example();
        assert!(follow(&desk, page) > 0);
        for name in pictures {
            let shown = words(in_repository(&format!("docs/images/{name}")));
            assert!(shown.len() > 10 && shown == words(desk.text(name)), "{page}: {name}");
        }
    }
}

#[test]
fn every_indented_command_on_an_example_runs() {
    let desk = Desk::with_example();
    for page in ["bifiltrations", "clusters", "data", "formats", "loops", "mathematics", "series"] {
        let text = in_repository(&format!("docs/{page}.md"));
        let lines = text.lines().filter_map(|line| line.strip_prefix("    bipers "));
        let lines: Vec<&str> = lines.filter(|line| line.contains("examples/")).collect();
        assert!(!lines.is_empty(), "{page}");
        for line in lines {
            desk.prints(line.split(" #").next().unwrap().trim());
        }
    }
}
