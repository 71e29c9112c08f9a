//! Following all honest robots at once. That needs no argument, and suits small rings only.

use super::Draft;
use crate::checker::base::Setting;
use crate::checker::rules::{Facts, Rule};
use crate::prove::search::{Detail, Failure, Search, first_that_is_not_open};

/// From coarse to fine: whether each robot has its ID from the start, and whether the liars' nodes are followed too.
const REFINEMENTS: [(bool, bool); 4] = [(false, false), (false, true), (true, false), (true, true)];

/// A view of everyone has at least about so many cases in a round.
const CASES_OF_A_VIEW: usize = 8;

pub fn all_at_once(search: &mut Search<'_>, facts: &mut Facts) -> Result<Vec<Draft>, Failure> {
    let horizon = search.horizon();
    // A list names robots, so it says little unless each has its ID.
    let has_lists = search.judge.context.setting.has_lists;
    first_that_is_not_open(REFINEMENTS.into_iter().filter(|&(named, _)| named || !has_lists), |(named, liars)| {
        // Listing the starts alone can take the whole budget, and each is then followed through every round.
        if starts(search.judge.context.setting, named, liars) * ((horizon + 1) * CASES_OF_A_VIEW) as f64
            > search.budget as f64
        {
            return Err(Failure::OverBudget);
        }
        let detail = if named { Detail::All } else { Detail::Future };
        let run = search.show_goal(Rule::Everyone { named, liars }, 0, detail, facts)?;
        Ok(vec![Draft::Piece(search.piece(run, horizon))])
    })
}

/// Roughly how many views there are at the start, up to rotations and mirror images.
fn starts(setting: &Setting, named: bool, liars: bool) -> f64 {
    let placements = |robots: usize| -> f64 {
        (0..robots).map(|i| if named { setting.n as f64 } else { (setting.n + i) as f64 / (i + 1) as f64 }).product()
    };
    let honest = if setting.starts_gathered { 1.0 } else { placements(setting.k) / setting.n as f64 };
    honest * if liars { placements(setting.liars) } else { 1.0 }
}
