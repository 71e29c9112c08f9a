//! Diagrams that count lower and higher IDs, and claims that hold only for some IDs.

use crate::tools::{Claim, Prover, Sketch};
use ringcheck_checker::Proof;
use ringcheck_checker::automaton::{Motion, Node, Question, Whom};
use ringcheck_checker::base::{Interval, Values};
use ringcheck_checker::rules::Rule;
use ringcheck_model::model::{Action, Bound, Lemma, Span, View, Who};
use ringcheck_model::program::Switches;
use ringcheck_model::ring::{Signal, Way};

const ANYONE: Whom = Whom { ids: Interval(1, 4), looks: Signal::EVERY, values: Values::EVERY, listing: 0 };

/// Robots start together, and those that pass `test` leave. The lemma is that any two part.
fn leaves_if(test: fn(&mut View<'_>) -> bool) -> Sketch {
    let sketch = Sketch::new(1, move |_, view| if test(view) { Action::go(Way::Clockwise) } else { Action::stay() });
    let parted = || Lemma::pairs("parted", Bound::AtLeast(0.0), |_, a, b| Some((!a.is_with(b)).into()));
    sketch.gathered().with_lemma(move || parted().after_rounds(1..=1))
}

/// Its automaton has one diagram, in which a robot leaves if `question` has an answer above `limit`.
fn prover_with(claim: &Claim, question: Question, limit: u8) -> Prover<'_> {
    let mut prover = Prover::new(claim);
    let leaf = |motion: Motion| Node::Do { motion, turns: false, next: 0, keeping: Default::default() };
    let root = Node::Ask(question, vec![(limit, 1), (128, 2)]);
    prover.automaton.nodes = vec![Node::Fail, leaf(Motion::Stay), leaf(Motion::Plus), root];
    prover.automaton.rounds[0].states[0].root = 3;
    prover
}

fn with_diagram(claim: &Claim, question: Question, limit: u8) -> Proof {
    Proof::Views { automaton: prover_with(claim, question, limit).automaton, steps: Vec::new() }
}

#[test]
fn a_count_on_one_side_must_follow_from_the_answers() {
    let not_lowest: fn(&mut View<'_>) -> bool = |view| view.lowest(Who::anyone()) != Some(view.me());
    let two_above: fn(&mut View<'_>) -> bool = |view| {
        let me = view.me();
        view.count(Who::anyone().above(me)) > 1
    };
    let diagrams = [Question::Lower(ANYONE), Question::Higher(ANYONE)].into_iter().flat_map(|it| [(it, 0), (it, 1)]);
    for (question, limit) in diagrams {
        for (test, right) in [(not_lowest, (Question::Lower(ANYONE), 0)), (two_above, (Question::Higher(ANYONE), 1))] {
            let claim = leaves_if(test).claim(4, 4, 1);
            if (question, limit) != right {
                claim.refuses(&with_diagram(&claim, question, limit), "the step differs");
                continue;
            }
            let prover = prover_with(&claim, question, limit);
            let mut attempt = prover.begin();
            prover.add(&mut attempt, Rule::Pairs { witnesses: Vec::new() }, 0, 1).unwrap();
            assert_eq!(claim.accepts(&prover.proof(&attempt)).span(), Some(Span { least: 0, greatest: 1 }));
        }
    }
}

#[test]
fn a_step_that_never_reads_its_id_says_nothing_of_either_side() {
    let claim = leaves_if(|view| view.count(Who::anyone()) > 1).claim(4, 4, 1);
    claim.refuses(&with_diagram(&claim, Question::Higher(ANYONE), 0), "the step differs");
}

#[test]
fn a_diagram_that_cuts_the_ids_of_a_run_is_followed_on_both_sides() {
    for test in [(|_| true) as fn(&mut View<'_>) -> bool, |_| false] {
        let claim = leaves_if(test).claim(4, 4, 1);
        claim.refuses(&with_diagram(&claim, Question::Me, 2), "the step differs");
    }
}

/// It may show the robot's own ID, which is on neither side.
#[test]
fn no_side_is_counted_beside_an_impostor() {
    let test = |view: &mut View<'_>| view.lowest(Who::anyone()) != Some(view.me());
    let claim = leaves_if(test).claim_under(4, 1, Switches { fake_ids: true, ..Switches::default() });
    claim.refuses(&with_diagram(&claim, Question::Lower(ANYONE), 0), "it is malformed");
}

#[test]
fn a_memory_is_tried_with_just_the_ids_that_can_have_it() {
    // Robot 1 notes 4 in the first round, and the `second` robot adds 8 in the next.
    let has_state_for_both = |second: usize| {
        let sketch = Sketch::new(2, move |memory, view| {
            let (id, note) = if view.round_is(1) { (1, 4) } else { (second, 8) };
            *memory += if view.my_id_in(id..=id) { note } else { 0 };
            Action::stay()
        });
        let claim = sketch.with_lemma(|| Lemma::each("nothing", Bound::True, |_, _| Some(1))).claim(3, 3, 0);
        let mut automaton = Prover::new(&claim).automaton;
        // The states are numbered as they appear, and robot 1's memory comes first.
        let both = usize::from(second != 1);
        automaton.rounds[2].states[both].settled = true;
        let proof = Proof::Views { automaton, steps: Vec::new() };
        claim.check(&proof).unwrap_err().to_string().contains("a state is missing, or differs")
    };
    assert!(has_state_for_both(1) && !has_state_for_both(2));
}
