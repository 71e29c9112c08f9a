//! `compare` against the literal search, which tries every concrete state of the twin.

use super::pairing::Pairing;
use super::search::{Comparison, compare, question};
use crate::fixtures::random::{seeds, switched_instance, tiny_instance};
use crate::program::Instance;
use crate::question::{Limits, Question, Runner};
use crate::verdict::Verdict;

/// The earliest round in which they differ, once both searches agree on it.
fn first_difference(instances: &[Instance; 2], what: &str) -> Option<usize> {
    let runner = Runner::new(Limits::default()).unwrap();
    let literal = |horizon: usize| {
        let question = question(&Pairing::likeliest(instances)[0], horizon).unwrap();
        runner.decide(&Question { reductions: None, ..question }, None).unwrap().report.verdict
    };
    match compare(instances, &runner).unwrap() {
        Comparison::Alike => {
            assert_eq!(literal(usize::MAX), Verdict::Holds, "{what}");
            None
        }
        Comparison::Differ(difference) => {
            let [old, new] = &difference.accounts;
            assert!(old.does != new.does && old.run.is_admissible() && new.run.is_admissible(), "{what}");
            assert!(difference.is_earliest && literal(difference.round - 1) == Verdict::Holds, "{what}");
            Some(difference.round)
        }
        Comparison::Unknown(reason) => panic!("{what}: {reason}"),
    }
}

#[test]
fn a_random_program_is_alike_to_itself_and_not_to_itself_cut_short() {
    let mut differences = 0;
    for seed in seeds(15) {
        for whole in [tiny_instance(seed), switched_instance(seed)] {
            let (what, last_round) = (format!("seed {seed}, {:?}", whole.switches), whole.last_round - 1);
            assert_eq!(first_difference(&[whole.clone(), whole.clone()], &what), None, "{what}");
            let round = first_difference(&[Instance { last_round, ..whole.clone() }, whole], &what);
            assert!(round.is_none_or(|round| round == last_round), "{what}");
            differences += usize::from(round.is_some());
        }
    }
    assert!(differences >= 10, "{differences}");
}

#[test]
#[cfg(feature = "scripts")]
fn every_edit_of_one_comparison_is_judged_as_the_literal_search_judges_it() {
    let instance = |text: String| {
        let source = crate::model::Source { main: "a.star".to_owned(), files: [("a.star".to_owned(), text)].into() };
        let request = crate::program::Request { n: 3, f: Some(1), ..Default::default() };
        Instance::new(std::sync::Arc::new(ringcheck_script::build(source, None).unwrap()), &request).unwrap()
    };
    let scripts = [
        include_str!("../../../benches/corpus/fan-out.star"),
        include_str!("../../../benches/corpus/knock.star"),
        include_str!("../../../benches/corpus/scatter.star"),
        include_str!("../../../benches/corpus/tickets.star"),
        include_str!("../../../benches/corpus/beacon.star"),
    ];
    let mut outcomes: Vec<Option<usize>> = Vec::new();
    for text in scripts {
        for (from, to) in [(" == 0", " <= 0"), (" == 1", " >= 1"), (" > 0", " == 1"), (" == here", " >= here")] {
            for (at, _) in text.match_indices(from) {
                let edited = format!("{}{to}{}", &text[..at], &text[at + from.len()..]);
                outcomes.push(first_difference(&[instance(text.to_owned()), instance(edited.clone())], &edited));
            }
        }
    }
    assert!(outcomes.iter().flatten().count() >= 3 && outcomes.contains(&None), "{outcomes:?}");
}
