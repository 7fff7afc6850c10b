//! Seeded property tests. `notes/testing.md` says what each shows and how to run them for longer.
//!
//! They are compiled into the library's own tests, since they look into the core.

mod counterexamples;
mod coverage;
mod damage;
mod declarative;
mod edits;
mod fingerprint;
mod generate;
mod gradual;
mod hand_built;
mod hazel;
mod invariance;
mod least_kind;
mod promotion;
mod reach;
mod runner;
mod running;
mod support;
mod totality;
