//! The built-in type formers: constraints, equalities, tuples, promoted lists, records and variants.

use rustc_hash::FxHashMap;

use crate::core::{Argument, Context, FUEL, Global, Kind, Node, Reduce, Tuple, Ty, TyVec};
use crate::elab::report::{Problem, Reason, Why};
use crate::elab::{Elaborator, Subject};
use crate::solve::Row;
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{self, Ident, TypeForm};

impl<'a> Elaborator<'a> {
    /// What stands before `=>`, one constraint or equality at a time.
    pub(in crate::elab) fn context(&mut self, written: &ast::Type<'a>) -> TyVec {
        if let TypeForm::Tuple { items, ticked: false } = written.form {
            return items.iter().flat_map(|item| deep(|| self.context(item))).collect();
        }
        TyVec::from_slice(&[self.constraint(written)])
    }

    /// A type of kind `Constraint`, or an equality.
    pub(in crate::elab) fn constraint(&mut self, written: &ast::Type<'a>) -> Ty {
        self.because(Why::Form, written.span, |this| {
            let (core, kind) = this.type_form(written, Some(Ty::CONSTRAINT));
            let (core, kind) = this.instantiate_kinds(core, kind);
            this.note(written.span, Subject::Type(core), kind, Some(Ty::CONSTRAINT));
            this.memo().refuel(FUEL);
            // A bound such as `0 <= n` says that the comparison is `True`.
            if kind == Ty::BOOL && this.applied(core).is_some_and(|(head, _)| head.is_arithmetic()) {
                return this.store.equality(Ty::BOOL, core, Ty::TRUE);
            }
            // An alias of kind `Ty` for a hole may have been one for an equality.
            if core == Ty::UNKNOWN || kind == Ty::STAR && this.is_equality(core) {
                return core;
            } else if kind == Ty::STAR && this.is_unknown(core) {
                // The hole may be in a cast that goes once its kinds are solved.
                return if this.store.has_metas(core) { this.cast(core, Ty::KHOLE) } else { core };
            }

            this.subsume_type(core, kind, Ty::CONSTRAINT, written.span)
        })
    }

    pub(in crate::elab) fn constrain(&mut self, context: &[Ty], body: Ty) -> Ty {
        context.iter().rfold(body, |body, &constraint| self.intern(Node::Constrained(constraint, body)))
    }

    /// K_EQ
    pub(super) fn equality_type(&mut self, left: &ast::Type<'a>, right: &ast::Type<'a>) -> (Ty, Kind) {
        // Two variables of `forall` kinds are equal at all their kinds, so that C_KINST can pick one.
        let is_hole = |side: &ast::Type<'a>| matches!(side.form, TypeForm::Hole(_) | TypeForm::Unknown);
        let kind = match [left, right].map(|side| self.polymorphic_kind(side)) {
            [Some(kind), other] if other.is_some() || is_hole(right) => Some(kind),
            [_, kind] => kind.filter(|_| is_hole(left)),
        };
        let kind = kind.unwrap_or_else(|| self.fresh_kind());
        let sides = [left, right]
            .map(|side| self.because(Why::FirstItem, left.span, |this| this.check_type(side, kind)));
        let (former, result) = match self.options.equality_is_constraint {
            true => (Global::EQUAL_CONSTRAINT, Ty::CONSTRAINT),
            false => (Global::EQUAL, Ty::STAR),
        };
        let former = self.store.con(former);
        (
            self.store.apply_spine(
                former,
                &[Argument::Kind(kind), Argument::Type(sides[0]), Argument::Type(sides[1])],
            ),
            result,
        )
    }

    /// The kind of a bare type variable, if it is a `forall`.
    fn polymorphic_kind(&mut self, written: &ast::Type<'a>) -> Option<Kind> {
        let TypeForm::Name(ast::Path { qualifier: None, name, ticked: false }) = written.form else {
            return None;
        };
        let kind = self.kind_of(self.scopes.local_type(name)?);
        matches!(self.node(kind), Node::Bind(..)).then_some(kind)
    }

