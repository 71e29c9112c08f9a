//! One round on the whole ring: the outcomes of the occupied nodes, combined in every consistent way.
//!
//! Followers stand wherever their carrier does, so each carrier is first pinned to a node. The last
//! one *floats* over all the empty nodes at once if its followers would just follow on from any of them.

use super::state::{Byzantine, State};
use crate::effort::Halt;
use crate::explore::cohort::{Cohort, Place};
use crate::explore::context::Context;
use crate::explore::node::{Memo, Site, Visitor};
use crate::ring::{Bits, Move, bits, narrow};
use std::ops::Range;

/// A node on which some honest robot acts.
#[derive(Clone)]
pub(super) struct Occupied {
    pub node: usize,
    outcomes: Range<usize>,
    /// The outcome in the successor being built.
    pub picked: usize,
}

/// What is fixed about the first round of a search, beyond its start state.
#[derive(Clone, Debug)]
pub(in crate::explore) struct Opening {
    /// The search starts after this round.
    pub round: usize,
    /// Where each Byzantine robot may stand.
    pub nodes: Vec<Bits>,
    /// Nodes with the one outcome that is wanted there.
    pub outcomes: Vec<(usize, Vec<Cohort>)>,
}

pub(super) type Sink<'s> = dyn FnMut(&State, &[Occupied]) -> Result<(), Halt> + 's;

pub(super) struct Expander<'a> {
    pub memo: Memo<'a>,
    context: Context<'a>,
    /// The block of each Byzantine robot that may be on any node in any round.
    pub untracked: Vec<u8>,
    pub cap: Option<usize>,
    pub opening: Option<Opening>,
    is_opening: bool,
    /// The round that has just ended.
    round: usize,
    /// For each Byzantine robot and each entry port, the nodes that it can have reached by that port.
    arrivals: Vec<[Bits; 3]>,
    pins: Vec<Option<usize>>,
    /// The floating carrier's slot and nodes, and the outcome for its followers.
    floating: Option<(usize, Bits, usize)>,
    occupied: Vec<Occupied>,
    /// The nodes that are occupied under each pin of the last carrier.
    plain: Vec<Occupied>,
    /// Each Byzantine robot's possible nodes: one row before the occupied nodes, and one after each.
    rows: Vec<Bits>,
    site: Site,
    next: State,
}

