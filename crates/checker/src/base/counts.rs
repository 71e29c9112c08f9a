//! What the answers so far say about the robots on one node that are not known one by one.
//!
//! Each answer bounds the size of a group. For example, after "3 robots are here" and "2 of them show a flag", at most
//! one can show no flag. The bounds need not be the best: a loose one only lets an impossible answer be tried too.

use super::{List, Looks, Setting, Values};
use crate::ring::{Bits, Signal, bits, size};
use itertools::Itertools;
use smallvec::SmallVec;

/// The robots that show one of these IDs, lie in one of these gaps, have one of these looks, and show these values.
///
/// The robots that are known one by one cut the order of IDs into gaps. Gap 0 is below the lowest of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Group {
    pub ids: Bits,
    pub gaps: u64,
    pub looks: Looks,
    pub values: Values,
    /// Their lists hold all of these.
    pub listing: List,
}

impl Group {
    pub const EVERYONE: Group =
        Group { ids: Bits::MAX, gaps: u64::MAX, looks: Signal::EVERY, values: Values::EVERY, listing: 0 };

    pub const NOBODY: Group = Group { looks: 0, values: Values::NONE, ..Group::EVERYONE };

    /// The narrowest group with the looks and the values of both.
    #[must_use]
    pub fn join(self, other: Group) -> Group {
        Group { looks: self.looks | other.looks, values: self.values.join(&other.values), ..Group::EVERYONE }
    }

    fn is_empty(&self) -> bool {
        self.ids == 0 || self.gaps == 0 || self.looks == 0 || self.values.is_empty()
    }

    #[inline(always)]
    fn is_within(&self, other: &Group) -> bool {
        let is_within = self.ids & !other.ids == 0 && self.gaps & !other.gaps == 0 && self.looks & !other.looks == 0;
        self.is_empty() || is_within && self.values.is_within(&other.values) && other.listing & !self.listing == 0
    }

    fn is_apart_from(&self, other: &Group) -> bool {
        self.ids & other.ids == 0
            || self.gaps & other.gaps == 0
            || self.looks & other.looks == 0
            || self.values.meet(&other.values).is_empty()
    }

    /// A robot outside `first` is so by its ID, gap, look, values or list. Each such part must be within `second`.
    fn is_within_union(&self, first: &Group, second: &Group) -> bool {
        Group { ids: self.ids & !first.ids, ..*self }.is_within(second)
            && Group { gaps: self.gaps & !first.gaps, ..*self }.is_within(second)
            && Group { looks: self.looks & !first.looks, ..*self }.is_within(second)
            && (self.values.is_within(&first.values) || self.is_within(second))
            && (first.listing & !self.listing == 0 || self.is_within(second))
    }
}

#[derive(Clone, Copy)]
struct Bound {
    group: Group,
    least: usize,
    most: usize,
    /// Whether it holds for every reader, whatever liars show.
    is_for_all: bool,
}

#[derive(Clone)]
pub struct Counts {
    bounds: SmallVec<[Bound; 8]>,
    impostors: usize,
    /// The IDs that these robots may show.
    free_ids: Bits,
    free_looks: Looks,
    free_values: Values,
    /// The IDs of each gap, once there are gaps.
    gap_ids: SmallVec<[Bits; 4]>,
}

impl Counts {
    /// Of at most `room` robots, of which only liars can have other looks or values than the `honest` group.
    pub fn new(setting: &Setting, room: usize, honest: Group) -> Counts {
        let mut counts = Counts {
            bounds: SmallVec::new(),
            impostors: setting.impostors,
            free_ids: setting.ids.bits(),
            free_looks: if setting.liars == 0 { honest.looks } else { Signal::EVERY },
            free_values: setting.values,
            gap_ids: SmallVec::new(),
        };
        counts.assume(Group::EVERYONE, 0, room);
        counts.assume(Group { looks: !honest.looks, ..Group::EVERYONE }, 0, setting.liars);
        for values in setting.values.outside(honest.values).unique() {
            counts.assume(Group { values, ..Group::EVERYONE }, 0, setting.liars);
        }
        counts
    }

    /// Adds a bound that holds for every reader.
    pub fn assume(&mut self, group: Group, least: usize, most: usize) {
        let group = self.trimmed(group);
        if least > 0 || !group.is_empty() {
            self.bounds.push(Bound { group, least, most, is_for_all: true });
        }
    }

