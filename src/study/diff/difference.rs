//! From a run of the twin to a run of each program, in which the plain simulator shows the difference.

use super::conduct::{Conduct, Face, Motion, Next};
use super::pairing::{NEW, OLD, Pairing, SIDES};
use super::twin::{Diary, Twin};
use crate::program::Machine;
use crate::ring::{Id, IdSet, Move};
use crate::simulate::{Body, Frame, Pick, Schedule, Stepper, Thought};
use itertools::Itertools;
use std::ops::ControlFlow;

pub(crate) struct Difference {
    pub round: usize,
    /// Its ID as the runs give it.
    pub robot: u64,
    pub node: usize,
    /// Whether it is proved that no run has a difference in an earlier round.
    pub is_earliest: bool,
    /// Of the old program, and of the new.
    pub accounts: [Account; 2],
}

/// The robot's step under one program, in words.
pub(crate) struct Account {
    pub memory: String,
    pub read: Vec<String>,
    pub does: String,
    /// The adversary acts up to the round of the difference.
    pub run: Schedule,
}

/// One robot's step in the simulator.
struct Observed {
    before: Body,
    memory: String,
    thought: Thought,
    conduct: Conduct,
}

impl Difference {
    /// `run` is the twin's, and marks a robot in `round`. `None` if the programs alone do not differ there.
    pub(super) fn confirmed(pairing: &Pairing, run: &Schedule, round: usize) -> Result<Option<Difference>, String> {
        let runs = separate(pairing, run, round)?;
        let (old, new) = (observe(pairing, OLD, &runs[OLD], round)?, observe(pairing, NEW, &runs[NEW], round)?);
        let Some((old, new)) = old.iter().zip(&new).find(|(old, new)| old.conduct != new.conduct) else {
            return Ok(None);
        };
        let account = |side: usize, own: &Observed, other: &Observed| {
            let labels = &run.labels;
            Account {
                memory: format!("{}; its clockwise is {}", labels.in_text(&own.memory), sign(own.before.sense.into())),
                read: own.thought.read.iter().map(|line| labels.in_text(line)).collect(),
                does: labels.in_text(&in_words(pairing, side, own, &other.conduct)),
                run: runs[side].clone(),
            }
        };
        let accounts = [account(OLD, old, new), account(NEW, new, old)];
        Ok(Some(Difference {
            round,
            robot: run.label(old.before.id),
            node: old.before.node,
            is_earliest: false,
            accounts,
        }))
    }
}

/// The same adversary for each program: with the picks that it asks for, and the lies in the fields that it has.
fn separate(pairing: &Pairing, run: &Schedule, round: usize) -> Result<[Schedule; 2], String> {
    let (diary, mut leaders) = (Diary::default(), Vec::<(usize, Id, Pick)>::new());
    let mut stepper = Stepper::new(&run.instance);
    stepper.machine = Box::new(Twin::new(pairing, Some(&diary)));
    run.play_with(&mut stepper, false, true, |frame| {
        for (body, thought) in frame.world.bodies.iter().zip(frame.thoughts) {
            let picked = thought.picks.iter().filter(|pick| matches!(pick, Pick::Leader(_)));
            leaders.extend(picked.map(|&pick| (frame.round, body.id, pick)));
        }
        until(frame, round)
    })?;
    let code = |pick: Pick| match pick {
        Pick::Id(id) | Pick::Leader(id) => i64::try_from(run.label(id)).unwrap_or(i64::MAX),
        Pick::Dir(dir) => Move::from(dir).sign(),
    };
    Ok(SIDES.map(|side| {
        let mut own = Schedule { instance: pairing.instances[side].clone(), ..run.clone() };
        let exposure = &pairing.instances[side].about.exposure;
        own.rounds.resize(round, Default::default());
        for orders in &mut own.rounds {
            orders.choices.clear();
            for lie in orders.deeds.values_mut().flat_map(|deed| deed.lies_mut()) {
                lie.flags = pairing.flags(side, lie.flags) & exposure.flag_bits;
                lie.heading = if exposure.heading.is_some() { lie.heading } else { Move::Stay };
                lie.list = if exposure.list.is_some() { lie.list.clone() } else { IdSet::new() };
            }
        }
        let diary = diary.borrow();
        let picks = diary.iter().flat_map(|(round, robot, picks)| picks[side].iter().map(|&it| (*round, *robot, it)));
        for (round, robot, pick) in picks.chain(leaders.iter().copied()) {
            own.rounds[round - 1].choices.entry(robot).or_default().push(code(pick));
        }
        own.tidy();
        own
    }))
}

