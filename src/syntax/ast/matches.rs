//! The parts of terms that are written by cases, with operators or with field labels.

use super::{Constructor, Expr, Ident, Pattern};
use crate::source::{Name, Span};

/// Operands with operators between them, still to be grouped by fixity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chain<'a, T> {
    pub first: Operand<T>,
    pub rest: &'a [(Expr<'a>, Operand<T>)],
    /// In a section, the operand at this end is made up, and the operator beside it must be the outermost.
    pub open: Option<Side>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operand<T> {
    /// Where a `-` stands before it. How far that reaches depends on the operators that follow.
    pub minus: Option<Span>,
    pub value: T,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Clause<'a> {
    pub span: Span,
    pub patterns: &'a [Pattern<'a>],
    pub body: Expr<'a>,
    /// It is left out unless the clause before it can fail, as the `fail` of a `do` block is.
    pub is_fallback: bool,
}

/// `| pattern <- subject = body`. If it does not hold, it *falls through* to the next alternative or arm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guard<'a> {
    /// Without one, the subject is a condition.
    pub pattern: Option<Pattern<'a>>,
    pub subject: Expr<'a>,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    pub qualifier: Option<Name>,
    pub name: Ident,
}

/// A constructor with its fields by name. A pun is spelled out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fields<'a, T> {
    pub constructor: Constructor,
    /// Where the constructor's name is.
    pub span: Span,
    pub fields: &'a [(Label, T)],
    /// Where `..` stands for the other fields.
    pub rest: Option<Span>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Opaque<'a> {
    pub reason: &'a str,
    pub inside: &'a [Pattern<'a>],
    /// It may bind names that we cannot see, as a quasi-quote does.
    pub binds_unseen: bool,
}
