//! Views: parts of a world that are known exactly, and what one round makes of them.
//!
//! The literature calls this view abstraction. `proofs/views.md` has the definitions and the argument.

mod canonical;
mod findings;
mod ids;
mod kept;
mod lists;
mod meeting;
mod outcome;
mod projection;
mod reading;
mod rely;
mod round;
mod text;
mod view;

pub use canonical::Blur;
pub use ids::make_ascending;
pub use meeting::{Meeting, Others, Recruit, WitnessHint};
pub use outcome::{Ghosts, Outcome};
pub use projection::{Table, project};
pub use reading::Guest;
pub use rely::Rely;
pub use round::{Outcomes, RoundOfViews};
pub use view::{FLOATING, Kept, Robot, Robots, Role, View};
