use super::{Scenario, parse, to_json};
use crate::algorithms::catalog;
use crate::model::Bound;
use crate::program::Goal;
use crate::simulate::Schedule;
use fastrand::Rng;
use itertools::Itertools;

const EXAMPLES: [&str; 9] = [
    include_str!("../../tests/data/scenarios/opt-collides.json"),
    include_str!("../../tests/data/scenarios/rooted.json"),
    include_str!("../../tests/data/scenarios/time-opt.json"),
    include_str!("../../tests/data/scenarios/mem-opt-id-bound.json"),
    include_str!("../../tests/data/scenarios/mem-opt-known-f.json"),
    include_str!("../../tests/data/switches/crash.json"),
    include_str!("../../tests/data/switches/equivocate.json"),
    include_str!("../../tests/data/switches/fake-ids.json"),
    include_str!("../../tests/data/switches/equivocate-fake-ids.json"),
];

const SPLICES: [&str; 24] = [
    "0",
    "1",
    "2",
    "3",
    "-1",
    "7",
    "2049",
    "9223372036854775807",
    "-9223372036854775808",
    "1e999",
    "0.5",
    "null",
    "true",
    "false",
    "[",
    "]",
    "{}",
    "[]",
    "\"",
    "\\",
    "\\ud800",
    "é",
    "\n",
    "time",
];

fn assert_reads_back(schedule: &Schedule) {
    let text = to_json(schedule, None);
    let again = parse(&text, "again", &catalog()).unwrap();
    assert_eq!(
        (again.instance.params, again.instance.switches),
        (schedule.instance.params.clone(), schedule.instance.switches)
    );
    assert_eq!(
        (&again.ports, &again.robots, &again.rounds),
        (&schedule.ports, &schedule.robots, &schedule.rounds),
        "{text}"
    );
}

/// `text` with a few of its words, numbers and signs dropped, copied or replaced.
fn mutated(text: &str, rng: &mut Rng) -> String {
    let chunks = text.chars().enumerate().chunk_by(|&(index, c)| if c.is_alphanumeric() { 0 } else { index + 1 });
    let mut tokens: Vec<String> = chunks.into_iter().map(|(_, chunk)| chunk.map(|(_, c)| c).collect()).collect();
    for _ in 0..rng.usize(1..=3) {
        let words = tokens.iter().positions(|token| token.starts_with(char::is_alphanumeric)).collect_vec();
        let [word, other] = [(); 2].map(|()| words[rng.usize(..words.len())]);
        let anywhere = rng.usize(..tokens.len());
        match rng.u8(..6) {
            0 => tokens[anywhere].clear(),
            1 => tokens[word] = tokens[other].clone(),
            kind => tokens[if kind == 2 { anywhere } else { word }] = SPLICES[rng.usize(..SPLICES.len())].to_owned(),
        }
    }
    tokens.concat()
}

#[test]
fn a_written_scenario_has_a_line_for_each_robot_and_round() {
    let schedule = parse(EXAMPLES[0], "", &catalog()).unwrap();
    let text = to_json(&schedule, schedule.breach(&Goal::all_properties()).unwrap().as_ref());
    for line in [
        r#"  "violation": {"property": "no-double-settle", "round": 18},"#,
        r#"    {"id": 1, "node": 3, "byzantine": true},"#,
        r#"    {"choices": {"4": 1}},"#,
        r#"    {"byzantine": {"1": {"shows": {"member": true}, "move": -1}}},"#,
    ] {
        assert!(text.lines().contains(&line), "{line} is not in {text}");
    }
}

#[test]
fn a_written_scenario_reads_back_as_the_same_run() {
    EXAMPLES.iter().for_each(|text| assert_reads_back(&parse(text, "", &catalog()).unwrap()));
}

#[test]
fn only_what_the_first_release_would_misread_has_version_2() {
    let is_first = |text: String| text.contains("ringcheck-scenario/1");
    for (index, text) in EXAMPLES.iter().enumerate() {
        assert_eq!(is_first(to_json(&parse(text, "", &catalog()).unwrap(), None)), index < 5);
    }
    let schedule = parse(EXAMPLES[0], "", &catalog()).unwrap();
    let trace = |bound: Bound| {
        let goal = Goal::lemma(&schedule.instance, "members", Some(bound)).unwrap();
        to_json(&schedule, Some(&schedule.breach(&goal).unwrap().unwrap()))
    };
    assert!(is_first(trace(Bound::AtLeast(2.0))));
    for bound in [Bound::AtLeast(1.25), Bound::AtMost(0.0)] {
        let again = Scenario::parse(&trace(bound), "", &catalog(), None).unwrap().lemma;
        assert!(!is_first(trace(bound)) && matches!(again, Some(Goal::Lemma(_, lemma)) if lemma.bound == bound));
    }
}

#[test]
fn a_damaged_scenario_is_refused_with_its_line_or_else_plays() {
    let (catalog, mut accepted) = (catalog(), 0);
    for seed in 0..10_000 {
        let text = mutated(EXAMPLES[seed % EXAMPLES.len()], &mut Rng::with_seed(seed as u64));
        match parse(&text, "file", &catalog) {
            Ok(schedule) => {
                accepted += 1;
                assert_reads_back(&schedule);
                let refusal = schedule.breach(&Goal::all_properties()).err();
                assert!(refusal.is_none_or(|cause| cause.contains("cannot choose")), "seed {seed}");
            }
            Err(message) => {
                let line = message.split(':').nth(1).and_then(|line| line.parse::<usize>().ok());
                assert!(
                    line.is_some_and(|line| (1..=text.lines().count() + 1).contains(&line)),
                    "seed {seed}: {message}"
                );
                assert!(!message.contains(char::is_control), "seed {seed}: {message:?}");
            }
        }
    }
    assert!(accepted > 100, "only {accepted} mutants got past the reader");
}

#[test]
fn a_truncated_scenario_is_refused() {
    let text = EXAMPLES[1].trim_end();
    assert!((0..text.len()).all(|length| parse(&text[..length], "", &catalog()).is_err()));
}
