//! Fields that a script exposes with declared values.

use crate::common::Sandbox;
use serde_json::{Value, json};

/// Two rounds from one node. A robot runs on, and so breaks the round bound, where `alarm` is true in the second.
fn script(declarations: &str, first_round: &str, alarm: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let text = format!(
        "about(\"t\", start = \"gathered\", ids = \"1..n\", goal = \"gathering\")\n{declarations}\n\
         def step(me, here):\n    if here.round == 1:\n        {first_round}\n        return stay()\n    \
         return stay(terminate = not ({alarm}))\ndef last_round():\n    return 2\n"
    );
    sandbox.write("t.star", text);
    sandbox
}

const FIELDS: &str = "memory(x = 1, chief = None, mode = \"calm\", a = False, b = False, c = False)\n\
    exposes(\"a\", \"b\", \"c\", x = lambda n: range(1, n + 1), chief = ID, mode = [\"calm\", None, \"wild\"])";

#[test]
fn honest_values_are_read_by_every_question() {
    let sandbox = script(
        FIELDS,
        "me.x, me.chief, me.c = min(me.id, 2), here.lowest(), me.id == 3",
        "(here.count(x = 2), here.lowest(x = 2), list(here.all(x = 1, chief = 1)), here.pick(c = True), here.count(x = 7), \
         here.values(\"x\"), here.values(\"x\", c = True), here.shown_by(3, \"chief\"), here.shown_by(4, \"x\"), \
         here.values(\"mode\")) != (2, 2, [1], 3, 0, [1, 2], [2], 1, None, [\"calm\"])",
    );
    sandbox.run_line("check t.star -n 3 -f 0 --no-reduction --no-certify").exits(0);
}

#[test]
fn a_count_that_is_only_compared_acts_as_the_number_does() {
    let sides = ["-1", "0", "1", "2", "3", "4", "5", "1.5", "2.0", "300", "70000", "1e300", "float('nan')"];
    let forms = ["{}", "2 * {}", "{} * 3", "0 * {}", "2 * {} * 70000"];
    let cases = itertools::iproduct!(forms, ["<", "<=", "==", "!=", ">=", ">"]);
    let differs = cases.map(|(form, sign)| {
        let [direct, stored] = ["here.count(x = 2)", "int(here.count(x = 2))"].map(|count| form.replace("{}", count));
        format!("({direct} {sign} side) != ({stored} {sign} side)")
    });
    let alarm = format!("any([any([{}]) for side in [{}]])", differs.collect::<Vec<_>>().join(", "), sides.join(", "));
    let sandbox = script("memory(x = 1)\nexposes(x = range(1, 3))", "me.x = min(me.id, 2)", &alarm);
    sandbox.run_line("check t.star -n 3 -f 0 --no-reduction --no-certify").exits(0);
    script(FIELDS, "pass", "here.count(x = 'one') == None").run_line("check t.star -n 3").refuses("it asks for x");
    script(FIELDS, "pass", "here.count(x = 1) > 'one'").run_line("check t.star -n 3").refuses("`int` and `string`");
}

#[test]
fn a_count_in_a_variable_is_a_number_wherever_it_is_read() {
    let helper = "def uses(here):\n    a = here.count(x = 2)\n    b = here.count(x = 2)\n    c = here.count(x = 2)\n    b += 1\n    \
        def inner(d = a):\n        return d + a\n    \
        return [a > 1, 1 < a, a == a, 2 * a > a * a, (a) - 1, list(range(a)), {a: a}, [7, 8, 9][a], (lambda: a)(), inner(), \
        str(a), -a, a in [2], b, f'{c}', a if a else 0, type(a), [a for _ in [0]]]";
    let expected = "[True, True, True, False, 1, [0, 1], {2: 2}, 9, 2, 4, '2', -2, True, 3, '2', 2, 'int', [2]]";
    let declarations = format!("memory(x = 1)\nexposes(x = range(1, 3))\n{helper}");
    let sandbox = script(&declarations, "me.x = min(me.id, 2)", &format!("uses(here) != {expected}"));
    sandbox.run_line("check t.star -n 3 -f 0").exits(0);
}

