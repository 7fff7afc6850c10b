//! Records: construction, update, patterns by label, and selection with a dot.

use smallvec::SmallVec;

use super::patterns::constructor_of;
use crate::core::Global;
use crate::haskell::syntax::parser::Parser;
use crate::haskell::syntax::token::{Sign, Spacing, Tag, Token};
use crate::haskell::syntax::{Extension, starts_variable};
use crate::source::Span;
use crate::syntax::ast::{
    Constructor, Expr, ExprForm, Fields, Ident, Label, Pattern, PatternForm, Type, TypeForm,
};

/// What stands between the braces.
struct Written<'a, T> {
    fields: &'a [(Label, T)],
    rest: Option<Span>,
    /// Some label is a path, as in `e { a.b = v }`.
    has_path: bool,
}

impl<'a> Parser<'a, '_> {
    /// `term { … }`, from its brace.
    pub(super) fn record(&mut self, start: usize, term: Expr<'a>) -> Expr<'a> {
        let faults = self.faults;
        let Written { fields, rest, has_path } =
            self.fields(Self::expression, |Ident { name, span }| Expr { span, form: ExprForm::Name(name) });
        let span = self.since(start);
        if let Some(constructor) = self.as_constructor(term) {
            let record = Fields { constructor, span: term.span, fields, rest };
            return Expr { span, form: ExprForm::Construct(self.alloc(record)) };
        }
        if let Some(dots) = rest {
            self.error(dots, "`..` cannot stand in an update");
        } else if fields.is_empty() && self.faults == faults {
            self.error(span, "an update needs at least one field");
        }
        match fields {
            [] => term,
            _ if has_path || self.has(Extension::OverloadedRecordUpdate) => {
                self.opaque(span, &"an overloaded update", &[term])
            }
            _ => Expr { span, form: ExprForm::Update(self.alloc((term, fields))) },
        }
    }

    fn as_constructor(&self, term: Expr<'a>) -> Option<Constructor> {
        let (ExprForm::Name(name) | ExprForm::Qualified(_, name)) = term.form else { return None };
        let is_capital = |c: char| c == ':' || c.is_alphabetic() && !starts_variable(c);
        self.names.text(name).starts_with(is_capital).then(|| constructor_of(term))
    }

    pub(super) fn record_pattern(
        &mut self,
        start: usize,
        constructor: Constructor,
        span: Span,
    ) -> Pattern<'a> {
        let Written { fields, rest, .. } = self.fields(Self::pattern_item, |Ident { name, span }| Pattern {
            span,
            form: PatternForm::Bind(name),
        });
        let form = PatternForm::Fields(self.alloc(Fields { constructor, span, fields, rest }));
        Pattern { span: self.since(start), form }
    }

    fn fields<T: Copy>(&mut self, read: fn(&mut Self) -> T, pun: fn(Ident) -> T) -> Written<'a, T> {
        let (mut fields, mut rest, mut has_path) = (SmallVec::<[(Label, T); 4]>::new(), None, false);
        self.braced(|parser| {
            while parser.tag() != Tag::End || !fields.is_empty() {
                if parser.tag() == Tag::DotDot {
                    let dots = parser.take().span;
                    rest = Some(dots);
                    return parser.require(Extension::RecordWildCards, dots, "`..` in a record");
                }
                let Some(Token { qualifier, name, span, .. }) = parser.variable_token() else {
                    return parser.missing("a field");
                };
                let label = Label { qualifier, name: Ident { name, span } };
                while parser.at_selection(Spacing::Tight) {
                    parser.require(Extension::OverloadedRecordUpdate, span, "a path of fields");
                    (parser.at, has_path) = (parser.at + 2, true);
                }
                if parser.eat(Tag::Equals) {
                    fields.push((label, read(parser)));
                } else if matches!(parser.tag(), Tag::Comma | Tag::End) {
                    parser.require(Extension::NamedFieldPuns, span, "a field without `=`");
                    fields.push((label, pun(label.name)));
                } else {
                    return parser.missing("`=`");
                }
                if !parser.eat(Tag::Comma) {
                    return;
                }
            }
        });
        Written { fields: self.slice(&fields), rest, has_path }
    }

    pub(super) fn at_selection(&self, spacing: Spacing) -> bool {
        self.has(Extension::OverloadedRecordDot)
            && self.spaced(spacing) == Sign::Dot
            && matches!(self.ahead(1), Tag::Variable | Tag::Forall)
    }

    /// `record.label`, from its dot.
    pub(super) fn selection(&mut self, start: usize, record: Expr<'a>) -> Expr<'a> {
        self.at += 1;
        let Ident { name, span } = self.take_ident();
        let get_field = self.rebindable("getField", span);
        let symbol = Type { span, form: TypeForm::Literal(name, Global::SYMBOL) };
        self.apply_at(self.since(start), get_field, symbol, &[record])
    }
}
