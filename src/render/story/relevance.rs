//! Which of the adversary's acts a story tells: those without which the violation would not be the same.

use super::event::{Act, Event, Kind};
use super::repeats;
use crate::model::tentatively;
use crate::program::Machine;
use crate::render::words::{Words, noun};
use crate::ring::Id;
use crate::simulate::{Audit, Course, Denial, Influence, Judge, Rerun, World};
use itertools::Itertools;
use std::collections::HashSet;
use std::ops::ControlFlow;

const MOST_TOLD: usize = 8;
/// The most robot steps to spend on replays. It is a count and not a time, so that a story is repeatable.
const EFFORT: usize = 10_000_000;
const FEWEST_TRIALS: usize = 12;

/// Variations of one run.
pub(super) struct Replays<'a> {
    words: Words<'a>,
    audit: &'a Audit<'a>,
    /// The round with which the story ends.
    horizon: usize,
    rerun: Rerun<'a>,
    actual: Course,
    /// The rounds in which each Byzantine robot has a part. Hiding it in all others leaves the run as it is,
    /// and keeps it from making up for an act that is undone by one that the story would not tell.
    appearances: HashSet<(usize, Id)>,
}

impl<'a> Replays<'a> {
    /// Also finds where faulty robots made a difference.
    pub fn new(words: Words<'a>, audit: &'a Audit<'a>) -> Result<(Replays<'a>, Vec<Influence>), String> {
        let horizon = audit.breach().map_or(words.schedule.instance.last_round, |breach| breach.round);
        let mut rerun = Rerun::new(words.schedule);
        let actual = rerun.course(horizon)?;
        let influences = rerun.influences(&actual);
        let appearances = influences.iter().flat_map(|it| it.byzantine.iter().map(|&robot| (it.round, robot)));
        Ok((Replays { words, audit, horizon, rerun, actual, appearances: appearances.collect() }, influences))
    }

    /// The lines for those of `acts` that are worth telling.
    pub fn events(mut self, acts: Vec<Act>, remarks: &mut Vec<String>) -> Vec<Event> {
        if self.audit.breach().is_none() {
            return self.first_few(acts, "with an effect", remarks).into_iter().map(|act| act.event).collect();
        }
        let mut acts = self.likeliest_first(repeats::join_cycles(acts));
        let trials = (EFFORT / (self.words.schedule.robots.len() * self.horizon.max(1))).max(FEWEST_TRIALS);
        if let untested @ 1.. = acts.len().saturating_sub(trials) {
            remarks.push(format!("Not examined: {untested} more {} of the adversary.", noun(untested, "act")));
            acts.truncate(trials);
        }
        let needed = self.needed(acts);
        let mut told = self.first_few(needed, "on which the violation depends", remarks);
        let covered: HashSet<Denial> = told.iter().flat_map(|act| act.covers.iter().copied()).collect();
        told.retain(|act| !act.denials.iter().all(|denial| covered.contains(denial)));
        self.with_decisive_lies(told)
    }

    /// The cause is likeliest to lie shortly before the first thing that went wrong.
    fn likeliest_first(&self, mut acts: Vec<Act>) -> Vec<Act> {
        let fault = self.audit.broken_lemmas.first().map_or(self.horizon, |(it, _)| it.round.min(self.horizon));
        acts.sort_by_cached_key(|act| act.times.iter().map(|&(round, _)| (round > fault, round.abs_diff(fault))).min());
        acts
    }

    fn first_few(&self, acts: Vec<Act>, which: &str, remarks: &mut Vec<String>) -> Vec<Act> {
        let mut acts = self.likeliest_first(repeats::join_all(acts));
        if let untold @ 1.. = acts.len().saturating_sub(MOST_TOLD) {
            remarks.push(format!("Not told: {untold} more {} of the adversary {which}.", noun(untold, "act")));
        }
        acts.truncate(MOST_TOLD);
        for act in &mut acts {
            let repeats = repeats::sentence(self.words, act);
            act.event.text += &repeats;
        }
        acts
    }

    /// What a faulty robot need not do stays undone for the later trials: of two acts that would each
    /// do alone, one is then kept. The least likely causes are tried first.
    fn needed(&mut self, acts: Vec<Act>) -> Vec<Act> {
        let (actual, mut pared) = (self.actual.clone(), self.actual.clone());
        let is_needed = |act: &Act| {
            // A choice or a sense cannot be left out, only swapped for another that is as arbitrary.
            if matches!(act.event.kind, Kind::Choice | Kind::Senses) {
                return self.ending_the_same(&actual, &act.denials).is_none();
            }
            self.ending_the_same(&pared, &act.denials).map(|without| pared = without).is_none()
        };
        let mut needed = acts.into_iter().rev().filter(is_needed).collect_vec();
        needed.reverse();
        needed
    }

    /// `known` with these denials, if the same robots still break the same property in the same round, or the
    /// lemma is still broken then.
    fn ending_the_same(&mut self, known: &Course, denials: &[Denial]) -> Option<Course> {
        let appears = |round: usize, robot: Id| self.appearances.contains(&(round, robot));
        let course =
            self.rerun.vary(known, denials, appears, self.horizon, |_, _, _| ControlFlow::Continue(())).ok()?;
        let end = course.after(self.horizon)?;
        let is_the_same = match self.audit.violation() {
            Some(finding) => finding.recurs_in(end),
            // A lemma that fails to evaluate in a run that never was is no fault of this run.
            None => tentatively(|| self.judge().breach(end, self.horizon, self.rerun.machine()))?.is_some(),
        };
        is_the_same.then_some(course)
    }

    fn holds_despite(&mut self, denials: &[Denial]) -> bool {
        let (judge, last_round) = (self.judge(), self.audit.goal.horizon(&self.words.schedule.instance));
        let mut holds = true;
        let watch = |world: &World, round: usize, machine: &dyn Machine| {
            holds = match self.actual.after(round) == Some(world) {
                true => round < self.horizon,
                false => tentatively(|| judge.breach(world, round, machine)) == Some(None),
            };
            if holds { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        self.rerun.vary(&self.actual, denials, |_, _| true, last_round, watch).is_ok() && holds
    }

    fn judge(&self) -> Judge<'a> {
        Judge { goal: self.audit.goal, last_round: self.words.schedule.instance.last_round }
    }

    /// Says of which lies it is true that the whole run holds without them.
    fn with_decisive_lies(&mut self, mut acts: Vec<Act>) -> Vec<Event> {
        acts.sort_by_key(|act| act.event.round());
        let lies = acts.iter_mut().filter(|act| act.event.kind == Kind::Lie);
        let (mut decisive, others): (Vec<_>, Vec<_>) = lies.partition(|act| self.holds_despite(&act.denials));
        let each_is_one_lie = decisive.iter().all(|act| act.denials.len() == 1);
        match &mut decisive[..] {
            [_, .., last] if others.is_empty() && each_is_one_lie => {
                last.event.text += " Without any one of these lies there is no violation."
            }
            each => each.iter_mut().for_each(|act| {
                let which = if act.times.len() == 1 { "this lie" } else { "this lie and its repeats" };
                act.event.text += &format!(" Without {which} there is no violation.");
            }),
        }
        acts.into_iter().map(|act| act.event).collect()
    }
}
