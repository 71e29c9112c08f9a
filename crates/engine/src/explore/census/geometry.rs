//! Where the parts of some crowds can end a phase, whatever nodes they start on.
//!
//! The *core* is the crowds that can be observed, and the named Byzantine robots. A *satellite* is a
//! crowd that nobody observes, so it can be searched beside the core without the other satellites.

use super::phase::{Phase, Worker};
use super::placing::all_placings;
use super::record::Crowd;
use crate::effort::{Halt, Trail};
use crate::explore::cohort::Cohort;
use crate::explore::joint::{Byzantine, Cast, State};
use crate::model::Status;
use crate::ring::Bits;
use itertools::Itertools;
use std::collections::BTreeSet;

/// The core's tags lie below this, and each satellite has half as many above.
const CORE_TAGS: usize = 128;
const SATELLITE_TAGS: usize = 64;
/// The tag of a marker that stays on a satellite's first node.
pub(super) const HOME: usize = SATELLITE_TAGS - 1;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Core {
    /// The blocks of the named Byzantine robots.
    pub named: Vec<u8>,
    /// The outline of each crowd after the first round.
    pub crowds: Vec<Crowd>,
}

/// Where the core ends. In place of nodes it has *places*, numbered in a canonical order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CoreEnd {
    /// Tagged through all crowds in turn.
    pub cohorts: Vec<Cohort>,
    pub named: Vec<usize>,
    pub places: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct End {
    pub core: CoreEnd,
    /// Each satellite numbers its own places, after the core's.
    pub satellites: Vec<Vec<Cohort>>,
    /// Whether two satellites share a node that is no place of the core.
    pub have_met: bool,
}

pub(super) struct Geometry {
    /// Some robot may settle, terminate or fail, which no census can express.
    pub may_break: bool,
    /// Sorted.
    pub ends: Vec<End>,
}

/// `satellites` are up to two outlines.
pub(super) fn geometry(
    phase: &Phase<'_>,
    worker: &mut Worker<'_>,
    core: &Core,
    satellites: &[&[Cohort]],
) -> Result<Geometry, Halt> {
    let core_parts: usize = core.crowds.iter().map(|crowd| crowd.cohorts.len()).sum();
    if core_parts > CORE_TAGS || satellites.iter().any(|outline| outline.len() > HOME) {
        return Ok(Geometry { may_break: true, ends: Vec::new() });
    }
    let Worker { search, tally } = worker;
    let spare = phase.space.context.instance.faulty() - core.named.len();
    let untracked = phase.space.each_block(phase.space.at_most(spare)).collect();
    search.begin(phase.from + 1, Cast { tracked: core.named.clone(), untracked, cap: phase.cap, opening: None }, false);
    for_each_layout(phase, core, satellites, |state| search.add(state))?;
    search.count(tally);
    let mut may_break = false;
    loop {
        let is_home = |cohort: &Cohort| cohort.tag() >= CORE_TAGS && cohort.tag() % SATELLITE_TAGS == HOME;
        search.layer.retain(|state| {
            let is_intact = state.cohorts.iter().all(|it| it.status() == Status::default() || is_home(it));
            may_break |= !is_intact;
            Ok(is_intact)
        })?;
        if search.round == phase.to {
            break;
        }
        search.advance(tally)?;
    }
    let mut ends: BTreeSet<End> = BTreeSet::new();
    search.for_each_state(|state| {
        all_placings(state, phase.to, core.named.len(), &phase.space.context, |cohorts, named| {
            add_ends(cohorts, named, satellites.len(), &mut ends);
            true
        });
        Ok(())
    })?;
    Ok(Geometry { may_break, ends: ends.into_iter().collect() })
}

