//! The default against the best single way of searching, on random scripts. It should take at most five times as long,
//! plus a second.

use crate::measure::measure;

const PROGRAMS: u64 = 12;
const TIME_LIMIT: &str = "--time-limit 3s";

const REDUCTIONS: [&str; 14] = [
    "automaton",
    "symmetry",
    "decide-when-observed",
    "whereabouts",
    "forget-ports",
    "cohorts",
    "focus",
    "forget-lists",
    "interchangeable",
    "company",
    "cuts",
    "census",
    "lower-bounds",
    "sampling",
];
const TESTS: [&str; 8] = [
    "here.count() > 1",
    "here.count() == here.k - 1",
    "here.rank() == 0",
    "here.count(flag = True) > here.f",
    "here.count(arrived = CLOCKWISE) == 1",
    "here.find(1) != None",
    "me.id <= 2",
    "me.flag",
];
const ACTIONS: [&str; 5] = ["stay()", "go(CLOCKWISE)", "go(COUNTERCLOCKWISE)", "follow(1)", "go(here.lower_port())"];

/// Leaders collect the robots, and random rounds follow. A robot runs on if a counter then has one rare value.
fn random_script(seed: u64) -> String {
    let mut dice = fastrand::Rng::with_seed(seed);
    let mut any = |options: &[&'static str]| options[dice.usize(..options.len())];
    let (raises, counts, turns) = (any(&TESTS), any(&TESTS), any(&TESTS));
    let (first, second, rare) = (any(&ACTIONS), any(&ACTIONS), any(&["1", "2", "3", "4"]));
    format!(
        "about('random', ids = '1..n')\nmemory(leader = None, flag = False, count = 0)\nexposes('flag')\n\
         def last_round(n):\n    return n + 5\n\
         def step(me, here):\n    if here.round <= here.n:\n        if me.id <= here.f + 1:\n            return go(CLOCKWISE)\n        \
         me.leader = me.leader or here.lowest(up_to = here.f + 1)\n        return follow(me.leader) if me.leader else stay()\n    \
         if here.round == here.n + 5:\n        return stay(terminate = not (me.count == {rare} and me.flag and here.count() == 1))\n    \
         me.count += int({counts})\n    me.flag = {raises}\n    return {first} if {turns} else {second}\n"
    )
}

/// Returns whether the default decides all that any way does, and alike.
pub fn strategies() -> bool {
    println!("\n| seed | verdict | default, s | best single way | its time, s | share of 5 × that + 1 s |");
    println!("| ---: | --- | ---: | --- | ---: | ---: |");
    let directory = tempfile::tempdir().expect("a directory for the scripts");
    let agrees = |&seed: &u64| {
        let path = directory.path().join(format!("{seed}.star"));
        std::fs::write(&path, random_script(seed)).expect("the script can be written");
        let check = format!("{} -n {} -f 1 --property round-bound --no-certify", path.display(), 4 + seed);
        let default = measure(&format!("{check} --time-limit 16s"), 2);
        let ways = REDUCTIONS.iter().map(|name| format!("--without {name}")).chain(["--no-reduction".to_owned()]);
        let runs = ways.map(|way| (measure(&format!("{check} {way} {TIME_LIMIT}"), 2), way));
        let decided = runs.filter(|(run, _)| run.verdict != "incomplete");
        let Some((best, way)) = decided.min_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds)) else {
            println!("| {seed} | {} | {:.2} | none | | |", default.verdict, default.seconds);
            return true;
        };
        let share = 100.0 * default.seconds / (5.0 * best.seconds + 1.0);
        println!(
            "| {seed} | {} | {:.2} | `{way}` | {:.2} | {share:.0}% |",
            default.verdict, default.seconds, best.seconds
        );
        default.verdict == best.verdict
    };
    (0..PROGRAMS).filter(|seed| !agrees(seed)).count() == 0
}
