//! Labels asked of a type that is not known yet, as in `fun r -> r.x`.
//!
//! There are no row variables. A demand waits until its type is solved. If nothing solves it, the type
//! is the one struct with that label, or else the record or variant of exactly the labels asked for.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::elab::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::elab) enum Row {
    Record,
    Variant,
}

/// The type that has a label, and the label's type in it.
#[derive(Clone, Copy)]
pub(in crate::elab) struct Labelled {
    pub whole: Ty,
    pub field: Ty,
}

pub(in crate::elab) struct Demand {
    row: Row,
    label: Ident,
    subject: Ty,
    /// Two variables that take the answer as it is, holes and all.
    answer: Labelled,
    /// Between `subject` and the whole, and between the field and its use. They wait for the answer.
    blocked: [Obligation; 2],
}

impl Elaborator<'_> {
    pub(in crate::elab) fn row_type(&mut self, row: Row, labels: &[Name], types: &[Ty]) -> Ty {
        let (labels, types) = (self.store.labels(labels), self.store.list(types));
        self.intern(if row == Row::Record {
            Node::Record(labels, types)
        } else {
            Node::Variant(labels, types)
        })
    }

    /// The least row with `label`, which a hole may stand for.
    pub(in crate::elab) fn unknown_row(&mut self, row: Row, label: Name) -> Labelled {
        Labelled { whole: self.row_type(row, &[label], &[Ty::UNKNOWN]), field: Ty::UNKNOWN }
    }

    /// `None` while the type is not known. A missing label is reported.
    pub(in crate::elab) fn find_label(
        &mut self,
        row: Row,
        subject: Ty,
        label: Ident,
    ) -> Option<Result<Labelled, Reported>> {
        let whole = self.expose(subject);
        let field = match (row, self.node(whole)) {
            (Row::Record, _) => self.projection(whole, label.name),
            (Row::Variant, Node::Variant(labels, types)) => self.store.field(labels, types, label.name),
            (Row::Variant, _) => None,
        };
        if let Some(field) = field {
            return Some(Ok(Labelled { whole, field }));
        }
        let head = self.store.head(whole);
        if matches!(head, Node::Meta(_)) || self.is_family_application(whole) && self.has_unsolved(whole) {
            return None;
        }
        let unknown = self.unknown_row(row, label.name);
        Some(match self.probe(|this| this.unify(whole, unknown.whole)) {
            Ok(_) => Ok(unknown),
            // The parser has reported a label that is missing.
            Err(_) if label.name == Name::ANONYMOUS => Err(Reported),
            Err(clash) => {
                Err(self.report(label.span, Problem::NoSuchLabel { row, label: label.name, subject, clash }))
            }
        })
    }

    /// Two variables for the answer to a demand.
    pub(in crate::elab) fn fresh_answer(&mut self) -> Labelled {
        Labelled { whole: self.fresh_type(Ty::STAR), field: self.fresh_type(Ty::STAR) }
    }

    pub(in crate::elab) fn demand(
        &mut self,
        row: Row,
        label: Ident,
        subject: Ty,
        answer: Labelled,
        blocked: [Obligation; 2],
    ) {
        self.session.demands.push(Demand { row, label, subject, answer, blocked });
    }

    pub(super) fn meet_demands(&mut self) {
        for demand in std::mem::take(&mut self.session.demands) {
            match self.revisit(demand.blocked[0].place, |this| {
                this.find_label(demand.row, demand.subject, demand.label)
            }) {
                Some(found) => self.answer(demand, found),
                None => self.session.demands.push(demand),
            }
        }
    }

    fn answer(
        &mut self,
        Demand { row, label, subject, answer, mut blocked }: Demand,
        found: Result<Labelled, Reported>,
    ) {
        blocked[0].failed = found.is_err();
        let found = found.unwrap_or_else(|_| self.unknown_row(row, label.name));
        for (variable, value) in [(answer.whole, found.whole), (answer.field, found.field)] {
            if let Some(meta) = self.as_unsolved(variable) {
                self.metas.assign(meta, value);
            }
        }
        // A wide row is not walked again for each of its labels.
        if self.resolve(subject) == found.whole {
            self.session.needless_casts.push(blocked[0].site);
        } else {
            self.session.obligations.push(blocked[0]);
        }
        self.session.obligations.push(blocked[1]);
    }

    /// Chooses types for demands that nothing else decides. Says whether there were any.
    pub(super) fn decide_demands(&mut self) -> bool {
        let demands = std::mem::take(&mut self.session.demands);
        let mut by_subject = FxHashMap::<Ty, (Row, Vec<Name>, FxHashSet<Name>)>::default();
        let (mut order, mut fields) = (Vec::new(), FxHashSet::default());
        for demand in &demands {
            let subject = self.whnf(demand.subject);
            let (row, labels, seen) = by_subject.entry(subject).or_insert_with(|| {
                order.push(subject);
                (demand.row, Vec::new(), FxHashSet::default())
            });
            if *row == demand.row && seen.insert(demand.label.name) {
                labels.push(demand.label.name);
            }
            let Obligation { from, to, .. } = demand.blocked[1];
            fields.extend([self.whnf(from), self.whnf(to)]);
        }
        // The field of one demand may be the subject of another, and must wait for the first.
        let outermost = order.iter().any(|subject| !fields.contains(subject));
        let progress = self.metas.progress;
        for subject in order.into_iter().filter(|subject| !(outermost && fields.contains(subject))) {
            if let Some(meta) = self.as_unsolved(subject) {
                let (row, labels, _) = &by_subject[&subject];
                let state = self.metas.state(meta);
                let chosen = if state.touched { Ty::UNKNOWN } else { self.least_row(*row, labels) };
                self.confine(chosen, state.level);
                self.metas.assign(meta, chosen);
            }
        }
        let any = !demands.is_empty();
        if self.metas.progress != progress {
            self.session.demands = demands;
            return true;
        }
        // Each is on a family or variable applied to something unsolved: an ordinary obligation says why.
        for demand in demands {
            let unknown = self.unknown_row(demand.row, demand.label.name);
            self.answer(demand, Ok(unknown));
        }
        any
    }

    fn least_row(&mut self, row: Row, labels: &[Name]) -> Ty {
        if row == Row::Record
            && let Some(owner) = labels.iter().find_map(|&label| self.only_struct_with(label))
        {
            let candidate = self.fresh_application(owner, false);
            if labels.iter().all(|&label| self.projection(candidate, label).is_some()) {
                return candidate;
            }
        }
        let types: TyVec = labels.iter().map(|_| self.fresh_type(Ty::STAR)).collect();
        self.row_type(row, labels, &types)
    }

    /// The module's own structs hide those of its imports.
    fn only_struct_with(&mut self, label: Name) -> Option<Global> {
        if let Some(&known) = self.declared.lasting.struct_with_label.get(&label) {
            return known;
        }
        let has_label = |program: &Program, global: Global| {
            let (store, label) = (&program.store, program.store.names.find(self.store.text(label))?);
            let Definition::Struct { fields, .. } = store.globals[global].definition else { return None };
            let Node::Record(labels, _) = store.node(fields) else { return None };
            store.label_position(labels, label)
        };
        let sources = self
            .imports
            .modules()
            .into_iter()
            .filter(|it| it.program.store.names.find(self.store.text(label)).is_some());
        let declared =
            sources.flat_map(|source| source.program.declarations.iter().map(move |&it| (source, it)));
        let owners: Vec<_> =
            declared.filter(|&(source, global)| has_label(source.program, global).is_some()).collect();
        let owner = if let [(source, global)] = owners[..] { Some(self.adopt(source, global)) } else { None };
        self.declared.lasting.struct_with_label.insert(label, owner);
        owner
    }

    /// A data type with all its arguments: fresh variables, or else unknown.
    pub(in crate::elab) fn fresh_application(&mut self, data: Global, unknown: bool) -> Ty {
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
