//! Times whole `lacuna check` processes, the kernel's check included, beside GHC, Hugs and OCaml.
//!
//! `cargo bench --bench peers` prints Markdown tables. Words after `--` keep only the rows whose table or name
//! contains one of them, as in `cargo bench --bench peers -- growth/terms threads`. The programs are left in
//! target/tmp/peers, for profiling. Real Haskell is taken from the folders that [`real`] names.

mod editor;
mod measure;
mod real;
mod running;
mod shapes;

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, thread};

use measure::{Cost, measure, measure_both};
use shapes::{SHAPES, Shape};

struct Peer {
    name: &'static str,
    extension: &'static str,
    program: &'static str,
    flags: &'static [&'static str],
    version_flag: Option<&'static str>,
}

const GHC: Peer = Peer {
    name: "GHC",
    extension: "hs",
    program: "ghc",
    flags: &["-fno-code", "-w"],
    version_flag: Some("--numeric-version"),
};
/// It has no way to stop after checking, so it runs a `main` that does nothing.
const HUGS: Peer = Peer { name: "Hugs", extension: "hs", program: "runhugs", flags: &[], version_flag: None };
const OCAML: Peer = Peer {
    name: "OCaml",
    extension: "ml",
    program: "ocamlc",
    flags: &["-stop-after", "typing", "-w", "-a"],
    version_flag: Some("-version"),
};

impl Peer {
    fn command(&self) -> Command {
        let mut command = Command::new(self.program);
        command.args(self.flags);
        command
    }

    /// Its name and version, or else the cells that say that it is missing.
    fn title(&self) -> Result<String, String> {
        let Ok(output) = Command::new(self.program).args(self.version_flag).output() else {
            return Err(format!("{} | skipped: `{}` is not installed | |", self.name, self.program));
        };
        let version = self.version_flag.map(|_| String::from_utf8_lossy(&output.stdout));
        Ok(format!("{} {}", self.name, version.unwrap_or_default()).trim().to_owned())
    }
}

/// A shape, its size, the spelling that lacuna reads, and who reads the same.
const MATCHES: [(&str, usize, &str, &Peer); 10] = [
    ("terms", 250, "hs", &GHC),
    ("terms", 250, "hs", &HUGS),
    ("decls", 1000, "hs", &GHC),
    ("cycle", 1000, "hs", &GHC),
    ("tower", 18, "hs", &GHC),
    ("empty", 0, "hs", &GHC),
    ("terms", 2500, "lac", &OCAML),
    ("lets", 2500, "lac", &OCAML),
    ("tower", 18, "lac", &OCAML),
    ("empty", 0, "lac", &OCAML),
];
const GROWTH: [usize; 2] = [2_000, 20_000];
/// Four lines a group.
const MILLION_LINES: usize = 250_000;
/// How many modules, and the size of each.
const PACKAGE: (usize, usize) = (200, 250);

struct Bench {
    folder: PathBuf,
    filters: Vec<String>,
    table: &'static str,
    /// The head of the table, until a row needs it.
    columns: &'static [&'static str],
    failed: bool,
}

fn main() -> io::Result<ExitCode> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers");
    fs::create_dir_all(&folder)?;
    let filters = env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let mut bench = Bench { folder, filters, table: "", columns: &[], failed: false };
    let cpu = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpu.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
    println!("{}, {} cores", model.unwrap_or(env::consts::ARCH), thread::available_parallelism()?);
    bench.peers();
    bench.real();
    bench.growth();
    bench.large();
    bench.package();
    bench.running();
    // It comes last because it makes this process large, which counts toward the peak of each that it starts.
    bench.editor();
    Ok(u8::from(bench.failed).into())
}

fn lacuna(path: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lacuna"));
    command.arg("check").arg(path);
    command
}

fn check(shape: &Shape, size: usize, folder: &Path) -> io::Result<Cost> {
    measure(&mut lacuna(&shape.generate(size, folder)?), shape.status())
}

fn on_two_threads(path: &Path) -> io::Result<String> {
    let [mut one, mut two] = [lacuna(path), lacuna(path)];
    if one.env("RAYON_NUM_THREADS", "1").output()?.stdout
        != two.env("RAYON_NUM_THREADS", "2").output()?.stdout
    {
        return Err(io::Error::other("the output differs between one thread and two"));
    }
    let [one, two] = measure_both([&mut one, &mut two], 0)?;
    Ok(format!("{one} | {two} | {:.2}× | the same", one.seconds / two.seconds))
}

