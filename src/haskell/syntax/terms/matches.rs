//! What follows the patterns of an equation or an alternative, and how several make one function.

use smallvec::SmallVec;

use super::before;
use super::patterns::Patterns;
use super::statements::StatementForm;
use crate::diagnostic::{Code, Diagnostic};
use crate::haskell::syntax::Extension;
use crate::haskell::syntax::layout::Block;
use crate::haskell::syntax::parser::{Parser, Part};
use crate::haskell::syntax::token::{Sign, Spacing, Tag, Tags, tags};
use crate::source::Span;
use crate::syntax::ast::{Arm, Clause, Expr, ExprForm, FunParameter, Guard, Pattern};

pub(super) type Parameters<'a> = SmallVec<[FunParameter<'a>; 4]>;

/// One equation of a function, or one alternative of `\cases`.
#[derive(Clone, Copy)]
pub(super) struct Match<'a> {
    pub span: Span,
    /// `None` if they have a syntax error. The body is then a hole, as it may use what they fail to bind.
    pub parameters: Option<&'a [FunParameter<'a>]>,
    pub body: Expr<'a>,
}

const BROKEN: &str = "a pattern with an error";

fn spelling(separator: Tag) -> &'static str {
    if separator == Tag::Equals { "`=`" } else { "`->`" }
}

