//! Signatures inside terms, and which of a signature's variables its body can name.

use crate::core::{Quantifier, TermId, Ty, Vars};
use crate::elab::Elaborator;
use crate::elab::report::Why;
use crate::elab::types::{Mentions, Position};
use crate::source::Span;
use crate::syntax::ast::{self, Expr, TypeForm};

impl<'a> Elaborator<'a> {
    /// Its kinds are settled at once, as those of a signature at the top are.
    pub(in crate::elab) fn local_signature(&mut self, written: &ast::Type<'a>) -> Ty {
        if !self.options.implicit_quantification {
            return self.value_type(written);
        }
        let (level, poly_kinds) = (self.solver().enter_level(), self.options.poly_kinds);
        let holes = self.store.holes.len();
        let (ty, implicit) = self.with_implicit_kinds(&[], |this| this.signature(written, Ty::STAR));
        // A hole in it has its parameters already, and could not take a quantifier that is made now.
        if self.store.holes.len() > holes {
            self.touch(ty);
            implicit.iter().for_each(|&(_, kind)| self.solver().give_up_on(kind));
        }
        let vars = self.solver().generalize_signature(level, ty, poly_kinds);
        let ty = self.resolved(ty);
        let ty = self.store.bind_each(Quantifier::Forall, &vars, ty);
        self.check_signature(ty, written.span);
        ty
    }

    /// The variables of a signature that scope over its body, last first. Where variables are quantified
    /// implicitly, only those of a `forall` that is written at its top do.
    pub(in crate::elab) fn scoped_by(&self, written: &ast::Type<'a>, ty: Ty) -> Vars {
        let is_explicit = matches!(written.form, TypeForm::Bind(Quantifier::Forall, _));
        if self.options.implicit_quantification && !is_explicit {
            Vars::new()
        } else {
            self.scoped_by_head(ty)
        }
    }

    /// The same for the head of an instance or a class.
    pub(in crate::elab) fn scoped_by_head(&self, ty: Ty) -> Vars {
        if self.options.terms.hides_signature_variables { Vars::new() } else { self.leading_vars(ty) }
    }

    pub(in crate::elab) fn check_signed(
        &mut self,
        body: &Expr<'a>,
        ty: Ty,
        scoped: Vars,
        signature: Span,
    ) -> TermId {
        let outer = std::mem::replace(&mut self.signature_vars, scoped);
        let term = self.because(Why::Annotation, signature, |this| this.check(body, ty));
        self.signature_vars = outer;
        term
    }

    /// The type written on a pattern. Where variables are quantified implicitly, one that is not in scope
    /// comes to name the type that is found in its place.
    pub(super) fn pattern_signature(&mut self, written: &ast::Type<'a>) -> Ty {
        if self.options.implicit_quantification {
            let mut mentions = Mentions::default();
            mentions.ty(written);
            mentions.found.sort_by_key(|found| found.position != Position::Kind);
            for found in mentions.found {
                let name = found.path.name;
                if found.path.qualifier.is_none()
                    && self.is_lower_case(name)
                    && self.scopes.local_type(name).is_none()
                {
                    let kind = self.fresh_kind();
                    let ty = if found.position == Position::Kind { kind } else { self.fresh_type(kind) };
                    self.name_type(name, ty);
                }
            }
        }
        self.passing_type(written)
    }
}
