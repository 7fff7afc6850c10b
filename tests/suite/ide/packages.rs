//! The queries on a Haskell package with dependencies.

use std::path::PathBuf;

use lacuna::ide::{Edit, Editor, Paragraph};

use crate::packages::{archive, project};
use crate::support::Folder;

/// A package that depends on an archive, and whose tests compile one of its modules with other options.
pub fn shop() -> Folder {
    let folder = project(
        "--- cabal.project\npackages: .\nrepository ours\n  url: file+noindex://repository\n\
         --- shop.cabal\nlibrary\n  hs-source-dirs: src\n  build-depends: base, coins\n  exposed-modules: Main Till Top\n\
         test-suite t\n  hs-source-dirs: test src\n  main-is: Test.hs\n  build-depends: base\n  cpp-options: -DTEST\n\
         --- src/Till.hs\nmodule Till where\ntillRing = ()\n--- src/Top.hs\nmodule Top where\nimport Main\ntillRuns = ()\n\
         --- test/Test.hs\nimport Till\nmain = print tillRing\n",
    );
    let coins = "--- coins.cabal\nlibrary\n  exposed-modules: Coins\n  other-modules: Mint\n  extensions: MagicHash\n\
        --- Coins.hs\nmodule Coins (penny) where\nimport Mint\n-- | The least.\npenny :: Coin#\npenny = Coin\n\
        --- Mint.hs\nmodule Mint where\ndata Coin# = Coin\n";
    folder.write("repository/coins-1.tar.gz", archive("coins-1", coins));
    folder
}

fn open(folder: &Folder, text: &str) -> (Editor, PathBuf) {
    let (mut editor, path) = (Editor::new(), folder.path().canonicalize().unwrap().join("src/Main.hs"));
    editor.add_folder(folder.path());
    editor.set_text(&path, text);
    (editor, path)
}

#[test]
fn a_name_is_followed_into_an_archive_and_on_from_there() {
    let (folder, text) = (shop(), "import Coins\na = penny");
    let (mut editor, path) = open(&folder, text);
    assert!(
        editor.hover(&path, text.len()).unwrap().paragraphs.contains(&Paragraph::Prose("The least.".into()))
    );
    let penny = editor.definition(&path, text.len()).unwrap();
    let coins = editor.text(&penny.path).unwrap();
    assert_eq!(&coins[penny.range.start..], "penny = Coin\n");
    let coin = editor.definition(&penny.path, coins.len() - 2).unwrap();
    assert_eq!(&editor.text(&coin.path).unwrap()[coin.range.start..], "Coin\n");
    assert!(editor.rename(&path, text.len(), "cent").unwrap_err().to_string().contains("any of your files"));
}

#[test]
fn a_rename_reaches_the_components_that_compile_a_file_apart() {
    let folder = shop();
    let (mut editor, main) = open(&folder, "");
    for (file, offset) in [("Till.hs", 18), ("../test/Test.hs", 25)] {
        let files = editor.rename(main.with_file_name(file), offset, "charge").unwrap();
        let names: Vec<_> = files.iter().map(|file| file.path.file_name().unwrap()).collect();
        assert_eq!(names, ["Till.hs", "Test.hs"]);
    }
}

#[test]
fn imports_are_offered_from_the_package_and_its_dependencies_alone() {
    let folder = shop();
    let offered = |word: &str| {
        let text = format!("module Main where\na = {word}");
        let (mut editor, path) = open(&folder, &text);
        let completions = editor.completions(&path, text.len()).into_iter().filter_map(|it| it.import);
        let actions = editor
            .actions(&path, text.len()..text.len())
            .into_iter()
            .filter(|it| it.title.starts_with("Add"));
        let edits = completions.map(|(_, edit)| edit).chain(actions.flat_map(|it| it.edits));
        edits.map(|Edit { text, .. }| text.trim().to_owned()).collect::<Vec<_>>()
    };
    // `Top` imports this module, `Mint` is hidden, and `containers` is no dependency.
    assert_eq!(offered("tillR"), ["import Till (tillRing)"]);
    assert_eq!(offered("penny"), ["import Coins (penny)"; 2]);
    assert_eq!(offered("Coin"), [""; 0]);
    assert_eq!(offered("unionWith"), [""; 0]);

    let (mut editor, path) = open(&folder, "import Co");
    let modules: Vec<_> = editor.completions(&path, 9).into_iter().map(|it| it.name).take(2).collect();
    assert_eq!(modules, ["Coins", "Control.Arrow"]);
}

#[test]
fn a_description_that_cannot_be_read_is_a_notice_until_it_is_mended() {
    let folder = project("--- p.cabal\nlibrary {\n--- src/A.hs\n");
    let (mut editor, path) = open(&folder, "");
    assert_eq!(editor.notices(&path).iter().map(|it| it.code).collect::<Vec<_>>(), ["package"]);
    folder.write("p.cabal", "library\n");
    assert_eq!(editor.notices(&path), []);
}
