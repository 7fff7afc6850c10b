//! Rules for Haskell's terms that real packages lean on, each on the smallest program that shows it.

use crate::support::{Folder, column};

const HEADER: &str = "{-# LANGUAGE GHC2021, DataKinds, FunctionalDependencies, GADTs, TypeFamilies #-}\n";

/// Runs each program, of which `" ; "` parts the lines.
fn assert_codes(programs: &[(&str, &[&str])]) {
    for (program, expected) in programs {
        let text = format!("{HEADER}{}\n", program.replace(" ; ", "\n"));
        let outcome = Folder::with(&[("A.hs", &text)]).run(&["check", "--format", "json", "A.hs"]);
        assert_eq!(column(&outcome.report(), "diagnostics", "code"), *expected, "{program}");
        assert!(!outcome.transcript().contains("kernel rejected"), "{program}");
    }
}

fn assert_clean(programs: &[&str]) {
    programs.iter().for_each(|program| assert_codes(&[(program, &[])]));
}

#[test]
fn a_family_is_taken_apart_only_past_its_own_arguments() {
    let family = "import Data.Kind ; type family F a :: Type -> Type ; type family G a ; class C a ; ";
    assert_codes(&[
        (
            &format!(
                "{family}use :: C b => F Int b -> () ; use _ = () ; f :: C b => F Int b -> () ; f x = use x"
            ),
            &[],
        ),
        (&format!("{family}f :: a -> b -> G a -> G b ; f _ _ x = x"), &["type-mismatch"]),
    ]);
}

#[test]
fn goals_are_solved_in_whatever_order_they_allow() {
    assert_clean(&[
        "type family E a ; type instance E [a] = a ; items :: c -> [E c] ; items = undefined ; f :: () ; f = const () (\\x -> items x == filter not x)",
        "data family D a ; newtype instance D [a] = D a ; get :: Show a => IO (D a) ; get = undefined ; f :: Show a => IO a ; f = do { D x <- get; pure x }",
        "f :: Int -> Int ; f = (+) <$> id <*> succ",
        "data P = P (forall a. a -> a) ; f :: P -> (Int -> Int, ()) ; f p = let g (P h) = (h, ()) in g p",
        "f :: forall {a} b. a -> b -> b ; f _ y = y ; g = f @Int 'a' 3",
    ]);
}

#[test]
fn what_is_unknown_may_decide_a_type() {
    assert_clean(&[
        "import Unread (T) ; f :: Monad m => T m ; f = undefined ; g :: T IO ; g = f",
        "import Unread (run) ; f :: () ; f = run (pure 'a' >> pure ())",
        "import Unread (S (..), run) ; f :: () ; f = run $ \\s -> case s of { A -> Just True; B -> Just () }",
        "{-# LANGUAGE GADTs #-} ; import Unread (run) ; data E a where { A :: E Bool; B :: E () } ; \
         f :: () ; f = run $ \\e -> case e of { A -> Just True; B -> Just () }",
        "{-# LANGUAGE TypeFamilies #-} ; import qualified Unread as U ; import GHC.Exts (IsList (..)) ; \
         instance U.IsList Maybe where { type Item Maybe = () }",
        "import Unread (u) ; class C a where { c :: a -> () } ; data M b = M ; m :: M b -> a -> M b ; m = const ; \
         x = let y = M in m y (c (y, u)) ; f :: (M b -> ()) -> () ; f k = k x",
    ]);
}

#[test]
fn a_family_that_gives_back_the_unknown_solves_nothing() {
    assert_clean(&[
        "{-# LANGUAGE OverloadedLists #-} ; import Data.Map (alter) ; import Unread ; f _ = let { \
        add c Nothing = add c (Just []); \
        add c@(Cell _) (Just rows) = Just (case rows of { [] -> [[c]]; r : rs -> (c : r) : rs }) } \
        in let { g c (T m) = T (alter (add c) 'a' m) } in ()",
    ]);
}

/// As in GHC from 9.6 on.

#[test]
fn an_update_may_change_what_only_a_family_mentions() {
    let program = |result| {
        format!(
            "{{-# LANGUAGE TypeFamilies #-}} ; type family F a ; type instance F Int = () ; type instance F Bool = () ; \
             data R a = R {{ x :: a, y :: F a }} ; f :: R Int -> R {result} ; f r = r {{ x = undefined }}"
        )
    };
    assert_codes(&[(&program("Bool"), &[]), (&program("Char"), &["type-mismatch"])]);
}

