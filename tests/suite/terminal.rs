//! What changes when the output is a terminal, which `script` provides.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use crate::support::{BINARY, Folder};

fn on_terminal(folder: &Folder, file: &str) -> Command {
    let mut script = Command::new("script");
    script.args(["-qec", &format!("\"$LACUNA\" check {file}"), "/dev/null"]).current_dir(folder.path());
    script.env("LACUNA", BINARY).env("SHELL", "/bin/sh").env("TERM", "xterm").env_remove("NO_COLOR");
    script.stdin(Stdio::null());
    script
}

#[test]
fn there_is_colour_unless_it_is_refused() {
    let folder = Folder::with(&[("a.lac", "def a : Int = ?")]);
    for (variable, value, is_colored) in
        [("NO_COLOR", "", true), ("NO_COLOR", "1", false), ("TERM", "dumb", false)]
    {
        let output = on_terminal(&folder, "a.lac").env(variable, value).output().unwrap();
        assert!(output.status.success());
        assert_eq!(output.stdout.contains(&0x1b), is_colored, "{variable}={value}");
    }
}

#[test]
fn a_long_run_shows_progress_and_wipes_it() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.shell("mkfifo slow.lac").status, Some(0));
    let mut child =
        on_terminal(&folder, "slow.lac").env("NO_COLOR", "1").stdout(Stdio::piped()).spawn().unwrap();
    let (mut screen, mut during, mut after) =
        (BufReader::new(child.stdout.take().unwrap()), Vec::new(), String::new());
    // The run lasts until the pipe is written to.
    screen.read_until(b',', &mut during).unwrap();
    assert_eq!(String::from_utf8(during).unwrap(), "\rchecking: 0 of 1 modules done,");
    folder.write("slow.lac", "def a = 1");
    screen.read_to_string(&mut after).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(after.ends_with("    \rchecked 1 file: no errors, no holes; core verified\r\n"), "{after:?}");
}
