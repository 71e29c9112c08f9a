//! From a path through the joint search's states to a run that the simulator confirms.
//!
//! A path may begin at a cut and end at one. The rounds before it are played from the path's own
//! placement with an idle adversary, and those after it with a few random ones. Either guess can be
//! wrong, and then there is simply no counterexample.

use super::naming::assign_ids;
use super::picks::{Wanted, add_picks};
use crate::concrete::with_ending;
use crate::effort::{Halt, poll};
use crate::explore::cohort::{Cohort, Place};
use crate::explore::context::Context;
use crate::explore::joint::{Fate, Meeting, Path, Search};
use crate::ring::{Bits, Dir, Id, Move, bits, narrow};
use crate::simulate::{Placement, RoundSchedule, Schedule, Stepper};
use fastrand::Rng;
use itertools::Itertools;
use std::ops::ControlFlow;

const ENDINGS_TRIED: u64 = 24;

pub(super) enum Attempt {
    Confirmed(Schedule),
    /// The run that was tried first, if the robots could be named.
    Missed(Option<Schedule>),
}

/// One robot, followed along the path.
struct Token {
    ids: Bits,
    start_node: usize,
    role: Role,
    /// Its place in the first ranking that it took part in: which ranking, and where in it.
    order: Option<(usize, usize)>,
    /// The index of the round in the path before which it crashes.
    removed: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Honest(Cohort),
    /// With its slot.
    Byzantine(usize),
}

/// The robots of a path, and what each of them does.
struct Casting<'p> {
    path: &'p Path,
    tokens: Vec<Token>,
    /// The robots of each ranking, in ascending order of ID.
    chains: Vec<Vec<usize>>,
    /// The index of a round in the path, a meeting in it, a robot there, and its fate.
    fates: Vec<(usize, &'p Meeting, usize, &'p Fate)>,
}

/// Each crowd at the path's start needs one of `leaders`, if there are any.
pub(super) fn concrete_run(search: &mut Search<'_>, path: &Path, leaders: Bits) -> Result<Attempt, Halt> {
    let context = search.style.context;
    let mut casting = Casting::new(path, search.style.blocks, &context);
    casting.appoint(leaders, context.instance.params.id_bound());
    let allowed: Vec<Bits> = casting.tokens.iter().map(|token| token.ids).collect();
    let Some(ids) = assign_ids(&allowed, &casting.chains) else { return Ok(Attempt::Missed(None)) };
    let (schedule, wanted) = casting.schedule(&ids.into_iter().map(Id::new).collect_vec(), &context);
    let (mut first, mut stepper) = (None::<Schedule>, Stepper::quick(context.instance));
    for seed in 0..ENDINGS_TRIED {
        poll(search.should_stop)?;
        let mut attempt = Schedule { ports: ports(path, context.ring.n, seed), ..schedule.clone() };
        undo_drift(&mut attempt, path.first_round, &mut stepper)?;
        add_picks(&mut attempt, &wanted, context.keeps_memories(), &mut search.memo().enumerator.behaviour);
        let mut attempt = with_ending(&attempt, if seed % 2 == 0 { seed / 4 } else { 0 }, &mut stepper);
        attempt.mend_choices(&mut stepper).map_err(Halt::Faulty)?;
        if attempt.breach_by(&mut stepper, context.goal).map_err(Halt::Faulty)?.is_some() {
            return Ok(Attempt::Confirmed(attempt));
        }
        first = first.or(Some(attempt));
    }
    Ok(Attempt::Missed(first))
}

/// The ports that the path read. The others all lead one way for the first two seeds, and at random after that.
fn ports(path: &Path, n: usize, seed: u64) -> Vec<Dir> {
    let mut rng = Rng::with_seed(seed);
    let mut ports: Vec<Dir> =
        (0..n).map(|_| Dir::BOTH[narrow::<usize, _>(if seed < 2 { seed } else { rng.u64(..2) })]).collect();
    for meeting in path.rounds.iter().rev().flatten() {
        ports[meeting.node] = meeting.port.unwrap_or(ports[meeting.node]);
    }
    ports
}

