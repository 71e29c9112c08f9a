//! The renderers on algorithms that they have never heard of, and on runs that nobody designed.

use super::{Caption, Log, Recording, html, itf, svg, tikz};
use crate::catalog::Catalog;
use crate::program::{Goal, Request, Switches};
use crate::ring::{Dir, Id, Move};
use crate::simulate::{Deed, Lie, Placement, RoundSchedule, Schedule};
use crate::{About, Action, Algorithm, Params, Phase, View};
use fastrand::Rng;
use itertools::Itertools;
use std::ops::ControlFlow;

const MARKUP: &str = "</script><b>\\input{x}\x1b[2J";

/// Never settles, and puts markup wherever an algorithm can put text.
struct Loiter {
    terminates: bool,
}

impl Algorithm for Loiter {
    type Memory = Option<Id>;

    fn about(&self) -> About {
        About::new(MARKUP, "")
    }

    fn last_round(&self, _params: &Params) -> usize {
        2
    }

    fn step(&self, _params: &Params, memory: &mut Option<Id>, view: &mut View<'_>) -> Action {
        *memory = Some(view.me());
        let action = Action::stay().because(MARKUP);
        if self.terminates { action.and_terminate() } else { action }
    }

    fn describe(&self, memory: &Option<Id>) -> String {
        memory.map_or(MARKUP.to_owned(), |id| format!("I am {id}"))
    }

    fn phases(&self, _params: &Params) -> Vec<Phase> {
        vec![Phase::new(MARKUP, 0), Phase::new("never", 9)]
    }
}

fn loitering(terminates: bool) -> Schedule {
    let mut catalog = Catalog::default();
    catalog.add(Loiter { terminates });
    let instance = catalog.instance(&Request { algorithm: MARKUP.to_owned(), n: 3, ..Request::default() }).unwrap();
    let robots = (1..=3).map(|id| Placement::numbered(id, 0, false)).collect();
    let labels = (1..=3).map(|id| (Id::new(id), 10 * id as u64)).collect();
    Schedule { labels, ..Schedule::new(instance, vec![Dir::Plus; 3], robots) }
}

/// The log without its colours and line breaks, which depend on where the tests run.
fn log(schedule: &Schedule) -> String {
    let (mut log, mut lines) = (Log::new(schedule, false), Vec::new());
    let played = schedule.play(false, |frame| {
        lines.extend(log.watch(frame));
        ControlFlow::Continue(())
    });
    played.unwrap();
    lines.concat().replace("\x1b[0m", "").split_whitespace().join(" ")
}

/// A run of a shipped algorithm under any allowed switches.
fn random_script(catalog: &Catalog, rng: &mut Rng) -> Schedule {
    let about = catalog.programs()[rng.usize(..catalog.programs().len())].about();
    let (n, crash) = (rng.usize(3..=8), rng.u8(..5) == 0);
    let [equivocate, fake_ids] = [(); 2].map(|()| !crash && rng.u8(..3) == 0);
    let k = if rng.bool() { n } else { rng.usize(1..=n) };
    let switches = Switches { equivocate, fake_ids, crash, k: Some(k), faulty: Some(rng.usize(..k)) };
    let request =
        Request { algorithm: about.name.to_owned(), n, f: Some(rng.usize(..k)), switches, ..Request::default() };
    let instance = catalog.instance(&request).or_else(|_| catalog.instance(&Request { id_bound: Some(k), ..request }));
    let instance = instance.unwrap();
    let faulty = rng.choose_multiple((1..=k).map(Id::new), instance.faulty());
    let spread = if about.starts_gathered { 1 } else { n };
    let place = |id| Placement::numbered(id, rng.usize(..spread), !crash && faulty.contains(&Id::new(id)));
    let robots = (1..=k).map(place).collect();
    let ports = (0..n).map(|_| Dir::BOTH[rng.usize(..2)]).collect();
    let mut rounds = vec![RoundSchedule::default(); instance.last_round];
    let lie = |rng: &mut Rng| Lie {
        id: fake_ids.then(|| Id::new(rng.usize(1..=k))),
        flags: rng.u8(..4),
        heading: Move::ALL[rng.usize(..3)],
        list: (1..=k).filter(|_| rng.bool()).map(Id::new).collect(),
    };
    for robot in faulty {
        if crash {
            rounds[rng.usize(..instance.last_round)].removed.insert(robot);
            continue;
        }
        for round in &mut rounds {
            let lies_to = (1..=k).filter(|_| equivocate).map(|reader| (Id::new(reader), lie(rng))).collect();
            round.deeds.insert(robot, Deed { lie: lie(rng), lies_to, step: Move::ALL[rng.usize(..3)] });
        }
    }
    let mut schedule = Schedule { rounds, ..Schedule::new(instance, ports, robots) };
    schedule.tidy();
    assert!(schedule.is_admissible());
    schedule
}

#[test]
fn an_algorithms_text_stays_text() {
    let (schedule, goal) = (loitering(false), Goal::all_properties());
    let recording = Recording::new(&schedule, &goal, None, None).unwrap();
    assert!(!html(&recording).contains("<b>"));
    assert!(svg(&recording, Caption::Story).contains("&lt;/script&gt;&lt;b&gt;"));
    let tex = tikz(&recording, Caption::Story).unwrap();
    assert!(tex.contains(r"\ensuremath{\backslash}input\{x\}") && !tex.contains(r"\input{"));
    assert!(!log(&schedule).contains("\x1b[2J") && !recording.story.for_terminal().contains("\x1b[2J"));
}

#[test]
fn an_algorithms_ids_are_those_of_the_file() {
    assert!(log(&loitering(false)).contains("robot 20 stays on node 0 [I am 20]"));
}

#[test]
fn the_story_names_the_robots_that_do_not_finish() {
    for (terminates, ending) in [
        (false, "Violated: round-bound. Honest robots 10, 20, 30 still run after the last round."),
        (true, "Violated: dispersion. Honest robots 10, 20, 30 terminated without settling."),
    ] {
        let (schedule, goal) = (loitering(terminates), Goal::all_properties());
        assert_eq!(Recording::new(&schedule, &goal, None, None).unwrap().story.events.last().unwrap().text, ending);
    }
}

#[test]
fn any_stretch_of_any_run_is_rendered_and_judged_as_the_simulator_judges_it() {
    let (catalog, mut violated) = (crate::algorithms::catalog(), 0);
    for seed in 0..1000 {
        let mut rng = Rng::with_seed(seed);
        let schedule = random_script(&catalog, &mut rng);
        let lemmas = schedule.instance.lemmas();
        let goal = match lemmas.get(rng.usize(..2 * lemmas.len())) {
            Some(lemma) => Goal::lemma(&schedule.instance, lemma.name, None).unwrap(),
            None => Goal::all_properties(),
        };
        let last = rng.usize(1..=schedule.instance.last_round);
        let recording = Recording::new(&schedule, &goal, Some(rng.usize(1..=last)..=last), None).unwrap();
        assert_eq!(recording.story.breach, schedule.breach(&goal).unwrap(), "seed {seed}");
        violated += usize::from(recording.story.is_violated());
        for text in [html(&recording), tikz(&recording, Caption::Story).unwrap(), itf(&recording), log(&schedule)] {
            assert!(!text.contains("NaN") && !text.contains("inf,"), "seed {seed}");
        }
        for event in &recording.story.events {
            assert!(
                ["  ", " .", " ,", " ;"].iter().all(|gap| !event.text.contains(gap)),
                "seed {seed}: {}",
                event.text
            );
        }
    }
    assert!(violated > 5, "only {violated} runs had a violation to tell");
}
