//! The life of one dependency group's variables: made, solved, generalized or defaulted, and written
//! into the core.

use rustc_hash::FxHashMap;

use super::demands::Demand;
use super::dictionaries::Wanted;
use super::givens::Given;
use crate::elab::*;

/// A `case` or a refutable binding, whose coverage is checked once its types are known.
pub(in crate::elab) struct Match {
    pub span: Span,
    pub scrutinee: Ty,
    pub arms: smallvec::SmallVec<[(PatternId, Span); 2]>,
    pub place: Place,
}

/// How long each arena was when the group began.
#[derive(Default)]
struct Marks {
    holes: usize,
    terms: usize,
    patterns: usize,
    coercions: usize,
    locals: usize,
    scopes: usize,
    facts: usize,
}

pub(in crate::elab) struct Session {
    pub first_var: Var,
    /// Whether it has a body, from which an omitted type could be inferred.
    pub has_terms: bool,
    marks: Marks,
    pub givens: Vec<Given>,
    pub obligations: Vec<Obligation>,
    pub(super) demands: Vec<Demand>,
    pub(super) wanted: Vec<Wanted>,
    pub(super) needless_casts: Vec<Site>,
    pub matches: Vec<Match>,
    /// The variables that unsolved ones became, in order of first use.
    pub generalized: Vec<Var>,
    /// The kind variables that each declaration of the group turned out to take.
    pub kind_arguments: FxHashMap<Global, Vec<Var>>,
    /// The dictionaries that definitions without a signature turned out to take.
    pub inferred_context: Vec<Local>,
    pub(super) inferred_dictionaries: Vec<(Ty, TermId)>,
    /// What each type is with its variables written in, and for which group that was worked out.
    zonked: Vec<(u32, Ty)>,
    number: u32,
}

impl Default for Session {
    fn default() -> Session {
        Session {
            first_var: Var::FIRST,
            has_terms: false,
            marks: Marks::default(),
            givens: Vec::new(),
            obligations: Vec::new(),
            demands: Vec::new(),
            wanted: Vec::new(),
            needless_casts: Vec::new(),
            matches: Vec::new(),
            generalized: Vec::new(),
            kind_arguments: FxHashMap::default(),
            inferred_context: Vec::new(),
            inferred_dictionaries: Vec::new(),
            zonked: Vec::new(),
            number: 0,
        }
    }
}

