//! A forged certificate for each check of what goes beyond the paper: other goals, trusted robots and exposed values.

use crate::tools::{Claim, Prover, Sketch, edited, rooted, stays};
use ringcheck_checker::Proof;
use ringcheck_checker::automaton::{Automaton, Keeping, Motion, Node, Question, State, Whom};
use ringcheck_checker::base::{Group, Interval, Poll, Setting, Values};
use ringcheck_checker::rules::{Case, Landmark, Rule, Step};
use ringcheck_checker::views::{Guest, Kept, Meeting, Others, Robot, Robots, Role, View};
use ringcheck_model::model::{Action, Aim, Bound, Flag, IdSpace, Lemma, Span, Who};
use ringcheck_model::program::{Goal, Switches, Trusted};
use ringcheck_model::ring::{Id, Signal, Way, narrow};
use std::collections::BTreeSet;

const PAIRS: Rule = Rule::Pairs { witnesses: Vec::new() };
const RULES: [Rule; 3] =
    [PAIRS, Rule::Everyone { named: false, liars: false }, Rule::Landmark { landmark: Landmark::Anyone, hosts: None }];
const UNSHOWN: &str = "no step shows that the goal is met";

fn aiming(aim: Aim, mut sketch: Sketch) -> Sketch {
    sketch.about = sketch.about.goal(aim);
    sketch
}

/// Each rule must prove the first claim, and none the second.
#[track_caller]
fn assert_tells_apart(true_claim: &Claim, false_claim: &Claim) {
    for rule in RULES {
        true_claim.accepts(&Prover::by(true_claim, rule.clone()));
        false_claim.refuses(&Prover::by(false_claim, rule), UNSHOWN);
    }
}

#[test]
fn robots_that_never_settle_must_gather_too() {
    let quits = aiming(Aim::Gathering, Sketch::new(1, |_, _| Action::stay().and_terminate()));
    assert_tells_apart(&quits.clone().gathered().claim(3, 2, 0), &quits.claim(3, 2, 0));
}

#[test]
fn two_robots_explore_only_if_both_are_honest() {
    let part = Sketch::new(1, |_, view| {
        let way = if view.my_id_in(1..=1) { Way::Clockwise } else { Way::CounterClockwise };
        Action::go(way).and_terminate()
    });
    let part = aiming(Aim::Exploration, part.gathered());
    assert_tells_apart(&part.claim(3, 2, 0), &part.claim(3, 2, 1));
    assert_tells_apart(&part.claim(3, 2, 0), &part.claim(4, 2, 0));
}

#[test]
fn a_robot_with_a_witness_must_explore_too() {
    let claim = aiming(Aim::Exploration, Sketch::new(1, |_, _| Action::stay().and_terminate())).claim(3, 2, 0);
    let prover = Prover::new(&claim);
    let shows_the_goal = |visited_with_a_witness| {
        let mut attempt = prover.begin();
        let mut invariant = prover.invariant(&attempt.facts, PAIRS, 0, 1).unwrap();
        let views = &mut invariant.layers[1].views;
        let lone = views.iter_mut().find(|view| view.robots.len() == 1).unwrap();
        lone.visited = 0b111;
        let robots = [lone.robots[0], Robot { role: Role::Witness, ..lone.robots[0] }];
        views.push(View { visited: visited_with_a_witness, ..View::fixed(robots) });
        prover.conclude(&mut attempt, invariant).unwrap();
        attempt.facts.safe_rounds == 2
    };
    assert!(shows_the_goal(0b111));
    assert!(!shows_the_goal(0b001));
}

#[test]
fn a_lemma_sees_each_faulty_robot_outside_the_view() {
    let claim = |f: usize| {
        let both = || {
            Lemma::everyone("both", Bound::AtMost(0.0), |all| {
                Some(usize::from(all.is_byzantine(1) && all.is_byzantine(2)))
            })
        };
        stays().gathered().with_lemma(both).claim(5, 5, f)
    };
    let proof = |f: usize| Prover::by(&claim(f), Rule::Everyone { named: false, liars: false });
    claim(1).accepts(&proof(1));
    claim(2).refuses(&proof(2), UNSHOWN);
}

#[test]
fn a_goal_of_lemmas_needs_each_of_its_parts() {
    let claim = |action: Action, limit: f64| {
        let lemma = move || Lemma::each("early", Bound::AtMost(limit), |round, _| Some(2 - round)).after_rounds(1..=1);
        let claim = aiming(Aim::Lemmas, Sketch::new(2, move |_, _| action).with_lemma(lemma)).claim(3, 2, 0);
        Claim { goal: Goal::of(&claim.instance), ..claim }
    };
    let quit = Action::stay().and_terminate();
    assert_tells_apart(&claim(quit, 1.0), &claim(quit, 0.0));
    assert_tells_apart(&claim(quit, 1.0), &claim(Action::stay(), 1.0));
}

