//! Seeded random programs. The paper's algorithms mostly hold, and so would hide an explorer's mistakes.

use crate::model::{Instance, Request};
use crate::{
    About, Action, Algorithm, Bound, Cut, Flag, Id, IdSet, Lemma, Params, Robot, Shown, Snapshot, View, Way, Who,
};
use fastrand::Rng;
use std::ops::Range;
use std::sync::Arc;

/// The seeds of a test: `quick`, or as many from the start as `RINGCHECK_SEEDS` says.
pub(crate) fn seeds(quick: u64) -> Range<u64> {
    0..std::env::var("RINGCHECK_SEEDS").map_or(quick, |count| count.parse().expect("RINGCHECK_SEEDS is a number"))
}

/// A program and a size that the literal search can finish.
pub(crate) fn tiny_instance(seed: u64) -> Instance {
    let (n, f) = match seed {
        // These take minutes, so only a long run gets to them.
        _ if seed % 200 == 199 => (4, 2),
        _ if seed % 50 == 49 => (4, 1),
        _ => [(3, 1), (3, 2), (3, 1), (3, 0), (3, 1), (4, 0), (3, 1)][seed as usize % 7],
    };
    instance(seed, n, f, false)
}

/// A program that names few IDs, so that cohorts apply at a size beyond the literal search.
pub(crate) fn instance(seed: u64, n: usize, f: usize, always_anonymous: bool) -> Instance {
    let mut rng = Rng::with_seed(seed);
    let id_bound = (n == 3 && f < 2 && rng.u8(..6) == 0).then_some(n + 1);
    // The literal search tries every lie, so many liars get few fields.
    let fields = match (n, f) {
        (_, 0) | (5.., _) => rng.u8(..16),
        (3, 1) if id_bound.is_none() => [1, 3, 4, 5, 8, 8, 9, 2][rng.usize(..8)],
        (3, 1) => rng.u8(..5),
        _ => rng.u8(..2),
    };
    let opening = [Opening::NoCut, Opening::NoCut, Opening::Random, Opening::Herd, Opening::Rest][rng.usize(..5)];
    let program = RandomProgram {
        seed,
        fields,
        has_bound: id_bound.is_some(),
        named: (always_anonymous || rng.bool()).then(|| rng.usize(..3)),
        starts_gathered: opening == Opening::Rest || rng.u8(..5) == 0,
        opening: if always_anonymous && opening != Opening::Rest { Opening::Herd } else { opening },
        closing_cut: rng.u8(..3) == 0,
        rounds: rng.usize(2..=if f == 2 { 2 } else { 3 }),
    };
    Instance::new(Arc::new(program), &Request { n, f: Some(f), id_bound, ..Request::default() }).unwrap()
}

/// What the program does before its first cut.
#[derive(Clone, Copy, PartialEq)]
enum Opening {
    NoCut,
    /// One random round, so that the cut is mostly false.
    Random,
    /// Follow a leader round the ring, which makes the cut true.
    Herd,
    /// Start gathered and wait a round.
    Rest,
}

struct RandomProgram {
    seed: u64,
    /// As bits: the two flags, the heading, the list.
    fields: u8,
    has_bound: bool,
    /// If set, the program tells only this many IDs apart.
    named: Option<usize>,
    starts_gathered: bool,
    opening: Opening,
    /// A second cut, true for any positions, which lets lower bounds apply before it.
    closing_cut: bool,
    rounds: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Memory {
    mood: u8,
    remembered: Option<Id>,
}

/// Each decision depends on the seed and on every answer so far.
struct Dice(u64);

impl Dice {
    fn roll(&mut self, sides: usize) -> usize {
        self.absorb(1);
        (self.0 % sides as u64) as usize
    }

    fn absorb(&mut self, answer: usize) {
        self.0 = Rng::with_seed(self.0 ^ answer as u64).u64(..);
    }

    fn way(&mut self) -> Way {
        [Way::Clockwise, Way::CounterClockwise][self.roll(2)]
    }
}

impl RandomProgram {
    fn cut_round(&self, params: &Params) -> usize {
        match self.opening {
            Opening::NoCut => 0,
            Opening::Herd => params.n(),
            Opening::Random | Opening::Rest => 1,
        }
    }

    fn leaders(params: &Params) -> usize {
        params.id_bound() - params.n() + params.f() + 1
    }

