//! The answers on a node whose honest robots are all known.
//!
//! An answer that is still open is a choice on a trail. *Shared* choices are facts about the node that
//! every robot must see alike; *private* ones are the asking robot's own.

use super::Visitor;
use crate::automaton::{Answers, Filter, Thresholds};
use crate::effort::Trail;
use crate::explore::cohort::Cohort;
use crate::explore::undecided::Undecided;
use crate::ring::{Bits, Dir, Move, Signal, bits, highest_id, id_bit, low_bits, lowest_id};

/// A cohort on the node, as its neighbours read it.
#[derive(Clone, Copy)]
pub(super) struct Resident {
    pub cohort: Cohort,
    pub ids: Bits,
    pub signal: Signal,
    pub list: Bits,
    /// The visitor whose entry port it shares.
    pub carrier: Option<usize>,
}

#[derive(Default)]
pub(super) struct NodeAnswers {
    pub robots: usize,
    /// No question tells this count from a higher one.
    pub count_limit: usize,
    pub equivocates: bool,
    pub residents: Vec<Resident>,
    /// Each with the IDs that it may have.
    pub visitors: Vec<(Visitor, Bits)>,
    pub conduct: Undecided,
    pub shared: Trail,
    pub port: Option<Dir>,
    /// The true size of a set of residents (as bits) whose counts are lower bounds.
    pub sizes: Vec<(Bits, usize)>,
    /// The shared choices put more robots here than exist.
    pub is_impossible: bool,
    pub needs_names: bool,
    pub private: Trail,
    /// The asking robot's index among the residents.
    pub asker: usize,
    pub rank: Option<usize>,
    pub has_picked: bool,
    /// Under `--equivocate`, what the visitors show the asking robot.
    pub lies: Undecided,
}

impl NodeAnswers {
    pub fn untracked_here(&self) -> usize {
        let visitors = self.visitors.iter().zip(&self.conduct.all);
        visitors.filter(|((visitor, _), conduct)| visitor.slot.is_none() && !conduct.may_be_absent()).count()
    }

    #[inline]
    fn resident_matches(&mut self, index: usize, filter: &Filter) -> bool {
        let Resident { ids, mut signal, list, carrier, .. } = self.residents[index];
        if ids & filter.ids == 0 || filter.listing & !list != 0 {
            return false;
        }
        if let Some(carrier) = carrier.filter(|_| filter.reads_entry()) {
            signal.entry = self.conduct.entry(carrier, &mut self.shared);
        }
        self.needs_names |= filter.accepts(signal) && ids & !filter.ids != 0;
        filter.accepts(signal)
    }

    /// With `declines`, the answer is no if it can be.
    #[inline]
    pub fn visitor_matches(&mut self, index: usize, filter: &Filter, declines: bool) -> bool {
        let ids = self.visitors[index].1;
        let matches = if ids & filter.ids == 0 {
            false
        } else if self.equivocates && filter.reads_shown() {
            let shown = Signal::whatever_the_entry(filter.signals) & Signal::with_entry(Move::Stay);
            self.conduct.matches(index, Signal::whatever_is_shown(filter.signals), 0, &mut self.shared)
                && self.lies.matches(index, shown, filter.listing, &mut self.private)
        } else {
            self.conduct.matches_if(index, filter.signals, filter.listing, || !declines && self.shared.choose(2) == 1)
        };
        self.needs_names |= matches && ids & !filter.ids != 0;
        matches
    }

    /// Of untracked visitors that are alike so far, those that match come first: any other order is a renaming.
    fn count_visitors(&mut self, filter: &Filter) -> usize {
        let (mut count, mut declined) = (0, None);
        for index in 0..self.visitors.len() {
            let looks = Some((self.visitors[index].0, self.conduct.all[index]));
            let is_symmetric = self.visitors[index].0.slot.is_none() && !self.equivocates && filter.listing == 0;
            let matches = self.visitor_matches(index, filter, is_symmetric && declined == looks);
            count += usize::from(matches);
            declined = if matches { declined } else { looks };
        }
        count
    }
}

