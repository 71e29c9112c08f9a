//! The public API: what a robot may ask, show and do.

mod about;
mod action;
mod algorithm;
mod cut;
mod lemma;
mod origin;
mod params;
mod shown;
mod snapshot;
mod view;
mod who;

pub use about::About;
pub use action::Action;
pub use algorithm::{Algorithm, Phase};
pub use cut::Cut;
pub use lemma::{Bound, Lemma};
pub use params::Params;
pub use shown::{Flag, Shown};
pub use snapshot::{Robot, Snapshot};
pub use view::View;
pub use who::Who;

#[cfg(feature = "scripts")]
pub(crate) use about::Fields;
pub(crate) use about::{Exposure, IdSpace, OptionSpec};
pub(crate) use action::{Motion, Status};
pub(crate) use lemma::{LemmaInfo, Scope, Span};
pub(crate) use origin::{Origin, Source};
pub(crate) use snapshot::{MemoryRef, Scene, Sighting, Unseen};
