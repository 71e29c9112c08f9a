//! Walking back from a state to a start, deciding all that the search left open.
//!
//! Stored states are canonical, so each has its own frame of reference. The path keeps the frame of
//! its last state, and each predecessor is turned into it.

use super::canonical::Canonizer;
use super::expand::Occupied;
use super::search::{Search, removals_left};
use super::state::State;
use crate::effort::{Halt, poll};
use crate::explore::cohort::Cohort;
use crate::explore::node::{Leaf, Part, Site};
use crate::ring::{Dir, Move};
use crate::simulate::Lie;

pub(in crate::explore) struct Path {
    /// The path starts after this round.
    pub first_round: usize,
    pub start: State,
    /// The node of each Byzantine robot at the start, and after each round.
    pub nodes: Vec<Vec<usize>>,
    /// For each round, the robots that crash before it.
    pub removed: Vec<Vec<Cohort>>,
    /// For each round, what happened on each node with an honest robot that acts.
    pub rounds: Vec<Vec<Meeting>>,
}

pub(in crate::explore) struct Meeting {
    pub node: usize,
    pub port: Option<Dir>,
    /// For each Byzantine robot on the node: its slot, its entry port and what it shows.
    pub visitors: Vec<(usize, Move, Lie)>,
    /// One for each honest robot, and the slot of each Byzantine robot that was ranked.
    pub fates: Vec<Result<Fate, usize>>,
    /// Whether `fates` is in ascending order of ID.
    pub is_ranked: bool,
}

#[derive(Clone)]
pub(in crate::explore) struct Fate {
    /// As its site lists it.
    pub before: Cohort,
    /// Before it lands.
    pub after: Cohort,
    pub has_picked: bool,
    /// Under `--equivocate`, what each of the meeting's visitors showed it.
    pub lies: Vec<Lie>,
}

/// `search` has kept its history, and `last` is one of its current states.
pub(in crate::explore) fn trace_back(
    search: &mut Search<'_>,
    last: &State,
    pins: &[Option<usize>],
) -> Result<Path, Halt> {
    let first_round = search.round - search.history.as_ref().expect("tracing keeps the layers").len();
    let stands =
        |slot: usize| pins.get(slot).copied().flatten().unwrap_or(last.byzantine[slot].nodes.trailing_zeros() as usize);
    let nodes: Vec<Vec<usize>> = vec![(0..last.byzantine.len()).map(stands).collect()];
    let mut path = Path { first_round, start: last.clone(), nodes, removed: Vec::new(), rounds: Vec::new() };
    for round in (first_round..search.round).rev() {
        let after = &path.nodes[path.nodes.len() - 1];
        let before: Vec<usize> =
            (0..after.len()).map(|slot| origin(&path, slot, after[slot], search.style.context.ring.n)).collect();
        let (whole, left, removed) = predecessor(search, &path.start, &before, round, round - first_round)?;
        path.rounds.push(meetings(search, &left, &path.start, &before, round)?);
        path.start = whole;
        path.nodes.push(before);
        path.removed.push(removed);
    }
    path.nodes.reverse();
    path.removed.reverse();
    path.rounds.reverse();
    Ok(path)
}

/// Where a Byzantine robot came from to stand on `node` in the path's earliest state.
fn origin(path: &Path, slot: usize, node: usize, n: usize) -> usize {
    let mut visitors = path.rounds.last().into_iter().flatten().flat_map(|meeting| &meeting.visitors);
    let observed = visitors.find(|(visitor, ..)| *visitor == slot).map(|&(_, entry, _)| entry);
    let mut origins = observed.into_iter().chain(Move::ALL).map(|entry| entry.reversed().apply(node, n));
    origins.find(|origin| path.start.byzantine[slot].nodes >> origin & 1 == 1).expect("it came from one of its nodes")
}

