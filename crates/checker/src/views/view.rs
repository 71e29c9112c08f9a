//! A view: a few distinct robots with their nodes. It says nothing of the other robots.

use crate::automaton::{Round, StateRef};
use crate::base::{Interval, Refusal, Setting, ensure};
use crate::ring::{Bits, Dir, Move, low_bits};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// Why a robot is in a view. All but the last three are honest, and run the automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    /// One robot that is the same in all views of a run.
    Landmark,
    /// Any honest robot. Subjects are numbered from 0, in ascending order of ID.
    Subject(u8),
    /// Any of the robots that went to this state in a deal. They were on the tracked robot's node, or else on one other.
    Team { state: u8, is_home: bool },
    /// One of all the honest robots, in a view that holds each of them.
    Member,
    /// A further robot that is the same in all views of a run.
    Companion,
    /// A robot that a subject has met, and that is kept while it rests.
    Witness,
    /// The robot with a certain ID, honest or not, which may do anything.
    Tracked,
    /// The same, but kept only while it is followed.
    Stranger,
    /// A robot that is known to be Byzantine.
    Liar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Robot {
    pub role: Role,
    /// Its node, or [`FLOATING`].
    pub place: u8,
    /// `None` if it may be either.
    pub sense: Option<Dir>,
    pub state: StateRef,
    /// Its ID is one of these.
    pub ids: Interval,
    /// Its last move, if that is known.
    pub entry: Option<Move>,
    /// Where the lower port of its node leads, if that is known. Only a landmark keeps it, unless the ring is oriented.
    pub port: Option<Dir>,
    pub kept: Kept,
    /// Its moves plus less its moves minus since the first layer, modulo 256, if they are counted.
    pub drift: Option<i8>,
}

/// What is known of the set of IDs that a robot keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Kept {
    /// It has at least so many IDs. Each is that of a robot.
    pub least: u8,
    /// Its IDs are among these.
    pub range: Interval,
    pub may_hold_own: bool,
    /// Whether it may hold the ID of another landmark, subject or member of the view. No such robot joins a view later.
    pub may_hold_partner: bool,
}

impl Kept {
    pub const UNKNOWN: Kept =
        Kept { least: 0, range: Interval(1, u8::MAX), may_hold_own: true, may_hold_partner: true };
    pub const EMPTY_LIST: Kept = Kept { may_hold_own: false, may_hold_partner: false, ..Kept::UNKNOWN };
}

/// The place of robots that are together on some node of [`View::floating`].
pub const FLOATING: u8 = u8::MAX;

pub type Robots = SmallVec<[Robot; 3]>;

/// It also stands for its rotations and mirror images.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct View {
    pub robots: Robots,
    /// Where the floating robots may be, which is never on a node with the others. 0 if none floats.
    pub floating: Bits,
    /// Nodes that have surely held an honest robot. Others may have too.
    pub visited: Bits,
}

/// A gap in the order of IDs takes a bit of a word, and a view may gain robots in a round.
const MOST_ON_A_NODE: usize = 60;

impl Robot {
    /// An honest robot on node 0, of which only the state is known. An oriented ring is mirrored until its ports lead `Plus`.
    pub fn subject(number: u8, state: StateRef, setting: &Setting) -> Robot {
        let port = setting.oriented.then_some(Dir::Plus);
        Robot { state, ids: setting.ids, port, ..Robot::unknown(Role::Subject(number), 1) }
    }

    /// The robot with this ID, on node 0.
    pub fn unknown(role: Role, id: u8) -> Robot {
        Robot {
            role,
            place: 0,
            sense: None,
            state: 0,
            ids: Interval::only(id),
            entry: None,
            port: None,
            kept: Kept::UNKNOWN,
            drift: None,
        }
    }

    pub fn is_honest(&self) -> bool {
        self.role < Role::Tracked
    }

    pub fn is_subject(&self) -> bool {
        matches!(self.role, Role::Subject(_))
    }
}

impl View {
    /// In which nothing floats.
    pub fn fixed(robots: impl IntoIterator<Item = Robot>) -> View {
        View { robots: robots.into_iter().collect(), floating: 0, visited: 0 }
    }

    /// `first` on node 0, and `last` on any other node.
    pub fn apart(first: impl IntoIterator<Item = Robot>, last: Robot, n: usize) -> View {
        let robots = first.into_iter().chain([Robot { place: FLOATING, ..last }]).collect();
        View { robots, floating: low_bits(n) & !1, visited: 0 }
    }

    pub fn subjects(&self) -> impl Iterator<Item = &Robot> {
        self.robots.iter().filter(|robot| robot.is_subject())
    }

    pub fn landmark(&self) -> Option<&Robot> {
        self.robots.first().filter(|robot| robot.role == Role::Landmark)
    }

    pub fn holds_everyone(&self) -> bool {
        self.robots.first().is_some_and(|robot| robot.role == Role::Member)
    }

    /// The nodes of the robots that pass `test`, and do not float.
    pub fn nodes_of(&self, test: impl Fn(&Robot) -> bool) -> Bits {
        let fixed = self.robots.iter().filter(|robot| robot.place != FLOATING && test(robot));
        fixed.fold(0, |nodes, robot| nodes | 1 << robot.place)
    }

    pub fn is_on_one_node(&self) -> bool {
        self.robots.iter().map(|robot| robot.place).all_equal()
    }

    /// Checks the form alone, so that no later code meets a number out of range.
    pub fn check_form(&self, setting: &Setting, round: &Round) -> Result<(), Refusal> {
        let is_sound = |robot: &Robot| {
            (if robot.place == FLOATING { self.floating != 0 } else { usize::from(robot.place) < setting.n })
                && (!robot.ids.is_empty() && robot.ids.is_within(setting.ids))
                && if robot.is_honest() { (robot.state as usize) < round.states.len() } else { robot.state == 0 }
        };
        let crowd = |robot: &Robot| self.robots.iter().filter(|other| other.place == robot.place).count();
        let is_sound = (1..=setting.k).contains(&self.robots.len())
            && self.robots.iter().all(|robot| is_sound(robot) && crowd(robot) <= MOST_ON_A_NODE)
            && self.robots.is_sorted()
            && self.robots[0].is_honest()
            && (self.floating | self.visited) & !low_bits(setting.n) == 0;
        ensure(is_sound, "it is malformed").map_err(|refusal| refusal.at(format_args!("the view `{self}`")))
    }
}
