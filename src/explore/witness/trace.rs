//! Walking back from a suspect state to a start, deciding all that the search left open.
//!
//! Stored states are canonical, so each has its own frame of reference. The path keeps the frame of
//! its last state, and each predecessor is turned into it.

use crate::explore::local::Leaf;
use crate::explore::search::{Stop, Sweep};
use crate::explore::state::{Canonizer, Cohort, State};
use crate::explore::{Halt, Reduction, poll};
use crate::ring::{Dir, IdSet, Move, Signal};
use crate::simulate::Lie;

pub(in crate::explore) struct Path {
    pub start: State,
    /// The node of each roamer at the start, and after each round.
    pub nodes: Vec<Vec<usize>>,
    /// For each round, what happened on each node with an active honest robot.
    pub rounds: Vec<Vec<Meeting>>,
}

pub(in crate::explore) struct Meeting {
    pub node: usize,
    pub port: Option<Dir>,
    /// For each roamer on the node: its slot, its entry port and what it shows.
    pub visitors: Vec<(usize, Move, Lie)>,
    /// One for each robot; `None` is an anonymous Byzantine one.
    pub fates: Vec<Option<Fate>>,
    /// Whether the anonymous robots in `fates` are in ascending order of ID.
    pub is_ranked: bool,
}

#[derive(Clone)]
pub(in crate::explore) struct Fate {
    /// As its site lists it.
    pub before: Cohort,
    /// Before it lands.
    pub after: Cohort,
    pub choices: Vec<i64>,
}

/// `sweep` holds the history up to `suspect`. A path is missed only where a dropped outcome stood in for a real one.
pub(in crate::explore) fn trace_back(
    sweep: &mut Sweep<'_>,
    suspect: &State,
    pins: &[Option<usize>],
) -> Result<Option<Path>, Halt> {
    let first_node = |nodes: u64| nodes.trailing_zeros() as usize;
    let last: Vec<usize> =
        pins.iter().zip(&suspect.roamers).map(|(pin, it)| pin.unwrap_or(first_node(it.nodes))).collect();
    let mut path = Path { start: suspect.clone(), nodes: vec![last], rounds: Vec::new() };
    for round in (sweep.setting.start_round + 1..=sweep.round).rev() {
        let after = &path.nodes[path.nodes.len() - 1];
        let before: Vec<usize> = (0..after.len()).map(|slot| origin(sweep, &path, slot, after[slot])).collect();
        let Some(predecessor) = predecessor(sweep, &path.start, &before, round)? else { return Ok(None) };
        let Some(meetings) = meetings(sweep, &predecessor, &path.start, &before, round)? else { return Ok(None) };
        path.start = predecessor;
        path.nodes.push(before);
        path.rounds.push(meetings);
    }
    path.nodes.reverse();
    path.rounds.reverse();
    Ok(Some(path))
}

/// Where a roamer came from to stand on `node` in the path's earliest state.
fn origin(sweep: &Sweep<'_>, path: &Path, slot: usize, node: usize) -> usize {
    let mut visitors = path.rounds.last().into_iter().flatten().flat_map(|meeting| &meeting.visitors);
    let observed = visitors.find(|(visitor, ..)| *visitor == slot).map(|&(_, entry, _)| entry);
    let mut origins =
        observed.into_iter().chain(Move::ALL).map(|entry| entry.reversed().apply(node, sweep.setting.ring.n));
    origins
        .find(|origin| path.start.roamers[slot].nodes >> origin & 1 == 1)
        .expect("a roamer came from one of its nodes")
}

