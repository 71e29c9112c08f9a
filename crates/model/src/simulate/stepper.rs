//! One round of a concrete world: robots crash or vanish and an edge goes missing, then all read, then all update, then all move.

use super::surroundings::{Answers, CROWD, Face, Surroundings};
use super::{Adversary, Body, Labels, Lie, Pick, Reading, World};
use crate::program::{Instance, Machine, Turn};
use crate::ring::{Dir, Id, Move, Signal};
use rustc_hash::FxHashMap;

/// Why a robot did what it did in a round. It is empty for a robot that does not run the program.
#[derive(Clone, Debug, Default)]
pub struct Thought {
    /// Each question with its answer, if the stepper logs them.
    pub read: Vec<String>,
    /// The same as data, if the stepper keeps them.
    pub readings: Vec<Reading>,
    pub picks: Vec<Pick>,
    pub reason: &'static str,
    /// The ID that it asks to follow.
    pub follows: Option<Id>,
    /// The true ID of the robot whose move it copies.
    pub leader: Option<Id>,
    /// Whether it asked about an edge, and was told that it is missing.
    pub saw_missing_edge: bool,
    /// Its move, if that would have crossed the missing edge. This is set for a Byzantine robot too.
    pub held_back: Option<Move>,
}

pub struct Stepper<'a> {
    pub machine: Box<dyn Machine + 'a>,
    /// Whether thoughts get their `read`, which costs far more than the step itself.
    pub logs_reads: bool,
    pub keeps_readings: bool,
    /// How an error names robots.
    pub labels: Labels,
    instance: &'a Instance,
    ids: Vec<Id>,
    /// The visible robots of each node, in ascending order of the ID shown.
    nodes: Vec<Vec<Face>>,
    /// The robots on each node that have a face for each reader, and so none in `nodes`.
    equivocators: Vec<Vec<(usize, Body)>>,
    /// By node.
    answers: FxHashMap<usize, Answers>,
    steps: Vec<Move>,
    /// For each robot, the one whose move it copies.
    leaders: Vec<Option<usize>>,
    missing_edge: Option<usize>,
}

