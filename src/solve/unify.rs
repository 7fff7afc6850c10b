//! First-order unification of kinds and of types, up to consistency, givens and family equations.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::givens::Assumptions;
use super::{Solver, Vagueness};
use crate::core::{
    Argument, Cache, Coercion, CoercionId, Context, FUEL, Kind, Meta, Node, Quantifier, Reduce, Relate, Ty,
    Var,
};
use crate::source::deep;

/// How deep a comparison goes before it takes care of sharing.
const PLAIN_DEPTH: u32 = 5;

/// Why two types agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proof {
    /// They are equivalent.
    Same,
    /// They are consistent, thanks to a hole.
    Gradual,
    By(CoercionId),
    /// It depends on variables that are not yet solved.
    Later,
}

/// Why two types do not agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clash {
    /// The innermost parts that differ.
    Differ(Ty, Ty),
    /// The occurs check: this variable would contain itself.
    Infinite(Ty),
    Escape(Var),
    /// Vectors of these lengths, where a lone type has length one.
    Length(usize, usize),
    /// A variable would be a `forall` kind.
    HigherRank,
    Limit,
}

pub(crate) type Verdict = Result<Proof, Clash>;

/// A point in the solving to go back to.
pub(crate) struct Probe(super::metas::Snapshot);

/// One comparison.
pub(super) struct Unifier<'e, 'a> {
    pub cx: &'e mut Solver<'a>,
    /// Whether the answer may be a coercion. Without one, no family reduces.
    pub with_evidence: bool,
    pub assumed: Option<Rc<Assumptions>>,
    /// How much a hole in a given excuses.
    pub excuse: Vagueness,
    pub normal_forms: FxHashMap<Ty, (Ty, Proof)>,
    /// How many variables were solved when those were found. One more may let a family go further.
    pub solved: usize,
    seen: Cache<(Ty, Ty), Proof>,
}

impl<'a> Solver<'a> {
    /// Unifies where no evidence can be written: kinds, and the types inside kinds and coercions.
    pub fn unify_plainly(&mut self, left: Ty, right: Ty) -> Verdict {
        if self.is_settled_at_once(left, right) {
            Ok(Proof::Same)
        } else {
            Unifier::plain(self).run(left, right)
        }
    }

    /// Unifies the types of terms, under the givens in scope.
    pub fn unify(&mut self, left: Ty, right: Ty) -> Verdict {
        if self.is_settled_at_once(left, right) {
            Ok(Proof::Same)
        } else {
            Unifier::under_givens(self).run(left, right)
        }
    }

    /// Whether the two are the same, and not just equal by a hole, by evidence or in the end.
    pub fn agree(&mut self, left: Ty, right: Ty) -> Result<bool, Clash> {
        match self.unify(left, right) {
            Ok(proof) => Ok(proof == Proof::Same),
            // No given can make a vector of a type.
            Err(clash @ Clash::Length(..)) => Err(clash),
            Err(_) if self.refinements().is_some_and(|assumed| assumed.provisional) => Ok(false),
            Err(clash) => Err(clash),
        }
    }

    /// The first step of every comparison, which needs nothing to be undone if it fails.
    #[inline]
    fn is_settled_at_once(&mut self, left: Ty, right: Ty) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (self.node(left), self.node(right)) {
            _ if left == right => true,
            (Node::Meta(meta), _) => self.assign_as_it_is(meta, right),
            (_, Node::Meta(meta)) => self.assign_as_it_is(meta, left),
            _ => false,
        }
    }

    /// The steps that a [`Unifier`] would start with, for as long as each is plain. If one is not, it goes on
    /// from there.
    fn are_parts_settled(&mut self, left: Ty, right: Ty, depth: u32) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (self.node(left), self.node(right)) {
            _ if left == right => true,
            (Node::Meta(meta), _) => self.assign_as_it_is(meta, right),
            (_, Node::Meta(meta)) => self.assign_as_it_is(meta, left),
            (Node::Apply(..), _) if !(self.is_former(left) && self.is_former(right)) => false,
            (Node::Arrow(a, b), Node::Arrow(c, d)) | (Node::Apply(a, b), Node::Apply(c, d)) if depth > 0 => {
                (a == c || self.are_parts_settled(a, c, depth - 1))
                    && (b == d || self.are_parts_settled(b, d, depth - 1))
            }
            _ => false,
        }
    }

    /// Takes a snapshot that [`Solver::end_probe`] goes back to.
    pub fn begin_probe(&mut self) -> Probe {
        Probe(self.metas.snapshot())
    }

    pub fn end_probe(&mut self, probe: Probe) {
        self.metas.settle(probe.0, false);
    }

    /// Runs `attempt`, and forgets what it solved.
    pub fn probe<R>(&mut self, attempt: impl FnOnce(&mut Self) -> R) -> R {
        let probe = self.begin_probe();
        let result = attempt(self);
        self.end_probe(probe);
        result
    }
}

