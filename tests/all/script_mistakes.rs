//! A mistake in a script gets a compiler's error: file, line, the source underlined, a cure, and exit 2.

#![cfg(feature = "scripts")]

use crate::common::{Outcome, Sandbox};

/// Six lines, to which a case adds the rest.
const HEAD: &str = "\
about(\"mine\")
memory(settled = False, tally = 1, seen = ())
exposes(\"settled\")
def last_round(n):
    return 100 * n

";
const IDLE: &str = "def step(me, here):\n    return stay()\n";

fn check(script: &str, arguments: &[&str]) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("my.star", script);
    let limits = ["--threads", "1", "--time-limit", "120s", "--memory-limit", "1GiB"];
    sandbox.run(&[&["check", "my.star", "-n", "3", "-f", "0"], &limits[..], arguments].concat())
}

/// The error underlines text that begins with `culprit`, on the line that it names, and says each of `words`.
#[track_caller]
fn assert_diagnosed(script: &str, arguments: &[&str], culprit: &str, words: &[&str]) {
    let Outcome { code, stdout, stderr } = check(script, arguments);
    let context = format!("{}\nexit {code:?}\n{stdout}{stderr}", script.chars().take(600).collect::<String>());
    assert_eq!((code, stdout.as_str()), (Some(2), ""), "{context}");
    assert!(words.iter().chain(&["= help: "]).all(|word| stderr.contains(word)), "expected {words:?}\n{context}");
    let lines: Vec<&str> = stderr.lines().skip_while(|line| !line.contains("--> my.star:")).collect();
    let [place, _, excerpt, underline, ..] = lines[..] else { panic!("no excerpt\n{context}") };
    let numbers: Vec<usize> = place.split(':').skip(1).map(|number| number.parse().unwrap()).collect();
    assert!(script.lines().nth(numbers[0] - 1).unwrap()[numbers[1] - 1..].starts_with(culprit), "{context}");
    assert!(excerpt.get(underline.find('^').unwrap()..).unwrap_or_default().starts_with(culprit), "{context}");
}

/// `body` is the start of a step.
#[track_caller]
fn in_step(body: &str, culprit: &str, words: &[&str]) {
    let body: String = body.lines().map(|line| format!("    {line}\n")).collect();
    assert_diagnosed(&format!("{HEAD}def step(me, here):\n{body}    return stay()\n"), &[], culprit, words);
}

#[track_caller]
fn at_top(text: &str, culprit: &str, words: &[&str]) {
    assert_diagnosed(&format!("{HEAD}{IDLE}{text}\n"), &[], culprit, words);
}

#[test]
fn an_error_looks_like_a_compilers() {
    let outcome =
        check(&format!("{HEAD}def step(me, here):\n    return go(CLOCKWISE) if me.setled else stay()\n"), &[]);
    let expected = "\
error: `me` has no field `setled`
 --> my.star:8:32
  |
8 |     return go(CLOCKWISE) if me.setled else stay()
  |                                ^^^^^^
  = help: did you mean `settled`?
";
    assert_eq!(outcome.exits(2).stderr, expected);
}

#[test]
fn misspelt_names_are_found_even_where_no_run_goes() {
    in_step("if False:\n    me.setled = True", "setled", &["did you mean `settled`?"]);
    in_step("if False:\n    here.cuont()", "cuont", &["did you mean `count`?"]);
    in_step("if False:\n    here.count(setled = True)", "setled", &["did you mean `settled`?"]);
    in_step("if False:\n    here.count(tally = 1)", "tally", &["not exposed", "exposes(\"tally\")"]);
    in_step("if False:\n    return go(CLOCKWIZE)", "CLOCKWIZE", &["did you mean `CLOCKWISE`?"]);
    in_step("me.leader = None", "leader", &["memory(leader = None)"]);
    in_step("x = here.id", "id", &["did you mean `me.id`?"]);
    in_step("x = me.round", "round", &["did you mean `here.round`?"]);
    in_step("x = here.round()", "round", &["write `here.round`"]);
    in_step("x = n", "n", &["`here.n`"]);
    at_top("exposes(\"taly\")", "exposes", &["did you mean `tally`?"]);
    at_top("load(\"optt\", \"x\")", "\"optt\"", &["did you mean `opt`?"]);
    at_top("load(\"opt\", \"sub_phase_4\")", "", &["did you mean `sub_phase_"]);
}

