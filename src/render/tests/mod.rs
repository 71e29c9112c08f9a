//! The renderers on algorithms that they have never heard of, and on runs that nobody designed.

mod facts;
mod prose;
mod reactions;
mod runs;
mod sentences;
mod truth;

use super::{Caption, Log, Recording, html, itf, svg, tikz};
use crate::catalog::Catalog;
use crate::program::{Goal, Request};
use crate::ring::{Dir, Id};
use crate::simulate::{Placement, Schedule};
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

#[test]
fn an_algorithms_text_stays_text() {
    let (schedule, goal) = (loitering(false), Goal::all_properties());
    let recording = Recording::new(&schedule, &goal, None, None).unwrap();
    assert!(!html(&recording).contains("<b>"));
    assert!(svg(&recording, Caption::Story, None).contains("&lt;/script&gt;&lt;b&gt;"));
    let tex = tikz(&recording, Caption::Story, None).unwrap();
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
        let program = &catalog.programs()[rng.usize(..catalog.programs().len())];
        let (schedule, goal) = runs::random_run(program, &mut rng);
        let last = rng.usize(1..=schedule.instance.last_round);
        let recording = Recording::new(&schedule, &goal, Some(rng.usize(1..=last)..=last), None).unwrap();
        assert_eq!(recording.story.breach, schedule.breach(&goal).unwrap(), "seed {seed}");
        violated += usize::from(recording.story.is_violated());
        for text in [html(&recording), tikz(&recording, Caption::Story, None).unwrap(), itf(&recording), log(&schedule)]
        {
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
