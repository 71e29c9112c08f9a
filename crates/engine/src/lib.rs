//! The engine: it searches for a proof or a counterexample, and knows no algorithm.
//!
//! It is a part of `ringcheck`, and may change in any release.

#![deny(unsafe_code)]

pub mod automaton;
pub mod concrete;
pub mod effort;
pub mod explore;
pub mod prove;

use ringcheck_checker as checker;
use ringcheck_model::{model, program, ring, simulate};
