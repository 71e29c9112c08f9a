//! What the robots on one node read of each other's lists, if the automaton [names sets](crate::automaton::Names).
//!
//! A view knows of a list what it knows of a [kept set](super::kept). Within a round there is more: a list that holds a
//! set holds its parts. For example, a robot that is found because it lists all who were found before it must say
//! the same when it asks its own list about those.

use super::findings::{Found, Members};
use super::reading::Node;
use super::{Kept, Role};
use crate::automaton::{Names, Whom};
use crate::base::{Looks, Values};
use crate::ring::bits;

impl Node<'_> {
    fn with_looks(&self, looks: Looks) -> Whom {
        Whom { ids: self.setting.ids, looks, values: Values::EVERY, listing: 0 }
    }

    /// `None` if `names` has a robot that the reader's diagram has not asked for.
    fn members(&mut self, reader: usize, names: Names) -> Option<Members> {
        let whom = self.on_the_ring(reader, self.with_looks(names.looks));
        let guests = 0..self.guests.len();
        let is_member = |&guest: &usize| names.me && guest == reader || names.looks != 0 && self.fits(guest, whom);
        let guests = guests.filter(is_member);
        let mut members = Members { looks: whom.looks, guests: guests.map(|guest| 1 << guest).sum(), ghosts: 0 };
        for place in bits(names.found.into()) {
            match self.findings.robot(place)? {
                Found::Guest(index) => members.guests |= 1 << self.order.as_ref()?[index],
                Found::Ghost { serial, .. } => members.ghosts |= 1u128.checked_shl(serial.try_into().ok()?)?,
            }
        }
        Some(members)
    }

    /// Whether `members` has the robot itself, and whether it has a partner of it.
    fn own_and_partner(&self, guest: usize, members: Members) -> (bool, bool) {
        let is_partner = |other: usize| other != guest && self.guests[other].robot.role < Role::Witness;
        (members.guests >> guest & 1 == 1, bits(members.guests.into()).any(is_partner))
    }

    /// Whether the list of `guest` holds all `members`.
    fn lists(&mut self, guest: usize, members: Members) -> bool {
        let held = self.findings.sets(guest, true).fold(Members::default(), Members::or);
        if members.is_within(held) {
            return true;
        }
        // A liar's list may hold anything. Its kept set is never known.
        let old = self.findings.old.iter().find(|old| old.0 == guest);
        let kept = old.map_or(self.guests[guest].robot.kept, |old| old.1);
        let (own, partner) = self.own_and_partner(guest, members);
        let cannot = own && !kept.may_hold_own
            || partner && !kept.may_hold_partner
            || self.findings.sets(guest, false).any(|missed| missed.is_within(held.or(members)));
        let holds_all_others = usize::from(kept.least) + usize::from(!kept.may_hold_own) >= self.setting.k;
        let is_held = !cannot && (holds_all_others || self.trail.either());
        self.findings.answers.push((guest, members, is_held));
        is_held
    }

    /// The answer to [`Question::Listed`](crate::automaton::Question::Listed). `None` if it may be any.
    pub(super) fn is_listed(&mut self, reader: usize, names: Names) -> Option<u8> {
        let members = self.members(reader, names)?;
        Some(self.lists(reader, members).into())
    }

    /// Likewise for [`Question::Next`](crate::automaton::Question::Next). The guests must be in order.
    pub(super) fn find_next(&mut self, reader: usize, after: usize, looks: Looks, listing: Names) -> Option<u8> {
        let (order, whom) = (self.order.clone()?, self.on_the_ring(reader, self.with_looks(looks)));
        let listing = self.members(reader, listing).filter(|_| after == self.findings.found.len())?;
        let search = (after.checked_sub(1).and_then(|place| self.findings.robot(place)), whom.looks, listing);
        let index = self.findings.searches.iter().position(|known| known.0 == search).unwrap_or_else(|| {
            let (serial, ghosts) =
                (self.findings.searches.len(), (0..after).filter_map(|place| self.findings.robot(place)));
            let ghosts = ghosts.filter(|robot| matches!(robot, Found::Ghost { .. })).count();
            let first_gap = search.0.map_or(0, |last| match last {
                Found::Guest(index) => index + 1,
                Found::Ghost { gap, .. } => gap,
            });
            let result = (first_gap..=order.len()).find_map(|gap| {
                if ghosts + self.guests.len() < self.setting.k && self.trail.either() {
                    return Some(Found::Ghost { serial, gap });
                }
                let guest = *order.get(gap)?;
                (self.fits(guest, whom) && self.lists(guest, listing)).then_some(Found::Guest(gap))
            });
            self.findings.searches.push((search, result));
            serial
        });
        let (result, own) = (self.findings.searches[index].1, order.iter().position(|&guest| guest == reader)?);
        self.findings.found.extend(result.map(|_| index));
        Some(match result {
            None => 0,
            Some(Found::Guest(index)) if index == own => 2,
            Some(Found::Guest(gap) | Found::Ghost { gap, .. }) if gap <= own => 1,
            Some(_) => 3,
        })
    }

    /// Notes that the reader is about to change its list.
    pub(super) fn keep_old_list(&mut self, reader: usize) {
        self.findings.old.push((reader, self.guests[reader].robot.kept));
    }

    /// The reader's list becomes `old` with `names` added. It has grown if it missed a part of those.
    pub(super) fn add_to_list(&mut self, reader: usize, old: Kept, names: Names) {
        self.guests[reader].robot.kept = self.members(reader, names).map_or(Kept::UNKNOWN, |added| {
            let (own, partner) = self.own_and_partner(reader, added);
            let has_grown = self.findings.sets(reader, false).any(|missed| missed.is_within(added));
            Kept {
                least: old.least.saturating_add(has_grown.into()),
                may_hold_own: old.may_hold_own || own,
                may_hold_partner: old.may_hold_partner || partner,
                ..Kept::UNKNOWN
            }
        });
    }
}
