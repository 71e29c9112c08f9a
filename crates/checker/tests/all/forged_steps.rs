//! A forged certificate for each check of a step, and of the goal.

use crate::tools::{Attempt, Claim, Prover, Sketch, edited, invariants, rooted, stays};
use ringcheck_checker::Proof;
use ringcheck_checker::automaton::State;
use ringcheck_checker::base::Set;
use ringcheck_checker::rules::{Case, Facts, Invariant, Landmark, Layer, Rule, Step};
use ringcheck_checker::views::{View, WitnessHint};
use ringcheck_model::model::{Action, Aim, Bound, Flag, IdSpace, Lemma, Span, Who};
use ringcheck_model::program::Switches;
use ringcheck_model::ring::{Signal, Way, narrow};

const PAIRS: Rule = Rule::Pairs { witnesses: Vec::new() };
const EVERYONE: Rule = Rule::Everyone { named: false, liars: false };
const UNSHOWN: &str = "no step shows that the goal is met after round";

fn landmark(landmark: Landmark, hosts: Option<u128>) -> Rule {
    Rule::Landmark { landmark, hosts: hosts.map(Set) }
}

fn view(text: &str) -> View {
    View::try_from(text.to_owned()).unwrap()
}

fn crashing() -> Switches {
    Switches { crash: true, ..Switches::default() }
}

fn faking() -> Switches {
    Switches { fake_ids: true, ..Switches::default() }
}

/// An invariant that lists nothing, for a premise that is checked before any view.
fn bare(rule: Rule, from: usize) -> Invariant {
    Invariant { rule, from, layers: vec![Layer { boundaries: Set(0), views: Vec::new() }] }
}

#[track_caller]
fn assert_step_refused(claim: &Claim, step: Step, reason: &str) {
    claim.refuses(&Proof::Views { automaton: Prover::new(claim).automaton, steps: vec![step] }, reason);
}

/// Shows that robots which start gathered are with one of the first f+1 of them.
fn with_one_crowd(prover: &Prover<'_>) -> Attempt {
    let (mut attempt, ids) = (prover.begin(), (1..=narrow(prover.claim.instance.f() + 1)).collect::<Vec<u8>>());
    prover.add_cases(&mut attempt, &ids, |case| {
        let host = 1 << (case.facts.honest.unwrap() - 1);
        prover.add(case, landmark(Landmark::Case, Some(host)), 0, 0).unwrap();
    });
    attempt
}

#[test]
fn no_view_of_a_least_invariant_can_be_left_out() {
    let claim = rooted().claim(3, 3, 1);
    let proof = Prover::by(&claim, PAIRS);
    claim.accepts(&proof);
    let Proof::Views { mut steps, .. } = proof.clone() else { unreachable!() };
    for (round, layer) in invariants(&mut steps)[0].layers.iter().enumerate() {
        let reason = if round == 0 { "the first layer lacks the view" } else { "is not listed" };
        for (index, view) in layer.views.iter().enumerate() {
            let edit = |edit: &dyn Fn(&mut Vec<View>)| {
                edited(&proof, |_, steps| edit(&mut invariants(steps)[0].layers[round].views))
            };
            claim.refuses(&edit(&|views| drop(views.remove(index))), reason);
            if view.floating.count_ones() > 1 {
                claim.refuses(&edit(&|views| views[index].floating &= view.floating - 1), reason);
            }
        }
    }
}

#[test]
fn a_visit_cannot_be_made_up() {
    let mut sketch = stays();
    sketch.about = sketch.about.goal(Aim::Exploration);
    let claim = sketch.claim(3, 1, 0);
    let proof = Prover::by(&claim, PAIRS);
    claim.accepts(&proof);
    let edit =
        |edit: &dyn Fn(&mut Vec<View>)| edited(&proof, |_, steps| edit(&mut invariants(steps)[0].layers[2].views));
    claim.refuses(&edit(&|views| views[0].visited = 0b11), "is not listed");
    claim.refuses(&edit(&|views| views[0].visited = 0b1001), "malformed");
    // Between them these two would list the real view, though neither matches it.
    let split =
        |views: &mut Vec<View>| *views = [0b011, 0b101].map(|visited| View { visited, ..views[0].clone() }).into();
    claim.refuses(&edit(&split), "two views have the same robots");
}

