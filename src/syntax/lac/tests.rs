//! Where errors go and what survives them. How forms group shows in the corpus's printed cores.

use expect_test::{Expect, expect};

use super::*;
use crate::diagnostic::Code;
use crate::syntax::NESTING_LIMIT;
use crate::syntax::ast::{DeclarationForm, ExprForm};

/// The names that `text` declares, and its errors.
fn parse(text: &str) -> (Vec<String>, Vec<Diagnostic>) {
    let (bump, mut names, mut errors) = (Bump::new(), Names::default(), Vec::new());
    let module = parse_module(text, &bump, &mut names, &mut errors);
    let declared = module.declarations.iter().filter_map(|declaration| {
        let name = match declaration.form {
            DeclarationForm::Alias(alias) => alias.header.name,
            DeclarationForm::Data(data) => data.header.name,
            DeclarationForm::Class(class) => class.header.name,
            DeclarationForm::Def(def) => def.name,
            DeclarationForm::Val(val) => val.label,
            _ => return None,
        };
        Some(names.text(name.name).to_string())
    });
    (declared.collect(), errors)
}

/// Shows each error's line, with the error's span between `‹` and `›`.
fn check(text: &str, expected: Expect) {
    let (declared, errors) = parse(text);
    let mut shown = String::new();
    for Diagnostic { span, message, .. } in errors {
        let before = text[..span.start as usize].rsplit('\n').next().unwrap_or_default();
        let after = text[span.end as usize..].lines().next().unwrap_or_default();
        shown += &format!("{before}‹{}›{after}\n    {message}\n", &text[span.range()]);
    }
    expected.assert_eq(&format!("{shown}declares {}\n", declared.join(" ")));
}

