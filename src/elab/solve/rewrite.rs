//! Rewriting by family equations and given equalities, with a coercion for every step.

use super::unify::{Unifier, Verdict};
use crate::elab::*;

impl Elaborator<'_> {
    /// Whether a type in head normal form is a family with at least all of its arguments.
    #[inline]
    pub(in crate::elab) fn is_family_application(&self, reduced: Ty) -> bool {
        matches!(self.store.head(reduced), Node::Con(global) if self.store.globals[global].definition.is_family())
            && self.surplus_arguments(reduced).is_some()
    }

    /// How many more type arguments a family has here than its equations take.
    fn surplus_arguments(&self, reduced: Ty) -> Option<usize> {
        let Node::Con(global) = self.store.head(reduced) else { return None };
        let Definition::Family { arity, .. } = self.store.globals[global].definition else { return None };
        let arguments = self.store.spine(reduced).1;
        let types = arguments.iter().filter(|argument| matches!(argument, Argument::Type(_))).count();
        types.checked_sub(arity as usize).filter(|_| global != Global::ANY)
    }

    /// The equations that may match an application of a family. Its own are filed on first use.
    fn candidate_equations(&mut self, application: Ty) -> Vec<Global> {
        let Some(key @ (family, _)) = self.index_key(application) else { return Vec::new() };
        if self.equations.all(family).is_empty() {
            for equation in self.store.globals[family].definition.members().to_vec() {
                let conclusion = self.shape(equation).result;
                let left = self.as_equality(conclusion).and_then(|(_, left, _)| self.index_key(left));
                left.into_iter().for_each(|left| self.equations.insert(left, equation));
            }
        }
        self.equations.candidates(key)
    }

    /// Whether `ty` has a hole, or a family with one in an equation, which might have reduced it.
    pub(super) fn has_vague_family(&mut self, ty: Ty) -> bool {
        let (mut pending, mut seen) = (vec![ty], Cache::default());
        while let Some(ty) = pending.pop() {
            let (ty, store) = (self.whnf(ty), &self.store);
            if store.has_holes(ty) {
                return true;
            } else if let Node::Con(global) = store.node(ty)
                && let Definition::Family { equations: Some(equations), .. } =
                    &store.globals[global].definition
                && equations.iter().any(|&equation| store.has_holes(store.globals[equation].classifier))
            {
                return true;
            } else if seen.get(ty).is_none() && !self.memo.exhausted() {
                seen.put(ty, ());
                pending.extend(store.children(ty));
            }
        }
        false
    }

    /// The head normal form of a term's type, with families and givens used too.
    #[inline]
    pub(in crate::elab) fn expose(&mut self, ty: Ty) -> Ty {
        self.memo.refuel(FUEL);
        if self.place.givens.is_none() && self.store.is_rigid(ty) { ty } else { self.expose_by_reducing(ty) }
    }

    #[inline(never)]
    fn expose_by_reducing(&mut self, ty: Ty) -> Ty {
        let reduced = self.whnf(ty);
        if self.place.givens.is_none() && !self.is_family_application(reduced) {
            return reduced;
        }
        Unifier::under_givens(self).rewrite_head(reduced).map_or(reduced, |(exposed, _)| exposed)
    }
}

impl Unifier<'_, '_> {
    /// Unifies what the two rewrite to, if either does.
    pub(super) fn unify_rewritten(&mut self, left: Ty, right: Ty) -> Result<Option<Proof>, Clash> {
        if self.assumed.is_none()
            && !self.cx.is_family_application(left)
            && !self.cx.is_family_application(right)
        {
            return Ok(None);
        }
        let (left, right) = (self.rewrite_head(left)?, self.rewrite_head(right)?);
        if (left.1, right.1) == (Proof::Same, Proof::Same) {
            return Ok(None);
        }
        let middle = self.unify(left.0, right.0)?;
        Ok(Some(self.cx.bridge(left, middle, right)))
    }

    /// Rewrites until the head is no family or variable that anything is known of.
    pub(super) fn rewrite_head(&mut self, ty: Ty) -> Result<(Ty, Proof), Clash> {
        let (mut current, mut proof) = (self.cx.whnf(ty), Proof::Same);
        while let Some((next, step)) = self.step(current)? {
            proof = self.cx.bridge((current, proof), Proof::By(step), (next, Proof::Same));
            current = self.cx.whnf(next);
            if !self.cx.memo.burn() {
                return Err(Clash::Limit);
            }
        }
        Ok((current, proof))
    }

