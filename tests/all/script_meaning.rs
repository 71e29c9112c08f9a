//! Correct scripts are accepted, and mean what `docs/script-reference.md` says.

#![cfg(feature = "scripts")]

use crate::common::{Outcome, Sandbox};

const WALK: &str = include_str!("../../examples/walk.star");
const EXPECT: &str = "
def expect(got, wanted):
    if got != wanted:
        fail(got, 'is not', wanted)
";

fn run_on(script: &str, line: &str) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("my.star", format!("{script}{EXPECT}"));
    sandbox.run_line(line)
}

/// One robot takes one step, which begins with `body`.
#[track_caller]
fn assert_step_runs(body: &str) {
    let body: String = body.lines().map(|line| format!("    {line}\n")).collect();
    let head = "about('t', ids = '1..n')\nexposes_list('seen')\ndef last_round():\n    return 1\n";
    let script = format!("{head}def step(me, here):\n{body}    return settle(terminate = True)\n");
    run_on(&script, "check my.star -n 3 -k 1 -f 0 --no-reduction").exits(0);
}

#[test]
fn only_the_authors_calls_and_turns_count_towards_the_limit() {
    assert_step_runs(
        "a = 0\nfor i in range(99000):\n    if i % 2 == 0 and here.round != 2 and i not in (1, 3):\n        a += 1",
    );
    assert_step_runs("def next(x):\n    return x + 1\nfor i in range(49000):\n    next(i)");
    assert_step_runs("expect(sorted(range(20000), key = lambda x: -x)[0], 19999)");
}

#[test]
fn a_number_that_is_no_id_is_in_no_set_and_on_no_node() {
    assert_step_runs(
        "for i in (0, -1, 2, 257, 5000, 1 << 40, -(1 << 40)):
    expect([i in here.all(), i not in here.all(), me.has_listed(i), here.find(i)], [False, True, False, None])
    expect([here.count(id = i), here.count(seen = i), len(here.all() - i), len(here.all() & i)], [0, 0, 1, 0])
    expect([here.count(above = i), here.count(up_to = i)], [int(i < 1), int(i > 1)])
    action = follow(i)
expect([None in here.all(), here.count(above = None)], [False, 1])",
    );
}

#[test]
fn me_and_here_are_names_like_any_other_outside_a_step() {
    let script = "
about('m')
variant_of('walk')
def agrees(me):
    return me.memory.settled == me.settled
def together(me, here):
    return me.is_with(here) == here.is_with(me) and here.number > 0
def lemmas():
    return [
        lemma('each', each = lambda round, me: agrees(me) and me.id == me.id and all([me.number for me in [me]])),
        lemma('pairs', pairs = lambda round, a, b: together(a, b)),
        lemma('all', everyone = lambda round, here: here.count(lambda me: me.terminated) <= here.occupied_nodes),
    ]
";
    for lemma in ["each", "pairs", "all"] {
        run_on(script, &format!("check my.star -n 3 -f 0 --lemma {lemma}")).exits(0);
    }
}

#[test]
fn a_question_can_ask_for_those_that_show_no_way() {
    let script = "
about('t', start = 'gathered')
memory(heading = None, blank = 0)
exposes('heading')
def last_round():
    return 2
def step(me, here):
    me.blank = here.count(heading = None)
    expect(me.blank + here.count(heading = CLOCKWISE) + here.count(heading = COUNTERCLOCKWISE), here.count())
    me.heading = CLOCKWISE
    return stay()
def lemmas():
    blank = lambda round, robot: robot.memory.blank
    return [
        lemma('all', each = blank, at_least = 3, after = 1),
        lemma('none', each = blank, at_most = 0, after = 2),
        lemma('liar', each = blank, at_most = 1, after = 2),
    ]
";
    for (question, code) in [("0 --lemma all", 0), ("0 --lemma none", 0), ("1 --lemma none", 1), ("1 --lemma liar", 0)]
    {
        for search in ["--without sampling", "--no-reduction"] {
            run_on(script, &format!("check my.star -n 3 -f {question} {search}")).exits(code);
        }
    }
}

