//! Following each robot together with one landmark.
//!
//! That suits an argument which names a robot: "all take their bearings from robot 1", or "the first honest king
//! gathers everyone". There is a case for each robot that may be the first honest one.

use super::{Draft, pairs};
use crate::checker::base::{Interval, Set, Shows, Values};
use crate::checker::rules::{Facts, Landmark, Rule};
use crate::checker::views::{Role, View};
use crate::prove::search::{
    Detail, Failure, Piece, RunRef, Search, first_success, first_that_is_not_open, with_fitting_detail,
};
use crate::ring::{Bits, bits, narrow};
use itertools::Itertools;
use std::cmp::Reverse;

/// A run may start with no knowledge at all after a round with so few states.
const FEW_STATES: usize = 4;

/// Of the trusted robots, only so many are tried as the landmark.
const TRUSTED_GUESSES: usize = 3;

/// A view has at most so many companions. Each multiplies the views by the size of the ring.
const MOST_COMPANIONS: usize = 2;

pub fn by_cases(search: &mut Search<'_>, facts: &mut Facts) -> Result<Vec<Draft>, Failure> {
    let orders = likely_orders(search);
    let prove = |order: Vec<u8>| search.for_each_case(&search.cases_of(&order), facts, case_to_the_end);
    Ok(vec![Draft::Cases(first_success(orders, prove)?)])
}

/// Shows the goal in the runs in which `id` is the first honest one.
pub fn case_to_the_end(search: &mut Search<'_>, id: u8, facts: &mut Facts) -> Result<Vec<Piece>, Failure> {
    first_success(likely_starts(search, id, facts), |from| {
        with_fitting_detail(|detail| {
            let run = begin_case(search, from, detail, facts)?;
            to_the_end(search, run, from, facts)
        })
    })
}

/// For an argument that names several honest robots: "all join robot 1 or robot 2, and then robot 2 looks for robot 1".
pub fn with_companions(search: &mut Search<'_>, facts: &mut Facts) -> Result<Vec<Draft>, Failure> {
    let setting = search.judge.context.setting;
    let rounds_with = |bit: usize| search.mentions.iter().filter(|it| it.prominent >> bit & 1 == 1).count();
    let named = bits(setting.ids.bits()).filter(|&bit| setting.has_honest_among(1 << bit) && rounds_with(bit) > 0);
    let named = named.sorted_by_cached_key(|&bit| Reverse(rounds_with(bit))).take(MOST_COMPANIONS + 1).collect_vec();
    let cases = first_that_is_not_open(2..=named.len(), |count| {
        // The start alone has a view for each of their placements.
        if (2 * setting.n).pow(narrow(count)) > search.budget {
            return Err(Failure::OverBudget);
        }
        let companions = named[1..count].iter().fold(0, |all: Bits, bit| all | 1 << bit);
        let rule = Rule::Landmark { landmark: Landmark::CaseWith(Set(companions)), hosts: None };
        search.for_each_case(&search.cases_of(&[narrow(named[0] + 1)]), facts, |search, _, facts| {
            with_fitting_detail(|detail| {
                let run = search.begin(rule.clone(), 0, facts, (detail, companions | 1 << named[0]))?;
                to_the_end(search, run, 0, facts)
            })
        })
    })?;
    Ok(vec![Draft::Cases(cases)])
}

pub fn begin_case(search: &mut Search<'_>, from: usize, detail: Detail, facts: &Facts) -> Result<RunRef, Failure> {
    let pinned = facts.honest.map_or(0, |id| Interval::only(id).bits());
    search.begin(Rule::Landmark { landmark: Landmark::Case, hosts: None }, from, facts, (detail, pinned))
}

pub fn to_the_end(search: &mut Search<'_>, run: RunRef, from: usize, facts: &mut Facts) -> Result<Vec<Piece>, Failure> {
    to_the_end_within(search, run, (from, search.horizon()), facts)
}