/// If the rounds before the path move a robot, starts all honest ones so far back that it arrives where it belongs.
fn undo_drift(schedule: &mut Schedule, rounds: usize, stepper: &mut Stepper<'_>) -> Result<(), Halt> {
    let (n, mut drift) = (schedule.ports.len(), 0);
    let Some(index) = schedule.robots.iter().position(|robot| !robot.byzantine) else { return Ok(()) };
    let played = schedule.play_with(stepper, false, true, |frame| {
        drift = frame.world.bodies[index].node + n - schedule.robots[index].node;
        if frame.round < rounds { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    played.map_err(Halt::Faulty)?;
    schedule
        .robots
        .iter_mut()
        .filter(|robot| !robot.byzantine)
        .for_each(|robot| robot.node = (robot.node + 2 * n - drift) % n);
    Ok(())
}

impl<'p> Casting<'p> {
    fn new(path: &'p Path, blocks: &[Bits], context: &Context<'_>) -> Casting<'p> {
        let token = |block: usize, start_node: usize, role: Role| Token {
            ids: blocks[block],
            start_node,
            role,
            order: None,
            removed: None,
        };
        let honest = path.start.cohorts.iter().flat_map(|&cohort| std::iter::repeat_n(cohort.kind(), cohort.count()));
        let honest = honest.map(|kind| token(kind.block(), node_of(kind, path, 0), Role::Honest(kind)));
        let byzantine = path.start.byzantine.iter().enumerate();
        let byzantine =
            byzantine.map(|(slot, robot)| token(robot.block.into(), path.nodes[0][slot], Role::Byzantine(slot)));
        let mut casting =
            Casting { path, tokens: honest.chain(byzantine).collect(), chains: Vec::new(), fates: Vec::new() };
        for (index, meetings) in path.rounds.iter().enumerate() {
            for gone in &path.removed[index] {
                let alike =
                    casting.tokens.iter_mut().filter(|it| it.removed.is_none() && it.role == Role::Honest(gone.kind()));
                alike.take(gone.count()).for_each(|token| token.removed = Some(index));
            }
            let first_fate = casting.fates.len();
            meetings.iter().for_each(|meeting| casting.share_fates(index, meeting));
            for &(_, meeting, token, fate) in &casting.fates[first_fate..] {
                casting.tokens[token].role =
                    Role::Honest(fate.after.kind().landed(meeting.node, path.first_round + index + 1, context));
            }
        }
        casting
    }

    /// Gives each robot at a meeting one of its cohort's fates, the lower ranks to those that were lower before.
    fn share_fates(&mut self, index: usize, meeting: &'p Meeting) {
        let fits = |token: &Token, fate: &Result<Fate, usize>| match (token.role, fate) {
            (Role::Honest(kind), Ok(fate)) => {
                let listed = if kind.place() == Place::Node(meeting.node) { kind.on(0) } else { kind };
                token.removed.is_none()
                    && node_of(kind, self.path, index) == meeting.node
                    && listed == fate.before.kind()
            }
            (role, fate) => fate.as_ref().is_err_and(|&slot| role == Role::Byzantine(slot)),
        };
        let mut waiting = (0..self.tokens.len()).sorted_by_key(|&token| self.tokens[token].order).collect_vec();
        let take = |fate: &'p Result<Fate, usize>| {
            Some((waiting.remove(waiting.iter().position(|&it| fits(&self.tokens[it], fate))?), fate))
        };
        let dealt = meeting.fates.iter().filter_map(take).collect_vec();
        self.fates.extend(dealt.iter().filter_map(|&(token, fate)| Some((index, meeting, token, fate.as_ref().ok()?))));
        if meeting.is_ranked {
            for (rank, &(token, _)) in dealt.iter().enumerate() {
                self.tokens[token].order.get_or_insert((self.chains.len(), rank));
            }
            self.chains.push(dealt.into_iter().map(|(token, _)| token).collect());
        }
    }

    /// Reserves a leader's ID for a robot of each crowd that has none: for its lowest robot if the ID is low.
    fn appoint(&mut self, leaders: Bits, id_bound: usize) {
        let crowds =
            self.tokens.iter().filter(|it| matches!(it.role, Role::Honest(_))).map(|it| it.start_node).unique();
        for node in crowds.collect_vec() {
            let taken: Bits =
                self.tokens.iter().map(|it| it.ids).filter(|ids| ids.is_power_of_two()).fold(0, |all, id| all | id);
            let mut here = self.tokens.iter_mut().filter(|it| it.start_node == node).collect_vec();
            let open = here.iter().fold(0, |all, token| all | token.ids) & leaders & !taken;
            if let Some(bit) = bits(open).next().filter(|_| here.iter().all(|token| token.ids & !leaders != 0)) {
                here.retain(|token| token.ids >> bit & 1 == 1);
                here.sort_by_key(|token| token.order);
                let place = if bit < id_bound / 3 { 0 } else { ((bit + 1) * here.len()).div_ceil(id_bound) - 1 };
                here[place].ids = 1 << bit;
            }
        }
    }

    fn schedule(&self, ids: &[Id], context: &Context<'_>) -> (Schedule, Vec<Wanted>) {
        let (path, n) = (self.path, context.ring.n);
        let mut rounds = vec![RoundSchedule::default(); path.first_round + path.rounds.len()];
        let first_slot = self.tokens.len() - path.start.byzantine.len();
        let step = |index: usize, slot: usize| {
            let reaches = |step: &Move| step.apply(path.nodes[index][slot], n) == path.nodes[index + 1][slot];
            Move::ALL.into_iter().find(reaches).expect("a robot moves one node")
        };
        for (index, meetings) in path.rounds.iter().enumerate() {
            let orders = &mut rounds[path.first_round + index];
            (0..path.start.byzantine.len())
                .for_each(|slot| orders.deeds.entry(ids[first_slot + slot]).or_default().step = step(index, slot));
            for (slot, _, lie) in meetings.iter().flat_map(|meeting| &meeting.visitors) {
                orders.deeds.entry(ids[first_slot + slot]).or_default().lie = lie.clone();
            }
            orders
                .removed
                .extend(self.tokens.iter().positions(|token| token.removed == Some(index)).map(|token| ids[token]));
        }
        // To enter by a given port in the path's first round, a robot steps out and back.
        for &(slot, entry, _) in path.rounds.iter().take(1).flatten().flat_map(|meeting| &meeting.visitors) {
            for (orders, step) in rounds[..path.first_round].iter_mut().rev().zip([entry, entry.reversed()]) {
                orders.deeds.entry(ids[first_slot + slot]).or_default().step = step;
            }
        }
        let mut wanted: Vec<Wanted> = Vec::new();
        for &(index, meeting, token, fate) in &self.fates {
            let (round, robot, after) = (path.first_round + index + 1, ids[token], fate.after);
            for ((slot, ..), lie) in meeting.visitors.iter().zip(&fate.lies) {
                rounds[round - 1].deeds.entry(ids[first_slot + slot]).or_default().lies_to.insert(robot, lie.clone());
            }
            let step = if let Place::With(slot) = after.place() { step(index, slot) } else { after.entry() };
            wanted.extend(fate.has_picked.then_some(Wanted { round, robot, step, after }));
        }
        let place = |(token, &id): (&Token, &Id)| Placement {
            id,
            node: token.start_node,
            byzantine: matches!(token.role, Role::Byzantine(_)),
        };
        let robots = self.tokens.iter().zip(ids).map(place).sorted_by_key(|robot| robot.id).collect();
        (Schedule { rounds, ..Schedule::new(context.instance.clone(), Vec::new(), robots) }, wanted)
    }
}

fn node_of(cohort: Cohort, path: &Path, index: usize) -> usize {
    match cohort.place() {
        Place::Node(node) => node,
        Place::With(slot) => path.nodes[index][slot],
    }
}