#[test]
fn no_rule_keeps_a_robot_that_may_vanish_or_counts_teams_on_a_dynamic_ring() {
    let vanishing = stays().claim_under(3, 1, Switches { vanish: true, ..Switches::default() });
    let teams = || Step::Invariant(bare(Rule::Teams { tracked: 1, arity: 2, class: Vec::new() }, 0));
    assert_step_refused(&vanishing, Step::Invariant(bare(Rule::Everyone { named: false, liars: true }, 0)), "no liars");
    assert_step_refused(&vanishing, teams(), "may be missing");
    assert_step_refused(
        &stays().claim_under(3, 1, Switches { dynamic: true, ..Switches::default() }),
        teams(),
        "dynamic",
    );
}

#[test]
fn a_malformed_view_is_refused() {
    let claim = stays().claim(3, 2, 0);
    let proof = Prover::by(&claim, PAIRS);
    let with = |text: &str| edited(&proof, |_, steps| invariants(steps)[0].layers[2].views.push(view(text)));
    claim.accepts(&with("0 2 + 0 1-2 ?;T * ? 0 2-2 ?|0-2"));
    for text in [
        "0 3 + 0 1-2 ?",
        "0 * + 0 1-2 ?",
        "0 * + 0 1-2 ?|3",
        "0 0 + 1 1-2 ?",
        "0 0 + 0 2-1 ?",
        "0 0 + 0 0-1 ?",
        "0 0 + 0 1-3 ?",
        "T 0 ? 0 1-1 ?",
        "0 0 + 0 1-2 ?;T 0 ? 1 1-1 ?",
        "1 0 + 0 1-2 ?;0 0 + 0 1-2 ?",
        "0 0 + 0 1-2 ?;1 0 + 0 1-2 ?;2 0 + 0 1-2 ?",
    ] {
        claim.refuses(&with(text), "it is malformed");
    }
    let large = stays().claim(64, 64, 0);
    let crowd = |size: usize| {
        let layers = vec![Layer { boundaries: Set(0), views: vec![view(&vec!["M 0 + 0 1-64 ?"; size].join(";"))] }];
        Step::Invariant(Invariant { rule: PAIRS, from: 0, layers })
    };
    assert_step_refused(&large, crowd(60), "the first layer lacks");
    assert_step_refused(&large, crowd(61), "it is malformed");
}

#[test]
fn an_invariant_lies_within_the_rounds() {
    let claim = stays().claim(3, 2, 0);
    let proof = Prover::by(&claim, PAIRS);
    let edit = |edit: fn(&mut Invariant)| edited(&proof, |_, steps| edit(invariants(steps)[0]));
    claim.refuses(&edit(|it| it.from = 3), "it begins after the last round");
    claim.refuses(&edit(|it| it.from = usize::MAX), "it begins after the last round");
    claim.refuses(&edit(|it| it.layers.clear()), "it has no layer, or more than there are rounds");
    claim.refuses(&edit(|it| it.from = 1), "it has no layer, or more than there are rounds");
    claim.refuses(&edit(|it| it.layers.truncate(2)), &format!("{UNSHOWN} 2"));
}

#[test]
fn a_later_step_does_not_stand_in_for_an_earlier_one() {
    let claim = stays().claim(3, 2, 0);
    let (prover, steps) = (Prover::new(&claim), [(1, 2), (0, 0), (1, 2)]);
    let mut attempt = prover.begin();
    for ((from, to), missing) in steps.into_iter().zip([Some(0), Some(1), None]) {
        prover.add(&mut attempt, PAIRS, from, to).unwrap();
        match missing {
            Some(round) => claim.refuses(&prover.proof(&attempt), &format!("{UNSHOWN} {round}")),
            None => drop(claim.accepts(&prover.proof(&attempt))),
        }
    }
}

