//! A stretch of a run held in memory, with every robot's state already put in words.

use super::story::{Narrator, Story};
use super::words::Words;
use crate::program::Goal;
use crate::ring::{Id, Signal};
use crate::simulate::{Body, Frame, Lie, Schedule};
use std::collections::HashSet;
use std::ops::{ControlFlow, RangeInclusive};
use std::rc::Rc;

const LARGEST_N: usize = 200;
/// The most robots times rounds.
const MOST_CELLS: usize = 300_000;

pub(crate) struct Recording<'a> {
    pub(super) schedule: &'a Schedule,
    /// What the scenario's author says of it.
    pub(super) description: Option<String>,
    /// Of the whole run, whichever rounds are held.
    pub(super) story: Story,
    /// The round after which `frames[0]` is the state.
    pub(super) first: usize,
    /// At least two. Each has one cell for each robot.
    pub(super) frames: Vec<Vec<Cell>>,
}

/// One robot in one round.
pub(super) struct Cell {
    /// As the round leaves it.
    pub body: Body,
    pub state: Rc<str>,
    /// A script's fields, if `state` is in its own words; else empty.
    pub fields: Rc<str>,
    /// What others could read of it in this round; empty for nothing.
    pub shows: Rc<str>,
    /// One question and answer to a line.
    pub read: Rc<str>,
    pub reason: Rc<str>,
    pub follows: Option<Id>,
}

impl<'a> Recording<'a> {
    /// Holds `rounds`, or all rounds, together with the state before the first of them.
    pub fn new(
        schedule: &'a Schedule,
        goal: &'a Goal,
        rounds: Option<RangeInclusive<usize>>,
        description: Option<String>,
    ) -> Result<Recording<'a>, String> {
        let rounds = rounds.unwrap_or(1..=schedule.instance.last_round);
        check_size(schedule, &rounds)?;
        let first = rounds.start() - 1;
        let mut narrator = Narrator::new(schedule, goal);
        let mut scribe = Scribe { schedule, texts: HashSet::new(), before: Vec::new() };
        let mut frames: Vec<Vec<Cell>> = Vec::new();
        schedule.play(true, |frame| {
            let _ = narrator.watch(frame);
            if (first..=*rounds.end()).contains(&frame.round) {
                frames.push((0..schedule.robots.len()).map(|index| scribe.cell(frame, index)).collect());
            }
            scribe.before.clone_from(&frame.world.bodies);
            ControlFlow::Continue(())
        })?;
        Ok(Recording { schedule, description, story: narrator.finish()?, first, frames })
    }

    /// The round after which the last frame is the state.
    pub(super) fn last(&self) -> usize {
        self.first + self.frames.len() - 1
    }
}

fn check_size(schedule: &Schedule, rounds: &RangeInclusive<usize>) -> Result<(), String> {
    let (n, last, (start, end)) =
        (schedule.instance.n(), schedule.instance.last_round, (*rounds.start(), *rounds.end()));
    if start == 0 || start > end || end > last {
        return Err(format!("cannot show rounds {start}..{end}: the run has rounds 1..{last}"));
    }
    if n > LARGEST_N {
        return Err(format!(
            "n = {n} is too large to draw: the limit is {LARGEST_N}; `replay` prints a run of any size"
        ));
    }
    let (count, k) = (end - start + 1, schedule.robots.len());
    let most = MOST_CELLS / k;
    if count > most {
        return Err(format!("{count} rounds of {k} robots are too many to draw: pick up to {most} with --rounds A..B"));
    }
    Ok(())
}

struct Scribe<'a> {
    schedule: &'a Schedule,
    texts: HashSet<Rc<str>>,
    before: Vec<Body>,
}

impl Scribe<'_> {
    fn cell(&mut self, frame: &Frame<'_>, index: usize) -> Cell {
        let (body, thought, words) =
            (frame.world.bodies[index], &frame.thoughts[index], Words::complete(self.schedule));
        let shown = match self.before.get(index) {
            Some(before) if before.acts() && !body.removed => {
                let shown = frame.machine.shown(before.memory);
                let Signal { heading, flags, .. } = shown.signal(before.sense, before.entry);
                let (list, values) = (frame.machine.list(before.memory).clone(), shown.values.clone());
                words.shows(&Lie { id: None, flags, heading, list, values })
            }
            _ => self.schedule.lying(frame.round, body.id).map(|deed| words.shows_each(deed)).unwrap_or_default(),
        };
        let state = if body.byzantine { String::new() } else { frame.machine.describe(body.memory) };
        let fields = frame.machine.undescribed_fields(body.memory).filter(|_| !body.byzantine).unwrap_or_default();
        Cell {
            body,
            state: self.shared(&words.relabelled(&state)),
            fields: self.shared(&words.relabelled(&fields)),
            shows: self.shared(&shown),
            read: self.shared(&words.relabelled(&thought.read.join("\n"))),
            reason: self.shared(&words.relabelled(thought.reason)),
            follows: thought.leader.or(thought.follows),
        }
    }

    fn shared(&mut self, text: &str) -> Rc<str> {
        self.texts.get(text).cloned().unwrap_or_else(|| {
            let text: Rc<str> = text.into();
            self.texts.insert(Rc::clone(&text));
            text
        })
    }
}
