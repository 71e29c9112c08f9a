//! Scripts on which a release gave a wrong verdict, and others of the same kinds.

use crate::common::Sandbox;

fn scripts() -> Sandbox {
    Sandbox::with_copy_of("false-verdicts")
}

/// A script in which robots stay for one round, with one lemma `l` about the state after it.
fn with_lemma(step: &str, measure: &str, keywords: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let head = "about('t', '', ids = '1..n')\nmemory(x = None)\ndef last_round():\n    return 1\n";
    let step = format!("def step(me, here):\n    me.x = {step}\n    return stay()\n");
    let lemma = format!("def lemmas(n):\n    return [lemma('l', everyone = measure, after = 1, {keywords})]\n");
    sandbox.write("t.star", format!("{head}{step}def measure(round, robots):\n{measure}\n{lemma}"));
    sandbox
}

#[test]
fn a_test_that_fills_a_list_sees_every_robot() {
    let sandbox = scripts();
    sandbox.run_line("check collect.star -n 21 -f 1 --lemma by-list").exits(1);
    sandbox.run_line("replay collect.json --with collect.star --lemma by-list").exits(1);
    let claim =
        "format = 'ringcheck-claim/1'\nstatement = ''\nalgorithm = 'collect.star'\nlemma = 'by-list'\nat-most = 5\n";
    sandbox.write("claim.toml", format!("{claim}instances = [{{ n = 21, f = 1 }}]"));
    assert_eq!(sandbox.run_line("verify claim.toml --json").exits(0).json()["extreme"], 3);
}

#[test]
fn a_lemma_that_reads_ids_or_depends_on_the_order_visits_robots_by_id() {
    scripts().run_line("check first-seen.star -n 4 -f 0 --lemma ascending").exits(0);
    let first = "    seen = []\n    robots.count(lambda robot: seen.append(robot.memory.x))\n    return seen[0]";
    for flags in ["", "--without sampling", "--no-reduction"] {
        let check =
            |step: &str| with_lemma(step, first, "").run_line(&format!("check t.star -n 3 -f 0 --lemma l {flags}"));
        check("here.rank() == 0").exits(0);
        check("here.count(above = me.id) == 0").exits(1);
    }
}

#[test]
fn values_are_sorted_whatever_their_types() {
    let step = "[None, (2, 'a'), 7, True, (1,), 7, CLOCKWISE, ids(2), 'a'][me.id - 1]";
    let sorted = "[None, True, 7, 7, 'a', CLOCKWISE, ids(2), (1,), (2, 'a')]";
    let measure = format!("    return repr(robots.values(lambda robot: robot.memory.x)) == repr({sorted})");
    let sandbox = with_lemma(step, &measure, "");
    sandbox.write("t.star", sandbox.read("t.star").replace("ids = '1..n'", "ids = '1..n', start = 'gathered'"));
    sandbox.run_line("check t.star -n 9 -f 0 --lemma l").exits(0);
    let check = "check t.star -n 4 -f 0 --lemma l --without sampling";
    let crowd = "    return robots.values(lambda robot: robot.memory.x)[-1]";
    with_lemma("here.count()", crowd, "at_most = n").run_line(check).exits(0);
    with_lemma("here.count()", crowd, "at_most = n - 1").run_line(check).exits(1);
    with_lemma("0", "    return robots.values(lambda robot: robot) == []", "")
        .run_line(check)
        .refuses("`values` collects");
}

#[test]
fn an_id_that_no_robot_has_is_not_cut_down_to_one_that_some_robot_has() {
    let sandbox = scripts();
    sandbox.run_line("check follow-257.star -n 12 -f 0").exits(1);
    sandbox.run_line("check follow-129.star -n 12 -f 0").exits(1);
    sandbox.run_line("check listed-129.star -n 6 -f 0 --without sampling").exits(1);
    for name in ["follow-257", "listed-129"] {
        sandbox.run_line(&format!("replay {name}.json --with {name}.star")).exits(1);
    }
}

#[test]
fn a_byzantine_robot_can_list_an_id_that_no_robot_has_and_its_trace_says_so() {
    for (id, flags) in [(4, ""), (4, "--no-reduction"), (300, "")] {
        let sandbox = Sandbox::new();
        let step = format!("def step(me, here):\n    return stay(terminate = here.count(seen = {id}) == 0)\n");
        let head = "about('t', '', ids = '1..n')\nexposes_list('seen')\ndef last_round():\n    return 1\n";
        sandbox.write("t.star", format!("{head}{step}"));
        let check = format!("check t.star -n 3 --property round-bound {flags}");
        sandbox.run_line(&format!("{check} -f 0")).exits(0);
        sandbox.run_line(&format!("{check} -f 1 --trace run.json")).exits(1);
        assert!(sandbox.read("run.json").contains(&format!("[{id}]")), "{}", sandbox.read("run.json"));
        sandbox.run_line("replay run.json").exits(1).says("round-bound");
    }
}

#[test]
fn a_lemma_is_blamed_only_for_a_state_that_a_run_reaches() {
    scripts().run_line("check dead-read.star -n 3 -f 1 --lemma others").exits(0);
    // Among robots that may do anything, two on different nodes could each count all but one of the others.
    let measure = "lambda round, a, b: None if a.is_with(b) else [0, 0, 0, 0, 0][a.memory.x + b.memory.x - SLACK]";
    for (slack, code) in [("0", 0), ("-1", 2)] {
        let sandbox = with_lemma("here.count()", "    return 0", "at_most = 0");
        let script = sandbox.read("t.star").replace("everyone = measure", &format!("pairs = {measure}"));
        sandbox.write("t.star", script.replace("SLACK", slack));
        sandbox.run_line("check t.star -n 4 -f 0 --lemma l --without sampling").exits(code);
    }
}

#[test]
fn a_description_is_not_blamed_for_a_field_that_the_checker_has_reset() {
    let sandbox = Sandbox::new();
    let head = "about('t', '')\nmemory(size = None, has_size = False)\ndef last_round():\n    return 2\n";
    let step = "def step(me, here):\n    if me.has_size:\n        return stay(terminate = True)\n    \
        me.size, me.has_size = here.count(), True\n    return stay()\n";
    let describe = "def describe(me):\n    return str(me.size - 1) if me.has_size else 'new'\n";
    let phases = "def phases():\n    return [phase('one', 1), phase('two', 2)]\n";
    sandbox.write("t.star", format!("{head}{step}{describe}{phases}"));
    sandbox.run_line("explain t.star -n 3").exits(0).says("one that `describe` fails on");
}
