//! What the robots in focus learn of the ghosts on their node, in one round.
//!
//! A question about one ID is decided like a Byzantine robot's conduct. One about many is decided as a
//! number, which must fit the earlier ones.

use super::company::HonestGhosts;
use crate::automaton::{Counted, Fact, Filter, Others, Thresholds, bounds};
use crate::effort::Trail;
use crate::explore::undecided::{ABSENT, Stranger, Undecided};
use crate::ring::{Bits, MAX_BITS, Move, SmallId, bits, id_bit, narrow, only_id, size};

pub(super) struct Ghosts<'a> {
    pub others: Others,
    /// The IDs that no ghost has.
    pub taken: Bits,
    /// What a ghost can present.
    pub signals: u64,
    /// Whether several may show one ID.
    pub fakes_ids: bool,
    /// In company: what is known of the honest ones before any answer, and by now.
    pub known_at_first: Option<HonestGhosts<'a>>,
    pub known: Option<HonestGhosts<'a>>,
    pub facts: Vec<Fact>,
    /// The IDs that were asked about singly, and each one's index in `conduct`.
    pub asked: Bits,
    pub index_of: [u8; MAX_BITS],
    pub conduct: Undecided,
    /// The moves of those that are followed.
    pub moves: Vec<(usize, Move)>,
    /// The answers contradict each other.
    pub is_impossible: bool,
}

