//! Hash-consing that stays in the cache.
//!
//! One big hash table would be probed at random, and miss. But a node is always made after its newest
//! part, and usually just after, so it is filed in a short chain that hangs off that part. Only a part
//! with many such parents sends the rest to a hash table. So does a part that is frozen, whose chain is shared.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::arena::Handle;
use super::summary::{Summary, Traits};
use super::{Arena, Global, Node, Slice, Ty, Types, Var};

/// How many parents one chain holds.
const CHAIN: u8 = 6;
/// Marks a list of one item that is its own head, as a variable is. It is borrowed from there, and takes no room.
const ONE_ITEM: usize = 1 << 31;

/// What may happen at the head of a node, whatever any variable is solved to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stability {
    MayReduce,
    /// It is in head normal form, but an equation may rewrite it.
    Family,
    Rigid,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub node: Node,
    /// What is applied, or else the node itself.
    pub head: Ty,
    pub stability: Stability,
    // A summary, spread out so that it needs no padding.
    oldest_var: Var,
    latest_var: Option<Var>,
    pub has: Traits,
    parents: u8,
    first_parent: Option<Ty>,
    next_parent: Option<Ty>,
}

impl Entry {
    #[inline]
    pub fn summary(&self) -> Summary {
        Summary { oldest_var: self.oldest_var, latest_var: self.latest_var, has: self.has }
    }

    #[inline]
    pub fn set_summary(&mut self, summary: Summary) {
        Summary { oldest_var: self.oldest_var, latest_var: self.latest_var, has: self.has } = summary;
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    pub entries: Arena<Ty, Entry>,
    of_vars: Arena<Var, Option<Ty>>,
    of_globals: Arena<Global, Option<Ty>>,
    lists: Arena<Types, Slice<Ty>>,
    own: Layer,
    frozen: Option<Arc<Layer>>,
}

#[derive(Clone, Debug, Default)]
struct Layer {
    others: HashTable<Ty>,
    list_pool: Vec<Ty>,
    list_table: HashTable<Types>,
}

impl Types {
    /// The item of a list of one, if that is its own head.
    #[inline]
    pub(super) fn only(self) -> Option<Ty> {
        let index = usize::from(self);
        (index & ONE_ITEM != 0).then(|| Ty::at(index & !ONE_ITEM))
    }
}

/// Files the node of a variable or a declaration under its handle, unless that place is frozen.
#[inline]
fn file<H: Handle + Into<usize>>(nodes: &mut Arena<H, Option<Ty>>, key: H, node: Ty) -> bool {
    while nodes.len() <= key.into() {
        nodes.add(None);
    }
    let is_open = !nodes.is_frozen(key);
    if is_open {
        nodes[key] = Some(node);
    }
    is_open
}

/// Equality, which for the commonest nodes needs no call.
#[inline(always)]
fn is_same(filed: &Node, node: Node) -> bool {
    match node {
        Node::Arrow(a, b) => matches!(*filed, Node::Arrow(c, d) if (a, b) == (c, d)),
        Node::Apply(a, b) => matches!(*filed, Node::Apply(c, d) if (a, b) == (c, d)),
        _ => *filed == node,
    }
}

impl Table {
    pub fn freeze(&mut self) {
        self.entries.freeze();
        self.of_vars.freeze();
        self.of_globals.freeze();
        self.lists.freeze();
        self.frozen.get_or_insert_with(|| Arc::new(std::mem::take(&mut self.own)));
    }

    pub fn thaw(&mut self) {
        self.entries.thaw();
        self.of_vars.thaw();
        self.of_globals.thaw();
        self.lists.thaw();
        self.own = self.frozen.take().map(Arc::unwrap_or_clone).unwrap_or_default();
    }

