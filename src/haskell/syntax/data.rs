//! `data` and `newtype`: constructors in each style, and deriving clauses.

use smallvec::SmallVec;

use super::Extension;
use super::declarations::Idents;
use super::layout::Block;
use super::parser::Parser;
use super::token::{Tag, Tags, Token, tags};
use super::types::TypeVec;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Name;
use crate::syntax::ast::{
    ConstructorForm, Data, DataConstructor, DataInstance, DeclarationForm, Derived, Header, Ident, Strategy,
    Type, TypeForm,
};

type Constructors<'a> = SmallVec<[DataConstructor<'a>; 4]>;

/// What follows the head of a data type or a data instance.
struct Body<'a> {
    /// It was declared one, and has the form of one.
    is_newtype: bool,
    result: Option<&'a Type<'a>>,
    constructors: &'a [DataConstructor<'a>],
    deriving: &'a [Derived<'a>],
}

/// Whether the constructor has one field and no context.
fn only_wraps(constructor: &DataConstructor<'_>) -> bool {
    match constructor.form {
        ConstructorForm::Plain { context, fields, .. } => context.is_none() && fields.len() == 1,
        ConstructorForm::Signature(mut ty) => {
            while let TypeForm::Bind(_, (_, body)) = ty.form {
                ty = body;
            }
            matches!(ty.form, TypeForm::Arrow([_, result]) if !matches!(result.form, TypeForm::Arrow(_)))
        }
    }
}