impl<'a> Expander<'a> {
    pub fn new(memo: Memo<'a>, context: Context<'a>) -> Expander<'a> {
        Expander {
            memo,
            context,
            untracked: Vec::new(),
            cap: None,
            opening: None,
            is_opening: false,
            round: 0,
            arrivals: Vec::new(),
            pins: Vec::new(),
            floating: None,
            occupied: Vec::new(),
            plain: Vec::new(),
            rows: Vec::new(),
            site: Site::default(),
            next: State::default(),
        }
    }

    /// Hands `sink` each successor of `state`, a state after `round`.
    pub fn expand(&mut self, state: &State, round: usize, sink: &mut Sink<'_>) -> Result<(), Halt> {
        self.begin(state, round);
        if let Some(opening) = self.opening.as_ref().filter(|it| it.round == round) {
            self.is_opening = true;
            self.arrivals
                .iter_mut()
                .zip(&opening.nodes)
                .for_each(|(reached, nodes)| *reached = reached.map(|it| it & nodes));
        }
        let carriers = state.cohorts.iter().rev().map_while(|cohort| match cohort.place() {
            Place::With(slot) => Some(1 << slot),
            Place::Node(_) => None,
        });
        self.pin_carriers(state, carriers.fold(0, |all, slot: Bits| all | slot), sink)
    }

    /// The successors in which each Byzantine robot starts the round on its entry of `nodes`.
    pub fn expand_pinned(
        &mut self,
        state: &State,
        round: usize,
        nodes: &[usize],
        sink: &mut Sink<'_>,
    ) -> Result<(), Halt> {
        self.begin(state, round);
        self.pins = nodes.iter().copied().map(Some).collect();
        self.pin_carriers(state, 0, sink)
    }

    /// The site on `node` under the pins of the last expansion.
    pub fn site_at(&mut self, state: &State, node: usize) -> Site {
        self.describe(state, node);
        self.site.clone()
    }

    fn begin(&mut self, state: &State, round: usize) {
        self.memo.tidy();
        (self.round, self.floating, self.is_opening, self.site.cap) = (round, None, false, self.cap);
        let ring = self.context.ring;
        let arrive =
            |nodes: Bits| if round == 0 { [nodes, 0, 0] } else { Move::ALL.map(|step| ring.moved(nodes, step)) };
        self.arrivals.clear();
        self.arrivals.extend(state.byzantine.iter().map(|it| arrive(it.nodes)));
        self.site.most_untracked = self.context.instance.faulty() - state.byzantine.len();
        self.pins.clear();
        self.pins.resize(state.byzantine.len(), None);
    }

    fn pin_carriers(&mut self, state: &State, carriers: Bits, sink: &mut Sink<'_>) -> Result<(), Halt> {
        let Some(slot) = bits(carriers).next() else {
            self.find_plain_nodes(state)?;
            return self.combine(state, None, sink);
        };
        let (others, mut nodes) = (carriers & !(1 << slot), self.reach(slot));
        if others != 0 {
            for node in bits(nodes) {
                self.pins[slot] = Some(node);
                self.pin_carriers(state, others, sink)?;
            }
            self.pins[slot] = None;
            return Ok(());
        }
        // Until it is pinned, the last carrier is on none of the other robots' nodes.
        self.floating = Some((slot, 0, 0));
        self.find_plain_nodes(state)?;
        let taken = self.plain.iter().map(|it| it.node).chain(self.pins.iter().flatten().copied());
        let empty = taken.fold(nodes, |empty, node| empty & !(1 << node));
        if let Some(outcome) = self.follows_on(state, slot, empty)? {
            self.floating = Some((slot, empty, outcome));
            self.combine(state, None, sink)?;
            nodes &= !empty;
        }
        self.floating = None;
        for node in bits(nodes) {
            self.pins[slot] = Some(node);
            self.combine(state, Some(node), sink)?;
        }
        self.pins[slot] = None;
        Ok(())
    }

    /// The followers' one outcome on any of `nodes`, if it is to follow on. No other carrier is on those
    /// nodes, so every other visitor may be absent, and a single outcome asks nothing of them or of the port.
    fn follows_on(&mut self, state: &State, slot: usize, nodes: Bits) -> Result<Option<usize>, Halt> {
        self.site.cohorts.clear();
        self.site.cohorts.extend(state.cohorts.iter().filter(|cohort| cohort.place() == Place::With(slot)));
        if nodes == 0 || self.site.cohorts.iter().any(|cohort| !cohort.acts()) {
            return Ok(None);
        }
        self.site.port = None;
        self.list_visitors(state, nodes, Some(slot));
        let outcomes = self.memo.outcomes(&self.site, self.round)?;
        let all_follow = |index: usize| self.memo.outcome(index).1.iter().all(|it| it.place() == Place::With(slot));
        Ok((outcomes.len() == 1 && all_follow(outcomes.start)).then_some(outcomes.start))
    }

    #[inline]
    fn reach(&self, slot: usize) -> Bits {
        let [stayed, plus, minus] = self.arrivals[slot];
        match (self.pins[slot], self.floating) {
            (Some(node), _) => (stayed | plus | minus) & 1 << node,
            (None, Some((floating, nodes, _))) if floating == slot => nodes,
            _ => stayed | plus | minus,
        }
    }

    #[inline]
    fn node_of(&self, cohort: Cohort) -> Option<usize> {
        match cohort.place() {
            Place::Node(node) => Some(node),
            Place::With(slot) => self.pins[slot],
        }
    }

    #[inline]
    fn describe(&mut self, state: &State, node: usize) {
        self.site.cohorts.clear();
        for &cohort in &state.cohorts {
            if self.node_of(cohort) == Some(node) && cohort.acts() {
                self.site.cohorts.push(if cohort.place() == Place::Node(node) { cohort.on(0) } else { cohort });
            }
        }
        self.site.port = match self.round {
            0 => self.memo.enumerator.behaviour.port_of_initial(self.site.cohorts[0].state()),
            _ => state.ports.get(node),
        };
        self.list_visitors(state, 1 << node, None);
    }

    #[inline]
    fn list_visitors(&mut self, state: &State, nodes: Bits, carrier: Option<usize>) {
        self.site.visitors.clear();
        for (slot, &Byzantine { block, .. }) in state.byzantine.iter().enumerate() {
            let nodes = if carrier == Some(slot) { nodes } else { nodes & self.reach(slot) };
            let [stayed, plus, minus] = self.arrivals[slot].map(|reached| u8::from(reached & nodes != 0));
            let (entries, surely_here) =
                (stayed | plus << 1 | minus << 2, carrier == Some(slot) || self.pins[slot].is_some());
            if entries != 0 {
                self.site.visitors.push(Visitor { slot: Some(narrow(slot)), block, entries, surely_here });
            }
        }
        let untracked = |&block: &u8| Visitor { slot: None, block, entries: Visitor::ANY_ENTRY, surely_here: false };
        self.site.visitors.extend(self.untracked.iter().map(untracked));
    }

    #[inline]
    fn occupy(&mut self, state: &State, node: usize) -> Result<Option<Occupied>, Halt> {
        self.describe(state, node);
        if self.site.cohorts.is_empty() {
            return Ok(None);
        }
        Ok(Some(Occupied { node, outcomes: self.memo.outcomes(&self.site, self.round)?, picked: 0 }))
    }

    fn find_plain_nodes(&mut self, state: &State) -> Result<(), Halt> {
        let nodes = state.cohorts.iter().filter(|cohort| cohort.acts()).filter_map(|&cohort| self.node_of(cohort));
        let nodes: Bits = nodes.fold(0, |all, node| all | 1 << node);
        self.plain.clear();
        for node in bits(nodes) {
            let occupied = self.occupy(state, node)?;
            self.plain.extend(occupied);
        }
        Ok(())
    }

    /// `pinned` is the node of the last carrier, whose outcomes differ from the plain ones.
    fn combine(&mut self, state: &State, pinned: Option<usize>, sink: &mut Sink<'_>) -> Result<(), Halt> {
        self.occupied.clear();
        self.occupied.extend(self.plain.iter().filter(|it| Some(it.node) != pinned).cloned());
        if let Some(node) = pinned {
            let occupied = self.occupy(state, node)?;
            self.occupied.extend(occupied);
        }
        self.rows.clear();
        self.rows.resize(state.byzantine.len() * (self.occupied.len() + 1), 0);
        for slot in 0..state.byzantine.len() {
            self.rows[slot] = self.reach(slot);
        }
        self.pick(state, 0, sink)
    }

    fn pick(&mut self, state: &State, depth: usize, sink: &mut Sink<'_>) -> Result<(), Halt> {
        let Some(occupied) = self.occupied.get(depth) else {
            self.assemble(state);
            return sink(&self.next, &self.occupied);
        };
        let (at, node, width) = (occupied.node, 1 << occupied.node, state.byzantine.len());
        'outcomes: for index in occupied.outcomes.clone() {
            let (outcome, cohorts) = self.memo.outcome(index);
            if self.is_opening
                && self.opening.iter().flat_map(|it| &it.outcomes).any(|it| it.0 == at && it.1 != cohorts)
            {
                continue;
            }
            for slot in 0..width {
                let mut nodes = self.rows[depth * width + slot];
                nodes &= if outcome.here >> slot & 1 == 1 { node } else { Bits::MAX };
                nodes &= if outcome.elsewhere >> slot & 1 == 1 { !node } else { Bits::MAX };
                if nodes == 0 {
                    continue 'outcomes;
                }
                self.rows[(depth + 1) * width + slot] = nodes;
            }
            self.occupied[depth].picked = index;
            self.pick(state, depth + 1, sink)?;
        }
        Ok(())
    }

    /// Builds the successor from the picked outcomes.
    fn assemble(&mut self, state: &State) {
        let next = &mut self.next;
        next.cohorts.clear();
        next.ports = state.ports;
        next.cohorts.extend(state.cohorts.iter().filter(|cohort| !cohort.acts()).map(|&cohort| match cohort.place() {
            Place::With(slot) => cohort.on(self.pins[slot].expect("a carrier of terminated robots never floats")),
            Place::Node(_) => cohort,
        }));
        for occupied in &self.occupied {
            let (outcome, cohorts) = self.memo.outcome(occupied.picked);
            next.ports.note(occupied.node, outcome.port);
            next.cohorts.extend(cohorts.iter().map(|it| it.landed(occupied.node, self.round + 1, &self.context)));
        }
        if let Some((_, _, outcome)) = self.floating {
            next.cohorts.extend_from_slice(self.memo.outcome(outcome).1);
        }
        Cohort::normalize(&mut next.cohorts, self.cap);
        let nodes = &self.rows[self.occupied.len() * state.byzantine.len()..];
        next.byzantine.clear();
        next.byzantine
            .extend(state.byzantine.iter().zip(nodes).map(|(it, &nodes)| Byzantine { nodes, block: it.block }));
    }
}
