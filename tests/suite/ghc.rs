//! Haskell files held against GHC, which must be installed.
//!
//! Errors are seeded into corpus/haskell/valid, or into the files under the paths in `LACUNA_HASKELL`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use rayon::prelude::*;
use serde_json::Value;

use crate::support::{Folder, Outcome, files_under, root, run};

/// How GHC words a kind error, from version 9.0 to 9.12.
const KIND_ERRORS: [&str; 4] = ["Expected kind", "Expected a type", "Expected a constraint", "Expecting "];

fn own_files(folder: &str) -> Vec<PathBuf> {
    haskell_under(&root().join("corpus/haskell").join(folder))
}

fn haskell_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = files_under(folder);
    files.retain(|path| path.extension().is_some_and(|ending| ending == "hs" || ending == "lhs"));
    files
}

fn ghc(file: &Path) -> Outcome {
    ghc_with(file, &["-w"])
}

fn ghc_with(file: &Path, warnings: &[&str]) -> Outcome {
    let flags = ["-c", "-fno-code", "-XHaskell2010", "-ddump-types", "-dppr-cols=100000"];
    let folder = Folder::with(&[]);
    let mut command = Command::new("ghc");
    command.args(flags).args(warnings).arg(file).current_dir(folder.path()).env("LANG", "C.UTF-8");
    command.output().expect("these tests need `ghc` on the PATH").into()
}

fn lacuna(file: &Path) -> Value {
    run(root(), &["check", "--format", "json", "-XHaskell2010", file.to_str().unwrap()]).report()
}

fn has_errors(report: &Value) -> bool {
    report["diagnostics"].as_array().unwrap().iter().any(|found| found["severity"] == "error")
}

fn is_kind_error(outcome: &Outcome) -> bool {
    let first = outcome.stderr.split("error:").nth(1).unwrap_or_default();
    let in_term = ["In the expression", "In an equation", "In a pattern", "In an expression"];
    KIND_ERRORS.iter().any(|words| first.contains(words))
        && !in_term.iter().any(|words| first.contains(words))
}

/// The kind of each type in GHC's dump.
fn kinds_in(dump: &str) -> BTreeMap<&str, &str> {
    fn declared(line: &str) -> Option<(&str, &str)> {
        let (head, kind) = line.strip_prefix("  ")?.split_once("} :: ")?;
        Some((head.rsplit_once('{')?.0.rsplit(' ').next()?.trim_matches(['(', ')']), kind))
    }
    dump.lines().filter_map(declared).collect()
}

/// The tokens of a kind, without its quantifiers and qualifiers, and with its variables numbered.
fn normal(mut kind: &str) -> Vec<String> {
    while let Some((_, body)) = kind.strip_prefix("forall ").and_then(|rest| rest.split_once(". ")) {
        kind = body;
    }
    let spaced: String =
        kind.chars().map(|c| if "()[],".contains(c) { format!(" {c} ") } else { c.into() }).collect();
    let mut variables = Vec::new();
    let token = |word: &str| match word.rsplit('.').next().unwrap() {
        "*" | "★" => "Type".to_owned(),
        "Natural" => "Nat".to_owned(),
        name if name.starts_with(char::is_lowercase) => {
            variables.push(name.to_owned());
            variables.iter().position(|known| known == name).unwrap().to_string()
        }
        name => name.to_owned(),
    };
    spaced.split_whitespace().map(token).collect()
}

#[test]
fn what_ghc_accepts_has_no_error_and_the_same_kinds() {
    let compare = |file: &PathBuf| {
        let (theirs, ours) = (ghc(file), lacuna(file));
        assert_eq!(theirs.status, Some(0), "{}", theirs.stderr);
        assert!(!has_errors(&ours), "{}: {}", file.display(), ours["diagnostics"]);
        let kinds = kinds_in(&theirs.stdout);
        assert!(!kinds.is_empty(), "{}", theirs.stdout);
        for (name, kind) in kinds {
            let mut declarations = ours["declarations"].as_array().unwrap().iter();
            let is_it = |found: &&Value| {
                found["sort"] == "type" && found["name"].as_str().unwrap().trim_matches(['(', ')']) == name
            };
            let found = declarations.find(is_it).unwrap_or_else(|| panic!("{}: no {name}", file.display()));
            let found = found["classifier"].as_str().unwrap();
            if !(file.ends_with("Beyond.hs") && found.contains("KHole")) {
                assert_eq!(
                    normal(found),
                    normal(kind),
                    "{}: {name} :: {found}, but GHC has {kind}",
                    file.display()
                );
            }
        }
    };
    own_files("valid").par_iter().for_each(compare);
}

