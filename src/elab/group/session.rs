//! The life of one dependency group's variables: the work that waits for its end, and the order in
//! which that is done.

use rustc_hash::{FxHashMap, FxHashSet};

use super::demands::Waiting;
use super::wanted::Wanted;
use crate::core::{
    CoercionId, Context, FUEL, Fixity, Global, HoleId, Literal, Local, Namespace, PatternId, TermId, Ty,
    Types, Var,
};
use crate::elab::group::{Obligation, Site};
use crate::elab::report::Problem;
use crate::elab::scope::Place;
use crate::elab::{Elaborator, Target, coverage};
use crate::solve::{Effort, Event};
use crate::source::Span;
use crate::syntax::ast;

/// A `case` or a refutable binding, whose coverage is checked once its types are known.
pub(in crate::elab) struct Match {
    span: Span,
    scrutinee: Ty,
    arms: Rows,
    place: Place,
    /// It is the one pattern of a function or a binding.
    is_binding: bool,
}

pub(in crate::elab) type Rows = smallvec::SmallVec<[(PatternId, Span, coverage::Falls); 2]>;

/// How long each arena was when the group began.
#[derive(Default)]
pub(super) struct Marks {
    pub holes: usize,
    pub terms: usize,
    pub patterns: usize,
    pub coercions: usize,
    pub locals: usize,
    scopes: usize,
    pub facts: usize,
    /// Of the errors and the unknowns.
    said: usize,
}

#[derive(Default)]
pub(in crate::elab) struct Session {
    first_var: Option<Var>,
    /// Whether it has a body, from which an omitted type could be inferred.
    pub has_terms: bool,

    pub(super) marks: Marks,
    pub(super) obligations: Vec<Obligation>,
    pub(super) demands: Vec<Option<Waiting>>,
    pub(super) wanted: Vec<Wanted>,
    /// And every ascription, which may be needless too.
    pub needless_casts: Vec<Site>,
    pub matches: Vec<Match>,
    /// The omitted type arguments that may hold no quantifier, each with the term that takes it.
    pub monotypes: Vec<(Ty, Span)>,
    /// Where the definitions in hand call each other, still without their inferred arguments.
    pub recursive_uses: Vec<(Target, TermId)>,
    /// Each `let rec` with a type that was left open, its place, and its first term and coercion.
    pub open_recursions: Vec<(TermId, Place, (TermId, CoercionId))>,
    /// The local bindings whose types are being inferred.
    pub unfinished: Vec<Local>,
    /// The local bindings that mention no variable of a function around them.
    pub closed: FxHashSet<Local>,
    pub fixities: FxHashMap<Local, Fixity>,
    /// The literal that each view stands for, where it stands for one.
    pub literal_views: FxHashMap<PatternId, Literal>,
    /// A variable that the monomorphism restriction has left open is still to be decided by its uses, so the
    /// bodies that mention it join the group.
    pub is_held: bool,
    /// What `type … in` has bound, oldest first.
    pub aliases: Vec<Var>,
    /// The parameters that a hole had before it gained generalized ones.
    pub(super) first_parameters: FxHashMap<HoleId, Types>,
    /// The kind variables that each declaration of the group turned out to take.
    pub kind_arguments: FxHashMap<Global, Vec<Var>>,

    /// What each type is with its variables written in.
    pub(super) zonked: FxHashMap<Ty, Ty>,
    /// How many groups have begun.
    pub number: u32,
}

impl Session {
    /// The first variable of the group.
    pub fn first_var(&self) -> Var {
        self.first_var.unwrap_or(Var::FIRST)
    }
}

