//! Running the real binary, on files in a folder of the test's own.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_lacuna");

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Every file under `folder`, in order of name.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries =
        ignore::WalkBuilder::new(folder).standard_filters(false).sort_by_file_name(Ord::cmp).build();
    entries.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file()).collect()
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    /// Absent if a signal ended the process.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Outcome {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code(), stdout, stderr }
    }
}

impl Outcome {
    /// Standard error, standard output and the status, for a snapshot.
    pub fn transcript(&self) -> String {
        let stderr: String =
            self.stderr.lines().map(|line| format!("2> {line}").trim_end().to_owned() + "\n").collect();
        format!("{stderr}{}exit {}\n", self.stdout, self.status.expect("no signal"))
    }

    /// The JSON object on each line.
    pub fn reports(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The only report, whose core must be verified.
    pub fn report(&self) -> Value {
        let [report] = &self.reports()[..] else { panic!("not one report: {self:?}") };
        assert_eq!(report["verified"], true, "{}", self.stderr);
        report.clone()
    }
}

pub fn lacuna(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments).current_dir(folder).env_remove("NO_COLOR").stdin(Stdio::null());
    command
}

pub fn run(folder: &Path, arguments: &[&str]) -> Outcome {
    lacuna(folder, arguments).output().unwrap().into()
}

/// The text of one field in each item of one list of a report.
pub fn column<'v>(report: &'v Value, list: &str, field: &str) -> Vec<&'v str> {
    report[list].as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

/// A temporary folder.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::with_prefix("lacuna").unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        run(self.path(), arguments)
    }

    pub fn run_with_input(&self, arguments: &[&str], input: &[u8]) -> Outcome {
        let mut command = lacuna(self.path(), arguments);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// Runs a line of shell, in which `$0` is the binary.
    pub fn shell(&self, script: &str) -> Outcome {
        Command::new("sh").args(["-c", script, BINARY]).current_dir(self.path()).output().unwrap().into()
    }

    /// The JSON report on one file.
    pub fn report(&self, name: &str) -> Value {
        self.run(&["check", "--format", "json", name]).report()
    }
}

/// One in `usual` of the places in a corpus program, or with `LACUNA_STRIDE=1` all of them.
pub fn sample<T>(places: impl IntoIterator<Item = T>, usual: usize) -> impl Iterator<Item = T> {
    places.into_iter().step_by(stride(usual))
}

pub fn stride(usual: usize) -> usize {
    std::env::var("LACUNA_STRIDE").map_or(usual, |value| value.parse().expect("a number"))
}
