//! The automaton: for each round some states, and for each state a decision diagram of what the robot does next.
//!
//! Directions are those of a robot whose sense is `Plus` when the round begins. The other is its mirror image.

use crate::base::{Group, Interval, List, Looks, Refusal, Setting, Shows, Values, ensure};
use crate::model::Status;
use crate::ring::{Dir, MAX_BITS, Move, Signal};
use serde::{Deserialize, Serialize};

/// An index in [`Automaton::nodes`].
pub type NodeRef = u32;
/// An index in [`Round::states`].
pub type StateRef = u32;

#[derive(Clone, Debug, Default, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Automaton {
    /// An arc leads to an earlier node.
    pub nodes: Vec<Node>,
    /// Entry r is for the time after round r. Every robot starts in state 0 of entry 0.
    pub rounds: Vec<Round>,
    /// Whether the step is run with [deferred](crate::ring::Deferred) sets of IDs, or with [`Names`] if it has a list.
    #[serde(default, skip_serializing_if = "is_default")]
    pub defers_sets: bool,
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Round {
    /// As bits, the fields of a script's memory that a later step may read.
    pub fields: u64,
    /// A hint: whether views keep each robot's last move.
    pub keeps_entries: bool,
    /// Whether a diagram of the entry before has a [`Node::Fail`]. Then only views can show that each robot has a state here.
    #[serde(default, skip_serializing_if = "is_default")]
    pub may_fail: bool,
    pub states: Vec<State>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct State {
    /// What the robot does in the next round, unless it has terminated.
    pub root: NodeRef,
    /// The [`Signal::index`] of what it shows, had it not moved.
    #[serde(skip_serializing_if = "is_default")]
    pub shows: u8,
    #[serde(skip_serializing_if = "is_default")]
    pub values: Shows,
    #[serde(skip_serializing_if = "is_default")]
    pub list: List,
    #[serde(skip_serializing_if = "is_default")]
    pub settled: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub terminated: bool,
    /// A hint: views forget its sense.
    #[serde(skip_serializing_if = "is_default")]
    pub aimless: bool,
    /// A hint: views keep a witness only in such a state, and forget its kept set.
    #[serde(skip_serializing_if = "is_default")]
    pub resting: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Node {
    /// Each arc takes the answers up to its number that no earlier arc takes.
    Ask(Question, Vec<(u8, NodeRef)>),
    Do {
        motion: Motion,
        /// Whether the robot's sense is reversed.
        turns: bool,
        next: StateRef,
        #[serde(default, skip_serializing_if = "is_default")]
        keeping: Keeping,
    },
    /// Nothing is claimed of the step here, so no view may get here.
    Fail,
}

/// Each has a number for an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Question {
    /// The robot's own ID.
    Me,
    /// 0 if the lower port leads `Plus`, else 1.
    Port,
    /// 0 if the edge that leads `Plus` is missing, 2 if the other is, and else 1.
    Edges,
    Rank,
    Count(Whom),
    /// How many of these have a lower ID than the robot's own, or a higher one. No step asks so: see [`super::Run`].
    Lower(Whom),
    Higher(Whom),
    /// 0, 1 or 2, if that count is below, at or above the number.
    Compare(Whom, u8),
    /// An ID, or 0 for nobody.
    Lowest(Whom),
    /// Likewise. The number tells the adversary's choices in one step apart.
    Pick(Whom, u32),
    /// The least value that a robot which fits shows in this field, counted from 1 within `whom`'s. 0 for nobody.
    Least(Whom, usize),
    /// The adversary picks 0 for `Plus` or 1 for `Minus`.
    Either(u32),
    /// How many of these are not in the kept set.
    Unkept(Whom),
    KeptSize,
    /// The robot with the lowest ID that has one of the `looks` and lists these robots, above the last that was found.
    /// It is nobody (0), below the reader (1), the reader (2), or above it (3). So many were found before.
    Next {
        after: u8,
        looks: Looks,
        listing: Names,
    },
    /// 1 if the robot's own list holds them all, and else 0.
    Listed(Names),
}

/// The robots on the node that a question is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Whom {
    pub ids: Interval,
    pub looks: Looks,
    #[serde(default, skip_serializing_if = "is_default")]
    pub values: Values,
    /// Their lists hold all of these.
    #[serde(default, skip_serializing_if = "is_default")]
    pub listing: List,
}

