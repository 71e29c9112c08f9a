//! The shard reports and checkpoints that the first release wrote still open.

use crate::common::{Sandbox, data};
use serde_json::{Value, json};

fn stored_reports(name: &str) -> String {
    data(&format!("reports/v1-{name}.jsonl"))
}

#[test]
fn its_shards_merge() {
    for (name, code, verdicts) in [
        ("holds", 0, json!([[12, "holds"]])),
        ("violated", 1, json!([[6, "violated"]])),
        ("incomplete", 3, json!([[3, "incomplete"]])),
        ("range", 0, json!([[3, "holds"], [4, "holds"]])),
        ("mixed", 1, json!([[9, "violated"], [10, "holds"]])),
        ("vacuous", 0, json!([[3, "holds"]])),
        ("literal", 0, json!([[3, "holds"]])),
        ("large", 0, json!([[21, "holds"]])),
    ] {
        let merged = Sandbox::new().run(&["merge", "--json", &stored_reports(name)]).exits(code).json_lines();
        assert_eq!(merged.iter().map(|it| json!([it["n"], it["verdict"]])).collect::<Value>(), verdicts, "{name}");
        assert!(merged.iter().all(|it| it["conclusive"] == (code != 3) && it["format"] == "ringcheck-report/1"));
    }
    let text = |name: &str| Sandbox::new().run(&["merge", &stored_reports(name)]);
    text("holds").says("opt, n = 12, f = 1: holds").says("all 474764516668735488 initial");
    text("large").says("all 2.7·10^35 initial configurations");
    text("violated").says("opt, n = 6, f = 1: violated (members in round 13)");
    text("vacuous").says("the lemma is vacuous");
    text("incomplete").says("reached the time limit");
}

#[test]
fn its_checksums_still_count_and_its_shards_do_not_mix_with_ours() {
    let (sandbox, reports) = (Sandbox::new(), std::fs::read_to_string(stored_reports("literal")).unwrap());
    sandbox.write("edited", reports.replace("\"f\":2", "\"f\":1"));
    sandbox.run_line("merge edited").refuses("its checksum does not match");
    sandbox.write("old", reports.lines().skip(1).collect::<String>());
    sandbox.write("new", sandbox.run_line("check rooted -n 3 --no-reduction --shard 0/3 --json").exits(0).stdout);
    sandbox.run_line("merge old new").refuses("another build");
}

#[test]
fn its_checkpoints_are_described_and_left_intact() {
    for (name, question, held) in [
        (
            "literal",
            "rooted -n 3 --no-reduction",
            "n = 3, rounds 0..2, literal: finished after 56 classes and 31716 states",
        ),
        ("shard-with-fallback", "opt -n 9 -f 1 --shard 0/2", "shard 0/2:\n  n = 9, rounds 0..9, focus: finished"),
        ("range", "opt -n 9..10 -f 1 --without sampling", "n = 10, rounds 10..31, focus: too coarse to decide"),
        ("lemma", "opt -n 12 -f 1 --lemma members", "checking members:"),
        ("interrupted", "opt -n 3", "It holds mem-opt-id-bound, n = 4, f = 0, U = 64, checking"),
        ("interrupted", "mem-opt-id-bound -n 4 -f 0 --id-bound 64 --no-reduction", "unfinished after 97 classes"),
    ] {
        let (sandbox, file) =
            (Sandbox::new(), std::fs::read_to_string(data(&format!("checkpoints/v1-{name}"))).unwrap());
        std::fs::create_dir(sandbox.path("saved")).unwrap();
        sandbox.write("saved/checkpoint", &file);
        let outcome = sandbox.run_line(&format!("check {question} --checkpoint saved --time-limit 60"));
        outcome.refuses("it was made by another build").refuses(held);
        assert_eq!((sandbox.read("saved/checkpoint"), sandbox.names_in("saved").len()), (file, 1));
    }
}

#[test]
fn a_shard_in_the_papers_model_has_its_fields_in_its_order_and_those_of_the_certificate() {
    let outcome = Sandbox::new().run_line("check rooted -n 3 --no-reduction --shard 0/3 --json");
    let mut ours = outcome.exits(0).json();
    ours.as_object_mut().unwrap().shift_remove("conclusive");
    assert_eq!(crate::common::tamper::resealed(ours.clone()), ours.to_string());
    ours.as_object_mut().unwrap().retain(|name, _| !["certified", "proof", "covers"].contains(&name.as_str()));
    let theirs = std::fs::read_to_string(stored_reports("literal")).unwrap();
    let theirs: Value = serde_json::from_str(theirs.lines().next().unwrap()).unwrap();
    let fields = |it: &Value| it.as_object().unwrap().keys().cloned().collect::<Vec<String>>();
    assert_eq!((fields(&ours), &ours["format"]), (fields(&theirs), &theirs["format"]));
    assert_eq!(fields(&ours["stages"][0]), fields(&theirs["stages"][0]));
}
