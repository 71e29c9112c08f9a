//! A user's program that names every public item of the first release. It must never need an edit.

use ringcheck::algorithms::{MemOpt, MemOptMemory, Opt, OptMemory, Rooted, RootedMemory, TimeOpt, TimeOptMemory};
use ringcheck::{About, Action, Algorithm, Bound, Cli, Cut, Flag, Id, IdSet, Lemma, Params, Phase, Robot, Shown};
use ringcheck::{Snapshot, View, Way, Who};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::process::ExitCode;

/// Robots that start together ask every question in rounds 1 and 2, and then run `rooted`.
struct Curious;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Memory {
    #[default]
    Fresh,
    Asking,
    Leaving(RootedMemory),
}

/// Each returns `None` at an answer that is wrong for f = 0. The robot then never settles.
impl Curious {
    fn look_around(params: &Params, view: &mut View<'_>) -> Option<Action> {
        let (me, everyone): (Id, IdSet) = (view.me(), view.all(Who::anyone()));
        let first: Id = view.find(1)?;
        let mut own = IdSet::new();
        let was_empty = own.is_empty();
        own.insert(me);
        own.extend([first]);
        view.reset_sense();
        let is_right = (view.round_is(1) && view.round_in(1..=2) && view.round() == 1)
            && (everyone.len(), everyone.iter().min()) == (params.n(), Some(first))
            && view.my_id_in(1..=1) == (me == first)
            && view.rank() + view.count(Who::anyone().above(me)) + 1 == params.n()
            && view.lowest(Who::anyone().numbered(1..=2)) == Some(first)
            && view.pick(Who::anyone().with_id(me)) == Some(me)
            && view.count(Who::anyone().showing(Flag::First, true)) == 0
            && (was_empty && own.contains(me) && own.is_subset(&everyone) && own == [first, me].into_iter().collect())
            && !view.has_listed(&own)
            && view.lower_port() == Way::Clockwise;
        view.add_to_list(&everyone);
        is_right
            .then(|| if me == first { Action::go(view.pick_way()).because("it leads") } else { Action::follow(first) })
    }

    fn compare_notes(params: &Params, view: &mut View<'_>) -> Option<Action> {
        let (everyone, ways) = (view.all(Who::anyone()), [Way::Clockwise, Way::CounterClockwise]);
        let is_right = view.has_listed(&everyone)
            && view.count(Who::anyone().listing_all(&everyone).showing(Flag::Second, false)) == params.n()
            && ways.map(|way| view.count(Who::anyone().arrived_going(way))).contains(&params.n())
            && ways.map(|way| view.count(Who::anyone().heading(way))).contains(&params.n());
        view.clear_list();
        is_right.then(Action::stay)
    }
}

impl Algorithm for Curious {
    type Memory = Memory;

    fn about(&self) -> About {
        About::new("curious", "ask everything, then disperse")
            .alias("Curious-Dispersion")
            .ids_one_to_n()
            .starts_gathered()
            .exposes_flag(Flag::First, "asking")
            .exposes_flag(Flag::Second, "leaving")
            .exposes_heading("heading")
            .exposes_list("seen")
            .option("patience", &["enough", "none"], "whether robots walk before they settle")
    }

    fn last_round(&self, params: &Params) -> usize {
        2 + Rooted.last_round(params)
    }

    fn step(&self, params: &Params, memory: &mut Memory, view: &mut View<'_>) -> Action {
        match memory {
            Memory::Fresh => {
                *memory = Memory::Asking;
                Curious::look_around(params, view).unwrap_or(Action::stay().and_terminate())
            }
            Memory::Asking => {
                *memory = Memory::Leaving(RootedMemory::default());
                Curious::compare_notes(params, view).unwrap_or(Action::stay().and_terminate())
            }
            Memory::Leaving(_) if params.option("patience") == "none" => Action::stay().and_settle().and_terminate(),
            Memory::Leaving(rooted) => Rooted.step(&params.with_f(params.f()), rooted, view),
        }
    }

    fn shown(&self, memory: &Memory) -> Shown {
        match memory {
            Memory::Fresh => Shown::default(),
            Memory::Asking => Shown::nothing().flag(Flag::First, true).heading(Way::Clockwise.opposite()),
            Memory::Leaving(_) => Shown::nothing().flag(Flag::Second, true),
        }
    }

    fn claimed_f(&self, _n: usize) -> usize {
        0
    }

    fn describe(&self, memory: &Memory) -> String {
        format!("curious, {memory:?}")
    }

