//! A run in a few lines: who is Byzantine, the groups after each phase, what the adversary did
//! that mattered, the first lemma that broke, and the violation.

mod adversary;
mod groups;
mod influences;
mod outcome;

use super::terminal::{Terminal, Tone};
use super::words::{self, Words};
use crate::program::{Breach, Goal};
use crate::ring::Id;
use crate::simulate::{Audit, Frame, Script};
use adversary::Adversary;
use groups::Groups;
use itertools::Itertools;
use std::ops::{ControlFlow, RangeInclusive};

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

pub(super) struct Event {
    pub rounds: RangeInclusive<usize>,
    pub kind: Kind,
    /// Where a picture points: a node after some round.
    pub spot: Option<Spot>,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Spot {
    pub after_round: usize,
    pub node: usize,
}

/// In the order in which the events of one round are told.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Move,
    Lie,
    Choice,
    Senses,
    Groups,
    Lemma,
    Violation,
    Holds,
}

/// The story of `script` for standard output, without a final newline.
pub(crate) fn story(script: &Script, goal: &Goal) -> Result<String, String> {
    let mut narrator = Narrator::new(script, goal);
    script.play(false, |frame| narrator.watch(frame))?;
    Ok(narrator.finish()?.for_terminal())
}

/// Watches a run from its first frame to its last, and then tells it.
pub(crate) struct Narrator<'a> {
    script: &'a Script,
    audit: Audit<'a>,
    groups: Groups<'a>,
    adversary: Adversary<'a>,
}

impl<'a> Narrator<'a> {
    pub fn new(script: &'a Script, goal: &'a Goal) -> Narrator<'a> {
        let audit = Audit::new(&script.instance, goal);
        Narrator { script, audit, groups: Groups::new(script), adversary: Adversary::new(script) }
    }

    /// Breaks once the story has its ending. Later frames change nothing.
    pub fn watch(&mut self, frame: &Frame<'_>) -> ControlFlow<()> {
        if self.audit.breach().is_none() {
            self.groups.watch(frame);
            self.adversary.watch(frame);
            self.audit.watch(frame);
        }
        let has_ended = self.audit.breach().is_some() || self.audit.end.is_some();
        if has_ended { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub fn finish(self) -> Result<Story, String> {
        let Narrator { script, audit, groups, adversary } = self;
        let mut remarks: Vec<String> = Vec::new();
        let mut events = adversary.events(&audit, &mut remarks)?;
        events.extend(groups.events());
        events.extend(outcome::events(script, &audit, &mut remarks));
        events.sort_by_key(|event| (event.round(), event.kind));
        Ok(Story {
            cast: cast(script),
            events,
            remarks,
            breach: audit.breach(),
            last_round: script.instance.last_round,
        })
    }
}

fn cast(script: &Script) -> String {
    let (words, instance) = (Words::brief(script), &script.instance);
    let byzantine: Vec<Id> = script.robots.iter().filter(|robot| robot.byzantine).map(|robot| robot.id).collect();
    let who = match byzantine.len() {
        0 => "no robot is".to_owned(),
        count => format!("{} {}", words.robots(&byzantine), if count == 1 { "is" } else { "are" }),
    };
    format!("{}: {who} Byzantine.", words.instance())
        + &match instance.claimed_f() {
            claimed if claimed < instance.f() => format!(" The algorithm claims only f <= {claimed} at this n."),
            _ => String::new(),
        }
}

impl Event {
    pub fn at(round: usize, kind: Kind, spot: Option<Spot>, text: String) -> Event {
        Event { rounds: round..=round, kind, spot, text }
    }

    /// The round at which the story tells it.
    pub fn round(&self) -> usize {
        *if self.kind == Kind::Groups { self.rounds.end() } else { self.rounds.start() }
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
                Kind::Move | Kind::Lie | Kind::Choice => Tone::Adversary,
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
