//! A shard's part of a proof by cases.
//!
//! The cases of "the first honest one of robots 1..6 gathers everyone" do not depend on each other. So four shards can
//! take the cases 1; 2; 3 and 6; 4 and 5, and `merge` only has to see that no case is left out.

use super::search::{CaseKey, Failure, Search};
use super::tactics::{Draft, case_to_the_end, likely_orders};
use crate::checker::rules::Facts;

/// Which cases a shard takes.
#[derive(Clone, Copy)]
pub struct Part {
    /// Which of the likely orders of cases all shards follow, as an index.
    pub order: usize,
    pub shard: u64,
    pub shards: u64,
}

impl Part {
    /// Shards try only so many of the likely orders, as each is first proved on a small ring.
    pub const ORDERS: usize = 4;

    /// Cases tend to grow cheaper or dearer along their order, so they are dealt out back and forth.
    fn has_case(self, index: usize) -> bool {
        let (lap, place) = (index as u64 / self.shards, index as u64 % self.shards);
        self.shard == if lap % 2 == 0 { place } else { self.shards - 1 - place }
    }

    /// The order, and the cases of this part. `facts` gain what those show.
    pub(super) fn prove(self, search: &mut Search<'_>, facts: &mut Facts) -> Result<(Vec<u8>, Draft), Failure> {
        let order = likely_orders(search).into_iter().nth(self.order);
        let order = order.filter(|order| order.len() > 1).ok_or(Failure::Open)?;
        let own = search.cases_of(&order).into_iter().enumerate().filter(|&(index, _)| self.has_case(index));
        let own: Vec<CaseKey> = own.map(|(_, case)| case).collect();
        Ok((order, Draft::Cases(search.for_each_case(&own, facts, case_to_the_end)?)))
    }
}
