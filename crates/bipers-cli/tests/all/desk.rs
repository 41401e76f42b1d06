//! A folder to run commands in.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const EDGE: &str = "scc2020\n2\n1 2 0\n3 5 ; 0 1\n0 0 ;\n1 2 ;\n";

/// A folder of `edge.scc` and the given files.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for (name, text) in [("edge.scc", EDGE)].iter().chain(files) {
            desk.write(name, text);
        }
        desk
    }

    /// With the bundled examples, in their place.
    pub fn with_example() -> Self {
        let desk = Self::with(&[]);
        for name in ["examples/circle.csv", "examples/rings.csv", "examples/sea.csv"] {
            desk.write(name, in_repository(name));
        }
        desk
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Standard input is the file after a `<`.
    pub fn command(&self, line: &str) -> Command {
        let (line, input) = line.split_once(" < ").map_or((line, None), |(a, b)| (a, Some(b)));
        let input = input.map_or(Stdio::null(), |name| File::open(self.path(name)).unwrap().into());
        let mut command = Command::new(env!("CARGO_BIN_EXE_bipers"));
        command.current_dir(&self.0).args(line.split(' '));
        command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs a command that must end in `status`, and gives its standard output and error.
    #[track_caller]
    pub fn ends(&self, status: i32, line: &str) -> [String; 2] {
        let ended = self.command(line).output().unwrap();
        let streams = [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(ended.status.code(), Some(status), "{line}: {}", streams[1]);
        streams
    }

    #[track_caller]
    pub fn prints(&self, line: &str) -> String {
        self.ends(0, line)[0].clone()
    }

    /// Runs a command that must print nothing, end in `status` and name `cause`.
    #[track_caller]
    pub fn refuses(&self, status: i32, line: &str, cause: &str) {
        let [result, message] = self.ends(status, line);
        assert!(result.is_empty() && message.contains(cause), "{line}: {message}");
    }
}

pub fn in_repository(name: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(name);
    fs::read_to_string(path).unwrap().replace('\r', "")
}
