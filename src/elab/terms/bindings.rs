//! `let` and `type … in`. A chain of them is a loop, however long.

use super::Typed;
use crate::core::{
    Cache, Context, Node, Pattern, PatternId, Quantifier, ScopeId, Substitute, Substitution, Term, TermId,
    Ty, Var,
};
use crate::elab::report::Why;
use crate::elab::{Elaborator, Subject};
use crate::source::{Span, deep};
use crate::syntax::ast::{self, Expr, ExprForm};

enum Link {
    /// With the type of all that follows, if the pattern bound types that must not escape in it.
    Let(PatternId, TermId, Option<Ty>),
    Type(Var),
}

impl<'a> Elaborator<'a> {
    #[inline(never)]
    pub(super) fn bindings(&mut self, mut expr: &Expr<'a>, mut expected: Option<Ty>) -> Typed {
        let (outside, mut links) =
            (self.enter_scope(), smallvec::SmallVec::<[(Link, Span, Option<ScopeId>); 2]>::new());
        let is_inferred = expected.is_none();
        loop {
            let (span, scope) = (expr.span, self.place.scope);
            let link;
            (link, expr) = match expr.form {
                ExprForm::Let((pattern, value, body)) => (self.let_link(pattern, value, &mut expected), body),
                ExprForm::TypeLet((alias, body)) => (self.type_link(alias), body),
                _ => break,
            };
            links.push((link, span, scope));
        }
        let (mut term, mut ty) = match expected {
            Some(result) if is_inferred => (self.infer_into(expr, result), result),
            _ => self.check_or_infer(expr, expected),
        };
        for (link, span, scope) in links.into_iter().rev() {
            let outer = match link {
                Link::Let(pattern, value, None) => Term::Let(pattern, value, term),
                Link::Let(pattern, value, Some(result)) => {
                    Term::Let(pattern, value, self.ascribe(term, result))
                }
                // ESDefine, mended: the alias is substituted out of the result.
                Link::Type(var) => {
                    if let Node::Single(value, _) = self.node(self.store.vars[var].kind) {
                        ty = self.substitute(ty, &mut Substitution::from_iter([(var, value)]));
                        if let Node::Bind(Quantifier::Lambda, ..) = self.node(value) {
                            ty = self.contract(ty, &mut Cache::default());
                        }
                        self.confine(ty, var);
                    }
                    Term::TypeLet(var, term)
                }
            };
            term = self.add(outer);
            self.place.scope = scope;
            self.note(span, Subject::Term, ty, None);
        }
        self.leave_scope(outside);
        (term, ty)
    }

    /// Takes the β-steps that substituting an alias with parameters has left, for the reader's sake.
    fn contract(&mut self, ty: Ty, seen: &mut Cache<Ty, Ty>) -> Ty {
        if let Some(known) = seen.get(ty) {
            return known;
        }
        let mut contracted = deep(|| self.map_children(ty, |this, part| this.contract(part, seen)));
        if let Node::Apply(function, argument) = self.node(contracted)
            && let Node::Bind(Quantifier::Lambda, binders, body) = self.node(function)
        {
            contracted = self.instantiate(binders, body, argument);
        }
        seen.put(ty, contracted)
    }

    /// t-let and T_LET. A `let` is not recursive, and its value keeps its quantifiers.
    fn let_link(&mut self, pattern: &ast::Pattern<'a>, value: &Expr<'a>, expected: &mut Option<Ty>) -> Link {
        let annotated = self.annotations(pattern);
        let (term, ty) = match (annotated, pattern.form) {
            (Some((_, ty)), _) => {
                (self.because(Why::Annotation, pattern.span, |this| this.check(value, ty)), ty)
            }
            (None, ast::PatternForm::Bind(_)) => self.named_value(value),
            (None, _) => self.infer_instantiated(value),
        };
        let (mark, level) = (self.enter_scope(), self.store.next_var());
        let core = match annotated {
            Some((bare, _)) => {
                let inner = self.annotated_pattern(&bare, ty);
                self.add_pattern(Pattern::Ascribe(inner, ty))
            }
            None => self.because(Why::Scrutinee, value.span, |this| this.binding_pattern(pattern, ty)),
        };
        let result =
            self.has_refined(mark).then(|| *expected.get_or_insert_with(|| self.fresh_result_outside(level)));
        Link::Let(core, term, result)
    }

    /// ESDefine: an alias is a variable of singleton kind.
    fn type_link(&mut self, alias: &ast::Alias<'a>) -> Link {
        let (value, base) = self.alias(alias);
        let kind = self.intern(Node::Single(value, base));
        let var = self.new_var(alias.header.name, kind, alias.header.result.is_some(), false);
        self.name_var(self.store.vars[var].name, var);
        self.session.aliases.push(var);
        Link::Type(var)
    }
}
