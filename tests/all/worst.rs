//! `worst`: each figure is exact, and its run reaches it.

use crate::common::Sandbox;
use crate::common::process::run_line;
use serde_json::{Value, json};

/// Stays for `rank + 1` rounds, settles, and terminates in round 6. With f = 1, the third robot of a node never settles.
#[cfg(feature = "scripts")]
const QUEUE: &str = r#"
about("queue", "settle in the order of rank")
memory(place = None)

def last_round():
    return 6

def step(me, here):
    if me.place == None:
        me.place = here.rank()
    is_due = here.round == me.place + 2 and (here.f == 0 or me.place < 2)
    return stay(settle = is_due, terminate = here.round == 6)
"#;

fn column(lines: &[Value], name: &str) -> Value {
    lines.iter().map(|line| line[name].clone()).collect()
}

#[test]
fn the_running_time_is_reached_by_its_run_and_passed_by_none() {
    let sandbox = Sandbox::new();
    // A robot of `rooted` settles as it terminates, so a claim about the length of a run can judge the figure.
    for model in ["", "--crash", "-k 3"] {
        let lines =
            sandbox.run_line(format!("worst rooted -n 4..5 -f 1 --json {model}").trim_end()).exits(0).json_lines();
        assert_eq!(column(&lines, "extreme"), if model == "-k 3" { json!([2, 2]) } else { json!([3, 4]) });
        for line in &lines {
            let (extreme, trace) = (line["extreme"].as_u64().unwrap(), line["trace"].as_str().unwrap());
            sandbox.run(&["replay", trace]).exits(0);
            let mut run: Value = serde_json::from_str(&sandbox.read(trace)).unwrap();
            (run["format"], run["lemma"]) =
                (json!("ringcheck-scenario/2"), json!({"name": "rounds", "at_most": extreme - 1}));
            sandbox.write("bounded.json", run.to_string());
            sandbox.run_line("replay bounded.json").exits(1);
        }
    }
    let outcome = sandbox.run_line("worst rooted -n 4 -f 1").exits(0);
    outcome.says("rooted: the latest round in which an honest robot settles\n  n = 4, f = 1    round 3 of 3 ");
}

#[test]
#[cfg(feature = "scripts")]
fn settling_is_not_terminating_and_may_never_happen() {
    let sandbox = Sandbox::new();
    sandbox.write("queue.star", QUEUE);
    let worst = |flags: &str| sandbox.run_line(&format!("worst queue.star {flags} --json"));
    assert_eq!(column(&worst("-n 3..4 -f 0").exits(0).json_lines(), "extreme"), json!([4, 5]));
    assert_eq!(worst("-n 3 -f 0 --until terminated").exits(0).json()["extreme"], 6);
    let never = worst("-n 3 -f 1").exits(1).json();
    assert_eq!((&never["outcome"], &never["extreme"]), (&json!("never"), &Value::Null));
    sandbox.run(&["replay", never["trace"].as_str().unwrap()]).exits(1);
}

#[test]
fn a_lemma_gets_its_extreme_on_the_side_of_its_bound() {
    let sandbox = Sandbox::new();
    let lines = sandbox.run_line("worst opt -n 8..9 -f 1 --lemma members --json").exits(0).json_lines();
    assert_eq!((column(&lines, "extreme"), column(&lines, "within_bound")), (json!([1, 2]), json!([false, true])));
    let replay = sandbox.run(&["replay", lines[0]["trace"].as_str().unwrap(), "--lemma", "members", "--json"]).json();
    assert!(
        replay["broken_lemmas"].as_array().unwrap().contains(&json!({"lemma": "members", "round": 17, "value": 1}))
    );
    let outcome = sandbox.run_line("worst opt -n 5 -f 1 --lemma groups").exits(0);
    outcome.says("the greatest value of the lemma groups").says("2 after round 5, claimed at most 2");
}

#[test]
fn what_has_no_figure_says_so() {
    run_line("worst opt -n 5 --lemma gathered").refuses("true or false");
    run_line("worst opt -n 5 --lemma member").refuses("did you mean `members`");
    run_line("worst opt -n 5 --traces -").refuses("is a stream");
    let stopped = run_line("worst opt -n 21 --time-limit 0 --json").exits(3).json();
    assert_eq!((&stopped["outcome"], &stopped["extreme"]), (&json!("incomplete"), &Value::Null));
}