#[test]
fn a_reset_turns_later_questions_and_stored_ways_and_a_settled_robot_moves() {
    let script = "
about('t')
memory(heading = CLOCKWISE, turned = False)
exposes('heading')
def last_round():
    return 3
def step(me, here):
    if here.round == 1:
        return go(CLOCKWISE, settle = True)
    if here.round == 2:
        me.turned = here.lower_port() != CLOCKWISE
        me.reset_sense()
        old_clockwise = COUNTERCLOCKWISE if me.turned else CLOCKWISE
        expect([here.lower_port(), here.count(arrived = old_clockwise), here.count(heading = old_clockwise)], [CLOCKWISE, 1, 1])
        return go(me.heading)
    expect([here.count(heading = CLOCKWISE), here.count(arrived = CLOCKWISE)], [1, 1])
    return stay(terminate = True)
def lemmas():
    return [lemma('never-turns', each = lambda round, robot: not robot.memory.turned)]
";
    run_on(script, "check my.star -n 3 -k 1 -f 0").exits(0);
    run_on(script, "check my.star -n 3 -k 1 -f 0 --lemma never-turns").exits(1);
}

#[test]
#[cfg(unix)]
fn a_load_leaves_a_linked_folder_as_the_system_does() {
    let sandbox = Sandbox::new();
    sandbox.shell("mkdir -p work far/parts && ln -s ../far/parts work/parts").exits(0);
    sandbox.write("far/parts/part.star", "load('../rounds.star', 'ROUNDS')\nFAR = ROUNDS\n");
    sandbox.write("far/rounds.star", "ROUNDS = 2\n");
    sandbox.write("work/rounds.star", "ROUNDS = 30\n");
    let loads = "load('parts/part.star', 'FAR')\nload('rounds.star', 'ROUNDS')\nabout('t')\n";
    let rest = "def last_round():\n    return FAR + ROUNDS\ndef step(me, here):\n    return stay()\n";
    sandbox.write("work/my.star", format!("{loads}{rest}"));
    assert_eq!(sandbox.run_line("check work/my.star -n 3 -f 0 --json --trace t.json").exits(1).json()["round"], 32);
    sandbox.shell("rm -r work far").exits(0);
    assert_eq!(sandbox.run_line("replay t.json --json").exits(1).json()["round"], 32);
}

#[test]
#[cfg(unix)]
fn a_file_runs_once_however_it_is_spelt() {
    let sandbox = Sandbox::new();
    sandbox.shell("mkdir work && ln -s base.star work/alias.star && ln -s . work/same").exits(0);
    sandbox.write("work/base.star", WALK);
    let absolute = sandbox.path("work/base.star").display().to_string();
    for spelling in ["../work/base.star", "alias.star", "same/base.star", &absolute] {
        let script = format!("load('{spelling}', 'last_round')\nabout('t')\nvariant_of('base.star')\n");
        sandbox.write("work/my.star", script);
        sandbox.run_line("check work/my.star -n 3 -f 1 --trace t.json").exits(1);
        sandbox.run_line("replay t.json").exits(1);
    }
}

#[test]
#[cfg(unix)]
fn ever_new_reasons_take_bounded_memory() {
    let script = "about('t')
def last_round():
    return 60000
def step(me, here):
    unused = stay(because = 'y' * 490 + str(here.round))
    return stay(because = 'x' * 490 + str(here.round))
";
    let peak = |script: &str| {
        let sandbox = Sandbox::new();
        sandbox.write("my.star", script);
        let run = r#"{"format": "ringcheck-scenario/2", "algorithm": "t", "n": 3, "f": 0, "switches": {"k": 1},
            "ports": "+++", "robots": [{"id": 1, "node": 0}]}"#;
        sandbox.write("run.json", run);
        let (outcome, peak) = sandbox.start("replay run.json --with my.star --json").finish_with_peak_memory();
        assert_eq!(outcome.exits(1).json()["round"], 60000);
        peak
    };
    // All the texts together have 59 MB.
    assert!(peak(script) < peak(&script.replace("here.round", "0")) + (16 << 20));
}
