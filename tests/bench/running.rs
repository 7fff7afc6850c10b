//! `lacuna run` beside GHC's interpreter and OCaml's bytecode, on the same programs.

use std::io;
use std::path::Path;
use std::process::Command;

use crate::measure::measure;

pub const PROGRAMS: [&str; 3] = ["calls", "allocation", "classes"];
pub const COLUMNS: &[&str] = &["program", "lacuna", "`runghc`", "its time", "`ocaml`", "its time"];

/// Fails unless all three print the same number.
pub fn cells(name: &str) -> io::Result<String> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/bench/programs").join(name);
    let mut lacuna = Command::new(env!("CARGO_BIN_EXE_lacuna"));
    let result = lacuna.arg("run").arg(source.with_extension("lac")).output()?.stdout;
    let ours = measure(&mut lacuna, 0)?;
    let mut cells = ours.to_string();
    for (program, extension) in [("runghc", "hs"), ("ocaml", "ml")] {
        let mut peer = Command::new(program);
        cells += &match peer.arg(source.with_extension(extension)).output() {
            Err(_) => format!(" | skipped: `{program}` is not installed |"),
            Ok(output) if output.stdout != result => {
                return Err(io::Error::other(format!("`{program}` prints another result")));
            }
            Ok(_) => {
                let theirs = measure(&mut peer, 0)?;
                format!(" | {theirs} | {:.1}×", theirs.seconds / ours.seconds)
            }
        };
    }
    Ok(cells)
}
