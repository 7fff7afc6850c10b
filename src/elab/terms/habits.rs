//! Habits from other languages that are good syntax here, and that only the names in scope give away.
//!
//! `(x : rest)` gives `x` the type `rest`, unless there is no such type. Each is reported once, and elaborated as
//! what it means. None is a form that would be accepted as it stands.

use crate::core::{
    Collection, Constructors, Context, Global, GlobalInfo, Literal, Namespace, Node, Operator, Origin,
    Reduce, Ty, TyVec,
};
use crate::elab::Elaborator;
use crate::elab::imported::Resolution;
use crate::elab::report::{Habit, Problem};
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{
    Argument, Coercion, CoercionArgument, CoercionForm, Constructor, ConstructorPattern, Expr, ExprForm,
    FunParameter, Ident, Label, Path, Pattern, PatternForm, Type, TypeArgument, TypeForm,
};

fn between(left: Span, right: Span) -> Span {
    Span { start: left.end.min(right.start), end: right.start }
}

/// The first name of a type, if it could be a term too.
fn first_name(mut ty: &Type<'_>) -> Option<Name> {
    loop {
        ty = match ty.form {
            TypeForm::Name(Path { name, ticked: false, .. }) => return Some(name),
            TypeForm::Apply((head, _)) | TypeForm::List { items: [head, ..], ticked: false } => head,
            _ => return None,
        };
    }
}

impl<'a> Elaborator<'a> {
    #[inline]
    fn watches_habits(&self) -> bool {
        !self.options.style.haskell && !self.place.parked
    }

