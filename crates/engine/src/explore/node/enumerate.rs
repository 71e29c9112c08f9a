//! Running the program of every robot on a node under every combination of answers.

use super::answers::{NodeAnswers, Resident};
use super::run::Run;
use super::share::{Part, for_each_share};
use super::site::Site;
use crate::automaton::{Behaviour, Filter, Reaction, Step};
use crate::effort::{Gap, Halt, ShouldStop, poll};
use crate::explore::cohort::{Cohort, Place};
use crate::explore::context::Context;
use crate::explore::reductions::Reduction;
use crate::explore::undecided::{ABSENT, Stranger};
use crate::ring::{Bits, Dir, Move, Signal, SmallId, bits};

/// One way for the round to go on the node.
pub(in crate::explore) struct Leaf<'a> {
    /// What is decided about each of the site's visitors.
    pub conduct: &'a [Stranger],
    /// The node's port, if it is known by now.
    pub port: Option<Dir>,
    pub runs: &'a [Run],
    pub lies: &'a [Stranger],
    pub share: &'a [Part],
    /// The result of each honest part of `share`, with the move of the robot that it follows.
    pub parts: &'a [Cohort],
    /// The same, normalized.
    pub cohorts: &'a [Cohort],
}

pub(in crate::explore) struct Enumerator<'a> {
    pub behaviour: Behaviour<'a>,
    context: Context<'a>,
    blocks: &'a [Bits],
    should_stop: ShouldStop<'a>,
    answers: NodeAnswers,
    runs: Vec<Run>,
    lies: Vec<Stranger>,
    share: Vec<Part>,
    parts: Vec<Cohort>,
    cohorts: Vec<Cohort>,
}

