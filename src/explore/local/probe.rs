//! The explorer's answers to a robot's questions.
//!
//! An answer that depends on something undecided is a choice on a trail. *Shared* choices are facts
//! about the node that every robot must see alike; *private* ones are the asking robot's own.

use super::suspect::Suspects;
use crate::explore::state::{Cohort, Setting};
use crate::explore::{Trail, bits, low_bits};
use crate::model::{Dir, Gap, Id, IdSet, Move, Oracle, Pattern, Signal};

/// A cohort on the node, as its neighbours read it.
#[derive(Clone, Copy)]
pub(super) struct Resident {
    pub cohort: Cohort,
    pub signal: Signal,
    pub list: u64,
    /// It shows a heading, but its sense is unknown.
    pub heading_is_unknown: bool,
    /// The suspect whose entry port it shares.
    pub carrier: Option<usize>,
}

/// How many ghosts with an ID in `low..=high` match a pattern.
#[derive(Clone, Copy)]
struct GhostCount {
    low: usize,
    high: usize,
    signals: u64,
    ids: u64,
    count: usize,
}

pub(super) struct Probe<'a> {
    setting: &'a Setting,
    round: usize,
    /// The rounds in which every answer so far would have been the same.
    pub valid: (usize, usize),
    pub residents: Vec<Resident>,
    pub suspects: Suspects,
    /// For each named ID, its index among the residents or the suspects.
    index_of: [u8; 64],
    resident_ids: u64,
    suspect_ids: u64,
    pub shared: Trail,
    pub port: Option<Dir>,
    ghost_counts: Vec<GhostCount>,
    /// The true size of a set of residents (as bits) whose counts are lower bounds.
    sizes: Vec<(u64, usize)>,
    /// The shared choices contradict each other, so this combination stands for no run.
    pub impossible: bool,
    pub gap: Option<Gap>,
    pub private: Trail,
    /// The asking robot's index among the residents.
    pub asker: usize,
    /// Its rank among the anonymous robots here, if it asked.
    pub anonymous_rank: Option<usize>,
    pub choices: Vec<i64>,
}

/// The IDs `low..=high` as bits.
#[inline]
fn id_bits(low: usize, high: usize) -> u64 {
    low_bits(high) & !low_bits(low.saturating_sub(1))
}

