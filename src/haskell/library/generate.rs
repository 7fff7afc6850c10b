//! Writes the tables from what GHCi says of the installed packages:
//! `cargo test --lib -- --ignored write_library_tables`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use super::PACKAGES;

/// Kinds that later versions have made more general, which are taken so that no version meets an error.
const GENERALIZED: [(&str, &str, &str); 2] = [
    ("GHC.TypeNats", "<=", "forall k. k -> k -> Constraint"),
    ("GHC.TypeNats", "<=?", "forall k. k -> k -> Bool"),
];

/// The defining module, and the name with a tick if it is a constructor's.
type Key = (String, String);

#[derive(Default)]
struct Facts {
    sort: &'static str,
    classifier: String,
    fixity: Option<String>,
    parent: Option<String>,
    /// A way to spell it that GHCi can resolve.
    exposed_as: String,
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().expect("GHC is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).expect("GHC writes UTF-8")
}

/// GHCi's answer to each command, without the packages that it puts before hidden modules.
fn ask(commands: &[String]) -> Vec<String> {
    let script = tempfile::NamedTempFile::new().unwrap();
    let text: String =
        commands.iter().map(|command| format!("{command}\nSystem.IO.putStrLn \"@@\"\n")).collect();
    fs::write(&script, text).unwrap();
    let mut ghci = Command::new("ghc");
    ghci.args(["--interactive", "-v0", "-ignore-dot-ghci", "-hide-all-packages", "-dppr-cols=100000"]);
    ghci.args(["-XNoImplicitPrelude", "-XNoStarIsType", "-XMagicHash", "-fprint-explicit-foralls"]);
    ghci.args(PACKAGES.iter().flat_map(|package| ["-package", package])).env("LANG", "C.UTF-8");
    let output = output_of(ghci.stdin(File::open(&script).unwrap()));
    let mut plain = String::new();
    for piece in output.split_inclusive([' ', '\n', '(', '[', '\'', '`']) {
        let is_package = |text: &str| text.contains('-') && text.contains(|c: char| c.is_ascii_digit());
        plain +=
            piece.split_once(':').filter(|(package, _)| is_package(package)).map_or(piece, |(_, name)| name);
    }
    let answers: Vec<String> = plain.split_terminator("@@\n").map(str::to_owned).collect();
    assert_eq!(answers.len(), commands.len());
    answers
}

fn split_name(written: &str) -> Key {
    let whole = written.trim_matches(['(', ')', '`']);
    let mut name = whole;
    while let Some((part, rest)) = name.split_once('.')
        && part.starts_with(char::is_uppercase)
    {
        name = rest;
    }
    (whole[..whole.len() - name.len()].strip_suffix('.').unwrap_or("GHC.Types").to_owned(), name.to_owned())
}

/// Reads the answer to `:browse!`.
fn read_exports(module: &str, answer: &str, entities: &mut BTreeMap<Key, Facts>) -> BTreeSet<Key> {
    let (mut exports, mut lines) = (BTreeSet::new(), answer.lines());
    while let Some(line) = lines.next() {
        let Some((written, classifier)) = line.split_once(" :: ") else { continue };
        let (is_type, written) = written.strip_prefix("type ").map_or((false, written), |name| (true, name));
        let (defining, name) = split_name(written);
        let is_syntax = name.is_empty() || name.contains([',', '[', '|']) && !written.contains('.');
        if is_syntax
            || written.contains(' ')
            || !is_type && !name.starts_with(|c: char| c == ':' || c.is_uppercase())
        {
            continue;
        }
        let declaration = if is_type { lines.next().unwrap_or_default() } else { "" };
        let (sort, classifier) = match declaration.split(' ').collect::<Vec<_>>()[..] {
            [""] => ("constructor", classifier),
            ["class", ..] => ("class", classifier),
            ["type", _, "=", ..] if classifier == "Type" => {
                ("synonym", declaration.split_once(" = ").unwrap().1)
            }
            ["type", ..] | ["data", "family", ..] => ("family", classifier),
            _ => ("data", classifier),
        };
        let exposed_as = format!("{module}.{name}");
        let key = (defining, if is_type { name } else { format!("'{name}") });
        entities.insert(
            key.clone(),
            Facts { sort, classifier: classifier.to_owned(), exposed_as, ..Facts::default() },
        );
        exports.insert(key);
    }
    exports
}

/// Reads the answer to `:info`, which shows a member within its parent. It may show a namesake too.
fn read_details((module, name): &Key, answer: &str, facts: &mut Facts) {
    let plain = (module.clone(), name.trim_start_matches('\'').to_owned());
    let mut owner = None;
    for line in answer.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            [keyword @ ("infix" | "infixl" | "infixr"), precedence, _] => {
                facts.fixity = Some(format!("{}{precedence}", keyword.get(5..6).unwrap_or("n")));
            }
            ["type", written, "::", ..] => owner = Some(split_name(written).1),
            ["", "", "type", written, "::", ..] if facts.sort == "family" && split_name(written) == plain => {
                facts.parent.clone_from(&owner);
            }
            _ => {}
        }
    }
    if facts.sort == "constructor" {
        facts.parent = result_head(&facts.classifier);
    }
}

