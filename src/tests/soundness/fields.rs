//! Resetting the fields of a script after their last use changes no verdict.

use super::Size;
use super::prover::prove;
use crate::automaton::{Automaton, Kept};
use crate::explore::Reductions;
use crate::fixtures::random::seeds;
use crate::program::{Goal, Instance, Property, Switches};
use fastrand::Rng;

const SIZE: Size = Size { n: 3, f: 1, switches: Switches::NONE };

fn script(text: String, size: Size) -> Instance {
    size.of(crate::tests::script(text))
}

/// Fields are read under conditions on other fields, so that a read can be hidden by a reset that came too soon.
fn random_script(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let field = |rng: &mut Rng| format!("me.{}", rng.char('a'..='d'));
    let mut text =
        "about('test', '')\nmemory(a = 0, b = 0, c = 0, d = 0)\ndef last_round():\n    return 5\n".to_owned();
    text += "def step(me, here):\n";
    for round in [1, 1, 2, 2, 3, 4] {
        let value = ["here.count()".to_owned(), "here.rank()".to_owned(), field(&mut rng) + " + 1"];
        let (guard, target, value) =
            (field(&mut rng), field(&mut rng), &value[rng.usize(..if round == 1 { 2 } else { 3 })]);
        text +=
            &format!("    if here.round == {round} and {guard} != {}:\n        {target} = {value}\n", rng.usize(1..3));
    }
    let (first, second) = (field(&mut rng), field(&mut rng));
    let wire = format!("{first} == {} and {second} == {}", rng.usize(1..4), rng.usize(1..4));
    text + &format!("    return stay(terminate = here.round == 5 and not ({wire}))\n")
}

#[test]
fn random_scripts_have_the_verdicts_that_the_literal_search_finds() {
    let (goal, mut verdicts) = (Goal::Properties(vec![Property::RoundBound]), [0, 0]);
    for seed in seeds(30) {
        let instance = script(random_script(seed), SIZE);
        let holds = !SIZE.has_breach(&instance, &goal);
        assert_eq!(prove(&instance, &goal, Reductions::ALL, u64::MAX).is_some(), holds, "{}", random_script(seed));
        verdicts[usize::from(holds)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 5), "{verdicts:?}");
}

#[test]
fn comparisons_of_the_round_are_those_of_numbers() {
    let step = "here.round < 3 or here.round == 7.0 or (here.round) >= 20 and here.round != 25 or here.round <= -1";
    let text = format!(
        "about('test', '')\nmemory(a = False)\ndef last_round():\n    return 30\ndef step(me, here):\n    return go(CLOCKWISE) if {step} else stay()\n"
    );
    let automaton = Automaton::compile(&script(text, SIZE), 30, Kept::Nothing, &|| false).unwrap();
    let moving: Vec<usize> = (1..=30).filter(|round| automaton.table(round - 1).moves.len() > 1).collect();
    assert_eq!(moving, [1, 2, 7, 20, 21, 22, 23, 24, 26, 27, 28, 29, 30]);
}

#[test]
fn comparisons_of_an_id_tell_apart_just_the_ids_that_they_name() {
    let text = "about('test', '', ids = '1..n')\ndef last_round():\n    return 1\ndef step(me, here):\n    \
        return go(CLOCKWISE) if me.id < 3 or me.id == 5 or me.id >= 8 else stay()\n";
    let automaton =
        Automaton::compile(&script(text.to_owned(), Size { n: 9, ..SIZE }), 1, Kept::Nothing, &|| false).unwrap();
    assert_eq!(**automaton.blocks(0), [0b1_1001_0011, 0b0_0110_1100]);
}

#[test]
fn counts_that_are_never_read_again_do_not_multiply() {
    let text = "about('test', '')\nmemory(a = 0, b = 0, c = 0)\ndef last_round():\n    return 4\ndef step(me, here):\n    \
        if here.round == 1:\n        me.a = here.count()\n    \
        if here.round == 2:\n        me.b = here.count() + me.a % 2\n    \
        if here.round == 3:\n        me.c = here.count()\n    return stay()\n";
    let instance = script(text.to_owned(), Size { n: 9, ..SIZE });
    let memories = |kept: Kept<'_>| {
        let automaton = Automaton::compile(&instance, 4, kept, &|| false).unwrap();
        [1, 2, 3].map(|round| automaton.memories_after(round))
    };
    assert_eq!((memories(Kept::Nothing), memories(Kept::Count)), ([9, 1, 1], [9, 81, 729]));
}

/// The counter is read only while it runs, so each guess that resets it too soon sees one more read.
#[test]
fn a_long_countdown_does_not_keep_other_fields_alive() {
    for first_round in ["here.round == 1", "here.round - 1 == 0"] {
        let text = format!(
            "about('test', '')\nmemory(a = 0, left = 0, runs = False)\ndef last_round():\n    return 70\ndef step(me, here):\n    \
            if {first_round}:\n        me.a = here.count()\n        me.left = 50\n        me.runs = True\n    \
            if me.runs:\n        me.left -= 1\n        me.runs = me.left > 0\n        return go(CLOCKWISE)\n    return stay()\n"
        );
        let automaton = Automaton::compile(&script(text, SIZE), 70, Kept::Nothing, &|| false).unwrap();
        assert_eq!(automaton.memories_after(30), 1);
        assert_eq!([49, 50].map(|round| automaton.table(round).moves.len() > 1), [true, false]);
    }
}

#[test]
fn a_script_with_a_list_may_keep_an_id_that_it_never_reads() {
    let goal = Goal::Properties(vec![Property::RoundBound]);
    let proof = |is_done: &str| {
        let text = format!(
            "about('test', '')\nmemory(last = None)\nexposes_list('met')\ndef last_round():\n    return 2\ndef step(me, here):\n    \
            if here.round == 1:\n        me.last = here.lowest(above = me.id)\n        return stay()\n    return stay(terminate = {is_done})\n"
        );
        prove(&script(text, SIZE), &goal, Reductions::ALL, u64::MAX)
    };
    assert!(proof("True").unwrap().reductions.has(crate::explore::Reduction::Interchangeable));
    assert!(proof("me.last == None").is_none() && proof("getattr(me, 'last') == None").is_none());
}

/// Otherwise the process aborts.
#[test]
fn a_thread_may_end_as_the_last_to_hold_a_script() {
    let instance = script(random_script(0), SIZE);
    let compile = move || Automaton::compile(&instance, 5, Kept::Nothing, &|| false).is_ok();
    assert!(std::thread::spawn(compile).join().unwrap());
}
