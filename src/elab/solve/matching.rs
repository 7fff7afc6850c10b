//! One-way matching of instance heads and equations, and finding those that overlap.

use rustc_hash::FxHashMap;

use crate::elab::*;

/// Instances or equations, filed by the head of their first type argument.
#[derive(Clone, Default)]
pub(in crate::elab) struct HeadIndex {
    all: FxHashMap<Global, Vec<Global>>,
    /// `None` files those whose first argument is a variable.
    by_head: FxHashMap<(Global, Option<Node>), Vec<Global>>,
}

impl HeadIndex {
    pub fn insert(&mut self, key: (Global, Option<Node>), entry: Global) {
        self.all.entry(key.0).or_default().push(entry);
        self.by_head.entry(key).or_default().push(entry);
    }

    pub fn all(&self, owner: Global) -> &[Global] {
        self.all.get(&owner).map_or(&[], Vec::as_slice)
    }

    /// The entries that may unify with something that has this key.
    pub fn candidates(&self, (owner, head): (Global, Option<Node>)) -> Vec<Global> {
        if head.is_none() {
            return self.all(owner).to_vec();
        }
        [head, None].iter().filter_map(|&head| self.by_head.get(&(owner, head))).flatten().copied().collect()
    }
}

impl Elaborator<'_> {
    /// Where an application of a class or family is filed in a [`HeadIndex`].
    pub(in crate::elab) fn index_key(&mut self, application: Ty) -> Option<(Global, Option<Node>)> {
        let (owner, arguments) = self.applied(application)?;
        let first = arguments.iter().find(|argument| matches!(argument, Argument::Type(_)));
        let head = first.and_then(|first| {
            let reduced = self.whnf(first.value());
            let head = self.store.head(reduced);
            (matches!(head, Node::Con(_) | Node::Promoted(_) | Node::Int(_))
                && head != Node::Con(Global::ARROW))
            .then_some(head)
        });
        Some((owner, head))
    }

    /// Whether `target` is an instance of `pattern`, whose variables `vars` it adds to `found`.
    pub(super) fn matches(
        &mut self,
        pattern: Ty,
        target: Ty,
        vars: &[Var],
        found: &mut Substitution,
    ) -> bool {
        let pattern = self.whnf(pattern);
        let pattern = self.eta_short(pattern);
        if let Node::Var(var) = self.node(pattern)
            && vars.contains(&var)
        {
            return self.match_var(var, target, vars, found);
        }
        let target = self.whnf(target);
        let target = self.eta_short(target);
        let mut all = |this: &mut Self, patterns: &[Ty], targets: &[Ty]| {
            patterns.len() == targets.len()
                && patterns.iter().zip(targets).all(|(&p, &t)| deep(|| this.matches(p, t, vars, found)))
        };
        match (self.node(pattern), self.node(target)) {
            (Node::Arrow(..), Node::Arrow(..)) | (Node::Vector(_), Node::Vector(_)) => {
                all(self, &self.store.children(pattern), &self.store.children(target))
            }
            (Node::Record(a, patterns), Node::Record(b, targets))
            | (Node::Variant(a, patterns), Node::Variant(b, targets)) => self
                .store
                .align(a, b, targets)
                .is_some_and(|targets| all(self, &self.store.copy(patterns), &targets)),
            (Node::Apply(..) | Node::Instantiate(..), _) => {
                // `f a` must not take a family's application apart.
                let comparable = !self.is_family_application(target)
                    || self.store.head(pattern) == self.store.head(target);
                match self.split(pattern).zip(self.split(target)) {
                    Some(((f, a @ Argument::Type(_)), (g, b @ Argument::Type(_))))
                    | Some(((f, a @ Argument::Kind(_)), (g, b @ Argument::Kind(_)))) => {
                        comparable && all(self, &[f, a.value()], &[g, b.value()])
                    }
                    _ => false,
                }
            }
            _ => {
                // No variable is matched under a binder, though the target may mention that very one.
                let mut free = self.free_vars(&[pattern]).into_iter();
                let is_decided = free.all(|var| !vars.contains(&var) || found.get(var).is_some());
                let pattern = self.substitute(pattern, found);
                is_decided && self.equivalent(pattern, target)
            }
        }
    }

    fn match_var(&mut self, var: Var, target: Ty, vars: &[Var], found: &mut Substitution) -> bool {
        if let Some(earlier) = found.get(var) {
            return self.equivalent(earlier, target);
        }
        let (wanted, actual) = (self.store.vars[var].kind, self.kind_of(target));
        found.insert(var, target);
        wanted == Ty::SORT && !matches!(self.node(target), Node::Vector(_))
            || wanted == actual && !self.store.may_mention(wanted, Var::FIRST)
            || self.matches(wanted, actual, vars, found)
    }

    /// The conclusion of an instance, equation or constructor, with a fresh variable for each of its own.
    pub(in crate::elab) fn fresh_instance(&mut self, ty: Ty) -> Ty {
        self.memo.refuel(FUEL);
        let shape = self.shape_of(ty);
        let mut substitution = Substitution::default();
        for &var in &shape.vars {
            self.fresh_argument(var, &mut substitution);
        }
        self.substitute(shape.result, &mut substitution)
    }
}
