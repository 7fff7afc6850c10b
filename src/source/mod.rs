//! Text, positions in it, and interned names.

mod archive;
mod decode;
mod files;
mod folders;
mod name;
mod span;
mod stack;
mod text;

pub(crate) use archive::{ARCHIVE_LIMIT, is_kept, tidy};
pub(crate) use decode::{Decoded, Encoding, FILE_LIMIT, Flaw};
pub(crate) use files::{Files, TREE, describe, identify, is_archive, is_dependency, original, view, viewed};
pub(crate) use name::{Name, Names};
pub(crate) use span::{Shift, Span};
pub(crate) use stack::{Guarded, deep, guard};
pub(crate) use text::{Position, Text, Unit};
