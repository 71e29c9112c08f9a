//! The ways in which a question may depart from the paper's model.

use super::Trusted;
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
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub vanish: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub oriented: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub dynamic: bool,
    #[serde(skip_serializing_if = "Trusted::is_empty")]
    pub trusted: Trusted,
    /// The number of robots, if it is not n.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<usize>,
    /// The most faulty robots, if that is not the f which the program is told.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub faulty: Option<usize>,
}

impl Switches {
    /// The paper's model.
    pub const NONE: Switches = Switches {
        equivocate: false,
        fake_ids: false,
        crash: false,
        vanish: false,
        oriented: false,
        dynamic: false,
        trusted: Trusted::NOBODY,
        k: None,
        faulty: None,
    };

    pub fn is_papers_model(&self) -> bool {
        *self == Switches::NONE
    }

    /// The first version of the stored formats that has all these switches.
    pub fn format_version(&self) -> usize {
        match self.vanish || self.oriented || self.dynamic || !self.trusted.is_empty() {
            true => 3,
            false => 1 + usize::from(!self.is_papers_model()),
        }
    }

    /// Each switch that is just on or off, under its name in claims and on the command line.
    pub fn toggles(&mut self) -> [(&'static str, &mut bool); 6] {
        [
            ("equivocate", &mut self.equivocate),
            ("fake-ids", &mut self.fake_ids),
            ("crash", &mut self.crash),
            ("vanish", &mut self.vanish),
            ("oriented", &mut self.oriented),
            ("dynamic", &mut self.dynamic),
        ]
    }

    /// The switches as `check` takes them.
    pub fn flags(&self) -> Vec<String> {
        let counts = [self.k.map(|k| format!("-k {k}")), self.faulty.map(|faulty| format!("--faulty {faulty}"))];
        self.assumptions().into_iter().map(|words| format!("--{words}")).chain(counts.into_iter().flatten()).collect()
    }

    /// The switches that are no figure of an instance, such as `crash` and `trusted 1`.
    pub fn assumptions(mut self) -> Vec<String> {
        let trusted = self.trusted.numbers().map(|number| format!("trusted {number}"));
        let toggles = self.toggles().into_iter().filter(|(_, is_on)| **is_on).map(|(name, _)| name.to_owned());
        toggles.chain(trusted).collect()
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
