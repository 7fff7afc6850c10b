//! The parts of each node that may hold a term or bind a term variable.

use super::{
    Argument, Arm, Clause, Coercion, CoercionArgument, CoercionForm, ConstructorPattern, Declaration,
    DeclarationForm, Expr, ExprForm, FunParameter, Ident, InstanceBody, Method, Pattern, PatternForm,
};
use crate::source::Span;

/// A node of any sort but a kind or type.
#[derive(Clone, Copy)]
pub(crate) enum Syntax<'a> {
    Declaration(&'a Declaration<'a>),
    Expr(&'a Expr<'a>),
    Arm(&'a Arm<'a>),
    Clause(&'a Clause<'a>),
    Pattern(&'a Pattern<'a>),
    Coercion(&'a Coercion<'a>),
    /// The name that `#{d}` binds.
    Evidence(&'a Ident),
}

impl<'a> Syntax<'a> {
    pub fn span(self) -> Span {
        match self {
            Syntax::Declaration(declaration) => declaration.span,
            Syntax::Expr(expr) => expr.span,
            Syntax::Arm(arm) => arm.pattern.span.to(arm.body.span),
            Syntax::Clause(clause) => clause.span,
            Syntax::Pattern(pattern) => pattern.span,
            Syntax::Coercion(coercion) => coercion.span,
            Syntax::Evidence(name) => name.span,
        }
    }

    /// Visits its direct parts. What one of them binds is in scope in those that come later.
    pub fn visit_parts(self, visit: &mut dyn FnMut(Syntax<'a>)) {
        match self {
            Syntax::Declaration(declaration) => declaration_parts(declaration, visit),
            Syntax::Expr(expr) => term_parts(expr, visit),
            Syntax::Arm(arm) => {
                [Syntax::Pattern(&arm.pattern), Syntax::Expr(&arm.body)].into_iter().for_each(visit)
            }
            Syntax::Clause(clause) => clause
                .patterns
                .iter()
                .map(Syntax::Pattern)
                .chain([Syntax::Expr(&clause.body)])
                .for_each(visit),
            Syntax::Pattern(pattern) => pattern_parts(pattern, visit),
            Syntax::Coercion(coercion) => coercion_parts(coercion, visit),
            Syntax::Evidence(_) => {}
        }
    }
}

fn declaration_parts<'a>(declaration: &'a Declaration<'a>, visit: &mut dyn FnMut(Syntax<'a>)) {
    match declaration.form {
        DeclarationForm::Def(def) => function_parts(def.parameters, &def.body, visit),
        DeclarationForm::Instance(instance) => match &instance.body {
            InstanceBody::Methods(methods) => field_values(methods).for_each(visit),
            InstanceBody::Dictionary(dictionary) => visit(Syntax::Expr(dictionary)),
            InstanceBody::Members(_, methods) => method_bodies(methods).for_each(visit),
            InstanceBody::Declarations(_) | InstanceBody::Derived(..) => {}
        },
        DeclarationForm::Class(class) => method_bodies(class.defaults).for_each(visit),
        DeclarationForm::Equations(equations) => visit(Syntax::Expr(&equations.body)),
        DeclarationForm::Destructure((pattern, value)) => {
            [Syntax::Expr(value), Syntax::Pattern(pattern)].into_iter().for_each(visit)
        }
        DeclarationForm::PatternSynonym(synonym) => {
            synonym
                .builder
                .iter()
                .map(Syntax::Expr)
                .chain([Syntax::Pattern(&synonym.pattern)])
                .for_each(visit);
        }
        _ => {}
    }
}

fn method_bodies<'a>(methods: &'a [Method<'a>]) -> impl Iterator<Item = Syntax<'a>> {
    methods.iter().map(|method| Syntax::Expr(&method.equations.body))
}

fn function_parts<'a>(
    parameters: &'a [FunParameter<'a>],
    body: &'a Expr<'a>,
    visit: &mut dyn FnMut(Syntax<'a>),
) {
    for parameter in parameters {
        match parameter {
            FunParameter::Term(pattern) => visit(Syntax::Pattern(pattern)),
            FunParameter::Evidence(name, _) => visit(Syntax::Evidence(name)),
            FunParameter::Type(_) => {}
        }
    }
    visit(Syntax::Expr(body));
}

