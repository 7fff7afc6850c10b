//! Pattern synonyms.

use smallvec::SmallVec;

use super::atoms::Terms;
use super::matches::{Match, Parameters};
use super::patterns::Patterns;
use crate::diagnostic::{Code, Diagnostic};
use crate::haskell::syntax::Extension;
use crate::haskell::syntax::declarations::Idents;
use crate::haskell::syntax::layout::Block;
use crate::haskell::syntax::parser::Parser;
use crate::haskell::syntax::terms::Group;
use crate::haskell::syntax::token::Tag;
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{
    Chain, Constructor, Declaration, DeclarationForm, Expr, ExprForm, Fields, FunParameter, Hole, Ident,
    Operand, Pattern, PatternForm, PatternSynonym,
};

impl<'a> Parser<'a, '_> {
    /// Without the extension, `pattern P x = e` defines a function.
    pub fn at_pattern_synonym(&self) -> bool {
        self.word() == "pattern" && (self.has(Extension::PatternSynonyms) || self.bound() == Tag::LeftArrow)
    }

    pub fn pattern_synonym(&mut self, group: &mut Group<'a>) {
        let (start, keyword, faults) = (self.at, self.take().span, self.faults);
        self.require(Extension::PatternSynonyms, keyword, "a pattern synonym");
        let mut parameters = Idents::new();
        let Some((name, is_record)) = self.synonym_head(&mut parameters) else {
            return self.missing("the name of a pattern synonym");
        };
        let is_two_way = self.eat(Tag::Equals);
        let pattern = match is_two_way || self.expect(Tag::LeftArrow, "`=` or `<-`") {
            true => self.pattern_item(),
            false => Pattern { span: self.gap(), form: PatternForm::Hole(&Hole::EMPTY) },
        };
        let binders: Patterns<'a> =
            parameters.iter().map(|it| Pattern { span: it.span, form: PatternForm::Bind(it.name) }).collect();
        let (pattern, builder) = if self.faults != faults {
            (self.opaque_pattern(pattern.span, "a pattern with an error", &binders), Some(self.gap_term()))
        } else if is_two_way {
            let body = self.built(&pattern);
            (pattern, Some(self.lambda(pattern.span, &binders, body)))
        } else {
            (pattern, self.eat(Tag::Where).then(|| self.builder(name.name)))
        };
        let synonym = PatternSynonym {
            name,
            signature: None,
            parameters: self.slice(&parameters),
            is_record,
            pattern,
            builder,
        };
        self.declare(group, self.since(start), DeclarationForm::PatternSynonym(self.alloc(synonym)));
    }

    /// `P a b`, `P {a, b}` or `a :+ b`. Also tells whether it is a record.
    fn synonym_head(&mut self, parameters: &mut Idents) -> Option<(Ident, bool)> {
        let mut parameter = |parser: &mut Self| {
            parser.variable_token().map(|token| parameters.push(parser.bound_name(token))).is_some()
        };
        if parameter(self) {
            let name = self.infix_constructor()?;
            return parameter(self).then_some((name, false));
        }
        let name = self.constructor_token().map(|token| self.bound_name(token))?;
        let is_record = self.tag() == Tag::OpenBrace;
        if is_record {
            self.braced(|parser| while parameter(parser) && parser.eat(Tag::Comma) {});
        } else {
            while parameter(self) {}
        }
        Some((name, is_record))
    }

    fn infix_constructor(&mut self) -> Option<Ident> {
        self.at_constructor_operator().then(|| {
            let (is_quoted, name) = (self.eat(Tag::Backtick), self.take_ident());
            if is_quoted {
                self.expect(Tag::Backtick, "a backtick");
            }
            name
        })
    }

    /// The equations after `where`. The left side of each reads as a pattern of the synonym itself.
    fn builder(&mut self, name: Name) -> Expr<'a> {
        let (start, mut matches) = (self.at, SmallVec::<[Match<'a>; 2]>::new());
        self.block(Block::Declarations, |parser| {
            let (start, faults, left) = (parser.at, parser.faults, parser.pattern_chain());
            let parameters = match left.form {
                PatternForm::Constructor(applied) if matches!(applied.constructor, Constructor::Named(it) if it == name) => {
                    applied.fields.iter().copied().map(FunParameter::Term).collect()
                }
                _ => {
                    parser.error(left.span, format!("expected an equation for `{}`", parser.names.text(name)));
                    Parameters::new()
                }
            };
            matches.push(parser.finish_match(start, &parameters, Tag::Equals, faults));
        });
        if matches.is_empty() {
            return self.missing_term("an equation");
        }
        self.by_cases(self.since(start), &matches, "equation")
    }

    /// The term that a pattern spells.
    fn built(&mut self, pattern: &Pattern<'a>) -> Expr<'a> {
        let span = pattern.span;
        let form = deep(|| match pattern.form {
            PatternForm::Bind(name) => ExprForm::Name(name),
            PatternForm::Literal(literal) => ExprForm::Literal(literal),
            PatternForm::Overloaded(literal) => ExprForm::Overloaded(literal),
            PatternForm::Tuple(items) => {
                let items = self.all_built(items);
                ExprForm::Tuple(self.alloc_list(&items))
            }
            PatternForm::Ascribe(inner, _) => self.built(inner).form,
            PatternForm::Constructor(applied) => {
                let head = Expr { span: applied.span, form: constructor_term(applied.constructor) };
                let fields = self.all_built(applied.fields);
                if fields.is_empty() { head.form } else { self.apply(span, head, &fields).form }
            }
            PatternForm::Infix(chain) => {
                let mut operand = |operand: &Operand<Pattern<'a>>| Operand {
                    minus: None,
                    value: self.built(&operand.value),
                };
                let first = operand(&chain.first);
                let rest: Vec<_> =
                    chain.rest.iter().map(|(operator, right)| (*operator, operand(right))).collect();
                ExprForm::Infix(self.alloc(Chain { first, rest: self.slice(&rest), open: None }))
            }
            PatternForm::Fields(&Fields { constructor, span, fields, rest }) => {
                let fields: Vec<_> =
                    fields.iter().map(|(label, field)| (*label, self.built(field))).collect();
                ExprForm::Construct(self.alloc(Fields {
                    constructor,
                    span,
                    fields: self.slice(&fields),
                    rest,
                }))
            }
            // An overloaded list.
            PatternForm::View((Expr { form: ExprForm::Qualified(Name::STANDARD, _), .. }, list)) => {
                let list = self.built(list);
                self.overloaded_list(list).form
            }
            PatternForm::Opaque(opaque) => ExprForm::Opaque(&opaque.reason),
            _ => self.not_invertible(span),
        });
        Expr { span, form }
    }

    fn all_built(&mut self, patterns: &[Pattern<'a>]) -> Terms<'a> {
        patterns.iter().map(|pattern| self.built(pattern)).collect()
    }

    fn not_invertible(&mut self, span: Span) -> ExprForm<'a> {
        let error =
            Diagnostic::new(Code::BadDeclaration, span, "this pattern cannot be read as an expression");
        self.report(error.help("define the synonym with `<-` in place of `=`"));
        ExprForm::Hole(&Hole::EMPTY)
    }

    /// Joins each synonym of the module to its signature.
    pub fn sign_synonyms(&mut self, group: &mut Group<'a>, declarations: &mut [Declaration<'a>]) {
        let mut signatures = self.take_signatures(group);
        for declaration in declarations {
            if let DeclarationForm::PatternSynonym(synonym) = &mut declaration.form
                && let Some(signature) = signatures.remove(&synonym.name.name)
            {
                *synonym = self.alloc(PatternSynonym { signature: Some(&signature.ty), ..**synonym });
            }
        }
        if self.unseen.is_none() && self.has(Extension::PatternSynonyms) {
            self.report_lone_signatures(signatures);
        }
    }
}

fn constructor_term<'a>(constructor: Constructor) -> ExprForm<'a> {
    match constructor {
        Constructor::Named(name) => ExprForm::Name(name),
        Constructor::Qualified(qualifier, name) => ExprForm::Qualified(qualifier, name),
        Constructor::BuiltIn(global) => ExprForm::BuiltIn(global),
    }
}
