//! All that branches: `if`, matches, and terms that need a proof.
//!
//! The arms of a match are tried in turn. The tests of one arm share a site, which tells the machine how far
//! to look for a test that fails, once one has met what is stuck.

use std::cell::OnceCell;

use super::{Compiler, Goal};
use crate::core::{Literal, Operator, Part, Pattern, PatternId, Term, TermId, Ty};
use crate::eval::code::{Branch, CastId, Comparison, Op, Register, Residue, SiteId};
use crate::eval::image::Constructor;
use crate::eval::layout::{Form, OPEN_FAMILY};
use crate::eval::parts::{Premises, bare, erased, premises};
use crate::eval::value::{Head, Value};
use crate::source::{Span, deep};

/// With fewer arms, testing each is as fast as a table.
const LEAST_SWITCH: usize = 4;

/// The tests of one arm.
struct Tests {
    site: SiteId,
    /// Where what is matched is written.
    span: Span,
    misses: Vec<usize>,
}

impl Compiler<'_, '_> {
    fn branch_site(
        &mut self,
        term: TermId,
        subject: Option<Register>,
        condition: Option<SiteId>,
        goal: Goal,
    ) -> SiteId {
        let is_in_prelude = self.image.modules[self.owner.0].source.is_prelude && self.frames.len() == 1;
        let (function, is_call) = (self.frame().id, is_in_prelude && goal == Goal::Return);
        let branch =
            Branch { term, function, subject, condition, join: None, is_call, free: OnceCell::new() };
        // A `let` ends where its body does, so the place of its failure is what it binds.
        let place = if let Term::Let(_, bound, _) = self.terms().terms[term] { bound } else { term };
        self.site(place, Residue::Branch(Box::new(branch)))
    }

    /// Says that the branches end here.
    fn join(&mut self, site: SiteId, goal: Goal) {
        let end = self.here() as u32;
        if let (Residue::Branch(branch), Goal::Into(to)) =
            (&mut self.image.sites[site as usize].residue, goal)
        {
            branch.join = Some((to, end));
        }
    }

    /// The jump past the other branches, unless this one has returned.
    fn leave(&mut self, goal: Goal) -> Option<usize> {
        (goal != Goal::Return).then(|| self.emit(Op::Jump { skip: 0 }))
    }

    /// An `if`, `&&` or `||`.
    pub(super) fn conditional(&mut self, term: TermId, goal: Goal) {
        let (condition, branches) = match self.terms().terms[term] {
            Term::If(condition, yes, no) => (condition, [Ok(yes), Ok(no)]),
            Term::Binary(Operator::And, left, right) => (left, [Ok(right), Err(Value::FALSE)]),
            Term::Binary(_, left, right) => (left, [Err(Value::TRUE), Ok(right)]),
            _ => unreachable!("no other term has a condition"),
        };
        let (test, comparison) = self.scoped(|this| this.condition(erased(this.terms(), condition)));
        let site = self.branch_site(term, None, comparison, goal);
        let test = self.emit_at(site, test);
        let branch = |this: &mut Self, branch| match branch {
            Ok(term) => this.term(term, goal),
            Err(value) => this.constant(value, goal),
        };
        branch(self, branches[0]);
        let exit = self.leave(goal);
        self.land([test]);
        branch(self, branches[1]);
        self.land(exit);
        self.join(site, goal);
    }

    fn condition(&mut self, condition: TermId) -> (Op, Option<SiteId>) {
        if let Term::Binary(operator, left, right) = self.terms().terms[condition]
            && let Some(comparison) = Comparison::of(operator)
        {
            let left = self.operand(left);
            let test = match self.small_literal(right) {
                Some(right) => Op::IfCompareSmall { comparison, left, right, skip: 0 },
                None => Op::IfCompare { comparison, left, right: self.operand(right), skip: 0 },
            };
            return (test, Some(self.site(condition, Residue::Operator(operator))));
        }
        (Op::If { condition: self.operand(condition), skip: 0 }, None)
    }

    /// A coercion is erased, but a term in it may loop or be stuck, and then it proves nothing.
    pub(super) fn once_proved(
        &mut self,
        term: TermId,
        premises: &Premises,
        goal: Goal,
        then: impl FnOnce(&mut Self),
    ) {
        if premises.terms.is_empty() && premises.locals.iter().all(|local| self.body.proven.contains(local)) {
            return then(self);
        }
        let site = self.branch_site(term, None, None, goal);
        self.prove(premises, site);
        then(self);
        self.join(site, goal);
    }

    fn prove(&mut self, premises: &Premises, site: SiteId) {
        self.scoped(|this| {
            let mut proofs: Vec<Register> = premises.terms.iter().map(|&term| this.operand(term)).collect();
            for &local in &premises.locals {
                if !this.body.proven.contains(&local) {
                    proofs.push(this.fetch(local, None));
                }
            }
            proofs.into_iter().for_each(|from| _ = this.emit_at(site, Op::Prove { from }));
        });
    }

