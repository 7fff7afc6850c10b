//! `lacuna run`: its formats, its places and its exit status.

use expect_test::expect;
use serde_json::json;

use crate::support::Folder;

fn folder() -> Folder {
    Folder::with(&[
        (
            "Rates.lac",
            "data Rate = Flat | Steep\ndef rate (r : Rate) (n : Int) : Int = case r of | Flat -> n / 0 end\n",
        ),
        (
            "pay.lac",
            "import Rates\ndef scale (n : Int) : Int = n * 10 + ?bonus\ndef main = map scale [1, 2, 3, 4]\n",
        ),
        ("broken.lac", "def wrong : Int = True\ndef loop (n : Int) : Int = loop n\n"),
        ("Main.hs", "module Main where\n"),
    ])
}

#[test]
fn holes_alone_are_no_failure() {
    expect![[r#"
        [10 + ?bonus, 20 + ?bonus, 30 + ?bonus, 40 + ?bonus]

        note[reached]: ?bonus was reached 4 times
          --> pay.lac:2:38
          |
        2 | def scale (n : Int) : Int = n * 10 + ?bonus
          |                                      ^^^^^^
          |
          = with n = 1
                 n = 2
                 n = 3
                 ...

        exit 0
    "#]]
    .assert_eq(&folder().run(&["run", "pay.lac"]).transcript());
}

#[test]
fn each_failure_has_its_place() {
    let folder = folder();
    let term = "(rate Flat 1, fst (rate Steep 1, error \"unused\"), ((True : ?) : Int), scale 1)";
    expect![[r#"
        (1 / 0, case Steep of | Flat -> 1 / 0 end, (True :> ? :> Int), 10 + ?bonus)
        pay.lac:2:38: note[reached]: ?bonus was reached 1 time, with n = 1
        Rates.lac:2:59: error[arithmetic]: `1 / 0` divides by zero
        Rates.lac:2:39: error[failed-match]: no pattern matches `Steep`
        <term>:1:34: warning[error-call]: unused
        <term>:1:53: error[failed-cast]: `True` is not of type `Int`
        exit 1
    "#]]
    .assert_eq(&folder.run(&["run", "--format", "short", "pay.lac", term]).transcript());
    assert_eq!(folder.run(&["run", "pay.lac", "fst (1, 1 / 0)"]).status, Some(0));
}

#[test]
fn a_broken_program_runs_and_a_limit_stops_one() {
    let folder = folder();
    let transcripts = [
        &["wrong + 1"][..],
        &["loop ?n", "--max-steps", "1000"],
        &["[10, 20, 30, 40]", "--max-output", "8"],
        &[],
    ]
    .map(|rest| folder.run(&[&["run", "--format", "short", "broken.lac"], rest].concat()).transcript());
    expect![[r#"
        2> broken.lac:1:19: error[type-mismatch]: expected `Int`, found `Bool`
        (| True |) + 1
        broken.lac:1:19: note[reached]: ?1 was reached 1 time
        exit 1
        2> broken.lac:1:19: error[type-mismatch]: expected `Int`, found `Bool`
        2> <term>:1:6: note[reached]: ?n was reached 1 time
        2> broken.lac:2:5: error[limit]: `loop` is still running after 1000 steps
        exit 1
        2> broken.lac:1:19: error[type-mismatch]: expected `Int`, found `Bool`
        2> note: the result is cut at 8 bytes; `--max-output` sets that
        [10, 20, ...]
        exit 1
        2> broken.lac:1:19: error[type-mismatch]: expected `Int`, found `Bool`
        2> error: broken.lac has no `main`; define one, or give the term to run after the file
        exit 2
    "#]]
    .assert_eq(&transcripts.concat());
}

#[test]
fn the_json_report_gains_the_run() {
    let report = folder().run(&["run", "--format", "json", "pay.lac", "scale (error \"no\")"]).report();
    let (run, hole) = (&report["run"], &report["run"]["reached"][0]);
    assert_eq!((&run["result"], &run["classifier"]), (&json!("error \"no\" * 10 + ?bonus"), &json!("Int")));
    assert_eq!(
        (&hole["path"], &hole["count"], &hole["span"]),
        (&json!("pay.lac"), &json!(1), &report["holes"][0]["span"])
    );
    assert_eq!(hole["visits"], json!([[{"name": "n", "value": "error \"no\""}]]));
    let failure = &run["failures"][0];
    assert_eq!([&failure["code"], &failure["message"], &failure["path"]], ["error-call", "no", "<term>"]);
    assert_eq!(failure["in_result"], true);
}

#[test]
fn what_cannot_be_run_gets_one_line() {
    let folder = folder();
    let transcripts = [
        &["run", "Main.hs"][..],
        &["run"],
        &["run", "none.lac"],
        &["run", "pay.lac", "--max-steps", "0"],
        &["check", "pay.lac", "--max-steps", "1"],
        &["repl", "Main.hs"],
    ]
    .map(|arguments| folder.run(arguments).transcript());
    expect![[r#"
        2> error: cannot run Main.hs: lacuna checks Haskell, but runs only .lac programs
        exit 2
        2> error: `run` needs a file, and then at most one term, in quotes: lacuna run sums.lac 'add 1 2'
        exit 2
        2> error: cannot read none.lac: no such file or directory
        exit 2
        2> error: `--max-steps` needs a whole number above 0, and `0` is none
        exit 2
        2> error: `--max-steps` is an option of `run` and `repl`, not of `check`
        exit 2
        2> error: cannot load Main.hs: lacuna checks Haskell, but runs only .lac programs
        exit 2
    "#]]
    .assert_eq(&transcripts.concat());
}
