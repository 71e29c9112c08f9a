//! Following any two robots to the end.
//!
//! That is enough where an argument is about two robots: "their ranks differ, so they walk to different nodes".
//! With witnesses it also counts: "each node that a robot passes keeps another robot, and there are only k-1 others".

use super::Draft;
use crate::checker::rules::{Facts, Landmark, Rule};
use crate::checker::views::WitnessHint;
use crate::prove::search::{Detail, Failure, Piece, Search, first_success, with_fitting_detail};
use crate::ring::Signal;

/// Robots that are gathered nearly always have a proof, so a run that starts from there gets more than its share.
const GATHERED_BONUS: usize = 64;

/// The rest of a proof, from a round after which all honest robots are on one node.
pub type Sequel = fn(&mut Search<'_>, usize, &mut Facts) -> Result<Piece, Failure>;

pub fn from_the_start(search: &mut Search<'_>, facts: &mut Facts) -> Result<Vec<Draft>, Failure> {
    let piece = match search.judge.context.setting.starts_gathered {
        true => from_a_gathering(search, 0, facts),
        false => with_fitting_detail(|detail| to_the_end(search, &[], 0, detail, facts)),
    };
    Ok(vec![Draft::Piece(piece?)])
}

/// `facts` say that all honest robots are on one node after round `from`.
pub fn from_a_gathering(search: &mut Search<'_>, from: usize, facts: &mut Facts) -> Result<Piece, Failure> {
    with_fitting_detail(|detail| {
        let is_likely = matches!(detail, Detail::Present | Detail::Future);
        let budget = search.budget.saturating_mul(if is_likely { GATHERED_BONUS } else { 1 });
        to_the_end(&mut search.with_budget(budget), &[], from, detail, facts)
    })
}

/// Where robots start together and stay so for a while, each can rely on all honest ones being there, as in a vote.
pub fn as_one_crowd(search: &mut Search<'_>, facts: &mut Facts) -> Result<Vec<Draft>, Failure> {
    if !search.judge.context.setting.starts_gathered {
        return Err(Failure::Open);
    }
    Ok(vec![Draft::Piece(from_one_crowd(search, 0, facts)?)])
}

/// `facts` say that all honest robots are on one node after round `from`.
pub fn from_one_crowd(search: &mut Search<'_>, from: usize, facts: &mut Facts) -> Result<Piece, Failure> {
    let rule = Rule::Landmark { landmark: Landmark::Anyone, hosts: None };
    let run = with_fitting_detail(|detail| search.show_goal(rule.clone(), from, detail, facts))?;
    Ok(search.piece(run, search.horizon()))
}

pub fn with_witnesses(search: &mut Search<'_>, facts: &mut Facts) -> Result<Vec<Draft>, Failure> {
    let rounds = &search.judge.context.automaton.rounds;
    // In the last two rounds most states rest, as nothing more happens.
    let early = rounds[..rounds.len().saturating_sub(2)].iter().flat_map(|round| &round.states);
    let settled = early.filter(|state| state.resting && !state.terminated);
    let resting = settled.fold(0, |looks, state| looks | state.looks(None, None));
    // A robot that rests already is the best witness. Failing that, the lowest or the highest ID is about to.
    let hints = |highest: bool| [resting, Signal::EVERY].map(|looks| WitnessHint { looks, highest });
    let piece =
        first_success([false, true], |highest| match to_the_end(search, &hints(highest), 0, Detail::Nothing, facts) {
            Err(Failure::Open) => to_the_end(search, &hints(highest), 0, Detail::Future, facts),
            result => result,
        });
    Ok(vec![Draft::Piece(piece?)])
}

fn to_the_end(
    search: &mut Search<'_>,
    witnesses: &[WitnessHint],
    from: usize,
    detail: Detail,
    facts: &mut Facts,
) -> Result<Piece, Failure> {
    let run = search.show_goal(Rule::Pairs { witnesses: witnesses.to_vec() }, from, detail, facts)?;
    Ok(search.piece(run, search.horizon()))
}
