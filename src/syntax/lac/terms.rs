//! Terms, from the forms that reach as far right as they can down to applications.

use super::foreign::Meaning;
use super::groups::Items;
use super::parser::Parser;
use super::recursion::Group;
use super::token::Token;
use crate::core::{Global, Operator};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Span, deep};
use crate::syntax::ast::{Alias, Argument, Arm, Expr, ExprForm, FunParameter, Pattern, PatternForm, Type};

#[derive(Clone, Copy)]
pub(super) enum Infix {
    Primitive(Operator),
    BuiltIn(Global),
    /// None of ours, and reported.
    Foreign(Meaning),
}

/// A term operator, how tightly it binds, and how tightly its right operand must.
pub(super) fn infix(token: Token) -> Option<(Infix, u8, u8)> {
    use Infix::*;
    Some(match token {
        Token::Or => (Primitive(Operator::Or), 1, 1),
        Token::And => (Primitive(Operator::And), 2, 2),
        Token::Equal => (Primitive(Operator::Equal), 3, 4),
        Token::Less => (Primitive(Operator::Less), 3, 4),
        Token::LessEqual => (Primitive(Operator::LessEqual), 3, 4),
        Token::Greater => (Primitive(Operator::Greater), 3, 4),
        Token::GreaterEqual => (Primitive(Operator::GreaterEqual), 3, 4),
        Token::SingletonEqual => (BuiltIn(Global::SINGLETON_EQUAL), 3, 4),
        Token::SingletonLess => (BuiltIn(Global::SINGLETON_LESS), 3, 4),
        Token::SingletonLessEqual => (BuiltIn(Global::SINGLETON_LESS_EQUAL), 3, 4),
        Token::Invalid => (Foreign(Meaning::Unknown), 3, 4),
        Token::Cons => (BuiltIn(Global::CONS), 4, 4),
        Token::Append => (Primitive(Operator::Append), 5, 5),
        Token::Plus => (Primitive(Operator::Add), 6, 7),
        Token::Minus => (Primitive(Operator::Subtract), 6, 7),
        Token::SingletonPlus => (BuiltIn(Global::SINGLETON_ADD), 6, 7),
        Token::SingletonMinus => (BuiltIn(Global::SINGLETON_SUBTRACT), 6, 7),
        Token::Star => (Primitive(Operator::Multiply), 7, 8),
        Token::Slash => (Primitive(Operator::Divide), 7, 8),
        _ => return None,
    })
}

/// `x y : t = e`, after a name.
#[derive(Clone, Copy)]
pub(super) struct Function<'a> {
    pub span: Span,
    pub parameters: &'a [FunParameter<'a>],
    pub result: Option<Type<'a>>,
    pub body: Expr<'a>,
}

/// A form of a chain, all but the term that ends it.
enum Link<'a> {
    Let(Pattern<'a>, Expr<'a>),
    Group(Group<'a>),
    Type(&'a Alias<'a>),
    If(Expr<'a>, Expr<'a>),
}

