//! One round on the whole ring: the outcomes of the occupied nodes, combined in every consistent way.
//!
//! Riders stand wherever their carrier does, so each carrier is first pinned to a node. The last
//! one *floats* over all the empty nodes at once if its riders would just ride on from any of them.

use crate::explore::local::{Memo, Site, Visitor};
use crate::explore::state::{Cohort, Place, Ports, Roamer, Setting, State};
use crate::explore::{Halt, bits};
use crate::ring::Move;
use std::ops::Range;

/// A node on which some honest robot acts.
#[derive(Clone)]
pub(in crate::explore) struct Stop {
    pub node: usize,
    outcomes: Range<usize>,
    /// The outcome in the successor being built.
    pub picked: usize,
}

pub(in crate::explore) type Sink<'s> = dyn FnMut(&State, &[Stop]) -> Result<(), Halt> + 's;

pub(in crate::explore) struct Expander<'a> {
    pub memo: Memo<'a>,
    setting: &'a Setting,
    round: usize,
    /// For each roamer and each entry port, the nodes that it can have reached by that port.
    arrivals: Vec<[u64; 3]>,
    pins: Vec<Option<usize>>,
    tracing: bool,
    /// The floating carrier's slot and nodes, and the outcome for its riders.
    floating: Option<(usize, u64, usize)>,
    stops: Vec<Stop>,
    /// The stops of nodes that no rider is pinned to, which are the same under each pin of the last carrier.
    plain_stops: Vec<Stop>,
    /// Each roamer's possible nodes: one row before the stops, and one after each.
    rows: Vec<u64>,
    site: Site,
    next: State,
}

