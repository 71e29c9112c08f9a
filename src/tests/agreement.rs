//! Verdicts with and without reductions.

use super::{decide, searching_only};
use crate::explore::{Reduction, Reductions};
use crate::fixtures::random;
use crate::model::Bound;
use crate::program::{Goal, Instance, Property, Request};
use crate::ring::narrow;
use crate::verdict::Verdict;

fn choices_of_reductions(turn: u64) -> [Option<Reductions>; 3] {
    let without = |reduction| searching_only().map(|all| all.without(reduction));
    [
        searching_only(),
        without(Reduction::Focus),
        without(Reduction::ALL[narrow::<usize, _>(turn) % Reduction::ALL.len()]),
    ]
}

/// The extreme of a scrambled quantity must hold as a bound, and one less must fail with a concrete run.
fn assert_same_extremes(instance_of: fn(u64) -> Instance, seeds: impl Iterator<Item = u64>) {
    for seed in seeds {
        let instance = instance_of(seed);
        let lemma = ["everyone", "pairs", "each"][narrow::<usize, _>(seed) % 3];
        let goal = |bound| Goal::lemma(&instance, lemma, bound).unwrap();
        let span = decide(&instance, &goal(None), None).span.expect("some run has two honest robots");
        let (least, greatest) = (span.least as f64, span.greatest as f64);
        let cases = [
            (Bound::AtMost(greatest), Verdict::Holds),
            (Bound::AtMost(greatest - 1.0), Verdict::Violated),
            (Bound::AtLeast(least), Verdict::Holds),
            (Bound::AtLeast(least + 1.0), Verdict::Violated),
        ];
        // Under --fake-ids most choices end in the literal search.
        for reductions in choices_of_reductions(seed).into_iter().take(if instance.switches.fake_ids { 1 } else { 3 }) {
            for (bound, expected) in cases {
                let report = decide(&instance, &goal(Some(bound)), reductions).report;
                assert_eq!(report.verdict, expected, "seed {seed}, {reductions:?}\n{report}");
            }
        }
    }
}

#[test]
#[ignore = "it is long, so .ci/run runs it"]
fn random_programs_have_the_extremes_that_the_literal_search_finds() {
    assert_same_extremes(random::tiny_instance, random::seeds(21));
}

#[test]
#[ignore = "it is long, so .ci/run runs it"]
fn random_programs_have_those_extremes_under_each_switch_and_each_pair() {
    // Under seed 76, an extreme needs the pick that gives a terminating robot one memory and not another.
    assert_same_extremes(random::switched_instance, random::seeds(26).chain([76]));
}

fn assert_same_verdicts(instance: &Instance, property: Property, turn: u64) -> Verdict {
    let goal = Goal::Properties(vec![property]);
    let literal = decide(instance, &goal, None).report.verdict;
    assert_ne!(literal, Verdict::Incomplete);
    for reductions in choices_of_reductions(turn) {
        let report = decide(instance, &goal, reductions).report;
        assert_eq!(report.verdict, literal, "turn {turn}, {reductions:?}\n{report}");
    }
    literal
}

#[test]
fn random_programs_have_the_verdicts_that_the_literal_search_finds() {
    let property = |seed: u64| Property::ALL[(seed % 5).saturating_sub(2) as usize];
    let verdicts: Vec<Verdict> = random::seeds(14)
        .flat_map(|seed| [random::tiny_instance(seed), random::switched_instance(seed)].map(|it| (seed, it)))
        .map(|(seed, instance)| assert_same_verdicts(&instance, property(seed), seed))
        .collect();
    assert!(verdicts.contains(&Verdict::Holds) && verdicts.contains(&Verdict::Violated));
}

#[test]
fn the_papers_algorithms_have_the_verdicts_that_the_literal_search_finds() {
    let catalog = crate::algorithms::catalog();
    for (turn, program) in (0..).zip(catalog.programs()) {
        for f in 0..=if program.about().name == "rooted" { 2 } else { 1 } {
            let id_bound = program.about().name.ends_with("id-bound").then_some(4);
            let instance =
                Instance::new(program.clone(), &Request { n: 3, f: Some(f), id_bound, ..Request::default() });
            let needs_a_quorum = ["opt", "guarded"].contains(&program.about().name);
            let expected = if needs_a_quorum && f > 0 { Verdict::Violated } else { Verdict::Holds };
            assert_eq!(assert_same_verdicts(&instance.unwrap(), Property::Dispersion, turn + f as u64), expected);
        }
    }
}
