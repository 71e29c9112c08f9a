//! Stored counterexamples, as runs of today's algorithms.

use super::suite::Suite;
use crate::catalog::Catalog;
use crate::program::{Goal, Instance};
use crate::scenario::Scenario;
use crate::simulate::Schedule;
use crate::study::input::Source;
use std::sync::Arc;

pub(super) struct Replay {
    /// Its key in the record.
    pub name: String,
    /// An error if the run no longer fits its script.
    pub run: Result<(Schedule, Goal), String>,
}

impl Replay {
    /// A script's trace holds the script as it was, which would never show a change. So the trace is
    /// played by each script of the suite that has the same file name.
    pub fn read(
        file: &Source,
        suite: &Suite,
        catalog: &Catalog,
        note: &mut dyn FnMut(String),
    ) -> Result<Vec<Replay>, String> {
        let run = |it: Scenario| {
            let goal = it.lemma.unwrap_or_else(|| Goal::of(&it.schedule.instance));
            (it.schedule, goal)
        };
        let (name, stored) = (&file.name, Scenario::parse(&file.text, &file.origin, catalog, None)?);
        if let Some(embedded) = &stored.embedded {
            let by_script = |(path, instance): (&str, &Instance)| Replay {
                name: format!("replay {name} with {path}"),
                run: Scenario::parse(&file.text, name, catalog, Some(Arc::clone(&instance.program))).map(run),
            };
            let replays: Vec<Replay> = suite.scripts_named(&embedded.source.main).map(by_script).collect();
            if !replays.is_empty() {
                return Ok(replays);
            }
            note(format!("note: {} runs its own copy of a script, as the suite has none of that name", file.origin));
        }
        Ok(vec![Replay { name: format!("replay {name}"), run: Ok(run(stored)) }])
    }

    /// Whether it breaks a property of this very instance.
    pub fn breaks(&self, instance: &Instance) -> bool {
        let Ok((schedule, goal @ (Goal::Properties(_) | Goal::All(_)))) = &self.run else { return false };
        let question = |it: &Instance| (it.about.name, it.about.source().cloned(), it.params.clone(), it.switches);
        question(&schedule.instance) == question(instance) && matches!(schedule.breach(goal), Ok(Some(_)))
    }
}
