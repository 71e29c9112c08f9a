//! Scripts through the command line: `new`, `list`, `load`, variants and the language itself.

#![cfg(feature = "scripts")]

use crate::common::{Outcome, Sandbox};
use serde_json::Value;

const WALK: &str = include_str!("../../examples/walk.star");

fn run(sandbox: &Sandbox, line: &str) -> Outcome {
    sandbox.run(&crate::common::process::words(line))
}

fn verdict(sandbox: &Sandbox, question: &str) -> [Value; 3] {
    let report = run(sandbox, &format!("check {question} --json --threads 1")).json();
    ["verdict", "property", "round"].map(|field| report[field].clone())
}

#[test]
fn a_copy_of_each_shipped_script_stands_alone() {
    let sandbox = Sandbox::new();
    let examples = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let files = examples.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> = files.filter_map(|file| Some(file.strip_suffix(".star")?.to_owned())).collect();
    assert!(names.len() >= 8);
    for name in names {
        run(&sandbox, &format!("new {name}.star --from {name}")).exits(0);
        run(&sandbox, &format!("list {name}.star")).exits(0).says(&format!("  my-{name}: ")).says("--lemma rounds");
    }
}

#[test]
fn a_copy_gets_the_verdicts_of_the_built_in_algorithm() {
    let sandbox = Sandbox::new();
    for (name, size, expected) in [
        ("rooted", "-n 4", "holds"),
        ("time-opt", "-n 3", "holds"),
        ("mem-opt", "-n 3", "holds"),
        ("opt", "-n 4 -f 1", "violated"),
    ] {
        run(&sandbox, &format!("new {name}.star --from {name}")).exits(0);
        let copy = verdict(&sandbox, &format!("{name}.star {size}"));
        assert_eq!((&copy[0], &copy), (&expected.into(), &verdict(&sandbox, &format!("{name} {size}"))));
    }
}

#[test]
fn new_overwrites_nothing_and_names_the_copy_after_its_file() {
    let sandbox = Sandbox::new();
    sandbox.run(&["new", "my \"idea\".star"]).exits(0);
    sandbox.run(&["list", "my \"idea\".star"]).exits(0).says("my--idea-: walk until");
    sandbox.write("mine.star", "precious");
    run(&sandbox, "new mine.star").refuses("already exists");
    assert_eq!(sandbox.read("mine.star"), "precious");
    run(&sandbox, "new mine.py").refuses("try mine.star");
    run(&sandbox, "new other.star --from otp").refuses("did you mean `opt`?");
    run(&sandbox, "new missing/other.star").refuses("missing");
    assert_eq!(run(&sandbox, "new -").exits(0).stdout, WALK);
}

#[test]
fn new_knows_the_papers_names() {
    assert_eq!(
        run(&Sandbox::new(), "new - --from Opt-Ring-Dispersion").stdout,
        include_str!("../../examples/opt.star")
    );
}

#[test]
#[cfg(unix)]
fn a_script_on_standard_input_goes_by_its_own_name() {
    let sandbox = Sandbox::new();
    sandbox.shell("ringcheck new - | ringcheck check - -n 3").exits(0).says("walk, n = 3, f = 0: holds");
    let outcome = sandbox.shell("ringcheck new - | ringcheck threshold - -f 1 --max-n 3").exits(0);
    assert!(outcome.stdout.starts_with("walk, f = 1\n"), "{outcome:?}");
    sandbox.run_line("replay ringcheck-traces/walk-n3-f1.json").exits(1);
    sandbox.shell("ringcheck replay - --with - < ringcheck-traces/walk-n3-f1.json").refuses("cannot hold both");
}

#[test]
#[cfg(target_os = "linux")]
fn reading_a_script_leaves_the_search_its_address_space() {
    let sandbox = Sandbox::new();
    sandbox.write("deep.star", format!("if 0: pass\n{}", "elif 0: pass\n".repeat(7_000)));
    for limit in ["-v 100000", "-d 50000"] {
        sandbox.shell(&format!("ulimit {limit}; ringcheck new - --from opt | ringcheck check - -n 4")).exits(0);
        sandbox.shell(&format!("ulimit -S -s 512; ulimit {limit}; ringcheck list deep.star")).refuses("limit of 200");
    }
}