impl<'a> Parser<'a, '_> {
    pub(super) fn at_parameter(&self) -> bool {
        self.at_pattern() || self.spaced(Spacing::Prefix) == Sign::At
    }

    pub(super) fn parameters(&mut self, parameters: &mut Parameters<'a>) {
        while self.at_parameter() {
            parameters.push(if self.sign() == Sign::At {
                self.at += 1;
                let binder = self.in_pattern(Self::atom);
                FunParameter::Type(self.parameter(binder))
            } else {
                FunParameter::Term(self.pattern_atom())
            });
        }
    }

    /// The right side, after a left side that began when there were that many `faults`. If the left side is
    /// broken, the error is a hole to stand for the right.
    pub(super) fn right_side(&mut self, separator: Tag, faults: u32) -> Result<Expr<'a>, Expr<'a>> {
        let starts = Tags::of(&[separator, Tag::Bar]);
        let is_mistyped = (separator, self.tag()) == (Tag::Arrow, Tag::Equals) && !self.awaits(Tag::Equals);
        if !starts.has(self.tag()) && !is_mistyped {
            self.missing(spelling(separator));
        }
        if self.faults != faults {
            let hole = self.gap_term();
            self.skip_rest();
            return Err(hole);
        }
        Ok(self.in_part(Part::Term, |parser| parser.guards_and_bindings(separator)))
    }

    fn guards_and_bindings(&mut self, separator: Tag) -> Expr<'a> {
        let body = self.awaiting(tags!(Where), |parser| match parser.tag() {
            Tag::Bar => parser.guarded(separator),
            _ => parser.body(separator),
        });
        if !self.eat(Tag::Where) {
            return body;
        }
        let declarations = self.local_bindings(Block::Declarations);
        self.scoped(body.span.to(self.gap()), declarations, body)
    }

    /// `= e` or `-> e`. What is wrongly after it is passed over, so that later guards and bindings are still read.
    fn body(&mut self, separator: Tag) -> Expr<'a> {
        let is_there =
            self.expect(separator, spelling(separator)) || self.eat(Tag::Equals) || self.eat(Tag::Arrow);
        let body = if is_there { self.expression() } else { self.gap_term() };
        if self.at_stray() {
            self.unexpected();
            self.skip_to(if self.awaits(Tag::Bar) { tags!(Where | Bar) } else { tags!(Where) });
        }
        body
    }

    /// `| a, b = e | c = f`
    pub(super) fn guarded(&mut self, separator: Tag) -> Expr<'a> {
        let (start, mut alternatives) = (self.at, SmallVec::<[Expr<'a>; 4]>::new());
        while self.eat(Tag::Bar) {
            let guards = self.awaiting(Tags::of(&[separator]), Self::qualifiers);
            let body = self.awaiting(tags!(Bar), |parser| parser.body(separator));
            alternatives.push(guards.iter().rfold(body, |body, guard| {
                let span = guard.span.to(body.span);
                let (pattern, subject) = match guard.form {
                    StatementForm::Bind(pattern, subject) => (Some(pattern), subject),
                    StatementForm::Plain(condition) => (None, condition),
                    StatementForm::Let(declarations) => return self.scoped(span, declarations, body),
                    StatementForm::Rec(_) | StatementForm::Transform => {
                        return self.opaque(span, &"such a guard", &[]);
                    }
                };
                Expr { span, form: ExprForm::Guard(self.alloc(Guard { pattern, subject, body })) }
            }));
        }
        if alternatives.is_empty() {
            return self.missing_term("a guard");
        }
        self.term(start, ExprForm::Alternatives(self.alloc_list(&alternatives)))
    }

    /// The block after `of` or `\case`.
    pub(super) fn arms(&mut self) -> &'a [Arm<'a>] {
        let (keyword, mut arms) = (self.since(self.at - 1), SmallVec::<[Arm<'a>; 4]>::new());
        let mut choices = Patterns::new();
        self.block(Block::Alternatives, |parser| {
            let (start, faults) = (parser.at, parser.faults);
            let mut pattern = parser.typed_pattern();
            if parser.has(Extension::OrPatterns) && (parser.tag() == Tag::End || !choices.is_empty()) {
                choices.push(pattern);
                if parser.tag() == Tag::End {
                    return;
                }
                pattern = parser.opaque_pattern(choices[0].span.to(pattern.span), "an or-pattern", &choices);
                choices.clear();
            }
            arms.push(match parser.right_side(Tag::Arrow, faults) {
                Ok(body) => Arm { pattern, body },
                Err(body) => {
                    Arm { pattern: parser.opaque_pattern(parser.tokens[start].span, BROKEN, &[]), body }
                }
            });
        });
        if !choices.is_empty() {
            self.missing("`->`");
            arms.extend_from_slice(self.missing_arms());
        } else if arms.is_empty() {
            self.require(Extension::EmptyCase, keyword, "a `case` with no alternatives");
        }
        self.slice(&arms)
    }

    pub(super) fn missing_arms(&self) -> &'a [Arm<'a>] {
        self.slice(&[Arm { pattern: self.opaque_pattern(self.gap(), BROKEN, &[]), body: self.gap_term() }])
    }

    pub(super) fn after_backslash(&mut self, start: usize) -> Expr<'a> {
        if self.eat(Tag::Case) {
            self.require(Extension::LambdaCase, self.since(start), "`\\case`");
            return self.lambda_case(start);
        } else if self.eat(Tag::Cases) {
            return self.lambda_cases(start);
        }
        let (faults, mut parameters) = (self.faults, Parameters::new());
        self.parameters(&mut parameters);
        if parameters.is_empty() {
            self.missing("a pattern");
        }
        let body = if self.expect_or_skip(Tag::Arrow, "`->`") {
            let is_sound = self.faults == faults;
            Some(self.expression()).filter(|_| is_sound)
        } else {
            None
        };
        match body {
            Some(body) => self.function(self.since(start), self.slice(&parameters), body),
            None => self.term(start, self.gap_term().form),
        }
    }

    fn lambda_case(&mut self, start: usize) -> Expr<'a> {
        let (arms, span) = (self.arms(), self.since(start));
        if arms.is_empty() {
            let (binder, variable) = self.made_up(0, before(span));
            return self.lambda(
                span,
                &[binder],
                Expr { span, form: ExprForm::Case(self.alloc((variable, arms))) },
            );
        }
        let clauses = self.bump.alloc_slice_fill_iter(arms.iter().map(|arm| Clause {
            span: arm.pattern.span.to(arm.body.span),
            patterns: std::slice::from_ref(&arm.pattern),
            body: arm.body,
            is_fallback: false,
        }));
        Expr { span, form: ExprForm::Clauses(self.alloc(&*clauses)) }
    }

    fn lambda_cases(&mut self, start: usize) -> Expr<'a> {
        let mut matches = SmallVec::<[Match<'a>; 4]>::new();
        self.block(Block::Alternatives, |parser| {
            let (start, faults, mut parameters) = (parser.at, parser.faults, Parameters::new());
            parser.parameters(&mut parameters);
            matches.push(parser.finish_match(start, &parameters, Tag::Arrow, faults));
        });
        if matches.is_empty() {
            return self.missing_term("an alternative");
        }
        self.by_cases(self.since(start), &matches, "alternative")
    }

    pub(super) fn finish_match(
        &mut self,
        start: usize,
        parameters: &Parameters<'a>,
        separator: Tag,
        faults: u32,
    ) -> Match<'a> {
        let body = self.right_side(separator, faults);
        let (Ok(term) | Err(term)) = body;
        Match {
            span: self.since(start),
            parameters: body.is_ok().then(|| self.slice(parameters)),
            body: term,
        }
    }

    /// The function that one or more matches make. Each of them is called a `noun`.
    pub(super) fn by_cases(&mut self, span: Span, matches: &[Match<'a>], noun: &str) -> Expr<'a> {
        let Some((first, parameters)) = matches.iter().find_map(|it| Some((it, it.parameters?))) else {
            return matches[0].body;
        };
        if matches.len() == 1 {
            return self.function(span, parameters, first.body);
        }
        let is_term = |parameter: &FunParameter<'_>| matches!(parameter, FunParameter::Term(_));
        if !matches.iter().flat_map(|it| it.parameters).flatten().all(is_term) {
            return self.opaque(span, &"several equations that bind type arguments", &[]);
        }
        let arity = parameters.len();
        if let Some((odd, count)) =
            matches.iter().find_map(|it| Some((it, it.parameters?.len())).filter(|it| it.1 != arity))
        {
            let noun_phrase = if count == 1 { "1 argument".to_owned() } else { format!("{count} arguments") };
            let message = format!("this {noun} has {noun_phrase}, but the first has {arity}");
            self.diagnostics.push(
                Diagnostic::new(Code::ArityMismatch, odd.span, message)
                    .related(first.span, format!("the first {noun}")),
            );
        }
        let clauses = self.bump.alloc_slice_fill_iter(matches.iter().map(|it| self.clause(it, arity)));
        let form = match arity {
            0 => ExprForm::Alternatives(
                self.alloc(&*self.bump.alloc_slice_fill_iter(clauses.iter().map(|it| it.body))),
            ),
            _ => ExprForm::Clauses(self.alloc(&*clauses)),
        };
        Expr { span, form }
    }

    /// A match of another arity is checked by itself, and tells nothing of the function.
    fn clause(&self, &Match { span, parameters, mut body }: &Match<'a>, arity: usize) -> Clause<'a> {
        let unknown = || self.opaque_pattern(before(span), BROKEN, &[]);
        let patterns: &[Pattern<'a>] = match parameters {
            Some(parameters) if parameters.len() == arity => {
                self.bump.alloc_slice_fill_iter(parameters.iter().map(|parameter| match parameter {
                    FunParameter::Term(pattern) => *pattern,
                    _ => unknown(),
                }))
            }
            _ => {
                if let Some(parameters) = parameters {
                    body = self.opaque(
                        span,
                        &"an equation with an error",
                        &[self.function(span, parameters, body)],
                    );
                }
                self.bump.alloc_slice_fill_copy(arity, unknown())
            }
        };
        Clause { span, patterns, body, is_fallback: false }
    }
}
