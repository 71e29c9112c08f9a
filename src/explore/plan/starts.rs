//! The states that a class starts from.

use super::{Class, Method, Stage};
use crate::explore::state::{Cohort, Place, Roamer, Setting, State};
use crate::explore::{Halt, Reduction, Trail, bits};
use crate::model::{Formation, MemoryRef};
use crate::ring::Move;

/// Where the honest robots of a class stand.
#[derive(Clone, Debug, Default)]
pub(in crate::explore) struct Start {
    /// The place of each named robot, in the class's order.
    pub named: Vec<Place>,
    /// How many anonymous robots each place holds.
    pub anonymous: Vec<(Place, usize)>,
}

impl Start {
    /// `memory` is that of every robot. After a cut, entry ports are unknown; senses always are,
    /// until round 1 reads them from the ports.
    pub fn write_state(&self, class: &Class, setting: &Setting, memory: MemoryRef, state: &mut State) {
        let entry = (setting.start_round == 0).then_some(Move::Stay);
        let named = class.honest.iter().zip(&self.named).map(|(&id, &place)| (id, place, 1));
        let anonymous = self.anonymous.iter().filter(|(_, count)| *count > 0).map(|&(place, count)| (0, place, count));
        state.cohorts.clear();
        state.cohorts.extend(
            named.chain(anonymous).map(|(id, place, count)| Cohort::new(id, memory, count).with_entry(entry).at(place)),
        );
        Cohort::normalize(&mut state.cohorts, None);
        if setting.uses(Reduction::RoundedStarts) {
            state.cohorts.iter_mut().for_each(|cohort| *cohort = cohort.with_count(1 << cohort.count().ilog2()));
        }
        state.roamers.clear();
        state.roamers.extend(class.byzantine.iter().map(|&id| Roamer { id, nodes: setting.ring.every_node() }));
    }
}

impl Stage<'_> {
    /// The class's nodes, then the Byzantine leaders that robots may start with.
    pub(in crate::explore) fn start_places(&self, class: &Class) -> Vec<Place> {
        let leaders = self.leaders_and_free_nodes().0;
        let carriers = class.byzantine.iter().filter(|id| (1..=leaders).contains(id));
        bits(class.nodes).map(Place::Node).chain(carriers.map(|&id| Place::With(id))).collect()
    }

    /// Whether `start` fills exactly the class's nodes and meets the start formation.
    pub(in crate::explore) fn admits(&self, class: &Class, start: &Start) -> bool {
        let (leaders, free) = self.leaders_and_free_nodes();
        let bit = |place: Place| if let Place::Node(node) = place { 1u64 << node } else { 0 };
        let (mut filled, mut led) = (0, 0);
        for (&id, &place) in class.honest.iter().zip(&start.named) {
            filled |= bit(place);
            if id <= leaders {
                led |= bit(place);
                // An honest leader that starts with a Byzantine one is covered by giving it a node.
                if bit(place) == 0 {
                    return false;
                }
            }
        }
        start.anonymous.iter().filter(|(_, count)| *count > 0).for_each(|&(place, _)| filled |= bit(place));
        filled == class.nodes && (filled & !led).count_ones() as usize <= free
    }
}

/// `visit` also gets `None` for each candidate that is turned down, so that it can poll.
pub(in crate::explore) fn for_each_start(
    stage: &Stage<'_>,
    class: &Class,
    mut visit: impl FnMut(Option<&Start>) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let (mut trail, mut start) = (Trail::default(), Start::default());
    let places = stage.start_places(class);
    loop {
        if stage.method == Method::Focus {
            place_focus(stage, class, &mut trail, &mut start);
            visit(Some(&start))?;
        } else {
            place_everyone(class, &places, &mut trail, &mut start);
            visit(stage.admits(class, &start).then_some(&start))?;
        }
        if !trail.advance() {
            return Ok(());
        }
    }
}

/// Ghosts can be anywhere, so "with a leader" does not limit where the focused robots are.
fn place_focus(stage: &Stage<'_>, class: &Class, trail: &mut Trail, start: &mut Start) {
    let n = stage.instance.n();
    let first = if stage.allowed.has(Reduction::Symmetry) { 0 } else { trail.choose(n) };
    start.named.clear();
    start.named.push(Place::Node(first));
    if class.honest.len() == 2 {
        start.named.push(Place::Node(if stage.start_formation() == Formation::Gathered {
            first
        } else {
            trail.choose(n)
        }));
    }
}

fn place_everyone(class: &Class, places: &[Place], trail: &mut Trail, start: &mut Start) {
    start.named.clear();
    start.named.extend(class.honest.iter().map(|_| trail.choose_from(places)));
    start.anonymous.clear();
    let mut left = class.anonymous_honest;
    for (index, &place) in places.iter().enumerate() {
        let count = if index + 1 == places.len() { left } else { trail.choose(left + 1) };
        start.anonymous.push((place, count));
        left -= count;
    }
}
