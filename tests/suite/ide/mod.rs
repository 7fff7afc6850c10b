//! The editor's queries, through the library. In a fixture, `$` is the cursor.

mod accepted;
mod actions;
mod completion;
mod haskell;
mod hover;
mod names;
mod outline;
pub mod packages;

use std::path::PathBuf;

use lacuna::ide::Editor;

use crate::support::{Folder, stride};

struct Fixture {
    editor: Editor,
    folder: Folder,
    /// The file with the cursor, and its text without.
    path: PathBuf,
    text: String,
    offset: usize,
}

impl Fixture {
    /// The first file is an unsaved buffer, and the others are on disk.
    fn of(files: &[(&str, &str)]) -> Fixture {
        let ((name, text), folder) = (files[0], Folder::with(&files[1..]));
        let path = folder.path().canonicalize().unwrap().join(name);
        let (offset, text) = (text.find('$').unwrap_or(0), text.replacen('$', "", 1));
        let mut editor = Editor::new();
        editor.add_folder(folder.path());
        editor.set_text(&path, &text);
        Fixture { editor, folder, path, text, offset }
    }

    /// A text that starts with `module` is Haskell.
    fn new(text: &str) -> Fixture {
        Fixture::of(&[(if text.starts_with("module") { "Main.hs" } else { "Main.lac" }, text)])
    }
}

/// The corpus. The programs that burn all their fuel in each check cost more than the rest together, so a
/// sample leaves them out.
fn programs() -> Vec<PathBuf> {
    let burners = ["inference/families.lac", "out-of-fuel-is-not-apart.lac", "endless-reduction.lac"];
    let mut programs = crate::corpus::programs();
    programs.retain(|path| stride(2) == 1 || !burners.iter().any(|name| path.ends_with(name)));
    programs
}

/// The line of each fixture that has the cursor, and under it what `query` says.
fn transcript(fixtures: &[&str], query: impl Fn(Fixture) -> String) -> String {
    let answer = |text: &&str| {
        let line = text.lines().find(|line| line.contains('$')).unwrap();
        let answer: String = query(Fixture::new(text)).lines().map(|line| format!("    {line}\n")).collect();
        format!("{line}\n{answer}")
    };
    fixtures.iter().map(answer).collect()
}