impl<'a> Stepper<'a> {
    /// For a search: it need not run a step that it has run before.
    pub fn quick(instance: &'a Instance) -> Stepper<'a> {
        Stepper { machine: instance.quick_machine(), ..Stepper::new(instance) }
    }

    pub fn new(instance: &'a Instance) -> Stepper<'a> {
        let (n, k) = (instance.n(), instance.k());
        Stepper {
            machine: instance.machine(),
            logs_reads: false,
            keeps_readings: false,
            labels: Labels::default(),
            instance,
            ids: Vec::new(),
            nodes: vec![Vec::new(); n],
            equivocators: vec![Vec::new(); n],
            answers: FxHashMap::default(),
            steps: vec![Move::Stay; k],
            leaders: vec![None; k],
            missing_edge: None,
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
        let (switches, needs_visits) = (&self.instance.switches, self.instance.about.needs_visits());
        if needs_visits {
            world.note_visits();
        }
        if switches.crash {
            self.remove(world, adversary);
        } else if switches.vanish {
            let left = world.bodies.iter_mut().filter(|body| body.byzantine && !body.removed);
            left.for_each(|body| body.removed = adversary.removes(body.id));
        }
        self.missing_edge = switches.dynamic.then(|| adversary.missing_edge()).flatten();
        self.expose(world, adversary);
        for (index, body) in world.bodies.iter_mut().enumerate() {
            let mut thought = Thought::default();
            if body.acts() {
                self.act(index, body, (round, ports[body.node]), adversary, &mut thought)?;
            }
            if let Some(thoughts) = &mut thoughts {
                thoughts[index] = thought;
            }
        }
        self.copy_leaders_moves();
        for (index, body) in world.bodies.iter_mut().enumerate() {
            let held_back = self.travel(body, self.steps[index]).then_some(self.steps[index]);
            thoughts.iter_mut().for_each(|thoughts| thoughts[index].held_back = held_back);
        }
        if needs_visits {
            world.note_visits();
        }
        Ok(())
    }

    /// Makes the move, unless it would cross the edge that is missing in the current round. Says if it would.
    #[inline]
    pub(super) fn travel(&self, body: &mut Body, step: Move) -> bool {
        let is_held_back = self.barred_from(body.node).is_some_and(|dir| step == dir.into());
        body.entry = if is_held_back { Move::Stay } else { step };
        body.node = body.entry.apply(body.node, self.nodes.len());
        is_held_back
    }

    /// The direction in which the missing edge leaves `node`, if it does.
    #[inline]
    fn barred_from(&self, node: usize) -> Option<Dir> {
        match self.missing_edge? {
            edge if edge == node => Some(Dir::Plus),
            edge => (Move::Plus.apply(edge, self.nodes.len()) == node).then_some(Dir::Minus),
        }
    }

    fn remove(&self, world: &mut World, adversary: &mut dyn Adversary) {
        let mut gone = world.bodies.iter().filter(|body| body.removed).count();
        for body in world.bodies.iter_mut().filter(|body| !body.removed) {
            body.removed = gone < self.instance.faulty() && adversary.removes(body.id);
            gone += usize::from(body.removed);
        }
    }

    fn expose(&mut self, world: &World, adversary: &mut dyn Adversary) {
        for faces in &mut self.nodes {
            faces.clear();
            // Else a crowd would leave room for itself on each node that it passes.
            faces.shrink_to(CROWD);
        }
        self.equivocators.iter_mut().for_each(Vec::clear);
        self.answers.clear();
        self.steps.fill(Move::Stay);
        self.leaders.fill(None);
        self.ids.clear();
        self.ids.extend(world.bodies.iter().map(|body| body.id));
        for (index, body) in world.bodies.iter().enumerate().filter(|(_, body)| body.is_visible()) {
            if !body.byzantine {
                let (shown, list) = (self.machine.shown(body.memory), self.machine.list(body.memory).clone());
                let (signal, values) = (shown.signal(body.sense, body.entry), shown.values.clone());
                self.nodes[body.node].push(Face { id: body.id, body: index, signal, list, values });
                continue;
            }
            self.steps[index] = adversary.step(body.id);
            if self.instance.switches.equivocate {
                self.equivocators[body.node].push((index, *body));
            } else {
                let face = self.mask(index, body, adversary.lie(body.id, None));
                self.nodes[body.node].push(face);
            }
        }
        if self.instance.switches.fake_ids {
            self.nodes.iter_mut().for_each(|faces| faces.sort_by_key(|face| face.id));
        }
    }

    /// The face of a Byzantine robot that shows `lie`.
    fn mask(&self, index: usize, body: &Body, lie: Lie) -> Face {
        Face {
            id: lie.id.filter(|_| self.instance.switches.fake_ids).unwrap_or(body.id),
            body: index,
            signal: Signal { entry: body.entry, heading: lie.heading, flags: lie.flags },
            list: lie.list,
            values: lie.values,
        }
    }

    /// The node as `reader` alone reads it, if a robot there equivocates.
    fn private_faces(&self, reader: &Body, adversary: &mut dyn Adversary) -> Option<Vec<Face>> {
        let liars = Some(&self.equivocators[reader.node]).filter(|liars| !liars.is_empty())?;
        let mut faces = self.nodes[reader.node].clone();
        for (index, liar) in liars {
            faces.push(self.mask(*index, liar, adversary.lie(liar.id, Some(reader.id))));
        }
        faces.sort_by_key(|face| face.id);
        Some(faces)
    }

    fn act(
        &mut self,
        index: usize,
        body: &mut Body,
        (round, port): (usize, Dir),
        adversary: &mut dyn Adversary,
        thought: &mut Thought,
    ) -> Result<(), String> {
        let (private, barred) = (self.private_faces(body, adversary), self.barred_from(body.node));
        let here = private.as_ref().unwrap_or(&self.nodes[body.node]);
        let mut oracle = Surroundings {
            here,
            me: body.id,
            round,
            port,
            barred,
            saw_missing_edge: false,
            adversary,
            picks: Vec::new(),
            picks_used: 0,
            answers: (private.is_none() && here.len() > CROWD).then(|| self.answers.entry(body.node).or_default()),
            readings: self.keeps_readings.then_some(&mut thought.readings),
        };
        let log = self.logs_reads.then_some(&mut thought.read);
        let turn = match self.machine.step(body.memory, body.sense, &mut oracle, log) {
            Ok(turn) => turn,
            Err(misuse) => {
                let mut read: Vec<String> = Vec::new();
                oracle.picks_used = 0;
                // It fails again, and this time says what it read.
                self.machine.step(body.memory, body.sense, &mut oracle, Some(&mut read)).ok();
                return Err(self.fault(&misuse, round, body, &read));
            }
        };
        let leader = turn.follows.and_then(|id| oracle.leader(id, &self.ids));
        (thought.saw_missing_edge, thought.picks) = (oracle.saw_missing_edge, oracle.picks);
        (self.steps[index], self.leaders[index]) = (turn.step, leader);
        (thought.reason, thought.follows) = (turn.reason, turn.follows);
        thought.leader = leader.map(|leader| self.ids[leader]);
        update(body, &turn);
        Ok(())
    }

    fn fault(&self, misuse: &str, round: usize, body: &Body, read: &[String]) -> String {
        let (name, robot) = (self.instance.about.name, self.labels.of(body.id));
        let memory = self.labels.in_text(&self.machine.describe(body.memory));
        let read = if read.is_empty() { "nothing".to_owned() } else { self.labels.in_text(&read.join("; ")) };
        format!(
            "the algorithm {name} is faulty: {}\n  in round {round}, in the step of robot {robot}\n  \
             its memory: {memory}\n  it had read: {read}",
            misuse.trim_end()
        )
    }

    /// Gives each follower the move at the head of its chain, passing each robot once. A chain that ends in a
    /// circle comes back to a robot that it has passed, and stays.
    fn copy_leaders_moves(&mut self) {
        let mut chain: Vec<usize> = Vec::new();
        for mut robot in 0..self.leaders.len() {
            while let Some(leader) = self.leaders[robot].take() {
                self.steps[robot] = Move::Stay;
                chain.push(robot);
                robot = leader;
            }
            let step = self.steps[robot];
            chain.drain(..).for_each(|follower| self.steps[follower] = step);
        }
    }
}

fn update(body: &mut Body, turn: &Turn) {
    body.memory = turn.memory;
    body.sense = turn.sense;
    body.status = body.status.or(turn.status);
}
