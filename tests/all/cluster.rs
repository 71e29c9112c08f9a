//! The scripts in `cluster/` on real Slurm, and the GNU parallel line of `docs/clusters.md`.
//!
//! The ignored tests need root, Slurm, GNU parallel, `ip` and `unshare`: `cargo test --test all cluster:: -- --ignored`.

#![cfg(target_os = "linux")]

use crate::common::process::ENDLESS;
use crate::common::{Outcome, Sandbox, data};
use serde_json::Value;

const SUBMIT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/cluster/submit.sh");

/// Runs `script` with `$SUBMIT`, `wait_for COMMAND...` and a cluster that nothing else can reach.
fn on_slurm(sandbox: &Sandbox, script: &str) -> Outcome {
    let mut command = sandbox.program("unshare");
    command.args(["--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc", "bash"]);
    Outcome::of(command.args([&data("slurm/with-cluster.sh"), script]).env("SUBMIT", SUBMIT)).exits(0)
}

fn verdict(sandbox: &Sandbox, directory: &str) -> Value {
    serde_json::from_str(&sandbox.read(&format!("{directory}/verdict.json"))).unwrap()
}

#[test]
#[ignore = "needs Slurm"]
fn an_array_and_its_merge_give_each_verdict() {
    let sandbox = Sandbox::new();
    let odd = "a run's $(touch parsed) *";
    let script = r#"
        odd="a run's \$(touch parsed) *"
        "$SUBMIT" "$odd" 3 --cpus-per-task=1 -- opt -n "21 .. 21" --set sweep-sense=reset
        "$SUBMIT" violated 2 -- opt -n 6 -f 1 --without sampling
        "$SUBMIT" hungry 1 --mem=64M -- time-opt -n 12 --no-reduction
        "$SUBMIT" lost 3 --array=0,2 -- time-opt -n 4
        for run in "$odd" violated hungry lost; do wait_for test -e "$run/verdict.txt"; done
        cp lost/verdict.txt first-attempt.txt
        "$SUBMIT" lost 3 -- time-opt -n 4
        wait_for test -e lost/verdict.txt
        "$SUBMIT" lost 3 -- time-opt -n 5 || echo "question: $?"
        RINGCHECK=./other "$SUBMIT" lost 3 -- time-opt -n 4 || echo "build: $?"
        "$SUBMIT" typo 3 -- 'opt; touch parsed' -n 4 || echo "typo: $?"
        "$SUBMIT" json 3 -- opt -n 4 --json || echo "json: $?"
        "$SUBMIT" zero 0 -- opt -n 4 || echo "zero: $?"
        "$SUBMIT" run-%j 3 -- opt -n 4 || echo "pattern: $?"
        "$SUBMIT" slurm 3 -- opt -n 4 || echo "taken: $?""#;
    sandbox.make_other_build();
    let outcome =
        on_slurm(&sandbox, script).says("question: 2\nbuild: 2\ntypo: 2\njson: 2\nzero: 2\npattern: 2\ntaken: 2\n");
    for cause in ["another question", "another build", "unknown algorithm", "leave out --json", "SHARDS", "not empty"] {
        assert!(outcome.stderr.contains(cause), "{cause}: {}", outcome.stderr);
    }
    assert_eq!(sandbox.shell("find . -name parsed -o -name typo").stdout, "");
    assert_eq!(verdict(&sandbox, odd)["verdict"], "holds");
    assert!(sandbox.read(&format!("{odd}/verdict.txt")).ends_with("exit code 0\n"));
    let trace = format!("violated/{}", verdict(&sandbox, "violated")["trace"].as_str().unwrap());
    sandbox.run(&["replay", &trace]).exits(1);
    assert!(sandbox.read("hungry/verdict.txt").contains("reached the memory limit of 48.0 MiB"));
    assert!(sandbox.read("first-attempt.txt").contains("1 of 3 shards are missing: 1"));
    assert_eq!(verdict(&sandbox, "lost")["verdict"], "holds");
}

#[test]
#[ignore = "needs Slurm"]
fn shards_beyond_the_size_of_an_array_run_and_a_refusal_blocks_no_retry() {
    let sandbox = Sandbox::new();
    let script = r#"
        "$SUBMIT" run 7 --partition=absent -- time-opt -n 4 || echo "refused: $?"
        "$SUBMIT" run 6 --array=%2 -- time-opt -n 4
        wait_for test -e run/verdict.txt"#;
    let outcome = on_slurm(&sandbox, script).says("refused: 2");
    assert_eq!(outcome.stdout.matches("shards: job").count(), 2);
    assert_eq!(verdict(&sandbox, "run")["verdict"], "holds");
    assert_eq!((sandbox.names_in("run/reports").len(), sandbox.names_in("run/logs").len()), (6, 7));
}

