//! The IDs of an instance, and all that a Byzantine robot can show in it.

use crate::model::{Flag, IdSpace};
use crate::program::Instance;
use crate::ring::{Id, Move, narrow};
use crate::simulate::Lie;

/// Where only the order of IDs matters and IDs are faked, robots get the even ones. That leaves one
/// to fake below, between and above them.
fn has_gaps(instance: &Instance) -> bool {
    instance.switches.fake_ids && instance.about.ids == IdSpace::Ordered
}

/// The IDs that robots may have, in ascending order.
pub(super) fn true_ids(instance: &Instance) -> Vec<usize> {
    (1..=instance.params.id_bound()).map(|id| if has_gaps(instance) { 2 * id } else { id }).collect()
}

/// Those of `ids`, which are the IDs of all robots, that may be faulty.
pub(super) fn untrusted(instance: &Instance, ids: &[usize]) -> Vec<usize> {
    let is_trusted = |id: usize| instance.is_trusted(Id::new(id), ids.iter().copied().map(Id::new));
    ids.iter().copied().filter(|&id| !is_trusted(id)).collect()
}

/// The highest ID that can be faked, listed or shown as a value.
pub(super) fn highest_id(instance: &Instance) -> usize {
    if has_gaps(instance) { 2 * instance.k() + 1 } else { instance.params.id_bound() }
}

/// Each lie comes from exactly one series of answers of `below`, which picks a number below its argument.
pub(super) fn any_lie(instance: &Instance, mut below: impl FnMut(usize) -> usize) -> Lie {
    let exposure = &instance.about.exposure;
    let flags = Flag::ALL.into_iter().filter(|&flag| exposure.flags[flag as usize].is_some());
    let flags: u8 = flags.filter(|_| below(2) == 1).map(Flag::bit).sum();
    let heading = exposure.heading.map_or(Move::Stay, |_| Move::ALL[below(3)]);
    let listable = exposure.list.map_or(0, |_| highest_id(instance));
    let list = (1..=listable).filter(|_| below(2) == 1).map(Id::new).collect();
    let id = instance.switches.fake_ids.then(|| Id::new(1 + below(highest_id(instance))));
    let values = exposure.values.iter().map(|field| narrow(below(field.domain.size(highest_id(instance))))).collect();
    Lie { id, flags, heading, list, values }
}
