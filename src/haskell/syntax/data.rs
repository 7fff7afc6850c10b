//! `data` and `newtype`: constructors in each style, and deriving clauses.

use smallvec::SmallVec;

use super::Extension;
use super::parser::Parser;
use super::token::{Tag, Token};
use super::types::TypeVec;
use crate::source::Name;
use crate::syntax::ast::*;

type Constructors<'a> = SmallVec<[DataConstructor<'a>; 4]>;

/// What follows the head of a data type or a data instance.
struct Body<'a> {
    result: Option<&'a Type<'a>>,
    constructors: &'a [DataConstructor<'a>],
    deriving: &'a [Derived<'a>],
}

impl<'a> Parser<'a, '_> {
    pub fn data(&mut self) -> Option<DeclarationForm<'a>> {
        let (context, head) = self.context_and_head();
        let header = self.header(head);
        let Body { result, constructors, deriving } = self.data_body(context);
        let unlifted = Type { span: head.span, form: TypeForm::Opaque(&"a newtype that may be unlifted") };
        let result = result.or_else(|| self.may_be_unlifted().then(|| self.alloc(unlifted)));
        Some(DeclarationForm::Data(self.alloc(Data {
            is_newtype: false,
            header: Header { result, ..header? },
            constructors,
            deriving,
        })))
    }

    /// Such a newtype has the kind of its field.
    fn may_be_unlifted(&self) -> bool {
        let is_unboxed = |token: &Token| {
            let name = self.names.text(token.name);
            token.tag == Tag::OpenUnboxed || name.ends_with('#') || name == "TYPE"
        };
        let tokens = &self.tokens[self.item.clone()];
        self.extensions.has(Extension::UnliftedNewtypes)
            && tokens[0].tag == Tag::Newtype
            && tokens.iter().any(is_unboxed)
    }

    pub fn data_instance(&mut self) -> DeclarationForm<'a> {
        let binders = self.quantifier();
        let (context, head) = self.context_and_head();
        let head = self.in_class(head);
        let Body { result, constructors, deriving } = self.data_body(context);
        DeclarationForm::DataInstance(self.alloc(DataInstance {
            is_newtype: false,
            binders,
            head,
            result,
            constructors,
            deriving,
        }))
    }

    fn data_body(&mut self, context: Option<&'a Type<'a>>) -> Body<'a> {
        let result = self.result_kind();
        let (mut constructors, mut deriving) = (Constructors::new(), Vec::new());
        if self.eat(Tag::Equals) {
            loop {
                constructors.extend(self.plain_constructor());
                if !matches!(self.tag(), Tag::Bar | Tag::Deriving | Tag::End) {
                    let stray = self.at;
                    self.finish();
                    self.at = stray;
                    self.skip_to(&[Tag::Bar, Tag::Deriving]);
                }
                if !self.eat(Tag::Bar) {
                    break;
                }
            }
        } else if self.eat(Tag::Where) {
            // A `deriving` closes the block, wherever it stands.
            let (start, end) = (self.at, self.item.end);
            self.skip_to(&[Tag::Deriving]);
            (self.item.end, self.at) = (self.at, start);
            self.block(|parser| parser.constructor_signature(&mut constructors));
            self.item.end = end;
        }
        // A datatype context bears on the parameters' kinds just as a constructor's does.
        if let Some(DataConstructor { form: ConstructorForm::Plain { context: own @ None, .. }, .. }) =
            constructors.first_mut()
        {
            *own = context;
        }
        while self.eat(Tag::Deriving) {
            self.deriving_clause(&mut deriving);
        }
        Body { result, constructors: self.slice(&constructors), deriving: self.slice(&deriving) }
    }

    fn plain_constructor(&mut self) -> Option<DataConstructor<'a>> {
        let existentials = self.quantifier().unwrap_or_default();
        if matches!(self.tag(), Tag::End | Tag::Bar | Tag::Deriving) {
            self.missing("a constructor");
            return None;
        }
        let (mut context, mut written) = (None, self.chain(true));
        if self.eat(Tag::FatArrow) {
            (context, written) = (Some(self.alloc(written)), self.chain(true));
        }
        let (head, mut fields): (_, TypeVec<'a>) = match written.form {
            TypeForm::Infix(&(left, &[(operator, right)])) => (operator, TypeVec::from_slice(&[left, right])),
            TypeForm::Apply((head, arguments)) => {
                (*head, arguments.iter().map(|argument| *argument.value()).collect())
            }
            _ => (written, TypeVec::new()),
        };
        if fields.is_empty() && self.tag() == Tag::OpenBrace {
            fields = self.record_fields();
        }
        let name = self
            .declared_name(head, "a constructor")
            .unwrap_or(Ident { name: Name::ANONYMOUS, span: head.span });
        Some(DataConstructor {
            labels: &[],
            name,
            form: ConstructorForm::Plain { existentials, context, fields: self.slice(&fields) },
        })
    }

    /// `{ x, y :: a, z :: b }`, as one type for each label.
    pub fn record_fields(&mut self) -> TypeVec<'a> {
        let mut fields = TypeVec::new();
        self.at += 1;
        while self.tag() != Tag::CloseBrace {
            let Some(labels) = self.signature_names(Tag::Variable) else {
                self.missing("a field, as in `name :: Type`");
                break;
            };
            let ty = self.ty();
            fields.extend(labels.iter().map(|_| ty));
            if !self.eat(Tag::Comma) {
                break;
            }
        }
        if !self.expect(Tag::CloseBrace, "`,` or `}`") && self.skip_to(&[Tag::CloseBrace]) {
            self.at += 1;
        }
        fields
    }

    fn constructor_signature(&mut self, constructors: &mut Constructors<'a>) {
        let Some(names) = self.signature_names(Tag::Constructor) else {
            return self.error(self.tokens[self.at].span, "expected a constructor, as in `Name :: Type`");
        };
        let ty = self.ty();
        let form = ConstructorForm::Signature(self.alloc(ty));
        constructors.extend(names.into_iter().map(|name| DataConstructor { labels: &[], name, form }));
    }

    fn deriving_clause(&mut self, deriving: &mut Vec<Derived<'a>>) {
        self.deriving_strategy();
        let classes = self.atom();
        let classes =
            if let TypeForm::Tuple { items: &items, .. } = classes.form { items } else { &[classes] };
        let via = self.eat_word("via").then(|| self.kinded_type());
        let via = via.map(|via| self.alloc(unquantified(via)));
        deriving.extend(classes.iter().map(|&class| Derived {
            strategy: None,
            class: unquantified(class),
            via,
        }));
    }

    pub fn deriving_strategy(&mut self) {
        self.at += usize::from(self.tag() == Tag::Newtype || matches!(self.word(), "stock" | "anyclass"));
    }
}

/// A deriving clause binds its free variables anyway.
fn unquantified(ty: Type<'_>) -> Type<'_> {
    if let TypeForm::Bind(_, (_, body)) = ty.form { *body } else { ty }
}
