//! The instances and equations in force, filed by the head of their first type argument.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Proof, Solver};
use crate::core::{
    Argument, Constructors, Context, Definition, FUEL, Global, Node, Reduce, Substitute, Ty, Vars,
};

pub(super) type Candidates = SmallVec<[Global; 4]>;

/// A class or family, and the head of a first argument. `None` stands for all heads.
type Key = (Global, Option<Node>);

#[derive(Clone, Default)]
struct Shelf {
    filed: FxHashMap<Key, Vec<Global>>,
    /// Those whose first argument has no constructor at its head, by class or family.
    general: FxHashMap<Global, Vec<Global>>,
    known: FxHashSet<Global>,
    /// What the world has been asked for.
    asked: FxHashSet<Key>,
}

#[derive(Clone, Default)]
pub(crate) struct Index {
    /// What was filed before the last [`Index::share`], and what has been since.
    shared: Arc<Shelf>,
    own: Shelf,
    /// What the head of an instance reduces to, where it mentions a family that does.
    pub normal_heads: FxHashMap<Global, Ty>,
    /// The instances with a hole in the head, which overlap nothing and may be the instance for anything.
    pub(super) vague: Vec<Global>,
    /// Whether a constraint of a class may say something of its arguments, by a dependency or an equality.
    pub(super) drives: FxHashMap<Global, bool>,
    /// Whether a constraint of a class may hide an equality.
    pub(super) refines: FxHashMap<Global, bool>,
}

impl Index {
    /// Makes cloning free for all that is filed so far. Each batch of bodies takes a clone.
    pub fn share(&mut self) {
        let (shared, own) = (Arc::make_mut(&mut self.shared), std::mem::take(&mut self.own));
        own.filed.into_iter().for_each(|(key, all)| shared.filed.entry(key).or_default().extend(all));
        own.general.into_iter().for_each(|(key, all)| shared.general.entry(key).or_default().extend(all));
        shared.known.extend(own.known);
        shared.asked.extend(own.asked);
    }

    fn knows(&self, entry: Global) -> bool {
        self.own.known.contains(&entry) || self.shared.known.contains(&entry)
    }
}

