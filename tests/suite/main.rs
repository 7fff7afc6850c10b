//! The integration tests, in one binary so that they link once.

mod corpus;
mod expectations;
mod manual;
mod support;
