//! Record update, which takes a value apart and builds it again with some fields replaced.

use super::Typed;
use crate::core::{
    Constructors, Definition, Global, Namespace, Pattern, Reduce, Substitute, Substitution, Term, TermId, Ty,
    TyVec,
};
use crate::elab::report::{Problem, ValueProblem};
use crate::elab::{Elaborator, Unknown};
use crate::solve::Row;
use crate::source::{Name, Span};
use crate::syntax::ast::{self, Constructor, ConstructorPattern, Expr, ExprForm, Ident, Label, PatternForm};

type Updates<'u, 'a> = &'u [(Label, Expr<'a>)];

impl<'a> Elaborator<'a> {
    pub(super) fn update(
        &mut self,
        record: &Expr<'a>,
        fields: Updates<'_, 'a>,
        expected: Option<Ty>,
        span: Span,
    ) -> Typed {
        let (kept, strays) = self.distinct_labels(fields, |field| field.0.name);
        let (fields, strays): (Vec<_>, Vec<_>) =
            (kept.into_iter().copied().collect(), strays.iter().map(|it| it.1).collect());
        let typed = self.infer_instantiated(record);
        let (term, ty) = match self.options.implicit_quantification {
            true => self.update_constructors(typed, record.span, &fields, expected, span),
            false => self.update_row(typed, record.span, &fields, span),
        };
        (self.after_strays(&strays, term), ty)
    }

    /// The record is of no known form, so the new fields are checked by themselves.
    fn unknown_update(&mut self, (record, ty): Typed, fields: Updates<'_, 'a>, span: Span) -> Typed {
        let values: Vec<Expr<'a>> = fields.iter().map(|field| field.1).collect();
        let inside = self.after_strays(&values, record);
        let (entry, mark) = (self.store.holes.next(), self.mark_term(span, inside, ty, Ty::UNKNOWN));
        self.store.holes[entry].follows_error = true;
        (mark, Ty::UNKNOWN)
    }

    /// Of a record or a struct, whose type stays as it is.
    fn update_row(&mut self, (record, ty): Typed, place: Span, fields: Updates<'_, 'a>, span: Span) -> Typed {
        if self.as_unsolved(ty).is_some()
            && !self.is_touched(ty)
            && let Some(owner) = fields.first().and_then(|first| self.only_struct_with(first.0.name.name))
        {
            let candidate = self.fresh_application(owner, false);
            _ = self.unify(ty, candidate);
        }
        let (record, whole) = self.expose_term(record, ty, place);
        let Some((labels, ..)) = self.fields_of(whole) else {
            match fields.first() {
                _ if self.is_wild(whole) || self.is_touched(whole) => {}
                Some(first) if self.solver().is_decided(whole) => {
                    _ = self.find_label(Row::Record, whole, first.0.name)
                }
                _ => _ = self.report(place, Problem::NeedsAnnotation("record")),
            }
            return self.unknown_update((record, whole), fields, span);
        };
        let local = self.bind_local(Ident { name: Name::ANONYMOUS, span: place }, whole, true);
        let (old, names) = (self.add(Term::Local(local)), self.store.label_names(labels).to_vec());
        let mut values: Vec<TermId> = names.iter().map(|&name| self.add(Term::Project(old, name))).collect();
        let mut strays = Vec::new();
        for &(Label { name: label, .. }, ref value) in fields {
            match (self.find_label(Row::Record, whole, label), self.store.label_position(labels, label.name))
            {
                (Some(Ok(found)), Some(position)) => values[position] = self.check(value, found.field),
                _ => strays.push(*value),
            }
        }
        let values = self.term_list(&values);
        let mut new = self.add(Term::Record(labels, values));
        if let Some((data, arguments)) = self.applied(whole)
            && let Definition::Struct { constructor, .. } = self.store.globals[data].definition
        {
            let head = self.add(Term::Global(constructor));
            let head = arguments
                .iter()
                .fold(head, |head, argument| self.add(Term::TypeApply(head, argument.value())));
            new = self.add(Term::Apply(head, new));
        }
        let (pattern, new) = (self.add_pattern(Pattern::Bind(local)), self.after_strays(&strays, new));
        (self.add(Term::Let(pattern, record, new)), self.folded(whole, Some(whole), Some(ty)))
    }

    /// Report §3.15.3: a `case` over the constructors that have all the labels.
    fn update_constructors(
        &mut self,
        (record, ty): Typed,
        place: Span,
        fields: Updates<'_, 'a>,
        expected: Option<Ty>,
        span: Span,
    ) -> Typed {
        let constructors = self.updated_constructors(fields, [Some(ty), expected], span);
        let Some(&first) = constructors.first() else {
            return self.unknown_update((record, ty), fields, span);
        };
        fields.iter().for_each(|field| self.note_label(field.0.name, first));
        let (before, after) = self.types_around_update(first, fields);
        let record = self.convert(record, ty, before, place);
        expected.inspect(|&expected| _ = self.unify(after, expected));
        if let [only] = constructors[..] {
            let arm = self.rebuilding_arm(only, fields, span);
            return self.arms((record, before), place, &[arm], Some(after), span, false);
        }
        // Each new field is elaborated once, and named for the arms to share.
        let labels = self.store.globals[first].details().labels.clone();
        let opened = self.open_constructor(first, after).filter(|opened| opened.existentials.is_empty());
        self.scoped(|this| {
            let (mut named, mut bindings) = (Vec::new(), Vec::new());
            for (number, &(label, value)) in fields.iter().enumerate() {
                let position = labels.iter().position(|&own| own == label.name.name);
                let declared = opened.as_ref().zip(position).and_then(|(it, at)| it.fields.get(at).copied());
                let (ty, name) =
                    (declared.unwrap_or_else(|| this.fresh_type(Ty::STAR)), this.made_up_name("new", number));
                let term = this.check(&value, ty);
                bindings.push((this.bind_local(Ident { name, span: value.span }, ty, true), term));
                named.push((label, Expr { span: value.span, form: ExprForm::Name(name) }));
            }
            let arms: Vec<_> = constructors.iter().map(|&it| this.rebuilding_arm(it, &named, span)).collect();
            let (case, _) = this.arms((record, before), place, &arms, Some(after), span, false);
            let bind = |body, (local, value)| {
                let pattern = this.add_pattern(Pattern::Bind(local));
                this.add(Term::Let(pattern, value, body))
            };
            (bindings.into_iter().rfold(case, bind), after)
        })
    }