/// The data type that a constructor's type ends in.
fn result_head(ty: &str) -> Option<String> {
    let (mut depth, mut head) = (0, None);
    for word in ty.split(' ') {
        let name = split_name(word).1;
        let opens = word.matches(['(', '[']).count();
        let is_outermost = depth == 0 && (opens == 0 || word.ends_with(')') && head.is_none());
        let is_operator =
            word.contains('.') && !word.ends_with('.') && !name.starts_with(char::is_alphabetic);
        match word {
            "->" | "=>" if depth == 0 => head = None,
            _ if is_outermost && (is_operator || head.is_none() && word.starts_with(char::is_uppercase)) => {
                head = Some(name);
            }
            _ => {}
        }
        depth = depth + opens - word.matches([')', ']']).count();
    }
    head
}

#[test]
#[ignore = "rewrites the tables, and needs GHC with every package in them"]
fn write_library_tables() {
    let mut modules = BTreeMap::new();
    for package in PACKAGES {
        let exposed =
            output_of(Command::new("ghc-pkg").args(["field", package, "exposed-modules", "--simple-output"]));
        let names = exposed
            .split([' ', '\n', ','])
            .filter(|word| word.starts_with(char::is_uppercase) && !word.contains(':'));
        names.for_each(|name| _ = modules.entry(name.to_owned()).or_insert(package));
    }
    let mut entities = BTreeMap::new();
    let answers = ask(&modules.keys().map(|module| format!(":browse! {module}")).collect::<Vec<_>>());
    let exports: Vec<_> =
        modules.keys().zip(&answers).map(|(name, text)| read_exports(name, text, &mut entities)).collect();
    let answers =
        ask(&entities.values().map(|facts| format!(":info {}", facts.exposed_as)).collect::<Vec<_>>());
    entities.iter_mut().zip(&answers).for_each(|((key, facts), answer)| read_details(key, answer, facts));

    for (module, name, kind) in GENERALIZED {
        entities
            .entry((module.to_owned(), name.to_owned()))
            .and_modify(|facts| facts.classifier = kind.to_owned());
    }

    let mut module_lines = Vec::new();
    for ((module, package), exports) in modules.iter().zip(&exports) {
        let (mut line, mut current) = (format!("{module} {package}"), module);
        for key @ (defining, name) in exports {
            if std::mem::replace(&mut current, defining) != defining {
                write!(line, " ={defining}").unwrap();
            }
            write!(line, " {name}").unwrap();
            entities[key].parent.iter().for_each(|parent| write!(line, ",{parent}").unwrap());
        }
        module_lines.push(line + "\n");
    }
    // A constructor with a context, or a variable of another kind than `Type`, does not promote.
    let promotes = |facts: &Facts| !["::", "=>", "#"].iter().any(|mark| facts.classifier.contains(mark));
    let kind_lines = entities
        .iter()
        .filter(|((_, name), facts)| name != "TYPE" && (facts.sort != "constructor" || promotes(facts)));
    let kind_lines = kind_lines.map(|((module, name), Facts { sort, fixity, classifier, .. })| {
        format!(
            "{module}.{name} {sort} {} {}\n",
            fixity.as_deref().unwrap_or("-"),
            classifier.replace("GHC.Types.", "")
        )
    });
    for (file, mut lines) in [("modules.txt", module_lines), ("kinds.txt", kind_lines.collect())] {
        lines.sort();
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/haskell/library");
        fs::write(folder.join(file), lines.concat()).unwrap();
    }
}
