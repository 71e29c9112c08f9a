//! One round of a pair, for all distances between its robots at once.

use super::combinations::{Ending, meet};
use super::company::Company;
use super::meeting::{Meeting, Occasion, Outcome};
use super::robots::{Landmark, Pair, Partner, Robot, TOGETHER};
use super::teamwork::meet_with_help;
use crate::automaton::Behaviour;
use crate::effort::{Halt, ShouldStop, add_work};
use crate::explore::context::Context;
use crate::ring::{Bits, Move, narrow};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// Of looking up one round of two robots with given IDs, in the [common unit](add_work).
const WORK_OF_A_LOOK_UP: u64 = 3;

/// All that a meeting depends on, apart from its robots.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Setting {
    table: usize,
    honest_signals: u64,
    is_first: bool,
    company: Option<*const Company>,
}

/// The outcomes of each meeting so far, with the rounds after which they hold.
type Meetings = FxHashMap<(Pair, [bool; 2]), ((usize, usize), Outcomes)>;

/// What an outcome takes of the ghosts.
#[derive(Clone, Copy, Default)]
struct Demand {
    fewest: usize,
    /// The IDs of those that must be on the node.
    ids: Bits,
}

type Outcomes = Rc<[(Outcome, Demand)]>;

/// One way for a round to go.
pub(super) struct Successor {
    /// The pair as the round told its IDs apart.
    pub before: Pair,
    /// The robots before they land, each with its move as its entry port.
    pub moved: Outcome,
    pub after: Pair,
    /// How far the second robot may then be from the first, going plus.
    pub distances: Bits,
    pub ghosts: usize,
}

pub(super) struct Rounds<'a> {
    pub context: Context<'a>,
    pub behaviour: Behaviour<'a>,
    pub should_stop: ShouldStop<'a>,
    /// What is known of the honest ghosts after each round, if anything. Equal ones in a row are shared.
    pub companies: Vec<Arc<Company>>,
    round: Option<usize>,
    known: (Setting, Meetings),
    /// Those of other settings that may come again.
    put_aside: Vec<(Setting, Meetings)>,
}

