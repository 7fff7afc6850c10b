//! The solver: unification variables, givens, instances, families, generalization and defaulting.
//!
//! It works in two stages. First the elaborator walks a group of declarations and asks, at each place where
//! two types meet, whether they unify. What cannot be told yet becomes a goal in one [worklist](goals), and is
//! woken when a variable that blocks it is solved. In `show (first [1])`, the goal `Holds (List Int) e` finds
//! its instance, which solves `e`, which wakes `Show e`. What nothing solves is [generalized](generalize) or
//! [defaulted](defaults).
//!
//! Then, with every variable known, the same unifier and the same search run once more to write the
//! coercions and [dictionaries](evidence). So the order of the goals never decides what the core is.

mod ambiguity;
mod arithmetic;
mod built_in;
mod classes;
mod congruence;
mod defaults;
mod dependencies;
mod evidence;
mod generalize;
mod givens;
mod goals;
mod index;
mod labels;
mod literals;
mod matching;
mod metas;
mod orient;
mod questions;
mod rewrite;
mod solution;
mod unify;
mod unseen;
mod variables;

pub(crate) use classes::{SEARCH_DEPTH, SEARCH_SIZE};
pub(crate) use defaults::Defaults;
pub(crate) use evidence::{Evidence, Gap, Unmet};
pub(crate) use generalize::{Level, Quantify, Scheme};
pub(crate) use givens::{GivensId, Vagueness};
pub(crate) use goals::{Effort, Event, Ticket};
pub(crate) use index::Index;
pub(crate) use labels::{Demand, Labelled, Row};
pub(crate) use questions::Answer;
pub(crate) use unify::{Clash, Proof, Verdict};

use self::generalize::Generalized;
use self::givens::Given;
use self::goals::Worklist;

use self::metas::Metas;
use crate::core::{
    Argument, Coercion, CoercionId, Context, FUEL, Global, Kind, Local, LocalInfo, Memo, Meta, Reduce, Store,
    Term, TermId, Terms, Ty, TyVec, Var,
};
use crate::source::{Name, Span};

/// What lies outside the module. It is asked only when a goal needs it.
pub(crate) trait World {
    /// The imported instances of a class, or equations of an open family, whose first type argument may have
    /// this head. With no head, all of them.
    fn instances(&mut self, store: &mut Store, owner: Global, head: Option<Global>) -> Vec<Global>;

    /// Whether a family may reduce by rules that we cannot see. It is the first of what an application mentions.
    fn hides_equations(&mut self, store: &Store, mentioned: &[Global]) -> bool;

    /// Whether an instance that we cannot see may mention all of these.
    fn hides_instances(&mut self, store: &Store, mentioned: &[Global]) -> bool;

    /// Whether a class that cannot be seen, and has the name of this one, has an instance for one of these types.
    fn has_namesake_instance(&mut self, store: &Store, class: Global, heads: &[Global]) -> bool;

    /// Whether another version of its library may be the one that is meant.
    fn may_have_more_superclasses(&self, store: &Store, class: Global) -> bool;

    fn is_constructor_visible(&self, store: &Store, constructor: Global) -> bool;
}

/// All that the solver remembers between two questions.
#[derive(Default)]
pub(crate) struct Knowledge {
    memo: Memo,
    metas: Metas,
    group: Group,
    index: Index,
}

/// What lasts for one group of declarations.
#[derive(Default)]
struct Group {
    givens: Vec<Given>,
    work: Worklist,
    generalized: Generalized,
}

/// The solver at one place in a program, under the givens that hold there.
pub(crate) struct Solver<'s> {
    store: &'s mut Store,
    terms: &'s mut Terms,
    world: &'s mut dyn World,
    givens: Option<GivensId>,
    memo: &'s mut Memo,
    metas: &'s mut Metas,
    group: &'s mut Group,
    index: &'s mut Index,
}

impl Knowledge {
    #[inline(always)]
    pub fn at<'s>(
        &'s mut self,
        store: &'s mut Store,
        terms: &'s mut Terms,
        world: &'s mut dyn World,
        givens: Option<GivensId>,
    ) -> Solver<'s> {
        let Knowledge { memo, metas, group, index } = self;
        Solver { store, terms, world, givens, memo, metas, group, index }
    }

    /// Goes on with the instances and equations that another solver had, over a copy of its store.
    pub fn resume(&mut self, index: Index) {
        self.index = index;
    }

    pub fn shared_index(&mut self) -> &Index {
        self.index.share();
        &self.index
    }

    pub fn into_index(self) -> Index {
        self.index
    }

    /// Forgets the variables, givens and goals of the last group.
    pub fn begin_group(&mut self) {
        self.metas.clear();
        self.memo.refuel(FUEL);
        self.group.givens.clear();
        self.group.work.clear();
        self.group.generalized.clear();
    }

    #[inline]
    pub fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }

    #[inline]
    pub fn solution(&mut self, meta: Meta) -> Option<Ty> {
        self.metas.solution(meta)
    }

    pub fn meta_kind(&mut self, meta: Meta) -> Kind {
        self.metas.state(meta).kind
    }

    #[inline]
    pub fn has_goals(&self) -> bool {
        !self.group.work.goals.is_empty()
    }

    /// The variables that unsolved ones have become in this group, in order of first use.
    pub fn generalized(&self) -> &[Var] {
        &self.group.generalized.vars
    }
}

impl Context for Solver<'_> {
    #[inline]
    fn store(&self) -> &Store {
        self.store
    }

    #[inline]
    fn store_mut(&mut self) -> &mut Store {
        self.store
    }

    #[inline]
    fn memo(&mut self) -> &mut Memo {
        self.memo
    }

    #[inline]
    fn solution(&mut self, meta: Meta) -> Option<Ty> {
        self.metas.solution(meta)
    }

    fn meta_kind(&mut self, meta: Meta) -> Kind {
        self.metas.state(meta).kind
    }
}

impl Solver<'_> {
    #[inline]
    fn add(&mut self, term: Term) -> TermId {
        self.terms.terms.add(term)
    }

    fn add_coercion(&mut self, coercion: Coercion) -> CoercionId {
        self.terms.coercions.add(coercion)
    }

    fn add_local(&mut self, ty: Ty) -> Local {
        self.terms.locals.add(LocalInfo { name: Name::ANONYMOUS, span: Span::default(), ty })
    }

    /// Runs `work` under other givens.
    pub fn under<R>(&mut self, givens: Option<GivensId>, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.givens, givens);
        let result = work(self);
        self.givens = outer;
        result
    }

    /// A variable that nothing mentions. It parts the unification variables made before it from those after.
    fn boundary(&mut self) -> Var {
        self.store.fresh_var(Name::ANONYMOUS, Ty::SORT)
    }

    /// Whether `ty` is consistent with every type.
    pub fn is_unknown(&mut self, ty: Ty) -> bool {
        let reduced = self.whnf(ty);
        self.is_wild(reduced)
    }

    /// The type arguments of a class or family, without its kind arguments.
    pub fn type_arguments(&mut self, application: Ty) -> TyVec {
        let reduced = self.whnf(application);
        let arguments = self.store.spine(reduced).1.into_iter();
        arguments.filter(|argument| matches!(argument, Argument::Type(_))).map(Argument::value).collect()
    }
}