impl Solver<'_> {
    /// Puts an instance, or an equation of an open family, in force.
    pub fn register(&mut self, entry: Global) {
        if self.index.knows(entry) {
            return;
        }
        self.index.own.known.insert(entry);
        let fuel = self.memo.fuel();
        self.memo.refuel(FUEL);
        let mut conclusion = self.shape(entry).result;
        let is_instance = matches!(self.store.globals[entry].definition, Definition::Instance(_));
        if is_instance
            && let Ok((normal, Proof::By(_))) = self.under(None, |this| this.normal_form(conclusion))
        {
            self.index.normal_heads.insert(entry, normal);
            conclusion = normal;
        }
        let head =
            if is_instance { Some(conclusion) } else { self.as_equality(conclusion).map(|sides| sides.1) };
        match head.and_then(|head| self.key(head)) {
            Some((owner, head)) if !(is_instance && self.is_vague_head(entry, conclusion)) => {
                self.index.own.filed.entry((owner, None)).or_default().push(entry);
                match head {
                    Some(_) => self.index.own.filed.entry((owner, head)).or_default().push(entry),
                    None => self.index.own.general.entry(owner).or_default().push(entry),
                }
            }
            _ => self.index.vague.extend(is_instance.then_some(entry)),
        }
        self.memo.refuel(fuel);
    }

    /// Whether an instance has a hole in its head, if only in the kind of a variable: `(a : ?)` leaves no other
    /// trace where nothing else gives `a` a kind.
    pub fn is_vague_head(&mut self, instance: Global, head: Ty) -> bool {
        if self.store.has_holes(head) || self.store.is_first_order {
            return self.store.has_holes(head);
        }
        let (shape, store) = (self.shape(instance), &*self.store);
        let vars: Vars =
            shape.vars.iter().copied().filter(|&var| store.has_holes(store.vars[var].kind)).collect();
        !vars.is_empty() && self.free_vars(&[head]).iter().any(|var| vars.contains(var))
    }

    pub(super) fn key(&mut self, application: Ty) -> Option<Key> {
        let (owner, arguments) = self.applied(application)?;
        let first = arguments.iter().find(|argument| matches!(argument, Argument::Type(_)));
        let head = first.and_then(|first| {
            let reduced = self.whnf(first.value());
            let reduced = self.eta_short(reduced);
            match self.store.head(reduced) {
                Node::Arrow(..) => Some(Node::Con(Global::ARROW)),
                _ if self.is_family_application(reduced) => None,
                head @ (Node::Con(_) | Node::Promoted(_) | Node::Int(_)) => Some(head),
                _ => None,
            }
        });
        Some((owner, head))
    }

    /// The instances or equations that may unify with an application of a class or family.
    pub fn candidates(&mut self, application: Ty) -> Candidates {
        self.key(application).map(|(owner, head)| self.filed_under(owner, head)).unwrap_or_default()
    }

    pub fn equations_of(&mut self, family: Global) -> Candidates {
        self.filed_under(family, None)
    }

    pub(super) fn filed_under(&mut self, owner: Global, head: Option<Node>) -> Candidates {
        if !self.index.shared.asked.contains(&(owner, head)) && self.index.own.asked.insert((owner, head)) {
            self.load(owner, head);
        }
        let shelves = [&*self.index.shared, &self.index.own];
        let general = shelves.map(|shelf| shelf.general.get(&owner).filter(|_| head.is_some()));
        let filed = shelves.map(|shelf| shelf.filed.get(&(owner, head)));
        filed.into_iter().chain(general).flatten().flatten().copied().collect()
    }

    /// The instances or equations that may match an application whose first argument has no known head.
    pub(super) fn general_ones(&mut self, owner: Global) -> Candidates {
        // No instance is for `#Any`, so this asks for just those that are for any type.
        self.filed_under(owner, Some(Node::Con(Global::ANY)))
    }

    #[cold]
    fn load(&mut self, owner: Global, head: Option<Node>) {
        let entries = match (&self.store.globals[owner].definition, head) {
            (Definition::Family { equations: Some(equations), .. }, _) => {
                // The equations of a closed family are filed all at once.
                let is_filed = equations.last().is_none_or(|&last| self.index.knows(last));
                if is_filed { Vec::new() } else { equations.clone() }
            }
            (_, Some(Node::Con(head) | Node::Promoted(head))) => {
                self.world.instances(self.store, owner, Some(head))
            }
            _ => self.world.instances(self.store, owner, None),
        };
        entries.into_iter().for_each(|entry| self.register(entry));
    }

    /// Whether an application of a family has an equation with a hole in it, or may have one that we cannot see.
    pub(super) fn is_vague_family(&mut self, application: Ty) -> bool {
        let Node::Con(family) = self.store.head(application) else { return false };
        let equations = match &self.store.globals[family].definition {
            _ if family.is_arithmetic() => return false,
            Definition::Family { equations: Some(equations), .. } if !equations.is_empty() => {
                Candidates::from_slice(equations)
            }
            _ => {
                let mentioned = self.declarations_in(application);
                if self.world.hides_equations(self.store, &mentioned) {
                    return true;
                }
                self.candidates(application)
            }
        };
        equations.iter().any(|&equation| self.store.has_holes(self.store.globals[equation].classifier))
    }

    /// The class or family of an application, and then the types that it mentions.
    pub fn declarations_in(&mut self, application: Ty) -> Vec<Global> {
        let mut found: Vec<Global> = self.applied(application).map(|applied| applied.0).into_iter().collect();
        self.any_part(application, |this, part| {
            if let Node::Con(global) | Node::Promoted(global) = this.node(part)
                && !found.contains(&global)
            {
                found.push(global);
            }
            false
        });
        found
    }
}
