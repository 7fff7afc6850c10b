//! The terms that need no parentheses to be an argument.

use smallvec::{SmallVec, smallvec};

use super::before;
use super::expressions::named;
use crate::core::Global;
use crate::haskell::syntax::Extension;
use crate::haskell::syntax::declarations::Place;
use crate::haskell::syntax::layout::Block;
use crate::haskell::syntax::parser::Parser;
use crate::haskell::syntax::terms::Group;
use crate::haskell::syntax::token::{Sign, Spacing, Tag, Tags, tags};
use crate::syntax::ast::{Expr, ExprForm, Hole, Pattern, Type, TypeForm};

pub(super) type Terms<'a> = SmallVec<[Expr<'a>; 4]>;

impl<'a> Parser<'a, '_> {
    /// Whether an atom starts here.
    #[inline]
    pub fn at_term(&self) -> bool {
        const STARTS: Tags = Tags::OPENERS
            .and(tags!(Variable | Constructor | Forall | Underscore | Label | QuasiQuote | Tick | Static))
            .and(tags!(Number | Fraction | String | UnclosedString | Char | Primitive));
        match self.tag() {
            Tag::Operator => match self.spaced(Spacing::Prefix) {
                Sign::Dollar => self.has(Extension::TemplateHaskell),
                Sign::Minus => self.has(Extension::LexicalNegation),
                _ => self.at_implicit_parameter(),
            },
            tag => STARTS.has(tag),
        }
    }

    pub(super) fn at_implicit_parameter(&self) -> bool {
        self.sign() == Sign::Question
            && self.has(Extension::ImplicitParams)
            && self.tokens[self.at].spacing != Spacing::Loose
            && self.ahead(1) == Tag::Variable
    }

    #[inline]
    pub(super) fn term_atom(&mut self) -> Expr<'a> {
        let start = self.at;
        let mut term = match self.tag() {
            Tag::Variable | Tag::Constructor => {
                let token = self.take();
                Expr { span: token.span, form: named(token) }
            }
            _ => self.other_term_atom(),
        };
        loop {
            term = match self.tag() {
                Tag::OpenBrace => self.record(start, term),
                Tag::Operator if self.at_selection(Spacing::Tight) => self.selection(start, term),
                _ => return term,
            };
        }
    }

    #[inline(never)]
    fn other_term_atom(&mut self) -> Expr<'a> {
        let start = self.at;
        let reason = match self.tag() {
            Tag::OpenParen => return self.parenthesized_term(),
            Tag::OpenBracket if !self.ends_like_quotation() => return self.list_term(),
            Tag::Number | Tag::Fraction | Tag::String | Tag::Char => return self.literal_term(),
            Tag::Underscore => return Expr { span: self.take().span, form: ExprForm::Hole(&Hole::EMPTY) },
            Tag::Forall if !self.has(Extension::RequiredTypeArguments) => {
                let form = named(self.take());
                return self.term(start, form);
            }
            Tag::Label => {
                let label = self.take_ident();
                let from_label = self.rebindable("fromLabel", label.span);
                let symbol = Type { span: label.span, form: TypeForm::Literal(label.name, Global::SYMBOL) };
                return self.apply_at(label.span, from_label, symbol, &[]);
            }
            Tag::UnclosedString => {
                self.unexpected();
                self.at += 1;
                return self.term(start, self.gap_term().form);
            }
            Tag::OpenUnboxed => {
                let parts = self.unboxed(Self::expression);
                return self.opaque(self.since(start), &"an unboxed tuple or sum", &parts);
            }
            Tag::Static => {
                self.at += 1;
                let body = self.nested(Self::term_atom);
                return self.opaque(self.since(start), &"a static pointer", &[body]);
            }
            Tag::Operator if self.at_term() => match self.take() {
                minus if minus.sign == Sign::Minus => {
                    let value = self.term_atom();
                    return self.negated(self.since(start), minus.span, value);
                }
                sigil if sigil.sign == Sign::Question => (self.take(), &"an implicit parameter").1,
                _ => (self.term_atom(), &"a splice").1,
            },
            Tag::Operator if self.spaced(Spacing::Prefix) == Sign::Dollar => {
                let dollar = self.take().span;
                self.require(Extension::TemplateHaskell, dollar, "a splice");
                (self.skip_tree(), &"a splice").1
            }
            Tag::OpenBracket => (self.quotation_without_extension(), &"a quotation").1,
            Tag::Forall | Tag::Type if self.has(Extension::RequiredTypeArguments) => {
                self.eat(Tag::Type);
                (self.ty(), &"a type in a term").1
            }
            Tag::Primitive => (self.take(), &"an unboxed literal").1,
            Tag::QuasiQuote => (self.take(), &"a quasi-quote").1,
            Tag::Tick => (self.quoted_name(), &"a quoted name").1,
            Tag::OpenQuote | Tag::OpenDeclarations => (self.quotation(), &"a quotation").1,
            Tag::OpenBanana => (self.bracketed(Tags::NONE, Self::expression), &"arrow notation").1,
            _ => return self.missing_term("an expression"),
        };
        self.term(start, ExprForm::Opaque(reason))
    }

    /// `'f` or `''T`.
    fn quoted_name(&mut self) {
        let tick = self.take().span;
        self.eat(Tag::Tick);
        if !self.has(Extension::TemplateHaskell)
            && self.ahead(1) != Tag::End
            && self.tag() != Tag::Constructor
        {
            self.error(tick, "this character is never closed");
        }
        if tags!(Variable | Constructor | Forall | OpenParen | OpenBracket | OpenUnboxed).has(self.tag()) {
            self.require(Extension::TemplateHaskell, tick, "a quoted name");
            self.skip_tree();
        } else {
            self.missing("a character or a name");
        }
    }

    /// Whether the bracket that is next is closed by `|]`, as no list is.
    fn ends_like_quotation(&self) -> bool {
        let partner = self.tokens[self.at].partner as usize;
        partner > 3
            && self.tokens[self.at + partner - 1].tag == Tag::Bar
            && (self.ahead(1) == Tag::Bar || self.ahead(2) == Tag::Bar)
    }

    fn quotation_without_extension(&mut self) {
        let (opener, first) = (self.tokens[self.at], self.tokens[self.at + 1]);
        let is_code = first.tag == Tag::Bar || matches!(self.names.text(first.name), "d" | "e" | "p" | "t");
        let extension = if is_code { Extension::TemplateHaskell } else { Extension::QuasiQuotes };
        if self.has(extension) {
            self.error(opener.span, "a quotation has no space between its `[` and `|`");
        }
        self.require(extension, opener.span, "a quotation");
        self.skip_tree();
    }

    /// What it holds is read for its syntax alone.
    fn quotation(&mut self) {
        let (opener, unseen, class) = (self.tokens[self.at], self.unseen.clone(), self.instance_class.take());
        // Some extensions are asked for only where the quotation is spliced.
        let was_guessed = std::mem::replace(&mut self.may_have_extensions, true);
        self.bracketed(Tags::NONE, |parser| match (opener.tag, parser.names.text(opener.name)) {
            (Tag::OpenDeclarations, _) => {
                let mut group = Group::default();
                parser.block(Block::Declarations, |parser| parser.declaration(Place::Top, &mut group));
            }
            (_, "t") => _ = parser.kinded_type(),
            (_, "p") => _ = parser.pattern_item(),
            _ => _ = parser.expression(),
        });
        (self.unseen, self.instance_class, self.may_have_extensions) = (unseen, class, was_guessed);
    }

    /// The items of `(# a, b #)` or `(# | a #)`.
    pub(super) fn unboxed<T: Copy>(&mut self, read: fn(&mut Self) -> T) -> SmallVec<[T; 4]> {
        self.bracketed(tags!(Comma | Bar), |parser| {
            let (mut items, mut is_parted) = (SmallVec::new(), true);
            loop {
                let is_bars = parser.tag() == Tag::Operator && parser.at_bars();
                if is_bars || matches!(parser.tag(), Tag::Comma | Tag::Bar) {
                    (parser.at, is_parted) = (parser.at + 1, true);
                } else if std::mem::take(&mut is_parted) && parser.tag() != Tag::CloseUnboxed {
                    items.push(read(parser));
                } else {
                    return items;
                }
            }
        })
    }

    fn at_bars(&self) -> bool {
        self.word().starts_with('|') && self.word().trim_start_matches('|').trim_end_matches('#').is_empty()
    }

    fn parenthesized_term(&mut self) -> Expr<'a> {
        let start = self.at;
        if matches!(self.ahead(1), Tag::Operator | Tag::Colon) && self.ahead(2) == Tag::CloseParen {
            self.at += 3;
            return self.term(start, named(self.tokens[start + 1]));
        }
        let items = self.bracketed(tags!(Comma), |parser| {
            let mut items = SmallVec::<[Option<Expr<'a>>; 4]>::new();
            loop {
                let is_left_out = matches!(parser.tag(), Tag::Comma | Tag::CloseParen);
                items.push((!is_left_out).then(|| parser.parenthesized_item(items.is_empty())));
                if !parser.eat(Tag::Comma) {
                    return items;
                }
            }
        });
        let span = self.since(start);
        match items[..] {
            [Some(only)] => only,
            [None] => Expr { span, form: ExprForm::Tuple(self.alloc_list(&[])) },
            _ if items.iter().all(Option::is_none) => {
                Expr { span, form: ExprForm::TupleConstructor(items.len() as u32) }
            }
            _ => {
                let (mut parameters, mut terms) = (SmallVec::<[Pattern<'a>; 2]>::new(), Terms::new());
                for item in items {
                    terms.push(item.unwrap_or_else(|| {
                        self.require(Extension::TupleSections, span, "a tuple with an item left out");
                        let (binder, variable) = self.made_up(parameters.len(), before(span));
                        parameters.push(binder);
                        variable
                    }));
                }
                self.lambda(span, &parameters, Expr { span, form: ExprForm::Tuple(self.alloc_list(&terms)) })
            }
        }
    }

    fn parenthesized_item(&mut self, is_first: bool) -> Expr<'a> {
        let start = self.at;
        if is_first && matches!(self.tag(), Tag::Operator | Tag::Colon | Tag::Backtick) && !self.at_term() {
            let (binder, mut variable) = self.made_up(0, before(self.tokens[start].span));
            if self.at_selection(Spacing::Prefix) {
                variable = self.selection(start, variable);
                while self.at_selection(Spacing::Tight) {
                    variable = self.selection(start, variable);
                }
                return self.lambda(variable.span, &[binder], variable);
            }
            if (self.sign() != Sign::Minus || self.has(Extension::LexicalNegation))
                && let Some(operator) = self.term_operator()
            {
                let body = self.nested(|parser| parser.right_section(start, variable, operator));
                return self.lambda(body.span, &[binder], body);
            }
        }
        let term = self.expression_or_section(is_first);
        if matches!(self.tag(), Tag::Arrow | Tag::FatArrow) && self.has(Extension::RequiredTypeArguments) {
            self.at += 1;
            self.ty();
            return self.term(start, ExprForm::Opaque(&"a type in a term"));
        }
        term
    }

    fn list_term(&mut self) -> Expr<'a> {
        let (start, mut is_comprehension) = (self.at, false);
        let list = self.bracketed(tags!(Comma | Bar | DotDot), |parser| {
            let mut items: Terms<'a> =
                if parser.tag() == Tag::CloseBracket { smallvec![] } else { smallvec![parser.expression()] };
            while parser.eat(Tag::Comma) {
                items.push(parser.expression());
            }
            match (parser.tag(), &items[..]) {
                (Tag::Bar, &[result]) => {
                    is_comprehension = true;
                    parser.comprehension(start, result).form
                }
                (Tag::DotDot, [_] | [_, _]) => parser.sequence(items),
                _ => parser.list_of(parser.gap(), &items).form,
            }
        });
        let list = self.term(start, list);
        if is_comprehension { list } else { self.overloaded_list(list) }
    }

    pub(super) fn overloaded_list(&mut self, list: Expr<'a>) -> Expr<'a> {
        if !self.has(Extension::OverloadedLists) {
            return list;
        }
        let from_list = self.standard("fromList", list.span);
        self.apply(list.span, from_list, &[list])
    }

    /// The rest of `[a, b .. c]`, from its dots.
    fn sequence(&mut self, mut items: Terms<'a>) -> ExprForm<'a> {
        let (dots, has_step) = (self.take().span, items.len() == 2);
        let has_end = !matches!(self.tag(), Tag::CloseBracket | Tag::End);
        if has_end {
            items.push(self.expression());
        }
        let name = match (has_step, has_end) {
            (false, false) => "enumFrom",
            (false, true) => "enumFromTo",
            (true, false) => "enumFromThen",
            (true, true) => "enumFromThenTo",
        };
        let enumerate = self.rebindable(name, dots);
        self.apply(dots, enumerate, &items).form
    }
}
