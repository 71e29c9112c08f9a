//! The checker: it judges a proof that the engine offers. Every certified "holds" trusts this crate, and not the engine.
//!
//! `proofs/certificates.md` gives the format, and each rule with its argument. The checker searches for nothing. It runs
//! the author's own step and lemma. It is a part of `ringcheck`, and may change in any release.

#![deny(unsafe_code)]

pub mod automaton;
pub mod base;
mod context;
pub mod exhaustion;
pub mod rules;
mod verdict;
pub mod views;

pub use context::Context;
pub use verdict::{Certified, Proof, check, check_part};

use ringcheck_model::{model, program, ring, simulate};
