//! Pictures and words for a run.
