//! The IDs of an instance, and all that a Byzantine robot can show in it.

use crate::model::{Flag, IdSpace};
use crate::program::Instance;
use crate::ring::{Id, Move};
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

/// The highest ID that can be faked or listed.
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
    Lie { id, flags, heading, list }
}
