//! A proof, and the only way to a certified "holds".

use crate::automaton::{Automaton, Interviewer, check_in_parallel, check_simulation};
use crate::base::{Poll, Refusal, Setting};
use crate::model::Span;
use crate::program::{Goal, Instance};
use crate::rules::{Case, Facts, Judge, Step, check_cases, check_steps};
use crate::{Context, exhaustion};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Proof {
    Views {
        automaton: Automaton,
        steps: Vec<Step>,
    },
    /// A shard's part of a proof whose only step has a case for each ID of `order`.
    Part {
        automaton: Automaton,
        order: Vec<u8>,
        cases: Vec<Case>,
    },
    /// The checker plays every run. That suits only the smallest questions.
    Exhaustion,
}

/// The checker's word that a goal holds. Nothing else can make one.
#[derive(Clone, Copy, Debug)]
pub struct Certified {
    span: Option<Span>,
}

impl Certified {
    /// Every value that a lemma's quantity takes is in it. `None` if the lemma's premise is never met.
    pub fn span(self) -> Option<Span> {
        self.span
    }
}

/// Whether `proof` shows that every run of `instance` meets `goal`.
pub fn check(instance: &Instance, goal: &Goal, proof: &Proof, poll: Poll<'_>) -> Result<Certified, Refusal> {
    let span = match proof {
        Proof::Views { automaton, steps } => {
            check_views(instance, goal, automaton, poll, |judge| Ok(vec![check_steps(steps, judge)?]))?
        }
        Proof::Part { .. } => return Err(Refusal::invalid("it is only a part of a proof")),
        Proof::Exhaustion => exhaustion::check(instance, goal, poll)?,
    };
    Ok(Certified { span })
}

/// Like [`check`], but for the runs that fall under the cases of a part. The result is a lemma's quantity in those.
pub fn check_part(instance: &Instance, goal: &Goal, part: &Proof, poll: Poll<'_>) -> Result<Option<Span>, Refusal> {
    let Proof::Part { automaton, order, cases } = part else { return Err(Refusal::invalid("it is no part")) };
    check_views(instance, goal, automaton, poll, |judge| check_cases(order, cases, &Facts::new(judge), judge))
}

/// Each of the facts that `derive` gives must show the goal to the end.
fn check_views(
    instance: &Instance,
    goal: &Goal,
    automaton: &Automaton,
    poll: Poll<'_>,
    derive: impl FnOnce(&Judge<'_>) -> Result<Vec<Facts>, Refusal>,
) -> Result<Option<Span>, Refusal> {
    let (setting, horizon) = (&Setting::of(instance)?, goal.horizon(instance));
    let (mut machine, in_automaton) = (instance.machine(), |refusal: Refusal| refusal.at("the automaton"));
    automaton.check_form(setting, horizon).map_err(in_automaton)?;
    let memories = match goal {
        Goal::Properties(_) => check_in_parallel(automaton, instance, poll).map(|()| Vec::new()),
        // Memories are numbered by one machine, and the lemma must run on that one.
        Goal::Lemma(..) | Goal::All(_) => {
            let interviewer = Interviewer { setting, own_ids: setting.ids, defers_sets: automaton.defers_sets, poll };
            check_simulation(automaton, &interviewer, machine.as_mut())
        }
    };
    let (context, memories) = (Context { automaton, setting, poll }, &memories.map_err(in_automaton)?);
    let shown = derive(&Judge { context, goal, instance, machine: machine.as_ref(), memories })?;
    match shown.iter().map(|facts| facts.safe_rounds).find(|&round| round <= horizon) {
        Some(round) => Err(Refusal::invalid(format!("no step shows that the goal is met after round {round}"))),
        None => Ok(shown.iter().map(|facts| facts.span).fold(None, Span::join)),
    }
}
