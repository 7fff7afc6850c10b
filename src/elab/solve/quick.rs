//! The commonest cases of unification, which need no reduction, no pruning and no evidence.
//!
//! Whatever these solve, the [unifier](super::unify) would solve in the same way. The rest is left to it.

use super::metas::State;
use crate::elab::*;

/// How many pairs of formers one comparison may match. It bounds the depth too.
const STEPS: u32 = 32;

impl Elaborator<'_> {
    /// Whether the two are now the same. If not, nothing is solved.
    #[inline]
    pub(super) fn unify_at_once(&mut self, left: Ty, right: Ty) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        left == right || self.unify_distinct_at_once(left, right)
    }

    #[inline(never)]
    fn unify_distinct_at_once(&mut self, left: Ty, right: Ty) -> bool {
        match (self.node(left), self.node(right)) {
            (Node::Meta(meta), _) => self.assign_at_once(meta, right),
            (_, Node::Meta(meta)) => self.assign_at_once(meta, left),
            _ => {
                let snapshot = self.metas.snapshot();
                let matched = self.match_formers(left, right, &mut { STEPS });
                self.metas.settle(snapshot, matched);
                matched
            }
        }
    }

    fn match_formers(&mut self, left: Ty, right: Ty, steps: &mut u32) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right {
            return true;
        }
        let (a, b, c, d) = match (self.node(left), self.node(right)) {
            (Node::Meta(meta), _) => return self.assign_at_once(meta, right),
            (_, Node::Meta(meta)) => return self.assign_at_once(meta, left),
            (Node::Arrow(a, b), Node::Arrow(c, d)) => (a, b, c, d),
            (Node::Apply(a, b), Node::Apply(c, d)) if self.is_data(left) && self.is_data(right) => {
                (a, b, c, d)
            }
            _ => return false,
        };
        *steps = steps.saturating_sub(1);
        *steps > 0 && self.match_formers(a, c, steps) && self.match_formers(b, d, steps)
    }

    #[inline]
    fn is_data(&self, application: Ty) -> bool {
        matches!(self.store.head(application), Node::Con(head)
            if matches!(self.store.globals[head].definition, Definition::Data { .. }))
    }

    /// Solves `meta` if `ty`, which is resolved, can be its solution as it stands.
    pub(super) fn assign_at_once(&mut self, meta: Meta, ty: Ty) -> bool {
        let (store, State { kind, level, born, written, .. }) = (&self.store, self.metas.state(meta));
        let fits = match (kind, store.node(ty)) {
            _ if written.is_some() => false,
            (_, Node::Meta(other)) => {
                let theirs = self.metas.state(other);
                let joins = theirs.kind == kind && theirs.written.is_none() && !store.has_metas(kind);
                if joins {
                    self.metas.join(meta, other);
                }
                return joins;
            }
            _ if store.has_metas(ty) || store.has_holes(ty) => false,
            (Ty::SORT, Node::Star | Node::Constraint | Node::Arrow(..)) => !store.may_mention(ty, Var::FIRST),
            (Ty::SORT, _) => false,
            _ if self.predates_givens(born) => false,
            (_, Node::Var(var)) => var < level && store.vars[var].kind == kind,
            (_, Node::Con(global)) => store.globals[global].classifier == kind,
            (_, Node::Arrow(..)) => kind == Ty::STAR && !store.may_mention(ty, level),
            _ => false,
        };
        if fits {
            self.metas.assign(meta, ty);
        }
        fits
    }
}
