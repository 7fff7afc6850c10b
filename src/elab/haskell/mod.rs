//! The forms that only Haskell has syntax for. Each is elaborated into what the calculus already has.

mod associated;
mod data_instances;
mod derived_contexts;
mod deriving;
mod kinds;
mod operators;
mod validity;

pub(super) use derived_contexts::Deriving;