#[test]
fn a_script_is_read_as_any_editor_saves_it() {
    let sandbox = Sandbox::new();
    let windows = format!("\u{feff}{}", WALK.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.clone().into_bytes(), utf16, WALK.trim_end().into()] {
        sandbox.write("walk.STAR", bytes);
        run(&sandbox, "check walk.STAR -n 3").exits(0);
    }
    sandbox.write("walk.py", WALK);
    run(&sandbox, "list walk.py").refuses("must end in .star");
    run(&sandbox, "list absent.star").refuses("cannot read absent.star");
}

#[test]
fn a_name_without_its_extension_points_to_the_file() {
    let sandbox = Sandbox::new();
    assert!(!run(&sandbox, "check my -n 3").refuses("unknown algorithm `my`").stderr.contains("my.star"));
    sandbox.write("my.star", WALK);
    run(&sandbox, "check my -n 3").refuses("a script goes by its whole file name: my.star");
}

#[test]
fn a_load_is_relative_to_the_file_that_holds_it() {
    let sandbox = Sandbox::new();
    std::fs::create_dir_all(sandbox.path("work/parts")).unwrap();
    sandbox.write("work/base.star", WALK);
    sandbox.write(
        "work/parts/hurry.star",
        "load(\"../base.star\", \"last_round\")\ndef sooner(n):\n    return last_round(n) - 1\n",
    );
    let variant = "load(\"parts/hurry.star\", \"sooner\")\nabout(\"hasty\")\nvariant_of(\"./base.star\")\n";
    sandbox.write("work/hasty.star", format!("{variant}def last_round(n):\n    return sooner(n)\n"));
    assert_eq!(verdict(&sandbox, "work/base.star -n 3")[0], "holds");
    assert_eq!(verdict(&sandbox, "work/hasty.star -n 3"), ["violated".into(), "round-bound".into(), Value::from(2)]);

    sandbox.write("work/parts/hurry.star", "def sooner(n):\n    return n - None\n");
    run(&sandbox, "list work/hasty.star").refuses("hurry.star:2:12").refuses("hasty.star:5");
    sandbox.write("work/parts/hurry.star", "load(\"../hasty.star\", \"x\")");
    run(&sandbox, "list work/hasty.star").refuses("loads itself").refuses("hurry.star:1:6");
    std::fs::remove_file(sandbox.path("work/parts/hurry.star")).unwrap();
    run(&sandbox, "list work/hasty.star").refuses("cannot read").refuses("hasty.star:1:6");
}

#[test]
fn only_a_variant_inherits_assumptions_and_the_nearest_step_wins() {
    let sandbox = Sandbox::new();
    let idle = "def idle(me, here):\n    return stay()\n";
    let borrower = "load(\"rooted\", \"last_round\", step = \"disperse\")";
    for (rest, expected) in [
        ("variant_of(\"rooted\")".to_owned(), "holds"),
        (borrower.to_owned(), "violated"),
        (format!("variant_of(\"rooted\")\n{idle}step = idle"), "violated"),
        (format!("variant_of(\"rooted\")\n{idle}replace_phase(\"dispersion\", idle)"), "violated"),
    ] {
        sandbox.write("my.star", format!("about(\"mine\")\n{rest}\n"));
        assert_eq!(verdict(&sandbox, "my.star -n 3 -f 0")[0], expected, "{rest}");
    }
}

