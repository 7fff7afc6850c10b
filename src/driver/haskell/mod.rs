//! Haskell's packages, modules, imports and exports.

use std::path::{Path, PathBuf};

use super::language::{Environment, Input, Unit};
use crate::elab::Elaborated;
use crate::syntax::ast;

/// What has been read of the packages that files belong to.
#[derive(Default)]
pub(super) struct Packages {}

/// A module's name and extensions.
pub(super) struct Header {}

pub(super) struct Exports {}

pub(super) fn parse<'a>(_: &Environment, _: Input<'_, 'a>) -> (ast::Module<'a>, Header) {
    unimplemented!("Haskell is not read yet")
}

pub(super) fn parse_type<'a>(_: &Header, _: Input<'_, 'a>, _start: usize) -> ast::Type<'a> {
    unimplemented!("Haskell is not read yet")
}

pub(super) fn locate(_: &Environment, _: &Header, _importer: &Path, _module: &str) -> Option<PathBuf> {
    unimplemented!("Haskell is not read yet")
}

pub(super) fn elaborate(_: &Header, _: Unit<'_>) -> (Elaborated, Exports) {
    unimplemented!("Haskell is not read yet")
}
