//! Searching every adversary from one placement of the honest robots.

use super::examine::{Examination, Finding};
use crate::effort::{Halt, ShouldStop, Tally, within_budget};
use crate::explore::cohort::Cohort;
use crate::explore::context::Context;
use crate::explore::joint::{Byzantine, Cast, Search, State, Style};
use crate::ring::{id_bit, narrow};
use crate::simulate::{Placement, Schedule};
use itertools::Itertools;

const POLLS: u64 = 100_000;

/// A counterexample with the robots of `schedule`, in which the honest ones start on its nodes with its senses.
pub(in crate::explore) fn search_from_placement(
    context: &Context<'_>,
    schedule: &Schedule,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Option<Box<Schedule>>, Halt> {
    let (blocks, block) = (context.single_ids(), |robot: &Placement| robot.id.number() - 1);
    let (liars, honest): (Vec<&Placement>, Vec<&Placement>) = schedule.robots.iter().partition(|robot| robot.byzantine);
    let byzantine = liars
        .iter()
        .map(|robot| Byzantine { nodes: context.ring.every_node, block: narrow(block(robot)) })
        .collect_vec();
    let seed = |search: &mut Search<'_>| {
        let cohort = |it: &&Placement| {
            Cohort::new(block(it), search.behaviour().initial(schedule.ports[it.node]), 1).on(it.node)
        };
        search.add(&State {
            cohorts: honest.iter().map(cohort).sorted().collect(),
            byzantine: byzantine.clone(),
            ..State::default()
        })
    };
    let mut examination = Examination {
        style: Style { context: *context, blocks: &blocks, remembers_ports: false, reflects: true },
        first_round: 0,
        cast: Cast { tracked: byzantine.iter().map(|robot| robot.block).collect(), ..Cast::default() },
        existing: schedule.robots.iter().map(|robot| id_bit(robot.id.number())).sum(),
        cuts: None,
        near_miss: None,
    };
    let mut counted = Tally::default();
    let finding = within_budget(POLLS, should_stop, |should_stop| examination.run(&seed, should_stop, &mut counted))?;
    tally.add(Tally { span: None, ..counted });
    Ok(if let Some(Finding::Counterexample(schedule)) = finding { Some(schedule) } else { None })
}
