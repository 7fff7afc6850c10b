//! The direct parts of terms, patterns and coercions.

use super::{Coercion, CoercionId, Pattern, PatternId, Slice, Term, TermId, Terms, Ty, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Term(TermId),
    Pattern(PatternId),
    Coercion(CoercionId),
    /// A kind or type that is written in the core, or the type of a variable that is bound.
    Type(Ty),
    Types(Types),
}

impl Terms {
    /// Adds the parts of `whole` to `parts`. A type has none here.
    #[inline]
    pub fn push_parts(&self, whole: Part, parts: &mut impl Extend<Part>) {
        match whole {
            Part::Term(term) => self.parts_of_term(self.terms[term], parts),
            Part::Pattern(pattern) => self.parts_of_pattern(self.patterns[pattern], parts),
            Part::Coercion(coercion) => self.parts_of_coercion(self.coercions[coercion], parts),
            Part::Type(_) | Part::Types(_) => {}
        }
    }

    #[inline(always)]
    pub(super) fn parts_of_term(&self, term: Term, parts: &mut impl Extend<Part>) {
        let all = |items: Slice<TermId>| items.of(&self.term_lists).iter().map(|&item| Part::Term(item));
        let (of, typed) = (Part::Term, Part::Type);
        match term {
            Term::Literal(_) | Term::Local(_) | Term::Global(_) | Term::SingletonInt(_) => {}
            Term::Value(inner)
            | Term::Project(inner, _)
            | Term::Superclass(_, inner)
            | Term::TypeLet(_, inner) => parts.extend([of(inner)]),
            Term::Binary(_, first, second)
            | Term::Apply(first, second)
            | Term::EvidenceApply(first, second) => parts.extend([of(first), of(second)]),
            Term::Fun(pattern, ty, body) => parts.extend([Part::Pattern(pattern), typed(ty), of(body)]),
            Term::TypeFun(vars, body) => parts.extend([Part::Types(vars), of(body)]),
            Term::TypeApply(inner, ty)
            | Term::Variant(_, inner, ty)
            | Term::Ascribe(inner, ty)
            | Term::Cast(inner, ty) => parts.extend([of(inner), typed(ty)]),
            Term::EvidenceFun(local, body) => parts.extend([typed(self.locals[local].ty), of(body)]),
            Term::Let(pattern, value, body) => parts.extend([Part::Pattern(pattern), of(value), of(body)]),
            Term::LetRec(bindings, body) => {
                let bindings = bindings.of(&self.bindings).iter();
                parts.extend(bindings.flat_map(|&(local, value)| [typed(self.locals[local].ty), of(value)]));
                parts.extend([of(body)]);
            }
            Term::If(condition, yes, no) => parts.extend([condition, yes, no].map(of)),
            Term::Case(scrutinee, arms, ty) | Term::Try(scrutinee, arms, ty) => {
                parts.extend([of(scrutinee), typed(ty)]);
                parts.extend(
                    arms.of(&self.arms).iter().flat_map(|arm| [Part::Pattern(arm.pattern), of(arm.body)]),
                );
            }
            Term::Vector(items) | Term::Tuple(items) | Term::Record(_, items) => parts.extend(all(items)),
            Term::Collection(_, items, ty) | Term::Derived(ty, _, items) => {
                parts.extend(all(items).chain([typed(ty)]))
            }
            Term::Pack(witness, inner, ty) => parts.extend([typed(witness), of(inner), typed(ty)]),
            Term::Coerce(inner, coercion) => parts.extend([of(inner), Part::Coercion(coercion)]),
            Term::Coercion(coercion) => parts.extend([Part::Coercion(coercion)]),
            Term::Dictionary(ty, superclasses, methods) => {
                parts.extend(all(superclasses).chain([typed(ty), of(methods)]))
            }
            Term::Hole(_, _, inside) => parts.extend(inside.map(of)),
        }
    }

    #[inline]
    fn parts_of_pattern(&self, pattern: Pattern, parts: &mut impl Extend<Part>) {
        let all =
            |items: Slice<PatternId>| items.of(&self.pattern_lists).iter().map(|&item| Part::Pattern(item));
        let (of, bound) = (Part::Pattern, |&local| Part::Type(self.locals[local].ty));
        match pattern {
            Pattern::Wildcard | Pattern::Literal(_) => {}
            Pattern::Bind(local) | Pattern::SingletonInt(_, local) => parts.extend([bound(&local)]),
            Pattern::OtherInt(_, local, inner) => parts.extend([bound(&local), of(inner)]),
            Pattern::Constructor { existentials, evidence, fields, .. }
            | Pattern::Synonym { existentials, evidence, fields, .. } => {
                if let Pattern::Synonym { head, .. } = pattern {
                    parts.extend([Part::Term(head)]);
                }
                parts.extend([Part::Types(existentials)]);
                parts.extend(evidence.of(&self.local_lists).iter().map(bound).chain(all(fields)));
            }
            Pattern::Vector(items)
            | Pattern::Tuple(items)
            | Pattern::Record(_, items)
            | Pattern::Hole(_, _, items) => parts.extend(all(items)),
            Pattern::Variant(_, inner) | Pattern::Lazy(inner) => parts.extend([of(inner)]),
            Pattern::Pack(vars, inner) => parts.extend([Part::Types(vars), of(inner)]),
            Pattern::Both(first, second) => parts.extend([of(first), of(second)]),
            Pattern::View(function, inner) => parts.extend([Part::Term(function), of(inner)]),
            Pattern::Ascribe(inner, ty) | Pattern::Cast(inner, ty) => {
                parts.extend([of(inner), Part::Type(ty)])
            }
            Pattern::Coerce(inner, coercion) => parts.extend([of(inner), Part::Coercion(coercion)]),
        }
    }

    #[inline]
    fn parts_of_coercion(&self, coercion: Coercion, parts: &mut impl Extend<Part>) {
        let all = |items: Slice<CoercionId>| {
            items.of(&self.coercion_lists).iter().map(|&item| Part::Coercion(item))
        };
        let (of, typed) = (Part::Coercion, Part::Type);
        match coercion {
            Coercion::Local(_) => {}
            Coercion::Axiom(_, kinds, arguments) => parts.extend(all(arguments).chain([Part::Types(kinds)])),
            Coercion::Refl(ty) => parts.extend([typed(ty)]),
            Coercion::Sym(inner) | Coercion::Nth(_, inner) => parts.extend([of(inner)]),
            Coercion::Trans(first, second) | Coercion::Apply(first, second) => {
                parts.extend([of(first), of(second)])
            }
            Coercion::Bind(_, vars, body) => parts.extend([Part::Types(vars), of(body)]),
            Coercion::Instantiate(inner, ty) | Coercion::InstantiateKind(inner, ty) => {
                parts.extend([of(inner), typed(ty)])
            }
            Coercion::Cast(inner, left, right) => parts.extend([of(inner), typed(left), typed(right)]),
            Coercion::Arithmetic(premises, left, right) => {
                parts.extend(all(premises).chain([typed(left), typed(right)]))
            }
            Coercion::Evidence(term) => parts.extend([Part::Term(term)]),
            Coercion::Hole(_, _, inside) => parts.extend(inside.map(of)),
        }
    }
}
