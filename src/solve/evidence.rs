//! Writing the dictionary for a constraint, once all its types are known.
//!
//! A part that is needed twice is named by a `let rec`. That keeps the dictionary of a shared type small, and
//! meets a goal that leads back to itself, as `Eq (Mu List)` does.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::{Rule, Step};
use super::{Answer, Clash, Effort, Proof, SEARCH_DEPTH, SEARCH_SIZE, Solver, Vagueness};
use crate::core::{
    Constructors, Context, Global, Local, Meta, Node, Quantifier, Reduce, Slice, Substitute, Substitution,
    Term, TermId, Ty, TyVec, Vars,
};
use crate::source::deep;

pub(crate) struct Evidence {
    pub term: TermId,
    pub gaps: Vec<Gap>,
}

/// A part of a dictionary that nothing gives, though a hole may be why. The asker writes its term.
pub(crate) struct Gap {
    pub slot: TermId,
    pub constraint: Ty,
    /// The variables that the dictionary itself binds around it.
    pub under: Vars,
}

/// Why a constraint, perhaps one that an instance asked for, has no dictionary.
#[derive(Clone, Copy)]
pub(crate) enum Unmet {
    Missing(Ty),
    Ambiguous(Ty),
    Overlap(Ty, Global, Global),
    Limit,
}

#[derive(Default)]
struct Search {
    size: u32,
    /// Any instance may exist.
    is_incomplete: bool,
    gaps: Vec<Gap>,
    under: Vars,
    /// For each quantifier that has been entered, the parts begun under it: where each is, and its name.
    parts: Vec<FxHashMap<Ty, (TermId, Option<Local>)>>,
}