    /// Rewrites everywhere but under binders. What needs no rewriting stays folded.
    pub(super) fn normalize(&mut self, ty: Ty) -> Result<(Ty, Proof), Clash> {
        let ty = self.cx.resolve(ty);
        if let Some(&known) = self.normal_forms.get(&ty) {
            return Ok(known);
        }
        let (normal, proof) = deep(|| {
            let head = self.rewrite_head(ty)?;
            let (normal, inside) = self.normalize_parts(head.0)?;
            Ok((normal, self.cx.bridge(head, inside, (normal, Proof::Same))))
        })?;
        let result = if proof == Proof::Same { (ty, proof) } else { (normal, proof) };
        self.normal_forms.insert(ty, result);
        self.normal_forms.entry(result.0).or_insert((result.0, Proof::Same));
        Ok(result)
    }

    fn normalize_parts(&mut self, reduced: Ty) -> Result<(Ty, Proof), Clash> {
        if self.cx.memo.exhausted() {
            return Err(Clash::Limit);
        }
        let normal = match self.cx.node(reduced) {
            Node::Apply(..) | Node::Arrow(..) | Node::Record(..) | Node::Variant(..) => {
                self.map_normal(reduced)?
            }
            _ => reduced,
        };
        if normal == reduced {
            return Ok((reduced, Proof::Same));
        }
        Ok((normal, self.congruence(reduced, normal, Unifier::known_normal_form)?))
    }

    fn map_normal(&mut self, ty: Ty) -> Result<Ty, Clash> {
        let mut normal = TyVec::new();
        for child in self.cx.store.children(ty) {
            let resolved = self.cx.resolve(child);
            let is_vector = matches!(self.cx.node(resolved), Node::Vector(_));
            let new = if is_vector { self.map_normal(resolved)? } else { self.normalize(resolved)?.0 };
            normal.push(if new == resolved { child } else { new });
        }
        let mut normal = normal.into_iter();
        Ok(self.cx.map_children(ty, |_, child| normal.next().unwrap_or(child)))
    }

    fn known_normal_form(&mut self, ty: Ty, _: Ty) -> Verdict {
        Ok(self.normalize(ty)?.1)
    }

    /// One step at the head of a type in head normal form.
    fn step(&mut self, reduced: Ty) -> Result<Option<(Ty, CoercionId)>, Clash> {
        let surplus = self.cx.surplus_arguments(reduced);
        let has_rules = self.assumed.as_ref().is_some_and(|assumed| !assumed.rules.is_empty());
        if surplus.is_none() && !(has_rules && matches!(self.cx.store.head(reduced), Node::Var(_))) {
            return Ok(None);
        }
        if surplus != Some(0)
            && let Some((function, argument)) = self.cx.split(reduced)
            && let Some((function, step)) = deep(|| self.step(function))?
        {
            let step = match argument {
                Argument::Type(ty) => Coercion::Apply(step, self.cx.add_coercion(Coercion::Refl(ty))),
                Argument::Kind(kind) => Coercion::InstantiateKind(step, kind),
            };
            return Ok(Some((self.cx.store.apply_spine(function, &[argument]), self.cx.add_coercion(step))));
        }
        let normal = self.normalize_parts(reduced)?;
        let stepped = self
            .by_given(normal.0)
            .or_else(|| self.by_equation(normal.0))
            .or_else(|| self.by_computing(normal.0));
        Ok(stepped.map(|(next, step)| {
            let whole = self.cx.bridge(normal, Proof::By(step), (next, Proof::Same));
            (next, self.cx.reify(whole, reduced, next))
        }))
    }

    fn by_given(&mut self, ty: Ty) -> Option<(Ty, CoercionId)> {
        let assumed = self.assumed.clone()?;
        let head = self.cx.store.head(ty);
        let mut rules = assumed.rules.iter();
        let rule =
            rules.find(|rule| self.cx.store.head(rule.left) == head && self.cx.equivalent(rule.left, ty))?;
        Some((rule.right, rule.evidence))
    }

    /// C_AX, at what the equation's patterns match.
    fn by_equation(&mut self, ty: Ty) -> Option<(Ty, CoercionId)> {
        let cx = &mut *self.cx;
        cx.candidate_equations(ty).into_iter().find_map(|equation| {
            let shape = cx.shape(equation);
            let (_, left, right) = cx.as_equality(shape.result)?;
            let mut found = Substitution::default();
            (!cx.store.has_holes(left) && cx.matches(left, ty, &shape.vars, &mut found)).then_some(())?;
            let (mut kinds, mut coercions) = (TyVec::new(), Vec::new());
            for &var in &shape.vars {
                let value = found.get(var)?;
                if cx.store.is_kind_var(var) {
                    kinds.push(value);
                } else {
                    coercions.push(cx.add_coercion(Coercion::Refl(value)));
                }
            }
            let (kinds, coercions) =
                (cx.store.list(&kinds), Slice::add(&mut cx.terms.coercion_lists, &coercions));
            Some((
                cx.substitute(right, &mut found),
                cx.add_coercion(Coercion::Axiom(equation, kinds, coercions)),
            ))
        })
    }
}
