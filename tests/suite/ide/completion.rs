//! Hole fits and completion.

use expect_test::{Expect, expect};

use super::{Fixture, transcript};
use crate::support::Folder;

/// The first few, with those that do not fit in brackets.
fn complete(mut fixture: Fixture) -> String {
    let completions = fixture.editor.completions(&fixture.path, fixture.offset).into_iter().take(6);
    let shown = completions.map(|it| if it.fits { it.text } else { format!("[{}]", it.text) });
    shown.collect::<Vec<_>>().join(", ")
}

fn check(fixtures: &[&str], expected: Expect) {
    expected.assert_eq(&transcript(fixtures, complete));
}

#[test]
fn fits_come_best_first() {
    check(
        &[
            "def f (a : Maybe Int) (b : Maybe Bool) (g : Int -> Maybe Int) : Maybe Int = ?$",
            "def f (x : Text) = fun (x : Int) (y : Text) -> (?$ : Text)",
            "data T = A | B Int\ndef f : T -> Int = fun t -> f ?$",
            "data T = A | B Int\ndef f (t : T) = case t of | ?$ -> 1 end",
            "val x : List ?$",
            "data Fix f = In (f (Fix f))\nval x : Fix ?$",
            "data Nat = Z | S Nat\ndata Z\ndata V : Nat -> Ty\nval v : forall (n : Nat). V ?$",
            "type Id : S(Int) = ?$",
            "family F (a : Ty) : Ty\naxiom Ax : forall a. F a ~ a\ndef f (x : F Int) : Int = x |> ?$",
            "module M where\ndata P f = P (f Int)\nf :: P _$",
        ],
        expect![[r#"
            def f (a : Maybe Int) (b : Maybe Bool) (g : Int -> Maybe Int) : Maybe Int = ?$
                a, Nothing, g ?, Just ?, f ? ? ?, mapLookup ? ?
            def f (x : Text) = fun (x : Int) (y : Text) -> (?$ : Text)
                y, f ? ? ?, showInt ?, showFloat ?, showSymbol ?
            def f : T -> Int = fun t -> f ?$
                t, A, (B ?)
            def f (t : T) = case t of | ?$ -> 1 end
                A, B ?
            val x : List ?$
                Int, Float, Bool, Text, Symbol, (List ?)
            val x : Fix ?$
                List, Set, Maybe, (Map ?)
            val v : forall (n : Nat). V ?$
                n, 'Z, (S ?)
            type Id : S(Int) = ?$
                Int
            def f (x : F Int) : Int = x |> ?$
                Ax ?
            f :: P _$
                IO, Maybe, (Either _)
        "#]],
    );
}

#[test]
fn fits_heed_givens_and_instances() {
    check(
        &[
            "data E : Ty -> Ty where | I : Int -> E Int\ndef f : forall a. E a -> a = fun e -> case e of | I n -> ?$ end",
            "class Zero a { zero : a }\ndata A\ninstance Zero A { zero = ? }\ndef f : A = ze$",
            "class Zero a { zero : a }\ndata B\ndef f : B = ze$",
            "class Zero a { zero : a }\ndef f : forall a. Zero a => a = ze$",
        ],
        expect![[r#"
            def f : forall a. E a -> a = fun e -> case e of | I n -> ?$ end
                n, negate ?, abs ?, round ?, textLength ?, length ?
            def f : A = ze$
                zero
            def f : B = ze$
                [zero]
            def f : forall a. Zero a => a = ze$
                zero
        "#]],
    );
}

#[test]
fn a_word_is_finished_by_where_it_stands() {
    check(
        &[
            "def f (count : Int) (colour : Text) : Text = co$",
            "def f (count : Int) = (if cou$",
            "def f (n : Int) : Maybe Int = Ju$ n",
            "val x : Ma$",
            "val x : forall a.Ma$",
            "data Nat = Z\ndata T (a : $",
            "def a = 1\nd$",
            "struct P { left : Int, right : Text }\ndef f (p : P) = p.$",
            "def f (r : {inner : {x : Int, yy : Int}}) = r.inner.y$ + 1",
            "def f : <some : Int, none : ()> = `$",
            "def f (m : Maybe Int) = case m of | N$",
            "def f = fun n$",
            "def f = 1 -- no$",
        ],
        expect![[r#"
            def f (count : Int) (colour : Text) : Text = co$
                [co], colour, [count], [const], [compose], [concat]
            def f (count : Int) = (if cou$
                [count]
            def f (n : Int) : Maybe Int = Ju$ n
                Just
            val x : Ma$
                Map ? ?, Maybe ?
            val x : forall a.Ma$
                Map ? ?, Maybe ?
            data T (a : $
                [Ty], [Constraint], [Kind], [Nat], [Int], [Float]
            d$
                [def], [data]
            def f (p : P) = p.$
                [left], [right]
            def f (r : {inner : {x : Int, yy : Int}}) = r.inner.y$ + 1
                [yy]
            def f : <some : Int, none : ()> = `$
                [some], [none]
            def f (m : Maybe Int) = case m of | N$
                Nothing
            def f = fun n$
            def f = 1 -- no$
        "#]],
    );
}

#[test]
fn imports_and_what_they_supply() {
    let with =
        |main| Fixture::of(&[("Main.lac", main), ("Data/Vec.lac", "data Vec = Void"), ("Dice.lac", "")]);
    assert_eq!(complete(with("import D$")), "[Data], [Dice]");
    assert_eq!(complete(with("import Data.$")), "[Vec]");
    assert_eq!(complete(with("import Data.Vec\ndef v : Vec = Vo$")), "Void");
}

#[test]
fn the_command_line_prints_fits() {
    let folder = Folder::with(&[("a.lac", "data T = A | B Int\ndef f (t : T) : T = ?")]);
    expect![[r#"
        a.lac:2:21: note[hole]: ?1 : T; fits: t, A, B ?, f ?
        checked 1 file: no errors, 1 hole; core verified
    "#]]
    .assert_eq(&folder.run(&["check", "--fits", "--format", "short", "a.lac"]).stdout);
    let report = folder.run(&["check", "--fits", "--format", "json", "a.lac"]).report();
    assert_eq!(
        report["holes"][0]["fits"][2],
        serde_json::json!({"text": "B ?", "name": "B", "classifier": "Int -> T"})
    );
    assert_eq!(folder.report("a.lac")["holes"][0].get("fits"), None);
}
