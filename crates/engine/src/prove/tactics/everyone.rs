//! Following all honest robots at once.
//!
//! From the start that needs no argument, and suits small rings only. But once the robots are known to be in one crowd or
//! two, there are few ways to place them, and a lemma about all of them can be measured on a large ring too.

use super::{Draft, counting};
use crate::checker::base::Setting;
use crate::checker::rules::{Facts, Rule};
use crate::prove::search::{Detail, Failure, Search, first_success, first_that_is_not_open};
use crate::ring::narrow;
use itertools::Itertools;

/// From coarse to fine: whether each robot has its ID from the start, and whether the liars' nodes are followed too.
const REFINEMENTS: [(bool, bool); 4] = [(false, false), (false, true), (true, false), (true, true)];

/// A view of everyone has at least about so many cases in a round.
const CASES_OF_A_VIEW: usize = 8;

/// Views of up to so many robots get a whole budget. The time for one case grows with the cube of their number.
const FEW_ROBOTS: usize = 8;

/// A run of `everyone` that shows the goal, if that is likely with so many `starts`.
fn follow_all(
    search: &mut Search<'_>,
    (rule, detail): (Rule, Detail),
    (from, starts): (usize, f64),
    facts: &mut Facts,
) -> Result<Draft, Failure> {
    let horizon = search.horizon();
    let budget = search.budget / (search.judge.context.setting.k.pow(3) / FEW_ROBOTS.pow(3)).max(1);
    // Listing the starts alone can take the whole budget, and each is then followed through every round.
    if starts * ((horizon - from + 1) * CASES_OF_A_VIEW) as f64 > budget as f64 {
        return Err(Failure::OverBudget);
    }
    let run = search.with_budget(budget).show_goal(rule, from, detail, facts)?;
    Ok(Draft::Piece(search.piece(run, horizon)))
}

pub fn all_at_once(search: &mut Search<'_>, facts: &mut Facts) -> Result<Vec<Draft>, Failure> {
    // A list names robots, so it says little unless each has its ID.
    let has_lists = search.judge.context.setting.has_lists;
    first_that_is_not_open(REFINEMENTS.into_iter().filter(|&(named, _)| named || !has_lists), |(named, liars)| {
        let detail = if named { Detail::All } else { Detail::Future };
        let starts = starts(search.judge.context.setting, named, liars);
        Ok(vec![follow_all(search, (Rule::Everyone { named, liars }, detail), (0, starts), facts)?])
    })
}

/// Of the rounds after which the robots may be in few crowds, only so many are tried.
const GUESSES: usize = 2;

pub fn from_few_crowds(search: &mut Search<'_>, facts: &mut Facts) -> Result<Vec<Draft>, Failure> {
    let (rounds, horizon) = (&search.judge.context.automaton.rounds, search.horizon());
    // Each state multiplies the starts. Robots have the fewest where a phase ends.
    let (last, states) = (facts.safe_rounds.min(horizon), |round: usize| rounds[round].states.len());
    let fewest = (1..=last).map(states).min().ok_or(Failure::Open)?;
    // A lemma about all robots is best measured from just before its rounds.
    let latest =
        (1..=last).rev().filter(|&round| states(round) == fewest && super::is_about_everyone(search.judge.goal));
    let earliest = counting::likely_gatherings(search, facts).into_iter().filter(|&round| round > 0).take(1);
    first_success(latest.take(GUESSES).chain(earliest).unique().collect_vec(), |from| {
        let mut shown = facts.clone();
        let crowds = counting::show_few_crowds(search, from, &mut shown)?;
        // Liars that are kept in view multiply the starts, but can no longer be everywhere at once.
        let rest = first_success([false, true], |liars| {
            let (setting, crowds) = (search.judge.context.setting, shown.crowds[&from]);
            let placements = ((setting.n * setting.k / 2) as f64).powi(narrow(crowds.saturating_sub(1)));
            let liars_placed = if liars { (setting.n as f64).powi(narrow(setting.liars)) } else { 1.0 };
            let starts = placements * liars_placed * (setting.k as f64).powi(narrow(crowds * (states(from) - 1)));
            follow_all(search, (Rule::Everyone { named: true, liars }, Detail::Future), (from, starts), &mut shown)
        })?;
        *facts = shown;
        Ok(vec![crowds, rest])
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
