//! A forged certificate for each check of the automaton. Each differs from a valid one in one place.

use crate::tools::{Claim, Prover, Sketch, edited, rooted, stays};
use ringcheck_checker::Proof;
use ringcheck_checker::automaton::{Automaton, Motion, Node, Question, Whom};
use ringcheck_checker::base::{Interval, Values};
use ringcheck_checker::rules::Rule;
use ringcheck_model::model::{Action, Bound, Fields, IdSpace, Lemma, View, Who};
use ringcheck_model::program::Switches;
use ringcheck_model::ring::{Id, IdSet, Signal, Way};

const PAIRS: Rule = Rule::Pairs { witnesses: Vec::new() };

/// Two rounds of `step`, of which nothing is claimed but that they do not fail.
fn program(step: impl Fn(&mut u8, &mut View<'_>) -> Action + Send + Sync + 'static) -> Sketch {
    Sketch::new(2, step).with_lemma(|| Lemma::each("nothing", Bound::True, |_, _| Some(1)))
}

fn proved(sketch: &Sketch) -> (Claim, Proof) {
    let claim = sketch.claim(3, 3, 1);
    let proof = Prover::by(&claim, PAIRS);
    claim.accepts(&proof);
    (claim, proof)
}

#[track_caller]
fn assert_refused(sketch: &Sketch, reason: &str, edit: impl FnOnce(&mut Automaton)) {
    let (claim, proof) = proved(sketch);
    claim.refuses(&edited(&proof, |automaton, _| edit(automaton)), reason);
}

#[test]
fn a_malformed_node_is_refused() {
    let count = |low: u8, high: u8, looks: u64| {
        Question::Count(Whom { ids: Interval(low, high), looks, values: Values::EVERY, listing: 0 })
    };
    let follow = |id: u8| Node::Do { motion: Motion::Follow(id), turns: false, next: 0, keeping: Default::default() };
    let (claim, proof) = proved(&stays());
    let with = |node: Node| edited(&proof, |automaton, _| automaton.nodes.push(node));
    claim.accepts(&with(Node::Ask(count(1, 3, Signal::EVERY), vec![(0, 0), (128, 1)])));
    claim.accepts(&with(follow(3)));
    for node in [
        Node::Ask(Question::Rank, vec![]),
        Node::Ask(Question::Rank, vec![(127, 0)]),
        Node::Ask(Question::Rank, vec![(1, 0), (1, 0), (128, 0)]),
        Node::Ask(Question::Rank, vec![(255, 0), (128, 0)]),
        Node::Ask(Question::Rank, vec![(128, 2)]),
        Node::Ask(count(2, 1, 1), vec![(128, 0)]),
        Node::Ask(count(0, 1, 1), vec![(128, 0)]),
        Node::Ask(count(1, 4, 1), vec![(128, 0)]),
        Node::Ask(count(1, 3, Signal::EVERY + 1), vec![(128, 0)]),
        Node::Ask(Question::Least(count(1, 3, 1).whom().unwrap(), Values::FIELDS), vec![(128, 0)]),
        follow(0),
        follow(4),
    ] {
        claim.refuses(&with(node), "node 2: it is malformed");
    }
}

#[test]
fn a_malformed_entry_is_refused() {
    assert_refused(&stays(), "an entry for each round", |it| it.rounds.clear());
    assert_refused(&stays(), "an entry for each round", |it| it.rounds.truncate(2));
    assert_refused(&stays(), "an entry for each round", |it| it.rounds.push(it.rounds[2].clone()));
    assert_refused(&stays(), "a state is malformed", |it| it.rounds[2].states[0].root = 2);
    assert_refused(&stays(), "a state is malformed", |it| it.rounds[2].states[0].shows = 12);
}

#[test]
fn a_state_must_be_what_its_memories_are() {
    let reason = "a state is missing, or differs";
    assert_refused(&stays(), reason, |it| it.rounds[0].states.clear());
    assert_refused(&stays(), reason, |it| it.rounds[2].states.clear());
    assert_refused(&stays(), reason, |it| it.rounds[2].states[0].settled = true);
    assert_refused(&stays(), reason, |it| it.rounds[2].states[0].terminated = true);
    assert_refused(&stays(), reason, |it| it.rounds[1].states[0].shows = 1);
    assert_refused(&rooted(), reason, |it| it.rounds[1].states[0].settled = false);
}

#[test]
fn a_terminated_robot_asks_nothing_and_keeps_its_status() {
    let quits = program(|_, _| Action::stay().and_terminate());
    assert_refused(&quits, "must lead to a state at once", |it| {
        (it.rounds[1].states[0].root, it.rounds[2].may_fail) = (0, true)
    });
    assert_refused(&quits, "after round 2: a state is missing", |it| it.rounds[2].states[0].terminated = false);
}

#[test]
fn the_step_must_do_what_the_diagram_says() {
    let (_, proof) = proved(&stays());
    let refuses = |sketch: Sketch| sketch.claim(3, 3, 1).refuses(&proof, "the step differs from node");
    refuses(program(|_, _| Action::go(Way::Clockwise)));
    refuses(program(|_, _| Action::follow(Id::new(3))));
    refuses(program(|_, _| panic!("it fails")));
    refuses(program(|_, view| {
        view.reset_sense();
        Action::stay()
    }));
    // The diagram is the same in both rounds, and the step is not.
    let strays_if = |is_time: bool| if is_time { Action::go(Way::Clockwise) } else { Action::stay() };
    refuses(program(move |_, view| strays_if(view.round() == 2)));
    refuses(program(move |_, view| strays_if(!view.round_is(1))));
    // Only the most extreme answer shows the difference.
    refuses(program(move |_, view| strays_if(view.rank() == 2)));
    refuses(program(move |_, view| strays_if(view.count(Who::anyone()) == 3)));
    refuses(program(move |_, view| strays_if(view.find(3).is_some())));
    (1..=3).for_each(|id| refuses(program(move |_, view| strays_if(view.me() == Id::new(id)))));
    program(|_, _| Action::follow(Id::new(4))).claim(3, 3, 1).accepts(&proof);
}

#[test]
fn the_diagram_may_ask_only_what_the_step_does() {
    let asks = |question: Question, highest: u8| {
        move |it: &mut Automaton| {
            it.nodes.push(Node::Ask(question, vec![(highest, 1), (128, 1)]));
            it.rounds[0].states[0].root = 2;
        }
    };
    assert_refused(&stays(), "the step does not ask as node 2", asks(Question::Rank, 0));
}

/// The properties are checked on several threads, of which each takes some of the IDs.
#[test]
fn no_id_is_left_out_on_any_number_of_threads() {
    let settles_unless = |odd_one: usize| {
        let sketch = Sketch::new(1, move |_, view| match view.me().number() {
            id if id == odd_one => Action::stay(),
            id => if id == 1 { Action::stay() } else { Action::go(Way::Clockwise) }.and_settle().and_terminate(),
        });
        sketch.claim(5, 5, 0)
    };
    let proof = Prover::by(&settles_unless(0), PAIRS);
    for threads in [1, 2, 3, 7] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            settles_unless(0).refuses(&proof, "no step shows that the goal is met");
            (1..=5).for_each(|id| settles_unless(id).refuses(&proof, "the automaton"));
        });
    }
}