    /// The arms of a `case`, or the one of a `let` or a function.
    pub(super) fn arms(&mut self, term: TermId, subject: Register, arms: &[(PatternId, TermId)], goal: Goal) {
        let terms = self.terms();
        if let [(pattern, body)] = *arms
            && let simple @ (Pattern::Bind(_) | Pattern::Wildcard) = bare(terms, pattern)
        {
            if let Pattern::Bind(local) = simple {
                self.bind(local, subject);
            }
            return self.term(body, goal);
        }
        let examined = match terms.terms[term] {
            Term::Case(examined, ..) | Term::Let(_, examined, _) => examined,
            _ => term,
        };
        let mut table = self.switch(subject, arms);
        let (mut sites, mut exits) = (Vec::new(), Vec::new());
        for &(pattern, body) in arms {
            if let Some(jumps) = &mut table {
                let taken: Vec<usize> = match self.constructor_of(pattern) {
                    Some(it) => jumps
                        .get_mut(it.head.index() - it.first.index())
                        .and_then(Option::take)
                        .into_iter()
                        .collect(),
                    None => std::mem::take(jumps).into_iter().flatten().collect(),
                };
                self.land(taken);
            }
            let site = self.branch_site(term, Some(subject), None, goal);
            let mut tests = Tests { site, span: terms.place(examined), misses: Vec::new() };
            self.scoped(|this| {
                this.pattern(pattern, subject, &mut tests);
                this.term(body, goal);
            });
            exits.extend(self.leave(goal));
            self.land(tests.misses);
            sites.push(site);
        }
        self.land(table.into_iter().flatten().flatten());
        sites.push(self.branch_site(term, Some(subject), None, goal));
        self.emit_at(sites[sites.len() - 1], Op::NoArm);
        self.land(exits);
        sites.into_iter().for_each(|site| self.join(site, goal));
    }

    fn constructor_of(&mut self, pattern: PatternId) -> Option<Constructor> {
        let Pattern::Constructor { constructor, .. } = bare(self.terms(), pattern) else { return None };
        self.image.constructor((self.owner.0, constructor))
    }

    /// A table with a jump for each constructor, which is to lead to the first arm that it may match.
    fn switch(&mut self, from: Register, arms: &[(PatternId, TermId)]) -> Option<Vec<Option<usize>>> {
        let Constructor { first, count, .. } = self.constructor_of(arms.get(LEAST_SWITCH - 1)?.0)?;
        (count <= 4 * arms.len()).then_some(())?;
        self.emit(Op::Switch { from, first, count: count as u32 });
        Some((0..count).map(|_| Some(self.emit(Op::Jump { skip: 0 }))).collect())
    }

    fn pattern(&mut self, pattern: PatternId, from: Register, tests: &mut Tests) {
        deep(|| self.pattern_form(pattern, from, tests));
    }

    fn pattern_form(&mut self, pattern: PatternId, from: Register, tests: &mut Tests) {
        let terms = self.terms();
        let lists = &terms.pattern_lists;
        match terms.patterns[pattern] {
            Pattern::Wildcard => {}
            Pattern::Bind(local) => self.bind(local, from),
            Pattern::Ascribe(inside, _) => self.pattern(inside, from, tests),
            Pattern::Literal(literal @ Literal::Symbol(_)) => {
                let head = self.literal(literal).head();
                self.unpack(head, OPEN_FAMILY, from, 0, tests);
            }
            Pattern::Literal(literal) => {
                let value = self.literal(literal);
                self.equal(value, from, tests);
            }
            Pattern::SingletonInt(index, proof) => {
                let (value, from) =
                    (self.singleton_index(index), self.unpack(Head::SINGLETON_INT, 0, from, 1, tests));
                self.equal(value, from, tests);
                self.body.proven.insert(proof);
            }
            Pattern::OtherInt(index, proof, inside) => {
                let (value, number) =
                    (self.singleton_index(index), self.unpack(Head::SINGLETON_INT, 0, from, 1, tests));
                let index = self.add_static(value);
                tests.misses.push(self.emit_at(tests.site, Op::MatchOther { from: number, index, skip: 0 }));
                self.body.proven.insert(proof);
                self.pattern(inside, from, tests);
            }
            Pattern::Constructor { constructor, evidence, fields, .. } => {
                let (evidence, fields) = (evidence.of(&terms.local_lists), fields.of(lists));
                let found =
                    self.image.constructor((self.owner.0, constructor)).expect("the kernel checks it");
                let (indices, context) = evidence.split_at(evidence.len().saturating_sub(found.evidence));
                let family = found.count.next_power_of_two().ilog2() as u8;
                let first = self.unpack(found.head, family, from, found.size, tests);
                self.body.proven.extend(indices);
                context
                    .iter()
                    .zip(first..Register::MAX)
                    .for_each(|(&local, register)| self.bind_evidence(local, register));
                // A constructor whose type ends in a hole may be matched with more fields than it has.
                let (own, hidden) = fields.split_at(fields.len().min(found.size - found.evidence));
                self.items(own, first.saturating_add(found.evidence as Register), tests);
                if !hidden.is_empty() {
                    self.undecided(None, hidden, from, tests);
                }
            }
            Pattern::Vector(items) => self.product_pattern(Form::Vector, items.of(lists), from, tests),
            Pattern::Tuple(items) => self.product_pattern(Form::Tuple, items.of(lists), from, tests),
            Pattern::Variant(..) | Pattern::Record(..) => self.labelled(pattern, from, tests, Self::pattern),
            Pattern::Pack(_, inside) => {
                let to = self.fresh();
                self.emit_at(tests.site, Op::Open { to, from });
                self.pattern(inside, to, tests);
            }
            Pattern::Cast(inside, _) => self.cast_pattern(pattern, inside, from, tests),
            Pattern::Coerce(inside, coercion) => {
                let premises = premises(terms, coercion);
                self.prove(&premises, tests.site);
                match premises.is_gradual {
                    true => self.cast_pattern(pattern, inside, from, tests),
                    false => self.pattern(inside, from, tests),
                }
            }
            Pattern::Hole(hole, _, inside) => {
                let site = self.hole_site(hole, Part::Pattern(pattern), Vec::new());
                self.undecided(Some(site), inside.of(lists), from, tests);
            }
            _ => unreachable!("only Haskell has the other patterns"),
        }
    }