#[test]
#[ignore = "needs Slurm"]
fn a_counterexample_cancels_the_other_shards() {
    let sandbox = Sandbox::new();
    // Every shard but the second waits for ever.
    let script = r#"
        printf '#!/bin/bash\n[[ $* == *--shard\ [!1]* ]] && exec sleep 1000\nexec %s "$@"\n' "$(type -P ringcheck)" >slow
        chmod +x slow
        RINGCHECK=./slow "$SUBMIT" run 6 -- opt -n 6 -f 1
        wait_for test -e run/verdict.txt"#;
    on_slurm(&sandbox, script);
    assert_eq!(verdict(&sandbox, "run")["verdict"], "violated");
}

#[test]
#[ignore = "needs Slurm"]
#[cfg(feature = "scripts")]
fn the_jobs_run_a_copy_of_a_script() {
    let sandbox = crate::common::process::with_split_script();
    let script = r#"
        "$SUBMIT" holds 2 --hold -- work/my.star -n 4 -f 0
        "$SUBMIT" fails 2 --hold -- -n 4 -f 1 "$PWD/work/my.star"
        echo '# edited' >>shared.star
        "$SUBMIT" holds 2 -- work/my.star -n 4 -f 0 || echo "edited: $?"
        rm -r work shared.star
        scontrol release "$(squeue --noheader --format=%F | paste -sd,)"
        for run in holds fails; do wait_for test -e "$run/verdict.txt"; done"#;
    assert!(on_slurm(&sandbox, script).says("edited: 2").stderr.contains("another version of work/my.star"));
    assert_eq!(["holds", "fails"].map(|run| verdict(&sandbox, run)["verdict"].take()), ["holds", "violated"]);
}

/// Runs `script` with `$CLUSTER`, and with no Slurm.
fn in_bash(sandbox: &Sandbox, script: &str) -> Outcome {
    let cluster = std::path::Path::new(SUBMIT).parent().unwrap();
    Outcome::of(sandbox.program("bash").args(["-c", script]).env("CLUSTER", cluster))
}

#[test]
#[cfg(feature = "scripts")]
fn no_edit_reaches_a_job_that_waits() {
    for spelling in ["$PWD/far/rounds.star", "link/rounds.star", "link/../far/rounds.star", "alias.star"] {
        let script = format!(
            r#"set -e; mkdir -p bin work far; ln -s ../far work/link; ln -s ../far/rounds.star work/alias.star
            printf '#!/bin/bash\n[[ $* != *shard.sbatch* ]] || printf "%%s\\n" "$@" >waiting\necho 1' >bin/sbatch
            chmod +x bin/sbatch; PATH=$PWD/bin:$PATH
            echo 'ROUNDS = 9' >far/rounds.star
            printf '%s\n' "load('{spelling}', 'ROUNDS')" 'about("t")' 'variant_of("walk")' \
                'def last_round():' '    return ROUNDS' >work/my.star
            "$CLUSTER/submit.sh" run 1 -- work/my.star -n 3 -f 0
            echo 'ROUNDS = 1' >far/rounds.star
            ringcheck check work/my.star -n 3 -f 0 || echo "edited: $?"
            "$CLUSTER/submit.sh" run 1 -- work/my.star -n 3 -f 0 || echo "again: $?"
            mapfile -t job < <(sed -n '/shard.sbatch/,$p' waiting)
            cd run; SLURM_JOB_ID=1 SLURM_ARRAY_TASK_ID=0 bash "${{job[@]}}"; ./ringcheck merge reports/0.json"#
        );
        let outcome = in_bash(&Sandbox::new(), &script).exits(0).says("edited: 1\nagain: 2\n").says("f = 0: holds");
        assert!(outcome.stderr.contains("another version of work/my.star"), "{}", outcome.stderr);
    }
}

#[test]
fn arrays_have_each_chosen_shard_once() {
    let plan = |config: &str, arguments: &str| {
        let stubs = format!("scontrol() {{ echo '{config}'; }}; refuse() {{ echo \"$1\" >&2; exit 2; }}");
        in_bash(&Sandbox::new(), &format!("{stubs}; source \"$CLUSTER/arrays.sh\"; plan_arrays {arguments}"))
    };
    for (config, arguments, arrays) in [
        ("", "1001 ''", "0 0-1000\n"),
        ("", "2003 ''", "0 0-1000\n1001 0-1000\n2002 0\n"),
        ("MaxArraySize            = 4", "6 %2", "0 0-3%2\n4 0-1%2\n"),
        ("MaxArraySize = 4", "14 1,3-13:5", "0 1,3\n8 0-3:5\n12 1\n"),
        ("MaxArraySize = 99\nSchedulerParameters = max_array_tasks=5", "10 0-9:2", "0 0-4:2\n5 1-4:2\n"),
    ] {
        assert_eq!(plan(config, arguments).exits(0).stdout, arrays, "{arguments}");
    }
    plan("MaxArraySize = 0", "3 ''").refuses("no job arrays");
    plan("", "3 0-3").refuses("the shards are 0-2");
    plan("", "3 'a[$(touch x)]'").refuses("cannot read");
}