    // Inlined always: the caller knows the variant, and most of each match folds away.
    #[inline(always)]
    fn newest_part(&self, node: Node) -> Option<Ty> {
        match node {
            Node::Apply(left, right)
            | Node::Instantiate(left, right)
            | Node::Arrow(left, right)
            | Node::Constrained(left, right)
            | Node::Single(left, right)
            | Node::Cast(left, right) => Some(left.max(right)),
            Node::Bind(_, vars, body) => {
                let last = vars.only().or_else(|| self.items(vars).last().copied());
                Some(last.map_or(body, |var| var.max(body)))
            }
            Node::Record(_, items) | Node::Vector(items) => self.items(items).last().copied(),
            Node::Pending(inner) => Some(inner),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn find(&self, node: Node) -> Option<Ty> {
        let filed = match node {
            Node::Var(var) => Some((self.of_vars.get(var), self.of_vars.is_frozen(var))),
            Node::Con(global) => Some((self.of_globals.get(global), self.of_globals.is_frozen(global))),
            // The variables of the frozen groups are dead, and new nodes have chains with room in them.
            Node::Meta(_) => return self.find_hashed(node, false),
            _ => None,
        };
        match filed {
            Some((Some(&Some(ty)), _)) => return Some(ty),
            Some((_, is_frozen)) => return if is_frozen { self.find_hashed(node, false) } else { None },
            None => {}
        }
        let Some(part) = self.newest_part(node) else { return self.find_hashed(node, true) };
        self.find_parent(part, || node)
    }

    /// Finds the node whose newest part is `part`. One that is made anew for each use can stay in registers.
    #[inline(always)]
    pub fn find_parent(&self, part: Ty, node: impl Fn() -> Node) -> Option<Ty> {
        let Entry { parents, first_parent: mut next, .. } = self.entries[part];
        while let Some(parent) = next {
            let entry = &self.entries[parent];
            if is_same(&entry.node, node()) {
                return Some(parent);
            }
            next = entry.next_parent;
        }
        let (is_full, is_frozen) = (parents >= CHAIN, self.entries.is_frozen(part));
        if is_full || is_frozen { self.find_hashed(node(), is_full && is_frozen) } else { None }
    }

    #[inline(never)]
    fn find_hashed(&self, node: Node, may_be_frozen: bool) -> Option<Ty> {
        let hash = FxBuildHasher.hash_one(node);
        let find = |layer: &Layer| layer.others.find(hash, |&ty| self.entries[ty].node == node).copied();
        find(&self.own).or_else(|| find(self.frozen.as_ref().filter(|_| may_be_frozen)?))
    }

    #[inline(never)]
    fn file_hashed(&mut self, node: Node, handle: Ty) {
        let hash = |&ty: &Ty| FxBuildHasher.hash_one(self.entries[ty].node);
        self.own.others.insert_unique(FxBuildHasher.hash_one(node), handle, hash);
    }

    /// Adds a node that [`Table::find`] does not find.
    #[inline(always)]
    pub fn add(&mut self, node: Node, summary: Summary, head: Option<Ty>, stability: Stability) -> Ty {
        let (handle, Summary { oldest_var, latest_var, has }) = (self.entries.next(), summary);
        let mut next_parent = None;
        match (node, self.newest_part(node)) {
            (Node::Var(var), _) if file(&mut self.of_vars, var, handle) => {}
            (Node::Con(global), _) if file(&mut self.of_globals, global, handle) => {}
            (_, Some(part)) if !self.entries.is_frozen(part) && self.entries[part].parents < CHAIN => {
                let part = &mut self.entries[part];
                part.parents += 1;
                next_parent = part.first_parent.replace(handle);
            }
            _ => self.file_hashed(node, handle),
        }
        let head = head.unwrap_or(handle);
        self.entries.add(Entry {
            node,
            head,
            stability,
            oldest_var,
            latest_var,
            has,
            parents: 0,
            first_parent: None,
            next_parent,
        })
    }

    /// A second handle for the node of `ty`, which [`Table::find`] never gives.
    pub fn copy(&mut self, ty: Ty) -> Ty {
        let (handle, entry) = (self.entries.next(), self.entries[ty].clone());
        let head = if entry.head == ty { handle } else { entry.head };
        self.entries.add(Entry { head, parents: 0, first_parent: None, next_parent: None, ..entry })
    }

    #[inline]
    pub fn list(&mut self, items: &[Ty]) -> Types {
        match *items {
            [only] if self.entries[only].head == only => Types::at(usize::from(only) | ONE_ITEM),
            [] if self.lists.len() > 0 => Types::EMPTY,
            _ => self.long_list(items),
        }
    }

    fn long_list(&mut self, items: &[Ty]) -> Types {
        let hash = FxBuildHasher.hash_one(items);
        let find = |layer: &Layer| layer.list_table.find(hash, |&list| self.items(list) == items).copied();
        let frozen = self.frozen.as_ref().filter(|_| items.iter().all(|&item| self.entries.is_frozen(item)));
        if let Some(list) = find(&self.own).or_else(|| find(frozen?)) {
            return list;
        }
        let (lists, Layer { list_pool, list_table, .. }) = (&mut self.lists, &mut self.own);
        let list = lists.add(Slice::add(list_pool, items));
        list_table.insert_unique(hash, list, |&list| FxBuildHasher.hash_one(lists[list].of(list_pool)));
        list
    }

    #[inline]
    pub fn items(&self, list: Types) -> &[Ty] {
        match list.only() {
            None => match &self.frozen {
                Some(frozen) if self.lists.is_frozen(list) => self.lists[list].of(&frozen.list_pool),
                _ => self.lists[list].of(&self.own.list_pool),
            },
            Some(only) => std::slice::from_ref(&self.entries[only].head),
        }
    }
}
