//! How a run ends: the first lemma that broke, and the verdict.

use super::{Event, Kind, Spot};
use crate::model::{Bound, LemmaInfo};
use crate::program::{Breach, Goal, Property};
use crate::render::words::{Words, verb};
use crate::ring::Id;
use crate::simulate::{Audit, Body, Finding, Script};
use itertools::Itertools;

pub(super) fn events(script: &Script, audit: &Audit<'_>, remarks: &mut Vec<String>) -> Vec<Event> {
    let breach = audit.breach();
    let is_goal = |name: &str| matches!(audit.goal, Goal::Lemma(_, lemma) if lemma.name == name);
    let (goal, others): (Vec<_>, Vec<_>) = audit.broken_lemmas.iter().partition(|(it, _)| is_goal(it.name));
    let mut others = others.into_iter().filter(|(it, _)| breach.is_none_or(|breach| it.round <= breach.round));
    let mut events: Vec<Event> = Vec::new();
    if let Some((first, lemma)) = others.next() {
        let mut text = format!("The first lemma to break is {}", broken_lemma(first, lemma));
        let later = others.map(|(it, _)| it.name).join(", ");
        if !later.is_empty() {
            text += &format!(" Also broken: {later}.");
        }
        events.push(Event::at(first.round, Kind::Lemma, None, text));
    }
    events.push(match (audit.violation(), goal.first()) {
        (Some(finding), _) => violation(finding, Words::brief(script)),
        (_, Some((breach, lemma))) => {
            Event::at(breach.round, Kind::Violation, None, format!("Violated: lemma {}", broken_lemma(breach, lemma)))
        }
        _ => Event::at(script.instance.last_round, Kind::Holds, None, holds(audit)),
    });
    if !audit.skipped_lemmas.is_empty() {
        remarks.push(format!("Lemmas not evaluated, as the run is too large: {}.", audit.skipped_lemmas.join(", ")));
    }
    events
}

fn broken_lemma(breach: &Breach, lemma: &LemmaInfo) -> String {
    let claim = format!("{} (\"{}\")", lemma.name, lemma.statement);
    match breach.value.filter(|_| lemma.bound != Bound::True) {
        Some(value) => format!("{claim}: the value is {value}, and must be {}.", lemma.bound),
        None => claim + ".",
    }
}

fn violation(finding: &Finding, words: Words<'_>) -> Event {
    let &Finding { property, round, ref world } = finding;
    let honest_that = |test: &dyn Fn(&Body) -> bool| -> Vec<Id> {
        world.honest().filter(|body| test(body)).map(|body| body.id).collect()
    };
    let collision = world.collision().filter(|_| property != Property::RoundBound);
    let cause = if let Some(node) = collision {
        let robots = honest_that(&|body| body.node == node && body.status.settled);
        format!("{} are settled on the same node, {node}", words.robots(&robots))
    } else {
        let running = honest_that(&|body| !body.status.terminated);
        if running.is_empty() {
            let unsettled = honest_that(&|body| !body.status.settled);
            format!("{} terminated without settling", words.robots(&unsettled))
        } else {
            format!("{} still {} after the last round", words.robots(&running), verb(running.len(), "run"))
        }
    };
    let unfinished =
        |body: &&Body| !body.status.terminated || (property == Property::Dispersion && !body.status.settled);
    let node = collision.or_else(|| world.honest().find(unfinished).map(|body| body.node));
    let spot = node.map(|node| Spot { after_round: round, node });
    Event::at(round, Kind::Violation, spot, format!("Violated: {}. Honest {cause}.", property.name()))
}

fn holds(audit: &Audit<'_>) -> String {
    match audit.goal {
        Goal::Lemma(_, lemma) if audit.vacuous => {
            format!("Holds vacuously: this run never meets the premise of lemma {}.", lemma.name)
        }
        Goal::Lemma(_, lemma) => format!("Holds: lemma {} (\"{}\").", lemma.name, lemma.statement),
        _ if audit.violations.is_empty() => {
            "Holds: every honest robot has settled and terminated, each on its own node.".to_owned()
        }
        goal => format!("Holds: {}.", goal.names().join(", ")),
    }
}
