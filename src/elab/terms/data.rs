//! Vectors, tuples, records, variants, collections and packages.

use super::Typed;
use crate::core::{
    Collection, Context, Global, Lift, Node, Origin, Pattern, Quantifier, Reduce, Slice, Substitute, Term,
    TermId, Tuple, Ty, TyVec,
};
use crate::elab::Elaborator;
use crate::elab::group::{Asked, Site};
use crate::elab::report::{Problem, Reported, Why};
use crate::solve::{Clash, Labelled, Row};
use crate::source::{Name, Span};
use crate::syntax::ast::{self, Expr, Ident};

impl<'a> Elaborator<'a> {
    /// What the expected type says of each of `count` parts: `known` reads them off its head normal form.
    pub(super) fn expected_parts(
        &mut self,
        expected: Option<Ty>,
        count: usize,
        known: impl FnOnce(&mut Self, Ty) -> Option<TyVec>,
    ) -> Option<TyVec> {
        let exposed = self.expose(expected?);
        if self.is_wild(exposed) {
            return Some(TyVec::from_elem(Ty::UNKNOWN, count));
        }
        if self.touched_head(exposed).is_some() {
            return Some((0..count).map(|_| self.touched_type(false)).collect());
        }
        known(self, exposed).filter(|parts| parts.len() == count)
    }

    pub(super) fn vector_items(&mut self, reduced: Ty) -> Option<TyVec> {
        if let Node::Vector(items) = self.node(reduced) { Some(self.store.copy(items)) } else { None }
    }

    pub(in crate::elab) fn tuple_items(&mut self, reduced: Ty) -> Option<TyVec> {
        let (data, items) = self.applied(reduced)?;
        let is_tuple = self.store.globals[data].origin == Origin::Tuple(Tuple::Type, items.len() as u32);
        is_tuple.then(|| items.iter().map(|item| item.value()).collect())
    }

