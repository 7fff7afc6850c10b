//! Where a quantifier may stand in a Haskell type, and whether a use can decide its variables.

use crate::core::{Argument, Cache, Context, Definition, FUEL, Node, Origin, Quantifier, Reduce, Ty, Var};
use crate::elab::{Elaborator, Problem, ValueProblem};
use crate::source::{Span, deep};
use crate::syntax::ast::Liberty;

/// What a quantifier would make of the type that it stands in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Rank {
    /// Nothing: it is at the top.
    Top,
    /// A type of higher rank.
    Inner,
    /// An impredicative type.
    Argument,
}

/// How many parts of one type are looked at. A tower of synonyms would otherwise be unfolded for each of its floors.
const PARTS: u32 = 96;

#[derive(Default)]
struct Seen {
    types: Cache<(Ty, Rank), ()>,
    count: u32,
}

/// A form that the module has not asked for.
type Taken = (Liberty, &'static str);

impl Elaborator<'_> {
    pub(in crate::elab) fn check_signature(&mut self, ty: Ty, span: Span) {
        if self.options.terms.checks_form && self.check_ranks(ty, span) {
            self.check_unambiguous(ty, span);
        }
    }

    /// Says whether each quantifier and context stands where the module allows one.
    pub(in crate::elab) fn check_ranks(&mut self, ty: Ty, span: Span) -> bool {
        self.check_at(ty, Rank::Top, span)
    }

    /// The same for a type that is an argument.
    pub(in crate::elab) fn check_monotype(&mut self, ty: Ty, span: Span) -> bool {
        !self.options.terms.checks_form || self.check_at(ty, Rank::Argument, span)
    }

    fn check_at(&mut self, ty: Ty, rank: Rank, span: Span) -> bool {
        self.memo().refuel(FUEL);
        self.liberty_in(ty, rank, &mut Seen::default())
            .is_none_or(|(liberty, what)| self.require(liberty, span, what))
    }

    fn taken(&self, liberty: Liberty, what: &'static str) -> Option<Taken> {
        self.withholds(liberty).then_some((liberty, what))
    }

    fn liberty_in(&mut self, ty: Ty, rank: Rank, seen: &mut Seen) -> Option<Taken> {
        // A quantifier, or a context that could be meant, mentions a variable.
        let is_closed = !self.store.may_mention(ty, Var::FIRST) && !self.store.has_metas(ty);
        if !self.store.may_quantify(ty)
            || is_closed && self.store.is_normal(ty) && rank == Rank::Argument
            || seen.count == PARTS
            || seen.types.get((ty, rank)).is_some()
        {
            return None;
        }
        seen.types.put((ty, rank), ());
        seen.count += 1;
        let reduced = self.whnf(ty);
        deep(|| match (self.node(reduced), rank) {
            (Node::Bind(Quantifier::Forall, ..) | Node::Constrained(..), Rank::Argument)
                if !self.is_dictionary(reduced) =>
            {
                self.taken(Liberty::ImpredicativeTypes, "a polymorphic type as an argument")
            }
            (Node::Bind(Quantifier::Forall, ..) | Node::Constrained(..), Rank::Inner)
                if self.withholds(Liberty::RankNTypes) =>
            {
                self.taken(Liberty::RankNTypes, "a `forall` or a context inside a type")
            }
            (Node::Bind(_, _, body), _) => self.liberty_in(body, rank, seen),
            (Node::Constrained(constraint, body), _) => {
                self.liberty_in_constraint(constraint, seen).or_else(|| self.liberty_in(body, rank, seen))
            }
            (Node::Arrow(parameter, result), _) => {
                let rank = if rank == Rank::Top { Rank::Inner } else { rank };
                self.liberty_in(parameter, rank, seen).or_else(|| self.liberty_in(result, rank, seen))
            }
            // What is unknown may be a synonym.
            (Node::Apply(..), _) if !self.is_wild(reduced) => {
                let arguments = self.store.spine(reduced).1.into_iter();
                let mut types = arguments.filter(|it| matches!(it, Argument::Type(_)));
                types.find_map(|argument| self.liberty_in(argument.value(), Rank::Argument, seen))
            }
            _ => None,
        })
    }

    fn liberty_in_constraint(&mut self, constraint: Ty, seen: &mut Seen) -> Option<Taken> {
        match self.node(constraint) {
            Node::Bind(..) | Node::Constrained(..) => {
                self.taken(Liberty::QuantifiedConstraints, "a quantified constraint")
            }
            _ if self.withholds(Liberty::FlexibleContexts)
                && self.constrains_more_than_variables(constraint) =>
            {
                self.taken(Liberty::FlexibleContexts, "a constraint on what is no variable")
            }
            _ => self.liberty_in(constraint, Rank::Argument, seen),
        }
    }

    /// Haskell 2010 allows `Eq a` and `Eq (m a)`. What a synonym stands for is not looked at.
    fn constrains_more_than_variables(&mut self, constraint: Ty) -> bool {
        let Node::Con(class) = self.store.head(constraint) else { return false };
        let info = &self.store.globals[class];
        let is_ordinary = matches!(info.definition, Definition::Class { .. })
            && !matches!(info.origin, Origin::BuiltIn | Origin::Tuple(..))
            && self.store.text(info.name) != "~~";
        is_ordinary
            && self.type_arguments(constraint).into_iter().any(|argument| {
                let reduced = self.whnf(argument);
                matches!(self.store.head(reduced), Node::Con(_) | Node::Arrow(..))
                    && !self.store.has_holes(reduced)
            })
    }

    /// In `Show a => Int`, no use can say what `a` is.
    pub(in crate::elab) fn check_unambiguous(&mut self, ty: Ty, span: Span) {
        if self.withholds(Liberty::AllowAmbiguousTypes)
            && !self.store.has_holes(ty)
            && let Some(var) = self.solver().ambiguous_variable(ty)
        {
            self.report(span, Problem::Value(ValueProblem::AmbiguousType(var, ty)));
        }
    }

    /// Notes an omitted type argument of the term at `span`. With deep subsumption, η-expansion may have made a
    /// quantifier in it needless.
    #[inline]
    pub(in crate::elab) fn expect_monotype(&mut self, argument: Ty, span: Span) {
        if self.withholds(Liberty::ImpredicativeTypes)
            && !self.options.terms.deep_subsumption
            && !self.place.parked
            && span.start < span.end
        {
            self.session.monotypes.push((argument, span));
        }
    }

    /// Reports the first omitted type argument of the group that has come to hold a quantifier.
    #[inline(never)]
    pub(in crate::elab) fn check_instantiations(&mut self) {
        let (mut all, mut seen) = (std::mem::take(&mut self.session.monotypes), Seen::default());
        for (argument, span) in all.drain(..) {
            let argument = self.zonk(argument);
            seen.count = 0;
            if let Some((Liberty::ImpredicativeTypes, _)) =
                self.liberty_in(argument, Rank::Argument, &mut seen)
                && self.is_group_whole()
            {
                self.report(span, Problem::Value(ValueProblem::Impredicative(argument)));
                break;
            }
        }
        self.session.monotypes = all;
    }
}