#[test]
fn a_distance_is_measured_from_each_node_that_a_robot_floats_on() {
    let within = |limit: f64| {
        let lemma = move || Lemma::pairs("near", Bound::AtMost(limit), |_, a, b| Some(a.distance_to(b)));
        stays().with_lemma(lemma).claim(6, 2, 0)
    };
    assert_tells_apart(&within(3.0), &within(2.0));
}

#[test]
fn a_trusted_robot_is_the_only_case_only_if_it_exists() {
    let trusting = Switches { crash: true, trusted: Trusted::only(2).unwrap(), ..Switches::NONE };
    for (ids, honest, reason) in [
        (IdSpace::OneToN, 2, UNSHOWN),
        (IdSpace::OneToN, 1, "no case has an honest robot"),
        (IdSpace::UpToBound, 2, "it may be that no case has an honest robot"),
    ] {
        let claim = stays().with_ids(ids).claim_under(3, 1, trusting);
        let steps = vec![Step::Cases(vec![Case { honest, steps: Vec::new() }])];
        claim.refuses(&Proof::Views { automaton: Prover::new(&claim).automaton, steps }, reason);
    }
}

#[test]
fn a_state_must_show_the_values_of_its_memories() {
    let claim = stays().with_values().claim(3, 3, 1);
    let proof = Prover::by(&claim, PAIRS);
    claim.accepts(&proof);
    claim.refuses(&edited(&proof, |it, _| it.rounds[1].states[0].values[1] = 1), "a state is missing, or differs");
}

#[test]
fn views_cover_only_a_few_values_and_no_faked_id_in_one() {
    let proof = Prover::by(&stays().claim(3, 3, 1), PAIRS);
    let mut sketch = stays();
    for name in ["a", "b", "c", "d"] {
        sketch.about = sketch.about.exposes_id(name);
    }
    sketch.claim(3, 3, 1).accepts(&proof);
    let faked =
        sketch.clone().with_ids(IdSpace::Ordered).claim_under(3, 1, Switches { fake_ids: true, ..Switches::NONE });
    faked.refuses(&proof, "there is no end to the IDs that can be shown");
    sketch.about = sketch.about.exposes_id("e");
    sketch.claim(3, 3, 1).refuses(&proof, "at most four fields");
}

/// Every honest robot shows x = 1. The program strays if it sees too few such robots.
#[test]
fn a_premise_hides_only_the_runs_that_the_views_rule_out() {
    let strays_with = |too_few: usize| {
        let sketch =
            Sketch::new(2, move |_, view| match view.count(Who::anyone().showing_values(&[("x", 1.into())])) {
                count if count <= too_few => Action::go(Way::Clockwise),
                _ => Action::stay(),
            });
        sketch
            .gathered()
            .with_values()
            .with_lemma(|| Lemma::each("nothing", Bound::True, |_, _| Some(1)))
            .claim(3, 3, 1)
    };
    let proof = Prover::by(&stays().gathered().with_values().claim(3, 3, 1), RULES[2].clone());
    let presuming = |too_few: u8| {
        edited(&proof, |it, _| {
            let whom =
                Whom { ids: Interval(1, 3), looks: Signal::EVERY, values: Values::EVERY.with(0, (1, 2)), listing: 0 };
            it.nodes.push(Node::Ask(Question::Count(whom), vec![(too_few, 0), (128, 1)]));
            for round in 0..2 {
                (it.rounds[round].states[0].root, it.rounds[round + 1].may_fail) = (narrow(it.nodes.len() - 1), true);
            }
        })
    };
    strays_with(1).accepts(&presuming(1));
    strays_with(2).refuses(&presuming(1), "the step differs");
    strays_with(2).refuses(&presuming(2), "the automaton does not say what a robot does");
    // With no `fail` on the first arc, views rule out nothing.
    let stays_anyway = edited(&presuming(2), |it, _| {
        let Some(Node::Ask(_, arcs)) = it.nodes.last_mut() else { unreachable!() };
        arcs[0].1 = arcs[1].1;
    });
    strays_with(2).refuses(&stays_anyway, "the step differs");
}

