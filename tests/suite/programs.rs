//! Haskell programs of one line each, by feature of GHC's user guide. Their verdicts are GHC's.
//!
//! A line has the codes that the program must get, if it is refused; then its extensions; then the program, whose
//! lines ` ; ` parts.

use std::collections::BTreeMap;
use std::fs::File;
use std::process::Command;

use crate::support::{Folder, Outcome};

const ACCEPTED: &str = include_str!("programs/accepted.txt");
const REFUSED: &str = include_str!("programs/refused.txt");

/// The edition that lacuna takes if none is named, spelled out for a GHC that is older than it.
const GHC2021: &str = "BangPatterns BinaryLiterals ConstrainedClassMethods ConstraintKinds DeriveDataTypeable \
    DeriveFoldable DeriveFunctor DeriveGeneric DeriveLift DeriveTraversable EmptyCase EmptyDataDeriving \
    ExistentialQuantification ExplicitForAll FlexibleContexts FlexibleInstances GADTSyntax \
    GeneralisedNewtypeDeriving HexFloatLiterals ImportQualifiedPost InstanceSigs KindSignatures \
    MultiParamTypeClasses NamedFieldPuns NamedWildCards NumericUnderscores PolyKinds PostfixOperators RankNTypes \
    ScopedTypeVariables StandaloneDeriving StandaloneKindSignatures TupleSections TypeApplications TypeOperators \
    TypeSynonymInstances";

struct Program {
    codes: &'static str,
    extensions: &'static str,
    text: &'static str,
}

/// By the name of the file.
fn programs() -> BTreeMap<String, Program> {
    let lines = |all: &'static str| all.lines().filter(|line| !line.starts_with('#'));
    let refused = lines(REFUSED).map(|line| line.split_once(" | ").unwrap());
    let program = |(number, (codes, rest)): (usize, (_, &'static str))| {
        let (extensions, text) = rest.split_once("| ").unwrap();
        (format!("M{number}.hs"), Program { codes, extensions, text })
    };
    lines(ACCEPTED).map(|line| ("", line)).chain(refused).enumerate().map(program).collect()
}

fn write(programs: &BTreeMap<String, Program>, edition: &str) -> Folder {
    let folder = Folder::with(&[]);
    for (file, Program { extensions, text, .. }) in programs {
        let edition =
            if extensions.contains("Haskell98") || extensions.contains("Haskell2010") { "" } else { edition };
        let names: Vec<&str> = edition.split_whitespace().chain(extensions.split_whitespace()).collect();
        let (names, module, text) =
            (names.join(", "), file.trim_end_matches(".hs"), text.replace(" ; ", "\n"));
        let header =
            format!("{{-# LANGUAGE {names} #-}}\nmodule {module} where\nimport Data.Kind\nimport Data.Proxy");
        folder.write(file, format!("{header}\n{text}\n"));
    }
    folder
}

#[test]
fn each_program_gets_its_errors_and_no_others() {
    let programs = programs();
    let reports = write(&programs, "GHC2021").run(&["check", "--format", "json", "."]).reports();
    assert_eq!(reports.len(), programs.len());
    let faults = reports.iter().filter_map(|report| {
        let program = &programs[report["path"].as_str().unwrap().trim_start_matches("./")];
        let errors = report["diagnostics"].as_array().unwrap().iter().filter(|it| it["severity"] == "error");
        let codes = errors.map(|it| it["code"].as_str().unwrap()).collect::<Vec<_>>().join(" ");
        (codes != program.codes || report["verified"] != true).then(|| format!("[{codes}] {}", program.text))
    });
    assert_eq!(faults.collect::<Vec<_>>(), [""; 0]);
}

/// Later versions word and draw some of these lines otherwise.
#[test]
#[ignore = "needs GHC 9.0"]
fn ghc_has_the_same_verdicts() {
    let programs = programs();
    let folder = write(&programs, GHC2021);
    folder.write("script", programs.keys().map(|file| format!(":load {file}\n")).collect::<String>());
    let mut ghc = Command::new("ghc");
    ghc.args(["--interactive", "-v0", "-w", "-fno-code"]).current_dir(folder.path()).env("LANG", "C.UTF-8");
    let outcome: Outcome =
        ghc.stdin(File::open(folder.path().join("script")).unwrap()).output().unwrap().into();
    let is_refused =
        |file: &str| outcome.stderr.lines().any(|line| line.starts_with(file) && line.contains("error"));
    let faults = programs.iter().filter(|(file, program)| is_refused(file) == program.codes.is_empty());
    assert_eq!(faults.map(|(_, program)| program.text).collect::<Vec<_>>(), [""; 0]);
}