impl<'e, 'a> Unifier<'e, 'a> {
    pub fn plain(cx: &'e mut Solver<'a>) -> Self {
        cx.memo.refuel(FUEL);
        let (normal_forms, seen) = Default::default();
        Unifier {
            cx,
            with_evidence: false,
            assumed: None,
            excuse: Vagueness::None,
            normal_forms,
            solved: 0,
            seen,
        }
    }

    pub fn under_givens(cx: &'e mut Solver<'a>) -> Self {
        let assumed = cx.refinements();
        let excuse = assumed.as_ref().map_or(Vagueness::None, |assumed| assumed.vagueness);
        Unifier { with_evidence: true, assumed, excuse, ..Unifier::plain(cx) }
    }

    /// Solves nothing unless it succeeds.
    pub fn run(&mut self, left: Ty, right: Ty) -> Verdict {
        let snapshot = self.cx.metas.snapshot();
        let is_settled = self.assumed.is_none() && self.cx.are_parts_settled(left, right, PLAIN_DEPTH);
        let verdict = if is_settled { Ok(Proof::Same) } else { self.unify(left, right) };
        self.cx.metas.settle(snapshot, verdict.is_ok());
        verdict.map_err(|clash| if self.cx.memo.exhausted() { Clash::Limit } else { clash })
    }

    #[inline]
    pub fn unify(&mut self, left: Ty, right: Ty) -> Verdict {
        if self.cx.is_settled_at_once(left, right) {
            return Ok(Proof::Same);
        }
        let (left, right) = (self.cx.resolve(left), self.cx.resolve(right));
        if let Some(known) = self.seen.get((left, right)) {
            return Ok(known);
        }
        let proof = deep(|| self.unify_distinct(left, right))?;
        Ok(self.seen.put((left, right), proof))
    }

    /// Unifies kinds in the middle of unifying types, which no given bears on.
    pub fn unify_kinds(&mut self, left: Kind, right: Kind) -> Verdict {
        if left == right {
            return Ok(Proof::Same);
        }
        let outer = (self.with_evidence, self.excuse);
        (self.with_evidence, self.excuse) = (false, Vagueness::None);
        let verdict = self.unify(left, right);
        (self.with_evidence, self.excuse) = outer;
        verdict
    }

    fn unify_distinct(&mut self, left: Ty, right: Ty) -> Verdict {
        let cx = &mut *self.cx;
        match (cx.node(left), cx.node(right)) {
            (Node::Meta(meta), _) => return self.solve(meta, left, right),
            (_, Node::Meta(meta)) => return self.solve(meta, right, left),
            // Nothing can happen at the head of either, so only their parts are left to compare.
            (Node::Arrow(..), Node::Arrow(..)) | (Node::Apply(..), Node::Apply(..))
                if self.assumed.is_none() && cx.is_former(left) && cx.is_former(right) =>
            {
                return self.congruence(left, right, Unifier::unify);
            }
            _ => {}
        }
        if !cx.store.has_metas(left) && !cx.store.has_metas(right) && cx.equivalent(left, right) {
            return Ok(Proof::Same);
        }
        let (left_head, right_head) = (cx.whnf(left), cx.whnf(right));
        if cx.memo.exhausted() {
            return Err(Clash::Limit);
        }
        // A cast may yet fail once its kinds are solved.
        let unsure =
            [left, right].iter().any(|&ty| cx.store.has_metas(ty) && matches!(cx.node(ty), Node::Cast(..)));
        let proof = match (cx.node(left_head), cx.node(right_head)) {
            _ if left_head == right_head => Proof::Same,
            (Node::Meta(meta), _) => self.solve(meta, left_head, right)?,
            (_, Node::Meta(meta)) => self.solve(meta, right_head, left)?,
            _ if cx.is_wild(left_head) || cx.is_wild(right_head) => {
                cx.touch(left);
                cx.touch(right);
                Proof::Gradual
            }
            _ => self.unify_heads(left_head, right_head)?,
        };
        Ok(if unsure && proof == Proof::Same { Proof::Later } else { proof })
    }

