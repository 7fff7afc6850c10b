//! `rec` and `mdo`, lowered to `mfix` as GHC's user guide has it, and the variables that this passes around.

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::Terms;
use super::before;
use super::patterns::Patterns;
use super::statements::{Statement, StatementForm, Statements};
use crate::haskell::syntax::parser::Parser;
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{DeclarationForm, Expr, ExprForm, Ident, Pattern, PatternForm, Syntax};

/// The variables that some statements bind, each once.
#[derive(Default)]
pub(super) struct Binders {
    pub names: Vec<Ident>,
    seen: FxHashSet<Name>,
    /// A record's `..` or a splice binds more.
    has_unseen: bool,
}

impl Binders {
    pub fn of(statements: &[Statement<'_>]) -> Binders {
        let mut binders = Binders::default();
        statements.iter().for_each(|statement| binders.add_statement(statement));
        binders
    }

    fn add(&mut self, name: Ident) {
        self.names.extend(self.seen.insert(name.name).then_some(name));
    }

    fn add_statement(&mut self, statement: &Statement<'_>) {
        match &statement.form {
            StatementForm::Bind(pattern, _) => self.add_pattern(pattern),
            StatementForm::Let(declarations) => {
                declarations.iter().for_each(|declaration| match declaration.form {
                    DeclarationForm::Equations(equations) => self.add(equations.name),
                    DeclarationForm::Destructure((pattern, _)) => self.add_pattern(pattern),
                    _ => {}
                })
            }
            StatementForm::Rec(inner) => {
                deep(|| inner.iter().for_each(|statement| self.add_statement(statement)))
            }
            StatementForm::Plain(_) | StatementForm::Transform => {}
        }
    }

    fn add_pattern<'a>(&mut self, pattern: &'a Pattern<'a>) {
        match pattern.form {
            PatternForm::Bind(name) => self.add(Ident { name, span: pattern.span }),
            PatternForm::Fields(record) => self.has_unseen |= record.rest.is_some(),
            PatternForm::Opaque(opaque) => self.has_unseen |= opaque.binds_unseen,
            _ => {}
        }
        Syntax::Pattern(pattern).visit_parts(&mut |part| {
            if let Syntax::Pattern(inner) = part {
                deep(|| self.add_pattern(inner));
            }
        });
    }
}

/// The variables that some text may use. One that it binds for itself counts too.
#[derive(Default)]
pub(super) struct Uses {
    names: FxHashSet<Name>,
    /// A record's `..` may use any.
    has_any: bool,
}

impl Uses {
    pub fn has(&self, name: Name) -> bool {
        self.has_any || self.names.contains(&name)
    }

    fn add(&mut self, node: Syntax<'_>) {
        match node {
            Syntax::Expr(Expr { form: ExprForm::Name(name), .. }) => _ = self.names.insert(*name),
            Syntax::Expr(Expr { form: ExprForm::Construct(record), .. }) => {
                self.has_any |= record.rest.is_some()
            }
            _ => {}
        }
        deep(|| node.visit_parts(&mut |part| self.add(part)));
    }

    pub fn add_statement(&mut self, statement: &Statement<'_>) {
        match &statement.form {
            StatementForm::Bind(pattern, action) => {
                self.add(Syntax::Pattern(pattern));
                self.add(Syntax::Expr(action));
            }
            StatementForm::Let(declarations) => {
                declarations.iter().for_each(|it| self.add(Syntax::Declaration(it)))
            }
            StatementForm::Plain(action) => self.add(Syntax::Expr(action)),
            StatementForm::Rec(inner) => {
                deep(|| inner.iter().for_each(|statement| self.add_statement(statement)))
            }
            StatementForm::Transform => {}
        }
    }
}

