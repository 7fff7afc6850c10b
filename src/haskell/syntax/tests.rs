//! What terms are lowered to, what is accepted, and how much an error costs.

use std::path::Path;

use bumpalo::Bump;

use super::parser::Parser;
use super::{Extensions, lexer};
use crate::source::{Name, Names};
use crate::syntax::ast::{DeclarationForm, ExprForm, PatternForm, Syntax};

/// The outline of each declaration, and the messages.
fn read(extensions: &str, text: &str) -> (String, Vec<String>) {
    let (bump, mut names, mut diagnostics) = (Bump::new(), Names::default(), Vec::new());
    let mut on = Extensions::default();
    extensions.split_whitespace().for_each(|name| on.set(name));
    on.read_pragmas(text);
    let tokens = lexer::lex(text, 0, on, &mut names).tokens;
    let mut parser = Parser::new(text, &tokens, on, &bump, &mut names, &mut diagnostics);
    parser.terms = true;
    let module = parser.module().module;
    let outlines: Vec<_> =
        module.declarations.iter().map(|it| outline(Syntax::Declaration(it), &names)).collect();
    (outlines.join(" "), diagnostics.into_iter().map(|it| it.message).collect())
}

/// A node as its name, or as its form with its parts.
fn outline(node: Syntax<'_>, names: &Names) -> String {
    let variant = |debug: String| debug.split('(').next().unwrap().to_owned();
    let head = match node {
        Syntax::Declaration(declaration) => match declaration.form {
            DeclarationForm::Equations(equations) => format!("{} =", names.text(equations.name.name)),
            form => variant(format!("{form:?}")),
        },
        Syntax::Expr(term) => match term.form {
            ExprForm::Name(name) => names.text(name).to_owned(),
            ExprForm::Qualified(Name::STANDARD, name) => format!("S.{}", names.text(name)),
            ExprForm::Apply(_) => String::new(),
            form => variant(format!("{form:?}")),
        },
        Syntax::Pattern(pattern) => match pattern.form {
            PatternForm::Bind(name) => names.text(name).to_owned(),
            form => variant(format!("{form:?}")),
        },
        _ => "|".to_owned(),
    };
    let mut parts = Vec::new();
    node.visit_parts(&mut |part| parts.push(outline(part, names)));
    if parts.is_empty() { head } else { format!("({})", format!("{head} {}", parts.join(" ")).trim_start()) }
}

#[test]
fn terms_are_lowered() {
    for (extensions, term, lowered) in [
        ("", "a + b", "(+ a b)"),
        ("", "- a + b", "(Infix a + b)"),
        ("", "(- a)", "(S.negate a)"),
        ("LexicalNegation", "f -a (- b)", "(f (S.negate a) (Fun #x (- #x b)))"),
        ("", "(a +) (`f` b) (, c)", "((+ a) (Fun #x (f #x b)) (Fun #x (Tuple #x c)))"),
        ("", "do { x <- a; b; c }", "(S.>>= a (Fun x (S.>> b c)))"),
        ("", "do { K <- a; b }", "(S.>>= a (Clauses (| Constructor b) (| Wildcard (S.fail Literal))))"),
        ("RebindableSyntax", "if a then 1 else b", "(ifThenElse a (fromInteger Literal) b)"),
        ("", "[x | x <- [a ..], b]", "(S.>>= (S.enumFrom a) (Fun x (If b (Collection x) Collection)))"),
        ("OverloadedRecordDot", "f a.b . c", "(. (f (S.getField a)) c)"),
        (
            "RecursiveDo",
            "mdo { a; x <- y; y <- b; x }",
            "(S.>> a (S.>>= (S.mfix (Fun (Lazy (Tuple x y)) (S.>>= y (Fun x (S.>>= b (Fun y \
             (S.return (Tuple x y)))))))) (Fun (Lazy (Tuple x y)) x)))",
        ),
    ] {
        assert_eq!(read(extensions, &format!("v = {term}")), (format!("(v = {lowered})"), vec![]));
    }
}

#[test]
fn equations_of_one_name_make_one_function() {
    let (outline, messages) = read("", "f x | g, y <- x = y where g = x\nf z = z\n(a . b) c = c\n(p, q) = r");
    let f = "(f = (Clauses (| x (Bindings (g = x) (Alternatives (Guard g (Guard x y y))))) (| z z)))";
    assert_eq!((outline, messages), (format!("{f} (. = (Fun a b c c)) (Destructure r (Tuple p q))"), vec![]));
}

