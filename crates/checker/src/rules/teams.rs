//! Counting: from "of any few robots in distinct teams, one succeeds" to "so many robots succeed".
//!
//! In its first round each crowd is dealt into *teams*: the states that its robots go to. Say that of any three robots
//! of one crowd in distinct teams, one ends in the class. Then those that miss the class come from at most two teams of
//! each crowd. Ranks differ within a crowd, so a team has at most as many robots as there are ranks that lead to it.

use super::{Facts, Induction, Rule};
use crate::automaton::{Question, StateRef, Whom};
use crate::base::{Interval, Refusal, Set, Values, ensure};
use crate::ring::{Signal, narrow, size};
use crate::views::{Meeting, Robot, View};
use itertools::Itertools;
use rayon::prelude::*;

/// How many honest robots end in the class, given the `last` layer of an invariant of teams.
pub fn least_in_class(induction: &Induction<'_>, last: &[View], facts: &Facts) -> Result<usize, Refusal> {
    let Rule::Teams { tracked, arity, ref class } = *induction.rule else { return Ok(0) };
    let (setting, from) = (induction.context.setting, induction.from);
    let succeeds = |view: &View| view.subjects().any(|subject| class.contains(&subject.state));
    ensure(last.iter().all(succeeds), "it may be that no robot of a view ends in the class")?;
    let crowds = *facts.crowds.get(&from).ok_or_else(|| Refusal::invalid("no number of crowds is known"))?;
    // The crowd of the tracked robot loses nobody, and need not be counted.
    let other_hosts = facts.hosts.get(&from).map(|hosts| size(hosts & !Interval::only(tracked).bits()));
    let crowds = other_hosts.map_or(crowds, |hosts| hosts.min(crowds));

    let states = induction.context.possible_states(from, facts);
    let most_missing = |robots: usize| -> Result<usize, Refusal> {
        let teams = (0..robots).map(|rank| teams_of(induction, &states, tracked, (robots, rank)));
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

/// The states that a robot may go to if it has this rank among so many robots, none of which is the tracked one.
fn teams_of(
    induction: &Induction<'_>,
    states: &[StateRef],
    tracked: u8,
    (robots, rank): (usize, usize),
) -> Result<Vec<StateRef>, Refusal> {
    let (context, mut teams) = (induction.context, Vec::new());
    let round = induction.round_after(induction.from, &[], Set::default());
    let count = |ids: Interval| Question::Count(Whom { ids, looks: Signal::EVERY, values: Values::EVERY, listing: 0 });
    let given = [(count(Interval::only(tracked)), 0), (count(context.setting.ids), robots), (Question::Rank, rank)];
    for &state in states {
        let view = View::fixed([Robot::subject(0, state, context.setting)]);
        let meeting =
            Meeting { given: given.map(|(it, answer)| (it, narrow(answer))).to_vec(), ..round.meeting(&view, 0, None) };
        for outcome in meeting.outcomes(context.automaton, context.setting, context.poll)? {
            ensure(!outcome.fails, "the automaton does not say what a robot does")?;
            teams.push(outcome.robots[0].state);
        }
    }
    Ok(teams.into_iter().unique().collect())
}