impl<'a> Rounds<'a> {
    pub fn new(context: Context<'a>, should_stop: ShouldStop<'a>) -> Rounds<'a> {
        Rounds {
            context,
            behaviour: context.behaviour(),
            should_stop,
            companies: Vec::new(),
            round: None,
            known: Default::default(),
            put_aside: Vec::new(),
        }
    }

    /// Shows `sink` each way for the round after `round` to go.
    pub fn successors(
        &mut self,
        pair: &Pair,
        distances: Bits,
        round: usize,
        sink: &mut impl FnMut(&Successor),
    ) -> Result<(), Halt> {
        if self.round != Some(round) {
            self.turn_to(round);
        }
        let whole = [Bits::MAX];
        let blocks = self.context.automaton.map_or(&whole[..], |it| &it.table(round).blocks);
        let parts = |robot: Robot| {
            let parts = blocks.iter().map(move |block| Robot { ids: robot.ids & block, ..robot }).filter(Robot::exists);
            parts.chain((!robot.exists()).then_some(robot))
        };
        for first in parts(pair.robots[0]) {
            for second in parts(pair.robots[1]) {
                let pair = Pair { robots: [first, second], ..*pair };
                let is_carrier =
                    |robot: &Robot| pair.present().any(|it| it.carrier.is_some_and(|id| robot.ids == id.bit()));
                if pair.is_possible() && !pair.present().any(is_carrier) {
                    add_work(WORK_OF_A_LOOK_UP);
                    self.step(&pair, distances, round, sink)?;
                }
            }
        }
        Ok(())
    }

    fn turn_to(&mut self, round: usize) {
        let (automaton, company) = (self.context.automaton, self.companies.get(round).map(Arc::as_ptr));
        let (table, honest_signals) =
            (self.behaviour.table_number(round), automaton.map_or(0, |it| it.honest_signals(round)));
        let setting = Setting { table, honest_signals, is_first: round == 0, company };
        self.round = Some(round);
        if setting != self.known.0 {
            let earlier = self.put_aside.iter().position(|it| it.0 == setting);
            let earlier = earlier.map_or((setting, Meetings::default()), |index| self.put_aside.swap_remove(index));
            self.put_aside.push(std::mem::replace(&mut self.known, earlier));
            let may_recur = |table: usize| automaton.is_some_and(|it| !it.is_done_with(table, round));
            self.put_aside.retain(|(it, _)| it.company == company && may_recur(it.table));
        }
    }

    fn step(
        &mut self,
        pair: &Pair,
        distances: Bits,
        round: usize,
        sink: &mut impl FnMut(&Successor),
    ) -> Result<(), Halt> {
        let context = self.context;
        let mut emit = |before: &Pair, moved: Outcome, distances: Bits, ghosts: usize| {
            let moved_apart =
                || context.ring.moved(context.ring.moved(distances, moved[1].entry), moved[0].entry.reversed());
            let distances = if moved[1].exists() { moved_apart() } else { TOGETHER };
            let have_parted = distances != TOGETHER || !moved.iter().all(Robot::acts);
            sink(&Successor {
                before: *before,
                moved,
                after: Pair { robots: moved.map(|robot| land(&context, round + 1, robot, have_parted)), ..*before },
                distances,
                ghosts,
            });
        };
        let meet = distances & TOGETHER != 0 && pair.robots.iter().all(Robot::acts);
        let apart = if meet { distances & !TOGETHER } else { distances };
        let is_aloof = |robot: &Robot| context.automaton.is_some_and(|it| it.is_aloof(round, robot.state));
        let ignore_each_other = meet && pair.robots.iter().all(is_aloof);
        let meet = meet && !ignore_each_other;
        if apart != 0 || ignore_each_other {
            let (firsts, seconds) = (self.alone(pair, 0, round)?, self.alone(pair, 1, round)?);
            for ((first, some), (second, more)) in firsts.iter().cartesian_product(seconds.iter()) {
                // No ghost is on both nodes.
                if apart != 0 && some.ids & more.ids == 0 {
                    emit(pair, [first[0], second[1]], apart, some.fewest + more.fewest);
                }
                if ignore_each_other {
                    emit(pair, [first[0], second[1]], TOGETHER, some.fewest.max(more.fewest));
                }
            }
        }
        let needs_order = context.automaton.is_none_or(|it| it.table(round).asks_rank());
        for lower in (0..2)
            .filter(|&lower| meet && (pair.may_be_lower(lower) || !needs_order))
            .take(1 + usize::from(needs_order))
        {
            let pair = Pair { lower: if needs_order { Some(narrow(lower)) } else { pair.lower }, ..*pair };
            for &(outcome, demand) in self.outcomes(&pair, [true; 2], round)?.iter() {
                emit(&pair, outcome, TOGETHER, demand.fewest);
            }
        }
        Ok(())
    }

    /// Of the robot that is elsewhere, only the IDs matter.
    pub fn lone_site(pair: &Pair, index: usize) -> (Pair, [bool; 2]) {
        let mut robots = pair.robots.map(|robot| Robot::new(robot.ids, 0, Move::Stay));
        robots[index] = pair.robots[index];
        (Pair::new(robots[0], robots[1]), [index == 0, index == 1])
    }

    fn alone(&mut self, pair: &Pair, index: usize, round: usize) -> Result<Outcomes, Halt> {
        if !pair.robots[index].acts() {
            return Ok(Rc::new([(pair.robots, Demand::default())]));
        }
        let (site, is_here) = Rounds::lone_site(pair, index);
        self.outcomes(&site, is_here, round)
    }

    fn outcomes(&mut self, pair: &Pair, is_here: [bool; 2], round: usize) -> Result<Outcomes, Halt> {
        let (pair, company) = (*pair, self.companies.get(round).map(Arc::as_ref));
        if let Some(((first, last), outcomes)) = self.known.1.get(&(pair, is_here))
            && (*first..=*last).contains(&round)
        {
            return Ok(Rc::clone(outcomes));
        }
        let mut found: FxHashMap<Outcome, Demand> = FxHashMap::default();
        let (context, occasion) = (&self.context, Occasion { pair, is_here, round, company });
        let note = |outcome: Outcome, meeting: &Meeting<'_>| {
            // Without an automaton an ID may be a stand-in, which means nothing on another node.
            let ids = context.automaton.map_or(0, |_| meeting.ghosts.surely_here());
            let demand = Demand { fewest: meeting.ghosts.present(), ids };
            let known = found.entry(outcome).or_insert(demand);
            *known = Demand { fewest: known.fewest.min(demand.fewest), ids: known.ids & ids };
        };
        self.behaviour.begin();
        // With a history the work is counted against a budget, and help would make that count vary.
        let ending = match self.behaviour.recipe().filter(|_| !occasion.keeps_history()) {
            Some(recipe) => meet_with_help(context, (&mut self.behaviour, &recipe), occasion, self.should_stop, note),
            None => meet(context, &mut self.behaviour, occasion, self.should_stop, note),
        };
        let outcomes: Outcomes = match ending? {
            Ending::Complete => found.into_iter().collect(),
            Ending::InDoubt => Rc::new([(pair.robots.map(|it| Robot { has_failed: true, ..it }), Demand::default())]),
        };
        self.known.1.insert((pair, is_here), (self.behaviour.steady, Rc::clone(&outcomes)));
        Ok(outcomes)
    }
}

/// A robot once its move of `round` is made, with only what a later round can use.
fn land(context: &Context<'_>, round: usize, robot: Robot, have_parted: bool) -> Robot {
    if !robot.acts() || robot.has_failed {
        return Robot {
            status: robot.status,
            has_failed: robot.has_failed,
            ..Robot::new(robot.ids, robot.state, Move::Stay)
        };
    }
    let n = context.instance.params.n();
    // On a ring of two nodes, those who part by different ports meet again at once.
    let keeps_crowd = robot.crowd > 0 && n > 2 && context.keeps_entry(round, robot.state);
    let landmark = robot.landmark.filter(|_| context.automaton.is_none_or(|it| it.reads_ports_after(round)));
    Robot {
        entry: context.kept_entry(round, robot.state, robot.entry),
        partner: if robot.partner == Partner::Escorts && have_parted { Partner::HasLeft } else { robot.partner },
        crowd: if keeps_crowd { robot.crowd } else { 0 },
        landmark: landmark.map(|it| Landmark { distance: narrow(robot.entry.apply(it.distance.into(), n)), ..it }),
        ..robot
    }
}