/// Its root is a leaf of the round before, whose next state does not exist in this one.
#[test]
fn a_view_may_not_lead_to_a_state_that_does_not_exist() {
    let claim = rooted().claim(3, 3, 1);
    let forged = edited(&Prover::by(&claim, PAIRS), |automaton, steps| {
        let (root, state) = (automaton.rounds[0].states[0].root, automaton.rounds[1].states.len());
        automaton.rounds[1].states.push(State { root, ..State::default() });
        invariants(steps)[0].layers[1].views.insert(0, view(&format!("0 0 + {state} 1-3 ?")));
    });
    claim.refuses(&forged, "the automaton does not say what a robot does");
}

#[test]
fn each_premise_of_a_rule_is_checked() {
    let (plain, witness) = (stays().claim(3, 3, 1), WitnessHint { looks: Signal::EVERY, highest: false });
    let (crashes, fakes) = (stays().claim_under(3, 1, crashing()), stays().claim_under(3, 1, faking()));
    let quits = Sketch::new(2, |_, _| Action::stay().and_terminate()).claim(3, 3, 1);
    let (liars, teams) = (Rule::Everyone { named: false, liars: true }, |tracked: u8, arity: u8| Rule::Teams {
        tracked,
        arity,
        class: vec![0],
    });
    for (claim, rule, from, reason) in [
        (&plain, Rule::Pairs { witnesses: vec![witness] }, 0, "a witness may be faulty"),
        (&crashes, Rule::Pairs { witnesses: vec![witness] }, 0, "a witness may be faulty"),
        (&plain, landmark(Landmark::Case, None), 0, "it is outside any case"),
        (&plain, landmark(Landmark::Quorum, None), 0, "no quorum is known"),
        (&stays().claim(3, 3, 0), liars.clone(), 0, "there are no liars"),
        (&crashes, liars.clone(), 0, "there are no liars"),
        (&fakes, liars, 0, "there are no liars"),
        (&plain, teams(0, 2), 0, "the tracked robot may be missing"),
        (&plain, teams(4, 2), 0, "the tracked robot may be missing"),
        (&stays().with_ids(IdSpace::UpToBound).claim(3, 3, 1), teams(1, 2), 0, "the tracked robot may be missing"),
        (&crashes, teams(1, 2), 0, "the tracked robot may be missing"),
        (&fakes, teams(1, 2), 0, "the tracked robot may be missing"),
        (&quits, teams(1, 2), 1, "the tracked robot may be missing"),
        (&plain, teams(1, 1), 0, "too few or too many teams"),
        (&plain, teams(1, 17), 0, "too few or too many teams"),
        (&plain, teams(1, 2), 2, "no round is left"),
    ] {
        assert_step_refused(claim, Step::Invariant(bare(rule, from)), reason);
    }
    let in_a_case = Step::Cases([1, 2].map(|honest| Case { honest, steps: vec![bare(EVERYONE, 0)] }).to_vec());
    assert_step_refused(&plain, in_a_case, "outside any case");
}

/// The starts of this rule would fill any memory, so they must not be stored before they are looked up.
#[test]
fn a_short_first_layer_is_refused_at_once() {
    let step = Step::Invariant(bare(Rule::Everyone { named: true, liars: true }, 0));
    assert_step_refused(&stays().claim(40, 40, 5), step, "the first layer lacks");
}

#[test]
fn the_cases_must_take_in_every_run() {
    let cases = |ids: &[u8]| Step::Cases(ids.iter().map(|&honest| Case { honest, steps: Vec::new() }).collect());
    let (plain, with_spare_id) = (stays().claim(3, 3, 1), stays().with_ids(IdSpace::UpToBound).claim(3, 3, 1));
    for ids in [&[][..], &[1], &[1, 1]] {
        assert_step_refused(&plain, cases(ids), "it may be that no case has an honest robot");
    }
    assert_step_refused(&with_spare_id, cases(&[1, 2]), "it may be that no case has an honest robot");
    assert_step_refused(&with_spare_id, cases(&[1, 2, 4]), UNSHOWN);
    assert_step_refused(&plain, cases(&[1, 0]), "no robot can have the ID of a case");
    assert_step_refused(&plain, cases(&[1, 4]), "no robot can have the ID of a case");
    assert_step_refused(&stays().claim_under(3, 1, crashing()), cases(&[1]), "no case has an honest robot");
}

