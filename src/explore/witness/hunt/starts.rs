//! Climbing over the starts of a phase, each searched against every adversary.
//!
//! It finds attacks that need exact timing, but tries few starts.

use super::guide;
use crate::explore::plan::Start;
use crate::explore::search::examine_from;
use crate::explore::state::Place;
use crate::explore::witness::sample::below;
use crate::explore::{Class, Finding, Halt, Reductions, Route, ShouldStop, Stage, Tally, bits};
use crate::program::{Goal, Instance};
use crate::simulate::Script;
use fastrand::Rng;
use itertools::Itertools;

const STARTS: usize = 24;

pub(super) fn climb(
    instance: &Instance,
    goal: &Goal,
    mut rng: Rng,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Option<Script>, Halt> {
    let Some(stage) = hunting_ground(instance, goal) else { return Ok(None) };
    let inside = stage.start_round() + 2..stage.end_round();
    let guide = guide(instance, goal, &mut rng, |lemma| inside.contains(lemma.rounds.end()));
    let cast = random_cast(&stage, &mut rng);
    let (mut start, mut best) = (random_start(&stage, &cast, &mut rng), f64::INFINITY);
    for _ in 0..STARTS {
        let candidate = if best.is_finite() {
            edited(&start, instance.n(), &mut rng)
        } else {
            random_start(&stage, &cast, &mut rng)
        };
        let class = Class { nodes: occupied(&candidate), ..cast.clone() };
        if !stage.admits(&class, &candidate) {
            continue;
        }
        let mut seen = Tally::default();
        let measured = guide.as_ref().map(|(index, _)| *index);
        let finding = examine_from(&stage, &class, Some(&candidate), measured, should_stop, &mut seen);
        let slack =
            guide.as_ref().zip(seen.span.take()).map_or(f64::INFINITY, |((_, lemma), span)| lemma.bound.slack(span));
        tally.add(seen);
        if let Finding::Counterexample(script) = finding? {
            return Ok(Some(*script));
        }
        if slack <= best {
            (start, best) = (candidate, slack);
        }
    }
    Ok(None)
}

/// The first stage that starts from a cut and has cohorts. Elsewhere one start is too large or too dull.
fn hunting_ground<'a>(instance: &'a Instance, goal: &'a Goal) -> Option<Stage<'a>> {
    let stage = Route::new(instance, goal, Some(Reductions::ALL)).stage_after_first_cut()?;
    (stage.named_ids() < instance.n()).then_some(stage)
}

/// Casts come worst first, so early ones are favoured.
fn random_cast(stage: &Stage<'_>, rng: &mut Rng) -> Class {
    let skipped = (0..).take_while(|_| below(rng, 4) == 0).count();
    stage.casts().take(skipped + 1).last().expect("every stage has a cast")
}

fn random_start(stage: &Stage<'_>, cast: &Class, rng: &mut Rng) -> Start {
    let nodes = (0..stage.most_start_nodes(cast)).fold(0u64, |nodes, _| nodes | 1 << below(rng, stage.instance.n()));
    let places = stage.start_places(&Class { nodes, ..cast.clone() });
    let on_nodes = bits(nodes).count().max(1);
    let named: Vec<Place> = cast.honest.iter().map(|_| places[below(rng, on_nodes)]).collect();
    let marks = (1..places.len()).map(|_| below(rng, cast.anonymous_honest + 1)).chain([0, cast.anonymous_honest]);
    let counts = marks.sorted().tuple_windows().map(|(from, to)| to - from);
    Start { named, anonymous: places.into_iter().zip(counts).collect() }
}

/// Moves some anonymous robots to another place, or one node's robots to an empty node.
fn edited(start: &Start, n: usize, rng: &mut Rng) -> Start {
    let mut start = start.clone();
    let (from, to) = (below(rng, start.anonymous.len()), below(rng, start.anonymous.len()));
    let ((place, count), target) = (start.anonymous[from], Place::Node(below(rng, n)));
    if from != to {
        let moved = if rng.bool() { count } else { count.min(1 + below(rng, 3)) };
        start.anonymous[from].1 -= moved;
        start.anonymous[to].1 += moved;
    } else if matches!(place, Place::Node(_)) && start.anonymous.iter().all(|&(other, _)| other != target) {
        start.anonymous[from].0 = target;
        start.named.iter_mut().filter(|named| **named == place).for_each(|named| *named = target);
    }
    start
}

fn occupied(start: &Start) -> u64 {
    let anonymous = start.anonymous.iter().filter(|(_, count)| *count > 0).map(|(place, _)| place);
    anonymous
        .chain(&start.named)
        .fold(0, |nodes, place| if let Place::Node(node) = place { nodes | 1 << node } else { nodes })
}
