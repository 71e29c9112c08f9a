//! A robot that resets its sense is tried with one sense only. That must lose no outcome, also where it nearly resets.

use crate::tools::Sketch;
use itertools::{Itertools, iproduct};
use ringcheck_checker::automaton::{Automaton, Keeping, Motion, Node, Question, State, Whom};
use ringcheck_checker::base::{Group, Poll, Setting, Values};
use ringcheck_checker::views::{Guest, Meeting, Others, Robot, Robots};
use ringcheck_model::model::Action;
use ringcheck_model::ring::Dir;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The state that shows a clockwise heading.
const HEADING: u8 = 4;

fn leaf(motion: Motion, turns: bool, next: u32, keeping: Keeping) -> Node {
    Node::Do { motion, turns, next, keeping }
}

/// The first robot asks `question` and ends in one of `leaves`. The second then looks for a heading.
/// Gives the outcomes, and the number of cases that were tried.
fn meet(
    setting: &Setting,
    question: Question,
    leaves: [&Node; 2],
    shows: u8,
    sense: Option<Dir>,
) -> (BTreeSet<Robots>, usize) {
    let looks = State { shows: HEADING, ..State::default() }.looks(Some(Dir::Plus), None);
    let heading = Question::Count(Whom { ids: setting.ids, looks, values: Values::EVERY, listing: 0 });
    let nodes = vec![
        leaves[0].clone(),
        leaves[1].clone(),
        Node::Ask(question, vec![(0, 0), (Node::LAST_ANSWER, 1)]),
        leaf(Motion::Stay, false, 0, Keeping::Same),
        leaf(Motion::Stay, false, 1, Keeping::Same),
        Node::Ask(heading, vec![(0, 3), (Node::LAST_ANSWER, 4)]),
    ];
    let guest = |number, sense, state| Guest {
        robot: Robot { sense, ..Robot::subject(number, 0, setting) },
        state: Some(state),
    };
    let guests = [
        guest(0, sense, State { root: 2, shows, ..State::default() }),
        guest(1, Some(Dir::Plus), State { root: 5, ..State::default() }),
    ];
    let others = Others {
        room: 0,
        liars: 0,
        elsewhere: 0,
        honest: Group::EVERYONE,
        quorum: (0, Group::NOBODY),
        stay_visible: true,
    };
    let meeting =
        Meeting { guests: guests.into_iter().collect(), others, barred: None, recruit: None, given: Vec::new() };
    let (automaton, cases) = (Automaton { nodes, rounds: Vec::new(), defers_sets: false }, AtomicUsize::new(0));
    let outcomes =
        meeting.outcomes(&automaton, setting, Poll(&|_| cases.fetch_add(1, Ordering::Relaxed) == usize::MAX));
    (outcomes.unwrap().into_iter().map(|outcome| outcome.robots).collect(), cases.into_inner())
}

fn setting() -> Setting {
    Setting::of(&Sketch::new(1, |_, _| Action::stay()).claim(3, 2, 0).instance).unwrap()
}

#[test]
fn an_open_sense_has_the_outcomes_of_both() {
    let (setting, motions) = (setting(), [Motion::Stay, Motion::Plus, Motion::Minus, Motion::Follow(2)]);
    let leaves = iproduct!(motions, [false, true], 0..2, [Keeping::Same, Keeping::Forget]);
    let leaves = leaves.map(|(motion, turns, next, keeping)| leaf(motion, turns, next, keeping)).collect_vec();
    for (question, first, second, shows) in iproduct!([Question::Port, Question::Rank], &leaves, &leaves, [0, HEADING])
    {
        let outcomes = |sense| meet(&setting, question, [first, second], shows, sense).0;
        // A sense that nothing has depended on stays open.
        let either_way = |robots: Robots| {
            let senses = robots[0].sense.map_or(Dir::BOTH.to_vec(), |sense| vec![sense]);
            senses.into_iter().map(move |sense| [Robot { sense: Some(sense), ..robots[0] }, robots[1]].into())
        };
        let open: BTreeSet<Vec<Robot>> = outcomes(None).into_iter().flat_map(either_way).collect();
        let both: BTreeSet<_> = Dir::BOTH.into_iter().flat_map(|it| outcomes(Some(it))).map(|it| it.to_vec()).collect();
        assert!(!both.is_empty());
        assert_eq!(open, both, "{question:?}, {first:?}, {second:?}, shows {shows}");
    }
}

#[test]
fn a_reset_costs_no_more_than_a_known_sense() {
    let leaves = [&leaf(Motion::Plus, false, 0, Keeping::Same), &leaf(Motion::Minus, true, 0, Keeping::Same)];
    let cases = |sense| meet(&setting(), Question::Port, leaves, 0, sense).1;
    assert_eq!(cases(None), cases(Some(Dir::Plus)));
}
