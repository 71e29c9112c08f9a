//! Steps that compare IDs, against the literal search. Their proofs rest on comprehensions over deferred sets, on
//! comparisons that ask for no number, and on diagrams that count lower and higher IDs.

use super::views::{certify, proofs_by_views};
use super::{decide, script};
use crate::checker::Proof;
use crate::checker::automaton::{Node, Question};
use crate::program::{Goal, Instance, Property, Request, Switches};
use crate::verdict::Verdict;

/// Each is a small whole number.
const NUMBERS: [&str; 24] = [
    "int(me.id == max(here.all()))",
    "int(min(here.all()) == me.id)",
    "max(here.all())",
    "min(here.all(above = 1) | ids(3))",
    "max(here.all(flag = True) | ids(2))",
    "max(ids(1, 2, 3) - here.all(flag = True) | ids(1))",
    "max(here.all(), key = lambda r: -r)",
    "max([r for r in here.all() if r <= me.id])",
    "min([4 - r for r in here.all()])",
    "len([r for r in here.all() if r < me.id])",
    "len([0 for r in here.all(flag = True) if r != 2 if r != me.id])",
    "sum([1 for r in here.all() if r > me.id])",
    "sum([r for r in here.all()]) // 2",
    "int(all([me.id <= r for r in here.all()]))",
    "int(any([r > me.id for r in here.all(flag = True)]))",
    "[(r // 2, 1) for r in here.all()][-1][0]",
    "int([r > 1 for r in here.all()] == [False, True])",
    "len([r for r in here.all() if r in here.all(flag = True)])",
    "int(here.lowest() == me.id)",
    "int(here.lowest(above = me.id) == None)",
    "int(here.lowest(flag = True) != None)",
    "int(here.count(up_to = me.id) == 1)",
    "here.count(above = me.id, flag = True)",
    "int(here.count(flag = False) == here.count())",
];

/// Robots raise a flag by `first` in round 1. They break the round bound if `second` equals `alarm` in round 2.
fn alarmed(first: &str, second: &str, alarm: usize) -> String {
    format!(
        "about('t', ids = '1..n', start = 'gathered')\nmemory(flag = False)\nexposes('flag')\n\
         def last_round():\n    return 2\n\
         def step(me, here):\n    if here.round == 1:\n        me.flag = {first} == 1\n        return stay()\n    \
         return stay(terminate = {second} + 2 * int(me.flag) != {alarm})\n"
    )
}

fn counts_a_side(proof: &Proof) -> bool {
    let is_a_side = |node: &Node| matches!(node, Node::Ask(Question::Lower(_) | Question::Higher(_), _));
    matches!(proof, Proof::Views { automaton, .. } if automaton.nodes.iter().any(is_a_side))
}

#[test]
fn a_value_is_ruled_out_just_if_no_run_reaches_it() {
    let (goal, mut by_a_side) = (Goal::Properties(vec![Property::RoundBound]), 0);
    for ((index, second), alarm) in itertools::iproduct!(NUMBERS.into_iter().enumerate(), 0..=4) {
        let text = alarmed(NUMBERS[(5 * index + alarm) % NUMBERS.len()], second, alarm);
        let switches = Switches { equivocate: index % 4 == 3, ..Switches::NONE };
        let request = Request { n: 3, f: Some(index % 2), switches, ..Request::default() };
        let instance = Instance::new(script(text.clone()), &request).unwrap();
        let holds = decide(&instance, &goal, None).report.verdict == Verdict::Holds;
        let proofs = proofs_by_views(&instance, &goal);
        assert_eq!(holds, !proofs.is_empty(), "{text}");
        proofs.iter().for_each(|found| certify(&instance, &goal, found));
        by_a_side += usize::from(proofs.iter().any(|found| counts_a_side(&found.proof)));
    }
    assert!(by_a_side >= 10, "only {by_a_side} proofs count a side");
}

/// Run for robots that are not here, these would count too many.
#[test]
fn a_script_may_give_the_built_in_names_another_meaning_and_a_body_may_have_effects() {
    let goal = Goal::Properties(vec![Property::RoundBound]);
    for (prelude, number, is_reached) in [
        ("def max(items):\n    return len(items)\n", "max(here.all())", true),
        ("def len(items):\n    return items[0] + 2\n", "len([1 for r in here.all()])", true),
        (
            "def tally(seen):\n    seen.append(1)\n    return len(seen)\n",
            "len([tally(seen) for r in here.all(above = 2)] + seen) + 1",
            true,
        ),
        (
            "def tally(seen):\n    seen.append(1)\n    return len(seen)\n",
            "len([tally(seen) for r in here.all(above = 3)] + seen)",
            false,
        ),
    ] {
        let text = format!(
            "about('t', ids = '1..n', start = 'gathered')\n{prelude}def last_round():\n    return 1\n\
             def step(me, here):\n    seen = []\n    return stay(terminate = {number} != 3)\n"
        );
        let request = Request { n: 3, f: Some(0), ..Request::default() };
        let instance = Instance::new(script(text.clone()), &request).unwrap();
        assert_eq!(decide(&instance, &goal, None).report.verdict == Verdict::Violated, is_reached, "{text}");
        assert_eq!(proofs_by_views(&instance, &goal).is_empty(), is_reached, "{text}");
    }
}
