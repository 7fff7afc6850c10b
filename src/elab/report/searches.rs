//! Words for a search that found nothing: for a name, a label or an instance.

use crate::core::{Constructors, Context, FUEL, Namespace, Node, Reduce, Substitute, Ty};
use crate::diagnostic::{Code, Diagnostic, Reach};
use crate::elab::Elaborator;
use crate::solve::{Row, SEARCH_DEPTH, SEARCH_SIZE, Unmet};
use crate::source::{Name, Span};
use crate::syntax::ast::MEMBER_OF;

impl Elaborator<'_> {
    pub(super) fn describe_unbound(
        &mut self,
        span: Span,
        noun: &str,
        namespace: Namespace,
        qualifier: Option<Name>,
        name: Name,
    ) -> Diagnostic {
        if let Some((_, class)) =
            qualifier.and_then(|qualifier| self.store.text(qualifier).split_once(MEMBER_OF))
        {
            let message = format!("the class `{class}` has no associated type `{}`", self.store.text(name));
            return Diagnostic::new(Code::UnboundName, span, message);
        }
        let prefix =
            qualifier.map_or_else(String::new, |qualifier| format!("{}.", self.store.text(qualifier)));
        let diagnostic = Diagnostic::new(
            Code::UnboundName,
            span,
            format!("no {noun} `{prefix}{}` is in scope", self.store.text(name)),
        );
        if namespace == Namespace::Type && qualifier.is_none() && self.store.text(name) == "." {
            // The variables before it are unbound for the same reason.
            let error = Diagnostic::new(Code::Syntax, span, "the variables before this `.` have no `forall`");
            return Diagnostic { reach: Reach::Around { before: 16, after: 0 }, ..error };
        }
        let is_bare = span.range().len() == self.store.text(name).len();
        if let Some(native) = self.native_name(namespace, name).filter(|_| is_bare) {
            return suggest(Diagnostic { reach: Reach::Repeats, ..diagnostic }, Some(native));
        } else if noun == "constructor" && self.is_lower_case(name) && !self.options.style.haskell {
            return super::Habit::TickedVariable.describe(span);
        }
        if let Some(mended) = self.by_imports(&diagnostic, namespace, qualifier, name) {
            return mended;
        }
        let kinds: &[&str] =
            if noun == "kind" && !self.options.style.haskell { &["Ty", "Constraint"] } else { &[] };
        if let Some(help) = self.other_namespace(namespace, name).filter(|_| noun != "kind") {
            return diagnostic.help(help);
        }
        let near = self
            .near_name(namespace, name, kinds)
            .or_else(|| self.near_variable(name).filter(|_| noun == "type"));
        match near.filter(|_| qualifier.is_none()) {
            None if noun == "type" && self.is_lower_case(name) && !self.options.implicit_quantification => {
                diagnostic.help(format!(
                    "type variables are bound by hand: with `forall {0}.`, or as a parameter in `data T {0}`",
                    self.store.text(name)
                ))
            }
            // The span may hold a sigil as well as the name.
            Some(near) if !is_bare => diagnostic.help(format!("did you mean `{near}`?")),
            near => suggest(diagnostic, near),
        }
    }

    pub(super) fn describe_missing_label(
        &mut self,
        span: Span,
        row: Row,
        label: Name,
        subject: Ty,
    ) -> Diagnostic {
        let exposed = self.expose(subject);
        let labels = match (row, self.node(exposed)) {
            (Row::Variant, Node::Variant(labels, _)) => Some(labels),
            (Row::Variant, _) => None,
            (Row::Record, _) => self.fields_of(exposed).map(|(labels, ..)| labels),
        };
        let ([subject], name) = (self.types([subject]), self.store.text(label).to_owned());
        let Some(labels) = labels else {
            let noun = if row == Row::Record { "record" } else { "variant" };
            if let Some(data) =
                self.wrapper_of_record(exposed).filter(|_| row == Row::Record && !self.options.style.haskell)
            {
                let message = format!(
                    "`{}` is declared with `data`, so `.` cannot take its fields",
                    self.name_of(data)
                );
                let error = Diagnostic::new(Code::TypeMismatch, span, message)
                    .help(format!("declare it as `struct {} {{ … }}`", self.name_of(data)));
                return Diagnostic {
                    reach: Reach::Repeats,
                    ..self.pointing_at(error, data, "it is declared here")
                };
            }
            let message = format!("`{subject}` is not a {noun}, so it has no label `{name}`");
            let is_function = matches!(self.node(exposed), Node::Arrow(..)) && row == Row::Record;
            if !is_function || self.options.style.haskell {
                return Diagnostic::new(Code::TypeMismatch, span, message);
            }
            let error =
                Diagnostic::new(Code::TypeMismatch, span, "`.` takes a field, and a function has none");
            let help = format!("functions are composed with `compose f {name}`");
            return Diagnostic {
                reach: Reach::Repeats,
                ..error.label(format!("is taken from `{subject}`")).help(help)
            };
        };
        let diagnostic =
            Diagnostic::new(Code::NoSuchLabel, span, format!("`{subject}` has no label `{name}`"));
        suggest(diagnostic, self.near_label(labels, label))
    }

    pub(super) fn describe_unmet(&mut self, span: Span, constraint: Ty, unmet: Unmet) -> Diagnostic {
        let cause = match unmet {
            Unmet::Missing(cause) | Unmet::Ambiguous(cause) | Unmet::Overlap(cause, ..) => cause,
            Unmet::Limit => constraint,
        };
        let [whole, part] = self.types([constraint, cause]);
        let needed = if whole == part { String::new() } else { format!(", which `{whole}` needs") };
        match unmet {
            Unmet::Missing(_) if self.is_equality(cause) => {
                let bound =
                    self.as_equality(cause).and_then(|(_, left, right)| self.bound_as_written(left, right));
                let part = bound.unwrap_or(part);
                Diagnostic::new(Code::TypeMismatch, span, format!("cannot prove `{part}`{needed}"))
            }
            Unmet::Missing(_) => {
                let help = match self.free_vars(&[cause]).is_empty() {
                    true => format!("declare `instance {part}`"),
                    false => format!("add `{part} =>` to the signature"),
                };
                Diagnostic::new(Code::NoInstance, span, format!("no instance for `{part}`{needed}"))
                    .help(help)
            }
            Unmet::Ambiguous(_) => Diagnostic::new(
                Code::Ambiguous,
                span,
                format!("nothing decides the type in `{part}`{needed}"),
            )
            .help("give it with `@`, or add an annotation"),
            Unmet::Overlap(_, first, second) => {
                let diagnostic =
                    Diagnostic::new(Code::Overlap, span, format!("two instances match `{part}`{needed}"));
                [first, second].into_iter().fold(diagnostic, |diagnostic, instance| {
                    self.pointing_at(diagnostic, instance, "this one")
                })
            }
            Unmet::Limit => {
                let limit =
                    format!("{SEARCH_DEPTH} levels, {SEARCH_SIZE} instances or {FUEL} reduction steps");
                Diagnostic::new(
                    Code::Limit,
                    span,
                    format!("the search for `{whole}` passes the limit of {limit}"),
                )
            }
        }
    }
}

pub(super) fn suggest(diagnostic: Diagnostic, near: Option<String>) -> Diagnostic {
    match near {
        Some(near) => Diagnostic {
            help: Some(format!("did you mean `{near}`?")),
            replacement: Some(near),
            ..diagnostic
        },
        None => diagnostic,
    }
}