/// The second case is for the runs in which robot 1 will crash. Until it does, it is as honest as any.
#[test]
fn no_id_is_barred_where_robots_crash() {
    let by_cases = |claim: &Claim| {
        let prover = Prover::new(claim);
        let mut attempt = prover.begin();
        prover.add_cases(&mut attempt, &[1, 2], |case| prover.add(case, landmark(Landmark::Case, None), 0, 2).unwrap());
        prover.proof(&attempt)
    };
    let crashes = stays().claim_under(3, 1, crashing());
    crashes.accepts(&by_cases(&crashes));
    crashes.refuses(&by_cases(&stays().claim(3, 3, 1)), "if robot 2 is honest: the first layer lacks");
}

/// A robot that is alone in its view has no partner to keep the ID of. It may still have met a companion.
#[test]
fn a_kept_set_may_hold_a_companion_that_joins_later() {
    let claim = stays().claim(3, 3, 0);
    let prover = Prover::new(&claim);
    let mut facts = Facts { honest: Some(1), ..prover.begin().facts };
    facts.pairs.insert(1, [view("0 0 + 0 1-3 ?/1 1 3 1 0")].into());
    let start = &prover.invariant(&facts, landmark(Landmark::CaseWith(Set(0b10)), None), 1, 1).unwrap().layers[0].views;
    assert!(!start.is_empty() && start.iter().all(|view| view.robots[0].kept.may_hold_partner), "{start:?}");
}

#[test]
fn only_what_every_case_shows_is_kept() {
    let claim = stays().claim(3, 3, 1);
    let prover = Prover::new(&claim);
    let mut attempt = prover.begin();
    prover.add_cases(&mut attempt, &[1, 2], |case| prover.add(case, landmark(Landmark::Case, None), 0, 2).unwrap());
    let proof = prover.proof(&attempt);
    claim.accepts(&proof);
    for case in 0..2 {
        let shorter = edited(&proof, |_, steps| invariants(steps)[case].layers.truncate(2));
        claim.refuses(&shorter, &format!("{UNSHOWN} 2"));
    }
    // The second case leaves out the runs in which robot 1 is honest.
    let swapped = edited(&proof, |_, steps| {
        let Step::Cases(cases) = &mut steps[0] else { unreachable!() };
        cases.reverse();
    });
    claim.refuses(&swapped, "if robot 2 is honest: the first layer lacks");
    attempt.steps.push(Step::Invariant(bare(landmark(Landmark::Case, None), 0)));
    claim.refuses(&prover.proof(&attempt), "it is outside any case");
}

#[test]
fn crowds_are_counted_only_where_robots_keep_together() {
    let claim = rooted().claim(3, 3, 1);
    let prover = Prover::new(&claim);
    let mut crowd = with_one_crowd(&prover);
    assert_eq!(prover.check(&crowd).unwrap().crowds[&0], 1);
    let other_host =
        edited(&prover.proof(&crowd), |_, it| invariants(it)[0].rule = landmark(Landmark::Case, Some(0b10)));
    claim.refuses(&other_host, "a robot may be with none of the hosts");
    crowd.steps.push(Step::Invariant(prover.invariant(&crowd.facts, Rule::Together, 0, 1).unwrap()));
    claim.refuses(&prover.proof(&crowd), "two robots may have parted");
}

#[test]
fn robots_that_start_anywhere_are_in_no_known_number_of_crowds() {
    let claim = stays().claim(3, 3, 1);
    let prover = Prover::new(&claim);
    for rule in [Rule::Together, Rule::Teams { tracked: 1, arity: 2, class: vec![0] }] {
        let invariant = prover.invariant(&prover.begin().facts, rule, 0, 1).unwrap();
        assert_step_refused(&claim, Step::Invariant(invariant), "no number of crowds");
    }
}

