//! The integration tests, in one binary so that they link once.

mod cabal;
mod cli;
mod corpus;
mod encodings;
mod expectations;
mod explain;
mod folders;
mod ghc;
mod haskell;
mod haskell_terms;
mod ide;
mod imports;
mod limits;
mod lsp;
mod manual;
mod packages;
mod printed_core;
mod programs;
mod reference;
mod running;
mod slips;
mod support;
mod terminal;