    /// t-many
    fn values(&mut self, items: &[Expr<'a>], expected: Option<TyVec>) -> (Slice<TermId>, TyVec) {
        let expected = |position: usize| expected.as_ref().map(|expected| expected[position]);
        let typed = items.iter().enumerate().map(|(position, item)| self.value(item, expected(position)));
        let (terms, types): (smallvec::SmallVec<[TermId; 4]>, TyVec) = typed.unzip();
        (self.term_list(&terms), types)
    }

    /// t-mmm
    pub(super) fn vector(&mut self, items: &[Expr<'a>], expected: Option<Ty>) -> Typed {
        let expected = self.expected_parts(expected, items.len(), Self::vector_items);
        let (terms, types) = self.values(items, expected);
        (self.add(Term::Vector(terms)), self.store.vector(&types))
    }

    pub(super) fn tuple(&mut self, items: &[Expr<'a>], expected: Option<Ty>) -> Typed {
        let expected = self.expected_parts(expected, items.len(), Self::tuple_items);
        let (terms, types) = self.values(items, expected);
        (self.add(Term::Tuple(terms)), self.store.tuple(&types))
    }

    /// t-rec
    pub(super) fn record(&mut self, fields: &[(Ident, Expr<'a>)], expected: Option<Ty>) -> Typed {
        let hint = expected.map(|expected| self.expose(expected));
        let (kept, strays) = self.distinct_labels(fields, |field| field.0);
        let (mut labels, mut terms, mut types) = (Vec::new(), Vec::new(), TyVec::new());
        for (label, value) in kept {
            let expected = hint.and_then(|hint| match self.node(hint) {
                Node::Record(labels, types) => self.store.field(labels, types, label.name),
                _ if self.touched_head(hint).is_some() => Some(self.touched_type(false)),
                _ => self.is_wild(hint).then_some(Ty::UNKNOWN),
            });
            let (term, ty) = self.value(value, expected);
            labels.push(label.name);
            terms.push(term);
            types.push(ty);
        }
        let record = Term::Record(self.store.labels(&labels), self.term_list(&terms));
        let record = self.add(record);
        let strays: Vec<Expr<'a>> = strays.iter().map(|stray| stray.1).collect();
        (self.after_strays(&strays, record), self.row_type(Row::Record, &labels, &types))
    }

    /// A field that has no place is still elaborated, and bound to nothing.
    pub(super) fn after_strays(&mut self, strays: &[Expr<'a>], body: TermId) -> TermId {
        strays.iter().rfold(body, |body, value| {
            let (value, ignored) = (self.check(value, Ty::UNKNOWN), self.add_pattern(Pattern::Wildcard));
            self.add(Term::Let(ignored, value, body))
        })
    }

    /// The type of a field of `subject`, which is not known yet. A hole that has met the whole has met the part.
    pub(super) fn fresh_field(&mut self, subject: Ty) -> Ty {
        let exposed = self.expose(subject);
        if self.touched_head(exposed).is_some() {
            self.touched_type(false)
        } else {
            self.fresh_type(Ty::STAR)
        }
    }

    /// t-prj
    pub(super) fn project(&mut self, record: &Expr<'a>, label: Ident, span: Span) -> Typed {
        let (term, ty) = self.infer_instantiated(record);
        // The parser has reported that the label is missing.
        if label.name == Name::ANONYMOUS {
            return (self.mark_term(span, term, ty, Ty::UNKNOWN), Ty::UNKNOWN);
        }
        let (subject, field) = match self.find_label(Row::Record, ty, label) {
            Some(Ok(found)) => (self.convert(term, ty, found.whole, record.span), found.field),
            Some(Err(Reported)) => {
                let unknown = Row::Record.unknown(&mut self.store, label.name);
                (self.mark_term(span, term, ty, unknown.whole), unknown.field)
            }
            None => {
                let [whole, field] = [(); 2].map(|()| self.fresh_type(Ty::STAR));
                let result = self.fresh_field(ty);
                let subject = self.add(Term::Cast(term, whole));
                let projection = self.add(Term::Project(subject, label.name));
                let outer = self.add(Term::Cast(projection, result));
                let asked =
                    Asked { label, field, used: self.obligation(Site::Term(outer), field, result, span) };
                self.demand(
                    Row::Record,
                    ty,
                    whole,
                    self.obligation(Site::Term(subject), ty, whole, span),
                    vec![asked],
                );
                return (outer, result);
            }
        };
        (self.add(Term::Project(subject, label.name)), field)
    }

    /// t-vnt
    pub(super) fn variant(
        &mut self,
        label: Ident,
        payload: &Expr<'a>,
        expected: Option<Ty>,
        span: Span,
    ) -> Typed {
        let subject = expected.unwrap_or_else(|| self.fresh_type(Ty::STAR));
        let Some(found) = self.find_label(Row::Variant, subject, label) else {
            let hidden = self.is_touched(subject).then(|| self.touched_type(false));
            let (term, ty) = self.value(payload, hidden);
            let [whole, field] = [(); 2].map(|()| self.fresh_type(Ty::STAR));
            let inner = self.add(Term::Cast(term, field));
            let variant = self.add(Term::Variant(label.name, inner, whole));
            let outer = self.add(Term::Cast(variant, subject));
            let asked =
                Asked { label, field, used: self.obligation(Site::Term(inner), ty, field, payload.span) };
            self.demand(
                Row::Variant,
                subject,
                whole,
                self.obligation(Site::Term(outer), whole, subject, span),
                vec![asked],
            );
            return (outer, subject);
        };
        let Labelled { whole, field } =
            found.unwrap_or_else(|_| Row::Variant.unknown(&mut self.store, label.name));
        let (payload, whole) = (self.check(payload, field), self.folded(whole, Some(whole), expected));
        let variant = self.add(Term::Variant(label.name, payload, whole));
        if found.is_ok() {
            (variant, whole)
        } else {
            (self.mark_term(span, variant, whole, subject), subject)
        }
    }

    /// t-lst, t-set and t-map.
    pub(super) fn collection(
        &mut self,
        collection: Collection,
        items: &[Expr<'a>],
        expected: Option<Ty>,
    ) -> Typed {
        let (data, count) = (collection.data_type(), if collection == Collection::Map { 2 } else { 1 });
        let known = self.expected_parts(expected, count, |this, exposed| {
            let (_, arguments) = this.applied(exposed).filter(|applied| applied.0 == data)?;
            Some(arguments.iter().map(|argument| argument.value()).collect())
        });
        let parts = known.unwrap_or_else(|| (0..count).map(|_| self.fresh_type(Ty::STAR)).collect());
        let open: smallvec::SmallVec<[bool; 2]> =
            parts.iter().map(|&part| self.as_unsolved(part).is_some()).collect();
        let mut terms = smallvec::SmallVec::<[TermId; 4]>::new();
        for (item, column) in items.iter().zip((0..count).cycle()) {
            terms.push(match open[column] {
                true => {
                    self.because(Why::FirstItem, items[column].span, |this| this.check(item, parts[column]))
                }
                false => self.check(item, parts[column]),
            });
        }
        let head = self.store.con(data);
        let ty = self.store.apply_all(head, &parts);
        let (terms, ty) = (self.term_list(&terms), self.folded(ty, Some(ty), expected));
        (self.add(Term::Collection(collection, terms, ty)), ty)
    }

    /// `pack @t e` takes its `exists` type from its place.
    pub(super) fn pack(
        &mut self,
        witness: &ast::Type<'a>,
        payload: &Expr<'a>,
        expected: Option<Ty>,
        span: Span,
    ) -> Typed {
        let hint = expected.map(|expected| self.expose(expected));
        // Asked before the payload, which may be `?` tomorrow and so must not decide it.
        let is_excused = expected.is_some_and(|expected| self.is_touched(expected));
        let said = expected.filter(|&expected| self.as_unsolved(expected).is_none());
        let (binders, body) = match hint.map(|hint| self.node(hint)) {
            Some(Node::Bind(Quantifier::Exists, binders, body)) => (binders, body),
            _ => (self.unknown_binders(witness), Ty::UNKNOWN),
        };
        let (whole, witness) =
            (self.intern(Node::Bind(Quantifier::Exists, binders, body)), self.argument_for(binders, witness));
        let inside = self.instantiate(binders, body, witness);
        let (payload, whole) = (self.check(payload, inside), self.folded(whole, hint, expected));
        let pack = self.add(Term::Pack(witness, payload, whole));
        if is_excused {
            return (self.add(Term::Cast(pack, Ty::UNKNOWN)), Ty::UNKNOWN);
        }
        let problem = match said {
            Some(expected) => match self.probe(|this| this.agree(whole, expected)) {
                Err(Clash::Differ(..)) => Problem::NotAnExistential(expected),
                _ => return (pack, whole),
            },
            None => Problem::NeedsAnnotation("package"),
        };
        self.report(span, problem);
        let expected = expected.unwrap_or(Ty::UNKNOWN);
        (self.mark_term(span, pack, whole, expected), expected)
    }

    /// `#value e`: from a singleton back to the plain value.
    pub(super) fn plain_value(&mut self, singleton: &Expr<'a>) -> Typed {
        let (term, ty) = self.infer_instantiated(singleton);
        let (term, exposed) = self.expose_term(term, ty, singleton.span);
        let kind = self
            .applied(exposed)
            .filter(|applied| applied.0 == Global::SINGLETON)
            .map(|applied| applied.1[0].value());
        let (term, plain) = match kind.and_then(|kind| self.unlift(kind)) {
            Some(plain) => (term, plain),
            None if kind.is_some_and(|kind| !self.has_touched(kind)) => {
                self.report(singleton.span, Problem::NotASingleton(ty));
                return (self.mark_term(singleton.span, term, ty, Ty::UNKNOWN), Ty::UNKNOWN);
            }
            None => {
                let shape = self.store.singleton(Ty::KHOLE, Ty::UNKNOWN);
                (
                    self.as_unknown_shape((term, exposed), shape, singleton.span, Problem::NotASingleton(ty)),
                    Ty::UNKNOWN,
                )
            }
        };
        (self.add(Term::Value(term)), plain)
    }
}
