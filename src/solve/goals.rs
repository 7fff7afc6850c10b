//! The worklist: equalities, class constraints and labels that wait for variables to be solved.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::givens::Vagueness;
use super::{Clash, Demand, GivensId, Solver};
use crate::core::{Meta, Reduce, Ty, TyVec};

/// How often one goal is tried. Only dependencies that never stop making types larger come near it.
const TRIES: u32 = 2_000;

/// The asker's name for a goal, which comes back in an [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ticket(pub u32);

/// What the asker must hear of before solving goes on.
pub(crate) enum Event {
    /// The sides of an equality cannot be made equal.
    Unequal(Ticket, Clash),
    /// A class constraint comes down to this equality, which cannot hold.
    Unmet(Ticket, Ty),
    /// Nothing more will be known of a type that labels were asked of.
    Decided(Ticket),
}

/// How far to go when nothing more follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// No further.
    Deduce,
    /// To guesses, for the goals from this one on.
    Guess(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Equality(Ticket),
    /// A class constraint that was asked for, and whether it may become part of an inferred type.
    Class(Ticket, bool),
    /// It only helps inference. If it fails, so does the constraint that it came from.
    Hint,
}

#[derive(Clone)]
pub(super) enum Task {
    Equal(Ty, Ty),
    /// With the number of instances that led to it.
    Class(Ty, u32),
    Labels(Box<Demand>),
}

pub(super) struct Goal {
    pub task: Task,
    pub source: Source,
    pub givens: Option<GivensId>,
    pub status: Status,
    tries: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Queued,
    Stuck,
    Done,
}

#[derive(Default)]
pub(super) struct Worklist {
    pub goals: Vec<Goal>,
    queue: VecDeque<u32>,
    waiting: FxHashMap<Meta, SmallVec<[u32; 2]>>,
    /// How many changes to variables have woken their goals.
    woken: usize,
    /// How many goals belong to definitions that are done.
    pub excused: usize,
    /// Nothing else is left that could decide a variable, so a choice between equal types may be made.
    pub may_guess: bool,
    /// The class constraints that have been taken up, so that one which leads back to itself ends.
    pub seen: FxHashSet<(Option<GivensId>, Ty)>,
    pub dependents: super::dependencies::Dependents,
}

impl Worklist {
    pub fn clear(&mut self) {
        // Clearing a table takes as long as it is large, so none is kept.
        if !self.goals.is_empty() {
            *self = Worklist { goals: std::mem::take(&mut self.goals), ..Worklist::default() };
            self.goals.clear();
        }
        (self.woken, self.may_guess) = (0, false);
    }

    fn wake(&mut self, position: u32) {
        let goal = &mut self.goals[position as usize];
        if goal.status == Status::Stuck {
            goal.status = Status::Queued;
            self.queue.push_back(position);
        }
    }

    /// The positions of the goals from `first` on that are stuck.
    pub fn stuck(&self, first: usize) -> Vec<usize> {
        (first..self.goals.len()).filter(|&position| self.goals[position].status == Status::Stuck).collect()
    }
}

impl Goal {
    pub fn types(&self) -> TyVec {
        match self.task {
            Task::Equal(left, right) => TyVec::from_slice(&[left, right]),
            Task::Class(constraint, _) => TyVec::from_slice(&[constraint]),
            Task::Labels(ref demand) => TyVec::from_slice(&[demand.subject]),
        }
    }
}

