//! How a run ends: the first lemma that broke, and the verdict.

use super::event::{Event, Kind, Spot};
use super::phrases::quoted_reason;
use crate::model::{Bound, LemmaInfo, Scope};
use crate::program::{Breach, Goal, Property};
use crate::render::words::{Words, capitalised, listed, verb};
use crate::ring::Id;
use crate::simulate::{Audit, Fault, Finding, Frame, Schedule};
use itertools::Itertools;

const MOST_SETTLINGS_TOLD: usize = 3;

pub(super) struct Outcome<'a> {
    words: Words<'a>,
    /// For each robot that has settled: in which round, and why.
    settlings: Vec<Option<(usize, &'static str)>>,
}

impl<'a> Outcome<'a> {
    pub fn new(schedule: &'a Schedule) -> Outcome<'a> {
        Outcome { words: Words::brief(schedule), settlings: vec![None; schedule.robots.len()] }
    }

    pub fn watch(&mut self, frame: &Frame<'_>) {
        for index in frame.world.bodies.iter().positions(|body| body.status.settled) {
            self.settlings[index].get_or_insert((frame.round, frame.thoughts[index].reason));
        }
    }

    pub fn events(&self, audit: &Audit<'_>, remarks: &mut Vec<String>) -> Vec<Event> {
        let (goal, others): (Vec<_>, Vec<_>) = audit.broken_lemmas.iter().partition(|(it, _)| audit.is_goal(it.name));
        let mut events: Vec<Event> = Vec::new();
        if let Some(((first, lemma), later)) = others.split_first() {
            let which = if audit.skipped_lemmas.is_empty() { "lemma" } else { "evaluated lemma" };
            let mut text = format!("The first {which} to break is {}", broken_lemma(first, lemma));
            if !later.is_empty() {
                let mut later = later.iter().map(|(it, _)| format!("{} in round {}", it.name, it.round));
                text += &format!(" Also broken: {}.", later.join(", "));
            }
            events.push(Event::at(first.round, Kind::Lemma, None, text));
        }
        events.push(match (audit.violation(), goal.first()) {
            (Some(finding), _) => self.violation(finding),
            (_, Some((breach, lemma))) => {
                let mut text = format!("Violated: lemma {}", broken_lemma(breach, lemma));
                if !audit.lemma_offenders.is_empty() {
                    let pair = if lemma.scope == Scope::Pairs { "the pair of " } else { "" };
                    text += &format!(" It fails for {pair}{}.", self.words.robots(&audit.lemma_offenders));
                }
                Event::at(breach.round, Kind::Violation, None, text).about(audit.lemma_offenders.iter().copied())
            }
            _ => Event::at(self.words.schedule.instance.last_round, Kind::Holds, None, holds(audit)),
        });
        if !audit.skipped_lemmas.is_empty() {
            let skipped = audit.skipped_lemmas.join(", ");
            remarks
                .push(format!("Lemmas not evaluated, as the run is too large: {skipped}. Use --lemma to judge one."));
        }
        events
    }

    fn violation(&self, finding: &Finding) -> Event {
        let ((fault, bodies), ids) = (finding.offenders(), finding.offending_ids());
        let (who, node) = (self.words.robots(&ids), bodies[0].node);
        let unvisited = finding.world.unvisited().filter(|_| fault == Fault::Unexplored).collect_vec();
        let cause = match fault {
            Fault::Astray => {
                let others = finding.world.honest().filter(|body| !ids.contains(&body.id)).collect_vec();
                let places = [&bodies, &others].map(|side| self.words.nodes(side.iter().map(|body| body.node)));
                let others = self.words.robots(&others.iter().map(|body| body.id).collect_vec());
                format!("{} on {}, and {others} on {}.", verb(ids.len(), "end"), places[0], places[1])
            }
            Fault::Unexplored => format!("never {} {}.", verb(ids.len(), "visit"), self.words.nodes(unvisited.clone())),
            Fault::SettledTogether => format!("are settled on the same node, {node}.{}", self.how_they_settled(&ids)),
            Fault::Running => format!("still {} after the last round.", verb(ids.len(), "run")),
            Fault::Unsettled => "terminated without settling.".to_owned(),
        };
        let text = format!("Violated: {}. Honest {who} {cause}", finding.property.name());
        let node = unvisited.first().copied().unwrap_or(node);
        Event::at(finding.round, Kind::Violation, Some(Spot { after_round: finding.round, node }), text).about(ids)
    }

    fn how_they_settled(&self, ids: &[Id]) -> String {
        let robots =
            self.words.schedule.robots.iter().zip(&self.settlings).filter(|(robot, _)| ids.contains(&robot.id));
        let alike = robots.filter_map(|(robot, settling)| Some(((*settling)?, robot.id))).into_group_map();
        if alike.len() > MOST_SETTLINGS_TOLD {
            return String::new();
        }
        let (is_together, has_one_reason) = (alike.len() == 1, alike.keys().map(|(_, reason)| reason).all_equal());
        let (last, mut earlier) = (alike.len().saturating_sub(1), None);
        let parts = alike.into_iter().sorted().enumerate().map(|(index, ((round, reason), robots))| {
            let who = if is_together { "they".to_owned() } else { self.words.robots(&robots) };
            let settled = if index == 0 { " settled" } else { "" };
            let reason = if has_one_reason && index < last { "" } else { reason };
            let is_at_once = earlier.replace(round) == Some(round);
            let when = if is_at_once { "the same round".to_owned() } else { format!("round {round}") };
            format!("{who}{settled} in {when}{}", quoted_reason(self.words, reason))
        });
        format!(" {}.", capitalised(&listed(parts)))
    }
}

fn broken_lemma(breach: &Breach, lemma: &LemmaInfo) -> String {
    let claim = format!("{} (\"{}\")", lemma.name, lemma.statement);
    match breach.value.filter(|_| lemma.bound != Bound::True) {
        Some(value) => format!("{claim}: the value is {value}, and must be {}.", lemma.bound),
        None => claim + ".",
    }
}

fn holds(audit: &Audit<'_>) -> String {
    match audit.goal {
        Goal::Lemma(_, lemma) if audit.vacuous => {
            format!("Holds vacuously: this run never meets the premise of lemma {}.", lemma.name)
        }
        Goal::Lemma(_, lemma) => format!("Holds: lemma {} (\"{}\").", lemma.name, lemma.statement),
        goal if goal.includes(Property::Dispersion) && audit.violations.is_empty() => {
            "Holds: every honest robot has settled and terminated, each on its own node.".to_owned()
        }
        goal => format!("Holds: {}.", goal.names().join(", ")),
    }
}