#[test]
fn visits_ports_and_values_are_the_same_once_they_are_written_and_read() {
    let mut explores = rooted().with_values();
    explores.about = explores.about.counts_visits();
    for claim in [rooted().claim(3, 3, 1), explores.claim_under(3, 1, Switches { oriented: true, ..Switches::NONE })] {
        let proof = Prover::by(&claim, PAIRS);
        let read: Proof = serde_json::from_str(&serde_json::to_string(&proof).unwrap()).unwrap();
        assert_eq!(format!("{read:?}"), format!("{proof:?}"));
    }
}

#[test]
fn a_set_is_kept_only_as_the_step_keeps_it_and_never_among_faked_ids() {
    let claim = stays().claim(3, 3, 1);
    let proof = edited(&Prover::by(&claim, PAIRS), |it, _| it.defers_sets = true);
    claim.accepts(&proof);
    stays()
        .claim_under(3, 1, Switches { fake_ids: true, ..Switches::NONE })
        .refuses(&proof, "each ID to be shown once");
    let whom =
        |highest: u8| Whom { ids: Interval(1, highest), looks: Signal::EVERY, values: Values::EVERY, listing: 0 };
    for (keeping, reason) in [(Keeping::Add(whom(3)), "the step differs"), (Keeping::Replace(whom(4)), "malformed")] {
        let leaf = Node::Do { motion: Motion::Stay, turns: false, next: 0, keeping };
        claim.refuses(&edited(&proof, |it, _| it.nodes[1] = leaf), reason);
    }
}

#[test]
fn a_state_must_show_the_list_of_its_memories() {
    let mut lists = stays();
    lists.about = lists.about.exposes_list("seen");
    let claim = lists.claim(3, 2, 1);
    let proof = Prover::by(&claim, PAIRS);
    claim.accepts(&proof);
    claim.refuses(&edited(&proof, |it, _| it.rounds[1].states[0].list = 1), "a state is missing, or differs");
}

/// An answer tells 128 values apart, so these are asked for in three parts.
#[test]
fn the_step_is_run_with_each_value_of_a_long_range() {
    let claim = |mut sketch: Sketch| {
        sketch.about = sketch.about.exposes_number("x", |_| 0..300);
        sketch.with_lemma(|| Lemma::each("nothing", Bound::True, |_, _| Some(1))).claim(3, 2, 1)
    };
    let strays_at = |value: i64| {
        claim(Sketch::new(2, move |_, view| match view.shown_by(Id::new(1), "x") == Some(value.into()) {
            true => Action::go(Way::Clockwise),
            false => Action::stay(),
        }))
    };
    let proof = Prover::by(&claim(stays()), PAIRS);
    strays_at(300).accepts(&proof);
    for value in [0, 127, 128, 255, 256, 299] {
        strays_at(value).refuses(&proof, "the step differs");
    }
}

/// Robot 1 lists itself, and then each robot counts those that list robot 1.
#[test]
fn an_honest_robot_shows_its_own_list_and_a_liar_any() {
    let mut sketch = Sketch::new(2, |memory, view| {
        let first = [Id::new(1)].into_iter().collect();
        if view.round_is(2) {
            *memory = narrow(view.count(Who::anyone().listing_all(&first)));
        } else if view.my_id_in(1..=1) {
            view.add_to_list(&first);
        }
        Action::stay()
    });
    sketch.about = sketch.about.exposes_list("seen");
    let count = || Lemma::each("count", Bound::AtLeast(0.0), |_, robot| Some(usize::from(*robot.memory())));
    let sketch = sketch.gathered().with_lemma(move || count().after_rounds(2..=2));
    for (f, least, greatest) in [(0, 1, 1), (1, 0, 2)] {
        let claim = sketch.claim(3, 2, f);
        for proof in [Proof::Exhaustion, Prover::by(&claim, Rule::Everyone { named: true, liars: f > 0 })] {
            assert_eq!(claim.accepts(&proof).span(), Some(Span { least, greatest }));
        }
    }
}

#[test]
fn a_liar_of_the_view_may_show_each_reader_something_else() {
    for reads_value in [false, true] {
        let claim = |equivocate: bool| {
            let sketch = Sketch::new(1, move |memory, view| {
                let (anyone, zero) = (Who::anyone(), [("x", 0.into())]);
                let who = if reads_value { anyone.showing_values(&zero) } else { anyone.showing(Flag::First, true) };
                *memory = narrow(view.count(who));
                Action::stay()
            });
            let agree = || Lemma::pairs("agree", Bound::True, |_, a, b| Some(usize::from(a.memory() == b.memory())));
            let switches = Switches { equivocate, ..Switches::NONE };
            sketch.gathered().with_values().with_lemma(agree).claim_under(3, 1, switches)
        };
        let proof = |claim: &Claim| Prover::by(claim, Rule::Everyone { named: false, liars: true });
        claim(false).accepts(&proof(&claim(false)));
        claim(true).refuses(&proof(&claim(true)), UNSHOWN);
    }
}