fn field_values<'a>(fields: &'a [(Ident, Expr<'a>)]) -> impl Iterator<Item = Syntax<'a>> {
    fields.iter().map(|(_, value)| Syntax::Expr(value))
}

fn term_parts<'a>(expr: &'a Expr<'a>, visit: &mut dyn FnMut(Syntax<'a>)) {
    use ExprForm::*;
    match expr.form {
        Name(_) | BuiltIn(_) | Singleton(_) | SingletonInt(_) | Literal(_) => {}
        Qualified(..) | Overloaded(_) | TupleConstructor(_) | Opaque(_) => {}
        Infix(chain) => {
            visit(Syntax::Expr(&chain.first.value));
            chain
                .rest
                .iter()
                .flat_map(|(operator, operand)| [operator, &operand.value])
                .map(Syntax::Expr)
                .for_each(visit);
        }
        Clauses(clauses) => clauses.iter().map(Syntax::Clause).for_each(visit),
        Bindings((declarations, body)) => {
            declarations.iter().map(Syntax::Declaration).chain([Syntax::Expr(body)]).for_each(visit)
        }
        Alternatives(items) => items.iter().map(Syntax::Expr).for_each(visit),
        Guard(guard) => {
            visit(Syntax::Expr(&guard.subject));
            guard.pattern.iter().map(Syntax::Pattern).chain([Syntax::Expr(&guard.body)]).for_each(visit);
        }
        Construct(record) => record.fields.iter().for_each(|(_, value)| visit(Syntax::Expr(value))),
        Update((record, fields)) => {
            visit(Syntax::Expr(record));
            fields.iter().for_each(|(_, value)| visit(Syntax::Expr(value)));
        }
        Value(inner)
        | TypeLet((_, inner))
        | Project((inner, _))
        | Variant((_, inner))
        | Pack((_, inner))
        | Ascribe((inner, _))
        | Cast((inner, _))
        | Superclass(_, inner) => visit(Syntax::Expr(inner)),
        Hole(super::Hole { inside: items, .. }) | Vector(items) | Tuple(items) | Collection(_, items) => {
            items.iter().map(Syntax::Expr).for_each(visit);
        }
        Binary(_, operands) => operands.iter().map(Syntax::Expr).for_each(visit),
        If(parts) => parts.iter().map(Syntax::Expr).for_each(visit),
        Fun((parameters, body)) => function_parts(parameters, body, visit),
        Apply((head, arguments)) => {
            visit(Syntax::Expr(head));
            for argument in *arguments {
                if let Argument::Term(term) | &Argument::Evidence(term) = argument {
                    visit(Syntax::Expr(term));
                }
            }
        }
        Let((pattern, value, body)) => {
            [Syntax::Expr(value), Syntax::Pattern(pattern), Syntax::Expr(body)].into_iter().for_each(visit);
        }
        Case((scrutinee, arms)) => {
            visit(Syntax::Expr(scrutinee));
            arms.iter().map(Syntax::Arm).for_each(visit);
        }
        Record(fields) => field_values(fields).for_each(visit),
        Dictionary(dictionary) => {
            let superclasses = dictionary.superclasses.iter().map(Syntax::Expr);
            superclasses.chain(field_values(dictionary.methods)).for_each(visit);
        }
        Coerce((inner, coercion)) => {
            [Syntax::Expr(inner), Syntax::Coercion(coercion)].into_iter().for_each(visit)
        }
        Coercion(coercion) => visit(Syntax::Coercion(coercion)),
    }
}

fn pattern_parts<'a>(pattern: &'a Pattern<'a>, visit: &mut dyn FnMut(Syntax<'a>)) {
    use PatternForm::*;
    match pattern.form {
        Wildcard | Bind(_) | Literal(_) | Overloaded(_) => {}
        Both(sides) => sides.iter().map(Syntax::Pattern).for_each(visit),
        View((function, inner)) => {
            [Syntax::Expr(function), Syntax::Pattern(inner)].into_iter().for_each(visit)
        }
        OtherInt(exclusion) => visit(Syntax::Pattern(&exclusion.inner)),
        Lazy(inner) => visit(Syntax::Pattern(inner)),
        Infix(chain) => {
            visit(Syntax::Pattern(&chain.first.value));
            for (operator, operand) in chain.rest {
                [Syntax::Expr(operator), Syntax::Pattern(&operand.value)].into_iter().for_each(&mut *visit);
            }
        }
        Fields(record) => record.fields.iter().for_each(|(_, field)| visit(Syntax::Pattern(field))),
        Opaque(opaque) => opaque.inside.iter().map(Syntax::Pattern).for_each(visit),
        SingletonInt(_, evidence) => evidence.into_iter().map(Syntax::Evidence).for_each(visit),
        Hole(&super::Hole { inside: items, .. }) | Vector(items) | Tuple(items) => {
            items.iter().map(Syntax::Pattern).for_each(visit);
        }
        Constructor(ConstructorPattern { evidence, fields, .. }) => {
            evidence.iter().map(Syntax::Evidence).chain(fields.iter().map(Syntax::Pattern)).for_each(visit);
        }
        Record(fields) => fields.iter().for_each(|(_, field)| visit(Syntax::Pattern(field))),
        Variant(_, inner) | Pack(_, inner) | Ascribe(inner, _) | Cast(inner, _) => {
            visit(Syntax::Pattern(inner))
        }
        Coerce(inner, coercion) => {
            [Syntax::Coercion(coercion), Syntax::Pattern(inner)].into_iter().for_each(visit)
        }
    }
}

fn coercion_parts<'a>(coercion: &'a Coercion<'a>, visit: &mut dyn FnMut(Syntax<'a>)) {
    use CoercionForm::*;
    match coercion.form {
        Name(_) | Equation(..) | Refl(_) => {}
        Evidence(term) => visit(Syntax::Expr(term)),
        Sym(inner) | Bind(_, _, inner) | Nth(_, inner) | Cast(inner, _) => visit(Syntax::Coercion(inner)),
        Trans(first, second) => [first, second].into_iter().map(Syntax::Coercion).for_each(visit),
        Hole(&super::Hole { inside: parts, .. }) | Arithmetic(parts, _) => {
            parts.iter().map(Syntax::Coercion).for_each(visit);
        }
        Apply(head, arguments) => {
            visit(Syntax::Coercion(head));
            for argument in arguments {
                if let CoercionArgument::Coercion(argument) = argument {
                    visit(Syntax::Coercion(argument));
                }
            }
        }
    }
}
