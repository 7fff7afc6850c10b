//! Classes and instances.

use smallvec::SmallVec;

use super::Extension;
use super::declarations::{Idents, Place};
use super::layout::Block;
use super::parser::Parser;
use super::terms::Group;
use super::token::Tag;
use crate::core::Overlap;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{
    Class, Declaration, DeclarationForm, Dependency, Field, Ident, Instance, InstanceBody, MEMBER_OF, Method,
    Path, Strategy, Type, TypeForm,
};

impl<'a> Parser<'a, '_> {
    /// The fixities in a class's body hold for the whole module, and go to `declare`.
    pub fn class(&mut self, declare: &mut impl FnMut(DeclarationForm<'a>)) -> Option<DeclarationForm<'a>> {
        let (context, head) = self.context_and_head();
        let header = self.header(head)?;
        if header.parameters.len() != 1 && self.tag() != Tag::Bar {
            self.require(Extension::MultiParamTypeClasses, head.span, "a class without just one parameter");
        }
        if self.tag() == Tag::Bar {
            self.require(Extension::FunctionalDependencies, self.tokens[self.at].span, "a dependency");
        }
        let dependencies = self.dependencies();
        let (members, defaults) = self.members(Place::Class);
        let (mut methods, mut associated) = (SmallVec::<[Field<'a>; 4]>::new(), Vec::new());
        for member in members {
            match member.form {
                DeclarationForm::Val(method) => methods.push(*method),
                DeclarationForm::Fixity(..) => declare(member.form),
                _ => associated.push(member),
            }
        }
        let (methods, associated) = (self.slice(&methods), self.slice(&associated));
        Some(DeclarationForm::Class(self.alloc(Class {
            dependencies,
            defaults,
            context,
            header,
            methods,
            associated,
        })))
    }

    /// `| a b -> c, c -> a`, if it is there. A family's injectivity is written so too.
    pub fn dependencies(&mut self) -> &'a [Dependency<'a>] {
        let (mut dependencies, mut separator) = (Vec::new(), Tag::Bar);
        while self.eat(separator) {
            let from = self.variables();
            self.expect(Tag::Arrow, "`->`");
            dependencies.push(Dependency { from, to: self.variables() });
            separator = Tag::Comma;
        }
        self.slice(&dependencies)
    }

    fn variables(&mut self) -> &'a [Ident] {
        let mut variables = Idents::new();
        while self.tag() == Tag::Variable {
            variables.push(self.take_ident());
        }
        self.slice(&variables)
    }

    pub fn instance(&mut self) -> DeclarationForm<'a> {
        let (overlap, head) = (self.overlap(), self.signature_type());
        self.instance_class = head.head();
        let (members, methods) = self.members(Place::Instance);
        self.instance_class = None;
        let members = self.slice(&members);
        let body = if self.terms {
            InstanceBody::Members(members, methods)
        } else {
            InstanceBody::Declarations(members)
        };
        DeclarationForm::Instance(self.alloc(Instance { overlap, name: None, head, body }))
    }

    pub fn standalone_deriving(&mut self) -> Option<DeclarationForm<'a>> {
        self.require(Extension::StandaloneDeriving, self.since(self.at - 1), "`deriving` on its own");
        let (strategy, via) = (self.deriving_strategy(), self.via());
        self.expect(Tag::Instance, "`instance`").then_some(())?;
        // The context may be `_`, and is then inferred.
        let (overlap, head) =
            (self.overlap(), if self.terms { self.in_pattern(Self::ty) } else { self.ty() });
        let body = match self.terms {
            true => InstanceBody::Derived(via.map_or(strategy, |_| Some(Strategy::Newtype)), via),
            false => InstanceBody::Declarations(&[]),
        };
        Some(DeclarationForm::Instance(self.alloc(Instance { overlap, name: None, head, body })))
    }

    fn overlap(&mut self) -> Overlap {
        let pragma = (self.tag() == Tag::Pragma).then(|| self.take().name);
        let (yields, overrides, is_incoherent) = match pragma.map(|name| self.names.text(name)) {
            Some("OVERLAPPABLE") => (true, false, false),
            Some("OVERLAPPING") => (false, true, false),
            Some("OVERLAPS") => (true, true, false),
            Some("INCOHERENT") => (true, true, true),
            _ if self.has(Extension::IncoherentInstances) => (true, true, true),
            _ if self.has(Extension::OverlappingInstances) => (true, true, false),
            _ => return Overlap::default(),
        };
        Overlap { yields, overrides, is_incoherent }
    }

    /// The methods that a body defines, each with its signature, and all else that it declares.
    fn members(&mut self, place: Place) -> (Vec<Declaration<'a>>, &'a [Method<'a>]) {
        let mut group = Group::default();
        if self.eat(Tag::Where) {
            self.block(Block::Declarations, |parser| parser.declaration(place, &mut group));
        }
        if let Some(first) = group.signatures.first().filter(|_| place == Place::Instance) {
            self.require(Extension::InstanceSigs, first.label.span, "a signature in an instance");
        }
        let mut signatures = self.take_signatures(&mut group);
        let (mut others, mut methods) = (Vec::new(), SmallVec::<[Method<'a>; 4]>::new());
        for member in self.close_group(&mut group) {
            match member.form {
                DeclarationForm::Equations(&equations) => {
                    let signature = signatures.remove(&equations.name.name).map(|signature| &signature.ty);
                    methods.push(Method { equations, signature });
                }
                DeclarationForm::Destructure((pattern, _)) => {
                    let message = "a method is defined by its name, not by a pattern";
                    self.object(Diagnostic::new(Code::BadDeclaration, pattern.span, message));
                }
                _ => others.push(member),
            }
        }
        self.report_lone_signatures(signatures);
        (others, self.slice(&methods))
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
}
