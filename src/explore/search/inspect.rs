//! Whether a state may break the goal, or the cut that its stage must prove.

use crate::explore::plan::Shortcut;
use crate::explore::state::{Cohort, Place, Setting, State};
use crate::explore::{Class, Halt, Method, Stage, bits};
use crate::model::{Formation, MemoryRef, Scene, Scope, Sighting, Span, Status, Unseen};
use crate::program::{Goal, Machine};
use crate::ring::{Gap, Id};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::explore) enum Fault {
    Goal,
    Cut,
}

/// A fault, with the node that each roamer must stand on for it, where that matters.
pub(in crate::explore) struct Suspicion {
    pub fault: Fault,
    pub pins: Vec<Option<usize>>,
}

pub(super) struct Inspector<'a> {
    stage: &'a Stage<'a>,
    setting: &'a Setting,
    /// The memory and formation that the stage's last states must have.
    cut: Option<(MemoryRef, Formation)>,
    pins: Vec<Option<usize>>,
    scene: Scene,
    /// The lemma to measure: the goal's, or one that guides a hunt.
    pub measured: Option<(usize, Scope, std::ops::RangeInclusive<usize>)>,
    pub span: Option<Span>,
}

/// A question about a state needs the node of the roamer in this slot, or cannot be answered.
enum Need {
    Node(usize),
    Names,
}