/// The memory stays 0 while its set is deferred, but in no real run.
#[test]
fn a_lemma_may_not_read_a_memory_whose_set_is_deferred() {
    let sketch = Sketch::new(1, |memory, view| {
        match view.all_deferred(Who::anyone()) {
            Some(seen) => seen.keep(view.oracle()).unwrap(),
            None => *memory = narrow(view.all(Who::anyone()).bits().unwrap() << 2),
        }
        Action::stay()
    });
    let empty = || Lemma::each("empty", Bound::AtMost(0.0), |_, robot| Some(usize::from(*robot.memory())));
    let claim = Claim { defers_sets: true, ..sketch.with_lemma(empty).claim(3, 2, 0) };
    claim.refuses(&Proof::Exhaustion, "a run breaks the goal");
    claim.refuses(&Prover::by(&claim, PAIRS), UNSHOWN);
}

const BOTH_ROBOTS: Whom = Whom { ids: Interval(1, 2), looks: Signal::EVERY, values: Values::EVERY, listing: 0 };

fn stay(next: u32, keeping: Keeping) -> Node {
    Node::Do { motion: Motion::Stay, turns: false, next, keeping }
}

/// The outcomes where the only two robots meet, differ just in their `sets`, and begin at the last of `nodes`.
fn meet_keeping(sets: [Kept; 2], nodes: Vec<Node>) -> Vec<Robots> {
    let setting = Setting::of(&stays().claim(3, 2, 0).instance).unwrap();
    let state = Some(State { root: narrow(nodes.len() - 1), ..State::default() });
    let guest = |kept| Guest { robot: Robot { role: Role::Member, kept, ..Robot::subject(0, 0, &setting) }, state };
    let others = Others {
        room: 0,
        liars: 0,
        elsewhere: 0,
        honest: Group::EVERYONE,
        quorum: (0, Group::NOBODY),
        stay_visible: true,
    };
    let guests = sets.into_iter().map(guest).collect();
    let meeting = Meeting { guests, others, barred: None, recruit: None, given: Vec::new() };
    let automaton = Automaton { nodes, rounds: Vec::new(), defers_sets: true };
    let outcomes = meeting.outcomes(&automaton, &setting, Poll(&|_| false)).unwrap();
    outcomes.into_iter().map(|outcome| outcome.robots).collect()
}

#[test]
fn a_set_grows_only_by_new_robots_that_are_among_those_added() {
    let sizes_after_adding = |added: Whom| {
        let asks = Node::Ask(Question::Unkept(BOTH_ROBOTS), vec![(1, 0), (128, 1)]);
        let nodes = vec![stay(0, Keeping::Same), stay(1, Keeping::Add(added)), asks];
        let robots = meet_keeping([Kept::UNKNOWN; 2], nodes).into_iter().flatten();
        robots.filter(|robot| robot.state == 1).map(|robot| robot.kept.least).collect::<BTreeSet<u8>>()
    };
    assert_eq!(sizes_after_adding(BOTH_ROBOTS), [2].into());
    // Neither robot shows the flag or the value.
    assert_eq!(sizes_after_adding(Whom { looks: Signal::with_flags(1, 1), ..BOTH_ROBOTS }), [0].into());
    assert_eq!(sizes_after_adding(Whom { values: Values::EVERY.with(0, (1, 2)), ..BOTH_ROBOTS }), [0].into());
}

/// The first robot fills its set, and so equals the second by the time that one reads its rank.
#[test]
fn robots_that_are_alike_only_once_one_has_acted_are_tried_in_both_orders() {
    let set = |size: u8| Kept { least: size, range: Interval(1, size), ..Kept::UNKNOWN };
    let nodes = vec![
        stay(0, Keeping::Replace(BOTH_ROBOTS)),
        stay(1, Keeping::Same),
        stay(2, Keeping::Same),
        Node::Ask(Question::Rank, vec![(0, 1), (128, 2)]),
        Node::Ask(Question::KeptSize, vec![(1, 0), (128, 3)]),
    ];
    let states = meet_keeping([set(1), set(2)], nodes).into_iter().map(|robots| (robots[0].state, robots[1].state));
    assert_eq!(states.collect::<BTreeSet<_>>(), [(0, 1), (0, 2)].into());
}
