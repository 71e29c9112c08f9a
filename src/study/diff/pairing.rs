//! Two instances side by side: which of their flags correspond, and the runs that both allow.

use crate::model::{About, Exposure, Fields, IdSpace, Shown};
use crate::program::Instance;
use itertools::Itertools;

/// Positions in every pair.
pub(super) const OLD: usize = 0;
pub(super) const NEW: usize = 1;
pub(super) const SIDES: [usize; 2] = [OLD, NEW];

/// Each program has half of the bits that name a twin's fields. Any further fields of its own are always kept.
const FIELDS_OF_A_SIDE: usize = 32;
const HALF: u64 = (1 << FIELDS_OF_A_SIDE) - 1;

#[derive(Clone)]
pub(super) struct Pairing {
    /// With the same n, f and switches.
    pub instances: [Instance; 2],
    /// Whether the new program's first flag is the old one's second.
    is_crossed: bool,
}

/// A program's fields, as bits, among those of the twin.
pub(super) fn fields_in_twin(side: usize, fields: u64) -> u64 {
    (fields & HALF) << (side * FIELDS_OF_A_SIDE)
}

/// The reverse of [`fields_in_twin`].
pub(super) fn fields_of_side(side: usize, fields: u64) -> u64 {
    fields >> (side * FIELDS_OF_A_SIDE) & HALF
}

/// Like [`fields_of_side`], for fields to keep.
pub(super) fn kept_of_side(side: usize, kept: u64) -> u64 {
    fields_of_side(side, kept) | !HALF
}

impl Pairing {
    /// Flags correspond by name. Where the names do not tell, there are two pairings.
    pub fn likeliest(instances: &[Instance; 2]) -> Vec<Pairing> {
        let has_flags = instances.iter().all(|instance| instance.about.exposure.flag_bits != 0);
        let crossings = [false].into_iter().chain(has_flags.then_some(true));
        crossings.map(|is_crossed| Pairing { instances: instances.clone(), is_crossed }).max_set_by_key(|pairing| {
            let pairs = pairing.flag_names(OLD).into_iter().zip(pairing.flag_names(NEW));
            let pairs = pairs.filter_map(|(old, new)| old.zip(new)).collect_vec();
            (pairs.iter().filter(|(old, new)| old == new).count(), pairs.len())
        })
    }

    /// Whether this program has its flags in the other order than the twin.
    pub fn is_crossed(&self, side: usize) -> bool {
        self.is_crossed && side == NEW
    }

    /// From a program's order of flags to the twin's, or back.
    pub fn flags(&self, side: usize, flags: u8) -> u8 {
        if self.is_crossed(side) { (flags & 1) << 1 | flags >> 1 } else { flags }
    }

    /// In the twin's order.
    pub fn flag_names(&self, side: usize) -> [Option<&'static str>; 2] {
        let [first, second] = self.instances[side].about.exposure.flags;
        if self.is_crossed(side) { [second, first] } else { [first, second] }
    }

    /// A program in Rust may show a field that it does not declare, and so never reads.
    pub fn readable(&self, side: usize, shown: &Shown) -> Shown {
        let exposure = &self.instances[side].about.exposure;
        Shown { flags: shown.flags & exposure.flag_bits, heading: exposure.heading.and(shown.heading), ..shown.clone() }
    }

    /// The runs that both allow, with every lie that either can read.
    pub fn frame(&self) -> Instance {
        let freedom = |instance: &&Instance| match instance.about.ids {
            IdSpace::OneToN => 0,
            IdSpace::UpToBound => 1,
            IdSpace::Ordered => 2,
        };
        let [old, new] = &self.instances;
        let strictest = std::cmp::min_by_key(old, new, freedom);
        let about = About {
            name: "under comparison",
            starts_gathered: old.about.starts_gathered || new.about.starts_gathered,
            exposure: self.exposure(),
            origin: old.about.origin.clone().or_else(|| new.about.origin.clone()),
            fields: self.fields(),
            ..strictest.about.clone()
        };
        Instance { about, last_round: old.last_round.min(new.last_round), ..strictest.clone() }
    }

    /// What the two disagree on, if one has runs that are like none of the frame's.
    pub fn left_out(&self) -> Option<&'static str> {
        let [old, new] = &self.instances;
        // A program that reads only the order of IDs cannot tell one range of them from another, but for faked ones.
        let has_other_ids = match [old, new].map(|instance| instance.about.ids == IdSpace::Ordered) {
            [false, false] => old.params.id_bound() != new.params.id_bound(),
            [true, true] => false,
            _ => old.switches.fake_ids,
        };
        let has_other_starts = old.about.starts_gathered != new.about.starts_gathered;
        has_other_starts.then_some("where robots start").or(has_other_ids.then_some("which IDs there are"))
    }

    fn exposure(&self) -> Exposure {
        let [old, new] = self.instances.each_ref().map(|instance| &instance.about.exposure);
        Exposure {
            flags: [0, 1].map(|flag| old.flags[flag].or(self.flag_names(NEW)[flag])),
            flag_bits: old.flag_bits | self.flags(NEW, new.flag_bits),
            heading: old.heading.or(new.heading),
            list: old.list.or(new.list),
            values: old.values.clone(),
        }
    }

    fn fields(&self) -> Option<Fields> {
        let records = SIDES.into_iter().filter_map(|side| {
            let record = self.instances[side].about.fields?;
            let [exposed, unread] = [record.exposed, record.unread].map(|fields| fields_in_twin(side, fields));
            // The twin leaves the resetting of fields to each program's own machine.
            Some(Fields { exposed, unread, read_by_lemmas: u64::MAX, keep_only: |_, _| () })
        });
        records.reduce(|old, new| Fields { exposed: old.exposed | new.exposed, unread: old.unread | new.unread, ..old })
    }
}
