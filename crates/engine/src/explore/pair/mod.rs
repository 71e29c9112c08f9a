//! Focus: two honest robots are followed, and every other robot is a *ghost* that may do anything.

mod clues;
mod combinations;
mod company;
mod ghosts;
mod interchangeable;
mod lockstep;
mod meeting;
mod parts;
mod robots;
mod round;
mod search;
mod teamwork;

pub(super) use clues::{Clues, clues};
pub(super) use company::Company;
pub(super) use interchangeable::{IN_FOCUS, MOST_ROBOTS};
pub(super) use lockstep::survey_in_company;
pub(super) use robots::{Pair, Robot};
pub(super) use search::{Focus, Formation, Judged, PairSearch, Survey, first_pairs};
