//! A forged certificate for each check of a shard's part, and of companions.

use crate::tools::{Claim, Prover, Sketch, stays};
use ringcheck_checker::base::{Poll, Set};
use ringcheck_checker::rules::{Case, Landmark, Rule, Step};
use ringcheck_checker::{Proof, check_part};
use ringcheck_model::model::{Action, Bound, IdSpace, Lemma};
use ringcheck_model::program::Switches;
use ringcheck_model::ring::Way;

const IN_A_CASE: Rule = Rule::Landmark { landmark: Landmark::Case, hosts: None };

/// Its lemma fails just if robot 1 is honest.
fn robot_one_quits() -> Claim {
    let step =
        Sketch::new(1, |_, view| if view.my_id_in(1..=1) { Action::stay().and_terminate() } else { Action::stay() });
    step.with_lemma(|| Lemma::each("runs", Bound::True, |_, robot| Some((!robot.is_terminated()).into())))
        .claim(3, 3, 1)
}

/// The least invariants for the order 1, 2.
fn both_cases(claim: &Claim) -> Vec<Case> {
    let prover = Prover::new(claim);
    let mut attempt = prover.begin();
    prover.add_cases(&mut attempt, &[1, 2], |case| prover.add(case, IN_A_CASE, 0, prover.horizon()).unwrap());
    let Some(Step::Cases(cases)) = attempt.steps.pop() else { unreachable!() };
    cases
}

#[test]
fn a_part_shows_its_own_cases_and_no_more() {
    let claim = robot_one_quits();
    let cases = both_cases(&claim);
    let part = |order: &[u8], cases: &[Case]| Proof::Part {
        automaton: Prover::new(&claim).automaton,
        order: order.to_vec(),
        cases: cases.to_vec(),
    };
    let judge =
        |part: Proof| check_part(&claim.instance, &claim.goal, &part, Poll(&|_| false)).map_err(|it| it.to_string());
    assert!(judge(part(&[1, 2], &cases[1..])).is_ok());
    claim.refuses(&part(&[1, 2], &cases[1..]), "only a part");
    for (forged, reason) in [
        (part(&[1, 2], &cases), "no step shows"),
        (part(&[1, 2], &cases[..1]), "no step shows"),
        // First in its order, the case must cover the runs in which robot 1 is honest too.
        (part(&[2, 1], &cases[1..]), "the first layer lacks"),
        (part(&[1, 3], &cases[1..]), "a case is astray"),
        (part(&[2], &cases[1..]), "no case has an honest robot"),
        (Proof::Exhaustion, "it is no part"),
    ] {
        assert!(judge(forged).is_err_and(|refusal| refusal.contains(reason)), "{reason}");
    }
}

fn with(companions: u128) -> Rule {
    Rule::Landmark { landmark: Landmark::CaseWith(Set(companions)), hosts: None }
}

#[test]
fn a_companion_must_be_honest_and_not_the_landmark() {
    let applies = |claim: &Claim, honest: Option<u8>, rule: Rule| {
        let prover = Prover::new(claim);
        let mut attempt = prover.begin();
        attempt.facts.honest = honest;
        prover.add(&mut attempt, rule, 0, 1).is_ok()
    };
    let plain = stays().claim(3, 3, 0);
    assert!(applies(&plain, Some(1), with(0b110)));
    assert!(!applies(&plain, None, with(0b10)) && !applies(&plain, None, with(0)));
    assert!(!applies(&plain, Some(1), with(0b11)) && !applies(&plain, Some(1), with(0b1000)));
    assert!(!applies(&stays().claim(3, 3, 1), Some(1), with(0b10)));
    assert!(!applies(&stays().with_ids(IdSpace::UpToBound).claim(3, 3, 0), Some(1), with(0b10)));
    assert!(!applies(
        &plain,
        Some(1),
        Rule::Landmark { landmark: Landmark::CaseWith(Set(0b10)), hosts: Some(Set(0b111)) }
    ));
    let mut visits = stays();
    visits.about = visits.about.counts_visits();
    assert!(!applies(&visits.claim_under(3, 0, Switches::default()), Some(1), with(0b10)));
}

#[test]
fn the_landmark_and_its_companions_are_judged_too() {
    for odd_one in 0..=3 {
        let step = Sketch::new(1, move |_, view| match view.my_id_in(odd_one..=odd_one) {
            true => Action::go(Way::Clockwise).and_terminate(),
            false => Action::stay(),
        });
        let lemma = || Lemma::each("runs", Bound::True, |_, robot| Some((!robot.is_terminated()).into()));
        let claim = step.with_lemma(lemma).claim(3, 3, 0);
        let prover = Prover::new(&claim);
        let mut attempt = prover.begin();
        prover.add_cases(&mut attempt, &[1], |case| prover.add(case, with(0b10), 0, 1).unwrap());
        assert_eq!(claim.check(&prover.proof(&attempt)).is_ok(), odd_one == 0, "robot {odd_one}");
    }
}
