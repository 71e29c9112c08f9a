//! Real runs, played by the simulator against an adversary that rolls dice. They use no code of the checker.

use super::Claim;
use super::keeper::mood_and_set;
use fastrand::Rng;
use ringcheck_model::model::IdSpace;
use ringcheck_model::program::Instance;
use ringcheck_model::ring::{Bits, Dir, Id, IdSet, Move, narrow};
use ringcheck_model::simulate::{Adversary, Body, Lie, Placement, Stepper, World};

pub struct Run {
    pub ports: Vec<Dir>,
    /// Entry r is the world after round r.
    pub worlds: Vec<World>,
    /// For a keeper, each robot's set in each of the worlds.
    pub sets: Option<Vec<Vec<Bits>>>,
    /// Ordered IDs are this far apart, so that a faked one can lie between two of them.
    pub id_spacing: usize,
}

impl Run {
    pub fn random(Claim { instance, goal, defers_sets }: &Claim, stepper: &mut Stepper<'_>, rng: &mut Rng) -> Run {
        let (n, k, switches) = (instance.n(), instance.k(), instance.switches);
        let has_gaps = instance.about.ids == IdSpace::Ordered && switches.fake_ids && instance.faulty() > 0;
        let id_spacing = if has_gaps { 2 } else { 1 };
        let mut ids = rng.choose_multiple(1..=instance.params.id_bound(), k);
        ids.sort_unstable();
        let liars = if switches.crash { 0 } else { rng.usize(0..=instance.faulty() + 1).min(instance.faulty()) };
        // Robots that start near each other have more to do with each other.
        let spread = rng.usize(1..=n);
        let is_trusted = |id: usize| instance.is_trusted(Id::new(id), ids.iter().copied().map(Id::new));
        let untrusted: Vec<usize> = ids.iter().copied().filter(|&id| !is_trusted(id)).collect();
        let liars = rng.choose_multiple(untrusted.iter().copied(), liars);
        let place = |&id: &usize| {
            let is_liar = liars.contains(&id);
            let node = if instance.about.starts_gathered && !is_liar { 0 } else { rng.usize(0..spread) };
            Placement::numbered(id * id_spacing, node, is_liar)
        };
        let robots: Vec<Placement> = ids.iter().map(place).collect();
        let mut ports: Vec<Dir> = (0..n).map(|_| Dir::BOTH[rng.usize(0..2)]).collect();
        if switches.oriented {
            ports = vec![ports[0]; n];
        }
        let mut dice = Dice { instance, rng, id_spacing, untrusted };
        let mut worlds = vec![World::initial(&ports, &robots)];
        for round in 1..=goal.horizon(instance) {
            let mut world = worlds[round - 1].clone();
            stepper.step(&mut world, &ports, round, &mut dice, None).unwrap();
            worlds.push(world);
        }
        let set = |body: &Body| mood_and_set(stepper.machine.as_ref(), body.memory).1;
        let sets = defers_sets.then(|| worlds.iter().map(|world| world.bodies.iter().map(set).collect()).collect());
        Run { ports, worlds, sets, id_spacing }
    }
}

struct Dice<'a> {
    instance: &'a Instance,
    rng: &'a mut Rng,
    id_spacing: usize,
    untrusted: Vec<usize>,
}

impl Adversary for Dice<'_> {
    fn removes(&mut self, robot: Id) -> bool {
        self.untrusted.contains(&(robot.number() / self.id_spacing)) && self.rng.usize(0..6) == 0
    }

    fn missing_edge(&mut self) -> Option<usize> {
        self.rng.usize(0..=self.instance.n()).checked_sub(1)
    }

    fn step(&mut self, _robot: Id) -> Move {
        Move::ALL[self.rng.usize(0..3)]
    }

    fn lie(&mut self, robot: Id, _reader: Option<Id>) -> Lie {
        let id = Id::new(self.rng.usize(1..(self.instance.params.id_bound() + 1) * self.id_spacing));
        let fields = self.instance.about.exposure.values.iter();
        let values = fields.map(|field| narrow(self.rng.usize(0..field.domain.size(0)))).collect();
        // The more that a list holds, the more often its robot is found.
        let listed =
            (1..=self.instance.k()).filter(|_| self.instance.about.exposure.list.is_some() && self.rng.u8(0..4) > 0);
        let list = listed.map(Id::new).collect();
        Lie { id: Some(id), flags: self.rng.u8(0..2), heading: self.step(robot), values, list }
    }

    fn choose_id(&mut self, _robot: Id, among: &IdSet) -> Id {
        among.iter().nth(self.rng.usize(0..among.len())).unwrap()
    }

    fn choose_dir(&mut self, _robot: Id) -> Dir {
        Dir::BOTH[self.rng.usize(0..2)]
    }
}
