//! Which of the adversary's acts a story tells: those without which the violation would not be the same.

use super::event::{Act, Event, Kind};
use crate::program::Machine;
use crate::render::words::{noun, spelled};
use crate::ring::Id;
use crate::simulate::{Audit, Denial, Influence, Judge, Schedule, World};
use itertools::Itertools;
use std::collections::{HashMap, HashSet};

const MOST_TOLD: usize = 8;
/// The robot steps to spend on replays. It is a count and not a time, so that a story is repeatable.
const EFFORT: usize = 10_000_000;
const FEWEST_TRIALS: usize = 12;

pub(super) fn events(
    schedule: &Schedule,
    audit: &Audit<'_>,
    acts: Vec<Act>,
    influences: &[Influence],
    remarks: &mut Vec<String>,
) -> Vec<Event> {
    let horizon = audit.breach().map_or(schedule.instance.last_round, |breach| breach.round);
    // The cause is likeliest to lie shortly before the first thing that went wrong.
    let first_fault = audit.broken_lemmas.first().map_or(horizon, |(it, _)| it.round.min(horizon));
    let mut acts = folded(acts);
    acts.sort_by_key(|act| (act.event.round() > first_fault, act.event.round().abs_diff(first_fault)));
    if audit.breach().is_none() {
        return first_few(acts, "with an effect", remarks).into_iter().map(|act| act.event).collect();
    }
    let trials = (EFFORT / (schedule.robots.len() * horizon.max(1))).max(FEWEST_TRIALS);
    if let untested @ 1.. = acts.len().saturating_sub(trials) {
        remarks.push(format!("Not examined: {untested} more {} of the adversary.", noun(untested, "act")));
        acts.truncate(trials);
    }
    let appearances = influences.iter().flat_map(|it| it.byzantine.iter().map(|&robot| (it.round, robot))).collect();
    let replays = Replays { schedule, audit, horizon, appearances };
    let mut told = first_few(replays.needed(acts), "on which the violation depends", remarks);
    let covered = told.iter().flat_map(|act| act.covers.clone()).collect_vec();
    told.retain(|act| !act.denials.iter().all(|denial| covered.contains(denial)));
    replays.with_decisive_lies(told)
}

fn folded(mut acts: Vec<Act>) -> Vec<Act> {
    acts.sort_by_key(|act| act.event.round());
    let mut series: Vec<(Act, usize)> = Vec::new();
    let mut latest: HashMap<(Kind, String), usize> = HashMap::new();
    for act in acts {
        let (key, round) = ((act.event.kind, act.gist.clone()), act.event.round());
        match latest.get(&key).map(|&index| &mut series[index]) {
            Some((first, repeats)) if first.event.rounds.end() + 1 == round && act.event.rounds == (round..=round) => {
                first.event.rounds = *first.event.rounds.start()..=round;
                first.denials.extend(act.denials);
                *repeats += 1;
            }
            _ => {
                latest.insert(key, series.len());
                series.push((act, 0));
            }
        }
    }
    let told = |(mut act, repeats): (Act, usize)| {
        act.event.text += &match repeats {
            0 => String::new(),
            1 => " The next round goes alike.".to_owned(),
            _ => format!(" The next {} rounds go alike.", spelled(repeats)),
        };
        act
    };
    series.into_iter().map(told).collect()
}

fn first_few(mut acts: Vec<Act>, which: &str, remarks: &mut Vec<String>) -> Vec<Act> {
    if let untold @ 1.. = acts.len().saturating_sub(MOST_TOLD) {
        remarks.push(format!("Not told: {untold} more {} of the adversary {which}.", noun(untold, "act")));
    }
    acts.truncate(MOST_TOLD);
    acts
}

struct Replays<'a> {
    schedule: &'a Schedule,
    audit: &'a Audit<'a>,
    horizon: usize,
    /// The rounds in which each Byzantine robot has a part. Hiding it in all others leaves the run as it is,
    /// and keeps it from making up for an act that is undone by one that the story would not tell.
    appearances: HashSet<(usize, Id)>,
}

impl Replays<'_> {
    /// What a faulty robot need not do stays undone for the later trials: of two acts that would each
    /// do alone, one is then kept. The least likely causes are tried first.
    fn needed(&self, acts: Vec<Act>) -> Vec<Act> {
        let mut undone: Vec<Denial> = Vec::new();
        let is_needed = |act: &Act| {
            // A choice or a sense cannot be left out, only swapped for another that is as arbitrary.
            if matches!(act.event.kind, Kind::Choice | Kind::Senses) {
                return !self.ends_the_same_despite(&act.denials);
            }
            let more = [&undone[..], &act.denials].concat();
            let is_needed = !self.ends_the_same_despite(&more);
            if !is_needed {
                undone = more;
            }
            is_needed
        };
        let mut needed = acts.into_iter().rev().filter(is_needed).collect_vec();
        needed.reverse();
        needed
    }

    /// Whether the same robots break the same property, or the lemma is broken, in the same round.
    fn ends_the_same_despite(&self, denials: &[Denial]) -> bool {
        let is_the_same = |world: &World, round: usize, machine: &dyn Machine| match self.audit.violation() {
            _ if round < self.horizon => false,
            Some(finding) => finding.recurs_in(world),
            None => self.judge().breach(world, round, machine).is_some(),
        };
        let appears = |round: usize, robot: Id| self.appearances.contains(&(round, robot));
        self.schedule.reaches_despite(denials, appears, self.horizon, is_the_same) == Ok(true)
    }

    fn holds_despite(&self, denials: &[Denial]) -> bool {
        let (judge, horizon) = (self.judge(), self.audit.goal.horizon(&self.schedule.instance));
        let breaks = |world: &World, round: usize, machine: &dyn Machine| judge.breach(world, round, machine).is_some();
        self.schedule.reaches_despite(denials, |_, _| true, horizon, breaks) == Ok(false)
    }

    fn judge(&self) -> Judge<'_> {
        Judge { goal: self.audit.goal, last_round: self.schedule.instance.last_round }
    }

    /// Says of which lies it is true that the whole run holds without them.
    fn with_decisive_lies(&self, mut acts: Vec<Act>) -> Vec<Event> {
        acts.sort_by_key(|act| act.event.round());
        let lies = acts.iter_mut().filter(|act| act.event.kind == Kind::Lie);
        let (mut decisive, others): (Vec<_>, Vec<_>) = lies.partition(|act| self.holds_despite(&act.denials));
        match &mut decisive[..] {
            [_, .., last] if others.is_empty() => {
                last.event.text += " Without any one of these lies there is no violation."
            }
            each => each.iter_mut().for_each(|act| act.event.text += " Without this lie there is no violation."),
        }
        acts.into_iter().map(|act| act.event).collect()
    }
}