/// The states after the phase's first round: the crowds on distinct nodes, the first on node 0.
fn for_each_layout(
    phase: &Phase<'_>,
    core: &Core,
    satellites: &[&[Cohort]],
    mut visit: impl FnMut(&State) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let (context, mut state, mut trail) = (&phase.space.context, State::default(), Trail::default());
    let first_tags = core.crowds.iter().scan(0, |tag, crowd| Some(std::mem::replace(tag, *tag + crowd.cohorts.len())));
    let in_core = core.crowds.iter().zip(first_tags).map(|(crowd, tag)| (&crowd.cohorts[..], crowd.named, tag));
    let beside =
        satellites.iter().enumerate().map(|(index, &outline)| (outline, 0, CORE_TAGS + index * SATELLITE_TAGS));
    let crowds: Vec<(&[Cohort], Bits, usize)> = in_core.chain(beside).collect();
    if crowds.len() > context.ring.n {
        return Ok(());
    }
    loop {
        let (mut empty, mut nodes) = (context.ring.every_node, Vec::new());
        state.cohorts.clear();
        for &(outline, _, first_tag) in &crowds {
            let node = if nodes.is_empty() { 0 } else { trail.choose_bit(empty) };
            state.cohorts.extend(
                outline.iter().map(|it| it.with_tag(first_tag + it.tag()).landed(node, phase.from + 1, context)),
            );
            // It shows which crowds cannot have met, and only a full list of crowds cares.
            if first_tag >= CORE_TAGS && phase.space.detail.lists_every_crowd {
                let marker = Cohort::new(0, 0, 1).with_status(Status { settled: false, terminated: true });
                state.cohorts.push(marker.with_tag(first_tag + HOME).on(node));
            }
            empty &= !(1 << node);
            nodes.push(node);
        }
        Cohort::normalize(&mut state.cohorts, phase.cap);
        let stands = |slot: usize| {
            crowds.iter().position(|(_, named, _)| named >> slot & 1 == 1).map_or(empty, |it| 1 << nodes[it])
        };
        state.byzantine =
            core.named.iter().enumerate().map(|(slot, &block)| Byzantine { nodes: stands(slot), block }).collect();
        if state.byzantine.iter().all(|robot| robot.nodes != 0) {
            visit(&state)?;
        }
        if !trail.advance() {
            return Ok(());
        }
    }
}

/// Adds the end in each numbering of the core's places that their contents allow.
fn add_ends(cohorts: &[Cohort], named: &[usize], satellites: usize, ends: &mut BTreeSet<End>) {
    let of = |tags: std::ops::Range<usize>| {
        let own = cohorts.iter().filter(move |it| tags.contains(&it.tag()));
        own.map(|it| it.with_tag(if it.tag() < CORE_TAGS { it.tag() } else { it.tag() % SATELLITE_TAGS })).collect_vec()
    };
    let content =
        |own: &[Cohort], node: usize| own.iter().filter(|it| it.node() == node).map(|it| it.on(0)).collect_vec();
    let core = of(0..CORE_TAGS);
    let beside = (0..satellites)
        .map(|index| of(CORE_TAGS + index * SATELLITE_TAGS..CORE_TAGS + (index + 1) * SATELLITE_TAGS))
        .collect_vec();
    let label = |node: usize| (named.iter().position(|&it| it == node), content(&core, node));
    let nodes = core
        .iter()
        .map(|it| it.node())
        .chain(named.iter().copied())
        .unique()
        .sorted_by_cached_key(|&node| label(node))
        .collect_vec();
    let outside = |own: &[Cohort]| {
        own.iter().filter(|it| it.tag() != HOME && !nodes.contains(&it.node())).map(|it| it.node()).collect_vec()
    };
    let have_met =
        matches!(&beside[..], [first, second] if outside(first).iter().any(|node| outside(second).contains(node)));
    let alike = nodes.chunk_by(|&a, &b| label(a) == label(b) && satellites > 0);
    for order in alike.map(|alike| alike.iter().copied().permutations(alike.len())).multi_cartesian_product() {
        let numbered = |own: &[Cohort]| {
            let others = outside(own).into_iter().unique().sorted_by_cached_key(|&node| content(own, node));
            let places = order.concat().into_iter().chain(others).collect_vec();
            own.iter()
                .filter_map(|it| Some(it.on(places.iter().position(|&node| node == it.node())?)))
                .sorted()
                .collect_vec()
        };
        let named = named.iter().filter_map(|node| order.concat().iter().position(|it| it == node)).collect();
        let core = CoreEnd { cohorts: numbered(&core), named, places: nodes.len() };
        ends.insert(End { core, satellites: beside.iter().map(|own| numbered(own)).collect(), have_met });
    }
}
