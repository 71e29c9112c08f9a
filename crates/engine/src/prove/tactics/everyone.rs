//! Following all honest robots at once. That needs no argument, and suits small rings only.

use super::Draft;
use crate::checker::rules::{Facts, Rule};
use crate::prove::search::{Detail, Failure, Search};

/// From coarse to fine: whether each robot has its ID from the start, and whether the liars' nodes are followed too.
const REFINEMENTS: [(bool, bool); 4] = [(false, false), (false, true), (true, false), (true, true)];

/// A finer view costs more, so it is tried only once the coarser ones have failed at any budget.
pub fn all_at_once(search: &mut Search<'_>, facts: &mut Facts) -> Result<Vec<Draft>, Failure> {
    let horizon = search.horizon();
    for (named, liars) in REFINEMENTS {
        let detail = if named { Detail::All } else { Detail::Future };
        match search.show_goal(Rule::Everyone { named, liars }, 0, detail, facts) {
            Err(Failure::Open) => {}
            result => return result.map(|run| vec![Draft::Piece(search.piece(run, horizon))]),
        }
    }
    Err(Failure::Open)
}
