//! Seeded scenarios. Robots start in crowds and Byzantine ones have habits, or they would seldom meet.

use super::OPTIONS;
use fastrand::Rng;
use itertools::Itertools;
use serde_json::{Value, json};

struct Robot {
    id: usize,
    byzantine: bool,
    start: usize,
    /// Its move in each round, if it is Byzantine.
    moves: Vec<i64>,
}

pub fn scenario(algorithm: &str, seed: usize) -> Value {
    let rng = &mut Rng::with_seed(seed as u64);
    let has_quorum = matches!(algorithm, "opt" | "guarded");
    let is_ambush = has_quorum && seed.is_multiple_of(2);
    let (n, f) = if is_ambush {
        let f = rng.usize(1..=3);
        (rng.usize(f + 2..=2 * f + 2), f)
    } else {
        let n = rng.usize(3..=if has_quorum { 14 } else { 8 });
        (n, if rng.u8(0..3) == 0 { rng.usize(0..n) } else { rng.usize(1..=2) })
    };
    // The theorems on these three allow any IDs, and fewer robots than nodes.
    let has_any_ids = matches!(algorithm, "rooted" | "time-opt" | "mem-opt-id-bound");
    let id_bound = if has_any_ids { n + rng.usize(0..=n) } else { n };
    let last_round = match algorithm {
        "rooted" => n - 1,
        "time-opt" => n,
        "opt" => 4 * n + 1,
        "guarded" => 11 * n + 3,
        "mem-opt-known-f" => (f + 2) * n - 1,
        _ => (id_bound + 1) * n - 1,
    };
    let ports: Vec<i64> = (0..n).map(|_| sign(rng)).collect();
    let mut robots = robots(rng, n, f, id_bound, last_round, algorithm == "rooted");
    if is_ambush {
        lay_ambush(rng, f, &mut robots);
    }
    if has_any_ids && seed.is_multiple_of(3) {
        robots.truncate(rng.usize(f + 1..=n));
    }

    let mut rounds = vec![json!({}); last_round];
    for robot in robots.iter().filter(|robot| robot.byzantine) {
        let boldness = if is_ambush { 1.0 } else { rng.f64() };
        for (orders, step) in rounds.iter_mut().zip(&robot.moves) {
            let shows = lie(rng, algorithm, boldness, &robots);
            orders["byzantine"][robot.id.to_string()] = json!({"move": step, "shows": shows});
        }
    }
    let placement = |robot: &Robot| json!({"id": robot.id, "node": robot.start, "byzantine": robot.byzantine});
    let mut scenario = json!({
        "format": "ringcheck-scenario/1", "algorithm": algorithm, "n": n, "f": f,
        "ports": ports.iter().map(|&port| if port == 1 { '+' } else { '-' }).collect::<String>(),
        "robots": robots.iter().map(placement).collect_vec(),
    });
    if robots.len() < n {
        (scenario["format"], scenario["switches"]) = (json!("ringcheck-scenario/2"), json!({"k": robots.len()}));
    }
    if algorithm == "mem-opt-id-bound" {
        scenario["id_bound"] = id_bound.into();
    }
    if algorithm == "opt" {
        scenario["options"] =
            OPTIONS.iter().map(|option| (option[0], option[1 + usize::from(rng.u8(0..3) == 0)])).collect();
        add_choices(rng, f, &robots, &ports, &mut rounds);
    }
    scenario["rounds"] = rounds.into();
    scenario
}

fn sign(rng: &mut Rng) -> i64 {
    if rng.bool() { 1 } else { -1 }
}

/// In ascending order of ID. Low IDs lead, so in half of the runs they are the Byzantine ones.
fn robots(rng: &mut Rng, n: usize, f: usize, id_bound: usize, last_round: usize, gathered: bool) -> Vec<Robot> {
    let ids = rng.choose_multiple(1..=id_bound, n).into_iter().sorted();
    let count = if rng.u8(0..4) == 0 { rng.usize(0..=f) } else { f };
    let suspects = if rng.bool() { (f + 1).min(n) } else { n };
    let byzantine = rng.choose_multiple(0..suspects, count);
    let crowds: Vec<usize> = (0..rng.usize(1..=n)).map(|_| rng.usize(0..n)).collect();
    let robot = |(index, id)| {
        let byzantine = byzantine.contains(&index);
        let start = crowds[if gathered && !byzantine { 0 } else { rng.usize(0..crowds.len()) }];
        Robot { id, byzantine, start, moves: walk(rng, n, start, &crowds, last_round) }
    };
    ids.enumerate().map(robot).collect()
}