/// Follows `run` until it has shown the goal, or a gathering from which two robots can be followed. It gives up after
/// the round `last`.
pub fn to_the_end_within(
    search: &mut Search<'_>,
    run: RunRef,
    (from, last): (usize, usize),
    facts: &mut Facts,
) -> Result<Vec<Piece>, Failure> {
    let (horizon, mut shown, mut hope) = (search.horizon(), facts.clone(), Failure::Open);
    // Robots that have just met may not have noticed yet. So the last round of a gathering is the one to go on from.
    let mut gathering: Option<Facts> = None;
    let may_vote = search.judge.context.setting.values != Values::only(Shows::default());
    for round in from..=horizon {
        let judged = if round <= last { search.judge_up_to(run, round, &mut shown) } else { Err(Failure::Open) };
        let is_gathered = judged.and_then(|()| Ok(search.views(run, round)?.iter().all(is_gathered)));
        let next: Option<(usize, Facts, pairs::Sequel)> = if is_gathered == Ok(true) {
            // A vote needs each robot to count on all the others, and so from the gathering's first round on.
            let is_first = gathering.replace(shown.clone()).is_none();
            (is_first && may_vote && round < horizon).then(|| (round, shown.clone(), pairs::from_one_crowd as _))
        } else {
            gathering.take().map(|gathered| (round - 1, gathered, pairs::from_a_gathering as _))
        };
        if let Some((to, mut gathered, sequel)) = next {
            let piece = search.piece(run, to);
            match search.conclude(&piece, &mut gathered).and_then(|()| sequel(search, to, &mut gathered)) {
                Ok(rest) => {
                    *facts = gathered;
                    return Ok(vec![piece, rest]);
                }
                Err(failure) => hope = hope.max(failure),
            }
        }
        is_gathered.map_err(|failure| failure.max(hope))?;
    }
    *facts = shown;
    Ok(vec![search.piece(run, horizon)])
}

/// A liar that is kept in view goes where it likes.
fn is_gathered(view: &View) -> bool {
    view.robots.iter().filter(|robot| robot.role != Role::Liar).map(|robot| robot.place).all_equal()
}

/// The round before the first in which the step tells `id` from both its neighbours.
fn first_mention(search: &Search<'_>, id: u8) -> Option<usize> {
    let (bit, inner) = (Interval::only(id).bits(), search.judge.context.setting.ids.bits() >> 1);
    search.mentions.iter().position(|it| (bit | bit >> 1) & inner & !it.boundaries == 0)
}

pub fn likely_starts(search: &Search<'_>, id: u8, facts: &Facts) -> Vec<usize> {
    let is_simple = |&round: &usize| search.judge.context.automaton.rounds[round].states.len() <= FEW_STATES;
    // An opening phase may tell all IDs apart, and the robot's own part begin only when others ask for it.
    let first_asked_for = search.mentions.iter().position(|it| it.named & Interval::only(id).bits() != 0);
    // A start after round 1 saves nothing, and knows less.
    let late = [first_mention(search, id), first_asked_for].into_iter().flatten().filter(|&round| round > 1);
    late.filter(|&round| round <= facts.safe_rounds).filter(is_simple).chain([0]).unique().collect()
}

/// Lists of enough IDs that one of them is an honest robot's.
pub fn likely_orders(search: &Search<'_>) -> Vec<Vec<u8>> {
    let setting = search.judge.context.setting;
    let ids = || (setting.ids.0..=setting.ids.1).filter(|&id| first_mention(search, id).is_some());
    let times_named = |id: u8| search.mentions.iter().filter(|it| it.named & Interval::only(id).bits() != 0).count();
    let orders = [
        ids().sorted_by_cached_key(|&id| Reverse(times_named(id))).collect_vec(),
        ids().sorted_by_cached_key(|&id| first_mention(search, id)).collect_vec(),
        ids().collect_vec(),
        ids().rev().collect_vec(),
    ];
    let needed = setting.faulty + setting.unused_ids() + 1;
    let usable = orders.into_iter().filter(|order| order.len() >= needed);
    // A trusted robot needs no other case, unless there may be none with its ID.
    let trusted = bits(setting.trusted).map(|bit| narrow::<u8, usize>(bit + 1));
    let trusted = trusted.sorted_by_cached_key(|&id| Reverse(times_named(id))).collect_vec();
    let sure = trusted.windows(setting.unused_ids() + 1).take(TRUSTED_GUESSES).map(<[u8]>::to_vec);
    sure.chain(usable.map(|order| order[..needed].to_vec())).unique().collect()
}
