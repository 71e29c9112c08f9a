//! Proofs with deferred sets of IDs, against the literal search.

use super::views::{certify, proofs_by_views};
use super::{decide, script};
use crate::checker::Proof;
use crate::explore::Reductions;
use crate::program::{Goal, Instance, Property, Request, Switches};
use crate::verdict::Verdict;

const SEEN: [&str; 6] = [
    "here.all()",
    "here.all(up_to = me.id - 1)",
    "here.all(above = me.id)",
    "here.all(flag = True)",
    "here.all(arrived = CLOCKWISE)",
    "ids(here.lowest())",
];
const UPDATES: [&str; 6] =
    ["me.met |= seen", "me.met = seen | me.met", "me.met |= seen - me.met", "me.met = seen", "me.met = ids()", "pass"];
const NUMBERS: [&str; 10] = [
    "len(seen - me.met)",
    "len(seen - me.met)",
    "len(me.met)",
    "len(me.met | seen) - len(me.met)",
    "len(me.met & seen)",
    "len(me.met - seen)",
    "int(me.id in me.met)",
    "int(seen & me.met == seen)",
    "int(ids() == seen - me.met)",
    "len((ids(1, 2) - seen) | (seen & ids(3)))",
];

/// It stores and walks for a few rounds. Then it runs on, and so breaks the round bound, if a number equals `alarm`.
fn random_script(seed: u64, alarm: usize) -> String {
    let mut dice = fastrand::Rng::with_seed(seed);
    let mut any = |options: &[&'static str]| options[dice.usize(..options.len())];
    let (seen, start, rounds) = (any(&SEEN), any(&["gathered", "anywhere"]), any(&["2", "3"]));
    let (first, second, test, number) = (any(&UPDATES[..4]), any(&UPDATES), any(&NUMBERS), any(&NUMBERS));
    format!(
        "about('t', ids = '1..n', start = '{start}')\nmemory(met = ids(), flag = False, moves = 0)\nexposes('flag')\n\
         def last_round():\n    return {rounds} + 1\n\
         def step(me, here):\n    seen = {seen}\n    \
         if here.round > {rounds}:\n        return stay(terminate = {number} + me.moves != {alarm})\n    \
         if here.round == 1 or {test} > 0:\n        {first}\n        me.moves += 1\n        return go(CLOCKWISE)\n    \
         {second}\n    me.flag = True\n    return stay()\n"
    )
}

fn has_proof_with_deferred_sets(instance: &Instance, goal: &Goal) -> bool {
    let mut proofs = proofs_by_views(instance, goal);
    proofs.retain(|found| matches!(&found.proof, Proof::Views { automaton, .. } if automaton.defers_sets));
    proofs.iter().take(1).for_each(|found| certify(instance, goal, found));
    !proofs.is_empty()
}

#[test]
fn no_size_that_a_run_reaches_is_ruled_out() {
    let (goal, mut proved, mut reached) = (Goal::Properties(vec![Property::RoundBound]), 0, 0);
    for (seed, alarm) in itertools::iproduct!(0..24, 1..=5) {
        let switches = Switches { equivocate: seed % 8 == 7, crash: seed % 8 == 3, ..Switches::NONE };
        let request = Request { n: 3, f: Some(usize::from(seed % 4 == 3)), switches, ..Request::default() };
        let text = random_script(seed, alarm);
        let instance = Instance::new(script(text.clone()), &request).unwrap();
        let is_reached = decide(&instance, &goal, None).report.verdict == Verdict::Violated;
        let is_proved = has_proof_with_deferred_sets(&instance, &goal);
        assert!(!(is_reached && is_proved), "{text}");
        (proved, reached) = (proved + usize::from(is_proved), reached + usize::from(is_reached));
    }
    assert!(proved >= 15 && reached >= 30, "{proved} proved, {reached} reached");
}

#[test]
fn tickets_has_a_proof_and_its_broken_edits_have_none() {
    let tickets = include_str!("../../benches/corpus/tickets.star");
    let hasty = tickets.replace("me.ticket = here.rank()", "me.ticket = here.rank() // 2");
    let forgetful = tickets.replace("me.believed |= claims", "me.believed = claims");
    let credulous = tickets.replace("claims & me.believed == claims", "len(claims - me.believed) < 2");
    let short = tickets.replace("return n * n", "return n * n - 2");
    for (text, holds) in
        [(tickets.to_owned(), true), (hasty, false), (forgetful, false), (credulous, false), (short, false)]
    {
        let request = Request { n: 4, f: Some(2), ..Request::default() };
        let (instance, goal) = (Instance::new(script(text.clone()), &request).unwrap(), Goal::all_properties());
        assert_eq!(has_proof_with_deferred_sets(&instance, &goal), holds, "{text}");
        let verdict = decide(&instance, &goal, Some(Reductions::ALL)).report.verdict;
        assert_eq!(verdict, if holds { Verdict::Holds } else { Verdict::Violated }, "{text}");
    }
}
