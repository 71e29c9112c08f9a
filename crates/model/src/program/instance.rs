//! An algorithm together with valid parameters.

use super::remembering::Remembering;
use super::{Machine, Program, Switches, find_name};
use crate::model::{About, Aim, Domain, IdSpace, LemmaInfo, Params};
use crate::ring::Id;
use itertools::Itertools;
use std::sync::Arc;

/// An instance as a user names it, before validation.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub algorithm: String,
    pub n: usize,
    /// By default, the most that the algorithm claims.
    pub f: Option<usize>,
    pub id_bound: Option<usize>,
    pub options: Vec<(String, String)>,
    pub switches: Switches,
}

#[derive(Clone)]
pub struct Instance {
    pub program: Arc<dyn Program>,
    pub about: About,
    pub params: Params,
    pub switches: Switches,
    pub last_round: usize,
}

impl Instance {
    /// The largest n and U that the simulator takes. The explorer has a lower limit of its own.
    pub const MAX_SIZE: usize = 2048;

    pub fn new(program: Arc<dyn Program>, request: &Request) -> Result<Instance, String> {
        let (about, n) = (program.about(), request.n);
        if n < 3 {
            return Err(format!("n = {n} is too small: a ring has at least 3 nodes"));
        }
        if n > Instance::MAX_SIZE {
            return Err(format!("n = {n} is above the limit of {}", Instance::MAX_SIZE));
        }
        let k = request.switches.robots(n)?;
        let f = request.f.unwrap_or_else(|| program.claimed_f(n).min(k - 1));
        let switches = request.switches.checked(n, f)?;
        let params = Params { n, k, f, id_bound: id_bound(&about, request, k)?, options: options(&about, request)? };
        let (last_round, about) = (program.last_round(&params), about.in_instance(&params));
        let instance = Instance { program, about, params, switches, last_round };
        instance.check_declarations().map(|()| instance)
    }

    fn check_declarations(&self) -> Result<(), String> {
        let (about, name, highest) = (&self.about, self.about.name, self.params.id_bound());
        if let Some(number) = self.switches.trusted.numbers().find(|&number| number > highest) {
            return Err(format!("--trusted {number} names no robot: {name} has robots 1..{highest} here"));
        }
        let (exposure, values) = (&about.exposure, &about.exposure.values);
        let others = exposure.flags.into_iter().chain([exposure.heading, exposure.list]).flatten();
        if let Some(field) = values.iter().map(|field| field.name).chain(others.unique()).duplicates().next() {
            return Err(format!("{name} exposes two fields named `{field}`"));
        }
        if let Some(field) = values.iter().find(|it| !(1..=Domain::MAX_SIZE).contains(&it.domain.size(highest))) {
            return Err(format!("`{}` must have from 1 to 2^30 values, and has not at n = {}", field.name, self.n()));
        }
        // The one lemma is the built-in one. A script whose `lemmas` fails has its own mistake to report.
        if about.aim == Aim::Lemmas && self.lemmas().len() == 1 && about.check_callbacks().is_ok() {
            return Err(format!("the goal of {name} is its lemmas, but it states none at n = {}", self.n()));
        }
        Ok(())
    }

    /// Whether the robot with this ID is never faulty. `ids` are those of all robots, in ascending order.
    pub fn is_trusted(&self, id: Id, ids: impl Iterator<Item = Id>) -> bool {
        let (trusted, is_ranked) = (self.switches.trusted, self.about.ids == IdSpace::Ordered);
        let rank = || ids.take_while(|&other| other <= id).count();
        !trusted.is_empty() && trusted.contains(if is_ranked { rank() } else { id.number() })
    }

    /// The first version of the stored formats that can say what this instance is. An earlier release must refuse a
    /// file about it, as it would overlook a switch, a goal or an exposed value.
    pub fn format_version(&self) -> usize {
        let about = &self.about;
        match about.aim != Aim::Dispersion || !about.exposure.values.is_empty() {
            true => 3,
            false => self.switches.format_version(),
        }
    }

