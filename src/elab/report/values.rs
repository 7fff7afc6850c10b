//! Words for what goes wrong with bindings, fields, pattern synonyms and derived instances.

use super::searches::suggest;
use crate::core::{Global, Namespace, Ty, Var};
use crate::diagnostic::{Code, Diagnostic, count};
use crate::elab::Elaborator;
use crate::elab::report::Problem;
use crate::source::{Name, Span};
use crate::syntax::ast;

pub(in crate::elab) enum ValueProblem {
    /// The noun says what stands alone.
    LacksBinding(&'static str, Name),
    /// The phrase says what form needs it.
    Withheld(ast::Liberty, &'static str),
    /// A variable that no use can decide, and the type that quantifies it.
    AmbiguousType(Var, Ty),
    /// What a variable would have to stand for.
    Impredicative(Ty),
    SealedClass(Ty),
    LooseSection,
    LacksStrictField {
        constructor: Global,
        label: Name,
    },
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
            ValueProblem::LacksBinding(noun, name) => {
                let name = self.store.text(name);
                let error =
                    new(Code::BadDeclaration, format!("the {noun} of `{name}` has no binding beside it"));
                if noun == "signature" {
                    error.help(format!("define it, as `{name} = _` for now"))
                } else {
                    error
                }
            }
            ValueProblem::Withheld(liberty, what) => {
                new(Code::BadDeclaration, format!("{what} needs the extension `{liberty:?}`"))
                    .help(format!("add `{{-# LANGUAGE {liberty:?} #-}}` at the top of the file"))
            }
            ValueProblem::AmbiguousType(var, ty) => {
                let var = self.store.var(var);
                let [ty, var] = self.types([ty, var]);
                new(Code::Ambiguous, format!("no use of `{ty}` can decide `{var}`")).help(
                    "add `{-# LANGUAGE AllowAmbiguousTypes #-}` at the top of the file, and give it with `@`",
                )
            }
            ValueProblem::Impredicative(ty) => {
                let [ty] = self.types([ty]);
                new(
                    Code::TypeMismatch,
                    format!("a type variable here would stand for the polymorphic `{ty}`"),
                )
                .help("apply the function to its arguments, or wrap the polymorphic value in a newtype")
            }
            ValueProblem::SealedClass(head) => new(
                Code::BadDeclaration,
                format!("no instance can be written for `{}`", self.types([head])[0]),
            )
            .help("the class is built in, and is met by rule"),
            ValueProblem::LooseSection => new(
                Code::Syntax,
                "the operator of a section must bind less tightly than its operand".to_owned(),
            )
            .help("put the operand in parentheses"),
            ValueProblem::LacksStrictField { constructor, label } => {
                let (constructor, label) = (self.name_of(constructor), self.store.text(label));
                new(Code::ArityMismatch, format!("`{constructor}` lacks its strict field `{label}`"))
                    .help(format!("give it, as `{label} = _` for now"))
            }
            ValueProblem::RecursiveCoercion => new(
                Code::BadCoercion,
                "`let rec` cannot bind a coercion, which could prove itself".to_owned(),
            )
            .help("bind it with a plain `let`"),
            ValueProblem::NotAWrapper => new(
                Code::BadDeclaration,
                "a newtype's constructor has one field, no context and no hidden type".to_owned(),
            )
            .help("declare it with `data`"),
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
