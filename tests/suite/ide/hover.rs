//! Hover, on finished and on broken code.

use expect_test::{Expect, expect};
use lacuna::ide::Paragraph;

use super::{Fixture, transcript};

fn hover(mut fixture: Fixture) -> String {
    let paragraphs =
        fixture.editor.hover(&fixture.path, fixture.offset).map_or(Vec::new(), |hover| hover.paragraphs);
    let text = |paragraph| match paragraph {
        Paragraph::Code(text) | Paragraph::Prose(text) => text + "\n",
        _ => unreachable!(),
    };
    paragraphs.into_iter().map(text).collect()
}

fn check(fixtures: &[&str], expected: Expect) {
    expected.assert_eq(&transcript(fixtures, hover));
}

#[test]
fn terms() {
    check(
        &[
            "-- Gives back what it gets.\ndef same : forall a. a -> a = fun x -> x\ndef n : Int = $same 1",
            "def f $x = x + 1",
            "def f (x : Int) : Bool = x $+ 1",
            "def f (m : Maybe Int) = case m of | $Just n -> n | _ -> 0 end",
            "type Pair a = (a, a)\ndef f (p : Pair Int) = $p",
            "struct Box a {\n  -- What it holds.\n  item : a }\ndef f (b : Box Text) = b.$item",
            "def f (n : Int) = (if $n then\ndef g = )",
            "def a = 1\n$\n\ndef b = 2",
        ],
        expect![[r#"
            def n : Int = $same 1
                same : forall a. a -> a
                Here: `Int -> Int`
                Gives back what it gets.
            def f $x = x + 1
                x : Int
            def f (x : Int) : Bool = x $+ 1
                x + 1 : Int
                Expected: `Bool`
            def f (m : Maybe Int) = case m of | $Just n -> n | _ -> 0 end
                Just : forall a. a -> Maybe a
            def f (p : Pair Int) = $p
                p : Pair Int
                `Pair Int` stands for `(Int, Int)`
            def f (b : Box Text) = b.$item
                b.item : Text
                What it holds.
            def f (n : Int) = (if $n then
                n : Int
                Expected: `Bool`
            $
        "#]],
    );
}

#[test]
fn types_and_kinds() {
    check(
        &[
            "-- Two of a kind.\ntype Pair a = (a, a)\nval p : $Pair Int",
            "type Pair a = (a, a)\nval p : Pair $ Int",
            "data Fix $f = In (f (Fix f))",
            "data T (f : Ty $-> Ty) = C",
            "data Nat = Z | S Nat\ndata V : Nat -> Ty\nval v : V $Z",
            "def x = type t = List Int in ([] : $t)",
            "val x : List $Map",
            "module M where\n-- | Nothing much.\ndata P a = P\nf :: $P Maybe",
            "module M where\nimport Elsewhere\nf :: $Thing Int",
        ],
        expect![[r#"
            val p : $Pair Int
                type Pair : Ty -> Ty = fun a -> (a, a)
                Two of a kind.
            val p : Pair $ Int
                Pair Int : Ty
                Expected: `Ty`
                `Pair Int` stands for `(Int, Int)`
            data Fix $f = In (f (Fix f))
                f : Ty -> Ty
            data T (f : Ty $-> Ty) = C
                Ty -> Ty
                A kind. Its types take 1 argument.
            val v : V $Z
                Z : Nat
                Expected: `Nat`
            def x = type t = List Int in ([] : $t)
                type t : Ty = List Int
                Expected: `Ty`
            val x : List $Map
                data Map : Ty -> Ty -> Ty
                Expected: `Ty`
            f :: $P Maybe
                data P :: forall k. k -> Type
                Nothing much.
            f :: $Thing Int
                Thing :: KHole
                Unknown: `Thing` may come from `Elsewhere`, which is neither among the sources nor in the table of libraries
        "#]],
    );
}

#[test]
fn holes() {
    check(
        &[
            "def f : forall a. a -> Int -> Maybe a = fun x n -> $?",
            "def f (n : Int) : (Int, Int) = (?same, $?same)",
            "data Fix f = In (f (Fix f))\nval x : Fix $?",
            "def f : Int = $(| True |)",
            "module M where\nf :: Maybe $_",
        ],
        expect![[r#"
            def f : forall a. a -> Int -> Maybe a = fun x n -> $?
                ?1 : Maybe a
                In scope:
                a : Ty
                x : a
                n : Int
                Fits: `Nothing`, `Just ?`, `f ? ?`, `mapLookup ? ?`
            def f (n : Int) : (Int, Int) = (?same, $?same)
                ?same : Int
                In scope where it is first written:
                n : Int
                Fits: `n`, `negate ?`, `abs ?`, `round ?`, `textLength ?`, `length ?`, `mod ? ?`, `min ? ?`
            val x : Fix $?
                ?1 : Ty -> Ty
                Fits: `List`, `Set`, `Maybe`, `Map ?`
            def f : Int = $(| True |)
                ?1 : Int
            f :: Maybe $_
                _ :: Type
                Fits: `Bool`, `Char`, `Integer`, `Double`, `FilePath`, `Float`, `IOError`, `Int`
        "#]],
    );
}

#[test]
fn the_uses_of_a_khole_suggest_a_kind_or_disagree() {
    check(
        &[
            "struct T { a : $?f Int }",
            "struct T { a : $?f ?g, b : ?g Int }",
            "struct T { a : $?f Int,\n b : ?f List }",
            "data T (f : $?) = C (f Int Bool)",
            "data T ($f : ? -> Ty) = C (f ?)",
            "data T ($f : ?) = C f\n | D (f Int)",
            "data T (f : $?) = C",
        ],
        expect![[r#"
            struct T { a : $?f Int }
                ?f : KHole
                The uses of `?f` suggest the kind `Ty -> Ty`
                Fits: `List`, `Set`, `Maybe`, `Map ?`
            struct T { a : $?f ?g, b : ?g Int }
                ?f : KHole
                The uses of `?f` suggest the kind `(Ty -> Ty) -> Ty`
            struct T { a : $?f Int,
                ?f : KHole
                The uses of `?f` disagree:
                ?f : Ty -> Ty  -- line 1: ?f Int
                ?f : (Ty -> Ty) -> Ty  -- line 2: ?f List
                Fits: `List`, `Set`, `Maybe`, `Map ?`
            data T (f : $?) = C (f Int Bool)
                KHole
                A kind that is not known yet.
                The uses of `f` suggest the kind `Ty -> Ty -> Ty`
            data T ($f : ? -> Ty) = C (f ?)
                f : KHole -> Ty
            data T ($f : ?) = C f
                f : KHole
                The uses of `f` disagree:
                f : Ty  -- line 1: f
                f : Ty -> Ty  -- line 2: f Int
            data T (f : $?) = C
                KHole
                A kind that is not known yet.
        "#]],
    );
}

#[test]
fn advice_leaves_delta_as_it_was() {
    let mut fixture = Fixture::new("struct T { a : $?f Int }");
    let before = fixture.editor.notices(&fixture.path);
    assert_eq!(before[0].message, "hole `?f` expects the kind `KHole`");
    fixture.editor.hover(&fixture.path, fixture.offset).unwrap();
    assert_eq!(fixture.editor.notices(&fixture.path), before);
}

#[test]
fn a_comment_is_read_from_the_module_that_declares_the_name() {
    let fixture =
        Fixture::of(&[("Main.lac", "import Lib\ndef m = $n"), ("Lib.lac", "-- The answer.\ndef n = 42")]);
    assert!(hover(fixture).ends_with("The answer.\n"));
}

#[test]
fn the_values_that_reach_a_hole() {
    let values = |files: &[(&str, &str)]| {
        let lines: Vec<String> = hover(Fixture::of(files)).lines().map(str::to_owned).collect();
        let from_main = lines.into_iter().skip_while(|line| !line.starts_with("`main`"));
        from_main.take_while(|line| !line.starts_with("Fits")).collect::<Vec<_>>().join("\n")
    };
    let with = |main: &str| {
        let text = format!(
            "import Base\ndef f (n : Int) : Int = $?h\ndef spin (n : Int) : Int = spin (f n)\n{main}"
        );
        values(&[("Main.lac", &text), ("Base.lac", "def base = 5 + 5")])
    };
    assert_eq!(with("def main = map f [base, 2]"), "`main` reaches it 2 times, with:\nn = 10\nn = 2");
    assert_eq!(with("def main = 1"), "`main` does not reach it.");
    assert!(with("def main = spin 0").ends_with("in its first steps, with:\nn = 0\nn = ?h\nn = ?h\n..."));
    assert_eq!(with(""), "");
    let twice = "def f (x : Int) : Int = ?h\ndef g (y : Int) : Int = $?h\ndef main = (f 1, g 2)";
    assert_eq!(values(&[("Main.lac", twice)]), "`main` reaches it 1 time, with:\ny = 2");
}
