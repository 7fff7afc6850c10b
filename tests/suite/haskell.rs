//! Haskell's packages, imports, editions and preprocessor, through the binary.

use serde_json::Value;

use crate::support::{Folder, column};

/// The report on the last of the files.
fn report(files: &[(&str, &str)], flags: &[&str]) -> Value {
    let name = files.last().unwrap().0;
    Folder::with(files).run(&[&["check", "--format", "json", name], flags].concat()).report()
}

fn codes(files: &[(&str, &str)]) -> Vec<String> {
    column(&report(files, &["-XDataKinds"]), "diagnostics", "code").into_iter().map(str::to_owned).collect()
}

fn codes_in(text: &str) -> Vec<String> {
    codes(&[("A.hs", text)])
}

/// The kind of the first declaration.
fn kind(files: &[(&str, &str)], flags: &[&str]) -> String {
    column(&report(files, flags), "declarations", "classifier")[0].to_owned()
}

const CLEAN: [&str; 0] = [];
const PHANTOM: &str = "data P a = P";
const POLYMORPHIC: &str = "forall k. k -> Type";

#[test]
fn a_pragma_wins_over_a_flag_and_a_flag_over_the_package() {
    let package = ("p.cabal", "library\n  default-language: Haskell2010\n");
    assert_eq!(kind(&[("A.hs", PHANTOM)], &[]), POLYMORPHIC);
    assert_eq!(kind(&[("A.hs", PHANTOM)], &["-XHaskell98"]), "Type -> Type");
    assert_eq!(kind(&[package, ("A.hs", PHANTOM)], &[]), "Type -> Type");
    assert_eq!(kind(&[package, ("A.hs", PHANTOM)], &["-XPolyKinds"]), POLYMORPHIC);
    let switched_off = format!("{{-# language NoPolyKinds, GHC2021 #-}}\n{PHANTOM}");
    assert_eq!(kind(&[package, ("A.hs", &switched_off)], &["-XPolyKinds"]), "Type -> Type");
}

#[test]
fn each_component_has_its_own_extensions() {
    let cabal = "common old\n  Default-Language: Haskell2010\nlibrary\n  import: old\n  hs-source-dirs: src\n\
        test-suite t\n  import: old\n  hs-source-dirs:\n    test\n  if os(windows)\n    ghc-options: -O\n  \
        elif impl(ghc >= 9.0 && < 10)\n    default-extensions: PolyKinds\n";
    assert_eq!(kind(&[("p.cabal", cabal), ("src/A.hs", PHANTOM)], &[]), "Type -> Type");
    assert_eq!(kind(&[("p.cabal", cabal), ("test/A.hs", PHANTOM)], &[]), POLYMORPHIC);
    let yaml = "library:\n  source-dirs: src\ntests:\n  t:\n    source-dirs: [test]\n    default-extensions:\n    - PolyKinds\n";
    assert_eq!(kind(&[("package.yaml", yaml), ("src/A.hs", PHANTOM)], &[]), "Type -> Type");
    assert_eq!(kind(&[("package.yaml", yaml), ("test/A.hs", PHANTOM)], &[]), POLYMORPHIC);
}

#[test]
fn import_lists_decide_what_is_in_scope() {
    let library =
        ("L.hs", "module L (T (..), C (..), U) where\ndata T = K\ndata U = V\nclass C a where type F a");
    let uses =
        |import: &str, ty: &str| codes(&[library, ("A.hs", &format!("import {import}\ntype X = {ty}"))]);
    for (import, ty) in
        [("L (T (K))", "'K"), ("L (C (..))", "F T"), ("L (F)", "F"), ("L qualified as M", "M.U")]
    {
        assert_eq!(uses(import, &ty.replace(" T", " Int")), CLEAN, "{import}");
    }
    for (import, ty) in
        [("L (T)", "'K"), ("L", "'V"), ("L (C)", "F"), ("L hiding (K)", "'K"), ("qualified L", "T")]
    {
        assert_eq!(uses(import, ty), ["unbound-name"], "{import}");
    }
    assert_eq!(uses("L (W)", "W"), ["import"]);
    assert_eq!(codes_in("module A (T) where"), ["unbound-name"]);
}

