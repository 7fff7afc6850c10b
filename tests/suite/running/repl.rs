//! `lacuna repl`, from a pipe and on a terminal.

use expect_test::expect;

use crate::support::Folder;

#[test]
fn a_session_runs_terms_and_replaces_declarations() {
    let folder =
        Folder::with(&[("a.lac", "def base : Int = 1\ndef next = base + 1\n"), ("b.lac", "def other = ?o")]);
    let input = "\
next
def base : Int = 10
next
-- a comment
data Shape = Dot | Line Int
class Size a { size : a -> Int }
instance Size Shape { size _ = 0 }
instance Size Shape { size shape = case shape of
  | Dot -> 0
  | Line n -> n end }
type T = Int in size (Line base)
def bad = )
def base : Text = \"ten\"
:t fun x -> x + ?y
:kind Maybe
:reload
base
:load missing.lac
:load b.lac
base
:nonsense
:quit
1";
    let outcome = folder.run_with_input(&["repl", "--format", "short", "a.lac"], input.as_bytes());
    expect![[r#"
        2> <input>:1:11: error[syntax]: expected a term, found `)`
        2> note: what cannot be read is not declared
        2> note: this makes 1 error in earlier declarations; see `:reload`
        2> a.lac:2:12: error[type-mismatch]: expected `Int`, found `Text`
        2> error: cannot read missing.lac: no such file or directory
        2> <term>:1:1: error[unbound-name]: no variable `base` is in scope
        2> error: unknown command `:nonsense`; see `:help`
        loaded a.lac: no errors, no holes
        2
        def base : Int
        11
        data Shape : Ty
        constructor Dot : Shape
        constructor Line : Int -> Shape
        class Size : Ty -> Constraint
        method size : forall a. Size a => a -> Int
        10
        def base : Text
        fun x -> x + ?y : Int -> Int
        ?y : Int
        Maybe : Ty -> Ty
        loaded a.lac: 1 error, no holes
        "ten"
        loaded b.lac: no errors, 1 hole
        (| base |)
        <term>:1:1: note[reached]: ?1 was reached 1 time
        exit 0
    "#]]
    .assert_eq(&outcome.transcript());
}

#[test]
fn input_that_breaks_off_goes_on() {
    let input =
        "let x = 1\nin x\n{- open\nstill -} 2\n{- only a\ncomment -}\n1 + -- more\n2\nlet y = 1\n\n4 +\n";
    let outcome = Folder::with(&[]).run_with_input(&["repl", "--format", "short"], input.as_bytes());
    expect![[r#"
        2> <input>:1:1: error[syntax]: a definition starts with `def`, not `let`
        2> note: what cannot be read is not declared
        2> <term>:1:4: error[syntax]: expected a term after `+`
        1
        2
        3
        4 + ?1
        <term>:1:4: note[reached]: ?1 was reached 1 time
        exit 0
    "#]]
    .assert_eq(&outcome.transcript());
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_has_completion_history_and_an_interrupt() {
    let folder = Folder::with(&[("a.lac", "def forever (n : Int) : Int = forever n\ndef answer = 6 * 7\n")]);
    // A child inherits the signals that the test's runner has blocked.
    nix::sys::signal::SigSet::all().thread_unblock().unwrap();
    let start = || {
        let mut command = std::process::Command::new(crate::support::BINARY);
        command.args(["repl", "a.lac"]).current_dir(folder.path());
        command.env("TERM", "xterm").env("NO_COLOR", "1").env("XDG_STATE_HOME", folder.path());
        let mut session = rexpect::session::spawn_command(command, Some(60_000)).unwrap();
        session.exp_string("loaded a.lac: no errors, no holes").unwrap();
        session
    };
    // The editor asks for bracketed paste once it reads keys one by one.
    let typed = |session: &mut rexpect::session::PtySession, keys: &str, shown: &str| {
        session.exp_string("\x1b[?2004h").unwrap();
        session.send(keys).unwrap();
        session.flush().unwrap();
        session.exp_string(shown).unwrap();
    };
    let mut session = start();
    typed(&mut session, "def kept = answ\t + 1\r", "def kept : Int");
    typed(&mut session, "forev\t 0\r", "\x1b[?2004l");
    // A key that comes before the term is taken up is forgotten, so it is pressed until it counts. What the
    // message names depends on how far the run got.
    let mut screen = String::new();
    let is_stopped = (0..60).any(|_| {
        session.send_control('c').unwrap();
        std::thread::sleep(std::time::Duration::from_secs(1));
        screen.extend(std::iter::from_fn(|| session.try_read()));
        screen.contains("error[interrupted]")
    });
    assert!(is_stopped, "{screen:?}");
    session.send_line("kept * 1000").unwrap();
    session.exp_string("43000").unwrap();
    folder.write("a.lac", "def answer = 1");
    typed(&mut session, ":rel\t\r", "loaded a.lac");
    typed(&mut session, "\x1b[A\x1b[A\r", "2000");
    typed(&mut session, "\x04", "\x1b[?2004l");
    session.exp_eof().unwrap();
    typed(&mut start(), "\x1b[A", "kept * 1000");
}
