//! A long meeting among interchangeable ghosts, shared out among the threads. Such a stage has one class.
//!
//! Memories cannot cross threads. So a helper makes the known ones again, and reports for each outcome the
//! choices that lead to it. The search's own thread then plays those.

use super::combinations::{Ending, meet_along};
use super::meeting::{Meeting, Occasion, Outcome};
use crate::automaton::{Behaviour, Recipe};
use crate::effort::{Halt, SharedTrail, ShouldStop, Trail};
use crate::explore::context::Context;
use rustc_hash::FxHashMap;
use std::sync::mpsc;

/// Most meetings are over after fewer combinations than this, and need no help.
const COMBINATIONS_ALONE: usize = 256;

struct Report {
    ending: Ending,
    trails: Vec<Trail>,
    steady: (usize, usize),
}

/// Shows `sink` each outcome at least once. `recipe` is that of `behaviour`.
pub(super) fn meet_with_help(
    context: &Context<'_>,
    (behaviour, recipe): (&mut Behaviour<'_>, &Recipe),
    occasion: Occasion<'_>,
    should_stop: ShouldStop<'_>,
    mut sink: impl FnMut(Outcome, &Meeting<'_>),
) -> Result<Ending, Halt> {
    let (shared, (sender, reports)) = (SharedTrail::new(), mpsc::channel::<Result<Report, Halt>>());
    let own = rayon::in_place_scope(|scope| {
        let (mut share, mut taken) = (shared.share(), 0);
        let next = |trail: &mut Trail| {
            taken += 1;
            for _ in 1..if taken == COMBINATIONS_ALONE { rayon::current_num_threads() } else { 0 } {
                scope.spawn(|_| drop(sender.send(help(context, recipe, occasion, &shared, should_stop))));
            }
            share.next(trail)
        };
        meet_along(context, behaviour, occasion, should_stop, next, &mut sink)
    });
    let (own, reports) = (own?, reports.try_iter().collect::<Result<Vec<Report>, Halt>>()?);
    if own == Ending::InDoubt || reports.iter().any(|it| it.ending == Ending::InDoubt) {
        return Ok(Ending::InDoubt);
    }
    reports.iter().for_each(|it| behaviour.narrow_steady(it.steady));
    let mut trails = reports.into_iter().flat_map(|it| it.trails);
    let next = |trail: &mut Trail| trails.next().map(|reported| *trail = reported).is_some();
    meet_along(context, behaviour, occasion, should_stop, next, sink)
}

fn help(
    context: &Context<'_>,
    recipe: &Recipe,
    occasion: Occasion<'_>,
    shared: &SharedTrail,
    should_stop: ShouldStop<'_>,
) -> Result<Report, Halt> {
    let (mut behaviour, mut share) = (Behaviour::following(context.instance, recipe), shared.share());
    let mut trails: FxHashMap<Outcome, Trail> = FxHashMap::default();
    let note = |outcome: Outcome, meeting: &Meeting<'_>| {
        trails.entry(outcome).or_insert_with(|| meeting.trail.clone()).rewind();
    };
    let ending = meet_along(context, &mut behaviour, occasion, should_stop, |trail| share.next(trail), note)?;
    Ok(Report { ending, trails: trails.into_values().collect(), steady: behaviour.steady })
}
