//! Each limit, just below it and far above. Every run is under a cap on memory and has a small stack.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{self, Read, Write};

use serde_json::Value;

use crate::support::{Folder, Outcome, column};

const FILE_LIMIT: u64 = 256 << 20;
const NESTING_LIMIT: usize = 10_000;

fn capped(folder: &Folder, mebibytes: u32, arguments: &str) -> Outcome {
    folder.shell(&format!("ulimit -d {} && ulimit -s 512 && exec \"$0\" {arguments}", mebibytes * 1024))
}

/// The report on a text, whose core can be printed too.
fn report(text: &str) -> Value {
    capped(&Folder::with(&[("a.lac", text)]), 1024, "elaborate --format json a.lac").report()
}

fn assert_clean(what: &str, report: &Value) {
    assert_eq!(column(report, "diagnostics", "message"), [""; 0], "{what}");
}

/// There is one error, which says `words`, and the declaration after it is still checked.
fn assert_limit(what: &str, text: &str, words: &str) {
    let report = report(&format!("{text}\ndef after = 1\n"));
    assert_eq!(column(&report, "diagnostics", "code"), ["limit"], "{what}");
    let message = column(&report, "diagnostics", "message")[0];
    assert!(message.contains(words), "{what}: {message}");
    assert_eq!(column(&report, "declarations", "classifier").last(), Some(&"Int"), "{what}");
}

#[test]
fn a_file_at_the_limit_is_checked() {
    let folder = Folder::with(&[]);
    let mut file = File::create(folder.path().join("a.lac")).unwrap();
    let last = b"\ndef a = 1";
    io::copy(&mut io::repeat(b'-').take(FILE_LIMIT - last.len() as u64), &mut file).unwrap();
    file.write_all(last).unwrap();
    assert_eq!(capped(&folder, 400, "outline a.lac").transcript(), "def a : Int\nexit 0\n");
}

#[test]
fn a_file_past_the_limit_is_not_read() {
    let folder = Folder::with(&[("b.lac", "import Big\ndef b = big")]);
    for size in [FILE_LIMIT + 1, 64 * FILE_LIMIT] {
        File::create(folder.path().join("Big.lac")).unwrap().set_len(size).unwrap();
        let report = capped(&folder, 64, "check --format json Big.lac").report();
        assert_eq!(
            column(&report, "diagnostics", "message"),
            ["the file is larger than the limit of 256 MiB"]
        );
        assert_eq!(capped(&folder, 64, "check Big.lac").status, Some(1));
    }
    let report = capped(&folder, 64, "check --format json b.lac").report();
    assert_eq!(column(&report, "diagnostics", "message"), ["cannot read the module `Big`: it is too large"]);
}

#[test]
fn endless_input_is_cut_off() {
    let report = capped(&Folder::with(&[]), 700, "check --format json - < /dev/zero").report();
    assert_eq!(column(&report, "diagnostics", "code"), ["limit"]);
}

/// What comes first, what opens a level, what is innermost, and what closes a level.
const NESTS: [[&str; 4]; 9] = [
    ["type T = ", "(", "Int", ")"],
    ["type T = ", "List (", "Int", ")"],
    ["type T = ", "{x : ", "Int", "}"],
    ["type T = ", "forall a. ", "Int", ""],
    ["def t = ", "(1, ", "1", ")"],
    ["def t = ", "not (", "True", ")"],
    ["def t = ", "fun (x : Int) -> ", "x", ""],
    ["def t = ", "case 1 of | x -> ", "x", " end"],
    ["def t = ", "(| ", "1", " |)"],
];