    fn phases(&self, _params: &Params) -> Vec<Phase> {
        vec![Phase::new("asking", 1), Phase::new(String::from("leaving"), 3)]
    }

    fn named_ids(&self, params: &Params, round: usize) -> usize {
        if round <= 2 { params.id_bound() } else { 0 }
    }

    fn cuts(&self, _params: &Params) -> Vec<Cut<Memory>> {
        // The first is false, as the lists are full then. A false cut must cost only time.
        vec![Cut::with_leaders(1, 1, Memory::Asking), Cut::gathered(2, Memory::Leaving(RootedMemory::default()))]
    }

    fn lemmas(&self, params: &Params) -> Vec<Lemma<Memory>> {
        let listed = |_round: usize, robot: &Robot<'_, Memory>| {
            (*robot.memory() == Memory::Asking && !robot.is_settled()).then(|| robot.list().len())
        };
        let apart = |_round: usize, a: &Robot<'_, Memory>, b: &Robot<'_, Memory>| {
            let is_ordered = (a.id() < b.id()) == (a.number() < b.number());
            (a.is_terminated() && b.is_terminated()).then(|| usize::from(is_ordered && !a.is_with(b)))
        };
        let strays = |all: &Snapshot<'_, Memory>| {
            let is_fault_free = all.byzantine_count() == 0 && !all.is_byzantine(1);
            let strays = all.count(|robot| !all.is_with(robot, 1)) + all.occupied_nodes() - 1;
            (is_fault_free && all.round() <= 2).then_some(strays)
        };
        vec![
            Lemma::each("listed", Bound::AtLeast(params.n() as f64), listed).after_rounds(1..=1),
            Lemma::pairs("apart", Bound::True, apart).stating("robots that have ended are apart"),
            Lemma::everyone("strays", Bound::AtMost(0.0), strays),
        ]
    }
}

/// Any algorithm under another `about`, with only the methods that have no default and `shown`.
struct Renamed<A>(A, fn(About) -> About);

impl<A: Algorithm> Algorithm for Renamed<A> {
    type Memory = A::Memory;

    fn about(&self) -> About {
        self.1(self.0.about())
    }

    fn last_round(&self, params: &Params) -> usize {
        self.0.last_round(params)
    }

    fn step(&self, params: &Params, memory: &mut A::Memory, view: &mut View<'_>) -> Action {
        self.0.step(params, memory, view)
    }

    fn shown(&self, memory: &A::Memory) -> Shown {
        self.0.shown(memory)
    }
}

/// The traits that a user may rely on.
const _: fn() = || {
    fn plain<T: Clone + Debug + Send + Sync>() {}
    fn copy<T: Copy + Debug + Send + Sync>() {}
    fn equal<T: Clone + Eq>() {}
    fn key<T: Clone + Debug + Default + Eq + Hash + Send + Sync>() {}
    fn id<T: Copy + Ord + Hash + Debug + Display>() {}
    fn way<T: Copy + Eq + Hash + Debug>() {}
    fn bound<T: Copy + PartialEq + Debug + Display>() {}
    fn thread_safe<T: Send + Sync>() {}
    let _ = (plain::<About>, plain::<Params>, plain::<Phase>, plain::<Shown>, plain::<Cut<Memory>>);
    let _ = (copy::<Action>, copy::<Flag>, copy::<Who<'static>>);
    let _ = (copy::<Opt>, copy::<Rooted>, copy::<MemOpt>, copy::<TimeOpt>);
    let _ = (equal::<Params>, equal::<Shown>, equal::<Flag>, id::<Id>, way::<Way>, bound::<Bound>, thread_safe::<Cli>);
    let _ = (key::<IdSet>, key::<OptMemory>, key::<RootedMemory>, key::<MemOptMemory>, key::<TimeOptMemory>);
    let _ = (Cli::new, |way: Way| match way {
        Way::Clockwise => 1,
        Way::CounterClockwise => -1,
    });
};

fn main() -> ExitCode {
    Cli::default()
        .algorithm(Curious)
        .algorithm(Renamed(Opt, |about| about.renamed("my-opt", "")))
        .algorithm(Renamed(TimeOpt, |about| about.renamed("my-time-opt", "")))
        .algorithm(Renamed(MemOpt::Plain, |about| about.renamed("my-mem-opt", "")))
        .algorithm(Renamed(MemOpt::KnownF, |about| about.renamed("my-known-f", "")))
        .algorithm(Renamed(MemOpt::IdBound, |about| about.renamed("my-id-bound", "").ids_up_to_bound()))
        .run()
}
