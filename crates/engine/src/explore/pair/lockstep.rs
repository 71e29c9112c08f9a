//! Following all pairs round by round, so that each learns from the others what honest ghosts can be.

use super::company::Company;
use super::search::{PairSearch, Survey};
use crate::effort::{Halt, Tally};
use std::sync::Arc;

/// The survey of each search up to the first round that is in doubt, and the company before each round.
/// The searches are before round 1, and cover every two honest robots.
pub(in crate::explore) fn survey_in_company(
    searches: &mut [PairSearch<'_>],
    keeps_history: bool,
    tally: &mut Tally,
) -> Result<(Vec<Survey>, Vec<Arc<Company>>), Halt> {
    let mut surveys: Vec<Survey> = searches.iter().map(|_| Survey::default()).collect();
    let mut companies: Vec<Arc<Company>> = Vec::new();
    loop {
        let mut is_over = searches.is_empty();
        for (search, survey) in searches.iter_mut().zip(&mut surveys) {
            is_over |= search.take_stock(survey, tally)?;
        }
        if is_over {
            return Ok((surveys, companies));
        }
        let mut company = Company::new(keeps_history);
        for PairSearch { pairs, rounds, round, .. } in searches.iter() {
            pairs.iter().for_each(|(pair, &at)| company.add(pair, at, &rounds.context, &rounds.behaviour, *round));
        }
        let company = companies.last().filter(|&last| **last == company).cloned().unwrap_or_else(|| Arc::new(company));
        for search in searches.iter_mut() {
            search.rounds.companies.push(Arc::clone(&company));
            search.advance(tally)?;
        }
        companies.push(company);
    }
}
