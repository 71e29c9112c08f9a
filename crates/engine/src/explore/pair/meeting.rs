//! One round on a node with one or both of the robots in focus.

use super::company::{Company, HonestGhosts, Neighbours};
use super::ghosts::Ghosts;
use super::interchangeable::{IN_FOCUS, Interchangeable};
use super::robots::{Landmark, Pair, Partner, Robot};
use crate::automaton::{Answers, Behaviour, Counted, Filter, Others, Reaction, Thresholds};
use crate::effort::Trail;
use crate::explore::context::Context;
use crate::explore::undecided::{Stranger, Undecided};
use crate::ring::{Bits, Dir, Move, Signal, SmallId, bits, id_bit, low_bits, narrow, only_id};

/// The robots after the round, each with its move as its entry port. One that is elsewhere is unchanged.
pub(super) type Outcome = [Robot; 2];

/// Where and when a meeting takes place. Each robot's IDs must lie in one block of the round.
#[derive(Clone, Copy)]
pub(super) struct Occasion<'a> {
    pub pair: Pair,
    pub is_here: [bool; 2],
    /// The round that has just ended.
    pub round: usize,
    pub company: Option<&'a Company>,
}

/// The answers that the robots on the node get.
pub(super) struct Meeting<'a> {
    context: &'a Context<'a>,
    occasion: Occasion<'a>,
    faces: [(Signal, Bits); 2],
    /// The node's lower port, if a robot has seen it before.
    known_port: Option<Dir>,
    /// The IDs that a question about anyone covers.
    every_id: Bits,
    /// The IDs that the robots' lists keep. What else they hold is decided like a ghost's list.
    listable: Bits,
    forgotten: Undecided,
    has_lost_escort: [bool; 2],
    asker: usize,
    /// What the asking robot's answers say of it so far.
    learnt: Robot,
    pub ghosts: Ghosts<'a>,
    stand_ins: Option<Interchangeable>,
    pub port: Option<Dir>,
    pub trail: Trail,
}

impl Occasion<'_> {
    pub fn keeps_history(&self) -> bool {
        self.company.is_some_and(|it| it.keeps_history)
    }

    fn here(&self) -> impl Iterator<Item = usize> + use<> {
        let is_here = self.is_here;
        (0..2).filter(move |&index| is_here[index])
    }
}

