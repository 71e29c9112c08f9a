//! Edits of where Byzantine robots go, and of what they show there.

use super::Editor;
use crate::concrete::guided::candidate::Role;
use crate::concrete::guided::conduct::Conduct;
use crate::concrete::lies::{any_lie, highest_id};
use crate::ring::{Id, IdSet, Move, Signal};
use crate::simulate::{Deed, Lie};
use std::ops::RangeInclusive;
use std::rc::Rc;

impl Editor<'_> {
    /// Some meet the robot in question, or escort it for a while.
    pub(super) fn meet(&mut self) {
        let (n, trace, robot) = (self.instance.n(), self.trace, self.robot);
        let rounds = if self.dice.one_in(3) { self.stretch() } else { self.round..=self.round };
        let (first, last) = (*rounds.start() - 1, *rounds.end() - 1);
        let (mut answer, alike) = (self.answer(), self.dice.coin());
        for liar in self.liars() {
            if !alike {
                answer = self.answer();
            }
            let (lie, entry) = answer.clone();
            let path = (first..=last).map(|round| trace.nodes[round][robot]);
            match entry.filter(|_| first > 0).map(|entry| entry.reversed().apply(trace.nodes[first][robot], n)) {
                Some(origin) => self.conduct(liar).reroute(first - 1, std::iter::once(origin).chain(path)),
                None => self.conduct(liar).reroute(first, path),
            }
            self.tell(liar, rounds.clone(), lie);
        }
    }

    /// Some keep one node away from the robot in question.
    pub(super) fn avoid(&mut self) {
        let (n, trace, robot) = (self.instance.n(), self.trace, self.robot);
        let rounds = if self.dice.one_in(3) { self.stretch() } else { self.round..=self.round };
        for liar in self.liars() {
            let side = self.dice.among(&[Move::Plus, Move::Minus]);
            let path = rounds.clone().map(|round| side.apply(trace.nodes[round - 1][robot], n));
            self.conduct(liar).reroute(rounds.start() - 1, path);
        }
    }

    pub(super) fn change_course(&mut self) {
        let rounds = if self.dice.one_in(4) { self.round..=self.round } else { self.stretch() };
        for liar in self.liars() {
            let step = self.dice.step();
            self.conduct(liar).steer(rounds.clone(), step);
        }
    }

    pub(super) fn change_lies(&mut self) {
        let rounds = if self.dice.coin() { self.round..=self.round } else { self.stretch() };
        let lie = if self.dice.one_in(3) { Lie::default() } else { self.answer().0 };
        self.liars().into_iter().for_each(|liar| self.tell(liar, rounds.clone(), lie.clone()));
    }

    /// One Byzantine robot, several or all.
    fn liars(&mut self) -> Vec<usize> {
        let all = (0..self.run.roles.len()).filter(|&robot| self.run.roles[robot].is_byzantine());
        match self.dice.below(4) {
            0 => all.collect(),
            1 => all.filter(|_| !self.dice.one_in(3)).collect(),
            _ => Vec::from_iter(self.some_robot(|it, robot| it.run.roles[robot].is_byzantine())),
        }
    }

    /// Lets some liars vanish just now, or never.
    pub(super) fn vanish(&mut self) {
        let now = (!self.dice.one_in(4)).then_some(self.round);
        for liar in self.liars() {
            self.conduct(liar).vanishes = now;
        }
    }

    /// Takes away an edge of the robot's node, for this round or for some. Now and then it mends the ring instead.
    pub(super) fn remove_edge(&mut self) {
        let (here, n) = (self.node_of(self.robot), self.instance.n());
        let edge = (!self.dice.one_in(6)).then(|| self.dice.among(&[here, (here + n - 1) % n]));
        let rounds = if self.dice.coin() { self.round..=self.round } else { self.stretch() };
        self.run.missing_edges[rounds].fill(edge);
    }

    fn conduct(&mut self, liar: usize) -> &mut Conduct {
        let Role::Byzantine(conduct) = &mut self.run.roles[liar] else { unreachable!("liars are Byzantine") };
        Rc::make_mut(conduct)
    }

    /// Rounds around the one in question: its phase, or some before it, or some after it.
    fn stretch(&mut self) -> RangeInclusive<usize> {
        let (round, horizon) = (self.round, self.horizon());
        match self.dice.below(4) {
            0 => round.saturating_sub(self.dice.few(2 * horizon)).max(1)..=round,
            1 => round..=horizon.min(round + self.dice.few(2 * horizon)),
            _ => {
                let firsts = self.trace.phase_starts.iter().copied();
                let next = firsts.clone().filter(|&first| first > round).min().unwrap_or(usize::MAX);
                firsts.filter(|&first| first <= round).fold(1, usize::max)..=horizon.min(next - 1)
            }
        }
    }

    /// A lie and perhaps an entry port, mostly such that the question counts the liar.
    fn answer(&mut self) -> (Lie, Option<Move>) {
        let (exposure, highest) = (&self.instance.about.exposure, highest_id(self.instance));
        let mut lie = any_lie(self.instance, |options| self.dice.below(options));
        lie.id = lie.id.filter(|_| self.dice.coin());
        if exposure.list.is_some() && !self.dice.one_in(3) {
            lie.list = if self.dice.coin() { IdSet::new() } else { (1..=highest).map(Id::new).collect() };
        }
        let Some(question) = self.question.filter(|_| !self.dice.one_in(4)) else {
            return (lie, self.dice.coin().then(|| self.dice.step()));
        };
        let accepted = (0..36).filter(|index| question.signals >> index & 1 == 1);
        let Signal { entry, heading, flags } = Signal::from_index(self.dice.any(accepted).unwrap_or(0));
        lie.flags = flags & exposure.flag_bits;
        lie.heading = exposure.heading.map_or(Move::Stay, |_| heading);
        lie.list.extend(question.listing.iter());
        for demand in question.demands.iter().filter(|demand| demand.low == demand.high) {
            lie.values.set(demand.field, demand.low);
        }
        if self.instance.switches.fake_ids {
            lie.id = self.dice.any((*question.ids.start()).max(1)..=highest.min(*question.ids.end())).map(Id::new);
        }
        (lie, (question.signals != Signal::EVERY || self.dice.one_in(4)).then_some(entry))
    }

    /// Shows `lie` to all or, where robots equivocate, perhaps to the robot in question alone.
    fn tell(&mut self, liar: usize, rounds: RangeInclusive<usize>, lie: Lie) {
        let (reader, round) = (self.run.ids[self.robot], self.round);
        let is_private = self.instance.switches.equivocate && self.dice.coin();
        let conduct = self.conduct(liar);
        let mut deed = if is_private { conduct.shows(round).clone() } else { Deed::default() };
        *if is_private { deed.lies_to.entry(reader).or_default() } else { &mut deed.lie } = lie;
        conduct.show(rounds, deed);
    }
}
