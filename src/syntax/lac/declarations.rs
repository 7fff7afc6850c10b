//! Modules and their declarations.

use super::groups::Items;
use super::parser::{Enclosure, Parser};
use super::token::Token;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Name, Span};
use crate::syntax::ast::{
    Alias, Class, ConstructorForm, Data, DataConstructor, Declaration, DeclarationForm, Def, Equation, Expr,
    Family, Field, Ident, Import, Instance, InstanceBody, Method, Module, Options, Struct, Type,
};

impl<'a> Parser<'a, '_> {
    pub(super) fn module(&mut self) -> Module<'a> {
        let mut module = Module::default();
        while self.load_declaration() {
            self.rest_of_load(&mut module);
        }
        module
    }

    /// Parses the tokens in hand.
    pub(super) fn rest_of_load(&mut self, module: &mut Module<'a>) {
        let (declared, imported) = (module.declarations.len(), module.imports.len());
        self.with_mending(|p| {
            module.declarations.truncate(declared);
            module.imports.truncate(imported);
            if p.is_mending { p.declarations_by_layout(module) } else { p.declarations(module) }
        });
        module.cut_offs.extend(std::mem::take(&mut self.is_cut_off).then_some(self.previous.end));
    }

    pub(super) fn declarations(&mut self, module: &mut Module<'a>) {
        while !self.at(Token::Stop) {
            let first = self.span();
            let form = self.declaration(module);
            self.declare(module, first, form);
        }
    }

    pub(super) fn declare(&self, module: &mut Module<'a>, first: Span, form: Option<DeclarationForm<'a>>) {
        module.declarations.extend(form.map(|form| Declaration { span: self.since(first), form }));
    }

    /// Takes at least one token.
    fn declaration(&mut self, module: &mut Module<'a>) -> Option<DeclarationForm<'a>> {
        let keyword = self.token;
        let was_meant_as_name = self.position == 0 && self.in_gap;
        if was_meant_as_name || !(keyword.always_starts_declaration() || keyword == Token::Type) {
            return self.stray_text();
        }
        self.advance();
        self.is_in_head = true;
        Some(match keyword {
            Token::Import => {
                self.import_details(false);
                module.imports.extend(self.import());
                self.import_details(true);
                return None;
            }
            Token::Option => {
                self.option(&mut module.options);
                return None;
            }
            Token::Type => DeclarationForm::Alias(self.alias()),
            Token::Data => self.data(),
            Token::Struct => {
                let header = self.in_head(Self::header);
                let fields = self.braced(Self::fields);
                self.deriving_clause();
                DeclarationForm::Struct(self.alloc(Struct { header, fields }))
            }
            Token::Class => self.class(),
            Token::Instance => self.instance(),
            Token::Family => self.family(),
            Token::Axiom => {
                let name = self.bound_name("a name");
                let field = self.field(name);
                DeclarationForm::Axiom(self.alloc(field))
            }
            Token::Val => {
                let name = self.term_name("a name");
                let field = self.field(name);
                DeclarationForm::Val(self.alloc(field))
            }
            _ => DeclarationForm::Def(self.bump.alloc(self.def())),
        })
    }

    /// Passes over what stands between declarations.
    #[cold]
    fn stray_text(&mut self) -> Option<DeclarationForm<'a>> {
        let starts_line = self.position == 0 || self.starts_line();
        let error =
            self.unexpected_error(if starts_line { "a declaration" } else { "the end of the declaration" });
        if starts_line && self.at(Token::Lower) && self.at_next_definition() {
            self.report(error.help("a definition starts with `def`"));
            return Some(DeclarationForm::Def(self.bump.alloc(self.def())));
        }
        self.report(match self.token {
            Token::Colon => {
                error.help("a list is built with `::`, and a type is given in brackets: `(e : t)`")
            }
            _ => error,
        });
        let start = self.position;
        self.skip_to(self.position + 1);
        while !self.at(Token::Stop) && !self.at_top_level_alias() {
            self.skip_to(self.position + 1);
        }
        // What starts a line of its own has no part in the declaration before it.
        self.is_in_head |= starts_line && self.indentation(start) == Some(0);
        self.doubt(start + usize::from(starts_line));
        None
    }

    fn at_top_level_alias(&self) -> bool {
        let mut rest = self.lexemes[self.position + 1..].iter().map(|lexeme| lexeme.token);
        self.at(Token::Type)
            && (self.starts_line() || self.peek(1).starts_bound_name())
            && rest.find(|token| matches!(token, Token::In | Token::Let | Token::Type)) != Some(Token::In)
    }

    fn import(&mut self) -> Option<Import<'a>> {
        let first = self.span();
        let mut path = String::new();
        loop {
            if !self.token.is_name() {
                self.gap("the name of a module");
                return None;
            }
            path += self.token_text();
            self.advance();
            if !self.eat(Token::Dot) {
                let module = Ident { name: self.names.intern(&path), span: self.since(first) };
                return Some(Import { module, qualified: false, alias: None, hiding: false, items: None });
            }
            path.push('.');
        }
    }

    fn option(&mut self, options: &mut Options) {
        const POLY_KINDS: &str = "poly_kinds";
        if !self.token.is_name() {
            self.gap("the name of an option");
            return;
        }
        if self.token_text() == POLY_KINDS {
            options.poly_kinds = true;
        } else {
            let message = format!("there is no option {}", self.quoted(self.span()));
            let error = Diagnostic::new(Code::Syntax, self.span(), message);
            self.report(error.help(format!("the only option is `{POLY_KINDS}`")));
        }
        self.advance();
    }

    /// `T a : k = t`, after `type`.
    pub(super) fn alias(&mut self) -> &'a Alias<'a> {
        let header = self.header();
        self.expect(Token::Equals);
        let body = self.part(Self::ty);
        self.alloc(Alias { header, body })
    }

    pub(super) fn def(&mut self) -> Def<'a> {
        let errors = self.diagnostics.len();
        let name = self.term_name("a name");
        let mut parameters = self.fun_parameters();
        if self.too_deep {
            parameters = &[];
        }
        let result = self.eat_colon().then(|| self.part(Self::ty)).map(|ty| self.alloc(ty));
        if result.is_some() && self.at_end_of_declaration() {
            let help =
                "the body follows the signature, as in `def f : Int -> Int = fun x -> x`; a `val` has none";
            self.report(self.missing_error("`=`").help(help));
        }
        if parameters.is_empty()
            && result.is_some()
            && self.at(Token::Equals)
            && self.diagnostics.len() == errors
        {
            self.sound_lexemes = self.position;
        }
        let body = self.def_body();
        Def { name, parameters, result, body }
    }

    /// From the `=` on.
    pub(super) fn def_body(&mut self) -> Expr<'a> {
        if self.is_mending {
            return self.part(Self::definition_body);
        }
        self.start_body();
        self.part(Self::term)
    }

    /// Takes the `=` that ends a head.
    #[inline]
    pub(super) fn start_body(&mut self) {
        self.is_in_head &= !self.in_gap;
        self.expect(Token::Equals);
        self.is_in_head = false;
    }

    /// Constructors or equations. The first needs no bar, and one that is only a gap is left out.
    pub(super) fn alternatives<T: Copy>(
        &mut self,
        mut alternative: impl FnMut(&mut Self) -> Option<T>,
    ) -> &'a [T] {
        let mut items = Items::new();
        self.eat(Token::Bar);
        loop {
            items.extend(alternative(self));
            if self.is_mending && self.at_bare_constructor() {
                let span = Span { end: self.span().start, ..self.span() };
                self.habit(span, "a constructor starts with `|`", "", Some("| "));
                continue;
            } else if self.at(Token::Upper) && self.peek(1) == Token::Colon {
                self.missing("`|`");
                continue;
            }
            self.skip_to_next_arm();
            if !self.eat(Token::Bar) {
                return self.alloc_all(&items);
            }
        }
    }

    /// Whether a `where` is followed by nothing.
    fn at_end_of_declaration(&self) -> bool {
        matches!(self.token, Token::Stop | Token::Type)
    }

    pub(super) fn data(&mut self) -> DeclarationForm<'a> {
        let header = self.header();
        let has_constructors = match self.token {
            Token::Where => {
                self.advance();
                !self.at_end_of_declaration()
            }
            _ if self.at_end_of_declaration() => false,
            _ => self.expect(Token::Equals) || self.at(Token::Bar),
        };
        let constructors = if has_constructors { self.alternatives(Self::constructor) } else { &[] };
        self.deriving_clause();
        DeclarationForm::Data(self.alloc(Data { is_newtype: false, header, constructors, deriving: &[] }))
    }

    pub(super) fn constructor(&mut self) -> Option<DataConstructor<'a>> {
        if self.is_mending && self.peek(1) == Token::Of {
            return Some(self.constructor_with_of());
        }
        let existentials = if self.at(Token::Forall) { self.quantifier().1 } else { &[] };
        let context = self.context();
        let name = self.constructor_name();
        let form = if existentials.is_empty() && context.is_none() && self.eat_colon() {
            let ty = self.part(Self::ty);
            ConstructorForm::Signature(self.alloc(ty))
        } else {
            let mut fields = Items::new();
            while self.at_type_argument() && !self.at_deriving() {
                fields.push(self.part(Self::type_atom));
            }
            ConstructorForm::Plain { existentials, context, fields: self.alloc_all(&fields) }
        };
        (name.span.start < name.span.end).then_some(DataConstructor { labels: &[], strict: &[], name, form })
    }

    /// `context =>`, before a constructor or a class.
    fn context(&mut self) -> Option<&'a Type<'a>> {
        self.comes_in_head(Token::FatArrow).then(|| {
            let context = self.part(Self::type_operators);
            self.expect(Token::FatArrow);
            self.alloc(context)
        })
    }

    fn in_head<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        self.enclosure = Enclosure::Head;
        let head = parse(self);
        self.enclosure = Enclosure::Other;
        head
    }

    /// The members of a class or an instance, each with its name. With none, the braces may be left out.
    fn members<T: Copy>(&mut self, rest: impl Fn(&mut Self, Ident) -> T) -> Items<T> {
        if self.at(Token::Where) {
            self.report(self.unexpected_error("`{`").help("members stand in braces, with no `where`"));
            self.skip_to(self.position + 1);
        }
        if !self.at(Token::OpenBrace) {
            if !self.at_end_of_declaration() {
                self.missing("`{`");
                self.doubt(self.position);
            }
            return Items::new();
        }
        let members = self.list(|p| {
            let name = p.term_name("the name of a method");
            Some(rest(p, name)).filter(|_| name.name != Name::ANONYMOUS)
        });
        members.into_iter().flatten().collect()
    }

    fn at_members_by_layout(&mut self) -> bool {
        self.is_mending
            && (self.at(Token::Where) && self.peek(1) != Token::OpenBrace || self.at_braced_clauses())
    }

    fn class(&mut self) -> DeclarationForm<'a> {
        let (context, header) = self.in_head(|p| (p.context(), p.header()));
        let members = if self.at_members_by_layout() {
            let default = |equations| Method { equations, signature: None };
            let members = self.members_by_layout(header.parameters).into_iter();
            members.map(|member| (member.signature, member.definition.map(default))).collect()
        } else {
            self.members(Self::class_member)
        };
        let methods: Items<_> = members.iter().filter_map(|member| member.0).collect();
        let defaults: Items<_> = members.iter().filter_map(|member| member.1).collect();
        DeclarationForm::Class(self.alloc(Class {
            context,
            header,
            methods: self.alloc_all(&methods),
            defaults: if self.too_deep { &[] } else { self.alloc_all(&defaults) },
            associated: &[],
            dependencies: &[],
        }))
    }

    /// A method's signature, its default, or both as in `m : t = e`.
    fn class_member(&mut self, name: Ident) -> (Option<Field<'a>>, Option<Method<'a>>) {
        self.is_in_head = true;
        let signature = (!self.at_default()).then(|| self.field(name));
        let default = (signature.is_none() || self.at(Token::Equals)).then(|| {
            let function = self.function_parts(false);
            Method { equations: self.equations(name, function), signature: None }
        });
        (signature, default)
    }

    /// Whether parameters and `=` follow a method's name. Without the `=` it is a signature that lacks its `:`.
    fn at_default(&mut self) -> bool {
        let mut position = self.position;
        loop {
            match self.lexemes[position].token {
                Token::Equals => return true,
                Token::Colon => return position > self.position,
                Token::At | Token::OpenEvidence => {}
                token if token.starts_pattern_atom() => {}
                _ => return false,
            }
            position = self.after_group(position);
        }
    }

    fn instance(&mut self) -> DeclarationForm<'a> {
        let instance = if self.token.starts_bound_name() && self.peek(1) == Token::Colon {
            let name = self.term_name("a name");
            let head = self.field(name).ty;
            self.start_body();
            Instance {
                overlap: Default::default(),
                name: Some(name),
                head,
                body: InstanceBody::Dictionary(self.part(Self::term)),
            }
        } else {
            let head = self.in_head(|p| p.part(Self::ty));
            let methods = if self.at_members_by_layout() {
                let members = self.members_by_layout(&[]).into_iter();
                members.filter_map(|member| Some((member.name, member.definition?.body))).collect()
            } else {
                self.members(|p, name| (name, p.function_binding()))
            };
            Instance {
                overlap: Default::default(),
                name: None,
                head,
                body: InstanceBody::Methods(if self.too_deep { &[] } else { self.alloc_all(&methods) }),
            }
        };
        DeclarationForm::Instance(self.alloc(instance))
    }

    fn family(&mut self) -> DeclarationForm<'a> {
        let header = self.header();
        if self.at(Token::Bar) {
            self.missing("`where`");
        }
        let equations = (self.eat(Token::Where) || self.at(Token::Bar))
            .then(|| if self.at_end_of_declaration() { &[][..] } else { self.alternatives(Self::equation) });
        DeclarationForm::Family(self.alloc(Family { is_data: false, injective: &[], header, equations }))
    }

    fn equation(&mut self) -> Option<Equation<'a>> {
        let binders = self.at(Token::Forall).then(|| self.quantifier().1);
        let left = self.part(Self::type_operators);
        self.expect(Token::Equals);
        let right = self.part(Self::ty);
        (left.span.start < left.span.end).then_some(Equation { binders, left, right })
    }
}
