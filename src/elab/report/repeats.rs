//! Problems that only say again what another has said. Each still leaves its mark in the core.

use crate::diagnostic::{Code, Diagnostic};
use crate::elab::*;

/// What the latest problems were, as far as the next may follow from them.
#[derive(Default)]
pub(super) struct Latest {
    /// The operations that had an operand of the wrong type, and that type.
    operation: Option<(Span, Operator, Ty)>,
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

    fn is_miscounted(&self, span: Span) -> bool {
        self.reports.latest.miscounted.is_some_and(|miscounted| miscounted.encloses(span))
    }

    /// In `xs ++ ys` on lists, both operands and the result are wrong for the one reason.
    fn is_same_operation(&mut self, span: Span, found: Ty, expected: Ty) -> bool {
        let (found, expected, latest) =
            (self.resolved(found), self.resolved(expected), self.reports.latest.operation);
        if latest.is_some_and(|(whole, _, operand)| whole.encloses(span) && operand == expected) {
            return true;
        }
        let Some(Reason { why: Why::Operand(operator), span: whole }) = self.reason else { return false };
        let earlier = latest.filter(|&(earlier, same, operand)| {
            (earlier.encloses(whole) || whole.encloses(earlier)) && (same, operand) == (operator, found)
        });
        self.reports.latest.operation =
            Some((earlier.map_or(whole, |earlier| earlier.0.to(whole)), operator, found));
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
