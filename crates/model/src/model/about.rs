//! The facts about an algorithm that do not depend on n.

use super::{Domain, Flag, Origin, Params, Shown, Source, ValueField, ValueSpec};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// An algorithm's name, options and assumptions.
///
/// Unless a method says otherwise, robots are to disperse, start anywhere, expose nothing, and have
/// arbitrary IDs of which only the order matters.
#[derive(Clone, Debug)]
#[must_use]
pub struct About {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub summary: &'static str,
    #[doc(hidden)]
    pub aliases: Vec<&'static str>,
    #[doc(hidden)]
    pub ids: IdSpace,
    #[doc(hidden)]
    pub starts_gathered: bool,
    #[doc(hidden)]
    pub aim: Aim,
    #[doc(hidden)]
    pub counts_visits: bool,
    #[doc(hidden)]
    pub exposure: Exposure,
    #[doc(hidden)]
    pub value_specs: Vec<ValueSpec>,
    #[doc(hidden)]
    pub options: Vec<OptionSpec>,
    #[doc(hidden)]
    pub origin: Option<Arc<Origin>>,
    #[doc(hidden)]
    pub fields: Option<Fields>,
}

/// What an algorithm is for, and so what `check` checks. Under each, every honest robot must also have terminated
/// when the last round ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aim {
    /// In the end all honest robots are settled on distinct nodes, and two never settle on one.
    Dispersion,
    /// In the end all honest robots are on one node.
    Gathering,
    /// Every node has held an honest robot, at the start or after some round.
    Exploration,
    /// The algorithm's own lemmas have held.
    Lemmas,
}

impl Aim {
    #[doc(hidden)]
    pub const ALL: [Aim; 4] = [Aim::Dispersion, Aim::Gathering, Aim::Exploration, Aim::Lemmas];

    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Aim::Dispersion => "dispersion",
            Aim::Gathering => "gathering",
            Aim::Exploration => "exploration",
            Aim::Lemmas => "lemmas",
        }
    }
}

