//! Patterns. One with an error is marked, and still binds its variables.

use crate::core::{Context, HoleSort, Local, Node, Part, Pattern, PatternId, Slice, Ty, TyVec};
use crate::elab::group::{Asked, Obligation, Site};
use crate::elab::report::{Problem, Reported, What};
use crate::elab::{Elaborator, Subject, coverage};
use crate::solve::{Row, Vagueness};
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{self, Ident, PatternForm};

pub(super) type Written<'a> = ast::Pattern<'a>;

/// What holds throughout one whole pattern.
#[derive(Clone, Copy)]
pub(super) struct Whole {
    /// A variable from this one on is bound by the same pattern.
    first_local: Local,
    annotated: bool,
}

impl<'a> Elaborator<'a> {
    /// Checks a pattern against the type of what it matches, and binds its variables.
    pub(super) fn pattern(&mut self, pattern: &Written<'a>, ty: Ty) -> PatternId {
        self.subpattern(pattern, ty, Whole { first_local: self.terms.locals.next(), annotated: false })
    }

    /// The patterns of one clause, which bind no name twice.
    pub(super) fn patterns_side_by_side(
        &mut self,
        patterns: &[Written<'a>],
        types: &[Ty],
    ) -> smallvec::SmallVec<[PatternId; 4]> {
        let whole = Whole { first_local: self.terms.locals.next(), annotated: false };
        patterns.iter().zip(types).map(|(pattern, &ty)| self.subpattern(pattern, ty, whole)).collect()
    }

    /// The pattern of a `let` or a `fun`, which must match whatever comes.
    pub(super) fn binding_pattern(&mut self, pattern: &Written<'a>, ty: Ty) -> PatternId {
        self.covering_pattern(pattern, ty, false)
    }

    /// The same, for a pattern that [`Elaborator::annotations`] has taken the annotations from.
    pub(super) fn annotated_pattern(&mut self, bare: &Written<'a>, ty: Ty) -> PatternId {
        self.covering_pattern(bare, ty, true)
    }

    fn covering_pattern(&mut self, pattern: &Written<'a>, ty: Ty, annotated: bool) -> PatternId {
        let place = self.place;
        let core = self.subpattern(pattern, ty, Whole { first_local: self.terms.locals.next(), annotated });
        if !matches!(pattern.form, PatternForm::Bind(_) | PatternForm::Wildcard) {
            let rows = smallvec::smallvec![(core, pattern.span, coverage::Falls::Never)];
            self.revisit(place, |this| this.check_coverage_later(pattern.span, ty, rows, true));
        }
        core
    }

    /// The pattern of a `fun` and the type that it takes: what is written, else what is expected.
    pub(super) fn parameter_pattern(
        &mut self,
        pattern: &Written<'a>,
        expected: Option<Ty>,
    ) -> (PatternId, Ty) {
        let Some((bare, written)) = self.annotations(pattern) else {
            let ty = expected.unwrap_or_else(|| self.fresh_result());
            return (self.binding_pattern(pattern, ty), ty);
        };
        let Some(expected) = expected.filter(|&expected| self.agree(expected, written).is_err()) else {
            return (self.annotated_pattern(&bare, written), written);
        };
        let core =
            self.adapted(expected, written, pattern.span, |this| this.annotated_pattern(&bare, written));
        (core, expected)
    }

    /// If the pattern is annotated, or is a vector or tuple of patterns that some are: its type, and the
    /// pattern without those annotations.
    pub(in crate::elab) fn annotations(&mut self, pattern: &Written<'a>) -> Option<(Written<'a>, Ty)> {
        let items = match pattern.form {
            PatternForm::Ascribe(_, written) if self.names_a_list(written) => return None,
            PatternForm::Ascribe(bare, written) => return Some((*bare, self.pattern_signature(written))),
            // A variable that one item's signature binds is not in scope in the items before it.
            _ if self.options.implicit_quantification => return None,
            PatternForm::Vector(items) | PatternForm::Tuple(items) => items,
            _ => return None,
        };
        (items.is_empty() || items.iter().any(|item| matches!(item.form, PatternForm::Ascribe(..))))
            .then_some(())?;
        let item = |item: &Written<'a>| match item.form {
            PatternForm::Ascribe(bare, written) => (*bare, self.value_type(written)),
            _ => (*item, self.fresh_type(Ty::STAR)),
        };
        let (bare, types): (Vec<_>, TyVec) = items.iter().map(item).unzip();
        let bare = &*self.bump.alloc_slice_copy(&bare);
        let (form, ty) = match pattern.form {
            PatternForm::Vector(_) => (PatternForm::Vector(bare), self.store.vector(&types)),
            _ => (PatternForm::Tuple(bare), self.store.tuple(&types)),
        };
        Some((Written { span: pattern.span, form }, ty))
    }