    /// The term as it was meant, if it is such a habit.
    #[inline]
    pub(super) fn mended_term(&mut self, expr: &Expr<'a>, expected: Option<Ty>) -> Option<Expr<'a>> {
        use ExprForm::{Apply, Ascribe, Coerce, Project, Record};
        let may_be_habit = matches!(expr.form, Apply(_) | Ascribe(_) | Coerce(_) | Project(_) | Record(_));
        if may_be_habit && self.watches_habits() { self.mended_form(expr, expected) } else { None }
    }

    #[inline(never)]
    fn mended_form(&mut self, expr: &Expr<'a>, expected: Option<Ty>) -> Option<Expr<'a>> {
        let (habit, at, form) = match expr.form {
            ExprForm::Apply((head, arguments)) => self
                .mended_application(head, arguments)
                .or_else(|| self.mended_composition(expr.span, head, arguments))?,
            ExprForm::Ascribe((item, rest)) if self.starts_with_term(rest) => {
                let parts = [*item, self.type_as_term(rest)?];
                let at = between(item.span, rest.span);
                (
                    Habit::Cons,
                    at,
                    self.applied_to(Expr { span: at, form: ExprForm::BuiltIn(Global::CONS) }, &parts, at)
                        .form,
                )
            }
            ExprForm::Coerce((argument, function)) => {
                let function = self.coercion_as_term(function)?;
                let (head, first) =
                    if let ExprForm::Apply(&parts) = function.form { parts } else { (function, &[][..]) };
                let all = self.bump.alloc_slice_copy(&[first, &[Argument::Term(*argument)]].concat());
                (
                    Habit::Pipe,
                    between(argument.span, function.span),
                    ExprForm::Apply(self.bump.alloc((head, &*all))),
                )
            }
            ExprForm::Record(&fields) => self.mended_record(fields, expected?)?,
            ExprForm::Project((Expr { form: ExprForm::Name(module), span }, label))
                if !self.is_lower_case(*module)
                    && self.is_no_term(*module)
                    && !self.is_no_term(label.name) =>
            {
                (Habit::Qualifier, *span, ExprForm::Name(label.name))
            }
            ExprForm::Project(_) => self.mended_composition(expr.span, expr, &[])?,
            _ => return None,
        };
        self.report(at, Problem::Habit(habit));
        Some(Expr { form, ..*expr })
    }

    fn mended_application(
        &mut self,
        head: &Expr<'a>,
        arguments: &[Argument<'a>],
    ) -> Option<(Habit, Span, ExprForm<'a>)> {
        match (head.form, arguments) {
            (ExprForm::BuiltIn(Global::CONS), &[Argument::Term(term), Argument::Term(ty)]) => {
                let name = if let ExprForm::Apply((name, _)) = ty.form { name } else { &ty };
                let ExprForm::Name(name) = name.form else { return None };
                (!self.is_lower_case(name) && self.is_no_term(name) && !self.is_no_type(name))
                    .then_some(())?;
                let ascribed = self.bump.alloc((term, self.term_as_type(&ty)?));
                Some((Habit::Ascription, head.span, ExprForm::Ascribe(ascribed)))
            }
            (ExprForm::Name(name), &[Argument::Term(Expr { form: ExprForm::Record(&fields), span })]) => {
                let ty = self.type_of_name(name)?;
                self.fields_of(ty)?;
                Some((Habit::Update, span, self.updated(*head, fields)))
            }
            (
                ExprForm::Name(name),
                &[Argument::Term(word @ Expr { form: ExprForm::Name(operator), .. }), Argument::Term(right)],
            ) => {
                let (operand, operator) = match self.store.names.bytes(operator) {
                    b"mod" => (Ty::INT, None),
                    b"div" => (Ty::INT, Some(Operator::Divide)),
                    b"and" => (Ty::BOOL, Some(Operator::And)),
                    b"or" => (Ty::BOOL, Some(Operator::Or)),
                    _ => return None,
                };
                self.type_of_name(name).filter(|&ty| self.resolve(ty) == operand)?;
                let form = match operator {
                    Some(operator) => ExprForm::Binary(operator, self.bump.alloc([*head, right])),
                    None => self.applied_to(word, &[*head, right], word.span).form,
                };
                Some((Habit::InfixWord, word.span, form))
            }
            (ExprForm::Name(name), &[Argument::Term(Expr { form: ExprForm::Tuple(&items), span })]) => self
                .takes_apart(name, items.len())
                .then(|| (Habit::TupledCall, span, self.applied_to(*head, items, span).form)),
            _ => self.mended_append(head, arguments),
        }
    }

    /// The types of the parameters of a name, as far as they are known.
    fn parameters_of(&mut self, name: Name) -> TyVec {
        self.type_of_name(name).map(|ty| self.shape_of(ty).fields).unwrap_or_default()
    }

    /// Whether a function takes so many arguments, the first of which cannot be a tuple.
    fn takes_apart(&mut self, name: Name, count: usize) -> bool {
        let parameters = self.parameters_of(name);
        (2..=parameters.len()).contains(&count) && {
            let first = self.whnf(parameters[0]);
            match self.store.head(first) {
                Node::Con(data) => {
                    let GlobalInfo { origin, ref definition, .. } = self.store.globals[data];
                    !matches!(origin, Origin::Tuple(..)) && !definition.is_family()
                }
                head => matches!(head, Node::Arrow(..)),
            }
        }
    }

    /// `map f . filter p`, which reads as the field `filter` of `f`.
    fn mended_composition(
        &mut self,
        whole: Span,
        head: &Expr<'a>,
        arguments: &[Argument<'a>],
    ) -> Option<(Habit, Span, ExprForm<'a>)> {
        let terms =
            arguments.iter().map_while(|it| if let Argument::Term(term) = it { Some(term) } else { None });
        let mut bare_start = whole.start;
        let (position, (last, first)) =
            std::iter::once(head).chain(terms).enumerate().find_map(|(position, part)| {
                // The tree has no parentheses, so only the room before it tells `map (f . g) xs` apart.
                let is_bare = std::mem::replace(&mut bare_start, part.span.end + 1) == part.span.start;
                Some((position, is_bare.then(|| self.around_dot(part))??))
            })?;
        let (before, after) = arguments.split_at(position);
        let left = match before {
            [] => last,
            [others @ .., _] => self.called(*head, &[others, &[Argument::Term(last)]].concat()),
        };
        let (right, at) = (self.called(first, after), between(last.span, first.span));
        let compose = Expr {
            span: Span { end: at.start, ..at },
            form: ExprForm::Name(self.store.names.intern("compose")),
        };
        Some((Habit::Composition, at, self.applied_to(compose, &[left, right], at).form))
    }

    /// The two sides of a dot with a space on each side, where the left can have no fields.
    #[inline]
    fn around_dot(&mut self, expr: &Expr<'a>) -> Option<(Expr<'a>, Expr<'a>)> {
        let ExprForm::Project((left, right)) = expr.form else { return None };
        let has_no_fields = right.span.start > left.span.end + 2
            && match left.form {
                ExprForm::Fun(_) | ExprForm::Literal(_) => true,
                ExprForm::Name(name) => !self.parameters_of(name).is_empty(),
                ExprForm::Apply((Expr { form: ExprForm::Name(name), .. }, given)) => {
                    self.parameters_of(*name).len() > given.len()
                }
                _ => deep(|| self.around_dot(left)).is_some(),
            };
        (has_no_fields && !self.is_no_term(right.name))
            .then_some((*left, Expr { span: right.span, form: ExprForm::Name(right.name) }))
    }

    fn called(&self, head: Expr<'a>, arguments: &[Argument<'a>]) -> Expr<'a> {
        let Some(last) = arguments.last() else { return head };
        let span = if let Argument::Term(last) = last { head.span.to(last.span) } else { head.span };
        Expr { span, form: ExprForm::Apply(self.bump.alloc((head, &*self.bump.alloc_slice_copy(arguments)))) }
    }

    /// `xs @ f ys`, where the space after `@` and a term's name show that no type is given.
    fn mended_append(
        &mut self,
        head: &Expr<'a>,
        arguments: &[Argument<'a>],
    ) -> Option<(Habit, Span, ExprForm<'a>)> {
        let position = arguments.iter().position(|argument| matches!(argument, Argument::Type(_)))?;
        let (before, [Argument::Type(ty), after @ ..]) = arguments.split_at(position) else { return None };
        let left = if let [.., Argument::Term(last)] = before { head.span.to(last.span) } else { head.span };
        (ty.span.start > left.end + 2 && self.starts_with_term(ty)).then_some(())?;
        let first = self.type_as_term(ty)?;
        let (at, sides) = (between(left, ty.span), [self.called(*head, before), self.called(first, after)]);
        let append = Expr {
            span: Span { end: at.start, ..at },
            form: ExprForm::Name(self.store.names.intern("append")),
        };
        Some((Habit::Append, at, self.applied_to(append, &sides, at).form))
    }

    /// `{r with x = e}`, where the record that is expected has no field `r`.
    fn mended_record(
        &mut self,
        fields: &[(Ident, Expr<'a>)],
        expected: Ty,
    ) -> Option<(Habit, Span, ExprForm<'a>)> {
        let [(record, Expr { form: ExprForm::Fun((parameters, value)), .. }), others @ ..] = fields else {
            return None;
        };
        let [FunParameter::Term(word), FunParameter::Term(label)] = parameters else { return None };
        let (PatternForm::Bind(with), PatternForm::Bind(name)) = (word.form, label.form) else { return None };
        (self.store.text(with) == "with").then_some(())?;
        let (labels, ..) = self.fields_of(expected)?;
        self.store.label_position(labels, record.name).is_none().then_some(())?;
        let fields = [&[(Ident { name, span: label.span }, *value)], others].concat();
        Some((
            Habit::Update,
            word.span,
            self.updated(Expr { span: record.span, form: ExprForm::Name(record.name) }, &fields),
        ))
    }

    fn updated(&self, record: Expr<'a>, fields: &[(Ident, Expr<'a>)]) -> ExprForm<'a> {
        let fields = fields.iter().map(|&(name, value)| (Label { qualifier: None, name }, value));
        ExprForm::Update(self.bump.alloc((record, &*self.bump.alloc_slice_fill_iter(fields))))
    }

    /// `(x : rest)` as a pattern for a list, if the value may be one.
    pub(super) fn mended_pattern(&mut self, pattern: &Pattern<'a>, ty: Ty) -> Option<Pattern<'a>> {
        let PatternForm::Ascribe(_, rest) = pattern.form else { return None };
        let mut rest = Pattern { span: rest.span, form: PatternForm::Bind(self.tail_name(rest)?) };
        let exposed = self.whnf(ty);
        (self.store.has_head(exposed, Global::LIST) || self.as_unsolved(ty).is_some()).then_some(())?;
        let PatternForm::Ascribe(mut items, _) = pattern.form else { return None };
        self.report(between(items.span, rest.span), Problem::Habit(Habit::Cons));
        while let PatternForm::Ascribe(earlier, item) = items.form
            && let Some(name) = self.tail_name(item)
        {
            (items, rest) =
                (earlier, self.linked(Pattern { span: item.span, form: PatternForm::Bind(name) }, rest));
        }
        Some(self.linked(*items, rest))
    }

    /// Whether a parameter's annotation is such a tail. There it is likelier a type that lacks its `forall`,
    /// unless it is named as a list is.
    pub(super) fn names_a_list(&mut self, written: &Type<'a>) -> bool {
        self.tail_name(written)
            .is_some_and(|name| matches!(self.store.names.bytes(name), [_, .., b's'] | b"rest" | b"tail"))
    }

    fn tail_name(&mut self, written: &Type<'a>) -> Option<Name> {
        let TypeForm::Name(Path { name, ticked: false, .. }) = written.form else { return None };
        (self.watches_habits()
            && self.is_lower_case(name)
            && self.is_no_type(name)
            && self.could_be_tail(name))
        .then_some(name)
    }

    fn linked(&self, item: Pattern<'a>, rest: Pattern<'a>) -> Pattern<'a> {
        let (constructor, span) = (Constructor::BuiltIn(Global::CONS), between(item.span, rest.span));
        let fields = self.bump.alloc([item, rest]);
        let link =
            ConstructorPattern { constructor, span, singleton: false, types: &[], evidence: &[], fields };
        Pattern { span: item.span.to(rest.span), form: PatternForm::Constructor(self.bump.alloc(link)) }
    }

    fn is_no_term(&mut self, name: Name) -> bool {
        self.scopes.local_term(name).is_none()
            && matches!(self.resolve_global(Namespace::Term, None, name), Resolution::Missing)
    }

    fn is_no_type(&mut self, name: Name) -> bool {
        self.scopes.local_type(name).is_none()
            && matches!(self.resolve_global(Namespace::Type, None, name), Resolution::Missing)
    }

    fn starts_with_term(&mut self, ty: &Type<'a>) -> bool {
        first_name(ty)
            .is_some_and(|name| self.is_lower_case(name) && self.is_no_type(name) && !self.is_no_term(name))
    }

    fn type_as_term(&mut self, ty: &Type<'a>) -> Option<Expr<'a>> {
        let mut all = |types: &mut dyn Iterator<Item = &Type<'a>>| -> Option<Vec<_>> {
            types.map(|ty| deep(|| self.type_as_term(ty))).collect()
        };
        let form = match ty.form {
            TypeForm::Name(Path { name, ticked: false, .. }) => ExprForm::Name(name),
            TypeForm::Int(value) => {
                ExprForm::Literal(Literal::Int(self.store.names.intern(&value.to_string())))
            }
            TypeForm::Apply((head, arguments)) => {
                let parts = all(&mut [head].into_iter().chain(arguments.iter().map(TypeArgument::value)))?;
                self.applied_to(parts[0], &parts[1..], ty.span).form
            }
            TypeForm::List { items, ticked: false } => {
                let items = all(&mut items.iter())?;
                ExprForm::Collection(Collection::List, self.bump.alloc(&*self.bump.alloc_slice_copy(&items)))
            }
            _ => return None,
        };
        Some(Expr { span: ty.span, form })
    }

    fn term_as_type(&self, term: &Expr<'a>) -> Option<Type<'a>> {
        let form = match term.form {
            ExprForm::Name(name) => TypeForm::Name(Path { qualifier: None, name, ticked: false }),
            ExprForm::Apply((head @ Expr { form: ExprForm::Name(_), .. }, arguments)) => {
                let argument = |argument: &Argument<'a>| match argument {
                    Argument::Term(term) => deep(|| self.term_as_type(term)).map(TypeArgument::Type),
                    _ => None,
                };
                let arguments: Vec<_> = arguments.iter().map(argument).collect::<Option<_>>()?;
                TypeForm::Apply(
                    self.bump.alloc((self.term_as_type(head)?, &*self.bump.alloc_slice_copy(&arguments))),
                )
            }
            _ => return None,
        };
        Some(Type { span: term.span, form })
    }

    /// A coercion that is made of the names of functions and values.
    fn coercion_as_term(&mut self, coercion: &Coercion<'a>) -> Option<Expr<'a>> {
        match coercion.form {
            CoercionForm::Name(name) => {
                let is_axiom =
                    !matches!(self.resolve_global(Namespace::Axiom, None, name), Resolution::Missing);
                let ty = self.type_of_name(name).filter(|_| !is_axiom)?;
                // A local variable whose type is not known may yet be a coercion.
                let is_term = self.scopes.local_term(name).is_none()
                    || matches!(self.view(ty), Node::Arrow(..) | Node::Con(_));
                is_term.then_some(Expr { span: coercion.span, form: ExprForm::Name(name) })
            }
            CoercionForm::Apply(head, arguments) => {
                let head = deep(|| self.coercion_as_term(head))?;
                let argument = |argument: &CoercionArgument<'a>| match argument {
                    CoercionArgument::Coercion(Coercion { form: CoercionForm::Name(name), span }) => {
                        Some(Expr { span: *span, form: ExprForm::Name(*name) })
                    }
                    CoercionArgument::Coercion(inner) => deep(|| self.coercion_as_term(inner)),
                    CoercionArgument::Type(_) => None,
                };
                let arguments: Vec<_> = arguments.iter().map(argument).collect::<Option<_>>()?;
                Some(self.applied_to(head, &arguments, coercion.span))
            }
            _ => None,
        }
    }
}