impl<'a> Parser<'a, '_> {
    pub fn data(&mut self, is_newtype: bool) -> Option<DeclarationForm<'a>> {
        let (context, head) = self.context_and_head();
        let header = self.header(head);
        let Body { is_newtype, result, constructors, deriving } = self.data_body(context, is_newtype);
        let unlifted = Type { span: head.span, form: TypeForm::Opaque(&"a newtype that may be unlifted") };
        let result = result.or_else(|| (is_newtype && self.may_be_unlifted()).then(|| self.alloc(unlifted)));
        Some(DeclarationForm::Data(self.alloc(Data {
            is_newtype,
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
        self.has(Extension::UnliftedNewtypes) && self.item_tokens().any(is_unboxed)
    }

    pub fn data_instance(&mut self, is_newtype: bool) -> DeclarationForm<'a> {
        let binders = self.quantifier();
        let (context, head) = self.context_and_head();
        let head = self.in_class(head);
        let Body { is_newtype, result, constructors, deriving } = self.data_body(context, is_newtype);
        DeclarationForm::DataInstance(self.alloc(DataInstance {
            is_newtype,
            binders,
            head,
            result,
            constructors,
            deriving,
        }))
    }

    fn data_body(&mut self, context: Option<&'a Type<'a>>, is_newtype: bool) -> Body<'a> {
        let result = self.result_kind();
        let (mut constructors, mut deriving) = (Constructors::new(), Vec::new());
        context.inspect(|it| self.require(Extension::DatatypeContexts, it.span, "a context on a data type"));
        self.in_constructors = true;
        if self.eat(Tag::Equals) {
            loop {
                constructors.extend(self.plain_constructor());
                if !matches!(self.tag(), Tag::Bar | Tag::Deriving) && self.at_stray() {
                    self.unexpected();
                    self.skip_to(tags!(Bar | Deriving));
                }
                if !self.eat(Tag::Bar) {
                    break;
                }
            }
        } else if self.eat(Tag::Where) {
            self.require(Extension::GadtSyntax, self.since(self.at - 1), "a data type with `where`");
            self.awaiting(tags!(Deriving), |parser| {
                parser.block(Block::Declarations, |parser| parser.constructor_signature(&mut constructors));
            });
        }
        self.in_constructors = false;
        let is_newtype = is_newtype && self.expect_one_field(&constructors);
        // `StrictData` does not reach the field of a newtype.
        if is_newtype {
            constructors.iter_mut().for_each(|constructor| constructor.strict = &[]);
        }

        // A datatype context bears on the parameters' kinds just as a constructor's does. It gives a match no
        // dictionary, though, so it is left out where terms are read.
        if let Some(DataConstructor { form: ConstructorForm::Plain { context: own @ None, .. }, .. }) =
            constructors.first_mut().filter(|_| !self.terms)
        {
            *own = context;
        }
        while self.eat(Tag::Deriving) {
            if !deriving.is_empty() {
                self.require(Extension::DerivingStrategies, self.since(self.at - 1), "a second `deriving`");
            }
            self.deriving_clause(&mut deriving);
        }
        Body { is_newtype, result, constructors: self.slice(&constructors), deriving: self.slice(&deriving) }
    }

    /// A newtype of another form is read as a data type.
    fn expect_one_field(&mut self, constructors: &[DataConstructor<'a>]) -> bool {
        let culprit = match constructors {
            [only] if !only_wraps(only) => only,
            [_, second, ..] => second,
            _ => return true,
        };
        let message = "a newtype has one constructor, with one field and no context";
        let error = Diagnostic::new(Code::BadDeclaration, culprit.name.span, message);
        self.object(error.help("declare it with `data`"));
        false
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
        (self.labels, self.strict) = (&[], &[]);
        if fields.is_empty() && self.tag() == Tag::OpenBrace {
            fields = self.record_fields();
        }
        let name = self
            .declared_name(head, "a constructor")
            .unwrap_or(Ident { name: Name::ANONYMOUS, span: head.span });
        Some(DataConstructor {
            labels: self.labels,
            strict: self.strict,
            name,
            form: ConstructorForm::Plain { existentials, context, fields: self.slice(&fields) },
        })
    }

    /// `{ x, y :: a, z :: b }`, as one type for each label. The labels are left in [`Parser::labels`].
    pub fn record_fields(&mut self) -> TypeVec<'a> {
        let (mut fields, mut labels, mut strict) = (TypeVec::new(), Idents::new(), Vec::new());
        self.braced(|parser| {
            while parser.tag() != Tag::End {
                let Some(names) = parser.signature_names(Tag::Variable) else {
                    return parser.missing("a field, as in `name :: Type`");
                };
                if parser.word() == "!" || parser.has(Extension::StrictData) && parser.word() != "~" {
                    strict.extend((labels.len()..).take(names.len()).map(|position| position as u32));
                }
                let ty = parser.ty();
                fields.extend(names.iter().map(|_| ty));
                labels.extend(names);
                if !parser.eat(Tag::Comma) {
                    break;
                }
            }
        });
        (self.labels, self.strict) = (self.slice(&labels), self.slice(&strict));
        fields
    }

    fn constructor_signature(&mut self, constructors: &mut Constructors<'a>) {
        let Some(names) = self.signature_names(Tag::Constructor) else {
            return self.error(self.tokens[self.at].span, "expected a constructor, as in `Name :: Type`");
        };
        (self.labels, self.strict) = (&[], &[]);
        let ty = self.signature_type();
        let (form, labels) = (ConstructorForm::Signature(self.alloc(ty)), self.labels);
        constructors.extend(names.into_iter().map(|name| DataConstructor {
            labels,
            strict: self.strict,
            name,
            form,
        }));
    }

    fn deriving_clause(&mut self, deriving: &mut Vec<Derived<'a>>) {
        let strategy = self.deriving_strategy();
        let classes = self.atom();
        let classes =
            if let TypeForm::Tuple { items: &items, .. } = classes.form { items } else { &[classes] };
        let via = self.via();
        let strategy = via.map_or(strategy, |_| Some(Strategy::Newtype));
        deriving.extend(classes.iter().map(|&class| Derived { strategy, class: unquantified(class), via }));
    }

    pub fn deriving_strategy(&mut self) -> Option<Strategy> {
        let strategy = match self.word() {
            "stock" => Strategy::Stock,
            "anyclass" => Strategy::AnyClass,
            _ if self.tag() == Tag::Newtype => Strategy::Newtype,
            _ => return None,
        };
        let span = self.take().span;
        self.require(Extension::DerivingStrategies, span, "a deriving strategy");
        Some(strategy)
    }

    pub fn via(&mut self) -> Option<&'a Type<'a>> {
        self.eat_word("via").then(|| {
            self.require(Extension::DerivingVia, self.since(self.at - 1), "`via`");
            let via = self.kinded_type();
            self.alloc(unquantified(via))
        })
    }
}

/// A deriving clause binds its free variables anyway.
fn unquantified(ty: Type<'_>) -> Type<'_> {
    if let TypeForm::Bind(_, (_, body)) = ty.form { *body } else { ty }
}
