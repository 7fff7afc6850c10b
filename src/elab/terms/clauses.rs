//! Functions by cases, and guards that fall through to the next arm.

use smallvec::SmallVec;

use super::Typed;
use crate::core::{Arm, Global, Local, Pattern, PatternId, Slice, Term, TermId, Ty, TyVec, Types};
use crate::elab::Elaborator;
use crate::elab::coverage::Falls;
use crate::elab::report::Why;
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{Clause, Expr, ExprForm, Guard, Ident, PatternForm};

impl<'a> Elaborator<'a> {
    /// `fun x y -> case #(x, y) of …`
    pub(super) fn function_by_clauses(
        &mut self,
        clauses: &[Clause<'a>],
        expected: Option<Ty>,
        span: Span,
    ) -> Typed {
        let typed = self.with_parameters_for(clauses, &mut SmallVec::new(), expected, span);
        self.reports.last_function = Some(span);
        typed
    }

    fn with_parameters_for(
        &mut self,
        clauses: &[Clause<'a>],
        parameters: &mut SmallVec<[Local; 4]>,
        expected: Option<Ty>,
        span: Span,
    ) -> Typed {
        if parameters.len() == clauses[0].patterns.len() {
            return self.match_clauses(clauses, parameters, expected, span);
        }
        let hint = expected.map(|expected| self.expose(expected));
        let (parameter, result) = self.parts_of_function(hint);
        let parameter = parameter.unwrap_or_else(|| self.fresh_type(Ty::STAR));
        parameters.push(self.bind_local(
            Ident { name: Name::ANONYMOUS, span: Span::default() },
            parameter,
            true,
        ));
        let pattern = self.add_pattern(Pattern::Bind(parameters[parameters.len() - 1]));
        let (body, result) = deep(|| match result {
            Some(result) if parameters.len() < clauses[0].patterns.len() => {
                let rest =
                    |this: &mut Self, inner| this.with_parameters_for(clauses, parameters, Some(inner), span);
                (self.check_by(result, span, rest), result)
            }
            _ => self.with_parameters_for(clauses, parameters, result, span),
        });
        let found = self.store.arrow(parameter, result);
        (self.add(Term::Fun(pattern, parameter, body)), self.folded(found, hint, expected))
    }

    fn match_clauses(
        &mut self,
        clauses: &[Clause<'a>],
        parameters: &[Local],
        expected: Option<Ty>,
        span: Span,
    ) -> Typed {
        let types: TyVec = parameters.iter().map(|&local| self.terms.locals[local].ty).collect();
        let subjects: SmallVec<[TermId; 4]> =
            parameters.iter().map(|&local| self.add(Term::Local(local))).collect();
        let subject = if let [only] = subjects[..] {
            only
        } else {
            let items = self.term_list(&subjects);
            self.add(Term::Vector(items))
        };
        self.branches(expected, clauses[0].body.span, |this, join| {
            let (mut core, mut rows) = (SmallVec::<[Arm; 4]>::new(), SmallVec::new());
            for clause in clauses {
                if clause.is_fallback && core.last().is_some_and(|arm| !this.can_fail(arm.pattern)) {
                    continue;
                }
                let (mark, before) = (this.enter_scope(), this.before_pattern());
                let parts = this.patterns_side_by_side(clause.patterns, &types);
                let pattern = if let [only] = parts[..] {
                    only
                } else {
                    let items = this.pattern_list(&parts);
                    this.add_pattern(Pattern::Vector(items))
                };

                core.push(Arm { pattern, body: this.branch_of_arm(join, &clause.body, before) });
                rows.push((pattern, clause.span, this.falls(&clause.body)));
                this.leave_scope(mark);
            }
            if clauses.iter().all(|clause| !clause.is_fallback) {
                let scrutinee = this.store.vector(&types);
                this.check_coverage_later(
                    Span { end: clauses[0].span.end.max(span.start), ..span },
                    scrutinee,
                    rows,
                    false,
                );
            }
            Term::Case(subject, Slice::add(&mut this.terms.arms, &core), join.result())
        })
    }

    /// Whether a pattern may fail by its form alone. One that cannot be seen into is taken not to.
    fn can_fail(&self, pattern: PatternId) -> bool {
        let any = |parts: Slice<PatternId>| {
            parts.of(&self.terms.pattern_lists).iter().any(|&part| deep(|| self.can_fail(part)))
        };
        match self.terms.patterns[pattern] {
            Pattern::Wildcard | Pattern::Bind(_) | Pattern::Lazy(_) | Pattern::Hole(..) => false,
            Pattern::Constructor { constructor, fields, .. } => {
                self.store
                    .owner(constructor)
                    .is_some_and(|data| self.store.globals[data].definition.members().len() > 1)
                    || any(fields)
            }
            Pattern::Tuple(parts) | Pattern::Vector(parts) => any(parts),
            Pattern::Both(first, second) => deep(|| self.can_fail(first) || self.can_fail(second)),
            Pattern::View(_, inner)
            | Pattern::Ascribe(inner, _)
            | Pattern::Cast(inner, _)
            | Pattern::Coerce(inner, _) => deep(|| self.can_fail(inner)),
            _ => true,
        }
    }

    pub(super) fn alternatives(&mut self, items: &[Expr<'a>], expected: Option<Ty>, span: Span) -> Typed {
        self.branches(expected, items.first().map_or(span, |first| first.span), |this, join| {
            let (nothing, pattern) =
                (this.add(Term::Tuple(Slice::EMPTY)), this.add_pattern(Pattern::Wildcard));
            let arms: SmallVec<[Arm; 4]> =
                items.iter().map(|item| Arm { pattern, body: this.branch(join, item) }).collect();
            Term::Try(nothing, Slice::add(&mut this.terms.arms, &arms), join.result())
        })
    }

    pub(super) fn guard(
        &mut self,
        Guard { pattern, subject, body }: &Guard<'a>,
        expected: Option<Ty>,
    ) -> Typed {
        let (term, ty) = match pattern {
            Some(_) => self.infer_instantiated(subject),
            None => (self.because(Why::Form, subject.span, |this| this.check(subject, Ty::BOOL)), Ty::BOOL),
        };
        let result = expected.unwrap_or_else(|| self.fresh_result());
        let arm = self.scoped(|this| {
            let pattern = match pattern {
                Some(pattern) => this.because(Why::Scrutinee, subject.span, |this| this.pattern(pattern, ty)),
                None => this.true_pattern(),
            };
            Arm { pattern, body: this.check(body, result) }
        });
        let arms = Slice::add(&mut self.terms.arms, &[arm]);
        (self.add(Term::Try(term, arms, result)), result)
    }

    pub(super) fn true_pattern(&mut self) -> PatternId {
        let (existentials, evidence, fields) = (Types::EMPTY, Slice::EMPTY, Slice::EMPTY);
        self.add_pattern(Pattern::Constructor { constructor: Global::TRUE, existentials, evidence, fields })
    }

    /// Whether all the guards of a body may fail.
    pub(super) fn falls(&mut self, body: &Expr<'a>) -> Falls {
        deep(|| match body.form {
            ExprForm::Bindings((_, inner)) => self.falls(inner),
            ExprForm::Alternatives(items) => {
                items.iter().map(|item| self.falls(item)).min().unwrap_or(Falls::Surely)
            }
            ExprForm::Guard(Guard { pattern, subject, body }) => {
                self.falls(body).max(match pattern.map(|it| it.form) {
                    Some(PatternForm::Bind(_) | PatternForm::Wildcard) => Falls::Never,
                    // Several pattern guards may cover a type between them.
                    Some(_) => Falls::Perhaps,
                    None if self.is_standard(subject, "otherwise") => Falls::Never,
                    None => match (subject.form, self.named_global(subject)) {
                        (_, Some(Global::TRUE)) => Falls::Never,
                        (ExprForm::Name(_) | ExprForm::Qualified(..), _) => Falls::Perhaps,
                        _ => Falls::Surely,
                    },
                })
            }
            _ => Falls::Never,
        })
    }
}