    /// Matches a value of type `from` by what `inner` makes, which is a pattern for `to`.
    pub(super) fn adapted(
        &mut self,
        from: Ty,
        to: Ty,
        span: Span,
        inner: impl FnOnce(&mut Self) -> PatternId,
    ) -> PatternId {
        let agreement = self.agree(from, to);
        if agreement == Ok(true) {
            return inner(self);
        }
        if let Err(clash) = agreement {
            self.report(span, Problem::Mismatch { what: What::Pattern, found: to, expected: from, clash });
            self.touch(from);
            self.touch(to);
        }
        let (place, failed) = (self.place, agreement.is_err());
        if failed {
            self.assume_vaguely(Vagueness::Variables);
        }
        let inner = inner(self);
        let cast = self.add_pattern(Pattern::Cast(inner, to));
        self.oblige(Obligation { place, failed, ..self.obligation(Site::Pattern(cast), from, to, span) });
        cast
    }

    /// Marks a pattern whose error is reported. `inside` makes patterns for values of the unknown type.
    pub(super) fn broken_pattern(
        &mut self,
        ty: Ty,
        span: Span,
        inside: impl FnOnce(&mut Self) -> Vec<PatternId>,
    ) -> PatternId {
        let place = self.place;
        self.touch(ty);
        // It might have been a constructor that gives something.
        self.assume_vaguely(Vagueness::Variables);
        let mut inside = inside(self);
        if inside.is_empty() {
            inside.push(self.add_pattern(Pattern::Wildcard));
        }
        let mark = self.revisit(place, |this| this.mark_pattern(span, &inside, ty));
        self.add_pattern(mark)
    }

    #[inline]
    pub(super) fn subpattern(&mut self, pattern: &Written<'a>, ty: Ty, whole: Whole) -> PatternId {
        self.note(pattern.span, Subject::Pattern, ty, None);
        match pattern.form {
            PatternForm::Wildcard => self.add_pattern(Pattern::Wildcard),
            PatternForm::Bind(name) => self.variable_pattern(Ident { name, span: pattern.span }, ty, whole),
            _ if self.options.implicit_quantification
                && let Some(core) = self.instantiating_pattern(pattern, ty, whole) =>
            {
                core
            }
            _ => deep(|| self.compound_pattern(pattern, ty, whole)),
        }
    }

    pub(super) fn variable_pattern(&mut self, mut name: Ident, ty: Ty, whole: Whole) -> PatternId {
        if !self.admits_value(ty, name.span) {
            return self
                .broken_pattern(ty, name.span, |this| vec![this.variable_pattern(name, Ty::UNKNOWN, whole)]);
        }
        if let Some(first) = self.scopes.local_term(name.name).filter(|&local| local >= whole.first_local) {
            self.report(
                name.span,
                Problem::Duplicate {
                    noun: "variable",
                    name: name.name,
                    first: self.terms.locals[first].span,
                },
            );
            name.name = Name::ANONYMOUS;
        }
        let local = self.bind_local(name, ty, whole.annotated);
        self.add_pattern(Pattern::Bind(local))
    }