/// Each line that is marked with a kind error is kept in turn, while the others that are marked go.
#[test]
#[ignore = "starts GHC for each of many variants"]
fn ghc_finds_each_kind_error_that_the_corpus_expects() {
    let mut variants = Vec::new();
    for text in own_files("invalid").iter().map(|file| fs::read_to_string(file).unwrap()) {
        // GHC cannot load these at all.
        if text.contains("Some.Package") || text.contains("_x") {
            continue;
        }
        for kept in text.lines().filter(|line| line.contains("--: error kind-mismatch")) {
            let stays = |line: &&str| *line == kept || !line.contains("--: error");
            variants.push((kept.to_owned(), text.lines().filter(stays).collect::<Vec<_>>().join("\n")));
        }
    }
    assert!(variants.len() > 10);
    variants.par_iter().for_each(|(line, text)| {
        let folder = Folder::with(&[("Variant.hs", text)]);
        let outcome = ghc(&folder.path().join("Variant.hs"));
        assert!(outcome.status != Some(0) && outcome.stderr.contains(line), "{line}\n{}", outcome.stderr);
    });
}

/// With its type errors deferred, GHC goes on to list them and the holes.
#[test]
fn ghc_faults_the_same_lines_of_each_draft() {
    own_files("drafts").par_iter().for_each(|file| {
        let (theirs, ours) = (ghc_with(file, &["-fdefer-type-errors"]), lacuna(file));
        assert_eq!(theirs.status, Some(0), "{}", theirs.stderr);
        let line_of = |text: &str| text.strip_prefix(file.to_str()?)?.split(':').nth(1)?.parse().ok();
        let theirs: BTreeSet<u64> = theirs.stderr.lines().filter_map(line_of).collect();
        let (diagnostics, holes) =
            (ours["diagnostics"].as_array().unwrap(), ours["holes"].as_array().unwrap());
        let line = |found: &Value| found["span"]["start"]["line"].as_u64().unwrap();
        // GHC keeps quiet about a missing instance while two types differ somewhere.
        let errors =
            diagnostics.iter().filter(|it| it["code"] != "no-instance" || theirs.contains(&line(it)));
        let written = holes.iter().filter(|hole| hole["origin"] == "written");
        assert_eq!(errors.chain(written).map(line).collect::<BTreeSet<_>>(), theirs, "{}", file.display());
    });
}

/// Where errors are seeded.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Types,
    Terms,
}

/// Where each word or bracket of each application is, on one line.
fn applications(line: &str) -> Vec<Vec<(usize, usize)>> {
    let keywords =
        ["data", "newtype", "type", "class", "instance", "family", "where", "deriving", "forall", "via"];
    let keywords = [&keywords[..], &["let", "in", "case", "of", "if", "then", "else", "do"]].concat();
    let (mut found, mut outer, mut current) = (Vec::new(), Vec::new(), Vec::new());
    let mut at = 0;
    while let Some(first) = line[at..].chars().next().filter(|_| !line[at..].starts_with("--")) {
        let is_word = |c: char| c.is_alphanumeric() || "_'".contains(c);
        let rest = &line[at..];
        let continues = |(index, c): (usize, char)| {
            is_word(c) || c == '.' && first.is_uppercase() && rest[index + 1..].starts_with(is_word)
        };
        let word =
            &rest[..rest.char_indices().find(|&next| !continues(next)).map_or(rest.len(), |(end, _)| end)];
        match first {
            ' ' => {}
            '(' | '[' => outer.push((at, std::mem::take(&mut current))),
            ')' | ']' => {
                let (start, before) = outer.pop().unwrap_or((at, Vec::new()));
                found.push(std::mem::replace(&mut current, before));
                current.push((start, at + 1));
            }
            _ if is_word(first) && !keywords.contains(&word) => current.push((at, at + word.len())),
            _ => found.push(std::mem::take(&mut current)),
        }
        at += word.len().max(first.len_utf8());
    }
    found.push(current);
    found.retain(|atoms| atoms.len() >= 2);
    found
}