impl<'a> Expander<'a> {
    pub fn new(memo: Memo<'a>, setting: &'a Setting) -> Expander<'a> {
        Expander {
            memo,
            setting,
            round: 0,
            arrivals: Vec::new(),
            pins: Vec::new(),
            tracing: false,
            floating: None,
            stops: Vec::new(),
            plain_stops: Vec::new(),
            rows: Vec::new(),
            site: Site::default(),
            next: State::default(),
        }
    }

    /// Hands `sink` each successor of `state` in `round`.
    pub fn expand(&mut self, state: &State, round: usize, sink: &mut Sink<'_>) -> Result<(), Halt> {
        self.begin(state, round);
        let carriers = state.cohorts.iter().rev().map_while(|cohort| match cohort.place() {
            Place::With(carrier) => Some(1u64 << state.slot_of(carrier)),
            Place::Node(_) => None,
        });
        self.pin_carriers(state, carriers.fold(0, |all, slot| all | slot), sink)
    }

    /// The successors in which each roamer starts the round on its entry of `nodes`.
    pub fn expand_pinned(
        &mut self,
        state: &State,
        round: usize,
        nodes: &[usize],
        sink: &mut Sink<'_>,
    ) -> Result<(), Halt> {
        self.begin(state, round);
        self.tracing = true;
        self.pins = nodes.iter().copied().map(Some).collect();
        self.pin_carriers(state, 0, sink)
    }

    /// The site on `node` under the pins of the last expansion.
    pub fn site_at(&mut self, state: &State, node: usize) -> Site {
        self.describe(state, node);
        self.site.clone()
    }

    fn begin(&mut self, state: &State, round: usize) {
        self.memo.tidy(round);
        (self.round, self.tracing, self.floating) = (round, false, None);
        let ring = self.setting.ring;
        let arrive =
            |nodes: u64| if round == 1 { [nodes, 0, 0] } else { Move::ALL.map(|step| ring.moved(nodes, step)) };
        self.arrivals.clear();
        self.arrivals.extend(state.roamers.iter().map(|roamer| arrive(roamer.nodes)));
        self.pins.clear();
        self.pins.resize(state.roamers.len(), None);
    }

    fn pin_carriers(&mut self, state: &State, carriers: u64, sink: &mut Sink<'_>) -> Result<(), Halt> {
        let Some(slot) = bits(carriers).next() else {
            self.find_plain_stops(state)?;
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
        self.find_plain_stops(state)?;
        let empty = self.plain_stops.iter().fold(nodes, |empty, stop| empty & !(1 << stop.node));
        if let Some(outcome) = self.rides_on(state, slot, empty)? {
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

    /// The riders' one outcome on any of `nodes`, if it is to ride on whoever else is there.
    fn rides_on(&mut self, state: &State, slot: usize, nodes: u64) -> Result<Option<usize>, Halt> {
        let carrier = Place::With(state.roamers[slot].id);
        self.site.cohorts.clear();
        self.site.cohorts.extend(state.cohorts.iter().filter(|cohort| cohort.place() == carrier));
        if nodes == 0 || self.site.cohorts.iter().any(|cohort| cohort.status().terminated) {
            return Ok(None);
        }
        (self.site.port, self.site.keep_covered) = (None, false);
        self.list_visitors(state, nodes, Some(slot));
        let outcomes = self.memo.outcomes(&self.site, self.round)?;
        let rides = outcomes.len() == 1 && {
            let (outcome, cohorts) = self.memo.outcome(outcomes.start);
            let unconditional = outcome.port.is_none()
                && self.site.visitors.iter().all(|it| {
                    it.slot == slot || it.entries == 0 || (outcome.here | outcome.elsewhere) >> it.slot & 1 == 0
                });
            unconditional && cohorts.iter().all(|cohort| cohort.place() == carrier)
        };
        Ok(rides.then_some(outcomes.start))
    }

    #[inline]
    fn reach(&self, slot: usize) -> u64 {
        let [stayed, plus, minus] = self.arrivals[slot];
        match (self.pins[slot], self.floating) {
            (Some(node), _) => (stayed | plus | minus) & 1 << node,
            (None, Some((floating, nodes, _))) if floating == slot => nodes,
            _ => stayed | plus | minus,
        }
    }

    #[inline]
    fn node_of(&self, state: &State, cohort: Cohort) -> Option<usize> {
        match cohort.place() {
            Place::Node(node) => Some(node),
            Place::With(carrier) => self.pins[state.slot_of(carrier)],
        }
    }

    #[inline]
    fn describe(&mut self, state: &State, node: usize) {
        self.site.cohorts.clear();
        for &cohort in &state.cohorts {
            if self.node_of(state, cohort) == Some(node) && !cohort.status().terminated {
                self.site.cohorts.push(if cohort.place() == Place::Node(node) {
                    cohort.at(Place::Node(0))
                } else {
                    cohort
                });
            }
        }
        (self.site.port, self.site.keep_covered) = (state.ports.get(node), self.tracing);
        self.list_visitors(state, 1 << node, None);
    }

    #[inline]
    fn list_visitors(&mut self, state: &State, nodes: u64, carrier: Option<usize>) {
        self.site.visitors.clear();
        for (slot, roamer) in state.roamers.iter().enumerate() {
            let nodes = if carrier == Some(slot) { nodes } else { nodes & self.reach(slot) };
            let [stayed, plus, minus] = self.arrivals[slot].map(|reached| u8::from(reached & nodes != 0));
            let entries = stayed | plus << 1 | minus << 2;
            let surely_here = entries != 0 && (carrier == Some(slot) || self.pins[slot].is_some());
            // A ghost that is not listed would be free to appear.
            if entries != 0 || self.setting.ghosts != 0 {
                self.site.visitors.push(Visitor { slot, id: roamer.id, entries, surely_here });
            }
        }
    }

    #[inline]
    fn stop_at(&mut self, state: &State, node: usize) -> Result<Stop, Halt> {
        self.describe(state, node);
        Ok(Stop { node, outcomes: self.memo.outcomes(&self.site, self.round)?, picked: 0 })
    }

    fn find_plain_stops(&mut self, state: &State) -> Result<(), Halt> {
        let active = state.cohorts.iter().filter(|cohort| !cohort.status().terminated);
        let occupied = active.filter_map(|&cohort| self.node_of(state, cohort)).fold(0u64, |all, node| all | 1 << node);
        self.plain_stops.clear();
        for node in bits(occupied) {
            let stop = self.stop_at(state, node)?;
            self.plain_stops.push(stop);
        }
        Ok(())
    }

    /// `pinned` is the node of the last carrier, whose stop differs from the plain one.
    fn combine(&mut self, state: &State, pinned: Option<usize>, sink: &mut Sink<'_>) -> Result<(), Halt> {
        self.stops.clear();
        self.stops.extend(self.plain_stops.iter().filter(|stop| Some(stop.node) != pinned).cloned());
        if let Some(node) = pinned {
            let stop = self.stop_at(state, node)?;
            self.stops.push(stop);
        }
        self.rows.clear();
        self.rows.resize(state.roamers.len() * (self.stops.len() + 1), 0);
        for slot in 0..state.roamers.len() {
            self.rows[slot] = self.reach(slot);
        }
        self.pick(state, 0, sink)
    }

    fn pick(&mut self, state: &State, depth: usize, sink: &mut Sink<'_>) -> Result<(), Halt> {
        let Some(stop) = self.stops.get(depth) else {
            return if self.assemble(state) { sink(&self.next, &self.stops) } else { Ok(()) };
        };
        let (node, width) = (1u64 << stop.node, state.roamers.len());
        'outcomes: for index in stop.outcomes.clone() {
            let (outcome, _) = self.memo.outcome(index);
            for slot in 0..width {
                let mut nodes = self.rows[depth * width + slot];
                nodes &= if outcome.here >> slot & 1 == 1 { node } else { u64::MAX };
                nodes &= if outcome.elsewhere >> slot & 1 == 1 { !node } else { u64::MAX };
                if nodes == 0 {
                    continue 'outcomes;
                }
                self.rows[(depth + 1) * width + slot] = nodes;
            }
            self.stops[depth].picked = index;
            self.pick(state, depth + 1, sink)?;
        }
        Ok(())
    }

    /// Builds the successor from the picked outcomes. It fails if a ghost is followed from two nodes.
    fn assemble(&mut self, state: &State) -> bool {
        let mut next = std::mem::take(&mut self.next);
        next.cohorts.clear();
        next.roamers.clear();
        next.ports = state.ports;
        let has_ghosts = self.setting.ghosts != 0;
        for &cohort in state.cohorts.iter().filter(|cohort| cohort.status().terminated) {
            let node = self.node_of(state, cohort).expect("terminated riders never float");
            next.cohorts.push(cohort.at(Place::Node(node)));
        }
        for stop in &self.stops {
            let (outcome, cohorts) = self.memo.outcome(stop.picked);
            next.ports = Ports::with(next.ports, stop.node, outcome.port);
            for cohort in cohorts {
                next.cohorts.push(cohort.landed(stop.node, self.setting.ring.n));
                if let (true, Place::With(id)) = (has_ghosts, cohort.place()) {
                    next.roamers.push(Roamer { id, nodes: 1 << stop.node });
                }
            }
        }
        if let Some((slot, nodes, outcome)) = self.floating {
            next.cohorts.extend_from_slice(self.memo.outcome(outcome).1);
            next.roamers.extend(has_ghosts.then_some(Roamer { nodes, ..state.roamers[slot] }));
        }
        Cohort::normalize(&mut next.cohorts, self.setting.count_cap);
        if has_ghosts {
            next.roamers.sort_unstable_by_key(|roamer| roamer.id);
            next.roamers.dedup();
        } else {
            let nodes = &self.rows[self.stops.len() * state.roamers.len()..];
            next.roamers.extend(state.roamers.iter().zip(nodes).map(|(roamer, &nodes)| Roamer { nodes, ..*roamer }));
        }
        self.next = next;
        !has_ghosts || self.next.roamers.windows(2).all(|pair| pair[0].id != pair[1].id)
    }
}
