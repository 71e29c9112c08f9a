//! Sets of IDs that are described, and not listed.
//!
//! A step that asks for all IDs on its node has 2^n answers, and a robot that stores them has as many memories. Most
//! such steps only count. So an oracle may *defer* sets: the step then gets a formula over the IDs that are shown and
//! the one set that its memory *keeps*, and the oracle is asked only for sizes. For example, with `met` as the kept set,
//! `len(here.all() - met)` becomes one question: how many robots here are not in the kept set?

use super::{Bits, Id, MAX_BITS, Oracle, Pattern, bits, id_bit, id_range, only_id};
use itertools::Itertools;

/// ID i is a member if it is in `members[i is kept][a robot here shows i, with one of the signals]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Deferred {
    signals: u64,
    members: [[Bits; 2]; 2],
}

impl Deferred {
    /// The kept set as it was when the round began.
    pub const KEPT: Deferred = Deferred { signals: 0, members: [[0; 2], [Bits::MAX; 2]] };

    pub fn listed(ids: Bits) -> Deferred {
        Deferred { signals: 0, members: [[ids; 2]; 2] }
    }

    /// The IDs of the robots here that fit. `None` if `pattern` asks for more than IDs and signals.
    pub fn shown(pattern: &Pattern<'_>) -> Option<Deferred> {
        let members = [[0, id_range(pattern.low, pattern.high)]; 2];
        (pattern.listing.is_none() && pattern.demands.is_empty())
            .then_some(Deferred { signals: pattern.signals, members })
    }

    /// `None` if the two are about different signals, which one formula cannot say.
    pub fn combine(self, other: Deferred, operator: fn(Bits, Bits) -> Bits) -> Option<Deferred> {
        let used = [self, other].into_iter().filter(|set| set.depends_on_node()).map(|set| set.signals);
        let signals = used.dedup().at_most_one().ok()?.unwrap_or(0);
        let member = |kept: usize, shown: usize| operator(self.members[kept][shown], other.members[kept][shown]);
        Some(Deferred { signals, members: [0, 1].map(|kept| [0, 1].map(|shown| member(kept, shown))) })
    }

    /// Its members among `ids`.
    #[must_use]
    pub fn among(self, ids: Bits) -> Deferred {
        Deferred { members: self.members.map(|row| row.map(|members| members & ids)), ..self }
    }

    /// All IDs that it may hold, if no robot has one above `id_bound`.
    pub fn possible_members(self, id_bound: usize) -> Bits {
        let any = self.members.as_flattened().iter().fold(0, |all, members| all | members);
        self.members[0][0] | any & id_range(1, id_bound)
    }

    fn depends_on_node(self) -> bool {
        self.members.iter().any(|[absent, shown]| absent != shown)
    }

