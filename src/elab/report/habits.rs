//! Words for the habits from other languages that the elaborator finds, and for those languages' names.

use crate::core::Namespace;
use crate::diagnostic::{Code, Diagnostic, Reach};
use crate::source::Span;

#[derive(Clone, Copy)]
pub(in crate::elab) enum Habit {
    /// `(x : rest)`
    Cons,
    /// `(e :: Int)`
    Ascription,
    /// `x |> f`
    Pipe,
    /// `xs @ ys`
    Append,
    /// `map f . filter p`
    Composition,
    /// `add(1, 2)`
    TupledCall,
    /// `n mod 2`
    InfixWord,
    /// `{r with x = 1}` and `r {x = 1}`
    Update,
    /// `List.map`
    Qualifier,
    /// `'a`
    TickedVariable,
    /// `Int list`
    PostfixType,
}

impl Habit {
    /// One that the parser can find too has the parser's message, so that the two are one error.
    pub(super) fn describe(self, span: Span) -> Diagnostic {
        let (message, help) = match self {
            Habit::Cons => {
                ("a list is built with `::`, not `:`", "a type is given in parentheses: `(e : t)`")
            }
            Habit::Ascription => {
                ("expected `:`, found `::`", "a type is given as `(e : t)`, and `::` builds a list")
            }
            Habit::Pipe => {
                ("`|>` is not an operator", "apply the function: `f x`. Here `|>` takes a coercion")
            }
            Habit::Append => ("`@` is not an operator", "write `append xs ys`"),
            Habit::Composition => ("`.` is not an operator", "write `compose f g`"),
            Habit::TupledCall => ("arguments stand in no tuple", "write `f a b` for `f (a, b)`"),
            Habit::InfixWord => ("no word is an operator", "write `mod a b`, `a / b`, `a && b` or `a || b`"),
            Habit::Update => ("a record is updated with `|`", "as in `{r | x = 1}`"),
            Habit::Qualifier => {
                ("a name has no module before it", "an import brings in all names as they are")
            }
            Habit::TickedVariable => {
                ("a type variable has no tick", "write `a` for `'a`, and bind it with `forall a.`")
            }
            Habit::PostfixType => {
                ("the name of a type stands before its arguments", "write `List a` or `Maybe a`")
            }
        };
        Diagnostic { reach: Reach::Repeats, ..Diagnostic::new(Code::Syntax, span, message).help(help) }
    }
}

/// What `.lac` has for a name of another language. A type's is found in either case.
pub(super) fn native_name(namespace: Namespace, foreign: &str) -> Option<&'static str> {
    Some(match namespace {
        Namespace::Type => match &*foreign.to_ascii_lowercase() {
            "string" | "str" | "char" => "Text",
            "double" | "float" => "Float",
            "integer" | "int" => "Int",
            "boolean" | "bool" => "Bool",
            "unit" => "()",
            "option" => "Maybe",
            "list" => "List",
            "either" => "(+)",
            _ => return None,
        },
        _ => match foreign {
            "true" | "otherwise" => "True",
            "false" => "False",
            "None" => "Nothing",
            "Some" => "Just",
            "Left" => "Inl",
            "Right" => "Inr",
            "undefined" => "?",
            "failwith" => "error",
            "string_of_int" => "showInt",
            "float_of_int" | "fromIntegral" => "toFloat",
            "fold_left" => "foldl",
            "rev" => "reverse",
            _ => return None,
        },
    })
}
