//! What each kind or type may contain, worked out once when it is made.

use super::{Definition, Node, Quantifier, Store, Ty, Var};

/// What a node may contain, so that a walk can skip it. It errs only on the side of walking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Summary {
    /// The oldest and the latest variable in it, bound or free.
    pub oldest_var: Var,
    pub latest_var: Option<Var>,
    pub has: Traits,
}

/// A set of the things that a walk may be looking for. All but the first are seen through aliases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Traits(u8);

impl Traits {
    pub const METAS: Traits = Traits(1);
    pub const HOLES: Traits = Traits(2);
    /// A `forall` or a context.
    pub const QUANTIFIERS: Traits = Traits(4);
    pub const FAMILIES: Traits = Traits(8);
    pub const THROUGH_ALIASES: Traits = Traits::HOLES.plus(Traits::QUANTIFIERS).plus(Traits::FAMILIES);

    pub const fn plus(self, other: Traits) -> Traits {
        Traits(self.0 | other.0)
    }

    pub fn among(self, other: Traits) -> Traits {
        Traits(self.0 & other.0)
    }

    #[inline]
    pub fn any(self, other: Traits) -> bool {
        self.0 & other.0 != 0
    }
}

impl Summary {
    pub const NOTHING: Summary = Summary { oldest_var: Var::LAST, latest_var: None, has: Traits(0) };

    /// Whether `oldest` or a later variable may occur.
    #[inline]
    pub fn may_mention(self, oldest: Var) -> bool {
        self.latest_var.map_or(0, |latest| usize::from(latest) + 1) > usize::from(oldest)
    }

    #[inline]
    pub fn may_mention_between(self, oldest: Var, latest: Var) -> bool {
        self.may_mention(oldest) && self.oldest_var <= latest
    }

    #[inline]
    pub fn join(self, other: Summary) -> Summary {
        Summary {
            oldest_var: self.oldest_var.min(other.oldest_var),
            latest_var: self.latest_var.max(other.latest_var),
            has: self.has.plus(other.has),
        }
    }
}

impl Store {
    #[inline(always)]
    pub(super) fn summarize(&self, node: Node) -> Summary {
        let of = |ty: Ty| self.table.entries[ty].summary();
        let mut summary = Summary::NOTHING;
        self.visit_node(node, |child| summary = summary.join(of(child)));
        let own = match node {
            Node::Meta(_) | Node::Pending(_) => Traits::METAS,
            Node::KHole | Node::Unknown | Node::Hole(..) => Traits::HOLES,
            Node::Constrained(..) => Traits::QUANTIFIERS,
            Node::Bind(quantifier, vars, _) => {
                summary = match vars.only() {
                    Some(var) => summary.join(of(var)),
                    None => self.items(vars).iter().fold(summary, |s, &var| s.join(of(var))),
                };
                if quantifier == Quantifier::Forall { Traits::QUANTIFIERS } else { return summary }
            }
            Node::Var(var) => {
                let info = self.vars[var];
                if let Node::Single(..) = self.node(info.kind) {
                    summary = of(info.kind);
                }
                summary.oldest_var = summary.oldest_var.min(var);
                summary.latest_var = summary.latest_var.max(Some(var));
                if info.may_be_singleton { Traits::HOLES } else { return summary }
            }
            Node::Con(global) => match self.globals[global].definition {
                Definition::Alias(body) => of(body).has.among(Traits::THROUGH_ALIASES),
                Definition::Family { .. } => Traits::FAMILIES,
                _ => return summary,
            },
            _ => return summary,
        };
        Summary { has: summary.has.plus(own), ..summary }
    }

    /// Whether unification variables may be left in it.
    #[inline]
    pub fn has_metas(&self, ty: Ty) -> bool {
        self.table.entries[ty].has.any(Traits::METAS)
    }

    /// Whether it contains a hole, KHole or the unknown type, aliases unfolded.
    #[inline]
    pub fn has_holes(&self, ty: Ty) -> bool {
        self.table.entries[ty].has.any(Traits::HOLES)
    }

    /// Whether solving and reduction might show a `forall` or a context anywhere in it.
    #[inline]
    pub fn may_quantify(&self, ty: Ty) -> bool {
        self.table.entries[ty].has.any(Traits::QUANTIFIERS.plus(Traits::METAS).plus(Traits::HOLES))
    }

    /// The same for a family.
    #[inline]
    pub fn may_have_family(&self, ty: Ty) -> bool {
        self.table.entries[ty].has.any(Traits::FAMILIES.plus(Traits::METAS).plus(Traits::HOLES))
    }

    /// Whether `oldest` or a later variable may occur in it, metas apart.
    #[inline]
    pub fn may_mention(&self, ty: Ty, oldest: Var) -> bool {
        self.table.entries[ty].summary().may_mention(oldest)
    }

    /// Whether a variable from `oldest` to `latest` may occur in it, metas apart.
    #[inline]
    pub fn may_mention_between(&self, ty: Ty, oldest: Var, latest: Var) -> bool {
        self.table.entries[ty].summary().may_mention_between(oldest, latest)
    }

    /// Summarizes `ty` again, after the kinds of its variables have been solved in place.
    pub fn refresh(&mut self, ty: Ty) {
        let summary = self.summarize(self.node(ty));
        if self.table.entries[ty].summary() != summary {
            self.table.entries[ty].set_summary(summary);
        }
    }
}
