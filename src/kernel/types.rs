//! Kinding: synthesis `Δ; Φ ⊢ τ ⇒ S(τ : κ)` and analysis `Δ; Φ ⊢ τ ⇐ κ`.

use super::trace::Judgement;
use super::{Checked, Kernel, Rule};
use crate::core::{
    Context, Definition, Global, Kind, Labels, Lift, Namespace, Node, Quantifier, Reduce, Substitute,
    Substitution, Ty, TyVec, Types,
};

impl Kernel<'_> {
    /// KASubsume
    #[inline]
    pub(super) fn analyze(&mut self, ty: Ty, expected: Kind) -> Checked {
        let rule = |kernel: &mut Self| {
            let found = kernel.synthesize(ty)?;
            kernel.subkind(ty, found, expected)?;
            Ok((Rule::KaSubsume, ()))
        };
        if self.trace.is_none() {
            return rule(self).map(drop);
        }
        self.derive(rule, |()| Judgement::Analyzes(ty, expected))
    }

    /// The base kind. The singleton around it is implied.
    pub(super) fn synthesize(&mut self, ty: Ty) -> Checked<Kind> {
        let (rule, kind) = match self.node(ty) {
            Node::Var(var) if !self.store.is_kind_var(var) && self.scope.mention(var) => {
                (Some(Rule::KVar), self.store.base(self.store.vars[var].kind))
            }
            Node::Con(global) if self.is_known_in(Namespace::Type, global) => {
                (Some(Rule::KCon), self.store.globals[global].classifier)
            }
            Node::Int(_) => (Some(Rule::KLiteral), Ty::INT),

            Node::Unknown => (Some(Rule::KsUnknown), Ty::KHOLE),
            _ => match self.kinded_types.get(ty) {
                Some((kind, needs)) if self.scope.meet(needs) => (None, kind),
                _ => return self.synthesize_and_remember(ty),
            },
        };
        self.note(rule, Judgement::Synthesizes(ty, kind));
        Ok(kind)
    }

    #[inline(never)]
    fn synthesize_and_remember(&mut self, ty: Ty) -> Checked<Kind> {
        let around = self.scope.start();
        let kind = self.derive(|kernel| kernel.compound_type(ty), |kind| Judgement::Synthesizes(ty, kind))?;
        self.kinded_types.set(ty, Some((kind, self.scope.finish(around))));
        Ok(kind)
    }

    fn compound_type(&mut self, ty: Ty) -> Checked<(Rule, Kind)> {
        Ok(match self.node(ty) {
            Node::Literal(_, data @ (Global::NATURAL | Global::SYMBOL | Global::CHAR)) => {
                (Rule::KLiteral, self.store.con(data))
            }
            Node::Promoted(constructor) => (Rule::KLift, self.promoted(ty, constructor)?),
            Node::Apply(function, argument) => {
                let kind = self.synthesize(function)?;
                match self.node(kind) {
                    Node::Arrow(parameter, result) => {
                        self.analyze(argument, parameter).map(|()| (Rule::KApp, result))?
                    }
                    Node::KHole => self.analyze(argument, kind).map(|()| (Rule::KsHoleApp, kind))?,
                    _ => return self.reject(Rule::KApp, "{} of kind {} takes no type", &[function, kind]),
                }
            }
            Node::Instantiate(..) => (Rule::KKinst, self.instantiation(ty)?),
            Node::Arrow(parameter, result) => {
                self.passed_type(parameter)?;
                self.passed_type(result)?;
                (Rule::KFun, Ty::STAR)
            }
            Node::Constrained(constraint, body) => {
                self.evidence_type(Rule::KQual, constraint)?;
                let kind = self.synthesize(body)?;
                (Rule::KQual, self.quantified_kind(Rule::KQual, body, kind)?)
            }
            Node::Bind(quantifier, binders, body) => {
                let rule = match quantifier {
                    Quantifier::Forall => Rule::KAbs,
                    Quantifier::Exists => Rule::KExists,
                    Quantifier::Lambda => Rule::KLambda,
                };
                let mark = self.scope.mark();
                let (binders, body) = self.open(rule, binders, body)?;
                let kind = self.synthesize(body)?;
                self.scope.leave(mark);
                (rule, self.bound_kind(rule, quantifier, binders, body, kind)?)
            }
            Node::Vector(items) => {
                let mut kinds = self.store.copy(items);
                for item in &mut kinds {
                    *item = self.synthesize(*item)?;
                }
                let flat =
                    kinds.len() != 1 && kinds.iter().all(|&k| !matches!(self.node(k), Node::Vector(_)));
                self.require(flat, Rule::KMany, "the vector {} is nested", &[ty])?;
                (Rule::KMany, self.store.vector(&kinds))
            }
            Node::Record(labels, types) => self.row(Rule::KRecord, labels, types)?,
            Node::Variant(labels, types) => self.row(Rule::KVariant, labels, types)?,
            Node::Hole(hole, arguments, inside) => self.type_hole(hole, arguments, inside)?,
            Node::Cast(inner, kind) => {
                self.any_kind(kind)?;
                self.analyze(inner, kind)?;
                (Rule::KsCast, self.store.base(kind))
            }
            Node::Var(_) => return self.reject(Rule::KVar, "{} is no type variable in scope", &[ty]),
            Node::Meta(_) | Node::Pending(_) => return self.reject(Rule::KVar, "{} is unsolved", &[ty]),
            _ => return self.reject(Rule::KCon, "{} is not a type", &[ty]),
        })
    }

    /// K_LIFT
    fn promoted(&mut self, ty: Ty, constructor: Global) -> Checked<Kind> {
        let is_constructor = self.is_known(constructor)
            && matches!(self.store.globals[constructor].definition, Definition::Constructor { .. });
        match self.refueled().promoted_kind(constructor) {
            Ok(kind) if is_constructor => Ok(kind),
            _ => self.reject(Rule::KLift, "{} is not a constructor whose type lifts", &[ty]),
        }
    }

    /// K_KINST, for a whole run of kind arguments with one substitution.
    #[inline(never)]
    fn instantiation(&mut self, mut ty: Ty) -> Checked<Kind> {
        let mut arguments = TyVec::new();
        while let Node::Instantiate(function, argument) = self.node(ty) {
            arguments.push(argument);
            ty = function;
        }
        let (mut kind, mut substitution) = (self.synthesize(ty)?, Substitution::default());
        for argument in arguments.into_iter().rev() {
            if let Node::Var(_) = self.node(kind) {
                kind = self.substitute(kind, &mut std::mem::take(&mut substitution));
            }
            self.plain_kind(argument)?;
            match self.node(kind) {
                Node::Bind(_, binders, body) => {
                    substitution.bind(self.store, binders, argument);
                    kind = body;
                }
                Node::KHole => {}
                _ => return self.reject(Rule::KKinst, "{} does not take the kind {}", &[ty, argument]),
            }
        }
        Ok(self.substitute(kind, &mut substitution))
    }

    /// K_ABS, k-ext and k-abs: the kind of a binder whose body has `kind`.
    pub(super) fn bound_kind(
        &mut self,
        rule: Rule,
        quantifier: Quantifier,
        binders: Types,
        body: Ty,
        kind: Kind,
    ) -> Checked<Kind> {
        match quantifier {
            Quantifier::Forall => self.quantified_kind(rule, body, kind),
            Quantifier::Exists => self.subkind(body, kind, Ty::STAR).map(|()| Ty::STAR),
            Quantifier::Lambda => {
                for var in self.store.bound_vars(binders) {
                    let kind = self.store.vars[var].kind;
                    self.require(self.store.base(kind) == kind, rule, "a parameter has kind {}", &[kind])?;
                }
                // Only a vector that is written out can be taken apart.
                self.require(!matches!(self.node(kind), Node::Vector(_)), rule, "{} is a vector", &[body])?;
                Ok(self.lambda_kind(binders, kind))
            }
        }
    }

    /// `forall` and `=>` make a type of a type, and an instance's type of a constraint.
    fn quantified_kind(&self, rule: Rule, body: Ty, kind: Kind) -> Checked<Kind> {
        match kind {
            Ty::STAR | Ty::KHOLE => Ok(Ty::STAR),
            Ty::CONSTRAINT => Ok(kind),
            _ => self.reject(rule, "the body {} has kind {}", &[body, kind]),
        }
    }

    /// k-rec and k-vnt
    fn row(&mut self, rule: Rule, labels: Labels, types: Types) -> Checked<(Rule, Kind)> {
        self.distinct_labels(rule, labels, self.store.items(types).len())?;
        self.store.copy(types).into_iter().try_for_each(|ty| self.analyze(ty, Ty::STAR))?;
        Ok((rule, Ty::STAR))
    }

    pub(super) fn distinct_labels(&self, rule: Rule, labels: Labels, items: usize) -> Checked {
        let names = self.store.label_names(labels);
        self.require_count(rule, "labels", names.len(), items)?;
        let distinct = (0..items).all(|at| self.store.label_position(labels, names[at]) == Some(at));
        self.require(distinct, rule, "a label stands twice", &[])
    }

    /// What a function takes or gives: a value, or a vector of them.
    pub(super) fn passed_type(&mut self, ty: Ty) -> Checked {
        let kind = self.synthesize(ty)?;
        self.passed_kind(Rule::KFun, ty, kind)
    }

    #[inline]
    pub(super) fn passed_kind(&self, rule: Rule, ty: Ty, kind: Kind) -> Checked {
        let is_value = |kind: &Kind| matches!(*kind, Ty::STAR | Ty::KHOLE);
        let holds = is_value(&kind)
            || matches!(self.node(kind), Node::Vector(kinds) if self.store.items(kinds).iter().all(is_value));
        self.require(holds, rule, "{} has kind {}, which has no values", &[ty, kind])
    }

    /// The type of any term: a value, a vector of them, or a dictionary.
    pub(super) fn term_type(&mut self, rule: Rule, ty: Ty) -> Checked {
        match self.synthesize(ty)? {
            Ty::CONSTRAINT => Ok(()),
            kind => self.passed_kind(rule, ty, kind),
        }
    }

    /// What may stand before `=>`.
    pub(super) fn evidence_type(&mut self, rule: Rule, ty: Ty) -> Checked {
        let holds = match self.synthesize(ty)? {
            Ty::CONSTRAINT | Ty::KHOLE => true,
            Ty::STAR => self.refueled().as_equality(ty).is_some() || self.is_hole(ty),
            _ => false,
        };
        self.require(holds, rule, "{} is neither a constraint nor an equality", &[ty])
    }
}
