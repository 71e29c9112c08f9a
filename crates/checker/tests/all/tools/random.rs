//! A random program, under random switches and with a random goal.

use super::keeper::keeper;
use super::lister::lister;
use super::marcher::marcher;
use super::{Claim, Sketch};
use fastrand::Rng;
use ringcheck_model::model::{Action, Aim, Bound, Flag, IdSpace, Lemma, Robot, Snapshot, Value, View, Who};
use ringcheck_model::program::{Switches, Trusted};
use ringcheck_model::ring::{Id, Way, narrow};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Mutex};

pub struct RandomCase {
    pub claim: Claim,
    diary: Diary,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    Splitting,
    Varied,
}

/// A digest of each thing that the lemma has been shown.
#[derive(Clone, Default)]
struct Diary(Arc<Mutex<FxHashSet<u64>>>);

/// The step rolls its questions and its action from its memory, the round and the answers so far.
#[derive(Clone, Copy)]
struct Recipe {
    seed: u64,
    memories: u8,
    most_questions: usize,
    /// If it may ask for an ID by number, one above the highest.
    numbers: Option<usize>,
    handles_ids: bool,
    may_terminate: bool,
    /// Whether it does the same in its first two rounds.
    repeats: bool,
    /// Whether robots split by rank in round 1, unless they are with robot 1.
    splits: bool,
    reads_values: bool,
    /// The kinds of question that it asks. With few kinds, the answers have more to do with each other.
    topics: [u8; 3],
}

impl RandomCase {
    pub fn new(rng: &mut Rng, largest_n: usize) -> RandomCase {
        let n = rng.usize(3..=largest_n);
        let k = rng.usize(2..=n + 1).min(n);
        RandomCase::of_size(rng, (n, k), Kind::Plain)
    }

    /// It often exposes values, and runs under several of `--vanish`, `--oriented`, `--dynamic` and `--trusted`.
    pub fn varied(rng: &mut Rng) -> RandomCase {
        let n = rng.usize(3..=6);
        let k = rng.usize(2..=n.min(4));
        RandomCase::of_size(rng, (n, k), Kind::Varied)
    }

    /// Its robots start together and split by rank, which few random programs do. That gives `teams` something to count.
    pub fn splitting(rng: &mut Rng) -> RandomCase {
        let n = rng.usize(4..=5);
        RandomCase::of_size(rng, (n, n), Kind::Splitting)
    }

    pub fn keeping(rng: &mut Rng) -> RandomCase {
        let (n, crash, sketch) = (rng.usize(3..=4), rng.u8(0..5) == 0, keeper(rng.u64(..)));
        let switches =
            Switches { crash, equivocate: !crash && rng.u8(0..4) == 0, k: Some(rng.usize(3..=n)), ..Switches::NONE };
        let sketch = if rng.bool() { sketch.gathered() } else { sketch };
        let sketch = if rng.u8(0..4) == 0 { sketch.with_ids(IdSpace::UpToBound) } else { sketch };
        let claim = Claim { defers_sets: true, ..sketch.claim_under(n, rng.usize(0..2), switches) };
        RandomCase { claim, diary: Diary::default() }
    }

    pub fn listing(rng: &mut Rng) -> RandomCase {
        let (n, k, crash, diary) = (rng.usize(3..=4), rng.usize(2..=4), rng.u8(0..5) == 0, Diary::default());
        let switches = Switches { crash, vanish: rng.u8(0..5) == 0, k: Some(k.min(n)), ..Switches::NONE };
        let (sketch, noting) = (lister(rng.u64(..)), diary.clone());
        let sketch = if rng.bool() { sketch.gathered() } else { sketch };
        let sketch = if rng.u8(0..3) == 0 { sketch.with_lemma(move || noting.clone().of_lists()) } else { sketch };
        RandomCase { claim: Claim { defers_sets: true, ..sketch.claim_under(n, rng.usize(0..2), switches) }, diary }
    }

    /// Its teams mostly keep together, and seek the `tracked` robot.
    pub fn marching(rng: &mut Rng, tracked: usize) -> RandomCase {
        let (n, k, diary, kind) = (rng.usize(3..=5), rng.usize(3..=5), Diary::default(), rng.u8(0..4));
        let trusted = if rng.u8(0..8) == 0 { Trusted::only(rng.usize(1..=2)).unwrap() } else { Trusted::NOBODY };
        let (equivocate, oriented) = (rng.u8(0..4) == 0, rng.u8(0..6) == 0);
        let switches = Switches { equivocate, oriented, trusted, k: Some(k.min(n)), ..Switches::NONE };
        let (sketch, noting) = (marcher(rng.u64(..), tracked), diary.clone());
        let sketch = if rng.u8(0..3) == 0 { sketch.gathered() } else { sketch };
        let sketch = sketch.with_lemma(move || noting.clone().of_crowds(kind, tracked));
        RandomCase { claim: sketch.claim_under(n, rng.usize(0..k.min(n) - 1).min(2), switches), diary }
    }

