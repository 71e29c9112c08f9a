//! A baseline folder: a suite, the record of what it gave, and stored counterexamples.

use super::observe::Observation;
use super::record::{Change, Facts, Record};
use super::replay::Replay;
use super::suite::Suite;
use crate::catalog::Catalog;
use crate::files::{self, shown};
use crate::program::Breach;
use crate::question::Runner;
use crate::scenario;
use crate::simulate::Schedule;
use crate::study::input::{Source, embedded};
use crate::study::naming::file_stem;
use itertools::Itertools;
use std::path::Path;

const SUITE: &str = "suite.toml";
const RECORD: &str = "recorded.json";
const COUNTEREXAMPLES: &str = "counterexamples";

pub(crate) struct Baseline {
    suite: Suite,
    suite_text: String,
    record: Record,
    replays: Vec<Replay>,
}

impl Baseline {
    pub fn is_in(folder: &Path) -> bool {
        folder.join(SUITE).exists()
    }

    pub fn built_in(catalog: &Catalog, note: &mut dyn FnMut(String)) -> Result<Baseline, String> {
        let (record, stored) = (Record::read(&built_in_file(RECORD)?)?, Source::built_in(embedded::COUNTEREXAMPLES)?);
        Baseline::new(&built_in_file(SUITE)?, record, stored, catalog, note)
    }

    pub fn open(folder: &Path, catalog: &Catalog, note: &mut dyn FnMut(String)) -> Result<Baseline, String> {
        if let Some(name) = [SUITE, RECORD].into_iter().find(|name| !folder.join(name).exists()) {
            return Err(format!("{} has no {name}; `regress --update` records a baseline", shown(folder)));
        }
        Baseline::open_for_update(folder, catalog, note)
    }

    /// A folder that has no suite gets the built-in one, and one that has no record an empty one.
    pub fn open_for_update(folder: &Path, catalog: &Catalog, note: &mut dyn FnMut(String)) -> Result<Baseline, String> {
        if folder.exists() && !folder.is_dir() {
            return Err(format!("{} is not a directory", shown(folder)));
        }
        let suite = if Baseline::is_in(folder) {
            Source::read(&folder.join(SUITE))?
        } else {
            note(format!("note: running the built-in suite, as {} has no {SUITE}", shown(folder)));
            built_in_file(SUITE)?
        };
        let (record, stored) = (folder.join(RECORD), folder.join(COUNTEREXAMPLES));
        let record = if record.exists() { Record::read(&Source::read(&record)?)? } else { Record::default() };
        let stored = if stored.exists() { Source::read_folder(&stored, "json", note)? } else { Vec::new() };
        Baseline::new(&suite, record, stored, catalog, note)
    }

    /// The n of each instance that the suite searches.
    pub fn sizes(&self) -> impl Iterator<Item = usize> {
        self.suite.cases.iter().flat_map(|case| &case.instances).map(|instance| instance.n())
    }

    fn new(
        source: &Source,
        mut record: Record,
        stored: Vec<Source>,
        catalog: &Catalog,
        note: &mut dyn FnMut(String),
    ) -> Result<Baseline, String> {
        let suite = Suite::read(source, catalog)?;
        let replays = stored.iter().map(|file| Replay::read(file, &suite, catalog, note)).flatten_ok().try_collect()?;
        // Of the cases that shared a name, the last was recorded.
        for case in suite.cases.iter().rev() {
            if !record.cases.contains_key(&case.name)
                && let Some(facts) = case.former_name.as_ref().and_then(|name| record.cases.remove(name))
            {
                record.cases.insert(case.name.clone(), facts);
            }
        }
        Ok(Baseline { suite, suite_text: source.text.clone(), record, replays })
    }

    /// Runs each case as the iterator reaches it.
    pub fn observe(&self, runner: &Runner) -> impl Iterator<Item = Result<Observation, String>> {
        let replays = self.replays.iter().map(Observation::of_replay);
        replays.chain(self.suite.cases.iter().map(move |case| Observation::of_case(runner, case)))
    }

    pub fn has_recorded(&self, observation: &Observation) -> bool {
        self.record.cases.contains_key(&observation.case)
    }

    /// A fact that an undecided case lacks is no change.
    pub fn changes(&self, observation: &Observation) -> Vec<Change> {
        let mut changes = self.record.changes(&observation.case, &observation.facts);
        changes.retain(|change| change.found.is_some() || observation.undecided.is_none());
        changes
    }

    pub fn new_failures<'a>(&self, observation: &'a Observation) -> Vec<&'a (Schedule, Breach)> {
        observation.failures_beyond(self.record.cases.get(&observation.case))
    }

    /// The recorded cases that the suite no longer has.
    pub fn dropped(&self, observations: &[Observation]) -> Vec<Change> {
        let dropped = self.record.cases.keys().filter(|&case| observations.iter().all(|it| it.case != *case));
        dropped.flat_map(|case| self.record.changes(case, &Facts::new())).collect()
    }

    /// Replaces the record, and stores each case's largest counterexample unless a stored one still
    /// breaks that instance. None is ever removed: a run that once failed stays a test.
    pub fn update(&mut self, folder: &Path, observations: &[Observation], catalog: &Catalog) -> Result<(), String> {
        let store = folder.join(COUNTEREXAMPLES);
        std::fs::create_dir_all(&store).map_err(|error| format!("cannot create {}: {error}", shown(&store)))?;
        if !Baseline::is_in(folder) {
            files::write_atomically(&folder.join(SUITE), self.suite_text.as_bytes())?;
        }
        self.record.cases = observations.iter().map(|it| (it.case.clone(), it.facts.clone())).collect();
        for (schedule, breach) in observations.iter().filter_map(|it| it.counterexamples.last()) {
            if self.replays.iter().any(|replay| replay.breaks(&schedule.instance)) {
                continue;
            }
            let path = store.join(format!("{}.json", file_stem(&schedule.instance)));
            let path = files::write_new(&path, scenario::to_json(schedule, Some(breach)).as_bytes())?;
            for replay in Replay::read(&Source::read(&path)?, &self.suite, catalog, &mut drop)? {
                self.record.cases.insert(replay.name.clone(), Observation::of_replay(&replay)?.facts);
                self.replays.push(replay);
            }
        }
        let runs = self.replays.iter().flat_map(|replay| &replay.run);
        let version = runs.map(|(it, _)| it.instance.format_version()).fold(self.suite.format_version(), usize::max);
        files::write_atomically(&folder.join(RECORD), self.record.to_json(version).as_bytes())
    }
}

fn built_in_file(name: &str) -> Result<Source, String> {
    let found = Source::built_in(embedded::BASELINE)?.into_iter().find(|source| source.name == name);
    found.ok_or_else(|| format!("this program was built without {name}"))
}
