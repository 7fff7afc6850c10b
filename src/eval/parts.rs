//! Reading a term as the evaluator does, with its types left out.

use rustc_hash::FxHashSet;

use crate::core::{Coercion, CoercionId, Local, Pattern, PatternId, Term, TermId, Terms};

/// The term under all that is only about types.
pub(super) fn erased(terms: &Terms, mut term: TermId) -> TermId {
    while let Term::TypeFun(_, inside)
    | Term::TypeApply(inside, _)
    | Term::TypeLet(_, inside)
    | Term::Ascribe(inside, _) = terms.terms[term]
    {
        term = inside;
    }
    term
}

#[derive(Clone, Copy)]
pub(super) struct Argument {
    pub term: TermId,
    pub is_evidence: bool,
}

/// What is applied, and its arguments.
pub(super) fn spine(terms: &Terms, term: TermId) -> (TermId, Vec<Argument>) {
    let (mut head, mut arguments) = (erased(terms, term), Vec::new());
    while let node @ (Term::Apply(function, term) | Term::EvidenceApply(function, term)) = terms.terms[head] {
        arguments.push(Argument { term, is_evidence: matches!(node, Term::EvidenceApply(..)) });
        head = erased(terms, function);
    }
    arguments.reverse();
    (head, arguments)
}

/// The pattern under its ascriptions.
pub(super) fn bare(terms: &Terms, mut pattern: PatternId) -> Pattern {
    while let Pattern::Ascribe(inside, _) = terms.patterns[pattern] {
        pattern = inside;
    }
    terms.patterns[pattern]
}

/// The abstractions that make one function. They end with the first that has to examine its argument,
/// since that may get stuck before the next argument comes.
pub(super) fn abstractions(terms: &Terms, term: TermId) -> Vec<TermId> {
    let (mut next, mut found) = (erased(terms, term), Vec::new());
    loop {
        let (body, examines) = match terms.terms[next] {
            Term::Fun(pattern, _, body) => {
                (body, !matches!(bare(terms, pattern), Pattern::Bind(_) | Pattern::Wildcard))
            }
            Term::EvidenceFun(_, body) => (body, false),
            _ => return found,
        };
        found.push(next);
        if examines {
            return found;
        }
        next = erased(terms, body);
    }
}

/// What a coercion rests on when it is run.
#[derive(Default)]
pub(super) struct Premises {
    pub locals: Vec<Local>,
    pub terms: Vec<TermId>,
    /// It has a hole or a cast, so a value has to be checked.
    pub is_gradual: bool,
}

pub(super) fn premises(terms: &Terms, coercion: CoercionId) -> Premises {
    let (mut pending, mut seen, mut premises) = (vec![coercion], FxHashSet::default(), Premises::default());
    while let Some(next) = pending.pop() {
        match terms.coercions[next] {
            _ if !seen.insert(next) => {}
            Coercion::Refl(_) => {}
            Coercion::Local(local) => premises.locals.push(local),
            Coercion::Evidence(term) => premises.terms.push(term),
            Coercion::Hole(..) => premises.is_gradual = true,
            Coercion::Cast(inside, ..) => {
                premises.is_gradual = true;
                pending.push(inside);
            }
            Coercion::Axiom(_, _, parts) | Coercion::Arithmetic(parts, ..) => {
                pending.extend(parts.of(&terms.coercion_lists));
            }
            Coercion::Trans(left, right) | Coercion::Apply(left, right) => pending.extend([right, left]),
            Coercion::Sym(inside)
            | Coercion::Bind(_, _, inside)
            | Coercion::Instantiate(inside, _)
            | Coercion::InstantiateKind(inside, _)
            | Coercion::Nth(_, inside) => pending.push(inside),
        }
    }
    premises.locals.sort_unstable();
    premises.locals.dedup();
    premises
}

