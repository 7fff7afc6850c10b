//! Making entries of Δ: for holes that are written, for marks around errors, and for unbound names.

use rustc_hash::FxHashMap;

use super::Elaborator;
use crate::core::{
    Coercion, CoercionId, Context, HoleForm, HoleId, HoleInfo, HoleSort, Kind, Node, Pattern, PatternId,
    Reduce, Relate, Slice, Store, Substitute, Substitution, Term, TermId, Ty, Types, VarInfo,
};
use crate::elab::report::Problem;
use crate::solve::Proof;
use crate::source::{Name, Span};
use crate::syntax::ast::{self, Ident};

#[derive(Clone, Default)]
pub(super) struct NamedHoles(FxHashMap<Name, HoleId>);

impl NamedHoles {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn forget_since(&mut self, holes: usize) {
        self.0.retain(|_, &mut hole| usize::from(hole) < holes);
    }

    /// Names the unnamed holes `?1`, `?2` and so on in source order, skipping names that are taken.
    pub fn number_others(&self, store: &mut Store) {
        let holes = store.holes.iter().filter(|(_, info)| info.name.is_none());
        let mut unnamed: Vec<_> =
            holes.map(|(hole, info)| (info.span.start, u32::MAX - info.span.end, hole)).collect();
        unnamed.sort_unstable();
        let mut numbers = 1_u32..;
        for (_, _, hole) in unnamed {
            let mut names = numbers.by_ref().map(|number| store.names.intern(&format!("?{number}")));
            let name = names.find(|name| !self.0.contains_key(name));
            store.holes[hole].name = name;
        }
    }
}

/// One place where a hole stands.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub hole: HoleId,
    pub arguments: Types,
    /// Its kind or type here.
    pub classifier: Ty,
}

impl<'a> Elaborator<'a> {
    /// A new entry, in the current scope.
    #[cold]
    pub(super) fn new_hole(
        &mut self,
        span: Span,
        sort: HoleSort,
        form: HoleForm,
        classifier: Ty,
    ) -> Occurrence {
        self.touch(classifier);
        // A type travels out of the scope of local aliases, and its holes with it.
        let classifier =
            if sort == HoleSort::Type { self.without_local_aliases(classifier) } else { classifier };
        let (parameters, scope) = (self.rigid_vars(), self.place.scope);
        let info = HoleInfo {
            name: None,
            span,
            sort,
            form,
            classifier,
            parameters,
            scope,
            method: None,
            follows_error: false,
            imported: None,
        };
        Occurrence { hole: self.store.holes.add(info), arguments: parameters, classifier }
    }

    /// A hole in the text. The first with a name fixes the entry, and the others share it.
    pub(super) fn written_hole<T>(
        &mut self,
        written: &ast::Hole<'a, T>,
        span: Span,
        sort: HoleSort,
        expected: Ty,
    ) -> Occurrence {
        let form = if written.inside.is_empty() { HoleForm::Empty } else { HoleForm::NonEmpty };
        if form == HoleForm::Empty {
            self.touch_scope(sort != HoleSort::Type);
        }
        let Some(name) = written.name else { return self.new_hole(span, sort, form, expected) };
        let Some(&hole) = self.named_holes.0.get(&name) else {
            let occurrence = self.new_hole(span, sort, form, expected);
            self.store.holes[occurrence.hole].name = Some(name);
            self.named_holes.0.insert(name, occurrence.hole);
            return occurrence;
        };
        let first = self.store.holes[hole];
        if (first.sort, first.form) != (sort, form) {
            self.report(span, Problem::HoleReused { name, first: first.span });
            return self.new_hole(span, sort, form, expected);
        }
        self.touch(expected);
        self.repeat_hole(hole, written.substitution)
    }

