//! The integration tests, in one binary so that they link once.

mod cli;
mod corpus;
mod encodings;
mod expectations;
mod folders;
mod imports;
mod limits;
mod manual;
mod support;
