//! Kinds and types as a message shows them.

use crate::core::print::{Printer, SHOWN_NODES};
use crate::core::{Context, Global, HoleForm, Kind, Meta, Node, Origin, Substitute, Ty};
use crate::elab::Elaborator;
use crate::source::deep;

#[derive(Clone, Copy)]
pub(super) enum Shown {
    Kind(Kind),
    Type(Ty),
}

impl Elaborator<'_> {
    /// Prints the parts of one message together, so that different variables read differently.
    pub(super) fn show<const N: usize>(&mut self, parts: [Shown; N]) -> [String; N] {
        let mut unsolved = Vec::new();
        let parts = parts.map(|part| match part {
            Shown::Kind(kind) => Shown::Kind(self.as_written(kind)),
            Shown::Type(ty) => {
                let ty = self.as_written(ty);
                Shown::Type(if self.options.style.haskell {
                    self.numbered(ty, &mut unsolved, &mut { SHOWN_NODES })
                } else {
                    ty
                })
            }
        });
        let mut vars = self.free_vars(&parts.map(|(Shown::Kind(ty) | Shown::Type(ty))| ty));
        vars.retain(|&var| {
            self.scopes
                .local_type(self.store.vars[var].name)
                .is_some_and(|ty| self.node(ty) == Node::Var(var))
        });
        let own_types = self.own_types_in(&parts.map(|(Shown::Kind(ty) | Shown::Type(ty))| ty));
        let undecided =
            if self.options.style.haskell { format!("t{}", unsolved.len()) } else { "_".to_owned() };
        let mut printer = Printer::new(&self.store, self.options.style);
        // What the user can name here keeps that name.
        own_types.into_iter().for_each(|ty| _ = printer.ty(ty));
        vars.into_iter().for_each(|var| _ = printer.var(var));
        parts.map(|part| match part {
            Shown::Kind(kind) => printer.kind(kind),
            Shown::Type(ty) => printer.ty(ty).replace("#Any", &undecided),
        })
    }

    /// A type without the marks around its parts, and with its kind variables under their own names.
    fn as_written(&mut self, ty: Ty) -> Ty {
        let ty = self.resolved(ty);
        self.unmarked(ty, &mut { SHOWN_NODES })
    }

    fn unmarked(&mut self, ty: Ty, budget: &mut u32) -> Ty {
        let Some(left) = budget.checked_sub(1) else { return ty };
        *budget = left;
        match self.node(ty) {
            Node::Meta(meta) => self.solver().written_var(meta).map_or(ty, |var| self.store.var(var)),
            Node::Hole(_, _, Some(inside)) => self.unmarked(inside, budget),
            Node::Hole(hole, ..) if let HoleForm::Unbound(name) = self.store.holes[hole].form => {
                let var = *self
                    .reports
                    .stand_ins
                    .entry(name)
                    .or_insert_with(|| self.store.fresh_var(name, Ty::KHOLE));
                self.store.var(var)
            }
            Node::Pending(inner) if matches!(self.node(inner), Node::Hole(..)) => {
                self.unmarked(inner, budget)
            }
            Node::Hole(..) => ty,
            _ => deep(|| self.map_children(ty, |this, child| this.unmarked(child, budget))),
        }
    }

    /// In Haskell `_` is a hole, so the unsolved variables of a message are `t0`, `t1` and so on, as GHC has them.
    fn numbered(&mut self, ty: Ty, named: &mut Vec<(Meta, Ty)>, budget: &mut u32) -> Ty {
        let Some(left) = budget.checked_sub(1).filter(|_| self.store.has_metas(ty)) else { return ty };
        *budget = left;
        match self.node(ty) {
            Node::Meta(meta) if let Some(&(_, var)) = named.iter().find(|it| it.0 == meta) => var,
            Node::Meta(meta) if self.meta_kind(meta) != Ty::SORT => {
                let name = self.store.names.intern(&format!("t{}", named.len()));
                let var = self.store.fresh_var(name, Ty::KHOLE);
                named.push((meta, self.store.var(var)));
                self.store.var(var)
            }
            Node::Hole(..) => ty,
            _ => deep(|| self.map_children(ty, |this, child| this.numbered(child, named, budget))),
        }
    }

    /// The module's own types among the outermost nodes of `types`.
    fn own_types_in(&self, types: &[Ty]) -> Vec<Ty> {
        const SEARCHED: usize = 200;
        let mut nodes = types.to_vec();
        for position in 0..SEARCHED {
            nodes.extend(nodes.get(position).map(|&ty| self.store.children(ty)).unwrap_or_default());
        }
        nodes.retain(|&ty| matches!(self.node(ty), Node::Con(global) if self.store.globals[global].origin == Origin::Local));
        nodes
    }

    pub(super) fn types<const N: usize>(&mut self, types: [Ty; N]) -> [String; N] {
        self.show(types.map(Shown::Type))
    }

    pub(super) fn name_of(&self, global: Global) -> &str {
        self.store.text(self.store.globals[global].name)
    }
}