    fn pattern(self, low: usize, high: usize) -> Pattern<'static> {
        Pattern { signals: self.signals, ..Pattern::of_ids(low, high) }
    }

    /// Its members, at the price of an answer for each set. `None` if they depend on the kept set.
    pub fn list(self, oracle: &mut dyn Oracle) -> Option<Bits> {
        let [absent, shown] = Some(self.members[0]).filter(|_| self.members[0] == self.members[1])?;
        let mut here: Bits = 0;
        for (low, high, _) in self.runs(|id| i32::from((absent ^ shown) & id != 0)) {
            here |= oracle.all(&self.pattern(low, high)).bits()?;
        }
        Some(absent & !here | shown & here)
    }

    /// Some of its members, with the lowest among them, or the highest. `None` if they depend on the kept set.
    pub fn with_extreme(self, oracle: &mut dyn Oracle, is_highest: bool) -> Option<Bits> {
        let [absent, shown] = self.members[0];
        if self.members[0] != self.members[1] || absent & !shown != 0 {
            return self.list(oracle);
        }
        let mut runs = self.runs(|id| i32::from(shown & !absent & id != 0)).into_iter();
        let found = match is_highest {
            true => runs.rev().find_map(|(low, high, _)| self.highest_shown(oracle, low, high)),
            false => runs.find_map(|(low, high, _)| oracle.lowest(&self.pattern(low, high)).map(Id::number)),
        };
        Some(absent | found.map_or(0, id_bit))
    }

    /// A robot can ask only for a lowest ID, so the highest is found by halving.
    fn highest_shown(self, oracle: &mut dyn Oracle, low: usize, high: usize) -> Option<usize> {
        let (mut found, mut above) = (low - 1, high + 1);
        while found + 1 < above {
            let middle = found.midpoint(above);
            if oracle.has_any(&self.pattern(middle, high)) { found = middle } else { above = middle }
        }
        (found >= low).then_some(found)
    }

    /// `None` if the oracle's questions cannot tell.
    ///
    /// With k for "i is kept" and s for "i is shown", each 0 or 1, whether i is a member is a sum of multiples of
    /// 1, s, s(1-k) and k. Over a run of IDs with the same multiple, each of these adds up to one answer.
    pub fn size(self, oracle: &mut dyn Oracle) -> Option<usize> {
        let has = |kept: usize, shown: usize, id: Bits| i32::from(self.members[kept][shown] & id != 0);
        let mut terms: Vec<(i32, usize)> = vec![(1, super::size(self.members[0][0]))];
        for (low, high, factor) in self.runs(|id| has(0, 1, id) - has(0, 0, id) - has(1, 1, id) + has(1, 0, id)) {
            terms.push((factor, oracle.count_unkept(&self.pattern(low, high))));
        }
        for (low, high, factor) in self.runs(|id| has(1, 1, id) - has(1, 0, id)) {
            terms.push((factor, oracle.count(&self.pattern(low, high))));
        }
        let factor_of_kept = |id: Bits| has(1, 0, id) - has(0, 0, id);
        let usual = factor_of_kept(id_bit(MAX_BITS));
        terms.extend((usual != 0).then(|| (usual, oracle.kept_size())));
        // Whether a single ID is kept can be asked only while its robot is here.
        for (low, high, factor) in self.runs(|id| factor_of_kept(id) - usual) {
            let robot = Pattern::of_ids(low, high);
            (low == high && oracle.count(&robot) == 1).then_some(())?;
            terms.extend([(factor, 1), (-factor, oracle.count_unkept(&robot))]);
        }
        let terms = terms.into_iter().map(|(factor, count)| Some(factor * i32::try_from(count).ok()?));
        // Only answers that no world gives can make it negative.
        usize::try_from(terms.sum::<Option<i32>>()?.max(0)).ok()
    }

    /// Makes this the kept set from the next round on. `None` unless it is the robots here that fit one pattern,
    /// with the old kept set or without it.
    pub fn keep(self, oracle: &mut dyn Oracle) -> Option<()> {
        let [absent, shown] = self.members[0];
        let extends = self.members[1] == [Bits::MAX; 2];
        (extends || self.members[1] == self.members[0]).then_some(())?;
        let (low, high, _) =
            self.runs(|id| i32::from(shown & id != 0)).into_iter().at_most_one().ok()?.unwrap_or((1, 0, 0));
        let added = match absent {
            0 => self.pattern(low, high),
            // One ID by its number is the same as its robot, if that is here.
            _ => Some(Pattern::of_ids(low, high))
                .filter(|robot| absent == shown && only_id(shown).is_some() && oracle.count(robot) == 1)?,
        };
        oracle.change_kept(extends, &added);
        Some(())
    }

    /// The longest runs of IDs on which `factor` is the same and not 0. It gets an ID's bit, and may depend only on
    /// which of the four `members` have that ID. So it is asked only where one of those begins or ends a run.
    fn runs(self, factor: impl Fn(Bits) -> i32) -> Vec<(usize, usize, i32)> {
        let firsts = self.members.as_flattened().iter().fold(1, |firsts, ids| firsts | ids ^ ids << 1);
        let mut runs: Vec<(usize, usize, i32)> = Vec::new();
        for (first, next) in bits(firsts).map(|bit| bit + 1).chain([MAX_BITS + 1]).tuple_windows() {
            let factor = factor(id_bit(first));
            let low = runs.pop_if(|last| (last.1 + 1, last.2) == (first, factor)).map_or(first, |last| last.0);
            runs.extend((factor != 0).then_some((low, next - 1, factor)));
        }
        runs
    }
}