/// A memory that is a record, whose steps report the fields that they read. A script's is.
#[derive(Clone, Copy, Debug)]
pub struct Fields {
    /// As bits, those that other robots read.
    pub exposed: u64,
    /// Those that seem never to be read. A search that drops them checks it.
    pub unread: u64,
    /// No lemma reads any other.
    pub read_by_lemmas: u64,
    /// Gives each field outside these bits its first value again.
    pub keep_only: fn(&mut dyn std::any::Any, u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IdSpace {
    /// Robots see each other's rank among all IDs, and cannot ask for a number.
    Ordered,
    OneToN,
    UpToBound,
}

/// The names that scenario files use for the exposed fields; `None` for a field not in use.
#[derive(Clone, Debug, Default)]
pub struct Exposure {
    pub flags: [Option<&'static str>; 2],
    pub flag_bits: u8,
    pub heading: Option<&'static str>,
    pub list: Option<&'static str>,
    /// Empty until [`About::in_instance`] has found the domains.
    pub values: Vec<ValueField>,
}

impl Exposure {
    /// The number of the field of values that has this name.
    pub fn value_field(&self, name: &str) -> Option<usize> {
        self.values.iter().position(|field| field.name == name)
    }

    /// Finds the index of each value in `shown`, or says which has none. A field that is not declared is never read.
    pub fn look_up(&self, shown: &mut Shown) -> Result<(), String> {
        for (name, value) in &shown.named {
            let Some(field) = self.value_field(name) else { continue };
            let domain = &self.values[field].domain;
            let undeclared = || format!("it shows {name} = {value}, but declares that `{name}` is {domain}");
            shown.values.set(field, domain.index_of(value).ok_or_else(undeclared)?);
        }
        Ok(())
    }

    #[inline]
    pub fn covers(&self, flags: u8, heading: bool, list: bool) -> bool {
        flags & !self.flag_bits == 0 && (!heading || self.heading.is_some()) && (!list || self.list.is_some())
    }
}

#[derive(Clone, Debug)]
pub struct OptionSpec {
    pub name: &'static str,
    /// The first is the default.
    pub values: &'static [&'static str],
    pub meaning: &'static str,
}

impl About {
    /// As bits, the fields of a memory that a lemma may read.
    #[doc(hidden)]
    pub fn lemma_fields(&self) -> u64 {
        self.fields.map_or(u64::MAX, |fields| fields.read_by_lemmas)
    }

    /// `name` is what users type; `summary` is one line for `list`.
    pub fn new(name: &'static str, summary: &'static str) -> About {
        About {
            name,
            summary,
            aliases: Vec::new(),
            ids: IdSpace::Ordered,
            starts_gathered: false,
            aim: Aim::Dispersion,
            counts_visits: false,
            exposure: Exposure::default(),
            value_specs: Vec::new(),
            options: Vec::new(),
            origin: None,
            fields: None,
        }
    }

    /// The same assumptions and options under a new name, for a variant of an algorithm.
    pub fn renamed(self, name: &'static str, summary: &'static str) -> About {
        About { name, summary, aliases: Vec::new(), ..self }
    }

    /// Another name that users may type.
    pub fn alias(mut self, name: &'static str) -> About {
        self.aliases.push(name);
        self
    }

    /// The IDs are exactly 1..n, and the program may ask for them by number.
    pub fn ids_one_to_n(mut self) -> About {
        self.ids = IdSpace::OneToN;
        self
    }

    /// The IDs are any n of 1..U, and the program may ask for them by number.
    pub fn ids_up_to_bound(mut self) -> About {
        self.ids = IdSpace::UpToBound;
        self
    }

    /// All honest robots start on one node. Byzantine ones still start anywhere.
    pub fn starts_gathered(mut self) -> About {
        self.starts_gathered = true;
        self
    }

    /// What the robots are to achieve.
    pub fn goal(mut self, aim: Aim) -> About {
        self.aim = aim;
        self
    }

    /// A lemma reads [`Snapshot::visited_nodes`](super::Snapshot::visited_nodes). Runs then remember where honest
    /// robots have been, which makes a search larger.
    pub fn counts_visits(mut self) -> About {
        self.counts_visits = true;
        self
    }

    /// Robots expose a number of `range` under `name`. A Byzantine robot may show any number of it.
    pub fn exposes_number(mut self, name: &'static str, range: fn(&Params) -> Range<i64>) -> About {
        let domain = move |params: &Params| Domain::Numbers(range(params));
        self.value_specs.push(ValueSpec { name, domain: Some(Arc::new(domain)) });
        self
    }

    /// Robots expose an ID, or none, under `name`. A Byzantine robot may show any ID that a robot can have.
    pub fn exposes_id(mut self, name: &'static str) -> About {
        self.value_specs.push(ValueSpec { name, domain: None });
        self
    }

    /// Robots expose `flag`, called `name` in scenario files.
    pub fn exposes_flag(mut self, flag: Flag, name: &'static str) -> About {
        self.exposure.flags[flag as usize] = Some(name);
        self.exposure.flag_bits |= flag.bit();
        self
    }

    /// Robots expose a heading, called `name` in scenario files.
    pub fn exposes_heading(mut self, name: &'static str) -> About {
        self.exposure.heading = Some(name);
        self
    }

    /// Each robot keeps a list of IDs that others can read, called `name` in scenario files.
    /// See [`View::add_to_list`](super::View::add_to_list).
    pub fn exposes_list(mut self, name: &'static str) -> About {
        self.exposure.list = Some(name);
        self
    }

    /// An option for `--set`. The first of `values` is the default.
    pub fn option(mut self, name: &'static str, values: &'static [&'static str], meaning: &'static str) -> About {
        self.options.push(OptionSpec { name, values, meaning });
        self
    }
}

#[allow(dead_code, reason = "traces, claims and shards are about to use these")]
impl About {
    /// The same, with the domains that its exposed values have under `params`.
    #[doc(hidden)]
    pub fn in_instance(mut self, params: &Params) -> About {
        let ids = Domain::Ids((self.ids != IdSpace::Ordered).then_some(params.id_bound()));
        let field = |spec: &ValueSpec| ValueField {
            name: spec.name,
            domain: spec.domain.as_ref().map_or_else(|| ids.clone(), |domain| domain(params)),
        };
        self.exposure.values = self.value_specs.iter().map(field).collect();
        self
    }

    /// Whether a run must remember the nodes that have held an honest robot.
    #[doc(hidden)]
    pub fn needs_visits(&self) -> bool {
        self.counts_visits || self.aim == Aim::Exploration
    }

    /// The text, if the algorithm is a script.
    #[doc(hidden)]
    pub fn source(&self) -> Option<&Source> {
        self.origin.as_ref().map(|origin| &origin.source)
    }

    /// The file, if the algorithm is a script that was read from one.
    #[doc(hidden)]
    pub fn script_path(&self) -> Option<&Path> {
        self.origin.as_ref()?.path.as_deref()
    }

    /// Fails if a script has made a mistake outside a step, as in a lemma. The callback then returned a
    /// stand-in, so ask this before a verdict is reported or stored.
    #[doc(hidden)]
    pub fn check_callbacks(&self) -> Result<(), String> {
        self.origin.as_ref().and_then(|origin| origin.mistake.get().cloned()).map_or(Ok(()), Err)
    }
}