#[test]
fn a_quantified_given_has_its_dependencies() {
    assert_clean(&["{-# LANGUAGE FunctionalDependencies, QuantifiedConstraints #-} ; \
        class L w m | m -> w where { level :: m Int } ; f :: (forall n. L () (m n)) => m k Int ; f = level"]);
}

#[test]
fn independent_statements_need_no_monad_under_applicative_do() {
    let program = |last| {
        format!(
            "{{-# LANGUAGE ApplicativeDo #-}} ; f :: Applicative f => f a -> (a -> f b) -> f b ; f a g = do {{ x <- a; {last}; pure y }}"
        )
    };
    assert_codes(&[(&program("y <- g undefined"), &[]), (&program("y <- g x"), &["no-instance"])]);
}

#[test]
fn declarations_that_only_have_a_kind_are_refused() {
    assert_codes(&[
        ("f :: Show a => Int ; f = 1", &["ambiguous"]),
        ("{-# LANGUAGE AllowAmbiguousTypes #-} ; f :: Show a => Int ; f = 1", &[]),
        ("type family F a ; type instance F Int = Bool ; type instance F Int = Char", &["overlap"]),
        ("type family F a ; type instance F [a] = a ; type instance F [Int] = Int", &[]),
        ("class C a b | a -> b ; instance C Int Bool ; instance C Int Char", &["overlap"]),
        ("main :: Int ; main = 1", &["bad-declaration"]),
        ("data T = A | B Int deriving Bounded", &["bad-declaration"]),
        ("f = 'a' + 1", &["no-instance"]),
    ]);
}

#[test]
fn a_broken_program_keeps_a_verified_core() {
    assert_codes(&[
        ("f (_ : xs) = f xs ; (f, _) = (id, ())", &["duplicate"]),
        ("data Free f a = Pure a | Free (f (Free a)) deriving Functor", &["kind-mismatch"]),
    ]);
}

#[test]
fn coverage_sees_through_kinds_and_is_silent_on_views() {
    let warned = "{-# OPTIONS_GHC -Wall #-} ; {-# LANGUAGE ViewPatterns #-} ; ";
    let record = "data R f (xs :: [k]) where { N :: R f '[]; C :: f x -> R f xs -> R f (x : xs) } ; ";
    assert_codes(&[
        (&format!("{warned}{record}f :: R f '[] -> () ; f N = ()"), &[]),
        (&format!("{warned}{record}f :: R f xs -> () ; f N = ()"), &["missing-case"]),
        (&format!("{warned}f :: Bool -> () ; f (not -> True) = () ; f (not -> False) = ()"), &[]),
        (&format!("{warned}f :: Maybe a -> () ; f x@(Just _) = ()"), &["missing-case"]),
    ]);
}

#[test]
fn declarations_that_one_macro_gives_keep_their_own_bodies() {
    let both = "{-# LANGUAGE CPP #-} ; #define BOTH(b) x :: Bool; x = b; y :: Char; y = 'y' ; ";
    assert_codes(&[(&format!("{both}BOTH(True)"), &[]), (&format!("{both}BOTH('x')"), &["type-mismatch"])]);
}

#[test]
fn an_instance_of_an_unread_class_meets_its_namesake() {
    let home =
        ("B.hs", "module B where\nimport Prelude ()\nimport Unread\ndata T = T deriving Show\ndata U = U");
    for (value, expected) in [("T", &[][..]), ("U", &["no-instance"])] {
        let user = format!("import B\nx = show {value}");
        let outcome = Folder::with(&[home, ("A.hs", &user)]).run(&["check", "--format", "json", "A.hs"]);
        assert_eq!(column(&outcome.report(), "diagnostics", "code"), expected);
    }
}

#[test]
fn a_quantifier_right_of_an_arrow_is_opened_first_under_deep_subsumption() {
    let uses = "type P a = forall r. (a -> r) -> r ; w :: (Int -> P a) -> a ; w f = f 1 id ; x = w m where { m _ c = c 'a' }";
    assert_codes(&[
        (&format!("{{-# LANGUAGE DeepSubsumption #-}} ; {uses}"), &[]),
        (uses, &["type-mismatch"]),
    ]);
}
