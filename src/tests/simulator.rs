//! The meaning of each switch, on runs small enough to follow by hand.

use crate::catalog::Catalog;
use crate::program::{Goal, Request, Switches};
use crate::ring::{Dir, Id, Move};
use crate::simulate::{Deed, Lie, Placement, RoundSchedule, Schedule, World};
use crate::{About, Action, Algorithm, Flag, Params, View, Way, Who};
use std::ops::ControlFlow;

/// One round of the given step, with numbered IDs and one flag.
struct Probe(fn(&mut View<'_>) -> Action);

impl Algorithm for Probe {
    type Memory = ();

    fn about(&self) -> About {
        About::new("probe", "").ids_one_to_n().exposes_flag(Flag::First, "flag")
    }

    fn last_round(&self, _params: &Params) -> usize {
        1
    }

    fn step(&self, _params: &Params, _memory: &mut (), view: &mut View<'_>) -> Action {
        self.0(view)
    }
}

const PAPER: Switches = Switches::NONE;
const FAKE_IDS: Switches = Switches { fake_ids: true, ..PAPER };
const CRASH: Switches = Switches { crash: true, ..PAPER };

/// The robots `ids` on node 0 of a ring of 5, with f = 2.
fn gathered(catalog: &Catalog, algorithm: &str, switches: Switches, ids: &[usize], byzantine: &[usize]) -> Schedule {
    let request = Request { algorithm: algorithm.to_owned(), n: 5, f: Some(2), switches, ..Request::default() };
    let robots = ids.iter().map(|id| Placement::numbered(*id, 0, byzantine.contains(id))).collect();
    let schedule = Schedule::new(catalog.instance(&request).unwrap(), vec![Dir::Plus; 5], robots);
    Schedule { rounds: vec![RoundSchedule::default(); 2], ..schedule }
}

fn rooted(switches: Switches, ids: &[usize], byzantine: &[usize]) -> Schedule {
    gathered(&crate::algorithms::catalog(), "rooted", switches, ids, byzantine)
}

fn probe(step: fn(&mut View<'_>) -> Action, switches: Switches, byzantine: &[usize]) -> Schedule {
    let mut catalog = Catalog::default();
    catalog.add(Probe(step));
    gathered(&catalog, "probe", switches, &[1, 2, 3, 4, 5], byzantine)
}

fn deed(schedule: &mut Schedule, robot: usize) -> &mut Deed {
    schedule.rounds[0].deeds.entry(Id::new(robot)).or_default()
}

fn posing_as(id: usize) -> Lie {
    Lie { id: Some(Id::new(id)), ..Lie::default() }
}

fn end(schedule: &Schedule) -> World {
    assert!(schedule.is_admissible());
    let mut end = None;
    let played = schedule.play(false, |frame| {
        end = Some(frame.world.clone());
        ControlFlow::Continue(())
    });
    played.unwrap();
    end.unwrap()
}

fn honest_nodes(schedule: &Schedule) -> Vec<usize> {
    end(schedule).honest().map(|body| body.node).collect()
}

#[test]
fn an_equivocator_shows_each_reader_its_own_lie() {
    let step = |view: &mut View<'_>| match view.count(Who::anyone().showing(Flag::First, true)) {
        0 => Action::stay(),
        _ => Action::go(Way::Clockwise),
    };
    let mut schedule = probe(step, Switches { equivocate: true, ..PAPER }, &[1]);
    deed(&mut schedule, 1).lie.flags = 1;
    deed(&mut schedule, 1).lies_to.insert(Id::new(3), Lie::default());
    assert_eq!(honest_nodes(&schedule), [1, 0, 1, 1]);
    schedule.instance.switches = PAPER;
    assert!(!schedule.is_admissible());
}

#[test]
fn a_rank_counts_the_robots_that_show_a_strictly_lower_id() {
    for (shown, nodes) in [(1, [2, 3, 4]), (2, [0, 3, 4]), (3, [0, 3, 4]), (6, [0, 1, 2]), (99, [0, 1, 2])] {
        let mut schedule = rooted(FAKE_IDS, &[2, 4, 6, 8, 10], &[8, 10]);
        deed(&mut schedule, 8).lie = posing_as(shown);
        deed(&mut schedule, 10).lie = posing_as(shown);
        assert_eq!(honest_nodes(&schedule), nodes, "both show {shown}");
    }
}

#[test]
fn an_equivocator_fakes_an_id_for_each_reader() {
    let mut schedule = rooted(Switches { equivocate: true, ..FAKE_IDS }, &[2, 4, 6, 8, 10], &[10]);
    deed(&mut schedule, 10).lies_to.insert(Id::new(2), posing_as(1));
    assert_eq!(honest_nodes(&schedule), [1, 1, 2, 3]);
}

#[test]
fn each_follower_is_given_one_of_the_robots_that_show_the_id() {
    let step = |view: &mut View<'_>| view.find(2).map_or(Action::stay(), Action::follow);
    let mut schedule = probe(step, FAKE_IDS, &[4, 5]);
    *deed(&mut schedule, 4) = Deed { lie: posing_as(2), step: Move::Plus, ..Deed::default() };
    *deed(&mut schedule, 5) = Deed { lie: posing_as(2), step: Move::Minus, ..Deed::default() };
    assert_eq!(honest_nodes(&schedule), [0, 0, 0]);
    schedule.rounds[0].choices.extend([(Id::new(2), vec![4]), (Id::new(3), vec![5])]);
    assert_eq!(honest_nodes(&schedule), [1, 1, 4]);
}

#[test]
fn a_robot_under_another_id_is_not_found_by_its_own() {
    let step = |view: &mut View<'_>| view.find(5).map_or(Action::go(Way::Clockwise), Action::follow);
    let mut schedule = probe(step, FAKE_IDS, &[5]);
    deed(&mut schedule, 5).lie = posing_as(1);
    assert_eq!(honest_nodes(&schedule), [1; 4]);
    deed(&mut schedule, 5).lie = posing_as(6);
    assert!(!schedule.is_admissible());
}

#[test]
fn a_crashed_robot_is_neither_read_nor_judged() {
    for (round, nodes) in [(0, [0, 1, 2, 3]), (1, [0, 1, 3, 4])] {
        let mut schedule = rooted(CRASH, &[1, 2, 3, 4, 5], &[]);
        schedule.rounds[round].removed.insert(Id::new(3));
        assert_eq!(honest_nodes(&schedule), nodes);
        assert_eq!(schedule.breach(&Goal::all_properties()), Ok(None));
    }
}

#[test]
fn no_more_robots_are_faulty_than_the_model_allows() {
    let mut schedule = rooted(CRASH, &[1, 2, 3, 4, 5], &[]);
    schedule.rounds[0].removed.extend([1, 2, 3].map(Id::new));
    assert!(!schedule.is_admissible());
    schedule.instance.switches.faulty = Some(3);
    assert_eq!(honest_nodes(&schedule), [0, 1]);
    assert!(!rooted(CRASH, &[1, 2, 3, 4, 5], &[1]).is_admissible());
    assert!(!rooted(Switches { faulty: Some(1), ..PAPER }, &[1, 2, 3, 4, 5], &[1, 2]).is_admissible());
}

#[test]
fn fewer_robots_than_nodes() {
    let three = Switches { k: Some(3), ..PAPER };
    assert_eq!(honest_nodes(&rooted(three, &[1, 2, 3], &[1])), [1, 2]);
    assert!(!rooted(three, &[1, 2, 4], &[]).is_admissible());
}

#[test]
fn a_faulty_step_is_told_with_its_round_robot_memory_and_reads() {
    let step = |view: &mut View<'_>| {
        if view.pick(Who::anyone()) == view.find(4) {
            view.count(Who::anyone().heading(Way::Clockwise));
        }
        Action::stay()
    };
    let mut schedule = probe(step, PAPER, &[]);
    schedule.rounds[0].choices.insert(Id::new(2), vec![4]);
    let message = schedule.breach(&Goal::all_properties()).unwrap_err();
    for part in ["probe is faulty", "round 1", "robot 2", "memory: ()", "the adversary picks 4"] {
        assert!(message.contains(part), "{part} is not in {message}");
    }
}