    fn compound_pattern(&mut self, pattern: &Written<'a>, ty: Ty, whole: Whole) -> PatternId {
        let span = pattern.span;
        match pattern.form {
            PatternForm::Wildcard | PatternForm::Bind(_) => self.subpattern(pattern, ty, whole),
            PatternForm::Overloaded(literal) => self.overloaded_pattern(literal, ty, span),
            PatternForm::Both([first, second]) => {
                let sides = [first, second].map(|side| self.subpattern(side, ty, whole));
                self.add_pattern(Pattern::Both(sides[0], sides[1]))
            }
            PatternForm::View((function, inner)) => self.view_pattern(function, inner, ty, whole),
            PatternForm::Lazy(inner) => self.lazy_pattern(inner, ty, whole),
            PatternForm::Infix(chain) => match self.grouped_pattern(chain) {
                Ok(grouped) => self.subpattern(&grouped, ty, whole),
                Err(parts) => self.unseen_pattern(&parts, ty, span, whole),
            },
            PatternForm::Fields(record) => self.fields_pattern(record, ty, span, whole),
            PatternForm::Opaque(&ast::Opaque { reason, inside, binds_unseen }) => {
                self.note_unknown(span, reason);
                self.place.binds_unseen |= binds_unseen;
                self.unseen_pattern(inside, ty, span, whole)
            }
            PatternForm::Hole(hole) => {
                let found = self.written_hole(hole, span, HoleSort::Term, ty);
                self.adapted(ty, found.classifier, span, |this| {
                    this.assume_vaguely(Vagueness::Variables);
                    let outside = std::mem::replace(&mut this.place.parked, true);
                    let inside: Vec<_> = hole
                        .inside
                        .iter()
                        .map(|inside| this.subpattern(inside, Ty::UNKNOWN, whole))
                        .collect();
                    this.place.parked = outside;
                    let inside = this.pattern_list(&inside);
                    let pattern = this.add_pattern(Pattern::Hole(found.hole, found.arguments, inside));
                    this.terms
                        .hole_places
                        .extend(hole.name.map(|_| ((found.hole, Part::Pattern(pattern)), span)));
                    pattern
                })
            }
            PatternForm::Literal(literal) => {
                self.adapted(ty, literal.ty(), span, |this| this.add_pattern(Pattern::Literal(literal)))
            }
            PatternForm::Constructor(written) => self.constructor_pattern(written, ty, span, whole),
            PatternForm::SingletonInt(value, name) => {
                self.singleton_int_pattern(value, name.copied(), ty, span)
            }
            PatternForm::OtherInt(exclusion) => self.other_int_pattern(exclusion, ty, span, whole),
            PatternForm::Vector(items) => {
                let types = self.part_types(ty, items.len(), Self::vector_items);
                let vector = self.store.vector(&types);
                self.parts_pattern(ty, vector, span, items.iter().zip(types), whole, Pattern::Vector)
            }
            PatternForm::Tuple(items) => {
                let types = self.part_types(ty, items.len(), Self::tuple_items);
                let tuple = self.store.tuple(&types);
                self.parts_pattern(ty, tuple, span, items.iter().zip(types), whole, Pattern::Tuple)
            }
            PatternForm::Record(fields) => self.record_pattern(fields, ty, span, whole),
            PatternForm::Variant(label, payload) => self.variant_pattern(label, payload, ty, span, whole),
            PatternForm::Pack(parameter, payload) => self.pack_pattern(parameter, payload, ty, span, whole),
            PatternForm::Ascribe(..) if let Some(list) = self.mended_pattern(pattern, ty) => {
                self.subpattern(&list, ty, whole)
            }
            PatternForm::Ascribe(inner, written) | PatternForm::Cast(inner, written) => {
                let to = self.pattern_signature(written);
                let inner = |this: &mut Self| this.subpattern(inner, to, Whole { annotated: true, ..whole });
                if matches!(pattern.form, PatternForm::Cast(..)) && self.unify_plainly(ty, to).is_ok() {
                    let inner = inner(self);
                    return self.add_pattern(Pattern::Cast(inner, to));
                }
                self.adapted(ty, to, span, |this| {
                    let inner = inner(this);
                    this.add_pattern(Pattern::Ascribe(inner, to))
                })
            }
            PatternForm::Coerce(inner, coercion) => {
                let proved = self.coercion_of_terms(coercion, ty, None);
                self.adapted(ty, proved.left, span, |this| {
                    let inner = this.subpattern(inner, proved.right, whole);
                    this.add_pattern(Pattern::Coerce(inner, proved.core))
                })
            }
        }
    }

    fn part_types(
        &mut self,
        ty: Ty,
        count: usize,
        known: impl FnOnce(&mut Self, Ty) -> Option<TyVec>,
    ) -> TyVec {
        self.expected_parts(Some(ty), count, known)
            .unwrap_or_else(|| (0..count).map(|_| self.fresh_type(Ty::STAR)).collect())
    }

