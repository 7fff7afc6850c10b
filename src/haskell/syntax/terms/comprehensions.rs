//! List comprehensions (Report §3.11), with their parallel and monadic kinds.

use super::before;
use super::recursion::Binders;
use super::statements::{Statement, StatementForm};
use crate::core::Global;
use crate::haskell::syntax::Extension;
use crate::haskell::syntax::parser::Parser;
use crate::haskell::syntax::token::Tag;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprForm, Pattern, PatternForm, Type, TypeForm};

impl<'a> Parser<'a, '_> {
    /// The rest of `[result | … | …]`, from its first bar.
    pub(super) fn comprehension(&mut self, start: usize, result: Expr<'a>) -> Expr<'a> {
        self.at += 1;
        let first = self.qualifiers();
        if self.tag() != Tag::Bar {
            return self.generated(self.since(start), &first, result);
        }
        self.require(Extension::ParallelListComp, self.tokens[self.at].span, "a parallel comprehension");
        let (mut pattern, mut source) = self.branch(&first);
        while self.tag() == Tag::Bar {
            let (bar, qualifiers) = (self.take().span, self.qualifiers());
            let (next_pattern, next_source) = self.branch(&qualifiers);
            let span = source.span.to(next_source.span);
            let zip = if self.has(Extension::MonadComprehensions) {
                self.rebindable("mzip", bar)
            } else {
                self.standard("zip", bar)
            };
            pattern = Pattern {
                span: before(span),
                form: PatternForm::Tuple(self.slice(&[pattern, next_pattern])),
            };
            source = self.apply(span, zip, &[source, next_source]);
        }
        let zipped = Statement { span: source.span, form: StatementForm::Bind(pattern, source) };
        self.generated(self.since(start), &[zipped], result)
    }

    /// One of several parallel branches, as the list of all that it binds, and a pattern that binds that again.
    fn branch(&mut self, qualifiers: &[Statement<'a>]) -> (Pattern<'a>, Expr<'a>) {
        let span = qualifiers[0].span.to(self.gap());
        let (pattern, tuple) = self.tupled(span, &Binders::of(qualifiers));
        (pattern, self.generated(span, qualifiers, tuple))
    }

    fn generated(&mut self, span: Span, qualifiers: &[Statement<'a>], result: Expr<'a>) -> Expr<'a> {
        if qualifiers.iter().any(|it| matches!(it.form, StatementForm::Transform)) {
            return self.opaque(span, &"a comprehension with `then`", &[]);
        } else if self.has(Extension::MonadComprehensions) {
            return self.generated_in_monad(span, qualifiers, result);
        }
        let nothing = self.list_of(before(span), &[]);
        qualifiers.iter().rfold(self.list_of(result.span, &[result]), |rest, qualifier| {
            match qualifier.form {
                StatementForm::Let(declarations) => self.scoped(span, declarations, rest),
                StatementForm::Plain(condition) => {
                    Expr { span, form: ExprForm::If(self.alloc([condition, rest, nothing])) }
                }
                StatementForm::Bind(pattern, source) => {
                    let continuation = self.continuation(pattern, rest, |_| nothing);
                    let list = Type { span: before(qualifier.span), form: TypeForm::BuiltIn(Global::LIST) };
                    let bind = self.standard(">>=", qualifier.span);
                    self.apply_at(span, bind, list, &[source, continuation])
                }
                StatementForm::Rec(_) | StatementForm::Transform => {
                    self.opaque(span, &"a comprehension with `rec`", &[])
                }
            }
        })
    }

    fn generated_in_monad(&mut self, span: Span, qualifiers: &[Statement<'a>], result: Expr<'a>) -> Expr<'a> {
        let mut statements = qualifiers.to_vec();
        for statement in &mut statements {
            if let StatementForm::Plain(condition) = &mut statement.form {
                let guard = self.rebindable("guard", condition.span);
                *condition = self.apply(condition.span, guard, &[*condition]);
            }
        }
        let give = self.rebindable("return", result.span);
        let last = self.apply(result.span, give, &[result]);
        Expr { span, ..self.sequenced(None, &statements, last) }
    }
}
