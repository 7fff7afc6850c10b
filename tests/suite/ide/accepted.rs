//! GHC's word on the actions. Each correct Haskell program of the corpus is damaged in one place, and GHC must
//! accept whatever an action makes of it there, with its holes deferred.

use std::collections::BTreeSet;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use lacuna::ide::{Edit, Editor, Highlight, Level, Role};
use rayon::prelude::*;

use crate::corpus::programs;
use crate::support::{Folder, Outcome, root, sample};

/// The titles that must each have been tried.
const VERBS: [&str; 10] = [
    "Fill the hole",
    "Split",
    "Add the missing arm",
    "Add the missing equation",
    "Add the missing method",
    "Add the missing field",
    "Write the inferred signature",
    "Add `import",
    "Add `{-# LANGUAGE",
    "Change to",
];

/// A text, and where to ask in it for the actions whose titles start with `verb`.
struct Case {
    text: String,
    offset: usize,
    verb: &'static str,
}

/// The cases that one program gives, by what its words are.
fn cases(text: &str, words: &[Highlight]) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut add = |verb, cut: Range<usize>, new: &str, offset| {
        cases.push(Case { text: format!("{}{new}{}", &text[..cut.start], &text[cut.end..]), offset, verb });
    };
    let (mut start, mut top) = (0, 0);
    for line in text.split_inclusive('\n') {
        let (whole, end) = (start..start + line.len(), start + line.trim_end().len());
        let (is_top, first) = (!line.starts_with(' '), line.split_whitespace().next().unwrap_or_default());
        let indent = line.len() - line.trim_start().len();
        let is_term = !["data", "newtype", "type", "class", "instance", "--"].contains(&first);
        top = if is_top { start } else { top };
        if first == "import" {
            add("Add `import", whole.clone(), "", 0);
        } else if first == "{-#" {
            for (at, _) in line.match_indices(", ") {
                let length = line[at + 2..].find([',', ' ', '\n']).unwrap() + 2;
                add("Add `{-# LANGUAGE", start + at..start + at + length, "", 0);
            }
        } else if is_term && line.split_whitespace().nth(1) == Some("::") {
            add("Write the inferred signature", whole.clone(), "", start + indent);
        } else if let Some(at) = line.find(" = ").filter(|_| is_term) {
            add("Fill the hole", start + at + 3..end, "_", start + at + 3);
            match is_top {
                true => add("Add the missing equation", whole.clone(), "", start.saturating_sub(2)),
                false => add("Add the missing method", whole.clone(), "", top),
            }
        } else if let Some(case) = text[top..start].rfind("case").filter(|_| line.contains(" -> ")) {
            add("Add the missing arm", whole.clone(), "", top + case);
        }
        start = whole.end;
    }
    for Highlight { range, role, binds, .. } in words {
        let (word, rest) = (&text[range.clone()], &text[range.end..]);
        match role {
            Role::Variable if *binds => add("Split", 0..0, "", range.start),
            Role::Data | Role::Class if *binds => add("Write", 0..0, "", range.start),
            Role::Variable | Role::Definition | Role::Constructor if !binds => {
                add("Fill the hole", range.clone(), "_", range.start);
                if word.len() > 4 {
                    add("Change to", range.end..range.end, "e", range.start);
                }
            }
            Role::Field if text[..range.start].ends_with(", ") && rest.starts_with(" = ") => {
                let end = range.end + rest.find([',', '}']).unwrap();
                add("Add the missing field", range.start - 2..end, "", range.start - 2);
            }
            _ => {}
        }
    }
    cases
}

/// The texts that the actions leave, each with its title. One that mends an error is taken until none is left.
fn results(editor: &mut Editor, path: &Path, Case { text, offset, verb }: &Case) -> Vec<(String, String)> {
    let mut ask = |text: &str, offset| {
        editor.set_text(path, text);
        let error = editor.notices(path).into_iter().find(|notice| notice.level == Level::Error);
        let offset = error.as_ref().map_or(offset, |error| error.range.start);
        let actions =
            editor.actions(path, offset..offset).into_iter().filter(|it| it.title.starts_with(verb));
        (error.is_some(), actions.map(|it| (it.title, Edit::apply_all(&it.edits, text))).collect::<Vec<_>>())
    };
    let (is_broken, mut found) = ask(text, *offset);
    if is_broken {
        found.retain_mut(|(_, text)| {
            (0..20).find_map(|_| match ask(text, 0) {
                (true, more) => more.into_iter().next().map(|next| *text = next.1).is_none().then_some(false),
                (false, _) => Some(true),
            }) == Some(true)
        });
    }
    found
}

