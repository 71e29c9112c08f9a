//! Following a pair through the rounds, and noting the formations that it keeps.

use super::company::Company;
use super::interchangeable::SETS;
use super::robots::{Pair, Robot, TOGETHER};
use super::round::Rounds;
use crate::automaton::IdRules;
use crate::effort::{Halt, ShouldStop, Tally, poll};
use crate::explore::context::{Context, gap_of};
use crate::model::{Scene, Scope, Sighting, Span};
use crate::program::{Goal, Layout};
use crate::ring::{Bits, Dir, Id, Move, SmallId, bits, only_id};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Each pair, with how far its second robot may be from its first.
pub(super) type Pairs = FxHashMap<Pair, Bits>;

/// The part of the goal that a search takes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::explore) enum Judged {
    All,
    /// Only collisions, with lists that keep the two robots' IDs alone.
    Collisions,
}

#[derive(Clone, Copy)]
pub(in crate::explore) struct Focus<'a> {
    pub context: Context<'a>,
    pub judged: Judged,
    /// The rounds after which all honest robots are known to be on one node.
    pub gathered: &'a [usize],
    /// What a search in company has shown of the honest robots after each round.
    pub companies: &'a [Arc<Company>],
    pub is_interchangeable: bool,
}

impl<'a> Focus<'a> {
    /// The whole goal, with nothing known beforehand.
    pub fn plain(context: Context<'a>) -> Focus<'a> {
        Focus { context, judged: Judged::All, gathered: &[], companies: &[], is_interchangeable: false }
    }
}

/// What holds of all pairs of a search after one round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::explore) struct Formation {
    /// Nobody has settled or terminated.
    pub is_unsettled: bool,
    pub is_together: bool,
    /// The second robot is with one that could be followed in this round, or is one, provided that the first is.
    pub is_led: bool,
}

#[derive(Clone, Default)]
pub(in crate::explore) struct Survey {
    /// For each round from the first, up to one after which the goal may be broken.
    pub formations: Vec<Formation>,
    pub holds: bool,
    pub span: Option<Span>,
}

pub(in crate::explore) struct PairSearch<'a> {
    pub(super) focus: Focus<'a>,
    pub(super) rounds: Rounds<'a>,
    pub(super) pairs: Pairs,
    pub round: usize,
    scene: Scene,
    span: Option<Span>,
}

/// The starts of two robots with these IDs, or of one if the second has none. By symmetry, the first's sense is plus.
pub(in crate::explore) fn first_pairs(context: &Context<'_>, ids: [Bits; 2]) -> Vec<(Pair, Bits)> {
    let behaviour = context.behaviour();
    let robot = |index: usize, port: Dir| Robot::new(ids[index], behaviour.initial(port), Move::Stay);
    let mut starts = vec![(Pair::new(robot(0, Dir::Plus), robot(1, Dir::Plus)), TOGETHER)];
    if ids[1] != 0 && !context.instance.about.starts_gathered {
        let apart = context.ring.every_node & !TOGETHER;
        starts.extend(Dir::BOTH.map(|port| (Pair::new(robot(0, Dir::Plus), robot(1, port)), apart)));
    }
    starts
}

