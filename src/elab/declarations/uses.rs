//! The free variables of a term, for ordering the definitions that have no signature.

use rustc_hash::FxHashMap;

use crate::source::{Name, deep};
use crate::syntax::ast::{self, Argument, CoercionArgument, Expr, FunParameter};

#[derive(Default)]
pub(super) struct Uses {
    pub found: Vec<Name>,
    /// How many live bindings each name has, and those bindings in order.
    counts: FxHashMap<Name, u32>,
    bound: Vec<Name>,
}

impl Uses {
    fn bind(&mut self, name: Name) {
        *self.counts.entry(name).or_default() += 1;
        self.bound.push(name);
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.bound.len();
        deep(|| inside(self));
        for name in self.bound.drain(outer..) {
            self.counts.entry(name).and_modify(|count| *count -= 1);
        }
    }

    fn all<'e, 'a: 'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr<'a>>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    pub fn expr(&mut self, expr: &Expr<'_>) {
        use ast::ExprForm::*;
        self.scoped(|this| match expr.form {
            Name(name) => {
                this.found.extend(this.counts.get(&name).is_none_or(|&count| count == 0).then_some(name))
            }
            BuiltIn(_) | Singleton(_) | SingletonInt(_) | Literal(_) => {}
            Hole(hole) => this.all(hole.inside),
            Value(inner)
            | TypeLet(_, inner)
            | Project(inner, _)
            | Variant(_, inner)
            | Pack(_, inner)
            | Ascribe(inner, _)
            | Cast(inner, _)
            | Superclass(_, inner) => {
                this.expr(inner);
            }
            Binary(_, left, right) => this.all([left, right]),
            If(condition, then, otherwise) => this.all([condition, then, otherwise]),
            Vector(items) | Tuple(items) | Collection(_, items) => this.all(items),
            Record(fields) => this.all(fields.iter().map(|field| &field.1)),
            Dictionary(dictionary) => this
                .all(dictionary.superclasses.iter().chain(dictionary.methods.iter().map(|method| &method.1))),
            Apply(head, arguments) => {
                this.expr(head);
                this.all(arguments.iter().filter_map(|argument| match argument {
                    Argument::Term(argument) | &Argument::Evidence(argument) => Some(argument),
                    Argument::Type(_) => None,
                }));
            }
            Fun(parameters, body) => {
                for parameter in parameters {
                    match parameter {
                        FunParameter::Term(pattern) => this.pattern(pattern),
                        FunParameter::Evidence(name, _) => this.bind(name.name),
                        FunParameter::Type(_) => {}
                    }
                }
                this.expr(body);
            }
            Let(pattern, value, body) => {
                this.expr(value);
                this.pattern(pattern);
                this.expr(body);
            }
            Case(scrutinee, arms) => {
                this.expr(scrutinee);
                for arm in arms {
                    this.scoped(|this| {
                        this.pattern(&arm.pattern);
                        this.expr(&arm.body);
                    });
                }
            }
            Coerce(inner, coercion) => {
                this.expr(inner);
                this.coercion(coercion);
            }
            Coercion(coercion) => this.coercion(coercion),
        });
    }

    fn pattern(&mut self, pattern: &ast::Pattern<'_>) {
        use ast::PatternForm::*;
        deep(|| match pattern.form {
            Wildcard | Literal(_) => {}
            Bind(name) => self.bind(name),
            SingletonInt(_, evidence) => evidence.into_iter().for_each(|name| self.bind(name.name)),
            Hole(&ast::Hole { inside: items, .. }) | Vector(items) | Tuple(items) => {
                items.iter().for_each(|item| self.pattern(item))
            }
            Constructor(constructor) => {
                constructor.evidence.iter().for_each(|name| self.bind(name.name));
                constructor.fields.iter().for_each(|field| self.pattern(field));
            }
            Record(fields) => fields.iter().for_each(|field| self.pattern(&field.1)),
            Variant(_, inner) | Pack(_, inner) | Ascribe(inner, _) | Cast(inner, _) => self.pattern(inner),
            Coerce(inner, coercion) => {
                self.coercion(coercion);
                self.pattern(inner);
            }
        });
    }

    fn coercion(&mut self, coercion: &ast::Coercion<'_>) {
        use ast::CoercionForm::*;
        deep(|| match coercion.form {
            Name(_) | Equation(..) | Refl(_) => {}
            Evidence(expr) => self.expr(expr),
            Sym(inner) | Bind(_, _, inner) | Nth(_, inner) | Cast(inner, _) => self.coercion(inner),
            Trans(first, second) => [first, second].into_iter().for_each(|part| self.coercion(part)),
            Hole(&ast::Hole { inside: parts, .. }) | Arithmetic(parts, _) => {
                parts.iter().for_each(|part| self.coercion(part))
            }
            Apply(head, arguments) => {
                self.coercion(head);
                for argument in arguments {
                    if let CoercionArgument::Coercion(argument) = argument {
                        self.coercion(argument);
                    }
                }
            }
        });
    }
}
