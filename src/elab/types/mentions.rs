//! The free names of a kind or type, for dependency analysis and implicit quantification.

use smallvec::SmallVec;

use crate::core::Global;
use crate::source::{Name, Span, deep};
use crate::syntax::ast::{Parameter, Path, Type, TypeArgument, TypeForm};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::elab) enum Position {
    Kind,
    Type,
}

pub(in crate::elab) struct Mention {
    pub path: Path,
    pub position: Position,
    pub span: Span,
}

#[derive(Default)]
pub(in crate::elab) struct Mentions {
    /// In source order, with repeats.
    pub found: SmallVec<[Mention; 8]>,
    /// Whether `*` stands where a type would.
    pub star: bool,
    /// Whether any kind is written.
    pub has_kinds: bool,
    /// Whether the insides of holes are passed over.
    pub skips_holes: bool,
    bound: SmallVec<[Name; 8]>,
}

impl Mentions {
    pub fn kind(&mut self, kind: &Type<'_>) {
        self.has_kinds = true;
        self.visit(kind, Position::Kind);
    }

    pub fn ty(&mut self, ty: &Type<'_>) {
        self.visit(ty, Position::Type);
    }

    /// Runs `inside` with the parameters bound.
    pub fn under(&mut self, parameters: &[Parameter<'_>], inside: impl FnOnce(&mut Self)) {
        let outer = self.bound.len();
        for parameter in parameters {
            parameter.binders.iter().flat_map(|binder| binder.kind).for_each(|kind| self.kind(kind));
            self.bound.extend(parameter.binders.iter().map(|binder| binder.name.name));
        }
        inside(self);
        self.bound.truncate(outer);
    }

    #[inline]
    fn visit(&mut self, ty: &Type<'_>, position: Position) {
        let TypeForm::Name(path) = ty.form else { return deep(|| self.visit_parts(ty, position)) };
        if path.ticked || path.qualifier.is_some() || !self.bound.iter().rev().any(|&name| name == path.name)
        {
            self.found.push(Mention { path, position, span: ty.span });
        }
    }

    #[inline(never)]
    fn visit_parts(&mut self, ty: &Type<'_>, position: Position) {
        match ty.form {
            TypeForm::Singleton(name) => {
                let path = Path { qualifier: None, name, ticked: false };
                self.found.push(Mention { path, position: Position::Kind, span: ty.span });
            }
            TypeForm::BuiltIn(global) => self.star |= global == Global::STAR && position == Position::Type,
            TypeForm::Hole(_) if self.skips_holes => {}
            TypeForm::Hole(hole) => hole
                .inside
                .iter()
                .chain(hole.substitution.iter().map(|entry| &entry.1))
                .for_each(|ty| self.ty(ty)),
            TypeForm::Apply((head, arguments)) => {
                self.visit(head, position);
                let is_singleton = matches!(head.form, TypeForm::Name(Path { name: Name::SINGLETON, .. }));
                for argument in *arguments {
                    match argument {
                        TypeArgument::Type(ty) => {
                            self.visit(ty, if is_singleton { Position::Type } else { position })
                        }
                        TypeArgument::Kind(kind) => self.kind(kind),
                    }
                }
            }
            TypeForm::Infix((first, rest)) => {
                self.visit(first, position);
                rest.iter()
                    .flat_map(|(operator, operand)| [operator, operand])
                    .for_each(|ty| self.visit(ty, position));
            }
            TypeForm::Arrow([left, right])
            | TypeForm::Constrained([left, right])
            | TypeForm::Equal([left, right]) => {
                self.visit(left, position);
                self.visit(right, position);
            }
            TypeForm::Bind(_, (parameters, body)) => {
                self.under(parameters, |this| this.visit(body, position))
            }
            TypeForm::Tuple { items, .. } | TypeForm::List { items, .. } | TypeForm::Vector(items) => {
                items.iter().for_each(|item| self.visit(item, position));
            }
            TypeForm::Record(fields) | TypeForm::Variant(fields) => {
                fields.iter().for_each(|field| self.ty(&field.ty))
            }
            TypeForm::Ascribe([inner, kind]) => {
                self.visit(inner, position);
                self.kind(kind);
            }
            TypeForm::Name(_)
            | TypeForm::TupleConstructor { .. }
            | TypeForm::Wildcard
            | TypeForm::Unknown
            | TypeForm::Opaque(_)
            | TypeForm::Int(_)
            | TypeForm::Literal(..) => {}
        }
    }
}