    fn of_size(rng: &mut Rng, (n, k): (usize, usize), kind: Kind) -> RandomCase {
        let (splits, is_varied) = (kind == Kind::Splitting, kind == Kind::Varied);
        let (f, crash) = (rng.usize(0..if splits { 2 } else { k.min(3) }), !splits && rng.u8(0..7) == 0);
        let (equivocate, fake_ids) = (!crash && rng.u8(0..4) == 0, !crash && !splits && rng.u8(0..5) == 0);
        let faulty = (rng.u8(0..8) == 0).then(|| rng.usize(0..k));
        let [vanish, oriented, dynamic, trusts] =
            [(); 4].map(|()| !splits && rng.u8(0..if is_varied { 3 } else { 12 }) == 0);
        let trusted = if trusts { Trusted::only(rng.usize(1..=k)).unwrap() } else { Trusted::NOBODY };
        let switches = Switches { equivocate, fake_ids, crash, vanish, oriented, dynamic, trusted, k: Some(k), faulty };
        let ids = [IdSpace::OneToN, IdSpace::Ordered, IdSpace::UpToBound][if splits { 0 } else { rng.usize(0..3) }];
        let recipe = Recipe {
            seed: rng.u64(..),
            memories: [2, 4, 8, 16][rng.usize(0..4)],
            most_questions: rng.usize(1..=3),
            numbers: (ids != IdSpace::Ordered).then_some(k + 1),
            handles_ids: !(fake_ids && ids == IdSpace::Ordered),
            may_terminate: !splits && rng.u8(0..3) == 0,
            splits,
            repeats: rng.bool(),
            reads_values: is_varied && rng.bool(),
            topics: [(); 3].map(|()| rng.u8(0..11)),
        };
        let last_round = if splits { 2 } else { rng.usize(2..=3) };
        let mut sketch = Sketch::new(last_round, move |memory, view| recipe.step(memory, view)).with_ids(ids);
        if splits || rng.bool() {
            sketch = sketch.gathered();
        }
        if recipe.reads_values {
            sketch = sketch.with_values();
        }
        sketch.about = sketch.about.goal([Aim::Dispersion, Aim::Gathering, Aim::Exploration][rng.usize(0..3)]);
        let (diary, kind, reads_ids) = (Diary::default(), rng.u8(0..5), rng.bool());
        if kind > 0 {
            let diary = diary.clone();
            sketch = sketch.with_lemma(move || diary.clone().lemma(kind, reads_ids));
        }
        RandomCase { claim: sketch.claim_under(n, f, switches), diary }
    }

    /// What the lemma has been shown since the last call.
    pub fn take_sightings(&self) -> FxHashSet<u64> {
        std::mem::take(&mut self.diary.0.lock().unwrap())
    }
}

impl Diary {
    /// It always holds. Its quantity is a digest of all that it reads.
    fn lemma(self, kind: u8, reads_ids: bool) -> Lemma<u8> {
        let any = Bound::AtLeast(0.0);
        let read = move |robot: &Robot<'_, u8>| {
            (*robot.memory(), robot.is_settled(), robot.is_terminated(), reads_ids.then(|| robot.number()))
        };
        match kind {
            1 => Lemma::each("each", any, move |round, robot| self.note((round, read(robot)))),
            2 | 3 => Lemma::pairs("pairs", any, move |round, a, b| self.note((round, read(a), read(b), a.is_with(b)))),
            _ => Lemma::everyone("everyone", any, move |all: &Snapshot<'_, u8>| {
                let robots = all.values(|robot| (read(robot), all.is_with(robot, 2)));
                self.note((all.round(), robots, all.occupied_nodes(), all.byzantine_count(), all.is_byzantine(1)))
            }),
        }
    }

    fn of_lists(self) -> Lemma<u8> {
        Lemma::pairs("lists", Bound::AtLeast(0.0), move |round, a, b| {
            self.note((round, a.number(), b.number(), a.list(), *a.memory(), a.is_with(b)))
        })
    }

    /// From kind to kind, it asks more of who is with whom.
    fn of_crowds(self, kind: u8, tracked: usize) -> Lemma<u8> {
        Lemma::everyone("crowds", Bound::AtLeast(0.0), move |all: &Snapshot<'_, u8>| {
            let robots = all.values(|robot| {
                let beside = (kind == 3).then(|| all.values(|it| it.is_with(robot).then(|| *it.memory())));
                (*robot.memory(), all.is_with(robot, tracked), kind == 2 && all.is_with(robot, 3), beside)
            });
            self.note((all.round(), robots, (kind == 1).then(|| all.occupied_nodes()), all.is_byzantine(tracked)))
        })
    }

    fn note(&self, sighting: impl Hash) -> Option<usize> {
        let digest = FxBuildHasher.hash_one(sighting);
        self.0.lock().unwrap().insert(digest);
        usize::try_from(digest % 1000).ok()
    }
}