    /// Both are in head normal form, and neither is a variable to solve or a hole.
    fn unify_heads(&mut self, left: Ty, right: Ty) -> Verdict {
        // No family or variable stands for a vector, even where it rewrites to a hole.
        let is_vector = |side| matches!(self.cx.node(side), Node::Vector(_));
        if !self.with_evidence || is_vector(left) != is_vector(right) {
            return self.congruence(left, right, Unifier::unify);
        }
        if let Some(proof) = self.unify_rewritten(left, right)? {
            return Ok(proof);
        }
        let stuck = self.cx.is_family_application(left) || self.cx.is_family_application(right);
        // A family need not be injective, so its arguments are compared only once they are all known.
        let verdict = if self.is_arithmetic(left) || self.is_arithmetic(right) {
            self.unify_arithmetic(left, right)
        } else if stuck && self.can_lose_an_argument(left) && self.can_lose_an_argument(right) {
            self.last_arguments(left, right)
        } else if stuck && (self.cx.has_unsolved(left) || self.cx.has_unsolved(right)) {
            self.touch_if_vague(left, right);
            self.invert(left, right).map(|()| Proof::Later)
        } else if let Some(head) = self.cx.touched_head(left).or_else(|| self.cx.touched_head(right)) {
            self.match_or_leave_unknown(head, left, right)
        } else {
            self.congruence(left, right, Unifier::unify)
        };
        match verdict {
            Err(Clash::Differ(..)) if self.is_excused(left, right) => Ok(self.excused(left, right)),
            Err(Clash::Differ(..)) if self.has_arithmetic_givens(left) => self.unify_arithmetic(left, right),
            Err(Clash::Differ(..)) if let Some(verdict) = self.unify_by_loop(left, right) => verdict,
            Err(Clash::Differ(..)) if stuck => Err(Clash::Differ(left, right)),
            verdict => verdict,
        }
    }

    /// Where no variable stands for a type function, an argument past those of a family is one of its result.
    fn can_lose_an_argument(&mut self, reduced: Ty) -> bool {
        self.cx.store.is_first_order
            && self.cx.surplus_arguments(reduced) != Some(0)
            && matches!(self.cx.split(reduced), Some((_, Argument::Type(_))))
    }

    /// The hole that touched `head` may stand for any type function, so parts that differ are no error.
    fn match_or_leave_unknown(&mut self, head: Meta, left: Ty, right: Ty) -> Verdict {
        let snapshot = self.cx.metas.snapshot();
        let verdict = self.congruence(left, right, Unifier::unify);
        let differ = matches!(verdict, Err(Clash::Differ(..)));
        self.cx.metas.settle(snapshot, !differ);
        if !differ {
            return verdict;
        }
        (self.normal_forms, self.seen) = Default::default();
        self.cx.metas.assign(head, Ty::UNKNOWN);
        self.cx.touch(left);
        self.cx.touch(right);
        Ok(Proof::Gradual)
    }

    /// A family that only a hole keeps from reducing might have solved the variables of the other side.
    fn touch_if_vague(&mut self, left: Ty, right: Ty) {
        for (family, other) in [(left, right), (right, left)] {
            if self.cx.is_family_application(family)
                && !self.cx.has_unsolved(family)
                && self.cx.has_vague_family(family)
            {
                self.cx.touch(other);
            }
        }
    }

    /// Whether a hole in a given or an equation might have proved these equal.
    fn is_excused(&mut self, left: Ty, right: Ty) -> bool {
        let is_vague = [left, right].into_iter().any(|ty| match (self.excuse, self.cx.store.head(ty)) {
            (Vagueness::Anything | Vagueness::Variables, Node::Var(_)) => true,
            (excuse, _) if self.cx.is_family_application(ty) => {
                excuse != Vagueness::None
                    || self.normalize(ty).is_ok_and(|normal| self.cx.has_vague_family(normal.0))
            }
            // No given equates two data types, but bounds that contradict each other prove any arithmetic.
            (Vagueness::Anything, _) => matches!(self.cx.kind_of(ty), Ty::INT | Ty::BOOL),
            _ => false,
        });
        // Nothing proves an equality between kinds.
        is_vague && {
            let kinds = (self.cx.kind_of(left), self.cx.kind_of(right));
            self.unify_kinds(kinds.0, kinds.1).is_ok()
        }
    }