    /// None if that cannot be told or there are none, which is noted or reported.
    fn updated_constructors(
        &mut self,
        fields: Updates<'_, 'a>,
        hints: [Option<Ty>; 2],
        span: Span,
    ) -> Vec<Global> {
        let (mut owners, mut is_open) = (None::<Vec<Global>>, false);
        for &(label, _) in fields {
            let (selectors, may_be_more) = self.selectors_for(label);
            if selectors.is_empty() && !may_be_more {
                let Label { qualifier, name: Ident { name, span } } = label;
                self.report(
                    span,
                    Problem::Unbound { noun: "field", namespace: Namespace::Term, qualifier, name },
                );
                return Vec::new();
            }
            let own: Vec<Global> = selectors
                .iter()
                .filter_map(|&it| Some(self.store.globals[it].details().selects?.1))
                .collect();
            owners.get_or_insert_with(|| own.clone()).retain(|owner| own.contains(owner));
            is_open |= may_be_more;
        }
        let mut owners = owners.unwrap_or_default();
        owners.sort_unstable();
        owners.dedup();
        let hinted: Vec<Global> = hints
            .into_iter()
            .flatten()
            .filter_map(|hint| {
                let hint = self.expose(hint);
                Some(self.applied(hint)?.0)
            })
            .collect();
        let is_unknown =
            hints.into_iter().flatten().any(|hint| self.is_unknown(hint) || self.is_touched(hint));
        let owner = match (owners.iter().find(|owner| hinted.contains(owner)), &owners[..]) {
            (Some(&owner), _) => Some(owner),
            // An unread module may have a record with these labels too.
            (None, &[only]) if !(is_open && is_unknown) => Some(only),
            _ => None,
        };
        let mut constructors =
            owner.map(|owner| self.store.globals[owner].definition.members().to_vec()).unwrap_or_default();
        let is_seen = !constructors.is_empty() || owners.is_empty() && !is_open;
        constructors.retain(|&it| {
            fields.iter().all(|field| self.store.globals[it].details().labels.contains(&field.0.name.name))
        });
        match (constructors.is_empty(), is_seen) {
            (false, _) => {}
            (true, true) => _ = self.report(span, Problem::Value(ValueProblem::NoConstructorHasFields)),
            (true, false) => self
                .reports
                .unknowns
                .push(Unknown { span, reason: "an update of a record whose type cannot be told".to_owned() }),
        }
        constructors
    }

    /// The type of the record before and after. They share the variables of the fields that stay, but for
    /// those under a family, which may give the same for two arguments.
    fn types_around_update(&mut self, constructor: Global, fields: Updates<'_, 'a>) -> (Ty, Ty) {
        let (shape, labels) =
            (self.shape(constructor), self.store.globals[constructor].details().labels.clone());
        let stays = |label: &Name| fields.iter().all(|field| field.0.name.name != *label);
        let kept =
            shape.fields.iter().zip(&labels).filter(|(_, label)| stays(label)).map(|(&field, _)| field);
        let kept: TyVec = kept.chain(shape.context.iter().copied()).collect();
        let fixed = self.solver().vars_outside_families(&kept);
        let (mut before, mut after) = (Substitution::default(), Substitution::default());
        for &var in &shape.vars {
            let old = self.fresh_argument(var, &mut before);
            match fixed.contains(&var) {
                true => after.insert(var, old),
                false => _ = self.fresh_argument(var, &mut after),
            }
        }
        (self.substitute(shape.result, &mut before), self.substitute(shape.result, &mut after))
    }

    /// `K x _ -> K x new`
    fn rebuilding_arm(&mut self, constructor: Global, fields: Updates<'_, 'a>, span: Span) -> ast::Arm<'a> {
        let labels = self.store.globals[constructor].details().labels.clone();
        let field =
            |(position, label): (usize, Name)| match fields.iter().find(|field| field.0.name.name == label) {
                Some(&(_, value)) => (ast::Pattern { span, form: PatternForm::Wildcard }, value),
                None => {
                    let name = self.made_up_name("old", position);
                    (
                        ast::Pattern { span, form: PatternForm::Bind(name) },
                        Expr { span, form: ExprForm::Name(name) },
                    )
                }
            };
        let (patterns, values): (Vec<_>, Vec<_>) = labels.into_iter().enumerate().map(field).unzip();
        let (constructor, fields) =
            (Constructor::BuiltIn(constructor), &*self.bump.alloc_slice_copy(&patterns));
        let written = self.bump.alloc(ConstructorPattern {
            constructor,
            span,
            singleton: false,
            types: &[],
            evidence: &[],
            fields,
        });
        let body = self.applied_to(self.constructor_term(constructor, span), &values, span);
        ast::Arm { pattern: ast::Pattern { span, form: PatternForm::Constructor(written) }, body }
    }
}
