//! A run in a few lines: who is faulty, the groups after each phase, what the adversary did
//! that mattered, the first lemma that broke, and the violation.

mod absences;
mod choices;
mod event;
mod groups;
mod influences;
mod outcome;
mod phrases;
mod relevance;
mod repeats;
mod sights;
mod walks;

pub(super) use event::{Event, Kind};

use super::terminal::{Terminal, Tone};
use super::words::{self, Words};
use crate::program::{Breach, Goal};
use crate::ring::Id;
use crate::simulate::{Audit, Finding, Frame, Schedule};
use absences::Absences;
use choices::Choices;
use groups::Groups;
use itertools::Itertools;
use outcome::Outcome;
use relevance::Replays;
use std::ops::ControlFlow;
use walks::Walks;

/// The adversary's acts in a larger run are not analysed, because that takes many replays.
const MOST_ROBOTS: usize = 100;
const MOST_ROUNDS: usize = 20_000;

pub(crate) struct Story {
    /// The instance, and who is Byzantine.
    pub(super) cast: String,
    /// In the order of the run, up to the breach.
    pub(super) events: Vec<Event>,
    /// What was left out.
    pub(super) remarks: Vec<String>,
    pub(super) breach: Option<Breach>,
    last_round: usize,
}

/// The story of `schedule` for standard output, without a final newline.
pub(crate) fn story(schedule: &Schedule, goal: &Goal) -> Result<String, String> {
    let mut narrator = Narrator::new(schedule, goal);
    schedule.play(false, |frame| narrator.watch(frame))?;
    Ok(narrator.finish()?.for_terminal())
}

/// Watches a run from its first frame to its last, and then tells it.
pub(crate) struct Narrator<'a> {
    schedule: &'a Schedule,
    audit: Audit<'a>,
    groups: Groups<'a>,
    outcome: Outcome<'a>,
    /// `None` for a run that is too large.
    acts: Option<(Choices<'a>, Walks<'a>, Absences<'a>)>,
}

impl<'a> Narrator<'a> {
    pub fn new(schedule: &'a Schedule, goal: &'a Goal) -> Narrator<'a> {
        let audit = Audit::new(&schedule.instance, goal);
        let is_small = schedule.robots.len() <= MOST_ROBOTS && schedule.instance.last_round <= MOST_ROUNDS;
        let words = Words::brief(schedule);
        let acts = is_small.then(|| (Choices::new(words), Walks::new(words), Absences::new(words)));
        Narrator { schedule, audit, groups: Groups::new(schedule), outcome: Outcome::new(schedule), acts }
    }

    /// Breaks once the story has its ending. Later frames change nothing.
    pub fn watch(&mut self, frame: &Frame<'_>) -> ControlFlow<()> {
        if self.audit.breach().is_none() {
            self.groups.watch(frame);
            self.outcome.watch(frame);
            if let Some((choices, walks, absences)) = &mut self.acts {
                absences.watch(frame);
                choices.watch(frame);
                walks.watch(frame);
            }
            self.audit.watch(frame);
        }
        let has_ended = self.audit.breach().is_some() || self.audit.end.is_some();
        if has_ended { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub fn finish(self) -> Result<Story, String> {
        let Narrator { schedule, audit, groups, outcome, acts } = self;
        let mut remarks: Vec<String> = Vec::new();
        let mut events = groups.events();
        if let Some((Choices { mut acts, .. }, walks, absences)) = acts {
            acts.extend(absences.acts);
            events.extend(absences.vanishings);
            let words = Words::brief(schedule);
            let (replays, influences) = Replays::new(words, &audit)?;
            let offenders = audit.violation().map(Finding::offending_ids).unwrap_or_default();
            let (leads, others): (Vec<_>, Vec<_>) = influences.iter().partition(|it| walks.is_lead(it));
            acts.extend(walks.acts(leads));
            acts.extend(others.into_iter().map(|influence| influences::encounter(words, influence, &offenders)));
            events.extend(replays.events(acts, &mut remarks));
        } else {
            remarks.push("The run is too large to work out which of the adversary's acts mattered.".to_owned());
        }
        events.extend(outcome.events(&audit, &mut remarks));
        schedule.instance.about.check_callbacks()?;
        events.sort_by_key(|event| (event.round(), event.kind));
        Ok(Story {
            cast: cast(schedule),
            events,
            remarks,
            breach: audit.breach(),
            last_round: schedule.instance.last_round,
        })
    }
}

fn cast(schedule: &Schedule) -> String {
    let (words, instance) = (Words::brief(schedule), &schedule.instance);
    let byzantine = schedule.robots.iter().filter(|robot| robot.byzantine).map(|robot| robot.id);
    let removed = schedule.rounds.iter().flat_map(|it| it.removed.iter().copied());
    let faulty: Vec<Id> = byzantine.chain(removed).unique().collect();
    let who = if faulty.is_empty() { "no robot".to_owned() } else { words.robots(&faulty) };
    let fault = match (instance.switches.crash, faulty.len()) {
        (true, ..=1) => "crashes",
        (true, _) => "crash",
        (false, ..=1) => "is Byzantine",
        (false, _) => "are Byzantine",
    };
    format!("{}: {who} {fault}.", words.instance())
        + &match instance.claimed_f() {
            claimed if claimed < instance.f() => format!(" The algorithm claims only f <= {claimed} at this n."),
            _ => String::new(),
        }
}

impl Story {
    pub fn is_violated(&self) -> bool {
        self.breach.is_some()
    }

    /// Each event with the number by which pictures refer to it, if they do.
    pub(super) fn numbered_events(&self) -> impl Iterator<Item = (Option<usize>, &Event)> {
        let mut numbers = 1..;
        let is_drawn = |event: &Event| !matches!(event.kind, Kind::Groups | Kind::Holds);
        self.events.iter().map(move |event| (is_drawn(event).then(|| numbers.next()).flatten(), event))
    }

    pub fn for_terminal(&self) -> String {
        let terminal = Terminal::stdout(self.last_round);
        let events = self.events.iter().map(|event| {
            let tone = match event.kind {
                Kind::Crash | Kind::Vanishing | Kind::Edge | Kind::Move | Kind::Lie | Kind::Choice => Tone::Adversary,
                Kind::Senses | Kind::Groups => Tone::Plain,
                Kind::Lemma => Tone::Strong,
                Kind::Violation => Tone::Bad,
                Kind::Holds => Tone::Good,
            };
            terminal.row(&words::rounds(&event.rounds), &event.text, tone)
        });
        let remarks = self.remarks.iter().map(|remark| terminal.paragraph(remark, Tone::Faint));
        std::iter::once(terminal.paragraph(&self.cast, Tone::Strong)).chain(events).chain(remarks).join("\n")
    }
}