/// A set of robots on the node, as a step has come by it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Names {
    /// All that have one of these looks.
    pub looks: Looks,
    /// Bit i is for the robot that it found after i others.
    pub found: u64,
    pub me: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Motion {
    Stay,
    Plus,
    Minus,
    Follow(u8),
}

/// What becomes of the kept set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Keeping {
    #[default]
    Same,
    /// It is emptied, and views forget it.
    Forget,
    Add(Whom),
    Replace(Whom),
    /// These robots join its list.
    List(Names),
    /// They are all that its list holds from now on.
    ListOnly(Names),
}

impl Keeping {
    pub fn whom(self) -> Option<Whom> {
        match self {
            Keeping::Add(whom) | Keeping::Replace(whom) => Some(whom),
            Keeping::Same | Keeping::Forget | Keeping::List(_) | Keeping::ListOnly(_) => None,
        }
    }
}

impl State {
    pub fn status(&self) -> Status {
        Status { settled: self.settled, terminated: self.terminated }
    }

    /// How a robot in this state may look. `None` stands for any sense, or any last move.
    pub fn looks(&self, sense: Option<Dir>, entry: Option<Move>) -> Looks {
        let shown = Signal::from_index(self.shows.into());
        let with = |sense: Dir| 1 << if sense == Dir::Plus { shown } else { shown.mirrored() }.index();
        let looks = Signal::whatever_the_entry(sense.map_or(with(Dir::Plus) | with(Dir::Minus), with));
        looks & entry.map_or(Signal::EVERY, Signal::with_entry)
    }
}

impl Whom {
    pub fn group(self) -> Group {
        Group { ids: self.ids.bits(), gaps: u64::MAX, looks: self.looks, values: self.values, listing: self.listing }
    }
}

impl Question {
    pub fn whom(self) -> Option<Whom> {
        match self {
            Question::Count(whom)
            | Question::Lower(whom)
            | Question::Higher(whom)
            | Question::Compare(whom, _)
            | Question::Lowest(whom)
            | Question::Pick(whom, _)
            | Question::Least(whom, _)
            | Question::Unkept(whom) => Some(whom),
            Question::Me
            | Question::Port
            | Question::Edges
            | Question::Rank
            | Question::KeptSize
            | Question::Next { .. }
            | Question::Listed(_)
            | Question::Either(_) => None,
        }
    }

    /// The least and the most robots for which a count, or a comparison of one, has one of `answers`.
    pub fn counts(self, Interval(first, last): Interval) -> (usize, usize) {
        let Question::Compare(_, number) = self else { return (first.into(), last.into()) };
        let start = |answer: u8| if answer == 0 { 0 } else { usize::from(number) + usize::from(answer) - 1 };
        let most = if last < 2 { start(last + 1).checked_sub(1) } else { Some(MAX_BITS) };
        // No count is below 0.
        most.map_or((1, 0), |most| (start(first), most))
    }

    /// Those of `whom` whose ID, or whose value if that is asked for, is one of `answers`.
    pub fn giving(self, whom: Whom, answers: Interval) -> Whom {
        let Question::Least(_, field) = self else { return Whom { ids: whom.ids.meet(answers), ..whom } };
        let after = |answer: u8| whom.values.0[field].0.saturating_add(answer.into());
        Whom { values: whom.values.with(field, (after(answers.0.saturating_sub(1)), after(answers.1))), ..whom }
    }
}

impl Motion {
    #[must_use]
    pub fn mirrored(self) -> Motion {
        match self {
            Motion::Plus => Motion::Minus,
            Motion::Minus => Motion::Plus,
            other => other,
        }
    }
}

impl Node {
    /// No answer is higher, and the last arc of a question goes up to it.
    pub const LAST_ANSWER: u8 = 128;

    /// The answers that the arc with this index takes.
    pub fn answers(arcs: &[(u8, NodeRef)], index: usize) -> Interval {
        Interval(index.checked_sub(1).map_or(0, |before| arcs[before].0 + 1), arcs[index].0)
    }
}