    fn herd(params: &Params, memory: &mut Memory, view: &mut View<'_>) -> Action {
        if view.my_id_in(1..=Self::leaders(params)) {
            return Action::go(Way::Clockwise);
        }
        memory.remembered = memory.remembered.or_else(|| view.pick(Who::anyone().numbered(1..=Self::leaders(params))));
        memory.remembered.map_or(Action::stay(), Action::follow)
    }

    fn subject<'a>(&self, dice: &mut Dice, listed: &'a IdSet, entries: bool) -> Who<'a> {
        let mut who = Who::anyone();
        for flag in Flag::ALL.into_iter().filter(|flag| self.fields & flag.bit() != 0) {
            who = if dice.roll(2) == 0 { who.showing(flag, dice.roll(2) == 0) } else { who };
        }
        who = if self.fields & 4 != 0 && entries && dice.roll(2) == 0 { who.heading(dice.way()) } else { who };
        who = if self.fields & 8 != 0 && dice.roll(3) != 0 { who.listing_all(listed) } else { who };
        if entries && dice.roll(3) == 0 { who.arrived_going(dice.way()) } else { who }
    }

    /// Asks one question, and returns an ID if the answer is one.
    fn ask(
        &self,
        params: &Params,
        dice: &mut Dice,
        known: &mut IdSet,
        view: &mut View<'_>,
        entries: bool,
    ) -> Option<Id> {
        let (listed, named) = (known.clone(), self.named.unwrap_or(params.id_bound()));
        let anyone = self.subject(dice, &listed, entries);
        let (mut someone, mut answer, mut found) = (anyone.numbered(1..=named), 0, None);
        if let Some(id) = listed.iter().next() {
            someone = [someone, someone, someone.above(id), someone.with_id(id)][dice.roll(4)];
        }
        match dice.roll(if self.fields & 8 != 0 { 18 } else { 14 }) {
            14.. => answer = view.has_listed(&listed).into(),
            0 | 1 => answer = view.count(anyone),
            2 => answer = view.count(someone),
            3 => answer = view.rank(),
            4 => found = view.lowest(someone),
            5 | 6 => found = view.pick(someone),
            7 if named > 0 => found = view.find(1 + dice.roll(named)),
            8 => known.extend(view.all(someone).iter()),
            9 => answer = view.pick_way() as usize,
            10 => answer = view.lower_port() as usize,
            11 => view.reset_sense(),
            12 if self.named.is_none() => found = Some(view.me()),
            12 => answer = view.round(),
            _ => answer = view.my_id_in(1..=named.min(1 + dice.roll(2))).into(),
        }
        known.extend(found);
        dice.absorb(answer + 8 * known.bits() as usize);
        found
    }

    fn improvise(&self, params: &Params, memory: &mut Memory, view: &mut View<'_>, may_stop: bool) -> Action {
        let cut = self.cut_round(params);
        // Most programs respect a cut. The rest use a sense or an entry port from before it.
        let after_cut = cut > 0 && view.round_is(cut + 1) && !self.seed.is_multiple_of(7);
        if after_cut {
            view.reset_sense();
        }
        let mut dice = Dice(self.seed);
        dice.absorb(usize::from(memory.mood) * 2 + usize::from(view.round_in(cut + 2..=cut + 3)));
        let (mut known, mut target): (IdSet, Option<Id>) = (memory.remembered.into_iter().collect(), memory.remembered);
        for _ in 0..=dice.roll(3) {
            target = self.ask(params, &mut dice, &mut known, view, !after_cut).or(target);
        }
        *memory = Memory { mood: dice.roll(3) as u8, remembered: target.filter(|_| dice.roll(2) == 0) };
        match dice.roll(4) {
            0 | 1 if self.fields & 8 != 0 => view.add_to_list(&known),
            2 => view.clear_list(),
            _ => {}
        }
        let action = match (dice.roll(4), target) {
            (0 | 1, Some(leader)) => Action::follow(leader),
            (0, None) | (2, Some(_)) => Action::stay(),
            _ => Action::go(dice.way()),
        };
        match dice.roll(10) {
            0 if may_stop => action.and_settle(),
            1 if may_stop => action.and_terminate(),
            2 if may_stop => action.and_settle().and_terminate(),
            _ => action,
        }
    }
}

impl Algorithm for RandomProgram {
    type Memory = Memory;

