//! A random adversary with habits, as one that decides everything afresh in each round gets nowhere.

use super::dice::Dice;
use super::lies::{any_lie, highest_id};
use crate::model::Phase;
use crate::program::Instance;
use crate::ring::{Dir, Id, IdSet, Move};
use crate::simulate::{Adversary, Lie, Placement};
use rustc_hash::FxHashMap;

pub(super) struct Temper<'a> {
    instance: &'a Instance,
    dice: Dice,
    /// In sixteenths: the chance of a new course in a round, and the chance of a lie.
    restlessness: usize,
    dishonesty: usize,
    /// By ID.
    courses: Vec<Move>,
    disguise: Disguise,
    /// The IDs that robots keep showing, by liar and reader.
    aliases: FxHashMap<(Id, Option<Id>), Option<Id>>,
    /// Who crashes or vanishes before which round.
    removals: Vec<(Id, usize)>,
    /// Like a course, it stays the same for a while.
    missing_edge: Option<usize>,
    /// Empty unless the disguise needs them.
    phases: Vec<Phase>,
    round: usize,
}

/// Which IDs are faked.
#[derive(Clone, Copy)]
enum Disguise {
    Fresh,
    Steady,
    /// Low IDs tend to have special roles.
    Low,
    /// The number of the current phase, for robots that take turns by ID.
    OnDuty,
}

impl<'a> Temper<'a> {
    pub fn new(instance: &'a Instance, robots: &[Placement], mut dice: Dice) -> Temper<'a> {
        let (restlessness, dishonesty) = (dice.among(&[0, 1, 4, 16]), dice.among(&[0, 2, 16, 16]));
        let courses: Vec<Move> = (0..=highest_id(instance)).map(|_| dice.step()).collect();
        let disguises = [Disguise::Fresh, Disguise::Steady, Disguise::Low, Disguise::OnDuty];
        let disguise = if instance.switches.fake_ids { dice.among(&disguises) } else { Disguise::Fresh };
        let removals = removals(instance, robots, &mut dice);
        let missing_edge = instance.switches.dynamic.then(|| dice.below(instance.n()));
        let phases =
            if let Disguise::OnDuty = disguise { instance.program.phases(&instance.params) } else { Vec::new() };
        let aliases = FxHashMap::default();
        Temper {
            instance,
            dice,
            restlessness,
            dishonesty,
            courses,
            disguise,
            aliases,
            removals,
            missing_edge,
            phases,
            round: 0,
        }
    }

    pub fn in_round(&mut self, round: usize) -> &mut Self {
        self.round = round;
        self
    }
}

/// Favours low IDs and early rounds.
fn removals(instance: &Instance, robots: &[Placement], dice: &mut Dice) -> Vec<(Id, usize)> {
    let up_to = |dice: &mut Dice, most: usize| if dice.coin() { dice.few(most) } else { 1 + dice.below(most) };
    let (ids, last_round) = (robots.iter().map(|robot| robot.id), instance.last_round.max(1));
    if !instance.switches.crash {
        let liars = robots.iter().filter(|robot| robot.byzantine && instance.switches.vanish);
        // A round beyond the last never comes, so some liars stay.
        return liars.map(|robot| (robot.id, up_to(dice, 2 * last_round))).collect();
    }
    let count = if dice.coin() { instance.faulty() } else { dice.below(instance.faulty() + 1) };
    let crashes = (0..count).map(|_| (Id::new(up_to(dice, highest_id(instance))), up_to(dice, last_round)));
    crashes.filter(|&(id, _)| !instance.is_trusted(id, ids.clone())).collect()
}

impl Adversary for Temper<'_> {
    fn removes(&mut self, robot: Id) -> bool {
        self.removals.contains(&(robot, self.round))
    }

    fn missing_edge(&mut self) -> Option<usize> {
        if self.dice.below(16) < self.restlessness {
            self.missing_edge = self.dice.below(self.instance.n() + 1).checked_sub(1);
        }
        self.missing_edge
    }

    fn step(&mut self, robot: Id) -> Move {
        // A schedule that is being ended may have wider gaps between its IDs.
        let slot = robot.number() % self.courses.len();
        if self.dice.below(16) < self.restlessness {
            self.courses[slot] = self.dice.step();
        }
        self.courses[slot]
    }

    fn lie(&mut self, robot: Id, reader: Option<Id>) -> Lie {
        if self.dice.below(16) >= self.dishonesty {
            return Lie::default();
        }
        let lie = any_lie(self.instance, |options| self.dice.below(options));
        let id = match self.disguise {
            Disguise::Fresh => lie.id,
            Disguise::Steady => *self.aliases.entry((robot, reader)).or_insert(lie.id),
            Disguise::OnDuty => {
                let begun = self.phases.partition_point(|phase| phase.first_round <= self.round);
                Some(Id::new(begun.clamp(1, highest_id(self.instance))))
            }
            Disguise::Low => Some(Id::new(self.dice.few(highest_id(self.instance)))),
        };
        Lie { id, ..lie }
    }

    fn choose_id(&mut self, _robot: Id, among: &IdSet) -> Id {
        among.iter().nth(self.dice.below(among.len())).expect("the pick is below the size")
    }

    fn choose_dir(&mut self, _robot: Id) -> Dir {
        self.dice.among(&Dir::BOTH)
    }
}