impl<'a> Inspector<'a> {
    pub fn new(stage: &'a Stage<'a>, class: &Class, setting: &'a Setting, machine: &mut dyn Machine) -> Inspector<'a> {
        // The formation may depend on the lowest honest robot, so pairs that cannot hold it are excused.
        let excused = stage.method == Method::Focus && class.honest[0] > stage.lowest_honest_limit();
        let cut = (stage.to)
            .map(|(index, cut)| (machine.cut_memory(index), if excused { Formation::Anywhere } else { cut.formation }));
        let measured = match stage.goal {
            Goal::Lemma(index, lemma) => Some((*index, lemma.scope, lemma.rounds.clone())),
            Goal::Properties(_) => None,
        };
        Inspector { stage, setting, cut, pins: Vec::new(), scene: Scene::default(), measured, span: None }
    }

    pub fn inspect(&mut self, state: &State, round: usize, machine: &dyn Machine) -> Result<Option<Suspicion>, Halt> {
        self.pins.clear();
        self.pins.resize(state.roamers.len(), None);
        match self.fault(state, round, machine) {
            Ok(fault) => Ok(fault.map(|fault| Suspicion { fault, pins: self.pins.clone() })),
            Err(gap) => Err(Halt::Gap(gap)),
        }
    }

    /// Pins roamers only as they are needed, and leaves the pins of a fault in place.
    fn fault(&mut self, state: &State, round: usize, machine: &dyn Machine) -> Result<Option<Fault>, Gap> {
        let slot = match self.fault_under_pins(state, round, machine) {
            Ok(fault) => return Ok(fault),
            Err(Need::Names) => return Err(Gap::Names),
            Err(Need::Node(slot)) => slot,
        };
        for node in bits(self.setting.reach(state.roamers[slot].nodes, round)) {
            self.pins[slot] = Some(node);
            if let Some(fault) = self.fault(state, round, machine)? {
                return Ok(Some(fault));
            }
        }
        self.pins[slot] = None;
        Ok(None)
    }

    fn fault_under_pins(&mut self, state: &State, round: usize, machine: &dyn Machine) -> Result<Option<Fault>, Need> {
        let span = self.measure(state, round, machine)?;
        self.span = Span::join(self.span, span);
        let breaks_goal = match self.stage.goal {
            Goal::Lemma(_, lemma) => span.is_some_and(|span| !lemma.bound.admits(span)),
            Goal::Properties(properties) => {
                let (is_last, collision) = (round == self.stage.instance.last_round, self.has_collision(state, round)?);
                let judged = if self.stage.shortcut == Some(Shortcut::Collisions) { &[] } else { &state.cohorts[..] };
                let statuses = || judged.iter().map(|cohort| cohort.status());
                properties.iter().any(|property| property.is_broken(is_last, collision, statuses()))
            }
        };
        Ok(if breaks_goal { Some(Fault::Goal) } else { (!self.meets_cut(state, round)?).then_some(Fault::Cut) })
    }

    #[inline]
    fn node_of(&self, state: &State, cohort: Cohort) -> Result<usize, Need> {
        match cohort.place() {
            Place::Node(node) => Ok(node),
            Place::With(carrier) => self.pin(state.slot_of(carrier)),
        }
    }

    fn pin(&self, slot: usize) -> Result<usize, Need> {
        self.pins[slot].ok_or(Need::Node(slot))
    }

    /// A lower bound of one may stand for two.
    fn most_robots(&self, cohort: Cohort, round: usize) -> usize {
        if cohort.id() == 0 && self.setting.counts_are_bounds(round) { cohort.count().max(2) } else { cohort.count() }
    }

    fn has_collision(&self, state: &State, round: usize) -> Result<bool, Need> {
        let mut taken = 0u64;
        for &cohort in state.cohorts.iter().filter(|cohort| cohort.status().settled) {
            let node = 1 << self.node_of(state, cohort)?;
            if taken & node != 0 || self.most_robots(cohort, round) > 1 {
                return Ok(true);
            }
            taken |= node;
        }
        Ok(false)
    }

    fn meets_cut(&self, state: &State, round: usize) -> Result<bool, Need> {
        let Some((memory, formation)) = self.cut else { return Ok(true) };
        if state.cohorts.iter().any(|cohort| cohort.status() != Status::default()) {
            return Ok(false);
        }
        if round < self.stage.end_round() {
            return Ok(true);
        }
        for &cohort in &state.cohorts {
            let in_formation = match formation {
                Formation::Anywhere => true,
                Formation::Gathered => self.are_together(state, cohort, state.cohorts[0])?,
                Formation::WithLeaders(leaders) => self.has_leader(state, cohort, leaders)?,
            };
            if !in_formation || cohort.memory() != memory {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn are_together(&self, state: &State, a: Cohort, b: Cohort) -> Result<bool, Need> {
        Ok(a.place() == b.place() || self.node_of(state, a)? == self.node_of(state, b)?)
    }

    fn has_leader(&self, state: &State, cohort: Cohort, leaders: usize) -> Result<bool, Need> {
        let is_leader = |id: usize| (1..=leaders).contains(&id);
        if matches!(cohort.place(), Place::With(carrier) if is_leader(carrier)) {
            return Ok(true);
        }
        for &leader in state.cohorts.iter().filter(|other| is_leader(other.id())) {
            if self.are_together(state, cohort, leader)? {
                return Ok(true);
            }
        }
        for slot in (0..state.roamers.len()).filter(|&slot| is_leader(state.roamers[slot].id)) {
            if self.pin(slot)? == self.node_of(state, cohort)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn measure(&mut self, state: &State, round: usize, machine: &dyn Machine) -> Result<Option<Span>, Need> {
        let Some((lemma, scope, rounds)) = &self.measured else { return Ok(None) };
        if !self.stage.measures_after(round, rounds) {
            return Ok(None);
        }
        self.scene.honest.clear();
        for &cohort in &state.cohorts {
            self.scene.honest.push(Sighting {
                memory: cohort.memory(),
                // A claim about one robot cannot see nodes, so it needs no pin.
                node: if *scope == Scope::Each { 0 } else { self.node_of(state, cohort)? },
                id: (cohort.id() != 0).then(|| Id::new(cohort.id())),
                count: self.most_robots(cohort, round),
                status: cohort.status(),
            });
        }
        let named = state.roamers.iter().zip(&self.pins).filter(|(roamer, _)| roamer.id != 0);
        self.scene.byzantine.clear();
        self.scene.byzantine.extend(named.map(|(roamer, &pin)| (roamer.id, pin)));
        (self.scene.round, self.scene.byzantine_count) = (round, state.roamers.len());
        self.scene.named_ids =
            if self.setting.named_ids < self.setting.id_bound { self.setting.named_ids } else { usize::MAX };
        machine.measure(*lemma, &self.scene).map_err(|unseen| match unseen {
            Unseen::Node(id) => Need::Node(state.slot_of(id)),
            Unseen::Names => Need::Names,
        })
    }
}
