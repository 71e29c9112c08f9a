//! Each shipped script of a built-in algorithm behaves exactly as its twin in Rust.

use crate::catalog::Catalog;
use crate::catalog::SCRIPTS;
use crate::concrete::random_run;
use crate::model::{IdSpace, MemoryRef, Source};
use crate::program::{Goal, Instance, Machine, Request, Turn};
use crate::ring::{Dir, Id, IdSet, Oracle, Pattern};
use crate::simulate::{Frame, Schedule};
use itertools::Itertools;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

const TWINS: [&str; 7] = ["rooted", "opt", "mem-opt", "mem-opt-known-f", "mem-opt-id-bound", "time-opt", "guarded"];

/// The shipped script `name`, after `edit`.
fn catalog_of(name: &str, edit: impl Fn(&str) -> String) -> Catalog {
    let files = SCRIPTS.iter().map(|&(key, text)| (key.to_owned(), edit(text))).collect();
    Catalog::of_source(Source { main: name.to_owned(), files }).unwrap()
}

/// The Rust algorithm and the script, under every choice of options.
fn twins(scripts: &Catalog, name: &str, n: usize, f: usize) -> Vec<[Instance; 2]> {
    let built_in = crate::algorithms::catalog();
    let about = built_in.find(name).unwrap().about();
    let id_bound = (about.ids == IdSpace::UpToBound).then_some(n + 2);
    let choices = about.options.iter().map(|it| it.values.iter().map(|&value| (it.name.to_owned(), value.to_owned())));
    let request =
        |options| Request { algorithm: name.to_owned(), n, f: Some(f), id_bound, options, ..Request::default() };
    let requests = choices.multi_cartesian_product().map(request);
    requests.map(|request| [&built_in, scripts].map(|catalog| catalog.instance(&request).unwrap())).collect()
}

/// Gives every combination of answers in turn, and within one the same answer to the same question.
struct Odometer {
    round: usize,
    me: Id,
    robots: usize,
    highest_id: usize,
    /// Each question with its answer and the number of possible answers.
    answers: Vec<(Question, usize, usize)>,
    /// What the running program has asked.
    asked: Vec<Question>,
}

#[derive(Clone, Debug, PartialEq)]
enum Question {
    LowerPort,
    Rank,
    Count(Subject),
    Lowest(Subject),
    PickId(IdSet),
    PickWay,
}

type Subject = (usize, usize, u64, Option<IdSet>);

fn subject(pattern: &Pattern<'_>) -> Subject {
    (pattern.low, pattern.high, pattern.signals, pattern.listing.cloned())
}

impl Odometer {
    fn answer(&mut self, question: Question, choices: usize) -> usize {
        self.asked.push(question.clone());
        let known = self.answers.iter().find(|(asked, ..)| *asked == question).map(|&(_, answer, _)| answer);
        known.unwrap_or_else(|| {
            self.answers.push((question, 0, choices));
            0
        })
    }

    fn advance(&mut self) -> bool {
        while self.answers.pop_if(|(_, answer, choices)| *answer + 1 == *choices).is_some() {}
        self.answers.last_mut().map(|(_, answer, _)| *answer += 1).is_some()
    }
}

impl Oracle for Odometer {
    fn round(&mut self) -> usize {
        self.round
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        self.round <= round
    }

    fn me(&mut self) -> Id {
        self.me
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        (low..=high).contains(&self.me.number())
    }

    fn lower_port(&mut self) -> Dir {
        Dir::BOTH[self.answer(Question::LowerPort, 2)]
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        let mut candidates = pattern.low..pattern.high.min(self.highest_id) + 1;
        candidates.nth(self.answer(Question::Lowest(subject(pattern)), candidates.len() + 1)).map(Id::new)
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        self.answer(Question::Count(subject(pattern)), self.robots + 1)
    }

    fn least_value(&mut self, _pattern: &Pattern<'_>, _field: usize) -> Option<u32> {
        unreachable!("the paper's algorithms expose no values")
    }

    fn is_open(&mut self, _dir: Dir) -> bool {
        unreachable!("the paper's algorithms do not ask about edges")
    }

    fn rank(&mut self) -> usize {
        self.answer(Question::Rank, self.robots)
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        among.iter().nth(self.answer(Question::PickId(among.clone()), among.len())).unwrap()
    }

    fn choose_dir(&mut self) -> Dir {
        Dir::BOTH[self.answer(Question::PickWay, 2)]
    }
}

/// All that a step asks, does and shows.
fn conduct(machine: &dyn Machine, turn: &Turn, asked: Vec<Question>) -> impl PartialEq + std::fmt::Debug + use<> {
    let shown = (machine.shown(turn.memory).clone(), machine.list(turn.memory).clone());
    (asked, turn.sense, turn.step, turn.follows, turn.status, turn.reason, shown)
}

