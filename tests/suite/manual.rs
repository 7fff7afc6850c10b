//! The examples in the README and in notes/ are run, and their links lead somewhere.
//!
//! A `lac` block has no errors, and a `lac,errors` block has some. In a `console` block each `$` line is run
//! from the root of the repository and must print what follows it, where `...` stands for any lines.
//! `UPDATE_EXPECT=1 cargo test manual` rewrites output that differs.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::support::{BINARY, files_under, root};

fn pages() -> Vec<PathBuf> {
    let mut pages = files_under(&root().join("notes"));
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(root().join("README.md"));
    pages
}

/// The language and the lines of each fenced block.
fn blocks<'p>(lines: &[&'p str]) -> Vec<(&'p str, Range<usize>)> {
    let fences: Vec<usize> =
        (0..lines.len()).filter(|&index| lines[index].trim_start().starts_with("```")).collect();
    assert!(fences.len().is_multiple_of(2), "a block is not closed");
    let language = |fence: usize| lines[fence].trim().trim_start_matches('`');
    fences.chunks(2).map(|pair| (language(pair[0]), pair[0] + 1..pair[1])).collect()
}

#[test]
fn each_program_elaborates_as_its_block_says() {
    let (mut checked, mut faults) = (0, Vec::new());
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let lines: Vec<&str> = text.lines().collect();
        for (language, range) in blocks(&lines) {
            let wants_errors = match language {
                "lac" => false,
                "lac,errors" => true,
                _ => continue,
            };
            let report = lacuna::check(&lines[range.clone()].join("\n"));
            if report.verdict().is_err() || report.has_errors() != wants_errors {
                let messages: Vec<String> =
                    report.diagnostics().map(|diagnostic| diagnostic.message).collect();
                faults.push(format!(
                    "{}:{}: {:?} {messages:?}",
                    page.display(),
                    range.start,
                    report.verdict()
                ));
            }
            checked += 1;
        }
    }
    assert!(checked > 0 && faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn each_command_prints_what_is_shown() {
    let is_updating = env::var_os("UPDATE_EXPECT").is_some();
    let (mut checked, mut faults) = (0, Vec::new());
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let lines: Vec<&str> = text.lines().collect();
        let mut updated: Vec<String> = lines.iter().map(|line| format!("{line}\n")).collect();
        for (_, block) in blocks(&lines).into_iter().rev().filter(|(language, _)| *language == "console") {
            let mut end = block.end;
            for at in block.rev() {
                let Some(command) = lines[at].strip_prefix("$ ") else { continue };
                let (shown, printed) = (at + 1..std::mem::replace(&mut end, at), output_of(command));
                if !agrees(&lines[shown.clone()], &printed.lines().collect::<Vec<_>>()) {
                    faults.push(format!("{}:{}: `{command}` prints\n{printed}", page.display(), at + 1));
                    updated.splice(shown, [printed]);
                }
                checked += 1;
            }
        }
        if is_updating && updated.concat() != text {
            fs::write(&page, updated.concat()).unwrap();
        }
    }
    assert!(checked > 0 && (is_updating || faults.is_empty()), "\n{}", faults.join("\n"));
}

/// Both streams together, as a terminal shows them.
fn output_of(command: &str) -> String {
    let program = command.split(' ').next().unwrap();
    assert!(["lacuna", "cat", "echo", "printf"].contains(&program), "put `{command}` in an `sh` block");
    let inherited = env::var_os("PATH").unwrap();
    let folders =
        Path::new(BINARY).parent().map(Path::to_owned).into_iter().chain(env::split_paths(&inherited));
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(root());
    String::from_utf8(shell.env("PATH", env::join_paths(folders).unwrap()).output().unwrap().stdout).unwrap()
}

fn agrees(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| agrees(rest, &printed[skipped..])),
        ([first, shown @ ..], [other, printed @ ..]) => {
            first.trim_end() == other.trim_end() && agrees(shown, printed)
        }
        _ => shown.iter().chain(printed).all(|line| line.is_empty()),
    }
}

#[test]
fn each_link_leads_to_a_file() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let exists = target.contains("://") || page.parent().unwrap().join(target).exists();
            assert!(exists, "{} links to {target}", page.display());
        }
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for page in pages().iter().filter(|page| !page.ends_with("README.md")) {
        let link = format!("](notes/{})", page.file_name().unwrap().display());
        assert!(readme.contains(&link), "the README has no {link}");
    }
}
