//! What the robots on one node do, once their questions are answered.

use super::reading::{Guest, Node};
use super::{Robot, Robots, Role};
use crate::automaton::{self, Automaton, Keeping, Motion, NodeRef, Question, State, StateRef};
use crate::base::{Group, Interval};
use crate::ring::{Bits, Dir, Move, id_bit};
use smallvec::SmallVec;

pub struct Outcome {
    /// After the round, each with its move as its `entry`, but still on its old place.
    pub robots: Robots,
    /// Whether a robot got to [`automaton::Node::Fail`]. Then only the robots' IDs mean anything.
    pub fails: bool,
    pub ghosts: Ghosts,
}

/// What an outcome says of the other robots on its node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ghosts {
    /// The IDs of some that must have been there.
    pub present: Bits,
    /// How many must have been there.
    pub least: usize,
    /// At most so many robots were there, if those of the view are counted too.
    pub most_in_all: usize,
}

impl Ghosts {
    /// What is true whichever of the two is.
    #[must_use]
    pub fn or(self, other: Ghosts) -> Ghosts {
        let (present, least) = (self.present & other.present, self.least.min(other.least));
        Ghosts { present, least, most_in_all: self.most_in_all.max(other.most_in_all) }
    }
}

/// The end of a diagram.
#[derive(Clone, Copy)]
struct Decision {
    motion: Motion,
    turns: bool,
    next: StateRef,
}

/// How a guest moves.
#[derive(Clone, Copy)]
enum Course {
    Own(Move),
    /// As the guest with this index does.
    With(usize),
}

impl Outcome {
    /// `None` if the trail's choices plainly contradict each other. The caller tests the counts as a whole.
    pub fn of(node: &mut Node<'_>, automaton: &Automaton, stay_visible: bool) -> Option<Outcome> {
        let mut decisions: SmallVec<[Option<Decision>; 4]> = SmallVec::new();
        for guest in 0..node.guests.len() {
            match node.guests[guest].state {
                Some(state) => match decide(node, automaton, guest, state.root)? {
                    None => return Some(Outcome::gather(node, node.guests.iter().map(|it| it.robot).collect(), true)),
                    decision => decisions.push(decision),
                },
                None => decisions.push(None),
            }
        }
        let mut strangers: Robots = Robots::new();
        let mut courses: SmallVec<[Option<Course>; 4]> = SmallVec::new();
        for (guest, decision) in decisions.iter().enumerate() {
            courses.push(match decision {
                Some(decision) => Some(course(node, guest, decision.motion, &mut strangers)?),
                None => None,
            });
        }
        // A guest that is not known to be honest moves as it likes. A stranger is kept only if it is followed.
        for guest in 0..courses.len() {
            let is_followed = courses.iter().any(|course| matches!(course, Some(Course::With(it)) if *it == guest));
            if courses[guest].is_none() && (is_followed || node.guests[guest].robot.role != Role::Stranger) {
                courses[guest] = Some(Course::Own(node.trail.one_of(&Move::ALL)));
            }
        }
        node.apply_order()?;
        let mut robots = Robots::new();
        for (guest, decision) in decisions.iter().enumerate() {
            let (robot, entry) = (node.guests[guest].robot, resolve(&courses, guest));
            let keeps_port = node.setting.oriented || robot.role == Role::Landmark && entry == Some(Move::Stay);
            let port = node.port.filter(|_| keeps_port);
            let mut robot = Robot { entry, port, ..robot };
            if let Some(Decision { turns, next, .. }) = *decision {
                (robot.state, robot.sense) = (next, if turns { robot.sense.map(Dir::opposite) } else { robot.sense });
            }
            robots.push(robot);
        }
        let mut outcome = Outcome::gather(node, robots, false);
        outcome.exchange_strangers(strangers, stay_visible);
        outcome.robots.sort_unstable();
        Some(outcome)
    }

    fn gather(node: &Node<'_>, robots: Robots, fails: bool) -> Outcome {
        let (present, (least, most)) = (node.present | node.ghosts.sure_ids(), node.ghosts.size_of(Group::EVERYONE));
        Outcome { robots, fails, ghosts: Ghosts { present, least, most_in_all: node.guests.len() + most } }
    }

