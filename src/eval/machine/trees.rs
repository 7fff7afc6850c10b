//! Sets and maps, as weight-balanced trees in the heap (Hirai and Yamamoto, 2011).

use std::cmp::Ordering;

use arrayvec::ArrayVec;

use super::operations::{Attempt, Refusal};
use super::{Machine, Step};
use crate::eval::heap::Heap;
use crate::eval::layout::Form;
use crate::eval::primitive::Tree;
use crate::eval::value::{Head, Value};

/// One subtree may weigh this many times as much as the other.
const DELTA: i64 = 3;
/// Below this ratio between an inner and an outer subtree, one rotation is enough.
const GAMMA: i64 = 2;
const LEFT: usize = 0;
const RIGHT: usize = 1;

/// A key, and in a map its value.
type Entry = ArrayVec<Value, 2>;

fn empty(tree: Tree) -> Value {
    Value::bare(if tree == Tree::Set { Head::EMPTY_SET } else { Head::EMPTY_MAP })
}

fn is_node(tree: Value) -> bool {
    tree.head() == Head::SET || tree.head() == Head::MAP
}

impl Heap {
    fn weight(&self, tree: Value) -> i64 {
        if is_node(tree) { self.field(tree, 0).as_int() } else { 1 }
    }

    fn sides(&self, node: Value) -> [Value; 2] {
        [self.field(node, 1), self.field(node, 2)]
    }

    fn entry(&self, node: Value) -> &[Value] {
        &self.words[node.address() + 3..][..if node.head() == Head::SET { 1 } else { 2 }]
    }

    fn open(&self, node: Value) -> ([Value; 2], Entry) {
        (self.sides(node), self.entry(node).iter().copied().collect())
    }

    /// Each key, with its value if it is a map's, in order.
    pub fn entries(&self, tree: Value) -> impl Iterator<Item = &[Value]> {
        let (mut path, mut next) = (Vec::new(), tree);
        std::iter::from_fn(move || {
            while is_node(next) {
                path.push(next);
                next = self.sides(next)[LEFT];
            }
            let node = path.pop()?;
            next = self.sides(node)[RIGHT];
            Some(self.entry(node))
        })
    }

    fn node(&mut self, [left, right]: [Value; 2], entry: &[Value]) -> Value {
        let weight = Value::int(self.weight(left) + self.weight(right));
        match *entry {
            [key] => self.add(Head::SET, &[weight, left, right, key]),
            _ => self.add(Head::MAP, &[weight, left, right, entry[0], entry[1]]),
        }
    }

    /// A node whose sides were balanced before one of them gained or lost an entry.
    fn balanced(&mut self, sides: [Value; 2], entry: &[Value]) -> Value {
        let is_heavy = |&side: &usize| self.weight(sides[side]) > DELTA * self.weight(sides[1 - side]);
        let Some(heavy) = [LEFT, RIGHT].into_iter().find(is_heavy) else { return self.node(sides, entry) };
        let light = 1 - heavy;
        let pair =
            |on_light, on_heavy| if heavy == RIGHT { [on_light, on_heavy] } else { [on_heavy, on_light] };
        let (below, upper) = self.open(sides[heavy]);
        if self.weight(below[light]) < GAMMA * self.weight(below[heavy]) {
            let lowered = self.node(pair(sides[light], below[light]), entry);
            return self.node(pair(lowered, below[heavy]), &upper);
        }
        let (inside, middle) = self.open(below[light]);
        let lowered = self.node(pair(sides[light], inside[light]), entry);
        let kept = self.node(pair(inside[heavy], below[heavy]), &upper);
        self.node(pair(lowered, kept), &middle)
    }

    fn without_least(&mut self, node: Value) -> (Entry, Value) {
        let ([left, right], entry) = self.open(node);
        if !is_node(left) {
            return (entry, right);
        }
        let (least, left) = self.without_least(left);
        (least, self.balanced([left, right], &entry))
    }
}

impl Machine<'_, '_> {
    fn require_tree(&self, tree: Tree, value: Value) -> Attempt<()> {
        match (tree, self.image.layouts.form(value)) {
            (Tree::Set, Form::Set) | (Tree::Map, Form::Map) => Ok(()),
            _ => Err(Refusal::Operand),
        }
    }

