//! Declarations at the top level, in a class and in an instance. Terms are skipped.

use smallvec::SmallVec;

use super::parser::Parser;
use super::token::Tag;
use crate::core::{Associativity, Fixity, Global};
use crate::syntax::ast::*;

pub(super) type Idents = SmallVec<[Ident; 2]>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Top,
    Class,
    Instance,
}

fn class_of(mut head: &Type<'_>) -> Option<Path> {
    loop {
        head = match head.form {
            TypeForm::Name(path) => return Some(path),
            TypeForm::Bind(_, (_, inner))
            | TypeForm::Constrained([_, inner])
            | TypeForm::Apply((inner, _)) => inner,
            TypeForm::Infix((_, [(operator, _)])) => operator,
            _ => return None,
        };
    }
}

impl<'a> Parser<'a, '_> {
    /// Reads one item, which may declare nothing or several things.
    pub fn declaration(&mut self, place: Place, into: &mut Vec<Declaration<'a>>) {
        let (span, keyword) = (self.tokens[self.at].span.to(self.tokens[self.item.end - 1].span), self.tag());
        let mut declare = |form| into.push(Declaration { span, form });
        self.at += 1;
        let form = match (keyword, place) {
            (Tag::Data | Tag::Newtype, _) => self.after_data(place),
            (Tag::Type, _) => self.after_type(place),
            (Tag::Class, Place::Top) => self.class(&mut declare),
            (Tag::Instance, Place::Top) => Some(self.instance()),
            (Tag::Deriving, Place::Top) => self.standalone_deriving(),
            (Tag::Foreign, Place::Top) => self.foreign(),
            (Tag::Default, Place::Class) => self.default_signature(),
            (Tag::Infix, _) => return self.fixity(Associativity::None, declare),
            (Tag::InfixLeft, _) => return self.fixity(Associativity::Left, declare),
            (Tag::InfixRight, _) => return self.fixity(Associativity::Right, declare),
            (Tag::Default, _) => return self.default_types(declare),
            _ => {
                self.at -= 1;
                return self.signature_or_term(place, declare);
            }
        };
        form.into_iter().for_each(declare);
    }

    fn after_data(&mut self, place: Place) -> Option<DeclarationForm<'a>> {
        if self.eat(Tag::Instance) || place == Place::Instance {
            Some(self.data_instance())
        } else if self.eat_word("family") || place == Place::Class {
            self.family()
        } else {
            self.data()
        }
    }

    fn after_type(&mut self, place: Place) -> Option<DeclarationForm<'a>> {
        if self.eat_word("family") || place == Place::Class && self.at_associated_family() {
            self.family()
        } else if self.eat(Tag::Instance) || place != Place::Top {
            let equation = self.equation();
            Some(DeclarationForm::FamilyInstance(self.alloc(equation)))
        } else if self.word() == "role" && matches!(self.ahead(1), Tag::Constructor | Tag::OpenParen) {
            self.skip_rest();
            None
        } else if self.eat(Tag::Data) || self.eat(Tag::Newtype) {
            self.data()
        } else {
            self.synonym_or_kind_signature()
        }
    }

    /// In a class, `type F a = r` is a default, unless an injectivity annotation follows.
    fn at_associated_family(&mut self) -> bool {
        let start = self.at;
        let is_family =
            self.tag() != Tag::Instance && (!self.skip_to(&[Tag::Equals]) || self.skip_to(&[Tag::Bar]));
        self.at = start;
        is_family
    }

    fn synonym_or_kind_signature(&mut self) -> Option<DeclarationForm<'a>> {
        let head = self.in_pattern(|parser| parser.chain(false));
        let header = self.header(head)?;
        if header.parameters.is_empty() && self.eat(Tag::DoubleColon) {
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
            let kind = self.kinded_type();
            self.alloc(kind)
        })
    }

    fn family(&mut self) -> Option<DeclarationForm<'a>> {
        let head = self.in_pattern(|parser| parser.chain(false));
        let mut header = self.header(head)?;
        header.result = self.result_kind();
        if self.eat(Tag::Equals) {
            let result = self.in_pattern(Self::atom);
            header.result = self.parameter(result).binders[0].kind;
        }
        self.skip_dependencies();
        let equations = self.eat(Tag::Where).then(|| {
            let mut equations = Vec::new();
            self.block(|parser| {
                // A boot file leaves the equations out.
                if !parser.eat(Tag::DotDot) {
                    equations.push(parser.equation());
                }
            });
            self.slice(&equations)
        });
        Some(DeclarationForm::Family(self.alloc(Family {
            is_data: false,
            injective: &[],
            header,
            equations,
        })))
    }

    /// Functional dependencies and injectivity annotations say nothing of kinds.
    fn skip_dependencies(&mut self) {
        if self.eat(Tag::Bar) {
            while matches!(self.tag(), Tag::Variable | Tag::Arrow | Tag::Comma) {
                self.at += 1;
            }
        }
    }

    fn equation(&mut self) -> Equation<'a> {
        let binders = self.quantifier();
        let left = self.in_pattern(|parser| parser.chain(false));
        let left = self.in_class(left);
        self.expect(Tag::Equals, "`=`");
        Equation { binders, left, right: self.kinded_type() }
    }

    /// In an instance, the family at the head of `written` is the class's, however it was imported.
    pub fn in_class(&mut self, written: Type<'a>) -> Type<'a> {
        let Some(class) = self.instance_class else { return written };
        let form = match written.form {
            TypeForm::Apply(&(head, arguments)) => {
                let head = self.in_class(head);
                TypeForm::Apply(self.alloc((head, arguments)))
            }
            TypeForm::Infix(&(left, &[(operator, right)])) => {
                let operator = self.in_class(operator);
                TypeForm::Infix(self.alloc((left, self.slice(&[(operator, right)]))))
            }
            TypeForm::Name(path) if !self.is_variable(path.name) => {
                let module = class.qualifier.map_or("", |qualifier| self.names.text(qualifier));
                let qualifier = format!("{module}{MEMBER_OF}{}", self.names.text(class.name));
                TypeForm::Name(Path { qualifier: Some(self.names.intern(&qualifier)), ..path })
            }
            form => form,
        };
        Type { form, ..written }
    }

    fn members(&mut self, place: Place) -> Vec<Declaration<'a>> {
        let mut members = Vec::new();
        if self.eat(Tag::Where) {
            self.block(|parser| parser.declaration(place, &mut members));
        }
        members
    }

    /// The fixities in a class's body hold for the whole module, and go to `declare`.
    fn class(&mut self, declare: &mut impl FnMut(DeclarationForm<'a>)) -> Option<DeclarationForm<'a>> {
        let (context, head) = self.context_and_head();
        let header = self.header(head)?;
        self.skip_dependencies();
        let (mut methods, mut associated) = (SmallVec::<[Field<'a>; 4]>::new(), Vec::new());
        for member in self.members(Place::Class) {
            match member.form {
                DeclarationForm::Val(method) => methods.push(*method),
                DeclarationForm::Fixity(..) => declare(member.form),
                _ => associated.push(member),
            }
        }
        let (methods, associated) = (self.slice(&methods), self.slice(&associated));
        Some(DeclarationForm::Class(self.alloc(Class {
            dependencies: &[],
            defaults: &[],
            context,
            header,
            methods,
            associated,
        })))
    }

    fn instance(&mut self) -> DeclarationForm<'a> {
        let head = self.ty();
        self.instance_class = class_of(&head);
        let members = self.members(Place::Instance);
        self.instance_class = None;
        let body = InstanceBody::Declarations(self.slice(&members));
        DeclarationForm::Instance(self.alloc(Instance {
            overlap: Default::default(),
            name: None,
            head,
            body,
        }))
    }

    fn standalone_deriving(&mut self) -> Option<DeclarationForm<'a>> {
        self.deriving_strategy();
        if self.eat_word("via") {
            self.kinded_type();
        }
        self.expect(Tag::Instance, "`instance`").then(|| self.instance())
    }

    fn fixity(&mut self, associativity: Associativity, mut declare: impl FnMut(DeclarationForm<'a>)) {
        let mut precedence = 9;
        if self.tag() == Tag::Number {
            let number = self.take();
            match self.names.text(number.name).parse() {
                Ok(digit @ 0..=9) => precedence = digit,
                _ => self.error(number.span, "a precedence is a digit from 0 to 9"),
            }
        }
        self.at += usize::from(matches!(self.tag(), Tag::Type | Tag::Data));
        loop {
            let quoted = self.eat(Tag::Backtick);
            match self.tag() {
                Tag::Variable | Tag::Forall | Tag::Colon => self.at += 1,
                Tag::Operator | Tag::Constructor => {
                    declare(DeclarationForm::Fixity(self.take_ident(), Fixity { precedence, associativity }));
                }
                _ => return self.missing("an operator"),
            }
            if quoted && !self.expect(Tag::Backtick, "a backtick") || !self.eat(Tag::Comma) {
                return;
            }
        }
    }
}
