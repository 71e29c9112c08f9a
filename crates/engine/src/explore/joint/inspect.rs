//! Whether a state with exact counts may break the goal.

use super::search::Search;
use super::state::State;
use crate::automaton::Behaviour;
use crate::effort::Halt;
use crate::explore::cohort::{Cohort, Place, robots_in};
use crate::explore::context::{Context, gap_of};
use crate::model::{Measured, Scene, Scope, Sighting, Span, Unseen};
use crate::program::{Goal, Layout};
use crate::ring::{Bits, Id, bits, only_id};

/// The node that each Byzantine robot must stand on, where that matters.
pub(in crate::explore) type Pins = Vec<Option<usize>>;

pub(in crate::explore) struct Inspector<'a> {
    context: Context<'a>,
    blocks: &'a [Bits],
    /// The named robots that exist, to tell one that has crashed from one that never was.
    pub existing: Bits,
    /// Where each Byzantine robot may stand, if the states are the starts of a search.
    opening: Option<Vec<Bits>>,
    pins: Pins,
    scene: Scene,
    /// The values of the lemma that its bound admits.
    pub span: Option<Span>,
}

/// What a question about a state needs: the node of the Byzantine robot in a slot, or a finer search.
enum Need {
    Node(usize),
    Finer(Unseen),
}

impl<'a> Inspector<'a> {
    pub fn new(context: Context<'a>, blocks: &'a [Bits]) -> Inspector<'a> {
        let anonymous = blocks.iter().filter(|block| !block.is_power_of_two()).sum();
        let scene = Scene { anonymous, ..Scene::default() };
        Inspector { context, blocks, existing: 0, opening: None, pins: Vec::new(), scene, span: None }
    }

    /// The first `limit` of the search's current states that break the goal, each with its pins.
    pub fn breaches(&mut self, search: &Search<'_>, limit: usize) -> Result<Vec<(State, Pins)>, Halt> {
        let mut found: Vec<(State, Pins)> = Vec::new();
        self.opening =
            search.expander.opening.as_ref().filter(|it| it.round == search.round).map(|it| it.nodes.clone());
        search.for_each_state(|state| {
            if found.len() < limit {
                found.extend(
                    self.breach_under(state, search.round, search.behaviour(), &[])?.map(|pins| (state.clone(), pins)),
                );
            }
            Ok(())
        })?;
        Ok(found)
    }

    /// Pins under which `state`, a state after `round`, breaks the goal. The first Byzantine robots are on `nodes`.
    pub fn breach_under(
        &mut self,
        state: &State,
        round: usize,
        behaviour: &Behaviour<'_>,
        nodes: &[usize],
    ) -> Result<Option<Pins>, Halt> {
        self.pins.clear();
        self.pins.extend(nodes.iter().copied().map(Some));
        self.pins.resize(state.byzantine.len(), None);
        Ok(self.is_broken(state, round, behaviour)?.then(|| self.pins.clone()))
    }

    /// Pins robots only as they are needed, and leaves the pins of a breach in place.
    fn is_broken(&mut self, state: &State, round: usize, behaviour: &Behaviour<'_>) -> Result<bool, Halt> {
        let slot = match self.is_broken_under_pins(state, round, behaviour) {
            Ok(is_broken) => return Ok(is_broken),
            Err(Need::Finer(unseen)) => return Err(Halt::Gap(gap_of(unseen))),
            Err(Need::Node(slot)) => slot,
        };
        let allowed = self.opening.as_ref().map_or(Bits::MAX, |nodes| nodes[slot]);
        for node in bits(state.byzantine[slot].reach(round, &self.context) & allowed) {
            self.pins[slot] = Some(node);
            if self.is_broken(state, round, behaviour)? {
                return Ok(true);
            }
        }
        self.pins[slot] = None;
        Ok(false)
    }

    fn is_broken_under_pins(&mut self, state: &State, round: usize, behaviour: &Behaviour<'_>) -> Result<bool, Need> {
        if state.cohorts.iter().any(|cohort| cohort.has_failed()) {
            return Ok(true);
        }
        let Goal::Properties(properties) = self.context.goal else {
            let measured = self.measure(state, round, behaviour)?;
            return Ok(!self.context.admits(measured, &mut self.span));
        };
        let (is_last, collision) = (round == self.context.instance.last_round, self.has_collision(state)?);
        let statuses = || state.cohorts.iter().map(|cohort| cohort.status());
        Ok(properties
            .iter()
            .any(|property| property.is_broken(is_last, Layout { collision, ..Layout::UNKNOWN }, statuses())))
    }

    #[inline]
    fn node_of(&self, cohort: Cohort) -> Result<usize, Need> {
        match cohort.place() {
            Place::Node(node) => Ok(node),
            Place::With(slot) => self.pins[slot].ok_or(Need::Node(slot)),
        }
    }

    fn has_collision(&self, state: &State) -> Result<bool, Need> {
        let mut taken: Bits = 0;
        for &cohort in state.cohorts.iter().filter(|cohort| cohort.status().settled) {
            let node = 1 << self.node_of(cohort)?;
            if taken & node != 0 || cohort.count() > 1 {
                return Ok(true);
            }
            taken |= node;
        }
        Ok(false)
    }

    fn measure(&mut self, state: &State, round: usize, behaviour: &Behaviour<'_>) -> Result<Measured, Need> {
        let Some(lemma) = self.context.lemma_after(round) else { return Ok(Measured::Values(None)) };
        let (mut crashed, instance) = (self.existing & !self.scene.anonymous, self.context.instance);
        self.scene.honest.clear();
        for &cohort in &state.cohorts {
            crashed &= !self.blocks[cohort.block()];
            self.scene.honest.push(Sighting {
                memory: behaviour.memory(round, cohort.state(), !cohort.acts()),
                is_memory_known: self.context.keeps_memories(),
                // A claim about one robot cannot see nodes, so it needs no pin.
                node: if self.context.scope() == Scope::Each { 0 } else { self.node_of(cohort)? },
                id: only_id(self.blocks[cohort.block()]).map(Id::new),
                count: cohort.count(),
                status: cohort.status(),
            });
        }
        let id_in = |slot: usize| only_id(self.blocks[usize::from(state.byzantine[slot].block)]);
        self.scene.byzantine.clear();
        self.scene.byzantine.extend(self.pins.iter().enumerate().filter_map(|(slot, &pin)| Some((id_in(slot)?, pin))));
        if instance.switches.crash {
            self.scene.byzantine.extend(bits(crashed).map(|bit| (bit + 1, Some(usize::MAX))));
        }
        (self.scene.round, self.scene.byzantine_count) = (round, instance.k() - robots_in(&state.cohorts));
        behaviour.machine().measure(lemma, &self.scene).map_err(|unseen| match unseen {
            Unseen::Node(id) => Need::Node((0..).find(|&slot| id_in(slot) == Some(id)).expect("it is in the scene")),
            unseen => Need::Finer(unseen),
        })
    }
}
