//! `compare` on programs that nobody wrote for it.

use super::pairing::Pairing;
use super::search::{Comparison, compare, question};
use crate::fixtures::random::{seeds, switched_instance, tiny_instance};
use crate::program::Instance;
use crate::question::{Limits, Question, Runner};
use crate::verdict::Verdict;

fn runner() -> Runner {
    Runner::new(Limits::default()).unwrap()
}

fn first_difference(instances: &[Instance; 2], what: &str) -> Option<usize> {
    match compare(instances, &runner()).unwrap() {
        Comparison::Alike(_) => None,
        Comparison::Differ(difference) => {
            let [old, new] = &difference.accounts;
            assert!(old.does != new.does && old.run.is_admissible() && new.run.is_admissible(), "{what}");
            assert!(difference.is_earliest, "{what}");
            Some(difference.round)
        }
        Comparison::Unknown(reason) => panic!("{what}: {reason}"),
    }
}

/// By the literal search, which tries every concrete state of the twin.
fn assert_alike_through(instances: &[Instance; 2], horizon: usize, what: &str) {
    let literal = Question { reductions: None, ..question(&Pairing::likeliest(instances)[0], horizon).unwrap() };
    assert_eq!(runner().decide(&literal, None).unwrap().report.verdict, Verdict::Holds, "{what}");
}

#[test]
#[ignore = "it is long, so .ci/run runs it"]
fn a_random_program_is_alike_to_itself_and_not_to_itself_cut_short() {
    let mut differences = 0;
    for seed in seeds(15) {
        for whole in [tiny_instance(seed), switched_instance(seed)] {
            let (what, last_round) = (format!("seed {seed}, {:?}", whole.switches), whole.last_round - 1);
            assert_eq!(first_difference(&[whole.clone(), whole.clone()], &what), None, "{what}");
            let cut_short = [Instance { last_round, ..whole.clone() }, whole];
            match first_difference(&cut_short, &what) {
                Some(round) => {
                    assert_eq!(round, last_round, "{what}");
                    differences += 1;
                }
                None => assert_alike_through(&cut_short, last_round, &what),
            }
        }
    }
    assert!(differences > 0, "{differences}");
}

#[test]
#[cfg(feature = "scripts")]
fn every_edit_of_one_comparison_is_judged_as_the_literal_search_judges_it() {
    let instance = |text: String, f: usize| {
        let source = crate::model::Source { main: "a.star".to_owned(), files: [("a.star".to_owned(), text)].into() };
        let request = crate::program::Request { n: 3, f: Some(f), ..Default::default() };
        Instance::new(std::sync::Arc::new(ringcheck_script::build(source, None).unwrap()), &request).unwrap()
    };
    let scripts = [
        (include_str!("../../../benches/corpus/fan-out.star"), 1),
        (include_str!("../../../benches/corpus/knock.star"), 0),
        (include_str!("../../../benches/corpus/scatter.star"), 0),
        (include_str!("../../../benches/corpus/tickets.star"), 0),
        (include_str!("../../../benches/corpus/beacon.star"), 0),
    ];
    let mut outcomes: Vec<Option<usize>> = Vec::new();
    for (text, f) in scripts {
        for (from, to) in [(" == 0", " <= 0"), (" == 1", " >= 1"), (" > 0", " == 1"), (" == here", " >= here")] {
            for (at, _) in text.match_indices(from) {
                let edited = format!("{}{to}{}", &text[..at], &text[at + from.len()..]);
                let instances = [instance(text.to_owned(), f), instance(edited.clone(), f)];
                let round = first_difference(&instances, &edited);
                assert_alike_through(&instances, round.map_or(usize::MAX, |round| round - 1), &edited);
                outcomes.push(round);
            }
        }
    }
    assert!(outcomes.iter().flatten().count() >= 3 && outcomes.contains(&None), "{outcomes:?}");
}
