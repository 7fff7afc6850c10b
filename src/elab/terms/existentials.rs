//! Patterns that bring hidden types into scope.

use super::patterns::{Whole, Written};
use crate::core::{Context, Node, Pattern, PatternId, Quantifier, Substitute, Substitution, Ty, Var, Vars};
use crate::elab::report::Problem;
use crate::elab::types::Singletons;
use crate::elab::{Elaborator, Subject, Target};
use crate::source::{Name, Span};
use crate::syntax::ast;

impl<'a> Elaborator<'a> {
    /// `pack @a p` opens an `exists` type.
    pub(super) fn pack_pattern(
        &mut self,
        parameter: &ast::Parameter<'a>,
        payload: &Written<'a>,
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        let exposed = self.expose(ty);
        let (hidden, body) = match self.node(exposed) {
            Node::Bind(Quantifier::Exists, binders, body)
                if self.store.items(binders).len() == parameter.binders.len() =>
            {
                (self.store.bound_vars(binders), body)
            }
            _ => {
                let vars = self.parameter_vars(
                    parameter,
                    Singletons::Allowed,
                    &vec![Ty::KHOLE; parameter.binders.len()],
                );
                vars.iter().zip(parameter.binders).for_each(|(&var, binder)| {
                    self.store.vars[var].may_be_singleton |= binder.kind.is_none()
                });
                return self.unknown_pack_pattern(&vars, payload, ty, span, whole);
            }
        };
        self.adapted(ty, exposed, span, |this| {
            let mut renaming = Substitution::default();
            let vars: Vars = hidden.iter().map(|&var| this.rename(var, &mut renaming)).collect();
            this.bind_existentials(&vars, parameter.binders);
            let body = this.substitute(body, &mut renaming);
            let (binders, payload) = (this.store.var_list(&vars), this.subpattern(payload, body, whole));
            this.add_pattern(Pattern::Pack(binders, payload))
        })
    }

    fn unknown_pack_pattern(
        &mut self,
        vars: &[Var],
        payload: &Written<'a>,
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        let binders = self.store.var_list(vars);
        let shape = self.intern(Node::Bind(Quantifier::Exists, binders, Ty::UNKNOWN));
        let pack = |this: &mut Self| {
            this.bind_vars(vars);
            let payload = this.subpattern(payload, Ty::UNKNOWN, whole);
            this.add_pattern(Pattern::Pack(binders, payload))
        };
        if self.as_unsolved(ty).is_none() {
            return self.adapted(ty, shape, span, pack);
        }
        let cast = |this: &mut Self| {
            let pack = pack(this);
            this.add_pattern(Pattern::Cast(pack, shape))
        };
        if self.is_touched(ty) {
            return self.adapted(ty, Ty::UNKNOWN, span, cast);
        }
        self.report(span, Problem::NeedsAnnotation("package"));
        self.broken_pattern(ty, span, |this| vec![cast(this)])
    }

    /// Brings fresh existential variables into scope, under the names that the pattern has for them.
    pub(super) fn bind_existentials(&mut self, vars: &[Var], binders: &[ast::Binder<'a>]) {
        for (position, &var) in vars.iter().enumerate() {
            let Some(binder) = binders.get(position) else {
                self.open_hidden_var(var);
                continue;
            };
            let (name, kind) = (self.valid_type_name(binder.name), self.store.vars[var].kind);
            if let Some(written) = binder.kind.filter(|_| kind != Ty::SORT && self.store.base(kind) == kind) {
                let (found, subject) = (self.kind(written), self.store.var(var));
                if let Err(clash) = self.unify_plainly(kind, found) {
                    self.report(
                        written.span,
                        Problem::KindMismatch { ty: subject, found: kind, expected: found, clash },
                    );
                }
            }
            self.note(
                binder.name.span,
                Subject::Binder { target: Target::Var(var), annotated: binder.kind.is_some() },
                kind,
                None,
            );
            self.open_var(var);
            self.name_var(name, var);
            if name != Name::ANONYMOUS {
                let info = &mut self.store.vars[var];
                (info.name, info.span) = (name, binder.name.span);
            }
        }
    }
}
