//! Guesses at which rules prove a goal. They read only the automaton, and the checker judges what they find.

mod census;
mod counting;
mod everyone;
mod landmark;
mod pairs;

pub(super) use landmark::{case_to_the_end, likely_orders};

use super::cases::Cases;
use super::search::{Failure, Piece, Search};
use crate::checker::base::Setting;
use crate::checker::rules::Facts;
use crate::model::Scope;
use crate::program::Goal;

/// A step of a proof, before its layers are copied out.
pub(super) enum Draft {
    Piece(Piece),
    Cases(Cases),
}

/// It leaves in the facts what its steps show.
pub(super) type Tactic = fn(&mut Search<'_>, &mut Facts) -> Result<Vec<Draft>, Failure>;

/// In the order in which they are tried under each budget.
const TACTICS: [Tactic; 9] = [
    pairs::from_the_start,
    pairs::as_one_crowd,
    pairs::with_witnesses,
    landmark::by_cases,
    landmark::with_companions,
    counting::with_a_quorum,
    census::by_census,
    everyone::from_few_crowds,
    everyone::all_at_once,
];

/// Those that can show a lemma about all robots at once.
const ABOUT_EVERYONE: [Tactic; 3] = [census::by_census, everyone::from_few_crowds, everyone::all_at_once];

/// Views that keep visits do not float. With two honest robots, the other rules then do the work of the last and more.
pub(super) fn worthwhile(goal: &Goal, setting: &Setting) -> &'static [Tactic] {
    let are_two_explorers = setting.keeps_visits && setting.k <= 2 && setting.faulty == 0;
    if are_two_explorers { &TACTICS[TACTICS.len() - 1..] } else { tactics(goal) }
}

pub(super) fn tactics(goal: &Goal) -> &'static [Tactic] {
    if is_about_everyone(goal) { &ABOUT_EVERYONE } else { &TACTICS }
}

fn is_about_everyone(goal: &Goal) -> bool {
    goal.lemmas().any(|(_, lemma)| lemma.scope == Scope::Everyone)
}