/// The checker's own calls go into the text, so each shape of expression must come out meaning the same.
#[test]
fn inserted_calls_change_no_result() {
    let program = r##"
def same(got, wanted):
    if repr(got) != wanted:
        fail(got, "is not", wanted)

def exercise(a, b):
    same([(a + b) * (b), ((a) - (b)), (a, b,), ((a, b,), a), -(a), (a if a else (b))], "[15, -1, (2, 3), ((2, 3), 2), -2, 2]")
    pair = a, (b)
    same(pair, "(2, 3)")
    pair += (a,)  # a comment
    pair += (
        b,
    ); a *= 1 + b
    same((pair, a), "((2, 3, 2, 3), 8)")
    items = [1]
    alias = items
    items += [2]
    (items)[0] <<= 2
    same(alias, "[4, 2]")
    same(("a" + "b").replace("a", ("c")).upper(), '"CB"')
    same(f"é{a}{(a) + (b)}{[a][0]}" + "%d" % (b) + "{}".format((a)), '"\\xe9811838"')
    same({(k): (k, a) for k in (1, 2) if k not in [2]}, "{1: (1, 8)}")
    same([(lambda x: x + 1)(a), max(*(a, b)), dict(**{"x": a}), sum([True, a]), a | 1, 1 == 1.0], '[9, 8, {"x": 8}, 9, 9, True]')
    same([opposite(CLOCKWISE), len(ids())], "[COUNTERCLOCKWISE, 0]")

exercise(2, 3)
"##;
    let sandbox = Sandbox::new();
    sandbox.write("my.star", format!("{WALK}{program}"));
    run(&sandbox, "list my.star").exits(0);
    sandbox.write("my.star", format!("{WALK}{}", program.replace("exercise(2, 3)", "exercise(2, 4)")));
    run(&sandbox, "list my.star").refuses("is not");
}

#[test]
fn a_field_keeps_every_kind_of_value() {
    let script = r#"
about("keeper", ids = "1..n", start = "gathered")
memory(kept = None)
def last_round():
    return 2
def sample(me, here):
    everyone = here.all()
    return (True, -1 << 40, "text", COUNTERCLOCKWISE, (), everyone - me.id, everyone & ids(1, 9), sorted(everyone)[-1], here.k)
def step(me, here):
    if here.round == 1:
        me.kept = sample(me, here)
        return stay()
    return stay().and_settle().and_terminate() if me.id == 2 else stay(terminate = me.kept == sample(me, here))
def lemmas():
    wanted = lambda id: (True, -1099511627776, "text", opposite(CLOCKWISE), (), ids(*[i for i in (1, 2, 3) if i != id]), ids(1), 3, 3)
    return [
        lemma("kept", each = lambda round, robot: robot.memory.kept == wanted(robot.number), after = 1),
        lemma("ended", each = lambda round, robot: robot.terminated and robot.settled == (robot.id == 2), after = 2),
    ]
"#;
    let sandbox = Sandbox::new();
    sandbox.write("my.star", script);
    for lemma in ["kept", "ended"] {
        let report = run(&sandbox, &format!("check my.star -n 3 -f 0 --lemma {lemma} --json")).exits(0).json();
        assert!(report["vacuous"].is_null(), "{report}");
    }
}

#[test]
#[cfg(unix)]
fn a_script_may_come_from_standard_input() {
    Sandbox::new().shell("ringcheck new - | ringcheck check - -n 3..4").exits(0).says("walk, n = 4, f = 0: holds");
}

#[test]
fn a_lemma_numbers_ordered_ids_by_rank_though_faked_ones_lie_between() {
    let sandbox = Sandbox::new();
    let script = "
about('mine')
variant_of('rooted')
def is_ranked(round, robots):
    honest = [robots.count(lambda it: it.number == i and robots.is_with(it, i)) for i in (1, 2, 3)]
    return honest == [int(not robots.is_byzantine(i)) for i in (1, 2, 3)]
def lemmas():
    return [
        lemma('ranked', everyone = is_ranked),
        lemma('first-is-honest', everyone = lambda round, robots: not robots.is_byzantine(1)),
    ]
";
    sandbox.write("my.star", script);
    for search in ["", " --no-reduction"] {
        let check = |lemma: &str| format!("check my.star -n 3 -f 1 --fake-ids --trace t.json --lemma {lemma}{search}");
        run(&sandbox, &check("ranked")).exits(0);
        run(&sandbox, &check("first-is-honest")).exits(1);
        run(&sandbox, "replay t.json --lemma first-is-honest").exits(1);
    }
}
