//! Kind formation `Φ ⊢ κ kind`, consistent subkinding `κ₁ ≲ κ₂`, and the binding of variables.

use super::trace::Judgement;
use super::{Checked, Kernel, Rule};
use crate::core::{
    Context, Kind, Lift, Node, Quantifier, Relate, Substitute, Substitution, Ty, TyVec, Types, Var,
};

impl Kernel<'_> {
    /// A kind that a variable may stand for: no singleton, and no vector.
    #[inline]
    pub(super) fn plain_kind(&mut self, kind: Kind) -> Checked {
        let is_vector = matches!(self.node(kind), Node::Vector(_));
        self.require(!is_vector, Rule::KfVector, "the vector {} cannot be named or nested", &[kind])?;
        self.valid_kind(kind)
    }

    /// The kind of a cast or a hole, which may be a singleton or a vector.
    pub(super) fn any_kind(&mut self, kind: Kind) -> Checked {
        let Node::Single(ty, base) = self.node(kind) else { return self.valid_kind(kind) };
        let rule = |kernel: &mut Self| {
            kernel.plain_kind(base)?;
            kernel.analyze(ty, base)?;
            Ok((Rule::KfSing, ()))
        };
        self.derive(rule, |()| Judgement::Valid(kind))
    }

    fn valid_kind(&mut self, kind: Kind) -> Checked {
        let rule = match self.node(kind) {
            Node::Star => Some(Rule::KfTy),
            Node::Constraint => Some(Rule::KfConstraint),
            Node::KHole => Some(Rule::KfHole),
            Node::Var(var) if self.store.is_kind_var(var) && self.scope.mention(var) => Some(Rule::KvVar),
            _ if self.valid_kinds.get(kind).is_some_and(|(_, needs)| self.scope.meet(needs)) => None,
            _ => {
                let around = self.scope.start();
                self.derive(|kernel| Ok((kernel.compound_kind(kind)?, ())), |()| Judgement::Valid(kind))?;
                self.valid_kinds.set(kind, Some((Ty::SORT, self.scope.finish(around))));
                return Ok(());
            }
        };
        self.note(rule, Judgement::Valid(kind));
        Ok(())
    }

    #[inline(never)]
    fn compound_kind(&mut self, kind: Kind) -> Checked<Rule> {
        match self.node(kind) {
            Node::Arrow(parameter, result) => {
                self.valid_kind(parameter)?;
                self.plain_kind(result)?;
                Ok(Rule::KvArr)
            }
            Node::Bind(Quantifier::Forall, binders, body) if self.store.binds_kind(binders) => {
                let mark = self.scope.mark();
                let (_, body) = self.open(Rule::KvAbs, binders, body)?;
                self.plain_kind(body)?;
                self.scope.leave(mark);
                Ok(Rule::KvAbs)
            }
            Node::Vector(items) if self.store.items(items).len() != 1 => {
                self.store.copy(items).into_iter().try_for_each(|item| self.plain_kind(item))?;
                Ok(Rule::KfVector)
            }
            Node::Con(_) | Node::Apply(..) => {
                let (head, arguments) = self.store.spine(kind);
                let arguments: TyVec = arguments.iter().map(|argument| argument.value()).collect();
                arguments.iter().try_for_each(|&argument| self.plain_kind(argument))?;
                let lifts = matches!(self.node(head), Node::Con(data)
                    if self.is_known(data) && self.lift_application(data, &arguments).is_ok_and(|lifted| self.node(lifted) == self.node(kind)));
                self.require(lifts, Rule::KvLift, "{} is not a promoted data type", &[kind])?;
                Ok(Rule::KvLift)
            }
            Node::Var(_) => self.reject(Rule::KvVar, "{} is no kind variable in scope", &[kind]),
            Node::Single(..) => self.reject(Rule::KfSing, "the singleton {} cannot stand here", &[kind]),
            _ => self.reject(Rule::KfTy, "{} is not a kind", &[kind]),
        }
    }

    /// `S(ty : found) ≲ expected`
    #[inline]
    pub(super) fn subkind(&mut self, ty: Ty, found: Kind, expected: Kind) -> Checked {
        if found == expected && self.trace.is_none() && self.store.base(expected) == expected {
            return Ok(());
        }
        self.subkind_by_rule(ty, found, expected)
    }

    #[inline(never)]
    fn subkind_by_rule(&mut self, ty: Ty, found: Kind, expected: Kind) -> Checked {
        let (rule, base, value) = match self.node(expected) {
            Node::Single(value, base) => (Rule::KcSing, base, Some(value)),
            _ if found == expected => (Rule::KcForget, expected, None),
            Node::KHole => (Rule::KcHoleR, expected, None),
            _ if found == Ty::KHOLE => (Rule::KcHoleL, expected, None),
            _ if self.store.has_holes(found) || self.store.has_holes(expected) => {
                (Rule::KcInside, expected, None)
            }
            _ => (Rule::KcForget, expected, None),
        };
        let holds = (found == base || self.refueled().consistent(found, base))
            && value.is_none_or(|value| self.refueled().consistent(ty, value));
        self.require(holds, rule, "{} has kind {}, and must have kind {}", &[ty, found, expected])?;
        self.note(Some(rule), Judgement::Subkind(ty, found, expected));
        Ok(())
    }

    /// GWF_KIND: brings a variable into scope, which must not be there already.
    pub(super) fn bind_var(&mut self, rule: Rule, var: Var) -> Checked {
        if self.scope.has(var) {
            let var = self.store.var(var);
            return self.reject(rule, "{} is bound while it is in scope", &[var]);
        }
        let kind = self.store.vars[var].kind;
        match self.node(kind) {
            Node::Sort => {}
            Node::Single(..) => self.any_kind(kind)?,
            _ => self.plain_kind(kind)?,
        }
        self.scope.bind(var);
        Ok(())
    }

    /// Brings in the variables of one binder: a kind variable alone, or any number of type variables.
    pub(super) fn bind_vars(&mut self, rule: Rule, binders: Types) -> Checked {
        if let Some(var) = self.store.sole_var(binders) {
            return self.bind_var(rule, var);
        }
        let vars = self.store.bound_vars(binders);
        let mixed = vars.iter().any(|&var| self.store.is_kind_var(var));
        self.require(!mixed, rule, "a vector binds a kind variable", &[])?;
        vars.into_iter().try_for_each(|var| self.bind_var(rule, var))
    }

    /// Goes under a binder in a kind or type. One that shadows is renamed, so that the kinds of the
    /// variables in scope keep their meaning.
    pub(super) fn open(&mut self, rule: Rule, mut binders: Types, mut body: Ty) -> Checked<(Types, Ty)> {
        if self.store.items(binders).iter().any(|&var| self.scope.has(self.store.as_var(var))) {
            let mut renaming = Substitution::default();
            binders = self.rename_all(binders, &mut renaming);
            body = self.substitute(body, &mut renaming);
        }
        self.bind_vars(rule, binders)?;
        Ok((binders, body))
    }

    /// Checks what stands for one variable, and adds it to the substitution.
    pub(super) fn supply(&mut self, var: Var, argument: Ty, substitution: &mut Substitution) -> Checked {
        match self.store.vars[var].kind {
            Ty::SORT => self.plain_kind(argument)?,
            kind => {
                let kind = self.substitute(kind, substitution);
                self.analyze(argument, kind)?;
            }
        }
        substitution.insert(var, argument);
        Ok(())
    }

    /// Checks the argument for one binder, and adds it to the substitution.
    pub(super) fn supply_binder(
        &mut self,
        binders: Types,
        argument: Ty,
        substitution: &mut Substitution,
    ) -> Checked {
        if let Some(var) = self.store.sole_var(binders) {
            return self.supply(var, argument, substitution);
        }
        let vars = self.store.bound_vars(binders);
        match self.node(argument) {
            Node::Vector(items) if self.store.items(items).len() == vars.len() => {
                let mut pairs = vars.iter().zip(self.store.copy(items));
                pairs.try_for_each(|(&var, item)| self.supply(var, item, substitution))
            }
            _ => {
                let bases: TyVec =
                    vars.iter().map(|&var| self.store.base(self.store.vars[var].kind)).collect();
                let kind = self.store.vector(&bases);
                let kind = self.substitute(kind, substitution);
                self.analyze(argument, kind)?;
                substitution.bind(self.store, binders, argument);
                Ok(())
            }
        }
    }
}
