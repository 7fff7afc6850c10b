//! Labels asked of a type that is not known yet, as in `fun r -> r.x`.
//!
//! There are no row variables. A demand waits until its type is solved. If nothing solves it, the type
//! is the one struct with that label, or else the record or variant of exactly the labels asked for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::goals::{Source, Status, Task};
use super::{Answer, Clash, Event, Solver};
use crate::core::{Argument, Constructors, Context, Global, Node, Reduce, Store, Substitute, Ty, TyVec};
use crate::source::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Row {
    Record,
    Variant,
}

/// The type that has a label, and the label's type in it.
#[derive(Clone, Copy)]
pub(crate) struct Labelled {
    pub whole: Ty,
    pub field: Ty,
}

#[derive(Clone)]
pub(crate) struct Demand {
    pub row: Row,
    pub subject: Ty,
    /// Each label, and the type that it is used at.
    pub labels: Vec<(Name, Ty)>,
    /// The one struct that has the label.
    pub owner: Option<Global>,
    /// It is written as a record, so it is not taken for a struct.
    pub is_written: bool,
}

/// All that is asked of one type.
struct Asked {
    row: Row,
    labels: Vec<Name>,
    seen: FxHashSet<Name>,
    owner: Option<Global>,
    is_written: bool,
}

impl Row {
    pub fn of(self, store: &mut Store, labels: &[Name], types: &[Ty]) -> Ty {
        let (labels, types) = (store.labels(labels), store.list(types));
        store.intern(if self == Row::Record {
            Node::Record(labels, types)
        } else {
            Node::Variant(labels, types)
        })
    }

    /// The least row with `label`, which a hole may stand for.
    pub fn unknown(self, store: &mut Store, label: Name) -> Labelled {
        Labelled { whole: self.of(store, &[label], &[Ty::UNKNOWN]), field: Ty::UNKNOWN }
    }
}

impl Solver<'_> {
    pub fn find_label(&mut self, row: Row, subject: Ty, label: Name) -> Answer<Labelled, Clash> {
        let whole = self.expose(subject);
        let field = match (row, self.node(whole)) {
            (Row::Record, _) => self.projection(whole, label),
            (Row::Variant, Node::Variant(labels, types)) => self.store.field(labels, types, label),
            (Row::Variant, _) => None,
        };
        if let Some(field) = field {
            return Answer::Yes(Labelled { whole, field });
        } else if !self.is_decided(whole) {
            return Answer::CannotTell;
        }
        let unknown = row.unknown(self.store, label);
        match self.probe(|this| this.unify(whole, unknown.whole)) {
            Ok(_) => Answer::Yes(unknown),
            Err(clash) => Answer::No(clash),
        }
    }

    /// Whether solving more variables cannot change the head of a type.
    pub fn is_decided(&mut self, ty: Ty) -> bool {
        let exposed = self.expose(ty);
        !(matches!(self.store.head(exposed), Node::Meta(_))
            || self.is_family_application(exposed) && self.has_unsolved(exposed))
    }

    /// Chooses types for the demands among `stuck`. If it can choose none, it gives one up.
    pub(super) fn decide_labels(&mut self, stuck: &[usize]) -> Option<Event> {
        let (mut by_subject, mut order, mut fields) =
            (FxHashMap::default(), Vec::new(), FxHashSet::default());
        let mut first = None;
        for &position in stuck {
            let Task::Labels(demand) = self.group.work.goals[position].task.clone() else { continue };
            let (subject, row) = (self.whnf(demand.subject), demand.row);
            first = first.or(Some(position));
            let asked = by_subject.entry(subject).or_insert_with(|| {
                order.push(subject);
                Asked { row, labels: Vec::new(), seen: FxHashSet::default(), owner: None, is_written: false }
            });
            (asked.owner, asked.is_written) =
                (asked.owner.or(demand.owner), asked.is_written | demand.is_written);
            for (label, used) in demand.labels {
                asked.labels.extend((asked.row == row && asked.seen.insert(label)).then_some(label));
                fields.insert(self.whnf(used));
            }
        }
        // The field of one demand may be the subject of another, and must wait for the first.
        let (outermost, before) =
            (order.iter().any(|subject| !fields.contains(subject)), self.metas.changed.len());
        for subject in order.into_iter().filter(|subject| !(outermost && fields.contains(subject))) {
            if let Some(meta) = self.as_unsolved(subject) {
                let (state, asked) = (self.metas.state(meta), &by_subject[&subject]);
                let chosen = if state.touched { Ty::UNKNOWN } else { self.least_row(asked) };
                self.confine(chosen, state.level);
                self.metas.assign(meta, chosen);
            }
        }
        let goal = &mut self.group.work.goals[first.filter(|_| self.metas.changed.len() == before)?];
        goal.status = Status::Done;
        if let Source::Equality(ticket) = goal.source { Some(Event::Decided(ticket)) } else { None }
    }

    fn least_row(&mut self, Asked { row, labels, owner, is_written, .. }: &Asked) -> Ty {
        if let Some(owner) = owner.filter(|_| !is_written) {
            let candidate = self.fresh_application(owner, false);
            if labels.iter().all(|&label| self.projection(candidate, label).is_some()) {
                return candidate;
            }
        }
        let types: TyVec = labels.iter().map(|_| self.fresh_type(Ty::STAR)).collect();
        row.of(self.store, labels, &types)
    }

    /// A data type with all its arguments: fresh variables, or else unknown.
    pub fn fresh_application(&mut self, data: Global, unknown: bool) -> Ty {
        let (mut ty, mut kind) = (self.store.con(data), self.store.globals[data].classifier);
        loop {
            let argument = match self.node(kind) {
                Node::Bind(_, binders, body) => {
                    let argument = if unknown { Ty::KHOLE } else { self.fresh_kind() };
                    kind = self.instantiate(binders, body, argument);
                    Argument::Kind(argument)
                }
                Node::Arrow(parameter, result) => {
                    kind = result;
                    let unknown = unknown || matches!(self.node(parameter), Node::Vector(_));
                    Argument::Type(if unknown { Ty::UNKNOWN } else { self.fresh_type(parameter) })
                }
                _ => return ty,
            };
            ty = self.store.apply_spine(ty, &[argument]);
        }
    }
}