impl Recipe {
    fn step(self, memory: &mut u8, view: &mut View<'_>) -> Action {
        if self.splits && view.round_is(1) {
            *memory = if view.find(1).is_some() { 1 } else { narrow(view.rank()) };
            return if *memory > 0 { Action::stay() } else { Action::go(Way::Clockwise) };
        }
        let phase = if self.repeats { usize::from(view.round_in(1..=2)) } else { view.round() };
        let mut rng = Rng::with_seed(FxBuildHasher.hash_one((self.seed, phase, *memory)));
        let mut found: Option<Id> = None;
        for _ in 0..rng.usize(0..=self.most_questions).max(usize::from(*memory == 0)) {
            let answer = self.ask(&mut rng, view, &mut found);
            rng = Rng::with_seed(FxBuildHasher.hash_one((rng.u64(..), answer)));
        }
        *memory = rng.u8(0..self.memories);
        let action = match (rng.u8(0..5), found) {
            (0..3, Some(leader)) => Action::follow(leader),
            (0, None) if self.numbers.is_some() => Action::follow(Id::new(self.number(&mut rng))),
            (0..4, _) if rng.u8(0..3) > 0 => Action::go(way(&mut rng)),
            _ => Action::stay(),
        };
        let action = if rng.u8(0..6) == 0 { action.and_settle() } else { action };
        if self.may_terminate && rng.u8(0..3) == 0 { action.and_terminate() } else { action }
    }

    fn ask(self, rng: &mut Rng, view: &mut View<'_>, found: &mut Option<Id>) -> usize {
        let (who, cap) = (self.who(rng, *found), rng.usize(1..=4));
        let fields = [("x", 6), ("y", 2)].into_iter().filter(|_| self.reads_values);
        let mut wanted: Vec<(&str, Value)> = fields.map(|(name, size)| (name, rng.i64(0..size).into())).collect();
        wanted.retain(|_| rng.bool());
        let who = who.showing_values(&wanted);
        let digest = |value: Option<&Value>| narrow::<usize, _>(FxBuildHasher.hash_one(value) % 3);
        match self.topics[rng.usize(0..3)] {
            1 | 8 if self.reads_values && self.numbers.is_some() => {
                *found = Some(Id::new(self.number(rng).min(2)));
                found.map_or(0, |id| digest(view.shown_by(id, "x").as_ref()))
            }
            7 | 10 if self.reads_values => usize::from(view.compare_count(who, cap - 1) == rng.i8(-1..=1).cmp(&0)),
            2 | 9 if self.reads_values => digest(view.values(["x", "y"][rng.usize(0..2)], who).last()),
            topic @ 0..3 if self.handles_ids => {
                *found = if topic == 0 { view.pick(who) } else { view.lowest(who) };
                found.map_or(0, |id| id.number().min(cap))
            }
            3 if self.numbers.is_some() => usize::from(view.my_id_in(self.number(rng)..=self.number(rng))),
            3 if self.handles_ids => {
                let me = view.me();
                view.count(who.above(me)).min(cap)
            }
            4 if rng.bool() => {
                view.reset_sense();
                0
            }
            4 => view.lower_port() as usize,
            5 if rng.u8(0..3) == 0 => view.pick_way() as usize,
            5 => usize::from(view.is_open(way(rng))),
            6 | 7 => view.rank().min(cap),
            _ => view.count(who).min(cap),
        }
    }

    fn who(self, rng: &mut Rng, found: Option<Id>) -> Who<'static> {
        let mut who = Who::anyone();
        for _ in 0..rng.u8(0..3) {
            who = match (rng.u8(0..7), found) {
                (0, _) if self.numbers.is_some() => who.numbered(self.number(rng).min(2)..=self.number(rng)),
                (1, Some(id)) => who.above(id),
                (2, _) => who.arrived_going(way(rng)),
                (3, _) => who.heading(way(rng)),
                _ => who.showing(Flag::First, rng.bool()),
            };
        }
        who
    }

    fn number(self, rng: &mut Rng) -> usize {
        rng.usize(1..=self.numbers.unwrap_or(1))
    }
}

fn way(rng: &mut Rng) -> Way {
    if rng.bool() { Way::Clockwise } else { Way::CounterClockwise }
}
