//! Code actions.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use expect_test::{Expect, expect};
use lacuna::ide::{Edit, Editor};
use lacuna::{Checker, Report, Severity};
use rayon::prelude::*;

use super::{Fixture, programs, transcript};
use crate::support::sample;

/// The actions whose title starts with `verb`, each with the lines that it changes.
fn check(verb: &str, fixtures: &[&str], expected: Expect) {
    let apply = |mut fixture: Fixture| {
        let actions = fixture.editor.actions(&fixture.path, fixture.offset..fixture.offset);
        let results = actions.iter().filter(|action| action.title.starts_with(verb)).take(2).map(|action| {
            let changed = Edit::apply_all(&action.edits, &fixture.text);
            let lines = changed.lines().filter(|line| !fixture.text.lines().any(|old| old == *line));
            format!("{}\n{}", action.title, lines.map(|line| format!("> {line}\n")).collect::<String>())
        });
        results.collect()
    };
    expected.assert_eq(&transcript(fixtures, apply));
}

#[test]
fn fill_a_hole() {
    check(
        "Fill",
        &[
            "data T = B Int\nval g : T -> Int\ndef f = g $?",
            "def f (n : Int) : (Int, Int) = ($?same, ?same)",
            "def f : Int = 1 + $(| 2 * 3 |)",
            "def f : Int = $(| True |)",
            "def f (x : $?) : Bool = x",
        ],
        expect![[r#"
            def f = g $?
                Fill the hole with `B ?`
                > def f = g (B ?)
            def f (n : Int) : (Int, Int) = ($?same, ?same)
                Fill the hole with `n`
                > def f (n : Int) : (Int, Int) = (n, n)
                Fill the hole with `negate ?`
                > def f (n : Int) : (Int, Int) = (negate ?, negate ?)
            def f : Int = 1 + $(| 2 * 3 |)
                Fill the hole with `2 * 3`
                > def f : Int = 1 + (2 * 3)
            def f : Int = $(| True |)
            def f (x : $?) : Bool = x
                Fill the hole with `Bool`
                > def f (x : Bool) : Bool = x
        "#]],
    );
    check(
        "Fill the hole with `fun",
        &["def f (x : Int) : Int -> Int -> Int = $?"],
        expect![[r#"
        def f (x : Int) : Int -> Int -> Int = $?
            Fill the hole with `fun x1 x2 -> ?`
            > def f (x : Int) : Int -> Int -> Int = fun x1 x2 -> ?
    "#]],
    );
    check(
        "Fill the hole with `P {",
        &["struct P { x : Int, y : Int }\ndef p : P = $?"],
        expect![[r#"
        def p : P = $?
            Fill the hole with `P {x = ?, y = ?}`
            > def p : P = P {x = ?, y = ?}
    "#]],
    );
}

#[test]
fn split_a_variable() {
    check(
        "Split",
        &[
            "def f (xs : List Int) (n : Int) : Int = $?",
            "def f ($m : Maybe Int) : Int =\n  0",
            "def f (p : (Int, Bool)) = 1 + $?",
            "def f (v : <a : Int, b : ()>) : Int = $?",
            "struct P { x : Int, y : Int }\ndef f (p : P) : Int = $?",
            "data E : Ty -> Ty where | I : Int -> E Int | B : E Bool\ndef f (e : E Int) : Int = $?",
            "data Nat = Z | S Nat\ndef f : forall (n : Nat). %Nat n -> Int = fun $n -> ?",
        ],
        expect![[r#"
            def f (xs : List Int) (n : Int) : Int = $?
                Split `xs` into its cases
                > def f (xs : List Int) (n : Int) : Int = case xs of
                >   | [] -> ?
                >   | xs1 :: xs2 -> ?
                >   end
            def f ($m : Maybe Int) : Int =
                Split `m` into its cases
                >   case m of
                >   | Nothing -> 0
                >   | Just m1 -> ?
                >   end
            def f (p : (Int, Bool)) = 1 + $?
                Split `p` into its cases
                > def f (p : (Int, Bool)) = 1 + (case p of
                >   | (p1, p2) -> ?
                >   end)
            def f (v : <a : Int, b : ()>) : Int = $?
                Split `v` into its cases
                > def f (v : <a : Int, b : ()>) : Int = case v of
                >   | `a v1 -> ?
                >   | `b v1 -> ?
                >   end
            def f (p : P) : Int = $?
                Split `p` into its cases
                > def f (p : P) : Int = case p of
                >   | P p1 -> ?
                >   end
            def f (e : E Int) : Int = $?
                Split `e` into its cases
                > def f (e : E Int) : Int = case e of
                >   | I e1 -> ?
                >   end
            def f : forall (n : Nat). %Nat n -> Int = fun $n -> ?
                Split `n` into its cases
                > def f : forall (n : Nat). %Nat n -> Int = fun n -> case n of
                >   | %Z -> ?
                >   | %S n1 -> ?
                >   end
        "#]],
    );
}

#[test]
fn add_the_missing_arms() {
    check(
        "Add",
        &[
            "data D = A | B | C | D | E | F Int | G\ndef f (d : D) = $case d of | A -> 1 end",
            "def f (m : Maybe Bool) =\n  case $m of\n  | Just True -> 1 -- yes\n  end",
            "def f (b : Bool) : Int = $case b of end",
        ],
        expect![[r#"
            def f (d : D) = $case d of | A -> 1 end
                Add the missing arms
                > def f (d : D) = case d of | A -> 1 | B -> ? | C -> ? | D -> ? | E -> ? | F _ -> ? | G -> ? end
              case $m of
                Add the missing arms
                >   | Just False -> ?
                >   | Nothing -> ?
            def f (b : Bool) : Int = $case b of end
                Add the missing arms
                > def f (b : Bool) : Int = case b of | False -> ? | True -> ? end
        "#]],
    );
}

#[test]
fn add_the_missing_methods() {
    let class = "class C a { x : a, y : a, z : a }";
    let instances = [
        "instance $C Int {}",
        "instance $C Int { y = 1 }",
        "instance $C Int {\n  y = 1,\n}",
        "instance $C Int",
    ];
    let fixtures = instances.map(|instance| format!("{class}\n{instance}"));
    check(
        "Add",
        &fixtures.each_ref().map(String::as_str),
        expect![[r#"
        instance $C Int {}
            Add the missing methods
            > instance C Int { x = ?, y = ?, z = ? }
        instance $C Int { y = 1 }
            Add the missing methods
            > instance C Int { y = 1, x = ?, z = ? }
        instance $C Int {
            Add the missing methods
            >   x = ?,
            >   z = ?,
        instance $C Int
            Add the missing methods
            > instance C Int { x = ?, y = ?, z = ? }
    "#]],
    );
}

#[test]
fn write_the_inferred_signature() {
    check(
        "Write",
        &[
            "def $n = (1 + 1)",
            "def $add x (y : Int) = x + y",
            "def $swap (x, y) = (y, x)",
            "class C a { c : a -> Int }\ndef $f x = c x + 1",
            "def n = let $x = [1] in x",
            "data $T f a = C (f a)",
            "type $F a = Map a",
            "data T (f : $?) = C (f Int)",
            "module M where\nimport Data.Kind\ndata $T f = C (f Int)",
        ],
        expect![[r#"
            def $n = (1 + 1)
                Write the inferred signature
                > def n : Int = (1 + 1)
            def $add x (y : Int) = x + y
                Write the inferred signature
                > def add (x : Int) (y : Int) : Int = x + y
            def $swap (x, y) = (y, x)
                Write the inferred signature
                > def swap : forall a b. (a, b) -> (b, a) = fun (x, y) -> (y, x)
            def $f x = c x + 1
                Write the inferred signature
                > def f : forall a. C a => a -> Int = fun x -> c x + 1
            def n = let $x = [1] in x
                Write `x : List Int`
                > def n = let x : List Int = [1] in x
            data $T f a = C (f a)
                Write the inferred signature
                > data T (f : Ty -> Ty) (a : Ty) = C (f a)
            type $F a = Map a
                Write the inferred signature
                > type F (a : Ty) : Ty -> Ty = Map a
            data T (f : $?) = C (f Int)
                Write the kind `Ty -> Ty`, which the uses suggest
                > data T (f : Ty -> Ty) = C (f Int)
            data $T f = C (f Int)
                Write the inferred signature
                > data T (f :: Type -> Type) = C (f Int)
        "#]],
    );
}

#[test]
fn take_the_suggested_spelling() {
    check(
        "Change",
        &["def count = 1\ndef n : Int = $cuont", "val x : $Itn", "def count = 1\ndef n : Bool = $cuont"],
        expect![[r#"
            def n : Int = $cuont
                Change to `count`
                > def n : Int = count
            val x : $Itn
                Change to `Int`
                > val x : Int
            def n : Bool = $cuont
        "#]],
    );
}

fn errors(report: &Report) -> BTreeMap<&'static str, usize> {
    let mut counts = BTreeMap::new();
    for diagnostic in report.diagnostics().filter(|diagnostic| diagnostic.severity == Severity::Error) {
        *counts.entry(diagnostic.code).or_default() += 1;
    }
    counts
}

/// Asks at every hole, diagnostic and declaration, and checks each result afresh.
#[test]
fn no_action_adds_an_error_anywhere_in_the_corpus() {
    let try_all = |path: PathBuf| {
        let (mut editor, mut checker, mut titles) = (Editor::new(), Checker::new(), Vec::new());
        let text = editor.text(&path).unwrap();
        let before = errors(&checker.check_text(&path, &text));
        let mut offsets: BTreeSet<_> =
            editor.notices(&path).iter().map(|notice| notice.range.start).collect();
        offsets.extend(editor.symbols(&path).iter().map(|symbol| symbol.range.start));
        // A program that is there to run out of fuel would do so in every trial.
        offsets.retain(|_| !before.contains_key("limit"));
        for action in sample(offsets, 8).flat_map(|offset| editor.actions(&path, offset..offset)) {
            let after = checker.check_text(&path, Edit::apply_all(&action.edits, &text));
            let is_no_worse = errors(&after).iter().all(|(code, count)| before.get(code) >= Some(count));
            assert!(is_no_worse && after.verdict().is_ok(), "{}: {action:?}", path.display());
            titles.push(action.title);
        }
        titles
    };
    let titles: Vec<_> = programs().into_par_iter().flat_map_iter(try_all).collect();
    // A sample may miss the rarer ones.
    for verb in sample(["Fill", "Add", "Change", "Split", "Write"], 8) {
        assert!(titles.iter().any(|title| title.starts_with(verb)), "no action starts with {verb}");
    }
}