/// Now and then the robot takes up a new habit: it keeps one course, staggers, or keeps entering a crowd's node.
fn walk(rng: &mut Rng, n: usize, start: usize, crowds: &[usize], rounds: usize) -> Vec<i64> {
    let (mut moves, mut place) = (Vec::new(), i64::try_from(start).unwrap());
    while moves.len() < rounds {
        let (habit, course, haunt) = (rng.u8(0..4), rng.i64(-1..=1), crowds[rng.usize(0..crowds.len())]);
        for _ in 0..rng.usize(1..=2 * n) {
            let step = match (habit, step_towards(n, place, haunt)) {
                (0, _) => course,
                (1, _) | (_, 0) => rng.i64(-1..=1),
                (_, towards) => towards,
            };
            place += step;
            moves.push(step);
        }
    }
    moves
}

/// Close votes need few members, and Byzantine robots that enter a waiting robot's node together with them.
/// So the robots are scattered, and all Byzantine ones but robot 1 enter one leader's first node every other round.
fn lay_ambush(rng: &mut Rng, f: usize, robots: &mut [Robot]) {
    let n = robots.len();
    robots.iter_mut().for_each(|robot| robot.start = rng.usize(0..n));
    let (target, beat) = (robots[rng.usize(1..=f)].start, rng.usize(0..2));
    let byzantine = rng.choose_multiple(0..n, f);
    for (index, robot) in robots.iter_mut().enumerate() {
        robot.byzantine = byzantine.contains(&index);
    }
    for robot in &mut robots[1..] {
        let mut place = i64::try_from(robot.start).unwrap();
        for (over, step) in robot.moves.iter_mut().enumerate() {
            let towards = step_towards(n, place, target);
            *step = match (towards, over % 2 == beat) {
                (0, true) => 0,
                (0, false) => sign(rng),
                (_, false) if step_towards(n, place + towards, target) == 0 => 0,
                _ => towards,
            };
            place += *step;
        }
    }
}

fn step_towards(n: usize, place: i64, target: usize) -> i64 {
    match (i64::try_from(target).unwrap() - place).rem_euclid(i64::try_from(n).unwrap()) {
        0 => 0,
        ahead if 2 * ahead <= i64::try_from(n).unwrap() => 1,
        _ => -1,
    }
}

fn lie(rng: &mut Rng, algorithm: &str, boldness: f64, robots: &[Robot]) -> Value {
    match algorithm {
        "rooted" => json!({}),
        "opt" | "guarded" => json!({"member": rng.f64() < boldness.sqrt()}),
        "time-opt" => {
            let suspects = robots.iter().filter(|_| rng.f64() < boldness).map(|robot| robot.id).collect_vec();
            json!({"settled": rng.bool(), "suspects": suspects})
        }
        _ => json!({"heading": rng.i64(-1..=1)}),
    }
}

/// `replay` refuses a leader that is not on offer, so this tracks who passes each robot's first node.
fn add_choices(rng: &mut Rng, f: usize, robots: &[Robot], ports: &[i64], rounds: &mut [Value]) {
    let n = robots.len();
    let (leaders, followers) = robots.split_at(f + 1);
    for (over, orders) in rounds.iter_mut().enumerate().take(n) {
        let node = |leader: &Robot| {
            let walked = if leader.byzantine {
                leader.moves[..over].iter().sum()
            } else {
                ports[leader.start] * i64::try_from(over).unwrap()
            };
            usize::try_from((i64::try_from(leader.start).unwrap() + walked).rem_euclid(i64::try_from(n).unwrap()))
                .unwrap()
        };
        for robot in followers.iter().filter(|robot| !robot.byzantine) {
            if let Some(leader) = rng.choice(leaders.iter().filter(|it| node(it) == robot.start).collect_vec()) {
                orders["choices"][robot.id.to_string()] = leader.id.into();
            }
        }
    }
    for orders in &mut rounds[2 * n + 1..=3 * n] {
        for robot in robots.iter().filter(|robot| !robot.byzantine) {
            orders["choices"][robot.id.to_string()] = sign(rng).into();
        }
    }
}