impl Answers for NodeAnswers {
    #[inline]
    fn my_ids(&self) -> Bits {
        self.residents[self.asker].ids
    }

    fn lower_port(&mut self) -> Dir {
        *self.port.get_or_insert_with(|| self.shared.choose_from(&Dir::BOTH))
    }

    fn count(&mut self, filter: &Filter, _: Thresholds) -> usize {
        let (mut exact, mut least, mut bounded) = (0, 0, 0);
        for index in 0..self.residents.len() {
            let cohort = self.residents[index].cohort;
            match self.resident_matches(index, filter) {
                true if cohort.is_lower_bound() => (least, bounded) = (least + cohort.count(), bounded | 1 << index),
                true => exact += cohort.count(),
                false => {}
            }
        }
        let known = self.sizes.iter().find(|(set, _)| *set == bounded).map(|&(_, size)| size);
        let size = known.filter(|_| bounded != 0).unwrap_or_else(|| {
            let size =
                least + if bounded == 0 { 0 } else { self.shared.choose(self.count_limit.saturating_sub(least) + 1) };
            self.sizes.extend((bounded != 0).then_some((bounded, size)));
            size
        });
        let count = exact + size + self.count_visitors(filter);
        self.is_impossible |= count > self.robots && !self.equivocates;
        count.min(self.robots)
    }

    fn exists(&mut self, filter: &Filter) -> bool {
        (0..self.residents.len()).any(|index| self.resident_matches(index, filter))
            || (0..self.visitors.len()).any(|index| self.visitor_matches(index, filter, false))
    }

    /// The robots whose IDs may lie on either side make the rank a private choice. `share` then keeps
    /// the choices that fit one order.
    fn rank(&mut self, _: Thresholds) -> usize {
        let (lowest, highest) = (lowest_id(self.my_ids()), highest_id(self.my_ids()));
        let (mut surely, mut maybe) = (0, 0);
        let mut add =
            |ids: Bits, count: usize| *if highest_id(ids) < lowest { &mut surely } else { &mut maybe } += count;
        for (index, resident) in self.residents.iter().enumerate().filter(|(_, it)| lowest_id(it.ids) < highest) {
            assert!(!resident.cohort.is_lower_bound(), "counts are exact in a round that asks for ranks");
            add(resident.ids, resident.cohort.count() - usize::from(index == self.asker));
        }
        for index in 0..self.visitors.len() {
            let ids = self.visitors[index].1;
            if lowest_id(ids) < highest && self.visitor_matches(index, &Filter::anyone(ids), false) {
                add(ids, 1);
            }
        }
        let rank =
            if maybe == 0 { surely } else { *self.rank.get_or_insert_with(|| surely + self.private.choose(maybe + 1)) };
        self.is_impossible |= surely + maybe >= self.robots;
        rank.min(self.robots - 1)
    }

    fn choose(&mut self, options: usize) -> usize {
        self.has_picked = true;
        self.private.choose(options)
    }

    fn has_listed(&mut self, ids: Bits) -> bool {
        ids & !self.residents[self.asker].list == 0
    }

    fn lowest(&mut self, filter: &Filter) -> Option<usize> {
        let here = self.residents.iter().map(|it| it.ids).chain(self.visitors.iter().map(|it| it.1));
        let candidates = here.fold(0, |all, ids| all | ids) & filter.ids;
        bits(candidates).map(|bit| bit + 1).find(|&id| self.exists(&Filter { ids: id_bit(id), ..*filter }))
    }

    fn all(&mut self, filter: &Filter) -> Bits {
        let mut found: Bits = 0;
        while let Some(id) = self.lowest(&Filter { ids: filter.ids & !low_bits(highest_id(found)), ..*filter }) {
            found |= id_bit(id);
        }
        found
    }

    fn needs_names(&mut self) {
        self.needs_names = true;
    }
}
