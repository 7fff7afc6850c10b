//! What a declaration is called in every store, and an index of instances by those names.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Argument, Definition, Global, Namespace, Node, Origin, Program, Store, Tuple, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Identity<'s> {
    /// Of the store that was asked, which does not know its own key.
    Local,
    /// `home` is the key of the module that declares it.
    Declared {
        home: &'s str,
        namespace: Namespace,
        name: &'s str,
    },
    BuiltIn(Global),
    Tuple(Tuple, u32),
}

impl Identity<'_> {
    /// Ends the key of a module that only stands in for another, as a boot file does.
    pub const STAND_IN: &'static str = "-boot";
}

impl Store {
    pub fn identity(&self, global: Global) -> Identity<'_> {
        match self.globals[global].origin {
            Origin::Local => Identity::Local,
            _ => self.identity_in("", global),
        }
    }

    /// As other stores see it, where this one is of the module with this key.
    pub fn identity_in<'s>(&'s self, key: &'s str, global: Global) -> Identity<'s> {
        let info = &self.globals[global];
        let home = match info.origin {
            Origin::Local => key,
            Origin::Imported(home) => self.text(home),
            Origin::BuiltIn => return Identity::BuiltIn(global),
            Origin::Tuple(tuple, width) => return Identity::Tuple(tuple, width),
        };
        Identity::Declared { home, namespace: info.definition.namespace(), name: self.text(info.name) }
    }

    /// What follows the quantifiers and the context.
    fn conclusion(&self, mut ty: Ty) -> Ty {
        while let Node::Bind(_, _, rest) | Node::Constrained(_, rest) = self.node(ty) {
            ty = rest;
        }
        ty
    }

    /// The constructor, class or family at the head of a type, if it shows without substituting.
    fn plain_head(&self, mut ty: Ty) -> Option<Global> {
        loop {
            ty = match self.head(ty) {
                Node::Arrow(..) => return Some(Global::ARROW),
                Node::Con(global) | Node::Promoted(global) => match self.globals[global].definition {
                    Definition::Alias(body) => self.conclusion(body),
                    _ => return Some(global),
                },
                _ => return None,
            };
        }
    }

    /// The class or family of an instance or equation, and the constructor that heads its first argument.
    fn instance_key(&self, instance: Global) -> Option<(Global, Option<Global>)> {
        let types = |ty| self.spine(ty).1.into_iter().filter(|it| matches!(it, Argument::Type(_)));
        let info = &self.globals[instance];
        let mut applied = self.conclusion(info.classifier);
        if let Definition::Equation { .. } = info.definition {
            applied = types(applied).next()?.value();
        }
        let owner = self.plain_head(applied)?;
        // Behind an alias, the arguments may stand in any order.
        let first = types(applied).next().filter(|_| self.has_head(applied, owner));
        let head = first.and_then(|first| self.plain_head(first.value()));
        Some((owner, head.filter(|&head| !self.globals[head].definition.is_family())))
    }
}

/// A module's instances and open equations, by hashes of identities. A clash only adds a candidate.
#[derive(Debug, Default)]
pub(crate) struct InstanceIndex(FxHashMap<u64, Vec<(Option<u64>, Global)>>);

#[derive(Clone, Copy)]
pub(crate) struct InstanceKey(u64, Option<u64>);

impl InstanceKey {
    /// The bit of its class or family in a [sieve](InstanceIndex::sieve).
    pub fn bit(self) -> u128 {
        1 << (self.0 % 128)
    }
}

impl InstanceIndex {
    /// A key whose bit is not set here finds nothing.
    pub fn sieve(&self) -> u128 {
        self.0.keys().fold(0, |sieve, &owner| sieve | InstanceKey(owner, None).bit())
    }

    pub fn new(key: &str, program: &Program) -> InstanceIndex {
        let (store, mut index) = (&program.store, InstanceIndex::default());
        for &instance in &program.instances {
            let Some((owner, head)) = store.instance_key(instance) else { continue };
            let identity = |global| store.identity_in(key, global);
            let InstanceKey(owner, head) = InstanceIndex::key(identity(owner), head.map(identity));
            index.0.entry(owner).or_default().push((head, instance));
        }
        index
    }

    pub fn key(owner: Identity<'_>, head: Option<Identity<'_>>) -> InstanceKey {
        InstanceKey(FxBuildHasher.hash_one(owner), head.map(|head| FxBuildHasher.hash_one(head)))
    }

    pub fn find(&self, InstanceKey(owner, head): InstanceKey) -> impl Iterator<Item = Global> {
        let all = self.0.get(&owner).into_iter().flatten();
        all.filter(move |(own, _)| head.is_none() || own.is_none() || *own == head).map(|entry| entry.1)
    }
}