    pub fn n(&self) -> usize {
        self.params.n
    }

    /// The number of robots.
    pub fn k(&self) -> usize {
        self.params.k
    }

    /// What the program is told.
    pub fn f(&self) -> usize {
        self.params.f
    }

    /// The most robots that are faulty in a run.
    pub fn faulty(&self) -> usize {
        self.switches.faulty.unwrap_or(self.params.f)
    }

    /// U, for an algorithm that has one.
    pub fn explicit_id_bound(&self) -> Option<usize> {
        (self.about.ids == IdSpace::UpToBound).then_some(self.params.id_bound)
    }

    pub fn claimed_f(&self) -> usize {
        self.program.claimed_f(self.n())
    }

    pub fn machine(&self) -> Box<dyn Machine + '_> {
        self.program.machine(&self.params)
    }

    /// For a search over concrete runs.
    pub fn quick_machine(&self) -> Box<dyn Machine + '_> {
        if self.about.source().is_some() { Box::new(Remembering::new(self.machine())) } else { self.machine() }
    }

    /// The lemmas, with their rounds cut down to those that exist.
    pub fn lemmas(&self) -> Vec<LemmaInfo> {
        let mut lemmas = self.program.lemmas(&self.params);
        // The form of `rounds` for lower bounds is reached through `Goal` alone.
        lemmas.pop();
        for lemma in &mut lemmas {
            lemma.rounds = *lemma.rounds.start()..=self.last_round.min(*lemma.rounds.end());
        }
        lemmas
    }

    /// The index of a lemma in [`lemmas`](Self::lemmas).
    pub fn find_lemma(&self, name: &str) -> Result<usize, String> {
        find_name("lemma", name, self.lemmas().iter().enumerate().map(|(index, lemma)| (lemma.name, index)))
    }
}

fn id_bound(about: &About, request: &Request, k: usize) -> Result<usize, String> {
    let (name, robots) = (about.name, if k == request.n { "n" } else { "k" });
    match (about.ids, request.id_bound) {
        (IdSpace::UpToBound, None) => Err(format!("{name} needs an ID bound U of at least {robots} = {k}")),
        (IdSpace::UpToBound, Some(bound)) if bound < k => {
            Err(format!("the ID bound U = {bound} is below {robots} = {k}: {k} robots need {k} distinct IDs"))
        }
        (IdSpace::UpToBound, Some(bound)) if bound > Instance::MAX_SIZE => {
            Err(format!("the ID bound U = {bound} is above the limit of {}", Instance::MAX_SIZE))
        }
        (IdSpace::UpToBound, Some(bound)) => Ok(bound),
        (_, Some(_)) => Err(format!("an ID bound does not apply to {name}")),
        (_, None) => Ok(k),
    }
}

fn options(about: &About, request: &Request) -> Result<Vec<(&'static str, &'static str)>, String> {
    let mut chosen: Vec<Option<&'static str>> = vec![None; about.options.len()];
    for (name, value) in &request.options {
        if about.options.is_empty() {
            return Err(format!("the option `{}` does not apply: {} has no options", name.escape_debug(), about.name));
        }
        let index = find_name("option", name, about.options.iter().enumerate().map(|(index, it)| (it.name, index)))?;
        let spec = &about.options[index];
        let value = find_name(&format!("value of {}", spec.name), value, spec.values.iter().map(|&it| (it, it)))?;
        if let Some(earlier) = chosen[index].replace(value).filter(|&earlier| earlier != value) {
            return Err(format!("the option {} is set to both {earlier} and {value}", spec.name));
        }
    }
    let resolve = |(spec, value): (&crate::model::OptionSpec, Option<&'static str>)| {
        let value = value.or(spec.values.first().copied());
        value.map(|value| (spec.name, value)).ok_or_else(|| format!("the option {} has no values", spec.name))
    };
    about.options.iter().zip(chosen).map(resolve).collect()
}
