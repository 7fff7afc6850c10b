//! Whether a core is finished: it is not if KHole or the unknown type stands anywhere in it, however that came.

use super::{Cache, Definition, Global, Node, Part, Program, Store, Term, TermId, Terms, Ty};

impl Store {
    /// Whether there is a gap in what other declarations can see of this one.
    pub fn has_gap_in_signature(&self, global: Global) -> bool {
        let info = &self.globals[global];
        self.has_holes(info.classifier)
            || match info.definition {
                Definition::Alias(body) => self.has_holes(body),
                Definition::Class { superclasses, .. } => {
                    self.items(superclasses).iter().any(|&ty| self.has_holes(ty))
                }
                _ => false,
            }
    }

    pub fn has_gap_in_term(&self, terms: &Terms, term: TermId) -> bool {
        let has_gap = |ty: Ty| {
            self.has_holes(ty)
                || matches!(self.node(ty), Node::Var(var) if self.has_holes(self.vars[var].kind))
        };
        let (mut pending, mut seen) = (vec![Part::Term(term)], Cache::default());
        while let Some(part) = pending.pop() {
            // Only evidence is shared.
            let may_be_shared = match part {
                Part::Type(ty) if has_gap(ty) => return true,
                Part::Types(types) if self.items(types).iter().copied().any(has_gap) => return true,
                Part::Term(term) => match terms.terms[term] {
                    Term::Global(global) if self.has_holes(self.globals[global].classifier) => return true,
                    Term::TypeLet(var, _) if self.has_holes(self.vars[var].kind) => return true,
                    term => {
                        matches!(term, Term::EvidenceApply(..) | Term::Dictionary(..) | Term::Derived(..))
                    }
                },
                _ => matches!(part, Part::Coercion(_)),
            };
            if may_be_shared {
                if seen.get(part).is_some() {
                    continue;
                }
                seen.put(part, ());
            }
            terms.push_parts(part, &mut pending);
        }
        false
    }
}

impl Program {
    /// The declarations with a gap in their signatures, or if there is none, those with one in their terms.
    pub fn gaps(&self) -> Vec<Global> {
        let all = self.declarations.iter().copied().filter(|_| self.store.has_gaps);
        let in_signatures: Vec<_> =
            all.clone().filter(|&global| self.store.has_gap_in_signature(global)).collect();
        let in_term = |&global: &Global| match self.store.globals[global].definition {
            Definition::Term(term) | Definition::Instance(Some(term)) => {
                self.store.has_gap_in_term(&self.terms, term)
            }
            _ => false,
        };
        if in_signatures.is_empty() { all.filter(in_term).collect() } else { in_signatures }
    }
}
