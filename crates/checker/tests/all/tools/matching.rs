//! Whether a view matches some robots of a real world, written from the definition in `proofs/views.md`.

use super::Run;
use itertools::Itertools;
use ringcheck_checker::automaton::StateRef;
use ringcheck_checker::views::{FLOATING, Kept, Robot, Role, View};
use ringcheck_model::ring::{Bits, Dir, id_bit, size};
use ringcheck_model::simulate::Body;

/// The robots that a view must hold, each by its index in the world and with its role.
pub type Selection = Vec<(usize, Role)>;

/// `states` has the state of each honest robot after `round`.
pub fn is_matched(views: &[View], selection: &Selection, run: &Run, round: usize, states: &[Option<StateRef>]) -> bool {
    let is_selected = |robot: &&Robot| !matches!(robot.role, Role::Witness | Role::Tracked | Role::Stranger);
    let visited = run.worlds[..=round].iter().flat_map(|world| world.honest()).map(|body| body.node).unique().collect();
    let sets = run.sets.as_ref().map(|sets| &sets[round][..]);
    let world = Matcher { selection, run, sets, bodies: &run.worlds[round].bodies, visited, states };
    let mut candidates = views.iter().filter(|view| view.robots.iter().filter(is_selected).count() == selection.len());
    let mut chosen: Vec<usize> = Vec::new();
    candidates.any(|view| world.can_extend(view, &mut chosen))
}

struct Matcher<'a> {
    selection: &'a Selection,
    run: &'a Run,
    bodies: &'a [Body],
    visited: Vec<usize>,
    sets: Option<&'a [Bits]>,
    states: &'a [Option<StateRef>],
}

impl Matcher<'_> {
    /// The first robots of `view` are the `chosen` ones of the world.
    fn can_extend(&self, view: &View, chosen: &mut Vec<usize>) -> bool {
        let Some(robot) = view.robots.get(chosen.len()) else {
            let mut symmetries = (0..self.run.ports.len()).cartesian_product([false, true]);
            return symmetries.any(|(turn, is_mirrored)| self.is_placed(view, chosen, turn, is_mirrored));
        };
        (0..self.bodies.len()).any(|index| {
            if chosen.contains(&index) || !self.can_be(robot, index) {
                return false;
            }
            chosen.push(index);
            let fits = self.can_extend(view, chosen);
            chosen.pop();
            fits
        })
    }

    fn can_be(&self, robot: &Robot, index: usize) -> bool {
        let body = &self.bodies[index];
        let has_role = match self.selection.iter().find(|it| it.0 == index) {
            Some(&(_, role)) => robot.role == role,
            None => robot.role == Role::Witness || matches!(robot.role, Role::Tracked | Role::Stranger),
        };
        let has_state = if robot.is_honest() { self.states[index] == Some(robot.state) } else { body.is_visible() };
        let id = body.id.number() / self.run.id_spacing;
        let has_set = self.sets.is_none_or(|sets| self.may_keep(robot.kept, index, sets[index]));
        has_role && has_state && has_set && (robot.ids.0.into()..=robot.ids.1.into()).contains(&id)
    }

    fn may_keep(&self, kept: Kept, index: usize, set: Bits) -> bool {
        let holds = |robot: usize| set & id_bit(self.bodies[robot].id.number()) != 0;
        let mut partners = self.selection.iter().filter(|it| it.0 != index && it.1 != Role::Liar);
        size(set) >= kept.least.into()
            && set & !kept.range.bits() == 0
            && (kept.may_hold_own || !holds(index))
            && (kept.may_hold_partner || !partners.any(|it| holds(it.0)))
    }

    fn is_placed(&self, view: &View, chosen: &[usize], turn: usize, is_mirrored: bool) -> bool {
        let n = self.run.ports.len();
        let turned = |node: usize| (if is_mirrored { n - node } else { node } + turn) % n;
        let node = |body: &Body| turned(body.node);
        if self.visited.iter().fold(view.visited, |claimed, &node| claimed & !(1 << turned(node))) != 0 {
            return false;
        }
        let dir = |dir: Dir| if is_mirrored { dir.opposite() } else { dir };
        let pairs = || view.robots.iter().zip(chosen.iter().map(|&index| &self.bodies[index]));
        pairs().all(|(robot, body)| {
            let is_there = match robot.place {
                FLOATING => {
                    view.floating >> node(body) & 1 == 1
                        && pairs().all(|(other, its)| (other.place == FLOATING) == (its.node == body.node))
                }
                place => usize::from(place) == node(body),
            };
            is_there
                && robot.sense.is_none_or(|sense| sense == dir(body.sense))
                && robot.port.is_none_or(|port| port == dir(self.run.ports[body.node]))
                && robot.entry.is_none_or(|it| it == if is_mirrored { body.entry.reversed() } else { body.entry })
        })
    }
}