impl<'a> Probe<'a> {
    pub fn new(setting: &'a Setting) -> Probe<'a> {
        Probe {
            setting,
            round: 0,
            valid: (0, 0),
            residents: Vec::new(),
            suspects: Suspects::default(),
            index_of: [0; 64],
            resident_ids: 0,
            suspect_ids: 0,
            shared: Trail::default(),
            port: None,
            ghost_counts: Vec::new(),
            sizes: Vec::new(),
            impossible: false,
            gap: None,
            private: Trail::default(),
            asker: 0,
            anonymous_rank: None,
            choices: Vec::new(),
        }
    }

    /// The first round of a search differs from the others: counts are exact, and nobody may have moved.
    pub fn begin_round(&mut self, round: usize) {
        let first = self.setting.start_round + 1;
        self.round = round;
        self.valid = if round == first { (first, first) } else { (first + 1, usize::MAX) };
        self.gap = None;
        self.shared.clear();
        self.private.clear();
    }

    /// Call after the residents or the list of suspects change.
    pub fn index_ids(&mut self) {
        let mut index = |ids: &mut dyn Iterator<Item = usize>| {
            let named = ids.enumerate().filter(|&(_, id)| id != 0);
            named.fold(0, |all: u64, (position, id)| {
                self.index_of[id - 1] = position as u8;
                all | 1 << (id - 1)
            })
        };
        self.resident_ids = index(&mut self.residents.iter().map(|resident| resident.cohort.id()));
        self.suspect_ids = index(&mut self.suspects.all.iter().map(|suspect| suspect.id));
    }

    #[inline]
    pub fn forget_shared_choices(&mut self, port: Option<Dir>) {
        self.port = port;
        self.ghost_counts.clear();
        self.sizes.clear();
        self.impossible = false;
    }

    /// The index among the suspects of a named robot.
    pub fn suspect_with_id(&self, id: usize) -> Option<usize> {
        (self.suspect_ids >> (id - 1) & 1 == 1).then(|| self.index_of[id - 1].into())
    }

    pub fn is_here(&mut self, id: Id) -> bool {
        self.lowest(&unfiltered(id.number(), id.number())).is_some()
    }

    #[inline]
    fn resident_matches(&mut self, index: usize, pattern: &Pattern<'_>, ids: u64) -> bool {
        let resident = &self.residents[index];
        let mut signal = resident.signal;
        if pattern.reads_heading && resident.heading_is_unknown {
            self.gap = Some(Gap::Sense);
        }
        if pattern.reads_entry {
            match (resident.cohort.entry(), resident.carrier) {
                (None, _) => self.gap = Some(Gap::Entry),
                (_, Some(carrier)) => signal.entry = self.suspects.entry(carrier, &mut self.shared),
                _ => {}
            }
        }
        pattern.signals >> signal.index() & 1 == 1 && ids & !resident.list == 0
    }

    #[inline]
    fn named_matches(&mut self, bit: usize, pattern: &Pattern<'_>, ids: u64) -> bool {
        let index = usize::from(self.index_of[bit]);
        if self.resident_ids >> bit & 1 == 1 {
            self.resident_matches(index, pattern, ids)
        } else {
            self.suspects.matches(index, pattern.signals, ids, &mut self.shared)
        }
    }

    /// Whether `low..=high` holds all anonymous IDs or none of them; `None` if it holds some.
    #[inline]
    fn holds_anonymous(&self, low: usize, high: usize) -> Option<bool> {
        let (first, last) = (self.setting.named_ids + 1, self.setting.id_bound);
        if low.max(first) > high.min(last) { Some(false) } else { (low <= first && last <= high).then_some(true) }
    }

    /// How many anonymous robots match, given that `named` named ones do.
    fn count_anonymous(&mut self, pattern: &Pattern<'_>, ids: u64, named: usize) -> usize {
        let (mut byzantine, mut honest, mut members) = (0, 0, 0u64);
        for index in 0..self.suspects.all.len() {
            let anonymous = self.suspects.all[index].id == 0;
            byzantine += usize::from(anonymous && self.suspects.matches(index, pattern.signals, ids, &mut self.shared));
        }
        for index in 0..self.residents.len() {
            if self.residents[index].cohort.id() == 0 && self.resident_matches(index, pattern, ids) {
                honest += self.residents[index].cohort.count();
                members |= 1 << index;
            }
        }
        if members != 0 && self.setting.counts_are_bounds(self.round - 1) {
            let known = self.sizes.iter().find(|(set, _)| *set == members).map(|&(_, size)| size);
            honest = known.unwrap_or_else(|| {
                let room = self.setting.ring.n.saturating_sub(named + byzantine + honest);
                let size = honest + self.shared.choose(room + 1);
                self.sizes.push((members, size));
                size
            });
        }
        byzantine + honest
    }

    /// Branches on the number, not on the subset. The number agrees with earlier answers to the same
    /// question over longer and shorter ranges of IDs, and with what is decided about each ghost.
    fn count_ghosts(&mut self, ghosts: u64, pattern: &Pattern<'_>, ids: u64) -> usize {
        let (mut least, mut most) = (0, 0);
        for bit in bits(ghosts & id_bits(pattern.low, pattern.high)) {
            let (matching, can_fail) = self.suspects.options(self.index_of[bit].into(), pattern.signals, ids);
            least += usize::from(!can_fail);
            most += usize::from(matching != 0);
        }
        most = most.min(self.setting.ghost_count);
        let (low, high, signals) = (pattern.low, pattern.high.min(64), pattern.signals);
        for earlier in self.ghost_counts.iter().filter(|it| (it.low, it.signals, it.ids) == (low, signals, ids)) {
            let between = (ghosts & id_bits(earlier.high.min(high) + 1, earlier.high.max(high))).count_ones() as usize;
            let (fewer, more) = if earlier.high <= high { (0, between) } else { (between, 0) };
            least = least.max(earlier.count.saturating_sub(fewer));
            most = most.min(earlier.count + more);
        }
        self.impossible |= least > most;
        // Even then a repeated question keeps its answer, or a robot could not retrace its private choices.
        let asked =
            self.ghost_counts.iter().find(|it| (it.low, it.high, it.signals, it.ids) == (low, high, signals, ids));
        asked.map(|it| it.count).unwrap_or_else(|| {
            let count = least + self.shared.choose(most.saturating_sub(least) + 1);
            self.ghost_counts.push(GhostCount { low, high, signals, ids, count });
            count
        })
    }
}

fn unfiltered(low: usize, high: usize) -> Pattern<'static> {
    Pattern { low, high, signals: Signal::EVERY, listing: None, reads_entry: false, reads_heading: false }
}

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

    fn sense_is_needed(&mut self) {
        self.gap = Some(Gap::Sense);
    }
}
