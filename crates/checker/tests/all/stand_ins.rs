//! A step that could tell stand-ins from real IDs gets no proof by them.

use crate::tools::{Claim, Prover, Sketch, edited};
use itertools::Itertools;
use ringcheck_checker::automaton::{Interviewer, Node, Question, State, Whom, count_memories};
use ringcheck_checker::base::{Group, Interval, Poll, Refusal, Setting, Values};
use ringcheck_checker::rules::Rule;
use ringcheck_checker::views::{Guest, Kept, Meeting, Others, Robot, Role};
use ringcheck_model::model::{Action, Bound, Flag, IdSpace, Lemma, MemoryRef, Span, View, Who};
use ringcheck_model::program::Switches;
use ringcheck_model::ring::{IdSet, Signal, Way, narrow};

const PAIRS: Rule = Rule::Pairs { witnesses: Vec::new() };

fn listing(rounds: usize, step: impl Fn(&mut u8, &mut View<'_>) -> Action + Send + Sync + 'static) -> Sketch {
    let mut sketch = Sketch::new(rounds, step).with_ids(IdSpace::Ordered);
    sketch.about = sketch.about.exposes_list("list");
    sketch.with_lemma(|| Lemma::each("nothing", Bound::True, |_, _| Some(1)))
}

fn named(claim: Claim) -> Claim {
    Claim { defers_sets: true, ..claim }
}

/// How many runs of the step succeed, and how many there are.
fn runs(k: usize, step: fn(&mut u8, &mut View<'_>)) -> Result<(usize, usize), Refusal> {
    let sketch = listing(1, move |memory, view| {
        step(memory, view);
        Action::stay()
    });
    runs_of(&sketch.claim(k.max(3), k, 0))
}

fn runs_of(claim: &Claim) -> Result<(usize, usize), Refusal> {
    let (setting, mut runs) = (&Setting::of(&claim.instance)?, (0, 0));
    let interviewer = Interviewer { setting, own_ids: setting.ids, defers_sets: true, poll: Poll(&|_| false) };
    interviewer.interview(claim.instance.machine().as_mut(), (MemoryRef::INITIAL, 1), None, |run| {
        runs = (runs.0 + usize::from(run.effect.is_some()), runs.1 + 1);
        Ok(())
    })?;
    Ok(runs)
}

fn go_up_the_ids(_: &mut u8, view: &mut View<'_>) {
    let (me, mut found, mut rest) = (view.me(), Vec::new(), Who::anyone());
    while let Some(id) = view.lowest(rest) {
        found.push(id);
        rest = Who::anyone().above(id);
    }
    assert!(found.is_sorted_by(|a, b| a < b) && found.iter().filter(|&&id| id == me).count() <= 1);
}

/// With or without itself, it finds a robots below it and b above it, where a + b < k.
#[test]
fn a_search_has_a_run_for_each_number_of_robots_on_either_side() {
    for k in [1, 2, 5, Setting::MOST_STAND_INS] {
        assert_eq!(runs(k, go_up_the_ids), Ok((k * (k + 1), k * (k + 1))));
    }
}

#[test]
fn a_run_fails_where_the_step_asks_for_more_than_stand_ins_know() {
    let flagged = || Who::anyone().showing(Flag::First, true);
    assert_eq!(runs(3, |_, view| _ = view.all(Who::anyone().showing(Flag::First, true)).is_empty()), Ok((2, 2)));
    let steps: [fn(&mut u8, &mut View<'_>); 8] = [
        |memory, view| *memory = narrow(view.all(Who::anyone()).len()),
        |memory, view| *memory = view.all(Who::anyone()).contains(view.me()).into(),
        |_, view| _ = view.pick(Who::anyone()),
        |_, view| {
            let me = view.me();
            view.lowest(Who::anyone().above(me));
        },
        |_, view| {
            let me = view.me();
            view.count(Who::anyone().with_id(me));
        },
        |_, view| {
            let me = IdSet::from_iter([view.me()]);
            view.count(Who::anyone().listing_all(&me));
        },
        |_, view| (0..5).for_each(|_| drop(view.all(Who::anyone()))),
        |_, view| view.add_to_list(&IdSet::from_bits(1)),
    ];
    for (index, step) in steps.into_iter().enumerate() {
        assert_eq!(runs(3, step).unwrap().0, 0, "step {index}");
    }
    // Its second search could find a robot on either side of the first.
    let searches_twice = listing(1, move |_, view| {
        view.lowest(Who::anyone());
        view.lowest(flagged());
        Action::stay()
    });
    assert_eq!(runs_of(&searches_twice.claim(3, 3, 0)), Ok((4, 7)));
    assert_eq!(runs_of(&listing(1, |_, view| Action::follow(view.me())).claim(3, 3, 0)), Ok((0, 1)));
}

/// A sketch's memory is a byte, so this one holds an ID as its number.
#[test]
fn no_memory_may_hold_a_stand_in() {
    let steps: [fn(&mut u8, &mut View<'_>); 2] = [
        |memory, view| *memory = narrow(view.me().number()),
        |memory, view| *memory = view.lowest(Who::anyone()).map_or(0, |id| narrow(id.number())),
    ];
    for step in steps {
        assert!(runs(3, step).unwrap_err().to_string().contains("a memory holds an ID"));
    }
    let goes_if_odd =
        listing(1, |_, view| if view.me().number() % 2 == 1 { Action::go(Way::Clockwise) } else { Action::stay() });
    assert!(runs_of(&goes_if_odd.claim(3, 3, 0)).is_err());
}

#[test]
fn stand_ins_need_ordered_ids_and_one_story_for_all() {
    let idle = || listing(1, |_, _| Action::stay());
    let under = |switches: Switches| idle().claim_under(3, 1, switches);
    let proof = Prover::by(&named(under(Switches::NONE)), PAIRS);
    under(Switches::NONE).accepts(&proof);
    let too_many = Setting::MOST_STAND_INS + 1;
    for claim in [
        under(Switches { equivocate: true, ..Switches::NONE }),
        idle().with_ids(IdSpace::OneToN).claim(3, 3, 1),
        idle().with_values().claim(3, 3, 1),
        idle().claim(too_many, too_many, 1),
    ] {
        claim.refuses(&proof, "may tell stand-ins from real IDs");
        assert!(count_memories(&claim.instance, true, Poll(&|_| false)).is_err());
    }
    assert!(under(Switches { fake_ids: true, ..Switches::NONE }).check(&proof).is_err());
    // No state has its list, so no diagram may ask for one.
    let whom = Whom { ids: Interval(1, 3), looks: Signal::EVERY, values: Values::EVERY, listing: 1 };
    let asks_for_a_list = edited(&proof, |it, _| it.nodes.push(Node::Ask(Question::Lower(whom), vec![(128, 0)])));
    under(Switches::NONE).refuses(&asks_for_a_list, "malformed");
}

fn lists_the_first_below_it() -> Sketch {
    listing(1, |_, view| {
        let me = view.me();
        let first = view.lowest(Who::anyone()).filter(|&id| id < me);
        view.add_to_list(&first.into_iter().collect());
        Action::stay()
    })
}

#[test]
fn a_lemma_is_shown_every_list_that_the_view_allows() {
    let span = |lemma: fn() -> Lemma<u8>| {
        let claim = named(lists_the_first_below_it().with_lemma(lemma).claim(3, 3, 0));
        claim.check(&Prover::by(&claim, PAIRS)).map(|certified| certified.span())
    };
    let own = || Lemma::each("own", Bound::AtMost(0.0), |_, it| Some(it.list().contains(it.id()).into()));
    assert_eq!(span(own), Ok(Some(Span { least: 0, greatest: 0 })));
    let size = || Lemma::each("size", Bound::AtMost(2.0), |_, it| Some(it.list().len()));
    assert_eq!(span(size), Ok(Some(Span { least: 0, greatest: 2 })));
    let higher =
        || Lemma::pairs("higher", Bound::True, |_, a, b| a.list().contains(b.id()).then(|| (b.id() < a.id()).into()));
    assert_eq!(span(higher), Ok(Some(Span { least: 1, greatest: 1 })));
    assert!(span(|| Lemma::pairs("never", Bound::True, |_, a, b| Some((!a.list().contains(b.id())).into()))).is_err());
    let empty = || Lemma::everyone("empty", Bound::AtMost(0.0), |all| Some(all.count(|it| !it.list().is_empty())));
    let claim = named(lists_the_first_below_it().with_lemma(empty).claim(3, 3, 0));
    assert!(claim.check(&Prover::by(&claim, Rule::Everyone { named: false, liars: false })).is_err());
}

#[test]
fn each_memory_is_counted_with_each_list() {
    let count = |claim: Claim, names_sets: bool| count_memories(&claim.instance, names_sets, Poll(&|_| false));
    assert_eq!(count(lists_the_first_below_it().claim(5, 5, 0), true), Ok(32));
    assert_eq!(count(lists_the_first_below_it().claim(5, 5, 0), false), Ok(5));
    let counts = listing(1, |memory, view| {
        *memory = narrow(view.all(Who::anyone()).len());
        Action::stay()
    });
    assert!(count(counts.claim(3, 3, 0), true).is_err());
}

/// How many states the guest with the index `whose` can go to. Each guest has a role, a kept set and flags.
fn outcomes(sketch: &Sketch, k: usize, guests: &[(Role, Kept, u8)], whose: usize) -> usize {
    let claim = named(sketch.claim(k.max(3), k, 0));
    let (automaton, setting) = (&Prover::new(&claim).automaton, &Setting::of(&claim.instance).unwrap());
    let guest = |&(role, kept, shows): &(Role, Kept, u8)| Guest {
        robot: Robot { role, kept, ..Robot::subject(0, 0, setting) },
        state: Some(State { shows, ..*automaton.state(0, 0) }),
    };
    let (room, honest, quorum) = (k - guests.len(), Group::EVERYONE, (0, Group::NOBODY));
    let others = Others { room, liars: 0, elsewhere: 0, honest, quorum, stay_visible: true };
    let guests = guests.iter().map(guest).collect();
    let meeting = Meeting { guests, others, barred: None, recruit: None, given: Vec::new() };
    let outcomes = meeting.outcomes(automaton, setting, Poll(&|_| false)).unwrap();
    outcomes.iter().map(|it| it.robots[whose].state).unique().count()
}

/// A list that holds no partner may hold any other robot, and a witness was once such a robot.
#[test]
fn a_witness_is_no_partner() {
    let asks = listing(1, |memory, view| {
        let others = view.all(Who::anyone().showing(Flag::First, true));
        *memory = 4 * u8::from(!others.is_empty() && view.has_listed(&others));
        Action::stay()
    });
    let beside = |role| outcomes(&asks, 2, &[(Role::Subject(0), Kept::EMPTY_LIST, 0), (role, Kept::UNKNOWN, 1)], 0);
    assert_eq!([Role::Subject(1), Role::Witness].map(beside), [1, 2]);
}

fn subjects(count: u8) -> Vec<(Role, Kept, u8)> {
    (0..count).map(|number| (Role::Subject(number), Kept::UNKNOWN, 0)).collect()
}

#[test]
fn a_list_that_is_cleared_is_still_read_in_that_round() {
    let clears = listing(1, |memory, view| {
        let me = view.me();
        let found = view.lowest(Who::anyone().listing_all(&IdSet::from_iter([me])));
        *memory = 4 * u8::from(found.is_some_and(|id| id < me));
        view.clear_list();
        Action::stay()
    });
    assert_eq!(outcomes(&clears, 2, &subjects(2), 1), 2);
}

#[test]
fn a_search_finds_the_guests_and_as_many_ghosts_as_there_can_be() {
    let counts = listing(1, |memory, view| {
        let mut rest = Who::anyone();
        while let Some(id) = view.lowest(rest) {
            (*memory, rest) = (*memory + 4, Who::anyone().above(id));
        }
        Action::stay()
    });
    assert_eq!(outcomes(&counts, 6, &subjects(3), 0), 4);
}

#[test]
fn each_set_has_a_stand_in_of_its_own() {
    let asks_about_the_second = |_: &mut u8, view: &mut View<'_>| {
        let [_, second] = [true, false].map(|raised| view.all(Who::anyone().showing(Flag::First, raised)));
        view.has_listed(&second);
    };
    assert_eq!(runs(3, asks_about_the_second), Ok((4, 4)));
}
