//! Finding an algorithm by its name, or a script by its path.

use super::frozen::{self, is_frozen};
use super::script;
use super::shipped::SCRIPTS;
use crate::model::{Algorithm, Source};
use crate::program::{Instance, Program, Request, find_name};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// The algorithms that one binary knows, and the scripts that it has read.
#[derive(Clone, Default)]
pub(crate) struct Catalog {
    programs: Vec<Arc<dyn Program>>,
    /// Where a relative path starts.
    folder: PathBuf,
    /// Each is read once, so that an edit cannot change the algorithm in the middle of a command.
    scripts: Arc<Mutex<BTreeMap<PathBuf, Arc<dyn Program>>>>,
}

impl Catalog {
    /// Adds an algorithm. It replaces one of the same name.
    pub fn add(&mut self, algorithm: impl Algorithm) {
        let name = Algorithm::about(&algorithm).name;
        self.programs.retain(|program| !program.about().name.eq_ignore_ascii_case(name));
        self.programs.push(Arc::new(algorithm));
    }

    /// A catalog of one script, under the name that it gives itself. Building it touches no file.
    pub fn of_source(source: Source) -> Result<Catalog, String> {
        Ok(Catalog { programs: vec![Arc::new(script::build(source, None)?)], ..Catalog::default() })
    }

    /// The same catalog, for paths that are written in a file in `folder`.
    pub fn relative_to(&self, folder: &Path) -> Catalog {
        Catalog { folder: folder.to_owned(), ..self.clone() }
    }

    pub fn programs(&self) -> &[Arc<dyn Program>] {
        &self.programs
    }

    /// The algorithm with this name, or else the script at this path.
    pub fn find(&self, name: &str) -> Result<Arc<dyn Program>, String> {
        let path = self.folder.join(name);
        let is_script = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("star"));
        match self.find_named(name) {
            Err(_) if is_script || is_frozen(&path) || crate::files::is_dash(&path) => self.script(path),
            Err(_) if path.is_file() => Err(format!("{} is not a script: its name must end in .star", path.display())),
            Err(error) if path.with_extension("star").is_file() => Err(format!(
                "{error}\n  a script goes by its whole file name: {}",
                path.with_extension("star").display()
            )),
            found => found,
        }
    }

    /// Never reads a file, so it is safe for a name that a stranger wrote.
    pub fn find_named(&self, name: &str) -> Result<Arc<dyn Program>, String> {
        let names = self.programs.iter().map(|program| (program.about().name, program));
        let aliases = (self.programs.iter())
            .flat_map(|program| program.about().aliases.into_iter().map(move |alias| (alias, program)));
        find_name("algorithm", name, names.chain(aliases)).cloned()
    }

    pub fn instance(&self, request: &Request) -> Result<Instance, String> {
        let program = self.find(&request.algorithm)?;
        let about = program.about();
        let instance = Instance::new(program, request);
        if let (Ok(instance), Some(_)) = (&instance, about.source()) {
            // Only a search without -f would ask it otherwise, and a mistake in it should show before the search.
            instance.claimed_f();
        }
        about.check_callbacks().and(instance)
    }

    /// Fails if any script that was read has made a mistake outside a step.
    pub fn check_callbacks(&self) -> Result<(), String> {
        let scripts = self.scripts.lock().unwrap_or_else(PoisonError::into_inner);
        scripts.values().try_for_each(|script| script.about().check_callbacks())
    }

    fn script(&self, path: PathBuf) -> Result<Arc<dyn Program>, String> {
        let mut scripts = self.scripts.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = scripts.get(&path) {
            return Ok(Arc::clone(known));
        }
        let source = if is_frozen(&path) { frozen::read(&path) } else { script::read_source(&path, &SCRIPTS) };
        let script: Arc<dyn Program> = Arc::new(script::build(source?, Some(path.clone()))?);
        scripts.insert(path, Arc::clone(&script));
        Ok(script)
    }
}