#[test]
fn a_shard_takes_the_lower_of_slurms_two_memory_figures() {
    for (per_node, per_cpu, megabytes) in
        [("4000", "100", 200), ("100", "4000", 100), ("0", "100", 200), ("300", "", 300)]
    {
        let script = format!(
            r#"mkdir reports; printf '#!/bin/sh\necho "$@"' >ringcheck; chmod +x ringcheck
            export SLURM_MEM_PER_NODE={per_node} SLURM_MEM_PER_CPU={per_cpu} SLURM_CPUS_ON_NODE=2
            SLURM_JOB_ID=1 SLURM_ARRAY_TASK_ID=1 bash "$CLUSTER/shard.sbatch" 9+4 opt -n 3 && cat reports/5.json"#
        );
        in_bash(&Sandbox::new(), &script).says(&format!("--memory-limit {}KiB", megabytes * 768)).says("--shard 5/9");
    }
}

/// Shell functions over the only shard of `run/`.
const PROBES: &str = r#"
    done_so_far() { grep -os '"classes_done":[0-9]*' "$1" | cut -d: -f2; }
    is_past() { (( $(done_so_far run/checkpoints/0/checkpoint || echo 0) > $1 )); }
    has_restarted() { [[ $(scontrol show job "$job") == *JobState=RUNNING*Restarts=$1* ]]; }"#;

#[test]
#[ignore = "needs Slurm"]
fn a_requeued_shard_resumes_and_the_merge_waits_for_it() {
    let sandbox = Sandbox::new();
    let question = "mem-opt-id-bound -n 3 -f 0 --id-bound 28 --no-reduction";
    let script = format!(
        r#"{PROBES}
        job=$("$SUBMIT" run 1 -- {question} | sed -n 's/^shards: job //p')_0
        wait_for is_past 0
        scontrol requeue "$job"
        wait_for test -e run/reports/0.json
        first=$(done_so_far run/reports/0.json)
        cp run/reports/0.json requeued.json

        # No saved position may fall below that, as it would if the shard began again.
        goes_on() {{ is_past $((first - 1)) || exit 1; is_past "$first"; }}
        wait_for has_restarted 1
        wait_for goes_on

        # The warning that Slurm gives before the wall time ends.
        scancel --batch --signal=USR1 "$job"
        wait_for has_restarted 2
        test ! -e run/verdict.txt
        wait_for test -e run/verdict.txt"#
    );
    on_slurm(&sandbox, &script);
    assert!(sandbox.read("requeued.json").contains("interrupted by a signal"));
    let (merged, whole) = (verdict(&sandbox, "run"), sandbox.run_line(&format!("check {question} --json")).json());
    assert_eq!(merged["verdict"], "holds");
    assert_eq!((&merged["stages"], &merged["states"]), (&whole["stages"], &whole["states"]));
}

#[test]
#[ignore = "needs Slurm"]
fn a_cancelled_shard_is_incomplete_and_a_stuck_one_is_not_requeued_for_ever() {
    let sandbox = Sandbox::new();
    let script = format!(
        r#"{PROBES}
        job=$("$SUBMIT" run 1 -- {} | sed -n 's/^shards: job //p')_0
        wait_for is_past 0
        scancel "$job"
        wait_for test -e run/verdict.txt

        # Its first class never ends. Slurm itself gives the warning, within a minute of the start.
        "$SUBMIT" stuck 1 --time=3 --signal=B:USR1@140 -- rooted -n 64 -f 0 --no-reduction
        wait_for test -e stuck/verdict.txt"#,
        ENDLESS.trim_start_matches("check ")
    );
    on_slurm(&sandbox, &script);
    for run in ["run", "stuck"] {
        assert_eq!(verdict(&sandbox, run)["verdict"], "incomplete");
        assert!(sandbox.read(&format!("{run}/verdict.txt")).ends_with("exit code 3\n"));
    }
    assert!(sandbox.read("stuck/logs/shard-0.log").contains("not requeued"));
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_documented_parallel_line_works() {
    let page = include_str!("../../docs/clusters.md");
    let block = page.split("```sh\n").find(|block| block.starts_with("parallel ")).unwrap();
    let sandbox = Sandbox::new();
    let mut bash = sandbox.program("bash");
    bash.env("PARALLEL_HOME", sandbox.root()).args(["-ec", block.split("```").next().unwrap()]);
    Outcome::of(&mut bash).exits(0).says("time-opt, n = 16, f = 15: holds").says("under every adversary");
}
