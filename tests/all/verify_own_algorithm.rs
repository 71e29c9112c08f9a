//! `verify`, `threshold` and `regress` in a program of a user's own.

use crate::common::process::words;
use crate::common::{Outcome, Sandbox, example};

const CLAIM: &str = "format = 'ringcheck-claim/1'
statement = 'Walking disperses only without faults.'
algorithm = 'walk'
instances = [{ n = '3..5', f = 0 }, { n = 4, f = 1, outcome = 'refuted' }]";

#[test]
fn an_added_algorithm_has_claims_and_a_threshold() {
    let (sandbox, walk) = (Sandbox::new(), example("walk"));
    let run = |line: &str| Outcome::of(sandbox.program(&walk).args(words(line)));
    sandbox.write("walk.toml", CLAIM);
    run("verify walk.toml").exits(0).says("3 verified, 1 refuted");
    run("threshold walk -f 1 --max-n 5").exits(0).says("largest failing n  5");
    sandbox.run(&["verify", "walk.toml"]).refuses("unknown algorithm `walk`");
}

#[test]
fn an_added_algorithm_has_a_baseline() {
    let (sandbox, walk) = (Sandbox::new(), example("walk"));
    let run = |line: &str| Outcome::of(sandbox.program(&walk).args(words(line)));
    std::fs::create_dir(sandbox.path("baseline")).unwrap();
    let cases = "check = [{ algorithm = 'walk', n = 4, f = 0 }, { algorithm = 'walk', n = 4, f = 1 }]";
    sandbox.write("baseline/suite.toml", format!("format = 'ringcheck-suite/1'\n{cases}"));
    run("regress --update").exits(0).says("verdict: - -> violated");
    run("regress").exits(0).says("same       replay walk-n4-f1.json");
}
