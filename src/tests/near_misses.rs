//! Pairs of questions that differ in one assumption, of which one holds and the other does not.
//!
//! Views must prove the first. No tactic may prove the second, and the checker must refuse the first one's proofs for it.

use super::views::{certify, proofs_by_views};
use super::{decide, script};
use crate::checker::base::Poll;
use crate::explore::Reductions;
use crate::program::{Goal, Instance, Request};
use crate::tests::soundness::prover::prove;
use crate::verdict::Verdict;

/// A question is n, f and the switches as a report has them.
type Asked<'a> = (usize, usize, &'a str);

#[track_caller]
fn assert_told_apart(text: &str, holding: Asked<'_>, failing: Asked<'_>) {
    let [holding, failing] = [holding, failing].map(|(n, f, switches)| {
        let switches = serde_json::from_str(&format!("{{{switches}}}")).unwrap();
        Instance::new(script(text.to_owned()), &Request { n, f: Some(f), switches, ..Request::default() }).unwrap()
    });
    let (goal, missed) = (Goal::of(&holding), Goal::of(&failing));
    assert_eq!(decide(&failing, &missed, Some(Reductions::ALL)).report.verdict, Verdict::Violated);
    assert_eq!(proofs_by_views(&failing, &missed).first().map(|found| &found.summary), None);
    assert!(prove(&failing, &missed, Reductions::ALL, 100_000).is_none());
    let proofs = proofs_by_views(&holding, &goal);
    assert!(!proofs.is_empty(), "views do not prove it");
    for found in &proofs {
        certify(&holding, &goal, found);
        assert!(crate::checker::check(&failing, &missed, &found.proof, Poll(&|_| false)).is_err(), "{}", found.summary);
    }
}

/// All start together, and do `first`. In round 2 a robot runs on, and so breaks the round bound, where `alarm` is true.
fn alarmed(declarations: &str, first: &str, alarm: &str) -> String {
    format!(
        "about('t', ids = '1..n', start = 'gathered', goal = 'lemmas')\n{declarations}\n\
         def step(me, here):\n    if here.round == 1:\n        {first}\n    return stay(terminate = not ({alarm}))\n\
         def last_round():\n    return 2\ndef lemmas():\n    return [lemma('true', each = lambda round, robot: True)]\n"
    )
}