    fn parts_pattern<'p>(
        &mut self,
        from: Ty,
        to: Ty,
        span: Span,
        parts: impl Iterator<Item = (&'p Written<'a>, Ty)>,
        whole: Whole,
        build: impl FnOnce(Slice<PatternId>) -> Pattern,
    ) -> PatternId
    where
        'a: 'p,
    {
        self.adapted(from, to, span, |this| {
            let parts: smallvec::SmallVec<[_; 4]> =
                parts.map(|(part, ty)| this.subpattern(part, ty, whole)).collect();
            let parts = this.pattern_list(&parts);
            this.add_pattern(build(parts))
        })
    }

    fn record_pattern(
        &mut self,
        fields: &[(Ident, Written<'a>)],
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        let (_, strays) = self.distinct_labels(fields, |field| field.0);
        let (exposed, names) = (self.expose(ty), fields.iter().map(|field| field.0.name).collect::<Vec<_>>());
        let found = match self.node(exposed) {
            _ if !strays.is_empty() => None,
            _ if !fields.is_empty() && !self.solver().is_decided(exposed) => {
                return self.waiting_pattern(Row::Record, fields, ty, span, whole);
            }
            Node::Record(..) => {
                let types: Vec<_> =
                    fields.iter().map(|field| self.find_label(Row::Record, exposed, field.0)?.ok()).collect();
                types
                    .into_iter()
                    .map(|found| Some(found?.field))
                    .collect::<Option<TyVec>>()
                    .map(|types| (exposed, types))
            }
            _ => {
                let types = self.part_types(ty, fields.len(), |_, _| None);
                Some((self.row_type(Row::Record, &names, &types), types))
            }
        };
        let Some((record, types)) = found else {
            return self.broken_pattern(ty, span, |this| {
                fields.iter().map(|field| this.subpattern(&field.1, Ty::UNKNOWN, whole)).collect()
            });
        };
        let labels = self.store.labels(&names);
        self.parts_pattern(ty, record, span, fields.iter().map(|field| &field.1).zip(types), whole, |parts| {
            Pattern::Record(labels, parts)
        })
    }

    fn variant_pattern(
        &mut self,
        label: Ident,
        payload: &Written<'a>,
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        match self.find_label(Row::Variant, ty, label) {
            Some(Ok(found)) => self.adapted(ty, found.whole, span, |this| {
                let payload = this.subpattern(payload, found.field, whole);
                this.add_pattern(Pattern::Variant(label.name, payload))
            }),
            Some(Err(Reported)) => {
                self.broken_pattern(ty, span, |this| vec![this.subpattern(payload, Ty::UNKNOWN, whole)])
            }
            None => self.waiting_pattern(Row::Variant, &[(label, *payload)], ty, span, whole),
        }
    }

    /// A pattern with labels, against a type that is not known yet.
    fn waiting_pattern(
        &mut self,
        row: Row,
        fields: &[(Ident, Written<'a>)],
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        let (row_type, place, mut asked, mut parts) =
            (self.fresh_type(Ty::STAR), self.place, Vec::new(), Vec::new());
        for &(label, ref written) in fields {
            let (field, used, place) = (self.fresh_type(Ty::STAR), self.fresh_field(ty), self.place);
            let inner = self.subpattern(written, used, whole);
            let cast = self.add_pattern(Pattern::Cast(inner, used));
            let used =
                Obligation { place, ..self.obligation(Site::Pattern(cast), field, used, written.span) };
            asked.push(Asked { label, field, used });
            parts.push(cast);
        }
        let labels: Vec<Name> = fields.iter().map(|field| field.0.name).collect();
        let labelled = match row {
            Row::Variant => Pattern::Variant(labels[0], parts[0]),
            Row::Record => Pattern::Record(self.store.labels(&labels), self.pattern_list(&parts)),
        };
        let labelled = self.add_pattern(labelled);
        let outer = self.add_pattern(Pattern::Cast(labelled, row_type));
        let meets = Obligation { place, ..self.obligation(Site::Pattern(outer), ty, row_type, span) };
        self.demand(row, ty, row_type, meets, asked);
        outer
    }
}
