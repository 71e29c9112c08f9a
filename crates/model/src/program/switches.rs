//! The ways in which a question may depart from the paper's model.

use serde::{Deserialize, Serialize};

/// The default is the paper's model. `docs/model.md` gives the meaning of each switch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Switches {
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub equivocate: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub fake_ids: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub crash: bool,
    /// The number of robots, if it is not n.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<usize>,
    /// The most faulty robots, if that is not the f which the program is told.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub faulty: Option<usize>,
}

impl Switches {
    pub fn is_papers_model(&self) -> bool {
        *self == Switches::default()
    }

    /// The switches as `check` takes them.
    pub fn flags(&self) -> Vec<String> {
        let plain = [("--equivocate", self.equivocate), ("--fake-ids", self.fake_ids), ("--crash", self.crash)];
        let plain = plain.into_iter().filter(|&(_, is_on)| is_on).map(|(flag, _)| flag.to_owned());
        plain.chain(self.k.map(|k| format!("-k {k}"))).chain(self.faulty.map(|b| format!("--faulty {b}"))).collect()
    }

    /// The number of robots on a ring of `n`.
    pub(super) fn robots(&self, n: usize) -> Result<usize, String> {
        match self.k.unwrap_or(n) {
            0 => Err("k = 0 leaves no robot to disperse".to_owned()),
            k if k > n => Err(format!("k = {k} is above n = {n}: {k} robots cannot settle on {n} distinct nodes")),
            k => Ok(k),
        }
    }

    /// The same model, without the switches that merely spell out a default.
    pub(super) fn checked(self, n: usize, f: usize) -> Result<Switches, String> {
        let k = self.robots(n)?;
        if self.crash && (self.equivocate || self.fake_ids) {
            let lie = if self.equivocate { "--equivocate" } else { "--fake-ids" };
            return Err(format!("--crash does not go with {lie}: a robot that only crashes tells no lies"));
        }
        let robots = if k == n { "n" } else { "k" };
        for (name, count) in [("f =", f), ("--faulty", self.faulty.unwrap_or(f))] {
            if count >= k {
                return Err(format!("{name} {count} must be below {robots} = {k}: at least one robot is honest"));
            }
        }
        Ok(Switches { k: self.k.filter(|&k| k != n), faulty: self.faulty.filter(|&faulty| faulty != f), ..self })
    }
}