    fn about(&self) -> About {
        let about = About::new("random", "a seeded random program");
        let mut about = if self.has_bound { about.ids_up_to_bound() } else { about.ids_one_to_n() };
        type Declare = fn(About) -> About;
        let declarations: [(bool, Declare); 5] = [
            (self.starts_gathered, About::starts_gathered),
            (self.fields & 1 != 0, |about| about.exposes_flag(Flag::First, "first")),
            (self.fields & 2 != 0, |about| about.exposes_flag(Flag::Second, "second")),
            (self.fields & 4 != 0, |about| about.exposes_heading("heading")),
            (self.fields & 8 != 0, |about| about.exposes_list("list")),
        ];
        for (_, declare) in declarations.into_iter().filter(|(applies, _)| *applies) {
            about = declare(about);
        }
        about
    }

    fn last_round(&self, params: &Params) -> usize {
        self.cut_round(params) + self.rounds + usize::from(self.closing_cut)
    }

    fn step(&self, params: &Params, memory: &mut Memory, view: &mut View<'_>) -> Action {
        let (cut, closing) = (self.cut_round(params), self.cut_round(params) + self.rounds);
        let action = match self.opening {
            Opening::Herd if view.round_in(1..=cut) => Self::herd(params, memory, view),
            Opening::Rest if view.round_in(1..=cut) => Action::stay(),
            _ => {
                // A few programs stop before a cut, which makes it false.
                let before_a_cut = view.round_in(1..=if self.closing_cut { closing } else { cut });
                self.improvise(params, memory, view, !before_a_cut || self.seed.is_multiple_of(5))
            }
        };
        if view.round_is(cut) || self.closing_cut && view.round_is(closing) {
            *memory = Memory::default();
            view.clear_list();
        }
        action
    }

    fn shown(&self, memory: &Memory) -> Shown {
        let shown = Shown::nothing().flag(Flag::First, memory.mood == 1).flag(Flag::Second, memory.mood != 0);
        [Way::Clockwise, Way::CounterClockwise]
            .get(usize::from(memory.mood))
            .map_or(shown.clone(), |&way| shown.heading(way))
    }

    fn named_ids(&self, params: &Params, round: usize) -> usize {
        let herding = self.opening == Opening::Herd && round <= params.n();
        // Now and then the declaration is one too low.
        let named = self.named.unwrap_or(params.id_bound()).saturating_sub(usize::from(self.seed % 9 == 8));
        if herding { named.max(Self::leaders(params)) } else { named }
    }

    fn cuts(&self, params: &Params) -> Vec<Cut<Memory>> {
        let round = self.cut_round(params);
        let opening = match self.opening {
            Opening::NoCut => None,
            Opening::Herd => Some(Cut::with_leaders(round, Self::leaders(params), Memory::default())),
            Opening::Random if self.seed.is_multiple_of(2) => Some(Cut::with_leaders(round, 2, Memory::default())),
            Opening::Random | Opening::Rest => Some(Cut::gathered(round, Memory::default())),
        };
        let closing = Cut::with_leaders(round + self.rounds, params.id_bound(), Memory::default());
        opening.into_iter().chain(self.closing_cut.then_some(closing)).collect()
    }

    /// Scrambled summaries of a state, so that their extremes depend on rare states.
    fn lemmas(&self, params: &Params) -> Vec<Lemma<Memory>> {
        let (seed, unbounded) = (self.seed, Bound::AtMost(f64::INFINITY));
        let scramble = move |value: usize| Some(Dice(seed ^ (value as u64) << 20).roll(1000));
        let own = |it: &Robot<'_, Memory>| usize::from(it.memory().mood) + 3 * usize::from(it.is_settled());
        let summary = move |all: &Snapshot<'_, Memory>| {
            let counts =
                [all.count(|it| it.memory().mood == 1), all.count(|it| all.is_with(it, 1)), all.occupied_nodes()];
            scramble(counts.into_iter().fold(all.byzantine_count(), |code, count| code * 8 + count))
        };
        let lemmas = [
            Lemma::each("each", unbounded, move |round, it| scramble(own(it) + 6 * round)),
            Lemma::pairs("pairs", unbounded, move |_, a, b| {
                scramble(own(a) + 6 * own(b) + 36 * usize::from(a.is_with(b)))
            }),
            Lemma::everyone("everyone", unbounded, summary),
        ];
        let last = Algorithm::last_round(self, params) - (seed % 3 == 0) as usize;
        lemmas.into_iter().map(|lemma| lemma.after_rounds(last - (seed % 2) as usize..=last)).collect()
    }
}