    /// Tests the layout, and gives the first of the registers with the fields.
    fn unpack(
        &mut self,
        head: Head,
        family: u8,
        from: Register,
        count: usize,
        tests: &mut Tests,
    ) -> Register {
        let to = self.reserve(count);
        tests.misses.push(
            self.emit_at(tests.site, Op::Match { family, from, to, count: count as u16, head, skip: 0 }),
        );
        to
    }

    fn items(&mut self, items: &[PatternId], first: Register, tests: &mut Tests) {
        items
            .iter()
            .zip((first..Register::MAX).cycle())
            .for_each(|(&item, from)| self.pattern(item, from, tests));
    }

    fn product_pattern(&mut self, form: Form, items: &[PatternId], from: Register, tests: &mut Tests) {
        let head = self.image.layouts.shared(form, items.len());
        let first = self.unpack(head, 0, from, items.len(), tests);
        self.items(items, first, tests);
    }

    fn equal(&mut self, value: Value, from: Register, tests: &mut Tests) {
        let test = match value.is_small() {
            true => Op::MatchSmall { from, value, skip: 0 },
            false => Op::MatchStatic { from, index: self.add_static(value), skip: 0 },
        };
        tests.misses.push(self.emit_at(tests.site, test));
    }

    /// A record or a variant, each of whose parts is matched by `part`.
    fn labelled(
        &mut self,
        pattern: PatternId,
        from: Register,
        tests: &mut Tests,
        part: fn(&mut Self, PatternId, Register, &mut Tests),
    ) {
        let terms = self.terms();
        match terms.patterns[pattern] {
            Pattern::Variant(label, payload) => {
                let label = self.label(label);
                let head = self.image.layouts.shared(Form::Variant(label), 1);
                let to = self.unpack(head, OPEN_FAMILY, from, 1, tests);
                part(self, payload, to, tests);
            }
            Pattern::Record(labels, items) => {
                for (label, &item) in self.labels(labels).into_iter().zip(items.of(&terms.pattern_lists)) {
                    let to = self.fresh();
                    self.select(from, label, tests.site, Goal::Into(to));
                    part(self, item, to, tests);
                }
            }
            _ => unreachable!("no other pattern has labels"),
        }
    }

    fn cast_pattern(&mut self, whole: PatternId, inside: PatternId, from: Register, tests: &mut Tests) {
        if matches!(self.terms().patterns[inside], Pattern::Variant(..) | Pattern::Record(..))
            && self.is_unknown(|typing| typing.patterns.get(&whole))
        {
            return self.labelled(inside, from, tests, |this, part, from, tests| {
                let cast = this.cast_between(|typing| Some((&Ty::UNKNOWN, typing.patterns.get(&part)?)));
                this.after_cast(cast, part, from, tests);
            });
        }
        let cast = self.cast_between(|typing| typing.patterns.get(&whole).zip(typing.patterns.get(&inside)));
        self.after_cast(cast, inside, from, tests);
    }

    fn after_cast(
        &mut self,
        cast: Option<CastId>,
        pattern: PatternId,
        mut from: Register,
        tests: &mut Tests,
    ) {
        if let Some(cast) = cast {
            let (site, to) = (self.site_at(tests.span, Residue::Cast), self.fresh());
            self.emit_at(tests.site, Op::Cast { to, from, cast, site });
            from = to;
        }
        self.pattern(pattern, from, tests);
    }

    /// The arm is never taken, so the patterns inside only need somewhere for their variables to be.
    fn undecided(&mut self, hole: Option<SiteId>, inside: &[PatternId], from: Register, tests: &mut Tests) {
        self.emit_at(tests.site, Op::Undecided { from, hole });
        let (start, mut unreached) = (self.here(), Tests { site: 0, span: tests.span, misses: Vec::new() });
        inside.iter().for_each(|&pattern| self.pattern(pattern, from, &mut unreached));
        self.frame().code.truncate(start);
    }
}