#[test]
fn layout_and_extensions_are_accepted() {
    for (extensions, text) in [
        ("", "v = (case a of b -> c, let d = e in d, [do a | let b = c, d])"),
        ("", "v = do\n  if a\n  then do b\n  else c\n  d\n  <|> e\n  where e = f"),
        ("", "v = do { if a; then b; else c }"),
        ("", "v = case a of\n  -1 -> b\n  !c | d -> e\n     | f -> g\n  where\nw = K {\nx = 1 }"),
        ("", "v = let a = 1\n        b = 2\n        in a"),
        ("", "v = do\n  {-# SCC a #-} b\n  c"),
        ("", "a ! b = a!b\nx@(_:_) `f` ~y = \"\\SOH\\&\\  \\\" 0x1F 1_0.5e-3 '\\''"),
        ("Haskell98", "f (n+1) = do\n  a\n  b $ do\n  c"),
        ("MultiWayIf", "v = if | a -> if | b -> c\n                 | d -> e\n       | f -> g"),
        ("LambdaCase BlockArguments", "v = f do a\n  \\cases b c -> d\n         e f -> g"),
        (
            "ViewPatterns RecordWildCards NamedFieldPuns",
            "f (g a -> K {b, c = h -> d, ..}) (e :: a -> b) = K {..}",
        ),
        ("TemplateHaskell", "f ''T 'g\nv = [| $a $(b) |] [d| c = d |] [t| T |] [|| $$e ||]"),
        ("MagicHash UnboxedTuples", "f (# a, -1# #) (# | b #) = (# 'a'#, 1.0## #)"),
        ("Arrows", "v = proc a -> do\n  rec b <- f -< a\n  (| g (h -< b) |)"),
        ("ImplicitParams OverloadedLabels", "v = let ?a = #b in f ?a"),
        (
            "ParallelListComp TransformListComp",
            "v = [a | a <- b | c <- d] [a | a <- b, then group by a using f]",
        ),
        ("OrPatterns", "f (A; B) = case a of\n  A\n  B -> c"),
        (
            "PatternSynonyms",
            "pattern P :: T\npattern P = K []\npattern a :+ b <- (a, b) where a :+ b = (a, b)",
        ),
    ] {
        assert_eq!(read(extensions, text).1, [""; 0], "{text}");
    }
}

#[test]
fn a_broken_line_costs_one_error_and_its_own_binding() {
    for (broken, message) in [
        ("a = f (b", "expected `)`"),
        ("a = f [b, (c", "expected `)`"),
        ("a = f b) c", "unexpected `)`"),
        ("a = b +", "expected an expression"),
        ("a = if b then c", "expected `else`"),
        ("a = case b", "expected `of`"),
        ("a = \"b", "this string is never closed"),
        ("a (b c = d", "expected `)`, found `c`"),
        ("a b", "expected `=`"),
        ("a = do b <- c", "the last statement of a `do` block must be an expression"),
        ("a = do { b = c; b }", "a binding here needs `let` before it"),
        ("a = \\case b -> c", "`\\case` needs the extension `LambdaCase`"),
        ("a = [q| b c |]", "a quotation needs the extension `QuasiQuotes`"),
        ("a b = c; a = d", "this equation has 0 arguments, but the first has 1"),
    ] {
        for text in [format!("{broken}\nz = y"), format!("v = w where\n  {broken}\n  z = y")] {
            let (outline, messages) = read("", &text);
            assert_eq!(messages, [message], "{text}");
            assert!(outline.contains("(a = ") && outline.contains("(z = y)"), "{text}: {outline}");
        }
    }
}

#[test]
fn a_line_that_is_indented_wrongly_still_binds_its_name() {
    for text in ["v = w where\n  a = b\n   z = y", "v = w where\n  a = b\n z = y"] {
        let (outline, messages) = read("", text);
        assert_eq!((&*outline, messages.len()), ("(v = (Bindings (a = b) (z = y) w))", 1), "{text}");
    }
}

/// Each paragraph is damaged by itself, so that the work grows with the corpus and not with its square.
fn damage_all_under(folder: &Path) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            damage_all_under(&path);
        } else if path.extension().is_some_and(|ending| ending == "hs") {
            for text in String::from_utf8_lossy(&std::fs::read(path).unwrap()).split("\n\n") {
                for token in lexer::lex(text, 0, Extensions::default(), &mut Names::default()).tokens {
                    let (before, after) =
                        (&text[..token.span.start as usize], &text[token.span.end as usize..]);
                    read("", before);
                    read("TemplateHaskell PatternSynonyms RecursiveDo", &format!("{before}{after}"));
                }
            }
        }
    }
}

#[test]
fn every_prefix_and_token_deletion_of_the_corpus_parses() {
    damage_all_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/haskell"));
}
