//! Coercion typing `Δ; Γ; Φ ⊢ γ : τ₁ ~ τ₂`.

use super::scope::Use;
use super::trace::Judgement;
use super::{Checked, Kernel, Rule};
use crate::core::{
    Arithmetic, Coercion, CoercionId, Constructors, Context, Doubt, Families, Global, Namespace, Node,
    Quantifier, Reduce, Relate, Substitute, Substitution, Truth, Ty, Types, Vars,
};

/// The two sides of an equality.
pub(super) type Sides = (Ty, Ty);

impl Kernel<'_> {
    /// Checks Theorem 4.6 of each conclusion: the sides have one kind.
    pub(super) fn coercion(&mut self, coercion: CoercionId) -> Checked<Sides> {
        if let Some(&((left, right), moment)) = self.proved.get(&coercion)
            && self.scope.extends(moment)
        {
            self.note(None, Judgement::Coercion(coercion, left, right));
            return Ok((left, right));
        }
        let rule = |kernel: &mut Self| {
            let (rule, (left, right)) = kernel.coercion_rule(coercion)?;
            let kinds = (kernel.refueled().kind_of(left), kernel.kind_of(right));
            let homogeneous = kernel.consistent(kinds.0, kinds.1);
            kernel.require(homogeneous, rule, "{} and {} have different kinds", &[left, right])?;
            Ok((rule, (left, right)))
        };
        let sides = self.derive(rule, |(left, right)| Judgement::Coercion(coercion, left, right))?;
        if !matches!(self.terms.coercions[coercion], Coercion::Local(_) | Coercion::Refl(_)) {
            self.proved.insert(coercion, (sides, self.scope.now()));
        }
        Ok(sides)
    }

    fn coercion_rule(&mut self, coercion: CoercionId) -> Checked<(Rule, Sides)> {
        let lists = &self.terms.coercion_lists;
        Ok(match self.terms.coercions[coercion] {
            Coercion::Local(local) => {
                let ty = self.local(Rule::CVar, local, Use::Coercion)?;
                (Rule::CVar, self.sides(Rule::CVar, ty)?)
            }
            Coercion::Axiom(axiom, kinds, arguments) => {
                (Rule::CAx, self.axiom(axiom, kinds, arguments.of(lists))?)
            }
            Coercion::Refl(ty) => self.synthesize(ty).map(|_| (Rule::CRefl, (ty, ty)))?,
            Coercion::Sym(inner) => self.coercion(inner).map(|(left, right)| (Rule::CSym, (right, left)))?,
            Coercion::Trans(first, second) => {
                let (first, second) = (self.coercion(first)?, self.coercion(second)?);
                self.require_equivalent(Rule::CTrans, first.1, second.0)?;
                (Rule::CTrans, (first.0, second.1))
            }
            Coercion::Apply(function, argument) => {
                let (functions, arguments) = (self.coercion(function)?, self.coercion(argument)?);
                (
                    Rule::CApp,
                    (self.applied_to(functions.0, arguments.0)?, self.applied_to(functions.1, arguments.1)?),
                )
            }
            Coercion::Bind(quantifier, binders, body) => {
                let mark = self.scope.mark();
                self.bind_vars(Rule::CAbs, binders)?;
                let bodies = self.coercion(body)?;
                self.scope.leave(mark);
                let sides = self.each_side(bodies, |kernel, body| {
                    let kind = kernel.kind_of(body);
                    kernel.bound_kind(Rule::CAbs, quantifier, binders, body, kind)?;
                    Ok(kernel.intern(Node::Bind(quantifier, binders, body)))
                });
                (Rule::CAbs, sides?)
            }
            Coercion::Instantiate(inner, argument) => {
                let sides = self.coercion(inner)?;
                let sides = self.each_side(sides, |kernel, side| {
                    let (binders, body) = kernel.quantified(Rule::CInst, Quantifier::Forall, side)?;
                    kernel.instance(binders, body, argument)
                });
                (Rule::CInst, sides?)
            }
            Coercion::InstantiateKind(inner, argument) => {
                let sides = self.coercion(inner)?;
                self.plain_kind(argument)?;
                let sides = self.each_side(sides, |kernel, side| {
                    let kind = kernel.kind_of(side);
                    let takes_kind = matches!(kernel.node(kind), Node::Bind(..) | Node::KHole);
                    kernel.require(takes_kind, Rule::CKinst, "{} of kind {} takes no kind", &[side, kind])?;
                    Ok(kernel.intern(Node::Instantiate(side, argument)))
                });
                (Rule::CKinst, sides?)
            }
            Coercion::Nth(position, inner) => {
                let (left, right) = self.coercion(inner)?;
                match self
                    .refueled()
                    .decompose(left, right)
                    .and_then(|parts| parts.get(position as usize).copied())
                {
                    Some(sides) => (Rule::CNth, sides),
                    None => return self.reject(Rule::CNth, "{} and {} have no such parts", &[left, right]),
                }
            }
            Coercion::Cast(inner, left, right) => {
                let found = self.coercion(inner)?;
                self.each_side((left, right), Self::synthesize)?;
                self.require_consistent(Rule::CGradual, found.0, left)?;
                self.require_consistent(Rule::CGradual, found.1, right)?;
                (Rule::CGradual, (left, right))
            }
            Coercion::Arithmetic(premises, left, right) => {
                let premises: Checked<Vec<Sides>> =
                    premises.of(lists).iter().map(|&g| self.coercion(g)).collect();
                let premises = premises?;
                self.each_side((left, right), Self::synthesize)?;
                let follows = self.refueled().entails(&premises, left, right);
                self.require(follows, Rule::CArith, "it does not follow that {} equals {}", &[left, right])?;
                (Rule::CArith, (left, right))
            }
            Coercion::Evidence(term) => {
                let ty = self.term(term)?;
                (Rule::CEvidence, self.sides(Rule::CEvidence, ty)?)
            }
            Coercion::Hole(hole, arguments, inside) => {
                (Rule::CHole, self.coercion_hole(hole, arguments, inside)?)
            }
        })
    }

    pub(super) fn sides(&mut self, rule: Rule, equality: Ty) -> Checked<Sides> {
        let sides = self.refueled().as_equality(equality).map(|(_, left, right)| (left, right));
        self.part(rule, sides, "{} is not an equality", equality)
    }

    fn each_side(&mut self, sides: Sides, map: impl Fn(&mut Self, Ty) -> Checked<Ty>) -> Checked<Sides> {
        Ok((map(self, sides.0)?, map(self, sides.1)?))
    }

    /// K_APP, for one side of C_APP.
    fn applied_to(&mut self, function: Ty, argument: Ty) -> Checked<Ty> {
        let (kind, found) = (self.kind_of(function), self.kind_of(argument));
        match self.node(kind) {
            Node::Arrow(parameter, _) => self.require_consistent(Rule::CApp, found, parameter)?,
            Node::KHole => {}
            _ => return self.reject(Rule::CApp, "{} of kind {} takes no type", &[function, kind]),
        }
        Ok(self.store.apply(function, argument))
    }

    /// C_AX
    fn axiom(&mut self, axiom: Global, kinds: Types, arguments: &[CoercionId]) -> Checked<Sides> {
        let rule = Rule::CAx;
        let shape = self.refueled().shape(axiom);
        let is_axiom =
            self.is_known_in(Namespace::Axiom, axiom) && shape.context.len() + shape.fields.len() == 0;
        self.require(is_axiom, rule, "{} is not an axiom's type", &[self.store.globals[axiom].classifier])?;
        let (kind_vars, type_vars): (Vars, Vars) =
            shape.vars.iter().copied().partition(|&var| self.store.is_kind_var(var));
        self.require_count(rule, "kinds", self.store.items(kinds).len(), kind_vars.len())?;
        self.require_count(rule, "coercions", arguments.len(), type_vars.len())?;
        let mut on_left = Substitution::default();
        for (var, kind) in kind_vars.into_iter().zip(self.store.copy(kinds)) {
            self.supply(var, kind, &mut on_left)?;
        }
        let mut on_right = on_left.clone();
        for (var, &argument) in type_vars.into_iter().zip(arguments) {
            let (left, right) = self.coercion(argument)?;
            for (side, substitution) in [(left, &mut on_left), (right, &mut on_right)] {
                let (found, expected) = (self.kind_of(side), self.store.vars[var].kind);
                let expected = self.substitute(expected, substitution);
                self.subkind(side, found, expected)?;
                substitution.insert(var, side);
            }
        }
        let (left, right) = self.sides(rule, shape.result)?;
        let left = self.substitute(left, &mut on_left);
        // A hole could be cast to either answer, and the program that has one is promised nothing.
        let is_first =
            matches!(self.refueled().earlier_are_apart(axiom, left), Truth::Yes | Truth::Unsure(Doubt::Hole));
        self.require(is_first, rule, "an earlier equation may apply to {}", &[left])?;
        Ok((left, self.substitute(right, &mut on_right)))
    }
}
