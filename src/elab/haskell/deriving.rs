//! Deriving clauses. Each class gives the head of an instance, for the data type short of as many
//! arguments as the class's kind asks for.

use crate::core::{Context, Node, Quantifier, Reduce, Substitute, Substitution, Ty, Vars};
use crate::elab::Elaborator;
use crate::elab::report::Why;
use crate::syntax::ast;

impl<'a> Elaborator<'a> {
    /// `subject` is `forall vars. T vars`, for a data type or a data instance.
    pub(in crate::elab) fn derived_head(&mut self, subject: Ty, derived: &ast::Derived<'a>) -> Ty {
        let (mut vars, subject) = self.open_subject(subject);
        let (class, span) = (&derived.class, derived.class.span);
        vars.extend(self.bind_free_vars(&derived.via.into_iter().chain([class]).collect::<Vec<_>>()));
        let (class, kind) = self.infer_type(class);
        let (class, parameter, result) = self.as_type_function(class, kind, span, 1);
        if self.unify_plainly(result, Ty::CONSTRAINT).is_err() {
            let expected = self.store.arrow(parameter, Ty::CONSTRAINT);
            let class = self.subsume_type(class, kind, expected, span);
            let head = self.store.apply(class, Ty::UNKNOWN);
            return self.store.bind_each(Quantifier::Forall, &vars, head);
        }
        let via =
            derived.via.map(|via| self.because(Why::Argument, span, |this| this.check_type(via, parameter)));

        let (mut subject, mut wanted) = (subject, parameter);
        while let (Node::Arrow(_, rest), Node::Apply(shorter, _)) = (self.view(wanted), self.node(subject)) {
            (subject, wanted) = (shorter, rest);
        }
        let found = self.kind_of(subject);
        let (subject, found) = self.instantiate_kinds(subject, found);
        let subject = self.subsume_type(subject, found, parameter, span);
        let mut constraint = |argument| {
            let applied = self.store.apply(class, argument);
            self.subsume_type(applied, result, Ty::CONSTRAINT, span)
        };
        let (context, head) = (via.map(&mut constraint), constraint(subject));
        let head = self.constrain(context.as_slice(), head);
        self.store.bind_each(Quantifier::Forall, &vars, head)
    }

    /// Binds its variables, and applies it to more until it has kind `Type`. Its kind variables are left
    /// to be solved, since `deriving Functor` may fix them.
    fn open_subject(&mut self, mut subject: Ty) -> (Vars, Ty) {
        let (mut vars, mut substitution) = (Vars::new(), Substitution::default());
        while let Node::Bind(Quantifier::Forall, binders, body) = self.node(subject) {
            for var in self.store.bound_vars(binders) {
                if self.store.is_kind_var(var) {
                    self.fresh_argument(var, &mut substitution);
                } else {
                    vars.push(self.rename(var, &mut substitution));
                    self.bind_var(vars[vars.len() - 1]);
                }
            }
            subject = body;
        }
        subject = self.substitute(subject, &mut substitution);
        subject = self.as_equality(subject).map_or(subject, |(_, head, _)| head);
        loop {
            let kind = self.kind_of(subject);
            let (instantiated, kind) = self.instantiate_kinds(subject, kind);
            let Node::Arrow(parameter, _) = self.node(kind) else { return (vars, instantiated) };
            let (name, level) = (self.store.names.intern("a"), vars.len());
            vars.push(self.store.fresh_var(name, parameter));
            self.open_var(vars[level]);
            subject = self.store.apply_to_vars(instantiated, &vars[level..]);
        }
    }
}
