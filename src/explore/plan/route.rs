//! From a question to a verdict. Each step either proves the goal, finds a counterexample, or hands on to a finer one.

use super::advice;
use super::counted::{Approach, Outcome};
use super::exact::ExactStage;
use super::focused::{FocusStage, Unproved};
use super::literal::LiteralStage;
use super::planner::Planner;
use super::stage::{End, Executor};
use super::tracing::Tracing;
use crate::automaton::{Automaton, NoAutomaton};
use crate::effort::{Halt, ShouldStop};
use crate::explore::census::FirstCut;
use crate::explore::context::{Context, Needs};
use crate::explore::pair::Judged;
use crate::explore::reductions::{Reduction, Reductions};
use crate::explore::ring::Ring;
use crate::explore::witness::Doubt;
use crate::model::{IdSpace, Scope};
use crate::program::{Goal, Instance, Property};

const ENDLESS_FAKE_IDS: &str = "no run with one fake ID between any two real ones breaks it, but the program \
    handles IDs of which only the order matters, and no search covers every fake one; declare numbered IDs";
const GHOSTS_WIN: &str = "the goal could fail if the other robots might do anything";

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub instance: &'a Instance,
    pub goal: &'a Goal,
    /// Those that may be used; `None` for the literal search.
    pub reductions: Option<Reductions>,
}

/// `Ok` if the goal holds, with the number of memories if an automaton has counted them.
pub(crate) fn decide(
    task: Task<'_>,
    should_stop: ShouldStop<'_>,
    executor: &mut impl Executor,
) -> Result<Option<usize>, End> {
    let Some(allowed) = task.reductions else { return literally(task, should_stop, executor).map(|()| None) };
    let mut needs = Needs::default();
    loop {
        let first_line = executor.lines();
        let automaton = allowed
            .has(Reduction::Automaton)
            .then(|| compile(task, needs, should_stop, executor))
            .transpose()?
            .flatten();
        let Task { instance, goal, .. } = task;
        let context =
            Context { instance, goal, automaton: automaton.as_ref(), allowed, needs, ring: Ring::new(instance.n()) };
        match (Planner { context, should_stop, executor }).route(task) {
            Err(End::Halted(Halt::Gap(gap))) if needs.learn(gap) => executor.give_up(first_line, gap.explain()),
            result => return result.map(|()| automaton.map(|it| it.memories())),
        }
    }
}

fn compile(
    task: Task<'_>,
    needs: Needs,
    should_stop: ShouldStop<'_>,
    executor: &mut impl Executor,
) -> Result<Option<Automaton>, End> {
    let (line, horizon) = (executor.lines(), task.goal.horizon(task.instance));
    let kept = if let (Goal::Lemma(_, lemma), true) = (task.goal, needs.memories) { Some(&lemma.rounds) } else { None };
    let label = format!("rounds 0..{horizon}, automaton{}", advice::keeping(needs));
    let compiled =
        executor.derive(label, Reductions::from_iter([Reduction::Automaton]), |_| {
            match Automaton::compile(task.instance, horizon, kept, should_stop) {
                Err(NoAutomaton::Halted(halt)) => Err(halt),
                compiled => Ok(compiled),
            }
        })?;
    if let Err(cause) = &compiled {
        executor.give_up(line, &format!("the step itself is run, as {cause}"));
        advice::without_automaton(cause).into_iter().for_each(|advice| executor.advise(advice));
    }
    Ok(compiled.ok())
}

/// Where only the order of IDs matters, there is no end to those that can be faked.
fn has_endless_fake_ids(instance: &Instance, automaton: Option<&Automaton>) -> bool {
    instance.switches.fake_ids
        && instance.faulty() > 0
        && instance.about.ids == IdSpace::Ordered
        && automaton.is_none_or(|it| it.handles_ids)
}

fn literally(
    Task { instance, goal, .. }: Task<'_>,
    should_stop: ShouldStop<'_>,
    executor: &mut impl Executor,
) -> Result<(), End> {
    if let Some(doubt) = executor.run(&LiteralStage { instance, goal })? {
        return Err(End::Undecided(doubt.explain().to_owned()));
    }
    let automaton = has_endless_fake_ids(instance, None)
        .then(|| Automaton::compile(instance, goal.horizon(instance), None, should_stop).ok());
    if has_endless_fake_ids(instance, automaton.flatten().as_ref()) {
        Err(End::Undecided(ENDLESS_FAKE_IDS.to_owned()))
    } else {
        Ok(())
    }
}