const _: () = assert!(Node::LAST_ANSWER as usize == MAX_BITS);

impl Automaton {
    pub fn node(&self, node: NodeRef) -> &Node {
        &self.nodes[node as usize]
    }

    pub fn state(&self, round: usize, state: StateRef) -> &State {
        &self.rounds[round].states[state as usize]
    }

    /// Whether lists are left to the views, and the step is run on [stand-ins](Names).
    pub fn names_sets(&self, setting: &Setting) -> bool {
        self.defers_sets && setting.has_lists
    }

    /// A diagram may begin by failing unless some number of robots show certain values. This is that premise, if it
    /// has one, and the rest of it. The step need not be compared with it where the premise is false.
    pub fn premise(&self, root: NodeRef) -> (Option<(Whom, u8)>, NodeRef) {
        if let Node::Ask(Question::Count(whom), arcs) = self.node(root)
            && let [(too_few, failure), (_, rest)] = arcs[..]
            && *self.node(failure) == Node::Fail
            && whom.values != Values::EVERY
        {
            return (Some((*whom, too_few + 1)), rest);
        }
        (None, root)
    }

    /// For each round from 1, whether one of its diagrams has a [`Node::Fail`].
    pub fn failing_rounds(&self) -> Vec<bool> {
        let mut fails: Vec<bool> = Vec::new();
        for node in &self.nodes {
            fails.push(match node {
                Node::Ask(_, arcs) => arcs.iter().any(|arc| fails[arc.1 as usize]),
                leaf => *leaf == Node::Fail,
            });
        }
        let may_fail = |before: &Round| before.states.iter().any(|state| fails[state.root as usize]);
        self.rounds[..self.rounds.len() - 1].iter().map(may_fail).collect()
    }

    /// Checks the form alone, so that no later code meets an index or an ID out of range.
    pub fn check_form(&self, setting: &Setting, horizon: usize) -> Result<(), Refusal> {
        ensure(self.rounds.len().checked_sub(1) == Some(horizon), "it needs an entry for each round, from 0")?;
        ensure(!self.defers_sets || setting.impostors == 0, "deferred sets need each ID to be shown once")?;
        ensure(!self.names_sets(setting) || setting.allows_stand_ins, "the step may tell stand-ins from real IDs")?;
        let fits = |whom: Whom| {
            let has_ids = !whom.ids.is_empty() && whom.ids.is_within(setting.ids);
            has_ids && whom.looks <= Signal::EVERY && (whom.listing == 0 || !self.names_sets(setting))
        };
        for (index, node) in self.nodes.iter().enumerate() {
            let is_sound = match node {
                Node::Ask(question, arcs) => {
                    arcs.is_sorted_by(|a, b| a.0 < b.0)
                        && arcs.last().is_some_and(|last| last.0 == Node::LAST_ANSWER)
                        && arcs.iter().all(|arc| (arc.1 as usize) < index)
                        && question.whom().is_none_or(fits)
                        && !matches!(question, Question::Least(_, Values::FIELDS..))
                        && !(matches!(question, Question::Lower(_) | Question::Higher(_)) && setting.impostors > 0)
                }
                Node::Do { motion: Motion::Follow(id), .. } if !Interval::only(*id).is_within(setting.ids) => false,
                Node::Do { keeping, .. } => keeping.whom().is_none_or(fits),
                Node::Fail => true,
            };
            ensure(is_sound, "it is malformed").map_err(|refusal| refusal.at(format_args!("node {index}")))?;
        }
        let is_sound = |state: &State| (state.root as usize) < self.nodes.len() && state.shows < 12;
        ensure(self.rounds.iter().flat_map(|round| &round.states).all(is_sound), "a state is malformed")?;
        let is_marked = |(round, may_fail): (&Round, bool)| round.may_fail || !may_fail;
        ensure(
            self.rounds[1..].iter().zip(self.failing_rounds()).all(is_marked),
            "a round may fail, and is not marked",
        )?;
        let only_shrinks = self.rounds.is_sorted_by(|earlier, later| later.fields & !earlier.fields == 0);
        ensure(only_shrinks, "a field that was dropped comes back")
    }
}
