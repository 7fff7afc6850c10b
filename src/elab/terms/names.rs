//! Names in terms: variables, declarations, the library's names that syntax stands for, and what cannot be seen.

use super::Typed;
use crate::core::{Global, HoleForm, HoleSort, Literal, Namespace, Slice, Term, TermId, Ty};
use crate::elab::imported::Resolution;
use crate::elab::report::{Problem, ValueProblem};
use crate::elab::{Elaborator, Subject, Target, Unknown};
use crate::source::{Name, Span};
use crate::syntax::ast::{Argument as Written, Expr, ExprForm};

impl<'a> Elaborator<'a> {
    pub(super) fn term_name(&mut self, name: Name, span: Span, expected: Option<Ty>) -> Typed {
        if let Some(local) = self.scopes.local_term(name) {
            let ty = self.terms.locals[local].ty;
            self.note(span, Subject::Use(Target::Local(local)), ty, None);
            let term = self.add(Term::Local(local));
            if self.session.unfinished.contains(&local) {
                self.session.recursive_uses.push((Target::Local(local), term));
            }
            if self.is_equality(ty) {
                self.report(span, Problem::CoercionAsTerm(name));
                let expected = expected.unwrap_or(ty);
                return (self.mark_term(span, term, ty, expected), expected);
            }
            return (term, ty);
        }
        self.global_term(None, name, span, expected)
    }

    #[inline(never)]
    pub(super) fn global_term(
        &mut self,
        qualifier: Option<Name>,
        name: Name,
        span: Span,
        expected: Option<Ty>,
    ) -> Typed {
        match self.resolve_global(Namespace::Term, qualifier, name) {
            Resolution::Found(global) => self.declared_term(global, qualifier, span, expected),
            resolution => self.unresolved_term(resolution, qualifier, name, span, expected),
        }
    }

    #[cold]
    fn unresolved_term(
        &mut self,
        resolution: Resolution,
        qualifier: Option<Name>,
        name: Name,
        span: Span,
        expected: Option<Ty>,
    ) -> Typed {
        match resolution {
            Resolution::Missing | Resolution::Unknown(_)
                if qualifier.is_none() && self.is_hole_name(name) =>
            {
                self.named_hole(name, span, expected)
            }
            Resolution::Unknown(reason) if self.options.terms.trusts_the_unknown => {
                self.doubt_spelling(span, qualifier, name);
                self.unseen_term(span, reason)
            }
            Resolution::Missing if qualifier.is_none() && self.place.binds_unseen => self.unseen_term(
                span,
                format!("`{}` may be bound by a pattern that cannot be seen into", self.store.text(name)),
            ),
            resolution => {
                let noun = if self.is_constructor_name(name) { "constructor" } else { "variable" };
                self.report_unresolved(
                    span,
                    resolution,
                    Problem::Unbound { noun, namespace: Namespace::Term, qualifier, name },
                );
                self.unbound_term(span, name, expected.unwrap_or(Ty::UNKNOWN))
            }
        }
    }

    fn declared_term(
        &mut self,
        global: Global,
        qualifier: Option<Name>,
        span: Span,
        expected: Option<Ty>,
    ) -> Typed {
        if qualifier != Some(Name::STANDARD) {
            self.note_use(span, global);
        }
        let info = &self.store.globals[global];
        if info.details.is_some() {
            let (details, name) = (info.details(), info.name);
            if details.pattern.is_some_and(|pattern| !pattern.builds) {
                self.report(span, Problem::Value(ValueProblem::OnlyAPattern(name)));
                return self.unbound_term(span, name, expected.unwrap_or(Ty::UNKNOWN));
            } else if details.selects.is_some_and(|(label, _)| self.own_selectors(label).len() > 1) {
                return self.unseen_term(span, "a label that several data types have");
            } else if info.classifier == Ty::UNKNOWN
                && details.selects.is_some_and(|(_, owner)| self.is_fully_seen(owner))
            {
                self.refuse_form(
                    span,
                    "the type of this field is hidden, so it has no selector",
                    "take it out with a pattern",
                );
            }
        }
        let term = self.add(Term::Global(global));
        // Only a mended habit can name a definition that is yet to be inferred, since the order did not see the name.
        if self.store.globals[global].classifier == Ty::KHOLE {
            return (self.add(Term::Cast(term, Ty::UNKNOWN)), Ty::UNKNOWN);
        } else if !self.declared.is_finished(global) {
            self.session.recursive_uses.push((Target::Global(global), term));
        }
        (term, self.store.globals[global].classifier)
    }

    fn is_constructor_name(&self, name: Name) -> bool {
        self.store.text(name).starts_with(|first: char| {
            first == ':' || first.is_uppercase() || first.is_alphabetic() && !self.is_lower_case(name)
        })
    }