/// Steps both, under each ID, through every pair of memories that any answers lead to. Returns the number of steps.
fn compare_automata(pair: &[Instance; 2]) -> Result<usize, String> {
    let (mut machines, params) = (pair.each_ref().map(Instance::machine), &pair[0].params);
    let (mut layer, mut steps) =
        (BTreeSet::from_iter((1..=params.id_bound()).map(|me| (Id::new(me), [MemoryRef::INITIAL; 2]))), 0);
    assert_eq!(machines[0].shown(MemoryRef::INITIAL), machines[1].shown(MemoryRef::INITIAL));
    for round in 1..=pair[0].last_round {
        for ((me, memories), sense) in std::mem::take(&mut layer).into_iter().cartesian_product(Dir::BOTH) {
            let (robots, highest_id) = (params.k(), params.id_bound());
            let mut oracle = Odometer { round, me, robots, highest_id, answers: Vec::new(), asked: Vec::new() };
            loop {
                let [(rust, expected), (schedule, actual)] = [0, 1].map(|side| {
                    let turn = machines[side].step(memories[side], sense, &mut oracle, None).unwrap();
                    (turn, conduct(machines[side].as_ref(), &turn, std::mem::take(&mut oracle.asked)))
                });
                if expected != actual {
                    return Err(format!("round {round}, {params:?}: {expected:?} in Rust, {actual:?} in the script"));
                }
                layer.extend((!rust.status.terminated).then_some((me, [rust.memory, schedule.memory])));
                steps += 1;
                if !oracle.advance() {
                    break;
                }
            }
        }
    }
    Ok(steps)
}

#[test]
fn remembered_steps_give_the_runs_of_the_step_itself() {
    for name in TWINS {
        let [rust, script] = &twins(&catalog_of(name, str::to_owned), name, 6, 2)[0];
        for seed in 0..20 {
            let [plain, remembered] =
                [rust, script].map(|it| random_run(it, &Goal::all_properties(), seed, &|| false).unwrap());
            assert_eq!((plain.0.rounds, plain.1), (remembered.0.rounds, remembered.1), "{name}, seed {seed}");
        }
    }
}

#[test]
fn the_automata_are_the_same() {
    for (name, n, f) in
        TWINS.into_iter().map(|name| (name, 4, 1)).chain([("time-opt", 5, 2), ("mem-opt-known-f", 5, 2)])
    {
        let pairs = twins(&catalog_of(name, str::to_owned), name, n, f);
        assert_eq!(pairs.len(), if name == "opt" { 16 } else { 1 });
        pairs.iter().for_each(|pair| assert!(compare_automata(pair).unwrap() > n, "{name}"));
    }
    compare_automata(&twins(&catalog_of("opt", str::to_owned), "opt", 7, 2)[0]).unwrap();
}

#[test]
fn the_comparison_sees_a_small_edit() {
    for (name, before, after) in [("opt", "a > b", "a < b"), ("time-opt", "s < me.id", "s <= me.id")] {
        let edited = catalog_of(name, |text| text.replace(before, after));
        assert!(compare_automata(&twins(&edited, name, 4, 1)[0]).is_err(), "{name}");
    }
}

#[test]
fn they_declare_the_same() {
    for (name, n) in TWINS.into_iter().cartesian_product([3, 21, 38]) {
        let [rust, schedule] = twins(&catalog_of(name, str::to_owned), name, n, 2).swap_remove(0).map(|it| {
            let about = &it.about;
            let assumptions =
                (about.name, about.summary, about.ids, about.starts_gathered, &about.exposure, &about.options);
            format!("{:#?}", (assumptions, it.last_round, it.claimed_f(), it.program.phases(&it.params), it.lemmas()))
        });
        assert_eq!(rust, schedule);
    }
}

/// Where every robot is after each round, and what each lemma measures there.
fn history(run: &Schedule) -> Vec<String> {
    let (lemmas, mut history) = (run.instance.lemmas(), Vec::new());
    let note = |Frame { round, world, machine, .. }: &Frame<'_>| {
        let bodies = world.bodies.iter().map(|body| (body.node, body.sense, body.status));
        let due = lemmas.iter().positions(|lemma| lemma.rounds.contains(round));
        let measures = due.map(|lemma| machine.measure(lemma, &world.scene(*round)));
        history.push(format!("{:?} {:?}", bodies.collect_vec(), measures.collect_vec()));
        ControlFlow::Continue(())
    };
    run.play(false, note).unwrap();
    run.instance.about.check_callbacks().unwrap();
    history
}

#[test]
fn seeded_runs_and_their_lemmas_are_the_same() {
    let sizes = [(38, 2), (21, 3), (6, 2), (7, 2), (5, 2), (12, 5), (17, 5)];
    for (name, (n, f)) in TWINS.into_iter().zip(sizes) {
        let pairs = twins(&catalog_of(name, str::to_owned), name, n, f);
        for (seed, [rust, schedule]) in (0..16).zip(pairs.iter().cycle()) {
            let (run, _) = random_run(rust, &Goal::all_properties(), seed, &|| false).unwrap();
            assert_eq!(
                history(&run),
                history(&Schedule { instance: schedule.clone(), ..run.clone() }),
                "{name}, seed {seed}"
            );
        }
    }
}

#[test]
fn each_script_is_shorter_than_its_rust() {
    let rust = [
        ("rooted", include_str!("../algorithms/rooted.rs")),
        ("opt", include_str!("../algorithms/opt.rs")),
        ("mem-opt", include_str!("../algorithms/mem_opt.rs")),
        ("time-opt", include_str!("../algorithms/time_opt.rs")),
    ];
    for (name, rust) in rust {
        let scripts = SCRIPTS.iter().filter(|(key, _)| key.starts_with(name));
        let lines: usize = scripts.map(|(_, text)| text.lines().count()).sum();
        assert!((1..rust.lines().count()).contains(&lines), "{name}: {lines} lines");
    }
}