#[test]
fn what_python_has_and_starlark_lacks_has_a_cure() {
    in_step("while True:\n    pass", "while", &["for _ in range"]);
    in_step("global x", "global", &["memory(...)"]);
    in_step("x = me.tally is None", "is", &["== None"]);
    in_step("print(1)", "print", &["because"]);
    in_step("x = 2 ** 3", "**", &["no power operator"]);
    in_step("x = 1 < here.n < 3", "<", &["do not chain"]);
    in_step("if True\n    pass", "", &["`:`"]);
    at_top("import math", "import", &["load("]);
    at_top("from math import ceil", "from", &["load("]);
    at_top("def other():\n\treturn 1", "", &["tabs", "indent with spaces", "my.star:10:1"]);
    at_top("def other():\n    x = 1\n  return x", "  return", &["same number of spaces"]);
}

#[test]
fn what_comes_from_a_paper_or_another_language_has_a_cure() {
    for (line, cure) in [
        ("x = “a”", "a curly quote (U+201C)"),
        ("x =\u{a0}1", "a no-break space (U+00A0)"),
        ("x = here.n − 1", "a typographic dash (U+2212)"),
        ("x = here.n ≤ 1", "write `<=` for `≤`"),
        ("x = here.n => 1", "write `>=` for `=>`"),
        ("x = here.n <> 1", "write `!=` for `<>`"),
        ("x = ⌊here.n / 2⌋", "`a // b` rounds down"),
        ("me.tally ← 1", "write `=` for `←`"),
        ("me.tally := 1", "write `=` for `:=`"),
        ("me.tally++", "write `+= 1` for `++`"),
        ("x = me.settled && True", "write `and` for `&&`"),
        ("x = me.settled || True", "write `or` for `||`"),
        ("x = !me.settled", "write `not` for `!`"),
        ("if me.tally = 1:\n    pass", "write `==`"),
        ("if me.settled then\n    pass", "write `:`"),
        ("if me.settled:\n    pass\nelse if True:\n    pass", "write `elif`"),
        ("x = sum(i for i in range(3))", "square brackets"),
        ("x = {1, 2}", "`ids(a, b)`"),
        ("x = (1", "closing bracket"),
        ("x: int = 1", "leave the type out"),
        ("x = self.tally", "the robot is `me`"),
        ("x = math.ceil(here.n / 2)", "rounds up"),
        ("x = random.choice([1])", "`here.pick(...)`"),
        ("x = move(CLOCKWISE)", "`return go(way)`"),
        ("x = not settled", "`me.settled`"),
        ("x = [robot for robot in here]", "`here.all()`"),
        ("x = here.lowest().settled", "`here.count(id = other, FIELD = True)`"),
        ("try:\n    pass\nexcept:\n    pass", "no exceptions"),
        ("// wait", "starts with `#`"),
        (r#"x = stay(because = "\frac{n}{2}")"#, "raw string"),
        (r#"x = stay(because = "\xi")"#, "raw string"),
    ] {
        in_step(line, "", &[cure]);
    }
    let raw = format!("{HEAD}def step(me, here):\n    return settle(terminate = True, because = r\"\\frac12\")");
    check(&raw, &[]).exits(1).says(r#"("\frac12")"#);
}

#[test]
fn what_would_quietly_mean_another_algorithm_is_refused() {
    in_step("go(CLOCKWISE)", "go", &["put `return` before it"]);
    in_step("settle", "settle", &["has no effect"]);
    in_step("action = stay()\naction.and_settle()", "action.and_settle", &["put `return` before it"]);
    in_step("if here.rank() == 0:\n    return settle()\n    me.settled = True", "me.settled", &["never runs"]);
    at_top(IDLE, "step", &["defined twice", "my.star:9:"]);
    in_step("settled = True", "settled", &["write `me.settled`"]);
    in_step("me.settled == True", "me.settled", &["one `=`"]);
    in_step("x = here.rank == 0", "rank", &["write `here.rank()`"]);
    in_step("x = me.settled == 0", "me.settled", &["not numbers"]);
    in_step("x = here.lower_port() == \"clockwise\"", "here.lower_port", &["CLOCKWISE"]);
    in_step("me.settled = 1", "me.settled", &["must be True or False"]);
    in_step("me.seen = [1]", "me.seen", &["write a tuple"]);
    in_step("me.tally = here.n / 2", "me.tally", &["`//`"]);
    in_step("if here.n > 0:\n    return settle(terminat = True)", "settle(", &["did you mean `terminate`?"]);
    at_top("def claimed_F(n):\n    return 0", "claimed_F", &["did you mean `claimed_f`?"]);
    at_top("variant_of(\"opt\")\ndef sub_phase_3(me, here):\n    return stay()", "sub_phase_3", &["replace_phase"]);
    at_top("variant_of(\"opt\")\nreplace_phase(\"subphase 3\", step)", "replace_phase", &["`sub-phase 3`"]);
    let option =
        "option(\"tie\", [\"go\", \"wait\"])\ndef step(me, here):\n    return stay(settle = chosen(\"tie\", \"wiat\"))";
    assert_diagnosed(&format!("{HEAD}{option}"), &[], "chosen", &["did you mean `wait`?"]);
}

#[test]
fn a_step_cannot_change_a_global() {
    at_top("visits = 0\ndef visit():\n    visits += 1", "visits", &["cannot change the global", "memory(...)"]);
    at_top("done = False\ndef finish():\n    done = True", "done", &["cannot change the global"]);
    let script = format!("{HEAD}seen = []\ndef step(me, here):\n    seen.append(1)\n    return stay()");
    assert_diagnosed(&script, &[], "seen.append", &["memory(...)"]);
}

#[test]
fn ordered_ids_give_away_no_number() {
    for test in ["me.id + 1", "me.id == 1", "1 != me.id", "me.id < 3", "me.id in (1, 2)", "me.id in range(3)"] {
        in_step(&format!("x = {test}"), test, &["ids = \"1..n\""]);
    }
    for call in
        ["here.find(1)", "here.count(id = 1)", "here.pick(up_to = 2)", "here.all(above = 1)", "follow(1)", "int(me.id)"]
    {
        in_step(&format!("x = {call}"), call, &["ids = \"1..n\""]);
    }
    for text in ["str(me.id)", "f\"{me.id}\"", "\"%s\" % (me.id,)", "repr(here.all())"] {
        in_step(&format!("me.tally = {text}"), "step", &["turns an ID into text"]);
    }
}

#[test]
fn a_path_without_a_return_names_its_round() {
    let script = format!("{HEAD}def step(me, here):\n    if here.round < 7:\n        return stay()\n");
    assert_diagnosed(&script, &[], "step", &["without returning an action", "round 7"]);
    assert_diagnosed(&format!("{HEAD}def step(me, here):\n    return CLOCKWISE"), &[], "step", &["must be an action"]);
    assert_diagnosed(&format!("{HEAD}def step(me):\n    return stay()"), &[], "step", &["def step(me, here)"]);
}

#[test]
fn a_mistake_that_only_some_runs_reach_names_the_memory_and_the_view() {
    let body =
        "me.tally += 1\nif here.round == 5 and here.count() == 3:\n    return follow(here.lowest(settled = True))";
    in_step(body, "follow", &["must be an ID, not None", "round 5", "tally", "robots here: 3"]);
}

#[test]
fn none_is_a_mistake_where_it_has_no_meaning() {
    for call in ["follow(None)", "go(None)", "here.count(id = None)", "here.all(arrived = None)", "ids(None)"] {
        in_step(&format!("x = {call}"), call, &["not None"]);
    }
}

#[test]
fn a_mistake_in_a_callback_is_never_a_verdict() {
    for (measure, culprit, words) in [
        ("each = lambda round, robot: robot.memory.taly == 1", "robot.memory.taly", "did you mean `tally`?"),
        ("each = lambda round, robot: 1", "lemma(", "`at_most`"),
        ("each = lambda round, robot: 1 + None, at_least = 1", "1 + None", "in a lemma after round 0"),
        ("everyone = lambda round, all: all.count(lambda r: r.setled), at_most = 9", "r.setled", "`settled`"),
        ("pairs = lambda a, b: True", "lemma(", "round, a, b"),
    ] {
        let script = format!("{HEAD}{IDLE}def lemmas():\n    return [lemma(\"mine\", {measure})]");
        assert_diagnosed(&script, &["--lemma", "mine"], culprit, &[words]);
    }
    at_top("def claimed_f(n):\n    return n - 17", "claimed_f", &["max(0, ...)"]);
    at_top("def phases(size):\n    return []", "phases", &["n, f, k, U"]);
    at_top("def phases():\n    return [(\"first\", 1)]", "phases", &["phase(...)"]);
    at_top("def phases():\n    return [phase(\"a\", 5), phase(\"b\", 2)]", "phase(\"b\"", &["in order"]);
    assert_diagnosed(&format!("about(\"mine\")\n{IDLE}"), &[], "", &["no `last_round`"]);
    assert_diagnosed(HEAD, &[], "", &["def step(me, here)"]);
    assert_diagnosed(IDLE, &[], "", &["about("]);
}

#[test]
fn an_endless_computation_ends_at_a_limit() {
    in_step("for i in range(2000000000):\n    pass", "for", &["limit of 100000 calls"]);
    in_step("for i in range(2000000000):\n    x = i == 0", "", &["limit of 100000 calls"]);
    in_step("for i in range(100001):\n    x = i == 0", "", &["limit of 100000 calls"]);
    at_top("for i in range(2000000000):\n    pass", "for", &["limit of 100000 calls"]);
    in_step("x = step(me, here)", "step(me, here)", &["limit of 40"]);
    let sorting = "def again(x):\n    return sorted([x], key = again)\nagain(1)";
    in_step(sorting, "", &["limit of 40"]);
}

#[test]
fn deep_nesting_ends_at_a_limit() {
    let chain = |link: &str, length: usize| format!("x = {}1", link.repeat(length));
    at_top(&chain("(", 20_000), "(", &["limit of 50"]);
    at_top(&chain("-", 50_000), "-", &["limit of 5000 tokens"]);
    for link in ["-", "not ", "lambda: ", "1 + "] {
        at_top(&chain(link, 2_400), "", &["limit of 200"]);
    }
    in_step(&format!("if 0: pass\n{}", "elif 0: pass\n".repeat(5_000)), "", &["limit of 200"]);
    at_top(&"# padding\n".repeat(20_000), "", &["limit of 100000 bytes"]);
}

#[test]
fn much_allocation_ends_at_a_limit() {
    in_step("x = [0] * 9000\nfor i in range(90000):\n    y = x[:]", "", &["limit of 32 MiB"]);
}

#[test]
fn a_memory_that_grows_without_bound_ends_at_a_limit() {
    in_step("me.tally *= 2", "me.tally", &["limit of 64 bits", "round 63"]);
    in_step("me.seen += (0,)", "me.seen", &["limit of 256 items", "round 257"]);
}

#[test]
fn a_script_cannot_drive_the_terminal() {
    in_step("x = stay(because = \"\\x1b[2J\")", "stay", &["control character"]);
    assert!(!check(&format!("{HEAD}fail(\"\\x1b[2J\") # \x1b[2J"), &[]).exits(2).stderr.contains('\x1b'));
}
