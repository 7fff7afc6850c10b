//! All that the judgements ask of the solver, under the givens of the place in hand.

use crate::core::{
    Argument, Binding, Context, Definition, FUEL, Global, Kind, Local, Meta, Node, Origin, Reduce, Store,
    Substitution, Ty, TyVec, Types, Var,
};
use crate::elab::Elaborator;
use crate::elab::imported::Imported;
use crate::elab::scope::Place;
use crate::solve::{Clash, Proof, Solver, Vagueness, Verdict, World};
use crate::source::{Name, Span};
use crate::syntax::ast::Ident;

macro_rules! questions {
    ($(fn $name:ident($($argument:ident: $ty:ty),*) $(-> $result:ty)?;)*) => {
        impl Elaborator<'_> {
            $(#[inline]
            pub(super) fn $name(&mut self, $($argument: $ty),*) $(-> $result)? {
                self.solver().$name($($argument),*)
            })*
        }
    };
}

questions! {
    fn fresh_kind() -> Kind;
    fn fresh_type(kind: Kind) -> Ty;
    fn fresh_result() -> Ty;
    fn fresh_result_outside(level: Var) -> Ty;
    fn touched_type(may_be_vector: bool) -> Ty;
    fn fresh_argument(var: Var, substitution: &mut Substitution) -> Ty;
    fn fresh_arguments(binders: Types, substitution: &mut Substitution) -> Ty;
    fn fresh_instance(ty: Ty) -> Ty;
    fn fresh_application(data: Global, unknown: bool) -> Ty;
    fn forbid_vector(ty: Ty);
    fn confine(ty: Ty, level: Var);
    fn touch(ty: Ty);
    fn is_touched(ty: Ty) -> bool;
    fn has_touched(ty: Ty) -> bool;
    fn touched_head(reduced: Ty) -> Option<Meta>;
    fn has_unsolved(ty: Ty) -> bool;
    fn resolved(ty: Ty) -> Ty;
    fn type_arguments(application: Ty) -> TyVec;
    fn is_unknown(ty: Ty) -> bool;
    fn is_family_application(reduced: Ty) -> bool;
    fn unify(left: Ty, right: Ty) -> Verdict;
    fn unify_plainly(left: Ty, right: Ty) -> Verdict;
    fn agree(left: Ty, right: Ty) -> Result<bool, Clash>;
    fn generalize_kinds(ty: Ty, wanted: bool);
    fn default_remaining();
}

