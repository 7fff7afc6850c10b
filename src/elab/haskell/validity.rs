//! Declarations that have a kind, and that Haskell refuses all the same. One with a part unknown is let through.

use crate::core::{
    Constructors, Definition, Families, Global, GlobalInfo, Namespace, Node, Origin, Reduce, Substitute,
    Truth, Ty,
};
use crate::elab::{Elaborator, Problem, ValueProblem};
use crate::source::Span;

impl Elaborator<'_> {
    fn refuse_as_invalid(&mut self, span: Span, message: &'static str, help: &'static str) {
        self.report(span, Problem::Value(ValueProblem::Invalid { message, help }));
    }

    fn is_whole_and_own(&self, global: Global) -> bool {
        let GlobalInfo { classifier, origin, .. } = self.store.globals[global];
        origin == Origin::Local && !self.store.has_holes(classifier)
    }

    /// Two equations of an open family agree wherever both apply. `left` is the left side of `equation`.
    pub(in crate::elab) fn check_compatible(&mut self, equation: Global, left: Ty, span: Span) {
        let mut others = self.solver().candidates(left);
        others.retain(|other| self.is_whole_and_own(*other) && self.is_whole_and_own(equation));
        if let Some(other) = others.into_iter().find(|&other| self.compatible(equation, other) == Truth::No) {
            self.report(span, Problem::Overlap { head: left, other });
        }
    }

    /// `head` is that of `instance`, which is not yet in force.
    pub(in crate::elab) fn check_dependencies(&mut self, instance: Global, head: Ty, span: Span) {
        let mut others = self.solver().contradicted_by(instance);
        others.retain(|&other| self.is_whole_and_own(other) && self.is_whole_and_own(instance));
        if let Some(&other) = others.first() {
            self.report(span, Problem::Value(ValueProblem::AgainstDependency { head, other }));
        }
    }

    /// In `Show a => Int`, no use can say what `a` is.
    pub(in crate::elab) fn check_unambiguous(&mut self, ty: Ty, span: Span) {
        if !self.options.terms.refuses_ambiguous_types || self.store.has_holes(ty) {
            return;
        }
        let shape = self.shape_of(ty);
        for (position, &constraint) in shape.context.iter().enumerate() {
            let Some((class, arguments)) = self.applied(constraint).filter(|applied| applied.1.len() == 1)
            else {
                continue;
            };
            let Node::Var(var) = self.view(arguments[0].value()) else { continue };
            let others =
                shape.context.iter().enumerate().filter(|other| other.0 != position).map(|other| other.1);
            let rest: Vec<Ty> = others.chain(&shape.fields).copied().chain([shape.result]).collect();
            if matches!(self.store.globals[class].definition, Definition::Class { .. })
                && !self.solver().may_decide(constraint)
                && !self.free_vars(&rest).contains(&var)
            {
                let help = "mention it in the type, or switch on `AllowAmbiguousTypes` and give it with `@`";
                return self.refuse_as_invalid(
                    span,
                    "a variable of this signature stands only in its context",
                    help,
                );
            }
        }
    }

    pub(in crate::elab) fn check_main(&mut self, ty: Ty, span: Span) {
        let result = self.former_of(ty);
        if let Some(io) = self.standard(Namespace::Type, "IO")
            && !self.store.has_holes(ty)
            && result.is_some_and(|head| head != io)
        {
            self.refuse_as_invalid(
                span,
                "`main` is no action",
                "its type is `IO ()`, or `IO` of some other type",
            );
        }
    }

    /// The data type that a signature ends in, under its context.
    fn former_of(&mut self, ty: Ty) -> Option<Global> {
        let shape = self.shape_of(ty);
        let head = self.applied(shape.result).map(|applied| applied.0);
        let is_data = |&head: &Global| matches!(self.store.globals[head].definition, Definition::Data { .. });
        if shape.fields.is_empty() { head.filter(is_data) } else { Some(Global::ARROW) }
    }
}