    /// TElabSBinOp. It is a tuple of constraints if its place asks for one, or else if the first item
    /// whose kind is known is one.
    pub(super) fn tuple_type(&mut self, items: &[ast::Type<'a>], hint: Option<Kind>) -> (Ty, Kind) {
        let mut decided =
            hint.map(|hint| self.resolve(hint)).filter(|hint| matches!(*hint, Ty::STAR | Ty::CONSTRAINT));
        let mut inferred = Vec::new();
        for item in items {
            if decided.is_some() {
                break;
            }
            let found = (!matches!(item.form, TypeForm::Hole(_))).then(|| self.infer_type(item));
            decided = found.and_then(|(_, kind)| match self.view(kind) {
                Node::Constraint => Some(Ty::CONSTRAINT),
                Node::Meta(_) | Node::KHole => None,
                _ => Some(Ty::STAR),
            });
            inferred.push(found);
        }
        let unseen = |this: &mut Self, &(_, kind): &(Ty, Kind)| this.resolve(kind) == Ty::KHOLE;
        let undecidable = decided.is_none()
            && self.options.unknown_past_calculus
            && (hint.is_some_and(|hint| hint == Ty::KHOLE || self.is_touched(hint))
                || inferred.iter().flatten().any(|found| unseen(self, found)));
        let kind = if undecidable { Ty::KHOLE } else { decided.unwrap_or(Ty::STAR) };
        let mut inferred = inferred.into_iter();
        let items: TyVec = self.because(Why::Form, Span::default(), |this| {
            let item = |item: &ast::Type<'a>| match inferred.next().flatten() {
                Some((core, found)) => this.subsume_type(core, found, kind, item.span),
                None => this.check_type(item, kind),
            };
            items.iter().map(item).collect()
        });
        let former = self
            .store
            .tuple_global(if kind == Ty::CONSTRAINT { Tuple::Constraint } else { Tuple::Type }, items.len());
        let former = self.store.con(former);
        let tuple = self.store.apply_all(former, &items);
        (if undecidable { self.intern(Node::Cast(tuple, kind)) } else { tuple }, kind)
    }

    /// The arguments of the promoted data type that is expected, or else fresh variables.
    fn kind_arguments(&mut self, data: Global, count: usize, hint: Option<Kind>) -> TyVec {
        match hint.and_then(|hint| self.applied(hint)) {
            Some((expected, arguments)) if expected == data && arguments.len() == count => {
                arguments.iter().map(|argument| argument.value()).collect()
            }
            _ => (0..count).map(|_| self.fresh_kind()).collect(),
        }
    }

    fn promoted_at(&mut self, constructor: Global, kinds: &[Kind]) -> Ty {
        let head = self.intern(Node::Promoted(constructor));
        kinds.iter().fold(head, |head, &kind| self.intern(Node::Instantiate(head, kind)))
    }

    pub(super) fn promoted_tuple(&mut self, items: &[ast::Type<'a>], hint: Option<Kind>) -> (Ty, Kind) {
        let [data, constructor] =
            [Tuple::Type, Tuple::Constructor].map(|tuple| self.store.tuple_global(tuple, items.len()));
        let kinds = self.kind_arguments(data, items.len(), hint);
        let items: TyVec =
            items.iter().zip(&kinds).map(|(item, &kind)| self.check_type(item, kind)).collect();
        let head = self.promoted_at(constructor, &kinds);
        (self.store.apply_all(head, &items), self.store.tuple(&kinds))
    }

    pub(super) fn promoted_list(&mut self, items: &[ast::Type<'a>], hint: Option<Kind>) -> (Ty, Kind) {
        // The hole might have been `List ?`, whose items need not be of one kind.
        let is_mixed = hint == Some(Ty::KHOLE) && items.len() > 1 && !self.options.unknown_past_calculus;
        let kind = if is_mixed { Ty::KHOLE } else { self.kind_arguments(Global::LIST, 1, hint)[0] };
        let outer = self.reason;
        if let (Some(first), Some(_)) = (items.first(), self.as_unsolved(kind)) {
            self.reason = Some(Reason { why: Why::FirstItem, span: first.span });
        }
        let items: TyVec = items.iter().map(|item| self.check_type(item, kind)).collect();
        self.reason = outer;
        let [nil, cons] =
            [Global::NIL, Global::CONS].map(|constructor| self.promoted_at(constructor, &[kind]));
        let list = items.iter().rfold(nil, |rest, &item| self.store.apply_all(cons, &[item, rest]));
        (list, self.store.apply(Ty::LIST, kind))
    }

    /// k-rec and k-vnt. A label's second place is left out.
    pub(in crate::elab) fn row(&mut self, row: Row, fields: &[ast::Field<'a>]) -> Ty {
        let (kept, _) = self.distinct_labels(fields, |field| field.label);
        let labels: Vec<Name> = kept.iter().map(|field| field.label.name).collect();
        let types: TyVec = kept.iter().map(|field| self.value_type(&field.ty)).collect();
        self.row_type(row, &labels, &types)
    }

    /// The items that have a label of their own, and the others. Each repeated label is reported.
    pub(in crate::elab) fn distinct_labels<'i, T>(
        &mut self,
        items: &'i [T],
        label: impl Fn(&T) -> Ident,
    ) -> (Vec<&'i T>, Vec<&'i T>) {
        let mut seen = FxHashMap::default();
        items.iter().partition(|&item| {
            let Ident { name, span } = label(item);
            let first = *seen.entry(name).or_insert(span);
            if first != span && name != Name::ANONYMOUS {
                self.report(span, Problem::Duplicate { noun: "label", name, first });
            }
            first == span && name != Name::ANONYMOUS
        })
    }
}
