//! The numbers and switches of a question, as the rules need them.

use super::{Interval, Refusal, ensure};
use crate::model::IdSpace;
use crate::program::Instance;
use crate::ring::{MAX_BITS, narrow};

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub n: usize,
    pub k: usize,
    /// The IDs that a robot may have.
    pub ids: Interval,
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
    pub starts_gathered: bool,
}

impl Setting {
    pub fn of(instance: &Instance) -> Result<Setting, Refusal> {
        let (switches, faulty, id_bound) = (instance.switches, instance.faulty(), instance.params.id_bound());
        ensure(instance.n().max(id_bound) <= MAX_BITS, "views hold at most 128 nodes and IDs")?;
        ensure(instance.about.exposure.list.is_none(), "views do not cover an exposed list")?;
        ensure(instance.about.exposure.values.is_empty(), "views do not cover exposed values")?;
        ensure(!switches.vanish && !switches.dynamic, "views do not cover --vanish and --dynamic")?;
        let impostors = if switches.fake_ids { faulty } else { 0 };
        Ok(Setting {
            n: instance.n(),
            k: instance.k(),
            ids: Interval(1, narrow(id_bound)),
            faulty,
            liars: if switches.crash { 0 } else { faulty },
            impostors,
            has_foreign_ids: impostors > 0 && instance.about.ids == IdSpace::Ordered,
            equivocate: switches.equivocate,
            crashes: switches.crash && faulty > 0,
            starts_gathered: instance.about.starts_gathered,
        })
    }

    /// How many of `ids` no robot has.
    pub fn unused_ids(&self) -> usize {
        usize::from(self.ids.1) - self.k
    }
}