    /// Adds what the current reader has seen. False if that cannot be.
    #[must_use]
    pub fn observe(&mut self, group: Group, least: usize, most: usize) -> bool {
        let (group, known) = (self.trimmed(group), self.size_of(group));
        let (least, most) = (least.max(known.0), most.min(known.1));
        if (least, most) != known {
            self.bounds.push(Bound { group, least, most, is_for_all: false });
        }
        least <= most
    }

    /// The least and the most robots that can be in `group`.
    pub fn size_of(&self, group: Group) -> (usize, usize) {
        let group = self.trimmed(group);
        if group.is_empty() {
            return (0, 0);
        }
        let mut least = self.sum_of_parts(|part| part.is_within(&group));
        let namesakes = self.sum_of_parts(|part| part.ids & !group.ids == 0 && part.is_apart_from(&group));
        let mut most = (size(group.ids) + self.impostors).saturating_sub(namesakes);
        for first in &self.bounds {
            if group.is_within(&first.group) {
                let others = self.sum_of_parts(|part| part.is_within(&first.group) && part.is_apart_from(&group));
                most = most.min(first.most.saturating_sub(others));
            }
            for second in &self.bounds {
                if first.most + second.most < most && group.is_within_union(&first.group, &second.group) {
                    most = first.most + second.most;
                }
                if first.least > second.most + least && first.group.is_within_union(&second.group, &group) {
                    least = first.least - second.most;
                }
            }
        }
        (least, most)
    }

    pub fn is_consistent(&self) -> bool {
        self.bounds.iter().all(|bound| {
            let (least, most) = self.size_of(bound.group);
            least.max(bound.least) <= most.min(bound.most)
        })
    }

    /// The IDs that some robot here is known to show.
    pub fn sure_ids(&self) -> Bits {
        let is_sure = |bound: &&Bound| bound.least > 0 && bound.least >= size(bound.group.ids) + self.impostors;
        self.bounds.iter().filter(is_sure).fold(0, |ids, bound| ids | bound.group.ids)
    }

    /// From now on no robot here shows an ID of `taken`, and those in each gap show one of its `gap_ids`.
    pub fn limit_ids(&mut self, taken: Bits, gap_ids: SmallVec<[Bits; 4]>) {
        (self.free_ids, self.gap_ids) = (self.free_ids & !taken, gap_ids);
        for index in 0..self.bounds.len() {
            self.bounds[index].group = self.trimmed(self.bounds[index].group);
        }
    }

    /// Passes to another reader, to whom each of the `liars` may show something else.
    pub fn change_reader(&mut self, liars: usize) {
        for bound in self.bounds.iter_mut().filter(|bound| !bound.is_for_all) {
            let Group { ids, gaps, looks, values, listing } = bound.group;
            let depends_on_id = self.impostors > 0 && (ids != self.free_ids || gaps != u64::MAX);
            if depends_on_id || Signal::whatever_is_shown(looks) != looks || values != self.free_values || listing != 0
            {
                (bound.least, bound.most) = (bound.least.saturating_sub(liars), bound.most + liars);
            }
        }
    }

    /// The same robots, without the IDs and gaps that none of them can have.
    fn trimmed(&self, mut group: Group) -> Group {
        (group.ids, group.looks) = (group.ids & self.free_ids, group.looks & self.free_looks);
        group.values = group.values.meet(&self.free_values);
        if !self.gap_ids.is_empty() {
            let (mut ids, mut gaps): (Bits, u64) = (0, 0);
            for gap in bits(group.gaps.into()).take_while(|&gap| gap < self.gap_ids.len()) {
                ids |= self.gap_ids[gap] & group.ids;
                gaps |= u64::from(self.gap_ids[gap] & group.ids != 0) << gap;
            }
            (group.ids, group.gaps) = (ids, gaps);
        }
        group
    }

    /// The robots in some groups that pass `test` and share no robot. Later bounds tend to be sharper, and go first.
    fn sum_of_parts(&self, test: impl Fn(&Group) -> bool) -> usize {
        let (mut parts, mut sum, mut largest): (SmallVec<[&Group; 8]>, usize, usize) = (SmallVec::new(), 0, 0);
        for bound in self.bounds.iter().rev().filter(|bound| bound.least > 0 && test(&bound.group)) {
            largest = largest.max(bound.least);
            if parts.iter().all(|part| part.is_apart_from(&bound.group)) {
                parts.push(&bound.group);
                sum += bound.least;
            }
        }
        sum.max(largest)
    }
}