impl Solver<'_> {
    /// Asks for two types to be made equal, as far as their variables allow.
    pub fn want_equal(&mut self, left: Ty, right: Ty, ticket: Ticket) {
        if self.store.has_metas(left) || self.store.has_metas(right) || self.is_open(left) {
            self.push_goal(Task::Equal(left, right), Source::Equality(ticket));
        }
    }

    /// Lets a constraint have its say on the variables in it. Its dictionary is found later.
    pub fn want_class(&mut self, constraint: Ty, ticket: Ticket, may_infer: bool) {
        if self.store.has_metas(constraint) || self.is_open(constraint) {
            self.push_goal(Task::Class(constraint, 0), Source::Class(ticket, may_infer));
        }
    }

    pub fn want_labels(&mut self, demand: Demand, ticket: Ticket) {
        self.push_goal(Task::Labels(Box::new(demand)), Source::Equality(ticket));
    }

    pub(super) fn push_goal(&mut self, task: Task, source: Source) {
        let work = &mut self.group.work;
        work.queue.push_back(work.goals.len() as u32);
        work.goals.push(Goal { task, source, givens: self.givens, status: Status::Queued, tries: 0 });
    }

    /// Adds a goal that has just been tried.
    pub(super) fn push_stuck(&mut self, task: Task, source: Source) {
        self.group.work.goals.push(Goal {
            task,
            source,
            givens: self.givens,
            status: Status::Stuck,
            tries: 0,
        });
        self.put_to_sleep(self.group.work.goals.len() - 1);
    }

    /// Works until the asker must hear of something, or else until nothing more can be done.
    pub fn next_event(&mut self, effort: Effort) -> Option<Event> {
        if self.group.work.goals.is_empty() {
            return None;
        }
        loop {
            while let Some(position) = self.next_ready() {
                if let Some(event) = self.attempt(position) {
                    return Some(event);
                }
            }
            let Effort::Guess(first) = effort else { return None };
            let (stuck, before) = (self.group.work.stuck(first), self.metas.changed.len());
            if !std::mem::replace(&mut self.group.work.may_guess, true) {
                stuck.into_iter().for_each(|position| self.group.work.wake(position as u32));
            } else if let Some(event) = self.decide_labels(&stuck) {
                return Some(event);
            } else if self.metas.changed.len() == before && !self.combine_equalities(&stuck) {
                while self.spread_touches(&stuck) {}
                self.group.work.may_guess = false;
                return None;
            }
        }
    }

    /// Lets each stuck equality about a family rewrite the others, as a given would. With `Store a ~ Store c` and
    /// `Item (Store a) ~ a`, the hint `Item (Store c) ~ a` may solve `a`. Says whether a variable was solved.
    fn combine_equalities(&mut self, stuck: &[usize]) -> bool {
        const MOST: usize = 32;
        let (before, mut equalities) = (self.metas.changed.len(), Vec::new());
        for &position in stuck {
            let goal = &self.group.work.goals[position];
            if let (&Task::Equal(left, right), givens, true) =
                (&goal.task, goal.givens, equalities.len() < MOST)
            {
                let parts = self.under(givens, |this| this.stuck_equalities(left, right));
                equalities.extend(
                    parts.into_iter().filter_map(|it| self.as_equality(it)).map(|it| (givens, [it.1, it.2])),
                );
            }
        }
        for (own, &(_, [left, right])) in equalities.iter().enumerate() {
            for (family, value) in [(left, right), (right, left)] {
                let family = self.resolved(family);
                if !self.is_family_application(family) || !self.has_unsolved(family) {
                    continue;
                }
                let mut rule = FxHashMap::from_iter([(family, value)]);
                for (_, &(givens, sides)) in equalities.iter().enumerate().filter(|it| it.0 != own) {
                    let sides = sides.map(|side| self.resolved(side));
                    let new = sides.map(|side| self.replaced(side, &mut rule));
                    if new != sides {
                        _ = self.under(givens, |this| this.agree(new[0], new[1]));
                    }
                }
            }
        }
        self.metas.changed.len() > before
    }

    fn next_ready(&mut self) -> Option<usize> {
        let work = &mut self.group.work;
        if !work.waiting.is_empty() {
            for meta in &self.metas.changed[work.woken..] {
                work.waiting.remove(meta).into_iter().flatten().for_each(|position| work.wake(position));
            }
        }
        work.woken = self.metas.changed.len();
        work.queue.pop_front().map(|position| position as usize)
    }

    fn attempt(&mut self, position: usize) -> Option<Event> {
        let goal = &mut self.group.work.goals[position];
        (goal.status, goal.tries) = (Status::Done, goal.tries + 1);
        let (task, source, givens) = (goal.task.clone(), goal.source, goal.givens);
        (goal.tries < TRIES || matches!(task, Task::Labels(_))).then_some(())?;
        let outcome = self.under(givens, |this| match task {
            Task::Equal(left, right) => this.attempt_equality(left, right, source),
            Task::Class(constraint, depth) => Ok(this.attempt_class(constraint, depth, source)),
            Task::Labels(demand) => match source {
                Source::Equality(ticket) if this.is_decided(demand.subject) => Err(Event::Decided(ticket)),
                _ => Ok(Status::Stuck),
            },
        });
        if let Ok(Status::Stuck) = outcome {
            self.group.work.goals[position].status = Status::Stuck;
            self.put_to_sleep(position);
        }
        outcome.err()
    }

    fn attempt_equality(&mut self, left: Ty, right: Ty, source: Source) -> Result<Status, Event> {
        if !(self.is_open(left) || self.has_unsolved(right)) {
            return Ok(Status::Done);
        }
        let before = self.metas.changed.len();
        match (self.agree(left, right), source) {
            (Ok(true), _) | (Err(_), Source::Hint) => Ok(Status::Done),
            // What one part has solved may let another part go on.
            (Ok(false), _) if self.metas.changed.len() > before => match self.agree(left, right) {
                Ok(false) => Ok(Status::Stuck),
                _ => self.attempt_equality(left, right, source),
            },
            (Ok(false), _) => Ok(Status::Stuck),
            (Err(clash), Source::Equality(ticket)) => Err(Event::Unequal(ticket, clash)),
            (Err(_), Source::Class(ticket, _)) => {
                let kind = self.kind_of(left);
                Err(Event::Unmet(ticket, self.store.equality(kind, left, right)))
            }
        }
    }

    /// Files a stuck goal under each variable that it, or a given around it, mentions.
    fn put_to_sleep(&mut self, position: usize) {
        let goal = &self.group.work.goals[position];
        let (mut types, givens) = (goal.types(), goal.givens);
        if let Some(assumed) = self.under(givens, Self::refinements).filter(|assumed| assumed.provisional) {
            types.extend(assumed.equalities.iter().flat_map(|&(left, right)| [left, right]));
            types.extend(assumed.dictionaries.iter().map(|given| given.0));
        }
        for ty in types {
            self.visit_unsolved(ty, |this, meta| {
                let waiting = this.group.work.waiting.entry(meta).or_default();
                if waiting.last() != Some(&(position as u32)) {
                    waiting.push(position as u32);
                }
            });
        }
    }

    /// A goal that waits on a hole or a touched variable, or lies under a given that does, would have solved
    /// its other variables had the hole been filled. Says whether any was touched for that.
    fn spread_touches(&mut self, stuck: &[usize]) -> bool {
        let mut spread = false;
        for &position in stuck {
            let goal = &self.group.work.goals[position];
            let (own, givens, is_class) = (goal.types(), goal.givens, matches!(goal.task, Task::Class(..)));
            let mut untouched = false;
            for &ty in &own {
                self.visit_unsolved(ty, |this, meta| untouched |= !this.metas.state(meta).touched);
            }
            if untouched && self.under(givens, |this| this.waits_on_hole(&own, is_class)) {
                own.into_iter().for_each(|ty| self.touch(ty));
                spread = true;
            }
        }
        spread
    }

    /// For a stuck goal about `types`, under its own givens.
    fn waits_on_hole(&mut self, types: &[Ty], is_class: bool) -> bool {
        let by_itself = |this: &mut Self| match is_class {
            true => {
                types.iter().any(|&ty| this.has_met_hole(ty))
                    || this.may_be_driven_by_hole(types[0])
                    || this.may_be_decided_unseen(types[0])
                    || this.is_of_data_family(types[0])
            }
            false => types.iter().any(|&ty| this.has_touched(ty)),
        };
        let by_a_given =
            |this: &mut Self| this.given_equalities().iter().any(|sides| this.has_touched(sides.0));
        // In Haskell, an equation or a given that was not read counts as a hole too.
        let by_the_unseen = |this: &mut Self| {
            types.iter().any(|&ty| this.has_vague_family(ty))
                || !is_class && this.vagueness() != Vagueness::None
        };
        by_itself(self) || by_a_given(self) || self.store.is_first_order && by_the_unseen(self)
    }
}
