//! The forms that only Haskell has syntax for. Each is elaborated into what the calculus already has.

mod associated;
mod data_instances;
mod derived_contexts;
mod derived_needs;
mod deriving;
mod kinds;
mod operators;
mod valid_families;
mod valid_instances;
mod valid_types;
mod validity;

pub(super) use derived_contexts::Deriving;
