//! Types and kinds, by the grammar of GHC's user guide.

use smallvec::SmallVec;

use super::Extension;
use super::lexer::{respelled, starts_variable};
use super::parser::Parser;
use super::token::{Tag, Token};
use crate::core::{Global, Quantifier};
use crate::diagnostic::{Code, Diagnostic};

use crate::source::{Name, deep};
use crate::syntax::ast::{Binder, Hole, Ident, Parameter, Path, Type, TypeArgument, TypeForm};

pub(super) type TypeVec<'a> = SmallVec<[Type<'a>; 4]>;

pub(super) const INFERRED: TypeForm<'_> = TypeForm::Opaque(&"a wildcard in a partial signature");

impl<'a> Parser<'a, '_> {
    pub fn node(&self, start: usize, form: TypeForm<'a>) -> Type<'a> {
        Type { span: self.since(start), form }
    }

    /// A type with an optional `:: kind`.
    pub fn kinded_type(&mut self) -> Type<'a> {
        let start = self.at;
        let ty = self.ty();
        if !self.eat(Tag::DoubleColon) {
            return ty;
        }
        self.require_kind_signatures();
        let kind = self.ty();
        self.node(start, TypeForm::Ascribe(self.alloc([ty, kind])))
    }

    pub fn require_kind_signatures(&mut self) {
        self.require(Extension::KindSignatures, self.since(self.at - 1), "a kind after `::`");
    }

    /// The type of a term. It starts with [`TypeForm::Bind`] only if `forall` is its first word, since one in
    /// parentheses brings nothing into scope: `(forall a. t)` is given as `() => forall a. t`.
    pub fn signature_type(&mut self) -> Type<'a> {
        let is_parenthesized = self.tag() == Tag::OpenParen;
        let outer = std::mem::replace(&mut self.in_signature, self.terms);
        let ty = self.ty();
        self.in_signature = outer;
        if !(self.terms && is_parenthesized && matches!(ty.form, TypeForm::Bind(..))) {
            return ty;
        }
        let empty = Type { form: TypeForm::Tuple { items: self.alloc_list(&[]), ticked: false }, ..ty };
        Type { form: TypeForm::Constrained(self.alloc([empty, ty])), ..ty }
    }

    pub fn ty(&mut self) -> Type<'a> {
        let start = self.at;
        match self.tag() {
            Tag::Forall => return self.nested_type(Self::forall),
            Tag::OpenBrace => return self.nested_type(Self::record_signature),
            Tag::Operator if self.prefix() == "?" && self.ahead(2) == Tag::DoubleColon => {
                self.at += 3;
                self.nested_type(Self::ty);
                return self.node(start, TypeForm::Opaque(&"an implicit parameter"));
            }
            _ => {}
        }
        let mut left = self.chain(false);
        if self.at_multiplicity() {
            self.at += 1;
            left = self.under_multiplicity(left);
        }
        let form = match self.tag() {
            Tag::Arrow => TypeForm::Arrow,
            Tag::FatArrow => TypeForm::Constrained,
            _ => return left,
        };
        self.at += 1;
        let right = deep(|| self.ty());
        self.node(start, form(self.alloc([left, right])))
    }

    /// Multiplicities are erased. A variable for one must still be bound, so it makes the parameter unknown.
    fn under_multiplicity(&mut self, parameter: Type<'a>) -> Type<'a> {
        if self.eat(Tag::Number) {
            return parameter;
        }
        let written = self.atom();
        if !matches!(written.form, TypeForm::Name(path) if self.is_variable(path.name)) {
            return parameter;
        }
        let unknown = Type { form: TypeForm::Opaque(&"a variable for a multiplicity"), ..written };
        let any_kind = Type { form: TypeForm::Unknown, ..written };
        let variable = Type { form: TypeForm::Ascribe(self.alloc([written, any_kind])), ..written };
        let arguments = self.slice(&[parameter, variable].map(TypeArgument::Type));
        Type { form: TypeForm::Apply(self.alloc((unknown, arguments))), ..parameter }
    }

    fn at_multiplicity(&self) -> bool {
        self.prefix() == "%" && self.extensions.has(Extension::LinearTypes)
    }

    pub fn nested_type(&mut self, read: impl FnOnce(&mut Self) -> Type<'a>) -> Type<'a> {
        if self.stop_if_too_deep() {
            return Type { span: self.gap(), form: TypeForm::Hole(&Hole::EMPTY) };
        }
        self.nested(read)
    }

    fn forall(&mut self) -> Type<'a> {
        let (start, keyword) = (self.at, self.take().span);
        self.require(Extension::ExplicitForAll, keyword, "`forall`");
        let binders = self.binders();
        if self.eat(Tag::Arrow) {
            self.ty();
            return self.node(start, TypeForm::Opaque(&"a visible dependent quantifier"));
        }
        self.expect_dot();
        match (binders, self.ty()) {
            ([], body) => body,
            (_, body) => self.node(start, TypeForm::Bind(Quantifier::Forall, self.alloc((binders, body)))),
        }
    }

    /// `forall a b.`, if it is there.
    pub fn quantifier(&mut self) -> Option<&'a [Parameter<'a>]> {
        self.eat(Tag::Forall).then(|| {
            let binders = self.binders();
            self.expect_dot();
            binders
        })
    }

    fn expect_dot(&mut self) {
        if !self.eat_word(".") {
            self.missing("`.`");
        }
    }

    fn binders(&mut self) -> &'a [Parameter<'a>] {
        let mut parameters = SmallVec::<[Parameter<'a>; 4]>::new();
        loop {
            let (start, is_braced) = (self.at, self.tag() == Tag::OpenBrace);
            let ty = match self.tag() {
                Tag::Variable | Tag::Underscore | Tag::OpenParen => self.in_pattern(Self::atom),
                Tag::OpenBrace => {
                    self.at += 1;
                    let ty = self.in_pattern(Self::kinded_type);
                    self.expect(Tag::CloseBrace, "`}`");
                    ty
                }
                _ => return self.slice(&parameters),
            };
            let span = if is_braced { self.since(start) } else { ty.span };
            parameters.push(Parameter { span, ..self.parameter(ty) });
        }
    }

    /// Reads again as a binder what was parsed as a type.
    pub fn parameter(&mut self, ty: Type<'a>) -> Parameter<'a> {
        let (variable, kind) = match ty.form {
            TypeForm::Ascribe([variable, kind]) => (*variable, Some(kind)),
            _ => (ty, None),
        };
        let name = match variable.form {
            TypeForm::Name(Path { qualifier: None, name, ticked: false }) if self.is_variable(name) => name,
            TypeForm::Wildcard => Name::ANONYMOUS,
            _ => {
                self.error(variable.span, "expected a type variable");
                Name::ANONYMOUS
            }
        };
        let binder = Binder { name: Ident { name, span: variable.span }, kind };
        Parameter { span: ty.span, binders: self.slice(&[binder]) }
    }

    pub fn is_variable(&self, name: Name) -> bool {
        self.names.text(name).starts_with(starts_variable)
    }

    /// A GADT constructor's `{ x :: a, y :: b } -> T`, which is `a -> b -> T`.
    fn record_signature(&mut self) -> Type<'a> {
        let fields = self.record_fields();
        self.expect(Tag::Arrow, "`->`");
        let result = self.ty();
        fields.iter().rfold(result, |result, field| Type {
            span: field.span.to(result.span),
            form: TypeForm::Arrow(self.alloc([*field, result])),
        })
    }

    /// Applications with operators between them. Among `fields`, any `!` marks strictness.
    pub fn chain(&mut self, fields: bool) -> Type<'a> {
        let start = self.at;
        let first = self.application(fields);
        let mut rest = SmallVec::<[(Type<'a>, Type<'a>); 2]>::new();
        while let Some(operator) = self.operator() {
            // A head may have its name between backticks with no extension.
            let is_head = self.in_pattern && self.tokens[self.at - 1].tag == Tag::Backtick;
            if !fields && !is_head && !matches!(operator.form, TypeForm::BuiltIn(Global::EQUAL_CONSTRAINT)) {
                self.require(Extension::TypeOperators, operator.span, "an operator in a type");
            }
            rest.push((operator, self.application(fields)));
        }
        match rest[..] {
            [] => first,
            [(Type { form: TypeForm::BuiltIn(Global::EQUAL_CONSTRAINT), .. }, right)] => {
                self.node(start, TypeForm::Equal(self.alloc([first, right])))
            }
            _ => self.node(start, TypeForm::Infix(self.alloc((first, self.slice(&rest))))),
        }
    }

    fn operator(&mut self) -> Option<Type<'a>> {
        let (start, ticked) = (self.at, self.tag() == Tag::Tick);
        let form = match self.ahead(ticked.into()) {
            Tag::Operator | Tag::Colon if !self.at_multiplicity() => {
                if ticked {
                    self.at += 1;
                }
                let token = self.take();
                self.name(token, ticked)
            }
            Tag::Backtick => {
                self.at += usize::from(ticked) + 1;
                let ticked = ticked | self.eat(Tag::Tick);
                let form = match self.tag() {
                    Tag::Constructor | Tag::Variable => {
                        let token = self.take();
                        self.name(token, ticked)
                    }
                    Tag::Underscore => self.atom().form,
                    _ => self.missing_type().form,
                };
                self.expect(Tag::Backtick, "a backtick");
                form
            }
            _ => return None,
        };
        Some(self.node(start, form))
    }

    #[inline]
    pub fn name(&mut self, token: Token, ticked: bool) -> TypeForm<'a> {
        let Token { qualifier, name, .. } = token;
        match (token.tag, self.names.bytes(name)) {
            (Tag::Colon, _) => return TypeForm::BuiltIn(Global::CONS),
            (Tag::Operator, b"~") => return TypeForm::BuiltIn(Global::EQUAL_CONSTRAINT),
            (Tag::Variable, [b'_', ..]) if self.in_pattern => drop(self.underscored.insert(name)),
            (Tag::Variable, [b'_', ..]) if self.in_signature && !self.has_named_wildcards() => {}
            (Tag::Variable, [b'_', ..]) if !self.underscored.contains(&name) => {
                if self.infers_wildcards() {
                    return INFERRED;
                }
                return TypeForm::Hole(self.alloc(Hole { name: Some(name), ..Hole::EMPTY }));
            }
            _ => {}
        }
        TypeForm::Name(Path { qualifier, name, ticked })
    }

    /// Whether a wildcard here is part of a finished program, and so no hole.
    pub fn infers_wildcards(&self) -> bool {
        self.in_signature && self.has(Extension::PartialTypeSignatures)
    }

    /// GHC2021 has `NamedWildCards`, but a wildcard is an error there without `PartialTypeSignatures`.
    fn has_named_wildcards(&self) -> bool {
        self.has(Extension::NamedWildCards) && self.has(Extension::PartialTypeSignatures)
    }

    /// Takes a string or a character, and gives the text between its quotes.
    pub fn take_unquoted(&mut self) -> Name {
        let literal = self.take().name;
        let text = self.names.text(literal);
        let quotes = if text.starts_with("\"\"\"") { 3 } else { 1 };
        let quote = if text.starts_with('"') { '"' } else { '\'' };
        let inside = respelled(&text[quotes..text.len() - quotes], quote);
        self.names.intern(&inside)
    }

    /// Takes a numeral, and gives its value in decimal, so that `0x10` and `16` are one type.
    pub fn take_natural(&mut self) -> Name {
        let written = self.take().name;
        let text = self.names.text(written).replace('_', "").to_ascii_lowercase();
        let radices = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)];
        let digits =
            radices.into_iter().find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)));
        let value = digits.and_then(|(digits, radix)| u128::from_str_radix(digits, radix).ok());
        value.map_or(written, |value| self.names.intern(&value.to_string()))
    }

    fn application(&mut self, fields: bool) -> Type<'a> {
        let start = self.at;
        if self.eat_operator("!") && self.terms && !self.in_constructors {
            let message = "only the field of a constructor can be marked as strict";
            let error = Diagnostic::new(Code::Syntax, self.since(start), message);
            self.object(error.help("a function's argument is made strict by `!` on its pattern"));
        }
        let head = self.atom();
        let mut arguments = SmallVec::<[TypeArgument<'a>; 4]>::new();
        loop {
            if self.at_atom() || fields && self.eat_operator("!") {
                arguments.push(TypeArgument::Type(self.atom()));
            } else if self.eat_operator("@") {
                arguments.push(TypeArgument::Kind(self.bump.alloc(self.atom())));
            } else if self.tag() == Tag::Operator && self.word() == "@*" {
                let span = self.take().span;
                arguments.push(TypeArgument::Kind(
                    self.alloc(Type { span, form: TypeForm::BuiltIn(Global::STAR) }),
                ));
            } else if arguments.is_empty() {
                return head;
            } else {
                break;
            }
        }
        let head = match head.form {
            TypeForm::Apply((inner, earlier)) => {
                arguments.insert_from_slice(0, earlier);
                *inner
            }
            _ => head,
        };
        self.node(start, TypeForm::Apply(self.alloc((head, self.slice(&arguments)))))
    }
}
