//! Finding dictionaries: among the givens, then by instances. It runs once all types are known.

use rustc_hash::FxHashSet;

use super::unify::Unifier;
use crate::elab::*;

/// How deep instances may call on instances.
pub(in crate::elab) const SEARCH_DEPTH: u32 = 200;
/// How many instances one dictionary may be built from.
pub(in crate::elab) const SEARCH_SIZE: u32 = 20_000;

#[derive(Clone, Default)]
pub(in crate::elab) struct Instances {
    pub index: HeadIndex,
    /// Those with a hole in the head, which overlap nothing and may be the instance for anything.
    pub vague: Vec<Global>,
    pub all: Vec<Global>,
}

pub(in crate::elab) struct Wanted {
    slot: TermId,
    constraint: Ty,
    span: Span,
    place: Place,
}

struct Search {
    span: Span,
    size: u32,
}

/// Why a constraint, perhaps one that an instance asked for, has no dictionary.
#[derive(Clone, Copy)]
pub(in crate::elab) enum Unmet {
    Missing(Ty),
    Ambiguous(Ty),
    Overlap(Ty, Global, Global),
    Limit,
}

impl Elaborator<'_> {
    /// Evidence for a constraint or an equality.
    pub(in crate::elab) fn want(&mut self, constraint: Ty, span: Span) -> TermId {
        if let Some((_, left, right)) = self.as_equality(constraint) {
            let coercion = self.want_equality(left, right, span);
            return self.add(Term::Coercion(coercion));
        }
        let slot = self.add(Term::Tuple(Slice::EMPTY));
        self.session.wanted.push(Wanted { slot, constraint, span, place: self.place });
        slot
    }

    /// Whether a constraint with no unsolved variables would be met here.
    pub(in crate::elab) fn is_provable(&mut self, constraint: Ty, span: Span) -> bool {
        let constraint = self.resolved(constraint);
        self.dictionary(constraint, &mut Search { span, size: 0 }, 0).is_ok()
    }

    pub(super) fn discharge_wanted(&mut self) {
        let mut all = std::mem::take(&mut self.session.wanted);
        if !self.session.generalized.is_empty() {
            // Subclasses first, so that an inferred signature does not also ask for their superclasses.
            all.sort_by_cached_key(|wanted| std::cmp::Reverse(self.superclass_depth(wanted.constraint)));
        }
        let mut ambiguous = FxHashSet::default();
        for Wanted { slot, constraint: original, span, place } in all {
            let constraint = self.zonk(original);
            self.terms.terms[slot] = self.revisit(place, |this| {
                let (holes, terms) = (this.store.holes.len(), this.terms.terms.len());
                let unmet = match this.dictionary(constraint, &mut Search { span, size: 0 }, 0) {
                    Ok(evidence) => return this.terms.terms[evidence],
                    Err(unmet) => unmet,
                };
                // The evidence holes of a search that failed are in no definition.
                this.store.holes.truncate(holes);
                for stray in this.terms.terms.since(terms) {
                    if let Term::Hole(..) = this.terms.terms[stray] {
                        this.terms.terms[stray] = Term::Tuple(Slice::EMPTY);
                    }
                }
                let is_error = match unmet {
                    // One undecided variable is one error, however many constraints wait on it.
                    Unmet::Ambiguous(_) => this.note_undecided(original, &mut ambiguous),
                    Unmet::Missing(_) => !this.might_have_been_given(original),
                    _ => true,
                };
                if is_error {
                    this.report(span, Problem::Unmet { constraint, unmet });
                }
                this.term_hole(span, HoleForm::Empty, None, constraint)
            });
        }
    }

    fn superclass_depth(&mut self, constraint: Ty) -> usize {
        let next = |level: &Vec<Ty>| {
            let above = level.iter().take(8).flat_map(|&class| self.superclasses(class)).flatten();
            Some(above.collect::<Vec<_>>()).filter(|above| !above.is_empty())
        };
        std::iter::successors(Some(vec![constraint]), next).take(32).count()
    }

    /// Where a hole may hide a given, a type argument that met a hole might have been the given's variable.
    fn might_have_been_given(&mut self, constraint: Ty) -> bool {
        if self.assumptions().is_none_or(|assumed| assumed.vagueness == Vagueness::None) {
            return false;
        }
        let (mut pending, mut seen) = (vec![constraint], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match self.node(ty) {
                _ if !self.store.has_metas(ty) || !seen.insert(ty) => {}
                Node::Meta(meta) if self.metas.state(meta).touched => return true,
                Node::Meta(meta) => pending.extend(self.metas.solution(meta)),
                _ => pending.extend(self.store.children(ty)),
            }
        }
        false
    }

    /// Adds the variables of `ty` that nothing decided to `known`. Says whether that is news.
    fn note_undecided(&mut self, ty: Ty, known: &mut FxHashSet<Meta>) -> bool {
        let (mut pending, mut seen, mut undecided) = (vec![ty], FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            match self.node(ty) {
                _ if !self.store.has_metas(ty) || !seen.insert(ty) => {}
                Node::Meta(meta) => match self.metas.solution(meta) {
                    Some(any) if self.store.head(any) == Node::Con(Global::ANY) => {
                        undecided.push(self.metas.root(meta))
                    }
                    solution => pending.extend(solution),
                },
                _ => pending.extend(self.store.children(ty)),
            }
        }
        let before = known.len();
        known.extend(&undecided);
        undecided.is_empty() || known.len() > before
    }

    fn dictionary(&mut self, constraint: Ty, search: &mut Search, depth: u32) -> Result<TermId, Unmet> {
        search.size += 1;
        if depth > SEARCH_DEPTH || search.size > SEARCH_SIZE {
            return Err(Unmet::Limit);
        }
        let (normal, proof) = Unifier::under_givens(self).normalize(constraint).map_err(|_| Unmet::Limit)?;
        let evidence = deep(|| self.dictionary_for_normal(normal, search, depth))?;
        Ok(match proof {
            Proof::By(coercion) => {
                let back = self.symmetric(coercion);
                self.add(Term::Coerce(evidence, back))
            }
            _ => evidence,
        })
    }

    fn dictionary_for_normal(
        &mut self,
        constraint: Ty,
        search: &mut Search,
        depth: u32,
    ) -> Result<TermId, Unmet> {
        if let Some((_, left, right)) = self.as_equality(constraint) {
            let proof = self.unify(left, right).map_err(|_| Unmet::Missing(constraint))?;
            let coercion = self.reify(proof, left, right);
            return Ok(self.add(Term::Coercion(coercion)));
        }
        if let Some(given) = self.given_dictionary(constraint, search, depth) {
            return given;
        }
        if let Node::Bind(Quantifier::Forall, ..) | Node::Constrained(..) = self.view(constraint) {
            let mut unmet = None;
            let evidence = self.under_quantifiers(constraint, None, |this, inner| {
                this.dictionary(inner, search, depth + 1).unwrap_or_else(|why| {
                    unmet = Some(why);
                    this.add(Term::Tuple(Slice::EMPTY))
                })
            });
            return unmet.map_or(Ok(evidence), Err);
        }
        if let Some(key) = self.index_key(constraint) {
            if let Origin::Tuple(..) = self.store.globals[key.0].origin {
                return self.tuple_dictionary(constraint, search, depth);
            }
            let candidates = self.instances.index.candidates(key).into_iter();
            let mut matching = candidates.filter_map(|instance| {
                let (shape, mut found) = (self.shape(instance), Substitution::default());
                self.matches(shape.result, constraint, &shape.vars, &mut found).then_some((instance, found))
            });
            match (matching.next(), matching.next()) {
                (Some((first, _)), Some((second, _))) => {
                    return Err(Unmet::Overlap(constraint, first, second));
                }
                (Some((instance, found)), None) => {
                    let head = self.add(Term::Global(instance));
                    return self.saturate(
                        head,
                        self.store.globals[instance].classifier,
                        found,
                        search,
                        depth,
                    );
                }
                _ => {}
            }
        }
        self.unmet(constraint, search.span)
    }

    fn given_dictionary(
        &mut self,
        constraint: Ty,
        search: &mut Search,
        depth: u32,
    ) -> Option<Result<TermId, Unmet>> {
        let assumed = self.assumptions();
        let given = assumed.iter().flat_map(|assumed| assumed.dictionaries.iter().rev());
        for (ty, evidence) in given.chain(&self.session.inferred_dictionaries.clone()).copied() {
            let mut unifier = Unifier::under_givens(self);
            unifier.excuse = Vagueness::None;
            match unifier.run(ty, constraint) {
                Ok(Proof::Same) => return Some(Ok(evidence)),
                Ok(Proof::By(coercion)) => return Some(Ok(self.add(Term::Coerce(evidence, coercion)))),
                _ => {}
            }
            // A quantified given is a local instance.
            let (shape, mut found) = (self.shape_of(ty), Substitution::default());
            if shape.vars.len() + shape.context.len() > 0
                && self.matches(shape.result, constraint, &shape.vars, &mut found)
            {
                return Some(self.saturate(evidence, ty, found, search, depth));
            }
        }
        None
    }

    /// Applies an instance to the types that its head matched, and to dictionaries for its context.
    fn saturate(
        &mut self,
        mut term: TermId,
        mut ty: Ty,
        mut found: Substitution,
        search: &mut Search,
        depth: u32,
    ) -> Result<TermId, Unmet> {
        loop {
            let applied = match self.view(ty) {
                Node::Bind(Quantifier::Forall, binders, body) => {
                    ty = body;
                    let vars = self.store.bound_vars(binders).into_iter();
                    let arguments: TyVec = vars.map(|var| self.matched_argument(var, &mut found)).collect();
                    Term::TypeApply(term, self.store.vector(&arguments))
                }
                Node::Constrained(constraint, body) => {
                    ty = body;
                    let constraint = self.substitute(constraint, &mut found);
                    Term::EvidenceApply(term, self.dictionary(constraint, search, depth + 1)?)
                }
                _ => return Ok(term),
            };
            term = self.add(applied);
        }
    }

    fn matched_argument(&mut self, var: Var, found: &mut Substitution) -> Ty {
        found.get(var).unwrap_or_else(|| {
            let kind = self.substitute(self.store.vars[var].kind, found);
            let argument = self.arbitrary(kind);
            found.insert(var, argument);
            argument
        })
    }

    fn tuple_dictionary(&mut self, constraint: Ty, search: &mut Search, depth: u32) -> Result<TermId, Unmet> {
        let items = self.superclasses(constraint).unwrap_or_default().into_iter();
        let items: Vec<_> =
            items.map(|item| self.dictionary(item, search, depth + 1)).collect::<Result<_, _>>()?;
        let no_labels = self.store.labels(&[]);
        let (items, methods) = (self.term_list(&items), self.add(Term::Record(no_labels, Slice::EMPTY)));
        Ok(self.add(Term::Dictionary(constraint, items, methods)))
    }

    /// Nothing gives `constraint`: it is a hole if a hole may be why, or part of an inferred signature.
    fn unmet(&mut self, constraint: Ty, span: Span) -> Result<TermId, Unmet> {
        let vars = self.free_vars(&[constraint]);
        let vagueness = self.assumptions().map_or(Vagueness::None, |assumed| assumed.vagueness);
        let generalized = !vars.is_empty() && vars.iter().all(|var| self.session.generalized.contains(var));
        let any = self.store.con(Global::ANY);
        let undecided = self.contains(constraint, any);
        if generalized && !undecided && !self.store.has_holes(constraint) && !self.place.parked {
            return Ok(self.infer_dictionary(constraint));
        }
        let excused = self.has_vague_family(constraint)
            || vagueness == Vagueness::Anything
            || vagueness == Vagueness::Variables && !vars.is_empty()
            || self.imports.is_incomplete()
            || self.instances.vague.clone().into_iter().any(|instance| self.may_give(instance, constraint));
        match (excused, undecided) {
            (true, _) => {
                let hole = self.term_hole(span, HoleForm::Empty, None, constraint);
                Ok(self.add(hole))
            }
            (false, true) if self.may_be_met_once_decided(constraint) => Err(Unmet::Ambiguous(constraint)),
            (false, _) => Err(Unmet::Missing(constraint)),
        }
    }

    /// No choice of `a` helps `Show (List a)` if nothing is given and no instance is for lists.
    fn may_be_met_once_decided(&mut self, constraint: Ty) -> bool {
        let key = self.index_key(constraint);
        let is_family = |head| matches!(head, Node::Con(it) if self.store.globals[it].definition.is_family());
        match key {
            Some(key @ (_, Some(head))) if !is_family(head) && self.place.givens.is_none() => {
                !self.instances.index.candidates(key).is_empty()
            }
            _ => true,
        }
    }

    fn may_give(&mut self, instance: Global, constraint: Ty) -> bool {
        self.probe(|this| {
            let head = this.fresh_instance(this.store.globals[instance].classifier);
            this.unify_plainly(head, constraint).is_ok()
        })
    }

    /// Makes `constraint` part of the type of the definitions being generalized.
    fn infer_dictionary(&mut self, constraint: Ty) -> TermId {
        let local =
            self.terms.locals.add(LocalInfo { name: Name::ANONYMOUS, span: Span::default(), ty: constraint });
        let evidence = self.add(Term::Local(local));
        self.session.inferred_context.push(local);
        self.session.inferred_dictionaries.push((constraint, evidence));
        for (position, superclass) in (0..).zip(self.superclasses(constraint).unwrap_or_default()) {
            let selected = self.add(Term::Superclass(position, evidence));
            self.session.inferred_dictionaries.push((superclass, selected));
        }
        evidence
    }
}