fn ratios(more: Cost, less: Cost) -> String {
    format!("{:.1}× | {:.1}×", more.seconds / less.seconds, more.mebibytes / less.mebibytes)
}

impl Bench {
    fn peers(&mut self) {
        (self.table, self.columns) =
            ("peers", &["work", "lacuna", "peer", "the peer takes", "its time", "its memory"]);
        for (name, size, extension, peer) in MATCHES {
            let label =
                if size == 0 { format!("{name} {extension}") } else { format!("{name} {size} {extension}") };
            self.row(&label, |folder| {
                let shape = Shape::find(name, extension);
                let title = match peer.title() {
                    Ok(title) => title,
                    Err(skipped) => return Ok(format!("{} | {skipped}", check(shape, size, folder)?)),
                };
                let path = Shape::find(name, peer.extension).generate(size, folder)?;
                let [ours, theirs] =
                    measure_both([&mut lacuna(&shape.generate(size, folder)?), peer.command().arg(path)], 0)?;
                Ok(format!("{ours} | {title} | {theirs} | {}", ratios(theirs, ours)))
            });
        }
    }

    fn real(&mut self) {
        (self.table, self.columns) = ("real", real::COLUMNS);
        for folder in real::folders(real::PROGRAMS) {
            self.row(&real::name(&folder), |_| real::programs(&folder));
        }
        for folder in real::folders(real::LIBRARIES) {
            self.row(&real::name(&folder), |_| real::library(&folder));
        }
    }

    fn growth(&mut self) {
        (self.table, self.columns) = ("growth", &["shape", "at 2,000", "at 20,000", "time", "memory"]);
        for shape in SHAPES.iter().filter(|shape| shape.extension != "ml" && shape.name != "empty") {
            self.row(&format!("{} {}", shape.name, shape.extension), |folder| {
                let [small, large] = GROWTH.map(|size| shape.generate(size, folder));
                let [small, large] =
                    measure_both([&mut lacuna(&small?), &mut lacuna(&large?)], shape.status())?;
                Ok(format!("{small} | {large} | {}", ratios(large, small)))
            });
        }
    }

    fn large(&mut self) {
        (self.table, self.columns) = ("million", &["a million lines", "lacuna"]);
        self.row(&format!("terms {MILLION_LINES} lac"), |folder| {
            Ok(check(Shape::find("terms", "lac"), MILLION_LINES, folder)?.to_string())
        });
    }

    fn package(&mut self) {
        (self.table, self.columns) =
            ("threads", &["work", "one thread", "two threads", "speed-up", "output"]);
        let (modules, size) = PACKAGE;
        self.row(&format!("{modules} modules of terms {size}"), |folder| {
            on_two_threads(&shapes::generate_package(modules, size, folder)?)
        });
        self.row(&format!("one file of terms {}", editor::LARGE), |folder| {
            on_two_threads(&Shape::find("terms", "lac").generate(editor::LARGE, folder)?)
        });
    }

    fn editor(&mut self) {
        (self.table, self.columns) = ("editor", editor::COLUMNS);
        for (name, size, extension, line) in editor::SESSIONS {
            self.row(&format!("{name} {size} {extension}"), |folder| {
                editor::in_shape(Shape::find(name, extension), size, line, folder)
            });
        }
        for package in real::folders(real::PACKAGE) {
            for (part, typing) in editor::IN_PACKAGE {
                let name = format!("{part} in {}", real::name(&package));
                self.row(&name, |_| editor::in_package(&package, typing));
            }
        }
        self.columns = &["typing at 100,000 lines into", "median", "95th percentile", "memory"];
        for (name, after, keys, then) in editor::IN_LARGE {
            self.row(name, |folder| editor::in_large(after, keys, then, folder));
        }
        self.columns = &["an edit to a body with", "its diagnostics", "importers published again"];
        self.row("200 open importers", |folder| editor::importers(200, folder));
    }

    fn running(&mut self) {
        (self.table, self.columns) = ("running", running::COLUMNS);
        running::PROGRAMS.into_iter().for_each(|name| self.row(name, |_| running::cells(name)));
    }

    fn row(&mut self, name: &str, cells: impl FnOnce(&Path) -> io::Result<String>) {
        let path = format!("{}/{name}", self.table);
        if !self.filters.is_empty() && !self.filters.iter().any(|filter| path.contains(filter)) {
            return;
        }
        if let columns @ [_, ..] = std::mem::take(&mut self.columns) {
            println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
        }
        let cells = cells(&self.folder).unwrap_or_else(|error| {
            self.failed = true;
            format!("FAILED: {error}")
        });
        println!("| `{name}` | {cells} |");
    }
}