impl<'a> PairSearch<'a> {
    pub fn new(focus: Focus<'a>, starts: &[(Pair, Bits)], round: usize, should_stop: ShouldStop<'a>) -> PairSearch<'a> {
        let (mut rounds, mut pairs) = (Rounds::new(focus.context, should_stop), Pairs::default());
        starts.iter().for_each(|(pair, distances)| *pairs.entry(*pair).or_default() |= distances);
        let (followed, rules) = (starts.iter().flat_map(|(pair, _)| pair.robots), rounds.behaviour.id_rules());
        let listable = followed.fold(0, |all, robot| all | robot.ids);
        let dropped_fields = focus.context.instance.about.fields.map_or(0, |fields| fields.unread);
        rounds.behaviour.set_id_rules(match focus.judged {
            _ if focus.is_interchangeable => IdRules { every_id: Bits::MAX, listable, opaque: SETS, dropped_fields },
            Judged::Collisions => IdRules { listable, ..rules },
            Judged::All => rules,
        });
        rounds.companies = focus.companies.to_vec();
        let scene = Scene { anonymous: Bits::MAX, ..Scene::default() };
        PairSearch { focus, rounds, pairs, round, scene, span: None }
    }

    /// Searches to the goal's last round, or to the first that may break it.
    pub fn survey(&mut self, tally: &mut Tally) -> Result<Survey, Halt> {
        let mut survey = Survey::default();
        while !self.take_stock(&mut survey, tally)? {
            self.advance(tally)?;
        }
        Ok(survey)
    }

    /// Adds the current round to `survey`, and returns whether that is complete.
    pub(super) fn take_stock(&mut self, survey: &mut Survey, tally: &mut Tally) -> Result<bool, Halt> {
        tally.states += self.pairs.len() as u64;
        tally.stored_bytes += (self.pairs.len() * size_of::<(Pair, Bits)>()) as u64;
        let (context, pairs) = (self.focus.context, std::mem::take(&mut self.pairs));
        let breaches = pairs.iter().map(|(pair, &distances)| self.breach(pair, distances));
        let breaks = breaches.process_results(|mut all| all.any(|it| it != 0))?;
        self.pairs = pairs;
        survey.formations.extend((!breaks).then(|| self.formation()));
        // A lemma about everyone is not measured here, so it may break as soon as it applies.
        let is_in_doubt = breaks || context.scope() == Scope::Everyone && context.lemma_after(self.round).is_some();
        (survey.holds, survey.span) = (!is_in_doubt && self.round >= context.horizon(), self.span);
        Ok(is_in_doubt || survey.holds)
    }

    pub fn advance(&mut self, tally: &mut Tally) -> Result<(), Halt> {
        let mut next = Pairs::with_capacity_and_hasher(self.pairs.len(), Default::default());
        let (round, kept) = (self.round, self.kept_distances(self.round + 1));
        self.forget_ids();
        for (pair, &distances) in &self.pairs {
            poll(self.rounds.should_stop)?;
            self.rounds.successors(pair, distances, round, &mut |it| {
                tally.successors += 1;
                if it.distances & kept != 0 {
                    *next.entry(it.after).or_default() |= it.distances & kept;
                }
            })?;
        }
        (self.pairs, self.round) = (next, round + 1);
        Ok(())
    }

    /// The robots of each pair, with their index in it.
    pub fn robots(&self) -> impl Iterator<Item = (usize, &Robot)> {
        self.pairs.keys().flat_map(|pair| pair.present().enumerate())
    }

    /// The first robot of each pair, with the IDs that are surely on its node.
    pub fn attachments(&self) -> impl Iterator<Item = (Robot, Bits)> {
        self.pairs.iter().map(|(&Pair { robots: [first, second], .. }, &distances)| {
            let is_known = distances == TOGETHER && second.acts() && second.ids.is_power_of_two();
            (first, first.carrier.map_or(0, SmallId::bit) | if is_known { second.ids } else { 0 })
        })
    }

    /// The two robots of each pair that may be on one node.
    pub fn companions(&self) -> impl Iterator<Item = [Robot; 2]> {
        let together =
            self.pairs.iter().filter(|&(pair, distances)| pair.robots[1].exists() && distances & TOGETHER != 0);
        together.map(|(pair, _)| pair.robots)
    }

    /// The memories that the search has met, if it runs the step itself.
    pub fn memories(&self) -> Vec<String> {
        self.rounds.behaviour.machine().memories()
    }

    pub(super) fn kept_distances(&self, round: usize) -> Bits {
        if self.focus.gathered.contains(&round) { TOGETHER } else { Bits::MAX }
    }

    /// Lets a robot have any ID that no later round tells from its own, so that more pairs coincide.
    fn forget_ids(&mut self) {
        let (context, round) = (&self.focus.context, self.round);
        // In company, what a robot has learnt of its ID bounds its later ranks.
        let is_kept = round == 0 || round < self.rounds.companies.len();
        if is_kept || context.automaton.is_none_or(|it| Arc::ptr_eq(it.blocks(round - 1), it.blocks(round))) {
            return;
        }
        let blocks = context.blocks(round);
        let widen = |it: Robot| Robot { ids: blocks.iter().filter(|&block| block & it.ids != 0).sum(), ..it };
        for (pair, distances) in std::mem::take(&mut self.pairs) {
            *self.pairs.entry(Pair { robots: pair.robots.map(widen), ..pair }).or_default() |= distances;
        }
    }

    fn formation(&self) -> Formation {
        let last_table = self.focus.context.automaton.zip(self.round.checked_sub(1)).map(|(it, round)| it.table(round));
        let leaders = last_table.map_or(0, |table| table.followed);
        let is_led =
            |second: &Robot| second.ids & !leaders == 0 || second.carrier.is_some_and(|id| leaders & id.bit() != 0);
        Formation {
            is_unsettled: self.pairs.keys().flat_map(Pair::present).all(|robot| robot.status == Default::default()),
            is_together: self.pairs.values().all(|&distances| distances == TOGETHER),
            is_led: self.pairs.iter().all(|(pair, &distances)| distances == TOGETHER || is_led(&pair.robots[1])),
        }
    }

    /// The distances at which `pair` breaks the goal after the current round.
    pub(super) fn breach(&mut self, pair: &Pair, distances: Bits) -> Result<Bits, Halt> {
        if pair.present().any(|robot| robot.has_failed) {
            return Ok(distances);
        }
        let mut broken = 0;
        for part in [distances & TOGETHER, distances & !TOGETHER] {
            broken |= if part != 0 && self.is_broken(pair, part == TOGETHER)? { part } else { 0 };
        }
        Ok(broken)
    }

    fn is_broken(&mut self, pair: &Pair, together: bool) -> Result<bool, Halt> {
        let (context, round) = (self.focus.context, self.round);
        if let Goal::Properties(properties) = context.goal {
            let collision = together && pair.robots.iter().all(|robot| robot.status.settled);
            let statuses = || pair.present().filter(|_| self.focus.judged == Judged::All).map(|robot| robot.status);
            return Ok(properties.iter().any(|it| {
                it.is_broken(round == context.instance.last_round, Layout { collision, ..Layout::UNKNOWN }, statuses())
            }));
        }
        let Some(lemma) = context.lemma_after(round).filter(|_| context.scope() != Scope::Everyone) else {
            return Ok(false);
        };
        let behaviour = &self.rounds.behaviour;
        let sight = |(node, robot): (usize, &Robot)| Sighting {
            memory: behaviour.memory(round, robot.state, robot.status.terminated),
            is_memory_known: context.keeps_memories(),
            node: if together { 0 } else { node },
            id: only_id(robot.ids).map(Id::new),
            count: 1,
            status: robot.status,
        };
        (self.scene.round, self.scene.honest) = (round, pair.present().enumerate().map(sight).collect());
        let measured = behaviour.machine().measure(lemma, &self.scene).map_err(|unseen| Halt::Gap(gap_of(unseen)))?;
        Ok(!context.admits(measured, &mut self.span))
    }
}

/// The distances of a set, one at a time.
pub(super) fn each_distance(distances: Bits) -> impl Iterator<Item = Bits> {
    bits(distances).map(|distance| 1 << distance)
}
