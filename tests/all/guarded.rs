//! `guarded` at its threshold: by search for small f, and by the run of proofs/guarded.md for larger f.

use crate::common::Sandbox;
use serde_json::{Value, json};

/// Teams 0 and 1 escape robot 1.
fn escapes(rank: usize) -> bool {
    rank % 9 < 2
}

/// The IDs of each group in Theorem 2, by rank. The last group gets `extra` more robots.
fn groups(f: usize, extra: usize) -> Vec<Vec<usize>> {
    let count = f / 5 + 1;
    let mut caught: Vec<usize> = (1..count).map(|group| if group == 1 { 0 } else { 7 }).collect();
    caught.push(2 * f - 1 - caught.iter().sum::<usize>());
    let mut sizes: Vec<usize> = caught.iter().map(|c| c + 2 * (c / 7) + 2).collect();
    sizes[count - 1] += extra;
    let mut groups: Vec<Vec<usize>> = vec![Vec::new(); count];
    let mut ids = 2..;
    (1..count).chain(0..count).for_each(|group| groups[group].extend(ids.next()));
    for (group, size) in (1..count).map(|group| (group, 9)).chain(sizes.into_iter().enumerate()) {
        let missing = size - groups[group].len();
        groups[group].extend(ids.by_ref().take(missing));
    }
    groups
}

fn tight_run(f: usize, extra: usize) -> Value {
    let groups = groups(f, extra);
    let n = 1 + groups.iter().map(Vec::len).sum::<usize>();
    let ranked = groups.iter().flat_map(|group| group.iter().enumerate());
    let mut caught: Vec<usize> = ranked.filter(|(rank, _)| !escapes(*rank)).map(|(_, id)| *id).collect();
    caught.sort();
    let mut robots = vec![json!({"id": 1, "node": 0, "byzantine": true})];
    for (index, group) in groups.iter().enumerate() {
        let robot = |id| json!({"id": id, "node": 2 * index, "byzantine": caught[..f - 1].contains(id)});
        robots.extend(group.iter().map(robot));
    }
    let mut moves = [vec![1; n], vec![-1], vec![0; 4 * n - 1]].concat();
    for _pass in 0..4 {
        moves.extend([-1, 1].repeat(n / 2));
        moves.extend(vec![0; 1 + n % 2]);
    }
    let rounds: Vec<Value> = moves.iter().map(|step| json!({"byzantine": {"1": {"move": step}}})).collect();
    json!({"format": "ringcheck-scenario/1", "algorithm": "guarded", "n": n, "f": f,
        "ports": "+".repeat(n), "robots": robots, "rounds": rounds})
}

fn replay(run: &Value, code: i32) -> Value {
    let sandbox = Sandbox::new();
    sandbox.write("run.json", run.to_string());
    sandbox.run(&["replay", "run.json", "--json"]).exits(code).json()
}

#[test]
fn the_run_of_theorem_2_fails_just_below_the_threshold_and_one_more_robot_saves_it() {
    for f in 1..=40 {
        let (run, n) = (tight_run(f, 0), 2 * f + 2 + 2 * ((2 * f - 1) / 7) + 2 * (f / 5));
        assert_eq!(run["n"], n);
        let report = replay(&run, 1);
        assert_eq!(
            (&report["property"], &report["round"]),
            (&json!("no-double-settle"), &json!(10 * n + 5)),
            "f = {f}"
        );
        assert_eq!(replay(&tight_run(f, 1), 0)["verdict"], "holds", "f = {f}");
    }
}