#[test]
fn a_leader_gets_away_by_vanishing_or_crashing_unless_it_is_trusted() {
    let first = "me.led = here.find(1) != None; return follow(1)";
    let text = alarmed("memory(led = False)", first, "me.led and here.find(1) == None");
    assert_told_apart(&text, (4, 1, ""), (4, 1, r#""vanish": true"#));
    for fault in ["vanish", "crash"] {
        let [first, second] = [1, 2].map(|id| format!(r#""{fault}": true, "trusted": [{id}]"#));
        assert_told_apart(&text, (4, 1, &first), (4, 1, &second));
    }
}

/// The reduced searches know only the goal of dispersion, so it takes this to put focus on trial.
#[test]
fn focus_lets_a_leader_vanish() {
    let text = "about('t', ids = '1..n')\nmemory(led = False)\ndef last_round():\n    return 2\ndef step(me, here):\n    \
        if here.round == 1:\n        me.led = here.find(1) != None\n        return follow(1)\n    \
        return stay(terminate = not me.led or here.find(1) != None)\n";
    for vanish in [false, true] {
        let switches = crate::program::Switches { vanish, ..Default::default() };
        let request = Request { n: 3, f: Some(1), switches, ..Request::default() };
        let instance = Instance::new(script(text.to_owned()), &request).unwrap();
        let goal = Goal::properties(&instance, &["round-bound".to_owned()]).unwrap();
        assert_eq!(prove(&instance, &goal, Reductions::ALL, 100_000).is_none(), vanish);
    }
}

#[test]
fn a_trusted_id_that_no_robot_may_have_is_no_case() {
    let text = include_str!("../../examples/gather.star").replace("\"1..n\"", "\"1..U\"");
    let request = |id_bound: usize| Request {
        n: 4,
        f: Some(1),
        id_bound: Some(id_bound),
        switches: serde_json::from_str(r#"{"trusted": [1]}"#).unwrap(),
        ..Request::default()
    };
    let [exact, loose] = [4, 5].map(|it| Instance::new(script(text.clone()), &request(it)).unwrap());
    assert!(!proofs_by_views(&exact, &Goal::of(&exact)).is_empty());
    assert!(proofs_by_views(&loose, &Goal::of(&loose)).is_empty());
}

#[test]
fn ports_agree_only_on_an_oriented_ring() {
    let text = alarmed("", "return go(CLOCKWISE)", "here.lower_port() != CLOCKWISE");
    assert_told_apart(&text, (5, 1, r#""oriented": true"#), (5, 1, ""));
    let abreast = "about('t', goal = 'lemmas')\ndef step(me, here):\n    \
        return go(CLOCKWISE, terminate = here.round == 2 and here.count(arrived = COUNTERCLOCKWISE) == 0)\n\
        def last_round():\n    return 2\ndef lemmas():\n    return [lemma('true', each = lambda round, robot: True)]\n";
    assert_told_apart(abreast, (5, 0, r#""oriented": true"#), (5, 0, ""));
}

#[test]
fn one_edge_may_be_missing_for_the_robots_at_both_its_ends() {
    let dynamic = r#""dynamic": true, "k": 2"#;
    assert_told_apart(&alarmed("", "return stay()", "not here.is_open(CLOCKWISE)"), (4, 0, ""), (4, 0, dynamic));
    assert_told_apart(include_str!("../../examples/explore.star"), (5, 0, r#""k": 2"#), (5, 0, dynamic));
    assert_told_apart(include_str!("../../examples/patrol.star"), (4, 0, dynamic), (4, 1, dynamic));
}

#[test]
fn each_goal_is_missed_by_a_little() {
    let trusted = |id: usize| format!(r#""trusted": [{id}]"#);
    assert_told_apart(include_str!("../../examples/gather.star"), (5, 2, &trusted(1)), (5, 2, &trusted(2)));
    assert_told_apart(include_str!("../../examples/explore.star"), (5, 1, &trusted(1)), (5, 1, &trusted(2)));
    assert_told_apart(include_str!("../../examples/explore.star"), (5, 0, r#""k": 2"#), (5, 0, r#""k": 1"#));
    let spread = include_str!("../../examples/spread.star").replace("at_least = n // k", "at_least = 2");
    assert_told_apart(&spread, (6, 0, r#""k": 3"#), (6, 0, r#""k": 4"#));
}

#[test]
fn a_vote_needs_an_honest_majority() {
    let equivocate = r#""equivocate": true"#;
    assert_told_apart(
        include_str!("../../examples/vote.star"),
        (4, 1, equivocate),
        (4, 1, r#""equivocate": true, "faulty": 2"#),
    );
}

#[test]
fn a_liar_shows_one_value_of_a_long_range_to_all_unless_it_equivocates() {
    let text = "about('t', ids = '1..n', start = 'gathered', goal = 'gathering')\nmemory(x = 0)\nexposes(x = range(130))\n\
        def last_round():\n    return 1\ndef step(me, here):\n    \
        return go(CLOCKWISE, terminate = True) if here.shown_by(1, 'x') in (128, 129) else stay(terminate = True)\n";
    assert_told_apart(text, (3, 1, ""), (3, 1, r#""equivocate": true"#));
    let text =
        alarmed("memory(x = 5)\nexposes(x = range(1000000000))", "return stay()", "here.count(x = 999999999) > 1");
    assert!(!proofs_by_views_of(&text, 1).is_empty() && proofs_by_views_of(&text, 2).is_empty());
}

fn proofs_by_views_of(text: &str, f: usize) -> Vec<crate::prove::Found> {
    let request = Request { n: 4, f: Some(f), ..Request::default() };
    let instance = Instance::new(script(text.to_owned()), &request).unwrap();
    proofs_by_views(&instance, &Goal::of(&instance))
}
