//! IDs and directions, and the questions that an engine must answer behind a view.

mod direction;
mod id;
mod oracle;

pub use direction::Way;
pub use id::{Id, IdSet};

pub(crate) use direction::{Dir, Move};
pub(crate) use oracle::{Gap, Oracle, Pattern, Signal};
