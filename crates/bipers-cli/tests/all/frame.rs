//! What every subcommand shares: inputs, outputs, messages and exit statuses.

use std::fs;
use std::io::Read;
use std::path::Path;
#[cfg(unix)]
use std::process::Command;

use crate::desk::{Desk, EDGE};

const DIAGRAM: &str =
    "degree,birth_x,birth_y,death_x,death_y,multiplicity\n0,0,0,inf,inf,1\n0,1,2,3,5,1\n";

/// So many vertices, whose diagram is as many rows.
fn vertices(count: usize) -> String {
    let cells: String = (0..count).map(|at| format!("{at}.123456789 0.123456789 ;\n")).collect();
    format!("scc2020\n2\n{count}\n{cells}")
}

fn cloud() -> String {
    let row =
        |at: i32| format!("{},{},{}\n", f64::from(at).sin(), f64::from(at * at).cos(), at % 7);
    (1..40).map(row).collect()
}

#[test]
fn the_result_and_the_account_go_to_different_streams() {
    let desk = Desk::with(&[]);
    let account = "edge.scc: scc2020 with 3 cells in degrees 0 to 1\n";
    assert_eq!(desk.ends(0, "diagram edge.scc"), [DIAGRAM, account]);
    assert_eq!(desk.ends(0, "diagram edge.scc -q"), [DIAGRAM, ""]);
    let [result, stats] = desk.ends(0, "diagram edge.scc --stats");
    assert_eq!(result, DIAGRAM);
    assert!(["read", "write", "total"].iter().all(|part| stats.contains(part)), "{stats}");
}

#[test]
fn standard_input_is_read() {
    let desk = Desk::with(&[]);
    assert_eq!(desk.prints("diagram - < edge.scc"), DIAGRAM);
}

#[test]
fn every_output_reads_back() {
    let desk = Desk::with(&[("cloud.csv", &cloud())]);
    for flags in ["--function last", "--function knn:3 --filtration delaunay", "--columns 1-2"] {
        let expected = desk.prints(&format!("diagram cloud.csv -d 0,1 --field 3 {flags}"));
        assert!(expected.contains("\n1,"), "{flags}");
        for (command, name) in [
            ("diagram", "d.csv"),
            ("diagram", "d.json"),
            ("diagram", "d.json.gz"),
            ("complex", "c.scc"),
        ] {
            assert_eq!(
                desk.prints(&format!("{command} cloud.csv -d 0,1 --field 3 {flags} -o {name}")),
                ""
            );
            assert_eq!(
                desk.prints(&format!("diagram {name} -d 0 -d 1 --field 3")),
                expected,
                "{name}"
            );
        }
    }
    assert!(desk.text("d.json").contains("\"field\": 3"));
    assert!(fs::read(desk.path("d.json.gz")).unwrap().starts_with(b"\x1f\x8b"));
    assert!(!desk.prints("diagram d.json -d 1").contains("\n0,"));
    for mismatch in ["--field 2", "--diagonal", "-d 5"] {
        desk.ends(2, &format!("diagram d.json {mismatch}"));
    }
    assert_eq!(desk.prints("complex edge.scc --pad"), EDGE);
}

#[test]
fn threads_do_not_change_the_bytes() {
    let desk = Desk::with(&[("many.scc", &vertices(50_000))]);
    let one = desk.prints("diagram many.scc --threads 1");
    assert_eq!(one.lines().count(), 50_001);
    assert!(desk.prints("diagram many.scc --threads 3") == one);
}

#[test]
fn flags_win_over_the_file() {
    let header = "--datatype points\n--homology 1\n--maxdist 0.2\n--xbins 2\n--ybins 2\n";
    let desk =
        Desk::with(&[("cloud.csv", &cloud()), ("rivet.txt", &(header.to_owned() + &cloud()))]);
    let asked = desk.prints("diagram cloud.csv -d 1 --max-scale 2 --bins 2 2");
    assert_eq!(desk.prints("diagram rivet.txt --max-scale 2"), asked);
    let overruled = desk.prints("diagram rivet.txt -d 0 --max-scale inf --bins 0 0");
    assert_eq!(overruled, desk.prints("diagram cloud.csv -d 0"));
}