impl Solver<'_> {
    /// Takes a constraint with no unsolved variables. If `is_incomplete`, any instance may exist unseen.
    pub fn dictionary(&mut self, constraint: Ty, is_incomplete: bool) -> Result<Evidence, Unmet> {
        let mut search = Search { is_incomplete, ..Search::default() };
        let term = self.with_named_parts(constraint, &mut search, 0)?;
        Ok(Evidence { term, gaps: search.gaps })
    }

    fn with_named_parts(&mut self, constraint: Ty, search: &mut Search, depth: u32) -> Result<TermId, Unmet> {
        search.parts.push(FxHashMap::default());
        let term = self.evidence(constraint, search, depth)?;
        let parts = search.parts.pop().into_iter().flat_map(FxHashMap::into_values);
        let mut named: Vec<(Local, TermId)> = parts.filter_map(|(slot, name)| Some((name?, slot))).collect();
        if named.is_empty() {
            return Ok(term);
        }
        named.sort_unstable_by_key(|&(_, slot)| std::cmp::Reverse(slot));
        for (name, slot) in &mut named {
            let value = std::mem::replace(&mut self.terms.terms[*slot], Term::Local(*name));
            *slot = self.add(value);
        }
        let bindings = Slice::add(&mut self.terms.bindings, &named);
        Ok(self.add(Term::LetRec(bindings, term)))
    }

    fn evidence(&mut self, constraint: Ty, search: &mut Search, depth: u32) -> Result<TermId, Unmet> {
        search.size += 1;
        if depth > SEARCH_DEPTH || search.size > SEARCH_SIZE {
            return Err(Unmet::Limit);
        }
        let (normal, proof) = self.normal_form(constraint).map_err(|_| Unmet::Limit)?;
        let evidence = deep(|| self.evidence_for_normal(normal, search, depth))?;
        Ok(match proof {
            Proof::By(coercion) => {
                let back = self.symmetric(coercion);
                self.add(Term::Coerce(evidence, back))
            }
            _ => evidence,
        })
    }

    fn evidence_for_normal(
        &mut self,
        constraint: Ty,
        search: &mut Search,
        depth: u32,
    ) -> Result<TermId, Unmet> {
        if let Some((_, name)) = search.parts.iter_mut().find_map(|parts| parts.get_mut(&constraint)) {
            let name = *name.get_or_insert_with(|| self.add_local(constraint));
            return Ok(self.add(Term::Local(name)));
        }
        let step = self.step(constraint);
        let has_premises = match &step {
            Step::Rule(rule) => !self.shape_of(rule.ty).context.is_empty(),
            Step::Parts(parts) | Step::Derived(_, parts) => !parts.is_empty(),
            _ => false,
        };
        let slot = self.add(Term::Tuple(Slice::EMPTY));
        if let Some(parts) = search.parts.last_mut().filter(|_| has_premises) {
            parts.insert(constraint, (slot, None));
        }
        self.terms.terms[slot] = match step {
            Step::Equality(left, right) => {
                let why =
                    |clash| if clash == Clash::Limit { Unmet::Limit } else { Unmet::Missing(constraint) };
                let proof = self.unify(left, right).map_err(why)?;
                Term::Coercion(self.reify(proof, left, right))
            }
            Step::Given(evidence, Proof::By(coercion)) => Term::Coerce(evidence, coercion),
            Step::Given(evidence, _) => return Ok(evidence),
            Step::Rule(rule) => self.apply_rule(rule, constraint, search, depth)?,
            Step::Parts(parts) => {
                let (parts, no_labels) =
                    (self.evidence_for_each(&parts, search, depth)?, self.store.labels(&[]));
                Term::Dictionary(constraint, parts, self.add(Term::Record(no_labels, Slice::EMPTY)))
            }
            Step::Derived(derivation, premises) => {
                Term::Derived(constraint, derivation, self.evidence_for_each(&premises, search, depth)?)
            }
            Step::Quantified => return self.quantified_evidence(constraint, search, depth),
            Step::Unseen => {
                search.gaps.push(Gap { slot, constraint, under: search.under.clone() });
                return Ok(slot);
            }
            Step::Overlap(..) if self.store.has_holes(constraint) => {
                return self.gap(slot, constraint, search);
            }
            Step::Overlap(first, second) => return Err(Unmet::Overlap(constraint, first, second)),
            Step::Blocked | Step::Missing => return self.gap(slot, constraint, search),
        };
        Ok(slot)
    }

    fn evidence_for_each(
        &mut self,
        premises: &[Ty],
        search: &mut Search,
        depth: u32,
    ) -> Result<Slice<TermId>, Unmet> {
        let all: Result<Vec<TermId>, Unmet> =
            premises.iter().map(|&it| self.evidence(it, search, depth + 1)).collect();
        Ok(Slice::add(&mut self.terms.term_lists, &all?))
    }

    fn quantified_evidence(
        &mut self,
        constraint: Ty,
        search: &mut Search,
        depth: u32,
    ) -> Result<TermId, Unmet> {
        let ((opened, givens, body), outside) = (self.open_constraint(constraint), search.under.len());
        search.under.extend(opened.iter().flatten().flat_map(|&binders| self.store.bound_vars(binders)));
        let body = self.under(givens, |this| this.with_named_parts(body, search, depth + 1))?;
        search.under.truncate(outside);
        Ok(opened.into_iter().rfold(body, |body, opened| match opened {
            Ok(binders) => self.add(Term::TypeFun(binders, body)),
            Err(premise) => self.add(Term::EvidenceFun(premise, body)),
        }))
    }

    /// Applies a rule to the types that its head matched, and to dictionaries for its context.
    fn apply_rule(
        &mut self,
        rule: Rule,
        constraint: Ty,
        search: &mut Search,
        depth: u32,
    ) -> Result<Term, Unmet> {
        let Rule { evidence: mut term, mut ty, mut found } = rule;
        let is_reduced =
            matches!(term, Term::Global(instance) if self.index.normal_heads.contains_key(&instance));
        self.decide_by_context(ty, &mut found, depth);
        loop {
            (term, ty) = match self.view(ty) {
                Node::Bind(Quantifier::Forall, binders, body) => {
                    let vars = self.store.bound_vars(binders).into_iter();
                    let arguments: TyVec = vars.map(|var| found.get(var).unwrap_or(Ty::UNKNOWN)).collect();
                    (Term::TypeApply(self.add(term), self.store.vector(&arguments)), body)
                }
                Node::Constrained(premise, body) => {
                    let premise = self.substitute(premise, &mut found);
                    (Term::EvidenceApply(self.add(term), self.evidence(premise, search, depth + 1)?), body)
                }
                _ if is_reduced => {
                    let head = self.substitute(ty, &mut found);
                    let proof = self.unify(head, constraint).map_err(|_| Unmet::Missing(constraint))?;
                    return Ok(Term::Coerce(self.add(term), self.reify(proof, head, constraint)));
                }
                _ => return Ok(term),
            };
        }
    }

    /// Infers the variables of a rule that only its context mentions, as `b` in `(F a ~ b, C b) => C [a]`.
    fn decide_by_context(&mut self, ty: Ty, found: &mut Substitution, depth: u32) {
        let shape = self.shape_of(ty);
        let open: Vars = shape.vars.iter().copied().filter(|&var| found.get(var).is_none()).collect();
        if open.is_empty() {
            return;
        }
        self.complete(&open, found);
        let outer = std::mem::take(&mut self.group.work);
        for &premise in &shape.context {
            let premise = self.substitute(premise, found);
            self.push_goal(super::goals::Task::Class(premise, depth + 1), super::goals::Source::Hint);
        }
        while self.next_event(Effort::Guess(0)).is_some() {}
        self.group.work = outer;
        self.default_remaining();
        for var in open {
            let value = found.get(var).map_or(Ty::UNKNOWN, |value| self.resolved(value));
            found.insert(var, value);
        }
    }

    /// Nothing gives `constraint`. That is a gap if a hole may be why, and else a fault.
    fn gap(&mut self, slot: TermId, constraint: Ty, search: &mut Search) -> Result<TermId, Unmet> {
        let any = self.store.con(Global::ANY);
        let is_excused = search.is_incomplete
            || self.has_vague_family(constraint)
            || self.is_past_built_in_rules(constraint)
            || self.has_instance_by_name(constraint)
            || match self.vagueness() {
                Vagueness::Anything => true,
                // A given such as `forall a. C a` holds of a variable that nothing decides, too.
                Vagueness::Variables => {
                    !self.free_vars(&[constraint]).is_empty()
                        || !self.store.is_first_order && self.contains(constraint, any)
                }
                Vagueness::None => false,
            }
            || self
                .index
                .vague
                .clone()
                .into_iter()
                .any(|it| self.unifies_with_instance(it, constraint) != Answer::No(()));
        if is_excused {
            search.gaps.push(Gap { slot, constraint, under: search.under.clone() });
            return Ok(slot);
        }
        match self.contains(constraint, any) && self.may_be_met_once_decided(constraint) {
            true => Err(Unmet::Ambiguous(constraint)),
            false => Err(Unmet::Missing(constraint)),
        }
    }

    /// No choice of `a` helps `Show (List a)` if nothing is given and no instance is for lists.
    fn may_be_met_once_decided(&mut self, constraint: Ty) -> bool {
        let is_given = self.assumptions().is_some_and(|assumed| !assumed.dictionaries.is_empty());
        match self.key(constraint) {
            Some((class, head @ Some(_))) if !is_given && head != Some(Node::Con(Global::ANY)) => {
                !self.filed_under(class, head).is_empty()
            }
            _ => true,
        }
    }

    /// Where a hole may hide a given, a type argument that met a hole might have been the given's variable.
    /// So might one that met a hole and was then solved in an arm that gives equalities.
    pub fn might_have_been_given(&mut self, constraint: Ty) -> bool {
        let is_vague = self.vagueness() != Vagueness::None;
        self.metas_in(constraint).into_iter().any(|meta| {
            let state = self.metas.state(meta);
            state.touched && is_vague || state.is_guessed && !self.store.is_first_order
        })
    }

    /// The variables in `ty` that nothing decided, each by the root of its class.
    pub fn undecided_in(&mut self, ty: Ty) -> Vec<Meta> {
        let mut metas = self.metas_in(ty);
        metas.retain(|&meta| {
            self.metas.solution(meta).is_some_and(|any| self.store.has_head(any, Global::ANY))
        });
        metas
    }

    /// Every variable that `ty` mentions, or that the solution of one does.
    fn metas_in(&mut self, ty: Ty) -> Vec<Meta> {
        let (mut pending, mut seen, mut metas) = (vec![ty], FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            match self.node(ty) {
                _ if !self.store.has_metas(ty) || !seen.insert(ty) => {}
                Node::Meta(meta) => {
                    metas.push(meta);
                    pending.extend(self.metas.solution(meta));
                }
                _ => pending.extend(self.store.children(ty)),
            }
        }
        metas
    }
}
