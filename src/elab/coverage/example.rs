//! The forms that a pattern can ask of a value, and a missing pattern as text.

use std::rc::Rc;

use crate::core::{Global, Literal, Store};
use crate::source::{Name, deep};

/// The parts of an example that are spelled out. The rest is `_`.
const SHOWN_PARTS: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Any,
    Constructor(Global),
    /// Holds the plain constructor.
    Singleton(Global),
    Literal(Literal),
    SingletonInt(i64),
    Variant(Name),
    Vector(usize),
    Tuple(usize),
    /// With the labels that any pattern in its column has.
    Record(Rc<[Name]>),
    Pack,
}

/// A pattern in prefix order: each form with the number of its parts.
pub(super) type Path = Vec<(Form, usize)>;

/// How tightly a pattern's place binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Free,
    BeforeCons,
    Argument,
}

pub(super) fn example(store: &Store, path: &Path) -> String {
    part(store, &mut path.iter().take(SHOWN_PARTS), Place::Free)
}

fn part<'p>(store: &Store, path: &mut impl Iterator<Item = &'p (Form, usize)>, place: Place) -> String {
    let Some((form, count)) = path.next() else { return "_".into() };
    let mut parts = |place: fn(usize) -> Place| -> Vec<String> {
        (0..*count).map(|position| deep(|| part(store, path, place(position)))).collect()
    };
    let name = |global: Global| match global {
        Global::NIL => "[]",
        _ => store.text(store.globals[global].name),
    };
    let is_haskell = store.is_first_order;
    let head = match form {
        Form::Literal(Literal::Integer(text) | Literal::Rational(text)) => match store.text(*text) {
            negative if negative.starts_with('-') && place > Place::Free => format!("({negative})"),
            number => number.into(),
        },
        Form::Literal(Literal::Char(text) | Literal::String(text)) => store.text(*text).into(),
        Form::Any => return "_".into(),
        Form::Constructor(Global::CONS) => {
            let text = parts(|position| [Place::BeforeCons, Place::Free][position]).join(if is_haskell {
                " : "
            } else {
                " :: "
            });
            return if place > Place::Free { format!("({text})") } else { text };
        }
        Form::Constructor(operator) if is_haskell && name(*operator).starts_with(':') => {
            if *count != 2 {
                format!("({})", name(*operator))
            } else {
                let text = parts(|_| Place::BeforeCons).join(&format!(" {} ", name(*operator)));
                return if place > Place::Free { format!("({text})") } else { text };
            }
        }
        // The parameters of a function by equations.
        Form::Vector(_) if is_haskell => return parts(|_| Place::Argument).join(" "),
        Form::Tuple(_) => return format!("({})", parts(|_| Place::Free).join(", ")),
        Form::Vector(_) => return format!("#({})", parts(|_| Place::Free).join(", ")),
        Form::Record(labels) => {
            let fields = labels.iter().zip(parts(|_| Place::Free)).filter(|(_, text)| text != "_");
            let fields: Vec<_> =
                fields.map(|(&label, text)| format!("{} = {text}", store.text(label))).collect();
            return if fields.is_empty() { "_".into() } else { format!("{{{}}}", fields.join(", ")) };
        }
        Form::Constructor(constructor) => name(*constructor).into(),
        Form::Singleton(plain) => format!("%{}", name(*plain)),
        Form::Literal(Literal::Int(text) | Literal::Float(text)) => store.text(*text).into(),
        Form::Literal(Literal::Text(text)) => format!("\"{}\"", store.text(*text)),
        Form::Literal(Literal::Symbol(text)) => format!("'{}", store.text(*text)),
        Form::SingletonInt(value) => format!("%{value}"),
        Form::Variant(label) => format!("`{}", store.text(*label)),
        Form::Pack => "pack @_".into(),
    };
    let text = parts(|_| Place::Argument).into_iter().fold(head, |text, part| text + " " + &part);
    if *count > 0 && place == Place::Argument { format!("({text})") } else { text }
}
