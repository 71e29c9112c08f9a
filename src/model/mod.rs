//! The vocabulary that algorithms and engines share: what a robot may ask, show and do.

mod about;
mod action;
mod algorithm;
mod cut;
mod direction;
mod goal;
mod id;
mod instance;
mod lemma;
mod machine;
mod names;
mod oracle;
mod params;
mod property;
mod shown;
mod snapshot;
mod view;
mod who;

pub use about::About;
pub use action::Action;
pub use algorithm::{Algorithm, Phase};
pub use cut::Cut;
pub use direction::Way;
pub use id::{Id, IdSet};
pub use lemma::{Bound, Lemma};
pub use params::Params;
pub use shown::{Flag, Shown};
pub use snapshot::{Robot, Snapshot};
pub use view::View;
pub use who::Who;

pub(crate) use about::{Exposure, IdSpace};
pub(crate) use action::{Motion, Status};
pub(crate) use cut::{CutInfo, Formation};
pub(crate) use direction::{Dir, Move};
pub(crate) use goal::{Breach, Goal};
pub(crate) use instance::{Catalog, Instance, Request};
pub(crate) use lemma::{LemmaInfo, Scope, Span};
pub(crate) use machine::{Machine, MemoryRef, Program, Turn};
pub(crate) use names::{find_name, unknown_name};
pub(crate) use oracle::{Gap, Oracle, Pattern, Signal};
pub(crate) use property::Property;
pub(crate) use snapshot::{Scene, Sighting, Unseen};
