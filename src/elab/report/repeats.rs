//! Problems that only say again what another has said. Each still leaves its mark in the core.

use crate::core::{Context, HoleForm, Node, Operator, Reduce, Ty};
use crate::diagnostic::{Code, Diagnostic, Reach};
use crate::elab::Elaborator;
use crate::elab::report::{Problem, Reason, ValueProblem, What, Why};
use crate::solve::Clash;
use crate::source::{Name, Span};

/// What the latest problems were, as far as the next may follow from them.
#[derive(Default)]
pub(super) struct Latest {
    /// At this count of groups, the operations that had an operand of the wrong type, and that type.
    operation: (u32, Option<(Span, Operator, Ty)>),
    /// What had too many or too few arguments.
    miscounted: Option<Span>,
    /// The type variables that the declaration at this count of groups has left unbound.
    unbound: (u32, Vec<Name>),
}

impl Elaborator<'_> {
    pub(super) fn is_repeat(&mut self, span: Span, problem: &Problem) -> bool {
        const REMEMBERED: usize = 32;
        match *problem {
            Problem::Unbound { noun: "type", qualifier: None, name, .. } if self.is_lower_case(name) => {
                let (group, names) = &mut self.reports.latest.unbound;
                if std::mem::replace(group, self.session.number) != self.session.number {
                    names.clear();
                }
                let is_repeat = names.contains(&name);
                names.extend((!is_repeat && names.len() < REMEMBERED).then_some(name));
                is_repeat
            }
            Problem::Mismatch { found, expected, .. } => {
                self.is_same_operation(span, found, expected) || self.is_miscounted(span)
            }
            Problem::KindMismatch { .. } | Problem::Count { .. } => self.is_miscounted(span),
            _ => false,
        }
    }

    /// For a problem that its mark does not contain, since the types around it are no longer what was meant.
    pub(super) fn reach_of(&mut self, problem: &Problem) -> Option<Reach> {
        use Problem::*;
        Some(match *problem {
            KindMismatch { clash: Clash::Infinite(_), .. }
            | Duplicate { noun: "type variable", .. }
            | CyclicAlias(_) => Reach::Declaration,
            KindMismatch { ty, found, expected, .. } => {
                let [(has, result), (wants, wanted)] =
                    [found, expected].map(|kind| self.arity_and_result(kind));
                let is_variable = matches!(self.store.head(ty), Node::Var(_));
                // `=>` and `->` are mixed up, or a missing sign has made an application of a variable.
                if (result == Ty::CONSTRAINT) != (wanted == Ty::CONSTRAINT) && wants == 0
                    || is_variable && has != wants
                {
                    Reach::Uses
                } else {
                    (has != wants).then_some(Reach::Inside)?
                }
            }
            NotApplicable { .. }
            | NotAKind
            | KindAsType(_)
            | NotItsDataType { .. }
            | NotItsFamily(_)
            | Count { noun: "parameter", .. } => Reach::Uses,
            Value(ValueProblem::LacksBinding(_, _)) => Reach::Spelling,
            NotAFunction { .. } => Reach::Inside,
            Mismatch { what: What::Term, found, expected, .. } if self.lacks_arguments(found, expected) => {
                Reach::Inside
            }
            Duplicate { noun: "name" | "type" | "signature of", .. } => Reach::Rival,
            _ => return None,
        })
    }

    fn lacks_arguments(&mut self, found: Ty, expected: Ty) -> bool {
        matches!(self.view(found), Node::Arrow(..)) && !matches!(self.view(expected), Node::Arrow(..))
    }

    fn is_miscounted(&self, span: Span) -> bool {
        self.reports.latest.miscounted.is_some_and(|miscounted| miscounted.encloses(span))
    }

    /// In `x * x + y * y` on floats, all three operators are wrong for the one reason, and count as one operation.
    #[inline]
    pub(in crate::elab) fn whole_operation(&self, operator: Operator, span: Span) -> Span {
        match self.reason {
            Some(Reason { why: Why::Operand(outer), span: whole })
                if outer.signature().0 == operator.signature().0 =>
            {
                whole
            }
            _ => span,
        }
    }

    /// In `xs ++ ys` on lists, both operands and the result are wrong for the one reason.
    fn is_same_operation(&mut self, span: Span, found: Ty, expected: Ty) -> bool {
        let (group, latest) = self.reports.latest.operation;
        let latest = latest.filter(|_| group == self.session.number);
        let is_operand = |this: &mut Self, ty| {
            latest.is_some_and(|(.., operand)| this.probe(|this| this.unify_plainly(ty, operand).is_ok()))
        };
        if latest.is_some_and(|(whole, ..)| whole.encloses(span)) && is_operand(self, expected) {
            return true;
        }
        let Some(Reason { why: Why::Operand(operator), span: whole }) = self.reason else { return false };
        let earlier = latest.filter(|&(earlier, other, _)| {
            (earlier.encloses(whole) || whole.encloses(earlier))
                && other.signature().0 == operator.signature().0
        });
        let earlier = earlier.filter(|_| is_operand(self, found));
        self.reports.latest.operation = (
            self.session.number,
            Some((earlier.map_or(whole, |earlier| earlier.0.to(whole)), operator, found)),
        );
        earlier.is_some()
    }

    /// With one argument too many the others are out of step, so it says nothing that they do not fit.
    pub(super) fn note_miscount(&mut self, span: Span, problem: &Problem) {
        if !matches!(
            problem,
            Problem::NotAFunction { .. }
                | Problem::NotApplicable { .. }
                | Problem::Count { noun: "field", .. }
        ) {
            return;
        }
        let misfit = self.reports.last_misfit.filter(|misfit| span.encloses(*misfit));
        let follows = |last: &mut Diagnostic| {
            matches!(last.code, Code::TypeMismatch | Code::KindMismatch) && Some(last.span) == misfit
        };
        self.reports.diagnostics.pop_if(follows);
        self.reports.latest.miscounted = Some(span);
    }

    /// Whether a type holds a hole that stands for an unbound name.
    pub(in crate::elab) fn has_unbound(&self, ty: Ty) -> bool {
        const SEARCHED: usize = 200;
        let mut nodes = vec![ty];
        for position in 0..SEARCHED {
            let Some(&node) = nodes.get(position) else { break };
            nodes.extend(self.store.children(node));
        }
        let is_unbound = |hole| matches!(self.store.holes[hole].form, HoleForm::Unbound(_));
        nodes.into_iter().any(|node| matches!(self.node(node), Node::Hole(hole, ..) if is_unbound(hole)))
    }
}
