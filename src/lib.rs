//! A bidirectional elaborator with gradual holes.
#![allow(dead_code, unused_imports)]

mod core;
mod diagnostic;
mod elab;
mod source;
mod syntax;
