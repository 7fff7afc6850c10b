//! Declarations that start with no keyword of ours, and the parts that Haskell adds to those that do.

use super::Dialect;
use super::unbound::def_rec;
use crate::diagnostic::Reach;
use crate::source::Span;
use crate::syntax::ast::{ConstructorForm, Data, DeclarationForm, Def, Module, Struct, Type, TypeForm};
use crate::syntax::lac::lexer::Lexer;
use crate::syntax::lac::parser::Parser;
use crate::syntax::lac::token::Token;

impl<'a> Parser<'a, '_> {
    /// Reads the tokens in hand as several declarations, each of which starts in the first column.
    pub(in crate::syntax::lac) fn declarations_by_layout(&mut self, module: &mut Module<'a>) {
        while !self.at(Token::Stop) {
            let (end, has_clauses) = self.end_of_declaration();
            self.fenced(end, |p| {
                let first = p.span();
                if !(p.position == 0 && p.in_gap) {
                    let form = p.foreign_declaration(has_clauses);
                    p.declare(module, first, form);
                }
                p.declarations(module);
            });
            self.in_gap &= self.at(Token::Stop);
        }
    }

    /// Also gives whether further lines of the same name are part of it.
    fn end_of_declaration(&mut self) -> (usize, bool) {
        let name = self.position + usize::from(matches!(self.token, Token::Def | Token::Val));
        let name = self.slice(self.lexemes[name].span);
        let is_fixity = self.is_fixity(self.position);
        let (mut position, mut has_clauses) = (self.after_group(self.position), false);
        while self.token_at(position) != Token::Stop && !self.is_double_semicolon(position) {
            if self.indentation(position) == Some(0)
                && (is_fixity || self.starts_foreign_declaration(position))
            {
                if !self.is_word_at(position, name)
                    || is_fixity
                    || ["and", "newtype", "open", "exception"].contains(&name)
                {
                    break;
                }
                has_clauses = true;
            }
            position = self.after_group(position);
        }
        (position, has_clauses)
    }

    fn is_double_semicolon(&self, position: usize) -> bool {
        [position, position + 1].map(|at| self.token_at(at)) == [Token::Semicolon; 2]
    }

    fn starts_foreign_declaration(&mut self, position: usize) -> bool {
        use Token::*;
        let before = self.token_at(position - 1);
        let follows_an_end = before.is_closer()
            || (before.starts_pattern_atom() && before.closer().is_none())
            || matches!(before, End | Where | Semicolon | Greater | Star | Unknown);
        follows_an_end
            && match self.token_at(position) {
                Let | Type => true,
                _ if self.declares_operator(position) => true,
                Lower => self.is_module_line(position) || self.starts_clause(position),
                _ => false,
            }
    }

    fn is_module_line(&self, position: usize) -> bool {
        self.token_at(position + 1) == Token::Upper
            && ["module", "open", "exception"].iter().any(|word| self.is_word_at(position, word))
    }

    /// Takes nothing if the declaration in hand is ours.
    fn foreign_declaration(&mut self, has_clauses: bool) -> Option<DeclarationForm<'a>> {
        let keyword = self.span();
        self.is_in_head = true;
        let token = self.token;
        match token {
            _ if self.declares_operator(self.position) => {
                self.refuse_operator();
                None
            }
            Token::Semicolon if self.is_double_semicolon(self.position) => {
                let span = keyword.to(self.lexemes[self.position + 1].span);
                self.habit(span, "a declaration does not end with `;;`", "", Some(""));
                self.skip_to(self.position + 2);
                None
            }
            Token::Let => self.let_declaration(),
            Token::Lower if self.at_word("and") && self.peek(1) == Token::Lower => self.let_declaration(),
            Token::Lower if self.is_module_line(self.position) => {
                if self.at_word("open") {
                    self.habit(keyword, "a module is opened with `import`, not `open`", "", Some("import"));
                } else if self.at_word("exception") {
                    self.habit(
                        keyword,
                        "there are no exceptions",
                        "give back a `Maybe` or a sum, or call `error`",
                        None,
                    );
                } else {
                    let help =
                        "leave this line out: a module has the name of its file, and exports all it declares";
                    self.habit(keyword, "there is no `module` header", help, None);
                }
                self.skip_rest();
                None
            }
            Token::Lower if self.at_word("newtype") && self.peek(1) == Token::Upper => {
                self.advance();
                Some(self.newtype(keyword))
            }
            Token::Type if let Some(alias) = self.ticked_alias() => Some(DeclarationForm::Alias(alias)),
            Token::Type => self.variant_type().map(|data: Data<'a>| DeclarationForm::Data(self.alloc(data))),
            Token::Def if self.is_word_at(self.position + 1, "rec") && self.peek(2) == Token::Lower => {
                self.advance();
                let word = self.advance();
                self.diagnostics.push(def_rec(word));
                Some(DeclarationForm::Def(self.bump.alloc(self.def())))
            }
            Token::Def | Token::Val if has_clauses => Some(self.definition_by_clauses()),
            Token::Lower => self.starts_clause(self.position).then(|| self.definition_by_clauses()),
            _ => None,
        }
    }

    /// One that holds a record is a struct, whose fields can be taken.
    fn newtype(&mut self, keyword: Span) -> DeclarationForm<'a> {
        let form = self.data();
        if let DeclarationForm::Data(&Data { header, constructors: [only], .. }) = form
            && let ConstructorForm::Plain { fields: [Type { form: TypeForm::Record(fields), .. }], .. } =
                only.form
            && only.name.name == header.name.name
        {
            let help =
                format!("write `struct {} {{ … }}`; `data` declares any other", self.slice(header.name.span));
            self.habit(keyword, "there is no `newtype`; declare one with a field as a `struct`", &help, None);
            return DeclarationForm::Struct(self.alloc(Struct { header, fields }));
        }
        self.habit(keyword, "there is no `newtype`; declare it with `data`", "", Some("data"));
        form
    }

    pub(super) fn skip_rest(&mut self) {
        while !self.at(Token::Stop) {
            self.advance();
        }
    }

    /// `let f x = e`, `let rec f x = e` or `and f x = e`.
    fn let_declaration(&mut self) -> Option<DeclarationForm<'a>> {
        let mut keyword = self.advance();
        if self.at_recursive_group() {
            keyword = keyword.to(self.advance());
        }
        let message = "a definition starts with `def`, not `let`";
        self.habit(keyword, message, "every `def` may use itself and all the others", Some("def"));
        let def: Option<Def<'a>> =
            self.token.starts_bound_name().then(|| self.in_dialect(Dialect::Ml, Self::def));
        if def.is_none() || self.at(Token::In) {
            self.skip_rest();
        }
        Some(DeclarationForm::Def(self.alloc(def?)))
    }

    /// Passes over the qualifier's part of `import qualified M as N (x)`, before or after the module's name.
    pub(in crate::syntax::lac) fn import_details(&mut self, is_after_name: bool) {
        let is_detail = match is_after_name {
            true => {
                self.at(Token::OpenParen) || ["qualified", "as", "hiding"].iter().any(|it| self.at_word(it))
            }
            false => self.at_word("qualified") && self.peek(1) == Token::Upper,
        };
        if self.is_mending && is_detail {
            let help = "it brings in all that the module declares, with no qualifier";
            self.habit(self.span(), "an import is only `import` and the name of a module", help, None);
            if is_after_name { self.skip_rest() } else { self.skip_to(self.position + 1) }
        }
    }

    /// Whether a line starts with a constructor's signature, and no bar.
    pub(in crate::syntax::lac) fn at_bare_constructor(&self) -> bool {
        self.at(Token::Upper)
            && matches!(self.peek(1), Token::Colon | Token::Cons)
            && self.depth <= 1
            && self.indentation(self.position).is_some()
    }

    /// Whether Haskell's `deriving` is in hand, and not a type or variable of that name.
    #[inline]
    pub(in crate::syntax::lac) fn at_deriving(&self) -> bool {
        self.at_word("deriving")
            && (matches!(self.peek(1), Token::Upper | Token::OpenParen)
                || self.is_mending
                || self.is_word_at(self.position + 1, "stock"))
            && !self.is_deriving_a_name()
    }

    /// The clause follows constructors. Anywhere else in the file the word is the user's own.
    #[cold]
    fn is_deriving_a_name(&self) -> bool {
        *self.is_deriving_a_name.get_or_init(|| {
            let mut is_binding = false;
            Lexer::new(self.text, 0).any(|lexeme| {
                use Token::*;
                match lexeme.token {
                    Data | Type | Struct | Class | Family | Forall => is_binding = true,
                    Equals | Where | Dot | OpenBrace | Def | Val => is_binding = false,
                    _ => {}
                }
                is_binding && self.slice(lexeme.span) == "deriving"
            })
        })
    }

    pub(in crate::syntax::lac) fn deriving_clause(&mut self) {
        if !self.at_deriving() {
            return;
        }
        let first = self.span();
        while self.token.is_name() || self.at(Token::OpenParen) {
            let next = self.after_group(self.position);
            self.skip_to(next);
        }
        let help = "write each instance, as in `instance Show T { show x = … }`";
        let error = Self::habit_error(self.since(first), "there is no `deriving`", help, Some(""));
        self.reaching_habit(error, Reach::Instances);
    }
}
