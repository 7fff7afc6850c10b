//! The arena of a module's kinds and types, which shares equal nodes.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::synonym::Synonym;
use super::table::{Stability, Table};
use super::{
    Arena, Definition, Global, GlobalInfo, HoleId, HoleInfo, Kind, Labels, Node, TermId, Tuple, Ty, TyVec,
    Types, Var, VarInfo, Vars, print,
};
use crate::source::{Name, Names, Span};

/// Names, kinds, types, declarations and Δ: all of a module but its terms.
#[derive(Clone, Debug)]
pub(crate) struct Store {
    pub names: Names,
    pub vars: Arena<Var, VarInfo>,
    pub globals: Arena<Global, GlobalInfo>,
    /// Δ, with the holes of imported declarations.
    pub holes: Arena<HoleId, HoleInfo>,
    /// No type function can stand for a variable, as in Haskell, so `f a` can be taken apart.
    pub is_first_order: bool,
    /// A family here or in an import may build an infinite type, so a type of kind `Int` need not be an integer.
    pub may_diverge: bool,
    /// The elaborator has found KHole or the unknown type in a core. See [`super::Program::gaps`].
    pub has_gaps: bool,
    pub(super) tuples: FxHashMap<(Tuple, u32), Global>,
    pub(super) type_names: print::TypeNames,
    pub(super) table: Table,
    pub(super) synonyms: FxHashMap<Ty, Synonym>,
    synonym_table: FxHashMap<(Node, Name), Ty>,
    rows: Arena<Labels, Row>,
    row_table: FxHashMap<Box<[Name]>, Labels>,
    frozen_rows: Option<Arc<FxHashMap<Box<[Name]>, Labels>>>,
}

#[derive(Clone, Debug)]
struct Row {
    written: Box<[Name]>,
    sorted: Box<[(Name, u32)]>,
}

impl Store {
    pub fn new(names: Names) -> Store {
        let mut store = Store {
            names,
            vars: Arena::default(),
            globals: Arena::default(),
            holes: Arena::default(),
            is_first_order: false,
            may_diverge: false,
            has_gaps: false,
            tuples: FxHashMap::default(),
            type_names: print::TypeNames::default(),
            table: Table::default(),
            synonyms: FxHashMap::default(),
            synonym_table: FxHashMap::default(),
            rows: Arena::default(),
            row_table: FxHashMap::default(),
            frozen_rows: None,
        };
        store.list(&[]);
        store.declare_built_ins();
        store
    }

    /// From now on a clone shares all that the store holds so far, and so costs next to nothing.
    pub fn freeze(&mut self) {
        self.names.freeze();
        self.vars.freeze();
        self.globals.freeze();
        self.holes.freeze();
        self.table.freeze();
        self.rows.freeze();
        self.frozen_rows.get_or_insert_with(|| Arc::new(std::mem::take(&mut self.row_table)));
    }

    /// Freezes the store, which has never been frozen, for as long as `borrower` clones it.
    pub fn lend<R>(&mut self, borrower: impl FnOnce(&Store) -> R) -> R {
        assert!(self.frozen_rows.is_none(), "thawing would drop what has been added since");
        self.freeze();
        let result = borrower(self);
        self.names.thaw();
        self.vars.thaw();
        self.globals.thaw();
        self.holes.thaw();
        self.table.thaw();
        self.rows.thaw();
        self.row_table = self.frozen_rows.take().map(Arc::unwrap_or_clone).unwrap_or_default();
        result
    }

    /// Whether a clone copies little beside what it shares.
    pub fn is_mostly_frozen(&self) -> bool {
        self.table.entries.is_frozen(Ty::at(self.table.entries.len() / 8 * 7))
    }

    /// Makes room for a module of this many bytes, so that the largest tables seldom move.
    pub fn reserve_for(&mut self, bytes: usize) {
        const MOST: usize = 1 << 20;
        self.table.entries.reserve(MOST.min(bytes / 3));
        self.globals.reserve(MOST.min(bytes / 24));
    }

    #[inline]
    pub fn node(&self, ty: Ty) -> Node {
        self.table.entries[ty].node
    }

    #[inline(never)]
    pub fn intern(&mut self, node: Node) -> Ty {
        self.intern_known(node)
    }

