//! Definitions, references and renaming.

use std::path::PathBuf;

use expect_test::{Expect, expect};
use lacuna::ide::{Edit, Editor, Highlight, Level};
use rayon::prelude::*;

use super::{Fixture, programs, transcript};
use crate::support::sample;

/// Each changed file, or the refusal.
fn rename(mut fixture: Fixture, new_name: &str) -> String {
    match fixture.editor.rename(&fixture.path, fixture.offset, new_name) {
        Ok(files) => files
            .iter()
            .map(|file| Edit::apply_all(&file.edits, &fixture.editor.text(&file.path).unwrap()) + "\n")
            .collect(),
        Err(error) => format!("refused: {error}\n"),
    }
}

fn check(new_name: &str, fixtures: &[&str], expected: Expect) {
    expected.assert_eq(&transcript(fixtures, |fixture| rename(fixture, new_name)));
}

#[test]
fn renaming_follows_scopes_and_namespaces() {
    check(
        "new",
        &[
            "def f $x = let y = x in let x = y in x",
            "def f : forall $a. a -> a = fun (a : a) -> a",
            "data P (a : $k) (b : k) = P data Q (a : k) = Q",
            "class C a { $size : a -> Int } instance C Int { size = fun n -> n } def s = size 1",
            "struct B { $item : Int } def f (b : B) (r : {item : Int}) = (B { item = b.item }, r.item, fun (B {item = i}) -> i)",
            "def $f x = (f x + def g = f (",
        ],
        expect![[r#"
            def f $x = let y = x in let x = y in x
                def f new = let y = new in let x = y in x
            def f : forall $a. a -> a = fun (a : a) -> a
                def f : forall new. new -> new = fun (a : new) -> a
            data P (a : $k) (b : k) = P data Q (a : k) = Q
                data P (a : new) (b : new) = P data Q (a : k) = Q
            class C a { $size : a -> Int } instance C Int { size = fun n -> n } def s = size 1
                class C a { new : a -> Int } instance C Int { new = fun n -> n } def s = new 1
            struct B { $item : Int } def f (b : B) (r : {item : Int}) = (B { item = b.item }, r.item, fun (B {item = i}) -> i)
                struct B { new : Int } def f (b : B) (r : {item : Int}) = (B { new = b.new }, r.item, fun (B {new = i}) -> i)
            def $f x = (f x + def g = f (
                def new x = (new x + def g = new (
        "#]],
    );
    check(
        "New",
        &[
            "data N = $Z | S N data Z data V : N -> Ty val v : (V 'Z, Z) def z = (Z, %Z)",
            "data $N = N val n : forall (n : N). %N n -> N",
            "struct $B { x : Int } def b : B = B { x = 1 }",
            "family $F (a : Ty) : Ty where | F a = a def c = co F#0 (refl Int)",
        ],
        expect![[r#"
            data N = $Z | S N data Z data V : N -> Ty val v : (V 'Z, Z) def z = (Z, %Z)
                data N = New | S N data Z data V : N -> Ty val v : (V 'New, Z) def z = (New, %New)
            data $N = N val n : forall (n : N). %N n -> N
                data New = N val n : forall (n : New). %New n -> New
            struct $B { x : Int } def b : B = B { x = 1 }
                struct New { x : Int } def b : New = New { x = 1 }
            family $F (a : Ty) : Ty where | F a = a def c = co F#0 (refl Int)
                family New (a : Ty) : Ty where | New a = a def c = co New#0 (refl Int)
        "#]],
    );
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    check(
        "y",
        &[
            "def f ($x : Int) (z : Int) = let y = z in x + y",
            "def y = 1 def f ($x : Int) = x + y",
            "def $x = 1 def y = 2",
            "data T = $C def c = C",
            "def b = $not True",
            "val n : $Int",
            "def n = $1",
        ],
        expect![[r#"
            def f ($x : Int) (z : Int) = let y = z in x + y
                refused: `y` at Main.lac:1 would mean something else
            def y = 1 def f ($x : Int) = x + y
                refused: `y` at Main.lac:1 would mean something else
            def $x = 1 def y = 2
                refused: renaming would cause an error at Main.lac:1: the name `y` appears twice
            data T = $C def c = C
                refused: renaming would cause an error at Main.lac:1: `y` does not start with a capital, as a constructor must
            def b = $not True
                refused: `not` is not declared in any of your files
            val n : $Int
                refused: `Int` is not declared in any of your files
            def n = $1
                refused: there is no name here that is bound anywhere
        "#]],
    );
    check(
        "not",
        &["def $flip (b : Bool) = b def c = not True"],
        expect![[r#"
        def $flip (b : Bool) = b def c = not True
            refused: `not` at Main.lac:1 would mean something else
    "#]],
    );
    check(
        "a b",
        &["def $x = 1"],
        expect![[r#"
        def $x = 1
            refused: `a b` is not a name
    "#]],
    );
}

#[test]
fn across_modules() {
    let with = |main| {
        let other = ("Other.lac", "import Data.Lib\nval t : T");
        Fixture::of(&[("Main.lac", main), ("Data/Lib.lac", "data T = C"), other, ("Apart.lac", "data T")])
    };
    let mut fixture = with("import Data.Lib\ndef c : $T = C");
    let library = fixture.folder.path().canonicalize().unwrap().join("Data/Lib.lac");
    let definition = fixture.editor.definition(&fixture.path, fixture.offset).unwrap();
    assert_eq!((&definition.path, definition.range), (&library, 5..6));
    assert_eq!(fixture.editor.definition(&fixture.path, "import D".len()).unwrap().path, library);
    assert_eq!(fixture.editor.references(&fixture.path, fixture.offset).len(), 3);
    assert_eq!(
        rename(fixture, "U"),
        "data U = C\nimport Data.Lib\ndef c : U = C\nimport Data.Lib\nval t : U\n"
    );
}

#[test]
fn haskell_is_renamed_only_where_every_mention_is_read() {
    let library = ("Lib.hs", "module Lib (T (..)) where\ntype T :: *\ndata T = C\ninstance Show T");
    let with = |main| rename(Fixture::of(&[("Main.hs", main), library]), "U");
    expect![[r#"
        module Lib (U (..)) where
        type U :: *
        data U = C
        instance Show U
        import qualified Lib as L (U)
        f :: L.U
    "#]]
    .assert_eq(&with("import qualified Lib as L (T)\nf :: L.$T"));
    expect![[r#"
        refused: `T` is also written at Main.hs:4, in code that lacuna does not read
    "#]]
    .assert_eq(&with("{-# LANGUAGE TemplateHaskell #-}\nimport Lib\nf :: $T\nf = [| C :: T |]"));
    check(
        "b",
        &["module M where\ndata P $a = P a\nf :: a -> a"],
        expect![[r#"
            data P $a = P a
                module M where
                data P b = P b
                f :: a -> a
        "#]],
    );
}

/// A rename is refused if it misses a use, so this shows that the elaborator records them all.
#[test]
fn every_name_in_the_corpus_can_be_given_a_fresh_one() {
    let rename_all = |path: PathBuf| {
        let (mut editor, mut outcomes) = (Editor::new(), Vec::new());
        let text = editor.text(&path).unwrap();
        // A name in a macro or in a branch that is not taken is rightly refused.
        let is_read = !text.contains("\n#i");
        if is_read && editor.notices(&path).iter().all(|notice| notice.level != Level::Error) {
            // Of a long program, a few dozen names stand for the rest.
            let bound: Vec<_> = editor.highlights(&path).into_iter().filter(|it| it.binds).collect();
            for Highlight { range, .. } in sample(bound.iter().step_by(bound.len() / 40 + 1), 8) {
                let name = &text[range.clone()];
                let suffix =
                    if name.starts_with(|it: char| it.is_alphabetic() || it == '_') { "Fresh" } else { "%" };
                let refusal = editor.rename(&path, range.start, &format!("{name}{suffix}")).err();
                outcomes.push(refusal.map(|refusal| format!("{}: `{name}`: {refusal}", path.display())));
            }
        }
        outcomes
    };
    let outcomes: Vec<_> = programs().into_par_iter().flat_map_iter(rename_all).collect();
    assert!(outcomes.len() > sample(0..300, 8).count());
    assert_eq!(outcomes.into_iter().flatten().collect::<Vec<_>>(), [""; 0]);
}
