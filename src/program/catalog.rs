//! Finding an algorithm by its name.

use super::{Instance, Program, Request, find_name};
use crate::model::Algorithm;
use std::sync::Arc;

/// The algorithms that one binary knows.
#[derive(Clone, Default)]
pub(crate) struct Catalog {
    programs: Vec<Arc<dyn Program>>,
}

impl Catalog {
    /// Adds an algorithm. It replaces one of the same name.
    pub fn add(&mut self, algorithm: impl Algorithm) {
        let name = Algorithm::about(&algorithm).name;
        self.programs.retain(|program| !program.about().name.eq_ignore_ascii_case(name));
        self.programs.push(Arc::new(algorithm));
    }

    pub fn programs(&self) -> &[Arc<dyn Program>] {
        &self.programs
    }

    pub fn find(&self, name: &str) -> Result<&Arc<dyn Program>, String> {
        let names = self.programs.iter().map(|program| (program.about().name, program));
        let aliases = (self.programs.iter())
            .flat_map(|program| program.about().aliases.into_iter().map(move |alias| (alias, program)));
        find_name("algorithm", name, names.chain(aliases))
    }

    pub fn instance(&self, request: &Request) -> Result<Instance, String> {
        Instance::new(Arc::clone(self.find(&request.algorithm)?), request)
    }
}