impl Elaborator<'_> {
    pub(in crate::elab) fn begin_group(&mut self) {
        self.metas.clear();
        self.memo.refuel(FUEL);
        self.reason = None;
        self.scopes.forget_rigids();
        // Only holes and facts point into the scopes of the last group.
        if self.session.number > 0 && self.facts.is_none() && self.store.holes.len() == self.session.marks.holes {
            self.terms.scopes.truncate(self.session.marks.scopes);
        }
        let (session, terms) = (&mut self.session, &self.terms);
        session.number += 1;
        session.has_terms = false;
        session.first_var = self.store.next_var();
        session.marks = Marks {
            holes: self.store.holes.len(),
            terms: terms.terms.len(),
            patterns: terms.patterns.len(),
            coercions: terms.coercions.len(),
            locals: terms.locals.len(),
            scopes: terms.scopes.len(),
            facts: self.facts.as_ref().map_or(0, Vec::len),
        };
        session.givens.clear();
        session.generalized.clear();
        session.inferred_context.clear();
        session.inferred_dictionaries.clear();
        if !session.kind_arguments.is_empty() {
            session.kind_arguments = FxHashMap::default();
        }
    }

    pub(in crate::elab) fn begin_term_group(&mut self) {
        self.begin_group();
        self.session.has_terms = true;
    }

    /// Quantifies the unsolved, untouched kind variables of `ty` if `wanted`, and else defaults them.
    pub(in crate::elab) fn generalize_kinds(&mut self, ty: Ty, wanted: bool) {
        self.generalize_sorts(ty, wanted, false);
    }

    /// The same, and quantifies its type variables.
    pub(in crate::elab) fn generalize(&mut self, ty: Ty, kinds_too: bool) {
        self.generalize_sorts(ty, kinds_too, true);
    }

    fn generalize_sorts(&mut self, ty: Ty, kinds: bool, types: bool) {
        let mut counts = [0, 0];
        self.visit_unsolved(ty, |this, meta| {
            let state = this.metas.state(meta);
            let is_kind = state.kind == Ty::SORT;
            if state.written.is_some() || state.touched || !(if is_kind { kinds } else { types }) {
                return this.default(meta);
            }
            let count = &mut counts[usize::from(is_kind)];
            let name = match (is_kind, *count) {
                (true, 0) => "k".to_owned(),
                (true, count) => format!("k{count}"),
                (false, count @ 0..10) => char::from(b'a' + count as u8).to_string(),
                (false, count) => format!("t{count}"),
            };
            *count += 1;
            let name = this.store.names.intern(&name);
            let var = this.store.fresh_var(name, state.kind);
            this.quantify(meta, var);
        });
    }

    fn quantify(&mut self, meta: Meta, var: Var) {
        self.session.generalized.push(var);
        let var = self.store.var(var);
        self.metas.assign(meta, var);
    }

    /// KHole or the unknown type if it is touched, and else the least kind or any type.
    fn default(&mut self, meta: Meta) {
        let state = self.metas.state(meta);
        let value = match (state.written, state.touched, state.kind) {
            (Some((var, _)), ..) => return self.quantify(meta, var),
            (None, true, Ty::SORT) => Ty::KHOLE,
            (None, true, _) => Ty::UNKNOWN,
            (None, false, kind) => self.arbitrary(kind),
        };
        self.metas.assign(meta, value);
    }

    /// Something of `kind`, where nothing depends on what.
    pub(super) fn arbitrary(&mut self, kind: Kind) -> Ty {
        match self.node(kind) {
            Node::Sort => Ty::STAR,
            Node::Single(only, _) => only,
            _ => {
                let any = self.store.con(Global::ANY);
                self.intern(Node::Instantiate(any, kind))
            }
        }
    }

    /// Gives every variable that is still unsolved its default.
    pub(in crate::elab) fn default_remaining(&mut self) {
        for meta in self.metas.perhaps_unsolved() {
            if self.metas.state(meta).solution.is_none() {
                self.default(meta);
            }
        }
    }

    /// Meets all obligations and writes the solutions into the core. No variable may be unsolved.
    pub(in crate::elab) fn finish_group(&mut self) {
        self.memo.refuel(FUEL);
        self.extend_hole_parameters(true);
        self.zonk_binders();
        self.forget_assumptions();
        self.discharge_obligations();
        self.discharge_wanted();
        // There are more holes now, and the type holes in their types show what they gained.
        self.extend_hole_parameters(false);
        self.zonk_terms();
        self.check_coverage();
    }

    /// Ends a group in which nothing is generalized.
    pub(in crate::elab) fn end_group(&mut self) {
        self.solve_pending();
        self.default_remaining();
        self.finish_group();
        self.drop_needless_casts();
    }

    /// A hole depends also on the generalized variables that its classifier mentions.
    fn extend_hole_parameters(&mut self, types_too: bool) {
        if self.session.generalized.is_empty() {
            return;
        }
        for hole in self.store.holes.since(self.session.marks.holes) {
            let HoleInfo { classifier, parameters, imported, sort, .. } = self.store.holes[hole];
            if imported.is_some() || sort == HoleSort::Type && !types_too {
                continue;
            }
            let (own, mut mentioned) = (self.store.bound_vars(parameters), self.store.copy(parameters));
            mentioned.push(classifier);
            let mut vars = self.free_vars(&mentioned);
            vars.retain(|var| self.session.generalized.contains(var) && !own.contains(var));
            vars.extend(own);
            self.store.holes[hole].parameters = self.store.var_list(&vars);
        }
    }

    fn zonk_binders(&mut self) {
        for var in self.store.vars.since(usize::from(self.session.first_var)) {
            self.zonk_var(var);
        }
        for hole in self.store.holes.since(self.session.marks.holes) {
            self.store.holes[hole].classifier = self.zonk(self.store.holes[hole].classifier);
        }
        for local in self.terms.locals.since(self.session.marks.locals) {
            self.terms.locals[local].ty = self.zonk(self.terms.locals[local].ty);
        }
    }

    fn zonk_var(&mut self, var: Var) {
        self.store.vars[var].kind = self.zonk(self.store.vars[var].kind);
    }

    /// `ty` with every variable replaced by its value. No variable may be unsolved.
    #[inline]
    pub(in crate::elab) fn zonk(&mut self, ty: Ty) -> Ty {
        if self.store.has_metas(ty) { self.zonk_and_remember(ty) } else { ty }
    }

    fn zonk_and_remember(&mut self, ty: Ty) -> Ty {
        let (index, number) = (usize::from(ty), self.session.number);
        match self.session.zonked.get(index) {
            Some(&(when, known)) if when == number => return known,
            Some(_) => {}
            None => self.session.zonked.resize(self.store.type_count(), (0, ty)),
        }
        let zonked = deep(|| self.zonk_node(ty));
        if self.store.has_metas(zonked) {
            self.store.refresh(zonked);
        }
        self.session.zonked[index] = (number, zonked);
        zonked
    }

    fn zonk_node(&mut self, ty: Ty) -> Ty {
        match self.node(ty) {
            Node::Meta(_) => {
                let solution = self.resolve(ty);
                if solution == ty { ty } else { self.zonk(solution) }
            }
            Node::Var(var) => {
                self.zonk_var(var);
                ty
            }
            Node::Bind(_, binders, _) => {
                for var in self.store.copy(binders) {
                    self.zonk_var(self.store.as_var(var));
                    self.zonk(var);
                }
                self.map_children(ty, Self::zonk)
            }
            Node::Cast(inner, kind) => {
                let (inner, kind) = (self.zonk(inner), self.zonk(kind));
                let found = self.kind_of(inner);
                if self.zonk(found) == kind { inner } else { self.intern(Node::Cast(inner, kind)) }
            }
            Node::Pending(inner) => match self.node(inner) {
                Node::Con(global) => {
                    // Whether an alias has holes is known only once its own variables are.
                    if let Definition::Alias(body) = self.store.globals[global].definition {
                        let body = self.zonk(body);
                        self.store.define_alias(global, body);
                    }
                    let vars = self.session.kind_arguments.get(&global).cloned().unwrap_or_default();
                    self.store.apply_to_vars(inner, &vars)
                }
                Node::Hole(hole, arguments, inside) => {
                    let hole = Node::Hole(
                        hole,
                        self.zonk_hole_arguments(hole, arguments),
                        inside.map(|ty| self.zonk(ty)),
                    );
                    self.intern(hole)
                }
                _ => self.zonk(inner),
            },
            _ => self.map_children(ty, Self::zonk),
        }
    }

    /// A parameter that the hole has gained stands for itself.
    fn zonk_hole_arguments(&mut self, hole: HoleId, arguments: Types) -> Types {
        let parameters = self.store.holes[hole].parameters;
        if arguments == parameters {
            return arguments;
        }
        let (mut all, arguments) = (self.store.copy(parameters), self.store.copy(arguments));
        all.truncate(all.len() - arguments.len());
        all.extend(arguments.into_iter().map(|argument| self.zonk(argument)));
        self.store.list(&all)
    }

    fn zonk_terms(&mut self) {
        for id in self.terms.terms.since(self.session.marks.terms) {
            let mut term = self.terms.terms[id];
            match &mut term {
                Term::Fun(_, ty, _)
                | Term::TypeApply(_, ty)
                | Term::Case(_, _, ty)
                | Term::Variant(_, _, ty)
                | Term::Collection(_, _, ty)
                | Term::Ascribe(_, ty)
                | Term::Cast(_, ty)
                | Term::Dictionary(ty, ..) => *ty = self.zonk(*ty),
                Term::Pack(witness, _, ty) => (*witness, *ty) = (self.zonk(*witness), self.zonk(*ty)),
                Term::Hole(hole, arguments, _) => *arguments = self.zonk_hole_arguments(*hole, *arguments),
                // T_VAR: a variable whose type turned out to be an equality is a coercion.
                Term::Local(local) if self.is_equality(self.terms.locals[*local].ty) => {
                    term = Term::Coercion(self.add_coercion(Coercion::Local(*local)));
                }
                _ => continue,
            }
            self.terms.terms[id] = term;
        }
        for id in self.terms.patterns.since(self.session.marks.patterns) {
            let mut pattern = self.terms.patterns[id];
            match &mut pattern {
                Pattern::Ascribe(_, ty) | Pattern::Cast(_, ty) => *ty = self.zonk(*ty),
                Pattern::Hole(hole, arguments, _) => *arguments = self.zonk_hole_arguments(*hole, *arguments),
                _ => continue,
            }
            self.terms.patterns[id] = pattern;
        }
        self.zonk_coercions();
        self.zonk_facts();
    }

    fn zonk_coercions(&mut self) {
        for id in self.terms.coercions.since(self.session.marks.coercions) {
            let mut coercion = self.terms.coercions[id];
            match &mut coercion {
                Coercion::Refl(ty) | Coercion::Instantiate(_, ty) | Coercion::InstantiateKind(_, ty) => {
                    *ty = self.zonk(*ty)
                }
                Coercion::Cast(_, left, right) | Coercion::Arithmetic(_, left, right) => {
                    (*left, *right) = (self.zonk(*left), self.zonk(*right));
                }
                Coercion::Axiom(_, kinds, _) => *kinds = self.map_list(*kinds, Self::zonk),
                Coercion::Hole(hole, arguments, _) => {
                    *arguments = self.zonk_hole_arguments(*hole, *arguments)
                }
                _ => continue,
            }
            self.terms.coercions[id] = coercion;
        }
    }

    fn zonk_facts(&mut self) {
        let Some(mut facts) = self.facts.take() else { return };
        for fact in &mut facts[self.session.marks.facts..] {
            (fact.found, fact.expected) = (self.zonk(fact.found), fact.expected.map(|ty| self.zonk(ty)));
            if let Subject::Kind(core) | Subject::Type(core) = &mut fact.subject {
                *core = self.zonk(*core);
            }
        }
        self.facts = Some(facts);
    }

    fn check_coverage(&mut self) {
        // Coverage reads the patterns while it reduces types.
        let mut matches = std::mem::take(&mut self.session.matches);
        for Match { span, scrutinee, arms, place } in matches.drain(..) {
            let scrutinee = self.zonk(scrutinee);
            let assumed = self.revisit(place, Self::assumptions);
            let givens = assumed.as_ref().map_or(&[][..], |assumed| &assumed.equalities);
            let patterns: smallvec::SmallVec<[_; 4]> = arms.iter().map(|arm| arm.0).collect();
            self.memo.refuel(FUEL);
            let terms = std::mem::take(&mut self.terms);
            let coverage = coverage::check(self, &terms, scrutinee, &patterns, givens);
            self.terms = terms;
            self.revisit(place, |this| {
                if !coverage.missing.is_empty() {
                    this.report(span, Problem::MissingCase(coverage.missing));
                }
                for arm in coverage.unreachable {
                    this.report(arms[arm].1, Problem::UnreachableCase);
                }
            });
        }
        self.session.matches = matches;
    }
}
