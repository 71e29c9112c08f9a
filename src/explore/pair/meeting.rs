//! One round on a node with one or both of the robots in focus.

use super::ghosts::Ghosts;
use super::robots::{Pair, Robot};
use crate::automaton::{Answers, Behaviour, Counted, Filter, Others, Reaction};
use crate::effort::{Halt, ShouldStop, Trail, poll};
use crate::explore::context::Context;
use crate::explore::undecided::{Stranger, Undecided};
use crate::ring::{Bits, Dir, Move, Signal, bits, id_bit};

/// The robots after the round, each with its move as its entry port. One that is elsewhere is unchanged.
pub(super) type Outcome = [Robot; 2];

/// The answers that the robots on the node get.
pub(super) struct Meeting {
    pair: Pair,
    is_here: [bool; 2],
    faces: [(Signal, Bits); 2],
    /// The IDs that the robots' lists keep. What else they hold is decided like a ghost's list.
    listable: Bits,
    forgotten: Undecided,
    asker: usize,
    pub ghosts: Ghosts,
    pub port: Option<Dir>,
    trail: Trail,
}

/// Shows `sink` each way for the round after `round` to go for those of `pair` that are here. Each
/// robot's IDs must lie in one block of that round.
pub(super) fn meet(
    context: &Context<'_>,
    behaviour: &mut Behaviour<'_>,
    (pair, is_here, round): (&Pair, [bool; 2], usize),
    should_stop: ShouldStop<'_>,
    mut sink: impl FnMut(Outcome, &Meeting),
) -> Result<(), Halt> {
    let (switches, table) = (context.instance.switches, context.automaton.map(|it| it.table(round)));
    // A ghost may stand for an honest robot that terminates or crashes, and so vanishes.
    let carries = !switches.crash && !switches.fake_ids && table.is_some_and(|table| !table.may_terminate);
    let honest_signals = context.automaton.map_or(Signal::EVERY, |it| it.honest_signals(round));
    let entries = if round == 0 && table.is_some() { Signal::with_entry(Move::Stay) } else { Signal::EVERY };
    let others = Others::new(context.instance, pair.robots.map(|robot| robot.ids), honest_signals);
    let mut ghosts = Ghosts::new(others, context.lies() & entries, switches.fake_ids);
    ghosts.taken =
        pair.robots.iter().map(|robot| robot.ids).filter(|ids| ids.is_power_of_two()).fold(0, |all, id| all | id);
    let here = || (0..2).filter(|&index| is_here[index]);
    let face = |index: usize| {
        is_here[index].then(|| behaviour.face(round, pair.robots[index].state, pair.robots[index].entry))
    };
    let faces = [0, 1].map(|index| face(index).unwrap_or_default());
    let first_port = here().find(|_| round == 0).and_then(|index| behaviour.port_of_initial(pair.robots[index].state));
    let (listable, forgotten, trail) = (behaviour.listable, Undecided::default(), Trail::default());
    let mut meeting = Meeting { pair: *pair, is_here, faces, listable, forgotten, asker: 0, ghosts, port: None, trail };
    behaviour.begin();
    loop {
        poll(should_stop)?;
        meeting.port = first_port;
        meeting.forgotten.reset([Stranger::new(1); 2]);
        meeting.ghosts.reset(here().filter_map(|index| pair.robots[index].carrier));
        let (mut after, mut leaders) = (pair.robots, [None; 2]);
        for index in here() {
            if switches.equivocate {
                meeting.ghosts.face_another_reader(context.every_id());
            }
            meeting.asker = index;
            let robot = Robot { entry: Move::Stay, carrier: None, ..pair.robots[index] };
            match behaviour.step(round, robot.state, &mut meeting) {
                Reaction::Step(step) => {
                    after[index] =
                        Robot { state: step.next, entry: step.step, status: robot.status.or(step.status), ..robot };
                    leaders[index] = step.follows.and_then(|id| meeting.follow(id, carries, &mut after[index]));
                }
                Reaction::Fault => after[index] = Robot { has_failed: true, ..robot },
                Reaction::Impossible => meeting.ghosts.is_impossible = true,
            }
        }
        for (index, leader) in here().filter_map(|index| Some((index, leaders[index]?))) {
            (after[index].entry, after[index].carrier) = (after[leader].entry, after[leader].carrier);
        }
        if !meeting.ghosts.is_impossible {
            sink(after, &meeting);
        }
        if !meeting.trail.advance() {
            return Ok(());
        }
    }
}

impl Meeting {
    /// Gives `follower` the move of a ghost, or else returns the robot in focus that it follows.
    fn follow(&mut self, id: u8, carries: bool, follower: &mut Robot) -> Option<usize> {
        let leader = id_bit(id.into());
        let real = (0..2).find(|&index| self.is_here[index] && self.pair.robots[index].ids == leader);
        if !self.ghosts.exists(&Filter::anyone(leader), &mut self.trail) || real.is_some() && self.trail.choose(2) == 0
        {
            return real;
        }
        (follower.entry, follower.carrier) = (self.ghosts.step_of(id.into(), &mut self.trail), carries.then_some(id));
        None
    }

    #[inline]
    fn matches(&mut self, index: usize, filter: &Filter) -> bool {
        let is_candidate = self.is_here[index] && self.pair.robots[index].ids & filter.ids != 0;
        is_candidate && filter.accepts(self.faces[index].0) && self.lists(index, filter.listing)
    }

    #[inline]
    fn lists(&mut self, index: usize, ids: Bits) -> bool {
        let (kept, forgotten) = (ids & self.listable, ids & !self.listable);
        kept & !self.faces[index].1 == 0
            && (forgotten == 0 || self.forgotten.matches(index, 1, forgotten, &mut self.trail))
    }
}

impl Answers for Meeting {
    fn my_ids(&self) -> Bits {
        self.pair.robots[self.asker].ids
    }

    fn lower_port(&mut self) -> Dir {
        *self.port.get_or_insert_with(|| self.trail.choose_from(&Dir::BOTH))
    }

    fn count(&mut self, filter: &Filter) -> usize {
        let real = (0..2).filter(|&index| self.matches(index, filter)).count();
        real + self.ghosts.count(Counted::matching(*filter), &mut self.trail)
    }

    fn exists(&mut self, filter: &Filter) -> bool {
        (0..2).any(|index| self.matches(index, filter)) || self.ghosts.exists(filter, &mut self.trail)
    }

    fn rank(&mut self) -> usize {
        let is_above = self.is_here == [true; 2] && self.pair.lower.expect("it is decided") != self.asker as u8;
        usize::from(is_above) + self.ghosts.count(Counted::below(self.my_ids(), is_above.into()), &mut self.trail)
    }

    fn choose(&mut self, options: usize) -> usize {
        self.trail.choose(options)
    }

    fn has_listed(&mut self, ids: Bits) -> bool {
        self.lists(self.asker, ids)
    }

    fn lowest(&mut self, filter: &Filter) -> Option<usize> {
        bits(filter.ids).map(|bit| bit + 1).find(|&id| self.exists(&Filter { ids: id_bit(id), ..*filter }))
    }

    fn needs_names(&mut self) {
        unreachable!("without an automaton, each robot in focus has one ID")
    }
}
