//! The algorithms of `benches/corpus` are correct, so each holds on small rings.

use crate::common::ringcheck;
use std::path::Path;

/// These take too long for a test at n = 5.
const LISTS_EVERY_SET: [&str; 3] = ["median.star", "right-of-way.star", "one-grudge.star"];

fn scripts() -> Vec<String> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/corpus")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path().to_str().unwrap().to_owned());
    let scripts: Vec<String> = paths.filter(|path| path.ends_with(".star")).collect();
    assert!(scripts.len() >= 17, "{scripts:?}");
    scripts
}

/// The f that the first line claims, as a grid: "For f = 1 ..." or "For any f ...".
fn claimed_faults(script: &str) -> String {
    let text = std::fs::read_to_string(script).unwrap();
    match text.strip_prefix("# For f = ") {
        Some(rest) => rest.chars().take_while(char::is_ascii_digit).collect(),
        None if text.starts_with("# For any f") => "0..2".to_owned(),
        None => panic!("{script} must open with the f that it tolerates, and why"),
    }
}

#[test]
fn each_holds_with_the_faults_that_it_claims() {
    for script in scripts() {
        let sizes = if LISTS_EVERY_SET.iter().any(|name| script.ends_with(name)) { "3,4" } else { "4,5" };
        let outcome = ringcheck(&["check", &script, "-n", sizes, "-f", &claimed_faults(&script), "--json"]).exits(0);
        let reports = outcome.json_lines();
        assert!(reports.len() >= 2 && reports.iter().all(|report| report["verdict"] == "holds"), "{script}");
    }
}

#[test]
fn each_holds_in_every_concrete_state_of_the_smallest_ring() {
    for script in scripts() {
        ringcheck(&["check", &script, "-n", "3", "-f", "0", "--no-reduction"]).exits(0).says("holds");
    }
}

/// So the arguments for f = 0 do rest on every robot being honest.
#[test]
fn one_liar_breaks_those_that_tolerate_none() {
    for script in scripts().into_iter().filter(|script| claimed_faults(script) == "0") {
        let outcome = ringcheck(&["check", &script, "-n", "4", "-f", "1"]);
        // A step may also fail on what only a liar can bring about.
        assert!(outcome.code == Some(1) || outcome.stderr.contains("is faulty"), "{script}");
    }
}

/// Each needs another part of the prover, and would be out of reach without it.
#[test]
fn these_are_certified_on_a_ring_that_no_search_of_all_robots_could_cover() {
    for (name, f) in
        [("tallest", "0"), ("three-clans", "0"), ("two-camps", "0"), ("milestones", "2"), ("timeslots", "2")]
    {
        let script = format!("{}/benches/corpus/{name}.star", env!("CARGO_MANIFEST_DIR"));
        let report = ringcheck(&["check", &script, "-n", "16", "-f", f, "--json"]).exits(0).json();
        assert_eq!(report["certified"], true, "{name}");
    }
}
