//! Kinds, types and the whole core as text.
//!
//! A [`Printer`] writes kinds and types for people: folded, short and without what can be inferred.
//! [`program`] writes the core with nothing left out, as a `.lac` program that reads back.

mod application;
mod coercions;
mod declarations;
mod explicit;
mod layout;
mod patterns;
mod sharing;
mod spelling;
mod terms;
mod type_names;
mod types;

pub(crate) use declarations::{definition, program};
pub(super) use type_names::TypeNames;

use super::{Kind, Node, Quantifier, Store, Ty, TyVec, Var};
use crate::source::deep;
use spelling::{Named, Spellings};
use types::{LOOSEST, Level};

/// The nodes of one kind or type that a message or the report shows. The rest is `...`.
pub(crate) const SHOWN_NODES: u32 = 600;

/// Which language's syntax to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Style {
    pub haskell: bool,
}

impl Style {
    /// What stands between a name and its kind or type.
    pub fn colon(self) -> &'static str {
        if self.haskell { "::" } else { ":" }
    }
}

/// Prints kinds and types that are read together, so two things of one name are spelled apart.
pub(crate) struct Printer<'s> {
    store: &'s Store,
    style: Style,
    /// Present if nothing is left to inference, as in the printed core.
    explicit: Option<explicit::Explicit>,
    /// Present if only the `(| |)` that this text has are shown, and not the marks around errors.
    source: Option<&'s str>,
    spellings: Spellings,
    term_spellings: Spellings,
    out: String,
    /// The nodes that may still be shown.
    budget: u32,
    /// The `...` is written, so only closing brackets follow.
    elided: bool,
}

/// Whether a node stands for a kind or a type, which its form does not always tell.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Kind,
    Type,
}

impl<'s> Printer<'s> {
    pub fn new(store: &'s Store, style: Style) -> Printer<'s> {
        let (spellings, term_spellings, out) = Default::default();
        let (explicit, source) = (None, None);
        Printer { store, style, explicit, source, spellings, term_spellings, out, budget: 0, elided: false }
    }

    /// For a message, which shows a faulty type as `source` has it.
    pub fn without_marks(self, source: &'s str) -> Printer<'s> {
        Printer { source: Some(source), ..self }
    }

    /// Prints a type, or a kind if it looks like one.
    pub fn ty(&mut self, ty: Ty) -> String {
        self.show(ty, self.role_of(ty), LOOSEST)
    }

    pub fn kind(&mut self, kind: Kind) -> String {
        self.show(kind, Role::Kind, LOOSEST)
    }

    /// How this printer spells a free variable.
    pub fn var(&mut self, var: Var) -> String {
        self.spelling(Named::Var(var)).to_string()
    }

    fn show(&mut self, ty: Ty, role: Role, level: Level) -> String {
        if self.is_too_large(ty) {
            return if role == Role::Kind { "?" } else { "??" }.to_string();
        }
        if !self.is_explicit() {
            self.budget = SHOWN_NODES;
            self.claim_free_names(ty, &mut Vec::new());
        }
        self.capture(|printer| printer.write_type(ty, role, level))
    }

    fn capture(&mut self, write: impl FnOnce(&mut Self)) -> String {
        (self.budget, self.elided) = (if self.is_explicit() { u32::MAX } else { SHOWN_NODES }, false);
        write(self);
        std::mem::take(&mut self.out)
    }

    fn role_of(&self, ty: Ty) -> Role {
        if self.looks_like_kind(ty) { Role::Kind } else { Role::Type }
    }

    /// Free names are spelled first, so that it is a binder that gives way in a clash.
    fn claim_free_names(&mut self, ty: Ty, bound: &mut Vec<Ty>) {
        let Some(budget) = self.budget.checked_sub(1) else { return };
        self.budget = budget;
        let (store, outer) = (self.store, bound.len());
        match store.node(ty) {
            Node::Var(var) if !bound.contains(&ty) => drop(self.spelling(Named::Var(var))),
            Node::Con(global) => drop(self.spelling(Named::Global(global))),
            Node::Bind(_, vars, _) => bound.extend(store.items(vars).iter().take(budget as usize)),
            Node::Instantiate(inner, _) | Node::Cast(inner, _) | Node::Hole(_, _, Some(inner)) => {
                return deep(|| self.claim_free_names(inner, bound));
            }
            Node::Hole(..) => return,
            Node::Vector(items) | Node::Record(_, items) | Node::Variant(_, items) => {
                let shown = store.items(items).iter().take(budget as usize);
                return shown.for_each(|&item| deep(|| self.claim_free_names(item, bound)));
            }
            _ => {}
        }
        store.visit_children(ty, |child| deep(|| self.claim_free_names(child, bound)));
        bound.truncate(outer);
    }

    /// Whether something that only a kind can hold is near the top.
    fn looks_like_kind(&self, ty: Ty) -> bool {
        let mut pending = TyVec::from_slice(&[ty]);
        for _ in 0..SHOWN_NODES {
            let Some(next) = pending.pop() else { break };
            match self.store.node(next) {
                Node::Sort | Node::Star | Node::Constraint | Node::KHole | Node::Single(..) => return true,
                Node::Var(var) => return self.store.is_kind_var(var),
                Node::Arrow(left, right) | Node::Apply(left, right) => pending.extend([left, right]),
                Node::Bind(Quantifier::Forall, vars, body) if self.store.binds_kind(vars) => {
                    pending.push(body)
                }
                Node::Con(_) | Node::Meta(_) => {}
                _ => break,
            }
        }
        false
    }
}

#[cfg(test)]
mod tests;
