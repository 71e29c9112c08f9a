//! What the diagrams say about which details of a robot still matter. A wrong hint costs time or a proof, never truth.

use super::arena::{Arena, below};
use crate::checker::automaton::{Automaton, Motion, Node, NodeRef, Question, State, Whom};
use crate::checker::base::{Interval, Looks, Poll, Refusal, mirrored_looks};
use crate::ring::{Bits, Signal, id_range};
use rustc_hash::FxHashMap;

/// A question about at most so many IDs is about certain robots.
const FEW_IDS: u8 = 3;

/// The nodes of the diagrams of `states`.
pub fn reachable<'a>(automaton: &'a Automaton, states: &'a [State]) -> impl Iterator<Item = &'a Node> {
    below(&automaton.nodes, states.iter().map(|state| state.root))
}

/// What the diagrams of one round ask about.
#[derive(Clone, Default)]
pub struct Mentions {
    /// The IDs that they tell from the next one.
    pub boundaries: Bits,
    /// The IDs that a question is about all alone.
    pub named: Bits,
    /// Those, the IDs that are followed, and those of a question about just a few.
    pub prominent: Bits,
    pub asks_rank: bool,
    /// The looks whose robots are counted, where those depend on what is shown.
    pub counted: Vec<Looks>,
    reads_entries: bool,
}

impl Mentions {
    /// Of the step that follows `round`.
    pub fn of(automaton: &Automaton, round: usize) -> Mentions {
        let mut mentions = Mentions::default();
        for node in reachable(automaton, &automaton.rounds[round].states) {
            match node {
                Node::Ask(question, arcs) => mentions.add_question(*question, arcs),
                Node::Do { motion: Motion::Follow(id), .. } => {
                    mentions.add_ids(Interval::only(*id));
                    mentions.prominent |= Interval::only(*id).bits();
                }
                Node::Do { .. } | Node::Fail => {}
            }
        }
        mentions.counted.sort_unstable();
        mentions.counted.dedup();
        mentions
    }

    fn add_ids(&mut self, Interval(low, high): Interval) {
        let (low, high) = (usize::from(low), usize::from(high));
        self.boundaries |= id_range(low.saturating_sub(1), low.saturating_sub(1)) | id_range(high, high);
    }

    fn add_question(&mut self, question: Question, arcs: &[(u8, NodeRef)]) {
        if let Some(Whom { ids, looks, .. }) = question.whom() {
            self.add_ids(ids);
            self.named |= ids.exact().map_or(0, |_| ids.bits());
            self.prominent |= if ids.1 - ids.0 < FEW_IDS { ids.bits() } else { 0 };
            self.reads_entries |= Signal::whatever_the_entry(looks) != looks;
            let is_counted = matches!(question, Question::Count(_) | Question::Compare(..))
                && Signal::whatever_is_shown(looks) != looks;
            self.counted.extend(is_counted.then_some(looks));
        }
        self.asks_rank |= matches!(question, Question::Rank | Question::Lower(_) | Question::Higher(_));
        if matches!(question, Question::Me | Question::Lowest(_) | Question::Pick(..)) {
            (0..arcs.len()).for_each(|arc| self.add_ids(Node::answers(arcs, arc)));
        }
    }
}

pub(super) fn add(automaton: &mut Automaton, poll: Poll<'_>) -> Result<(), Refusal> {
    for round in (0..automaton.rounds.len()).rev() {
        poll.go_on(0)?;
        let later = automaton.rounds.get(round + 1).map_or(&[][..], |later| &later.states);
        let mut traits = Traits { automaton, later, arena: Arena::default(), known: FxHashMap::default() };
        let with_hints = |state: &State| {
            let Character { plain, mirrored, rests } = traits.of(state.root);
            let shows_heading = state.shows >= 4;
            State { aimless: plain == mirrored && !shows_heading, resting: rests, ..*state }
        };
        let states = automaton.rounds[round].states.iter().map(with_hints).collect();
        automaton.rounds[round].keeps_entries = Mentions::of(automaton, round).reads_entries;
        automaton.rounds[round].states = states;
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Character {
    /// The diagram as the ring sees it, if the robot's sense is `Plus`.
    plain: NodeRef,
    /// The same if it is `Minus`.
    mirrored: NodeRef,
    /// Whether the robot never moves again.
    rests: bool,
}

struct Traits<'a> {
    automaton: &'a Automaton,
    later: &'a [State],
    arena: Arena,
    known: FxHashMap<NodeRef, Character>,
}

impl Traits<'_> {
    fn of(&mut self, node: NodeRef) -> Character {
        if let Some(&known) = self.known.get(&node) {
            return known;
        }
        let character = match *self.automaton.node(node) {
            Node::Fail => {
                Character { plain: self.arena.add(Node::Fail), mirrored: self.arena.add(Node::Fail), rests: true }
            }
            Node::Do { motion, turns, next, keeping } => {
                let State { aimless, resting, .. } = self.later[next as usize];
                Character {
                    plain: self.arena.add(Node::Do { motion, turns: turns && !aimless, next, keeping }),
                    mirrored: self.arena.add(Node::Do {
                        motion: motion.mirrored(),
                        turns: !turns && !aimless,
                        next,
                        keeping,
                    }),
                    rests: resting && motion == Motion::Stay,
                }
            }
            Node::Ask(question, ref arcs) => self.of_question(question, arcs),
        };
        self.known.insert(node, character);
        character
    }

    fn of_question(&mut self, question: Question, arcs: &[(u8, NodeRef)]) -> Character {
        let children: Vec<(u8, Character)> = arcs.iter().map(|arc| (arc.0, self.of(arc.1))).collect();
        let mut mirrored: Vec<(u8, NodeRef)> = children.iter().map(|(highest, it)| (*highest, it.mirrored)).collect();
        if let (Question::Port | Question::Either(_), [first, second]) = (question, &mut mirrored[..]) {
            std::mem::swap(&mut first.1, &mut second.1);
        }
        if question == Question::Edges {
            let child = |answer: u8| mirrored[mirrored.partition_point(|arc| arc.0 < answer)].1;
            mirrored = (0..=2).map(|answer| (answer, child(2 - answer))).collect();
        }
        let image = |whom: Whom| Whom { looks: mirrored_looks(whom.looks), ..whom };
        let mirrored_question = match question {
            Question::Count(whom) => Question::Count(image(whom)),
            Question::Lower(whom) => Question::Lower(image(whom)),
            Question::Higher(whom) => Question::Higher(image(whom)),
            Question::Compare(whom, number) => Question::Compare(image(whom), number),
            Question::Unkept(whom) => Question::Unkept(image(whom)),
            Question::Lowest(whom) => Question::Lowest(image(whom)),
            Question::Pick(whom, serial) => Question::Pick(image(whom), serial),
            Question::Least(whom, field) => Question::Least(image(whom), field),
            other => other,
        };
        Character {
            plain: self.arena.ask(question, children.iter().map(|(highest, it)| (*highest, it.plain))),
            mirrored: self.arena.ask(mirrored_question, mirrored),
            rests: children.iter().all(|(_, it)| it.rests),
        }
    }
}
