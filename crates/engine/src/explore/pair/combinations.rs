//! Playing a meeting under each combination of answers.

use super::meeting::{Meeting, Occasion, Outcome};
use crate::automaton::Behaviour;
use crate::effort::{Halt, ShouldStop, Trail, poll};
use crate::explore::context::Context;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Complete,
    /// A step has failed among interchangeable ghosts, so nothing else that can happen matters.
    InDoubt,
}

/// Shows `sink` each way for the next round to go for the robots that are here.
pub(super) fn meet(
    context: &Context<'_>,
    behaviour: &mut Behaviour<'_>,
    occasion: Occasion<'_>,
    should_stop: ShouldStop<'_>,
    sink: impl FnMut(Outcome, &Meeting<'_>),
) -> Result<Ending, Halt> {
    let mut is_first = true;
    meet_along(
        context,
        behaviour,
        occasion,
        should_stop,
        |trail| std::mem::take(&mut is_first) || trail.advance(),
        sink,
    )
}

/// The same for those combinations of choices to which `next` sets the trail.
pub(super) fn meet_along(
    context: &Context<'_>,
    behaviour: &mut Behaviour<'_>,
    occasion: Occasion<'_>,
    should_stop: ShouldStop<'_>,
    mut next: impl FnMut(&mut Trail) -> bool,
    mut sink: impl FnMut(Outcome, &Meeting<'_>),
) -> Result<Ending, Halt> {
    let (mut meeting, mut free_of_ghosts) = (Meeting::new(context, behaviour, occasion), Vec::<Outcome>::new());
    while next(&mut meeting.trail) {
        poll(should_stop)?;
        let Some(outcome) = meeting.play(behaviour, 0) else { continue };
        if meeting.has_stand_ins() && !free_of_ghosts.contains(&outcome) {
            meeting.trail.rewind();
            if outcome.iter().any(|robot| robot.has_failed) || meeting.play(behaviour, 1) != Some(outcome) {
                return Ok(Ending::InDoubt);
            }
            free_of_ghosts.push(outcome);
        }
        sink(outcome, &meeting);
    }
    Ok(Ending::Complete)
}
