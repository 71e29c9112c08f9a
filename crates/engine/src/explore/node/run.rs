//! One way for one robot to get through its step, given what all robots on the node see alike.

use crate::explore::cohort::Cohort;
use std::ops::Range;

#[derive(Clone, Debug)]
pub(in crate::explore) struct Run {
    /// Its cohort's index in the site.
    pub resident: usize,
    /// The rank that it was given, if its ID does not settle that.
    pub rank: Option<usize>,
    /// Whether the adversary made a pick for it.
    pub has_picked: bool,
    /// What each visitor showed it under `--equivocate`, as a range of `Leaf::lies`.
    pub lies: Range<usize>,
    /// The robot after the step, before it lands. The entry port is the move that it makes.
    pub result: Cohort,
    /// The index in the site of the honest robot whose move it copies.
    pub follows: Option<usize>,
}
