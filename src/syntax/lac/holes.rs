//! Holes, written or left by a gap, in each of the four sorts of node.

use super::parser::Parser;
use super::token::Token;
use crate::source::Span;
use crate::syntax::ast::{
    Coercion, CoercionForm, Expr, ExprForm, Hole, Pattern, PatternForm, Type, TypeForm,
};

/// A sort of node that has holes.
pub(super) trait HasHoles<'a>: Copy + 'a {
    /// How a message asks for one.
    const DESCRIPTION: &'static str;

    fn from_hole(span: Span, hole: &'a Hole<'a, Self>) -> Self;
}

macro_rules! has_holes {
    ($($node:ident $form:ident $description:literal,)*) => {$(
        impl<'a> HasHoles<'a> for $node<'a> {
            const DESCRIPTION: &'static str = $description;

            fn from_hole(span: Span, hole: &'a Hole<'a, Self>) -> Self {
                $node { span, form: $form::Hole(hole) }
            }
        }
    )*};
}

has_holes! {
    Type TypeForm "a type",
    Expr ExprForm "a term",
    Pattern PatternForm "a pattern",
    Coercion CoercionForm "a coercion",
}

impl<'a> Parser<'a, '_> {
    pub(super) fn empty_hole<T: HasHoles<'a>>(&self, span: Span) -> T {
        T::from_hole(span, self.alloc(Hole::EMPTY))
    }

    /// Reports that a node is not there, and gives the hole that stands for it.
    #[cold]
    pub(super) fn gap_hole<T: HasHoles<'a>>(&mut self) -> T {
        let span = self.gap(T::DESCRIPTION);
        self.empty_hole(span)
    }

    /// Reports the token in hand, and gives the hole that stands in its place.
    #[cold]
    pub(super) fn misplaced_hole<T: HasHoles<'a>>(&mut self) -> T {
        self.unexpected(T::DESCRIPTION);
        self.skip_to(self.position + 1);
        self.empty_hole(self.previous)
    }

    /// Parses a part of a declaration. One that nests too deep is a hole as a whole.
    #[inline]
    pub(super) fn part<T: HasHoles<'a>>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.span();
        let part = parse(self);
        if self.too_deep { self.empty_hole(self.since(first)) } else { part }
    }

    /// `?`, `(| inside |)`, or `?name#[a := t](| inside |)` with no spaces and either part left out.
    pub(super) fn hole<T: HasHoles<'a>>(&mut self, inside: impl FnOnce(&mut Self) -> &'a [T]) -> Hole<'a, T> {
        let mut hole = Hole::EMPTY;
        if self.eat(Token::Hole) {
            return hole;
        }
        if self.at(Token::NamedHole) {
            hole.name = Some(self.take_ident().name);
            if self.at(Token::OpenSubstitution) {
                let pairs = self.list(|p| {
                    let name = p.name("a type variable");
                    p.expect(Token::Assign);
                    (name, p.ty())
                });
                hole.substitution = self.alloc_all(&pairs);
            }
            if !(self.at(Token::OpenHole) && self.is_adjacent()) {
                return hole;
            }
        }
        hole.inside = inside(self);
        hole
    }

    /// A hole that holds at most one node.
    pub(super) fn hole_around<T: HasHoles<'a>>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.span();
        let hole = self.hole(|p| {
            p.bracketed(|p| {
                if p.at(Token::CloseHole) {
                    return &[][..];
                }
                let inside = inside(p);
                p.alloc_all(&[inside])
            })
        });
        T::from_hole(self.since(first), self.alloc(hole))
    }
}