    /// Where variables are quantified implicitly, `_a` may well be meant as one. So a use that does not fit
    /// the first is a hole of its own, and no error.
    pub(super) fn namesake_or_own_hole(
        &mut self,
        written: &'a ast::Hole<'a, ast::Type<'a>>,
        kind: Option<Kind>,
    ) -> &'a ast::Hole<'a, ast::Type<'a>> {
        let first = written.name.and_then(|name| self.named_holes.0.get(&name).copied());
        let Some(first) = first.filter(|_| self.options.implicit_quantification) else { return written };
        let (known, kind) = (self.store.holes[first].classifier, kind.map(|kind| self.resolved(kind)));
        if known == Ty::KHOLE || kind == Some(known) { written } else { &ast::Hole::EMPTY }
    }

    /// Each parameter stands for what is written for it, else for its namesake here, else for the unknown.
    fn repeat_hole(&mut self, hole: HoleId, written: &[(Ident, ast::Type<'a>)]) -> Occurrence {
        let HoleInfo { classifier, parameters, .. } = self.store.holes[hole];
        self.store.holes[hole].classifier = self.without_local_aliases(classifier);
        let here = self.rigid_vars();
        if here != parameters {
            self.confine(classifier, self.session.first_var());
        }
        let mut substitution = Substitution::default();
        let arguments = self.map_list(parameters, |this, parameter| {
            let var = this.store.as_var(parameter);
            let VarInfo { name, kind: own, .. } = this.store.vars[var];
            let kind = this.substitute(own, &mut substitution);
            let argument = match written.iter().find(|(written, _)| written.name == name) {
                Some((_, kind_argument)) if kind == Ty::SORT => this.parked(|this| this.kind(kind_argument)),
                Some((_, argument)) => this.parked(|this| this.check_type(argument, kind)),
                // What is written for an earlier parameter may have given this one another kind.
                None if this.store.items(here).contains(&parameter) && this.equivalent(own, kind) => {
                    parameter
                }
                None => this.namesake(name, kind),
            };
            substitution.insert(var, argument);
            argument
        });
        Occurrence { hole, arguments, classifier: self.hole_classifier(hole, arguments) }
    }

    fn namesake(&mut self, name: Name, kind: Kind) -> Ty {
        if let Node::Single(value, _) = self.node(kind) {
            return value;
        }
        let fits = |this: &mut Self, ty: Ty| {
            let found = this.kind_of(ty);
            (found == Ty::SORT) == (kind == Ty::SORT)
                && matches!(this.unify_plainly(found, kind), Ok(Proof::Same))
        };
        match self.scopes.local_type(name) {
            Some(ty) if fits(self, ty) => ty,
            _ if kind == Ty::SORT => Ty::KHOLE,
            _ => Ty::UNKNOWN,
        }
    }

    fn without_local_aliases(&mut self, ty: Ty) -> Ty {
        if !self.store.may_mention(ty, self.session.first_var()) && !self.store.has_metas(ty) {
            return ty;
        }
        let mut substitution = Substitution::default();
        for var in self.free_vars(&[ty]) {
            if let Node::Single(value, _) = self.node(self.store.vars[var].kind) {
                let value = self.substitute(value, &mut substitution);
                substitution.insert(var, value);
            }
        }
        self.substitute(ty, &mut substitution)
    }

    /// The holes from this one on stand in no core, so they leave Δ as if they were another module's.
    pub(super) fn disown_holes(&mut self, first: usize) {
        self.named_holes.forget_since(first);
        for hole in self.store.holes.since(first) {
            let info = &mut self.store.holes[hole];
            if info.imported.is_none() {
                (info.imported, info.name) = (Some(Name::ANONYMOUS), Some(Name::ANONYMOUS));
                info.classifier = if info.sort == HoleSort::Type { Ty::KHOLE } else { Ty::UNKNOWN };
            }
        }
    }

    /// Elaborates the inside of a hand-written hole, whose errors become holes and nothing more.
    pub(super) fn parked<R>(&mut self, inside: impl FnOnce(&mut Self) -> R) -> R {
        let outside = std::mem::replace(&mut self.place.parked, true);
        let result = inside(self);
        self.place.parked = outside;
        result
    }

    pub(super) fn type_hole(&mut self, occurrence: Occurrence, inside: Option<Ty>) -> Ty {
        let hole = self.intern(Node::Hole(occurrence.hole, occurrence.arguments, inside));
        let HoleInfo { classifier, parameters, .. } = self.store.holes[occurrence.hole];
        let store = &self.store;
        let kinds = store.items(parameters).iter().map(|&var| store.vars[store.as_var(var)].kind);
        if kinds.chain([classifier]).any(|kind| store.has_metas(kind)) {
            self.intern(Node::Pending(hole))
        } else {
            hole
        }
    }

    /// Wraps a type that does not fit in a non-empty hole of the kind that its place asks for.
    #[cold]
    pub(super) fn mark_type(&mut self, span: Span, inside: Ty, kind: Kind) -> Ty {
        let found = self.kind_of(inside);
        self.touch(found);
        let occurrence = self.new_hole(span, HoleSort::Type, HoleForm::NonEmpty, kind);
        self.type_hole(occurrence, Some(inside))
    }

    /// TElabSUVar, mended: a hole form of its own, of kind KHole in either mode.
    #[cold]
    pub(super) fn unbound_type(&mut self, span: Span, name: Name) -> Ty {
        self.touch_scope(false);
        let occurrence = self.new_hole(span, HoleSort::Type, HoleForm::Unbound(name), Ty::KHOLE);
        self.type_hole(occurrence, None)
    }

    #[cold]
    pub(super) fn term_hole(&mut self, span: Span, form: HoleForm, inside: Option<TermId>, ty: Ty) -> Term {
        let Occurrence { hole, arguments, .. } = self.new_hole(span, HoleSort::Term, form, ty);
        Term::Hole(hole, arguments, inside)
    }

    /// Wraps a term of type `found` in a non-empty hole of the type that its place asks for.
    #[cold]
    pub(super) fn mark_term(&mut self, span: Span, inside: TermId, found: Ty, expected: Ty) -> TermId {
        self.touch(found);
        let mark = self.term_hole(span, HoleForm::NonEmpty, Some(inside), expected);
        self.add(mark)
    }

    #[cold]
    pub(super) fn mark_pattern(&mut self, span: Span, inside: &[PatternId], ty: Ty) -> Pattern {
        let form = if inside.is_empty() { HoleForm::Empty } else { HoleForm::NonEmpty };
        let Occurrence { hole, arguments, .. } = self.new_hole(span, HoleSort::Term, form, ty);
        Pattern::Hole(hole, arguments, Slice::add(&mut self.terms.pattern_lists, inside))
    }

    pub(super) fn coercion_hole(
        &mut self,
        span: Span,
        form: HoleForm,
        inside: Option<CoercionId>,
        sides: (Ty, Ty),
    ) -> Coercion {
        let equality = self.equality(sides.0, sides.1);
        let Occurrence { hole, arguments, .. } = self.new_hole(span, HoleSort::Coercion, form, equality);
        Coercion::Hole(hole, arguments, inside)
    }
}