impl Elaborator<'_> {
    #[inline(always)]
    pub(super) fn solver(&mut self) -> Solver<'_> {
        self.knowledge.at(&mut self.store, &mut self.terms, &mut self.imported, self.place.givens)
    }

    /// [`Solver::expose`], which for most types has nothing to do.
    #[inline]
    pub(super) fn expose(&mut self, ty: Ty) -> Ty {
        if self.place.givens.is_none() && self.store.is_rigid(ty) {
            self.memo().refuel(FUEL);
            return ty;
        }
        self.expose_by_solver(ty)
    }

    #[inline(never)]
    fn expose_by_solver(&mut self, ty: Ty) -> Ty {
        self.solver().expose(ty)
    }

    #[inline]
    pub(super) fn as_unsolved(&mut self, ty: Ty) -> Option<Meta> {
        if let Node::Meta(_) = self.node(ty) { self.solver().as_unsolved(ty) } else { None }
    }

    /// Runs `attempt`, and forgets what it solved.
    pub(super) fn probe<R>(&mut self, attempt: impl FnOnce(&mut Self) -> R) -> R {
        let probe = self.solver().begin_probe();
        let result = attempt(self);
        self.solver().end_probe(probe);
        result
    }

    /// Binds evidence that is used unasked.
    #[inline(never)]
    pub(super) fn assume(&mut self, name: Option<Ident>, constraint: Ty) -> Local {
        let name = name.unwrap_or(Ident { name: Name::ANONYMOUS, span: Span::default() });
        let local = self.bind_local(name, constraint, true);
        if name.name == Name::ANONYMOUS {
            // A hole's scope shows what is given.
            self.extend_scope(Name::ANONYMOUS, Binding::Term(local));
        }
        self.place.givens = Some(self.solver().assume(local));
        // The calculus has no equality of kinds, so it cannot judge what lies in the scope of one.
        if self.options.unknown_past_calculus && self.equates_kinds(constraint) {
            self.note_unknown(
                self.reason.map_or(name.span, |it| it.span),
                "an equality between types of two kinds",
            );
            self.place.parked = true;
        }
        local
    }

    /// Whether it is `a ~~ b` at two kinds, or `Some @j a ~ Some @k b`.
    fn equates_kinds(&mut self, constraint: Ty) -> bool {
        if let Some((_, left, right)) = self.as_equality(constraint) {
            return self.differ_in_a_hidden_kind(left, right);
        }
        let (head, arguments) = self.store.spine(constraint);
        let Node::Con(class) = self.node(head) else { return false };
        matches!(arguments[..], [Argument::Kind(left), Argument::Kind(right), _, _]
            if self.store.text(self.store.globals[class].name) == "~~"
                && self.probe(|this| this.unify_plainly(left, right) != Ok(Proof::Same)))
    }

    fn differ_in_a_hidden_kind(&mut self, left: Ty, right: Ty) -> bool {
        let (left, right) = (self.whnf(left), self.whnf(right));
        let ((head, ours), (other, theirs)) = (self.store.spine(left), self.store.spine(right));
        head == other
            && matches!(self.node(head), Node::Promoted(_))
            && ours.into_iter().zip(theirs).any(|arguments| match arguments {
                (Argument::Kind(ours), Argument::Kind(theirs)) => {
                    self.probe(|this| this.unify_plainly(ours, theirs).is_err())
                }
                _ => false,
            })
    }

    /// Notes that a hole stands where something might have been given.
    pub(super) fn assume_vaguely(&mut self, vagueness: Vagueness) {
        self.place.givens = Some(self.solver().assume_vaguely(vagueness));
    }

    /// Runs `work` as if the elaborator stood at `place` again.
    pub(super) fn revisit<R>(&mut self, place: Place, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = (std::mem::replace(&mut self.place, place), self.reason);
        let result = work(self);
        (self.place, self.reason) = outer;
        result
    }
}

impl World for Imported<'_> {
    fn instances(&mut self, store: &mut Store, owner: Global, head: Option<Global>) -> Vec<Global> {
        Imported::instances(self, store, owner, head)
    }

    fn hides_equations(&mut self, store: &Store, mentioned: &[Global]) -> bool {
        let family = &store.globals[mentioned[0]];
        // GHC computes with literals and derives generic representations by rules that no module states.
        let is_computed = matches!(family.origin, Origin::Imported(module)
            if ["GHC.Type", "GHC.Generics", "Data.Type.Ord"].iter().any(|home| store.text(module).starts_with(home)));
        if is_computed && store.text(family.name) == "TypeError" {
            return false;
        }
        is_computed
            || matches!(family.definition, Definition::Family { equations: None, .. })
                && self.unseen_instances(store, mentioned).is_some()
    }

    fn hides_instances(&mut self, store: &Store, mentioned: &[Global]) -> bool {
        self.unseen_instances(store, mentioned).is_some()
    }

    fn has_namesake_instance(&mut self, store: &Store, class: Global, heads: &[Global]) -> bool {
        Imported::has_namesake_instance(self, store, class, heads)
    }

    fn may_have_more_superclasses(&self, store: &Store, class: Global) -> bool {
        self.may_differ_by_version(store, class)
    }

    fn is_constructor_visible(&self, store: &Store, constructor: Global) -> bool {
        Imported::is_constructor_visible(self, store, constructor)
    }
}