    /// For the commonest nodes, each of which gets a search of its own.
    #[inline(always)]
    pub(super) fn intern_known(&mut self, node: Node) -> Ty {
        match self.table.find(node) {
            Some(ty) => ty,
            None => self.add_node(node),
        }
    }

    #[inline(always)]
    pub(super) fn intern_pair(&mut self, node: impl Fn(Ty, Ty) -> Node, left: Ty, right: Ty) -> Ty {
        match self.table.find_parent(left.max(right), || node(left, right)) {
            Some(ty) => ty,
            None => self.add_node(node(left, right)),
        }
    }

    #[inline(always)]
    fn add_node(&mut self, node: Node) -> Ty {
        let (mut head, mut stability) = (None, Stability::Rigid);
        match node {
            Node::Apply(function, _) | Node::Instantiate(function, _) => {
                let function = &self.table.entries[function];
                let is_redex = matches!(function.node, Node::Bind(..) | Node::Unknown);
                (head, stability) =
                    (Some(function.head), if is_redex { Stability::MayReduce } else { function.stability });
            }
            Node::Con(global) => match self.globals[global].definition {
                Definition::Alias(_) => stability = Stability::MayReduce,
                Definition::Family { .. } => stability = Stability::Family,
                _ => {}
            },
            Node::Var(var) if !matches!(self.node(self.vars[var].kind), Node::Single(..)) => {}
            Node::Var(_) | Node::Meta(_) | Node::Pending(_) | Node::Cast(..) | Node::Hole(..) => {
                stability = Stability::MayReduce;
            }
            _ => {}
        }
        self.table.add(node, self.summarize(node), head, stability)
    }

    /// Whether nothing at its head can reduce.
    #[inline]
    pub fn is_normal(&self, ty: Ty) -> bool {
        self.table.entries[ty].stability != Stability::MayReduce
    }

    /// Whether it is normal, and no family is at its head either.
    #[inline]
    pub fn is_rigid(&self, ty: Ty) -> bool {
        self.table.entries[ty].stability == Stability::Rigid
    }

    /// A node like `kind`'s that is shared only with other uses of `synonym`.
    pub(super) fn copy_as(&mut self, kind: Kind, synonym: Synonym) -> Kind {
        *self.synonym_table.entry((self.node(kind), synonym.name)).or_insert_with(|| {
            let copy = self.table.copy(kind);
            self.synonyms.insert(copy, synonym);
            copy
        })
    }

    /// Writes bodies into their definitions and instances.
    pub fn define_bodies(&mut self, bodies: &[(Global, TermId)]) {
        for &(global, term) in bodies {
            let definition = &mut self.globals[global].definition;
            *definition = match definition {
                Definition::Instance(_) => Definition::Instance(Some(term)),
                _ => Definition::Term(term),
            };
        }
    }

    pub fn define_alias(&mut self, alias: Global, body: Ty) {
        self.globals[alias].definition = Definition::Alias(body);
        let con = self.con(alias);
        self.refresh(con);
    }

    /// Calls `visit` on each direct part of `ty`. A binder's parts are its variables' kinds and its body.
    #[inline]
    pub fn visit_children(&self, ty: Ty, visit: impl FnMut(Ty)) {
        self.visit_node(self.node(ty), visit);
    }

    pub fn children(&self, ty: Ty) -> TyVec {
        let mut children = TyVec::new();
        self.visit_children(ty, |child| children.push(child));
        children
    }

    #[inline(always)]
    pub(super) fn visit_node(&self, node: Node, mut visit: impl FnMut(Ty)) {
        match node {
            Node::Single(left, right)
            | Node::Apply(left, right)
            | Node::Instantiate(left, right)
            | Node::Arrow(left, right)
            | Node::Constrained(left, right)
            | Node::Cast(left, right) => {
                visit(left);
                visit(right);
            }
            Node::Bind(_, vars, body) => {
                match self.sole_var(vars) {
                    Some(var) => visit(self.vars[var].kind),
                    None => self.items(vars).iter().for_each(|&var| visit(self.vars[self.as_var(var)].kind)),
                }
                visit(body);
            }
            Node::Vector(items) | Node::Record(_, items) | Node::Variant(_, items) => {
                self.items(items).iter().copied().for_each(visit);
            }
            Node::Hole(_, items, inside) => self.items(items).iter().copied().chain(inside).for_each(visit),
            Node::Pending(inner) => visit(inner),
            _ => {}
        }
    }

