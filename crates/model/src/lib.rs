//! The model: what a robot's program may do, and what a round does with it. Every verdict trusts this crate.
//!
//! It is a part of `ringcheck`, which exports what an algorithm's author needs. The rest may change in any release.

#![deny(unsafe_code)]

pub mod model;
pub mod program;
pub mod ring;
pub mod simulate;
