//! The life of one dependency group's variables: the work that waits for its end, and the order in
//! which that is done.

use rustc_hash::FxHashMap;

use super::demands::Waiting;
use super::wanted::Wanted;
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
pub(super) struct Marks {
    pub holes: usize,
    pub terms: usize,
    pub patterns: usize,
    pub coercions: usize,
    pub locals: usize,
    scopes: usize,
    pub facts: usize,
}

pub(in crate::elab) struct Session {
    pub first_var: Var,
    /// Whether it has a body, from which an omitted type could be inferred.
    pub has_terms: bool,

    pub(super) marks: Marks,
    pub(super) obligations: Vec<Obligation>,
    pub(super) demands: Vec<Option<Waiting>>,
    pub(super) wanted: Vec<Wanted>,
    /// And every ascription, which may be needless too.
    pub needless_casts: Vec<Site>,
    pub matches: Vec<Match>,
    /// Where the definitions in hand call each other, still without their inferred arguments.
    pub recursive_uses: Vec<(Target, TermId)>,
    /// What `type … in` has bound, oldest first.
    pub aliases: Vec<Var>,
    /// The parameters that a hole had before it gained generalized ones.
    pub(super) first_parameters: FxHashMap<HoleId, Types>,
    /// The kind variables that each declaration of the group turned out to take.
    pub kind_arguments: FxHashMap<Global, Vec<Var>>,

    /// What each type is with its variables written in.
    pub(super) zonked: FxHashMap<Ty, Ty>,
    /// How many groups have begun.
    number: u32,
}

impl Default for Session {
    fn default() -> Session {
        Session {
            first_var: Var::FIRST,
            has_terms: false,

            marks: Marks::default(),

            obligations: Vec::new(),
            demands: Vec::new(),
            wanted: Vec::new(),
            needless_casts: Vec::new(),
            matches: Vec::new(),
            recursive_uses: Vec::new(),
            aliases: Vec::new(),
            first_parameters: FxHashMap::default(),
            kind_arguments: FxHashMap::default(),

            zonked: FxHashMap::default(),
            number: 0,
        }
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
        self.begin_group();
        self.session.has_terms = true;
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
        self.extend_hole_parameters(true);
        self.zonk_binders();
        self.solver().forget_assumptions();
        self.discharge_obligations();
        self.discharge_wanted();
        // There are more holes now, and the type holes in their types show what they gained.
        self.extend_hole_parameters(false);
        self.zonk_terms();
        self.check_coverage();
    }

    /// Ends a group in which nothing is generalized.
    pub(in crate::elab) fn end_group(&mut self) {
        self.solve(Effort::Guess(0));
        self.default_remaining();
        self.finish_group();
        self.drop_needless_casts();
    }

    fn check_coverage(&mut self) {
        let mut matches = std::mem::take(&mut self.session.matches);
        // Coverage reads the patterns while the solver adds evidence.
        let patterns = coverage::Patterns::take(&mut self.terms);
        for Match { span, scrutinee, arms, place } in matches.drain(..) {
            let (scrutinee, rows) =
                (self.zonk(scrutinee), arms.iter().map(|arm| arm.0).collect::<smallvec::SmallVec<[_; 4]>>());
            self.revisit(place, |this| {
                let coverage = coverage::check(&mut this.solver(), &patterns, scrutinee, &rows);
                if !coverage.missing.is_empty() {
                    this.report(span, Problem::MissingCase(coverage.missing));
                }
                for arm in coverage.unreachable {
                    this.report(arms[arm].1, Problem::UnreachableCase);
                }
            });
        }
        patterns.put_back(&mut self.terms);
        self.session.matches = matches;
    }
}
