//! The explorer's answers to a robot's questions.
//!
//! An answer that depends on something undecided is a choice on a trail. *Shared* choices are facts
//! about the node that every robot must see alike; *private* ones are the asking robot's own.

mod counting;
mod oracle;

use super::suspect::{Suspect, Suspects};
use crate::explore::state::{Cohort, Setting};
use crate::explore::{Reduction, Trail, low_bits};
use crate::ring::{Dir, Gap, Id, Oracle, Pattern, Signal};
use counting::GhostCount;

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

pub(super) struct Probe<'a> {
    setting: &'a Setting,
    round: usize,
    /// The rounds in which every answer so far would have been the same.
    pub valid: (usize, usize),
    pub residents: Vec<Resident>,
    pub suspects: Suspects,
    /// The IDs, as bits, that are dropped from the residents' lists.
    forgotten: u64,
    /// What each of two residents has listed of those is decided like a suspect's list.
    forgotten_lists: Suspects,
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
            forgotten: if setting.uses(Reduction::ForgetLists) { setting.ghosts } else { 0 },
            forgotten_lists: Suspects::default(),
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
        if self.forgotten != 0 {
            self.forgotten_lists.reset(&[Suspect::new(0, None, 1); 2]);
        }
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
        pattern.signals >> signal.index() & 1 == 1 && self.resident_lists(index, ids)
    }

    #[inline]
    fn resident_lists(&mut self, index: usize, ids: u64) -> bool {
        let (kept, forgotten) = (ids & !self.forgotten, ids & self.forgotten);
        kept & !self.residents[index].list == 0
            && (forgotten == 0 || self.forgotten_lists.matches(index, 1, forgotten, &mut self.shared))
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
}

fn unfiltered(low: usize, high: usize) -> Pattern<'static> {
    Pattern { low, high, signals: Signal::EVERY, listing: None, reads_entry: false, reads_heading: false }
}
