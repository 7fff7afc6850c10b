//! A bidirectional elaborator with gradual holes.
#![allow(dead_code, unused_imports)]

mod core;
mod diagnostic;
mod driver;
mod elab;
mod kernel;
mod source;
mod syntax;
