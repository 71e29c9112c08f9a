//! The numbers and switches of a question, as the rules need them.

use super::{Interval, Refusal, Values, ensure};
use crate::model::{Domain, IdSpace};
use crate::program::Instance;
use crate::ring::{Bits, MAX_BITS, narrow, size};

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub n: usize,
    pub k: usize,
    /// The IDs that a robot may have.
    pub ids: Interval,
    /// All that may be shown in the fields with declared values.
    pub values: Values,
    /// The most robots that are Byzantine, or crash.
    pub faulty: usize,
    /// The most robots that are Byzantine.
    pub liars: usize,
    /// The most robots that show an ID which is not theirs.
    pub impostors: usize,
    /// Whether an impostor can show an ID outside `ids`, as it can where only the order of IDs matters.
    pub has_foreign_ids: bool,
    pub equivocate: bool,
    pub crashes: bool,
    /// Whether a Byzantine robot can vanish.
    pub vanishes: bool,
    pub oriented: bool,
    pub dynamic: bool,
    /// The IDs that no faulty robot has.
    pub trusted: Bits,
    pub starts_gathered: bool,
    pub has_lists: bool,
    /// Whether a step gets IDs only by asking for robots, uses only their order, and is told what all others are.
    pub allows_stand_ins: bool,
    /// As bits, the fields of a memory that a lemma may read.
    pub lemma_fields: u64,
    /// Whether views keep the nodes that their robots have visited.
    pub keeps_visits: bool,
}

impl Setting {
    /// So many robots can each have a stand-in on either side of a reader.
    pub const MOST_STAND_INS: usize = 60;

    pub fn of(instance: &Instance) -> Result<Setting, Refusal> {
        let (switches, faulty, id_bound) = (instance.switches, instance.faulty(), instance.params.id_bound());
        ensure(instance.n().max(id_bound) <= MAX_BITS, "views hold at most 128 nodes and IDs")?;
        let fields = &instance.about.exposure.values;
        ensure(fields.len() <= Values::FIELDS, "views cover at most four fields of exposed values")?;
        let impostors = if switches.fake_ids { faulty } else { 0 };
        let has_foreign_ids = impostors > 0 && instance.about.ids == IdSpace::Ordered;
        let shows_ids = fields.iter().any(|field| matches!(field.domain, Domain::Ids(_)));
        ensure(!(has_foreign_ids && shows_ids), "there is no end to the IDs that can be shown")?;
        let size = |field: usize| fields.get(field).map_or(1, |field| narrow(field.domain.size(id_bound)));
        Ok(Setting {
            n: instance.n(),
            k: instance.k(),
            ids: Interval(1, narrow(id_bound)),
            values: Values(std::array::from_fn(|field| (0, size(field)))),
            faulty,
            liars: if switches.crash { 0 } else { faulty },
            impostors,
            has_foreign_ids,
            equivocate: switches.equivocate,
            crashes: switches.crash && faulty > 0,
            vanishes: switches.vanish && !switches.crash && faulty > 0,
            oriented: switches.oriented,
            dynamic: switches.dynamic,
            trusted: switches.trusted.bits(),
            starts_gathered: instance.about.starts_gathered,
            has_lists: instance.about.exposure.list.is_some(),
            allows_stand_ins: instance.about.ids == IdSpace::Ordered
                && instance.k() <= Setting::MOST_STAND_INS
                && (fields.is_empty() && impostors == 0 && !switches.equivocate),
            lemma_fields: instance.about.lemma_fields(),
            keeps_visits: instance.about.needs_visits(),
        })
    }

    /// How many of `ids` no robot has.
    pub fn unused_ids(&self) -> usize {
        usize::from(self.ids.1) - self.k
    }

    /// Whether in every run some honest robot has one of `ids`.
    pub fn has_honest_among(&self, ids: Bits) -> bool {
        size(ids) > self.faulty + self.unused_ids() || size(ids & self.trusted) > self.unused_ids()
    }
}
