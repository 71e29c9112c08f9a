//! Seeded damage to reports and checkpoints. None may cause a panic, or a "holds" without a proof.

use crate::common::tamper::{checkpoint_body, checkpoint_file, resealed};
use crate::common::{Outcome, Sandbox, data};
use fastrand::Rng;
use serde_json::{Value, json};

const SEEDS: u64 = 150;

fn damage_bytes(text: &str, rng: &mut Rng) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    let at = rng.usize(..bytes.len());
    match rng.u8(..5) {
        0 => bytes.truncate(at),
        1 => bytes[at] ^= 1 << rng.u8(..8),
        2 => drop(bytes.drain(at..rng.usize(at + 1..=bytes.len()))),
        3 => drop(bytes.splice(at..at, [b'['; 10_000])),
        _ => bytes.insert(at, rng.u8(..)),
    }
    bytes
}

fn pointers(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Object(fields) => fields.iter().for_each(|(name, it)| pointers(it, format!("{path}/{name}"), found)),
        Value::Array(items) => (0..).zip(items).for_each(|(index, it)| pointers(it, format!("{path}/{index}"), found)),
        _ => {}
    }
    found.push(path);
}

/// Mostly keeps the type, so that the damage gets past the parser.
fn damage_value(whole: &mut Value, rng: &mut Rng) {
    let mut found = Vec::new();
    pointers(whole, String::new(), &mut found);
    let value = whole.pointer_mut(&rng.choice(found).unwrap()).unwrap();
    let of_any_type = [json!(null), json!(-1), json!(1e308), json!([]), json!({}), json!(7), json!("CutFails")];
    match value {
        _ if rng.u8(..6) == 0 => *value = rng.choice(of_any_type).unwrap(),
        Value::Number(_) => *value = rng.choice([0, 1, 2, 65, 1 << 32, (1 << 56) - 1, u64::MAX]).into(),
        Value::Bool(flag) => *flag = !*flag,
        Value::String(_) => *value = rng.choice(["", "holds", "violated", "proved", "replaced", "é\x1b[2J"]).into(),
        Value::Array(items) if rng.bool() => drop(items.pop()),
        Value::Array(items) => items.extend(items.clone()),
        Value::Object(fields) => fields.retain(|_, _| rng.u8(..5) > 0),
        Value::Null => *value = rng.choice([json!(3), json!("x"), json!(["CutFails", 0])]).unwrap(),
    }
}

#[track_caller]
fn assert_orderly(outcome: &Outcome, seed: u64) {
    assert!(matches!(outcome.code, Some(0..=3)) && !outcome.stderr.contains("panicked"), "seed {seed}: {outcome:?}");
    assert!(outcome.code != Some(2) || outcome.stderr.contains("error: "), "seed {seed}: {outcome:?}");
    assert!(!(outcome.stdout.contains('\x1b') || outcome.stderr.contains('\x1b')), "seed {seed}: {outcome:?}");
}

#[test]
fn a_damaged_report_is_handled_in_order() {
    for name in ["holds", "violated", "incomplete"] {
        let (sandbox, mut accepted) = (Sandbox::new(), 0);
        let text = std::fs::read_to_string(data(&format!("reports/v1-{name}.jsonl"))).unwrap();
        for seed in 0..SEEDS {
            let mut rng = Rng::with_seed(seed);
            let mut reports: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
            let victim = rng.usize(..reports.len());
            damage_value(&mut reports[victim], &mut rng);
            let sealed: String = reports.into_iter().map(resealed).collect();
            for content in [damage_bytes(&text, &mut rng), sealed.into_bytes()] {
                sandbox.write("report", content);
                let outcome = sandbox.run_line("merge report");
                assert_orderly(&outcome, seed);
                assert!(name == "holds" || outcome.code != Some(0), "seed {seed}: {outcome:?}");
                accepted += usize::from(outcome.code != Some(2));
            }
        }
        assert!(accepted > 10, "only {accepted} damaged `{name}` reports got as far as a verdict");
    }
}

#[test]
fn a_damaged_checkpoint_is_handled_in_order() {
    let (sandbox, mut accepted) = (Sandbox::new(), 0);
    let line = "check opt -n 6 -f 1 --without sampling --threads 1 --checkpoint saved";
    sandbox.run_line(line).exits(1);
    let text = sandbox.read("saved/checkpoint");
    for seed in 0..SEEDS {
        let (mut rng, mut body) = (Rng::with_seed(seed), checkpoint_body(&text));
        if seed % 3 == 0 {
            let damaged = damage_bytes(&text, &mut rng);
            sandbox.write("saved/checkpoint", &damaged);
            assert_orderly(&sandbox.run_line(line).refuses("it is left as it is"), seed);
            assert_eq!(std::fs::read(sandbox.path("saved/checkpoint")).unwrap(), damaged);
            continue;
        }
        damage_value(if seed % 3 == 1 { &mut body } else { &mut body["ledgers"] }, &mut rng);
        sandbox.write("saved/checkpoint", checkpoint_file(&body));
        let outcome = sandbox.run_line(line);
        assert_orderly(&outcome, seed);
        assert_ne!(outcome.code, Some(0), "seed {seed}: {outcome:?}");
        accepted += usize::from(outcome.code != Some(2));
    }
    assert!(accepted > 10, "only {accepted} damaged checkpoints were resumed");
}

#[test]
fn a_damaged_certificate_is_handled_in_order() {
    let (sandbox, mut seen) = (Sandbox::new(), [0; 4]);
    sandbox.run_line("check mem-opt -n 3 -f 1 --certificate whole").exits(0);
    let text = sandbox.read("whole");
    for seed in 0..SEEDS / 2 {
        let (mut rng, mut edited) = (Rng::with_seed(seed), serde_json::from_str::<Value>(&text).unwrap());
        // The question is a small part of the file, and deserves its share of the damage.
        damage_value(&mut edited[if seed % 3 == 0 { "question" } else { "proof" }], &mut rng);
        for content in [damage_bytes(&text, &mut rng), edited.to_string().into_bytes()] {
            sandbox.write("damaged", content);
            let outcome = sandbox.run_line("certify damaged --time-limit 20s");
            assert_orderly(&outcome, seed);
            assert!(!outcome.stdout.contains("panicked"), "seed {seed}: {outcome:?}");
            seen[usize::try_from(outcome.code.unwrap()).unwrap()] += 1;
        }
    }
    assert!(seen[1] >= 5 && seen[2] >= 10 && seen[3] == 0, "the exit codes came {seen:?} times");
}