    /// Takes in the ghosts that were followed, and lets go of the strangers that were not, or that may vanish.
    fn exchange_strangers(&mut self, followed: Robots, stay_visible: bool) {
        let Ghosts { present, least, .. } = &mut self.ghosts;
        for stranger in followed.into_iter().filter(|_| stay_visible) {
            (*present, *least) = (*present & !stranger.ids.bits(), least.saturating_sub(1));
            self.robots.push(stranger);
        }
        self.robots.retain(|robot| {
            let is_kept = robot.is_honest() || robot.role == Role::Liar || stay_visible && robot.entry.is_some();
            if !is_kept {
                (*present, *least) = (*present | robot.ids.bits(), *least + 1);
            }
            is_kept
        });
    }
}

/// Follows a diagram. The inner `None` is for [`automaton::Node::Fail`].
fn decide(node: &mut Node<'_>, automaton: &Automaton, guest: usize, mut at: u32) -> Option<Option<Decision>> {
    let is_active = node.guests[guest].is_visible();
    loop {
        match *automaton.node(at) {
            automaton::Node::Ask(question, ref arcs) if is_active => {
                let Guest { robot, state } = &mut node.guests[guest];
                // A heading is the only thing shown that depends on the sense.
                let shows_no_sense = |state: State| state.looks(Some(Dir::Plus), None) == state.looks(None, None);
                if question == Question::Port && is_reset(automaton, arcs) && state.is_some_and(shows_no_sense) {
                    robot.sense.get_or_insert(Dir::Plus);
                }
                at = node.ask(guest, question, arcs)?;
            }
            automaton::Node::Do { motion, turns, next, keeping } => {
                node.keep(guest, if is_active { keeping } else { Keeping::Forget });
                node.change_reader();
                return Some(Some(Decision { motion: if is_active { motion } else { Motion::Stay }, turns, next }));
            }
            automaton::Node::Ask(..) | automaton::Node::Fail => return Some(None),
        }
    }
}

/// Whether these arcs of [`Question::Port`] take the move and the new sense from the port alone. Both senses then end
/// alike, so one need not be tried. Four robots that reset their senses would otherwise cost sixteen times as much.
fn is_reset(automaton: &Automaton, arcs: &[(u8, NodeRef)]) -> bool {
    let &[(0, first), (_, second)] = arcs else { return false };
    let &automaton::Node::Do { motion, turns, next, keeping: Keeping::Same } = automaton.node(first) else {
        return false;
    };
    *automaton.node(second)
        == automaton::Node::Do { motion: motion.mirrored(), turns: !turns, next, keeping: Keeping::Same }
}

/// `strangers` are the ghosts that have been followed so far.
fn course(node: &mut Node<'_>, guest: usize, motion: Motion, strangers: &mut Robots) -> Option<Course> {
    let id = match motion {
        Motion::Stay => return Some(Course::Own(Move::Stay)),
        Motion::Plus => return Some(Course::Own(node.sense(guest).into())),
        Motion::Minus => return Some(Course::Own(node.sense(guest).opposite().into())),
        // An impostor may show any ID, and lead each follower its own way.
        Motion::Follow(_) if node.setting.impostors > 0 => return Some(Course::Own(node.trail.one_of(&Move::ALL))),
        Motion::Follow(id) => id,
    };
    for leader in 0..node.guests.len() {
        if node.guests[leader].is_visible() && node.has_id(leader, Interval::only(id)) {
            return Some(Course::With(leader));
        }
    }
    if let Some(stranger) = strangers.iter().find(|stranger| stranger.ids.0 == id) {
        return stranger.entry.map(Course::Own);
    }
    let count = usize::from(node.trail.either());
    node.ghosts.observe(Group { ids: id_bit(id.into()), ..Group::EVERYONE }, count, count).then_some(())?;
    if count == 0 {
        return Some(Course::Own(Move::Stay));
    }
    let step = node.trail.one_of(&Move::ALL);
    strangers.push(Robot { entry: Some(step), ..Robot::unknown(Role::Stranger, id) });
    Some(Course::Own(step))
}

/// A chain of followers that is longer than the guests are many is a circle, and stays.
fn resolve(courses: &[Option<Course>], mut guest: usize) -> Option<Move> {
    for _ in 0..courses.len() {
        match courses[guest]? {
            Course::Own(step) => return Some(step),
            Course::With(leader) => guest = leader,
        }
    }
    Some(Move::Stay)
}
