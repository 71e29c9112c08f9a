//! The robots that are never faulty.

use crate::ring::{Bits, MAX_BITS, bits, id_range};
use serde::{Deserialize, Serialize};

/// Their IDs. Where only the order of IDs matters, these are ranks from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "Vec<usize>", try_from = "Vec<usize>")]
pub struct Trusted(Bits);

impl Trusted {
    pub const NOBODY: Trusted = Trusted(0);

    pub fn only(number: usize) -> Result<Trusted, String> {
        match number {
            1..=MAX_BITS => Ok(Trusted(id_range(number, number))),
            _ => Err(format!("robot {number} cannot be trusted: a trusted robot has a number from 1 to {MAX_BITS}")),
        }
    }

    #[must_use]
    pub fn and(self, other: Trusted) -> Trusted {
        Trusted(self.0 | other.0)
    }

    pub fn is_empty(&self) -> bool {
        self.0 == 0
    }

    pub fn contains(self, number: usize) -> bool {
        self.0 & id_range(number, number) != 0
    }

    pub fn bits(self) -> Bits {
        self.0
    }

    /// In ascending order.
    pub fn numbers(self) -> impl Iterator<Item = usize> {
        bits(self.0).map(|bit| bit + 1)
    }
}

impl From<Trusted> for Vec<usize> {
    fn from(trusted: Trusted) -> Vec<usize> {
        trusted.numbers().collect()
    }
}

impl TryFrom<Vec<usize>> for Trusted {
    type Error = String;

    fn try_from(numbers: Vec<usize>) -> Result<Trusted, String> {
        numbers.into_iter().try_fold(Trusted::NOBODY, |earlier, number| Ok(earlier.and(Trusted::only(number)?)))
    }
}