impl<'a> Enumerator<'a> {
    pub fn new(context: Context<'a>, blocks: &'a [Bits], should_stop: ShouldStop<'a>) -> Enumerator<'a> {
        let (robots, equivocates) = (context.instance.k(), context.instance.switches.equivocate);
        Enumerator {
            behaviour: context.behaviour(),
            context,
            blocks,
            should_stop,
            answers: NodeAnswers { robots, equivocates, ..NodeAnswers::default() },
            runs: Vec::new(),
            lies: Vec::new(),
            share: Vec::new(),
            parts: Vec::new(),
            cohorts: Vec::new(),
        }
    }

    /// Hands `sink` every leaf of the round that follows `round`.
    pub fn enumerate(&mut self, site: &Site, round: usize, mut sink: impl FnMut(&Leaf<'_>)) -> Result<(), Halt> {
        self.describe(site, round);
        let lies = self.context.lies();
        let strangers = site.visitors.iter().map(|visitor| {
            let by_entry: u64 = bits(visitor.entries.into()).map(|entry| Signal::with_entry(Move::ALL[entry])).sum();
            Stranger::new(by_entry & lies | if visitor.surely_here { 0 } else { ABSENT })
        });
        let listable = if self.context.instance.about.exposure.list.is_some() { self.context.every_id() } else { 0 };
        loop {
            poll(self.should_stop)?;
            let answers = &mut self.answers;
            answers.conduct.reset(strangers.clone());
            answers.sizes.clear();
            (answers.port, answers.is_impossible) = (site.port, false);
            if !self.context.allows(Reduction::DecideWhenObserved) {
                answers.port = Some(site.port.unwrap_or_else(|| answers.shared.choose_from(&Dir::BOTH)));
                answers.conduct.decide_all(listable, &mut answers.shared);
            }
            if self.run_residents(round)?
                && !self.answers.is_impossible
                && self.answers.untracked_here() <= site.most_untracked
            {
                self.share_out(site.cap, &mut sink)?;
            }
            if !self.answers.shared.advance() {
                return Ok(());
            }
        }
    }

    fn describe(&mut self, site: &Site, round: usize) {
        let answers = &mut self.answers;
        self.behaviour.begin();
        answers.shared.clear();
        answers.private.clear();
        answers.needs_names = false;
        answers.count_limit = self.context.automaton.map_or(answers.robots, |it| it.table(round).count_limit);
        answers.visitors.clear();
        answers.visitors.extend(site.visitors.iter().map(|&it| (it, self.blocks[usize::from(it.block)])));
        answers.residents.clear();
        answers.residents.extend(site.cohorts.iter().map(|&cohort| {
            let (signal, list) = self.behaviour.face(round, cohort.state(), cohort.entry());
            let carries = |slot: u8| cohort.place() == Place::With(slot.into());
            let carrier = site.visitors.iter().position(|visitor| visitor.slot.is_some_and(carries));
            Resident { cohort, ids: self.blocks[cohort.block()], signal, list, carrier }
        }));
    }

    /// Returns false if some robot has no possible run.
    fn run_residents(&mut self, round: usize) -> Result<bool, Halt> {
        self.runs.clear();
        self.lies.clear();
        let open_lie = Stranger::new(self.context.lies() & Signal::with_entry(Move::Stay));
        for resident in 0..self.answers.residents.len() {
            let (cohort, first_run) = (self.answers.residents[resident].cohort, self.runs.len());
            loop {
                poll(self.should_stop)?;
                let answers = &mut self.answers;
                (answers.asker, answers.rank, answers.has_picked) = (resident, None, false);
                answers
                    .lies
                    .reset(std::iter::repeat_n(open_lie, if answers.equivocates { answers.visitors.len() } else { 0 }));
                let robot = cohort.with_count(1).on(0).with_entry(Move::Stay);
                let result = match self.behaviour.step(round, cohort.state(), answers) {
                    Reaction::Step(step) if step.next >= Cohort::MOST_STATES => return Err(Halt::OutOfMemory),
                    Reaction::Step(step) => Some(self.result_of(robot, step)),
                    Reaction::Fault => Some((robot.failed(), None)),
                    Reaction::Impossible => None,
                };
                let NodeAnswers { rank, has_picked, needs_names, .. } = self.answers;
                if needs_names {
                    return Err(Halt::Gap(Gap::Ids));
                }
                let lies = self.lies.len()..self.lies.len() + self.answers.lies.all.len();
                self.lies.extend_from_slice(&self.answers.lies.all);
                self.runs.extend(result.map(|(result, follows)| Run {
                    resident,
                    rank,
                    has_picked,
                    lies,
                    result,
                    follows,
                }));
                if !self.answers.private.advance() {
                    break;
                }
            }
            if self.runs.len() == first_run {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    fn result_of(&mut self, robot: Cohort, step: Step) -> (Cohort, Option<usize>) {
        let after = robot.with_state(step.next).with_status(robot.status().or(step.status)).with_entry(step.step);
        let Some(leader) = step.follows.map(SmallId::bit) else { return (after, None) };
        let answers = &mut self.answers;
        if let Some(resident) = answers.residents.iter().position(|it| it.ids & leader != 0) {
            answers.needs_names |= answers.residents[resident].ids != leader;
            return (after, Some(resident));
        }
        let carrier =
            (0..answers.visitors.len()).find(|&it| answers.visitor_matches(it, &Filter::anyone(leader), false));
        let slot = carrier.map(|it| answers.visitors[it].0.slot.expect("a Byzantine robot with a name is tracked"));
        (slot.map_or(after, |slot| after.at(Place::With(slot.into()))), None)
    }

    fn share_out(&mut self, cap: Option<usize>, sink: &mut impl FnMut(&Leaf<'_>)) -> Result<(), Halt> {
        let Enumerator { answers, runs, lies, share, parts, cohorts, .. } = self;
        let mut emit = |share: &[Part]| {
            parts.clear();
            parts.extend(share.iter().filter_map(|part| match *part {
                Part::Honest { run, count } => Some(resolve_follow(run, runs, share).with_count(count)),
                Part::Byzantine(_) => None,
            }));
            cohorts.clone_from(parts);
            Cohort::normalize(cohorts, cap);
            sink(&Leaf { conduct: &answers.conduct.all, port: answers.port, runs, lies, share, parts, cohorts });
        };
        if runs.len() == answers.residents.len() && runs.iter().all(|run| run.rank.is_none()) {
            share.clear();
            share.extend(
                answers.residents.iter().enumerate().map(|(run, it)| Part::Honest { run, count: it.cohort.count() }),
            );
            emit(share);
            return Ok(());
        }
        let visitors = answers.visitors.iter().enumerate().filter(|&(at, _)| !answers.conduct.all[at].may_be_absent());
        let present: Vec<(usize, Bits)> = visitors.map(|(index, &(_, ids))| (index, ids)).collect();
        for_each_share(&answers.residents, runs, &present, self.should_stop, emit)
    }
}

/// The run's result with the move of the robot at the head of its chain. A circle stays.
#[inline]
fn resolve_follow(run: usize, runs: &[Run], share: &[Part]) -> Cohort {
    let mut head = &runs[run];
    for _ in 0..=share.len() {
        let Some(leader) = head.follows else {
            return runs[run].result.at(head.result.place()).with_entry(head.result.entry());
        };
        let mut taken =
            share.iter().filter_map(|part| if let Part::Honest { run, .. } = part { Some(&runs[*run]) } else { None });
        head = taken.find(|it| it.resident == leader).expect("a followed robot is on the node");
    }
    runs[run].result
}
