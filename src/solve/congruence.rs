//! Relating two types with the same former, part by part.
//!
//! The evidence is always `refl (fun a … -> template)` applied to a coercion for each part that needs
//! one, so no former needs a congruence rule of its own.

use super::unify::{Unifier, Verdict};
use super::{Clash, Proof, Solver};
use crate::core::{
    Argument, Coercion, CoercionId, Context, Global, Node, Quantifier, Reduce, Substitute, Substitution, Ty,
    Types, Var, Vars,
};

type Relation<'e, 'a> = fn(&mut Unifier<'e, 'a>, Ty, Ty) -> Verdict;

/// What the parts have needed so far.
#[derive(Default)]
struct Parts {
    coerced: Vec<(Var, CoercionId)>,
    gradual: bool,
    later: bool,
}

impl Parts {
    fn absorb(&mut self, proof: Proof) {
        self.gradual |= proof == Proof::Gradual;
        self.later |= proof == Proof::Later;
    }
}

impl<'e, 'a> Unifier<'e, 'a> {
    /// Both are in head normal form.
    pub(super) fn congruence(&mut self, left: Ty, right: Ty, relate: Relation<'e, 'a>) -> Verdict {
        let mut parts = Parts::default();
        let differ = Clash::Differ(left, right);
        let mut part = |this: &mut Self, left, right| this.part(left, right, relate, &mut parts);
        let template = match (self.cx.node(left), self.cx.node(right)) {
            (Node::Arrow(a, b), Node::Arrow(c, d)) => Node::Arrow(part(self, a, c)?, part(self, b, d)?),
            (Node::Single(a, b), Node::Single(c, d)) => {
                let kind = part(self, b, d)?;
                Node::Single(part(self, a, c)?, kind)
            }
            (Node::Constrained(a, b), Node::Constrained(c, d)) => {
                let constraint = match (self.cx.as_equality(a), self.cx.as_equality(c)) {
                    // Only an equality itself may stand before `=>`, so the template keeps it.
                    (Some((kind, s, t)), Some((other, u, v))) => {
                        let (kind, s, t) = (part(self, kind, other)?, part(self, s, u)?, part(self, t, v)?);
                        self.cx.store.equality(kind, s, t)
                    }
                    (None, None) => part(self, a, c)?,
                    // An equality is of another kind than a class, so no coercion relates the two.
                    _ => match relate(self, a, c)? {
                        Proof::By(_) => return Err(differ),
                        proof => {
                            parts.absorb(proof);
                            a
                        }
                    },
                };
                Node::Constrained(constraint, self.part(b, d, relate, &mut parts)?)
            }
            (Node::Record(a, lefts), Node::Record(b, rights)) => {
                let rights = self.cx.store.align(a, b, rights).ok_or(differ)?;
                Node::Record(a, self.each_part(lefts, &rights, relate, &mut parts)?)
            }
            (Node::Variant(a, lefts), Node::Variant(b, rights)) => {
                let rights = self.cx.store.align(a, b, rights).ok_or(differ)?;
                Node::Variant(a, self.each_part(lefts, &rights, relate, &mut parts)?)
            }
            (Node::Vector(lefts), Node::Vector(rights)) => {
                Node::Vector(self.each_part(lefts, &self.cx.store.copy(rights), relate, &mut parts)?)
            }
            (Node::Vector(items), _) => return Err(Clash::Length(self.cx.store.items(items).len(), 1)),
            (_, Node::Vector(items)) => return Err(Clash::Length(1, self.cx.store.items(items).len())),
            (Node::Bind(a, ..), Node::Bind(b, ..)) if a == b => return self.under_binders(left, right),
            (Node::Bind(Quantifier::Lambda, ..), _) | (_, Node::Bind(Quantifier::Lambda, ..)) => {
                return self.up_to_eta(left, right);
            }
            _ => self.applications(left, right, relate, &mut parts)?,
        };
        Ok(self.conclude(parts, template, left, right))
    }

    /// Unifies two applications as function and argument, whatever their heads are.
    pub(super) fn last_arguments(&mut self, left: Ty, right: Ty) -> Verdict {
        let ((f, a), (g, b)) =
            self.cx.split(left).zip(self.cx.split(right)).ok_or(Clash::Differ(left, right))?;
        let mut parts = Parts::default();
        let argument = self.part(a.value(), b.value(), Unifier::unify, &mut parts)?;
        let function = self.part(f, g, Unifier::unify, &mut parts)?;
        Ok(self.conclude(parts, Node::Apply(function, argument), left, right))
    }

