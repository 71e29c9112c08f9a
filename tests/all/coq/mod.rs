//! The Coq model of proofs/coq against the product. These tests need Coq, so `.ci/run` runs them with `--ignored`.

mod audit;
mod model;
mod random;
mod replay;
mod stored;

use crate::common::Sandbox;
use itertools::{EitherOrBoth, Itertools};
use model::Model;
use serde_json::Value;
use std::path::Path;
use std::sync::LazyLock;

const RINGCHECK: &str = env!("CARGO_BIN_EXE_ringcheck");

/// The algorithms that have a Coq program, and how many random scenarios each gets.
const ALGORITHMS: [(&str, usize); 7] = [
    ("rooted", 50),
    ("opt", 500),
    ("mem-opt", 50),
    ("mem-opt-known-f", 100),
    ("mem-opt-id-bound", 50),
    ("time-opt", 200),
    ("guarded", 150),
];

/// `opt`'s options, each with its default and its other value.
const OPTIONS: [[&str; 3]; 4] = [
    ["sweep-sense", "own", "reset"],
    ["quorum", "total", "per-port"],
    ["tie", "adversary", "wait"],
    ["small-groups", "stay", "follow"],
];

/// A line for each round: every honest robot as `ID:NODE`, with `s` if it is settled and `t` if it has terminated.
type Trace = Vec<String>;

/// A scenario, and what `ringcheck replay` makes of it.
struct Case {
    name: String,
    scenario: Value,
    replayed: Trace,
}

static RANDOM: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let seeds = ALGORITHMS.into_iter().flat_map(|(algorithm, count)| (0..count).map(move |seed| (algorithm, seed)));
    let case = |(algorithm, seed)| Case::new(format!("{algorithm}, seed {seed}"), random::scenario(algorithm, seed));
    seeds.map(case).collect()
});

impl Case {
    fn new(name: String, scenario: Value) -> Case {
        let replayed = replay::trace(Path::new(RINGCHECK), &scenario);
        Case { name, scenario, replayed }
    }

    fn difference(&self, model: &Model) -> Option<String> {
        let played = model.trace(&self.scenario);
        let mut rounds = self.replayed.iter().zip_longest(&played);
        let (index, pair) = rounds.find_position(|pair| !matches!(pair, EitherOrBoth::Both(a, b) if a == b))?;
        let (replay, coq) = pair.left_and_right();
        Some(format!("{}, round {}:\n  replay {replay:?}\n  Coq    {coq:?}\n{}", self.name, index + 1, self.scenario))
    }
}

/// Whether some random scenario differs with a change, and agrees without it.
fn is_noticed(algorithm: &str, differs: impl Fn(&Case) -> bool) -> bool {
    let witness = RANDOM.iter().find(|case| case.scenario["algorithm"] == algorithm && differs(case));
    witness.is_some_and(|case| case.difference(Model::unchanged()).is_none())
}

#[track_caller]
fn assert_agree(cases: &[Case]) {
    if let Some(difference) = cases.iter().find_map(|case| case.difference(Model::unchanged())) {
        panic!("{difference}");
    }
    println!("{} scenarios agree, in {} rounds", cases.len(), cases.iter().map(|it| it.replayed.len()).sum::<usize>());
}

#[test]
#[ignore = "needs Coq"]
fn the_model_and_replay_agree_on_every_stored_scenario() {
    let cases: Vec<Case> = stored::scenarios().into_iter().map(|(name, scenario)| Case::new(name, scenario)).collect();
    for folder in ["baseline", "results", "tests"] {
        assert!(cases.iter().any(|case| case.name.starts_with(folder)), "no scenario found in {folder}");
    }
    assert_agree(&cases);
}

#[test]
#[ignore = "needs Coq"]
fn the_model_and_replay_agree_on_random_scenarios() {
    assert_agree(&RANDOM);
}

#[test]
#[ignore = "needs Coq"]
fn a_change_in_coq_is_noticed() {
    let changes = [
        ("rooted", "Rooted/Program.v", "| 1 => and_terminate (", "| 1 | 2 => and_terminate ("),
        ("mem-opt", "Rooted/Program.v", "None => true end", "None => false end"),
        ("opt", "Opt/Program.v", "group_size <? 4", "group_size <? 5"),
        ("opt", "Opt/Program.v", "Some (picked_way v)", "Some Clockwise"),
        ("opt", "Opt/Program.v", "Start => pick v (", "Start => hd_error ("),
        ("mem-opt", "MemOpt/Program.v", "Some w => (Going w, go w)", "Some w => (Waiting, go w)"),
        ("time-opt", "TimeOpt/Program.v", "joiners (id s :: claimants) higher", "joiners claimants higher"),
        ("guarded", "Guarded/Program.v", "(f <? count", "(f <=? count"),
        ("opt", "Model.v", "option_map (orient reader) (entry (w s))", "entry (w s)"),
    ];
    let copy = Sandbox::new();
    for (algorithm, file, from, to) in changes {
        let changed = Model::changed(copy.root(), file, from, to);
        assert!(is_noticed(algorithm, |case| case.difference(&changed).is_some()), "`{to}` in {file} went unnoticed");
    }
}

#[test]
#[ignore = "needs Coq"]
fn a_change_in_rust_is_noticed() {
    let differs = |case: &Case, program: &Path, field: &str, value: &str| {
        let mut changed = case.scenario.clone();
        *changed.pointer_mut(field).unwrap() = value.into();
        replay::trace(program, &changed) != Model::unchanged().trace(&case.scenario)
    };
    let short_sweep = crate::common::example("short_sweep");
    assert!(is_noticed("opt", |case| differs(case, &short_sweep, "/algorithm", "short-sweep")));
    for [option, _, other] in OPTIONS {
        let field = format!("/options/{option}");
        assert!(is_noticed("opt", |case| differs(case, Path::new(RINGCHECK), &field, other)), "{option}");
    }
}
