//! Whether the checker has accepted each "holds" that a result rests on.

use serde_json::{Value, json};
use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Trust {
    /// The result rests on no "holds", as a counterexample does.
    #[default]
    NotNeeded,
    Certified,
    /// For this reason.
    NotCertified(String),
}

impl Trust {
    pub const SKIPPED: &str = "--no-certify skips the check";
    /// Why a report from an earlier release is not certified.
    pub const UNSTATED: &str = "the report has no certificate";

    /// The trust in a result that rests on both. The first reason for doubt is kept.
    #[must_use]
    pub fn and(self, other: Trust) -> Trust {
        match (&self, &other) {
            (Trust::NotCertified(_), _) | (_, Trust::NotNeeded) => self,
            _ => other,
        }
    }

    pub fn is_in_doubt(&self) -> bool {
        matches!(self, Trust::NotCertified(_))
    }

    /// `object` with the two fields that a report has for this, where they apply.
    pub fn added_to(&self, mut object: Value) -> Value {
        match self {
            Trust::NotNeeded => {}
            Trust::Certified => object["certified"] = json!(true),
            Trust::NotCertified(reason) => {
                (object["certified"], object["not_certified"]) = (json!(false), json!(reason))
            }
        }
        object
    }
}

/// Empty if none is needed.
impl fmt::Display for Trust {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Trust::NotNeeded => Ok(()),
            Trust::Certified => out.write_str("certified"),
            Trust::NotCertified(reason) => write!(out, "not certified: {reason}"),
        }
    }
}
