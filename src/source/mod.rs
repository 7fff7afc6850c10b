//! Text, positions in it, interned names, and the stack and threads that all parts run on.

mod archive;
mod decode;
mod files;
mod folders;
mod name;
mod span;
mod stack;
mod text;
mod threads;

pub(crate) use archive::{ARCHIVE_LIMIT, is_kept, tidy};
pub(crate) use decode::{Decoded, Encoding, FILE_LIMIT, Flaw};
pub(crate) use files::{Files, TREE, describe, identify, is_archive, is_dependency, original, view, viewed};
pub(crate) use name::{Name, Names};
pub(crate) use span::{Shift, Span};
pub(crate) use stack::{Guarded, deep, guard};
pub(crate) use text::{Position, Text, Unit};
pub(crate) use threads::in_parallel;
