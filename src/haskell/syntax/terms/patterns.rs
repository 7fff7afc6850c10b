//! Patterns (Report §3.17).

use smallvec::SmallVec;

use super::before;
use super::expressions::named;
use crate::core::Global;
use crate::diagnostic::{Code, Diagnostic};
use crate::haskell::syntax::Extension;
use crate::haskell::syntax::parser::Parser;
use crate::haskell::syntax::token::{Sign, Spacing, Tag, Tags, Token, tags};
use crate::source::{Name, Span};
use crate::syntax::ast::{
    Binder, Chain, Constructor, ConstructorPattern, Expr, ExprForm, Hole, Ident, Operand, Pattern,
    PatternForm, Type, TypeArgument, TypeForm,
};

pub(super) type Patterns<'a> = SmallVec<[Pattern<'a>; 4]>;

/// The constructor that a name or `:` stands for.
pub(super) fn constructor_of(name: Expr<'_>) -> Constructor {
    match name.form {
        ExprForm::Name(name) => Constructor::Named(name),
        ExprForm::Qualified(qualifier, name) => Constructor::Qualified(qualifier, name),
        _ => Constructor::BuiltIn(Global::CONS),
    }
}

impl<'a> Parser<'a, '_> {
    /// Whether an atom starts here.
    #[inline]
    pub fn at_pattern(&self) -> bool {
        const STARTS: Tags = tags!(Variable | Constructor | Forall | Underscore | QuasiQuote).and(tags!(
            OpenParen | OpenBracket | OpenUnboxed | Number | Fraction | String | Char | Primitive
        ));
        match self.spaced(Spacing::Prefix) {
            Sign::Bang | Sign::Tilde => true,
            Sign::Dollar => self.has(Extension::TemplateHaskell),
            Sign::Minus => self.has(Extension::LexicalNegation) && self.at_negative_pattern(),
            _ => STARTS.has(self.tag()),
        }
    }

    fn at_negative_pattern(&self) -> bool {
        self.sign() == Sign::Minus && matches!(self.ahead(1), Tag::Number | Tag::Fraction)
    }

    /// A pattern in brackets or in a record, which may be a view.
    pub(super) fn pattern_item(&mut self) -> Pattern<'a> {
        let (start, bound) = (self.at, self.bound());
        if bound != Tag::Arrow && !Tags::OPEN_ENDED.has(bound) {
            return self.typed_pattern();
        }
        let view = self.awaiting(tags!(Arrow), Self::expression);
        // Without its arrow, the same text would be taken for a view again and again.
        let inner = if self.expect(Tag::Arrow, "`->`") {
            self.require(Extension::ViewPatterns, self.since(self.at - 1), "a view pattern");
            self.nested(Self::pattern_item)
        } else {
            self.typed_pattern()
        };
        Pattern { span: self.since(start), form: PatternForm::View(self.alloc((view, inner))) }
    }

    pub(super) fn typed_pattern(&mut self) -> Pattern<'a> {
        let (start, pattern) = (self.at, self.pattern());
        self.ascribed_pattern(start, pattern)
    }

    pub(super) fn ascribed_pattern(&mut self, start: usize, pattern: Pattern<'a>) -> Pattern<'a> {
        if !self.eat(Tag::DoubleColon) {
            return pattern;
        }
        self.require(Extension::ScopedTypeVariables, self.since(self.at - 1), "a type on a pattern");
        let ty = self.in_pattern(Self::ty);
        Pattern { span: self.since(start), form: PatternForm::Ascribe(self.alloc(pattern), self.alloc(ty)) }
    }

    pub(super) fn pattern(&mut self) -> Pattern<'a> {
        let (start, pattern) = (self.at, self.pattern_chain());
        if matches!(pattern.form, PatternForm::Bind(_)) && self.word() == "+" && self.ahead(1) == Tag::Number
        {
            self.at += 2;
            self.require(Extension::NPlusKPatterns, self.since(start), "an n+k pattern");
            return self.opaque_pattern(self.since(start), "an n+k pattern", &[pattern]);
        }
        pattern
    }

    /// Patterns with constructors between them.
    pub(super) fn pattern_chain(&mut self) -> Pattern<'a> {
        self.nested(|parser| {
            let (start, first) = (parser.at, parser.applied_pattern());
            let mut rest = SmallVec::<[(Expr<'a>, Operand<Pattern<'a>>); 2]>::new();
            while parser.at_constructor_operator()
                && let Some(operator) = parser.term_operator()
            {
                rest.push((operator, Operand { minus: None, value: parser.applied_pattern() }));
            }
            let form = match rest[..] {
                [] => return first,
                [(operator, right)] => {
                    parser.constructed(constructor_of(operator), operator.span, &[], &[first, right.value])
                }
                _ => {
                    let first = Operand { minus: None, value: first };
                    PatternForm::Infix(parser.alloc(Chain { first, rest: parser.slice(&rest), open: None }))
                }
            };
            Pattern { span: parser.since(start), form }
        })
    }

    pub(super) fn at_constructor_operator(&self) -> bool {
        match self.tag() {
            Tag::Colon => true,
            Tag::Backtick => self.ahead(1) == Tag::Constructor,
            _ => self.sign() == Sign::Constructor,
        }
    }

    fn constructed(
        &self,
        constructor: Constructor,
        span: Span,
        types: &[Binder<'a>],
        fields: &[Pattern<'a>],
    ) -> PatternForm<'a> {
        let (types, fields) = (self.slice(types), self.slice(fields));
        let pattern =
            ConstructorPattern { constructor, span, singleton: false, types, evidence: &[], fields };
        PatternForm::Constructor(self.alloc(pattern))
    }

    /// Takes a name with the tag `word`, or an operator of that sort in parentheses.
    fn name_token(&mut self, word: Tag) -> Option<Token> {
        match self.tag() {
            Tag::OpenParen
                if matches!(self.ahead(1), Tag::Operator | Tag::Colon)
                    && self.ahead(2) == Tag::CloseParen =>
            {
                let operator = self.tokens[self.at + 1];
                ((operator.sign == Sign::Constructor) == (word == Tag::Constructor)).then(|| {
                    self.at += 3;
                    operator
                })
            }
            tag => (tag == word || (tag, word) == (Tag::Forall, Tag::Variable)).then(|| self.take()),
        }
    }

    #[inline]
    pub(super) fn variable_token(&mut self) -> Option<Token> {
        self.name_token(Tag::Variable)
    }

    #[inline]
    pub(super) fn constructor_token(&mut self) -> Option<Token> {
        self.name_token(Tag::Constructor)
    }

    /// The name that a token binds.
    pub(super) fn bound_name(&mut self, Token { qualifier, name, span, .. }: Token) -> Ident {
        if qualifier.is_some() {
            self.object(Diagnostic::new(Code::Syntax, span, "a name cannot be qualified where it is bound"));
        }
        Ident { name, span }
    }

    fn applied_pattern(&mut self) -> Pattern<'a> {
        let start = self.at;
        if self.at_negative_pattern() {
            return self.literal_pattern();
        } else if self.tag() == Tag::OpenParen && self.ahead(1) == Tag::Comma {
            return self.prefix_tuple_pattern();
        }
        let Some(token) = self.constructor_token() else { return self.pattern_atom() };
        let constructor = constructor_of(Expr { span: token.span, form: named(token) });
        if self.tag() == Tag::OpenBrace {
            return self.record_pattern(start, constructor, token.span);
        }
        let (mut types, mut unmatched) = (SmallVec::<[Binder<'a>; 2]>::new(), Vec::new());
        while self.spaced(Spacing::Prefix) == Sign::At {
            self.at += 1;
            let ty = self.in_pattern(Self::atom);
            types.push(self.as_binder(ty).unwrap_or_else(|| {
                unmatched.push(TypeArgument::Type(ty));
                Binder { name: Ident { name: Name::ANONYMOUS, span: ty.span }, kind: None }
            }));
        }
        let (fields, span) = (self.pattern_atoms(), self.since(start));
        let pattern = Pattern { span, form: self.constructed(constructor, token.span, &types, &fields) };
        if unmatched.is_empty() { pattern } else { self.binding_types(&unmatched, pattern) }
    }

    fn as_binder(&mut self, ty: Type<'a>) -> Option<Binder<'a>> {
        let is_variable =
            match if let TypeForm::Ascribe([variable, _]) = ty.form { variable.form } else { ty.form } {
                TypeForm::Name(path) => self.is_variable(path.name),
                form => matches!(form, TypeForm::Wildcard),
            };
        is_variable.then(|| self.parameter(ty).binders[0])
    }

    /// In `K @[a] x`, the variables of the type are bound, but to what is unknown.
    fn binding_types(&self, types: &[TypeArgument<'a>], pattern: Pattern<'a>) -> Pattern<'a> {
        let span = pattern.span;
        let unknown = Type { span, form: TypeForm::Opaque(&"a type argument in a pattern") };
        let ty = Type { span, form: TypeForm::Apply(self.alloc((unknown, self.slice(types)))) };
        let any = self.alloc(Pattern { span: before(span), form: PatternForm::Wildcard });
        let binder = Pattern { span, form: PatternForm::Ascribe(any, self.alloc(ty)) };
        Pattern { span, form: PatternForm::Both(self.alloc([binder, pattern])) }
    }

    fn pattern_atoms(&mut self) -> Patterns<'a> {
        let mut atoms = Patterns::new();
        while self.at_pattern() {
            atoms.push(self.pattern_atom());
        }
        atoms
    }

    /// `(,) a b`
    fn prefix_tuple_pattern(&mut self) -> Pattern<'a> {
        let start = self.at;
        let width = 1 + self.bracketed(Tags::NONE, |parser| {
            std::iter::from_fn(|| parser.eat(Tag::Comma).then_some(())).count()
        });
        let (items, span) = (self.pattern_atoms(), self.since(start));
        if items.len() == width {
            return Pattern { span, form: PatternForm::Tuple(self.slice(&items)) };
        }
        let message = format!("this tuple has {width} items, but the pattern gives {}", items.len());
        self.object(Diagnostic::new(Code::ArityMismatch, span, message));
        self.opaque_pattern(span, "a pattern with an error", &items)
    }

    pub(super) fn pattern_atom(&mut self) -> Pattern<'a> {
        let start = self.at;
        if let Some(token) = self.variable_token() {
            let Ident { name, span } = self.bound_name(token);
            let variable = Pattern { span, form: PatternForm::Bind(name) };
            return if self.sign() == Sign::At { self.as_pattern(start, variable) } else { variable };
        } else if let Some(token) = self.constructor_token() {
            let constructor = constructor_of(Expr { span: token.span, form: named(token) });
            return match self.tag() {
                Tag::OpenBrace => self.record_pattern(start, constructor, token.span),
                _ => Pattern { span: token.span, form: self.constructed(constructor, token.span, &[], &[]) },
            };
        }
        match self.tag() {
            Tag::Underscore => Pattern { span: self.take().span, form: PatternForm::Wildcard },
            Tag::Number | Tag::Fraction | Tag::String | Tag::Char => self.literal_pattern(),
            Tag::OpenParen => self.parenthesized_pattern(),
            Tag::OpenBracket => self.list_pattern(),
            Tag::OpenUnboxed => {
                let inside = self.unboxed(Self::pattern_item);
                self.opaque_pattern(self.since(start), "an unboxed tuple or sum", &inside)
            }
            Tag::Primitive => {
                let span = self.take().span;
                self.opaque_pattern(span, "an unboxed literal", &[])
            }
            Tag::QuasiQuote => {
                let span = self.take().span;
                self.unseen_pattern(span, "a quasi-quote")
            }
            Tag::Type if self.has(Extension::RequiredTypeArguments) => {
                self.at += 1;
                let ty = self.in_pattern(Self::ty);
                let pattern = self.opaque_pattern(self.since(start), "a type in a pattern", &[]);
                self.binding_types(&[TypeArgument::Type(ty)], pattern)
            }
            Tag::Operator if self.at_pattern() => self.prefixed_pattern(),
            _ => {
                self.missing("a pattern");
                Pattern { span: self.gap(), form: PatternForm::Hole(&Hole::EMPTY) }
            }
        }
    }

    fn as_pattern(&mut self, start: usize, variable: Pattern<'a>) -> Pattern<'a> {
        let at_sign = self.tokens[self.at];
        match at_sign.spacing {
            Spacing::Tight => {}
            // It is a type's binder, or the operator that is being defined.
            Spacing::Prefix => return variable,
            Spacing::Loose if at_sign.span.start > variable.span.end && self.at == self.layout.start + 1 => {
                return variable;
            }
            Spacing::Loose => self.object(Diagnostic::new(
                Code::Syntax,
                at_sign.span,
                "an as-pattern has no space around its `@`",
            )),
        }
        self.at += 1;
        let inner = self.nested(Self::pattern_atom);
        Pattern { span: self.since(start), form: PatternForm::Both(self.alloc([variable, inner])) }
    }

    fn prefixed_pattern(&mut self) -> Pattern<'a> {
        let start = self.at;
        match self.sign() {
            Sign::Minus => self.literal_pattern(),
            Sign::Dollar => {
                self.term_atom();
                self.unseen_pattern(self.since(start), "a splice")
            }
            Sign::Bang => {
                let bang = self.take().span;
                self.require(Extension::BangPatterns, bang, "a bang pattern");
                self.pattern_atom()
            }
            _ => {
                self.at += 1;
                let inner = self.pattern_atom();
                Pattern { span: self.since(start), form: PatternForm::Lazy(self.alloc(inner)) }
            }
        }
    }

    fn pattern_items(&mut self) -> Patterns<'a> {
        self.bracketed(tags!(Comma), |parser| {
            let mut items = Patterns::new();
            while if items.is_empty() { !Tags::CLOSERS.has(parser.tag()) } else { parser.eat(Tag::Comma) } {
                let item = parser.pattern_item();
                items.push(parser.or_patterns(item));
            }
            items
        })
    }

    /// `first; second; …` in parentheses.
    fn or_patterns(&mut self, first: Pattern<'a>) -> Pattern<'a> {
        let at_semicolon =
            |parser: &Self| parser.next_token().is_some_and(|token| token.tag == Tag::Semicolon);
        if !at_semicolon(self) {
            return first;
        }
        self.require(Extension::OrPatterns, self.tokens[self.at].span, "`;` in a pattern");
        let mut choices = vec![first];
        while at_semicolon(self) {
            self.at += 1;
            choices.push(self.pattern_item());
        }
        self.opaque_pattern(first.span.to(self.gap()), "an or-pattern", &choices)
    }

    fn parenthesized_pattern(&mut self) -> Pattern<'a> {
        let start = self.at;
        match self.pattern_items()[..] {
            [only] => only,
            ref items => Pattern { span: self.since(start), form: PatternForm::Tuple(self.slice(items)) },
        }
    }

    /// `[p, q]` is `p : q : []`.
    fn list_pattern(&mut self) -> Pattern<'a> {
        let (start, items) = (self.at, self.pattern_items());
        let (span, opener) = (self.since(start), self.tokens[start].span);
        let end = if items.is_empty() { span } else { self.since(self.at - 1) };
        let nil =
            Pattern { span: end, form: self.constructed(Constructor::BuiltIn(Global::NIL), end, &[], &[]) };
        let list = items.iter().rfold(nil, |rest, &item| Pattern {
            span: item.span.to(end),
            form: self.constructed(Constructor::BuiltIn(Global::CONS), opener, &[], &[item, rest]),
        });
        if !self.has(Extension::OverloadedLists) {
            return Pattern { span, ..list };
        }
        let to_list = self.standard("toList", span);
        Pattern { span, form: PatternForm::View(self.alloc((to_list, list))) }
    }
}
