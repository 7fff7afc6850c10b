//! Each program under corpus/ against the golden file beside it, and against its own `--:` comments.
//!
//! `name.lac.golden` holds what `lacuna elaborate name.lac` prints: the core, Δ, and the diagnostics. If
//! the program has a `main`, what `lacuna run` prints follows.
//! `UPDATE_EXPECT=1 cargo test corpus` writes it.

use std::fs;
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};

use expect_test::expect_file;
use rayon::prelude::*;

use crate::expectations;
use crate::support::{Outcome, files_under, root, run};

fn files_ending_in(extensions: &[&str]) -> Vec<PathBuf> {
    let mut files = files_under(&root().join("corpus"));
    files.retain(|path| {
        extensions.iter().any(|wanted| path.extension().is_some_and(|found| found == *wanted))
    });
    assert!(!files.is_empty(), "the corpus has no {extensions:?}");
    files
}

pub fn programs() -> Vec<PathBuf> {
    files_ending_in(&["lac", "hs", "lhs"])
}

/// Runs a command in the program's own folder, so that no output depends on where that is.
fn run_on(program: &Path, arguments: &[&str]) -> Outcome {
    run(program.parent().unwrap(), &[arguments, &[program.file_name().unwrap().to_str().unwrap()]].concat())
}

#[test]
fn each_program_matches_its_golden_file() {
    let outcomes: Vec<_> =
        programs().into_par_iter().map(|program| (run_on(&program, &["elaborate"]), program)).collect();
    let mut failures = Vec::new();
    for (Outcome { status, stdout, stderr }, program) in outcomes {
        let name = program.strip_prefix(root()).unwrap().display();
        if !matches!(status, Some(0 | 1)) {
            failures
                .push(format!("{name}: status {status:?}: {}", stderr.lines().next().unwrap_or_default()));
            continue;
        }
        let mut actual = format!("{stdout}\n{stderr}").trim_end().to_owned() + "\n";
        if program.extension().is_some_and(|it| it == "lac") && stdout.contains("\ndef main ") {
            let Outcome { status, stdout, .. } = run_on(&program, &["run", "--format", "short"]);
            actual += &format!("\n-- `main` runs, with exit status {}, to\n{stdout}", status.unwrap());
        }
        let golden = program.with_added_extension("golden");
        if catch_unwind(|| expect_file![&golden].assert_eq(&actual)).is_err() {
            failures.push(format!(
                "{name}: its golden file {}",
                if golden.exists() { "differs" } else { "is missing" }
            ));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn each_golden_file_has_its_program() {
    let programs = programs();
    let mut orphans = files_ending_in(&["golden"]);
    orphans.retain(|golden| !programs.contains(&golden.with_extension("")));
    assert_eq!(orphans, Vec::<PathBuf>::new());
}

#[test]
fn each_program_meets_the_expectations_in_its_comments() {
    let texts = programs()
        .into_iter()
        .map(|path| (String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned(), path));
    let annotated: Vec<_> = texts.filter(|(text, _)| text.contains(expectations::MARKER)).collect();
    assert!(!annotated.is_empty());
    let faults = annotated.par_iter().flat_map_iter(|(text, program)| {
        let faults =
            expectations::faults(text, &run_on(program, &["check", "--format", "json"]).reports()[0]);
        faults.into_iter().map(|fault| format!("{}:{fault}", program.strip_prefix(root()).unwrap().display()))
    });
    let faults: Vec<String> = faults.collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
