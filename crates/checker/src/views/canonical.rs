//! The one form in which a view is listed: blurred, turned and mirrored.
//!
//! Each step here only forgets, or uses a symmetry of the ring. So the forms cover all that the view stood for.

use super::{FLOATING, Kept, Robot, Role, View};
use crate::automaton::{Round, State};
use crate::base::{Interval, Setting};
use crate::ring::{Bits, Dir, Move, bits, highest_id, low_bits, lowest_id, narrow};
use itertools::Itertools;

/// What the views after one round forget.
#[derive(Clone, Copy)]
pub struct Blur<'a> {
    pub n: usize,
    pub setting: &'a Setting,
    pub round: &'a Round,
    /// The IDs after which an interval of IDs may end. The highest ID is one of them.
    pub boundaries: Bits,
}

/// `nodes`, each moved `distance` on. The distance is below n.
pub fn rotated(nodes: Bits, distance: usize, n: usize) -> Bits {
    if distance == 0 { nodes } else { (nodes << distance | nodes >> (n - distance)) & low_bits(n) }
}

/// `nodes` in the mirror that keeps node 0.
fn reflected(nodes: Bits, n: usize) -> Bits {
    rotated(nodes.reverse_bits() >> (Bits::BITS as usize - n), 1, n)
}

impl View {
    /// The same view with the floating robots on `node`.
    #[must_use]
    pub fn grounded(&self, node: usize) -> View {
        let ground =
            |robot: &Robot| if robot.place == FLOATING { Robot { place: narrow(node), ..*robot } } else { *robot };
        View { visited: self.visited, ..View::fixed(self.robots.iter().map(ground)) }
    }

    #[must_use]
    pub fn mirrored(&self, n: usize) -> View {
        let mirror = |robot: &Robot| Robot {
            place: if robot.place == FLOATING { FLOATING } else { narrow((n - usize::from(robot.place)) % n) },
            sense: robot.sense.map(Dir::opposite),
            port: robot.port.map(Dir::opposite),
            entry: robot.entry.map(Move::reversed),
            drift: robot.drift.map(i8::wrapping_neg),
            ..*robot
        };
        let (floating, visited) = (reflected(self.floating, n), reflected(self.visited, n));
        let mut view = View { robots: self.robots.iter().map(mirror).collect(), floating, visited };
        view.robots.sort_unstable();
        view
    }
}

impl Blur<'_> {
    /// Gives `emit` the forms of `view`, whose floating robots may also be on a node with the others.
    pub fn forms(&self, mut view: View, emit: &mut impl FnMut(View)) {
        let states = &self.round.states;
        view.robots.retain(|robot| robot.role != Role::Witness || states[robot.state as usize].resting);
        if view.subjects().all(|subject| states[subject.state as usize].resting) {
            view.robots.retain(|robot| robot.role != Role::Witness);
        }
        view.robots.iter_mut().for_each(|robot| self.forget(robot));
        // The length of a list shows that its robot ends in time, and for that a view of one robot is enough.
        if self.setting.has_lists && view.robots.len() > 1 {
            view.robots.iter_mut().for_each(|robot| robot.kept.least = 0);
        }
        view.robots.sort_unstable();
        let occupied = view.nodes_of(|_| true);
        if view.robots.iter().all(|robot| robot.place != FLOATING) {
            return self.lift(view, emit);
        }
        let may_float = occupied != 0 && self.drifter(&view).is_some_and(|index| view.robots[index].place == FLOATING);
        let to_ground = if may_float { view.floating & occupied } else { view.floating };
        bits(to_ground).for_each(|node| self.lift(view.grounded(node), emit));
        view.floating &= !to_ground;
        if view.floating != 0 {
            emit(self.turned(view));
        }
    }

    /// The index of the robot that floats whenever it is not with all the others. Visits need every robot's node.
    fn drifter(&self, view: &View) -> Option<usize> {
        let is_tracked = |robot: &Robot| {
            matches!(robot.role, Role::Tracked | Role::Liar)
                || robot.role == Role::Companion && view.landmark().is_none()
        };
        let tracked = view.robots.iter().position(is_tracked);
        let last_subject = || view.robots.iter().rposition(Robot::is_subject).filter(|&index| index > 0);
        tracked.or_else(last_subject).filter(|_| !self.setting.keeps_visits)
    }

    fn forget(&self, robot: &mut Robot) {
        if !self.round.keeps_entries {
            robot.entry = None;
        }
        if robot.role != Role::Landmark && !(self.setting.oriented && robot.is_honest()) {
            robot.port = None;
        }
        if matches!(robot.role, Role::Tracked | Role::Stranger) {
            return;
        }
        let hints = if robot.is_honest() { self.round.states[robot.state as usize] } else { State::default() };
        if hints.aimless && robot.role != Role::Landmark {
            robot.sense = None;
        }
        if hints.resting && !self.setting.has_lists {
            robot.kept = Kept::UNKNOWN;
        }
        // A witness is only counted. Its IDs would multiply the views by each way to order the witnesses.
        if robot.role == Role::Witness {
            robot.ids = self.setting.ids;
        }
        let below = self.boundaries & low_bits(usize::from(robot.ids.0) - 1);
        let above = self.boundaries & !low_bits(usize::from(robot.ids.1) - 1);
        robot.ids = Interval(narrow(highest_id(below) + 1), narrow(lowest_id(above)));
    }

    /// Lets the drifter of a view in which nothing floats float on its one node.
    fn lift(&self, mut view: View, emit: &mut impl FnMut(View)) {
        view.floating = 0;
        if self.setting.keeps_visits {
            view.visited |= view.nodes_of(Robot::is_honest);
        }
        if let Some(drifter) = self.drifter(&view).filter(|_| !view.is_on_one_node()) {
            let node = view.robots[drifter].place;
            view.robots.iter_mut().filter(|robot| robot.place == node).for_each(|robot| robot.place = FLOATING);
            view.floating = 1 << node;
        }
        emit(self.turned(view));
    }

    /// The least of the view's images that have on node 0 a robot which does not float, and has the first role of those.
    fn turned(&self, view: View) -> View {
        let fixed = || view.robots.iter().filter(|robot| robot.place != FLOATING);
        let role = fixed().map(|robot| robot.role).min();
        let mut least: Option<View> = None;
        for anchor in fixed().filter(|robot| Some(robot.role) == role).map(|robot| robot.place).dedup() {
            let (mut turned, distance) = (view.clone(), (self.n - usize::from(anchor)) % self.n);
            for robot in turned.robots.iter_mut().filter(|robot| robot.place != FLOATING) {
                robot.place = narrow((usize::from(robot.place) + distance) % self.n);
            }
            turned.floating = rotated(view.floating, distance, self.n);
            turned.visited = rotated(view.visited, distance, self.n);
            turned.robots.sort_unstable();
            for image in [turned.mirrored(self.n), turned] {
                match &mut least {
                    Some(least) if (&least.robots, least.visited) == (&image.robots, image.visited) => {
                        least.floating |= image.floating
                    }
                    Some(least) if (&least.robots, least.visited) < (&image.robots, image.visited) => {}
                    _ => least = Some(image),
                }
            }
        }
        least.unwrap_or(view)
    }
}