impl<'a> Meeting<'a> {
    pub fn new(context: &'a Context<'a>, behaviour: &Behaviour<'_>, occasion: Occasion<'a>) -> Meeting<'a> {
        let (Occasion { pair, is_here, round, .. }, rules) = (occasion, behaviour.id_rules());
        let honest_signals = context.automaton.map_or(Signal::EVERY, |it| it.honest_signals(round));
        let entries =
            if round == 0 && context.automaton.is_some() { Signal::with_entry(Move::Stay) } else { Signal::EVERY };
        let ids = pair.robots.map(|robot| robot.ids);
        let others = Others::new(context.instance, ids, honest_signals);
        let mut ghosts = Ghosts::new(others, context.lies() & entries, context.instance.switches.fake_ids);
        ghosts.taken = ids.into_iter().filter(|ids| ids.is_power_of_two()).fold(0, |all, id| all | id);
        let face = |index: usize| behaviour.face(round, pair.robots[index].state, pair.robots[index].entry);
        let port_known_to = |robot: Robot| match round {
            0 => behaviour.port_of_initial(robot.state),
            _ => robot.landmark.filter(|it| it.distance == 0).map(|it| it.lower_port),
        };
        let neighbours = [0, 1].map(|index| {
            occasion.company.filter(|_| is_here[index]).map(|it| it.of(&pair.robots[index], behaviour, round))
        });
        Meeting {
            context,
            occasion,
            faces: [0, 1].map(|index| if is_here[index] { face(index) } else { Default::default() }),
            known_port: occasion.here().find_map(|index| port_known_to(pair.robots[index])),
            every_id: rules.every_id,
            listable: rules.listable,
            forgotten: Undecided::default(),
            has_lost_escort: neighbours.map(|it| it.is_some_and(|it| it.may_have_left)),
            asker: 0,
            learnt: Robot::default(),
            ghosts: Ghosts { known_at_first: honest_ghosts(&occasion, neighbours), ..ghosts },
            stand_ins: (rules.opaque != 0).then(|| Interchangeable::new(pair.present().count(), context.instance.k())),
            port: None,
            trail: Trail::default(),
        }
    }

    pub fn has_stand_ins(&self) -> bool {
        self.stand_ins.is_some()
    }

    /// The round under the trail's choices, unless they contradict each other. `shift` is added to each stand-in.
    pub fn play(&mut self, behaviour: &mut Behaviour<'_>, shift: usize) -> Option<Outcome> {
        let (occasion, robots) = (self.occasion, self.occasion.pair.robots);
        self.port = self.known_port;
        self.forgotten.reset([Stranger::new(1); 2]);
        self.ghosts.reset(occasion.here().filter_map(|index| robots[index].carrier));
        for Robot { crowd, entry, .. } in occasion.here().map(|index| robots[index]).filter(|it| it.crowd > 0) {
            let newcomers =
                Filter { signals: Signal::EVERY & !Signal::with_entry(entry), ..Filter::anyone(self.every_id) };
            self.ghosts.limit(newcomers, self.context.instance.k() - usize::from(crowd));
        }
        if let Some(stand_ins) = &mut self.stand_ins {
            stand_ins.reset();
            stand_ins.shift = shift;
        }
        let (mut after, mut leaders) = (robots, [None; 2]);
        for index in occasion.here() {
            if self.context.instance.switches.equivocate {
                self.ghosts.face_another_reader(self.context.every_id());
            }
            (self.asker, self.learnt) = (index, Robot { entry: Move::Stay, carrier: None, crowd: 0, ..robots[index] });
            if self.has_lost_escort[index] {
                (self.learnt.escort, self.learnt.partner) = (0, Partner::Outside);
            }
            match behaviour.step(occasion.round, robots[index].state, self) {
                Reaction::Step(step) if self.stand_ins.as_ref().is_none_or(|it| !it.is_too_coarse) => {
                    let status = robots[index].status.or(step.status);
                    after[index] = Robot { state: step.next, entry: step.step, status, ..self.learnt };
                    leaders[index] = step.follows.and_then(|id| self.follow(id, &mut after[index]));
                }
                Reaction::Step(_) | Reaction::Fault => after[index] = Robot { has_failed: true, ..self.learnt },
                Reaction::Impossible => self.ghosts.is_impossible = true,
            }
        }
        for index in occasion.here() {
            if let Some(leader) = leaders[index] {
                (after[index].entry, after[index].carrier) = (after[leader].entry, after[leader].carrier);
            }
        }
        (!self.ghosts.is_impossible && self.ghosts.fit_their_counts()).then_some(after)
    }

    /// Gives `follower` the move of a ghost, or else returns the robot in focus that it follows.
    fn follow(&mut self, id: SmallId, follower: &mut Robot) -> Option<usize> {
        let (leader, Occasion { pair, round, .. }) = (id.bit(), self.occasion);
        // It could be carried any distance from there, and each would be a pair of its own.
        follower.landmark = None;
        let real = self.occasion.here().find(|&index| pair.robots[index].ids == leader);
        if !self.ghosts.exists(&Filter::anyone(leader), &mut self.trail) || real.is_some() && self.trail.choose(2) == 0
        {
            return real;
        }
        // A ghost may stand for an honest robot that terminates or crashes, or for a Byzantine one that vanishes.
        let (switches, table) = (self.context.instance.switches, self.context.automaton.map(|it| it.table(round)));
        let carries = !(switches.crash || switches.vanish || switches.fake_ids)
            && table.is_some_and(|table| !table.may_terminate);
        (follower.entry, follower.carrier) = (self.ghosts.step_of(id.number(), &mut self.trail), carries.then_some(id));
        None
    }

    /// A count, of which `real` are in focus. A history needs the very number, as all pairs must note the same.
    fn add_ghosts(&mut self, real: usize, counted: Counted, told_apart: Thresholds) -> usize {
        let told_apart = if self.occasion.keeps_history() { Thresholds::EVERY } else { told_apart.beyond(real) };
        real + self.ghosts.count(counted, told_apart, &mut self.trail)
    }

    /// There are IDs enough below each, and not too many that only an honest robot on this node can have.
    fn ids_of_rank(&self, rank: usize) -> Bits {
        let (instance, away) = (self.context.instance, self.ghosts.known.map_or(Bits::MAX, |it| it.neighbours.away));
        let unseen = instance.faulty() + instance.params.id_bound() - instance.k();
        let highest = bits(!away).nth(rank + unseen).map_or(Bits::MAX, |bit| low_bits(bit + 1));
        highest & !low_bits(rank)
    }

    #[inline]
    fn matches(&mut self, index: usize, filter: &Filter) -> bool {
        let is_candidate = self.occasion.is_here[index] && self.occasion.pair.robots[index].ids & filter.ids != 0;
        is_candidate && filter.accepts(self.faces[index].0) && self.lists(index, filter.listing)
    }

    #[inline]
    fn lists(&mut self, index: usize, ids: Bits) -> bool {
        let (kept, forgotten) = (ids & self.listable, ids & !self.listable);
        let lists_every_ghost = self.occasion.pair.robots[index].lists_every_ghost(self.context.instance.k());
        kept & !self.faces[index].1 == 0
            && (forgotten == 0 || lists_every_ghost || self.forgotten.matches(index, 1, forgotten, &mut self.trail))
    }
}

