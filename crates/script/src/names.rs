//! Names that have a meaning in every script.

/// The functions that the checker calls.
pub(super) const CALLBACKS: [&str; 6] = ["step", "last_round", "claimed_f", "phases", "lemmas", "describe"];

pub(super) const ACTIONS: [&str; 4] = ["stay", "go", "follow", "settle"];
/// An action takes all of these but its own name.
pub(super) const KEYWORDS_OF_ACTIONS: [&str; 3] = ["settle", "terminate", "because"];

pub(super) const ATTRIBUTES_OF_ME: [&str; 1] = ["id"];
pub(super) const METHODS_OF_ME: [&str; 4] = ["reset_sense", "has_listed", "add_to_list", "clear_list"];
pub(super) const QUESTIONS_ABOUT_ROBOTS: [&str; 5] = ["count", "lowest", "all", "pick", "values"];
pub(super) const OTHER_QUESTIONS: [&str; 6] = ["rank", "find", "shown_by", "lower_port", "is_open", "pick_way"];
pub(super) const FILTERS: [&str; 4] = ["id", "above", "up_to", "arrived"];