impl<'a> Parser<'a, '_> {
    #[inline]
    pub(super) fn term(&mut self) -> Expr<'a> {
        let first = self.span();
        let mut term = self.operators(0);
        while self.eat(Token::Coerce) {
            let coercion = self.coercion();
            let form = ExprForm::Coerce(self.alloc((term, coercion)));
            term = Expr { span: self.since(first).to(term.span), form };
        }
        term
    }

    fn operators(&mut self, loosest: u8) -> Expr<'a> {
        let first = self.span();
        let mut left = self.operand();
        while let Some((operator, operator_span, tighter)) = self.take_operator(loosest) {
            let right = deep(|| self.operators(tighter));
            let span = self.since(first).to(left.span);
            let form = match operator {
                Infix::Primitive(operator) => ExprForm::Binary(operator, self.alloc([left, right])),
                Infix::BuiltIn(global) => {
                    self.call(Expr { span: operator_span, form: ExprForm::BuiltIn(global) }, &[left, right])
                }
                Infix::Foreign(meaning) => {
                    self.foreign_operation(meaning, operator_span, span, [left, right])
                }
            };
            left = Expr { span, form };
        }
        left
    }

    /// An operator that binds at least as tightly as `loosest`, its place, and how tightly its right operand must.
    #[inline]
    fn take_operator(&mut self, loosest: u8) -> Option<(Infix, Span, u8)> {
        if self.is_mending
            && let Some(foreign) = self.foreign_operator(loosest)
        {
            return foreign;
        }
        let (operator, _, tighter) = infix(self.token).filter(|&(_, level, _)| level >= loosest)?;
        let span = if self.at(Token::Invalid) { self.gap("an operator") } else { self.advance() };
        Some((operator, span, tighter))
    }

    pub(super) fn call(&self, head: Expr<'a>, arguments: &[Expr<'a>]) -> ExprForm<'a> {
        let arguments = self.bump.alloc_slice_fill_iter(arguments.iter().copied().map(Argument::Term));
        ExprForm::Apply(self.alloc((head, &*arguments)))
    }

    fn operand(&mut self) -> Expr<'a> {
        let first = self.span();
        if self.is_mending
            && let Some(term) = self.foreign_operand()
        {
            return term;
        }
        let form = match self.token {
            Token::Let | Token::Type | Token::If => return deep(|| self.chain()),
            Token::Fun => self.function(),
            Token::Case => self.case(),
            Token::Pack => {
                self.advance();
                self.pack()
            }
            Token::Co => {
                self.advance();
                let coercion = deep(|| self.coercion());
                ExprForm::Coercion(self.alloc(coercion))
            }
            Token::Label => {
                let label = self.take_after_sigil();
                let payload = deep(|| self.operand());
                ExprForm::Variant(self.alloc((label, payload)))
            }
            _ => return self.application(),
        };
        Expr { span: self.since(first), form }
    }

    /// `let … in`, `type … in` and `if … else`, one after another, without recursion.
    fn chain(&mut self) -> Expr<'a> {
        let mut links = Items::new();
        while let token @ (Token::Let | Token::Type | Token::If) = self.token {
            let keyword = self.advance();
            let (link, last) = match token {
                Token::Let if self.at_recursive_group() => (Link::Group(self.recursive_group()), Token::In),
                Token::Let => {
                    let was_in_group = self.is_in_group;
                    self.is_in_group |= self.is_mending;
                    let mut binding = self.binding();
                    while self.is_mending && self.has_next_binding() {
                        links.push((keyword, std::mem::replace(&mut binding, self.binding())));
                    }
                    self.is_in_group = was_in_group;
                    (binding, Token::In)
                }
                Token::Type => (Link::Type(self.alias()), Token::In),
                _ => {
                    if self.is_mending {
                        self.equals_in_condition();
                    }
                    let condition = self.term();
                    self.expect_for(Token::Then, keyword);
                    let consequent = self.term();
                    (Link::If(condition, consequent), Token::Else)
                }
            };
            self.expect_for(last, keyword);
            links.push((keyword, link));
        }
        let last = self.term();
        links.into_iter().rfold(last, |rest, (keyword, link)| {
            let form = match link {
                Link::Let(pattern, value) => ExprForm::Let(self.alloc((pattern, value, rest))),
                Link::Group(group) => self.group_around(group, rest),
                Link::Type(alias) => ExprForm::TypeLet(self.alloc((alias, rest))),
                Link::If(condition, consequent) => ExprForm::If(self.alloc([condition, consequent, rest])),
            };
            Expr { span: self.since(keyword), form }
        })
    }

    /// `p : t = e`, or `f x y : t = e` for a function.
    fn binding(&mut self) -> Link<'a> {
        let mut pattern = self.pattern();
        if self.is_mending {
            pattern = self.bare_tuple_pattern(pattern);
        }
        let value = if matches!(pattern.form, PatternForm::Bind(_)) && self.at_fun_parameter() {
            self.function_binding()
        } else {
            if self.eat(Token::Colon) {
                let ty = self.ty();
                let form = PatternForm::Ascribe(self.alloc(pattern), self.alloc(ty));
                pattern = Pattern { span: self.since(pattern.span), form };
            }
            self.expect(Token::Equals);
            let value = self.term();
            if self.is_mending && matches!(pattern.form, PatternForm::Tuple(_)) {
                self.bare_tuple(value)
            } else {
                value
            }
        };
        Link::Let(pattern, value)
    }

    /// `x y : t = e` after a name, as a term. With no parameters it takes no type.
    pub(super) fn function_binding(&mut self) -> Expr<'a> {
        let function = self.function_parts(false);
        self.function_term(function)
    }

    #[inline]
    pub(super) fn function_parts(&mut self, takes_signature: bool) -> Function<'a> {
        let first = self.span();
        let parameters = self.fun_parameters();
        let result = ((takes_signature || !parameters.is_empty()) && self.eat_colon()).then(|| self.ty());
        self.start_body();
        let body = self.term();
        Function { span: self.since(first), parameters, result, body }
    }

    /// `fun x y -> (e : t)`
    #[inline]
    pub(super) fn function_term(&self, function: Function<'a>) -> Expr<'a> {
        let Function { span, parameters, result, mut body } = function;
        if let Some(result) = result {
            let form = ExprForm::Ascribe(self.alloc((body, result)));
            body = Expr { span: Span { start: result.span.start.min(span.end), ..span }, form };
        }
        match parameters {
            [] => body,
            _ => Expr { span, form: ExprForm::Fun(self.alloc((parameters, body))) },
        }
    }

    fn function(&mut self) -> ExprForm<'a> {
        let keyword = self.advance();
        let mut parameters = self.fun_parameters();
        if parameters.is_empty() {
            let span = self.gap("a parameter");
            parameters = self.alloc([FunParameter::Term(self.empty_hole(span))]);
        }
        self.expect_for(Token::Arrow, keyword);
        let body = self.nested(Self::term);
        ExprForm::Fun(self.alloc((parameters, body)))
    }

    fn at_fun_parameter(&self) -> bool {
        matches!(self.token, Token::At | Token::OpenEvidence) || self.at_pattern_atom()
    }

    pub(super) fn fun_parameters(&mut self) -> &'a [FunParameter<'a>] {
        let mut parameters = Items::new();
        while self.at_fun_parameter() {
            parameters.push(match self.token {
                Token::At => {
                    self.advance();
                    FunParameter::Type(self.parameter())
                }
                Token::OpenEvidence => self.bracketed(|p| {
                    let name = p.term_name("a name for the evidence");
                    let constraint = p.eat_colon().then(|| p.ty());
                    FunParameter::Evidence(name, constraint.map(|constraint| p.alloc(constraint)))
                }),
                _ => FunParameter::Term(self.pattern_atom()),
            });
        }
        self.alloc_all(&parameters)
    }

    fn case(&mut self) -> ExprForm<'a> {
        let keyword = self.advance();
        self.nested(|p| {
            let mut scrutinee = p.term();
            if p.is_mending {
                scrutinee = p.bare_tuple(scrutinee);
            }
            // The first arm needs no bar.
            let has_arm = p.expect_for(Token::Of, keyword) && p.at_pattern();
            if p.is_mending
                && let Some(arms) = p.braced_arms()
            {
                return ExprForm::Case(p.alloc((scrutinee, p.alloc_all(&arms))));
            }
            p.open_cases += 1;
            let (mut arms, has_bare_arm) = p.arms(has_arm);
            p.open_cases -= 1;
            if has_arm && has_bare_arm {
                p.spare_end();
            } else if !p.expect_for(Token::End, keyword) && arms.is_empty() {
                let gap = p.gap_span();
                arms.push(Arm { pattern: p.empty_hole(gap), body: p.empty_hole(gap) });
            }
            ExprForm::Case(p.alloc((scrutinee, p.alloc_all(&arms))))
        })
    }

    /// Also gives whether an arm after the first lacked its bar.
    pub(super) fn arms(&mut self, mut has_arm: bool) -> (Items<Arm<'a>>, bool) {
        let (mut arms, mut has_bare_arm) = (Items::new(), false);
        let column = if self.is_mending { self.column() } else { 0 };
        while has_arm || self.eat(Token::Bar) {
            arms.push(if self.is_mending { self.foreign_arm() } else { self.arm() });
            if self.is_mending && self.next_arm_lacks_bar(column) {
                (has_arm, has_bare_arm) = (true, true);
                continue;
            }
            has_arm = self.at(Token::Semicolon) && self.expect(Token::Bar) && self.at_pattern();
            has_bare_arm |= has_arm;
            if !has_arm && !has_bare_arm {
                self.skip_to_next_arm();
            }
        }
        (arms, has_bare_arm)
    }

    #[inline]
    fn arm(&mut self) -> Arm<'a> {
        let pattern = self.pattern();
        self.expect(Token::Arrow);
        Arm { pattern, body: self.term() }
    }

    /// `@t e`, after `pack`. Each further `@u` is another `pack`.
    fn pack(&mut self) -> ExprForm<'a> {
        let witness = if self.eat(Token::At) {
            self.type_atom()
        } else {
            self.missing("`@` and the type to hide");
            self.empty_hole(self.gap_span())
        };
        let first = self.span();
        let packed = deep(|| {
            if !self.at(Token::At) {
                return self.term();
            }
            let form = self.pack();
            Expr { span: self.since(first), form }
        });
        ExprForm::Pack(self.alloc((witness, packed)))
    }

    fn application(&mut self) -> Expr<'a> {
        let first = self.span();
        let head = self.term_atom();
        let mut arguments = Items::new();
        loop {
            let is_cut_short = self.is_mending
                && (self.foreign_operator_length().is_some() || self.at_bare_arm() || self.at_next_clause());
            arguments.push(match self.token {
                _ if is_cut_short && arguments.is_empty() => return head,
                _ if is_cut_short => break,
                _ if self.at_term_argument() => Argument::Term(self.term_atom()),
                Token::At => {
                    self.advance();
                    Argument::Type(self.bump.alloc(self.type_atom()))
                }
                Token::OpenEvidence => Argument::Evidence(self.bump.alloc(self.bracketed(Self::term))),
                Token::Fun | Token::Case | Token::If | Token::Pack | Token::Co | Token::Label
                    if !self.in_gap && !self.starts_line() =>
                {
                    Argument::Term(self.bare_argument())
                }
                _ if arguments.is_empty() => return head,
                _ => break,
            });
        }
        let form = ExprForm::Apply(self.alloc((head, self.alloc_all(&arguments))));
        Expr { span: self.since(first).to(head.span), form }
    }

    /// An argument that lacks its parentheses.
    #[cold]
    fn bare_argument(&mut self) -> Expr<'a> {
        let message = format!("an argument that starts with {} needs parentheses", self.quoted(self.span()));
        self.report(Diagnostic::new(Code::Syntax, self.span(), message));
        deep(|| self.operand())
    }

    #[inline]
    fn at_term_argument(&self) -> bool {
        use Token::*;
        match self.token {
            Lower | Upper => !self.at_next_definition() && !self.at_next_member(),
            Int | Float | Text | UnclosedText | Ticked | OpenParen | OpenVector | OpenBracket | OpenBrace
            | OpenHole | Hole | NamedHole | Percent | Hashed | Underscore | Unknown => true,
            _ => false,
        }
    }

    /// `name =` is never part of a term, so a separator or keyword is missing before it. At the start of a
    /// line the name may have parameters.
    #[inline]
    pub(super) fn at_next_definition(&self) -> bool {
        const PARAMETERS: usize = 16;
        match self.peek(1) {
            Token::Equals => true,
            Token::Colon => self.depth == 0 && self.starts_line(),
            Token::Lower | Token::Underscore if self.starts_line() => {
                let mut ahead = (2..PARAMETERS).map(|ahead| self.peek(ahead));
                ahead.find(|token| !token.starts_bound_name()) == Some(Token::Equals)
            }
            _ => false,
        }
    }
}
