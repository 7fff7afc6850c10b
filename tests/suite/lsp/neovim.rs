//! A real editor, with the set-up that the manual gives.

use std::process::{Command, Stdio};
use std::{env, fs};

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

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_a_hole_and_fills_it() {
    let manual = fs::read_to_string(root().join("notes/editor.md")).unwrap();
    let set_up = manual.split("```lua\n").nth(1).unwrap().split("```").next().unwrap();
    let draft = "def greet (name : Text) : Text = \"👋 \" ++ ?whom\n";
    let folder = Folder::with(&[("init.lua", set_up), ("draft.lac", draft)]);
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
        Outcome::from(neovim.args(SESSION.iter().flat_map(|command| ["-c", command])).output().unwrap());

    assert_eq!(outcome.stdout, "hole `?whom` expects the type `Text`, now filled", "{}", outcome.stderr);
    assert_eq!(fs::read_to_string(folder.path().join("draft.lac")).unwrap(), draft.replace("?whom", "name"));
}