/// A state after `round`, in `target`'s frame, that leads to it with the Byzantine robots acting on
/// `nodes`; the same without the robots that crash first; and those robots.
fn predecessor(
    search: &mut Search<'_>,
    target: &State,
    nodes: &[usize],
    round: usize,
    layer: usize,
) -> Result<(State, State, Vec<Cohort>), Halt> {
    let (context, layer) = (search.style.context, &search.history.as_ref().expect("tracing keeps the layers")[layer]);
    let mut canonizer = Canonizer::new(true);
    let wanted = canonizer.canonical(target, round + 1, &context).cohorts.clone();
    let (mut cursor, mut state, mut found) = (0, State::default(), None);
    while found.is_none() && layer.read(&mut cursor, &mut state) {
        poll(search.should_stop)?;
        state.for_each_removal(removals_left(&state, &context), &mut |left, removed| {
            search.expander.expand(left, round, &mut |successor, _| {
                if found.is_some()
                    || successor.cohorts.len() != wanted.len()
                    || canonizer.canonical(successor, round + 1, &context).cohorts != wanted
                {
                    return Ok(());
                }
                found = context.ring.symmetries().find_map(|symmetry| {
                    let (image, mut slots) = (successor.image(symmetry, round + 1, &context), Vec::new());
                    let fits = (&image.cohorts, image.ports) == (&target.cohorts, target.ports);
                    (fits && match_byzantine(&image, target, nodes, &mut slots)).then(|| {
                        let turn = |state: &State| {
                            let turned = state.image(symmetry, round, &context);
                            State { byzantine: slots.iter().map(|&slot| turned.byzantine[slot]).collect(), ..turned }
                        };
                        (turn(&state), turn(left), turn(&State { cohorts: removed.to_vec(), ..left.clone() }).cohorts)
                    })
                });
                Ok(())
            })
        })?;
    }
    Ok(found.expect("every world of a stored state has a predecessor"))
}

/// Extends `slots` so that Byzantine robot `slots[i]` of `state` can be `target`'s robot i, on `nodes[i]`.
fn match_byzantine(state: &State, target: &State, nodes: &[usize], slots: &mut Vec<usize>) -> bool {
    let Some(&node) = nodes.get(slots.len()) else { return true };
    for (slot, robot) in state.byzantine.iter().enumerate() {
        if robot.block == target.byzantine[slots.len()].block && robot.nodes >> node & 1 == 1 && !slots.contains(&slot)
        {
            slots.push(slot);
            if match_byzantine(state, target, nodes, slots) {
                return true;
            }
            slots.pop();
        }
    }
    false
}

fn meetings(
    search: &mut Search<'_>,
    state: &State,
    target: &State,
    nodes: &[usize],
    round: usize,
) -> Result<Vec<Meeting>, Halt> {
    let mut picked: Option<Vec<Occupied>> = None;
    search.expander.expand_pinned(state, round, nodes, &mut |successor, occupied| {
        if picked.is_none() && (&successor.cohorts, successor.ports) == (&target.cohorts, target.ports) {
            picked = Some(occupied.to_vec());
        }
        Ok(())
    })?;
    let mut meetings: Vec<Meeting> = Vec::new();
    for Occupied { node, picked, .. } in picked.expect("pinning keeps the successor") {
        let (site, memo) = (search.expander.site_at(state, node), &mut search.expander.memo);
        let (outcome, cohorts) = memo.outcome(picked);
        let (port, cohorts, remembers_ports, mut found) = (outcome.port, cohorts.to_vec(), memo.remembers_ports, None);
        memo.enumerator.enumerate(&site, round, |leaf| {
            if found.is_none() && leaf.cohorts == cohorts && (!remembers_ports || leaf.port == port) {
                found = Some(meeting(node, &site, leaf));
            }
        })?;
        meetings.push(found.expect("every outcome comes from a leaf"));
    }
    Ok(meetings)
}

fn meeting(node: usize, site: &Site, leaf: &Leaf<'_>) -> Meeting {
    let slot =
        |visitor: usize| site.visitors[visitor].slot.expect("a traced search tracks every Byzantine robot").into();
    let visitors =
        leaf.conduct.iter().map(|it| it.conduct()).enumerate().map(|(at, (entry, lie))| (slot(at), entry, lie));
    let (mut results, mut fates) = (leaf.parts.iter(), Vec::new());
    for part in leaf.share {
        match *part {
            Part::Byzantine(visitor) => fates.push(Err(slot(visitor))),
            Part::Honest { run, count } => {
                let (run, after) = (&leaf.runs[run], *results.next().expect("each honest part has a result"));
                let lies = leaf.lies[run.lies.clone()].iter().map(|it| it.conduct().1).collect();
                let fate = Fate { before: site.cohorts[run.resident], after, has_picked: run.has_picked, lies };
                fates.extend(std::iter::repeat_n(Ok(fate), count));
            }
        }
    }
    let is_ranked = leaf.runs.iter().any(|run| run.rank.is_some());
    Meeting { node, port: leaf.port, visitors: visitors.collect(), fates, is_ranked }
}
