//! Looking up variables and taking types apart, for the rules of terms, patterns and coercions.

use super::scope::Use;
use super::{Checked, Kernel, Rule};
use crate::core::{
    Constructors, Context, Definition, Global, Local, LocalInfo, Namespace, Node, Origin, Quantifier, Reduce,
    Substitute, Substitution, Ty, Types,
};
use crate::source::Name;

impl Kernel<'_> {
    /// Whether the kernel checks it or trusts it.
    #[inline]
    pub(super) fn is_known(&self, global: Global) -> bool {
        let info = &self.store.globals[global];
        info.origin != Origin::Local
            || usize::from(global) < self.trusted
            || self.declared.get(global)
            || matches!(info.definition, Definition::SingletonConstructor { .. } | Definition::Signed)
    }

    #[inline]
    pub(super) fn is_known_in(&self, namespace: Namespace, global: Global) -> bool {
        self.store.globals[global].definition.namespace() == namespace && self.is_known(global)
    }

    /// T_VAR and C_VAR: a variable of an equality type is a coercion, and any other is a term.
    #[inline]
    pub(super) fn local(&self, rule: Rule, local: Local, wanted: Use) -> Checked<Ty> {
        let LocalInfo { name, ty, .. } = self.terms.locals[local];
        let fault = match self.scope.local(local) {
            allowed if allowed == wanted => return Ok(ty),
            Use::OutOfScope => "is not in scope",
            Use::Term => "is not a coercion",
            Use::Coercion => "is a coercion",
        };
        self.reject(rule, &format!("`{}`, of type {{}}, {fault}", self.store.text(name)), &[ty])
    }

    /// GWF_TYPE, for a variable whose type has been checked.
    pub(super) fn bind_local(&mut self, local: Local) {
        let ty = self.terms.locals[local].ty;
        let reduced = self.refueled().whnf(ty);
        let is_equality = self.store.has_head(reduced, Global::EQUAL);
        self.scope.bind_local(local, if is_equality { Use::Coercion } else { Use::Term });
    }

    /// Binds a variable that a program can name, and gives its type.
    #[inline]
    pub(super) fn bind_value(&mut self, rule: Rule, local: Local) -> Checked<Ty> {
        let ty = self.terms.locals[local].ty;
        let can_be_named = matches!(self.synthesize(ty)?, Ty::STAR | Ty::CONSTRAINT | Ty::KHOLE);
        self.require(can_be_named, rule, "a variable has type {}, which is no value's", &[ty])?;
        self.bind_local(local);
        Ok(ty)
    }

    /// Binds a dictionary or a given equality, and gives its type.
    pub(super) fn bind_evidence(&mut self, rule: Rule, local: Local) -> Checked<Ty> {
        let ty = self.terms.locals[local].ty;
        self.evidence_type(rule, ty)?;
        self.bind_local(local);
        Ok(ty)
    }

    /// A part of `whole`, which must be there.
    #[inline]
    pub(super) fn part<T>(&self, rule: Rule, part: Option<T>, message: &str, whole: Ty) -> Checked<T> {
        part.ok_or_else(|| self.record_rejection(rule, message, &[whole]))
    }

    pub(super) fn field(&mut self, rule: Rule, record: Ty, label: Name) -> Checked<Ty> {
        let field = self.refueled().projection(record, label);
        self.part(rule, field, "{} has no such field", record)
    }

    pub(super) fn alternative(&mut self, rule: Rule, variant: Ty, label: Name) -> Checked<Ty> {
        let payload = match self.head_form(variant) {
            Node::Variant(labels, types) => self.store.field(labels, types, label),
            _ => None,
        };
        self.part(rule, payload, "{} has no such alternative", variant)
    }

    /// The binder and the body of a `forall` or `exists` type.
    pub(super) fn quantified(&mut self, rule: Rule, wanted: Quantifier, ty: Ty) -> Checked<(Types, Ty)> {
        match self.head_form(ty) {
            Node::Bind(quantifier, binders, body) if quantifier == wanted => Ok((binders, body)),
            _ => self.reject(rule, "{} lacks the quantifier", &[ty]),
        }
    }

    /// The body of a binder at an argument, which must fit it.
    pub(super) fn instance(&mut self, binders: Types, body: Ty, argument: Ty) -> Checked<Ty> {
        let mut substitution = Substitution::default();
        self.supply_binder(binders, argument, &mut substitution)?;
        Ok(self.substitute(body, &mut substitution))
    }

    pub(super) fn integer_literal(&self, rule: Rule, index: Ty) -> Checked {
        self.require(matches!(self.node(index), Node::Int(_)), rule, "{} is not a literal", &[index])
    }
}