/// `neighbours` are those of each robot that is here.
fn honest_ghosts<'a>(occasion: &Occasion<'a>, neighbours: [Option<Neighbours>; 2]) -> Option<HonestGhosts<'a>> {
    let (company, robots) = (occasion.company?, &occasion.pair.robots);
    let escort = (0..2).filter(|&index| neighbours[index].is_some_and(|it| !it.may_have_left));
    let escort = escort.map(|index| usize::from(robots[index].escort)).max().unwrap_or(0);
    Some(HonestGhosts {
        company,
        neighbours: neighbours.into_iter().flatten().reduce(Neighbours::and)?,
        least: escort.saturating_sub(occasion.here().count() - 1),
        listers: [0, 1].map(|index| neighbours[index].map_or((0, 0), |it| (robots[index].ids, it.listers))),
    })
}

impl Answers for Meeting<'_> {
    fn my_ids(&self) -> Bits {
        self.occasion.pair.robots[self.asker].ids
    }

    fn lower_port(&mut self) -> Dir {
        let port = *self.port.get_or_insert_with(|| self.trail.choose_from(&Dir::BOTH));
        if self.occasion.keeps_history() {
            self.learnt.landmark.get_or_insert(Landmark { distance: 0, lower_port: port });
        }
        port
    }

    fn count(&mut self, filter: &Filter, told_apart: Thresholds) -> usize {
        self.stand_ins.iter_mut().for_each(|it| it.note_count(filter));
        let real = (0..2).filter(|&index| self.matches(index, filter)).count();
        let count = self.add_ghosts(real, Counted::matching(*filter), told_apart);
        let honest = count.saturating_sub(1 + self.context.instance.faulty());
        if self.occasion.keeps_history() && honest > 0 {
            self.learnt.escort = self.learnt.escort.max(narrow(honest));
            self.learnt.partner = if self.occasion.is_here == [true; 2] { Partner::Escorts } else { Partner::Outside };
        }
        // A smaller crowd bounds little, and would only multiply the pairs.
        if self.occasion.keeps_history() && 2 * count > self.context.instance.k() {
            self.learnt.crowd = self.learnt.crowd.max(narrow(count));
        }
        count
    }

    fn exists(&mut self, filter: &Filter) -> bool {
        (0..2).any(|index| self.matches(index, filter)) || self.ghosts.exists(filter, &mut self.trail)
    }

    fn rank(&mut self, told_apart: Thresholds) -> usize {
        let Occasion { pair, is_here, .. } = self.occasion;
        let is_above = is_here == [true; 2] && pair.lower.expect("it is decided") != narrow::<u8, _>(self.asker);
        let below = Counted::below(self.my_ids(), is_above.into());
        let rank = self.add_ghosts(is_above.into(), below, told_apart);
        if self.occasion.keeps_history() && self.stand_ins.is_none() && !self.context.instance.switches.fake_ids {
            self.learnt.ids &= self.ids_of_rank(rank);
            self.ghosts.is_impossible |= self.learnt.ids == 0;
        }
        rank
    }

    fn choose(&mut self, options: usize) -> usize {
        self.trail.choose(options)
    }

    fn has_listed(&mut self, ids: Bits) -> bool {
        self.lists(self.asker, ids)
    }

    fn lowest(&mut self, filter: &Filter) -> Option<usize> {
        let Some(gaps) = self.stand_ins.as_ref().map(|it| it.gaps.len()) else {
            return bits(filter.ids).map(|bit| bit + 1).find(|&id| self.exists(&Filter { ids: id_bit(id), ..*filter }));
        };
        (0..gaps).find_map(|gap| {
            let ghost = only_id(self.stand_ins.as_mut()?.lowest_in(gap, filter, &mut self.trail));
            ghost.or_else(|| only_id(*IN_FOCUS.get(gap)?).filter(|_| self.matches(gap, filter)))
        })
    }

    fn all(&mut self, filter: &Filter) -> Bits {
        let Some(stand_ins) = &mut self.stand_ins else {
            let ids = bits(filter.ids).map(|bit| 1 << bit);
            return ids.filter(|&ids| self.exists(&Filter { ids, ..*filter })).sum();
        };
        let ghosts = stand_ins.all(filter, &mut self.trail);
        ghosts | (0..2).filter(|&index| self.matches(index, filter)).map(|index| IN_FOCUS[index]).sum::<Bits>()
    }

    /// A robot alone in focus counts the ghosts that it lists: one more whenever it adds a set that it lacked.
    fn note_list(&mut self, forgotten: Bits, was_cleared: bool) {
        let counts = self.stand_ins.is_some() && !self.occasion.pair.robots[1].exists();
        let grows = counts && self.forgotten.lacks_part_of(self.asker, forgotten);
        self.learnt.listed = if was_cleared { 0 } else { self.learnt.listed + u8::from(grows) };
    }

    fn note_comparison(&mut self) {
        self.stand_ins.iter_mut().for_each(Interchangeable::note_comparison);
    }

    fn needs_names(&mut self) {
        unreachable!("without an automaton, each robot in focus has one ID")
    }
}