fn nest([first, open, inner, close]: [&str; 4], depth: usize) -> String {
    format!("{first}{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn nesting_just_below_the_limit_is_checked() {
    for shape in NESTS {
        assert_clean(shape[1], &report(&nest(shape, NESTING_LIMIT - 1)));
    }
}

#[test]
fn nesting_far_above_the_limit_is_one_error() {
    for shape in NESTS {
        assert_limit(shape[1], &nest(shape, 20 * NESTING_LIMIT), "nest deeper than the limit");
    }
}

#[test]
fn quantifiers_between_arrows_are_opened_without_copying_the_rest() {
    let (ty, parameters) = ("forall a. a -> ".repeat(NESTING_LIMIT - 1), "x ".repeat(NESTING_LIMIT - 1));
    let folder = Folder::with(&[("a.lac", &format!("def t : {ty}Int = fun {parameters}-> 1"))]);
    assert_eq!(capped(&folder, 256, "check a.lac").status, Some(0));
}

/// `forall a1. a1 -> forall a2. a2 -> … -> last`, where `each` gives what follows each quantifier.
fn quantifiers(depth: usize, each: impl Fn(usize) -> String, last: &str) -> String {
    (1..=depth).map(|level| format!("forall a{level}. {} -> ", each(level))).collect::<String>() + last
}

#[test]
fn quantifiers_that_mention_outer_ones_are_not_copied_either() {
    const DEPTH: usize = 4_000;
    let own = quantifiers(DEPTH, |level| format!("a{level}"), "a1");
    let linked = quantifiers(DEPTH, |level| format!("(a{level}, a{})", 1.max(level - 1)), "a1");
    for (ty, first, argument) in [(own, "y", "1 "), (linked, "(y, _)", "(1, 1) ")] {
        let (parameters, arguments) = ("x ".repeat(DEPTH - 1), argument.repeat(DEPTH));
        let text = format!("def t : {ty} = fun {first} {parameters}-> y\ndef u : Int = t {arguments}");
        assert_eq!(capped(&Folder::with(&[("a.lac", &text)]), 256, "check a.lac").status, Some(0));
    }
}

#[test]
fn quantifiers_that_mention_all_outer_ones_have_a_limit() {
    let text = |depth| {
        let all: String = (1..=depth).map(|level| format!("a{level} -> ")).collect();
        format!(
            "def t : {} = fun {}-> 1",
            quantifiers(depth, |_| "Int".into(), &(all + "Int")),
            "x ".repeat(2 * depth)
        )
    };
    assert_clean("quantifiers", &report(&text(200)));
    assert_limit("quantifiers", &text(4_000), "quantifiers");
}

#[test]
fn a_coercion_that_doubles_is_checked_and_printed_once() {
    let aliases: String = (1..=40).map(|i| format!("type A{i} a = (A{0} a, A{0} a)\n", i - 1)).collect();
    let text = format!(
        "family F a where | F Int = Bool\ntype A0 a = a\n{aliases}def f (x : A40 (F Int)) : A40 Bool = x"
    );
    let first = report(&text);
    assert_clean("the program", &first);
    assert_clean("its core", &report(first["core"].as_str().unwrap()));
}

#[test]
fn chains_do_not_count_as_nesting() {
    for shape in [
        ["def t = ", "let x = 1 in ", "x", ""],
        ["def t = ", "type a = Int in ", "1", ""],
        ["def t = ", "1 + ", "1", ""],
        ["def t = ", "1 :: ", "[]", ""],
        ["def t = [", "1, ", "1]", ""],
        ["def t = ", "if True then 1 else ", "1", ""],
        ["type T = ", "Int -> ", "Int", ""],
    ] {
        assert_clean(shape[1], &report(&nest(shape, 3 * NESTING_LIMIT)));
    }
    let arms: String = (0..3 * NESTING_LIMIT).map(|number| format!("| {number} -> 1 ")).collect();
    assert_clean("arms", &report(&format!("def t = case 1 of {arms}| _ -> 1 end")));
}

#[test]
fn a_type_that_doubles_is_elided() {
    let lets: String = (1..=60).map(|i| format!("let x{i} = (x{0}, x{0}) in ", i - 1)).collect();
    let folder =
        Folder::with(&[("a.lac", &format!("def big (x0 : Int) = {lets}x60\ndef bad : Int = big 1"))]);
    let report = capped(&folder, 64, "check --format json a.lac").report();
    for text in
        [column(&report, "declarations", "classifier")[0], column(&report, "diagnostics", "message")[0]]
    {
        assert!(text.contains("...") && text.len() < 10_000, "{text}");
    }
}

/// Each turn takes three steps: the equation, the subtraction and the comparison.
fn countdown(turns: u64) -> String {
    format!(
        "family Count (n : Int) (done : Bool) : Ty where
           | Count n True = Int
           | Count n False = Count (n %- 1) (n == 0)
         def a : Count {turns} False = 1"
    )
}

#[test]
fn reduction_just_below_the_limit_is_checked() {
    let folder = Folder::with(&[("a.lac", &countdown(33_000))]);
    assert_clean("reduction", &capped(&folder, 256, "check --format json a.lac").report());
}

#[test]
fn reduction_far_above_the_limit_is_one_error() {
    assert_limit("reduction", &countdown(1_000_000_000_000), "reduction steps");
}

#[test]
fn instance_search_has_a_limit_on_its_depth() {
    let search = |depth| {
        format!(
            "class Size a {{ size : a -> Int }}
             instance Size Int {{ size = id }}
             instance forall a. Size a => Size (List a) {{ size = length }}
             def a (x : {}) = size x",
            nest(["", "List (", "Int", ")"], depth)
        )
    };
    assert_clean("instances", &report(&search(199)));
    assert_limit("instances", &search(5_000), "200 levels");
}
