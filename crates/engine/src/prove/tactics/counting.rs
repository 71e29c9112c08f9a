//! Showing that enough robots get somewhere to outnumber the liars.
//!
//! For example: after a merge the robots are in at most two crowds. Each crowd splits by rank into nine teams, and of any
//! three teams one finds robot 1. So at least f+1 robots find it, and all others can trust a group of that size.

use super::{Draft, landmark};
use crate::checker::automaton::StateRef;
use crate::checker::base::{Interval, Set};
use crate::checker::rules::{Facts, Landmark, Rule};
use crate::checker::views::{Robot, Role, View};
use crate::prove::cases::Cases;
use crate::prove::search::{Detail, Failure, Piece, Search, first_success, first_that_is_not_open};
use crate::ring::{Bits, bits, narrow, size};
use itertools::Itertools;

const ARITIES: std::ops::RangeInclusive<u8> = 2..=6;

/// Of the rounds and the IDs that may fit a part, only so many are tried.
const GUESSES: usize = 2;

/// Robots that are in more states than this are not between two phases.
const FEW_STATES: usize = 2;

pub fn with_a_quorum(search: &mut Search<'_>, facts: &mut Facts) -> Result<Vec<Draft>, Failure> {
    let context = search.judge.context;
    let is_deal = |&round: &usize| search.mentions[round].asks_rank && context.stay_visible(round + 1);
    let deals = (1..search.horizon()).filter(is_deal).take(GUESSES).collect_vec();
    first_success(deals, |deal| {
        let (count, class) = first_count(search, deal).ok_or(Failure::Open)?;
        let mut shown = facts.clone();
        let crowds = bound_crowds(search, deal, &mut shown)?;
        let named = search.mentions[deal..count].iter().flat_map(|it| bits(it.named)).unique().take(GUESSES);
        let teams = first_success(named.map(|bit| narrow::<u8, usize>(bit + 1)).collect_vec(), |tracked| {
            first_that_is_not_open(ARITIES, |arity| {
                let rule = Rule::Teams { tracked, arity, class: class.clone() };
                let run = search.begin(rule, deal, &shown, (Detail::Future, 0))?;
                let piece = search.piece(run, count);
                search.conclude(&piece, &mut shown).map(|()| piece)
            })
        })?;
        let run = search.begin(Rule::Pairs { witnesses: Vec::new() }, deal, &shown, (Detail::Future, 0))?;
        let pairs = search.piece(run, count);
        search.conclude(&pairs, &mut shown)?;
        let rule = Rule::Landmark { landmark: Landmark::Quorum, hosts: None };
        let run = search.begin(rule, count, &shown, (Detail::Future, 0))?;
        let rest = landmark::to_the_end(search, run, count, &mut shown)?;
        *facts = shown;
        Ok([Draft::Cases(crowds)].into_iter().chain([teams, pairs].into_iter().chain(rest).map(Draft::Piece)).collect())
    })
}

/// The first round after `deal` at whose end robots count what some of them show, and the states of those.
pub fn first_count(search: &Search<'_>, deal: usize) -> Option<(usize, Vec<StateRef>)> {
    (deal + 1..search.horizon()).find_map(|round| {
        let counted = search.mentions[round].counted.iter().fold(0, |all, looks| all | looks);
        let states = &search.judge.context.automaton.rounds[round].states;
        let class = states.iter().positions(|state| state.looks(None, None) & counted != 0).map(narrow).collect_vec();
        (!class.is_empty()).then_some((round, class))
    })
}

/// The rounds after which the robots may be in few crowds: where they ask for their ranks, and where a phase ends.
pub fn likely_gatherings(search: &Search<'_>, facts: &Facts) -> Vec<usize> {
    let states = |round: usize| search.judge.context.automaton.rounds[round].states.len();
    let deals = (0..search.horizon()).filter(|&round| search.mentions[round].asks_rank);
    let ends = (1..=search.horizon()).filter(|&round| states(round) <= FEW_STATES && states(round) < states(round - 1));
    deals.take(1).chain(ends.take(GUESSES)).unique().filter(|&round| round <= facts.safe_rounds).collect()
}

/// Shows that the honest robots are on few nodes after `round`.
pub fn show_few_crowds(search: &mut Search<'_>, round: usize, facts: &mut Facts) -> Result<Draft, Failure> {
    match stay_together(search, round, facts) {
        Ok(piece) => Ok(Draft::Piece(piece)),
        Err(Failure::Stopped) => Err(Failure::Stopped),
        Err(first) => bound_crowds(search, round, facts).map(Draft::Cases).map_err(|second| second.max(first)),
    }
}

/// They began on one node, and have not parted.
fn stay_together(search: &mut Search<'_>, round: usize, facts: &mut Facts) -> Result<Piece, Failure> {
    facts.crowds.get(&0).ok_or(Failure::Open)?;
    let run = search.begin(Rule::Together, 0, facts, (Detail::Future, 0))?;
    let piece = search.piece(run, round);
    search.conclude(&piece, facts).map(|()| piece)
}

/// Each has met an honest leader by round `deal`.
fn bound_crowds(search: &mut Search<'_>, deal: usize, facts: &mut Facts) -> Result<Cases, Failure> {
    // The last honest leader has the last word, so an order is tried backwards first.
    let orders = landmark::likely_orders(search).into_iter().flat_map(|it| [it.iter().rev().copied().collect(), it]);
    first_success(orders.unique().collect_vec(), |order: Vec<u8>| {
        search.for_each_case(&search.cases_of(&order), facts, |search, id, facts| {
            let starts = landmark::likely_starts(search, id, facts).into_iter().filter(|&from| from < deal);
            first_success(starts, |from| crowds_in_case(search, (from, deal), facts))
        })
    })
}

fn crowds_in_case(
    search: &mut Search<'_>,
    (from, deal): (usize, usize),
    facts: &mut Facts,
) -> Result<Vec<Piece>, Failure> {
    let (run, most) =
        (landmark::begin_case(search, from, Detail::Future, facts)?, search.judge.context.setting.faulty + 1);
    let mut options: Vec<(usize, Bits)> = Vec::new();
    for round in (from..=deal).rev() {
        let hosts = search.views(run, round)?.iter().fold(0, |hosts, view| hosts | host_of(view).bits());
        options.extend((size(hosts) <= most).then_some((round, hosts)));
    }
    options.sort_by_key(|&(_, hosts)| size(hosts));
    first_success(options, |(round, hosts)| {
        let rule = Rule::Landmark { landmark: Landmark::Case, hosts: Some(Set(hosts)) };
        let (mut pieces, mut shown) = (vec![Piece { run, rule, to: round }], facts.clone());
        search.conclude(&pieces[0], &mut shown)?;
        if round < deal {
            let run = search.begin(Rule::Together, round, &shown, (Detail::Future, 0))?;
            pieces.push(search.piece(run, deal));
            search.conclude(&pieces[1], &mut shown)?;
        }
        *facts = shown;
        Ok(pieces)
    })
}

/// The fewest IDs of which one is on the node of the robot that `view` is about.
fn host_of(view: &View) -> Interval {
    let place = view.robots.iter().rfind(|robot| robot.role < Role::Witness).map(|robot| robot.place);
    let here = view.robots.iter().filter(|robot: &&Robot| Some(robot.place) == place);
    here.map(|robot| robot.ids).min_by_key(|ids| ids.1 - ids.0).unwrap_or(Interval(1, u8::MAX))
}
