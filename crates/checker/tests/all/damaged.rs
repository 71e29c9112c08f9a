//! Random edits of a proof. Whatever they leave, the checker neither panics nor accepts a false claim.

use crate::tools::{Claim, Prover, RandomCase, Run};
use fastrand::Rng;
use ringcheck_checker::base::{Poll, Set, Setting};
use ringcheck_checker::rules::{Core, Landmark, Rule};
use ringcheck_checker::views::WitnessHint;
use ringcheck_checker::{Proof, check};
use ringcheck_model::ring::{Bits, Signal};
use ringcheck_model::simulate::Judge;
use serde_json::{Value, json};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

const EDITS_OF_A_PROOF: usize = 40;
const NUMBERS: [u64; 14] = [0, 1, 2, 3, 4, 5, 12, 127, 128, 129, 255, 1 << 20, u32::MAX as u64, u64::MAX];
const WORDS: [&str; 19] =
    ["L", "C", "H0", "A1", "M", "W", "T", "S", "B", "0", "1", "2", "*", "?", "+", "-", "1-1", "1-3", "255"];

#[test]
fn an_edited_proof_is_judged_without_a_panic() {
    let (read, of_false_claims) = judge_edits(0..60);
    assert!(read >= 500 && of_false_claims >= 50, "only {read} edits were read, {of_false_claims} for false claims");
}

#[test]
#[ignore = "takes minutes"]
fn many_edited_proofs_are_judged_without_a_panic() {
    println!("{:?}", judge_edits(60..5000));
}

/// How many edits could be read as a proof, and how many of those were for a claim that a run breaks.
fn judge_edits(seeds: Range<u64>) -> (usize, usize) {
    let (mut read, mut of_false_claims) = (0, 0);
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let claim = &match seed % 6 {
            0 | 3 => RandomCase::varied(&mut rng),
            1 => RandomCase::keeping(&mut rng),
            4 if seed % 12 == 4 => RandomCase::listing(&mut rng),
            _ => RandomCase::new(&mut rng, 4),
        }
        .claim;
        if Setting::of(&claim.instance).is_err() {
            continue;
        }
        let (Claim { instance, goal, .. }, mut prover) = (claim, Prover::new(claim));
        let is_false = (0..30).any(|_| {
            let run = Run::random(claim, &mut prover.stepper, &mut rng);
            let (judge, machine) = (Judge { goal, last_round: instance.last_round }, prover.stepper.machine.as_ref());
            run.worlds.iter().enumerate().any(|(round, world)| judge.breach(world, round, machine).is_some())
        });
        (prover.boundaries, prover.budget) = (Set(0), 400);
        let original = serde_json::to_value(with_many_rules(&prover, &mut rng)).unwrap();
        for edit in 0..EDITS_OF_A_PROOF {
            let mut json = original.clone();
            (0..rng.usize(1..=3)).for_each(|_| damage(&mut json, &mut rng));
            let Ok(proof) = serde_json::from_value::<Proof>(json) else { continue };
            let polls = AtomicUsize::new(0);
            let result = check(instance, goal, &proof, Poll(&|_| polls.fetch_add(1, Ordering::Relaxed) > 20_000));
            assert!(!is_false || result.is_err(), "seed {seed}, edit {edit}: a false claim is accepted");
            (read, of_false_claims) = (read + 1, of_false_claims + usize::from(is_false));
        }
    }
    (read, of_false_claims)
}

/// A step for each rule that applies and is cheap. Each is a true invariant, so the checker gets to the later ones.
fn with_many_rules(prover: &Prover<'_>, rng: &mut Rng) -> Proof {
    let (mut attempt, instance, horizon) = (prover.begin(), &prover.claim.instance, prover.horizon());
    let ids: Vec<u8> = (1..).take(instance.faulty() + instance.params.id_bound() - instance.k() + 1).collect();
    let rule = Rule::Landmark { landmark: Landmark::Case, hosts: Some(Set(Bits::MAX)) };
    prover.add_cases(&mut attempt, &ids, |case| drop(prover.add(case, rule.clone(), 0, 0)));
    for (rule, from, to) in [
        (Rule::Together, 0, 0),
        (Rule::Census { tracked: 1, arity: 2, drift: rng.bool() }, 0, 0),
        (Rule::Landmark { landmark: Landmark::Core(Core { near: 1, far: 1, liar: rng.bool() }), hosts: None }, 0, 0),
        (Rule::Teams { tracked: 1, arity: 2, class: (0..20).collect() }, 0, 1),
        (Rule::Pairs { witnesses: vec![WitnessHint { looks: Signal::EVERY, highest: rng.bool() }] }, 0, 1),
        (Rule::Pairs { witnesses: Vec::new() }, 0, rng.usize(1..=horizon)),
        (Rule::Landmark { landmark: Landmark::Quorum, hosts: None }, 1, 2),
        (Rule::Everyone { named: false, liars: rng.bool() }, 0, 1),
    ] {
        drop(prover.add(&mut attempt, rule, from, to));
    }
    prover.proof(&attempt)
}

/// Makes one edit, somewhere within `json`.
fn damage(json: &mut Value, rng: &mut Rng) {
    match json {
        Value::Object(fields) => rng.choice(fields.values_mut()).into_iter().for_each(|field| damage(field, rng)),
        Value::Array(items) if !items.is_empty() => {
            let (first, second) = (rng.usize(0..items.len()), rng.usize(0..items.len()));
            match rng.u8(0..16) {
                0 => drop(items.remove(first)),
                1 => items.truncate(first),
                2 => items.swap(first, second),
                // A copy that is edited leaves all that the proof needs, so the checker goes on to use it.
                3..7 => {
                    let mut copy = items[first].clone();
                    damage(&mut copy, rng);
                    items.insert(second, copy);
                }
                _ => damage(&mut items[first], rng),
            }
        }
        Value::String(text) if text.contains(' ') => {
            let mut words: Vec<&str> = text.split_inclusive([' ', ';', '|']).collect();
            let (index, word) = (rng.usize(0..words.len()), WORDS[rng.usize(0..WORDS.len())]);
            let word = format!("{word}{}", words[index].trim_start_matches(|it| !" ;|".contains(it)));
            words[index] = &word;
            *text = words.concat();
        }
        Value::String(text) if rng.bool() => *text = Set(rng.u128(..) >> rng.u32(0..128)).to_string(),
        Value::Bool(truth) => *truth = !*truth,
        Value::Number(_) => *json = json!(NUMBERS[rng.usize(0..NUMBERS.len()).min(rng.usize(0..NUMBERS.len() + 8))]),
        _ => {}
    }
}
