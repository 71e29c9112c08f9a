//! Following each crowd alone, and adding up.
//!
//! For example: after a merge the robots are in at most three crowds, which each split into teams and look for robot 1.
//! A census says how many of them may find it, and with which senses. A lemma about all robots is measured on that. Or
//! the proof goes on from there, with a *core* of a few robots of each kind that all others can rely on.

use super::{Draft, counting, landmark};
use crate::checker::rules::{Census, Core, Facts, Induction, Landmark, Rule};
use crate::prove::search::{Detail, Failure, Piece, Search, first_success, first_that_is_not_open};
use crate::ring::{bits, id_bit, narrow};
use itertools::Itertools;

/// Of the IDs that may be the tracked one, only so many are tried.
const GUESSES: usize = 2;

/// A lemma about all robots has few other tactics, and none that reaches as far. So its census gets more than its share.
const LEMMA_BONUS: usize = 4;

pub fn by_census(search: &mut Search<'_>, facts: &mut Facts) -> Result<Vec<Draft>, Failure> {
    let mut starts = counting::likely_gatherings(search, facts);
    starts.retain(|&from| search.judge.context.stay_visible(from));
    first_success(starts, |from| {
        let mut shown = facts.clone();
        let crowds = counting::show_few_crowds(search, from, &mut shown)?;
        let named = search.mentions[from..].iter().flat_map(|it| bits(it.named)).chain([0]).unique().take(GUESSES);
        let pieces = first_that_is_not_open(named.map(|bit| narrow(bit + 1)).collect_vec(), |tracked| {
            first_that_is_not_open([false, true], |drift| to_the_end(search, (from, tracked, drift), &mut shown))
        })?;
        *facts = shown;
        Ok([crowds].into_iter().chain(pieces.into_iter().map(Draft::Piece)).collect())
    })
}

/// Only a success changes `facts`.
fn to_the_end(
    search: &mut Search<'_>,
    (from, tracked, drift): (usize, u8, bool),
    facts: &mut Facts,
) -> Result<Vec<Piece>, Failure> {
    let (horizon, context) = (search.horizon(), search.judge.context);
    let widest = Rule::Census { tracked, arity: Rule::MOST_TEAMS, drift };
    let census = Induction::new(&widest, from, facts, context)
        .and_then(|induction| Census::new(&induction, horizon, &[], facts))
        .map_err(|refusal| search.failure(&refusal))?;
    let rule = Rule::Census { tracked, arity: narrow(census.most_teams().max(2)), drift };
    let pinned = id_bit(tracked.into());
    let run = search.begin(rule, from, facts, (Detail::Future, pinned))?;
    if super::is_about_everyone(search.judge.goal) {
        let mut shown = facts.clone();
        search.with_budget(search.budget.saturating_mul(LEMMA_BONUS)).judge_up_to(run, horizon, &mut shown)?;
        *facts = shown;
        return Ok(vec![search.piece(run, horizon)]);
    }
    // Those who are counted by what they show have most often just set off from the tracked robot.
    let before_a_count = counting::first_count(search, from).map(|(round, _)| round - 1);
    let to = Some(before_a_count.unwrap_or(from + 1)).filter(|&to| to < facts.safe_rounds.min(horizon));
    let (to, mut counted) = (to.ok_or(Failure::Open)?, facts.clone());
    let piece = search.piece(run, to);
    search.conclude(&piece, &mut counted)?;
    // Ranks would tell the robots of a core apart, in every order.
    let last = (to..horizon).find(|&round| search.mentions[round].asks_rank).unwrap_or(horizon);
    // One more than the faulty robots is the least count that they cannot fake.
    let near = narrow(context.setting.faulty + 1);
    let far = if before_a_count.is_some() { 0 } else { near };
    first_that_is_not_open([false, true], |liar| {
        let rule = Rule::Landmark { landmark: Landmark::Core(Core { near, far, liar }), hosts: None };
        let (run, mut shown) = (search.begin(rule, to, &counted, (Detail::Future, 0))?, counted.clone());
        let rest = landmark::to_the_end_within(search, run, (to, last), &mut shown)?;
        *facts = shown;
        Ok([piece.clone()].into_iter().chain(rest).collect())
    })
}
