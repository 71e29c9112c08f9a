//! Climbing over concrete runs, in which Byzantine robots keep a course and show nothing.
//!
//! A run is cheap, so this finds placements that need exact counts.

use super::guide;
use crate::concrete::sample::{below, random_run};
use crate::effort::{Halt, ShouldStop, Tally, poll};
use crate::model::Bound;
use crate::program::{Goal, Instance};
use crate::ring::{Dir, Id, Move};
use crate::simulate::{Judge, RoundScript, Script};
use fastrand::Rng;
use std::ops::{ControlFlow, Range};

/// A climb ends after this many edits in a row that bring no progress.
const PATIENCE: usize = 800;

pub(super) fn climb(
    instance: &Instance,
    goal: &Goal,
    mut rng: Rng,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Option<Script>, Halt> {
    let Some((index, lemma)) = guide(instance, goal, &mut rng, |lemma| lemma.bound != Bound::True) else {
        return Ok(None);
    };
    let (bound, guide) = (lemma.bound, Goal::Lemma(index, lemma));
    let (mut script, _) = random_run(instance, goal, rng.u64(..))?;
    script.rounds = vec![RoundScript::default(); instance.last_round];
    let (phases, mut best, mut fruitless) = (phases(instance), f64::INFINITY, 0);
    while fruitless < PATIENCE {
        poll(should_stop)?;
        let mut candidate = script.clone();
        for _ in 0..=below(&mut rng, 2) {
            edit(&mut candidate, &phases, &mut rng);
        }
        let Some(slack) = least_slack(&candidate, goal, &guide, bound, tally)? else { return Ok(Some(candidate)) };
        fruitless = if slack < best { 0 } else { fruitless + 1 };
        if slack <= best {
            (script, best) = (candidate, slack);
        }
    }
    Ok(None)
}

/// How near the run comes to breaking `guide`, or `None` if it breaks `goal`.
fn least_slack(
    script: &Script,
    goal: &Goal,
    guide: &Goal,
    bound: Bound,
    tally: &mut Tally,
) -> Result<Option<f64>, Halt> {
    let [judge, gauge] = [goal, guide].map(|goal| Judge { goal, last_round: script.instance.last_round });
    let mut least = Some(f64::INFINITY);
    let played = script.play(false, |frame| {
        tally.states += 1;
        if judge.breach(frame.world, frame.round, frame.machine).is_some() {
            least = None;
            return ControlFlow::Break(());
        }
        if let Some(span) = gauge.measure(frame.world, frame.round, frame.machine) {
            least = least.map(|least| least.min(bound.slack(span)));
        }
        ControlFlow::Continue(())
    });
    played.map(|()| least).map_err(Halt::Faulty)
}

/// The indices into a script's rounds of each phase. None is empty.
fn phases(instance: &Instance) -> Vec<Range<usize>> {
    let starts = instance.program.phases(&instance.params).into_iter().map(|phase| phase.first_round.saturating_sub(1));
    let mut edges: Vec<usize> =
        starts.filter(|&start| start < instance.last_round).chain([0, instance.last_round]).collect();
    edges.sort_unstable();
    edges.dedup();
    edges.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

fn edit(script: &mut Script, phases: &[Range<usize>], rng: &mut Rng) {
    let n = script.robots.len();
    let byzantine: Vec<Id> = script.robots.iter().filter(|robot| robot.byzantine).map(|robot| robot.id).collect();
    let (robot, other) = (below(rng, n), below(rng, n));
    let node = script.robots[robot].node;
    // Low IDs tend to have special roles, so they are favoured as the one to join or to move.
    let low = below(rng, n.min(script.instance.f() + 1));
    match below(rng, 8) {
        0 => script.ports[node] = Dir::BOTH[below(rng, 2)],
        1 => {
            let (from, to) = (script.robots[low].node, below(rng, n));
            let is_gathered = script.instance.about.starts_gathered;
            let crowd = script.robots.iter_mut().filter(|it| it.node == from && (it.byzantine || !is_gathered));
            crowd.for_each(|robot| robot.node = to);
        }
        2 | 3 if !byzantine.is_empty() && !phases.is_empty() => {
            let (id, step) = (byzantine[below(rng, byzantine.len())], Move::ALL[below(rng, 3)]);
            let phase = phases[below(rng, phases.len())].clone();
            let single = phase.start + below(rng, phase.len());
            for round in &mut script.rounds[if below(rng, 4) == 0 { single..single + 1 } else { phase }] {
                round.deeds.entry(id).or_default().step = step;
            }
        }
        kind => {
            let (mover, to) = match kind {
                4 => (low, below(rng, n)),
                5 => (robot, script.robots[other].node),
                _ => (robot, script.robots[low].node),
            };
            if script.robots[mover].byzantine || !script.instance.about.starts_gathered {
                script.robots[mover].node = to;
            }
        }
    }
}
