//! Shards, checkpoints and outputs know a script by its text.

#![cfg(feature = "scripts")]

use crate::common::Sandbox;
use crate::common::process::with_split_script;

const SCRIPT: &str = "work/my.star";

fn shard(sandbox: &Sandbox, question: &str, index: usize) -> String {
    sandbox.run_line(&format!("check {question} --shard {index}/2 --json")).stdout
}

#[test]
fn shards_of_a_script_merge_where_the_script_is_not() {
    let sandbox = with_split_script();
    for (f, code) in [(0, 0), (1, 1)] {
        let (question, elsewhere) = (format!("{SCRIPT} -n 4 -f {f}"), Sandbox::new());
        elsewhere.write("reports", shard(&sandbox, &question, 0) + &shard(&sandbox, &question, 1));
        let outcome = elsewhere.run_line("merge reports --trace run.json").exits(code);
        outcome.says("script     work/my.star, which loads work/../shared.star\n");
        if code == 1 {
            elsewhere.run_line("replay run.json").exits(1);
        }
    }
}

#[test]
fn an_edit_of_a_loaded_file_is_another_question() {
    let (sandbox, question) = (with_split_script(), format!("{SCRIPT} -n 4 -f 0"));
    sandbox.write("0.json", shard(&sandbox, &question, 0));
    sandbox.run_line(&format!("check {question} --checkpoint saved")).exits(0);
    sandbox.run_line(&format!("check ./{question} --checkpoint saved")).exits(0);
    sandbox.write("shared.star", sandbox.read("shared.star").replace("return n", "return n + 1"));
    sandbox.write("1.json", shard(&sandbox, &question, 1));
    sandbox.run_line("merge 0.json 1.json").refuses("another version of the script");
    sandbox.run_line(&format!("check {question} --checkpoint saved")).refuses("another version of the script");
}

#[test]
fn a_script_is_not_the_built_in_algorithm_of_its_name() {
    let sandbox = Sandbox::new();
    sandbox.write("copy.star", include_str!("../../examples/rooted.star"));
    sandbox.write("reports", shard(&sandbox, "rooted -n 3", 0) + &shard(&sandbox, "copy.star -n 3", 1));
    sandbox.run_line("merge reports").refuses("another algorithm");
}

#[test]
fn a_trace_replaces_neither_a_script_nor_what_it_loads() {
    let sandbox = with_split_script();
    for file in [SCRIPT, "shared.star"] {
        sandbox.run_line(&format!("check {SCRIPT} -n 4 -f 1 --trace {file}")).refuses("an input of this command");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_script_is_checked_under_the_limits_of_a_process() {
    for limit in ["-u 1", "-v 500000", "-d 200000"] {
        let script = format!("ulimit {limit}; exec ringcheck check {SCRIPT} -n 4 -f 0");
        with_split_script().shell_without_root(&script).exits(0);
    }
}