#[test]
fn only_different_declarations_are_ambiguous() {
    let modules = [
        ("L.hs", "module L where data T"),
        ("M.hs", "module M (T) where import L"),
        ("N.hs", "module N where data T"),
    ];
    let uses = |text| codes(&[&modules[..], &[("A.hs", text)]].concat());
    assert_eq!(uses("import L; import M; type X = T"), CLEAN);
    assert_eq!(uses("import L; import N; type X = T"), ["ambiguous"]);
}

#[test]
fn what_may_exist_unseen_is_no_error() {
    for start in [
        "import Data.Aeson",
        "import Elsewhere (Other (..))",
        "import Data.Aeson (Later)",
        "{-# LANGUAGE TemplateHaskell #-}\nmakeTypes [1, 2]",
        "{-# LANGUAGE CPP #-}\n#include \"absent.h\"",
        "{-# OPTIONS_GHC -F -pgmF generate #-}",
    ] {
        let folder = Folder::with(&[("A.hs", &format!("{start}\ndata T = T (Later Maybe)"))]);
        assert_eq!(folder.run(&["check", "--deny-holes", "A.hs"]).status, Some(0), "{start}");
    }
    assert_eq!(codes_in("import Data.Map (Map)\ndata T = T Later"), ["unbound-name"]);
    let relay = ("R.hs", "module R (module Elsewhere) where import Elsewhere");
    assert_eq!(codes(&[relay, ("A.hs", "import R\ndata T = T Later")]), CLEAN);
}

#[test]
fn a_name_that_no_version_of_a_library_has_is_an_error() {
    assert_eq!(codes_in("import Data.List\nimport Data.Map\ndata T = T Later"), ["unbound-name"]);
    assert_eq!(codes_in("import Data.Map (Later)\ndata T = T Later"), ["import"]);
    assert_eq!(codes_in("import Data.Maybe (Just)"), ["import"]);
    assert_eq!(codes_in("module A (module Data.Maybe) where"), ["unbound-name"]);
}

#[test]
fn what_only_newer_libraries_export_is_known_but_never_ambiguous() {
    assert_eq!(codes_in("import Data.List (List)\ndata T = T (List Int)"), CLEAN);
    assert_eq!(codes_in("import Data.List (List)\ndata T = T List"), ["kind-mismatch"]);
    assert_eq!(codes_in("{-# LANGUAGE DataKinds #-}\nimport GHC.TypeLits\ntype T = SChar"), CLEAN);
    let own = ("L.hs", "module L where data List\ndata Map");
    assert_eq!(codes(&[own, ("A.hs", "import L\nimport Data.List\ndata T = T List")]), CLEAN);
    assert_eq!(codes(&[own, ("A.hs", "import L\nimport Data.Map\ndata T = T Map")]), ["ambiguous"]);
    assert_eq!(codes_in("module A (Map) where\nimport Data.Map\ndata Map"), ["ambiguous"]);
}

#[test]
fn values_and_members_go_through_import_and_export_lists() {
    let library = "{-# LANGUAGE PatternSynonyms #-}\nmodule L (T (.., P), C (m), x) where\n\
        data T = K { f :: Int }\npattern P = K 0\nclass C a where { m :: a; n :: a }\nx = 'x'\ny = 'y'";
    let uses = |import: &str, term: &str| {
        codes(&[("L.hs", library), ("A.hs", &format!("module A where\nimport {import}\nz _ = {term}"))])
    };
    for (import, term) in [("L (T (..))", "f P"), ("L (f)", "f"), ("L (C (..))", "m"), ("L hiding (f)", "x")]
    {
        assert_eq!(uses(import, term), CLEAN, "{import}");
    }
    for (import, term) in [("L (T)", "f"), ("L", "y"), ("L (C (..))", "n"), ("Data.List", "sortt")] {
        assert_eq!(uses(import, term), ["unbound-name"], "{import}");
    }
    for import in ["L (y)", "L (T (J))", "Data.Maybe (fromMabye)"] {
        assert_eq!(uses(import, "()"), ["import"], "{import}");
    }
    assert_eq!(codes_in("module A (x) where"), ["unbound-name"]);
    assert_eq!(
        codes_in("module A where\nimport Data.List\nunsnoc = ()\nx = (unsnoc, foldl' (+) 0 [1])"),
        CLEAN
    );
}