impl<'a> Ghosts<'a> {
    pub fn new(others: Others, signals: u64, fakes_ids: bool) -> Ghosts<'a> {
        Ghosts {
            others,
            taken: 0,
            signals,
            fakes_ids,
            known_at_first: None,
            known: None,
            facts: Vec::new(),
            asked: 0,
            index_of: [0; MAX_BITS],
            conduct: Undecided::default(),
            moves: Vec::new(),
            is_impossible: false,
        }
    }

    /// Forgets all. The `carriers` are surely here.
    pub fn reset(&mut self, carriers: impl Iterator<Item = SmallId>) {
        self.facts.clear();
        self.moves.clear();
        self.conduct.reset([]);
        (self.asked, self.is_impossible, self.known) = (0, false, self.known_at_first);
        for carrier in carriers {
            let index = self.index(carrier.number());
            self.conduct.all[index].domain &= !ABSENT;
        }
    }

    /// No more than `most` of them match.
    pub fn limit(&mut self, filter: Filter, most: usize) {
        self.facts.push(Fact { of: Counted::matching(filter), least: 0, most });
    }

    /// Under `--equivocate`, the next reader may be shown something else.
    pub fn face_another_reader(&mut self, every_id: Bits) {
        let is_true =
            |it: &Counted| !it.filter.reads_shown() && !(self.fakes_ids && (it.is_rank() || it.filter.ids != every_id));
        self.facts.retain(|fact| is_true(&fact.of));
        self.conduct.forget_lies(self.signals);
    }

    #[inline]
    pub fn index(&mut self, id: usize) -> usize {
        if self.asked & id_bit(id) == 0 {
            self.asked |= id_bit(id);
            self.index_of[id - 1] = narrow(self.conduct.all.len());
            self.conduct.all.push(Stranger::new(self.signals | ABSENT));
        }
        self.index_of[id - 1].into()
    }

    pub fn exists(&mut self, filter: &Filter, trail: &mut Trail) -> bool {
        match only_id(filter.ids).filter(|_| !self.fakes_ids) {
            Some(id) => self.matches(id, filter, trail),
            None => self.decide(Counted::matching(*filter), Thresholds::ANY_OR_NONE, trail) > 0,
        }
    }

    pub fn count(&mut self, counted: Counted, told_apart: Thresholds, trail: &mut Trail) -> usize {
        match only_id(counted.filter.ids).filter(|_| !self.fakes_ids && !counted.is_rank()) {
            Some(id) => self.matches(id, &counted.filter, trail).into(),
            None => self.decide(counted, told_apart, trail),
        }
    }

    /// Roughly how many ghosts the answers need.
    pub fn present(&self) -> usize {
        let counted = self.facts.iter().map(|fact| fact.least).max().unwrap_or(0);
        counted + self.conduct.all.iter().filter(|ghost| !ghost.may_be_absent()).count()
    }

    /// The IDs of the ghosts that were found singly.
    pub fn surely_here(&self) -> Bits {
        bits(self.asked)
            .filter(|&bit| !self.conduct.all[usize::from(self.index_of[bit])].may_be_absent())
            .map(|bit| 1 << bit)
            .sum()
    }

    /// Each set of robots of which some are surely here, with how many.
    pub fn sightings(&self) -> Vec<(Filter, usize)> {
        let single = |bit: usize| {
            let ghost = self.conduct.all[usize::from(self.index_of[bit])];
            (
                Filter { ids: 1 << bit, signals: ghost.domain, listing: ghost.listed },
                usize::from(!ghost.may_be_absent()),
            )
        };
        let counted = self.facts.iter().map(|fact| (fact.of.filter, fact.least));
        bits(self.asked).map(single).chain(counted).filter(|&(_, count)| count > 0).collect()
    }

    /// The move of the ghost with this ID. Followers of a faked ID may pick different ghosts.
    pub fn step_of(&mut self, id: usize, trail: &mut Trail) -> Move {
        let known = self.moves.iter().find(|(other, _)| *other == id && !self.fakes_ids).map(|&(_, step)| step);
        known.unwrap_or_else(|| {
            let step = trail.choose_from(&Move::ALL);
            self.moves.push((id, step));
            step
        })
    }

    #[inline]
    fn matches(&mut self, id: usize, filter: &Filter, trail: &mut Trail) -> bool {
        if self.taken & id_bit(id) != 0 {
            return false;
        }
        let ((least, most), index) = (self.bounds(&Counted::matching(*filter)), self.index(id));
        let decide = || least > 0 || most > 0 && trail.choose(2) == 1;
        self.conduct.matches_if(index, filter.signals, filter.listing, decide)
    }

    /// Whether each count fits what was later asked about single IDs.
    #[inline]
    pub fn fit_their_counts(&self) -> bool {
        let fits = |fact: &Fact| matches!(self.bounds_by_singles(&fact.of), (least, most) if least <= fact.most && fact.least <= most);
        self.asked == 0 || self.facts.iter().all(fits)
    }

    fn bounds_by_singles(&self, counted: &Counted) -> (usize, usize) {
        let (filter, mut surely, mut never) = (counted.filter, 0, 0);
        for bit in bits(self.asked & filter.ids) {
            let (matching, can_fail) = self.conduct.options(self.index_of[bit].into(), filter.signals, filter.listing);
            surely += usize::from(!can_fail && counted.surely >> bit & 1 == 1);
            never |= Bits::from(matching == 0) << bit;
        }
        (surely, self.others.most_with(filter.ids & !never))
    }

    /// The least of a range of counts that the step does not tell apart.
    fn decide(&mut self, counted: Counted, told_apart: Thresholds, trail: &mut Trail) -> usize {
        let ((least, most), (surely, possibly)) = (self.bounds(&counted), self.bounds_by_singles(&counted));
        let (mut least, mut most, filter) = (least.max(surely), most.min(possibly), counted.filter);
        if least > most {
            self.is_impossible = true;
            return most;
        }
        (least, most) = told_apart.choose_range(least, most, trail);
        self.facts.push(Fact { of: counted, least, most });
        if let Some(known) = self.known.as_mut().filter(|_| least > self.others.faulty) {
            known.neighbours.signals &= known.company.beside(known.neighbours.signals & filter.signals);
        }
        least
    }

    #[inline]
    fn bounds(&self, counted: &Counted) -> (usize, usize) {
        let ((least, most), filter) = (bounds(&self.facts, counted, &self.others), &counted.filter);
        let Some(known @ HonestGhosts { neighbours, least: escort, .. }) = &self.known else { return (least, most) };
        let may_match = known.signals_listing(filter.listing) & filter.signals != 0;
        let honest = if may_match { size(neighbours.near & filter.ids) } else { 0 };
        let surely = match neighbours.signals & !filter.signals {
            _ if filter.listing != 0 => 0,
            0 if neighbours.near & !counted.surely == 0 => {
                (*escort).max(self.others.honest_with(counted.surely & !neighbours.away))
            }
            0 => self.others.honest_with(counted.surely & !neighbours.away),
            _ => 0,
        };
        (least.max(surely), most.min(honest + self.others.faulty))
    }
}
