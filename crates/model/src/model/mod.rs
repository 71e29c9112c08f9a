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
mod value;
mod view;
mod visit;
mod who;

pub use about::{About, Aim};
pub use action::Action;
pub use algorithm::{Algorithm, Phase};
pub use cut::Cut;
pub use lemma::{Bound, Lemma};
pub use params::Params;
pub use shown::{Flag, Shown};
pub use snapshot::{Robot, Snapshot};
pub use value::Value;
pub use view::View;
pub use who::Who;

pub use about::Fields;
pub use about::{Exposure, IdSpace, OptionSpec};
pub use action::{Motion, Status};
pub use lemma::{LemmaInfo, Measured, Scope, Span};
pub use origin::{Activity, Origin, Source};
pub use scene::{MemoryRef, Scene, Sighting, Unseen};
pub use tentative::fail_tentative_work;
pub use tentative::tentatively;
pub use value::{Domain, ValueField, ValueSpec};