#[test]
fn a_cycle_without_a_boot_file_is_no_error() {
    let folder = Folder::with(&[
        ("A.hs", "module A where\nimport B\ndata A = A B"),
        ("B.hs", "module B where\nimport A\ndata B = B A"),
    ]);
    assert_eq!(folder.run(&["check", "."]).status, Some(0));
}

#[test]
fn a_namesake_from_another_dependency_is_not_taken_from_the_table() {
    let module = ("A.hs", "import Control.Monad.State\nf :: MonadState m => ()\nf = ()");
    assert_eq!(
        codes(&[("p.cabal", "library\n  build-depends: base, mtl, other"), module]),
        ["kind-mismatch"]
    );
    assert_eq!(codes(&[("p.cabal", "library\n  build-depends: base, monads-tf"), module]), CLEAN);
}

#[test]
fn an_error_is_placed_in_the_text_as_written() {
    let text = "{-# LANGUAGE CPP #-}\n#define BAD Maybe\n#if 0\nskipped\n#endif\ndata T = T BAD Maybe\n";
    let report = report(&[("A.hs", text)], &[]);
    let place =
        |found: &Value| (found["span"]["start"]["line"].as_u64(), found["span"]["start"]["column"].as_u64());
    let places: Vec<_> = report["diagnostics"].as_array().unwrap().iter().map(place).collect();
    assert_eq!(places, [(Some(6), Some(12)), (Some(6), Some(16))]);
}

#[test]
fn runaway_input_meets_a_limit() {
    let doubling: String = (1..60).map(|level| format!("#define M{level} M{0} M{0}\n", level - 1)).collect();
    assert_eq!(codes_in(&format!("{doubling}x = M59")), ["limit"]);
    let nested = |depth| format!("type T = {}Int{}", "[".repeat(depth), "]".repeat(depth));
    assert_eq!(codes_in(&nested(9_999)), CLEAN);
    assert_eq!(codes_in(&nested(100_000)), ["limit"]);
    assert_eq!(codes_in(&format!("type T = {}'[]", "Int : ".repeat(20_000))), CLEAN);
    assert_eq!(
        codes(&[("loop.h", "#include \"loop.h\"\n#include \"loop.h\""), ("A.hs", "#include \"loop.h\"")]),
        CLEAN
    );
}

#[test]
fn a_newtype_has_one_constructor_with_one_field() {
    for body in ["= N", "= N Int Int", "= N Int | M Int", "= Eq a => N a", "where N :: a -> a -> N a"] {
        assert_eq!(codes_in(&format!("newtype N a {body}")), ["bad-declaration"], "{body}");
    }
    for body in
        ["= N { f :: a -> a }", "where N :: forall a. (a -> a) -> N a", "where N :: { f :: a } -> N a"]
    {
        assert_eq!(codes_in(&format!("newtype N a {body}")), CLEAN, "{body}");
    }
}

#[test]
fn terms_are_skipped_only_when_that_is_asked_for() {
    let files = [("A.hs", "lonely :: Maybe\nx :: Int\nx = 'x'")];
    assert_eq!(column(&report(&files, &["--skip-terms"]), "diagnostics", "code"), ["kind-mismatch"]);
    assert_eq!(codes(&files), ["bad-declaration", "kind-mismatch", "type-mismatch"]);
}

#[test]
fn broken_declarations_cost_one_error_each() {
    for broken in [
        "data T = ",
        "data T = A { x :: Int, y } | B",
        "data t = T",
        "type T a",
        "class (Eq a => C a",
        "f :: (Int, ] -> Int\nf = f",
        "instance",
        "import Data.Map (Map,, (",
        "infixl 12 +",
        "#endif",
    ] {
        let report = report(&[("A.hs", &format!("{broken}\ndata Next f = Next (f Int)"))], &[]);
        assert_eq!(column(&report, "diagnostics", "code"), ["syntax"], "{broken}");
        assert!(
            column(&report, "declarations", "classifier").contains(&"(Type -> Type) -> Type"),
            "{broken}"
        );
    }
}
