//! One round of a concrete world: all read, then all update, then all move.

use super::{Body, Deed, World};
use crate::program::{Instance, Machine, Turn};
use crate::ring::{Dir, Id, IdSet, Move, Oracle, Pattern, Signal};

/// Decides what the model leaves open.
pub(crate) trait Adversary {
    fn deed(&mut self, robot: Id) -> Deed;
    /// `among` has at least two IDs.
    fn choose_id(&mut self, robot: Id, among: &IdSet) -> Id;
    fn choose_dir(&mut self, robot: Id) -> Dir;
}

/// Why a robot did what it did in a round. It is empty for Byzantine and terminated robots.
#[derive(Clone, Debug, Default)]
pub(crate) struct Thought {
    /// Each question with its answer, if the stepper logs them.
    pub read: Vec<String>,
    pub reason: &'static str,
    pub follows: Option<Id>,
}

/// A robot as its neighbours read it.
struct Face {
    id: Id,
    body: usize,
    signal: Signal,
    list: IdSet,
}

pub(crate) struct Stepper<'a> {
    pub machine: Box<dyn Machine + 'a>,
    /// Whether thoughts get their `read`, which costs far more than the step itself.
    pub logs_reads: bool,
    name: &'static str,
    /// The visible robots of each node, in ascending order of ID.
    nodes: Vec<Vec<Face>>,
    steps: Vec<Move>,
    /// For each robot, the one whose move it copies.
    leaders: Vec<Option<usize>>,
}

impl<'a> Stepper<'a> {
    pub fn new(instance: &'a Instance) -> Stepper<'a> {
        let n = instance.n();
        Stepper {
            machine: instance.machine(),
            logs_reads: false,
            name: instance.about.name,
            nodes: (0..n).map(|_| Vec::new()).collect(),
            steps: vec![Move::Stay; n],
            leaders: vec![None; n],
        }
    }

    /// Plays `round`. `thoughts`, if given, has one entry for each robot and is overwritten.
    pub fn step(
        &mut self,
        world: &mut World,
        ports: &[Dir],
        round: usize,
        adversary: &mut dyn Adversary,
        mut thoughts: Option<&mut [Thought]>,
    ) -> Result<(), String> {
        self.expose(world, adversary);
        for (index, body) in world.bodies.iter_mut().enumerate() {
            let mut thought = thoughts.as_deref_mut().map(|thoughts| &mut thoughts[index]);
            if let Some(thought) = &mut thought {
                **thought = Thought::default();
            }
            if body.byzantine || body.status.terminated {
                continue;
            }
            let here = &self.nodes[body.node];
            let mut oracle = Surroundings { here, me: body.id, round, port: ports[body.node], adversary };
            let log = thought.as_mut().filter(|_| self.logs_reads).map(|thought| &mut thought.read);
            let turn = (self.machine.step(body.memory, Some(body.sense), &mut oracle, log))
                .map_err(|misuse| format!("the algorithm {} is faulty: {misuse}", self.name))?;
            self.steps[index] = turn.step;
            self.leaders[index] = turn.follows.and_then(|id| face_of(here, id)).map(|face| face.body);
            update(body, &turn);
            if let Some(thought) = thought {
                (thought.reason, thought.follows) = (turn.reason, turn.follows);
            }
        }
        for (index, body) in world.bodies.iter_mut().enumerate() {
            body.entry = self.resolved_step(index);
            body.node = body.entry.apply(body.node, ports.len());
        }
        Ok(())
    }

    fn expose(&mut self, world: &World, adversary: &mut dyn Adversary) {
        self.nodes.iter_mut().for_each(Vec::clear);
        self.steps.fill(Move::Stay);
        self.leaders.fill(None);
        for (index, body) in world.bodies.iter().enumerate().filter(|(_, body)| !body.status.terminated) {
            let (signal, list) = if body.byzantine {
                let Deed { lie, step } = adversary.deed(body.id);
                self.steps[index] = step;
                (Signal { entry: body.entry, heading: lie.heading, flags: lie.flags }, lie.list)
            } else {
                let shown = self.machine.shown(body.memory);
                (shown.signal(body.sense, body.entry), self.machine.list(body.memory).clone())
            };
            self.nodes[body.node].push(Face { id: body.id, body: index, signal, list });
        }
    }

    /// A chain of followers longer than the number of robots is a circle, and stays.
    fn resolved_step(&self, mut robot: usize) -> Move {
        for _ in 0..self.leaders.len() {
            match self.leaders[robot] {
                Some(leader) => robot = leader,
                None => return self.steps[robot],
            }
        }
        Move::Stay
    }
}

fn update(body: &mut Body, turn: &Turn) {
    body.memory = turn.memory;
    body.sense = turn.sense.unwrap_or(body.sense);
    body.status = body.status.or(turn.status);
}

fn face_of(here: &[Face], id: Id) -> Option<&Face> {
    here.binary_search_by_key(&id, |face| face.id).ok().map(|index| &here[index])
}

struct Surroundings<'a> {
    here: &'a [Face],
    me: Id,
    round: usize,
    port: Dir,
    adversary: &'a mut dyn Adversary,
}

impl Surroundings<'_> {
    fn matching<'s>(&'s self, pattern: &'s Pattern<'_>) -> impl Iterator<Item = Id> + 's {
        let first = self.here.partition_point(|face| face.id.number() < pattern.low);
        (self.here[first..].iter())
            .take_while(|face| face.id.number() <= pattern.high)
            .filter(|face| pattern.accepts(face.signal, &face.list))
            .map(|face| face.id)
    }
}

impl Oracle for Surroundings<'_> {
    fn round(&mut self) -> usize {
        self.round
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        self.round <= round
    }

    fn me(&mut self) -> Id {
        self.me
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        (low..=high).contains(&self.me.number())
    }

    fn lower_port(&mut self) -> Dir {
        self.port
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        self.matching(pattern).next()
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        self.matching(pattern).count()
    }

    fn rank(&mut self) -> usize {
        self.here.partition_point(|face| face.id < self.me)
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        self.adversary.choose_id(self.me, among)
    }

    fn choose_dir(&mut self) -> Dir {
        self.adversary.choose_dir(self.me)
    }
}
