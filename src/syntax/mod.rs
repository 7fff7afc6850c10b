//! The surface syntax, and the parsers that build it. A parser never fails and looks no name up.

pub(crate) mod ast;
pub(crate) mod haskell;
pub(crate) mod lac;
