//! Whether a core is finished: it is not if KHole or the unknown type stands anywhere in it, however that came.

use super::{Cache, Definition, Global, Node, Part, Program, Store, Term, TermId, Terms};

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

    /// Whether the part is a gap, or names something that has one, whatever its own parts are.
    #[inline(always)]
    fn is_gap(&self, terms: &Terms, part: Part) -> bool {
        let has_gap = |ty| {
            self.has_holes(ty)
                || matches!(self.node(ty), Node::Var(var) if self.has_holes(self.vars[var].kind))
        };
        match part {
            Part::Type(ty) => has_gap(ty),
            Part::Types(types) => self.items(types).iter().copied().any(has_gap),
            Part::Term(term) => self.names_gap(terms.terms[term]),
            Part::Pattern(_) | Part::Coercion(_) => false,
        }
    }

    #[inline(always)]
    fn names_gap(&self, term: Term) -> bool {
        match term {
            Term::Global(global) => self.has_holes(self.globals[global].classifier),
            Term::TypeLet(var, _) => self.has_holes(self.vars[var].kind),
            _ => false,
        }
    }

    /// Whether any node since `mark` has a gap, in use or not. A scan is much cheaper than a walk.
    pub fn may_have_gap_since(&self, terms: &Terms, mark: TermsMark) -> bool {
        let mut seeker = Seeker { store: self, terms, has_found: false };
        for &term in terms.terms.newest(mark.terms) {
            seeker.has_found |= self.names_gap(term);
            terms.parts_of_term(term, &mut seeker);
        }
        let patterns = terms.patterns.since(mark.patterns).map(Part::Pattern);
        let others = patterns.chain(terms.coercions.since(mark.coercions).map(Part::Coercion));
        others.for_each(|part| terms.push_parts(part, &mut seeker));
        seeker.has_found
    }

    pub fn has_gap_in_term(&self, terms: &Terms, term: TermId) -> bool {
        let (mut pending, mut seen) = (vec![Part::Term(term)], Cache::default());
        while let Some(part) = pending.pop() {
            // Only evidence is shared.
            let may_be_shared = match part {
                _ if self.is_gap(terms, part) => return true,
                Part::Term(term) => {
                    matches!(
                        terms.terms[term],
                        Term::EvidenceApply(..) | Term::Dictionary(..) | Term::Derived(..)
                    )
                }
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

/// How many nodes of each sort there were at some time.
#[derive(Clone, Copy, Default)]
pub(crate) struct TermsMark {
    terms: usize,
    patterns: usize,
    coercions: usize,
}

impl Terms {
    pub fn mark(&self) -> TermsMark {
        TermsMark { terms: self.terms.len(), patterns: self.patterns.len(), coercions: self.coercions.len() }
    }
}

/// Looks at the types among the parts that it is given.
struct Seeker<'s> {
    store: &'s Store,
    terms: &'s Terms,
    has_found: bool,
}

impl Extend<Part> for Seeker<'_> {
    #[inline(always)]
    fn extend<I: IntoIterator<Item = Part>>(&mut self, parts: I) {
        for part in parts {
            if matches!(part, Part::Type(_) | Part::Types(_)) && self.store.is_gap(self.terms, part) {
                self.has_found = true;
            }
        }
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
