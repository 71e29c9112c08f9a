//! The public API: what a robot may ask, show and do.

mod about;
mod action;
mod algorithm;
mod cut;
mod lemma;
mod origin;
mod params;
mod scene;
mod shown;
mod snapshot;
mod tentative;
mod view;
mod visit;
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
pub(crate) use lemma::{LemmaInfo, Measured, Scope, Span};
pub(crate) use origin::{Origin, Source};
pub(crate) use scene::{MemoryRef, Scene, Sighting, Unseen};
#[cfg(feature = "scripts")]
pub(crate) use tentative::fail_tentative_work;
pub(crate) use tentative::tentatively;
