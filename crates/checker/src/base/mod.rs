//! The small tools that every rule uses.

mod counts;
mod refusal;
mod sets;
mod setting;
mod trail;
mod values;

pub use counts::{Counts, Group};
pub use refusal::{Poll, Refusal, ensure};
pub use sets::{Interval, List, Looks, Set, mirrored_looks};
pub use setting::Setting;
pub use trail::Trail;
pub use values::{Shows, Values};
