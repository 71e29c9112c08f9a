//! What the views of one round say about the ghosts of each other.
//!
//! An honest ghost is a subject of another view with the same landmark. So it can only be where, and look as, some
//! listed subject does. For example, if every subject that shows a flag is with the landmark, a flag elsewhere is a lie.

use super::{Robot, Role, View};
use crate::automaton::{Round, State, StateRef};
use crate::base::{Group, Looks, Values, mirrored_looks};
use crate::ring::Dir;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Rely {
    /// What all states of the round show.
    anyone: Group,
    /// By the landmark's state, for a landmark whose sense is `Plus`.
    around: FxHashMap<StateRef, Around>,
    /// So many honest robots could each be the landmark. They are therefore in one of the landmark's states.
    quorum: usize,
    /// The states in the views that have just one subject.
    possible: FxHashSet<StateRef>,
}

#[derive(Clone)]
struct Around {
    /// What the subjects show, by the [`company`] that they are in.
    shown: Vec<Group>,
    /// What the subjects show that are in a state of the landmark.
    peers: Group,
    /// Whether one of those may be invisible, or on another node.
    may_miss_a_peer: bool,
    /// Whether any subject may be invisible, or on a node with neither the landmark nor a companion.
    may_stray: bool,
}

/// A number that says whether the landmark is on `place`, and how many companions are. It is the same in all views of a run.
pub(super) fn company(view: &View, place: u8) -> usize {
    let weight =
        |robot: &Robot| usize::from(robot.role == Role::Landmark) + 2 * usize::from(robot.role == Role::Companion);
    view.robots.iter().filter(|robot| robot.place == place).map(weight).sum()
}

/// Turns looks as the ring is turned when the landmark's sense becomes `Plus`, and back.
fn aligned(group: Group, landmark: &Robot) -> Group {
    let looks = match landmark.sense {
        Some(Dir::Plus) => group.looks,
        Some(Dir::Minus) => mirrored_looks(group.looks),
        None => group.looks | mirrored_looks(group.looks),
    };
    Group { looks, ..group }
}

/// What others read of a robot in `state` that has one of `looks`.
fn shown(state: &State, looks: Looks) -> Group {
    if state.terminated {
        Group::NOBODY
    } else {
        Group { looks, values: Values::only(state.values), ..Group::EVERYONE }
    }
}

impl Rely {
    pub fn new(views: &[View], round: &Round, quorum: usize) -> Rely {
        let anyone = round.states.iter().map(|it| shown(it, it.looks(None, None))).fold(Group::NOBODY, Group::join);
        let alone = Around { shown: Vec::new(), peers: Group::NOBODY, may_miss_a_peer: false, may_stray: false };
        let class: FxHashSet<StateRef> = views.iter().filter_map(View::landmark).map(|robot| robot.state).collect();
        let mut around: FxHashMap<StateRef, Around> = FxHashMap::default();
        for (view, landmark) in views.iter().filter_map(|view| Some((view, view.landmark()?))) {
            let around = around.entry(landmark.state).or_insert_with(|| alone.clone());
            for subject in view.subjects() {
                let (state, is_near) = (&round.states[subject.state as usize], subject.place == landmark.place);
                let shown = aligned(shown(state, state.looks(subject.sense, subject.entry)), landmark);
                let company = company(view, subject.place);
                around.shown.resize(around.shown.len().max(company + 1), Group::NOBODY);
                around.shown[company] = around.shown[company].join(shown);
                around.may_stray |= state.terminated || company == 0;
                if class.contains(&subject.state) {
                    around.peers = around.peers.join(shown);
                    around.may_miss_a_peer |= state.terminated || !is_near;
                }
            }
        }
        let possible = views.iter().filter_map(|view| view.subjects().exactly_one().ok()).map(|it| it.state).collect();
        Rely { anyone, around, quorum, possible }
    }

    /// Whether a subject can be in `state` at all.
    pub fn is_possible(&self, state: StateRef) -> bool {
        self.possible.contains(&state)
    }

    /// Whether every honest ghost is visible, and with the landmark or a companion.
    pub fn has_all_near(&self, view: &View) -> bool {
        view.landmark().and_then(|landmark| self.around.get(&landmark.state)).is_some_and(|around| !around.may_stray)
    }

    /// How an honest ghost on `place` may look, and how many ghosts there must be in which group.
    pub fn ghosts_at(&self, view: &View, place: u8) -> (Group, (usize, Group)) {
        let Some((landmark, around)) = view.landmark().and_then(|it| Some((it, self.around.get(&it.state)?))) else {
            return (self.anyone, (0, Group::NOBODY));
        };
        let honest = aligned(around.shown.get(company(view, place)).copied().unwrap_or(Group::NOBODY), landmark);
        if place != landmark.place {
            return (honest, (0, Group::NOBODY));
        }
        let may_be_peer = |robot: &&Robot| !robot.is_honest() || self.around.contains_key(&robot.state);
        let in_view = view.robots.iter().filter(|robot| robot.place == place).filter(may_be_peer).count();
        let quorum = match self.quorum.saturating_sub(in_view) {
            ghosts if ghosts > 0 && !around.may_miss_a_peer => (ghosts, aligned(around.peers, landmark)),
            _ => (0, Group::NOBODY),
        };
        (honest, quorum)
    }
}