const EVERY_FORM: &str = r#"import Data.Vec option poly_kinds
type Id : S(Int) = Int {- a {- nested -} comment -}
type T (f : * -> *) #(a, b : k) = fun #(c, d) -> exists s. {x : s, y : <l : [a], r : <>>} + '[Z] :: r
type U = (m %+ 1 <= n %- (-2), "text" ~ 'Z, %Nat n, %_ @k x, (,) a, '(::) @Ty, ??, #Any @k, ?h#[a := b](| c |))
data Some = forall b. Eq b => Some b | None data Tag : Nat -> Ty
data Vec : Ty -> Nat -> Ty where | Nil : forall a. Vec a Z
struct Box f a { item : f a } class (Eq a, a ~ b) => Ord a { less : a -> a; more : a, }
instance forall a. Ord a => Ord (List a) { less x = x |> c ; d; more = ? }
instance named : Eq Int = #dict (Ord Int) #{#super 0 d} {eq = (+)}
family F a : k where family G a where | forall a. G @k a = a axiom A : forall a. F a ~ a
val v : <a : Int>
class D a { m : a, m = {r.x | y = 1, f z = z}, n : (1 > 0, 2 >= 1) => <a : (1 > 0)> = m, o (x : a) : a = x }
def f @a (x : a) #{d : C a} : <a : Int>= let g y : t = y in let pack @s (p :> t) = `some -1.5e3 in
type t = Int in if r.x.y then #set['a] else #map[1 := "\u{41}\n"] ++ (pack @Int %3 %< %(-1) : t)
def g = case #value e of | K @b #{c} [p] {x = -1} :: (r |> sym c) -> #(a, b) | %S %[] -> co (nth 0 Plus#0 @t)
  | %3 #{c} -> e |> #arith [c] (a ~ b) ; (forall a. refl a :> t) #{e} | (| a, b |) -> ⦇λx → x⦈ end
"#;

#[test]
fn every_form_parses() {
    check(
        EVERY_FORM,
        expect![[r#"
        declares Id T U Some Tag Vec Ord v D f g
    "#]],
    );
}

#[test]
fn no_cut_costs_the_next_declaration() {
    let cuts = tokens(EVERY_FORM).flat_map(|(span, _)| {
        let (before, after) = (&EVERY_FORM[..span.start as usize], &EVERY_FORM[span.end as usize..]);
        [before.to_string(), format!("{before} {after}")]
    });
    for text in cuts {
        let (declared, _) = parse(&format!("{text}\ntype Last = Int\ndef last = 1"));
        assert!(declared.ends_with(&["Last".into(), "last".into()]), "{text}");
    }
}

#[test]
fn a_gap_is_one_error_at_the_end_of_the_token_before() {
    check(
        "type A = List (Int ->
def f = fun x -> x +
def g : = 1
def h = let x = 1 in
type B = Int
def s = f (\"open)
def t = [(1, {x = (2
def c = case x of | A -> if y then 1 | B -> 2
def r = p.
data D = A | | B
type E (a : ) = a
def",
        expect![[r#"
            type A = List (Int ->‹›
                expected a type after `->`
            def f = fun x -> x +‹›
                expected a term after `+`
            def g :‹› = 1
                expected a type after `:`, found `=`
            def h = let x = 1 in‹›
                expected a term after `in`
            def s = f ("open)‹›
                expected `"` before the end of the line
            def t = [(1, {x = (2‹›
                expected `)` after `2`
            def c = case x of | A -> if y then 1‹› | B -> 2
                expected `else` after `1`, found `|`
            def c = case x of | A -> if y then 1 | B -> 2‹›
                expected `end` after `2`
            def r = p.‹›
                expected a label after `.`
            data D = A | ‹|› B
                unexpected `|`
            type E (a :‹› ) = a
                expected a kind after `:`, found `)`
            def‹›
                expected a name after `def`
            declares A f g h B s t c r D E _
        "#]],
    );
}

#[test]
fn what_is_left_over_is_skipped() {
    check(
        "def a = (1 + 2)) * 3
def b = [1, 2 then 3, 4]
def c = (1, 2]
def d = let x = 1 ) in x
def e = if x = 1 then 2 else 3
def f = case x of | A -> 1, 2 | B -> 3 end
def g = x != y
def h = 12px
{- def lost = 1
def i = \"\\q\"",
        expect![[r#"
            def a = (1 + 2)‹)› * 3
                unexpected `)`
            def b = [1, 2 ‹then› 3, 4]
                expected `,` or `]`, found `then`
            def c = (1, 2‹]›
                expected `)`, found `]`
            def d = let x = 1 ‹)› in x
                expected `in`, found `)`
            def e = if x ‹=› 1 then 2 else 3
                equality is `==`, not `=`
            def f = case x of | A -> 1‹,› 2 | B -> 3 end
                expected `|`, found `,`
            def g = x ‹!=› y
                `!=` is not an operator
            ‹{-› def lost = 1
                this comment is never closed
            def h = ‹12px›
                `12px` is not a number
            def i = "‹\q›"
                `\q` is not an escape
            declares a b c d e f g h i
        "#]],
    );
}

#[test]
fn habits_from_other_languages_are_named() {
    check(
        "val a :: Int
def b := fun x => x
c = map fun x -> x
def d = \\x -> x
def e = {end = 1}
def f = let val = 1 in 2
def G = _
class C a { m : a
  n : a }
data T where A : T
  B : T
class D a where
  o : a -> a
  p : a
instance D Int where
  o x = x
  p = 7 % 2 // odd
def k = 1
twice f x = f (f (-x))
def h : Int
def i = case x of A -> 1; B -> 2 end
def j = {data = 1, type = 2}
option fast",
        expect![[r#"
            val a ‹::› Int
                expected `:`, found `::`
            def b ‹:=› fun x => x
                expected `=`, found `:=`
            def b := fun x ‹=>› x
                expected `->`, found `=>`
            ‹c› = map fun x -> x
                a definition starts with `def`
            c = map ‹fun› x -> x
                an argument that starts with `fun` needs parentheses
            def d = ‹\›x -> x
                a function starts with `fun`, not `\`
            def e = {‹end› = 1}
                `end` is a keyword, and cannot be a name
            def f = let‹› val = 1 in 2
                expected a pattern after `let`
            def ‹G› = _
                `G` starts with a capital, as only a constructor does
            def G = ‹_›
                expected a term, found `_`
            class C a { m : a‹›
                expected `,` at the end of the line
              ‹›B : T
                a constructor starts with `|`
            class D a ‹where›
                members stand in braces, with `,` between them
              p = 7 % 2 ‹//› odd
                a comment starts with `--`, not `//`
            instance D Int ‹where›
                members stand in braces, with `,` between them
              p = 7 ‹%› 2 // odd
                `%` is not an operator
            ‹twice› f x = f (f (-x))
                a definition starts with `def`
            twice f x = f (f (‹›-x))
                expected a term after `(`, found `-`
            def h : Int‹›
                expected `=` after `Int`
            def i = case x of A -> 1‹;› B -> 2 end
                expected `|`, found `;`
            def j = {‹›data = 1, type = 2}
                expected a label after `{`
            option ‹fast›
                there is no option `fast`
            declares a b c d e f G C T D k twice h i j
        "#]],
    );
}

/// The names that the `let` at the head of `term` defines.
fn defined_by(term: &str) -> Vec<String> {
    let (bump, mut names, mut errors) = (Bump::new(), Names::default(), Vec::new());
    let form = parse_term(term, 0, &bump, &mut names, &mut errors).form;
    assert_eq!(errors, [], "{term}");
    let spans = match form {
        ExprForm::Let((pattern, ..)) => vec![pattern.span],
        ExprForm::Bindings((members, _)) => (members.iter())
            .filter_map(|member| match member.form {
                DeclarationForm::Equations(equations) => Some(equations.name.span),
                _ => None,
            })
            .collect(),
        _ => Vec::new(),
    };
    spans.into_iter().map(|span| term[span.range()].to_string()).collect()
}

#[test]
fn rec_and_and_are_keywords_only_where_they_are_no_variables() {
    for (term, names) in [
        ("let rec f x = f x in f 1", "f"),
        ("let rec f : t = f in 1", "f"),
        ("let rec f x = f x in let rec g y = g y in f (g r.rec) {rec = 1}", "f"),
        ("let rec x = x + 1 in rec 2", "rec"),
        ("let rec x = x + 1 in rec x", "rec"),
        ("let rec x y = x + y in 5", "rec"),
        ("let rec = 1 in 2", "rec"),
        ("let rec f x = g and g (y : t) [z] : t = f in rec", "f g"),
        ("let rec f : t = fun x -> x |> sym c and g : u = co c d and and : v = 1 in f", "f g and"),
        ("let rec f x = foldr and True x and g = h and and h = (k and x : t) in f", "f g h"),
        ("let rec f x = let rec g y = y and h = 1 in g and k = 2 in f and x", "f k"),
    ] {
        assert_eq!(defined_by(term).join(" "), names, "{term}");
    }
}

#[test]
fn names_and_spaces_may_come_from_any_script() {
    check(
        "type Größe\u{a0}= Int\rdef λόγος = λα → iné\t-- c\rdef 名前 : ∀a. a ⇒ b = ?何 (`é 'é)\r\n",
        expect![[r#"
            declares Größe λόγος 名前
        "#]],
    );
}

#[test]
fn nesting_has_a_limit() {
    for (open, close) in [("(", ")"), ("fun x -> ", ""), ("[", ""), ("case x of | _ -> ", " end")] {
        let codes = |depth: u32| {
            let (open, close) = (open.repeat(depth as usize), close.repeat(depth as usize));
            let (declared, errors) = parse(&format!("def a = {open}1{close}\ndef b = 2"));
            assert_eq!(declared, ["a", "b"]);
            errors.iter().map(|error| error.code).collect::<Vec<_>>()
        };
        assert!(!codes(NESTING_LIMIT).contains(&Code::Limit));
        assert_eq!(codes(NESTING_LIMIT + 1), [Code::Limit]);
    }
}

#[test]
fn chains_have_no_limit() {
    for link in [
        "let x = 1 in ",
        "let rec x y = x in ",
        "type t = Int in ",
        "if a then b else ",
        "x :: ",
        "1 + ",
        "`some ",
    ] {
        assert_eq!(parse(&format!("def a = {}x", link.repeat(30_000))).1, []);
    }
    assert_eq!(parse(&format!("val a : {}t", "t -> ".repeat(30_000))).1, []);
}
