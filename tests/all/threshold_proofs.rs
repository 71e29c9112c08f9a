//! The failing runs that proofs/threshold.md constructs, built as it describes them and replayed.

use crate::common::Sandbox;
use serde_json::{Value, json};

const LARGEST_F: usize = 8;

/// A leader with its followers. A negative node counts back from node 0.
struct Crowd {
    node: isize,
    leaders: Vec<usize>,
    followers: usize,
}

struct Run {
    n: usize,
    f: usize,
    scenario: Value,
}

fn crowd(node: isize, leader: usize, followers: usize) -> Crowd {
    Crowd { node, leaders: vec![leader], followers }
}

impl Run {
    /// Every lower port leads +, except on the node `reversed`.
    fn new(f: usize, byzantine: &[usize], crowds: &[Crowd], reversed: Option<isize>) -> Run {
        let n: usize = crowds.iter().map(|crowd| crowd.leaders.len() + crowd.followers).sum();
        let wrap = |node: isize| node.rem_euclid(n.cast_signed()) as usize;
        let (mut robots, mut followers) = (Vec::new(), f + 2..);
        for crowd in crowds {
            for id in crowd.leaders.iter().copied().chain(followers.by_ref().take(crowd.followers)) {
                robots.push(json!({"id": id, "node": wrap(crowd.node), "byzantine": byzantine.contains(&id)}));
            }
        }
        let ports: String = (0..n).map(|node| if reversed.map(wrap) == Some(node) { '-' } else { '+' }).collect();
        let scenario = json!({"format": "ringcheck-scenario/1", "algorithm": "opt", "n": n, "f": f,
            "ports": ports, "robots": robots, "rounds": vec![json!({}); 2 * n + 3]});
        Run { n, f, scenario }
    }

    fn deed(&mut self, round: usize, id: usize) -> &mut Value {
        &mut self.scenario["rounds"][round - 1]["byzantine"][id.to_string()]
    }

    /// Robot 1 meets one subgroup of each group, and then steps aside.
    fn dodge(&mut self) {
        let (n, f) = (self.n, self.f);
        for round in (n + 1..=2 * n + 1).filter(|&round| n % 2 == 0 || round != n + f + 2) {
            self.deed(round, 1)["move"] = json!(-1);
        }
        self.deed(2 * n + 2, 1)["move"] = json!(1);
    }

    #[track_caller]
    fn replays_as(&mut self, verdict: &str, options: Value) {
        self.scenario["options"] = options.clone();
        let sandbox = Sandbox::new();
        sandbox.write("run.json", self.scenario.to_string());
        let outcome = sandbox.run(&["replay", "run.json", "--json"]).exits(i32::from(verdict == "violated"));
        assert_eq!(outcome.json()["verdict"], verdict, "n = {}, f = {}, {options}", self.n, self.f);
    }
}

fn sevens(leaders: std::ops::RangeInclusive<usize>) -> impl Iterator<Item = Crowd> {
    leaders.map(|leader| crowd(-(2 * leader.cast_signed() + 1), leader, 6))
}

#[test]
fn theorem_b_every_reading_fails_at_11f_minus_3() {
    for f in 1..=LARGEST_F {
        let crowds: Vec<Crowd> =
            [crowd(0, 1, 0), crowd(-3, f + 1, 4 * f + 2)].into_iter().chain(sevens(2..=f)).collect();
        let mut run = Run::new(f, &Vec::from_iter(1..=f), &crowds, None);
        assert_eq!(run.n, 11 * f - 3);
        run.dodge();
        run.replays_as("violated", json!({}));
        run.replays_as("violated", json!({"sweep-sense": "reset"}));
        let others = json!({"sweep-sense": "reset", "quorum": "per-port", "tie": "wait", "small-groups": "follow"});
        run.replays_as("violated", others);
    }
}

#[test]
fn theorem_c_the_text_fails_on_every_large_ring_and_both_repairs_survive_that_run() {
    for f in 2..=LARGEST_F {
        for n in [7.max(f + 4), 17 * f + 4, 17 * f + 5, 30 * f] {
            let rest = Crowd { node: 2, leaders: (3..=f + 1).collect(), followers: n - f - 2 };
            let byzantine = Vec::from_iter(2..=f + 1);
            let mut run = Run::new(f, &byzantine, &[crowd(0, 1, 0), crowd(1, 2, 1), rest], Some(2));
            assert_eq!(run.n, n);
            run.deed(n + 1, 2)["move"] = json!(1);
            for id in byzantine {
                run.deed(2 * n + 2, id)["move"] = json!(-1);
                run.deed(2 * n + 3, id)["shows"] = json!({"member": true});
            }
            run.replays_as("violated", json!({}));
            run.replays_as("violated", json!({"tie": "wait", "small-groups": "follow"}));
            if n >= 17 * f + 4 {
                run.replays_as("holds", json!({"sweep-sense": "reset"}));
                run.replays_as("holds", json!({"quorum": "per-port"}));
            }
        }
    }
}

#[test]
fn theorem_d_a_quorum_for_each_port_fails_at_15f_minus_4() {
    for f in 2..=LARGEST_F {
        let crowds = [crowd(0, 1, 0), crowd(-3, 2, 4 * f + 6), crowd(-5, f + 1, 4 * f + 1)];
        let crowds: Vec<Crowd> = crowds.into_iter().chain(sevens(3..=f)).collect();
        let mut run = Run::new(f, &Vec::from_iter(1..=f), &crowds, Some(-5));
        assert_eq!(run.n, 15 * f - 4);
        run.dodge();
        run.deed(2 * run.n + 2, 2)["move"] = json!(-1);
        run.replays_as("violated", json!({"quorum": "per-port"}));
        run.replays_as("holds", json!({"quorum": "per-port", "sweep-sense": "reset"}));
    }
}
