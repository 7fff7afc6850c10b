//! Bindings without a signature, which abstract over what the solver finds that they can.

use super::Typed;
use crate::core::{Context, Kind, Node, Quantifier, Substitute, Term, TermId, TyVec, Var};
use crate::elab::{Elaborator, Target};
use crate::solve::{GivensId, Level, Quantify, Scheme};

/// Bindings whose types are being inferred together.
pub(in crate::elab) struct Inference {
    level: Level,
    outside: Option<GivensId>,
    /// The kind variables that they bind by mentioning them, which need a quantifier even if no type has them.
    pub written_kinds: Vec<Kind>,
}

impl Elaborator<'_> {
    pub(in crate::elab) fn begin_inference(&mut self) -> Inference {
        let level = self.solver().enter_level();
        Inference { level, outside: self.place.givens.replace(level.givens), written_kinds: Vec::new() }
    }

    /// Puts each of `bodies`, which define `targets`, under the quantifiers of them all.
    pub(in crate::elab) fn generalize_bindings(
        &mut self,
        Inference { level, outside, written_kinds }: Inference,
        targets: &[Target],
        bodies: &mut [Typed],
        is_restricted: bool,
    ) {
        self.solve(level.effort());
        let types: TyVec = bodies.iter().map(|body| body.1).chain(written_kinds).collect();
        let quantify = Quantify {
            kinds: self.options.poly_kinds,
            constraints: !is_restricted,
            relations: self.options.terms.infers_relations,
        };
        let scheme = self.solver().generalize(level, &types, quantify);
        self.place.givens = outside;
        let uses: Vec<_> =
            self.session.recursive_uses.extract_if(.., |used| targets.contains(&used.0)).collect();
        if !scheme.vars.is_empty() {
            uses.iter().for_each(|&(_, used)| self.pass_own_arguments(used, &scheme));
            bodies
                .iter_mut()
                .for_each(|body| *body = self.abstract_over_scheme(*body, &scheme, uses.is_empty()));
        }
    }

    /// The type binders that a definition starts with come first, so that `@` means what its author sees.
    fn abstract_over_scheme(
        &mut self,
        (mut term, mut ty): Typed,
        scheme: &Scheme,
        may_reorder: bool,
    ) -> Typed {
        let mut written = Vec::new();
        while let (Term::TypeFun(own, body), Node::Bind(_, binders, inner)) =
            (self.terms.terms[term], self.node(ty))
            && may_reorder
            && own == binders
        {
            written.push(binders);
            (term, ty) = (body, inner);
        }
        let mentioned: TyVec = written.iter().flat_map(|&binders| self.store.copy(binders)).collect();
        let needed = self.free_vars(&mentioned);
        let (early, late): (Vec<Var>, Vec<Var>) = scheme.vars.iter().partition(|var| needed.contains(var));
        for &evidence in scheme.context.iter().rev() {
            let constraint = self.terms.locals[evidence].ty;
            (term, ty) =
                (self.add(Term::EvidenceFun(evidence, term)), self.intern(Node::Constrained(constraint, ty)));
        }
        let [early, late] =
            [early, late].map(|vars| vars.iter().map(|&var| self.store.var_list(&[var])).collect::<Vec<_>>());
        for binders in [early, written, late].into_iter().flatten().rev() {
            (term, ty) = (
                self.add(Term::TypeFun(binders, term)),
                self.intern(Node::Bind(Quantifier::Forall, binders, ty)),
            );
        }
        (term, ty)
    }

    fn pass_own_arguments(&mut self, used: TermId, Scheme { vars, context }: &Scheme) {
        let mut term = self.terms.terms[used];
        for &var in vars {
            term = Term::TypeApply(self.add(term), self.store.var(var));
        }
        for &evidence in context {
            term = Term::EvidenceApply(self.add(term), self.solver().evidence_of(evidence));
        }
        self.terms.terms[used] = term;
    }
}
