//! Rewriting by family equations and given equalities, with a coercion for every step.

use super::unify::{Unifier, Verdict};
use super::{Clash, Proof, Solver};
use crate::core::{
    Argument, Arguments, Cache, Coercion, CoercionId, Constructors, Context, Definition, FUEL, Families,
    Global, Meta, Node, Reduce, Relate, Slice, Substitute, Substitution, Truth, Ty, TyVec, Var,
};
use crate::source::deep;

impl Solver<'_> {
    /// Whether a type in head normal form is a family with at least all of its arguments.
    #[inline]
    pub fn is_family_application(&self, reduced: Ty) -> bool {
        matches!(self.store.head(reduced), Node::Con(global) if self.store.globals[global].definition.is_family())
            && self.surplus_arguments(reduced).is_some()
    }

    /// How many more type arguments a family has here than its equations take.
    pub(super) fn surplus_arguments(&self, reduced: Ty) -> Option<usize> {
        let Node::Con(global) = self.store.head(reduced) else { return None };
        let Definition::Family { arity, .. } = self.store.globals[global].definition else { return None };
        let arguments = self.store.spine(reduced).1;
        let types = arguments.iter().filter(|argument| matches!(argument, Argument::Type(_))).count();
        types.checked_sub(arity as usize).filter(|_| global != Global::ANY)
    }

    /// Whether `ty` has a hole, or a family that a hole or something unseen might have reduced.
    pub(super) fn has_vague_family(&mut self, ty: Ty) -> bool {
        self.any_part(ty, |this, part| match this.node(part) {
            _ if this.store.has_holes(part) => true,
            _ => this.is_family_application(part) && this.is_vague_family(part),
        })
    }

    /// Whether a family in `ty` may yet reduce, once the variables in its arguments are solved.
    pub(super) fn has_open_family(&mut self, ty: Ty) -> bool {
        self.any_part(ty, |this, part| this.is_family_application(part) && this.has_unsolved(part))
    }

    pub(super) fn has_family(&mut self, ty: Ty) -> bool {
        self.any_part(ty, |this, part| this.is_family_application(part))
    }

    pub(super) fn contains(&mut self, whole: Ty, part: Ty) -> bool {
        self.any_part(whole, |_, found| found == part)
    }

    /// Whether `test` holds of the head normal form of some part of `ty`.
    pub(super) fn any_part(&mut self, ty: Ty, mut test: impl FnMut(&mut Self, Ty) -> bool) -> bool {
        let (mut pending, mut seen) = (TyVec::from_slice(&[ty]), Cache::default());
        while let Some(ty) = pending.pop() {
            let ty = self.whnf(ty);
            if test(self, ty) {
                return true;
            } else if seen.get(ty).is_none() && !self.memo.exhausted() {
                seen.put(ty, ());
                self.store.visit_children(ty, |child| pending.push(child));
            }
        }
        false
    }

    /// The variables that the types are sure to decide.
    pub fn vars_outside_families(&mut self, types: &[Ty]) -> Vec<Var> {
        self.memo.refuel(FUEL);
        let outlines: TyVec = types.iter().map(|&ty| self.without_families(ty)).collect();
        self.free_vars(&outlines)
    }

    /// Whether `ty` mentions `meta` whatever its families reduce to.
    pub(super) fn occurs_outside_families(&mut self, meta: Meta, ty: Ty) -> bool {
        let (mut pending, mut seen) = (TyVec::from_slice(&[ty]), Cache::default());
        while let Some(ty) = pending.pop() {
            let reduced = self.whnf(ty);
            if self.node(reduced) == Node::Meta(meta) {
                return true;
            } else if self.is_former(reduced) && seen.get(reduced).is_none() && !self.memo.exhausted() {
                seen.put(reduced, ());
                self.store.visit_children(reduced, |child| pending.push(child));
            }
        }
        false
    }

    /// A pattern for all that `ty` may reduce to.
    fn without_families(&mut self, ty: Ty) -> Ty {
        let reduced = self.whnf(ty);
        match self.is_family_application(reduced) {
            true => super::matching::ANYTHING,
            false if self.memo.burn() => deep(|| self.map_children(reduced, Self::without_families)),
            false => reduced,
        }
    }

    /// A type of unknown kind may equal two whose kinds clash, yet no coercion leads from the one to the other.
    fn joins_two_kinds(&mut self, first: Ty, middle: Ty, last: Ty) -> bool {
        let kind = match self.store.head(middle) {
            Node::Var(var) => self.store.vars[var].kind,
            Node::Con(global) => self.store.globals[global].classifier,
            _ => middle,
        };
        (self.store.has_holes(middle) || self.store.has_holes(kind)) && {
            let kinds = (self.kind_of(first), self.kind_of(last));
            !self.consistent(kinds.0, kinds.1)
        }
    }

    /// The head normal form of a term's type, with families and givens used too.
    #[inline]
    pub fn expose(&mut self, ty: Ty) -> Ty {
        self.memo.refuel(FUEL);
        if !self.is_refined() && self.store.is_rigid(ty) { ty } else { self.expose_by_reducing(ty) }
    }

    #[inline(never)]
    fn expose_by_reducing(&mut self, ty: Ty) -> Ty {
        let reduced = self.whnf(ty);
        if !self.is_refined() && !self.is_family_application(reduced) {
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
        if std::mem::replace(&mut self.solved, self.cx.metas.changed.len()) != self.solved {
            self.normal_forms.clear();
        }
        let ends = (left, right);
        let (left, right) = (self.rewrite_head(left)?, self.rewrite_head(right)?);
        if (left.1, right.1) == (Proof::Same, Proof::Same) {
            return Ok(None);
        } else if [left.0, right.0].into_iter().any(|middle| self.cx.joins_two_kinds(ends.0, middle, ends.1))
        {
            return Err(Clash::Differ(ends.0, ends.1));
        }
        let middle = self.unify(left.0, right.0)?;
        Ok(Some(self.cx.bridge(left, middle, right)))
    }

    /// Rewrites until the head is no family or variable that anything is known of.
    pub(super) fn rewrite_head(&mut self, ty: Ty) -> Result<(Ty, Proof), Clash> {
        let (mut current, mut proof) = (self.cx.whnf(ty), Proof::Same);
        while let Some((next, step)) = self.step(current)?
            && !self.cx.joins_two_kinds(ty, current, next)
        {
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
        // With `F a = F a a`, each step has one more argument to pass on its way to the family.
        if surplus.is_some_and(|surplus| surplus > 0) && !self.cx.memo.burn() {
            return Err(Clash::Limit);
        }
        // A family whose result has a `forall` kind may be given a kind after its own arguments.
        if (surplus != Some(0) || matches!(self.cx.node(reduced), Node::Instantiate(..)))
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
            .or_else(|| self.by_computing(normal.0))
            .or_else(|| self.cx.by_literals(normal.0))
            .or_else(|| self.by_deciding(normal.0));
        Ok(stepped.map(|(next, step)| {
            let whole = self.cx.bridge(normal, Proof::By(step), (next, Proof::Same));
            (next, self.cx.reify(whole, reduced, next))
        }))
    }

    /// Learns what the result of a stuck family says of its arguments, where that is declared.
    pub(super) fn invert(&mut self, left: Ty, right: Ty) -> Result<(), Clash> {
        for (application, result) in [(left, right), (right, left)] {
            let Some((family, _)) = self.cx.applied(application) else { continue };
            let positions = self.cx.store.globals[family].details().injective.clone();
            if positions.is_empty() || self.cx.surplus_arguments(application) != Some(0) {
                continue;
            }
            let Some(source) = self.source_of(family, result) else { continue };
            let (ours, theirs) = (self.cx.type_arguments(application), self.cx.type_arguments(source));
            for position in positions.into_iter().map(|position| position as usize) {
                if let Some((&ours, &theirs)) = ours.get(position).zip(theirs.get(position)) {
                    self.unify(ours, theirs)?;
                }
            }
        }
        Ok(())
    }

    /// An application of an injective family that is known to equal `result`.
    fn source_of(&mut self, family: Global, result: Ty) -> Option<Ty> {
        let (cx, head) = (&mut *self.cx, Node::Con(family));
        if cx.store.head(result) == head {
            return Some(result);
        }
        let mut rules = self.assumed.iter().flat_map(|assumed| &assumed.rules);
        if let Some(rule) =
            rules.find(|rule| cx.store.head(rule.left) == head && cx.equivalent(rule.right, result))
        {
            return Some(rule.left);
        }
        cx.filed_under(family, None).into_iter().find_map(|equation| {
            let (shape, mut found) = (cx.shape(equation), Substitution::default());
            let (_, left, right) = cx.as_equality(shape.result)?;
            let outline = cx.without_families(right);
            cx.matches(outline, result, &shape.vars, &mut found).then_some(())?;
            cx.complete(&shape.vars, &mut found);
            Some(cx.substitute(left, &mut found))
        })
    }

    fn by_given(&mut self, ty: Ty) -> Option<(Ty, CoercionId)> {
        let assumed = self.assumed.clone()?;
        let head = self.cx.store.head(ty);
        let mut rules = assumed.rules.iter();
        let rule =
            rules.find(|rule| self.cx.store.head(rule.left) == head && self.cx.equivalent(rule.left, ty))?;
        Some((rule.right, rule.evidence))
    }

    /// An equation that applies once arithmetic has given the arguments their values: `If (n < 3) a b` under `n < 2`.
    fn by_deciding(&mut self, ty: Ty) -> Option<(Ty, CoercionId)> {
        (self.cx.is_family_application(ty) && !self.is_arithmetic(ty)).then_some(())?;
        let (family, arguments) = self.cx.store.spine(ty);
        let decide = |&argument: &Argument| match argument {
            Argument::Type(ty) => self.arithmetic_value(ty).map_or(argument, Argument::Type),
            Argument::Kind(_) => argument,
        };
        let values: Arguments = arguments.iter().map(decide).collect();
        (values != arguments).then_some(())?;
        let decided = self.cx.store.apply_spine(family, &values);
        let (next, step) = self.by_equation(decided)?;
        let Proof::By(to_values) = self.congruence(ty, decided, Unifier::unify).ok()? else { return None };
        Some((next, self.cx.add_coercion(Coercion::Trans(to_values, step))))
    }

    /// C_AX, at what the equation's patterns match.
    fn by_equation(&mut self, ty: Ty) -> Option<(Ty, CoercionId)> {
        let cx = &mut *self.cx;
        cx.candidates(ty).into_iter().find_map(|equation| {
            let shape = cx.shape(equation);
            let (_, left, right) = cx.as_equality(shape.result)?;
            let mut found = Substitution::default();
            (!cx.store.has_holes(left) && cx.matches(left, ty, &shape.vars, &mut found)).then_some(())?;
            (cx.earlier_are_apart(equation, ty) == Truth::Yes).then_some(())?;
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
