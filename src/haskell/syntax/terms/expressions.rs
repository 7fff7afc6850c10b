//! Operators, applications, and the terms that start with a keyword.

use smallvec::SmallVec;

use crate::core::Global;
use crate::diagnostic::{Code, Diagnostic};
use crate::haskell::syntax::Extension;
use crate::haskell::syntax::layout::Block;
use crate::haskell::syntax::parser::Parser;
use crate::haskell::syntax::token::{Sign, Spacing, Tag, Tags, Token, tags};
use crate::source::Span;
use crate::syntax::ast::{Argument, Chain, Declaration, Expr, ExprForm, Hole, Operand, Side};

type Links<'a> = SmallVec<[(Expr<'a>, Operand<Expr<'a>>); 3]>;

/// The term that a name or an operator stands for.
#[inline]
pub(super) fn named<'a>(token: Token) -> ExprForm<'a> {
    match (token.tag, token.qualifier) {
        (Tag::Colon, _) => ExprForm::BuiltIn(Global::CONS),
        (_, Some(qualifier)) => ExprForm::Qualified(qualifier, token.name),
        (_, None) => ExprForm::Name(token.name),
    }
}

impl<'a> Parser<'a, '_> {
    pub fn expression(&mut self) -> Expr<'a> {
        self.expression_or_section(false)
    }

    /// Just inside parentheses, it may end in an operator.
    pub(super) fn expression_or_section(&mut self, may_be_section: bool) -> Expr<'a> {
        let start = self.at;
        let term = self.nested(|parser| parser.operators(may_be_section));
        if !self.eat(Tag::DoubleColon) {
            return term;
        }
        let ty = self.signature_type();
        self.term(start, ExprForm::Ascribe(self.alloc((term, ty))))
    }

    fn operators(&mut self, may_be_section: bool) -> Expr<'a> {
        let start = self.at;
        let first = self.operand();
        if first.minus.is_none() && !matches!(self.tag(), Tag::Operator | Tag::Colon | Tag::Backtick) {
            return first.value;
        }
        let (mut rest, mut span) = (Links::new(), self.since(start));
        while let Some(operator) = self.term_operator() {
            if may_be_section && self.tag() == Tag::CloseParen {
                return self.left_section(start, first, rest, operator);
            }
            rest.push((operator, self.operand()));
            span = self.since(start);
        }
        self.infix(span, first, &rest)
    }

    /// `(a * b +)` is a chain that lacks its last operand, since its grouping must leave `+` outermost.
    fn left_section(
        &mut self,
        start: usize,
        first: Operand<Expr<'a>>,
        mut rest: Links<'a>,
        operator: Expr<'a>,
    ) -> Expr<'a> {
        if first.minus.is_none() && rest.is_empty() {
            return self.apply(self.since(start), operator, &[first.value]);
        }
        rest.push((
            operator,
            Operand {
                minus: None,
                value: Expr { span: self.gap(), form: ExprForm::Tuple(self.alloc_list(&[])) },
            },
        ));
        let chain = Chain { first, rest: self.slice(&rest), open: Some(Side::Right) };
        self.term(start, ExprForm::Infix(self.alloc(chain)))
    }

    /// The body of `(+ a * b)`, from after its operator. `variable` stands for the operand that is left out.
    pub(super) fn right_section(&mut self, start: usize, variable: Expr<'a>, operator: Expr<'a>) -> Expr<'a> {
        let (first, mut rest) = (Operand { minus: None, value: variable }, Links::new());
        rest.push((operator, self.operand()));
        while let Some(operator) = self.term_operator() {
            rest.push((operator, self.operand()));
        }
        match self.infix(self.since(start), first, &rest) {
            Expr { span, form: ExprForm::Infix(&chain) } => {
                Expr { span, form: ExprForm::Infix(self.alloc(Chain { open: Some(Side::Left), ..chain })) }
            }
            applied => applied,
        }
    }

    fn infix(&mut self, span: Span, first: Operand<Expr<'a>>, rest: &Links<'a>) -> Expr<'a> {
        match (first.minus, &rest[..]) {
            (None, []) => first.value,
            (Some(minus), []) => self.negated(span, minus, first.value),
            (None, &[(operator, Operand { minus: None, value })]) => {
                self.apply(span, operator, &[first.value, value])
            }
            _ => Expr {
                span,
                form: ExprForm::Infix(self.alloc(Chain { first, rest: self.slice(rest), open: None })),
            },
        }
    }

    pub(super) fn negated(&mut self, span: Span, minus: Span, value: Expr<'a>) -> Expr<'a> {
        let negate = self.rebindable("negate", minus);
        self.apply(span, negate, &[value])
    }

    #[inline]
    fn operand(&mut self) -> Operand<Expr<'a>> {
        while self.eat(Tag::Pragma) {}
        let is_negated = self.sign() == Sign::Minus && !self.has(Extension::LexicalNegation);
        let minus = is_negated.then(|| self.take().span);
        Operand { minus, value: self.call() }
    }

    pub(super) fn term_operator(&mut self) -> Option<Expr<'a>> {
        let start = self.at;
        let form = match self.tag() {
            Tag::Operator | Tag::Colon => {
                let token = self.take();
                if token.sign != Sign::Plain {
                    self.check_spacing(token);
                }
                named(token)
            }
            Tag::Backtick => {
                self.at += 1;
                let form = match self.tag() {
                    Tag::Variable | Tag::Constructor | Tag::Forall => named(self.take()),
                    Tag::Underscore => (self.take(), ExprForm::Hole(&Hole::EMPTY)).1,
                    _ => self.missing_term("a name").form,
                };
                self.expect(Tag::Backtick, "a backtick");
                form
            }
            _ => return None,
        };
        Some(self.term(start, form))
    }

    /// Since GHC 9.0, the spaces around these make them part of a pattern, wherever they stand.
    fn check_spacing(&mut self, operator: Token) {
        let message = match (operator.sign, operator.spacing) {
            (Sign::Bang, Spacing::Prefix) => "a bang pattern cannot stand in an expression",
            (Sign::Tilde, Spacing::Prefix) => "a lazy pattern cannot stand in an expression",
            (Sign::At, Spacing::Tight) => {
                let error = Diagnostic::new(
                    Code::Syntax,
                    operator.span,
                    "an as-pattern cannot stand in an expression",
                );
                return self.report(error.help("a type argument needs a space before its `@`"));
            }
            _ => return,
        };
        self.object(
            Diagnostic::new(Code::Syntax, operator.span, message).help("an operator needs a space after it"),
        );
    }

    pub(super) fn missing_term(&mut self, what: &str) -> Expr<'a> {
        self.missing(what);
        self.gap_term()
    }

    fn call(&mut self) -> Expr<'a> {
        let start = self.at;
        let mut head = if !Tags::OPEN_ENDED.has(self.tag()) {
            self.term_atom()
        } else if self.has(Extension::BlockArguments) {
            self.open_ended()
        } else {
            return self.open_ended();
        };
        let mut arguments = SmallVec::<[Argument<'a>; 4]>::new();
        loop {
            let argument = if self.tag() == Tag::If
                && self.tokens.get(self.at + 1).is_some_and(|next| next.tag == Tag::Bar)
            {
                Argument::Term(self.open_ended())
            } else if Tags::OPEN_ENDED.has(self.tag()) {
                self.require(
                    Extension::BlockArguments,
                    self.tokens[self.at].span,
                    "such an argument without `$` or parentheses",
                );
                Argument::Term(self.open_ended())
            } else if self.at_term() && !self.at_misplaced_binding() {
                Argument::Term(self.term_atom())
            } else if self.spaced(Spacing::Prefix) == Sign::At {
                let at_sign = self.take().span;
                self.require(Extension::TypeApplications, at_sign, "a type argument");
                if let ExprForm::Collection(_, []) = head.form {
                    head.form = ExprForm::BuiltIn(Global::NIL);
                }
                Argument::Type(self.bump.alloc(self.in_pattern(Self::atom)))
            } else if arguments.is_empty() {
                return head;
            } else {
                return self.term(start, ExprForm::Apply(self.alloc((head, self.slice(&arguments)))));
            };
            arguments.push(argument);
        }
    }

    fn open_ended(&mut self) -> Expr<'a> {
        let (start, keyword) = (self.at, self.take());
        match keyword.tag {
            Tag::Backslash => self.after_backslash(start),
            Tag::Let => {
                let declarations = self.local_bindings(Block::Let);
                self.let_body(start, declarations)
            }
            Tag::If if matches!(self.tag(), Tag::Bar | Tag::OpenBrace) => self.multi_way_if(start),
            Tag::If => self.conditional(start),
            Tag::Case => {
                let scrutinee = self.awaiting(tags!(Of), Self::expression);
                let arms =
                    if self.expect_or_skip(Tag::Of, "`of`") { self.arms() } else { self.missing_arms() };
                self.term(start, ExprForm::Case(self.alloc((scrutinee, arms))))
            }
            // A command has the grammar of a term, with `-<` and its like for operators.
            Tag::Proc => {
                self.pattern_atom();
                self.expect(Tag::Arrow, "`->`");
                self.expression();
                self.term(start, ExprForm::Opaque(&"arrow notation"))
            }
            _ => self.do_block(start, keyword),
        }
    }

    pub(super) fn let_body(&mut self, start: usize, declarations: &'a [Declaration<'a>]) -> Expr<'a> {
        let body =
            if self.expect(Tag::In, "`in`") || self.at_term() { self.expression() } else { self.gap_term() };
        self.scoped(self.since(start), declarations, body)
    }

    fn conditional(&mut self, start: usize) -> Expr<'a> {
        let condition = self.awaiting(tags!(Then | Else), Self::expression);
        let yes = match self.expect_in_block(Tag::Then, "`then`") {
            true => self.awaiting(tags!(Else), Self::expression),
            false => self.gap_term(),
        };
        let no = if self.expect_in_block(Tag::Else, "`else`") { self.expression() } else { self.gap_term() };
        if self.has(Extension::RebindableSyntax) {
            let choose = self.rebindable("ifThenElse", self.tokens[start].span);
            return self.apply(self.since(start), choose, &[condition, yes, no]);
        }
        self.term(start, ExprForm::If(self.alloc([condition, yes, no])))
    }

    /// Its guards make a block with no semicolons, so the next guard may stand just under the first.
    fn multi_way_if(&mut self, start: usize) -> Expr<'a> {
        self.require(Extension::MultiWayIf, self.tokens[start].span, "`if` with guards");
        let outer = self.layout.indentation;
        let guards = if self.tag() == Tag::OpenBrace {
            self.braced(|parser| parser.guarded(Tag::Arrow))
        } else {
            self.layout.indentation = outer.max(self.tokens[self.at].column.saturating_sub(1));
            self.guarded(Tag::Arrow)
        };
        self.layout.indentation = outer;
        self.term(start, guards.form)
    }
}
