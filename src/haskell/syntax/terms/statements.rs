//! Statements, and the `do` blocks that are lowered to `>>=` and `>>` (Report §3.14).

use smallvec::SmallVec;

use super::recursion::{Binders, Uses};
use super::{Group, before};
use crate::core::Literal;
use crate::diagnostic::{Code, Diagnostic};
use crate::haskell::syntax::Extension;
use crate::haskell::syntax::layout::Block;
use crate::haskell::syntax::parser::Parser;
use crate::haskell::syntax::token::{Tag, Tags, Token, tags};
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{Argument, Chain, Clause, Declaration, Expr, ExprForm, Pattern, PatternForm};

#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    pub span: Span,
    pub form: StatementForm<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum StatementForm<'a> {
    Bind(Pattern<'a>, Expr<'a>),
    Let(&'a [Declaration<'a>]),
    Plain(Expr<'a>),
    Rec(&'a [Statement<'a>]),
    /// `then f by e` and its like, in a comprehension.
    Transform,
}

pub(super) type Statements<'a> = SmallVec<[Statement<'a>; 4]>;

/// Whether it matches every value, whatever its constructors turn out to be.
fn plainly_matches(pattern: &Pattern<'_>) -> bool {
    deep(|| match pattern.form {
        PatternForm::Wildcard | PatternForm::Bind(_) | PatternForm::Lazy(_) | PatternForm::Hole(_) => true,
        PatternForm::Tuple(items) => items.iter().all(plainly_matches),
        PatternForm::Both(sides) => sides.iter().all(plainly_matches),
        PatternForm::Ascribe(inner, _) | PatternForm::View((_, inner)) => plainly_matches(inner),
        _ => false,
    })
}