    /// A lens such as `_1` or `_Just` from an unread module is likelier than a hole of that name.
    fn is_hole_name(&mut self, name: Name) -> bool {
        self.options.terms.holes_are_names
            && self.store.text(name).starts_with('_')
            && !self.place.binds_unseen
            && {
                let is_unseen =
                    matches!(self.resolve_global(Namespace::Term, None, name), Resolution::Unknown(_));
                let is_excused = self.imported.is_excused(&self.store, Namespace::Term, None, name);
                !is_unseen || is_excused && self.is_plain_word(name)
            }
    }

    /// Whether a name is `_` and then one word in lower case, as people name their holes.
    fn is_plain_word(&self, name: Name) -> bool {
        const OPTICS: [&str; 5] = ["_head", "_tail", "_init", "_last", "_id"];
        let text = self.store.text(name);
        text[1..].chars().all(char::is_lowercase) && !OPTICS.contains(&text)
    }

    /// Each occurrence is a hole of its own.
    pub(super) fn named_hole(&mut self, name: Name, span: Span, expected: Option<Ty>) -> Typed {
        let ty = expected.unwrap_or_else(|| self.touched_type(false));
        self.touch_scope(true);
        let found = self.new_hole(span, HoleSort::Term, HoleForm::Empty, ty);
        self.store.holes[found.hole].name = (name != Name::ANONYMOUS).then_some(name);
        (self.add(Term::Hole(found.hole, found.arguments, None)), ty)
    }

    /// A name that may exist but cannot be seen. Unlike a hole, it can use no local variable.
    #[cold]
    pub(super) fn unseen_term(&mut self, span: Span, reason: impl Into<String>) -> Typed {
        self.reports.unknowns.push(Unknown { span, reason: reason.into() });
        (self.unknown_term(), Ty::UNKNOWN)
    }

    pub(in crate::elab) fn unknown_term(&mut self) -> TermId {
        let nothing = self.add(Term::Tuple(Slice::EMPTY));
        self.add(Term::Cast(nothing, Ty::UNKNOWN))
    }

    /// The library's own declaration of a name, whatever is in scope.
    pub(in crate::elab) fn standard(&mut self, namespace: Namespace, name: &str) -> Option<Global> {
        let name = self.store.names.intern(name);
        match self.resolve_global(namespace, Some(Name::STANDARD), name) {
            Resolution::Found(global) => Some(global),
            _ => None,
        }
    }

    pub(super) fn standard_name(&mut self, name: &str, span: Span) -> Expr<'a> {
        Expr { span, form: ExprForm::Qualified(Name::STANDARD, self.store.names.intern(name)) }
    }

    /// The declaration that a term is just the name of.
    pub(super) fn named_global(&mut self, expr: &Expr<'a>) -> Option<Global> {
        let resolution = match expr.form {
            ExprForm::Name(name) if self.scopes.local_term(name).is_none() => {
                self.resolve_global(Namespace::Term, None, name)
            }
            ExprForm::Qualified(qualifier, name) => {
                self.resolve_global(Namespace::Term, Some(qualifier), name)
            }
            ExprForm::BuiltIn(global) => return Some(global),
            _ => return None,
        };
        if let Resolution::Found(global) = resolution { Some(global) } else { None }
    }

    /// Whether a term is the library's own `name`.
    pub(super) fn is_standard(&mut self, expr: &Expr<'a>, name: &str) -> bool {
        matches!(expr.form, ExprForm::Name(own) | ExprForm::Qualified(_, own) if self.store.names.bytes(own) == name.as_bytes())
            && self
                .named_global(expr)
                .is_some_and(|global| Some(global) == self.standard(Namespace::Term, name))
    }

    pub(super) fn applied_to(&self, head: Expr<'a>, arguments: &[Expr<'a>], span: Span) -> Expr<'a> {
        if arguments.is_empty() {
            return head;
        }
        let arguments = &*self.bump.alloc_slice_fill_iter(arguments.iter().copied().map(Written::Term));
        Expr { span, form: ExprForm::Apply(self.bump.alloc((head, arguments))) }
    }

    /// The numbered variable that no text can spell.
    pub(super) fn made_up_name(&mut self, stem: &str, number: usize) -> Name {
        self.store.names.intern(&format!("#{stem}{number}"))
    }

    /// A literal is its class's method applied to the plain one.
    pub(super) fn overloaded(&mut self, literal: Literal, span: Span) -> Expr<'a> {
        let method = match literal {
            Literal::Rational(_) => "fromRational",
            Literal::String(_) => "fromString",
            _ => "fromInteger",
        };
        let method = self.standard_name(method, span);
        self.applied_to(method, &[Expr { span, form: ExprForm::Literal(literal) }], span)
    }
}
