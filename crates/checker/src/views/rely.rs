//! What the views of one round say about the ghosts of each other.
//!
//! An honest ghost is a subject of another view with the same landmark. So it can only be where, and look as, some
//! listed subject does. For example, if every subject that shows a flag is with the landmark, a flag elsewhere is a lie.

use super::{Robot, View};
use crate::automaton::{Round, StateRef};
use crate::base::{Looks, mirrored_looks};
use crate::ring::Dir;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Rely {
    /// The looks of all states of the round.
    any_looks: Looks,
    /// By the landmark's state, for a landmark whose sense is `Plus`.
    around: FxHashMap<StateRef, Around>,
    /// So many honest robots could each be the landmark. They are therefore in one of the landmark's states.
    quorum: usize,
    /// The states in the views that have just one subject.
    possible: FxHashSet<StateRef>,
}

#[derive(Clone, Copy, Default)]
struct Around {
    near: Looks,
    far: Looks,
    /// The looks of the subjects that are in a state of the landmark.
    peers: Looks,
    /// Whether one of those may be invisible, or on another node.
    may_miss_a_peer: bool,
}

/// Turns looks as the ring is turned when the landmark's sense becomes `Plus`, and back.
fn aligned(looks: Looks, landmark: &Robot) -> Looks {
    match landmark.sense {
        Some(Dir::Plus) => looks,
        Some(Dir::Minus) => mirrored_looks(looks),
        None => looks | mirrored_looks(looks),
    }
}

impl Rely {
    pub fn new(views: &[View], round: &Round, quorum: usize) -> Rely {
        let visible = round.states.iter().filter(|state| !state.terminated);
        let any_looks = visible.fold(0, |looks, state| looks | state.looks(None, None));
        let class: FxHashSet<StateRef> = views.iter().filter_map(View::landmark).map(|robot| robot.state).collect();
        let mut around: FxHashMap<StateRef, Around> = FxHashMap::default();
        for (view, landmark) in views.iter().filter_map(|view| Some((view, view.landmark()?))) {
            let around = around.entry(landmark.state).or_default();
            for subject in view.subjects() {
                let (state, is_near) = (&round.states[subject.state as usize], subject.place == landmark.place);
                let looks =
                    if state.terminated { 0 } else { aligned(state.looks(subject.sense, subject.entry), landmark) };
                *(if is_near { &mut around.near } else { &mut around.far }) |= looks;
                if class.contains(&subject.state) {
                    around.peers |= looks;
                    around.may_miss_a_peer |= state.terminated || !is_near;
                }
            }
        }
        let possible = views.iter().filter_map(|view| view.subjects().exactly_one().ok()).map(|it| it.state).collect();
        Rely { any_looks, around, quorum, possible }
    }

    /// Whether a subject can be in `state` at all.
    pub fn is_possible(&self, state: StateRef) -> bool {
        self.possible.contains(&state)
    }

    /// How an honest ghost on `place` may look, and how many ghosts there must have which looks.
    pub fn ghosts_at(&self, view: &View, place: u8) -> (Looks, (usize, Looks)) {
        let Some((landmark, around)) = view.landmark().and_then(|it| Some((it, self.around.get(&it.state)?))) else {
            return (self.any_looks, (0, 0));
        };
        if place != landmark.place {
            return (aligned(around.far, landmark), (0, 0));
        }
        let may_be_peer = |robot: &&Robot| !robot.is_honest() || self.around.contains_key(&robot.state);
        let in_view = view.robots.iter().filter(|robot| robot.place == place).filter(may_be_peer).count();
        let quorum = match self.quorum.saturating_sub(in_view) {
            ghosts if ghosts > 0 && !around.may_miss_a_peer => (ghosts, aligned(around.peers, landmark)),
            _ => (0, 0),
        };
        (aligned(around.near, landmark), quorum)
    }
}
