//! Writing the values of a group's variables into its core, in one pass over what the group added.

use crate::core::{
    Coercion, Context, Definition, Derivation, HoleId, HoleInfo, HoleSort, Node, Pattern, Reduce, Substitute,
    Substitution, Term, Ty, TyVec, Types, Var,
};
use crate::elab::{Elaborator, Subject};
use crate::source::deep;

impl Elaborator<'_> {
    /// A hole depends also on the generalized variables that its classifier mentions.
    #[inline]
    pub(super) fn extend_hole_parameters(&mut self, types_too: bool) {
        if !self.knowledge.generalized().is_empty() {
            self.add_generalized_parameters(types_too);
        }
    }

    #[inline(never)]
    fn add_generalized_parameters(&mut self, types_too: bool) {
        for hole in self.store.holes.since(self.session.marks.holes) {
            let HoleInfo { classifier, parameters, imported, sort, .. } = self.store.holes[hole];
            if imported.is_some() || sort == HoleSort::Type && !types_too {
                continue;
            }
            let (own, mut mentioned) = (self.store.bound_vars(parameters), self.store.copy(parameters));
            // A singleton may hold earlier holes, which show what they have gained once they are zonked.
            mentioned.push(if sort == HoleSort::Type { self.zonk(classifier) } else { classifier });
            let mut vars = self.free_vars(&mentioned);
            vars.retain(|var| self.knowledge.generalized().contains(var) && !own.contains(var));
            if !vars.is_empty() {
                // Each comes after the variables in its kind.
                let all: TyVec = vars.into_iter().chain(own).map(|var| self.store.var(var)).collect();
                let mut vars = self.free_vars(&all);
                vars.retain(|&var| all.contains(&self.store.var(var)));
                self.session.first_parameters.entry(hole).or_insert(parameters);
                self.store.holes[hole].parameters = self.store.var_list(&vars);
            }
        }
    }

    pub(super) fn zonk_binders(&mut self) {
        for var in self.store.vars.since(usize::from(self.session.first_var())) {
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
        let kind = self.store.vars[var].kind;
        if self.store.has_metas(kind) {
            self.store.vars[var].kind = self.zonk(kind);
        }
    }

    /// `ty` with every variable replaced by its value. No variable may be unsolved.
    #[inline]
    pub(in crate::elab) fn zonk(&mut self, ty: Ty) -> Ty {
        if self.store.has_metas(ty) { self.zonk_and_remember(ty) } else { ty }
    }

    #[inline(never)]
    fn zonk_and_remember(&mut self, ty: Ty) -> Ty {
        let ty = self.resolve(ty);
        if !self.store.has_metas(ty) {
            return ty;
        } else if let Some(&known) = self.session.zonked.get(&ty) {
            return known;
        }
        let zonked = deep(|| self.zonk_node(ty));
        if self.store.has_metas(zonked) {
            self.store.refresh(zonked);
        }
        self.session.zonked.insert(ty, zonked);
        zonked
    }

    fn zonk_node(&mut self, ty: Ty) -> Ty {
        match self.node(ty) {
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
    #[cold]
    fn zonk_hole_arguments(&mut self, hole: HoleId, arguments: Types) -> Types {
        let parameters = self.store.holes[hole].parameters;
        if arguments == parameters {
            return arguments;
        }
        let arguments = self.map_list(arguments, Self::zonk);
        match self.session.first_parameters.get(&hole) {
            Some(&first) if self.store.items(arguments).len() < self.store.items(parameters).len() => {
                let given = Substitution::zip(&self.store, first, self.store.copy(arguments));
                self.map_list(parameters, |this, parameter| {
                    given.get(this.store.as_var(parameter)).unwrap_or(parameter)
                })
            }
            _ => arguments,
        }
    }

    pub(super) fn zonk_terms(&mut self) {
        for id in self.terms.terms.since(self.session.marks.terms) {
            let term = self.terms.terms[id];
            self.terms.terms[id] = match term {
                Term::Fun(pattern, ty, body) => Term::Fun(pattern, self.zonk(ty), body),
                Term::TypeApply(function, ty) => Term::TypeApply(function, self.zonk(ty)),
                // T_VAR: a variable whose type turned out to be an equality is a coercion.
                Term::Local(local) if self.is_equality(self.terms.locals[local].ty) => {
                    Term::Coercion(self.add_coercion(Coercion::Local(local)))
                }
                Term::Local(_) | Term::Global(_) | Term::Literal(_) | Term::Apply(..) => continue,
                _ => self.zonk_rarer_term(term),
            };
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
        if self.terms.coercions.len() > self.session.marks.coercions {
            self.zonk_coercions();
        }
        if self.facts.is_some() {
            self.zonk_facts();
        }
    }

    #[inline(never)]
    fn zonk_rarer_term(&mut self, term: Term) -> Term {
        match term {
            Term::Case(scrutinee, arms, ty) => Term::Case(scrutinee, arms, self.zonk(ty)),
            Term::Try(scrutinee, arms, ty) => Term::Try(scrutinee, arms, self.zonk(ty)),
            Term::Derived(ty, Derivation::Trans(middle), premises) => {
                Term::Derived(self.zonk(ty), Derivation::Trans(self.zonk(middle)), premises)
            }
            Term::Derived(ty, derivation, premises) => Term::Derived(self.zonk(ty), derivation, premises),
            Term::Variant(label, payload, ty) => Term::Variant(label, payload, self.zonk(ty)),
            Term::Collection(collection, items, ty) => Term::Collection(collection, items, self.zonk(ty)),
            Term::Ascribe(inner, ty) => Term::Ascribe(inner, self.zonk(ty)),
            Term::Cast(inner, ty) => Term::Cast(inner, self.zonk(ty)),
            Term::Dictionary(ty, evidence, methods) => Term::Dictionary(self.zonk(ty), evidence, methods),
            Term::Pack(witness, inner, ty) => Term::Pack(self.zonk(witness), inner, self.zonk(ty)),
            Term::Hole(hole, arguments, inside) => {
                Term::Hole(hole, self.zonk_hole_arguments(hole, arguments), inside)
            }
            _ => term,
        }
    }

    #[inline(never)]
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

    #[inline(never)]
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
}
