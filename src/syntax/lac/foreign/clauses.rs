//! Functions as Haskell defines them: a signature, then clauses with guards and a `where`.

use super::Dialect;
use crate::core::Quantifier;
use crate::source::{Name, Span};
use crate::syntax::ast::{
    Binder, Clause, Declaration, DeclarationForm, Def, Equations, Expr, ExprForm, Field, FunParameter, Ident,
    Parameter, Type, TypeForm,
};
use crate::syntax::lac::groups::Items;
use crate::syntax::lac::parser::Parser;
use crate::syntax::lac::token::Token;

/// All the lines of one name. It has a signature, a definition or both.
#[derive(Clone, Copy)]
pub(in crate::syntax::lac) struct Lines<'a> {
    pub name: Ident,
    pub signature: Option<Field<'a>>,
    pub definition: Option<Equations<'a>>,
    clauses: usize,
}

impl<'a> Parser<'a, '_> {
    /// Whether a signature or a clause starts with the name at `position`.
    pub(super) fn starts_clause(&mut self, position: usize) -> bool {
        let end = self.find_near(position + 1, |p, at| {
            !p.token_at(at).starts_pattern_atom() || p.indentation(at) == Some(0)
        });
        match self.token_at(end) {
            Token::Equals | Token::Colon => true,
            Token::Cons => end == position + 1,
            Token::Bar => end > position + 1,
            _ => false,
        }
    }

    pub(super) fn in_dialect<T>(&mut self, dialect: Dialect, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.dialect, dialect);
        let result = parse(self);
        self.dialect = outer;
        result
    }

    pub(super) fn definition_by_clauses(&mut self) -> DeclarationForm<'a> {
        let column = self.column();
        let has_keyword = self.eat(Token::Def) || self.eat(Token::Val);
        let Lines { name, signature, definition, clauses } = self.lines(column, &[]);
        let Some(Equations { body, .. }) = definition else {
            let help = "a `def` has its body after its signature, as in `def f : Int -> Int = fun x -> x`";
            self.habit(name.span, "a signature with no body starts with `val`", help, None);
            let ty = signature.map_or_else(|| self.empty_hole(self.gap_span()), |field| field.ty);
            return DeclarationForm::Val(self.alloc(Field { label: name, ty }));
        };
        let text = self.slice(name.span);
        if signature.is_none() && clauses == 1 && !has_keyword {
            self.habit(name.span, "a definition starts with `def`", "", Some(&format!("def {text}")));
        } else {
            let body = if clauses == 1 {
                "fun x -> …"
            } else {
                "fun x -> case x of | … -> … | … -> … end"
            };
            let help = format!("write `def {text} : … = {body}`, with `forall` for any type variables");
            self.habit(
                name.span,
                "a function is one `def`, which holds its signature and all its cases",
                &help,
                None,
            );
        }
        let result = signature.map(|field| self.alloc(field.ty));
        DeclarationForm::Def(self.alloc(Def { name, parameters: &[], result, body }))
    }

    /// The members of a class or an instance, after its `where`. `bound` has the variables of a class.
    pub(in crate::syntax::lac) fn members_by_layout(&mut self, bound: &[Parameter<'a>]) -> Items<Lines<'a>> {
        let is_braced = self.at(Token::OpenBrace);
        if is_braced {
            let help = "write `name x = case x of | … -> … | … -> … end`, with `,` between the methods";
            self.habit(self.span(), "a method is one definition, which holds all its cases", help, None);
        } else {
            let help =
                "as in `class Show a { show : a -> Text }` and `instance Show T { show x = …, other = … }`";
            self.habit(self.span(), "members stand in braces, with `,` between them", help, None);
        }
        self.advance();
        let (first, column, mut members) = (self.position, self.column(), Items::new());
        while self.position == first || self.at_next_item(column) {
            if self.declares_operator(self.position) {
                self.item(column, Self::refuse_operator);
            } else if self.at(Token::Lower) {
                members.push(self.lines(column, bound));
            } else {
                break;
            }
        }
        if is_braced {
            self.expect(Token::CloseBrace);
        }
        members
    }

    /// Whether the braces in hand hold no commas, and two lines in a row that start with one name.
    pub(in crate::syntax::lac) fn at_braced_clauses(&mut self) -> bool {
        let Some(closer) = self.partner(self.position).filter(|_| self.at(Token::OpenBrace)) else {
            return false;
        };
        let (column, mut last, mut has_clauses) = (self.indentation(self.position + 1), "", false);
        let mut position = self.position + 1;
        while position < closer
            && column.is_some()
            && !matches!(self.token_at(position), Token::Comma | Token::Semicolon)
        {
            if self.indentation(position) == column {
                let name = self.slice(self.lexemes[position].span);
                has_clauses |= std::mem::replace(&mut last, name) == name;
            }
            position = self.after_group(position);
        }
        has_clauses && position == closer
    }

    /// Whether a line starts with a name, its parameters and `=`, which no term holds.
    pub(in crate::syntax::lac) fn at_next_clause(&mut self) -> bool {
        self.at(Token::Lower) && self.indentation(self.position).is_some() && {
            let end = self.find_near(self.position + 1, |p, at| {
                !p.token_at(at).starts_pattern_atom() || p.indentation(at).is_some()
            });
            self.token_at(end) == Token::Equals
        }
    }

    fn lines(&mut self, column: usize, bound: &[Parameter<'a>]) -> Lines<'a> {
        let text = self.token_text();
        let (mut signature, mut names, mut clauses) = (None, Items::new(), Items::<Clause<'a>>::new());
        let mut first = None;
        while first.is_none() || (self.at_word(text) && self.at_next_item(column)) {
            self.item(column, |p| {
                let name = p.term_name("a name");
                first.get_or_insert(name);
                if p.eat(Token::Cons) || p.eat(Token::Colon) {
                    signature = Some(Field { label: name, ty: p.part(|p| p.quantified_type(bound)) });
                    if !p.at(Token::Equals) {
                        return;
                    }
                }
                let clause = p.in_dialect(Dialect::Haskell, |p| p.clause(name.span));
                match clauses.first().map(|first| first.patterns.len()) {
                    Some(arity) if arity == 0 || arity != clause.patterns.len() => {
                        p.habit(name.span, "this clause does not take the arguments of the first", "", None)
                    }
                    _ => {
                        names.push(name.span);
                        clauses.push(clause);
                    }
                }
            });
        }
        let name = first.unwrap_or(Self::anonymous(self.gap_span()));
        let definition = self.function_of(&clauses).map(|body| {
            let is_function = !clauses[0].patterns.is_empty();
            Equations { name, repeats: self.alloc_all(&names[1..]), is_function, body }
        });
        Lines { name, signature, definition, clauses: clauses.len() }
    }

    fn function_of(&self, clauses: &[Clause<'a>]) -> Option<Expr<'a>> {
        let (first, last) = (clauses.first()?, clauses.last()?);
        let form = match first.patterns {
            _ if self.too_deep => return Some(self.empty_hole(first.span)),
            [] => return Some(first.body),
            patterns if clauses.len() == 1 => {
                let parameters: Items<_> = patterns.iter().copied().map(FunParameter::Term).collect();
                ExprForm::Fun(self.alloc((self.alloc_all(&parameters), first.body)))
            }
            _ => ExprForm::Clauses(self.alloc_list(clauses)),
        };
        Some(Expr { span: first.span.to(last.span), form })
    }

    /// A type, with a `forall` for the variables that Haskell would bind.
    fn quantified_type(&mut self, bound: &[Parameter<'a>]) -> Type<'a> {
        let start = self.position;
        let ty = self.ty();
        let mut seen: Vec<Name> = bound.iter().flat_map(|it| it.binders).map(|it| it.name.name).collect();
        let (mut parameters, span) = (Items::new(), Span { end: ty.span.start, ..ty.span });
        for position in start..self.position {
            match self.token_at(position) {
                Token::Forall | Token::Exists => return ty,
                Token::Lower if self.token_at(position + 1) != Token::Colon => {}
                _ => continue,
            }
            let name = self.names.intern(self.slice(self.lexemes[position].span));
            if !seen.contains(&name) {
                seen.push(name);
                let binders = self.alloc([Binder { name: Ident { name, span }, kind: None }]);
                parameters.push(Parameter { span, binders });
            }
        }
        if parameters.is_empty() {
            return ty;
        }
        let form = TypeForm::Bind(Quantifier::Forall, self.alloc((self.alloc_all(&parameters), ty)));
        Type { form, ..ty }
    }

    fn clause(&mut self, name: Span) -> Clause<'a> {
        let patterns = self.pattern_atoms();
        let result = (!patterns.is_empty() && self.eat(Token::Colon)).then(|| self.ty());
        let mut body = self.definition_body();
        if let Some(result) = result {
            body =
                Expr { span: self.since(result.span), form: ExprForm::Ascribe(self.alloc((body, result))) };
        }
        let span = self.since(patterns.first().map_or(name, |first| first.span));
        Clause { span, patterns, body, is_fallback: false }
    }

    /// `= e` or guards, and then any `where`.
    pub(in crate::syntax::lac) fn definition_body(&mut self) -> Expr<'a> {
        let body = if self.at(Token::Bar) {
            self.guards()
        } else {
            self.start_body();
            let body = self.term();
            if self.dialect == Dialect::Ml { self.bare_tuple(body) } else { body }
        };
        if self.at(Token::Where) { self.nested(|p| p.where_around(body)) } else { body }
    }

    fn guards(&mut self) -> Expr<'a> {
        self.is_in_head = false;
        let first = self.span();
        self.habit(first, "a definition has no guards", "write `= if … then … else …`", None);
        let (mut guarded, mut last) = (Items::new(), None);
        while last.is_none() && self.eat(Token::Bar) {
            let is_last = self.at_word("otherwise") && self.peek(1) == Token::Equals;
            let end = self.find_near(self.position, |p, at| p.token_at(at) == Token::Equals);
            let condition = if is_last { self.take_as(None) } else { Some(self.fenced(end, Self::term)) };
            self.expect(Token::Equals);
            let body = self.term();
            match condition {
                Some(condition) => guarded.push((condition, body)),
                None => last = Some(body),
            }
        }
        let last = last.unwrap_or_else(|| self.empty_hole(first));
        guarded.into_iter().rfold(last, |rest, (condition, body)| self.guarded(first, condition, body, rest))
    }

    /// The `if` that mends a guard.
    pub(super) fn guarded(
        &self,
        first: Span,
        condition: Expr<'a>,
        body: Expr<'a>,
        rest: Expr<'a>,
    ) -> Expr<'a> {
        Expr { span: self.since(first), form: ExprForm::If(self.alloc([condition, body, rest])) }
    }

    fn where_around(&mut self, body: Expr<'a>) -> Expr<'a> {
        let help =
            "a local definition is written `let x = … in …`, and a recursive one `let rec f x = … in …`";
        self.habit(self.span(), "a definition has no `where`", help, None);
        self.advance();
        let (column, mut declarations) = (self.column(), Items::new());
        while self.at_pattern_atom() && (declarations.is_empty() || self.at_next_item(column)) {
            let first = self.span();
            let forms = if self.at(Token::Lower) {
                let Lines { signature, definition, .. } = self.lines(column, &[]);
                let signature = signature.filter(|_| definition.is_some());
                [
                    signature.map(|field| DeclarationForm::Signature(self.alloc(field))),
                    definition.map(|equations| DeclarationForm::Equations(self.alloc(equations))),
                ]
            } else {
                let parts = self.item(column, |p| (p.pattern(), p.definition_body()));
                [Some(DeclarationForm::Destructure(self.alloc(parts))), None]
            };
            declarations.extend(
                forms.into_iter().flatten().map(|form| Declaration { span: self.since(first), form }),
            );
            if self.span() == first {
                break;
            }
        }
        if declarations.is_empty() {
            return body;
        }
        let form = ExprForm::Bindings(self.alloc((self.alloc_all(&declarations), body)));
        Expr { span: self.since(body.span), form }
    }
}