/// A state before `round`, in `target`'s frame, that leads to it with the roamers acting on `nodes`.
fn predecessor(sweep: &mut Sweep<'_>, target: &State, nodes: &[usize], round: usize) -> Result<Option<State>, Halt> {
    let (setting, ring) = (sweep.setting, sweep.setting.ring);
    let layer = &sweep.history.as_ref().expect("tracing keeps the layers")[round - 1 - setting.start_round];
    let mut canonizer = Canonizer::default();
    let shapes: Vec<Cohort> = canonizer.canonical(target, ring).cohorts.iter().map(|cohort| cohort.shape()).collect();
    let (mut cursor, mut state, mut found) = (0, State::default(), None);
    while found.is_none() && layer.read(&mut cursor, setting, &mut state) {
        poll(sweep.should_stop)?;
        sweep.expander.expand(&state, round, &mut |successor, _| {
            if found.is_some() || successor.cohorts.len() != shapes.len() {
                return Ok(());
            }
            if canonizer.canonical(successor, ring).cohorts.iter().map(|it| it.shape()).eq(shapes.iter().copied()) {
                found = ring.symmetries().find_map(|symmetry| {
                    let image = successor.image(ring, symmetry);
                    let mut slots: Vec<usize> = Vec::new();
                    let fits = (&image.cohorts, image.ports) == (&target.cohorts, target.ports);
                    (fits && match_roamers(&image, target, nodes, &mut slots)).then(|| {
                        let turned = state.image(ring, symmetry);
                        State { roamers: slots.iter().map(|&slot| turned.roamers[slot]).collect(), ..turned }
                    })
                });
            }
            Ok(())
        })?;
    }
    Ok(found)
}

/// Extends `slots` so that roamer `slots[i]` of `state` can be `target`'s roamer i, on `nodes[i]`.
fn match_roamers(state: &State, target: &State, nodes: &[usize], slots: &mut Vec<usize>) -> bool {
    let Some(&node) = nodes.get(slots.len()) else { return true };
    for (slot, roamer) in state.roamers.iter().enumerate() {
        if roamer.id == target.roamers[slots.len()].id && roamer.nodes >> node & 1 == 1 && !slots.contains(&slot) {
            slots.push(slot);
            if match_roamers(state, target, nodes, slots) {
                return true;
            }
            slots.pop();
        }
    }
    false
}

fn meetings(
    sweep: &mut Sweep<'_>,
    state: &State,
    target: &State,
    nodes: &[usize],
    round: usize,
) -> Result<Option<Vec<Meeting>>, Halt> {
    let mut picked: Option<Vec<Stop>> = None;
    sweep.expander.expand_pinned(state, round, nodes, &mut |successor, stops| {
        if picked.is_none() && (&successor.cohorts, successor.ports) == (&target.cohorts, target.ports) {
            picked = Some(stops.to_vec());
        }
        Ok(())
    })?;
    let Some(stops) = picked else { return Ok(None) };
    let mut meetings: Vec<Meeting> = Vec::new();
    for stop in stops {
        let site = sweep.expander.site_at(state, stop.node);
        let (outcome, cohorts) = sweep.expander.memo.outcome(stop.picked);
        let (port, cohorts, mut found) = (outcome.port, cohorts.to_vec(), None);
        let remembers_ports = !sweep.setting.uses(Reduction::ForgetPorts);
        sweep.expander.memo.enumerator.enumerate(&site, round, |leaf| {
            if found.is_none() && leaf.cohorts == cohorts && (!remembers_ports || leaf.port == port) {
                found = Some(meeting(stop.node, &site.cohorts, leaf));
            }
        })?;
        meetings.push(found.expect("every outcome comes from a leaf"));
    }
    Ok(Some(meetings))
}

fn meeting(node: usize, residents: &[Cohort], leaf: &Leaf<'_>) -> Meeting {
    let visitors = leaf.suspects.iter().filter_map(|suspect| {
        let Signal { entry, heading, flags } = suspect.signal();
        Some((suspect.slot?, entry, Lie { id: None, flags, heading, list: IdSet::from_bits(suspect.listed) }))
    });
    let mut results = leaf.robots.iter();
    let mut fate = |run: usize| {
        let run = &leaf.runs[run];
        let after = *results.next().expect("each run that is taken has a result");
        Fate { before: residents[run.resident], after, choices: leaf.choices[run.choices.clone()].to_vec() }
    };
    Meeting {
        node,
        port: leaf.port,
        visitors: visitors.collect(),
        fates: leaf.share.iter().map(|run| run.map(&mut fate)).collect(),
        is_ranked: leaf.runs.iter().any(|run| run.anonymous_rank.is_some()),
    }
}