#[test]
fn bad_input_is_status_1_and_bad_usage_status_2() {
    let late = "0 ; 1 2\n1 ; 2 1\n0 1 ; 2 1\n";
    let desk = Desk::with(&[("late.txt", late), ("many.scc", &vertices(5_000))]);
    for (status, line, part) in [
        (1, "diagram late.txt -d 3", "error: late.txt, line 3: the edge [0 1]"),
        (1, "diagram none.csv", "error: none.csv: "),
        (1, "diagram edge.scc --field 6", "prime"),
        (1, "diagram many.scc --memory 10K", "`--memory`"),
        (1, "diagram edge.scc -o none/out.csv", "folder does not exist"),
        (2, "diagram", "INPUT"),
        (2, "diagram edge.scc --colour", "--colour"),
        (2, "diagram edge.scc --threads 0", "--threads"),
        (2, "diagram edge.scc --memory lots", "500M"),
        (2, "diagram edge.scc --max-scale 1", "raw data"),
        (2, "diagram edge.scc --ascending x --descending xy", "axis"),
        (2, "diagram edge.scc late.txt", "`-o FOLDER`"),
        (2, "complex edge.scc -o ./edge.scc", "overwrite an input"),
    ] {
        desk.refuses(status, line, part);
    }
}

#[test]
fn a_failed_run_leaves_the_old_file() {
    let desk = Desk::with(&[("out.csv", "old"), ("cut.scc", &EDGE[..EDGE.len() - 6])]);
    desk.ends(1, "diagram cut.scc -o out.csv");
    desk.ends(1, "diagram cut.scc -o new.csv");
    assert_eq!(desk.text("out.csv"), "old");
    desk.prints("diagram edge.scc -o out.csv");
    assert_eq!(desk.text("out.csv"), DIAGRAM);
    assert_eq!(desk.names("."), ["cut.scc", "edge.scc", "out.csv"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::with(&[("many.scc", &vertices(50_000))]);
    let mut child = desk.command("diagram many.scc -q").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &[][..]));
}

#[test]
fn one_bad_input_does_not_lose_the_others() {
    let files =
        [("in/a.scc", EDGE), ("in/b.txt", "1 x\n2 y\n3 4\n"), ("in/c.v2.scc", EDGE), ("in/.x", "")];
    let desk = Desk::with(&files);
    for threads in [1, 2] {
        let [_, messages] =
            desk.ends(1, &format!("diagram in edge.scc -o {threads} --threads {threads}"));
        let bad = format!("error: {}, line 1", Path::new("in").join("b.txt").display());
        assert!(
            messages.contains(&bad) && messages.ends_with("1 of 4 inputs failed\n"),
            "{messages}"
        );
        assert_eq!(desk.names(&threads.to_string()), ["a.csv", "c.v2.csv", "edge.csv"]);
        assert_eq!(desk.text(&format!("{threads}/c.v2.csv")), DIAGRAM);
    }
    assert!(desk.ends(2, "diagram 1/a.csv in/a.scc -o out")[1].contains("both be written"));
    assert!(desk.ends(2, "diagram 1 -o 1")[1].contains("overwrite an input"));
}

