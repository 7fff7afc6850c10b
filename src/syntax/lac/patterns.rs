//! Patterns.

use super::atoms::Singleton;
use super::foreign::Dialect;
use super::groups::Items;
use super::parser::{Enclosure, Parser};
use super::token::Token;
use crate::core::Global;
use crate::source::{Span, deep};
use crate::syntax::ast::{
    Binder, Constructor, ConstructorPattern, Exclusion, Hole, Ident, Parameter, Pattern, PatternForm,
};

impl<'a> Parser<'a, '_> {
    pub(super) fn pattern(&mut self) -> Pattern<'a> {
        let first = self.span();
        let head = self.pattern_application();
        let is_tight_wildcard =
            self.is_mending && self.peek(1) == Token::Underscore && self.is_joined(self.position);
        if (self.dialect == Dialect::Haskell || is_tight_wildcard)
            && self.enclosure == Enclosure::Parentheses
            && self.at_colon_for_cons(false)
        {
            self.colon_for_cons(self.position);
        }
        if !self.at(Token::Cons) {
            return head;
        }
        let operator = self.advance();
        let rest = deep(|| self.pattern());
        Pattern {
            span: self.since(first).to(head.span),
            form: self.built_in(Global::CONS, operator, &[head, rest]),
        }
    }

    fn built_in(&self, constructor: Global, span: Span, fields: &[Pattern<'a>]) -> PatternForm<'a> {
        let pattern = bare(Constructor::BuiltIn(constructor), span);
        PatternForm::Constructor(self.alloc(ConstructorPattern { fields: self.alloc_all(fields), ..pattern }))
    }

    fn pattern_application(&mut self) -> Pattern<'a> {
        let first = self.span();
        let is_bare = !matches!(self.token, Token::OpenParen | Token::OpenVector | Token::OpenBracket)
            || self.peek(1) == Token::Cons;
        let form = match self.token {
            Token::Label => {
                let label = self.take_after_sigil();
                let payload = deep(|| self.pattern_application());
                PatternForm::Variant(label, self.alloc(payload))
            }
            Token::Pack => {
                self.advance();
                self.pack_pattern()
            }
            Token::Hashed if self.token_text() == "#other" => {
                self.advance();
                let PatternForm::SingletonInt(value, _) = self.pattern_atom().form else {
                    self.missing("a number after `#other`, as in `#other %0 _`,");
                    return self.empty_hole(self.since(first));
                };
                let name = self.at(Token::OpenEvidence).then(|| self.evidence_name());
                let inner = deep(|| self.pattern_application());
                PatternForm::OtherInt(self.alloc(Exclusion {
                    value,
                    name,
                    is_written: true,
                    is_implied: false,
                    inner,
                }))
            }
            _ => {
                let head = self.pattern_atom();
                match head.form {
                    PatternForm::Constructor(&constructor) if is_bare => {
                        self.constructor_arguments(constructor)
                    }
                    PatternForm::SingletonInt(value, None) if self.at(Token::OpenEvidence) => {
                        let name = self.evidence_name();
                        PatternForm::SingletonInt(value, Some(self.alloc(name)))
                    }
                    // A hole in place of a constructor holds the fields, so that they still bind.
                    PatternForm::Hole(&hole) if hole.inside.is_empty() && self.at_pattern_atom() => {
                        let inside = self.pattern_atoms();
                        PatternForm::Hole(self.alloc(Hole { inside, ..hole }))
                    }
                    _ => return head,
                }
            }
        };
        Pattern { span: self.since(first), form }
    }

    /// `@a p`, after `pack`. Each further `@b` is another `pack`.
    fn pack_pattern(&mut self) -> PatternForm<'a> {
        let parameter = if self.eat(Token::At) {
            self.parameter()
        } else {
            self.missing("`@` and a name for the hidden type");
            let span = self.gap_span();
            Parameter { span, binders: self.alloc([Binder { name: Self::anonymous(span), kind: None }]) }
        };
        let first = self.span();
        let packed = deep(|| {
            if !self.at(Token::At) {
                return self.pattern_application();
            }
            let form = self.pack_pattern();
            Pattern { span: self.since(first), form }
        });
        PatternForm::Pack(self.alloc(parameter), self.alloc(packed))
    }

    fn constructor_arguments(&mut self, constructor: ConstructorPattern<'a>) -> PatternForm<'a> {
        let (mut types, mut evidence) = (Items::new(), Items::new());
        while self.eat(Token::At) {
            types.push(self.binder());
        }
        while self.at(Token::OpenEvidence) {
            evidence.push(self.evidence_name());
        }
        let (types, evidence, fields) =
            (self.alloc_all(&types), self.alloc_all(&evidence), self.pattern_atoms());
        PatternForm::Constructor(self.alloc(ConstructorPattern { types, evidence, fields, ..constructor }))
    }

    fn evidence_name(&mut self) -> Ident {
        self.bracketed(|p| p.term_name("a name for the evidence"))
    }

    pub(super) fn pattern_atoms(&mut self) -> &'a [Pattern<'a>] {
        let mut atoms = Items::new();
        while self.at_pattern_atom() {
            atoms.push(self.pattern_atom());
        }
        self.alloc_all(&atoms)
    }

    pub(super) fn at_pattern(&self) -> bool {
        self.at_pattern_atom()
            || matches!(self.token, Token::Label | Token::Pack)
            || self.at_negative_number()
    }

    #[inline]
    pub(super) fn at_pattern_atom(&self) -> bool {
        self.token.starts_pattern_atom()
    }

    pub(super) fn pattern_atom(&mut self) -> Pattern<'a> {
        use Token::*;
        let first = self.span();
        let form = match self.token {
            Lower => PatternForm::Bind(self.take_ident().name),
            Underscore => self.take_as(PatternForm::Wildcard),
            Upper => {
                let constructor = Constructor::Named(self.take_ident().name);
                PatternForm::Constructor(self.alloc(bare(constructor, first)))
            }
            Int | Float | Text | UnclosedText | Ticked => PatternForm::Literal(self.literal()),
            Minus if self.at_negative_number() => PatternForm::Literal(self.literal()),
            Hole | NamedHole | OpenHole => {
                let hole = self.hole(|p| {
                    let inside = p.list(Self::pattern);
                    p.alloc_all(&inside)
                });
                PatternForm::Hole(self.alloc(hole))
            }
            OpenParen if (self.peek(1), self.peek(2)) == (Cons, CloseParen) => {
                self.take_section(());
                self.built_in(Global::CONS, self.since(first), &[])
            }
            OpenParen | OpenVector => {
                let group = if self.at(OpenParen) { PatternForm::Tuple } else { PatternForm::Vector };
                match *self.list(Self::annotated_pattern) {
                    [only] => return only,
                    ref items => group(self.alloc_all(items)),
                }
            }
            OpenBracket => self.list_pattern(),
            OpenBrace => PatternForm::Record(self.labelled(|p, label| {
                p.expect(Equals);
                (label, p.pattern())
            })),
            Percent => match self.singleton() {
                Singleton::Constructor(constructor, span) => PatternForm::Constructor(
                    self.alloc(ConstructorPattern { singleton: true, ..bare(constructor, span) }),
                ),
                Singleton::Int(value) => PatternForm::SingletonInt(value, None),
                Singleton::Gap => return self.empty_hole(self.since(first)),
            },
            Hashed if self.token_text() == "#Nil" => self.take_as(self.built_in(Global::NIL, first, &[])),
            Hashed => return self.misplaced_hole(),
            token if token.is_keyword() && self.peek(1) == Equals => {
                let span = self.keyword_as_name().span;
                return self.empty_hole(span);
            }
            _ => return self.gap_hole(),
        };
        Pattern { span: self.since(first), form }
    }

    /// `[p, q]` is `p :: q :: []`.
    fn list_pattern(&mut self) -> PatternForm<'a> {
        let opener = self.span();
        let items = self.list(Self::pattern);
        let end = if items.is_empty() { self.since(opener) } else { self.previous };
        let nil = Pattern { span: end, form: self.built_in(Global::NIL, end, &[]) };
        let list = items.iter().rfold(nil, |rest, &item| Pattern {
            span: self.since(item.span),
            form: self.built_in(Global::CONS, opener, &[item, rest]),
        });
        list.form
    }

    /// A pattern in parentheses, with any `: t`, `:> t` or `|> g` after it.
    fn annotated_pattern(&mut self) -> Pattern<'a> {
        let first = self.span();
        let mut pattern = self.pattern();
        while let token @ (Token::Colon | Token::Cast | Token::Coerce) = self.token {
            self.advance();
            let inner = self.alloc(pattern);
            let form = if token == Token::Coerce {
                let coercion = self.coercion();
                PatternForm::Coerce(inner, self.alloc(coercion))
            } else {
                let ty = self.ty();
                let annotate = if token == Token::Colon { PatternForm::Ascribe } else { PatternForm::Cast };
                annotate(inner, self.alloc(ty))
            };
            pattern = Pattern { span: self.since(first).to(inner.span), form };
        }
        pattern
    }
}

fn bare<'a>(constructor: Constructor, span: Span) -> ConstructorPattern<'a> {
    ConstructorPattern { constructor, span, singleton: false, types: &[], evidence: &[], fields: &[] }
}