#[test]
fn a_field_that_is_read_must_be_kept() {
    let mut sketch = program(|_, view| {
        let is_second = view.round_is(2);
        view.note_fields_read(if is_second { 0b10 } else { 0 });
        Action::stay()
    });
    sketch.about.fields = Some(Fields { exposed: 0, unread: 0, read_by_lemmas: u64::MAX, keep_only: |_, _| () });
    let keep = |fields: [u64; 3]| {
        move |it: &mut Automaton| it.rounds.iter_mut().zip(fields).for_each(|(round, kept)| round.fields = kept)
    };
    let (claim, proof) = proved(&sketch);
    claim.accepts(&edited(&proof, |it, _| keep([0b11, 0b10, 0])(it)));
    assert_refused(&sketch, "reads a field that was dropped", keep([0b11, 0b01, 0]));
    assert_refused(&sketch, "a field that was dropped comes back", keep([0b01, 0b10, 0]));
}

#[test]
fn a_diagram_that_claims_nothing_proves_nothing() {
    let fails_at_rank_2 = program(|_, view| if view.rank() == 2 { panic!("it fails") } else { Action::stay() });
    let claim = fails_at_rank_2.with_lemma(|| Lemma::each("late", Bound::True, |_, _| Some(1)).after_rounds(2..=2));
    let claim = claim.claim(3, 3, 1);
    let (automaton, honest) = (Prover::new(&claim).automaton, Prover::by(&stays().claim(3, 3, 1), PAIRS));
    let proof = edited(&honest, |it, _| *it = automaton);
    claim.refuses(&proof, "the automaton does not say what a robot does");
    claim.refuses(&edited(&proof, |it, _| it.rounds[1].may_fail = false), "a round may fail, and is not marked");
    claim.refuses(&edited(&proof, |it, _| it.rounds[2].may_fail = false), "a round may fail, and is not marked");
    claim.refuses(&edited(&proof, |_, steps| steps.clear()), "no step shows that the goal is met after round 1");
    let late_start = edited(&proof, |_, steps| crate::tools::invariants(steps)[0].from = 1);
    claim.refuses(&late_start, "it begins after a round in which a step may have failed");
}

#[test]
fn views_do_not_cover_every_question() {
    let (_, proof) = proved(&stays());
    stays().claim(129, 3, 1).refuses(&proof, "at most 128 nodes and IDs");
    stays().with_ids(IdSpace::UpToBound).claim(128, 128, 1).refuses(&proof, "at most 128 nodes and IDs");
    // A state's list has only the IDs 1..8.
    let mut lists = program(|_, view| {
        view.add_to_list(&IdSet::from_bits(1 << 8));
        Action::stay()
    });
    lists.about = lists.about.exposes_list("seen");
    lists.claim(9, 9, 1).refuses(&proof, "differs from a memory");
}

#[test]
fn a_step_may_not_handle_ordered_ids_that_can_be_faked() {
    let faked = Switches { fake_ids: true, ..Switches::default() };
    let claim = |sketch: Sketch, f: usize| sketch.with_ids(IdSpace::Ordered).claim_under(3, f, faked);
    let (_, proof) = proved(&stays());
    let asks = |ask: fn(&mut View<'_>) -> bool| {
        program(move |_, view| {
            ask(view);
            Action::stay()
        })
    };
    claim(asks(|view| view.rank() == view.count(Who::anyone())), 1).accepts(&proof);
    for sketch in [
        asks(|view| view.me() == Id::new(1)),
        asks(|view| view.lowest(Who::anyone()).is_some()),
        asks(|view| view.count(Who::anyone().above(Id::new(1))) > 0),
        program(|_, _| Action::follow(Id::new(4))),
    ] {
        claim(sketch.clone(), 0).accepts(&proof);
        claim(sketch, 1).refuses(&proof, "there is no end to the IDs that can be faked");
    }
}
