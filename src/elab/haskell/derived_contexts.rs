//! The context that is inferred from what a derived instance [needs](super::derived_needs) (Report chapter 11).
//!
//! `data Rose a = Rose a [Rose a] deriving Eq` needs `Eq a` and `Eq [Rose a]`. With its own context still
//! empty, those come down to `Eq a`. With that as its context they still do, so it is the answer.

use crate::core::{
    Argument, Constructors, Global, GlobalInfo, Node, Quantifier, Reduce, Substitute, Ty, TyVec,
};
use crate::elab::Elaborator;
use crate::syntax::ast::{self, Strategy};

/// Contexts only grow, and one that has not settled after so many rounds is reported as unmet.
const ROUNDS: usize = 20;

pub(in crate::elab) struct Deriving<'a> {
    pub instance: Global,
    pub strategy: Option<Strategy>,
    /// Those of the data instance that it is for. Otherwise its data type lists them.
    pub constructors: Option<Vec<Global>>,
    /// It has a `via` type. In a clause, its context so far is what it needs of that.
    pub has_via: bool,
    pub standalone_via: Option<&'a ast::Type<'a>>,
    /// Its context is written.
    pub is_standalone: bool,
}

impl<'a> Elaborator<'a> {
    /// Puts the instances in force, each with its context, and reports what they lack.
    pub(in crate::elab) fn derive_instances(&mut self, all: &[Deriving<'a>]) {
        let needs: Vec<TyVec> =
            all.iter().map(|deriving| self.needs_of(deriving).unwrap_or_default()).collect();
        let mut inferred: Vec<(Global, &TyVec)> = Vec::new();
        for (deriving, needs) in all.iter().zip(&needs).filter(|(deriving, _)| !deriving.is_standalone) {
            // A hole in a `via` type or an unknown class has its entry in Δ, and so must stay in the core.
            let classifier = self.store.globals[deriving.instance].classifier;
            let head = self.shape_of(classifier).result;
            if deriving.has_via && self.store.has_holes(classifier) || self.is_wild(head) {
                self.put_in_force(deriving.instance);
                continue;
            }
            self.set_context(deriving.instance, &[]);
            self.put_in_force(deriving.instance);
            inferred.extend((!self.free_vars(needs).is_empty()).then_some((deriving.instance, needs)));
        }
        for _ in 0..ROUNDS {
            self.begin_group();
            if inferred.iter().filter(|&&(instance, needs)| self.infer_context(instance, needs)).count() == 0
            {
                break;
            }
        }
        all.iter().zip(&needs).for_each(|(deriving, needs)| self.check_needs(deriving.instance, needs));
    }

    /// Says whether the context has changed.
    fn infer_context(&mut self, instance: Global, needs: &[Ty]) -> bool {
        let mut context = self.solver().residue(needs);
        let class = self.shape_of(self.store.globals[instance].classifier).result;
        let is_stock = self.applied(class).is_some_and(|(class, _)| self.asks_itself_of_fields(class));
        context.retain(|&it| self.can_be_inferred(it) && (!is_stock || self.is_of_distinct_variables(it)));
        let mut old = self.shape_of(self.store.globals[instance].classifier).context;
        old.retain(|constraint| !self.store.has_holes(*constraint));
        let is_same = old.len() == context.len() && context.iter().all(|constraint| old.contains(constraint));
        if !is_same {
            self.set_context(instance, &context);
        }
        !is_same
    }

    /// A context may ask something of a variable, but `Show (a -> b)` is an error here and not at each use.
    fn can_be_inferred(&mut self, constraint: Ty) -> bool {
        let arguments = self.applied(constraint).map(|applied| applied.1).unwrap_or_default();
        let is_open = |argument: &Argument| {
            let reduced = self.whnf(argument.value());
            matches!(argument, Argument::Type(_))
                && (matches!(self.store.head(reduced), Node::Var(_)) || self.is_family_application(reduced))
        };
        arguments.iter().any(is_open)
            && !self.store.has_holes(constraint)
            && !self.store.has_metas(constraint)
    }

    /// `Eq (f a)` is inferred, but `Eq (f (f a))` must be written, as the search for it may not end.
    fn is_of_distinct_variables(&mut self, constraint: Ty) -> bool {
        let arguments = self.type_arguments(constraint);
        !self.applied(constraint).is_some_and(|(class, _)| self.asks_itself_of_fields(class))
            || self.measure(&arguments, false).is_none_or(|it| it.is_of_distinct_variables())
    }

    /// What has a hole stays, since a hole in the type after `via` stands nowhere else in the core.
    fn set_context(&mut self, instance: Global, context: &[Ty]) {
        let shape = self.shape_of(self.store.globals[instance].classifier);
        let with_holes = shape.context.iter().filter(|&&constraint| self.store.has_holes(constraint));
        let context: TyVec = with_holes.chain(context).copied().collect();
        // Reduction has dropped any cast of the head.
        let head = self.cast(shape.result, Ty::CONSTRAINT);
        let ty = self.constrain(&context, head);
        self.store.globals[instance].classifier = self.store.bind_each(Quantifier::Forall, &shape.vars, ty);
    }

    fn check_needs(&mut self, instance: Global, needs: &[Ty]) {
        let GlobalInfo { classifier, span, .. } = self.store.globals[instance];
        self.begin_group();
        self.scoped(|this| {
            this.shape_of(classifier).context.into_iter().for_each(|given| _ = this.assume(None, given));
            let unmet = needs
                .iter()
                .find_map(|&need| this.solver().dictionary(need, false).err().map(|unmet| (need, unmet)));
            unmet.map(|(need, unmet)| this.report_unmet(span, need, unmet));
        });
        self.end_group();
    }
}
