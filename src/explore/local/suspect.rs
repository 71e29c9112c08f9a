//! What is still undecided about the Byzantine robots that may be on a node.
//!
//! A question about a list only asks whether it holds some IDs. So "yes" adds IDs that it must
//! hold, "no" forbids a superset, and the least list is a witness whenever any list is.

use crate::explore::{Trail, bits};
use crate::ring::{Move, Signal};

/// The value of a domain for "not on this node".
pub(super) const ABSENT: u64 = 1 << 63;

#[derive(Clone, Copy, Debug)]
pub(in crate::explore) struct Suspect {
    pub id: usize,
    /// Its index among the state's roamers; `None` for a ghost that has no riders.
    pub slot: Option<usize>,
    /// The signals that it may still present with the list `listed`, and perhaps [`ABSENT`]. Never empty.
    pub domain: u64,
    pub listed: u64,
    pub list_is_decided: bool,
    /// A ghost's move, once a follower has needed it.
    pub step: Option<Move>,
}

impl Suspect {
    pub fn new(id: usize, slot: Option<usize>, domain: u64) -> Suspect {
        Suspect { id, slot, domain, listed: 0, list_is_decided: false, step: None }
    }

    pub fn may_be_here(&self) -> bool {
        self.domain != ABSENT
    }

    pub fn may_be_absent(&self) -> bool {
        self.domain & ABSENT != 0
    }

    /// The mildest signal that fits every answer, for a suspect that may be here.
    pub fn signal(&self) -> Signal {
        Signal::from_index(self.domain.trailing_zeros() as usize)
    }
}

/// Suspect `suspect` does not both present one of `signals` and list all of `ids`.
#[derive(Clone, Copy)]
struct Denial {
    suspect: usize,
    signals: u64,
    ids: u64,
}

#[derive(Default)]
pub(super) struct Suspects {
    pub all: Vec<Suspect>,
    denials: Vec<Denial>,
}

impl Suspects {
    #[inline]
    pub fn reset(&mut self, initial: &[Suspect]) {
        self.all.clear();
        self.all.extend_from_slice(initial);
        self.denials.clear();
    }

    /// The signals with which the suspect can match a pattern, and whether it can fail to match.
    #[inline]
    pub fn options(&self, index: usize, signals: u64, ids: u64) -> (u64, bool) {
        let suspect = &self.all[index];
        let mut matching = suspect.domain & signals;
        if ids & !suspect.listed == 0 {
            return (matching, suspect.domain & !signals != 0);
        }
        if suspect.list_is_decided || matching == 0 {
            return (0, true);
        }
        for denial in &self.denials {
            if denial.suspect == index && denial.ids & !(suspect.listed | ids) == 0 {
                matching &= !denial.signals;
            }
        }
        (matching, true)
    }

    /// Whether the suspect is here and matches, branching if both answers are possible.
    #[inline]
    pub fn matches(&mut self, index: usize, signals: u64, ids: u64, trail: &mut Trail) -> bool {
        let (matching, can_fail) = self.options(index, signals, ids);
        if matching == 0 || !can_fail {
            return matching != 0;
        }
        let suspect = &mut self.all[index];
        let answer = trail.choose(2) == 1;
        if answer {
            suspect.domain = matching;
            suspect.listed |= ids;
        } else if ids & !suspect.listed == 0 {
            suspect.domain &= !signals;
        } else {
            self.denials.push(Denial { suspect: index, signals, ids });
        }
        answer
    }

    /// The entry port of a suspect that is surely here.
    pub fn entry(&mut self, index: usize, trail: &mut Trail) -> Move {
        let found = Move::ALL.into_iter().find(|&entry| self.matches(index, Signal::with_entry(entry), 0, trail));
        found.expect("a suspect that is here came by some move")
    }

    /// Decides everything at once, as a search without decide-when-observed does.
    pub fn decide_all(&mut self, listable: u64, trail: &mut Trail) {
        for suspect in &mut self.all {
            suspect.domain = 1 << trail.choose_bit(suspect.domain);
            suspect.list_is_decided = true;
            if suspect.may_be_here() {
                suspect.listed = bits(listable).filter(|_| trail.choose(2) == 1).map(|bit| 1 << bit).sum();
            }
        }
    }
}