#[test]
fn a_liar_shows_any_declared_value_and_the_trace_keeps_it() {
    for (alarm, shows, told) in [
        ("here.count(x = 3) > 0", json!({"x": 3}), "shows x = 3"),
        ("here.shown_by(2, \"chief\") == 3", json!({"chief": 3}), "shows chief = 3"),
        ("None in here.values(\"mode\")", json!({"mode": null}), "shows mode = None"),
        ("here.lowest(mode = \"wild\", c = True) != None", json!({"c": true, "mode": "wild"}), "mode = \"wild\""),
    ] {
        let sandbox = script(FIELDS, "pass", alarm);
        let report = sandbox.run_line("check t.star -n 3 -f 1 --json --trace t.json").exits(1).json();
        assert_eq!(report["values"]["x"], "a number in 1..3");
        let trace: Value = serde_json::from_str(&sandbox.read("t.json")).unwrap();
        let lies = trace["rounds"][1]["byzantine"].as_object().unwrap().values().map(|it| &it["shows"]);
        assert_eq!(lies.collect::<Vec<_>>(), [&shows]);
        sandbox.run_line("replay t.json").exits(1).says(told);
    }
    let sandbox = script("memory(x = 1)\nexposes(x = range(1, 3))", "pass", "max(here.values(\"x\")) > 2");
    sandbox.run_line("check t.star -n 3 -f 1").exits(0);
}

#[test]
fn a_scenario_cannot_show_what_is_not_declared() {
    let sandbox = script(FIELDS, "pass", "here.count(x = 3) > 0");
    sandbox.run_line("check t.star -n 3 -f 1 --trace t.json").exits(1);
    for (shows, cause) in [
        (r#""x": 4"#, "`x` must be a number in 1..3, not 4"),
        (r#""mode": "mild""#, r#"`mode` must be one of "calm", None, "wild""#),
        (r#""chief": 9"#, "ID 9 is out of range"),
    ] {
        sandbox.write("edited.json", sandbox.read("t.json").replace(r#""x": 3"#, shows));
        sandbox.run_line("replay edited.json").refuses(cause);
    }
}

#[test]
fn mistakes_name_their_cause() {
    let number = "memory(x = 0)\nexposes(x = lambda n: range(n))";
    for (declarations, first_round, alarm, cause) in [
        (number, "me.x = here.n", "False", "it shows x = 3, but declares that `x` is a number in 0..2"),
        (number, "me.x = (1, 2)", "False", "the exposed field `x` cannot show (1, 2)"),
        (number, "pass", "here.count(x = \"one\")", "it asks for x = \"one\""),
        (number, "pass", "here.values(\"y\")", "a question cannot ask for `y`"),
        (number, "pass", "here.values()", "`values` takes the name of one field"),
        ("memory(x = None)\nexposes(x = range(2))", "pass", "False", "it shows x = None"),
        ("memory(x = None)\nexposes(x = ID)", "me.x = 4", "False", "None or an ID in 1..3"),
        ("memory(x = 0)\nexposes(\"x\")", "pass", "False", "give any other its values"),
        ("memory(x = 0)\nexposes(x = 5)", "pass", "False", "the values of `x` must be a range or a list, not 5"),
        ("memory(x = 0)\nexposes(x = lambda f: range(f))", "pass", "False", "`x` must have from 1 to 4096 values"),
        ("memory(x = 0)\nexposes(x = [CLOCKWISE])", "pass", "False", "each value of `x` must be"),
        ("memory(x = False)\nexposes(\"x\")", "pass", "here.shown_by(1, \"x\")", "has no declared values to read"),
    ] {
        script(declarations, first_round, alarm).run_line("check t.star -n 3 -f 0").refuses(cause);
    }
    // A value is shown only when a round begins, so one that is mended in the same step is no mistake.
    script(number, "me.x = 7; me.x %= here.n", "False").run_line("check t.star -n 3 -f 0").exits(0);
}

#[test]
fn programs_that_show_other_values_differ() {
    let sandbox = script("memory(x = 0)\nexposes(x = range(2))", "me.x = 1", "False");
    sandbox.write("other.star", sandbox.read("t.star").replace("me.x = 1", "me.x = 0"));
    sandbox.write("wider.star", sandbox.read("t.star").replace("range(2)", "range(3)"));
    sandbox.run_line("diff t.star t.star -n 3 -f 0").exits(0);
    sandbox.run_line("diff t.star other.star -n 3 -f 0").exits(1).says("then shows x = 1");
    sandbox.run_line("diff t.star wider.star -n 3 -f 0").refuses("they must expose the same values");
}
