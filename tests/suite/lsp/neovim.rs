//! A real editor, with the set-up that the manual gives.

use std::process::{Command, Stdio};
use std::{env, fs};

use expect_test::expect;

use crate::support::{BINARY, Folder, Outcome, root};

/// Waits for the hole, fills it by the first code action, waits for the diagnostics to clear, and saves.
const SESSION: [&str; 7] = [
    "edit draft.lac",
    "lua vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)",
    "lua local hole = vim.diagnostic.get(0)[1]; io.write(hole.message); vim.fn.cursor(hole.lnum + 1, hole.col + 1)",
    "lua vim.ui.select = function(items, _, choose) choose(items[1]) end",
    "lua vim.lsp.buf.code_action()",
    "lua io.write(vim.wait(60000, function() return #vim.diagnostic.get(0) == 0 end) and ', now filled' or '')",
    "wq",
];

/// Runs the commands on these files, and gives what they wrote.
fn neovim(files: &[(&str, &str)], commands: &[&str]) -> (String, Folder) {
    let manual = fs::read_to_string(root().join("notes/editor.md")).unwrap();
    let set_up = manual.split("```lua\n").nth(1).unwrap().split("```").next().unwrap();
    let folder = Folder::with(&[&[("init.lua", set_up)], files].concat());
    let mut folders = vec![std::path::Path::new(BINARY).parent().unwrap().to_owned()];
    folders.extend(env::split_paths(&env::var_os("PATH").unwrap()));

    let mut neovim = Command::new("nvim");
    neovim
        .args(["--headless", "-n", "-i", "NONE", "-u", "init.lua"])
        .current_dir(folder.path())
        .stdin(Stdio::null());
    neovim.env("PATH", env::join_paths(folders).unwrap());
    neovim.envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, folder.path())));
    let outcome =
        Outcome::from(neovim.args(commands.iter().flat_map(|command| ["-c", command])).output().unwrap());
    assert!(!outcome.stderr.contains("Error"), "{outcome:?}");
    (outcome.stdout, folder)
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_a_hole_and_fills_it() {
    let draft = "def greet (name : Text) : Text = \"👋 \" ++ ?whom\n";
    let (said, folder) = neovim(&[("draft.lac", draft)], &SESSION);
    assert_eq!(said, "hole `?whom` expects the type `Text`, now filled");
    assert_eq!(fs::read_to_string(folder.path().join("draft.lac")).unwrap(), draft.replace("?whom", "name"));
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_drives_the_haskell_features() {
    let files = [
        ("p.cabal", "library\n  build-depends: base\n  exposed-modules: Main Size\n"),
        (
            "Size.hs",
            "module Size where\n\ndata Size = Small | Large\n\n-- | In grams.\nweight :: Size -> Int\nweight Small = 1\n",
        ),
        (
            "Main.hs",
            "module Main where\n\nimport Size\n\nranked = sortOn weight [Large]\n\nfirst :: Int\nfirst = fromMay\n",
        ),
        ("haskell.lua", include_str!("haskell.lua")),
    ];
    let (said, folder) = neovim(&files, &["luafile haskell.lua", "xall"]);
    let [main, size] =
        ["Main.hs", "Size.hs"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    expect![[r#"
        no variable `sortOn` is in scope
        ```haskell
        weight :: Size -> Int
        ```

        Expected: `Size -> Int`

        In grams.
        3 references
        Large
        weight Small = 1
        ---
        module Main where

        import Size
        import Data.List (sortOn)
        import Data.Maybe (fromMaybe)

        ranked :: [Size]
        ranked = sortOn grams [Large]

        first :: Int
        first = fromMaybe 0 Nothing
        ---
        module Size where

        data Size = Small | Large

        -- | In grams.
        grams :: Size -> Int
        grams Small = 1
        grams Large = _
    "#]]
    .assert_eq(&[said, main, size].join("---\n"));
}
