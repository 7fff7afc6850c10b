//! The printed core is a program: it reads back with no errors, and a finished one elaborates to itself.

use std::path::Path;

use lacuna::{Checker, Report, Severity};
use rayon::prelude::*;

use crate::corpus::programs;
use crate::support::Folder;

/// What goes wrong when the core of the program at `path` is read in its place.
fn round_trip(path: &Path) -> Result<(), String> {
    let report = Checker::new().check_file(path).unwrap();
    let core = report.core();
    let again = Checker::new().check_text(path, core.as_str());
    let fault = |what: String| Err(format!("{}: {what}", path.display()));
    if let Err(error) = again.verdict() {
        return fault(error.to_string());
    }
    if let Some(error) = again.diagnostics().find(|found| found.severity == Severity::Error) {
        return fault(format!("{}\n{}", error.message, core.lines().nth(error.span.start.line - 1).unwrap()));
    }
    let second = again.core();
    if is_finished(&report) && core != second {
        let differing = core.lines().zip(second.lines()).find(|(first, second)| first != second);
        let (first, second) = differing.unwrap_or_default();
        return fault(format!("the core's core differs\n{first}\n{second}"));
    }
    Ok(())
}

fn is_finished(report: &Report) -> bool {
    !report.has_errors() && report.holes().count() + report.kind_holes().count() == 0
}

#[test]
fn each_core_of_the_corpus_reads_back() {
    let programs = programs().into_par_iter().filter(|path| path.extension().unwrap() == "lac");
    let faults: Vec<String> = programs.filter_map(|path| round_trip(&path).err()).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn the_core_imports_what_reaches_it_through_another_module() {
    let folder = Folder::with(&[
        ("Data/Nat.lac", "data Nat = Z | S Nat class Zero a { zero : a } instance Zero Nat { zero = Z }"),
        ("Data/Count.lac", "import Nat def one = S zero"),
        ("Main.lac", "import Data.Count def ones = [one, one]"),
    ]);
    assert_eq!(round_trip(&folder.path().join("Main.lac")), Ok(()));
}

#[test]
fn a_type_that_doubles_is_unknown_once_it_is_too_large() {
    let doubling = "let x = (x, x) in ".repeat(60);
    let core = lacuna::check(&format!("def tower = let x = 1 in {doubling} x")).core();
    assert!(core.starts_with("def tower : ?? =") && core.len() < 10_000_000);
    assert!(!lacuna::check(&core).has_errors());
}

#[test]
fn chains_longer_than_the_nesting_limit_print_in_proportion_and_read_back() {
    let chains = [
        ("", "let x = x in ", "x"),
        ("", "type t = Int in ", "x"),
        ("", "if True then x else ", "x"),
        ("", "x + ", "x"),
        ("", "x :: ", "[]"),
        ("type t = ", "Int :: ", "'[] in x"),
    ];
    chains.into_par_iter().for_each(|(start, link, end)| {
        let source = format!("def chain (x : Int) = {start}{}{end}", link.repeat(11_000));
        let core = lacuna::check(&source).core();
        assert!(core.len() < 4 * source.len(), "{link}");
        assert!(lacuna::check(&core).core() == core, "{link}");
    });
}

#[test]
fn the_core_names_the_module_of_a_name_that_two_imports_have() {
    let library = |suffix: &str| {
        format!(
            "data T = A struct P {{ x{suffix} : T }} class C a {{ c : a }} instance C T {{ c = A }} data Maybe a = None
             family F a where | F Int = T
             def a{suffix} : F Int = c def p{suffix} = P {{ x{suffix} = A }} def k{suffix} : forall a. C a => a = c"
        )
    };
    let main =
        "import One import Deep.Two def all = (a1, a2, p1.x1, [p2.x2, k2, a2], mapLookup 1 #map[1 := p1])";
    let folder =
        Folder::with(&[("One.lac", &library("1")), ("Deep/Two.lac", &library("2")), ("Main.lac", main)]);
    let path = folder.path().join("Main.lac");
    let report = Checker::new().check_file(&path).unwrap();
    assert!(!report.has_errors() && report.core().contains(r#"T#"Deep.Two""#), "{}", report.core());
    assert!(report.core().contains(r#"Maybe#"Prelude" P#"One""#));
    assert_eq!(round_trip(&path), Ok(()));
}