fn until(frame: &Frame<'_>, round: usize) -> ControlFlow<()> {
    if frame.round < round { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

/// The step of each robot that runs the program in `round`.
fn observe(pairing: &Pairing, side: usize, run: &Schedule, round: usize) -> Result<Vec<Observed>, String> {
    let (mut earlier, mut observed) = (Vec::<Body>::new(), Vec::new());
    let face = |machine: &dyn Machine, body: &Body| Face::of(pairing, side, machine, body.memory, body.sense);
    run.play(true, |frame| {
        let steps = earlier.iter().zip(&frame.world.bodies).zip(frame.thoughts).filter(|_| frame.round == round);
        for ((before, after), thought) in steps.filter(|((before, after), _)| before.acts() && !after.removed) {
            let motion = match thought.leader.filter(|&leader| leader != after.id) {
                Some(leader) => Motion::Follow(leader),
                // What counts is the move that it meant to make.
                None => Motion::Step(thought.held_back.unwrap_or(after.entry)),
            };
            let next = Next::of(after.status, round == run.instance.last_round, face(frame.machine, after));
            let conduct = Conduct { shows: face(frame.machine, before), motion, status: after.status, next };
            let memory = frame.machine.describe(before.memory);
            observed.push(Observed { before: *before, memory, thought: thought.clone(), conduct });
        }
        earlier.clone_from(&frame.world.bodies);
        until(frame, round)
    })?;
    Ok(observed)
}

/// What it shows is told only where the other program's robot shows something else.
fn in_words(pairing: &Pairing, side: usize, own: &Observed, other: &Conduct) -> String {
    let Conduct { shows, motion, status, next } = &own.conduct;
    let mut parts: Vec<String> = Vec::new();
    parts.extend((*shows != other.shows).then(|| format!("shows {}", face_in_words(pairing, side, shows))));
    parts.push(match *motion {
        Motion::Step(Move::Stay) => "stays".to_owned(),
        Motion::Step(step) => format!("moves {}", sign(step)),
        Motion::Follow(leader) => format!("follows robot {leader}"),
    });
    parts.extend((status.settled && !own.before.status.settled).then(|| "settles".to_owned()));
    parts.extend(match (next, &other.next) {
        (Next::Terminated, _) => Some("terminates".to_owned()),
        (Next::OutOfRounds, _) => Some("has not terminated in its last round".to_owned()),
        (Next::Shows(face), Next::Shows(other)) => {
            (face != other).then(|| format!("then shows {}", face_in_words(pairing, side, face)))
        }
        (Next::Shows(_), _) => Some("goes on to the next round".to_owned()),
    });
    let reason = Some(own.thought.reason).filter(|reason| !reason.is_empty());
    parts.join(", ") + &reason.map(|reason| format!(" (\"{reason}\")")).unwrap_or_default()
}

fn face_in_words(pairing: &Pairing, side: usize, face: &Face) -> String {
    let exposure = &pairing.instances[side].about.exposure;
    let flags = pairing.flag_names(side).into_iter().enumerate().filter(|(flag, _)| face.flags >> flag & 1 == 1);
    let mut parts = flags.map(|(_, name)| name.unwrap_or("a flag").to_owned()).collect_vec();
    let (heading, list) = (exposure.heading.unwrap_or("heading"), exposure.list.unwrap_or("list"));
    parts.extend((face.heading != Move::Stay).then(|| format!("{heading} {}", sign(face.heading))));
    parts.extend((!face.list.is_empty()).then(|| format!("{list} {:?}", face.list)));
    let values = exposure.values.iter().enumerate();
    parts.extend(values.map(|(field, it)| format!("{} = {}", it.name, it.domain.value(face.values.get(field)))));
    if parts.is_empty() { "nothing".to_owned() } else { parts.join(" and ") }
}

fn sign(step: Move) -> String {
    format!("{:+}", step.sign())
}
