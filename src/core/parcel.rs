//! Closed types on their way from a clone of a frozen store back to that store.
//!
//! They travel as a program for a stack machine, which shares nothing with the clone. So the clone can be
//! dropped, and the one thread that unpacks has no walk to make.

use super::{Labels, Node, Quantifier, Store, Ty, Types, Var, VarInfo};
use crate::source::{Name, deep};

/// The most steps and variables of one type. A type is a graph, and is packed as a tree.
const STEPS: usize = 1024;
const VARS: usize = 64;

enum Step {
    /// A type that both stores have.
    Shared(Ty),
    Leaf(Node),
    /// Makes the next variable, whose kind is on the stack.
    Declare(VarInfo),
    /// One of the type's variables, counted as they are declared.
    Var(usize),
    Arrow,
    Apply,
    Pair(fn(Ty, Ty) -> Node),
    /// Takes so many variables, and a body.
    Bind(Quantifier, usize),
    Vector(usize),
    Row(fn(Labels, Types) -> Node, Box<[Name]>),
    /// The type on the stack is whole.
    End,
}

pub(crate) struct Parcel {
    steps: Vec<Step>,
    /// The names that the clone has added, and the index of the first.
    names: Vec<Box<str>>,
    first_name: usize,
}

impl Parcel {
    /// Starts one for types that `clone` already has.
    pub fn new(clone: &Store) -> Parcel {
        let (first_name, names) = clone.names.unfrozen();
        Parcel { steps: Vec::new(), names: names.map(Box::from).collect(), first_name }
    }

    /// Says whether `ty` can travel. It cannot if it is large, has a hole or a kind synonym, or names a declaration
    /// that only the clone has.
    pub fn pack(&mut self, clone: &Store, ty: Ty) -> bool {
        let start = self.steps.len();
        let mut packer =
            Packer { store: clone, steps: &mut self.steps, limit: start + STEPS, vars: Default::default() };
        let fits = !clone.has_holes(ty) && packer.ty(ty).is_some();
        if fits {
            self.steps.push(Step::End)
        } else {
            self.steps.truncate(start)
        }
        fits
    }

    /// The types in the order that they were packed.
    pub fn unpack(self, store: &mut Store) -> Vec<Ty> {
        let added: Vec<Name> = self.names.iter().map(|text| store.names.intern(text)).collect();
        let renamed = |name: Name| name.index().checked_sub(self.first_name).map_or(name, |at| added[at]);
        let (mut stack, mut vars) = (Vec::new(), Vec::new());
        let pop = |stack: &mut Vec<Ty>| stack.pop().expect("parts come first");
        let list = |stack: &mut Vec<Ty>, store: &mut Store, count: usize| {
            let rest = stack.len() - count;
            let list = store.list(&stack[rest..]);
            stack.truncate(rest);
            list
        };
        for step in self.steps {
            let ty = match step {
                Step::Shared(ty) => ty,
                Step::Leaf(node) => store.intern(node),
                Step::Declare(info) => {
                    let var =
                        store.vars.add(VarInfo { name: renamed(info.name), kind: pop(&mut stack), ..info });
                    vars.push(store.var(var));
                    vars[vars.len() - 1]
                }
                Step::Var(position) => vars[position],
                Step::Arrow => {
                    let result = pop(&mut stack);
                    store.arrow(pop(&mut stack), result)
                }
                Step::Apply => {
                    let argument = pop(&mut stack);
                    store.apply(pop(&mut stack), argument)
                }
                Step::Pair(node) => {
                    let right = pop(&mut stack);
                    store.intern(node(pop(&mut stack), right))
                }
                Step::Bind(quantifier, count) => {
                    let (body, binders) = (pop(&mut stack), list(&mut stack, store, count));
                    store.bind(quantifier, binders, body)
                }
                Step::Vector(count) => {
                    let items = list(&mut stack, store, count);
                    store.intern(Node::Vector(items))
                }
                Step::Row(node, names) => {
                    let labels = store.labels(&names.iter().copied().map(renamed).collect::<Vec<_>>());
                    let items = list(&mut stack, store, names.len());
                    store.intern(node(labels, items))
                }
                Step::End => {
                    vars.clear();
                    continue;
                }
            };
            stack.push(ty);
        }
        stack
    }
}

struct Packer<'p> {
    store: &'p Store,
    steps: &'p mut Vec<Step>,
    limit: usize,
    vars: arrayvec::ArrayVec<Var, VARS>,
}

impl Packer<'_> {
    #[inline]
    fn ty(&mut self, ty: Ty) -> Option<()> {
        let step = match self.store.node(ty) {
            _ if self.store.table.entries.is_frozen(ty) => Step::Shared(ty),
            Node::Var(var) => Step::Var(self.vars.iter().rposition(|&bound| bound == var)?),
            _ => deep(|| self.parts(ty))?,
        };
        self.steps.push(step);
        Some(())
    }

    /// Packs the parts, and gives the step that joins them.
    #[inline(never)]
    fn parts(&mut self, ty: Ty) -> Option<Step> {
        let store = self.store;
        (self.steps.len() < self.limit && !store.synonyms.contains_key(&ty)).then_some(())?;
        let (left, right, step) = match store.node(ty) {
            Node::Arrow(left, right) => (left, right, Step::Arrow),
            Node::Apply(left, right) => (left, right, Step::Apply),
            Node::Instantiate(left, right) => (left, right, Step::Pair(Node::Instantiate)),
            Node::Constrained(left, right) => (left, right, Step::Pair(Node::Constrained)),
            Node::Single(left, right) => (left, right, Step::Pair(Node::Single)),
            Node::Cast(left, right) => (left, right, Step::Pair(Node::Cast)),
            Node::Bind(quantifier, binders, body) => {
                for &binder in store.items(binders) {
                    // A shared type may mention a frozen variable, and would not follow it to its copy.
                    let var = Some(store.as_var(binder)).filter(|&var| !store.vars.is_frozen(var))?;
                    self.ty(store.vars[var].kind)?;
                    self.vars.try_push(var).ok()?;
                    self.steps.push(Step::Declare(store.vars[var]));
                }
                return self.ty(body).map(|()| Step::Bind(quantifier, store.items(binders).len()));
            }
            Node::Vector(items) => return self.list(items).map(|()| Step::Vector(store.items(items).len())),
            Node::Record(labels, items) => return self.row(Node::Record, labels, items),
            Node::Variant(labels, items) => return self.row(Node::Variant, labels, items),
            leaf @ (Node::Con(global) | Node::Promoted(global)) => {
                return store.globals.is_frozen(global).then_some(Step::Leaf(leaf));
            }
            leaf @ Node::Int(_) => return Some(Step::Leaf(leaf)),
            _ => return None,
        };
        self.ty(left)?;
        self.ty(right).map(|()| step)
    }

    fn list(&mut self, items: Types) -> Option<()> {
        self.store.items(items).iter().try_for_each(|&item| self.ty(item))
    }

    fn row(&mut self, node: fn(Labels, Types) -> Node, labels: Labels, items: Types) -> Option<Step> {
        self.list(items).map(|()| Step::Row(node, self.store.label_names(labels).into()))
    }
}
