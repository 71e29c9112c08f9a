//! Focus: two honest robots are followed, and every other robot is a *ghost* that may do anything.

mod clues;
mod ghosts;
mod meeting;
mod robots;
mod round;
mod search;

pub(super) use clues::{Clues, clues};
pub(super) use robots::{Pair, Robot};
pub(super) use search::{Focus, Formation, Judged, PairSearch, Survey, first_pairs};
