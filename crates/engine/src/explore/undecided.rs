//! What is still open about the robots on a node that the search does not run.
//!
//! A question about a list only asks whether it holds some IDs. So "yes" adds IDs that it must
//! hold, "no" forbids a superset, and the least list is a witness whenever any list is.

use crate::effort::Trail;
use crate::ring::{Bits, IdSet, Move, Signal, bits};
use crate::simulate::Lie;

/// The member of a domain for "not on this node".
pub(super) const ABSENT: u64 = 1 << 63;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stranger {
    /// The signals that it may still present with the list `listed`, and perhaps [`ABSENT`]. Never empty.
    pub domain: u64,
    pub listed: Bits,
    list_is_decided: bool,
}

impl Stranger {
    pub fn new(domain: u64) -> Stranger {
        Stranger { domain, listed: 0, list_is_decided: false }
    }

    pub fn may_be_here(&self) -> bool {
        self.domain != ABSENT
    }

    pub fn may_be_absent(&self) -> bool {
        self.domain & ABSENT != 0
    }

    /// The mildest entry port and lie that fit every answer, for a robot that may be here.
    pub fn conduct(&self) -> (Move, Lie) {
        let Signal { entry, heading, flags } = Signal::from_index(self.domain.trailing_zeros() as usize);
        (entry, Lie { flags, heading, list: IdSet::from_bits(self.listed), ..Lie::default() })
    }
}

/// The robot `stranger` does not both present one of `signals` and list all of `ids`.
#[derive(Clone, Copy)]
struct Denial {
    stranger: usize,
    signals: u64,
    ids: Bits,
}

#[derive(Default)]
pub(super) struct Undecided {
    pub all: Vec<Stranger>,
    denials: Vec<Denial>,
}

impl Undecided {
    #[inline]
    pub fn reset(&mut self, initial: impl IntoIterator<Item = Stranger>) {
        self.all.clear();
        self.all.extend(initial);
        self.denials.clear();
    }

    /// Keeps what is decided about presence and entry ports, and opens all that is shown.
    pub fn forget_lies(&mut self, lies: u64) {
        let open = |it: &Stranger| Signal::whatever_is_shown(it.domain) & lies | it.domain & ABSENT;
        self.all.iter_mut().for_each(|stranger| *stranger = Stranger::new(open(stranger)));
        self.denials.clear();
    }

    /// The signals with which the robot can match, and whether it can fail to match.
    #[inline]
    pub fn options(&self, index: usize, signals: u64, ids: Bits) -> (u64, bool) {
        let stranger = &self.all[index];
        let mut matching = stranger.domain & signals;
        if ids & !stranger.listed == 0 {
            return (matching, stranger.domain & !signals != 0);
        }
        if stranger.list_is_decided || matching == 0 {
            return (0, true);
        }
        for denial in &self.denials {
            if denial.stranger == index && denial.ids & !(stranger.listed | ids) == 0 {
                matching &= !denial.signals;
            }
        }
        (matching, true)
    }

    /// Whether the robot is here and matches, branching if both answers are possible.
    #[inline]
    pub fn matches(&mut self, index: usize, signals: u64, ids: Bits, trail: &mut Trail) -> bool {
        self.matches_if(index, signals, ids, || trail.choose(2) == 1)
    }

    /// The same, with `decide` asked if both answers are possible.
    #[inline]
    pub fn matches_if(&mut self, index: usize, signals: u64, ids: Bits, decide: impl FnOnce() -> bool) -> bool {
        let (matching, can_fail) = self.options(index, signals, ids);
        if matching == 0 || !can_fail {
            return matching != 0;
        }
        let (stranger, answer) = (&mut self.all[index], decide());
        if answer {
            stranger.domain = matching;
            stranger.listed |= ids;
        } else if ids & !stranger.listed == 0 {
            stranger.domain &= !signals;
        } else {
            self.denials.push(Denial { stranger: index, signals, ids });
        }
        answer
    }

    /// Whether the robot's list is known to lack one of `ids`.
    pub fn lacks_part_of(&self, index: usize, ids: Bits) -> bool {
        self.denials.iter().any(|denial| denial.stranger == index && denial.ids & !ids == 0)
    }

    /// The entry port of a robot that is surely here.
    pub fn entry(&mut self, index: usize, trail: &mut Trail) -> Move {
        let found = Move::ALL.into_iter().find(|&entry| self.matches(index, Signal::with_entry(entry), 0, trail));
        found.expect("a robot that is here came by some move")
    }

    /// Decides everything at once, as a search without decide-when-observed does.
    pub fn decide_all(&mut self, listable: Bits, trail: &mut Trail) {
        for stranger in &mut self.all {
            stranger.domain = 1 << trail.choose_bit(stranger.domain.into());
            stranger.list_is_decided = true;
            if stranger.may_be_here() {
                stranger.listed = bits(listable).filter(|_| trail.choose(2) == 1).map(|bit| 1 << bit).sum();
            }
        }
    }
}
