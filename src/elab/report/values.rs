//! Words for what goes wrong with bindings, fields, pattern synonyms and derived instances.

use super::wording::suggest;
use crate::diagnostic::{Code, Diagnostic, count};
use crate::elab::*;

pub(in crate::elab) enum ValueProblem {
    LacksBinding(Name),
    Invalid {
        message: &'static str,
        help: &'static str,
    },
    AgainstDependency {
        head: Ty,
        other: Global,
    },

    OnlyAPattern(Name),
    NoSuchField {
        constructor: Global,
        label: Name,
    },
    NoConstructorHasFields,
    /// A constraint has no instance that we can see, and why there may be one all the same.
    UnseenInstance(Ty, String),
    /// A name that only an unread module could supply, and the one in scope that it is near.
    NearMiss(Name, String),
    NotDerivable {
        class: Global,
        why: &'static str,
    },
    NotAnOpenFamily(Ty),
    NotAWrapper,
    RecursiveCoercion,
    Unsaturated {
        synonym: Global,
        takes: usize,
        has: usize,
    },
    DefaultOfNoMethod(Name),
    RoleTooLow(Global),
}

impl Elaborator<'_> {
    /// Warns of a name that only an unread module could supply, if it is nearly one that is in scope.
    pub(in crate::elab) fn doubt_spelling(&mut self, span: Span, qualifier: Option<Name>, name: Name) {
        // A short name is one slip away from many that are just as real.
        const SHORTEST: usize = 5;
        let text = self.store.text(name);
        if qualifier.is_none()
            && text.len() >= SHORTEST
            && self.imported.is_excused(&self.store, Namespace::Term, None, name)
        {
            match self.near_miss(name) {
                // Only a field could excuse it, and a module hardly has one so like a name that it exports.
                Some(near) if self.imports.is_spelled_out(&near) => {
                    self.report(
                        span,
                        Problem::Unbound { noun: "variable", namespace: Namespace::Term, qualifier, name },
                    );
                }
                Some(near) if self.store.text(name).len() > SHORTEST => {
                    _ = self.report(span, Problem::Value(ValueProblem::NearMiss(name, near)))
                }
                _ => {}
            }
        }
    }

    pub(super) fn describe_value_problem(&mut self, span: Span, problem: ValueProblem) -> Diagnostic {
        let new = |code, message: String| Diagnostic::new(code, span, message);
        match problem {
            ValueProblem::LacksBinding(name) => {
                let name = self.store.text(name);
                new(Code::BadDeclaration, format!("the signature of `{name}` has no binding beside it"))
                    .help(format!("define it, as `{name} = _` for now"))
            }
            ValueProblem::RecursiveCoercion => new(
                Code::BadCoercion,
                "`let rec` cannot bind a coercion, which could prove itself".to_owned(),
            )
            .help("bind it with a plain `let`"),
            ValueProblem::NotAWrapper => {
                new(Code::BadDeclaration, "a newtype's constructor has one field and no context".to_owned())
                    .help("declare it with `data`")
            }
            ValueProblem::Invalid { message, help } => {
                new(Code::BadDeclaration, message.to_owned()).help(help)
            }
            ValueProblem::AgainstDependency { head, other } => {
                let overlap = self.describe(span, Problem::Overlap { head, other });
                Diagnostic {
                    message: "this instance and another break a functional dependency of their class"
                        .to_owned(),
                    ..overlap
                }
            }
            ValueProblem::OnlyAPattern(name) => new(
                Code::InvalidName,
                format!("`{}` is a pattern only, and builds no value", self.store.text(name)),
            )
            .help("declare it with `=`, or give it a `where` clause"),
            ValueProblem::NoSuchField { constructor, label } => {
                let labels = self.store.globals[constructor].details().labels.clone();
                let message =
                    format!("`{}` has no field `{}`", self.name_of(constructor), self.store.text(label));
                let labels = self.store.labels(&labels);
                suggest(new(Code::NoSuchLabel, message), self.near_label(labels, label))
            }
            ValueProblem::NoConstructorHasFields => {
                new(Code::NoSuchLabel, "no constructor has all these fields".to_owned())
            }
            ValueProblem::UnseenInstance(constraint, reason) => {
                new(Code::Doubtful, format!("no instance for `{}` is in sight", self.types([constraint])[0]))
                    .help(reason)
            }
            ValueProblem::NearMiss(name, near) => {
                let message = format!(
                    "`{}` is not in scope, unless an unread module supplies it",
                    self.store.text(name)
                );
                suggest(new(Code::Doubtful, message), Some(near))
            }
            ValueProblem::NotDerivable { class, why } => {
                new(Code::BadDeclaration, format!("`{}` cannot be derived here", self.name_of(class)))
                    .help(why)
            }
            ValueProblem::NotAnOpenFamily(left) => new(
                Code::BadDeclaration,
                format!("`{}` is not an open family, so it can have no instance", self.types([left])[0]),
            ),
            ValueProblem::Unsaturated { synonym, takes, has } => {
                let message =
                    format!("`{}` takes {}, has {has}", self.name_of(synonym), count(takes, "argument"));
                new(Code::ArityMismatch, message).help(
                    "a synonym or a family has all its arguments wherever it stands; a newtype need not",
                )
            }
            ValueProblem::DefaultOfNoMethod(name) => new(
                Code::NoSuchLabel,
                format!("the class has no method `{}` to give a default", self.store.text(name)),
            ),
            ValueProblem::RoleTooLow(data) => new(
                Code::BadDeclaration,
                format!("the fields of `{}` need stricter roles than these", self.name_of(data)),
            ),
        }
    }
}
