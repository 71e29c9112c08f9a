//! One round of a view: the outcomes on its nodes are combined, and the robots move.

use super::canonical::rotated;
use super::ids::can_have_ids;
use super::rely::company;
use super::{Blur, FLOATING, Guest, Meeting, Others, Outcome, Recruit, Rely, Robot, Role, View};
use crate::automaton::Automaton;
use crate::base::{Poll, Refusal, Setting, Trail, ensure};
use crate::ring::{Bits, Dir, Move, bits, narrow, size};
use itertools::Itertools;
use smallvec::SmallVec;
use std::sync::Arc;

/// Gives the outcomes of a meeting. Meetings recur in many views and rounds, so it should remember them.
pub type Outcomes<'a> = &'a mut dyn FnMut(Meeting) -> Result<Arc<[Outcome]>, Refusal>;

/// The round after `round`.
pub struct RoundOfViews<'a> {
    pub automaton: &'a Automaton,
    pub setting: &'a Setting,
    pub round: usize,
    /// The IDs that no honest robot has.
    pub faulty: Bits,
    pub rely: Rely,
    pub recruit: Option<Arc<Recruit>>,
    pub stay_visible: bool,
    /// Of the views after it.
    pub blur: Blur<'a>,
}

impl RoundOfViews<'_> {
    /// Gives `emit` views that cover all that `view` can become.
    pub fn successors(
        &self,
        view: &View,
        outcomes: Outcomes<'_>,
        poll: Poll<'_>,
        emit: &mut impl FnMut(View),
    ) -> Result<(), Refusal> {
        if !(self.setting.crashes && view.holds_everyone()) {
            return self.successors_of_all(view, outcomes, poll, emit);
        }
        // The robots outside this view have crashed. Further ones may, before the round.
        Trail::explore(poll, |trail| {
            let mut left = View { robots: SmallVec::new(), ..*view };
            let mut may_crash = (view.robots.len() + self.setting.faulty).saturating_sub(self.setting.k);
            for (count, robot) in view.robots.iter().dedup_with_count() {
                let is_trusted = robot.ids.bits() & !self.setting.trusted == 0;
                let crashed = if is_trusted { 0 } else { trail.below(count.min(may_crash) + 1) };
                left.robots.extend(std::iter::repeat_n(*robot, count - crashed));
                may_crash -= crashed;
            }
            self.successors_of_all(&left, outcomes, poll, emit)
        })
    }

    /// The same where no robot of `view` crashes.
    fn successors_of_all(
        &self,
        view: &View,
        outcomes: Outcomes<'_>,
        poll: Poll<'_>,
        emit: &mut impl FnMut(View),
    ) -> Result<(), Refusal> {
        if !self.setting.dynamic {
            return self.successors_without(None, view, outcomes, poll, emit);
        }
        // An edge has two ends. So robots that float next to the others are first put on their node.
        let (n, occupied) = (self.setting.n, view.nodes_of(|_| true));
        let beside = view.floating & (rotated(occupied, 1, n) | rotated(occupied, n - 1, n));
        let rest = Some(View { floating: view.floating & !beside, ..view.clone() });
        for view in
            bits(beside).map(|node| view.grounded(node)).chain(rest.filter(|it| beside == 0 || it.floating != 0))
        {
            let edges = view.robots.iter().map(|robot| robot.place).unique().cartesian_product(Dir::BOTH);
            for edge in edges.map(Some).chain([None]) {
                self.successors_without(edge, &view, outcomes, poll, emit)?;
            }
        }
        Ok(())
    }

    /// The same where the `edge` is missing that leaves a place in a direction, or else none that touches the view.
    fn successors_without(
        &self,
        edge: Option<(u8, Dir)>,
        view: &View,
        outcomes: Outcomes<'_>,
        poll: Poll<'_>,
        emit: &mut impl FnMut(View),
    ) -> Result<(), Refusal> {
        let barred = |place: u8| {
            let (from, dir) = edge?;
            let is_far_end = from != FLOATING && Move::from(dir).apply(from.into(), self.setting.n) == place.into();
            if place == from { Some(dir) } else { is_far_end.then_some(dir.opposite()) }
        };
        let held_back = |place: u8, robot: &Robot| match barred(place) {
            Some(dir) if robot.entry == Some(dir.into()) => Some(Move::Stay),
            _ => robot.entry,
        };
        let mut nodes: SmallVec<[(u8, Arc<[Outcome]>); 3]> = SmallVec::new();
        for robot in &view.robots {
            if nodes.iter().all(|&(place, _)| place != robot.place) {
                nodes.push((robot.place, outcomes(self.meeting(view, robot.place, barred(robot.place)))?));
            }
        }
        if nodes.iter().any(|(_, outcomes)| outcomes.is_empty()) {
            return Ok(());
        }
        let least_near = if self.rely.has_all_near(view) { self.setting.k - self.setting.faulty } else { 0 };
        Trail::explore(poll, |trail| {
            let mut next = View { robots: SmallVec::new(), ..*view };
            let (mut present, mut least, mut most): (Bits, usize, usize) = (0, 0, 0);
            let (mut fails, mut is_possible) = (false, true);
            for &(place, ref outcomes) in &nodes {
                let outcome = &outcomes[if outcomes.len() == 1 { 0 } else { trail.below(outcomes.len()) }];
                next.robots.extend(outcome.robots.iter().map(|it| Robot { place, entry: held_back(place, it), ..*it }));
                let ghosts = outcome.ghosts;
                is_possible &= present & ghosts.present == 0;
                least += ghosts.least.max(size(ghosts.present));
                most += if least_near > 0 && company(view, place) > 0 { ghosts.most_in_all } else { 0 };
                (present, fails) = (present | ghosts.present, fails | outcome.fails);
            }
            is_possible &= next.robots.len() + least <= self.setting.k && most >= least_near;
            if is_possible && can_have_ids(&mut next.robots, present, self.faulty) {
                let has_state =
                    |robot: &Robot| !robot.is_honest() || (robot.state as usize) < self.blur.round.states.len();
                ensure(!fails && next.robots.iter().all(has_state), "the automaton does not say what a robot does")?;
                self.travel(next, emit);
            }
            Ok(())
        })
    }

    pub fn outcomes(&self, meeting: &Meeting, poll: Poll<'_>) -> Result<Arc<[Outcome]>, Refusal> {
        meeting.outcomes(self.automaton, self.setting, poll).map(Arc::from)
    }

    pub fn meeting(&self, view: &View, place: u8, barred: Option<Dir>) -> Meeting {
        let (here, elsewhere) = (|robot: &&Robot| robot.place == place, |robot: &&Robot| robot.place != place);
        let guest = |robot: &Robot| Guest {
            robot: Robot { place: 0, state: 0, ..*robot },
            state: robot.is_honest().then(|| *self.automaton.state(self.round, robot.state)),
        };
        // A subject's ID is left out, or few meetings would recur.
        let named = view.robots.iter().filter(elsewhere).filter(|it| !it.is_subject() && it.ids.exact().is_some());
        let elsewhere = named.fold(0, |ids, robot| ids | robot.ids.bits());
        let (honest, quorum) = self.rely.ghosts_at(view, place);
        let is_lone_subject = |robot: &Robot| robot.is_subject() && view.subjects().count() == 1;
        let recruits = || {
            view.robots.iter().filter(here).any(is_lone_subject)
                && !view.robots.iter().filter(here).any(|it| it.role == Role::Witness)
        };
        // Likewise for the robots on other nodes, unless they leave room for few others.
        let known = if view.holds_everyone() { view.robots.len() } else { view.robots.iter().filter(here).count() };
        let room = if view.holds_everyone() && self.setting.crashes { 0 } else { self.setting.k - known };
        let liars = self.setting.liars.saturating_sub(view.robots.iter().filter(|it| it.role == Role::Liar).count());
        Meeting {
            guests: view.robots.iter().filter(here).map(guest).collect(),
            others: Others { room, liars, elsewhere, honest, quorum, stay_visible: self.stay_visible },
            barred,
            recruit: self.recruit.as_ref().filter(|_| recruits()).cloned(),
            given: Vec::new(),
        }
    }

    /// Moves each robot as its `entry` says.
    fn travel(&self, mut view: View, emit: &mut impl FnMut(View)) {
        let (n, step) = (self.setting.n, |robot: &Robot| robot.entry.unwrap_or(Move::Stay));
        let floating = view.robots.iter().filter(|robot| robot.place == FLOATING);
        match floating.map(step).all_equal_value() {
            Ok(shared) => view.floating = rotated(view.floating, shared.apply(0, n), n),
            Err(error) if error.0.is_some() => {
                return bits(view.floating).for_each(|node| self.travel(view.grounded(node), emit));
            }
            Err(_) => {}
        }
        for robot in &mut view.robots {
            let distance = i8::from(step(robot) == Move::Plus) - i8::from(step(robot) == Move::Minus);
            robot.drift = robot.drift.map(|drift| drift.wrapping_add(distance));
            if robot.place != FLOATING {
                robot.place = narrow(step(robot).apply(robot.place.into(), n));
            }
        }
        self.blur.forms(view, emit);
    }
}
