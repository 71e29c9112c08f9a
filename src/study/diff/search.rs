//! Asking whether any run marks a robot of the twin, and then for the earliest round in which one does.

use super::difference::Difference;
use super::pairing::Pairing;
use crate::effort::Ration;
use crate::explore::{Reduction, Reductions};
use crate::model::Bound;
use crate::program::{Goal, Instance};
use crate::question::{Question, Runner};
use crate::study::probe::probe;
use crate::verdict::{Trust, Verdict};
use std::sync::Arc;

/// The polls to spend on earlier rounds once a difference is found: a few seconds.
const POLLS_FOR_EARLIER_ROUNDS: u64 = 5_000_000;

pub(crate) enum Comparison {
    Alike(Trust),
    Differ(Box<Difference>),
    /// Neither is shown, for this reason.
    Unknown(String),
}

/// The old instance and the new have the same n, f and switches.
pub(crate) fn compare(instances: &[Instance; 2], runner: &Runner) -> Result<Comparison, String> {
    if let Some(idle) = instances.iter().find(|instance| instance.last_round == 0) {
        return Err(format!("{} has no round to compare: its last round is 0", idle.about.name));
    }
    if instances[0].about.exposure.values != instances[1].about.exposure.values {
        return Err("the two cannot be compared: they must expose the same values, in the same order".to_owned());
    }
    let mut found: Vec<Comparison> = Vec::new();
    for pairing in Pairing::likeliest(instances) {
        match (up_to(&pairing, usize::MAX, runner)?, pairing.left_out()) {
            (alike @ Comparison::Alike(_), None) => return Ok(alike),
            (Comparison::Alike(_), Some(topic)) => {
                let reason = format!("they are alike in every run that both allow, but they disagree on {topic}");
                return Ok(Comparison::Unknown(reason));
            }
            (Comparison::Differ(first), _) => found.push(Comparison::Differ(earliest(&pairing, first, runner)?)),
            (unknown, _) => found.push(unknown),
        }
    }
    // They differ only if they do under each pairing. The one that fits longest is the one that the author meant.
    let rounds_alike = |comparison: &Comparison| match comparison {
        Comparison::Differ(difference) => difference.round,
        _ => usize::MAX,
    };
    Ok(found.into_iter().rev().max_by_key(rounds_alike).expect("there is a pairing"))
}

fn earliest(pairing: &Pairing, mut best: Box<Difference>, runner: &Runner) -> Result<Box<Difference>, String> {
    let (runner, mut alike_through) = (runner.rationed(Arc::new(Ration::new(POLLS_FOR_EARLIER_ROUNDS)))?, 0);
    while alike_through + 1 < best.round {
        let horizon = usize::midpoint(alike_through, best.round);
        match up_to(pairing, horizon, &runner)? {
            Comparison::Alike(_) => alike_through = horizon,
            Comparison::Differ(earlier) => best = earlier,
            Comparison::Unknown(_) => return Ok(best),
        }
    }
    best.is_earliest = true;
    Ok(best)
}

fn up_to(pairing: &Pairing, horizon: usize, runner: &Runner) -> Result<Comparison, String> {
    let answer = runner.decide(&question(pairing, horizon)?, None)?;
    Ok(match (answer.report.verdict, answer.counterexample) {
        (Verdict::Holds, _) => Comparison::Alike(answer.report.trust()),
        (_, Some((run, breach))) => match Difference::confirmed(pairing, &run, breach.round)? {
            Some(difference) => Comparison::Differ(Box::new(difference)),
            None => Comparison::Unknown(format!("a difference in round {} failed on replay", breach.round)),
        },
        (_, None) => Comparison::Unknown(answer.report.reason.unwrap_or_default()),
    })
}

pub(super) fn question(pairing: &Pairing, horizon: usize) -> Result<Question, String> {
    let (twin, mut goal) = probe(&pairing.frame(), pairing.clone(), "alike", Bound::AtMost(0.0));
    if let Goal::Lemma(_, lemma) = &mut goal {
        lemma.rounds = 0..=horizon.min(twin.last_round);
    }
    // The twin compares whole lists.
    Ok(Question { reductions: Some(Reductions::ALL.without(Reduction::ForgetLists)), ..Question::new(twin, goal)? })
}
