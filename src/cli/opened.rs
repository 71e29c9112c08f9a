//! The scenario that `replay` or `show` is given.

use super::output;
use crate::catalog::Catalog;
use crate::files;
use crate::program::Goal;
use crate::scenario::Scenario;
use crate::simulate::Schedule;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct ScenarioArguments {
    /// A counterexample, or a run that you typed; - is standard input
    scenario: PathBuf,
    /// Judge this lemma instead of the three properties
    #[arg(long, value_name = "NAME")]
    lemma: Option<String>,
    /// Run this algorithm or script instead of the scenario's own
    #[arg(long, value_name = "ALGORITHM")]
    with: Option<String>,
}

pub(super) struct Opened {
    pub schedule: Schedule,
    pub goal: Goal,
    pub description: Option<String>,
    /// For a scenario that holds its script: whether the script's file has changed since.
    pub script_edited: Option<bool>,
    origin: String,
}

impl ScenarioArguments {
    /// Also says on stderr what would otherwise surprise the user.
    pub fn open(&self, catalog: &Catalog) -> Result<Opened, String> {
        if files::is_dash(&self.scenario) && self.with.as_deref() == Some("-") {
            return Err("standard input cannot hold both the scenario and the script: put one in a file".to_owned());
        }
        let (text, origin) = (files::read_text(&self.scenario)?, files::origin(&self.scenario));
        let program = self.with.as_deref().map(|name| catalog.find(name)).transpose()?;
        let Scenario { schedule, lemma, noted, description, embedded } =
            Scenario::parse(&text, &origin, catalog, program)?;
        let goal = match &self.lemma {
            Some(name) => {
                let asked = Goal::lemma(&schedule.instance, name, None)?;
                lemma.filter(|own| own.names() == asked.names()).unwrap_or(asked)
            }
            None => lemma.unwrap_or_else(|| Goal::of(&schedule.instance)),
        };
        if let Some(name) = noted.filter(|name| schedule.instance.find_lemma(name).is_ok())
            && let Goal::Properties(_) = goal
        {
            output::warn(format_args!("note: this run was found to break a lemma; add --lemma {name} to judge that"));
        }
        let edited = embedded.as_ref().map(|embedded| embedded.edited_file(&self.scenario));
        if let Some(Some(path)) = &edited {
            let path = files::shown(path);
            output::warn(format_args!(
                "note: {path} was edited since this trace was made. The trace's own copy is run; --with {path} runs \
                 the edited one"
            ));
        }
        Ok(Opened { schedule, goal, description, script_edited: edited.map(|path| path.is_some()), origin })
    }
}

impl Opened {
    /// `cause`, after the name of the file.
    pub fn blame(&self, cause: String) -> String {
        format!("{}: {cause}", self.origin)
    }
}
