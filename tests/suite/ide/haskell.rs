//! The queries on Haskell's terms.

use expect_test::{Expect, expect};
use lacuna::ide::{Completion, Edit, Paragraph};

use super::{Fixture, transcript};

const HEADER: &str = "module Main where\n";

fn check(bodies: &[&str], query: impl Fn(Fixture) -> String, expected: Expect) {
    let texts: Vec<_> = bodies.iter().map(|body| format!("{HEADER}{body}\n")).collect();
    expected.assert_eq(&transcript(&texts.iter().map(String::as_str).collect::<Vec<_>>(), query));
}

/// The first two actions whose title starts with `verb`, each with the text that it leaves.
fn actions(verb: &str) -> impl Fn(Fixture) -> String {
    move |mut fixture| {
        let actions = fixture.editor.actions(&fixture.path, fixture.offset..fixture.offset);
        let results = actions.iter().filter(|action| action.title.starts_with(verb)).take(2).map(|action| {
            let changed = Edit::apply_all(&action.edits, &fixture.text).replace(HEADER, "");
            format!("{}\n{}", action.title, changed.lines().map(|it| format!("|{it}\n")).collect::<String>())
        });
        results.collect()
    }
}

#[test]
fn hover_shows_what_the_user_wrote() {
    let hover = |mut fixture: Fixture| {
        let paragraphs = fixture.editor.hover(&fixture.path, fixture.offset).map(|it| it.paragraphs);
        let text = |it| match it {
            Paragraph::Code(text) | Paragraph::Prose(text) => text + "\n",
            _ => String::new(),
        };
        paragraphs.into_iter().flatten().map(text).collect()
    };
    check(
        &[
            "-- | Twice over.\ntwice :: a -> [a]\ntwice x = [x, x]\nb = $twice True",
            "n :: Int\nn = $1 + 2",
            "n :: Int\nn = 1 $+ 2",
            "main = do\n  x $<- getLine\n  putStrLn x",
            "main = do\n  $x <- getLine\n  putStrLn x",
            "main = do\n  $getLine\n  pure ()",
            "main = $do\n  getLine\n  pure ()",
            "a = $[1 .. length \"\"]",
            "a = $[x | Just x <- [Just 'a']]",
            "a = length $[]",
            "a = map (+ $1) [length \"\"]",
            "import qualified Data.Map as M\na = M.$singleton 'a' True",
            "data P = P\n  { age :: Int -- ^ In years.\n  , tall :: Bool }\nf p = p { $age = 1 }",
            "data P = P { age :: Int, tall :: Bool }\nf $P { age = n } = n",
            "data P = P { age :: Int, tall :: Bool }\np = $P { age = 1 }",
            "f :: Int -> Bool\nf n = $_",
        ],
        hover,
        expect![[r#"
            b = $twice True
                twice :: forall a. a -> [a]
                Here: `Bool -> [Bool]`
                Twice over.
            n = $1 + 2
                1 :: Int
                Expected: `Int`
            n = 1 $+ 2
                (+) :: forall a. Num a => a -> a -> a
                Here: `Int -> Int -> Int`
              x $<- getLine
              $x <- getLine
                x :: String
                `String` stands for `[Char]`
              $getLine
                getLine :: IO String
                Expected: `IO String`
            main = $do
                do getLine pure () :: IO ()
                Expected: `IO ()`
            a = $[1 .. length ""]
                [1 .. length ""] :: [Int]
                Expected: `[Int]`
            a = $[x | Just x <- [Just 'a']]
                [x | Just x <- [Just 'a']] :: [Char]
                Expected: `[Char]`
            a = length $[]
                [] :: [_]
                Expected: `[_]`
            a = map (+ $1) [length ""]
                1 :: Int
                Expected: `Int`
            a = M.$singleton 'a' True
                M.singleton :: forall k a. k -> a -> Map k a
                Here: `Char -> Bool -> Map Char Bool`
            f p = p { $age = 1 }
                age :: P -> Int
                In years.
            f $P { age = n } = n
                P :: Int -> Bool -> P
            p = $P { age = 1 }
                P :: Int -> Bool -> P
            f n = $_
                _ :: Bool
                In scope:
                n :: Int
                Fits: `False`, `True`, `otherwise`, `f _`, `and _`, `even _`, `isDenormalized _`, `isIEEE _`
        "#]],
    );
}

#[test]
fn rename_reaches_every_place_or_refuses() {
    let rename = |mut fixture: Fixture| match fixture.editor.rename(&fixture.path, fixture.offset, "new") {
        Ok(files) => Edit::apply_all(&files[0].edits, &fixture.text).replace(HEADER, ""),
        Err(error) => error.to_string(),
    };
    check(
        &[
            "infixl 5 `f`\nf :: Int -> Int -> Int\n{-# INLINE f #-}\nf 0 b = b\nf a b = b `$f` a\ng f = f",
            "a = go 1 where\n  go :: Int -> Int\n  go 0 = 0\n  go n = $go n",
            "class C a where\n  $m :: a -> Bool\n  m _ = True\ninstance C Bool where\n  m :: Bool -> Bool\n  m True = True\n  m _ = False",
            "data P = P { $age :: Int }\nf p@P { age = n } = p { age = age p + n }",
            "f $x = do\n  y <- x\n  x <- y\n  x",
            "f $x = \\new -> x",
        ],
        rename,
        expect![[r#"
            f a b = b `$f` a
                infixl 5 `new`
                new :: Int -> Int -> Int
                {-# INLINE new #-}
                new 0 b = b
                new a b = b `new` a
                g f = f
              go n = $go n
                a = new 1 where
                  new :: Int -> Int
                  new 0 = 0
                  new n = new n
              $m :: a -> Bool
                class C a where
                  new :: a -> Bool
                  new _ = True
                instance C Bool where
                  new :: Bool -> Bool
                  new True = True
                  new _ = False
            data P = P { $age :: Int }
                data P = P { new :: Int }
                f p@P { new = n } = p { new = new p + n }
            f $x = do
                f new = do
                  y <- new
                  x <- y
                  x
            f $x = \new -> x
                `new` at Main.hs:2 would mean something else
        "#]],
    );
}

#[test]
fn a_function_is_followed_through_import_and_export_lists() {
    let library = "module Lib (twice) where\n-- | Twice over.\ntwice :: a -> [a]\ntwice x = [x, x]\n";
    let user = "module Main where\nimport Lib ($twice)\nimport qualified Lib as L\na = twice (L.twice ())\n";
    let Fixture { mut editor, path, offset, folder: _kept, .. } =
        Fixture::of(&[("Main.hs", user), ("Lib.hs", library)]);
    assert_eq!(editor.definition(&path, offset).unwrap().range.start, library.find("twice x").unwrap());
    assert_eq!(editor.hover(&path, offset).unwrap().paragraphs[1], Paragraph::Prose("Twice over.".into()));
    assert_eq!(editor.references(&path, offset).len(), 6);
    let files = editor.rename(&path, offset, "both").unwrap();
    assert_eq!(Edit::apply_all(&files[0].edits, library), library.replace("twice", "both"));
}

#[test]
fn a_variable_that_dots_bind_is_defined_there() {
    let text = "{-# LANGUAGE RecordWildCards #-}\ndata P = P { age :: Int }\nf P {..} = $age\n";
    let Fixture { mut editor, path, offset, .. } = Fixture::of(&[("Main.hs", text)]);
    let dots = editor.definition(&path, offset).unwrap().range;
    assert_eq!(editor.hover(&path, dots.start).unwrap().paragraphs, [Paragraph::Code("age :: Int".into())]);
    assert_eq!(&text[dots], "..");
}

#[test]
fn rename_spells_out_puns_and_dots_and_keeps_the_layout() {
    const TOP: &str = "{-# LANGUAGE RecordWildCards #-}\n";
    let rename = |text: &str| {
        let Fixture { mut editor, path, offset, text, .. } =
            Fixture::of(&[("Main.hs", &format!("{TOP}{text}"))]);
        match editor.rename(&path, offset, "new") {
            Ok(files) => Edit::apply_all(&files[0].edits, &text).replace(TOP, "") + "\n\n",
            Err(error) => format!("{error}\n\n"),
        }
    };
    let texts = [
        "data P = P { $old :: Int }\nf P { old } = P { old }\ng P {..} = old\nh P {..} = 1\ni old = P {..}\nj p old = p { old }",
        "data P = P { old :: Int }\nf P { old } = ($old, P { old }, P {..})",
        "data P = P { old :: Int }\nf P {..} = ($old, P {..})",
        "data P = P { $old :: Int }\nf new P {..} = new",
        "f $x = do y <- x\n         let z = x + case x of 1 -> 2\n                               _ -> 3\n         x\n  where a = 1",
        "f $longer = case longer of [] -> 1\n                          _ -> 2",
    ];
    expect![[r#"
        data P = P { new :: Int }
        f P { new = old } = P { new = old }
        g P {new = old, ..} = old
        h P {..} = 1
        i old = P {new = old, ..}
        j p old = p { new = old }

        data P = P { old :: Int }
        f P { old = new } = (new, P { old = new }, P {old = new, ..})

        data P = P { old :: Int }
        f P {old = new, ..} = (new, P {old = new, ..})

        `new` at Main.hs:3 would mean something else

        f new = do y <- new
                   let z = new + case new of 1 -> 2
                                             _ -> 3
                   new
          where a = 1

        f new = case new of [] -> 1
                            _ -> 2

    "#]]
    .assert_eq(&texts.map(rename).concat());
}

#[test]
fn a_variable_of_a_class_is_renamed_in_its_dependencies_families_and_defaults() {
    let text = "{-# LANGUAGE TypeFamilies, FunctionalDependencies, DefaultSignatures #-}\n\
        class C $old b | old -> b where\n  type F old\n  m :: old -> b\n  default m :: Unbound old => old -> b\n  m = _\n";
    let Fixture { mut editor, path, offset, text, .. } = Fixture::of(&[("Main.hs", text)]);
    let files = editor.rename(&path, offset, "new").unwrap();
    assert_eq!(Edit::apply_all(&files[0].edits, &text), text.replace("old", "new"));
}

#[test]
fn hints_give_the_missing_signatures() {
    let hints = |mut fixture: Fixture| {
        fixture.editor.hints(&fixture.path, 0..usize::MAX).into_iter().map(|it| it.text + "\n").collect()
    };
    check(
        &["$f x = g x where g y = [y, x + 1]\nh :: Int\nh = 1\na <+> _ = not a"],
        hints,
        expect![[r#"
        $f x = g x where g y = [y, x + 1]
            f :: Num a => a -> [a]
            g :: a -> [a]
            (<+>) :: Bool -> a -> Bool
    "#]],
    );
}

#[test]
fn completion_puts_fits_first_and_looks_under_a_qualifier() {
    let complete = |mut fixture: Fixture| {
        let all = fixture.editor.completions(&fixture.path, fixture.offset);
        all.iter().take(3).map(|it| it.text.clone() + "\n").collect()
    };
    check(
        &[
            "f :: Int -> Bool -> Int\nf count cold = co$",
            "main = do\n  line <- getLine\n  putStrLn li$",
            "import qualified Data.Map as M\nf :: M.Map Int Int\nf = M.emp$",
            "import qualified Data.Map as M\nf :: M.Map Int Int\nf = M.$",
            "import qualified Data.Map\nf :: Data.Map.M$",
            "import Data.List (nub, sort$",
            "import qualified Data.Map as M\n  (Ma$)\na = ()",
            "import Data.List (nub)\na = (sor$)",
        ],
        complete,
        expect![[r#"
            f count cold = co$
                count
                cold
                compare
              putStrLn li$
                line
                (liftA2 _ _ _)
                lines
            f = M.emp$
                empty
            f = M.$
                empty
                deleteMax
                deleteMin
            f :: Data.Map.M$
                Map
            import Data.List (nub, sort$
                sort
                sortBy
                sortOn
              (Ma$)
                Map
                map
                mapAccum
            a = (sor$)
                showChar
                showParen
                showString
        "#]],
    );
}

#[test]
fn completion_has_operators_keywords_modules_fields_and_imports() {
    let complete = |mut fixture: Fixture| {
        let all = fixture.editor.completions(&fixture.path, fixture.offset);
        let line = |it: &Completion| {
            format!("{}  {}", it.text, it.import.as_ref().map_or("", |(_, edit)| edit.text.trim()))
                .trim()
                .to_owned()
        };
        all.iter().take(3).map(|it| line(it) + "\n").collect()
    };
    check(
        &[
            "a = show <*$",
            "import qualified Data.Map as M\na m = m M.!$",
            "import Data.Functor ((<&$",
            "a = pure >=>$",
            "inst$",
            "a b = if b then 1 else 2 wher$",
            "a b = cas$",
            "data T = T deri$",
            "import Data.Ma$",
            "import qualified Data.Map hi$",
            "data P = P { age :: Int, tall :: Bool }\np = P { $",
            "data P = P { age :: Int, tall :: Bool }\np = P { age = max 1 (2), $ }",
            "data P = P { age :: Int, tall :: Bool }\nf P { t$ } = 1",
            "data P = P { age :: Int, tall :: Bool }\nf :: P -> P\nf p = p { a$ = 1 }",
            "data P = P { age :: Int, tall :: Bool }\nf :: P -> P\nf p = (f p) { $ }",
            "data P = P { age :: Int, tall :: Bool }\nf :: P -> Int\nf p = p.$",
            "data P = P { age :: Int, tall :: Bool }\nf = undefined { t$ }",
            "a = NE.groupW$",
            "a = fromMay$",
            "import Data.List (nub)\na = sortO$",
            "a = Map.insertW$",
            "a :: NonEm$",
        ],
        complete,
        expect![[r#"
            a = show <*$
                <*
                <*>
            a m = m M.!$
                !
                !?
            import Data.Functor ((<&$
                <&>
            a = pure >=>$
                >=>  import Control.Monad ((>=>))
            inst$
                instance
            a b = if b then 1 else 2 wher$
                where
                where_clause  import Language.Haskell.TH.Ppr (where_clause)
            a b = cas$
                case
                castPtr  import Foreign (castPtr)
                castFunPtr  import Foreign (castFunPtr)
            data T = T deri$
                deriving
            import Data.Ma$
                Data.Map
                Data.Maybe
                Data.Map.Lazy
            import qualified Data.Map hi$
                hiding
            p = P { $
                age
                tall
            p = P { age = max 1 (2), $ }
                tall
            f P { t$ } = 1
                tall
            f p = p { a$ = 1 }
                age
            f p = (f p) { $ }
                age
                tall
            f p = p.$
                age
                tall
            f = undefined { t$ }
                tall
            a = NE.groupW$
                groupWith  import qualified Data.List.NonEmpty as NE
                groupWith1  import qualified Data.List.NonEmpty as NE
            a = fromMay$
                fromMaybe  import Data.Maybe (fromMaybe)
            a = sortO$
                sortOn  , sortOn
            a = Map.insertW$
                insertWith  import qualified Data.Map as Map
                insertWithKey  import qualified Data.Map as Map
                insertWith'  import qualified Data.Map as Map
            a :: NonEm$
                NonEmpty  import Data.List.NonEmpty (NonEmpty)
        "#]],
    );
}

#[test]
fn a_minimal_pragma_asks_for_methods_that_have_defaults() {
    let class =
        "class C a where\n  m, n, (%), o :: a\n  m = n; n = m; (%) = m\n  {-# MINIMAL (n, (%)) | m #-}\n";
    let added = |text: &str| {
        let mut fixture = Fixture::new(&format!("{HEADER}{class}{text}"));
        let actions = fixture.editor.actions(&fixture.path, fixture.offset..fixture.offset);
        actions
            .iter()
            .flat_map(|it| &it.edits)
            .flat_map(|it| it.text.split_whitespace())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(added("instance $C Int"), "where o = _ m = _");
    assert_eq!(added("instance $C Int where\n  n = 1\n  o = 1"), "(%) = _");
    assert_eq!(added("instance $C Int where\n  m = 1\n  o = 1"), "");
    assert_eq!(added("data T a = T\ninstance Show a => $Eq (T a)"), "where (==) = _");
}

#[test]
fn fill_a_hole() {
    check(
        &[
            "f :: Int -> Maybe Int\nf n = id $_",
            "data T\nf :: T -> T\nf t = (\\_ -> t) (_a :: T) `const` ($_a :: T)",
        ],
        actions("Fill"),
        expect![[r#"
            f n = id $_
                Fill the hole with `Nothing`
                |f :: Int -> Maybe Int
                |f n = id Nothing
                Fill the hole with `Just _`
                |f :: Int -> Maybe Int
                |f n = id (Just _)
            f t = (\_ -> t) (_a :: T) `const` ($_a :: T)
                Fill the hole with `t`
                |data T
                |f :: T -> T
                |f t = (\_ -> t) (_a :: T) `const` (t :: T)
                Fill the hole with `f _`
                |data T
                |f :: T -> T
                |f t = (\_ -> t) (_a :: T) `const` (f _ :: T)
        "#]],
    );
    check(
        &["f :: a -> b -> a\nf = $_\ng = f"],
        actions("Fill the hole with `\\"),
        expect![[r#"
        f = $_
            Fill the hole with `\x x1 -> _`
            |f :: a -> b -> a
            |f = \x x1 -> _
            |g = f
    "#]],
    );
}

#[test]
fn write_a_signature() {
    check(
        &[
            "-- | Doc.\n$f x y = show x ++ show (y + 1)",
            "a = b where $b = 'x'",
            "x $<+> y = x && y",
            "import qualified Data.Set as S\n$s = S.singleton 'a'",
            "f :: a -> a\nf x = y where $y = x",
        ],
        actions("Write"),
        expect![[r#"
            $f x y = show x ++ show (y + 1)
                Write the inferred signature
                |-- | Doc.
                |f :: (Show a, Show b, Num b) => a -> b -> [Char]
                |f x y = show x ++ show (y + 1)
            a = b where $b = 'x'
                Write the inferred signature
                |a = b where b :: Char
                |            b = 'x'
            x $<+> y = x && y
                Write the inferred signature
                |(<+>) :: Bool -> Bool -> Bool
                |x <+> y = x && y
            $s = S.singleton 'a'
                Write the inferred signature
                |import qualified Data.Set as S
                |s :: S.Set Char
                |s = S.singleton 'a'
            f x = y where $y = x
        "#]],
    );
}

#[test]
fn mend_a_name_or_the_header() {
    check(
        &[
            "a = $sortOn id \"\"",
            "import Data.List (nub)\na = $sortOn id \"\"",
            "import Data.Char\n  (ord) -- why\n-- | Doc.\na = $Map.empty",
            "f = $\\case () -> ()",
        ],
        actions("Add"),
        expect![[r#"
            a = $sortOn id ""
                Add `import Data.List (sortOn)`
                |
                |import Data.List (sortOn)
                |a = sortOn id ""
            a = $sortOn id ""
                Add `import Data.List (sortOn)`
                |import Data.List (nub, sortOn)
                |a = sortOn id ""
            a = $Map.empty
                Add `import qualified Data.Map as Map`
                |import Data.Char
                |  (ord) -- why
                |import qualified Data.Map as Map
                |-- | Doc.
                |a = Map.empty
            f = $\case () -> ()
                Add `{-# LANGUAGE LambdaCase #-}`
                |{-# LANGUAGE LambdaCase #-}
                |f = \case () -> ()
        "#]],
    );
    check(
        &[
            "a = $lenght \"\"",
            "import qualified Data.Set as S\na = $S.singelton ()",
            "import qualified Data.Set as S\na = $Set.empty",
        ],
        actions("Change"),
        expect![[r#"
            a = $lenght ""
                Change to `length`
                |a = length ""
            a = $S.singelton ()
                Change to `S.singleton`
                |import qualified Data.Set as S
                |a = S.singleton ()
            a = $Set.empty
                Change to `S.empty`
                |import qualified Data.Set as S
                |a = S.empty
        "#]],
    );
}

#[test]
fn add_what_is_missing() {
    check(
        &[
            "f x = $case x of\n  Just [] -> (1) -- one\ng = 2",
            "f x = ($case x of { LT -> 1 })",
            "f :: Bool -> Int\nf x = $case x of",
            "$f True (Just _) = 1\nf False _ = y\n  where y = 2",
            "$f n (Just x) = x",
            "import qualified Data.List.NonEmpty as N\nf x = $case x of _ N.:| [] -> 1",
            "import Data.List.NonEmpty (NonEmpty (..))\nf x = $case x of ('a' :| []) -> 1",
            "data T = T\ninstance $Semigroup T",
            "class C a where { m, n, o :: a; o = m }\ninstance $C Int where\n    m = 1",
            "data P = P { age :: Int, tall :: Bool }\np = $P { age = 1 }",
        ],
        actions("Add"),
        expect![[r#"
            f x = $case x of
                Add the missing arms
                |f x = case x of
                |  Just [] -> (1) -- one
                |  Just (_ : _) -> _
                |  Nothing -> _
                |g = 2
            f x = ($case x of { LT -> 1 })
                Add the missing arms
                |f x = (case x of { LT -> 1; EQ -> _; GT -> _ })
            f x = $case x of
                Add the missing arms
                |f :: Bool -> Int
                |f x = case x of
                |        False -> _
                |        True -> _
            $f True (Just _) = 1
                Add the missing equation
                |f True (Just _) = 1
                |f False _ = y
                |  where y = 2
                |f True Nothing = _
            $f n (Just x) = x
                Add the missing equation
                |f n (Just x) = x
                |f _ Nothing = _
            f x = $case x of _ N.:| [] -> 1
                Add the missing arm
                |import qualified Data.List.NonEmpty as N
                |f x = case x of _ N.:| [] -> 1
                |                _ N.:| (_ : _) -> _
            f x = $case x of ('a' :| []) -> 1
                Add the missing arms
                |import Data.List.NonEmpty (NonEmpty (..))
                |f x = case x of ('a' :| []) -> 1
                |                'a' :| (_ : _) -> _
                |                _ :| _ -> _
            instance $Semigroup T
                Add the missing method
                |data T = T
                |instance Semigroup T where
                |  (<>) = _
            instance $C Int where
                Add the missing method
                |class C a where { m, n, o :: a; o = m }
                |instance C Int where
                |    m = 1
                |    n = _
            p = $P { age = 1 }
                Add the missing field
                |data P = P { age :: Int, tall :: Bool }
                |p = P { age = 1, tall = _ }
        "#]],
    );
}

#[test]
fn literate_haskell_keeps_its_track_and_its_line_ends() {
    let text = "Prose.\r\n\r\n> f :: Bool -> Int\r\n> f b = $case b of\r\n>   True -> 1\r\n\r\nMore.\r\n";
    let Fixture { mut editor, path, offset, text, .. } = Fixture::of(&[("Main.lhs", text)]);
    let changed = Edit::apply_all(&editor.actions(&path, offset..offset)[0].edits, &text);
    assert_eq!(changed, text.replace("1\r\n", "1\r\n>   False -> _\r\n"));
}

#[test]
fn split_a_variable() {
    check(
        &[
            "f :: [a] -> Int\nf $xs = _",
            "f :: Maybe Bool -> Bool\nf m = case m of\n  Just $b -> (not b)\n  Nothing -> True",
            "f :: (a, b) -> Int\nf $p = _",
            "f :: Int -> Int\nf $n = _",
        ],
        actions("Split"),
        expect![[r#"
            f $xs = _
                Split `xs` into its cases
                |f :: [a] -> Int
                |f [] = _
                |f (xs1 : xs2) = _
              Just $b -> (not b)
                Split `b` into its cases
                |f :: Maybe Bool -> Bool
                |f m = case m of
                |  Just b@False -> (not b)
                |  Just b@True -> (not b)
                |  Nothing -> True
            f $p = _
                Split `p` into its cases
                |f :: (a, b) -> Int
                |f (p1, p2) = _
            f $n = _
        "#]],
    );
}
