//! One round on one node: all that the robots of a view may do there, whoever else is with them.
//!
//! The robots outside the view are *ghosts*. They are never listed: [`Counts`] holds what has been read of them, and
//! any answer that fits is tried.

use super::reading::{Guest, Node};
use super::{Ghosts, Outcome, Robot, Robots, Role};
use crate::automaton::{Automaton, Question, State, StateRef};
use crate::base::{Counts, Group, Interval, Looks, Poll, Refusal, Setting, Trail};
use crate::ring::{Bits, Dir};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use std::sync::Arc;

/// All that the outcomes on a node depend on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Meeting {
    pub guests: SmallVec<[Guest; 3]>,
    pub others: Others,
    /// The direction in which the missing edge leaves the node, if it does.
    pub barred: Option<Dir>,
    pub recruit: Option<Arc<Recruit>>,
    /// Answers that the first guest would get.
    pub given: Vec<(Question, u8)>,
}

/// What is known of the ghosts before any question.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Others {
    /// There are at most so many.
    pub room: usize,
    /// At most so many of them lie.
    pub liars: usize,
    /// The IDs of robots that are known to be on other nodes.
    pub elsewhere: Bits,
    /// How an honest ghost may look.
    pub honest: Group,
    /// At least so many ghosts are in this group.
    pub quorum: (usize, Group),
    /// Whether every robot that is visible now will be so in the next round, and under its own ID.
    pub stay_visible: bool,
}

/// How one ghost, which must be honest, is taken into the view as a witness.
#[derive(PartialEq, Eq, Hash)]
pub struct Recruit {
    /// The first that any ghost fits names the witness.
    pub hints: Vec<WitnessHint>,
    /// Every state of the round.
    pub states: Vec<State>,
}

/// Names the ghost with the lowest or highest ID among those with one of these looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WitnessHint {
    pub looks: Looks,
    pub highest: bool,
}

impl Meeting {
    pub fn outcomes(&self, automaton: &Automaton, setting: &Setting, poll: Poll<'_>) -> Result<Vec<Outcome>, Refusal> {
        let mut ghosts =
            Counts::new(&Setting { liars: self.others.liars, ..*setting }, self.others.room, self.others.honest);
        ghosts.assume(self.others.quorum.1, self.others.quorum.0, setting.k);
        let mut outcomes: FxHashMap<(Robots, bool), Ghosts> = FxHashMap::default();
        Trail::explore(poll, |trail| {
            let mut node =
                Node::new(setting, &self.guests, ghosts.clone(), (self.others.elsewhere, self.barred), trail);
            if let Some(Outcome { robots, fails, ghosts }) = self.play(&mut node, automaton) {
                // Of two ways to one result, only what both need of the ghosts is kept.
                let known = outcomes.get(&(robots.clone(), fails)).copied();
                let needs = known.map_or(ghosts, |known| known.or(ghosts));
                // The test is slow, and most ways add nothing.
                if known != Some(needs) && node.ghosts.is_consistent() {
                    outcomes.insert((robots, fails), needs);
                }
            }
            Ok(())
        })?;
        Ok(outcomes.into_iter().map(|((robots, fails), ghosts)| Outcome { robots, fails, ghosts }).collect())
    }

    /// `None` if the trail's choices contradict each other.
    fn play(&self, node: &mut Node<'_>, automaton: &Automaton) -> Option<Outcome> {
        if let Some(recruit) = &self.recruit {
            recruit.take_witness(node)?;
        }
        for &(question, answer) in &self.given {
            node.require_answer(0, question, Interval::only(answer))?;
        }
        Outcome::of(node, automaton, self.others.stay_visible)
    }
}

impl Recruit {
    fn take_witness(&self, node: &mut Node<'_>) -> Option<()> {
        for &WitnessHint { looks, highest } in &self.hints {
            let fitting = Group { looks, ..Group::EVERYONE };
            if node.trail.either() {
                node.ghosts.observe(fitting, 0, 0).then_some(())?;
                continue;
            }
            let fits = |state: &State| !state.terminated && state.looks(None, None) & looks != 0;
            let state = node.trail.choose(|| (0..self.states.len()).filter(|&state| fits(&self.states[state])))?;
            let robot = Robot::subject(0, StateRef::try_from(state).ok()?, node.setting);
            let witness = node.guests.len();
            node.add_guest(Guest { robot: Robot { role: Role::Witness, ..robot }, state: Some(self.states[state]) });
            node.has_look(witness, looks).then_some(())?;
            let below = node.gaps_below(witness)?;
            let beyond = Group { gaps: if highest { !below } else { below }, ..fitting };
            return node.ghosts.observe(beyond, 0, 0).then_some(());
        }
        Some(())
    }
}
