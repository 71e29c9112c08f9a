//! The ways to share the robots of each cohort among the runs open to them.

use super::Run;
use super::probe::Resident;
use crate::explore::{Halt, ShouldStop, poll};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// One way: for each robot its run, or `None` for an anonymous Byzantine robot. If any run depends
/// on a rank, the anonymous robots come last, in ascending order of ID.
pub(super) type Share = Vec<Option<usize>>;

#[derive(Clone)]
struct Partial {
    /// Robots left in each cohort, then Byzantine robots left, then robots given to each distinct result.
    tally: Vec<u8>,
    share: Share,
}

/// Every way that differs in how many robots get each result.
///
/// `byzantine` is the number of anonymous Byzantine robots here. Where counts are lower bounds, a
/// cohort may have spare robots, enough to give one to each of its runs.
pub(super) fn shares(
    residents: &[Resident],
    runs: &[Run],
    byzantine: usize,
    counts_are_bounds: bool,
    should_stop: ShouldStop<'_>,
) -> Result<Vec<Share>, Halt> {
    let ranked = runs.iter().any(|run| run.anonymous_rank.is_some());
    let is_ranked = |resident: usize| ranked && residents[resident].cohort.id() == 0;
    let byzantine_at = residents.len();
    let results: Vec<_> = runs.iter().map(|run| (run.result, run.follows)).unique().collect();
    let result_at =
        |run: &Run| results.iter().position(|&it| it == (run.result, run.follows)).map(|at| byzantine_at + 1 + at);
    let mut tally: Vec<u8> = residents.iter().map(|resident| resident.cohort.count() as u8).collect();
    tally.push(if ranked { byzantine as u8 } else { 0 });
    tally.resize(byzantine_at + 1 + results.len(), 0);
    let ranks: usize =
        (0..=byzantine_at).filter(|&at| at == byzantine_at || is_ranked(at)).map(|at| usize::from(tally[at])).sum();

    let mut partials = vec![Partial { tally, share: Vec::new() }];
    for resident in (0..residents.len()).filter(|&resident| !is_ranked(resident)) {
        let cohort = residents[resident].cohort;
        let own: Vec<usize> = (0..runs.len()).filter(|&run| runs[run].resident == resident).collect();
        let robots = if counts_are_bounds && cohort.id() == 0 { cohort.count().max(own.len()) } else { cohort.count() };
        for robot in 0..robots {
            let moves = own.iter().map(|&run| Pick { from: None, to: result_at(&runs[run]), run: Some(run) });
            partials = extended(&partials, &moves.collect::<Vec<Pick>>(), robot >= cohort.count(), should_stop)?;
        }
    }
    for rank in 0..ranks {
        let fitting = (runs.iter().enumerate())
            .filter(|(_, run)| is_ranked(run.resident) && run.anonymous_rank.is_none_or(|asked| asked == rank))
            .map(|(index, run)| Pick { from: Some(run.resident), to: result_at(run), run: Some(index) });
        let picks: Vec<Pick> = fitting.chain([Pick { from: Some(byzantine_at), to: None, run: None }]).collect();
        partials = extended(&partials, &picks, false, should_stop)?;
    }
    Ok(partials.into_iter().map(|partial| partial.share).collect())
}

/// Takes one robot from a tally's entry and adds it to another.
struct Pick {
    from: Option<usize>,
    to: Option<usize>,
    run: Option<usize>,
}

fn extended(
    partials: &[Partial],
    picks: &[Pick],
    optional: bool,
    should_stop: ShouldStop<'_>,
) -> Result<Vec<Partial>, Halt> {
    let mut next: Vec<Partial> = if optional { partials.to_vec() } else { Vec::new() };
    let mut seen: FxHashSet<Vec<u8>> = next.iter().map(|partial| partial.tally.clone()).collect();
    for partial in partials {
        poll(should_stop)?;
        for pick in picks.iter().filter(|pick| pick.from.is_none_or(|from| partial.tally[from] > 0)) {
            let mut tally = partial.tally.clone();
            pick.from.inspect(|&from| tally[from] -= 1);
            pick.to.inspect(|&to| tally[to] += 1);
            if seen.insert(tally.clone()) {
                next.push(Partial { tally, share: partial.share.iter().copied().chain([pick.run]).collect() });
            }
        }
    }
    Ok(next)
}