fn is_equation(words: &[&str]) -> bool {
    let of_types = ["data", "newtype", "type", "::"];
    words.iter().skip(2).any(|&word| word == "=") && !words.iter().any(|word| of_types.contains(word))
}

/// The text with one argument dropped, added or swapped, in every way, and the line that changed.
fn mutants(text: &str, level: Level) -> Vec<(String, String)> {
    let (mut found, mut offset, mut in_type, mut in_class) = (Vec::new(), 0, false, false);
    for line in text.split_inclusive('\n') {
        let words: Vec<&str> = line.split_whitespace().collect();
        let first = words.first().copied().unwrap_or("--");
        if line.starts_with(|c: char| c.is_alphabetic() || c == '(') {
            in_type = ["data", "newtype", "type", "deriving"].contains(&first) || words.get(1) == Some(&"::");
            in_class = first == "class" || first == "instance";
        }
        let is_member = in_class
            && (!line.contains(" = ") && (line.contains("::") || !line.starts_with(' ')) || first == "type");
        let (is_wanted, extra) = match level {
            Level::Types => (in_type || is_member, " Int"),
            Level::Terms => (!in_type && !is_member && is_equation(&words), " True"),
        };
        for atoms in applications(line).into_iter().filter(|_| is_wanted && !line.contains("{-#")) {
            let [.., (before, middle), (last, end)] = atoms[..] else { continue };
            let mut edits = vec![(middle, String::new()), (end, extra.to_owned())];
            if atoms.len() > 2 {
                edits.push((before, format!("{} {}", &line[last..end], &line[before..middle])));
            }
            for (start, replacement) in edits {
                let changed = format!("{}{replacement}{}", &line[..start], &line[end..]);
                found
                    .push((format!("{}{changed}{}", &text[..offset], &text[offset + line.len()..]), changed));
            }
        }
        offset += line.len();
    }
    found
}

/// Tries about `per_file` evenly spaced mutants of each file that GHC accepts. Gives how many GHC rejects
/// at that level, and the ones that we miss.
fn seed_errors(files: &[PathBuf], per_file: usize, level: Level) -> (usize, Vec<String>) {
    let trials = files.par_iter().filter(|file| ghc(file).status == Some(0)).flat_map_iter(|file| {
        let mutants = mutants(&fs::read_to_string(file).unwrap(), level);
        let step = mutants.len().div_ceil(per_file).max(1);
        mutants.into_iter().skip(step / 2).step_by(step).filter_map(move |(text, line)| {
            // Beside the original, where its imports and headers are found.
            let ending = format!(".{}", file.extension().unwrap().display());
            let beside = if file.starts_with(root()) { &env::temp_dir() } else { file.parent().unwrap() };
            let mutant = tempfile::Builder::new().suffix(&ending).tempfile_in(beside).unwrap();
            fs::write(&mutant, text).unwrap();
            let (theirs, caught) = (ghc(mutant.path()), has_errors(&lacuna(mutant.path())));
            assert!(theirs.status != Some(0) || !caught, "a false error in {}: {line}", file.display());
            let counts =
                if level == Level::Types { is_kind_error(&theirs) } else { theirs.status != Some(0) };
            counts.then(|| (!caught).then(|| format!("{}: {}", file.display(), line.trim())))
        })
    });
    let trials: Vec<Option<String>> = trials.collect();
    (trials.len(), trials.into_iter().flatten().collect())
}

#[test]
#[ignore = "starts GHC for each of many variants"]
fn nine_in_ten_seeded_kind_errors_are_caught() {
    assert_caught(Level::Types);
}

#[test]
fn nine_in_ten_seeded_type_errors_are_caught() {
    assert_caught(Level::Terms);
}

fn assert_caught(level: Level) {
    let (files, per_file) = match env::var_os("LACUNA_HASKELL") {
        Some(folders) => (env::split_paths(&folders).flat_map(|folder| haskell_under(&folder)).collect(), 6),
        None if level == Level::Types => (own_files("valid"), 8),
        // The terms of Beyond.hs have unknown types, with which anything agrees.
        None => (own_files("valid").into_iter().filter(|file| !file.ends_with("Beyond.hs")).collect(), 4),
    };
    let (seeded, missed) = seed_errors(&files, per_file, level);
    println!("{}\ncaught {} of {seeded}", missed.join("\n"), seeded - missed.len());
    assert!(seeded >= 10 && missed.len() * 10 <= seeded);
}