/// Each use of a variable before it is bound: the statement that has the use, the one that binds it, and its name.
/// A `let` needs no help to use its own.
fn forward_uses(statements: &[Statement<'_>]) -> Vec<(usize, usize, Name)> {
    let mut binding = FxHashMap::default();
    for (position, statement) in statements.iter().enumerate() {
        binding.extend(Binders::of(&[*statement]).seen.into_iter().map(|name| (name, position)));
    }
    let mut forward = Vec::new();
    for (user, statement) in statements.iter().enumerate() {
        let mut uses = Uses::default();
        uses.add_statement(statement);
        if uses.has_any {
            uses.names.extend(binding.keys());
        }
        let first = user + usize::from(!matches!(statement.form, StatementForm::Bind(..)));
        let found = uses.names.iter().filter_map(|name| Some((user, *binding.get(name)?, *name)));
        forward.extend(found.filter(|&(_, binder, _)| binder >= first));
    }
    forward
}

impl<'a> Parser<'a, '_> {
    /// Puts each least run of statements that depend on each other into a `rec`.
    pub(super) fn segments(&self, statements: &[Statement<'a>]) -> Statements<'a> {
        let mut reaches = vec![None; statements.len()];
        for (user, binder, _) in forward_uses(statements) {
            reaches[user] = reaches[user].max(Some(binder));
        }
        let (mut segments, mut start, mut reach) = (Statements::new(), 0, None);
        for (position, statement) in statements.iter().enumerate() {
            reach = reach.max(reaches[position]);
            segments.push(match reach {
                None => *statement,
                Some(end) if end > position => continue,
                Some(_) => Statement {
                    span: statements[start].span.to(statement.span),
                    form: StatementForm::Rec(self.slice(&statements[start..=position])),
                },
            });
            (start, reach) = (position + 1, None);
        }
        segments
    }

    /// What the end of a block uses, if the block has a `rec` that needs to know.
    pub(super) fn later_uses(&self, statements: &[Statement<'a>], last: Expr<'a>) -> Option<Uses> {
        statements.iter().any(|statement| matches!(statement.form, StatementForm::Rec(_))).then(|| {
            let mut uses = Uses::default();
            uses.add(Syntax::Expr(&last));
            uses
        })
    }

    /// `rec statements` is `vs <- mfix (\ ~vs -> do { statements; return vs })`. The tuple `vs` has only the
    /// variables that are needed, so the others stay polymorphic.
    pub(super) fn fixed_point(
        &mut self,
        qualifier: Option<Name>,
        span: Span,
        statements: &[Statement<'a>],
        later: Option<&Uses>,
    ) -> (Pattern<'a>, Expr<'a>) {
        let recursive: FxHashSet<Name> =
            forward_uses(statements).into_iter().map(|(.., name)| name).collect();
        let mut binders = Binders::of(statements);
        binders
            .names
            .retain(|it| recursive.contains(&it.name) || later.is_some_and(|later| later.has(it.name)));
        let (pattern, tuple) = self.tupled(span, &binders);
        let (give, mfix) = (self.monadic(qualifier, "return", span), self.monadic(qualifier, "mfix", span));
        let last = self.apply(span, give, &[tuple]);
        let body = self.sequenced(qualifier, statements, last);
        let lazy = Pattern { form: PatternForm::Lazy(self.alloc(pattern)), ..pattern };
        (lazy, self.apply(span, mfix, &[self.lambda(span, &[lazy], body)]))
    }

    /// The variables as one pattern and as one term.
    pub(super) fn tupled(&self, span: Span, binders: &Binders) -> (Pattern<'a>, Expr<'a>) {
        const UNSEEN: &str = "the variables that `..` or a splice binds";
        let (names, span) = (binders.names.iter(), before(span));
        let mut patterns: Patterns<'a> =
            names.clone().map(|it| Pattern { span: it.span, form: PatternForm::Bind(it.name) }).collect();
        let mut terms: Terms<'a> =
            names.map(|it| Expr { span: it.span, form: ExprForm::Name(it.name) }).collect();
        if binders.has_unseen {
            patterns.push(self.unseen_pattern(span, UNSEEN));
            terms.push(self.opaque(span, &UNSEEN, &[]));
        }
        match (&patterns[..], &terms[..]) {
            (&[pattern], &[term]) => (pattern, term),
            _ => (
                Pattern { span, form: PatternForm::Tuple(self.slice(&patterns)) },
                Expr { span, form: ExprForm::Tuple(self.alloc_list(&terms)) },
            ),
        }
    }
}