    fn applications(
        &mut self,
        left: Ty,
        right: Ty,
        relate: Relation<'e, 'a>,
        parts: &mut Parts,
    ) -> Result<Node, Clash> {
        let differ = Clash::Differ(left, right);
        let heads = (self.cx.store.head(left), self.cx.store.head(right));
        let flexible = matches!(heads, (Node::Meta(_), _) | (_, Node::Meta(_)));
        if !flexible && heads.0 != heads.1 {
            return Err(differ);
        }
        let ((f, a), (g, b)) = self.cx.split(left).zip(self.cx.split(right)).ok_or(differ)?;
        match (a, b) {
            (Argument::Type(a), Argument::Type(b)) => {
                Ok(Node::Apply(self.part(f, g, relate, parts)?, self.part(a, b, relate, parts)?))
            }
            (Argument::Kind(a), Argument::Kind(b)) => {
                parts.absorb(match self.unify_kinds(a, b) {
                    // As in the kernel, equalities are told apart by their sides.
                    Err(_) if heads == (Node::Con(Global::EQUAL), Node::Con(Global::EQUAL)) => Proof::Gradual,
                    verdict => verdict.map_err(|_| differ)?,
                });
                Ok(Node::Instantiate(self.part(f, g, relate, parts)?, a))
            }
            _ => Err(differ),
        }
    }

    /// Relates one pair of parts, and gives what stands for them in the template.
    fn part(
        &mut self,
        left: Ty,
        right: Ty,
        relate: Relation<'e, 'a>,
        parts: &mut Parts,
    ) -> Result<Ty, Clash> {
        let (left, right) = (self.cx.resolve(left), self.cx.resolve(right));
        if left == right {
            return Ok(left);
        }
        // No variable stands for a vector, so the template keeps it.
        if let (Node::Vector(lefts), Node::Vector(rights)) = (self.cx.node(left), self.cx.node(right)) {
            let items = self.each_part(lefts, &self.cx.store.copy(rights), relate, parts)?;
            return Ok(self.cx.intern(Node::Vector(items)));
        }
        let proof = relate(self, left, right)?;
        parts.absorb(proof);
        let Proof::By(coercion) = proof else { return Ok(left) };
        let (name, kind) = (self.cx.store.names.intern("t"), self.cx.kind_of(left));
        let var = self.cx.store.fresh_var(name, kind);
        parts.coerced.push((var, coercion));
        Ok(self.cx.store.var(var))
    }

    fn each_part(
        &mut self,
        lefts: Types,
        rights: &[Ty],
        relate: Relation<'e, 'a>,
        parts: &mut Parts,
    ) -> Result<Types, Clash> {
        let mut items = self.cx.store.copy(lefts);
        if items.len() != rights.len() {
            return Err(Clash::Length(items.len(), rights.len()));
        }
        for (item, &right) in items.iter_mut().zip(rights) {
            *item = self.part(*item, right, relate, parts)?;
        }
        Ok(self.cx.store.list(&items))
    }

    fn conclude(&mut self, parts: Parts, template: Node, left: Ty, right: Ty) -> Proof {
        match parts {
            Parts { later: true, .. } => return Proof::Later,
            Parts { gradual, ref coerced, .. } if coerced.is_empty() => {
                return if gradual { Proof::Gradual } else { Proof::Same };
            }
            _ => {}
        }
        let cx = &mut *self.cx;
        let coercion = match (template, &parts.coerced[..]) {
            // C_APP as the paper has it.
            (Node::Apply(function, argument), coerced) if !matches!(cx.node(argument), Node::Vector(_)) => {
                let [function, argument] = [function, argument].map(|part| {
                    let found = coerced.iter().find(|(var, _)| cx.node(part) == Node::Var(*var));
                    found.map_or_else(|| cx.add_coercion(Coercion::Refl(part)), |&(_, coercion)| coercion)
                });
                cx.add_coercion(Coercion::Apply(function, argument))
            }
            (_, coerced) => {
                let (template, vars) =
                    (cx.intern(template), coerced.iter().map(|part| part.0).collect::<Vars>());
                let function = cx.store.bind_each(Quantifier::Lambda, &vars, template);
                let same = cx.add_coercion(Coercion::Refl(function));
                coerced
                    .iter()
                    .fold(same, |function, &(_, part)| cx.add_coercion(Coercion::Apply(function, part)))
            }
        };
        Proof::By(if parts.gradual {
            cx.add_coercion(Coercion::Cast(coercion, left, right))
        } else {
            coercion
        })
    }

