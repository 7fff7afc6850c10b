//! Declarations at the top level, in a class, in an instance and in a term.

use smallvec::SmallVec;

use super::Extension;
use super::layout::Block;
use super::parser::Parser;
use super::terms::Group;
use super::token::{Tag, Tags, tags};
use crate::core::{Associativity, Fixity, Global, Role};
use crate::syntax::ast::{
    Alias, DeclarationForm, Equation, Family, Field, Header, Ident, Parameter, Path, Type, TypeArgument,
    TypeForm,
};

pub(super) type Idents = SmallVec<[Ident; 2]>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Top,
    Class,
    Instance,
    /// After `let`, or the `where` of a term.
    Local,
}

impl<'a> Parser<'a, '_> {
    /// Reads one item, which may declare nothing or several things.
    pub fn declaration(&mut self, place: Place, group: &mut Group<'a>) {
        let (start, keyword) = (self.at, self.tag());
        let mut forms = SmallVec::<[DeclarationForm<'a>; 2]>::new();
        let mut declare = |form| forms.push(form);
        self.at += 1;
        let form = match (keyword, place) {
            (Tag::Data | Tag::Newtype, Place::Top | Place::Class | Place::Instance) => {
                self.after_data(place, keyword == Tag::Newtype)
            }
            (Tag::Type, Place::Top | Place::Class | Place::Instance) => self.after_type(place),
            (Tag::Class, Place::Top) => self.class(&mut declare),
            (Tag::Instance, Place::Top) => Some(self.instance()),
            (Tag::Deriving, Place::Top) => self.standalone_deriving(),
            (Tag::Foreign, Place::Top) => self.foreign(),
            (Tag::Default, Place::Class) => self.default_signature(group),
            (Tag::Default, Place::Top) => self.default_types(&mut declare),
            (Tag::Infix, _) => self.fixity(Associativity::None, &mut declare),
            (Tag::InfixLeft, _) => self.fixity(Associativity::Left, &mut declare),
            (Tag::InfixRight, _) => self.fixity(Associativity::Right, &mut declare),
            (Tag::Pragma, _) => None,
            _ => {
                self.at = start;
                return self.signature_or_binding(place, group);
            }
        };
        if self.at_stray() {
            self.finish();
        }
        let span = self.since(start);
        forms.into_iter().chain(form).for_each(|form| self.declare(group, span, form));
    }

    fn after_data(&mut self, place: Place, is_newtype: bool) -> Option<DeclarationForm<'a>> {
        if self.eat(Tag::Instance) || place == Place::Instance {
            self.require_families();
            Some(self.data_instance(is_newtype))
        } else if self.eat_word("family") || place == Place::Class {
            self.family(true)
        } else {
            self.data(is_newtype)
        }
    }

    fn require_families(&mut self) {
        self.require(Extension::TypeFamilies, self.since(self.at - 1), "a family or its instance");
    }

    fn after_type(&mut self, place: Place) -> Option<DeclarationForm<'a>> {
        if self.eat_word("family") || place == Place::Class && self.at_associated_family() {
            self.family(false)
        } else if self.eat(Tag::Instance) || place != Place::Top {
            self.require_families();
            let equation = self.equation();
            Some(DeclarationForm::FamilyInstance(self.alloc(equation)))
        } else if self.word() == "role" && matches!(self.ahead(1), Tag::Constructor | Tag::OpenParen) {
            self.roles()
        } else if self.eat(Tag::Data) || self.eat(Tag::Newtype) {
            self.data(false)
        } else {
            self.synonym_or_kind_signature()
        }
    }

    fn roles(&mut self) -> Option<DeclarationForm<'a>> {
        let keyword = self.take().span;
        self.require(Extension::RoleAnnotations, keyword, "`type role`");
        let written = self.atom();
        let name = self.declared_name(written, "the name of a type")?;
        let mut roles = SmallVec::<[Option<Role>; 8]>::new();
        while matches!(self.tag(), Tag::Variable | Tag::Underscore) {
            roles.push(match self.word() {
                "nominal" => Some(Role::Nominal),
                "representational" => Some(Role::Representational),
                "phantom" => Some(Role::Phantom),
                "" => None,
                _ => {
                    self.missing("`nominal`, `representational`, `phantom` or `_`");
                    None
                }
            });
            self.at += 1;
        }
        Some(DeclarationForm::Roles(self.alloc((name, self.slice(&roles)))))
    }

    /// In a class, `type F a = r` is a default, unless an injectivity annotation follows.
    fn at_associated_family(&mut self) -> bool {
        let start = self.at;
        let is_family =
            self.tag() != Tag::Instance && (!self.skip_to(tags!(Equals)) || self.skip_to(tags!(Bar)));
        self.at = start;
        is_family
    }

    fn synonym_or_kind_signature(&mut self) -> Option<DeclarationForm<'a>> {
        let head = self.in_pattern(|parser| parser.chain(false));
        let header = self.header(head)?;
        if header.parameters.is_empty() && self.eat(Tag::DoubleColon) {
            self.require(Extension::StandaloneKindSignatures, header.name.span, "a signature for a type");
            let ty = self.kinded_type();
            return Some(DeclarationForm::KindSignature(self.alloc(Field { label: header.name, ty })));
        }
        self.expect(Tag::Equals, "`=`");
        let body = self.kinded_type();
        Some(DeclarationForm::Alias(self.alloc(Alias { header, body })))
    }

    pub fn context_and_head(&mut self) -> (Option<&'a Type<'a>>, Type<'a>) {
        self.in_pattern(|parser| {
            let first = parser.chain(false);
            if parser.eat(Tag::FatArrow) {
                (Some(parser.alloc(first)), parser.chain(false))
            } else {
                (None, first)
            }
        })
    }

    /// Reads again as a declaration's head what was parsed as a type: `T a b`, `a + b` or `(a + b) c`.
    pub fn header(&mut self, written: Type<'a>) -> Option<Header<'a>> {
        let (mut head, arguments) = match written.form {
            TypeForm::Apply(&applied) => applied,
            _ => (written, &[][..]),
        };
        let mut parameters = SmallVec::<[Parameter<'a>; 4]>::new();
        match head.form {
            TypeForm::Infix(&(left, &[(operator, right)])) => {
                parameters.extend([self.parameter(left), self.parameter(right)]);
                head = operator;
            }
            TypeForm::Equal(&[left, right]) => {
                parameters.extend([self.parameter(left), self.parameter(right)]);
                head.form = TypeForm::BuiltIn(Global::EQUAL_CONSTRAINT);
            }
            _ => {}
        }
        let name = self.declared_name(head, "the name of a type")?;
        let mut invisible = Idents::new();
        for argument in arguments {
            match *argument {
                TypeArgument::Type(ty) => parameters.push(self.parameter(ty)),
                TypeArgument::Kind(kind) => invisible.push(self.parameter(*kind).binders[0].name),
            }
        }
        Some(Header {
            name,
            parameters: self.slice(&parameters),
            invisible: self.slice(&invisible),
            result: None,
        })
    }

    pub fn declared_name(&mut self, written: Type<'a>, what: &str) -> Option<Ident> {
        let name = match written.form {
            TypeForm::Name(Path { qualifier: None, name, ticked: false }) if !self.is_variable(name) => name,
            TypeForm::BuiltIn(Global::STAR) => self.names.intern("*"),
            TypeForm::BuiltIn(Global::EQUAL_CONSTRAINT) => self.names.intern("~"),
            _ => {
                self.error(
                    written.span,
                    format!("expected {what}, which starts with a capital or is an operator"),
                );
                return None;
            }
        };
        Some(Ident { name, span: written.span })
    }

    pub fn result_kind(&mut self) -> Option<&'a Type<'a>> {
        self.eat(Tag::DoubleColon).then(|| {
            self.require_kind_signatures();
            let kind = self.kinded_type();
            self.alloc(kind)
        })
    }

    fn family(&mut self, is_data: bool) -> Option<DeclarationForm<'a>> {
        self.require_families();
        let head = self.in_pattern(|parser| parser.chain(false));
        let mut header = self.header(head)?;
        header.result = self.result_kind();
        if !is_data && self.eat(Tag::Equals) {
            let result = self.in_pattern(Self::atom);
            header.result = self.parameter(result).binders[0].kind;
        }
        if self.tag() == Tag::Bar {
            self.require(Extension::TypeFamilyDependencies, self.tokens[self.at].span, "injectivity");
        }
        let injective = self.dependencies().first().map_or(&[][..], |dependency| dependency.to);
        let equations = (!is_data && self.eat(Tag::Where)).then(|| {
            let mut equations = Vec::new();
            self.block(Block::Declarations, |parser| {
                // A boot file leaves the equations out.
                if !parser.eat(Tag::DotDot) {
                    equations.push(parser.equation());
                }
            });
            self.slice(&equations)
        });
        Some(DeclarationForm::Family(self.alloc(Family { is_data, injective, header, equations })))
    }

    fn equation(&mut self) -> Equation<'a> {
        let binders = self.quantifier();
        let left = self.in_pattern(|parser| parser.chain(false));
        let left = self.in_class(left);
        self.expect(Tag::Equals, "`=`");
        Equation { binders, left, right: self.kinded_type() }
    }

    fn fixity(
        &mut self,
        associativity: Associativity,
        declare: &mut impl FnMut(DeclarationForm<'a>),
    ) -> Option<DeclarationForm<'a>> {
        let mut precedence = 9;
        if matches!(self.tag(), Tag::Number | Tag::Fraction | Tag::String | Tag::Char) {
            let number = self.take();
            match self.names.text(number.name).parse() {
                Ok(digit @ 0..=9) => precedence = digit,
                _ => self.error(number.span, "a precedence is a digit from 0 to 9"),
            }
        }
        if matches!(self.tag(), Tag::Type | Tag::Data) {
            self.at += 1;
        }
        loop {
            let quoted = self.eat(Tag::Backtick);
            match self.tag() {
                Tag::Colon => self.at += 1,
                Tag::Variable | Tag::Forall if !self.terms => self.at += 1,
                Tag::Variable | Tag::Forall | Tag::Operator | Tag::Constructor => {
                    declare(DeclarationForm::Fixity(self.take_ident(), Fixity { precedence, associativity }));
                }
                _ => self.missing("an operator"),
            }
            if quoted && !self.expect(Tag::Backtick, "a backtick") || !self.eat(Tag::Comma) {
                return None;
            }
        }
    }
}
