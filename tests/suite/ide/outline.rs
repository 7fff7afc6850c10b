//! Symbols, hints and colour.

use expect_test::expect;
use lacuna::ide::Symbol;

use super::Fixture;

const PROGRAM: &str = "\
import Missing.Module
data Wrap f a = Wrap (f a) | Empty -- two ways
struct P { x : Int }
type F = List
class C a { c : a -> Text }
instance C P { c = fun p -> \"p\" }
def twice n = let m = n + n in (m, ?rest, {y = 'sym}.y)
def";

#[test]
fn symbols() {
    fn show(symbol: &Symbol, indent: &str) -> String {
        let members: String = symbol.members.iter().map(|member| show(member, "  ")).collect();
        assert!(symbol.extent.start <= symbol.range.start && symbol.range.end <= symbol.extent.end);
        format!(
            "{indent}{:?} {}: {}\n{members}",
            symbol.role,
            symbol.name,
            symbol.classifier.as_deref().unwrap_or_default()
        )
    }
    let mut fixture = Fixture::new(PROGRAM);
    let shown: String = fixture.editor.symbols(&fixture.path).iter().map(|symbol| show(symbol, "")).collect();
    expect![[r#"
        Data Wrap: (Ty -> Ty) -> Ty -> Ty
          Constructor Wrap: forall (f : Ty -> Ty) a. f a -> Wrap f a
          Constructor Empty: forall (f : Ty -> Ty) a. Wrap f a
        Struct P: Ty
          Field x: Int
        Type F: Ty -> Ty
        Class C: Ty -> Constraint
          Method c: forall a. C a => a -> Text
        Instance C P: 
        Definition twice: Int -> (Int, ?, Symbol)
    "#]]
    .assert_eq(&shown);
}

#[test]
fn hints() {
    let Fixture { mut editor, path, mut text, .. } = Fixture::new(PROGRAM);
    for hint in editor.hints(&path, 0..usize::MAX).iter().rev() {
        text.insert_str(hint.offset, &format!(" «{}»", hint.text));
    }
    expect![[r#"
        import Missing.Module
        data Wrap f «: Ty -> Ty» a = Wrap (f a) | Empty -- two ways
        struct P { x : Int }
        type F «: Ty -> Ty» = List
        class C a { c : a -> Text }
        instance C P { c = fun p «: P» -> "p" }
        def twice n «: Int» «-> (Int, ?, Symbol)» = let m «: Int» = n + n in (m, ?rest, {y = 'sym}.y)
        def"#]]
    .assert_eq(&text);
}

#[test]
fn colour() {
    let paint = |program| {
        let Fixture { mut editor, path, mut text, .. } = Fixture::new(program);
        for highlight in editor.highlights(&path).iter().rev() {
            text.insert_str(
                highlight.range.end,
                &format!("/{:?}{}", highlight.role, if highlight.binds { "!" } else { "" }),
            );
        }
        text.replace("/Operator", "").replace("/Keyword", "")
    };
    expect![[r#"
        import Missing/Module.Module/Module
        data Wrap/Data! f/TypeVariable! a/TypeVariable! = Wrap/Constructor! (f/TypeVariable a/TypeVariable) | Empty/Constructor! -- two ways/Comment
        struct P/Struct! { x/Field : Int/Data }
        type F/Type! = List/Data
        class C/Class! a/TypeVariable! { c/Method! : a/TypeVariable -> Text/Data }
        instance C/Class P/Struct { c/Method = fun p/Variable! -> "p"/Text }
        def twice/Definition! n/Variable! = let m/Variable! = n/Variable + n/Variable in (m/Variable, ?rest/Hole, {y/Field = 'sym/Text}.y/Field)
        def"#]].assert_eq(&paint(PROGRAM));
    expect![[r#"
        module M/Module where
        f/Definition :: Eq/Class a/TypeVariable => a/TypeVariable -> Maybe/Data _/Hole -- why/Comment
        f/Definition! x/Variable! = Just/Constructor "x"/Text"#]]
    .assert_eq(&paint("module M where\nf :: Eq a => a -> Maybe _ -- why\nf x = Just \"x\""));
}