    /// C_ABS: opens a run of binders on both sides with the same fresh variables.
    fn under_binders(&mut self, left: Ty, right: Ty) -> Verdict {
        let (mut on_left, mut on_right) = (Substitution::default(), Substitution::default());
        let (mut bodies, mut opened, mut parts) = ((left, right), Vec::new(), Parts::default());
        while let (Node::Bind(quantifier, lefts, a), Node::Bind(other, rights, b)) =
            (self.cx.node(bodies.0), self.cx.node(bodies.1))
            && quantifier == other
        {
            let (lefts, rights) = (self.cx.store.bound_vars(lefts), self.cx.store.bound_vars(rights));
            if lefts.len() != rights.len() {
                return Err(Clash::Length(lefts.len(), rights.len()));
            }
            let mut shared = Vars::new();
            for (left_var, right_var) in lefts.into_iter().zip(rights) {
                let copies =
                    [self.cx.rename(left_var, &mut on_left), self.cx.rename(right_var, &mut on_right)];
                let [a, b] = copies.map(|copy| self.cx.store.vars[copy].kind);
                let kinds =
                    if (a == Ty::SORT) == (b == Ty::SORT) { self.unify_kinds(a, b).ok() } else { None };
                parts.absorb(kinds.ok_or(Clash::Differ(left, right))?);
                let var = self.cx.store.more_informative(copies[0], copies[1]);
                let var_type = self.cx.store.var(var);
                on_left.insert(left_var, var_type);
                on_right.insert(right_var, var_type);
                shared.push(var);
            }
            opened.push((quantifier, shared));
            bodies = (a, b);
        }
        let bodies =
            (self.cx.substitute(bodies.0, &mut on_left), self.cx.substitute(bodies.1, &mut on_right));
        let inner = match self.unify(bodies.0, bodies.1)? {
            Proof::Later => return Ok(Proof::Later),
            _ if parts.later => return Ok(Proof::Later),
            Proof::Same if !parts.gradual => return Ok(Proof::Same),
            Proof::Same | Proof::Gradual => return Ok(Proof::Gradual),
            Proof::By(inner) => inner,
        };
        let cx = &mut *self.cx;
        let coercion = opened.iter().rfold(inner, |body, (quantifier, vars)| {
            let binders = cx.store.var_list(vars);
            cx.add_coercion(Coercion::Bind(*quantifier, binders, body))
        });
        Ok(Proof::By(if parts.gradual {
            cx.add_coercion(Coercion::Cast(coercion, left, right))
        } else {
            coercion
        }))
    }

    /// One side is a type function: shortens it if η can, and else lengthens the other.
    fn up_to_eta(&mut self, left: Ty, right: Ty) -> Verdict {
        let short = (self.cx.eta_short(left), self.cx.eta_short(right));
        if short != (left, right) {
            return self.unify(short.0, short.1);
        }
        let lengthen = |cx: &mut Solver<'_>, binders, other| {
            let binders = cx.rename_all(binders, &mut Substitution::default());
            let body = cx.store.apply_to_binders(other, binders);
            cx.intern(Node::Bind(Quantifier::Lambda, binders, body))
        };
        let (left_kind, right_kind) = (self.cx.kind_of(left), self.cx.kind_of(right));
        self.unify_kinds(left_kind, right_kind).map_err(|_| Clash::Differ(left, right))?;
        let (left, right) = match (self.cx.node(left), self.cx.node(right)) {
            (Node::Bind(Quantifier::Lambda, binders, _), _) => (left, lengthen(self.cx, binders, right)),
            (_, Node::Bind(_, binders, _)) => (lengthen(self.cx, binders, left), right),
            _ => return Err(Clash::Differ(left, right)),
        };
        self.under_binders(left, right)
    }
}
