//! Which files a folder means.
#![cfg(unix)]

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::support::{Folder, Outcome};

fn check(folder: &Folder, named: &[&str]) -> (Vec<String>, Outcome) {
    let outcome = folder.run(&[&["check", "--format", "json"], named].concat());
    (outcome.reports().iter().map(|report| report["path"].as_str().unwrap().to_owned()).collect(), outcome)
}

#[test]
fn sources_come_in_order_of_name_and_each_once() {
    let names = ["s/z.lac", "s/a/B.hs", "s/a.lhs", "s/notes.txt", "s/odd.lac/c.lac", "first.lac"];
    let (paths, outcome) =
        check(&Folder::with(&names.map(|name| (name, ""))), &["first.lac", "s", "s/z.lac", "s/a"]);
    assert_eq!(paths, ["first.lac", "s/a/B.hs", "s/a.lhs", "s/odd.lac/c.lac", "s/z.lac"]);
    assert_eq!(outcome.status, Some(0));
}

#[test]
fn what_is_hidden_ignored_or_built_is_checked_only_when_named() {
    let folder = Folder::with(&[
        (".git/HEAD", ""),
        (".gitignore", "out/\n"),
        (".hidden/a.lac", ""),
        ("dist-newstyle/A.hs", ""),
        ("out/a.lac", ""),
        ("a.lac", ""),
    ]);
    assert_eq!(check(&folder, &["."]).0, ["./a.lac"]);
    assert_eq!(
        check(&folder, &["out", ".hidden", "dist-newstyle"]).0,
        ["out/a.lac", ".hidden/a.lac", "dist-newstyle/A.hs"]
    );
}

#[test]
fn links_are_followed_but_not_round_a_loop() {
    let folder = Folder::with(&[("s/a/a.lac", ""), ("elsewhere/b.lac", "")]);
    for (target, link) in [
        ("..", "s/a/up"),
        (".", "s/here"),
        ("../elsewhere", "s/b"),
        ("b", "s/c"),
        ("knot", "s/knot"),
        ("gone", "s/stale"),
    ] {
        symlink(target, folder.path().join(link)).unwrap();
    }
    let (paths, outcome) = check(&folder, &["s"]);
    assert_eq!(paths, ["s/a/a.lac", "s/b/b.lac"]);
    assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""));
}

#[test]
fn an_unreadable_file_gets_one_line_and_costs_no_other() {
    let folder = Folder::with(&[("s/a.lac", ""), ("s/z.lac", "")]);
    symlink("gone", folder.path().join("s/dangling.lac")).unwrap();
    symlink("knot.lac", folder.path().join("s/knot.lac")).unwrap();
    let (paths, outcome) = check(&folder, &["s"]);
    assert_eq!(paths, ["s/a.lac", "s/z.lac"]);
    assert_eq!((outcome.status, outcome.stderr.lines().count()), (Some(2), 2));
    assert!(outcome.stderr.starts_with("error: cannot read s/dangling.lac: no such file or directory\n"));
}

#[test]
fn what_permissions_forbid_gets_one_line_and_costs_no_other() {
    let folder = Folder::with(&[("s/Locked.lac", ""), ("s/shut/b.lac", ""), ("s/z.lac", "import Locked")]);
    let allow = |mode| {
        ["s/Locked.lac", "s/shut"].map(|name| {
            fs::set_permissions(folder.path().join(name), PermissionsExt::from_mode(mode)).unwrap()
        })
    };
    allow(0);
    let binds_us = fs::read(folder.path().join("s/Locked.lac")).is_err();
    let (paths, outcome) = check(&folder, &["s"]);
    allow(0o700);
    if binds_us {
        assert_eq!(
            (paths, outcome.status, outcome.stderr.lines().count()),
            (vec!["s/z.lac".to_owned()], Some(2), 2)
        );
        assert!(outcome.stdout.contains("cannot read the module `Locked`: permission denied"));
    } else {
        assert_eq!((paths.len(), outcome.status), (3, Some(0)), "the superuser reads everything");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_pipe_is_passed_over_and_a_name_need_not_be_utf8() {
    let folder = Folder::with(&[]);
    fs::write(folder.path().join(OsStr::from_bytes(b"caf\xE9.lac")), "def a = 1").unwrap();
    assert_eq!(folder.shell("mkfifo pipe.lac").status, Some(0));
    assert_eq!(check(&folder, &["."]).0, ["./caf\u{fffd}.lac"]);
}