/// The variables that are free in the branches of a term, which is stuck at what it examines.
pub(super) fn free_in_branches(terms: &Terms, term: TermId) -> Vec<Local> {
    let mut search = Search { terms, pending: Vec::new(), used: Vec::new(), bound: FxHashSet::default() };
    search.visit(term);
    if !matches!(terms.terms[term], Term::Fun(..) | Term::Coerce(..) | Term::Coercion(_)) {
        search.pending.remove(0);
    }
    while let Some(next) = search.pending.pop() {
        search.visit(next);
    }
    let Search { mut used, mut bound, .. } = search;
    used.retain(|&local| bound.insert(local));
    used
}

struct Search<'t> {
    terms: &'t Terms,
    pending: Vec<TermId>,
    used: Vec<Local>,
    bound: FxHashSet<Local>,
}

impl Search<'_> {
    /// Notes the parts that are shown, with what is examined first.
    fn visit(&mut self, term: TermId) {
        let terms = self.terms;
        match terms.terms[term] {
            Term::Local(local) => self.used.push(local),
            Term::Binary(_, left, right) | Term::Apply(left, right) => self.pending.extend([left, right]),
            Term::If(condition, yes, no) => self.pending.extend([condition, yes, no]),
            Term::Fun(pattern, _, body) => self.arm(pattern, body),
            Term::Let(pattern, bound, body) => {
                self.pending.push(bound);
                self.arm(pattern, body);
            }
            Term::LetRec(bindings, body) => {
                self.pending.push(body);
                for &(local, bound) in bindings.of(&terms.bindings) {
                    self.bound.insert(local);
                    self.pending.push(bound);
                }
            }
            Term::Case(subject, arms, _) => {
                self.pending.push(subject);
                arms.of(&terms.arms).iter().for_each(|arm| self.arm(arm.pattern, arm.body));
            }
            Term::Vector(items)
            | Term::Tuple(items)
            | Term::Record(_, items)
            | Term::Collection(_, items, _) => {
                self.pending.extend(items.of(&terms.term_lists));
            }
            Term::Value(inside)
            | Term::TypeFun(_, inside)
            | Term::TypeApply(inside, _)
            | Term::EvidenceFun(_, inside)
            | Term::EvidenceApply(inside, _)
            | Term::TypeLet(_, inside)
            | Term::Project(inside, _)
            | Term::Variant(_, inside, _)
            | Term::Pack(_, inside, _)
            | Term::Ascribe(inside, _)
            | Term::Cast(inside, _)
            | Term::Coerce(inside, _)
            | Term::Hole(_, _, Some(inside)) => self.pending.push(inside),
            _ => {}
        }
    }

    fn arm(&mut self, pattern: PatternId, body: TermId) {
        self.pending.push(body);
        self.bound.extend(variables(self.terms, pattern));
    }
}

/// The variables that a pattern binds, evidence apart.
pub(super) fn variables(terms: &Terms, pattern: PatternId) -> Vec<Local> {
    let (mut pending, mut found) = (vec![pattern], Vec::new());
    while let Some(next) = pending.pop() {
        match terms.patterns[next] {
            Pattern::Bind(local) => found.push(local),
            Pattern::Constructor { fields: items, .. }
            | Pattern::Vector(items)
            | Pattern::Tuple(items)
            | Pattern::Record(_, items)
            | Pattern::Hole(_, _, items) => pending.extend(items.of(&terms.pattern_lists)),
            Pattern::Variant(_, inside)
            | Pattern::OtherInt(_, _, inside)
            | Pattern::Pack(_, inside)
            | Pattern::Ascribe(inside, _)
            | Pattern::Cast(inside, _)
            | Pattern::Coerce(inside, _) => pending.push(inside),
            _ => {}
        }
    }
    found
}

/// The characters of a text literal, whose escapes the parser has found to be good.
pub(super) fn unescaped(literal: &str) -> String {
    let (mut text, mut characters) = (String::with_capacity(literal.len()), literal.chars());
    while let Some(character) = characters.next() {
        text.extend(match (character == '\\').then(|| characters.next()).flatten() {
            None => Some(character),
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            Some('0') => Some('\0'),
            Some('u') => {
                let digits: String = characters.by_ref().skip(1).take_while(|&it| it != '}').collect();
                u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32)
            }
            quoted => quoted,
        });
    }
    text
}
