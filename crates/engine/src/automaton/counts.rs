//! What earlier answers on a node imply about the next count there.
//!
//! The bounds are sound and not tight: every count that a real node gives lies within them.

use super::Filter;
use crate::program::Instance;
use crate::ring::{Bits, Signal, highest_id, low_bits, lowest_id, size};

/// A set of robots on the node. Its IDs lie between two sets, as "below me" is no fixed set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counted {
    pub filter: Filter,
    /// The IDs that it surely covers; `filter.ids` are those that it may.
    pub surely: Bits,
    /// For a rank, the asking robot's place among the robots that ask.
    below: Option<u8>,
}

impl Counted {
    #[inline]
    pub fn matching(filter: Filter) -> Counted {
        Counted { filter, surely: filter.ids, below: None }
    }

    /// The robots below one whose ID is among `ids`. A robot with a lower ID has a lower `place`.
    pub fn below(ids: Bits, place: u8) -> Counted {
        let filter = Filter::anyone(low_bits(highest_id(ids) - 1));
        Counted { filter, surely: low_bits(lowest_id(ids) - 1), below: Some(place) }
    }

    pub fn is_rank(&self) -> bool {
        self.below.is_some()
    }

    fn shows_within(&self, other: &Counted) -> bool {
        self.filter.signals & !other.filter.signals == 0 && other.filter.listing & !self.filter.listing == 0
    }
}

/// The robots that are counted: all but those that the caller follows itself.
#[derive(Clone, Copy)]
pub struct Others {
    /// The IDs that each followed robot may have, or 0.
    followed: [Bits; 2],
    every_id: Bits,
    robots: usize,
    pub faulty: usize,
    fakers: usize,
    /// What an honest robot can present in this round.
    honest_signals: u64,
}

impl Others {
    pub fn new(instance: &Instance, followed: [Bits; 2], honest_signals: u64) -> Others {
        let robots = instance.k() - followed.iter().filter(|&&ids| ids != 0).count();
        let faulty = instance.faulty().min(robots);
        let fakers = if instance.switches.fake_ids { faulty } else { 0 };
        Others { followed, every_id: low_bits(instance.params.id_bound()), robots, faulty, fakers, honest_signals }
    }

    pub(super) fn beside(instance: &Instance, my_ids: Bits) -> Others {
        Others::new(instance, [my_ids, 0], Signal::EVERY)
    }

    /// The most that can show one of `ids`.
    #[inline]
    pub fn most_with(&self, ids: Bits) -> usize {
        let taken = self.followed.iter().filter(|&&own| own != 0 && own & !ids == 0).count();
        (size(ids).saturating_sub(taken) + self.fakers).min(self.robots)
    }

    /// The fewest honest ones that have one of `ids`.
    pub fn honest_with(&self, ids: Bits) -> usize {
        let followed = self.followed.iter().filter(|&&own| own != 0);
        let missing = size(self.every_id) - self.robots - followed.clone().count();
        size(ids & self.every_id)
            .saturating_sub(missing + self.faulty + followed.filter(|&&own| own & ids != 0).count())
    }

    /// A faked ID may lie below all real ones, so only a filter on no IDs at all holds every rank.
    fn ids_within(&self, inner: &Counted, outer: &Counted) -> bool {
        match (inner.below, outer.below) {
            (Some(inner), Some(outer)) => inner <= outer,
            (Some(_), None) if self.fakers > 0 => outer.surely == self.every_id,
            _ => inner.filter.ids & !outer.surely == 0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Fact {
    pub of: Counted,
    pub least: usize,
    pub most: usize,
}

/// The least and the greatest count that fit `facts`. If the first is higher, no node does.
pub fn bounds(facts: &[Fact], asked: &Counted, others: &Others) -> (usize, usize) {
    let (mut least, mut most) = (0, others.most_with(asked.filter.ids));
    if asked.filter.signals & others.honest_signals == 0 {
        most = most.min(others.faulty);
    }
    for fact in facts {
        let known = &fact.of;
        let beyond = |inner: &Counted, outer: &Counted| match others.ids_within(inner, outer) {
            true => 0,
            false => others.most_with(inner.filter.ids & !outer.surely),
        };
        if asked.shows_within(known) {
            most = most.min(fact.most + beyond(asked, known));
        }
        if known.shows_within(asked) {
            least = least.max(fact.least.saturating_sub(beyond(known, asked)));
        }
        let may_share_a_faker = others.fakers > 0 && (asked.is_rank() || known.is_rank());
        let apart_by_id = asked.filter.ids & known.filter.ids == 0 && !may_share_a_faker;
        if asked.filter.signals & known.filter.signals == 0 || apart_by_id {
            most = most.min(others.most_with(asked.filter.ids | known.filter.ids).saturating_sub(fact.least));
        }
    }
    (least, most)
}
