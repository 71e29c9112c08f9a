//! Claims: statements of a paper, each with the instances on which to check it and the recorded outcome.

mod find;
mod parts;
mod read;
mod verify;

pub(crate) use find::find_claims;
pub(crate) use parts::{Batch, Claim, Outcome, Trial};
pub(crate) use verify::Finding;
