//! What the second release stored still opens. It wrote `tests/data/second-release/files`, which is never edited.

use crate::common::Sandbox;
use serde_json::{Value, json};

fn stored() -> Sandbox {
    Sandbox::with_copy_of("second-release/files")
}

#[test]
fn its_shards_merge() {
    for (name, code, verdicts) in [
        ("holds", 0, json!([[4, "holds"]])),
        ("violated", 1, json!([[3, "violated"]])),
        ("lemma", 0, json!([[5, "holds"]])),
        ("script-holds", 0, json!([[9, "holds"], [10, "holds"]])),
        ("script-violated", 1, json!([[4, "violated"]])),
    ] {
        let merged = stored().run_line(&format!("merge --json {name}.jsonl")).exits(code).json_lines();
        assert_eq!(merged.iter().map(|it| json!([it["n"], it["verdict"]])).collect::<Value>(), verdicts, "{name}");
    }
    stored().run_line("merge holds.jsonl").says("rooted, n = 4, f = 1, --equivocate -k 3: holds");
}

#[test]
fn its_traces_replay() {
    let sandbox = stored();
    for file in ["lies-trace.json", "script-trace.json", "crash-trace.json"] {
        let recorded = serde_json::from_str::<Value>(&sandbox.read(file)).unwrap()["violation"].take();
        let replayed = sandbox.run(&["replay", file, "--json"]).exits(1).json();
        assert_eq!(json!({"property": replayed["property"], "round": replayed["round"]}), recorded, "{file}");
    }
    sandbox.run_line("replay crash-trace.json").exits(1).says("--crash");
}

#[test]
fn its_checkpoints_are_described_and_left_intact() {
    for (name, question, held) in [
        ("switches", "rooted -n 3 -k 2 --crash --no-reduction", "n = 3, stages begun: 1"),
        ("script", "walk.star -n 4..5", "n = 5, stages begun"),
        ("interrupted", "mem-opt-id-bound -n 4 -f 0 --id-bound 64 --no-reduction --crash", "n = 4, stages begun: 1"),
    ] {
        let sandbox = stored();
        let file = sandbox.read(&format!("{name}.checkpoint"));
        std::fs::create_dir(sandbox.path("saved")).unwrap();
        sandbox.write("saved/checkpoint", &file);
        let outcome = sandbox.run_line(&format!("check {question} --checkpoint saved --time-limit 60"));
        outcome.refuses("it was made by another build").refuses(held);
        assert_eq!(sandbox.read("saved/checkpoint"), file);
    }
}

#[test]
fn its_claims_give_every_field_of_its_output() {
    let sandbox = stored();
    let (now, before) = (sandbox.run_line("verify switches.toml script.toml --json"), sandbox.read("verify.jsonl"));
    let now = now.exits(0).json_lines();
    assert_eq!(now.len(), before.lines().count());
    for (now, before) in now.iter().zip(before.lines()) {
        let before: Value = serde_json::from_str(before).unwrap();
        for (field, value) in before.as_object().unwrap().iter().filter(|(field, _)| *field != "seconds") {
            assert_eq!(&now[field], value, "{field} of {before}");
        }
    }
}

#[test]
fn its_baseline_is_as_recorded() {
    let sandbox = stored();
    let recorded: Value = serde_json::from_str(&sandbox.read("baseline/recorded.json")).unwrap();
    let cases = recorded["cases"].as_object().unwrap().len();
    sandbox.run_line("regress").exits(0).says(&format!("Cases: {cases} run, 0 changed"));
}
