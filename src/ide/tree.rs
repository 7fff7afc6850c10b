//! The surface tree of a checked module, for the few things that its facts do not say.

use bumpalo::Bump;

use crate::driver::{Module, Workspace};
use crate::source::Span;
use crate::syntax::ast::{self, *};

/// Parses the text again.
pub(super) fn parse<'a>(workspace: &Workspace, module: &Module, bump: &'a Bump) -> &'a [Declaration<'a>] {
    workspace.tree(module, bump).map_or(&[], |tree| bump.alloc_slice_copy(&tree.declarations))
}

#[derive(Clone, Copy)]
pub(super) enum Syntax<'a> {
    Declaration(&'a Declaration<'a>),
    Expr(&'a Expr<'a>),
    Pattern(&'a Pattern<'a>),
}

impl<'a> Syntax<'a> {
    pub fn span(self) -> Span {
        match self {
            Syntax::Declaration(declaration) => declaration.span,
            Syntax::Expr(expr) => expr.span,
            Syntax::Pattern(pattern) => pattern.span,
        }
    }

    fn push_children(self, out: &mut Vec<Syntax<'a>>) {
        match self {
            Syntax::Declaration(declaration) => match declaration.form {
                DeclarationForm::Def(def) => push_function(def.parameters, &def.body, out),
                DeclarationForm::Instance(instance) => match &instance.body {
                    InstanceBody::Methods(methods) => push_fields(methods, out),
                    InstanceBody::Dictionary(dictionary) => out.push(Syntax::Expr(dictionary)),
                    InstanceBody::Declarations(_) => {}
                },
                _ => {}
            },
            Syntax::Expr(expr) => push_subterms(expr, out),
            Syntax::Pattern(pattern) => push_subpatterns(pattern, out),
        }
    }
}

/// Every declaration, term and pattern whose span `wanted` accepts, each after all that enclose it.
pub(super) fn walk<'a>(
    declarations: &'a [Declaration<'a>],
    wanted: impl Fn(Span) -> bool,
) -> impl Iterator<Item = Syntax<'a>> {
    let mut pending: Vec<_> = declarations.iter().map(Syntax::Declaration).collect();
    std::iter::from_fn(move || {
        let next = std::iter::from_fn(|| pending.pop()).find(|node| wanted(node.span()))?;
        next.push_children(&mut pending);
        Some(next)
    })
}

fn push_function<'a>(parameters: &'a [FunParameter<'a>], body: &'a Expr<'a>, out: &mut Vec<Syntax<'a>>) {
    out.extend(term_parameters(parameters).map(Syntax::Pattern));
    out.push(Syntax::Expr(body));
}

pub(super) fn term_parameters<'a>(
    parameters: &'a [FunParameter<'a>],
) -> impl Iterator<Item = &'a Pattern<'a>> {
    parameters.iter().filter_map(|parameter| match parameter {
        FunParameter::Term(pattern) => Some(pattern),
        _ => None,
    })
}

fn push_fields<'a>(fields: &'a [(Ident, Expr<'a>)], out: &mut Vec<Syntax<'a>>) {
    out.extend(fields.iter().map(|(_, value)| Syntax::Expr(value)));
}

fn push_subterms<'a>(expr: &'a Expr<'a>, out: &mut Vec<Syntax<'a>>) {
    use ExprForm::*;
    match expr.form {
        Name(_) | BuiltIn(_) | Singleton(_) | SingletonInt(_) | Literal(_) | Coercion(_) => {}
        Value(inner)
        | TypeLet(_, inner)
        | Project(inner, _)
        | Variant(_, inner)
        | Pack(_, inner)
        | Ascribe(inner, _)
        | Cast(inner, _)
        | Coerce(inner, _)
        | Superclass(_, inner) => out.push(Syntax::Expr(inner)),
        Hole(&ast::Hole { inside: items, .. }) | Vector(items) | Tuple(items) | Collection(_, items) => {
            out.extend(items.iter().map(Syntax::Expr));
        }
        Binary(_, left, right) => out.extend([left, right].map(Syntax::Expr)),
        Fun(parameters, body) => push_function(parameters, body, out),
        Apply(head, arguments) => {
            out.push(Syntax::Expr(head));
            out.extend(arguments.iter().filter_map(|argument| match argument {
                Argument::Term(term) | &Argument::Evidence(term) => Some(Syntax::Expr(term)),
                Argument::Type(_) => None,
            }));
        }
        Let(pattern, value, body) => {
            out.extend([Syntax::Pattern(pattern), Syntax::Expr(value), Syntax::Expr(body)])
        }
        If(condition, then, otherwise) => out.extend([condition, then, otherwise].map(Syntax::Expr)),
        Case(scrutinee, arms) => {
            out.push(Syntax::Expr(scrutinee));
            out.extend(arms.iter().flat_map(|arm| [Syntax::Pattern(&arm.pattern), Syntax::Expr(&arm.body)]));
        }
        Record(fields) => push_fields(fields, out),
        Dictionary(dictionary) => {
            out.extend(dictionary.superclasses.iter().map(Syntax::Expr));
            push_fields(dictionary.methods, out);
        }
    }
}

fn push_subpatterns<'a>(pattern: &'a Pattern<'a>, out: &mut Vec<Syntax<'a>>) {
    use PatternForm::*;
    match pattern.form {
        Wildcard | Bind(_) | Literal(_) | SingletonInt(..) => {}
        Hole(&ast::Hole { inside: items, .. })
        | Constructor(&ConstructorPattern { fields: items, .. })
        | Vector(items)
        | Tuple(items) => out.extend(items.iter().map(Syntax::Pattern)),
        Record(fields) => out.extend(fields.iter().map(|(_, field)| Syntax::Pattern(field))),
        Variant(_, inner) | Pack(_, inner) | Ascribe(inner, _) | Cast(inner, _) | Coerce(inner, _) => {
            out.push(Syntax::Pattern(inner));
        }
    }
}
