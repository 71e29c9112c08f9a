//! The first round of a phase, on one crowd, with exact counts.

use super::load::{Counts, Load};
use super::phase::{Phase, Worker};
use super::record::Crowd;
use crate::effort::Halt;
use crate::explore::cohort::Cohort;
use crate::explore::node::{Site, Visitor};
use crate::ring::{bits, narrow};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// One outcome of the round for one crowd.
pub(super) struct Deal {
    pub crowd: Crowd,
    /// Its anonymous honest robots, and the fewest anonymous Byzantine ones that the outcome needs.
    pub load: Load,
    /// The crowd after the round, before it lands.
    pub parts: Vec<Cohort>,
    /// The same, each tagged with its index, and with no more of its count than the phase can observe.
    pub outline: Vec<Cohort>,
    /// Whether any robot of it is named or can be observed.
    pub is_core: bool,
}

/// `named` has the blocks of the named Byzantine robots.
pub(super) fn deals(
    phase: &Phase<'_>,
    worker: &mut Worker<'_>,
    crowd: &Crowd,
    named: &[u8],
) -> Result<Vec<Arc<Deal>>, Halt> {
    let (space, memo) = (&phase.space, worker.search.memo());
    let spare = space.context.instance.faulty() - named.len();
    let visitor = |slot: Option<usize>, block: u8| Visitor {
        slot: slot.map(|it| narrow(it)),
        block,
        entries: Visitor::ANY_ENTRY,
        surely_here: true,
    };
    let (mut deals, mut needs) = (Vec::new(), FxHashMap::<Vec<Cohort>, Vec<Counts>>::default());
    let honest = space.honest(&crowd.cohorts);
    let exists =
        |byzantine: &Counts| byzantine.total() <= spare && byzantine.plus(honest).fits(space.at_most(usize::MAX));
    for byzantine in space.at_most(spare).parts().filter(exists) {
        let with_names = bits(crowd.named).map(|slot| visitor(Some(slot), named[slot]));
        let visitors = with_names.chain(space.each_block(byzantine).map(|block| visitor(None, block))).collect();
        memo.tidy();
        for index in memo.outcomes(
            &Site { cohorts: crowd.cohorts.clone(), visitors, most_untracked: spare, port: None, cap: None },
            phase.from,
        )? {
            let parts = memo.outcome(index).1;
            // A Byzantine robot that is not needed here may be anywhere, so this covers the larger number.
            let known = needs.entry(parts.to_vec()).or_default();
            if !known.iter().any(|fewer| fewer.fits(byzantine)) {
                known.push(byzantine);
                deals.push(Arc::new(deal(phase, crowd, Load { honest, byzantine }, parts)));
            }
        }
    }
    worker.tally.successors += deals.len() as u64;
    Ok(deals)
}

fn deal(phase: &Phase<'_>, crowd: &Crowd, load: Load, parts: &[Cohort]) -> Deal {
    let outlined = |(tag, &part): (usize, &Cohort)| match phase.is_observed(part) {
        true => part.with_tag(tag).capped(phase.cap.unwrap_or(usize::MAX)),
        false => part.with_tag(tag).at_least(1),
    };
    let is_core = crowd.named != 0 || parts.iter().any(|&part| phase.is_observed(part));
    Deal {
        crowd: crowd.clone(),
        load,
        parts: parts.to_vec(),
        outline: parts.iter().enumerate().map(outlined).collect(),
        is_core,
    }
}
