//! Words for a kind or type that is not the one expected.

use super::shown::Shown;
use crate::core::{Argument, Context, Global, Kind, Labels, Node, Reduce, Substitute, Ty, TyVec};
use crate::diagnostic::{Code, Diagnostic, Reach, count};
use crate::elab::Elaborator;
use crate::elab::report::{Reason, What, Why};
use crate::solve::Clash;
use crate::source::Span;

impl Elaborator<'_> {
    pub(super) fn describe_kind_mismatch(
        &mut self,
        span: Span,
        ty: Ty,
        found: Kind,
        expected: Kind,
        clash: Clash,
    ) -> Diagnostic {
        let (head, arguments) = self.store.spine(ty);
        let [subject, head_name, has, wants] =
            self.show([Shown::Type(ty), Shown::Type(head), Shown::Kind(found), Shown::Kind(expected)]);
        let message = format!("expected kind `{wants}`, but `{subject}` has kind `{has}`");
        let diagnostic = match clash {
            Clash::Limit => return self.out_of_fuel(span, ty),
            Clash::Infinite(_) => {
                let message = format!("the kind of `{subject}` would have to contain itself");
                return Diagnostic::new(Code::InfiniteKind, span, message)
                    .label(format!("has kind `{has}`, and is used at `{wants}`"));
            }
            Clash::Length(given, wanted) => {
                let message = format!("expected {}, found {given}: {message}", count(wanted, "type"));
                Diagnostic::new(Code::ArityMismatch, span, message)
            }
            Clash::HigherRank => Diagnostic::new(Code::KindMismatch, span, message)
                .help("a higher-rank kind is never inferred: write it"),
            Clash::Escape(_) => Diagnostic::new(Code::KindMismatch, span, message)
                .help("a kind variable would leave its scope: write the kind"),
            Clash::Differ(..) => match self.missing_arguments(found, expected) {
                Some(missing)
                    if matches!(
                        self.node(head),
                        Node::Con(_) | Node::Pending(_) | Node::Promoted(_) | Node::Var(_)
                    ) =>
                {
                    let given =
                        arguments.iter().filter(|argument| matches!(argument, Argument::Type(_))).count();
                    let takes = count(given + self.arity_and_result(found).0, "argument");
                    Diagnostic::new(
                        Code::KindMismatch,
                        span,
                        format!("{message}: `{head_name}` takes {takes}, has {given}"),
                    )
                    .help(format!(
                        "give it {}, or a hole `{}` for now",
                        count(missing, "more argument"),
                        if self.options.style.haskell { '_' } else { '?' }
                    ))
                }
                _ => Diagnostic {
                    help: self.mend_for_type(ty, found, expected),
                    ..Diagnostic::new(Code::KindMismatch, span, message)
                },
            },
        };
        self.with_reason(diagnostic.label(format!("has kind `{has}`")), "kind")
    }

    pub(super) fn describe_mismatch(
        &mut self,
        span: Span,
        what: What,
        found: Ty,
        expected: Ty,
        clash: Clash,
    ) -> Diagnostic {
        let (left, right) =
            if let Clash::Differ(left, right) = clash { (left, right) } else { (found, expected) };
        let clashing = [left, right];
        let escaping = if let Clash::Escape(var) = clash { self.store.var(var) } else { found };
        let givens = self.givens_about(found, expected);
        let [first, second, third] =
            [0, 1, 2].map(|position| givens.get(position).copied().unwrap_or(Ty::UNKNOWN));
        let [has, wants, left, right, escaping, given @ ..] =
            self.show([found, expected, left, right, escaping, first, second, third].map(Shown::Type));
        let mut given = given;
        for (text, &equality) in given.iter_mut().zip(&givens) {
            let sides = self.as_equality(equality);
            if sides.is_some_and(|(_, left, right)| self.bound_as_written(left, right).is_some()) {
                text.truncate(text.rfind(" ~ ").unwrap_or(text.len()));
            }
        }
        let bound = self.bound_as_written(found, expected).filter(|_| what == What::Equality);
        let message = match what {
            What::Term => format!("expected `{wants}`, found `{has}`"),
            What::Pattern => format!("a pattern for `{has}` cannot match a value of type `{wants}`"),
            What::Equality => match &bound {
                Some(bound) => format!("cannot prove `{bound}`"),
                None => format!("cannot prove `{has} ~ {wants}`"),
            },
        };
        let diagnostic = match clash {
            Clash::Limit => return self.out_of_fuel(span, expected),
            Clash::Infinite(_) => Diagnostic::new(
                Code::InfiniteType,
                span,
                format!("{message}, so a type would have to contain itself"),
            ),
            Clash::Escape(var) => {
                let message = format!("the type `{escaping}` would escape its scope in `{has}`");
                let diagnostic = Diagnostic::new(Code::EscapingType, span, message)
                    .help("use it only inside that scope, or write the type that is meant on the enclosing definition");
                let bound = self.store.vars[var].span;
                return if bound == Span::default() {
                    diagnostic
                } else {
                    diagnostic.related(bound, format!("`{escaping}` is bound here"))
                };
            }
            Clash::Length(a, b) => {
                let (given, wanted) = match (self.vector_length(found), self.vector_length(expected)) {
                    (given, wanted) if given != wanted => (given, wanted),
                    _ if what == What::Pattern => (b, a),
                    _ => (a, b),
                };
                Diagnostic::new(
                    Code::ArityMismatch,
                    span,
                    format!("{message}: {}, not {given}", count(wanted, "value")),
                )
            }
            Clash::Differ(..) | Clash::HigherRank => {
                let mut diagnostic = Diagnostic::new(Code::TypeMismatch, span, message);
                let mend = (what == What::Term).then(|| self.mend_for_term(span, found, expected)).flatten();
                diagnostic.help = mend.or_else(|| self.differing_labels(clash)).or_else(|| {
                    let is_whole = [(&left, &right), (&right, &left)].contains(&(&has, &wants));
                    match &given[..givens.len()] {
                        [] if bound.is_some() => None,
                        given if bound.is_some() => {
                            Some(format!("it does not follow from `{}`", given.join("` and `")))
                        }
                        [] => (!is_whole).then(|| format!("`{left}` is not `{right}`")),
                        given => {
                            Some(format!("`{left}` is not `{right}`, given `{}`", given.join("` and `")))
                        }
                    }
                });
                diagnostic
            }
        };
        let diagnostic = match what {
            What::Term => self.with_reason(diagnostic.label(format!("has type `{has}`")), "type"),
            What::Pattern => self.with_reason(diagnostic.label(format!("matches `{has}`")), "type"),
            What::Equality => return diagnostic.label("needed here"),
        };
        let reach = match self.reason.map(|reason| reason.why) {
            _ if !self.options.style.haskell && self.lacks_signature() => Reach::Declaration,
            Some(Why::FirstBranch | Why::FirstItem | Why::Scrutinee) => Reach::Siblings,
            _ => Reach::Itself,
        };
        self.with_fixing(Diagnostic { reach, ..diagnostic }, [found, expected], clashing)
    }

    /// `m <= n ~ True` as it stands before `=>`.
    pub(super) fn bound_as_written(&mut self, comparison: Ty, truth: Ty) -> Option<String> {
        let (comparison, truth) = (self.resolved(comparison), self.resolved(truth));
        let (head, arguments) = self.store.spine(comparison);
        let operator = match self.node(head) {
            _ if self.node(truth) != Node::Promoted(Global::TRUE) => return None,
            Node::Con(Global::LESS) => "<",
            Node::Con(Global::LESS_EQUAL) => "<=",
            Node::Con(Global::INT_EQUAL) => "==",
            _ => return None,
        };
        let [left, right] = arguments[..] else { return None };
        let sides = [left.value(), right.value()];
        let mut shown = self.show(sides.map(Shown::Type));
        for (side, shown) in sides.into_iter().zip(&mut shown) {
            if let Node::Int(value) = self.node(side) {
                *shown = value.to_string();
            }
        }
        Some(shown.join(&format!(" {operator} ")))
    }

    /// The three innermost given equalities that share a variable with either type.
    fn givens_about(&mut self, found: Ty, expected: Ty) -> TyVec {
        const SEARCHED: usize = 32;
        let equalities = self.solver().given_equalities();
        let types = [found, expected].map(|ty| self.resolved(ty));
        let (vars, mut about) = (self.free_vars(&types), TyVec::new());
        for &(left, right) in equalities.iter().rev().take(SEARCHED) {
            if about.len() < 3 && self.free_vars(&[left, right]).iter().any(|var| vars.contains(var)) {
                about.insert(0, self.equality(left, right));
            }
        }
        about
    }

    fn differing_labels(&self, clash: Clash) -> Option<String> {
        let Clash::Differ(left, right) = clash else { return None };
        let ((Node::Record(has, _), Node::Record(wants, _))
        | (Node::Variant(has, _), Node::Variant(wants, _))) = (self.node(left), self.node(right))
        else {
            return None;
        };
        let store = &self.store;
        let lacking = |of: Labels, other: Labels| {
            let labels =
                store.label_names(other).iter().filter(|&&label| store.label_position(of, label).is_none());
            labels.take(5).map(|&label| format!("`{}`", store.text(label))).collect::<Vec<_>>().join(", ")
        };
        let parts = [("missing", lacking(has, wants)), ("not expected", lacking(wants, has))];
        let parts = parts
            .iter()
            .filter(|part| !part.1.is_empty())
            .map(|(state, labels)| format!("{state}: {labels}"));
        Some(parts.collect::<Vec<_>>().join("; "))
    }

    /// How many arguments would make the function `found` fit.
    pub(super) fn missing_arguments(&mut self, mut found: Ty, expected: Ty) -> Option<usize> {
        self.as_unsolved(expected).is_none().then_some(())?;
        (1..=16).find_map(|missing| {
            let Node::Arrow(_, result) = self.view(found) else { return Some(None) };
            found = result;
            self.probe(|this| this.unify_plainly(result, expected).is_ok()).then_some(Some(missing))
        })?
    }

    pub(in crate::elab) fn arity_and_result(&mut self, kind: Kind) -> (usize, Kind) {
        let kind = self.resolved(kind);
        self.store.arity_and_result(kind)
    }

    fn vector_length(&mut self, ty: Ty) -> usize {
        if let Node::Vector(items) = self.view(ty) { self.store.items(items).len() } else { 1 }
    }

    /// Points at where the expectation came from.
    pub(super) fn with_reason(&self, diagnostic: Diagnostic, noun: &str) -> Diagnostic {
        let Some(Reason { why, span }) = self.reason else { return diagnostic };
        let message = match why {
            Why::Annotation => format!("the expected {noun} comes from here"),
            Why::Argument => "in an argument of this".to_owned(),
            Why::FirstBranch => "the first branch fixes the type".to_owned(),
            Why::FirstItem => "the first item fixes the type".to_owned(),
            Why::Scrutinee => "this is what is matched".to_owned(),
            Why::Coercion => "the coercion starts from the expected type; `sym` turns one round".to_owned(),
            Why::Operand(_) | Why::Form => return diagnostic,
        };
        if span == diagnostic.span { diagnostic } else { diagnostic.related(span, message) }
    }
}