impl<'a> Parser<'a, '_> {
    fn statement(&mut self) -> Statement<'a> {
        let start = self.at;
        let form = match (self.tag(), self.bound()) {
            (Tag::Let, _) => {
                self.at += 1;
                let declarations = self.local_bindings(Block::Let);
                match self.tag() {
                    Tag::In => StatementForm::Plain(self.let_body(start, declarations)),
                    _ => StatementForm::Let(declarations),
                }
            }
            (Tag::Rec, _) => {
                self.at += 1;
                let statements = self.statements();
                StatementForm::Rec(self.slice(&statements))
            }
            (Tag::Then, _) if self.has(Extension::TransformListComp) => {
                self.at += 1;
                self.awaiting(tags!(Transform), Self::expression);
                while self.eat(Tag::Transform) {
                    self.awaiting(tags!(Transform), Self::expression);
                }
                StatementForm::Transform
            }
            (_, Tag::LeftArrow) => {
                let faults = self.faults;
                let mut pattern = self.typed_pattern();
                let is_reached = self.expect_or_skip(Tag::LeftArrow, "`<-`");
                if self.faults != faults {
                    pattern = self.unseen_pattern(self.since(start), "a pattern with an error");
                }
                StatementForm::Bind(pattern, if is_reached { self.expression() } else { self.gap_term() })
            }
            (Tag::Variable, Tag::Equals) if !self.awaits(Tag::Equals) => {
                let error = Diagnostic::new(
                    Code::Syntax,
                    self.tokens[start].span,
                    "a binding here needs `let` before it",
                );
                self.report(error.help("or `<-` in place of `=`, to run an action"));
                let mut group = Group::default();
                self.binding(&mut group);
                let declarations = self.close_group(&mut group);
                StatementForm::Let(self.slice(&declarations))
            }
            _ => StatementForm::Plain(self.expression()),
        };
        Statement { span: self.since(start), form }
    }

    fn statements(&mut self) -> Statements<'a> {
        let mut statements = Statements::new();
        self.block(Block::Statements, |parser| statements.push(parser.statement()));
        statements
    }

    /// Statements with commas between them, as in a guard or a comprehension.
    pub(super) fn qualifiers(&mut self) -> Statements<'a> {
        self.awaiting(tags!(Comma), |parser| {
            let mut qualifiers = Statements::new();
            while qualifiers.is_empty() || parser.eat(Tag::Comma) {
                qualifiers.push(parser.statement());
            }
            qualifiers
        })
    }

    pub(super) fn do_block(&mut self, start: usize, keyword: Token) -> Expr<'a> {
        if keyword.qualifier.is_some() {
            self.require(Extension::QualifiedDo, keyword.span, "a qualified `do`");
        }
        let mut statements = self.statements();
        let last = match statements.last() {
            Some(&Statement { form: StatementForm::Plain(last), .. }) => (statements.pop(), last).1,
            Some(last) => {
                self.error(last.span, "the last statement of a `do` block must be an expression");
                self.gap_term()
            }
            None => self.missing_term("a statement"),
        };
        if keyword.tag == Tag::Mdo {
            statements = self.segments(&statements);
        }
        let block = self
            .side_by_side(keyword.qualifier, &statements, last)
            .unwrap_or_else(|| self.sequenced(keyword.qualifier, &statements, last));
        if statements.is_empty() { block } else { self.term(start, block.form) }
    }

    /// Under `ApplicativeDo`, `x <- a; y <- b; pure e` is `fmap (\x y -> e) a <*> b`, unless `b` needs `x`.
    fn side_by_side(
        &mut self,
        qualifier: Option<Name>,
        statements: &[Statement<'a>],
        last: Expr<'a>,
    ) -> Option<Expr<'a>> {
        (self.has(Extension::ApplicativeDo) && !statements.is_empty()).then_some(())?;
        let (mut result, mut later) = (self.returned_by(last)?, Uses::default());
        let (mut patterns, mut actions) = (Vec::new(), Vec::new());
        for statement in statements.iter().rev() {
            let (pattern, action) = match statement.form {
                StatementForm::Bind(pattern, action) => (pattern, action),
                StatementForm::Plain(action) => {
                    (Pattern { span: before(action.span), form: PatternForm::Wildcard }, action)
                }
                StatementForm::Let(declarations) => {
                    Binders::of(&[*statement])
                        .names
                        .iter()
                        .all(|bound| !later.has(bound.name))
                        .then_some(())?;
                    result = self.scoped(statement.span.to(last.span), declarations, result);
                    continue;
                }
                _ => return None,
            };
            Binders::of(&[*statement]).names.iter().all(|bound| !later.has(bound.name)).then_some(())?;
            later.add_statement(&Statement { form: StatementForm::Plain(action), ..*statement });
            patterns.push(pattern);
            actions.push(action);
        }
        let span = statements[0].span.to(last.span);
        let function = patterns.into_iter().fold(result, |body, pattern| self.lambda(span, &[pattern], body));
        (!actions.is_empty()).then(|| {
            actions.into_iter().rev().enumerate().fold(function, |function, (position, action)| {
                let operator =
                    self.monadic(qualifier, if position == 0 { "fmap" } else { "<*>" }, before(action.span));
                self.apply(span, operator, &[function, action])
            })
        })
    }

    /// The `e` of `pure e` or `return $ e`.
    fn returned_by(&self, last: Expr<'a>) -> Option<Expr<'a>> {
        let is = |term: &Expr<'a>, names: &[&str]| matches!(term.form, ExprForm::Name(name) | ExprForm::Qualified(_, name) if names.contains(&self.names.text(name)));
        match last.form {
            ExprForm::Apply((head, [Argument::Term(result)])) if is(head, &["pure", "return"]) => {
                Some(*result)
            }
            ExprForm::Apply((operator, [Argument::Term(head), Argument::Term(result)]))
                if is(operator, &["$"]) && is(head, &["pure", "return"]) =>
            {
                Some(*result)
            }
            ExprForm::Infix(Chain { first, rest: [(operator, operand), rest @ ..], .. })
                if is(&first.value, &["pure", "return"]) && is(operator, &["$"]) =>
            {
                Some(Expr {
                    span: operand.value.span.to(last.span),
                    form: ExprForm::Infix(self.alloc(Chain { first: *operand, rest, open: None })),
                })
            }
            _ => None,
        }
    }

    /// What a `do` block with that qualifier means by `name`.
    pub(super) fn monadic(&mut self, qualifier: Option<Name>, name: &str, span: Span) -> Expr<'a> {
        match qualifier {
            Some(qualifier) => Expr { span, form: ExprForm::Qualified(qualifier, self.names.intern(name)) },
            None => self.rebindable(name, span),
        }
    }

    pub(super) fn sequenced(
        &mut self,
        qualifier: Option<Name>,
        statements: &[Statement<'a>],
        last: Expr<'a>,
    ) -> Expr<'a> {
        let mut later = self.later_uses(statements, last);
        statements.iter().rfold(last, |rest, statement| {
            let span = statement.span.to(rest.span);
            let lowered = match statement.form {
                StatementForm::Let(declarations) => self.scoped(span, declarations, rest),
                StatementForm::Plain(action) => {
                    let then = self.monadic(qualifier, ">>", statement.span);
                    self.apply(span, then, &[action, rest])
                }
                StatementForm::Bind(pattern, action) => {
                    self.bound_in(qualifier, statement.span, pattern, action, rest)
                }
                StatementForm::Rec(inner) => {
                    let (pattern, action) =
                        deep(|| self.fixed_point(qualifier, statement.span, inner, later.as_ref()));
                    self.bound_in(qualifier, statement.span, pattern, action, rest)
                }
                StatementForm::Transform => self.opaque(span, &"a comprehension with `then`", &[]),
            };
            later.iter_mut().for_each(|later| later.add_statement(statement));
            lowered
        })
    }

    /// `pattern <- action; rest`
    fn bound_in(
        &mut self,
        qualifier: Option<Name>,
        span: Span,
        pattern: Pattern<'a>,
        action: Expr<'a>,
        rest: Expr<'a>,
    ) -> Expr<'a> {
        let continuation = self.continuation(pattern, rest, |parser| {
            let (fail, empty) = (
                parser.monadic(qualifier, "fail", pattern.span),
                Literal::String(parser.names.intern("\"\"")),
            );
            let message = match parser.has(Extension::RebindableSyntax) {
                true => parser.converted(empty, before(pattern.span)),
                false => Expr { span: before(pattern.span), form: ExprForm::Literal(empty) },
            };
            parser.apply(pattern.span, fail, &[message])
        });
        let bind = self.monadic(qualifier, ">>=", span);
        self.apply(span.to(rest.span), bind, &[action, continuation])
    }

    /// `\pattern -> rest`, which gives `otherwise` for a value that does not match.
    pub(super) fn continuation(
        &mut self,
        pattern: Pattern<'a>,
        rest: Expr<'a>,
        otherwise: impl FnOnce(&mut Self) -> Expr<'a>,
    ) -> Expr<'a> {
        let span = pattern.span.to(rest.span);
        if plainly_matches(&pattern) {
            return self.lambda(span, &[pattern], rest);
        }
        let any = Pattern { span: before(pattern.span), form: PatternForm::Wildcard };
        let clauses = [
            Clause { span, patterns: self.slice(&[pattern]), body: rest, is_fallback: false },
            Clause {
                span: pattern.span,
                patterns: self.slice(&[any]),
                body: otherwise(self),
                is_fallback: true,
            },
        ];
        Expr { span, form: ExprForm::Clauses(self.alloc_list(&clauses)) }
    }
}
