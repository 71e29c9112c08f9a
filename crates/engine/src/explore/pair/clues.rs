//! The way of a pair to a breach that needs the fewest ghosts, as a guide to a concrete run.

use super::combinations::meet;
use super::meeting::Occasion;
use super::robots::{Pair, Robot, TOGETHER};
use super::round::Rounds;
use super::search::{Focus, PairSearch, each_distance};
use crate::automaton::Filter;
use crate::effort::{Halt, ShouldStop, add_work, poll};
use crate::ring::{Bits, Dir};
use rustc_hash::FxHashMap;

/// Of storing one, in the [common unit](add_work). Each is kept to the end, so it takes fresh memory.
const WORK_OF_A_VISIT: u64 = 16;

pub(in crate::explore) struct Clues {
    /// The IDs that each robot in focus may have, and its first node.
    pub robots: Vec<(Bits, usize)>,
    /// The index of the one with the lower ID, if that matters.
    pub lower: Option<u8>,
    /// The lower ports that they read, each with its node.
    pub ports: Vec<(usize, Dir)>,
    pub sightings: Vec<Sighting>,
}

/// So many ghosts that match a filter were on a node.
pub(in crate::explore) struct Sighting {
    /// After this round.
    pub round: usize,
    pub node: usize,
    /// The index of a robot that saw them.
    pub witness: usize,
    pub filter: Filter,
    pub count: usize,
}

/// In one meeting: how many ghosts, the port that was read, and how many matched each filter.
type Seen = (usize, Option<Dir>, Vec<(Filter, usize)>);

/// A pair at one distance, and the cheapest way to it.
struct Visit {
    pair: Pair,
    distance: Bits,
    ghosts: usize,
    /// Its predecessor's index, that pair as the round told its IDs apart, and how its robots moved.
    from: Option<(usize, Pair, [Robot; 2])>,
}

/// `None` if no pair from `starts`, which are before round 1, breaks the goal.
pub(in crate::explore) fn clues(
    focus: Focus<'_>,
    starts: &[(Pair, Bits)],
    should_stop: ShouldStop<'_>,
) -> Result<Option<Clues>, Halt> {
    let mut search = PairSearch::new(focus, starts, 0, should_stop);
    let first = |&(pair, distances): &(Pair, Bits)| {
        each_distance(distances).map(move |distance| Visit { pair, distance, ghosts: 0, from: None })
    };
    let mut layers: Vec<Vec<Visit>> = vec![starts.iter().flat_map(first).collect()];
    for round in 0..=focus.context.horizon() {
        search.round = round;
        let mut cheapest: Option<usize> = None;
        for (index, visit) in layers[round].iter().enumerate() {
            if search.breach(&visit.pair, visit.distance)? != 0
                && cheapest.is_none_or(|it| visit.ghosts < layers[round][it].ghosts)
            {
                cheapest = Some(index);
            }
        }
        if let Some(last) = cheapest {
            return retrace(&mut search.rounds, &layers, last).map(Some);
        }
        if round < focus.context.horizon() {
            layers.push(next_layer(&mut search, &layers[round])?);
        }
    }
    Ok(None)
}

fn next_layer(search: &mut PairSearch<'_>, layer: &[Visit]) -> Result<Vec<Visit>, Halt> {
    let (mut next, mut index) = (Vec::<Visit>::new(), FxHashMap::<(Pair, Bits), usize>::default());
    let kept = search.kept_distances(search.round + 1);
    for (parent, visit) in layer.iter().enumerate() {
        poll(search.rounds.should_stop)?;
        search.rounds.successors(&visit.pair, visit.distance, search.round, &mut |it| {
            add_work(1);
            let (ghosts, from) = (visit.ghosts + it.ghosts, Some((parent, it.before, it.moved)));
            let successor = Visit { pair: it.after, distance: it.distances, ghosts, from };
            match index.get(&(it.after, it.distances)) {
                Some(&known) if ghosts < next[known].ghosts => next[known] = successor,
                None if it.distances & kept != 0 => {
                    index.insert((it.after, it.distances), next.len());
                    add_work(WORK_OF_A_VISIT);
                    next.push(successor);
                }
                _ => {}
            }
        })?;
    }
    Ok(next)
}

fn retrace(rounds: &mut Rounds<'_>, layers: &[Vec<Visit>], last: usize) -> Result<Clues, Halt> {
    let mut way: Vec<&Visit> = vec![&layers[layers.len() - 1][last]];
    while let Some((parent, ..)) = way[way.len() - 1].from {
        way.push(&layers[layers.len() - 1 - way.len()][parent]);
    }
    way.reverse();
    let (end, n) = (way[way.len() - 1].pair, rounds.context.ring.n);
    let mut nodes = [0, way[0].distance.trailing_zeros() as usize];
    let robots = end.present().zip(nodes).map(|(robot, node)| (robot.ids, node)).collect();
    let mut clues = Clues { robots, lower: end.lower, ports: Vec::new(), sightings: Vec::new() };
    for (round, (visit, next)) in way.iter().zip(&way[1..]).enumerate() {
        let Some((_, pair, moved)) = next.from else { continue };
        let meet_up = visit.distance == TOGETHER && pair.robots.iter().all(Robot::acts);
        for witness in (0..2 - usize::from(meet_up)).filter(|&index| pair.robots[index].acts()) {
            let (site, is_here) = if meet_up { (pair, [true; 2]) } else { Rounds::lone_site(&pair, witness) };
            let mut best: Option<Seen> = None;
            meet(
                &rounds.context,
                &mut rounds.behaviour,
                Occasion { pair: site, is_here, round, company: rounds.companies.get(round).map(AsRef::as_ref) },
                rounds.should_stop,
                |outcome, meeting| {
                    let ghosts = meeting.ghosts.present();
                    if (0..2).all(|it| !is_here[it] || outcome[it] == moved[it])
                        && best.as_ref().is_none_or(|it| ghosts < it.0)
                    {
                        best = Some((ghosts, meeting.port, meeting.ghosts.sightings()));
                    }
                },
            )?;
            let ((_, port, seen), node) = (best.unwrap_or_default(), nodes[witness]);
            clues.ports.extend(port.map(|port| (node, port)));
            clues.sightings.extend(seen.into_iter().map(|(filter, count)| Sighting {
                round,
                node,
                witness,
                filter,
                count,
            }));
        }
        nodes = [0, 1].map(|index| moved[index].entry.apply(nodes[index], n));
    }
    Ok(clues)
}