    /// With the entry in place of the key's, or without the key if there is none.
    fn updated(&mut self, tree: Value, key: Value, new: Option<&[Value]>) -> Step<Value> {
        if !is_node(tree) {
            return Ok(new.map_or(tree, |entry| self.heap.node([tree, tree], entry)));
        }
        let (mut sides, entry) = self.heap.open(tree);
        Ok(match (self.order(key, entry[0])?, new) {
            (Ordering::Equal, Some(entry)) => self.heap.node(sides, entry),
            (Ordering::Equal, None) if !is_node(sides[RIGHT]) => sides[LEFT],
            (Ordering::Equal, None) => {
                let (least, right) = self.heap.without_least(sides[RIGHT]);
                self.heap.balanced([sides[LEFT], right], &least)
            }
            (order, _) => {
                let side = usize::from(order.is_gt());
                sides[side] = self.updated(sides[side], key, new)?;
                self.heap.balanced(sides, &entry)
            }
        })
    }

    /// The operands are the entry and then the tree.
    pub(super) fn insert_key(&mut self, tree: Tree, operands: &[Value]) -> Attempt {
        let (entry, into) = operands.split_at(operands.len() - 1);
        self.require_key(entry[0])?;
        self.require_tree(tree, into[0])?;
        Ok(self.updated(into[0], entry[0], Some(entry))?)
    }

    pub(super) fn delete_key(&mut self, tree: Tree, key: Value, from: Value) -> Attempt {
        self.require_key(key)?;
        self.require_tree(tree, from)?;
        Ok(self.updated(from, key, None)?)
    }

    /// Whether a set has the key, or `Maybe` its value in a map.
    pub(super) fn look_up(&mut self, tree: Tree, key: Value, mut node: Value) -> Attempt {
        self.require_key(key)?;
        self.require_tree(tree, node)?;
        while is_node(node) {
            match self.order(key, self.heap.entry(node)[0])? {
                Ordering::Equal => break,
                order => node = self.heap.sides(node)[usize::from(order.is_gt())],
            }
        }
        Ok(match (tree, is_node(node)) {
            (Tree::Set, is_found) => Value::truth(is_found),
            (Tree::Map, false) => Value::bare(self.image.nothing()),
            (Tree::Map, true) => self.heap.add(self.image.nothing().plus(1), &[self.heap.entry(node)[1]]),
        })
    }

    fn entries_of(&mut self, tree: Value) -> Step<Vec<Entry>> {
        self.spend(self.heap.weight(tree) as u64)?;
        Ok(self.heap.entries(tree).map(|entry| entry.iter().copied().collect()).collect())
    }

    pub(super) fn listed(&mut self, tree: Tree, value: Value) -> Attempt {
        self.require_tree(tree, value)?;
        let pair = self.image.layouts.shared(Form::Tuple, 2);
        let entries = self.entries_of(value)?;
        let item = |entry: Entry| if tree == Tree::Set { entry[0] } else { self.heap.add(pair, &entry) };
        let items: Vec<Value> = entries.into_iter().map(item).collect();
        Ok(self.heap.add_list(&items))
    }

    /// Of two equal keys the later wins.
    pub(super) fn tree_of(&mut self, tree: Tree, list: Value) -> Attempt {
        let (items, mut result) = (self.heap.items(list).collect::<Vec<_>>(), empty(tree));
        for entry in items.chunks(if tree == Tree::Set { 1 } else { 2 }) {
            self.require_key(entry[0])?;
            result = self.updated(result, entry[0], Some(entry))?;
        }
        Ok(result)
    }

    pub(super) fn union(&mut self, left: Value, right: Value) -> Attempt {
        self.require_tree(Tree::Set, left)?;
        self.require_tree(Tree::Set, right)?;
        let (fewer, mut result) =
            if self.heap.weight(left) < self.heap.weight(right) { (left, right) } else { (right, left) };
        for entry in self.entries_of(fewer)? {
            self.spend(1)?;
            result = self.updated(result, entry[0], Some(&entry))?;
        }
        Ok(result)
    }
}
