//! Breadth-first search, one round at a time.

use super::Suspicion;
use super::expand::Expander;
use super::inspect::Inspector;
use crate::explore::local::{Enumerator, Memo};
use crate::explore::plan::{Start, for_each_start};
use crate::explore::state::{Canonizer, Layer, Setting, State};
use crate::explore::{Class, Halt, Reduction, ShouldStop, Stage, Tally, Trail, poll};
use crate::model::MemoryRef;
use crate::program::Machine;

pub(in crate::explore) struct Sweep<'a> {
    pub stage: &'a Stage<'a>,
    pub class: &'a Class,
    pub setting: &'a Setting,
    pub expander: Expander<'a>,
    pub should_stop: ShouldStop<'a>,
    /// If set, it collects every layer before the current one.
    pub history: Option<Vec<Layer>>,
    /// The states after `round`.
    pub layer: Layer,
    pub round: usize,
    pub(super) inspector: Inspector<'a>,
    spare: Layer,
    filer: Filer,
}

impl<'a> Sweep<'a> {
    pub fn new(stage: &'a Stage<'a>, class: &'a Class, setting: &'a Setting, should_stop: ShouldStop<'a>) -> Sweep<'a> {
        let mut machine = stage.instance.machine();
        Sweep {
            stage,
            class,
            setting,
            inspector: Inspector::new(stage, class, setting, machine.as_mut()),
            expander: Expander::new(Memo::new(Enumerator::new(machine, setting, should_stop), setting), setting),
            should_stop,
            history: None,
            layer: Layer::new(setting),
            round: setting.start_round,
            spare: Layer::new(setting),
            filer: Filer::default(),
        }
    }

    pub fn machine(&self) -> &dyn Machine {
        self.expander.memo.enumerator.machine.as_ref()
    }

    /// Searches until the stage ends or a layer has a suspect state; true in the second case.
    pub fn run(&mut self, tally: &mut Tally) -> Result<bool, Halt> {
        self.seed()?;
        loop {
            tally.states += self.layer.len() as u64;
            tally.stored_bytes += self.layer.bytes() as u64;
            if !self.suspects(1)?.is_empty() {
                return Ok(true);
            }
            if self.round >= self.stage.end_round() {
                return Ok(false);
            }
            tally.successors += self.advance()?;
        }
    }

    /// Makes the start states the current layer.
    pub fn seed(&mut self) -> Result<(), Halt> {
        let machine = &mut self.expander.memo.enumerator.machine;
        let memory = self.stage.from.map_or(MemoryRef::INITIAL, |(cut, _)| machine.cut_memory(cut));
        self.round = self.setting.start_round;
        self.layer.reset(self.setting, self.round);
        let mut state = State::default();
        let visit = |start: Option<&Start>| {
            poll(self.should_stop)?;
            let Some(start) = start else { return Ok(()) };
            start.write_state(self.class, self.setting, memory, &mut state);
            self.filer.file(&state, self.setting, &mut self.layer, self.should_stop)
        };
        for_each_start(self.stage, self.class, visit)
    }

    /// Replaces the layer with the next, and returns how many successors that took.
    pub fn advance(&mut self) -> Result<u64, Halt> {
        let (mut cursor, mut state, mut successors) = (0, State::default(), 0);
        self.round += 1;
        self.spare.reset(self.setting, self.round);
        while self.layer.read(&mut cursor, self.setting, &mut state) {
            self.expander.expand(&state, self.round, &mut |successor, _| {
                successors += 1;
                poll(self.should_stop)?;
                self.filer.file(successor, self.setting, &mut self.spare, self.should_stop)
            })?;
        }
        std::mem::swap(&mut self.layer, &mut self.spare);
        if let Some(history) = &mut self.history {
            history.push(std::mem::replace(&mut self.spare, Layer::new(self.setting)));
        }
        Ok(successors)
    }

    /// The first `limit` suspect states of the layer.
    pub fn suspects(&mut self, limit: usize) -> Result<Vec<(State, Suspicion)>, Halt> {
        let (mut cursor, mut state, mut found) = (0, State::default(), Vec::new());
        while found.len() < limit && self.layer.read(&mut cursor, self.setting, &mut state) {
            poll(self.should_stop)?;
            let machine = self.expander.memo.enumerator.machine.as_ref();
            found.extend(
                self.inspector.inspect(&state, self.round, machine)?.map(|suspicion| (state.clone(), suspicion)),
            );
        }
        Ok(found)
    }
}

/// Puts states into a layer in the form that the setting asks for.
#[derive(Default)]
struct Filer {
    canonizer: Canonizer,
    single: State,
    trail: Trail,
}

impl Filer {
    #[inline]
    fn file(&mut self, state: &State, setting: &Setting, layer: &mut Layer, stop: ShouldStop<'_>) -> Result<(), Halt> {
        let mut insert = |state: &State| {
            layer.insert(if setting.uses(Reduction::Symmetry) {
                self.canonizer.canonical(state, setting.ring)
            } else {
                state
            })
        };
        if setting.uses(Reduction::Whereabouts) {
            return insert(state);
        }
        self.single.clone_from(state);
        self.trail.clear();
        loop {
            poll(stop)?;
            for (single, roamer) in self.single.roamers.iter_mut().zip(&state.roamers) {
                single.nodes = 1 << self.trail.choose_bit(roamer.nodes);
            }
            insert(&self.single)?;
            if !self.trail.advance() {
                return Ok(());
            }
        }
    }
}