impl<'a, E: Executor> Planner<'a, E> {
    fn route(&mut self, task: Task<'_>) -> Result<(), End> {
        let (context, first_line) = (self.context, self.executor.lines());
        let switches = context.instance.switches;
        let may_focus =
            context.allows_all(&Reduction::FOCUS) && !has_endless_fake_ids(context.instance, context.automaton);
        let unproved = match may_focus.then(|| self.focus()).transpose()? {
            Some(None) => return Ok(()),
            unproved => unproved.flatten(),
        };
        let may_count = context.allows_all(&Reduction::JOINT) && !switches.crash && !switches.fake_ids;
        let cut = unproved.as_ref().filter(|_| may_count).map(|it| self.first_cut(it)).transpose()?.flatten();
        let approaches = cut.as_ref().map(|cut| self.approaches(cut)).transpose()?.unwrap_or_default();
        let mut outcome = Outcome::Open;
        for (cut, approach) in cut.iter().flat_map(|cut| approaches.iter().map(move |it| (cut, it))) {
            outcome = self.by_census(cut, approach, false)?;
            match outcome {
                Outcome::Holds => return Ok(()),
                Outcome::InDoubt => break,
                Outcome::Open => {}
            }
        }
        if cut.is_none() {
            self.executor.give_up(first_line, GHOSTS_WIN);
        }
        self.executor.advise(advice::after_focus(&context, unproved.as_ref(), cut.as_ref()));
        self.try_to_refute(&Tracing::new(context, unproved.as_ref()))?;
        if let Some((cut, approach)) = cut.as_ref().zip(approaches.first())
            && self.count_thoroughly(cut, approach, outcome)?
        {
            return Ok(());
        }
        self.executor.give_up(first_line, "the search from its cut left a doubt");
        let is_partial = |it: Unproved<'_>| it.stage.is_solo || it.stage.judged == Judged::Collisions;
        if unproved.is_some_and(is_partial) && self.by_focus(FocusStage::new(context, Judged::All, false))?.is_none() {
            return Ok(());
        }
        self.executor.give_up(first_line, GHOSTS_WIN);
        if switches.fake_ids { literally(task, self.should_stop, self.executor) } else { self.exactly() }
    }

    /// `None` if focus proves the goal.
    fn focus(&mut self) -> Result<Option<Unproved<'a>>, End> {
        let (context, first_line) = (self.context, self.executor.lines());
        let stage = |judged: Judged, is_solo: bool| FocusStage::new(context, judged, is_solo);
        let has_list = context.instance.about.exposure.list.is_some();
        if context.scope() == Scope::Each {
            match self.by_focus(stage(Judged::All, true))? {
                Some(_) if !has_list => self.executor.give_up(first_line, GHOSTS_WIN),
                unproved => return Ok(unproved),
            }
        }
        match context.goal {
            Goal::Properties(properties) if has_list && context.allows(Reduction::ForgetLists) => {
                match self.by_focus(stage(Judged::Collisions, false))? {
                    None if *properties != [Property::NoDoubleSettle] => self.by_focus(stage(Judged::All, true)),
                    unproved => Ok(unproved),
                }
            }
            _ => self.by_focus(stage(Judged::All, false)),
        }
    }

    fn count_thoroughly(&mut self, cut: &FirstCut, approach: &Approach, mut outcome: Outcome) -> Result<bool, End> {
        if outcome == Outcome::Open {
            outcome = self.by_census(cut, approach, true)?;
        }
        // Anonymous robots may be ranked in two orders that contradict each other.
        let named = Approach { blocks: self.context.single_ids(), rounds: Vec::new(), ..approach.clone() };
        if outcome != Outcome::Holds && cut.leaders == 0 && named != *approach {
            outcome = self.by_census(cut, &named, true)?;
        }
        Ok(outcome == Outcome::Holds)
    }

    fn exactly(&mut self) -> Result<(), End> {
        let cohorts = ExactStage { context: self.context, blocks: self.context.blocks(0) };
        let named = ExactStage { context: self.context, blocks: self.context.single_ids() };
        if cohorts.has_anonymous() && self.holds(&cohorts)? || self.holds(&named)? {
            return Ok(());
        }
        Err(End::Undecided(Doubt::Unconfirmed.explain().to_owned()))
    }
}