/// Away from robot 1, the two lowest robots of the crowd leave and the third stays without a flag. All others raise it.
fn deserters() -> Sketch {
    let sketch = Sketch::new(2, |memory, view| {
        if view.round_is(2) {
            let flags = view.count(Who::anyone().showing(Flag::First, true));
            *memory = if *memory & 1 == 1 { narrow(32 + 4 * flags) } else { 0 };
            return Action::stay();
        }
        let rank = view.rank();
        *memory = match rank {
            _ if view.find(1).is_some() => 1,
            0 | 1 => 4,
            2 => 8,
            _ => narrow(4 * rank + 1),
        };
        if *memory == 4 { Action::go(Way::Clockwise) } else { Action::stay() }
    });
    sketch.gathered()
}

/// With seven robots and robot 1 elsewhere, three of the six desert. So each of the rest counts three flags.
#[test]
fn teams_give_the_quorum_that_the_ranks_allow() {
    let sees_flags = |least: f64| {
        let flags = |memory: u8| memory.checked_sub(32).map(|flags| usize::from(flags / 4));
        let lemma = move || Lemma::each("flags", Bound::AtLeast(least), move |_, robot| flags(*robot.memory()));
        deserters().with_lemma(move || lemma().after_rounds(2..=2)).claim(7, 7, 1)
    };
    let claim = sees_flags(3.0);
    let mut prover = Prover::new(&claim);
    prover.boundaries = Set(0b11);
    let flagged = (0..).zip(&prover.automaton.rounds[1].states).filter(|it| it.1.shows == 1).map(|it| it.0);
    let (class, crowd): (Vec<u32>, Attempt) = (flagged.collect(), with_one_crowd(&prover));
    let teams = |arity: u8| Rule::Teams { tracked: 1, arity, class: class.clone() };
    let mut too_few = crowd.clone();
    too_few.steps.push(Step::Invariant(prover.invariant(&crowd.facts, teams(2), 0, 1).unwrap()));
    claim.refuses(&prover.proof(&too_few), "ends in the class");
    // Each host but the tracked robot may have a crowd of its own, which loses robots too.
    for (hosts, quorum) in [(0b011, 3), (0b111, 0)] {
        let mut attempt = prover.begin();
        let rule = landmark(Landmark::Case, Some(hosts));
        prover.add_cases(&mut attempt, &[1, 2], |case| prover.add(case, rule.clone(), 0, 0).unwrap());
        prover.add(&mut attempt, teams(3), 0, 1).unwrap();
        assert_eq!(attempt.facts.quorums[&1].size, quorum);
    }
    let mut attempt = crowd;
    prover.add(&mut attempt, teams(3), 0, 1).unwrap();
    assert_eq!(attempt.facts.quorums[&1].size, 3);
    prover.add(&mut attempt, PAIRS, 0, 1).unwrap();
    prover.add(&mut attempt, landmark(Landmark::Quorum, None), 1, 2).unwrap();
    assert_eq!(claim.accepts(&prover.proof(&attempt)).span(), Some(Span { least: 3, greatest: 7 }));
    sees_flags(4.0).refuses(&prover.proof(&attempt), UNSHOWN);
}

/// A robot passes only nodes on which another has settled, and there are too few of those to keep it going.
#[test]
fn witnesses_count_up_to_the_number_of_robots() {
    let peel = |rounds: usize| {
        let sketch = Sketch::new(rounds, move |has_settled, view| {
            let is_last = view.round_is(rounds);
            let stays =
                *has_settled == 1 || view.count(Who::anyone().showing(Flag::First, true)) == 0 && view.rank() == 0;
            *has_settled = stays.into();
            let action = if stays { Action::stay().and_settle() } else { Action::go(Way::Clockwise) };
            if is_last { action.and_terminate() } else { action }
        });
        sketch.gathered().claim(4, 4, 0)
    };
    let proof = |claim: &Claim| {
        let mut prover = Prover::new(claim);
        prover.automaton.rounds.iter_mut().flat_map(|it| &mut it.states).for_each(|it| it.resting = it.settled);
        let hints = [Signal::with_flags(1, 1), Signal::EVERY].map(|looks| WitnessHint { looks, highest: false });
        let mut attempt = prover.begin();
        prover.add(&mut attempt, Rule::Pairs { witnesses: hints.to_vec() }, 0, prover.horizon()).unwrap();
        prover.proof(&attempt)
    };
    peel(4).accepts(&proof(&peel(4)));
    peel(3).refuses(&proof(&peel(3)), &format!("{UNSHOWN} 3"));
}

