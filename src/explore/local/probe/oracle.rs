//! Each question of the view, answered or branched on.

use super::{Probe, id_bits, unfiltered};
use crate::explore::bits;
use crate::ring::{Dir, Gap, Id, IdSet, Move, Oracle, Pattern};

impl Oracle for Probe<'_> {
    fn round(&mut self) -> usize {
        self.valid = (self.round, self.round);
        self.round
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        if self.round <= round {
            self.valid.1 = self.valid.1.min(round);
        } else {
            self.valid.0 = self.valid.0.max(round + 1);
        }
        self.round <= round
    }

    fn me(&mut self) -> Id {
        let id = self.residents[self.asker].cohort.id();
        if id == 0 {
            self.gap = Some(Gap::Names);
        }
        Id::new(id.max(1))
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        match self.residents[self.asker].cohort.id() {
            0 => self.holds_anonymous(low, high).unwrap_or_else(|| {
                self.gap = Some(Gap::Names);
                false
            }),
            id => (low..=high).contains(&id),
        }
    }

    fn lower_port(&mut self) -> Dir {
        *self.port.get_or_insert_with(|| self.shared.choose_from(&Dir::BOTH))
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        let ids = pattern.listing.map_or(0, IdSet::bits);
        for bit in bits((self.resident_ids | self.suspect_ids) & id_bits(pattern.low, pattern.high)) {
            if self.named_matches(bit, pattern, ids) {
                return Some(Id::new(bit + 1));
            }
        }
        if self.holds_anonymous(pattern.low, pattern.high) != Some(false) && self.count_anonymous(pattern, ids, 0) > 0 {
            self.gap = Some(Gap::Names);
        }
        None
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        let ids = pattern.listing.map_or(0, IdSet::bits);
        let ghosts = self.suspect_ids & self.setting.ghosts;
        let others = (self.resident_ids | self.suspect_ids) & !ghosts & id_bits(pattern.low, pattern.high);
        let mut named = bits(others).filter(|&bit| self.named_matches(bit, pattern, ids)).count();
        if ghosts != 0 {
            named += self.count_ghosts(ghosts, pattern, ids);
        }
        let holds = self.holds_anonymous(pattern.low, pattern.high);
        let anonymous = if holds == Some(false) { 0 } else { self.count_anonymous(pattern, ids, named) };
        if holds.is_none() && anonymous > 0 {
            self.gap = Some(Gap::Names);
        }
        // Lower bounds can add up to more robots than exist. No run does, and no program should see it.
        self.impossible |= named + anonymous > self.setting.ring.n;
        (named + anonymous).min(self.setting.ring.n)
    }

    fn rank(&mut self) -> usize {
        let id = self.residents[self.asker].cohort.id();
        if id != 0 {
            return self.count(&unfiltered(1, id - 1));
        }
        let named = self.count(&unfiltered(1, self.setting.named_ids));
        if self.setting.counts_are_bounds(self.round - 1) {
            self.gap = Some(Gap::Sizes);
            return named;
        }
        let anonymous = self.count_anonymous(&unfiltered(1, usize::MAX), 0, named);
        self.impossible |= named + anonymous > self.setting.ring.n;
        let below = *self.anonymous_rank.get_or_insert_with(|| self.private.choose(anonymous));
        (named + below).min(self.setting.ring.n - 1)
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        let id = self.private.choose_bit(among.bits()) + 1;
        self.choices.push(id as i64);
        Id::new(id)
    }

    fn choose_dir(&mut self) -> Dir {
        let dir = self.private.choose_from(&Dir::BOTH);
        self.choices.push(Move::from(dir).sign());
        dir
    }

    fn has_listed(&mut self, _own: &IdSet, ids: &IdSet) -> bool {
        self.resident_lists(self.asker, ids.bits())
    }

    fn trim_list(&self, list: &mut IdSet) {
        *list = IdSet::from_bits(list.bits() & !self.forgotten);
    }

    fn sense_is_needed(&mut self) {
        self.gap = Some(Gap::Sense);
    }
}
