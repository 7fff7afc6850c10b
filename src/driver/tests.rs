//! What a workspace keeps and what it checks again.

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

use super::parsed::File;
use super::*;
use crate::source::Decoded;

const NAMES: [&str; 4] = ["Base.lac", "Middle.lac", "Top.lac", "Apart.lac"];

struct Project {
    folder: TempDir,
    workspace: Workspace,
    modules: Vec<Arc<Module>>,
}

impl Project {
    fn new() -> Project {
        let folder = TempDir::new().unwrap();
        let texts = [
            "def base = 1",
            "import Base\ndef middle = base",
            "import Middle\ndef top : Int = middle",
            "import Later",
        ];
        NAMES.iter().zip(texts).for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        let mut project =
            Project { folder, workspace: Workspace::new(Settings::default()), modules: Vec::new() };
        project.check();
        project
    }

    fn edit(&mut self, name: &str, text: &str) {
        self.workspace.set_overlay(&self.folder.path().join(name), Decoded::from_buffer(text.to_owned()));
    }

    /// The modules that were elaborated again, each with its number of errors.
    fn check(&mut self) -> Vec<(&'static str, usize)> {
        let modules = self.workspace.check(&NAMES.map(|name| self.folder.path().join(name)));
        let before = std::mem::replace(&mut self.modules, modules.into_iter().map(Result::unwrap).collect());
        let pairs = NAMES.into_iter().zip(&self.modules).zip(&before);
        pairs
            .filter(|((_, new), old)| !Arc::ptr_eq(new, old))
            .map(|((name, new), _)| (name, new.error_count()))
            .collect()
    }
}

#[test]
fn an_edit_costs_its_module_and_the_importers() {
    let mut project = Project::new();
    assert_eq!(project.check(), []);
    project.edit("Middle.lac", "import Base\ndef middle = True");
    assert_eq!(project.check(), [("Middle.lac", 0), ("Top.lac", 1)]);
    project.edit("Middle.lac", "import Base\ndef middle = True");
    assert_eq!(project.check(), []);
}

#[test]
fn an_overlay_wins_over_the_disk_until_it_is_removed() {
    let mut project = Project::new();
    let base = project.folder.path().join("Base.lac");
    project.edit("Base.lac", "def base = 1");
    fs::write(&base, "def base = False").unwrap();
    assert_eq!(project.check(), []);
    project.workspace.remove_overlay(&base);
    assert_eq!(project.check(), [("Base.lac", 0), ("Middle.lac", 0), ("Top.lac", 1)]);
}

#[test]
fn a_quick_change_of_the_same_size_is_noticed() {
    let mut project = Project::new();
    let base = project.folder.path().join("Base.lac");
    let time = SystemTime::now() + Duration::from_secs(600);
    for (text, errors) in [("def base = 1234", 0), ("def base = True", 1)] {
        fs::write(&base, text).unwrap();
        fs::File::options().write(true).open(&base).unwrap().set_modified(time).unwrap();
        assert_eq!(project.check(), [("Base.lac", 0), ("Middle.lac", 0), ("Top.lac", errors)]);
    }
}

#[test]
fn a_module_that_comes_or_goes_is_noticed() {
    let mut project = Project::new();
    let later = project.folder.path().join("Later.lac");
    fs::write(&later, "").unwrap();
    assert_eq!(project.check(), [("Apart.lac", 0)]);
    fs::remove_file(&later).unwrap();
    assert_eq!(project.check(), [("Apart.lac", 1)]);
    project.edit("Later.lac", "");
    assert_eq!(project.check(), [("Apart.lac", 0)]);
}

#[test]
fn a_panic_becomes_the_verdict_on_its_module() {
    let source = Arc::new(Decoded::from_buffer(String::new()));
    let file = File::new(Path::new("/a.lac").to_owned(), source);
    let parsed = file.parse_with(|_| panic!("on purpose"));
    let module = Arc::new(pipeline::check(&Default::default(), &file, parsed, Vec::new(), None));
    assert!(matches!(Supply::of(&module), Supply::Unreadable(_)));
    let verdict = Report::new("a.lac".to_owned(), module).verdict();
    assert_eq!(verdict.unwrap_err().to_string(), "checking stopped: on purpose");
}
