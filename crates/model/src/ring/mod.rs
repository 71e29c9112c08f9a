//! IDs and directions, and the questions that an engine must answer behind a view.

mod bits;
mod deferred;
mod direction;
mod id;
mod narrow;
mod oracle;
mod values;

pub use direction::Way;
pub use id::{Id, IdSet};
pub use id::{Look, SmallId};
pub use narrow::{halves, narrow};

pub use bits::{Bits, MAX_BITS, bits, highest_id, id_bit, id_range, low_bits, lowest_id, only_id, size};
pub use deferred::Deferred;
pub use direction::{Dir, Move};
pub use oracle::{Oracle, Pattern, Signal, list_one_by_one};
pub use values::{Demand, Indices};