impl Elaborator<'_> {
    pub(in crate::elab) fn begin_group(&mut self) {
        self.knowledge.begin_group();
        self.reason = None;
        self.scopes.forget_rigids();
        // Only holes and facts point into the scopes of the last group.
        if self.session.number > 0
            && self.facts.is_none()
            && self.store.holes.len() == self.session.marks.holes
        {
            self.terms.scopes.truncate(self.session.marks.scopes);
        }
        let (session, terms) = (&mut self.session, &self.terms);
        session.number += 1;
        session.has_terms = false;

        session.first_var = Some(self.store.next_var());
        if !(session.closed.is_empty() && session.fixities.is_empty() && session.literal_views.is_empty()) {
            (session.closed, session.fixities, session.literal_views) = Default::default();
        }
        session.marks = Marks {
            holes: self.store.holes.len(),
            terms: terms.terms.len(),
            patterns: terms.patterns.len(),
            coercions: terms.coercions.len(),
            locals: terms.locals.len(),
            scopes: terms.scopes.len(),
            facts: self.facts.as_ref().map_or(0, Vec::len),
            said: self.reports.diagnostics.len() + self.reports.unknowns.len(),
        };
        session.demands.clear();
        if !session.first_parameters.is_empty() {
            session.first_parameters = FxHashMap::default();
        }
        session.aliases.clear();

        // Clearing takes as long as the table is large, so a large group's is not kept.
        if session.zonked.capacity() > 128 {
            session.zonked = FxHashMap::default();
        }
        session.zonked.clear();
        if !session.kind_arguments.is_empty() {
            session.kind_arguments = FxHashMap::default();
        }
    }

    pub(in crate::elab) fn begin_term_group(&mut self) {
        if !self.session.is_held {
            self.begin_group();
        }
        self.session.has_terms = true;
    }

    /// Whether the group has had no error, unknown or hole so far.
    pub(in crate::elab) fn is_group_whole(&self) -> bool {
        let Marks { said, holes, .. } = self.session.marks;
        (said, holes)
            == (self.reports.diagnostics.len() + self.reports.unknowns.len(), self.store.holes.len())
    }

    pub(in crate::elab) fn first_fact_of_group(&self) -> usize {
        self.session.marks.facts
    }

    pub(in crate::elab) fn check_coverage_later(
        &mut self,
        span: Span,
        scrutinee: Ty,
        arms: Rows,
        is_binding: bool,
    ) {
        let quiet = self.options.terms.quiet;
        if !(quiet.unreachable_arms && if is_binding { quiet.refutable_bindings } else { quiet.missing_arms })
        {
            self.session.matches.push(Match { span, scrutinee, arms, place: self.place, is_binding });
        }
    }

    /// Lets the solver work, and reports what it finds cannot hold.
    pub(in crate::elab) fn solve(&mut self, effort: Effort) {
        while let Some(event) = self.solver().next_event(effort) {
            match event {
                Event::Unequal(ticket, clash) => self.fail_obligation(ticket, clash),
                Event::Unmet(ticket, equality) => self.fail_wanted(ticket, equality),
                Event::Decided(ticket) => self.answer_demand(ticket),
            }
        }
    }

    /// Meets all obligations and writes the solutions into the core. No variable may be unsolved.
    pub(in crate::elab) fn finish_group(&mut self) {
        self.memo().refuel(FUEL);
        // Most groups have nothing for most steps, whose code then stays out of the cache.
        if !self.session.open_recursions.is_empty() {
            self.refuse_late_equalities();
        }
        self.extend_hole_parameters(true);
        self.zonk_binders();
        self.solver().forget_assumptions();
        if !self.session.obligations.is_empty() {
            self.discharge_obligations();
        }
        if !self.session.wanted.is_empty() {
            self.discharge_wanted();
        }
        // There are more holes now, and the type holes in their types show what they gained.
        self.extend_hole_parameters(false);
        self.zonk_terms();
        if !self.session.monotypes.is_empty() {
            self.check_instantiations();
        }
        if !(self.session.matches.is_empty() && self.session.literal_views.is_empty()) {
            self.check_coverage();
        }
    }

    /// Ends a group in which nothing is generalized.
    pub(in crate::elab) fn end_group(&mut self) {
        if self.session.is_held {
            self.solve(Effort::Deduce);
            return self.solver().excuse_stuck_goals();
        }
        if self.knowledge.has_goals() {
            self.solve_with_defaults();
        }
        if self.options.terms.trusts_the_unknown {
            self.solver().excuse_stuck_goals();
        }
        self.default_remaining();
        self.finish_group();
        self.drop_needless_casts();
    }

    #[inline(never)]
    fn solve_with_defaults(&mut self) {
        self.solve(Effort::Guess(0));
        while self.solver().has_stuck_classes() && (self.apply_defaults() || self.solver().default_kinds()) {
            self.solve(Effort::Guess(0));
        }
    }

    fn apply_defaults(&mut self) -> bool {
        let rules = self.options.terms;
        let (classes, types): (&[&str], &[&str]) = match rules.defaulting {
            ast::Defaulting::Never => return false,
            ast::Defaulting::Numbers => (&["Num"], &["Integer", "Double"]),
            ast::Defaulting::Extended => {
                (&["Num", "Show", "Eq", "Ord", "Foldable", "Traversable"], &["()", "[]", "Integer", "Double"])
            }
        };
        let classes = classes
            .iter()
            .chain(rules.defaults_strings.then_some(&"IsString"))
            .filter_map(|name| self.standard(Namespace::Type, name))
            .collect();
        let standard = |name: &&str| match *name {
            "()" => Some(self.store.tuple(&[])),
            "[]" => Some(Ty::LIST),
            "Integer" => Some(Ty::INTEGER),
            _ => self.standard(Namespace::Type, name).map(|global| self.store.con(global)),
        };
        let mut types: Vec<Ty> = types.iter().filter_map(standard).collect();
        if let Some(declared) = &self.declared.lasting.default_types {
            types.clone_from(declared);
        }
        let is_extended = rules.defaulting == ast::Defaulting::Extended;
        types.extend((is_extended && rules.defaults_strings).then_some(Ty::STRING));
        // Filling a hole leaves a default as it is, but mending an error or reading a module may not.
        let ignores_holes = self.session.marks.said
            == self.reports.diagnostics.len() + self.reports.unknowns.len()
            && self.store.holes.len() > self.session.marks.holes;
        self.solver().apply_defaults(&crate::solve::Defaults { types, classes, is_extended, ignores_holes })
    }

    #[inline(never)]
    fn check_coverage(&mut self) {
        let mut matches = std::mem::take(&mut self.session.matches);
        // Coverage reads the patterns while the solver adds evidence.
        let patterns =
            coverage::Patterns::take(&mut self.terms, std::mem::take(&mut self.session.literal_views));
        let quiet = self.options.terms.quiet;
        for Match { span, scrutinee, arms, place, is_binding } in matches.drain(..) {
            let (scrutinee, rows) = (
                self.zonk(scrutinee),
                arms.iter().map(|arm| (arm.0, arm.2)).collect::<smallvec::SmallVec<[_; 4]>>(),
            );
            self.revisit(place, |this| {
                let coverage = coverage::check(&mut this.solver(), &patterns, scrutinee, &rows);
                if !(coverage.missing.is_empty()
                    || if is_binding { quiet.refutable_bindings } else { quiet.missing_arms })
                {
                    this.report(span, Problem::MissingCase(coverage.missing));
                }
                for arm in coverage.unreachable.into_iter().filter(|_| !quiet.unreachable_arms) {
                    this.report(arms[arm].1, Problem::UnreachableCase);
                }
            });
        }
        patterns.put_back(&mut self.terms);
        self.session.matches = matches;
    }
}