    #[inline]
    pub fn list(&mut self, items: &[Ty]) -> Types {
        self.table.list(items)
    }

    #[inline]
    pub fn items(&self, list: Types) -> &[Ty] {
        self.table.items(list)
    }

    /// The items, copied out so that the store can change while they are in use.
    #[inline]
    pub fn copy(&self, list: Types) -> TyVec {
        match *self.items(list) {
            [only] => TyVec::from_buf_and_len([only; 4], 1),
            ref all => TyVec::from_slice(all),
        }
    }

    pub fn labels(&mut self, written: &[Name]) -> Labels {
        if let Some(&labels) = self.row_table.get(written).or_else(|| self.frozen_rows.as_ref()?.get(written))
        {
            return labels;
        }
        let mut sorted: Box<[_]> = written.iter().copied().zip(0..).collect();
        sorted.sort_unstable();
        let labels = self.rows.add(Row { written: written.into(), sorted });
        self.row_table.insert(written.into(), labels);
        labels
    }

    pub fn label_names(&self, labels: Labels) -> &[Name] {
        &self.rows[labels].written
    }

    pub fn label_position(&self, labels: Labels, label: Name) -> Option<usize> {
        let sorted = &self.rows[labels].sorted;
        sorted.binary_search_by_key(&label, |entry| entry.0).ok().map(|found| sorted[found].1 as usize)
    }

    /// The type of `label` in a record or variant with these parts.
    pub fn field(&self, labels: Labels, types: Types, label: Name) -> Option<Ty> {
        self.label_position(labels, label).map(|position| self.items(types)[position])
    }

    /// The second row's types in the first row's order, if both have the same labels.
    pub fn align(&self, first: Labels, second: Labels, types: Types) -> Option<TyVec> {
        let names = self.label_names(first);
        if names.len() != self.items(types).len() {
            return None;
        }
        names.iter().map(|&label| self.field(second, types, label)).collect()
    }

    pub fn text(&self, name: Name) -> &str {
        self.names.text(name)
    }

    /// A variable that the user did not bind.
    pub fn fresh_var(&mut self, name: Name, kind: Kind) -> Var {
        self.vars.add(VarInfo {
            name,
            span: Span::default(),
            kind,
            may_be_singleton: false,
            is_inferred: false,
        })
    }

    #[inline]
    pub fn var(&mut self, var: Var) -> Ty {
        self.table.find(Node::Var(var)).unwrap_or_else(|| self.add_var(var))
    }

    #[inline(never)]
    fn add_var(&mut self, var: Var) -> Ty {
        self.add_node(Node::Var(var))
    }

    /// The variable of an item of a binder list.
    #[inline]
    pub fn as_var(&self, ty: Ty) -> Var {
        match self.node(ty) {
            Node::Var(var) => var,
            _ => unreachable!("binder lists hold only variables"),
        }
    }

    /// The variable of a binder that is no vector, as nearly all are.
    #[inline]
    pub fn sole_var(&self, binders: Types) -> Option<Var> {
        binders.only().map(|only| self.as_var(only))
    }

    #[inline]
    pub fn bound_vars(&self, binders: Types) -> Vars {
        match self.sole_var(binders) {
            Some(only) => Vars::from_buf_and_len([only; 4], 1),
            None => self.items(binders).iter().map(|&ty| self.as_var(ty)).collect(),
        }
    }

    #[inline]
    pub fn var_list(&mut self, vars: &[Var]) -> Types {
        if let [only] = *vars {
            let only = self.var(only);
            return self.list(&[only]);
        }
        let items: TyVec = vars.iter().map(|&var| self.var(var)).collect();
        self.list(&items)
    }

    #[inline]
    pub fn is_kind_var(&self, var: Var) -> bool {
        self.vars[var].kind == Ty::SORT
    }

    /// Whether a binder list is one kind variable.
    #[inline]
    pub fn binds_kind(&self, binders: Types) -> bool {
        self.sole_var(binders).is_some_and(|var| self.is_kind_var(var))
    }

    /// A kind without its singleton.
    #[inline]
    pub fn base(&self, kind: Kind) -> Kind {
        match self.node(kind) {
            Node::Single(_, base) => base,
            _ => kind,
        }
    }
}