#[test]
fn a_true_invariant_does_not_show_a_false_property() {
    let always = |action: Action, k: usize| Sketch::new(2, move |_, _| action).claim(3, k, 0);
    let (settle, stop) = (Action::stay().and_settle(), Action::stay().and_terminate());
    for rule in [PAIRS, EVERYONE] {
        let alone = always(settle.and_terminate(), 1);
        alone.accepts(&Prover::by(&alone, rule.clone()));
        for (claim, round) in [(always(settle.and_terminate(), 2), 1), (always(settle, 1), 2), (always(stop, 1), 2)] {
            claim.refuses(&Prover::by(&claim, rule.clone()), &format!("{UNSHOWN} {round}"));
        }
    }
}

#[test]
fn a_true_invariant_does_not_show_a_false_lemma() {
    let lemmas: [fn() -> Lemma<u8>; 7] = [
        || Lemma::each("early", Bound::AtMost(1.0), |round, _| Some(round)),
        || Lemma::each("late", Bound::AtLeast(1.0), |round, _| Some(round)),
        || Lemma::each("low", Bound::AtMost(2.0), |_, robot| Some(robot.number())),
        || Lemma::each("fails", Bound::True, |_, _| panic!("it fails")),
        || Lemma::pairs("apart", Bound::True, |_, a, b| Some(usize::from(!a.is_with(b)))),
        || Lemma::pairs("close", Bound::AtMost(1.0), |_, a, b| Some(a.number().abs_diff(b.number()))),
        || Lemma::everyone("loyal", Bound::AtMost(0.0), |all| Some(all.byzantine_count())),
    ];
    for lemma in lemmas {
        let claim = stays().with_lemma(lemma).claim(3, 3, 1);
        let mut prover = Prover::new(&claim);
        prover.boundaries = Set(0);
        for rule in [PAIRS, EVERYONE] {
            let mut attempt = prover.begin();
            prover.add(&mut attempt, rule, 0, 2).unwrap();
            claim.refuses(&prover.proof(&attempt), UNSHOWN);
        }
    }
}

#[test]
fn a_lemma_is_told_only_what_the_views_know() {
    let about_all = stays().with_lemma(|| Lemma::everyone("few", Bound::AtMost(3.0), |all| Some(all.occupied_nodes())));
    let claim = about_all.claim(3, 3, 1);
    assert_eq!(claim.accepts(&Prover::by(&claim, EVERYONE)).span(), Some(Span { least: 1, greatest: 3 }));
    claim.refuses(&Prover::by(&claim, PAIRS), UNSHOWN);

    let reads_memory = || Lemma::each("empty", Bound::AtMost(0.0), |_, robot| Some(usize::from(*robot.memory())));
    let claim = stays().with_lemma(reads_memory).claim(3, 3, 1);
    let proof = Prover::by(&claim, PAIRS);
    claim.accepts(&proof);
    claim.refuses(&edited(&proof, |it, _| it.rounds[2].fields = 0), &format!("{UNSHOWN} 2"));
    // This program has the same automaton, but one state stands for three memories.
    let notes_its_rank = Sketch::new(2, |memory, view| {
        *memory = narrow(4 * view.rank());
        Action::stay()
    });
    notes_its_rank.with_lemma(reads_memory).claim(3, 3, 1).refuses(&proof, &format!("{UNSHOWN} 1"));

    let claim = stays().with_lemma(|| Lemma::each("vacuous", Bound::True, |_, _| None)).claim(3, 3, 1);
    assert_eq!(claim.accepts(&Prover::by(&claim, PAIRS)).span(), None);
}
