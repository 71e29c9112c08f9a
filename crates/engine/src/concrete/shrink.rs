//! Making a counterexample as plain as it can be while it still fails.
//!
//! The result is a local minimum: no single edit below keeps the run failing.

use crate::effort::ShouldStop;
use crate::model::Flag;
use crate::program::Goal;
use crate::ring::{Dir, Id, Move};
use crate::simulate::{Deed, Lie, Schedule, Stepper};

/// The most robot steps to simulate. It is a count and not a time, so that the result is repeatable.
const EFFORT: usize = 150_000_000;

struct Shrinker<'a> {
    best: Schedule,
    goal: &'a Goal,
    stepper: Stepper<'a>,
    attempts_left: usize,
    should_stop: ShouldStop<'a>,
}

/// `schedule` breaks `goal`, and so does the result: with fewer faulty robots, missing edges, lies, moves and choices.
pub fn shrink(schedule: Schedule, goal: &Goal, should_stop: ShouldStop<'_>) -> Schedule {
    let attempts_left = EFFORT / (schedule.instance.k() * schedule.instance.last_round.max(1));
    let instance = schedule.instance.clone();
    let mut shrinker =
        Shrinker { best: schedule, goal, stepper: Stepper::quick(&instance), attempts_left, should_stop };
    shrinker.best.tidy();
    while shrinker.fewer_byzantine()
        | shrinker.fewer_removals()
        | shrinker.fewer_missing_edges()
        | shrinker.fewer_deeds()
        | shrinker.fewer_choices()
        | shrinker.plainer_ports()
    {}
    shrinker.best
}

