//! Noticing, while a run streams by, that it goes round a cycle.

use crate::ring::Id;
use crate::simulate::{Body, Deed, Frame, Lie, Schedule};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The most robots times distinct rounds to remember. Beyond that it starts afresh.
const CAPACITY: usize = 250_000;
/// In a run of more robot steps, comparing rounds would take longer than playing them.
const LONGEST_RUN: usize = 20_000_000;

/// All that the log could say of a round.
#[derive(PartialEq, Eq, Hash)]
struct Scene {
    robots: Vec<(Body, &'static str, Option<Id>)>,
    lies: Vec<(Id, Lie, BTreeMap<Id, Lie>)>,
    choices: BTreeMap<Id, Vec<i64>>,
    missing_edge: Option<usize>,
}

pub(super) struct Cycles<'a> {
    schedule: &'a Schedule,
    /// Each scene with its number, and its latest place in `history`.
    scenes: FxHashMap<Scene, (usize, usize)>,
    /// The number of each round's scene.
    history: Vec<usize>,
    period: Option<usize>,
}

impl<'a> Cycles<'a> {
    /// `None` for a run that is too long.
    pub fn new(schedule: &'a Schedule) -> Option<Cycles<'a>> {
        let is_short = schedule.instance.last_round.saturating_mul(schedule.robots.len()) <= LONGEST_RUN;
        is_short.then(|| Cycles { schedule, scenes: FxHashMap::default(), history: Vec::new(), period: None })
    }

    /// How many rounds ago the run had this very round. The answer stays the same for as long as it is true.
    pub fn watch(&mut self, frame: &Frame<'_>) -> Option<usize> {
        if self.scenes.len() * frame.world.bodies.len() > CAPACITY {
            *self = Cycles::new(self.schedule)?;
        }
        let robots = frame.world.bodies.iter().zip(frame.thoughts).map(|(&body, it)| (body, it.reason, it.follows));
        let liars = self.schedule.orders(frame.round).deeds.iter().filter(|(_, deed)| deed.is_lying());
        let lies = liars.map(|(&robot, Deed { lie, lies_to, .. })| (robot, lie.clone(), lies_to.clone()));
        let (choices, missing_edge) = (frame.choices.clone(), self.schedule.orders(frame.round).missing_edge);
        let scene = Scene { robots: robots.collect(), lies: lies.collect(), choices, missing_edge };
        let (now, new_number) = (self.history.len(), self.scenes.len());
        let (number, latest) = self.scenes.entry(scene).or_insert((new_number, now));
        let since_latest = now - std::mem::replace(latest, now);
        let still_holds = self.period.filter(|period| self.history[now - period] == *number);
        self.period = still_holds.or((since_latest > 0).then_some(since_latest));
        self.history.push(*number);
        self.period
    }
}
