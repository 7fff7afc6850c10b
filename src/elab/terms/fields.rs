//! A constructor with its fields by label, in a term or a pattern. Both stand for the form by position.

use super::Typed;
use super::patterns::{Whole, Written};
use crate::core::{Constructors, Global, Namespace, Pattern, PatternId, Ty};
use crate::elab::Elaborator;
use crate::elab::imported::Resolution;
use crate::elab::report::{Problem, ValueProblem};
use crate::source::{Name, Span};
use crate::syntax::ast::{
    Constructor, ConstructorPattern, Expr, ExprForm, Fields, Ident, Label, PatternForm,
};

/// What is written for each field of a constructor, and what is written for none.
struct Placed<T> {
    fields: Vec<(Option<Name>, Option<T>)>,
    strays: Vec<T>,
}

impl<'a> Elaborator<'a> {
    /// The selectors that the module itself declares for a label.
    pub(super) fn own_selectors(&self, label: Name) -> &[Global] {
        self.declared.lasting.selectors.get(&label).map_or(&[], Vec::as_slice)
    }

    fn place_fields<T: Copy>(&mut self, constructor: Global, written: &[(Label, T)]) -> Placed<T> {
        let details = self.store.globals[constructor].details();
        let (labels, synonym) = (details.labels.clone(), details.pattern);
        let count = synonym.map_or_else(|| self.shape(constructor).fields.len(), |it| it.fields as usize);
        let mut fields: Vec<_> = (0..count).map(|position| (labels.get(position).copied(), None)).collect();
        let (kept, strays) = self.distinct_labels(written, |field| field.0.name);
        let mut strays: Vec<T> = strays.into_iter().map(|field| field.1).collect();
        for &(Label { name: label, .. }, value) in kept {
            match fields.iter_mut().find(|field| field.0 == Some(label.name)) {
                Some(field) => {
                    field.1 = Some(value);
                    self.note_label(label, constructor);
                }
                None => {
                    if !self
                        .store
                        .owner(constructor)
                        .is_some_and(|data| self.imported.may_have_member(&self.store, data, label.name))
                    {
                        self.report(
                            label.span,
                            Problem::Value(ValueProblem::NoSuchField { constructor, label: label.name }),
                        );
                    }
                    strays.push(value);
                }
            }
        }
        Placed { fields, strays }
    }

    /// Records a label as a use of its selector.
    pub(super) fn note_label(&mut self, label: Ident, constructor: Global) {
        if self.facts.is_some() {
            let owner = Some(self.store.owner(constructor).unwrap_or(constructor));
            let selectors = self.selectors_for(Label { qualifier: None, name: label }).0.into_iter();
            let selects =
                |&selector: &Global| self.store.globals[selector].details().selects.map(|it| it.1) == owner;
            selectors.into_iter().find(selects).inspect(|&selector| self.note_use(label.span, selector));
        }
    }

    /// The selectors in scope that have a label, and whether there may be more that cannot be seen.
    pub(super) fn selectors_for(&mut self, Label { qualifier, name }: Label) -> (Vec<Global>, bool) {
        let (mut found, is_open) = self.imported.fields(&mut self.store, qualifier, name.name);
        if qualifier.is_none_or(|qualifier| self.imports.is_own_qualifier(self.store.text(qualifier))) {
            found.extend(self.own_selectors(name.name));
        }
        (found, is_open)
    }

    pub(super) fn constructor_term(&self, constructor: Constructor, span: Span) -> Expr<'a> {
        let form = match constructor {
            Constructor::Named(name) => ExprForm::Name(name),
            Constructor::Qualified(qualifier, name) => ExprForm::Qualified(qualifier, name),
            Constructor::BuiltIn(global) => ExprForm::BuiltIn(global),
        };
        Expr { span, form }
    }

    /// A field that is left out is undefined, as the Report has it.
    pub(super) fn construction(
        &mut self,
        record: &Fields<'a, Expr<'a>>,
        expected: Option<Ty>,
        span: Span,
    ) -> Typed {
        let head = self.constructor_term(record.constructor, record.span);
        let Resolution::Found(constructor) = self.resolve_constructor(record.constructor) else {
            if record.rest.is_some() {
                self.touch_scope(true);
            }
            let parts: Vec<Expr<'a>> =
                std::iter::once(head).chain(record.fields.iter().map(|field| field.1)).collect();
            let unknown = self.unknown_function_of(&parts, span);
            return self.term(&unknown, expected);
        };
        let Placed { fields, strays } = self.place_fields(constructor, record.fields);
        let (strict, mut lacking) = (self.store.globals[constructor].details().strict.clone(), None);
        let argument = |(position, (label, written)): (u32, (Option<Name>, Option<Expr<'a>>))| {
            written.unwrap_or_else(|| {
                match label.zip(record.rest).filter(|&(label, _)| self.is_bound_as_variable(label)) {
                    Some((label, span)) => Expr { span, form: ExprForm::Name(label) },
                    None if record.rest.is_some() && self.place.binds_unseen || !strays.is_empty() => {
                        self.unknown_function_of(&[], span)
                    }
                    None => {
                        lacking = lacking.or(label.filter(|_| strict.contains(&position)));
                        self.standard_name("undefined", Span { start: span.end, ..span })
                    }
                }
            })
        };
        let arguments: Vec<Expr<'a>> = (0..).zip(fields).map(argument).collect();
        if let Some(label) = lacking.filter(|_| record.rest.is_none() || !self.imports.may_declare_unseen()) {
            self.report(span, Problem::Value(ValueProblem::LacksStrictField { constructor, label }));
        }
        let applied = self.applied_to(head, &arguments, span);
        let (term, ty) = self.term(&applied, expected);
        (self.after_strays(&strays, term), ty)
    }

    /// `..` takes a variable of a field's name, but not its selector or an import.
    fn is_bound_as_variable(&self, label: Name) -> bool {
        self.scopes.local_term(label).is_some()
            || self
                .scopes
                .own(Namespace::Term, label)
                .is_some_and(|own| self.store.globals[own].details().selects.is_none())
    }

    pub(super) fn fields_pattern(
        &mut self,
        record: &Fields<'a, Written<'a>>,
        ty: Ty,
        span: Span,
        whole: Whole,
    ) -> PatternId {
        let Ok(constructor) = self.constructor(record.constructor, false, record.span) else {
            self.place.binds_unseen |= record.rest.is_some();
            return self.unseen_pattern(
                &record.fields.iter().map(|field| field.1).collect::<Vec<_>>(),
                ty,
                span,
                whole,
            );
        };
        let Placed { fields, strays } = self.place_fields(constructor, record.fields);
        let field = |(label, written): (Option<Name>, Option<Written<'a>>)| {
            written.unwrap_or(match label.zip(record.rest) {
                Some((label, span)) => Written { span, form: PatternForm::Bind(label) },
                None => Written { span: record.span, form: PatternForm::Wildcard },
            })
        };
        let fields = &*self.bump.alloc_slice_fill_iter(fields.into_iter().map(field));
        let written = ConstructorPattern {
            constructor: record.constructor,
            span: record.span,
            singleton: false,
            types: &[],
            evidence: &[],
            fields,
        };
        let pattern = self.pattern_for(constructor, &written, ty, span, whole);
        if strays.is_empty() {
            return pattern;
        }
        let others = self.unseen_pattern(&strays, ty, span, whole);
        self.add_pattern(Pattern::Both(pattern, others))
    }
}