impl Shrinker<'_> {
    /// Keeps the edit if it changes something and the run still fails.
    fn attempt(&mut self, edit: impl FnOnce(&mut Schedule)) -> bool {
        if self.attempts_left == 0 || (self.should_stop)() {
            return false;
        }
        let mut edited = self.best.clone();
        edit(&mut edited);
        edited.tidy();
        if (&edited.rounds, &edited.robots, &edited.ports) == (&self.best.rounds, &self.best.robots, &self.best.ports) {
            return false;
        }
        self.attempts_left -= 1;
        let fails = edited.mend_choices(&mut self.stepper).is_ok()
            && matches!(edited.breach_by(&mut self.stepper, self.goal), Ok(Some(_)));
        if fails {
            edited.tidy();
            self.best = edited;
        }
        fails
    }

    fn byzantine(&self) -> Vec<Id> {
        self.best.robots.iter().filter(|robot| robot.byzantine).map(|robot| robot.id).collect()
    }

    fn fewer_byzantine(&mut self) -> bool {
        let root = self.best.robots.iter().find(|robot| !robot.byzantine).map(|robot| robot.node);
        let root = root.filter(|_| self.best.instance.about.starts_gathered);
        let mut progress = false;
        for id in self.byzantine().into_iter().rev() {
            progress |= self.attempt(|schedule| {
                for robot in schedule.robots.iter_mut().filter(|robot| robot.id == id) {
                    (robot.byzantine, robot.node) = (false, root.unwrap_or(robot.node));
                }
                for round in &mut schedule.rounds {
                    round.deeds.remove(&id);
                    round.removed.remove(&id);
                }
            });
        }
        progress
    }

    fn fewer_removals(&mut self) -> bool {
        let removed: Vec<Id> = self.best.rounds.iter().flat_map(|round| round.removed.iter().copied()).collect();
        let spare =
            |schedule: &mut Schedule, id: Id| schedule.rounds.iter_mut().for_each(|it| _ = it.removed.remove(&id));
        removed.into_iter().rev().filter(|&id| self.attempt(|schedule| spare(schedule, id))).count() > 0
    }

    fn fewer_missing_edges(&mut self) -> bool {
        self.best.instance.switches.dynamic
            && self.over_stretches(|schedule, round| schedule.rounds[round].missing_edge = None)
    }

    fn fewer_deeds(&mut self) -> bool {
        let mut progress = false;
        for id in self.byzantine() {
            let edit = |change: fn(&mut Deed)| {
                move |schedule: &mut Schedule, round: usize| {
                    schedule.rounds[round].deeds.get_mut(&id).map(change);
                }
            };
            progress |= self.over_stretches(edit(Deed::show_nothing));
            if self.best.instance.switches.equivocate {
                progress |= self.over_stretches(edit(|deed| deed.lies_to.clear()));
            }
            if self.best.instance.switches.fake_ids {
                progress |= self.over_stretches(edit(|deed| deed.lies_mut().for_each(|lie| lie.id = None)));
            }
            progress |= self.over_stretches(edit(|deed| deed.step = Move::Stay));
            progress |= self.cancel_moves(id);
            progress |= self.plainer_lies(id);
        }
        progress
    }

    fn fewer_choices(&mut self) -> bool {
        let mut progress = self.over_stretches(|schedule, round| schedule.rounds[round].choices.clear());
        let rounds = self.best.rounds.iter().enumerate();
        let made: Vec<(usize, Id)> =
            rounds.flat_map(|(round, it)| it.choices.keys().map(move |&id| (round, id))).collect();
        for (round, id) in made {
            progress |= self.attempt(|schedule| drop(schedule.rounds.get_mut(round).map(|it| it.choices.remove(&id))));
        }
        progress
    }

    fn plainer_ports(&mut self) -> bool {
        (0..self.best.ports.len()).filter(|&node| self.attempt(|schedule| schedule.ports[node] = Dir::Plus)).count() > 0
    }

    /// Applies `edit` to all rounds at once, then to halves, and so on down to single rounds.
    fn over_stretches(&mut self, edit: impl Fn(&mut Schedule, usize)) -> bool {
        let (mut width, mut progress) = (self.best.rounds.len().next_power_of_two(), false);
        while width > 0 {
            for first in (0..self.best.rounds.len()).step_by(width) {
                progress |= self.attempt(|schedule| {
                    (first..schedule.rounds.len().min(first + width)).for_each(|round| edit(schedule, round));
                });
            }
            width /= 2;
        }
        progress
    }

    /// Removes a move together with the next opposite one, which keeps the robot's later nodes.
    fn cancel_moves(&mut self, id: Id) -> bool {
        let step = |schedule: &Schedule, round: usize| schedule.rounds.get(round)?.deeds.get(&id).map(|deed| deed.step);
        let mut progress = false;
        for first in (0..self.best.rounds.len()).rev() {
            let Some(back) = step(&self.best, first).filter(|&step| step != Move::Stay).map(Move::reversed) else {
                continue;
            };
            if let Some(second) = (first..self.best.rounds.len()).find(|&round| step(&self.best, round) == Some(back)) {
                progress |= self.attempt(|schedule| {
                    for round in [first, second] {
                        schedule.rounds[round].deeds.entry(id).or_default().step = Move::Stay;
                    }
                });
            }
        }
        progress
    }

    /// Drops the lie to a single reader or makes it the common one, and then drops single parts of lies.
    fn plainer_lies(&mut self, id: Id) -> bool {
        let mut progress = false;
        for round in 0..self.best.rounds.len() {
            let Some(deed) = self.best.rounds.get(round).and_then(|it| it.deeds.get(&id)).cloned() else { continue };
            let mut attempt = |change: &dyn Fn(&mut Deed)| {
                progress |= self.attempt(|schedule| {
                    schedule.rounds.get_mut(round).and_then(|it| it.deeds.get_mut(&id)).map(change);
                });
            };
            for reader in deed.lies_to.keys() {
                attempt(&|deed| drop(deed.lies_to.remove(reader)));
                attempt(&|deed| deed.lie = deed.shown_to(Some(*reader)).clone());
            }
            for reader in deed.lies_to.keys().copied().map(Some).chain([None]) {
                for part in Part::all_of(deed.shown_to(reader)) {
                    attempt(&|deed| {
                        let lie = reader.map_or(Some(&mut deed.lie), |reader| deed.lies_to.get_mut(&reader));
                        lie.into_iter().for_each(|lie| part.take_from(lie));
                    });
                }
            }
        }
        progress
    }
}

/// One thing that a lie shows.
#[derive(Clone, Copy)]
enum Part {
    Id,
    Heading,
    Flag(Flag),
    Listed(Id),
    Value(usize),
}

impl Part {
    fn all_of(lie: &Lie) -> impl Iterator<Item = Part> {
        let flags = Flag::ALL.into_iter().filter(|flag| lie.flags & flag.bit() != 0).map(Part::Flag);
        let others = [lie.id.map(|_| Part::Id), (lie.heading != Move::Stay).then_some(Part::Heading)];
        let values = lie.values.changed().map(|(field, _)| Part::Value(field));
        others.into_iter().flatten().chain(flags).chain(lie.list.iter().map(Part::Listed)).chain(values)
    }

    fn take_from(self, lie: &mut Lie) {
        match self {
            Part::Id => lie.id = None,
            Part::Heading => lie.heading = Move::Stay,
            Part::Flag(flag) => lie.flags &= !flag.bit(),
            Part::Value(field) => lie.values.set(field, 0),
            Part::Listed(id) => lie.list = lie.list.iter().filter(|&other| other != id).collect(),
        }
    }
}
