//! Labels asked of a type, which the solver may have to wait for.

use crate::core::{Context, Definition, Global, Node, Program, Term, Ty};
use crate::elab::Elaborator;
use crate::elab::group::{Obligation, Site};
use crate::elab::report::{Problem, Reported};
use crate::solve::{Answer, Demand, Labelled, Row, Ticket};
use crate::source::Name;
use crate::syntax::ast::Ident;

/// One label of a type that is not known yet.
pub(in crate::elab) struct Asked {
    pub label: Ident,
    /// A variable that takes the label's type as it is, holes and all.
    pub field: Ty,
    /// Between that and its use.
    pub used: Obligation,
}

pub(super) struct Waiting {
    row: Row,
    subject: Ty,
    /// A variable that takes the row.
    whole: Ty,
    /// Between that and the subject.
    meets: Obligation,
    asked: Vec<Asked>,
}

impl Elaborator<'_> {
    pub(in crate::elab) fn row_type(&mut self, row: Row, labels: &[Name], types: &[Ty]) -> Ty {
        row.of(&mut self.store, labels, types)
    }

    /// `None` while the type is not known. A missing label is reported.
    pub(in crate::elab) fn find_label(
        &mut self,
        row: Row,
        subject: Ty,
        label: Ident,
    ) -> Option<Result<Labelled, Reported>> {
        match self.solver().find_label(row, subject, label.name) {
            Answer::Yes(found) => Some(Ok(found)),
            // The parser has reported a label that is missing.
            Answer::No(_) if label.name == Name::ANONYMOUS => Some(Err(Reported)),
            Answer::No(clash) => Some(Err(
                self.report(label.span, Problem::NoSuchLabel { row, label: label.name, subject, clash })
            )),
            Answer::CannotTell => None,
        }
    }

    /// Leaves the obligations until `subject` is known. `whole` is a variable for the row that it is.
    pub(in crate::elab) fn demand(
        &mut self,
        row: Row,
        subject: Ty,
        whole: Ty,
        meets: Obligation,
        asked: Vec<Asked>,
    ) {
        let used = |Asked { label, field, used }: &Asked| {
            (label.name, if used.from == *field { used.to } else { used.from })
        };
        let is_written = matches!(meets.site, Site::Pattern(_));
        let first = asked.first().filter(|_| row == Row::Record && !is_written);
        let owner = first.and_then(|first| self.only_struct_with(first.label.name));
        let demand = Demand { row, subject, labels: asked.iter().map(used).collect(), owner, is_written };
        let ticket = Ticket(self.session.demands.len() as u32);
        self.session.demands.push(Some(Waiting { row, subject, whole, meets, asked }));
        self.revisit(meets.place, |this| this.solver().want_labels(demand, ticket));
    }

    pub(super) fn answer_demand(&mut self, Ticket(position): Ticket) {
        let Some(Waiting { row, subject, whole, mut meets, asked }) =
            self.session.demands[position as usize].take()
        else {
            return;
        };
        let found: Vec<_> = asked
            .iter()
            .map(|it| self.revisit(meets.place, |this| this.find_label(row, subject, it.label)))
            .collect();
        meets.failed = found.iter().any(|found| matches!(found, Some(Err(_))));
        let found: Option<Vec<Labelled>> = found.into_iter().map(|found| found?.ok()).collect();
        // A row that is not there, or that a hole stands for, is taken to have just these labels.
        let found = found.filter(|all| all.iter().all(|it| it.whole == all[0].whole));
        let row_type = found.as_ref().and_then(|all| all.first()).map_or_else(
            || {
                let labels: Vec<Name> = asked.iter().map(|it| it.label.name).collect();
                self.row_type(row, &labels, &vec![Ty::UNKNOWN; labels.len()])
            },
            |first| first.whole,
        );
        self.solver().fill(whole, row_type);
        // A wide row is not walked again for each of its labels.
        if self.resolve(subject) == row_type {
            self.session.needless_casts.push(meets.site);
        } else {
            self.oblige(meets);
        }
        for (position, Asked { field, used, .. }) in asked.into_iter().enumerate() {
            let ty = found.as_ref().map_or(Ty::UNKNOWN, |all| all[position].field);
            self.solver().fill(field, ty);
            let used = self.revisit(used.place, |this| this.instantiate_field(used, field));
            self.oblige(used);
        }
    }

    /// A field that turns out to be polymorphic is instantiated, if it has been used as something that is not.
    fn instantiate_field(&mut self, used: Obligation, field: Ty) -> Obligation {
        let is_instance = used.from == field
            && self.is_polymorphic(field)
            && !(self.is_polymorphic(used.to)
                || self.as_unsolved(used.to).is_some()
                || self.is_unknown(used.to));
        match used.site {
            Site::Term(cast) if is_instance && let Term::Cast(inner, to) = self.terms.terms[cast] => {
                let (inner, from) = self.instantiate_fully(inner, field, used.span);
                self.terms.terms[cast] = Term::Cast(inner, to);
                Obligation { from, ..used }
            }
            _ => used,
        }
    }

    /// The module's own structs hide those of its imports.
    pub(in crate::elab) fn only_struct_with(&mut self, label: Name) -> Option<Global> {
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
}
