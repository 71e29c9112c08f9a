//! The paper's algorithms and `guarded`, each as one robot's program.
//!
//! They use nothing but the public API, so a copy of any of these files is a starting point for
//! a variant. Their memories are opaque: wrap one in a memory of your own and delegate to
//! [`Algorithm::step`](crate::Algorithm::step).

mod guarded;
pub(crate) mod mem_opt;
pub(crate) mod opt;
mod opt_lemmas;
mod opt_memory;
mod rooted;
mod time_opt;

pub use guarded::{Guarded, GuardedMemory};
pub use mem_opt::{MemOpt, MemOptMemory};
pub use opt::Opt;
pub use opt_memory::OptMemory;
pub use rooted::{Rooted, RootedMemory};
pub use time_opt::{TimeOpt, TimeOptMemory};

/// The six algorithms of the paper, and `guarded`.
pub(crate) fn catalog() -> crate::catalog::Catalog {
    let mut catalog = crate::catalog::Catalog::default();
    catalog.add(Rooted);
    catalog.add(Opt);
    catalog.add(MemOpt::Plain);
    catalog.add(MemOpt::KnownF);
    catalog.add(MemOpt::IdBound);
    catalog.add(TimeOpt);
    catalog.add(Guarded);
    catalog
}