    /// A cast through the unknown type.
    fn excused(&mut self, left: Ty, right: Ty) -> Proof {
        self.cx.touch(left);
        self.cx.touch(right);
        let unknown = self.cx.add_coercion(Coercion::Refl(Ty::UNKNOWN));
        Proof::By(self.cx.add_coercion(Coercion::Cast(unknown, left, right)))
    }
}

impl Solver<'_> {
    /// Whether it is an arrow, or a data type or class applied.
    #[inline]
    pub(super) fn is_former(&self, ty: Ty) -> bool {
        self.store.is_rigid(ty) && matches!(self.store.head(ty), Node::Con(_) | Node::Arrow(..))
    }

    /// Whether a `forall` type has met the solution of a variable that a hole might have made a `forall` type too.
    /// In `(id :: ids : ?)`, inference has chosen `_ -> _` for the items only because it invents no `forall`.
    pub fn may_have_been_polymorphic(&mut self, clash: Clash, sides: [Ty; 2]) -> bool {
        let parts = match clash {
            Clash::Differ(left, right) => [left, right],
            // The term was checked under the quantifier that its own type might have had.
            Clash::Escape(_) => return self.is_touched(sides[0]) && !self.store.is_first_order,
            _ => return false,
        };
        let [left, right] = parts.map(|part| matches!(self.node(part), Node::Bind(Quantifier::Forall, ..)));
        let is_vector = sides.iter().any(|&side| matches!(self.view(side), Node::Vector(_)));
        left != right
            && !is_vector
            && (self.was_touched(sides[usize::from(left)])
                || self.metas.has_met_hole && self.solves_a_touched_variable(parts))
    }

    /// The coercion for a proof of `left ~ right`.
    pub fn reify(&mut self, proof: Proof, left: Ty, right: Ty) -> CoercionId {
        match proof {
            Proof::By(coercion) => coercion,
            Proof::Same => self.add_coercion(Coercion::Refl(left)),
            Proof::Gradual | Proof::Later => {
                let (left, right) = self.at_one_kind(left, right);
                let same = self.add_coercion(Coercion::Refl(left));
                self.add_coercion(Coercion::Cast(same, left, right))
            }
        }
    }

    /// Reduction drops a cast to KHole, after which a hole may meet a type of another kind. This puts it back.
    fn at_one_kind(&mut self, left: Ty, right: Ty) -> (Ty, Ty) {
        let kinds = (self.kind_of(left), self.kind_of(right));
        if self.consistent(kinds.0, kinds.1) {
            return (left, right);
        }
        let [left, right] =
            [left, right].map(|side| if self.is_wild(side) { self.cast(side, Ty::KHOLE) } else { side });
        (left, right)
    }

    /// From `a ~ left`, `left ~ right` and `b ~ right`, the proof of `a ~ b`.
    pub(super) fn bridge(
        &mut self,
        (left, to_left): (Ty, Proof),
        middle: Proof,
        (right, to_right): (Ty, Proof),
    ) -> Proof {
        if middle == Proof::Later || (to_left, to_right) == (Proof::Same, Proof::Same) {
            return middle;
        }
        let mut steps = smallvec::SmallVec::<[CoercionId; 3]>::new();
        if let Proof::By(coercion) = to_left {
            steps.push(coercion);
        }
        if middle != Proof::Same {
            steps.push(self.reify(middle, left, right));
        }
        if let Proof::By(coercion) = to_right {
            steps.push(self.symmetric(coercion));
        }
        let chain =
            steps.into_iter().reduce(|first, second| self.add_coercion(Coercion::Trans(first, second)));
        chain.map_or(middle, Proof::By)
    }

    pub(super) fn symmetric(&mut self, coercion: CoercionId) -> CoercionId {
        match self.terms.coercions[coercion] {
            Coercion::Sym(inner) => inner,
            _ => self.add_coercion(Coercion::Sym(coercion)),
        }
    }
}