/// What GHC says against each text, in one run.
fn objections(texts: &[&str]) -> Vec<String> {
    let folder = Folder::with(&[]);
    let mut ghc = Command::new("ghc");
    ghc.args([
        "-fno-code",
        "-fkeep-going",
        "-XHaskell2010",
        "-w",
        "-Werror=missing-methods",
        "-Werror=missing-fields",
    ]);
    ghc.args(["-fdefer-typed-holes", "-fno-defer-out-of-scope-variables", "-fno-show-valid-hole-fits"]);
    for (number, text) in texts.iter().enumerate() {
        let name = text.split_once("\nmodule ").unwrap().1.split([' ', '\n']).next().unwrap();
        folder.write(
            &format!("M{number}.hs"),
            text.replacen(&format!("\nmodule {name}"), &format!("\nmodule M{number}"), 1),
        );
        ghc.arg(format!("M{number}.hs"));
    }
    let output = ghc.current_dir(folder.path()).env("LANG", "C.UTF-8").output();
    let Outcome { stdout, stderr, .. } = output.expect("this test needs `ghc` on the PATH").into();
    assert_eq!(stdout.matches("Compiling").count(), texts.len(), "{stderr}");
    let of = |number| {
        stderr.split("\n\n").filter(|it| it.trim_start().starts_with(&format!("M{number}.hs:"))).collect()
    };
    (0..texts.len()).map(of).collect()
}

#[test]
fn ghc_accepts_the_result_of_each_action_in_the_corpus() {
    let is_correct = |path: &PathBuf| {
        let folder = path.parent().unwrap();
        path.extension().unwrap() == "hs"
            && (folder.ends_with("haskell/valid") || folder == root().join("corpus/editor"))
    };
    let mut all = Vec::new();
    for path in programs().into_iter().filter(is_correct) {
        let (text, words) =
            (fs::read_to_string(&path).unwrap(), Editor::new().extension("Haskell2010").highlights(&path));
        all.extend(cases(&text, &words).into_iter().map(|case| (path.clone(), case)));
    }
    // Levity is not checked, so a fit there may be of the wrong kind.
    all.retain(|(path, case)| !(path.ends_with("Beyond.hs") && case.verb == "Fill the hole"));
    // The rarer actions are all tried on the program that has a place for each.
    let is_rare = |case: &Case| {
        case.verb.starts_with("Add") || ["Split", "Write the inferred signature"].contains(&case.verb)
    };
    let (whole, others): (Vec<_>, _) =
        all.into_iter().partition(|(path, case)| path.ends_with("Orders.hs") && is_rare(case));
    let chosen: Vec<_> = whole.into_iter().chain(sample(others, 29)).collect();
    let tried: Vec<_> = chosen
        .par_iter()
        .flat_map_iter(|(path, case)| {
            let results = results(&mut Editor::new().extension("Haskell2010"), path, case);
            results.into_iter().map(move |(title, text)| (path, case, title, text))
        })
        .collect();
    let said =
        tried.par_chunks(100).flat_map_iter(|it| objections(&it.iter().map(|it| &*it.3).collect::<Vec<_>>()));
    let mut failures = Vec::new();
    for ((path, case, title, _), objection) in tried.iter().zip(said.collect::<Vec<_>>()) {
        // Damage that lacuna does not see, and that the action is not about, is no fault of the action's.
        let is_mend = ["Add", "Change"].iter().any(|it| title.starts_with(it));
        if !objection.is_empty() && (is_mend || objections(&[&case.text])[0].is_empty()) {
            failures.push(format!("{}: {title}\n{objection}\n", path.display()));
        }
    }
    println!("GHC was given {} results of {} cases", tried.len(), chosen.len());
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    let verbs: BTreeSet<_> =
        VERBS.into_iter().filter(|verb| tried.iter().any(|it| it.2.starts_with(verb))).collect();
    assert_eq!(verbs, VERBS.into());
}
