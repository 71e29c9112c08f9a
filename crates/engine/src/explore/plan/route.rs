//! From a question to a verdict. Each step either proves the goal, finds a counterexample, or hands on to a finer one.

use super::concretely::GuidedStage;
use super::counted::Leftover;
use super::exact::ExactStage;
use super::focus_stage::FocusStage;
use super::formations::Unproved;
use super::literal::LiteralStage;
use super::planner::Planner;
use super::stage::{End, Executor, Stage};
use super::tracing::{Depth, Tracing};
use crate::automaton::{Automaton, Kept, NoAutomaton};
use crate::effort::{Gap, Halt, ShouldStop};
use crate::explore::context::{Context, Needs};
use crate::explore::pair::Judged;
use crate::explore::reductions::{Reduction, Reductions};
use crate::explore::ring::Ring;
use crate::explore::witness::Doubt;
use crate::model::{IdSpace, Scope};
use crate::program::{Goal, Instance, Property, Switches, Trusted};
use crate::ring::{Bits, bits};
use crate::simulate::Schedule;
use itertools::Itertools;

const ENDLESS_FAKE_IDS: &str = "no run with one fake ID between any two real ones breaks it, but the program \
    handles IDs of which only the order matters, and no search covers every fake one; declare numbered IDs";
const ONLY_FOCUS: &str = "of the reduced searches, only focus covers robots that vanish";

const MOST_BRIEF_CLASSES: usize = 256;
const POLLS_OF_A_BRIEF_SEARCH: u64 = 40_000_000;

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub instance: &'a Instance,
    pub goal: &'a Goal,
    /// Those that may be used; `None` for the literal search.
    pub reductions: Option<Reductions>,
    pub counts_memories: bool,
}

/// `Ok` if the goal holds, with the number of memories if an automaton has counted them.
pub fn decide(task: Task<'_>, should_stop: ShouldStop<'_>, executor: &mut impl Executor) -> Result<Option<usize>, End> {
    let Some(allowed) = task.reductions else { return literally(task, should_stop, executor).map(|()| None) };
    let Task { instance, goal, .. } = task;
    if is_within_the_reductions(instance, goal) {
        // These two switches only take runs away, so a proof without them counts.
        let switches = Switches { oriented: false, trusted: Trusted::NOBODY, ..instance.switches };
        let (wider, first_line) = (Instance { switches, ..instance.clone() }, executor.lines());
        let is_wider = switches != instance.switches;
        let reason = match by_reductions(Task { instance: &wider, ..task }, allowed, should_stop, executor) {
            Err(End::Counterexample(run)) if is_wider => {
                let run = Schedule { instance: instance.clone(), ..*run };
                if matches!(run.breach(goal), Ok(Some(_))) {
                    return Err(End::Counterexample(run.into()));
                }
                "its counterexample is not a run under the switches"
            }
            Err(End::Halted(Halt::Faulty(_))) if is_wider => "the step fails in a run that the switches may rule out",
            Err(End::Halted(Halt::Gap(Gap::Places))) => Gap::Places.explain(),
            Err(End::Undecided(reason)) if reason == ONLY_FOCUS => ONLY_FOCUS,
            result => return result,
        };
        executor.give_up(first_line, reason);
    }
    if allowed.has(Reduction::Sampling) && executor.seeks_counterexamples() {
        let line = executor.lines();
        executor.run(&GuidedStage { instance, goal })?;
        executor.give_up(line, "it found no counterexample");
    }
    literally(task, should_stop, executor).map(|()| None)
}

/// Otherwise the plan has only guided runs and the literal search.
fn is_within_the_reductions(instance: &Instance, goal: &Goal) -> bool {
    let is_other_goal =
        matches!(goal, Goal::All(_)) || goal.includes(Property::Gathering) || goal.includes(Property::Exploration);
    !(is_other_goal || instance.switches.dynamic) && instance.about.exposure.values.is_empty()
}