#[cfg(unix)]
#[test]
fn links_permissions_and_devices_are_respected() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let desk = Desk::with(&[("real.csv", "old")]);
    fs::set_permissions(desk.path("real.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.csv", desk.path("link.csv")).unwrap();
    desk.prints("diagram edge.scc -o link.csv");
    assert_eq!(desk.text("real.csv"), DIAGRAM);
    assert!(desk.path("link.csv").is_symlink());
    assert_eq!(fs::metadata(desk.path("real.csv")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(desk.prints("diagram edge.scc -o /dev/stdout"), DIAGRAM);
}

#[cfg(unix)]
#[test]
fn an_interrupt_while_writing_leaves_no_partial_file() {
    let desk = Desk::with(&[("many.scc", &vertices(300_000)), ("out.csv.gz", "old")]);
    let before = desk.names(".");
    // As under `nohup`, which must not keep the other signals from being handled.
    let line = "trap '' HUP; exec \"$0\" diagram many.scc -q -o out.csv.gz";
    let mut shell = Command::new("sh");
    shell.args(["-c", line, env!("CARGO_BIN_EXE_bipers")]).current_dir(desk.path("."));
    let mut child = shell.spawn().unwrap();
    while desk.names(".") == before && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    if child.try_wait().unwrap().is_none() {
        Command::new("sh").arg("-c").arg(format!("kill {}", child.id())).status().unwrap();
    }
    child.wait().unwrap();
    assert_eq!(desk.names("."), before);
    // On a busy machine the signal may come only after the file is whole.
    if fs::read(desk.path("out.csv.gz")).unwrap() != b"old" {
        assert_eq!(desk.prints("diagram out.csv.gz").lines().count(), 300_001);
    }
}

#[cfg(unix)]
#[test]
fn a_limit_on_the_size_of_files_is_an_error_and_leaves_no_draft() {
    let desk = Desk::with(&[("many.scc", &vertices(3000))]);
    let line = "ulimit -f 1; exec \"$0\" diagram many.scc -q -o out.csv";
    let mut shell = Command::new("sh");
    shell.args(["-c", line, env!("CARGO_BIN_EXE_bipers")]).current_dir(desk.path("."));
    let ended = shell.output().unwrap();
    assert_eq!(ended.status.code(), Some(1));
    assert!(String::from_utf8(ended.stderr).unwrap().starts_with("error: out.csv"));
    assert_eq!(desk.names("."), ["edge.scc", "many.scc"]);
}

#[test]
fn no_file_gets_a_format_that_its_name_denies() {
    let desk = Desk::with(&[("a.csv", "0.5,1\n2,3.5\n4,1\n")]);
    let texts = "diagram|regions|slice --line 45 0|rank --from 0,0 --to 1,1|cycles|presentation|\
                 vectors|distances|complex";
    for command in texts.split('|').chain(["summary", "clusters", "plot"]) {
        for name in ["x.jpg", "x.XLSX", "x.npy.gz"] {
            desk.refuses(2, &format!("{command} a.csv -o {name}"), "text or JSON");
        }
        desk.refuses(2, &format!("{command} a.csv -o x.html.gz"), "leave out the .gz");
    }
    for command in texts.split('|') {
        desk.refuses(2, &format!("{command} a.csv -o x.png"), "`bipers plot`");
    }
    desk.refuses(2, "complex a.csv -o x.json", "cannot be written as .json");
    assert_eq!(desk.names("."), ["a.csv", "edge.scc"]);
    desk.prints("diagram a.csv -o X.CSV.GZ");
    assert!(fs::read(desk.path("X.CSV.GZ")).unwrap().starts_with(b"\x1f\x8b"));
    assert!(desk.ends(0, "diagram a.csv --grey")[1].contains("`--grey` has no effect"));
}

#[cfg(unix)]
#[test]
fn no_file_that_a_run_reads_can_be_its_output() {
    let files =
        [("in/a.csv", "0.5,1\n2,3.5\n4,1\n"), ("f.csv", "1\n2\n3\n"), ("out/a.csv", "3\n1\n2\n")];
    let desk = Desk::with(&files);
    desk.write("lines", "45 0\n");
    std::os::unix::fs::symlink("f.csv", desk.path("soft.svg")).unwrap();
    fs::hard_link(desk.path("f.csv"), desk.path("hard.svg")).unwrap();
    let commands = "diagram|plot|slice --line 45 0|rank --from 0,0 --to 1,1|cycles|presentation|\
                    vectors|distances|complex";
    for command in commands.split('|') {
        for rest in [
            "in/a.csv --function-file f.csv -o soft.svg",
            "in/a.csv --y-image soft.svg -o hard.svg",
            "- -o hard.svg < f.csv",
        ] {
            desk.refuses(2, &format!("{command} {rest}"), "overwrite");
        }
    }
    desk.refuses(2, "diagram in --function-file out/a.csv -o out", "overwrite");
    desk.refuses(2, "slice edge.scc --lines - -o lines < lines", "overwrite");
    desk.refuses(2, "distances edge.scc --to in -o in/a.csv", "overwrite");
    let appended = fs::File::options().append(true).open(desk.path("f.csv")).unwrap();
    assert_eq!(
        desk.command("diagram f.csv").stdout(appended).output().unwrap().status.code(),
        Some(2)
    );
    assert!(files.iter().all(|(name, text)| desk.text(name) == *text));
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_and_flags() {
    let desk = Desk::with(&[]);
    desk.write("script", desk.prints("completions bash"));
    let line = "source ./script; COMP_WORDS=(bipers summary --filt); COMP_CWORD=2; \
                _bipers bipers --filt summary; echo $COMPREPLY";
    let done =
        Command::new("bash").args(["-c", line]).current_dir(desk.path(".")).output().unwrap();
    assert_eq!(done.stdout, b"--filtration\n");
}
