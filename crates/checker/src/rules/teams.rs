//! Counting: from "of any few robots in distinct teams, one succeeds" to "so many robots succeed".
//!
//! Say that of any three robots of one crowd in distinct [teams](super::deal), one ends in the class. Then those that miss
//! the class come from at most two teams of each crowd. A team has at most as many robots as there are ranks that lead to it.

use super::deal::Deal;
use super::{Facts, Induction, Rule};
use crate::base::{Refusal, ensure};
use crate::views::View;
use itertools::Itertools;
use rayon::prelude::*;

/// How many honest robots end in the class, given the `last` layer of an invariant of teams.
pub fn least_in_class(induction: &Induction<'_>, last: &[View], facts: &Facts) -> Result<usize, Refusal> {
    let Rule::Teams { tracked, arity, ref class } = *induction.rule else { return Ok(0) };
    let (setting, from) = (induction.context.setting, induction.from);
    let succeeds = |view: &View| view.subjects().any(|subject| class.contains(&subject.state));
    ensure(last.iter().all(succeeds), "it may be that no robot of a view ends in the class")?;
    // The crowd of the tracked robot loses nobody, and need not be counted.
    let crowds = facts.crowds_away(from, tracked)?;

    let deal = Deal { induction, states: &induction.context.possible_states(from, facts), tracked, is_home: false };
    let most_missing = |robots: usize| -> Result<usize, Refusal> {
        let teams = (0..robots).map(|rank| deal.teams_of(robots, rank));
        let sizes = teams.flatten_ok().process_results(|teams| teams.counts())?.into_values();
        Ok(sizes.sorted().rev().take(usize::from(arity) - 1).sum::<usize>().min(robots))
    };
    let missing: Vec<usize> = (0..setting.k).into_par_iter().map(most_missing).collect::<Result<_, _>>()?;

    // Entry t is the most that can miss the class in the crowds so far, if these have at most t robots between them.
    let mut worst: Vec<usize> = vec![0; setting.k];
    for _ in 0..crowds.min(setting.k) {
        let with_one_more = |total: usize| (0..=total).map(|robots| missing[robots] + worst[total - robots]).max();
        worst = (0..setting.k).filter_map(with_one_more).collect();
    }
    Ok((setting.k - setting.faulty).saturating_sub(worst[setting.k - 1]))
}