fn by_reductions(
    task: Task<'_>,
    allowed: Reductions,
    should_stop: ShouldStop<'_>,
    executor: &mut impl Executor,
) -> Result<Option<usize>, End> {
    let mut needs = Needs::default();
    loop {
        let first_line = executor.lines();
        let automaton = allowed
            .has(Reduction::Automaton)
            .then(|| compile(task, needs, should_stop, executor))
            .transpose()?
            .flatten();
        let Task { instance, goal, counts_memories, .. } = task;
        let context = Context {
            instance,
            goal,
            automaton: automaton.as_ref(),
            allowed,
            needs,
            counts_memories,
            ring: Ring::new(instance.n()),
        };
        match (Planner { context, should_stop, executor, companies: Vec::new() }).route(task) {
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
    let kept = match task.goal {
        Goal::Lemma(_, lemma) if needs.memories => Kept::After(&lemma.rounds),
        _ if task.counts_memories => Kept::Count,
        _ => Kept::Nothing,
    };
    let label = format!("rounds 0..{horizon}, automaton{}", keeping(needs));
    let compiled = executor.derive(label, Reductions::from_iter([Reduction::Automaton]), |_| {
        let compiled = Automaton::compile(task.instance, horizon, kept, should_stop);
        if let Err(NoAutomaton::Halted(halt, _)) = compiled { Err(halt) } else { Ok(compiled) }
    });
    let compiled = compiled?;
    if let Err(cause) = &compiled {
        executor.give_up(line, &format!("the step itself is run, as {cause}"));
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
        .then(|| Automaton::compile(instance, goal.horizon(instance), Kept::Nothing, should_stop).ok());
    if has_endless_fake_ids(instance, automaton.flatten().as_ref()) {
        Err(End::Undecided(ENDLESS_FAKE_IDS.to_owned()))
    } else {
        Ok(())
    }
}

impl<'a, E: Executor> Planner<'a, E> {
    /// Proofs and refutations take turns, the cheap ones first.
    fn route(&mut self, task: Task<'_>) -> Result<(), End> {
        let (context, first_line) = (self.context, self.executor.lines());
        let may_focus =
            context.allows_all(&Reduction::FOCUS) && !has_endless_fake_ids(context.instance, context.automaton);
        let mut unproved = match may_focus.then(|| self.focus()).transpose()? {
            Some(None) => return Ok(()),
            unproved => unproved.flatten(),
        };
        let switches = context.instance.switches;
        if switches.vanish && !switches.crash && context.instance.faulty() > 0 {
            return Err(End::Undecided(ONLY_FOCUS.to_owned()));
        }
        let mut leftovers: Vec<Leftover<'a>> = Vec::new();
        if self.count_briefly(unproved.as_ref(), Unproved::simplest_cut, &mut leftovers)? {
            return Ok(());
        }
        for depth in [Depth::Brief, Depth::Long] {
            self.try_to_refute(&Tracing::new(context, unproved.as_ref(), depth))?;
            if let Some(coarse) = unproved.take() {
                let Some(finer) = self.refine_focus(coarse, depth)? else { return Ok(()) };
                unproved = Some(finer);
            }
            for choose_cut in [Unproved::simplest_cut, Unproved::first_gathering] {
                if self.count_briefly(unproved.as_ref(), choose_cut, &mut leftovers)? {
                    return Ok(());
                }
            }
            if depth == Depth::Brief && !context.instance.switches.fake_ids && self.exactly_if_brief()? {
                return Ok(());
            }
        }
        if leftovers.first().map(|it| self.count_thoroughly(it)).transpose()? == Some(true) {
            return Ok(());
        }
        self.executor.give_up(first_line, "the searches that build on it left a doubt");
        if context.instance.switches.fake_ids {
            literally(task, self.should_stop, self.executor)
        } else {
            self.exactly(task)
        }
    }

    /// `None` if focus proves the goal.
    fn focus(&mut self) -> Result<Option<Unproved<'a>>, End> {
        let context = self.context;
        let stage = |judged: Judged, is_solo: bool| FocusStage::new(context, judged, is_solo);
        let has_list = context.instance.about.exposure.list.is_some();
        if context.scope() == Scope::Each {
            let unproved = self.by_focus(stage(Judged::All, true))?;
            if unproved.is_none() || has_list {
                return Ok(unproved);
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

    /// Where robots start gathered there are few classes, and they may well be small.
    fn exactly_if_brief(&mut self) -> Result<bool, End> {
        for blocks in [self.context.blocks(0), self.context.single_ids()].into_iter().dedup() {
            let mut stage = ExactStage { context: self.context, blocks, polls: None };
            let classes = stage.classes().take(MOST_BRIEF_CLASSES + 1).count();
            stage.polls = Some(POLLS_OF_A_BRIEF_SEARCH / classes.max(8) as u64);
            if classes <= MOST_BRIEF_CLASSES && self.holds(&stage)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn exactly(&mut self, task: Task<'_>) -> Result<(), End> {
        let cohorts = ExactStage { context: self.context, blocks: self.context.blocks(0), polls: None };
        let named = ExactStage { context: self.context, blocks: self.context.single_ids(), polls: None };
        if cohorts.has_anonymous() && self.holds(&cohorts)? || self.holds(&named)? {
            return Ok(());
        }
        // A script may put an ID in a list that is too large for any other search.
        if self.context.instance.about.exposure.list.is_some() {
            return literally(task, self.should_stop, self.executor);
        }
        Err(End::Undecided(Doubt::Unconfirmed.explain().to_owned()))
    }
}

/// What the goal makes a search keep apart, for a label.
fn keeping(needs: Needs) -> String {
    let ids = match needs.named {
        0 => None,
        Bits::MAX => Some("all IDs".to_owned()),
        named => Some(format!("ID {}", ranges(named))),
    };
    let kept = needs.memories.then(|| "memories".to_owned()).into_iter().chain(ids).join(" and ");
    if kept.is_empty() { kept } else { format!(" keeping {kept}") }
}

/// "1..3, 7"
fn ranges(ids: Bits) -> String {
    let runs = bits(ids)
        .map(|bit| (bit + 1, bit + 1))
        .coalesce(|a, b| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) });
    runs.map(|(low, high)| if low == high { low.to_string() } else { format!("{low}..{high}") }).join(", ")
}
